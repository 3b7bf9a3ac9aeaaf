"""What space is worth, and what every tab does without the data that it needs."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from shelfplanner.advice import with_categories
from tests.helpers.driving import PATIENCE_MS, open_store
from tests.helpers.stores import worked_example

TABS = ("space", "scenarios", "payoff")


def with_item(store, index, **changes):
    return replace(store, items=tuple(replace(i, **changes) if n == index else i for n, i in enumerate(store.items)))


def test_loosening_a_limit_gains_what_was_quoted(insights, workspace, settle):
    tab, document = (
        insights("space", with_categories(worked_example(), {"Tea": {"max_width_mm": 300}}), None),
        workspace.document,
    )
    assert tab.remedy.text() == "Optimise"
    workspace.optimiser.start()
    settle()
    (category, change, gain), before = tab.listing.texts()[0], document.plan.profit
    assert (category, change.startswith("Raise its maximum from 30")) == ("Tea", True)
    tab.loosen.click()
    settle()
    assert gain == f"+{document.plan.profit - before:.2f}"
    assert not document.plan_is_stale


def test_a_cancelled_answer_can_be_asked_for_again(insights, workspace, settle):
    insights("payoff")
    tab = insights.page.space
    insights.page.turn_to(tab)
    workspace.tasks.cancel_all()
    settle()
    assert "Stopped" in tab.notice.text()
    tab.remedy.click()
    settle()
    assert tab.has_answer


@pytest.mark.parametrize("name", TABS)
def test_every_tab_answers_or_says_what_it_needs(insights, name):
    store = worked_example()
    unknown_today = replace(store, items=tuple(replace(item, current_facings=None) for item in store.items))
    for how in ((store, None), (unknown_today,), (with_item(store, 0, price=-1.0),)):
        tab = insights(name, *how)
        assert tab.has_answer or tab.notice.text()


def test_advice_does_not_overwrite_an_edit_made_while_it_was_worked_out(insights, workspace, settle):
    tab = insights("space", with_categories(worked_example(), {"Tea": {"max_width_mm": 300}}), (0, 2, 1, 0, 2, 0))
    document = workspace.document
    tab.loosen.click()
    assert workspace.optimiser.running
    edited = document.draft.with_rows("settings", [document.draft.settings.with_cells({"name": "Edited"})])
    document.change_draft("Edit", edited)
    settle()
    assert document.draft is edited


def test_a_copied_table_keeps_names_as_text(insights, qtbot):
    tab = insights("scenarios", with_item(worked_example(), 2, name="=1+1"))
    tab.details.setCurrentWidget(tab.items)
    qtbot.keyClick(tab.items, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert "\n'=1+1\t003\t" in QGuiApplication.clipboard().text()


def test_before_any_plan_or_reset_insights_opens_on_todays_space_against_sales(qtbot, window):
    open_store(qtbot, window)
    window.pages.show_page("insights")
    charts = window.pages.page("insights").charts
    qtbot.waitUntil(lambda: charts.isVisible() and charts.view.chart.count == 2, timeout=PATIENCE_MS)
    assert charts.heading.text() == "Space against sales, by category"
