"""An item's panel: the till's figures first, then the plan's reason, and keeping a line that it drops."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QLabel, QScrollArea

from resources import resource
from shelfplanner import load_store
from shelfplanner.advice import cost_to_keep
from shelfplanner.advice.change_reasons import change_reasons
from shelfplanner.demand.model import build_model
from shelfplanner.layout.edits import pin
from shelfplanner.plan import Plan
from shelfplanner.settings import Section
from tests.helpers import drawn_store
from tests.helpers.driving import PATIENCE_MS
from tests.helpers.stores import worked_example
from tests.ui.pages.optimise.test_sections import shop
from ui.pages.shelves.item_facts import item_facts
from ui.widgets.formats import Formats

STORE = shop()
CATEGORY = STORE.categories[0].name
SECTION = Section(categories=(CATEGORY,))


def with_item(store, index, **changes):
    items = list(store.items)
    items[index] = replace(items[index], **changes)
    return replace(store, items=tuple(items))


@pytest.fixture
def show(driver):
    """Shows an item of a store's plan, by default the worked example's best, and returns the panel."""
    driver.workspace.formats = Formats(QLocale("en_GB"))

    def show(sku, store=None, facings=(0, 2, 3, 0, 2, 0)):
        driver.open(Plan(build_model(store or worked_example()), np.array(facings)))
        driver.page.show_item(sku)
        return driver.page.panel

    return show


def facts(panel):
    return {name.text(): figure.text() for name, figure in panel.facts if name.isVisible()}


def quote(qtbot, panel):
    qtbot.waitUntil(lambda: "Working out" not in panel.why.cost.text(), timeout=PATIENCE_MS)
    return panel.why.cost.text()


def test_it_starts_with_the_tills_week_whatever_the_plan_expects(show):
    figures = {"units_sold": 50, "price": 2.4, "tax_percent": 20, "margin_percent": None, "cost": 1.5, "case_pack": 12}
    store = with_item(replace(worked_example(), period_days=28, currency="£"), 2, current_facings=1, **figures)
    assert list(facts(show("003", store)).items()) == [
        ("Sold", "12.5 a week"),
        ("Price", "£2.40"),
        ("Margin", "25%, £0.50 each"),
        ("Case", "12"),
        ("Days of stock", "needs its shelf"),
    ]


def test_a_forecast_is_never_called_sold(show):
    shown = facts(show("003", with_item(worked_example(), 2, units_sold=None, base_demand=9)))
    assert shown["Sold"] == "no till figure" and shown["Expected"].endswith("a week")


def test_a_line_that_has_stopped_selling_shows_its_silence_and_no_average():
    model = build_model(load_store(resource("example.xlsx")))
    dead = int(np.flatnonzero(model.findings.dead & (model.current_facings > 0))[0])
    shown = item_facts(Plan(model, model.current_facings).today, dead, Formats())
    assert shown["Sold"].startswith("None sold in") and shown["Days of stock"].startswith("no sales")


def test_days_of_stock_are_those_of_the_plan(driver):
    store = drawn_store.shop()
    items = tuple(replace(item, depth_mm=100) for item in store.items)
    boards = tuple(replace(board, depth_mm=400) for board in store.boards)
    driver.open(plan := drawn_store.shop_plan(replace(store, items=items, boards=boards)))
    driver.click("tea")
    index = plan.model.index_of["tea"]
    text = facts(driver.page.panel)["Days of stock"]
    assert float(text.split()[0].rstrip(":")) == pytest.approx(plan.supply.days[index], rel=0.05)
    assert f"holds {plan.supply.capacity[index]:.0f}" in text


def test_a_dropped_item_has_the_lists_reason_and_keeping_it_costs_what_was_quoted(show, driver, qtbot):
    panel, document = show("001", replace(worked_example(), period_days=14)), driver.document
    before, quoted = document.plan, quote(qtbot, panel)
    assert (panel.facings.text(), panel.today.text()) == ("Taken off", "Today: 3")
    assert panel.why.reason.text() == f"{change_reasons(before)['001']}."
    panel.why.keep.click()
    driver.settle()
    assert document.plan.facings[0] > 0 and not panel.why.keep.isVisible()
    assert f"cost {(before.profit - document.plan.profit) / 2:.2f} a week" in quoted
    assert (document.draft.items[0].get("min_facings"), document.plan_is_stale) == (1, False)
    assert document.undo_stack.count() == 1


def test_an_item_that_cannot_be_kept_says_why(show, qtbot):
    panel = show("001", with_item(worked_example(), 0, width_mm=600))
    assert "cannot be kept" in quote(qtbot, panel) and not panel.why.keep.isEnabled()


def test_keeping_does_not_overwrite_an_edit_made_meanwhile(show, driver):
    show("001").why.keep.click()
    draft = driver.document.draft
    driver.document.change_draft(
        "Edit", edited := draft.with_rows("settings", [draft.settings.with_cells({"name": "X"})])
    )
    driver.settle()
    assert driver.document.draft is edited


def test_a_top_seller_taken_off_by_hand_is_told_the_truth_and_can_be_put_back(show, driver, qtbot):
    store = with_item(replace(worked_example(), keep_top_sellers_percent=20), 0, price=40.0)
    panel, document = show("001", store, (0, 2, 0, 1, 1, 0)), driver.document
    document.change_plan("Delete", replace(document.plan, pinned=frozenset({"001"})))
    assert "Leaving it out loses" in quote(qtbot, panel) and "best sellers" in panel.why.reason.text()
    panel.why.keep.click()
    driver.settle()
    assert document.plan.facings[0] > 0


def test_nothing_is_cut_off_and_names_stay_text(show, driver):
    panel = show("001", with_item(worked_example(), 0, name="<b>x</b> " + "چای" * 40))
    driver.settle()
    scroll = panel.findChild(QScrollArea)
    assert scroll.widget().width() <= scroll.viewport().width() and panel.width() < 320
    assert {label.textFormat() for label in panel.findChildren(QLabel)} == {Qt.TextFormat.PlainText}


@pytest.mark.parametrize(("section", "hours"), [(SECTION, None), (Section(bays=(("A", 1),)), None), (None, 0.3)])
def test_keeping_an_item_replans_within_the_section_the_hours_and_the_pins(driver, qtbot, section, hours):
    document = driver.document
    driver.open(None, STORE)
    driver.workspace.optimiser.start(section, hours)
    driver.settle()
    own = {item.sku: document.plan.facings_by_sku[item.sku] for item in STORE.items if item.category == CATEGORY}
    pinned, dropped = max(own, key=own.get), min(own, key=own.get)
    document.change_plan("Pin", before := pin(document.plan, pinned))
    driver.page.show_item(dropped)
    quote(qtbot, driver.page.panel)
    driver.page.panel.why.keep.click()
    driver.settle()
    plan = document.plan
    assert own[dropped] == 0 < plan.facings_by_sku[dropped] and plan.facings_by_sku[pinned] == own[pinned]
    assert (plan.search.section, plan.search.hours) == (before.search.section, before.search.hours)
    assert plan.work_hours <= hours + 1e-9 if hours else plan.changes.by_sku.keys() <= own.keys()
    assert plan.profit == pytest.approx(cost_to_keep(before, dropped).plan.profit)


def test_an_item_outside_the_section_is_told_so(driver):
    driver.open(None, STORE)
    driver.workspace.optimiser.start(SECTION)
    driver.settle()
    driver.page.show_item(next(i.sku for i in STORE.items if i.category != CATEGORY and not i.current_facings))
    why = driver.page.panel.why
    assert "outside the section" in why.reason.text() and not why.keep.isVisible()
