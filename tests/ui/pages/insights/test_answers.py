"""Fewest changes, Why, What space is worth and How sure, as a manager uses them."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel

from shelfplanner.advice import with_categories
from shelfplanner.routine.adoption import adopt
from shelfplanner.store.values import Board
from tests.helpers.stores import worked_example
from ui.pages.insights.why import WhyPanel

TABS = ("changes", "why", "space", "scenarios", "sensitivity", "payoff")


def said(widget):
    return "\n".join(label.text() for label in widget.findChildren(QLabel) if label.isVisibleTo(widget))


def wait_for_pick(qtbot, tab):
    qtbot.waitUntil(lambda: tab.picked is not None, timeout=300_000)


def with_item(store, index, **changes):
    return replace(store, items=tuple(replace(i, **changes) if n == index else i for n, i in enumerate(store.items)))


def test_a_click_on_the_curve_picks_a_plan_and_one_undo_takes_it_back(insights, workspace, qtbot, settle):
    tab, document = insights("changes"), workspace.document
    point = next(point for point in tab.curve.points if point.changes == 2)
    spot = tab.chart.mapFromScene(tab.chart.getViewBox().mapViewToScene(QPointF(2, point.gain)))
    qtbot.mouseClick(tab.chart.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    wait_for_pick(qtbot, tab)
    assert (tab.count.value(), tab.gain.text()) == (2, "+15.81 per week")
    assert "50% of the whole gain" in tab.share.text()
    tab.use.click()
    settle()
    assert document.plan.profit == pytest.approx(82.206453)
    assert "Optimise keeps to 2 changes" in tab.current_plan.text()
    document.undo_stack.undo()
    assert (document.plan.profit, document.project.settings.max_changes) == (pytest.approx(97.965017), None)


def test_a_chosen_point_is_placed_on_the_boards_and_earns_what_was_quoted(insights, workspace, qtbot):
    boards = (Board("A", 1, 1, 350), Board("A", 1, 2, 350))
    tab = insights("changes", replace(worked_example(), boards=boards), None)
    tab.count.setValue(3)
    wait_for_pick(qtbot, tab)
    quoted = tab.gain.text()
    tab.use.click()
    plan = workspace.document.plan
    assert quoted == f"+{plan.profit - plan.current_profit:.2f} per week"
    assert sum(each.facings for each in plan.placements) == plan.facings.sum() > 0
    assert (plan.facings != plan.today.facings).sum() <= 3


def test_a_number_of_changes_too_small_for_the_boards_is_not_offered(insights, qtbot):
    # Today's 66.5 cm of packs are within 70 cm, but cannot be split between these boards.
    boards = tuple(Board("A", 1, shelf, 175) for shelf in range(1, 5))
    tab = insights("changes", replace(worked_example(), boards=boards), None)
    assert tab.count.minimum() > 0
    assert all(point.plan.placements for point in tab.curve.points)


def test_a_tab_that_is_left_starts_no_more_work(insights, workspace, qtbot):
    tab = insights("changes")
    tab.count.setValue(1)
    insights.page.hide()
    with qtbot.assertNotEmitted(workspace.tasks.changed, wait=500):
        pass
    insights.page.show()
    wait_for_pick(qtbot, tab)


def test_broken_shelves_say_how_many_changes_mend_them(insights):
    tab = insights("changes", with_categories(worked_example(), {"Tea": {"max_width_mm": 300}}), None)
    assert "takes 1 change to put that right" in tab.broken_rules.label.text()
    assert tab.count.minimum() == 1


def test_a_plan_put_on_the_shelves_gains_nothing_more(insights, workspace, settle, qtbot):
    tab, document = insights("changes"), workspace.document
    with qtbot.waitSignal(workspace.adopt_requested):
        tab.done.click()
    document.change("Reset", adopt(document.project))
    settle()
    wait_for_pick(qtbot, tab)
    assert "No change" in tab.share.text()


def test_a_dropped_item_is_explained_and_keeping_it_costs_what_was_quoted(insights, workspace, qtbot, settle):
    tab, document = insights("why"), workspace.document
    assert tab.name.text() == "Black tea 100 g"
    qtbot.waitUntil(lambda: "Keeping it" in tab.panel.cost.text(), timeout=300_000)
    quoted, before = tab.panel.cost.text(), document.plan.profit
    assert tab.verdict.text() == "Dropped (today 3 facings)"
    assert "Nothing: lost (50%)\n12.4" in said(tab.panel)
    tab.panel.keep.click()
    settle()
    assert document.plan.facings[0] > 0
    assert f"cost {before - document.plan.profit:.2f} per week" in quoted
    assert (document.draft.items[0].get("min_facings"), document.plan_is_stale) == (1, False)
    assert document.undo_stack.count() == 1


def test_an_item_that_cannot_be_kept_says_why(insights, qtbot):
    tab = insights("why", with_item(worked_example(), 0, width_mm=600))
    qtbot.waitUntil(lambda: "cannot be kept" in tab.panel.cost.text(), timeout=300_000)
    assert not tab.panel.keep.isEnabled()


def test_advice_does_not_overwrite_an_edit_made_while_it_was_worked_out(insights, workspace, settle):
    tab, document = insights("why"), workspace.document
    tab.panel.keep.click()
    edited = document.draft.with_rows("settings", [document.draft.settings.with_cells({"name": "Edited"})])
    document.change_draft("Edit", edited)
    settle()
    assert document.draft is edited


def test_the_narrow_panel_keeps_its_width_and_names_stay_text(insights, workspace, qtbot):
    name = "<b>x</b> =1+1 " + "چای" * 40
    tab = insights("why", with_item(with_item(worked_example(), 1, name=name), 2, name="=1+1"))
    panel = WhyPanel(workspace)
    qtbot.addWidget(panel)
    panel.resize(280, 400)
    panel.show_item("001")
    panel.show()
    assert name in said(panel)
    assert {label.textFormat() for label in panel.findChildren(QLabel)} == {Qt.TextFormat.PlainText}
    assert panel.widget().width() <= 280
    qtbot.keyClick(tab.listing, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert "\n'=1+1\t003\t" in QGuiApplication.clipboard().text()


def test_finding_an_item_shows_its_reasons(insights, qtbot):
    tab = insights("why")
    qtbot.keyClicks(tab.search, "sea SALT")
    assert (tab.name.text(), tab.verdict.text()) == ("Sea salt 500 g", "2 facings, up from 1")
    qtbot.keyClicks(tab.search, "zzz")
    assert "Choose an item" in said(tab.panel)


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
    insights("why")
    tab = insights.page.space
    insights.page.setCurrentWidget(tab)
    workspace.tasks.cancel_all()
    settle()
    assert "Stopped" in tab.notice.text()
    tab.remedy.click()
    settle()
    assert tab.has_answer


def test_how_sure_widens_with_the_doubt_and_leads_to_why(insights, settle):
    tab = insights("sensitivity")
    usual = tab.range.text()
    assert "+47.5%" in said(tab)
    assert len(tab.listing.texts()) == 5
    tab.spread.setCurrentIndex(3)
    settle()
    assert tab.range.text() != usual
    assert "no more than today" in tab.verdict.label.text()
    tab.listing.opened.emit("004")
    assert insights.page.why.name.text() == "Table salt 1 kg"


@pytest.mark.parametrize("name", TABS)
def test_every_tab_answers_or_says_what_it_needs(insights, name):
    store = worked_example()
    unknown_today = replace(store, items=tuple(replace(item, current_facings=None) for item in store.items))
    for how in ((store, None), (unknown_today,), (with_item(store, 0, price=-1.0),)):
        tab = insights(name, *how)
        assert tab.has_answer or tab.notice.text()


def test_a_top_seller_deleted_by_hand_is_told_the_truth_and_can_be_put_back(insights, workspace, qtbot, settle):
    store = with_item(replace(worked_example(), keep_top_sellers_percent=20), 0, price=40.0)
    tab, document = insights("why", store, (0, 2, 0, 1, 1, 0)), workspace.document
    document.change_plan("Delete", replace(document.plan, pinned=frozenset({"001"})))
    qtbot.waitUntil(lambda: "Leaving it out loses" in tab.panel.cost.text(), timeout=300_000)
    assert "best sellers" in tab.panel.reason.text()
    assert "Min facings" not in said(tab.panel)
    assert not any("set Keep top sellers" in text or "minimum:" in text for text in document.plan.warnings)
    tab.panel.keep.click()
    settle()
    assert document.plan.facings[0] > 0
