"""Columns of money whose headers could mean two things."""

import pytest

from shelfplanner.importing.overview import item_figures
from shelfplanner.store.draft import Row
from tests.helpers.shop_files import Read, read_texts, text_file
from tests.helpers.taxed_shop import ITEMS, PROFITS, profits, table


def test_a_margin_that_follows_the_price_is_money(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Price,Margin\nA,2.00,0.50\nB,20.00,6.00\nC,8.00,2.20"))
    assert read.column("cost") == [1.5, 14, 5.8]
    assert read.questions
    assert Read(text_file(tmp_path, "SKU,Price,Margem\nA,50,25\nB,80,40")).column("margin_percent") == [25, 40]


def test_a_tax_rate_beside_takings_is_used(tmp_path):
    text = "Référence;Prix de vente TTC;TVA;Qté vendue;CA TTC\nR1;6,00;20;1200;7200,00\nR2;2,11;5,5;12;25,32"
    assert Read(text_file(tmp_path, text)).column("tax_percent") == [20, 5.5]


def test_tax_paid_that_looks_like_a_rate_is_reported_unused(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Price,Tax,Units sold,Gross sales\nA1,5,5,10,50\nA2,2,20,100,200"))
    assert read.column("tax_percent") == [None, None]
    assert read.said("map it to Tax %").cell == "C1"


def test_takings_below_the_prices_are_reported(tmp_path):
    text = table("Date,Item,Qty,Price,Final price", "2026-03-02,{name},{units},{price},{less:.2f}")
    assert read_texts(tmp_path, text).said("20% below")
    assert read_texts(tmp_path, text, mapping={"Price": "", "Final price": "Net sales"}).column("price")[0] == 1.6


@pytest.mark.parametrize("header", ["Profit", "Margin"])
def test_the_profit_of_a_whole_line(tmp_path, header):
    lines = [
        f"2026-03-02,{name},{n},{p},{n * p:.2f},{n * (p - c):.2f}" for name, p, c, *_ in ITEMS for n in (1, 1, 1, 3)
    ]
    assert profits(read_texts(tmp_path, "\n".join([f"Date,Item,Qty,Price,Total,{header}", *lines])).draft) == PROFITS


def test_vat_within_a_tills_own_profit_comes_off_with_one_answer(tmp_path):
    sales = table("Item,Sold,Gross sales,Taxes,Gross profit", "{name},{units},{gross:.2f},{tax:.2f},{costs:.2f}")
    result = read_texts(tmp_path, table("Item,Price,Cost", "{name},{shelf:.2f},{cost}"), sales, choices={"vat": "off"})
    assert [item_figures(row, Row())[1] for row in result.draft.items] == PROFITS
