"""The Optimise page draws the search, explains what blocks it, and re-plans from the right plan."""

import math
import threading
from dataclasses import replace

import pytest

from shelfplanner import planning
from shelfplanner.reset.notes import NothingToPlan
from shelfplanner.settings import Progress, SearchSettings
from tests.helpers.driving import PATIENCE_MS, edit, open_store, optimise, settle
from tests.helpers.stores import worked_example
from ui.pages.optimise import wording
from ui.pages.optimise.curve import Curve, RunHistory
from ui.pages.optimise.wording import when_planned
from ui.widgets import theme
from ui.widgets.formats import Formats
from ui.widgets.store_text import StoreText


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


def test_a_short_run_stays_in_seconds_after_a_change_of_theme(qtbot):
    curve = Curve()
    qtbot.addWidget(curve)
    curve.show()
    curve.draw(RunHistory([(0.1, 1), (0.4, 2)]), StoreText(Formats(), worked_example()))
    theme.events.changed.emit()
    assert curve.plot.getAxis("bottom").autoSIPrefixScale == 1


def test_a_run_shows_live_and_its_button_stops_it(qtbot, window, page, held):
    page.button.click()
    qtbot.waitUntil(page.curve.plot.isVisible, timeout=PATIENCE_MS)
    assert (page.button.text(), page.curve.figures()["best"], page.tabs.isVisible()) == ("Stop", "80.00", False)
    assert not window.commands["optimise"].isEnabled()
    page.button.click()
    qtbot.waitUntil(page.plan.curve.isVisible, timeout=PATIENCE_MS)
    assert not page.curve.isVisible()
    assert not window.document.plan.broken_rules


def test_a_result_shows_its_gain_and_warnings(qtbot, window, page):
    optimise(qtbot, window)
    settle(qtbot, window)
    assert "31.57 more a week than today" in page.headline.text()
    warning, *_, sources, sureness, ending = page.plan.notes.texts()
    assert page.plan.notes.isVisible() and "drops top sellers" in warning
    assert "from more facings" in sources and "off by up to half, the gain is +" in sureness
    assert "No plan within your rules does better" in ending and page.plan.prove_button.isHidden()
    shown = {key: window.figures.values[key].text() for key in ("gain", "work", "items", "profit")}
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
    assert window.document.plan.upper_bound is None and "No plan" not in page.plan.curve.toolTip()
    window.workspace.said.emit("The plan now earns 82.21")
    page.banners.limit.button.click()
    settle(qtbot, window)
    assert window.document.plan.profit > limited.profit and window.status.currentMessage() == ""
    assert window.figures.captions["work"].text() == "Work"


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
    page.plan.keep_button.click()
    settle(qtbot, window)
    assert window.document.plan.facings[0] > 0 and not page.plan.keep_button.isVisible()


def test_a_section_that_could_not_be_planned_is_not_called_a_good_result(qtbot, window, page):
    edit(window, "settings", 0, hourly_cost=100_000)
    plan = replace(optimise(qtbot, window), notes=(NothingToPlan(),))
    headline, detail = when_planned(plan, window.workspace.formats, just_made=True)
    assert headline == "There is nothing here to plan" and detail.startswith("Scan its shelves")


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


def test_nothing_from_before_placing_is_drawn_above_the_best_plan():
    searching = Progress("searching", 0.2, best=98.0, mean=97.0)
    assert RunHistory.so_far([searching], None).mean == [(0.2, 97.0)]
    placed = RunHistory.so_far([searching, Progress("placing", 0.3, best=90.0)], None)
    assert (placed.best, placed.mean) == ([(0.3, 90.0)], [])


@pytest.mark.parametrize("hourly_cost", [0, 300, 100_000])
def test_the_curve_ends_on_the_profit_shown_above_today_and_within_its_bound(qtbot, window, page, hourly_cost):
    # The last item must be brought in, whatever that work costs. The figures are for twelve weeks.
    edit(window, "settings", 0, hourly_cost=hourly_cost, period_days=84)
    edit(window, "items", 2, min_facings=worked_example().items[2].current_facings + 1)
    plan = optimise(qtbot, window)
    shown = page.plan.curve.figures()
    assert shown["best"] == window.figures.values["profit"].text() == f"{plan.profit / 12:.2f}"
    assert float(shown["today"]) < float(shown["best"]) <= float(shown["bound"])
    lines = page.plan.curve.lines
    assert lines["best"].yData.max() == lines["best"].yData[-1] == pytest.approx(plan.profit / 12)
    assert f"{window.figures.values['gain'].text()[1:]} more a week" in page.headline.text()


def test_a_first_layout_lists_what_it_stocks(qtbot, window, page):
    store = worked_example()
    open_store(qtbot, window, replace(store, items=tuple(replace(item, current_facings=None) for item in store.items)))
    plan = optimise(qtbot, window)
    stocked = zip(plan.store.items, plan.facings, strict=True)
    assert page.plan.changes.isVisible() and not page.plan.changes.refuse_button.isVisible()
    assert sorted(page.plan.changes.listing.texts()) == sorted([f"● Bring in {n}", i.label] for i, n in stocked if n)
