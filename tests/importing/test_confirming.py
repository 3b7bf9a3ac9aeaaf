"""The questions by role, and the words for a row worked through."""

import pytest

from shelfplanner.importing.confirming import ROLE_QUESTIONS, needs_confirming, worked_through
from shelfplanner.importing.fields import names
from shelfplanner.importing.options import ROW_ROLES
from shelfplanner.importing.readings import WorkedRow
from tests.helpers.shop_files import read_texts

QUESTIONS = {question.key: question for question in ROLE_QUESTIONS}


def test_every_answer_is_one_that_the_reader_knows():
    for question in ROLE_QUESTIONS:
        assert question.ways.keys() <= names("items").keys() and question.heading in ("", *ROW_ROLES)


@pytest.mark.parametrize(
    ("columns", "way", "expected"),
    [
        ([2], "price", ("", "gross_sales", "price")),
        ([1], "gross_sales", ("", "gross_sales", "cost")),
        ([0], "gross_sales", ("gross_sales", "", "cost")),
        ([], "price", ("", "", "cost")),
    ],
)
def test_the_column_chosen_is_the_one_that_decides(columns, way, expected):
    fields = QUESTIONS["money"].answered(("price", "gross_sales", "cost"), columns, way)
    assert fields == expected and QUESTIONS["money"].columns_in(fields) == columns


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ((30, 2, 0.8), "30 × 2.00, of which 0.80 is profit"),
        ((1.5, 2, -0.3), "1.5 × 2.00, at a loss of 0.30 on each"),
        ((None, 2.4, 0.8, 5.5), "sells at 2.40, of which 0.80 is profit after 5.5% tax"),
        ((1200, None, None), "1,200 sold"),
        ((None, None, None), ""),
    ],
)
def test_a_row_is_worked_through_as_far_as_it_is_known(figures, words):
    assert worked_through(WorkedRow(2, "Tea", *figures)) == words


@pytest.mark.parametrize(
    ("text", "is_asked"),
    [
        ("SKU,Name,Price,Units sold\nA1,Tea,2,5", False),
        ("SKU,Aisle,Bay,Shelf,Facings\nA1,A,1,1,2", False),
        ("PLU,Description,Retail,Qty Sold\nA1,Tea,2,5", True),
        ("SKU,Name,Price,Zork\nA1,Tea,2,x", True),
    ],
)
def test_only_our_own_headers_go_unconfirmed(tmp_path, text, is_asked):
    assert needs_confirming(read_texts(tmp_path, text).imported.readings[0]) == is_asked
