"""A near spelling only suggests."""

import pytest

from shelfplanner.importing.headers.hints import meanings_within, misspelt
from tests.helpers.shop_files import read_texts


@pytest.mark.parametrize(
    ("header", "field"),
    [("Widht", "width_cm"), ("Quantitiy sold", "units_sold"), ("vkbrutto", "price"), ("BasePrice", None)],
)
def test_slips_are_mended_word_by_word(header, field):
    assert getattr(misspelt("items", header), "field", None) == field


@pytest.mark.parametrize(
    ("header", "fields"),
    [
        ("Opening stock qty", ["stock"]),
        ("Employee name", []),
        ("Store manager", []),
        ("Sold individually?", []),
        ("Purchase price total", ["cost_total"]),
    ],
)
def test_known_words_within_a_header(header, fields):
    assert [entry.field for entry in meanings_within("items", header)] == fields


@pytest.mark.parametrize("header", ["Is featured?", "Is refundable", "Voidable", "Sold online", "Yeer"])
def test_no_hint_turns_a_flag_into_a_refund_or_a_quantity(tmp_path, header):
    read = read_texts(tmp_path, f"SKU,Price,{header}\nA,2,1\nB,3,0\nC,4,1")
    assert read.imported.readings[0].fields == ("sku", "price", "")


def test_letters_name_sides_only_over_several_lengths(tmp_path):
    read = read_texts(tmp_path, "SKU,Acid g/l,Size (cm)\nA,4,7 x 30 x 8\nB,5,9 x 30 x 8")
    assert read.column("width_cm") == [7, 9]
