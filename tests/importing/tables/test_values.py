"""Numbers, units and percentages, decided for a whole column."""

from datetime import date

import pytest

from tests.helpers.shop_files import CELLS, HEADER, ROWS, Read, read_texts, text_file, workbook
from tests.helpers.tea_shop import SHOP, figures

WHOLE = {
    "pence and cents": """Name,Price,Cost,Sold
        Black tea,£4,£3.00,6\nGreen tea,500p,£3.50,3\nSea salt,£1.50,50p,10""",
    "money in cents": """name,price_cents,cost_cents,units_sold
        Black tea,400,300,6\nGreen tea,500,350,3\nSea salt,150,50,10""",
}  # fmt: skip


@pytest.mark.parametrize("case", WHOLE)
def test_one_kind_of_file(tmp_path, case):
    assert figures(read_texts(tmp_path, WHOLE[case])) == SHOP


WIDTHS = {
    "fractions": 'SKU,Width (in)\nT1,3½\nT2,2-1/2\nS1,5',
    "a unit for each row": "SKU,Width,Height,Unit\nT1,3.5,5,in\nT2,63.5,90,mm\nS1,12.7,9,cm",
    "a unit beside each size": "SKU,Height,Height UOM,Width,Width UOM\nT1,9,cm,3.5,in\nT2,9,cm,63.5,mm\nS1,9,cm,5,in",
    "three sizes, height first": 'SKU,Size H x W x D\nT1,"8"" x 3 1/2"" x 2"""\nT2,8x2.5x2 in\nS1,90 × 127 × 40 mm',
    "three sizes, each named":
        "SKU,Dimensions\nT1,H 20 x W 8.89 x D 4 cm\nT2,9cm (H) x 6.35cm (W)\nS1,12.7W x 3H x 2D cm",
}  # fmt: skip


@pytest.mark.parametrize("case", WIDTHS)
def test_widths(tmp_path, case):
    assert read_texts(tmp_path, WIDTHS[case]).column("width_cm") == pytest.approx([8.89, 6.35, 12.7])


def formatted(codes):
    def edit(book):
        for column, code in codes.items():
            for cell in book.active[column][1:]:
                cell.number_format = code

    return edit


def test_a_currency_and_a_unit_in_the_number_format(tmp_path):
    rows = [["SKU", "Width", "Sales", "Price"], ["A", 80, 24, 4], ["B", 65, 15, 5]]
    result = Read(workbook(tmp_path, rows, edit=formatted({"B": '0" mm"', "C": "#,##0.00\\ [$€-407]"})))
    assert (result.column("width_cm"), result.column("units_sold")) == ([8, 6.5], [6, 3])
    assert result.draft.settings.get("currency") == "€"


@pytest.mark.parametrize("header", ["Weight (kg)", "Price (cents)"])
def test_a_width_takes_no_unit_from_weight_or_money(tmp_path, header):
    assert read_texts(tmp_path, f"SKU,Width,{header}\nA,8,1\nB,6,2").column("width_cm") == [8, 6]


def column(folder, header, texts, key, **options):
    rows = "\n".join(f"A{number}\t{text}" for number, text in enumerate(texts))
    read = Read(text_file(folder, f"SKU\t{header}\n{rows}"), **options)
    return read.column(key), read


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1.250", "2,5"], [1250, 2.5]),
        (["1.250", "2.5"], [1.25, 2.5]),
        (["1,250", "1,000,000"], [1250, 1000000]),
        (["5.000", "0.000"], [5, 0]),
        (["1.5", "2.5", "3,5"], [1.5, 2.5, "3,5"]),
        (["$1.50", "$2.50", "€3.50"], [1.5, 2.5, "€3.50"]),
        (["2", "25%", "3 cm"], [2, "25%", "3 cm"]),
    ],
)
def test_the_column_decides(tmp_path, texts, values):
    read_values, read = column(tmp_path, "Price", texts, "price")
    assert read_values == values
    assert not read.questions


def test_other_columns_settle_a_doubtful_one(tmp_path):
    assert Read(text_file(tmp_path, "SKU;Price;Sold\nA;1,5;5.000")).column("units_sold") == [5000]
    assert Read(text_file(tmp_path, "SKU;Price;Sold\nA;1.5;5.000")).column("units_sold") == [5]


@pytest.mark.parametrize(("texts", "values"), [(["950", "1.200"], [950, 1200]), (["5.000", "12.000"], [5, 12])])
def test_what_nothing_settles_is_put_to_the_user(tmp_path, texts, values):
    read_values, read = column(tmp_path, "Units sold", texts, "units_sold")
    assert read_values == values
    assert read.questions == [read.said("could be")]


@pytest.mark.parametrize("texts", [["25", "12.5"], ["25%", "12.5 %"], ["0.25", "0.125"], ["25%", "0.125"]])
def test_percentages(tmp_path, texts):
    assert column(tmp_path, "Margin %", texts, "margin_percent")[0] == [25, 12.5]


def test_one_small_margin_among_large_ones_is_small_and_mentioned(tmp_path):
    values, read = column(tmp_path, "Margin %", ["25", "0.5"], "margin_percent")
    assert values == [25, 0.5]
    assert read.said("0.5%").cell == "B3"


def test_number_formats(tmp_path):
    def edit(book):
        for row in book.active.iter_rows(min_row=2):
            row[0].number_format, row[5].number_format = "000", "0.0%"

    rows = [[int(row[0]), *row[1:5], row[5] / 100, row[6]] for row in ROWS]
    read = Read(workbook(tmp_path, [HEADER, *rows], edit=edit))
    assert read.cells == CELLS
    assert not read.checked.problems


def test_a_number_that_excel_made_a_date_is_an_error(tmp_path):
    read = Read(workbook(tmp_path, [HEADER, [*ROWS[0][:4], date(2026, 5, 1), 25, 3]]))
    assert read.said("the date 2026-05-01", "error").cell == "E2"


@pytest.mark.parametrize(
    ("header", "texts"),
    [
        ("Width (mm)", ["127", "254"]), ("width_mm", ["127", "25.4 cm"]), ("Width in inches", ["5", "10"]),
        ('Width (")', ["5", "10"]), ("Width", ['5"', "254mm"]), ("Ширина, м", ["0,127", "0,254"]),
        ("Width in cm", ["12.7", "25.4"]), ("Breite [mm]", ["127", "254"]), ("عرض (میلی‌متر)", ["۱۲۷", "254"]),
        ("H x W x D (mm)", ["9x127x9", "9 × 254 × 9"]), ("Maße (BxHxT)", ["127x9x9mm", "25,4 cm x 9 cm x 9 cm"]),
        ("L x W x H cm", ["9*12.7*9", "9*25.4*9"]), ("Габариты ШхВхГ, мм", ["127х9х9", "254х9х9"]),
    ],
)  # fmt: skip
def test_units_of_length(tmp_path, header, texts):
    values, read = column(tmp_path, header, texts, "width_cm")
    assert values == [12.7, 25.4]
    assert not read.questions


def test_a_width_without_a_unit(tmp_path):
    values, read = column(tmp_path, "Width", ["7", "12"], "width_cm")
    assert values == [7, 12]
    assert read.questions == [read.said("names no unit", "warning")]
    _, read = column(tmp_path, "Width", ["70", "120"], "width_cm")
    assert read.said("values around 95 look like millimetres", "error").cell == "B2"
    values, read = column(tmp_path, "Width", ["70", "120"], "width_cm", unit="mm")
    assert values == [7, 12]
    assert not read.imported.problems
    assert column(tmp_path, "Width (cm)", ["7"], "width_cm", unit="mm")[0] == [7]


def test_unreadable_text_stays_for_the_editor_and_its_cell_is_named(tmp_path):
    read = Read(text_file(tmp_path, f"Title\n\n{','.join(HEADER)}\n1,Tea,Tea,8,variable,25,> 5000"))
    assert (read.column("price"), read.column("units_sold")) == (["variable"], ["> 5000"])
    assert (read.said("variable").cell, read.said("> 5000").cell) == ("E4", "G4")
