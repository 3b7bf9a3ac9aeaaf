"""A figure has one value in the window, on paper, in the workbook and in the commands.

The shop plans carefully on twelve-week periods, so a figure left per period, or a forecast called "sold", shows.
"""

import csv
import json
import re
from datetime import date

import openpyxl
import pytest
from PySide6.QtWidgets import QLabel

from shelfplanner.files.project_file import save_project
from shelfplanner.importing.loading import read_files
from shelfplanner.project import Project
from tests.helpers.driving import PATIENCE_MS, optimise, save_dialog_gives, settle
from tests.helpers.pdfs import page_texts
from tests.helpers.trading_shop import TradingShop
from ui.charts.catalogue import chart_makers
from ui.cli import main
from ui.cli.results import print_plan

WEEKS = 12
NUMBER = r"([-+]?\d[\d,]*(?:\.\d+)?)"


def shop_files(folder):
    """Tea and soup are scanned, and sweets are not. Margins differ, and soup is taxed."""
    shop = TradingShop(folder)
    shop.facings = {sku: count for sku, count in shop.facings.items() if not sku.startswith("Sweets")}
    path = shop.workbook()
    book = openpyxl.load_workbook(path)
    book["Shelves"].delete_rows(4)
    book["Store"]["B3"] = 7 * WEEKS
    book["Store"].append(["Positions partial", "yes"])
    items = book["Items"]
    items["I1"] = "Tax %"
    for row in range(2, items.max_row + 1):
        items[f"F{row}"] = 15 + 7 * (row % 5)
        items[f"I{row}"] = 20 * (items[f"C{row}"].value == "Soup")
    book.save(path)
    shop.facings |= {f"Sweets-{n}": 2 for n in range(8)}
    return [path, *map(shop.month, (2, 3, 4))]


def read(text, pattern):
    """The figure at # in the pattern, as it is written. A * stands for any other figure."""
    found = re.search(re.escape(pattern).replace(r"\#", NUMBER).replace(r"\*", r"\S+"), " ".join(text.split()))
    assert found, f"{pattern!r} is not in: {text}"
    return found[1]


def disagreements(figures):
    """Each written figure that is not its exact value, rounded to the decimals that it shows."""
    wrong = []
    for name, (exact, *others) in figures.items():
        for other in others:
            slack = 1e-6
            if isinstance(other, str):
                slack += 0.5 * 10 ** -len(other.partition(".")[2])
            if abs(float(str(other).replace(",", "")) - exact) > slack:
                wrong.append((name, exact, other))
    return wrong


def rows_of(sheet):
    """A sheet's rows by their first cell, each by its headers."""
    header, *rows = sheet.values
    return {row[0]: dict(zip(header, row, strict=False)) for row in reversed(rows)}


def labels_of(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel) if label.isVisible())


def printed(qtbot, window, path, button):
    window.pages.show_page("print")
    page = window.pages.page("print")
    getattr(page.choices, button).click()
    page.save_pdf(path)
    qtbot.waitUntil(path.exists, timeout=PATIENCE_MS)
    settle(qtbot, window)
    return " ".join(page_texts(path))


def exported(qtbot, window, monkeypatch, path, command):
    save_dialog_gives(monkeypatch, path)
    window.commands[command].trigger()
    qtbot.waitUntil(path.exists, timeout=PATIENCE_MS)
    settle(qtbot, window)
    return openpyxl.load_workbook(path)


def sold_by_the_till(files, sku):
    """Units a week, straight from the reports."""
    rows = [row for path in files[1:] for row in csv.DictReader(path.read_text().splitlines())]
    days = (date(2025, 5, 1) - date(2025, 2, 1)).days
    return 7 * sum(int(row["Qty Sold"]) for row in rows if row["SKU"] == sku) / days


def test_the_check_allows_rounding_and_nothing_more():
    assert disagreements({"profit": (1234.567, "1,235", "+1234.57", 1234.567, "1234.56", 1234.57)}) == [
        ("profit", 1234.567, "1234.56"),
        ("profit", 1234.567, 1234.57),
    ]


def test_each_figure_has_one_value_wherever_it_appears(qtbot, window, tmp_path, monkeypatch, capsys):
    files = shop_files(tmp_path)
    window.document.open(Project(read_files(files).draft))
    qtbot.waitUntil(lambda: window.workspace.ranking.known and bool(window.workspace.today.plan), timeout=PATIENCE_MS)
    settle(qtbot, window)
    strip_today = labels_of(window.figures)
    ranked = window.workspace.ranking.sections[0]
    plan = optimise(qtbot, window)
    settle(qtbot, window)
    assert plan.store.is_careful and plan.store.period_days == 7 * WEEKS and plan.width_mm > plan.used_mm
    assert plan.search.section == ranked.section and plan.changes.count

    strip = labels_of(window.figures)
    page = labels_of(window.pages.page("optimise"))
    window.pages.show_page("shelves")
    shelves = window.pages.page("shelves")
    qtbot.waitUntil(lambda: "of work" in labels_of(shelves.section_panel), timeout=PATIENCE_MS)
    section = labels_of(shelves.section_panel)
    window.workspace.item_requested.emit("Tea-0")
    qtbot.waitUntil(shelves.panel.isVisible, timeout=PATIENCE_MS)
    settle(qtbot, window)
    item = labels_of(shelves.panel)
    charts = {title: make(plan, window.workspace.formats) for title, make in chart_makers().items()}
    shares = charts["Space against sales, by category"]
    tea_chart = next(shares.describe(n) for n in range(shares.count) if shares.category(n) == "Tea")
    order = printed(qtbot, window, tmp_path / "order.pdf", "work_order_button")
    pack = printed(qtbot, window, tmp_path / "pack.pdf", "whole_pack_button")
    book = exported(qtbot, window, monkeypatch, tmp_path / "plan.xlsx", "export")
    supplier = exported(qtbot, window, monkeypatch, tmp_path / "supplier.xlsx", "supplier")
    summary = rows_of(book["Summary"])
    tea = rows_of(book["Plan by category"])["Tea"]
    tea_0 = rows_of(book["Plan by item"])["Tea-0"]

    capsys.readouterr()
    print_plan(plan, (), as_json=False)
    text = capsys.readouterr().out
    print_plan(plan, (), as_json=True)
    result = json.loads(capsys.readouterr().out)
    save_project(Project(window.document.draft), tmp_path / "shop.shelfplan")
    assert main(["evaluate", str(tmp_path / "shop.shelfplan")]) == 0
    text_today = capsys.readouterr().out

    week, year, today = result["week"], result["year"], result["current_week"]
    gain = (result["profit"] - result["current_profit"]) / WEEKS
    shown_minutes = float(read(strip, "about # min"))
    assert shown_minutes == pytest.approx(60 * result["work_hours"], abs=2.5)
    figures = {
        "profit": (
            result["profit"] / WEEKS, week["profit"], read(strip, "Profit a week #"), read(text, "Profit # a week"),
            read(pack, "Expected profit a week * #"), summary["Profit a week"]["Plan"],
            summary["Expected profit"]["Plan"] / WEEKS, rows_of(book["Plan by item"])["Total"]["Profit a week"],
        ),
        "profit today": (
            result["current_profit"] / WEEKS, today["profit"], read(strip_today, "Today's profit a week #"),
            read(text_today, "Profit # a week"), read(pack, "Expected profit a week #"),
            summary["Profit a week"]["Today"],
        ),
        "profit a year": (
            52 * week["profit"], year["profit"], read(strip, "Profit a week * * # a year"),
            read(text, "substitution), # a year"), summary["Profit a year"]["Plan"],
        ),
        "gain": (
            gain, ranked.gain / WEEKS, read(strip, "Extra profit a week #"), read(page, "should earn # more"),
            read(section, "for # a week"), read(charts["Today against the plan"].caption, "change is # a week"),
            read(order, "Extra profit a week #"), read(pack, "Extra profit a week #"), read(text, "Extra profit #"),
            summary["Profit a week"]["Difference"],
        ),
        "gain a year": (
            52 * gain, read(order, "likely * to * # a year"), read(text, "likely * to * # a year"),
            summary["Profit a year"]["Difference"],
        ),
        "least gain": (
            result["gain_low"] / WEEKS, *(read(each, "likely # to") for each in (strip, order, text)),
            read(pack, "lie between #"),
        ),
        "most gain": (
            result["gain_high"] / WEEKS, *(read(each, "likely * to #") for each in (strip, order, text)),
            read(pack, "lie between * and #"),
        ),
        "ceiling": (
            result["upper_bound"] / WEEKS, read(text, "no plan earns over # a week"),
            summary["No plan that keeps the rules earns more than"]["Plan"] / WEEKS,
        ),
        "margin": (
            100 * week["margin"], read(strip, "Margin #%"), read(order, "margin #%"), read(text, "Margin #%"),
            100 * summary["Margin, of takings before tax"]["Plan"],
        ),
        "margin today": (
            100 * today["margin"], read(strip_today, "Margin #%"), read(text_today, "Margin #%"),
            *(read(each, "today #%") for each in (strip, order, text)),
        ),
        "changes": (
            result["changes"], ranked.changes, read(strip, "Work # items"), read(page, "work is # changes"),
            read(section, "# changes"), read(order, "# items change"), read(text, "# items to change"),
        ),
        "minutes": (shown_minutes, *(read(each, "about # min") for each in (page, section, order, pack, text))),
        "hours": (result["work_hours"], ranked.hours, summary["Hours of work"]["Plan"]),
        "items stocked": (
            sum(map(bool, result["facings"].values())), read(strip, "Items stocked #"), read(text, "Items stocked #"),
            read(pack, "Items stocked, of * * #"), summary["Items stocked"]["Plan"],
        ),
        "shelf used": (
            result["shelf_used_cm"], read(text, "Shelf used #"), read(pack, "Shelf used, of * cm * #"),
            summary["Shelf used (cm)"]["Plan"], rows_of(book["Plan by category"])["Total"]["Allocated width (cm)"],
        ),
        "shelf length": (256, result["shelf_length_cm"], read(text, "cm of # cm"), read(pack, "Shelf used, of #")),
        "tea's width": (tea["Allocated width (cm)"], read(tea_chart, "Space: #"), read(pack, "Tea 8 – – #")),
        "tea's share of space": (
            100 * tea["Share of space"], read(tea_chart, "cm (#%)"), read(pack, "Tea 8 – – * * * * * #%"),
        ),
        "tea's profit": (tea["Profit a week"], read(tea_chart, "profit: # a week"), read(pack, "Tea 8 – – * * * * #")),
        "tea's takings": (tea["Takings a week"], read(tea_chart, "takings: # a week")),
        "an item's facings": (
            result["facings"]["Tea-0"], read(item, "# facing"), read(order, "Line Tea-0 2 → #"), tea_0["Facings"],
            rows_of(supplier["Range"])["Tea-0"]["Facings"],
        ),
        "an item's sales": (sold_by_the_till(files, "Tea-0"), read(item, "Sold # a week")),
        "an item's expected sales": (result["expected_units"]["Tea-0"] / WEEKS, tea_0["Expected units a week"]),
        "shoppers who switch": (37.5, *(read(each, "not stocked, #% of its") for each in (order, pack))),
    }  # fmt: skip
    for key, name in (("takings", "Takings"), ("units", "Units")):
        in_book = summary[f"{name} a week"]
        figures |= {
            key: (week[key], read(strip, f"{name} a week #"), read(text, f"{name} # a week"), in_book["Plan"]),
            f"{key} today": (
                today[key], read(strip_today, f"{name} a week #"), read(text_today, f"{name} #"), in_book["Today"],
            ),
            f"{key} a year": (
                52 * week[key], year[key], read(strip, f"{name} a week * * # a year"),
                read(text, f"{name} * a week, # a year"), summary[f"{name} a year"]["Plan"],
            ),
            f"more {key}": (week[key] - today[key], read(order, f"{name} a week #"), in_book["Difference"]),
            f"more {key}, as a share": (
                100 * in_book["Change %"], read(strip, f"{name} a week * #%"),
                read(text, f"{name} * a week, * a year (#%"),
            ),
        }  # fmt: skip
    assert not disagreements(figures)
    assert result["shelf_used_cm"] <= result["shelf_length_cm"] < result["width_cm"]
    assert not [each for each in (strip, page, section, item, order, pack, text) if f"{7 * WEEKS} days" in each]
