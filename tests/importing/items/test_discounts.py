"""Discounts are asked about wherever the prices come from, and one answer takes them off."""

import pytest

from tests.helpers.shop_files import read_texts
from tests.helpers.taxed_shop import ITEMS, PRICE_LIST, PROFITS, profits, table

LESS_A_FIFTH = pytest.approx([0.8 * price - cost for _, price, cost, *_ in ITEMS], abs=0.005)
SALES = {
    "gross and net": ("Item,Sold,Gross sales,Net sales", "{net:.2f},{less:.2f}"),
    "takings alone": ("Item,Sold,Revenue", "{less:.2f}"),
    "a final price": ("Item,Sold,Price,Final price", "{price},{less:.2f}"),
    "gross and a discount": ("Item,Sold,Gross sales,Discounts", "{net:.2f},-{off:.2f}"),
    "a price and a discount": ("Item,Sold,Price,Discount", "{price},{off:.2f}"),
    "a rate": ("Item,Sold,Price,Discount %", "{price},20"),
    "a total that lacks it already": ("Item,Sold,Price,Discount,Total", "{price},{off:.2f},{less:.2f}"),
}


@pytest.mark.parametrize("case", SALES)
def test_discounts_beside_a_catalogue(tmp_path, case):
    sales = table(SALES[case][0], "{name},{units}," + SALES[case][1])
    asked = read_texts(tmp_path, PRICE_LIST, sales)
    assert asked.said("paid 20% less") and profits(asked.draft) == PROFITS
    assert profits(read_texts(tmp_path, PRICE_LIST, sales, choices={"takings": "net"}).draft) == LESS_A_FIFTH


def test_a_tills_margin_after_discounts_is_not_applied_to_the_full_price(tmp_path):
    lines = [f"{n},{u},{u * p:.2f},{0.8 * u * p:.2f},{u * c:.2f},{1 - c / (0.8 * p):.2%}" for n, p, c, u, _ in ITEMS]
    text = "\n".join(["Item,Sold,Gross sales,Net sales,COGS,Margin", *lines])
    assert profits(read_texts(tmp_path, text).draft) == PROFITS
    assert profits(read_texts(tmp_path, text, choices={"takings": "net"}).draft) == LESS_A_FIFTH


def test_takings_without_tax_are_no_discount(tmp_path):
    catalogue = table("Item,Price inc VAT,VAT %,Cost", "{name},{shelf:.2f},{rate},{cost}")
    assert not read_texts(tmp_path, catalogue, table("Item,Sold,Net sales", "{name},{units},{net:.2f}")).imported.doubts
