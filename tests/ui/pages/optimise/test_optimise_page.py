"""The Optimise page draws the search, explains what blocks it, and re-plans from the right plan."""

import math
import threading
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLabel

from shelfplanner import planning
from shelfplanner.settings import Progress, SearchSettings
from tests.helpers.driving import PATIENCE_MS, edit, open_store, optimise, settle
from tests.helpers.stores import worked_example
from ui.pages.optimise import wording
from ui.pages.optimise.curve import Curve, RunHistory
from ui.pages.optimise.log_axis import LogAxis
from ui.widgets import theme
from ui.widgets.formats import Formats


@pytest.fixture
def page(qtbot, window):
    open_store(qtbot, window)
    window.pages.show_page("optimise")
    return window.pages.page("optimise")


@pytest.fixture
def held(monkeypatch):
    """Holds each search after one snapshot until the event is set; `calls` notes what it was given."""
    gate, real = threading.Event(), planning.optimise
    gate.calls = []

    def search(store, settings, *, start, on_progress, should_stop):
        gate.calls.append((settings, start))
        on_progress(Progress("searching", 0.1, 0.4, 1, 80.0, 70.0, 99.0, (300, 200)))
        while not gate.wait(0.005) and not should_stop():
            pass
        return real(store, settings, start=start, on_progress=on_progress, should_stop=should_stop)

    monkeypatch.setattr(planning, "optimise", search)
    return gate


def rows_drawn_in(widget, colour, columns):
    image, wanted = widget.grab().toImage(), QColor(colour).getRgb()

    def near(x, y):
        return sum(abs(a - b) for a, b in zip(image.pixelColor(x, y).getRgb(), wanted, strict=True)) < 130

    left = [round(share * image.width()) for share in columns]
    return [[y for y in range(image.height()) if any(near(x + step, y) for step in range(8))] for x in left]


def test_the_curve_is_drawn_and_a_late_gain_of_a_fiftieth_of_a_percent_shows(qtbot):
    curve = Curve()
    qtbot.addWidget(curve)
    curve.resize(640, 420)
    curve.show()
    best = [(0, 9800), (2, 10_000), (6, 10_002), (10, 10_002)]
    curve.draw(RunHistory(best, [(0, 9600), (10, 9700)], 9100, 10_006), Formats(), "")
    colours = theme.colours()
    before, after = rows_drawn_in(curve.plot, colours.accent, (0.45, 0.85))
    assert before[0] - after[0] >= 10
    (bound,), (mean,) = (rows_drawn_in(curve.plot, colour, (0.85,)) for colour in (colours.good, colours.series[1]))
    assert bound[0] < after[0] < mean[0]


def test_a_short_run_stays_in_seconds_after_a_change_of_theme(qtbot):
    curve = Curve()
    qtbot.addWidget(curve)
    curve.show()
    curve.draw(RunHistory([(0.1, 1), (0.4, 2)]), Formats(), "")
    theme.events.changed.emit()
    assert curve.plot.getAxis("bottom").autoSIPrefixScale == 1


@settings(max_examples=50)
@given(st.floats(-1e12, 1e12), st.floats(0, 1e9))
@example(66.4, 1.5e-14)
def test_the_stretched_axis_has_ticks_in_order_for_any_profits(low, span):
    stretch = LogAxis(low, low + span)
    heights = [stretch.height(tick) for tick in stretch.ticks(6)[0]]
    assert heights == sorted(heights) and len(heights) >= 1 and 0 <= stretch.height(low) <= 1


def test_a_run_shows_live_and_its_button_stops_it(qtbot, window, page, held):
    page.button.click()
    qtbot.waitUntil(page.curve.plot.isVisible, timeout=PATIENCE_MS)
    assert (page.button.text(), page.progress.value(), page.widths.widths.planned) == ("Stop", 400, (300, 200))
    assert not window.commands["optimise"].isEnabled()
    page.button.click()
    qtbot.waitUntil(lambda: page.button.text() == "Optimise", timeout=PATIENCE_MS)
    assert not window.document.plan.broken_rules


def test_a_result_shows_its_gain_widths_and_warnings(qtbot, window, page):
    optimise(qtbot, window)
    assert "31.57 more a week than today" in page.headline.text()
    assert (page.widths.widths.today, page.widths.widths.planned) == ([380, 285], [493, 170])
    assert page.notes.isVisible() and "drops top sellers" in page.notes.texts()[0]
    assert page.sources.isVisible() and "from more facings" in page.sources.text()
    assert "No plan within your rules does better" in page.ending.text() and page.prove_button.isHidden()
    shown = {key: label.text() for key, label in window.figures.values.items()}
    assert shown == {"gain": "+31.57", "work": "5 items", "items": "3", "profit": "97.97"}
    assert window.figures.remarks["work"].text() == "about 15 min"


def test_replanning_starts_from_the_last_plan_unless_afresh(qtbot, window, page, held):
    held.set()
    first = optimise(qtbot, window)
    window.commands["prove"].trigger()
    settle(qtbot, window)
    window.commands["afresh"].trigger()
    settle(qtbot, window)
    calls = [(settings.prove, settings.afresh, start) for settings, start in held.calls]
    assert calls == [(False, False, None), (True, False, first), (False, True, None)]


def test_an_edit_during_a_run_is_kept_and_the_plan_is_stale(qtbot, window, page, held):
    page.button.click()
    edit(window, "items", 0, price=9.0)
    held.set()
    settle(qtbot, window)
    assert window.document.draft.items[0].get("price") == 9.0 and window.stale_note.isVisible()


@pytest.mark.parametrize("leave", ["cancel", "close the project", "close the window"])
def test_a_run_that_is_left_lands_no_plan(qtbot, window, page, held, leave):
    page.button.click()
    {
        "cancel": window.status.cancel.click,
        "close the project": window.file_actions.close,
        "close the window": window.close,
    }[leave]()
    assert not window.workspace.optimiser.running
    settle(qtbot, window)
    assert window.document.plan is None


def test_rules_that_cannot_be_met_are_shown_until_the_data_changes(qtbot, window, page):
    window.commands["unit_cm"].trigger()
    edit(window, "settings", 0, shelf_length_cm=30)
    window.pages.show_page("data")
    window.workspace.optimise_requested.emit()
    qtbot.waitUntil(page.banners.error.isVisible, timeout=PATIENCE_MS)
    assert "35 cm" in page.banners.error.label.text() and "30 cm" in page.banners.error.label.text()
    page.banners.error.button.click()
    assert window.pages.current == "data"
    window.commands["undo"].trigger()
    window.pages.show_page("optimise")
    assert page.banners.error.isHidden()


def test_error_banners_speak_the_unit_on_screen(qtbot, window, page):
    window.commands["unit_in"].trigger()
    edit(window, "settings", 0, shelf_length_cm=None)
    assert optimise(qtbot, window) is None
    assert page.banners.error.label.text().startswith("Shelf length (in) is missing")
    edit(window, "settings", 0, shelf_length_cm=25.4)
    assert optimise(qtbot, window) is None
    assert "add up to 13.78 in, but the store has 10 in." in page.banners.error.label.text()


def test_a_bad_cell_is_named_a_click_from_the_cell(qtbot, window, page):
    edit(window, "items", 2, price="<b>x</b>")
    assert optimise(qtbot, window) is None and "<b>x</b>" in page.banners.error.label.text()
    with qtbot.waitSignal(window.workspace.problem_requested) as asked:
        page.banners.error.button.click()
    assert (asked.args[0].row, asked.args[0].column) == (2, "price")


def test_advanced_settings_are_undoable_and_a_limit_on_changes_is_never_hidden(window, page):
    page.advanced.numbers["max_changes"].setValue(0)
    assert window.document.project.settings == SearchSettings(max_changes=0)
    assert page.advanced.isHidden() and page.banners.limit.isVisible()
    page.banners.limit.button.click()
    assert window.document.project.settings == SearchSettings()
    window.commands["undo"].trigger()
    assert page.advanced.numbers["max_changes"].value() == 0


def test_a_limit_shows_above_every_page_and_its_proof_ends_with_it(qtbot, window, page):
    most = page.advanced.numbers["max_changes"]
    most.setValue(2)
    limited = optimise(qtbot, window)
    assert window.figures.captions["work"].text() == "Work (limited to 2)"
    assert limited.upper_bound is not None
    most.setValue(3)
    assert window.document.plan.upper_bound is None and "No plan" not in page.ending.text()
    window.workspace.said.emit("The plan now earns 82.21")
    page.banners.limit.button.click()
    settle(qtbot, window)
    assert window.document.plan.profit > limited.profit and window.status.currentMessage() == ""
    assert window.figures.captions["work"].text() == "Work"


def test_nothing_from_before_placing_is_drawn_above_the_best_plan(qtbot, window, page, held):
    page.button.click()
    optimiser = window.workspace.optimiser
    qtbot.waitUntil(lambda: bool(optimiser.snapshots), timeout=PATIENCE_MS)

    def legend_after(progress):
        optimiser.snapshots.append(progress)
        optimiser.progressed.emit()
        return [label.text() for label in page.curve.findChildren(QLabel) if label.isVisible()]

    assert "Average tried" in legend_after(Progress("searching", 0.2, best=98.0, mean=97.0))
    assert "Average tried" not in legend_after(Progress("placing", 0.3, best=90.0))
    (tip,) = page.curve.plot.plotItem.listDataItems()[-1].points()
    assert tip.pos().y() >= max(page.curve.plot.plotItem.listDataItems()[-2].yData)


@pytest.mark.parametrize(("margin", "words"), [(-10.0, "makes a loss"), (0.0, "stocks nothing")])
def test_a_loss_and_an_empty_plan_are_each_called_so(qtbot, window, page, margin, words):
    store = worked_example()
    items = tuple(replace(item, margin_percent=margin) for item in store.items)
    categories = tuple(replace(each, min_width_mm=100 if margin else None) for each in store.categories)
    open_store(qtbot, window, replace(store, items=items, categories=categories, currency="EUR"))
    optimise(qtbot, window)
    assert words in page.headline.text() + page.detail.text()


def test_one_click_plans_carefully_and_can_be_undone(qtbot, window, page):
    optimise(qtbot, window)
    page.banners.careful.button.click()
    settle(qtbot, window)
    assert window.document.plan.store.is_careful and page.banners.careful.isHidden()
    assert not window.document.plan_is_stale
    for _ in range(2):
        window.commands["undo"].trigger()
    assert page.banners.careful.isVisible()
    edit(window, "settings", 0, planning="literal")
    assert page.banners.careful.isHidden()


def test_one_click_keeps_the_top_sellers_that_a_plan_drops(qtbot, window, page):
    assert optimise(qtbot, window).facings[0] == 0
    page.keep_button.click()
    settle(qtbot, window)
    assert window.document.plan.facings[0] > 0 and not page.keep_button.isVisible()


def test_work_that_does_not_pay_is_a_good_result(qtbot, window, page):
    edit(window, "settings", 0, hourly_cost=100_000)
    optimise(qtbot, window)
    assert page.headline.text() == "Nothing is worth changing" and "good result" in page.detail.text()
    assert window.figures.values["work"].text() == "None" and page.print_button.isHidden()


def test_work_that_pays_says_how_soon(qtbot, window, page):
    # A change of three minutes then costs 15.
    edit(window, "settings", 0, hourly_cost=300)
    plan = optimise(qtbot, window)
    weeks = math.ceil(plan.changes.count * 15 / (plan.profit - plan.current_profit))
    assert weeks > 1 and f"pays for itself within {weeks} weeks" in page.detail.text()


def test_a_search_stopped_early_does_not_claim_that_nothing_pays(qtbot, window, page):
    edit(window, "settings", 0, hourly_cost=100_000)
    optimise(qtbot, window)
    run = replace(window.document.plan.search, stopped_by="stop")
    headline, _ = wording.when_planned(replace(window.document.plan, search=run), Formats(), just_made=True)
    assert headline == "No change was found in that time"


def test_stop_does_not_wait_for_a_run_that_has_found_nothing(qtbot, window, page, monkeypatch):
    gate = threading.Event()
    monkeypatch.setattr(
        planning, "optimise", lambda *_, **__: gate.wait(PATIENCE_MS / 1000) and planning.evaluate(_[0])
    )
    page.button.click()
    page.button.click()
    try:
        qtbot.waitUntil(lambda: page.button.text() == "Optimise", timeout=30_000)
    finally:
        gate.set()
    settle(qtbot, window)
    assert window.document.plan is None and page.banners.error.isHidden()
