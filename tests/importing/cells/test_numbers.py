"""Numbers as people write them."""

import pytest

from shelfplanner.importing.cells.numbers import parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("$5.00 ", 5), ("(150.00)", -150), ("1925.93 PLN", 1925.93), ("26.067,00", 26067), ("1 234,5 zł", 1234.5),
        ("R$ 3,20", 3.2), ("1'234.50", 1234.5), ("1,00,000.5", 100000.5), ("۲۵۰٬۰۰۰ ریال", 250000), ("۱۲/۵", 12.5),
        ("٣٫٥", 3.5), ("１２", 12), ("12.50-", -12.5), ("−4", -4), ("-$4.10", -4.1), ("5,- €", 5), (".5", 0.5),
        ("1.5E+3", 1500), ("120 руб.", 120), ("Rs. 45", 45), ("Rs.45", 45), ("12 pcs", 12), ("0,500", 0.5),
        ("variable", None), ("> 5000", None), ("~5", None), ("1.2.3", None), ("12-15", None), ("3 for 2", None),
        ("5k", None), ("01.02.2026", None), ("1 2", None), ("inf", None), ("1e999", None), ("2 ok", None), ("5+", None),
    ],
)  # fmt: skip
def test_one_number(text, value):
    assert parse_number(text, ".") == value
