"""Sales reports with a column for each month, week or year."""

from datetime import date

import pytest

from shelfplanner.importing.options import Answer
from tests.helpers.shop_files import Read, text_file, workbook
from tests.helpers.tea_shop import assert_sales_of_the_shop


def test_last_year_gives_way_to_this_year(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Units sold last year,Units sold this year\nA1,9,4"))
    assert (read.column("units_sold"), read.draft.settings.get("period_days")) == ([4], None)


SALES = {
    "two years side by side": "SKU,Qty 2025,Qty 2026,Change %\nT1,9,6,-33\nT2,1,3,200\nS1,10,10,0",
    "last year first": "SKU,Last Year Units,This Year Units\nT1,9,6\nT2,1,3\nS1,12,10",
    "years as bands": "SKU,This year,,Last year,\n,Qty,Sales,Qty,Sales\nT1,6,24,9,36\nT2,3,15,1,5\nS1,10,15,2,3",
}  # fmt: skip


@pytest.mark.parametrize("case", SALES)
def test_sales_beside_a_catalogue(tmp_path, case):
    assert_sales_of_the_shop(tmp_path, SALES[case])


@pytest.mark.parametrize(
    ("header", "days"),
    [
        ("Jan 2026;Feb 2026;Mar 2026", 90),
        ("Units sold Jan;Units sold Feb;Units sold Mar", 90),
        ("2026-01;2026-02;2026-03", 90),
        ("Qty W01;Qty W02;Qty W03", 21),
        ("Absatz KW 1;Absatz KW 2;Absatz KW 3", 21),
        ("05.01.2026;12.01.2026;19.01.2026", 21),
        ("Week 1 (2026-01-05);Week 2 (2026-01-12);Week 3 (2026-01-19)", 21),
        ("janv.-26;févr.-26;mars-26", 90),
        ("Январь, шт;Февраль, шт;Март, шт", 90),
        ("فروردین;اردیبهشت;خرداد", 93),
        ("Q1;Q2;Q3", 273),
    ],
)
def test_periods_are_added_up_and_reported(tmp_path, header, days):
    read = Read(text_file(tmp_path, f"SKU;{header}\nA1;1;2;3\nA2;;5;1\nTotal;1;7;4"))
    assert read.column("units_sold") == [6, 6]
    assert read.draft.settings.get("period_days") == days
    assert read.said("sum of 3 columns").cell == "B1"
    assert not [problem for problem in read.checked.problems if "total says" in problem.message]


def test_dates_as_headers_of_a_workbook(tmp_path):
    read = Read(workbook(tmp_path, [["SKU", date(2026, 1, 1), date(2026, 2, 1)], ["A1", 1, 2], ["A2", 3, 4]]))
    assert read.column("units_sold") == [3, 7]


def test_bare_months_are_asked_about_and_their_total_is_not_money(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Jan,Feb,Total\nA1,1,2,3\nA2,4,5,9"))
    assert (read.column("units_sold"), read.column("price")) == ([3, 9], [None, None])
    assert "If it is money" in read.questions[0].message


def test_a_named_total_tells_what_the_months_count(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Jan,Feb,Total sold\nA1,1,2,3\nA2,4,5,9"))
    assert (read.column("units_sold"), read.column("price"), read.questions) == ([3, 9], [None, None], [])


@pytest.mark.parametrize(
    "text",
    [
        "SKU,Name,Stock Jan,Stock Feb\nA1,Tea,1,2",
        "Stock by month\nSKU,Name,Jan,Feb\nA1,Tea,1,2",
        "SKU,Name,Jan,Feb\nA1,Tea,1.25,2.5",
        "SKU,Name,Jan,Feb\nA1,Tea,$1,$2",
        "SKU,Name,Jan,Feb\nA1,Tea,x,x",
        "SKU,Name,Jan,Feb,Jan,Feb\nA1,Tea,1,2,3,4",
    ],
)
def test_other_figures_by_month_are_not_sales(tmp_path, text):
    assert Read(text_file(tmp_path, text)).column("units_sold") == [None]


def test_units_and_takings_under_each_week(tmp_path):
    rows = [
        ["SKU", "Week 1", None, "Week 2"],
        [None, "Qty sold", "Revenue", "Qty sold", "Revenue"],
        ["A1", 1, 4, 2, 8],
        ["A2", 3, 15, 4, 20],
    ]
    read = Read(workbook(tmp_path, rows))
    assert (read.column("units_sold"), read.column("price")) == ([3, 7], [4, 5])


def test_quarters_are_not_added_to_their_months(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Sold Mar,Sold Q1,Sold Apr,Sold Q2\nA1,1,1,2,2"))
    assert read.column("units_sold") == [3]


@pytest.mark.parametrize(
    ("header", "latest"),
    [
        ("Units sold 2025;Units sold 2026", 2),
        ("Units sold 2026;Units sold 2025", 1),
        ("2025 Qty sold;2026 Qty sold", 2),
        ("تعداد فروش ۱۴۰۳;تعداد فروش ۱۴۰۴", 2),
    ],
)
def test_of_two_years_the_latest_is_used(tmp_path, header, latest):
    read = Read(text_file(tmp_path, f"SKU;Category;Price;{header}\nA1;Tea;3;1;2"))
    assert read.column("units_sold") == [latest]


def test_a_bad_month_is_named_by_its_own_cell(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Sold Jan,Sold Feb,Sold Mar\nA1,1,2,3\nA2,4,many,1"))
    assert read.said("“many”", "error").cell == "C3"


def test_the_user_chooses_the_columns_to_add(tmp_path):
    path = text_file(tmp_path, "SKU,Jan,Feb,Mar\nA1,1,2,4")
    (reading,) = Read(path).imported.readings
    assert reading.fields == ("sku", "units_sold", "units_sold", "units_sold")
    answer = Answer(("sku", "", "units_sold", "units_sold"))
    assert Read(path, answers={reading.layout: answer}).column("units_sold") == [6]
    assert Read(path, mapping={"Jan": "Units sold", "Mar": "Units sold"}).column("units_sold") == [5]
    assert Read(path, mapping={"Mar": "Units sold"}).column("units_sold") == [4]


def test_a_file_for_each_month(tmp_path):
    paths = [text_file(tmp_path, f"SKU,Units sold {m}\nA1,{n}", f"{m}.csv") for m, n in (("Jan", 4), ("Feb", 1))]
    read = Read(*paths)
    assert (read.column("units_sold"), read.draft.settings.get("period_days")) == ([5], 59)
    read.said("were added to those")


def test_empty_months_sold_nothing_under_our_own_headers(tmp_path):
    text = "SKU,Category,Width (cm),Price,Cost,Jan,Feb\nA1,Tea,5,4,3,1,3\nA2,Tea,6,5,3,,"
    assert Read(text_file(tmp_path, text)).column("units_sold") == [4, 0]


def test_a_block_under_each_month_is_added_up(tmp_path):
    rows = [
        [None, "Январь 2026 г.", None, None, "Февраль 2026 г."],
        ["Артикул", *["Количество", "Вес", "Выручка"] * 2],
        ["A1", 1, 0.5, 4, 2, 1, 8],
        ["A2", 3, 0.9, 15, 4, 1.2, 20],
    ]
    read = Read(workbook(tmp_path, rows))
    assert (read.column("units_sold"), read.column("price")) == ([3, 7], [4, 5])
    assert read.draft.settings.get("period_days") == 59
