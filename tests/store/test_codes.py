"""Codes find their items, whether typed by a scanner or read from its file."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfplanner.errors import InputError
from shelfplanner.store.codes import Catalogue, read_code_file, read_entry
from shelfplanner.store.draft import Draft, Row
from shelfplanner.store.gtin import with_check_digit
from tests.helpers.drawn_store import ean, till_draft


@pytest.mark.parametrize(
    ("typed", "sku"),
    [
        ("036000291452", "upc"), ("0036000291452", "upc"), ("]E00036000291452", "upc"), ("۰۳۶۰۰۰۲۹۱۴۵۲", "upc"),
        (ean(1), "no check digit"), (ean(1)[:-1] + str((int(ean(1)[-1]) + 1) % 10), None), (ean(3), "two codes"),
        ("ab-1", "AB-1"), ("001", "001"), ("1", None), (ean(4), None), ("", None),
        ("04252614", "long"), ("012345000065", "short"), (ean(2)[:-1], "two codes"), ("03600029145", "upc"),
        (f"010{ean(2)}17271231", "two codes"), (f"https://id.example/01/0{ean(3)}/10/7", "two codes"),
    ],
)  # fmt: skip
def test_a_code_finds_its_one_item_however_the_till_or_the_scanner_writes_it(typed, sku):
    barcodes = {"upc": "36000291452", "no check digit": ean(1)[:-1], "two codes": f"{ean(2)}; {ean(3)}"}
    barcodes |= {
        "AB-1": "",
        "001": "",
        "twin": ean(4),
        "other twin": ean(4),
        "long": "042100005264",
        "short": "1234565",
    }
    draft = Draft(items=tuple(Row().with_cells({"sku": key, "barcode": code}) for key, code in barcodes.items()))
    assert Catalogue(draft).sku_of(typed) == sku


@pytest.mark.parametrize(
    ("typed", "entry"),
    [
        ("3*S1", ("S1", 3)),
        ("12 x S1", ("S1", 12)),
        ("x4", ("", 4)),
        ("4", ("", 4)),
        ("7", ("7", None)),
        ("999", ("999", None)),
    ],
)
def test_a_count_is_told_from_a_code(typed, entry):
    assert read_entry(typed, Catalogue(Draft(items=(Row({"sku": "7"}), Row({"sku": "S1"}))))) == entry


def test_a_counts_star_is_never_read_as_a_garbled_8():
    for count in range(1, 13):
        for code in map(ean, range(30)):
            assert read_entry(f"{count}*{code}", Catalogue(Draft())) == (code, count)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("{0}\n{0}\n{1}\n\n{2}\n", "ascii"),
        ("Barcode;Qty\r\n{0};2\r\n{1};1\r\nShelf 2\r\n{2};1", "utf-16"),
        (
            'no,code,type,when\n1,"{0}",EAN_13,2026-01-05\n2,"{0}",EAN_13,2026-01-05\n3,"{1}",,\n,,,\n4,"{2}",,',
            "utf-8-sig",
        ),
        ("2*{0}\r{1}\r---\r{2}", "ascii"),
        ("{0} 2\r\r\nS1\r\r\nnext\r\r\ns2\r\r\n", "ascii"),
    ],
)
def test_a_file_of_codes_gives_the_same_shelves_in_any_layout(tmp_path, text, encoding):
    path = tmp_path / "codes.txt"
    path.write_bytes(text.format(*map(ean, range(3))).encode(encoding))
    shelves = read_code_file(path, Catalogue(Draft(items=(*till_draft().items, Row({"sku": "2"})))))
    facings = [[scan.sku for scan in shelf for _ in range(scan.facings)] for shelf in shelves]
    assert facings == [["S0", "S0", "S1"], ["S2"]]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"S1\n5.00001E+12\n", "line 2"),
        (b"PK\x03\x04\0\0", "not a plain list"),
        (b"Barcode\n", "no codes"),
        (None, "cannot be read"),
    ],
)
def test_a_file_that_is_no_list_of_codes_is_refused_by_name(tmp_path, content, said):
    path = tmp_path / "codes.csv"
    if content:
        path.write_bytes(content)
    with pytest.raises(InputError, match=f"codes.csv.*{said}"):
        read_code_file(path, Catalogue(till_draft()))


@pytest.mark.parametrize("kept", ["2112345000008", "2112345", "12345", "2112345009995"])
def test_a_code_that_holds_a_price_matches_however_the_till_keeps_it(kept):
    catalogue = Catalogue(
        Draft(items=(Row({"sku": "ham", "barcode": kept}), Row({"sku": "jam", "barcode": "2112346"})))
    )
    assert catalogue.sku_of(with_check_digit("211234500349")) == "ham"


def test_a_shops_own_serial_codes_are_not_taken_for_priced_ones():
    own = [with_check_digit(f"20000011000{number}") for number in range(3)]
    catalogue = Catalogue(Draft(items=tuple(Row({"sku": str(n + 1), "barcode": own[n]}) for n in range(2))))
    assert [catalogue.sku_of(code) for code in own] == ["1", "2", None]
    assert catalogue.stored_form(own[2]) == own[2]


def test_a_magazine_matches_in_any_issue_and_at_any_price_unless_the_till_tells_issues_apart():
    title, repriced, book = (with_check_digit(code) for code in ("977123456700", "977123456701", "978030640615"))
    rows = {"title": title + "01", "book": book + "51299", "may": "036000291452" + "05", "june": "036000291452" + "06"}
    catalogue = Catalogue(Draft(items=tuple(Row({"sku": sku, "barcode": code}) for sku, code in rows.items())))
    scans = [title, title + "09", repriced + "10", book, rows["june"], "036000291452" + "07"]
    assert list(map(catalogue.sku_of, scans)) == ["title", "title", "title", "book", "june", None]


def test_a_link_settles_a_barcode_that_the_till_gives_to_two_items():
    rows = [Row({"sku": sku, "barcode": "4006381333931"}) for sku in "ab"]
    assert Catalogue(Draft(items=tuple(rows))).sku_of("4006381333931") is None
    rows[1] = rows[1].with_cells({"other_codes": "4006381333931"})
    assert Catalogue(Draft(items=tuple(rows))).sku_of("4006381333931") == "b"


@given(st.text("0123456789é&-+]E *#(²٣", max_size=20), st.booleans())
def test_whatever_is_typed_is_read_without_an_error_and_stored_for_good(text, after_pack):
    empty = Catalogue(Draft())
    code, count = read_entry(text, empty, after_pack)
    assert count is None or count >= 0
    if stored := empty.stored_form(code):
        assert Catalogue(Draft(items=(Row({"sku": "it", "other_codes": stored}),))).sku_of(code) == "it"
