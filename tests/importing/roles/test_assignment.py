"""The whole table's reading: figures outrank headers, and close calls are questions."""

import pytest

from shelfplanner.errors import InputError
from shelfplanner.importing.options import Answer
from shelfplanner.importing.overview import item_figures
from shelfplanner.store.draft import Row
from tests.helpers.shop_files import Read, read_texts, text_file
from tests.helpers.taxed_shop import ITEMS, PROFITS, UNITS, profits, table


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
    assert read.questions == [read.said("“Tax” were not used")]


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


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Item,Sold,Selling price,Cost", "{net:.2f},{cost}"),
        ("Item,Sold,Price,Cost", "{net:.2f},{costs:.2f}"),
        ("Item,Sold,Price,Prix client,VAT,Cost", "{price},{shelf:.4f},{rate},{cost}"),
        ("Item,Sold,Price,Price with VAT,Cost", "{price},{shelf:.2f},{cost}"),
        ("Item,Sold,Sales,ListedPrice,Cost", "{net:.2f},{price},{cost}"),
        ("Item,Zz,Net sales,Cost of goods", "{net:.2f},{costs:.2f}"),
        ("Item,Sold,Zz,Yy,Cost", "{net:.2f},{price},{cost}"),
    ],
)
def test_figures_outrank_headers(tmp_path, header, line):
    read = read_texts(tmp_path, table(header, "{name},{units}," + line))
    assert (read.column("units_sold"), profits(read.draft)) == (UNITS, PROFITS)


def test_a_sum_is_given_as_the_reason_and_spares_the_question(tmp_path):
    lines = [f"2026-03-0{n},{name},{n},{price},{n * price:.2f}" for name, price, *_ in ITEMS for n in (1, 2, 5)]
    read = read_texts(tmp_path, "\n".join(["Date,Item,Zz,Price,Total", *lines]))
    assert (read.column("units_sold"), read.questions) == ([8] * 8, [])
    assert read.imported.readings[0].reasons[2] == "“Zz” × “Price” = “Total”"


def test_a_trade_price_gives_way_to_the_shelf_price(tmp_path):
    lines = [f"{name},12,{12 * cost:.2f},{price}" for name, price, cost, *_ in ITEMS]
    read = read_texts(tmp_path, "\n".join(["Item,Case size,Price,RRP", *lines]))
    assert profits(read.draft) == PROFITS
    assert "“Price” was read as Cost of a case" in read.questions[0].message


def test_the_item_is_the_column_that_fixes_the_price(tmp_path):
    lines = [f"2026-03-0{n},Customer {n},{name},{n},{price}" for name, price, *_ in ITEMS for n in (1, 2, 5)]
    read = read_texts(tmp_path, "\n".join(["Date,Name,Product/Service,Qty,Rate", *lines]))
    assert read.column("name") == [item[0] for item in ITEMS]
    assert read.questions == [read.said("“Name” was not read as Name")]


def test_what_merely_rises_with_the_units_is_no_money(tmp_path):
    read = read_texts(tmp_path, table("Item,Sold,Net sales,Litres", "{name},{units},{net:.2f},{costs:.2f}"))
    assert read.column("cost") == [None] * 8
    assert read.questions == [read.said("“Litres” were not used")]


@pytest.mark.parametrize(
    "header", ["Item,On hand,Cost value,Retail value", "Item,In stock,Cost,Retail", "Item,Qty,Total cost,Total retail"]
)
def test_the_value_of_the_stock_gives_a_price_and_a_cost_but_no_sales(tmp_path, header):
    read = read_texts(tmp_path, table(header, "{name},{units},{costs:.2f},{net:.2f}"))
    assert (profits(read.draft), read.column("units_sold")) == (PROFITS, [None] * 8)


def test_a_block_that_repeats_under_unknown_names_is_a_question(tmp_path):
    text = table("Item,Spring,,Autumn,\n,Qty,Revenue,Qty,Revenue", "{name},{units},{net:.2f},1,{price}")
    assert read_texts(tmp_path, text).said("could each be Units sold")


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Item,Qty Jan,Qty Feb,Total,Sales ex VAT,VAT", "1,{units},0,{net:.2f},{rate}"),
        ("Item,Zz,Total incl VAT,VAT amount,Margin", "{units},{gross:.2f},{tax:.2f},{markup:.1f}"),
        ("Item,Sold (30 days),Price,Widht (mm)", "{units},{net:.2f},{rate}0"),
    ],
)
def test_confirming_a_reading_changes_nothing_but_the_questions(tmp_path, header, line):
    first = read_texts(tmp_path, table(header, "{name}," + line))
    (reading,) = first.imported.readings
    again = read_texts(tmp_path, table(header, "{name}," + line), answers={reading.layout: Answer(reading.fields)})
    assert (again.cells, again.draft.settings.cells) == (first.cells, first.draft.settings.cells)
    assert (again.imported.readings[0].fields, again.questions) == (reading.fields, [])


@pytest.mark.parametrize("later", ["{total}", ""])
def test_a_whole_receipts_total_is_not_the_lines_takings(tmp_path, later):
    lines = []
    for receipt, (name, price, *_) in enumerate(ITEMS):
        total = 2 * price + (receipt > 4)
        lines += [f"{receipt},{name},2,{price},{total}"]
        lines += [f"{receipt},Bag,1,1,{later.format(total=total)}"] * (receipt > 4)
    read = read_texts(tmp_path, "\n".join(["Order ID,Item,Qty,Price,Total", *lines]))
    assert read.imported.readings[0].fields[-1] == ""


def test_unheaded_weeks_are_not_units_and_their_takings(tmp_path):
    text = "\n".join(f"{name},{units},{3 * units + rate},{2 * units}" for name, _, _, units, rate in ITEMS)
    with pytest.raises(InputError, match="Column B"):
        read_texts(tmp_path, text)


def test_a_second_quantity_in_a_catalogue_is_no_sale(tmp_path):
    read = read_texts(tmp_path, table("Item,Price,In stock,Quantity", "{name},{price},{rate},{units}"))
    assert read.column("units_sold") == [None] * 8
    assert read.questions == [read.said("“Quantity” were not used")]


def test_a_price_and_that_of_a_litre_are_not_units_and_takings(tmp_path):
    lines = [f"{name},{price},{2 * price}" for name, price, *_ in ITEMS]
    with pytest.raises(InputError, match="“Yy”"):
        read_texts(tmp_path, "\n".join(["Xx,Yy,Zz", *lines]))
