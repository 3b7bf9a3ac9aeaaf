"""What a column's values look like."""

import pytest

from shelfplanner.importing.roles.profiles import Profile


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        ("empty", [None, ""]),
        ("flag", ["Yes", "no", None]),
        ("flag", [0, 1, 1]),
        ("count", [1, 1, 1]),
        ("count", ["12", "3", "250", "3"]),
        ("date", ["Monday, March 2, 2026", "Friday, March 20, 2026"]),
        ("date", ["20260302", "20260320"]),
        ("date", ["02.03.26 10:15", "20.03.26 09:00", "Total", "21.03.26 09:00"]),
        ("barcode", ["4006381333931", 5012345678900, "036000291452"]),
        ("serial", [501, 501, 502, 503, 503, 504, 505]),
        ("code", ["00123", "00999", "00007"]),
        ("code", ["A-17", "B-3", "C-99"]),
        ("labels", ["Tea", "Tea", "Salt", "Salt", "Tea"]),
        ("text", ["Black tea", "Green tea", "Sea salt"]),
        ("money", ["1,50", "12,00", "0,99"]),
        ("money", ["$2", "$3"]),
        ("percent", ["20%", "5%"]),
    ],
)
def test_kinds(kind, cells):
    assert Profile(cells).kind == kind
