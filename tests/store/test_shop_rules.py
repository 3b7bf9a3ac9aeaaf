"""The Rules sheet: read, checked, worded, and kept by every file and edit."""

from dataclasses import replace
from itertools import compress

import openpyxl
import pytest

from shelfplanner import InputError, adopt, load_store, optimise, update, write_plan
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.files.workbook import write_template, write_workbook
from shelfplanner.project import Project
from shelfplanner.store.build import build_store, check_draft
from shelfplanner.store.draft import Row, draft_of
from shelfplanner.store.editing import with_changes
from shelfplanner.store.rule_sentences import sentence
from shelfplanner.store.shop_rules import covered_by, shelves_in
from shelfplanner.store.values import ShopRule
from tests.helpers.stores import worked_example

RULES = (
    ShopRule("min share", "12.5", "Brand", "Hill", "Tea"),
    ShopRule("min items", "1", "SKU", "003"),
    ShopRule("min days", "2"),
    ShopRule("shelves", "3, 4", "Brand", "Sea"),
)
STORE = replace(worked_example(), rules=RULES)
HEADER = ("Rule", "Column", "Value", "Category", "Amount")


def workbook_with(tmp_path, *rows, header=HEADER):
    path = tmp_path / "shop.xlsx"
    write_workbook(draft_of(worked_example()), path)
    book = openpyxl.load_workbook(path)
    sheet = book.create_sheet("Rules")
    for row in (header, *rows):
        sheet.append(row)
    book.save(path)
    return path


def test_a_sheet_typed_by_hand_is_read(tmp_path):
    path = workbook_with(
        tmp_path,
        ("Min Share", "brand", "HILL", "tea", 0.4),
        ("shelves", "SKU", "004", None, 3),
        ("max days", None, None, None, "1,5"),
        ("max days", None, None, None, "1,5"),
    )
    book = openpyxl.load_workbook(path)
    book["Rules"]["E2"].number_format = "0%"
    book.save(path)
    assert [str(sentence(rule)) for rule in load_store(path).rules] == [
        "HILL gets at least 40% of Tea",
        "SKU 004 stands on shelf 3",
        *["Every line holds at most 1.5 days of sales"] * 2,
    ]


@pytest.mark.parametrize("rows", [[("min days", 2)], []])
def test_only_rule_and_amount_are_needed(tmp_path, rows):
    assert len(load_store(workbook_with(tmp_path, *rows, header=("Rule", "Amount"))).rules) == len(rows)


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (("least share", "Brand", "Hill", None, 40), "A2", "Enter min share or"),
        ((None, "Brand", "Hill", None, 40), "A2", "Rule is empty"),
        (("min share", "Brnd", "Hill", None, 40), "B2", "Did you mean Brand?"),
        (("min share", None, "Hill", None, 40), "B2", "Say which column"),
        (("min share", "Brand", "Hill", "Teas", 40), "D2", "Did you mean “Tea”?"),
        (("min share", "Brand", "Hill", None, 140), "E2", "from 0 to 100"),
        (("min share", "Brand", "Hill", None, None), "E2", "Amount is empty"),
        (("min items", None, None, None, 1.5), "E2", "whole number"),
        (("min days", None, None, None, -1), "E2", "Enter a number"),
        (("shelves", None, None, None, "top"), "E2", "such as 3, 4"),
    ],
)
def test_a_faulty_rule_names_its_cell_and_the_remedy(tmp_path, row, cell, words):
    with pytest.raises(InputError) as caught:
        load_store(workbook_with(tmp_path, row))
    (problem,) = (each for each in caught.value.problems if each.severity == "error")
    assert (problem.sheet, problem.cell) == ("Rules", cell)
    assert words in problem.message


def test_a_value_that_no_item_has_is_pointed_out():
    draft = replace(
        draft_of(worked_example()), rules=(Row({"rule": "min days", "column": "Brand", "value": "Hil", "amount": 2}),)
    )
    (problem,) = check_draft(draft).problems
    assert (problem.severity, problem.column) == ("warning", "value")
    assert "Did you mean “Hill”?" in problem.message


@pytest.mark.parametrize(
    ("amount", "shelves"),
    [("3, 4", (3, 4)), ("3.4", (3, 4)), ("1 - 3; 5", (1, 2, 3, 5)), ("2 or 4", (2, 4)), ("4-2", ()), ("1, top", ())],
)
def test_shelf_numbers_are_read_as_people_type_them(amount, shelves):
    assert shelves_in(amount) == shelves


@pytest.mark.parametrize(
    ("column", "value", "skus"),
    [("Brand", " hill", "001 002"), ("SKU", "1", ""), ("Width (cm)", "7,1", "003"), ("Price", "4.00", "001")],
)
def test_any_column_picks_the_group(column, value, skus):
    rule = ShopRule("min days", "1", column, value)
    assert [item.sku for item in compress(STORE.items, covered_by(rule, STORE))] == skus.split()


def test_a_guessed_brand_counts_only_where_no_item_is_given_it():
    names = ["Hanleys soup", "Hanleys beans", "Hanleys peas", "Valu soup", "Valu beans", "Valu peas"]
    items = tuple(
        replace(item, name=name, brand="", category="Tea") for item, name in zip(STORE.items, names, strict=True)
    )
    rule = ShopRule("min share", "40", "Brand", "hanleys")
    assert sum(covered_by(rule, replace(STORE, items=items))) == 3
    assert sum(covered_by(rule, replace(STORE, items=(replace(items[0], brand="Hanleys"), *items[1:])))) == 1


def test_rules_survive_the_workbook_the_project_adopting_and_updating(tmp_path):
    plan = optimise(STORE)
    write_plan(plan, tmp_path / "plan.xlsx")
    assert load_store(tmp_path / "plan.xlsx").rules == RULES
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Rules"]["E2"].value == 12.5
    save_project(Project(draft_of(STORE), plan), tmp_path / "shop.shelfplan")
    project = open_project(tmp_path / "shop.shelfplan")
    assert build_store(project.draft).rules == project.plan.store.rules == RULES
    (tmp_path / "prices.csv").write_text("SKU,Price\n001,4.5\n", encoding="utf-8")
    assert update(adopt(plan), tmp_path / "prices.csv").rules == RULES


def test_a_file_of_rules_replaces_the_shops(tmp_path):
    (tmp_path / "rules.csv").write_text("Rule,Column,Value,Category,Amount\nmin days,,,,3\n", encoding="utf-8")
    assert update(STORE, tmp_path / "rules.csv").rules == (ShopRule("min days", "3"),)


def test_rules_follow_a_changed_sku_and_a_renamed_category():
    draft = with_changes(draft_of(STORE), "items", {2: {"sku": "G1"}})
    draft = with_changes(draft, "categories", {0: {"name": "Teas"}})
    first, second, *_ = build_store(draft).rules
    assert (first.category, second.value) == ("Teas", "G1")


def test_the_template_has_the_sheet(tmp_path):
    write_template(tmp_path / "template.xlsx")
    assert tuple(cell.value for cell in openpyxl.load_workbook(tmp_path / "template.xlsx")["Rules"][1]) == HEADER
