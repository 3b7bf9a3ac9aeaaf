"""An assumption is reported once, and nothing that differs between the files is lost."""

from shelfplanner.errors import Problem
from shelfplanner.importing.loading import check_imported, read_files
from shelfplanner.importing.repeats import said_once
from tests.helpers.shop_files import text_file


def messages(*pairs, severity="warning"):
    return [str(problem) for problem in said_once(Problem(severity, text, file) for file, text in pairs)]


def test_one_warning_names_the_other_files_and_their_own_figures():
    said = messages(*((f"{name}.csv", f"Left out {rows} of cancelled sales.") for name, rows in
                      (("a", "3 rows"), ("b", "3 rows"), ("c", "1,500 rows"), ("d", "1 row"))))  # fmt: skip
    assert said == ["a.csv: Left out 3 rows of cancelled sales. Likewise in b.csv, c.csv (1,500) and d.csv (1 row)."]


def test_a_year_of_weekly_files_makes_one_short_line():
    (line,) = messages(*((f"{week}.csv", "Lengths were read as centimetres.") for week in range(52)))
    assert line.endswith("4.csv and 47 more.")


def test_errors_other_columns_and_one_files_own_repeats_stay_apart():
    assert len(messages(("a", "It is empty."), ("b", "It is empty."), severity="error")) == 2
    assert len(messages(("a", "“Qty” is empty."), ("b", "“Cost” is empty."))) == 2
    assert len(messages(("a", "Row 3 is short."), ("a", "Row 9 is short."))) == 2


def test_three_monthly_reports_warn_no_more_than_two(tmp_path):
    def report(month):
        rows = (f"2025-{month:02}-{day:02},{sku},2,4,x" for day in range(1, 29) for sku in ("A1", "B1"))
        return text_file(tmp_path, "\n".join(["Date,SKU,Qty,Price,Zork", *rows]), f"{month}.csv")

    def warnings(*months):
        problems = check_imported(read_files(list(map(report, months)))).problems
        return [problem for problem in problems if problem.severity == "warning"]

    assert len(warnings(1, 2, 3)) == len(warnings(1, 2)) > 0
