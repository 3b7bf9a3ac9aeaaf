"""Codes stay text."""

from tests.helpers.shop_files import HEADER, Read, text_file


def test_codes_stay_text(tmp_path):
    codes = ["007", "NA", "1E5", "TRUE", "1.10", "2026-01-02", "null", "Total"]
    rows = "\n".join(f"{code},Item {n},Tea,8,4,25,1" for n, code in enumerate([*codes, '="008"', "'009"]))
    assert Read(text_file(tmp_path, f"{','.join(HEADER)}\n{rows}")).column("sku") == [*codes, "008", "009"]
