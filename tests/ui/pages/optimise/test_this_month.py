"""This month's list comes to the front of the Optimise page, and each entry has its click."""

from dataclasses import replace

import pytest

from shelfplanner import load_store, update
from tests.helpers import trading_shop as lines
from tests.helpers.driving import PATIENCE_MS, open_store, save_dialog_gives, settle
from tests.helpers.pdfs import page_texts
from ui.pages.optimise.page import OptimisePage
from ui.reports.viewer import PreviewDialog


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    shop = lines.TradingShop(tmp_path_factory.mktemp("shop"))
    store = load_store(shop.workbook(), *map(shop.month, range(1, 6)))
    store = update(store, shop.file("prices.csv", ["SKU,Price", f"{lines.DEARER},2.20"]))
    return replace(store, plan_for="2025-09-01")


@pytest.fixture
def page(qtbot, window, store):
    open_store(qtbot, window, store)
    window.pages.show_page("optimise")
    qtbot.waitUntil(lambda: bool((page := window.findChild(OptimisePage)) and page.this_month.chores))
    return window.findChild(OptimisePage)


def wait_for(qtbot, page, count):
    qtbot.waitUntil(lambda: len(page.this_month.chores) == count, timeout=PATIENCE_MS)


def test_a_dead_line_is_dropped_and_undo_lists_it_again(qtbot, window, page):
    assert page.this_month.isVisible() and page.tabs.tabText(page.tabs.currentIndex()) == "What needs doing (5)"
    page.this_month.buttons["dead", lines.DIES][0].click()
    wait_for(qtbot, page, 4)
    assert {row.text("sku") for row in window.document.draft.items if row.get("max_facings") == 0} == {lines.DIES}
    window.document.undo_stack.undo()
    wait_for(qtbot, page, 5)


def test_a_season_is_planned_for_its_first_day(qtbot, window, page):
    page.this_month.buttons["season begins", lines.SEASONAL][0].click()
    settle(qtbot, window)
    plan = window.document.plan
    assert plan.facings_by_sku[lines.SEASONAL] and plan.search.section.categories == ("Sweets",)


def test_printing_the_new_labels_takes_them_off_the_list(qtbot, window, page, monkeypatch, tmp_path):
    page.this_month.buttons["new label", lines.DEARER][0].click()
    save_dialog_gives(monkeypatch, tmp_path / "labels.pdf")
    window.findChild(PreviewDialog).pdf_button.click()
    wait_for(qtbot, page, 4)
    settle(qtbot, window)
    (text,) = page_texts(tmp_path / "labels.pdf")
    assert "2.20" in text and text.count("Line ") == 1
