"""Grouped reports, whose headings name the item, the shop or the day, and what the user can say about rows."""

import pytest

from tests.helpers.shop_files import read_texts
from tests.helpers.tea_shop import SHOP

SOLD = {name: (price, units) for name, (price, _, units) in SHOP.items()}


def grouped(header, heading, line, closing=None):
    """Each item's sales to two customers, between its heading and its closing row."""
    lines = [header]
    for number, (name, (price, units)) in enumerate(SOLD.items()):
        sums = {"name": name, "code": f"A{number}", "units": units, "amount": units * price}
        lines.append(heading.format(**sums))
        for day, (who, count) in enumerate((("Mill Hotel", 1), ("Bay Cafe", units - 1)), 13):
            lines.append(line.format(day=day, who=who, units=count, price=price, amount=count * price))
        lines += [closing.format(**sums)] if closing else []
    return "\n".join(lines)


def sold(read):
    return {cells["name"]: (cells["price"], cells["units_sold"]) for cells in read.cells}


ACCOUNTS = grouped(
    ",Date,Transaction type,Customer,Qty,Sales price,Amount",
    "{name}", ",03/{day}/2026,Invoice,{who},{units},{price},{amount}", "Total for {name},,,,{units},,{amount}",
)  # fmt: skip
REPORTS = {
    "no column names the item": ACCOUNTS,
    "Name is the customer": grouped(
        "Type,Date,Name,Qty,Sales Price,Amount",
        "{code} ({name})", "Invoice,03/{day}/2026,{who},{units},{price},{amount}", "Total {code},,,{units},,{amount}",
    ),
    "customers in the items' column": grouped(
        "Номенклатура,Количество,Выручка", "{name},{units},{amount}", "{who},{units},{amount}"
    ),
    "documents that each stand once": grouped(
        "Номенклатура,Количество,Выручка", "{name},{units},{amount}", "Чек {day}-{price},{units},{amount}"
    ),
    "coded headings with sums": grouped(
        "Артикул,Номенклатура,Количество,Выручка", "{code},{name},{units},{amount}", ",{who},{units},{amount}"
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", REPORTS)
def test_the_heading_is_the_item(tmp_path, case):
    assert sold(read_texts(tmp_path, REPORTS[case])) == SOLD


def test_outer_headings_are_the_categories(tmp_path):
    text = ACCOUNTS.replace("\nBlack tea", "\nTea\nBlack tea").replace("\nSea salt", "\nSalt\nSea salt")
    read = read_texts(tmp_path, text)
    assert (sold(read), read.column("category")) == (SOLD, ["Tea", "Tea", "Salt"])


def test_headings_that_give_the_day(tmp_path):
    read = read_texts(tmp_path, "Item,Sold\n2026-03-02\nTea,1\nSalt,2\n2026-03-11\nTea,4\nSalt,1")
    assert (read.column("units_sold"), read.draft.settings.get("period_days")) == ([5, 3], 10)


def test_the_same_items_under_several_headings_are_a_question(tmp_path):
    text = "Item,Price,Sold\nNorth\nTea,4,1\nSalt,1,2\nSouth\nTea,4,4\nSalt,1,1"
    read = read_texts(tmp_path, text)
    assert (read.column("units_sold"), read.column("category")) == ([5, 3], [None, None])
    assert read.said("may name stores or customers").cell == "A2"
    assert read_texts(tmp_path, text, choices={"headings": "shop", "shop": "South"}).column("units_sold") == [4, 1]


@pytest.mark.parametrize(
    "text",
    [
        "Code,Sold,Revenue\nRiver shop,19,54\nT1,6,24\nT2,3,15\nS1,10,15",
        "Code,Sold,Revenue\nT1,6,24\nT2,3,15\nTee yhteensä,9,39\nS1,10,15\nSuola yhteensä,10,15",
    ],
)
def test_subtotals_are_known_by_their_sums_whatever_they_say(tmp_path, text):
    assert read_texts(tmp_path, text).column("sku") == ["T1", "T2", "S1"]


def test_the_user_says_what_rows_like_one_are(tmp_path):
    text = "Code,Name,Price,Sold\nT1,Black,4,6\nT2,Green,5,3\nTEA,Teas,,8\nS1,Salt,1,10\nSALT,Salts,,11"
    read = read_texts(tmp_path, text)
    (reading,) = read.imported.readings
    assert [role for _, role in reading.row_roles] == ["data"] * 5
    for choices in ({reading.row_roles[2].key: "total"}, {"row 4": "total"}):
        told = read_texts(tmp_path, text, choices=choices)
        assert told.column("sku") == ["T1", "T2", "S1"]
        assert not [problem for problem in told.imported.problems if "not needed" in problem.message]


def test_a_row_that_is_like_all_others_is_named_by_its_text(tmp_path):
    read = read_texts(tmp_path, "Item,Sold\nTea,6\nCarrier bag,90\nSalt,3", choices={"row 3": "remark"})
    assert read.column("name") == ["Tea", "Salt"]


def test_the_user_overrules_a_heading(tmp_path):
    text = "Item,Sold,Revenue\nBlack tea,6,25\nMill Hotel,1,9\nBay Cafe,5,16\nSalt,3,4\nInn,2,1\nSchool,1,3"
    assert read_texts(tmp_path, text).column("name") == ["Mill Hotel", "Bay Cafe", "Inn", "School"]
    read = read_texts(tmp_path, text, choices={"row 2": "item"})
    assert (read.column("name"), read.column("units_sold")) == (["Black tea", "Salt"], [6, 3])
