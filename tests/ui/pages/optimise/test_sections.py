"""In a shop with positions, the Optimise page ranks the sections and plans the one, or the hours, that are chosen."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from shelfplanner.project import Project
from shelfplanner.routine.adoption import adopt
from shelfplanner.settings import Section
from shelfplanner.store.draft import draft_of
from shelfplanner.store.values import Board, Placement
from tests.helpers.driving import edit, open_store, optimise, settle
from tests.helpers.synthetic import synthetic_store
from ui.pages.optimise.scope import SectionDialog
from ui.pages.optimise.time_dialog import TimeDialog

WAIT_MS = 60_000


def shop():
    """Three categories, each on the shelves of its own bay."""
    store = synthetic_store(3, 12)
    boards, positions = [], []
    for bay, category in enumerate(store.categories, 1):
        own = [item for item in store.items if item.category == category.name and item.current_facings]
        for shelf, row in enumerate((own[::2], own[1::2]), 1):
            x = 0
            for item in row:
                positions.append(Placement(item.sku, "A", bay, shelf, x, item.current_facings))
                x += item.width_mm * item.current_facings
            boards.append(Board("A", bay, shelf, x, 400, 400))
    categories = tuple(replace(each, min_width_mm=None, max_width_mm=None) for each in store.categories)
    return replace(store, categories=categories, boards=tuple(boards), positions=tuple(positions))


@pytest.fixture
def page(qtbot, window):
    open_store(qtbot, window, shop())
    window.pages.show_page("optimise")
    page = window.pages.page("optimise")
    qtbot.waitUntil(page.sections.listing.isVisible, timeout=WAIT_MS)
    return page


def choose(page, text):
    menu = page.scope_button.menu()
    menu.fill()
    next(action for action in menu.actions() if action.text() == text).trigger()


def test_the_best_section_is_the_first_answer_and_planning_it_delivers_its_figures(qtbot, window, page):
    best = window.workspace.ranking.sections[0]
    (name,) = best.section.categories
    assert page.headline.text() == f"Start with {name}" and page.sections.listing.texts()[0][0] == name
    assert page.button.text() == f"Plan {name}" and not page.print_button.isVisible()
    page.button.click()
    settle(qtbot, window)
    assert page.print_button.isVisible() and not page.button.isVisible()
    plan = window.document.plan
    assert (plan.profit - plan.current_profit, plan.work_hours) == pytest.approx((best.gain, best.hours))
    assert page.headline.text().startswith(f"{name} should earn") and page.plan.bay.before.isVisible()
    assert optimise(qtbot, window).search.section == best.section
    with qtbot.waitSignal(window.workspace.page_requested) as asked:
        page.print_button.click()
    assert asked.args == ["print"]


def test_once_a_section_is_done_the_next_is_offered(qtbot, window, page):
    first, second = (each.section for each in window.workspace.ranking.sections[:2])
    page.button.click()
    settle(qtbot, window)
    window.document.change("Adopt", adopt(window.document.project))
    qtbot.waitUntil(lambda: page.headline.text() == f"Start with {second.categories[0]}", timeout=WAIT_MS)
    assert page.sections.listing.chosen == second != first
    assert optimise(qtbot, window).search.section == second


def test_the_button_plans_the_line_that_is_chosen(qtbot, window, page):
    second = window.workspace.ranking.sections[1].section
    page.sections.listing.choose(second)
    assert page.button.text() == f"Plan {second.categories[0]}"
    page.button.click()
    settle(qtbot, window)
    page.tabs.setCurrentIndex(0)
    page.sections.listing.choose(window.workspace.ranking.sections[0].section)
    page.tabs.setCurrentIndex(1)
    assert window.document.plan.search.section == window.workspace.optimiser.section == second


def test_a_plan_that_is_carried_out_is_not_called_out_of_date(qtbot, window, page):
    page.button.click()
    settle(qtbot, window)
    window.document.change("Adopt", adopt(window.document.project))
    edit(window, "items", 0, units_sold=500)
    settle(qtbot, window)
    assert window.document.plan_is_stale and window.stale_note.isHidden()
    qtbot.waitUntil(lambda: window.figures.captions["profit"].text() == "Today's profit a week", timeout=WAIT_MS)
    assert page.sections.isVisible() and not page.tabs.isTabVisible(1)


def test_the_time_that_the_manager_has_limits_the_work_and_earns_what_was_quoted(qtbot, window, page):
    page.sections.hours_button.click()
    settle(qtbot, window)
    dialog = window.findChild(TimeDialog)
    shortest, *_, whole = dialog.listing.texts()
    assert (shortest[0], whole[-1]) == ("30 min", "100%")
    dialog.listing.choose(0.5)
    dialog.ok.click()
    settle(qtbot, window)
    plan = window.document.plan
    assert 0 < plan.work_hours <= 0.5 and "30 min" in window.commands["optimise"].iconText()
    assert shortest[1:3] == [str(plan.changes.count), f"{plan.profit - plan.current_profit:+.2f}"]
    choose(page, "Whole store")
    settle(qtbot, window)
    assert window.document.plan.work_hours > 0.5


def test_any_mix_can_be_ticked_and_a_section_that_is_gone_is_dropped(qtbot, window, page):
    choose(page, "Choose a section…")
    dialog = window.findChild(SectionDialog)
    aisle, category = dialog.lines()[:2]
    assert not dialog.ok.isEnabled()
    aisle.setCheckState(0, Qt.CheckState.Checked)
    assert dialog.section == Section(aisles=("A",))
    for line in (aisle.child(0), aisle.child(1)):
        line.setCheckState(0, Qt.CheckState.Unchecked)
    category.setCheckState(0, Qt.CheckState.Checked)
    dialog.ok.click()
    settle(qtbot, window)
    assert window.document.plan.search.section == Section(categories=("Category 0",), bays=(("A", 3),))
    for row in range(12):
        edit(window, "items", row, category="Tea")
    edit(window, "categories", 0, name="Tea")
    settle(qtbot, window)
    assert window.workspace.optimiser.section is None


def test_the_ranking_outlives_a_new_name_but_not_a_new_price(qtbot, window, page):
    ranking = window.workspace.ranking
    before = ranking.sections
    edit(window, "settings", 0, name="Corner shop")
    settle(qtbot, window)
    assert ranking.sections is before
    window.pages.show_page("data")
    edit(window, "items", 0, price=90.0)
    settle(qtbot, window)
    assert not ranking.known and not ranking.sections


def test_a_cancelled_ranking_waits_to_be_asked_again(qtbot, window, page):
    ranking = window.workspace.ranking
    window.pages.show_page("data")
    edit(window, "items", 0, price=90.0)
    settle(qtbot, window)
    window.pages.show_page("optimise")
    window.workspace.tasks.cancel_all()
    qtbot.waitUntil(page.sections.again_button.isVisible, timeout=WAIT_MS)
    assert not ranking.running and not ranking.known
    page.sections.again_button.click()
    qtbot.waitUntil(page.sections.listing.isVisible, timeout=WAIT_MS)


def test_a_click_before_the_ranking_is_known_waits_for_the_best_section(qtbot, window):
    window.document.open(Project(draft_of(shop())))
    page = window.pages.page("optimise")
    assert page.button.text() == "Plan the best section"
    page.button.click()
    qtbot.waitUntil(page.print_button.isVisible, timeout=WAIT_MS)
    assert window.document.plan.search.section == window.workspace.ranking.sections[0].section
