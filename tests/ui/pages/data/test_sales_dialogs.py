"""Marking offers and gaps, setting seasons and planning for a date, in the real window."""

from dataclasses import replace
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from tests.helpers import driving
from tests.helpers.daily_shop import DailyShop, day
from tests.store.test_seasons import bays_of, garden_shop
from ui.pages.optimise.plan_day import PlanDayBanner, PlanDayDialog
from ui.pages.optimise.scope import ScopeMenu


def choose(menu, text):
    next(action for action in menu.actions() if action.text() == text).trigger()


def test_dragging_over_weeks_marks_an_offer_that_the_till_did_not_tell(page, document, settle):
    shop = DailyShop()
    shop.offer(0, slice(56, 77))
    shop.rate[1, -42:] = 0
    document.open(Project(draft_of(shop.store(told=()))))
    settle()
    page.items.view.select_rows([0])
    dialog = page.items.mark_days()
    start, end = (dialog.chart.box_of(day(n), day(n)).center().toPoint() for n in (75, 58))
    QTest.mousePress(dialog.chart, Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(dialog.chart, end)
    QTest.mouseRelease(dialog.chart, Qt.MouseButton.LeftButton, pos=end)
    assert dialog.on_offer.isChecked()
    dialog.accept()
    settle()
    assert document.draft.items[0].text("offer_dates") == f"{day(56)} to {day(76)}"
    assert page.items._forecast.units[0] == pytest.approx(28, rel=0.15)
    page.items.view.select_rows([0])
    again = page.items.mark_days()
    assert [week.kind for week in again.chart.weeks] == ["ordinary"] * 8 + ["offer"] * 3 + ["ordinary"]
    again.reject()
    choose(page.items.sales, "Remove the marks")
    assert "offer_dates" not in document.draft.items[0].cells
    page.items.state.setCurrentText("Stopped selling")
    assert page.items.model.index(0, 0).data() == "1"


def test_a_season_is_set_for_every_year_and_a_bay_is_lent_to_it(page, document, settle):
    store = garden_shop()
    plain = tuple(replace(board, category="", seasonal_category="") for board in store.boards)
    document.open(Project(draft_of(replace(store, boards=plain))))
    settle()
    page.items.view.select_rows([4, 5])
    dialog = page.items.set_season()
    dialog.first.set_day(date(2026, 12, 1))
    dialog.last.set_day(date(2026, 1, 6))
    dialog.accept()
    assert [document.draft.items[5].text(key) for key in ("on_sale_from", "on_sale_until")] == ["1 Dec", "6 Jan"]
    page.fixtures.view.select_rows([0])
    page.fixtures.lend().accept()
    lent = [(row.text("category"), row.text("seasonal_category")) for row in document.draft.shelves]
    assert lent == [("Tea", "Christmas")] * 2 + [("", "")] * 2


def test_a_plan_is_made_for_the_next_season_and_says_so(qtbot, window):
    year = date.today().year + 1
    window.document.open(Project(draft_of(replace(garden_shop(), plan_for=f"{year}-10-01"))))
    driving.settle(qtbot, window)
    menu = ScopeMenu(window.workspace, window)
    menu.fill()
    choose(menu, "Plan for a date…")
    dialog = window.findChild(PlanDayDialog)
    assert dialog.day.day() == date(year, 11, 1) and "4 of 4" in dialog.summary.text()
    dialog.ok.click()
    driving.settle(qtbot, window)
    assert ("Christmas", 2) in bays_of(window.document.plan)
    banner = window.findChild(PlanDayBanner)
    assert banner.isVisible() and str(year) in banner.label.text()
    banner.clicked.emit()
    driving.settle(qtbot, window)
    assert not window.document.plan.store.plan_for
