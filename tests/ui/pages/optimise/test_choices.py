"""The layout, moving shelves and the safeguards: each is offered with a figure, and choosing it delivers that."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from shelfplanner.advice import explain
from shelfplanner.settings import Section
from shelfplanner.store.values import Board, Category, Item, Placement, Store
from tests.helpers.driving import open_store, settle
from ui.pages.optimise.scope import SectionDialog

SECTION = Section(bays=(("A", 1),))


def bay():
    """Quick sellers crowd the top shelf. The shelf below has slow ones, a cheap one that earns nothing, and air."""
    lines = [(f"Fast {n}", 2, 3.0, 30, 40) for n in range(5)]
    lines += [*((f"Slow {n}", 1, 1.0, 30, 1) for n in range(3)), ("Mid", 1, 3.0, 30, 20), ("Cheap", 1, 0.5, 1, 2)]
    items = tuple(
        Item(name, "Tins", 100, price, name, margin, units_sold=units, current_facings=1, height_mm=100, depth_mm=20)
        for name, _, price, margin, units in lines
    )
    items = tuple(replace(item, sub_category="Soup") for item in items)
    runs = tuple(Placement(name, "A", 1, shelf, n % 5 * 100, 1) for n, (name, shelf, *_) in enumerate(lines))
    boards = tuple(Board("A", 1, shelf, 500, 220, 400) for shelf in (1, 2))
    return Store(items, (Category("Tins"),), 1000, boards=boards, positions=runs, planning="careful", hourly_cost=1.0)


@pytest.fixture
def page(qtbot, window):
    open_store(qtbot, window, bay())
    window.pages.show_page("optimise")
    window.workspace.optimiser.start(SECTION)
    settle(qtbot, window)
    return window.pages.page("optimise")


@pytest.mark.parametrize("choice", ["rearrange", "move_shelves"])
def test_a_choice_gains_what_it_was_offered_with(qtbot, window, page, choice):
    kept, offer = window.document.plan, page.plan.layout_choice.figures[choice].text()
    assert page.plan.layout_choice.buttons["keep"].isChecked() and not kept.changes.kinds["move"]
    page.plan.layout_choice.buttons[choice].click()
    settle(qtbot, window)
    plan = window.document.plan
    assert offer.startswith(f"+{plan.profit - kept.profit:.2f} a week, for ")
    assert (plan.search.section, page.plan.layout_choice.buttons[choice].isChecked()) == (SECTION, True)
    window.document.undo_stack.undo()
    settle(qtbot, window)
    assert not page.plan.layout_choice.buttons[choice].isChecked()


def test_spare_shelves_can_be_limited_and_a_refusal_still_moves_shelves(qtbot, window, page):
    choice = page.plan.layout_choice
    choice.buttons["move_shelves"].click()
    settle(qtbot, window)
    assert "spare shelves needed: 1" in page.detail.text()
    only_moved = [why for change, _, why in page.plan.changes.listing.texts() if change == "→ Move"]
    assert set(only_moved) <= {"The shelves of its bay move"}
    page.plan.changes.refuse_button.click()
    settle(qtbot, window)
    assert window.document.plan.search.move_shelves
    choice.spare.setValue(0)
    choice.spare.editingFinished.emit()
    settle(qtbot, window)
    assert window.document.plan.changes.spare_boards == 0


def test_a_safeguard_shows_its_cost_and_can_be_lifted(qtbot, window, page):
    guarded = window.document.plan
    assert explain(guarded, "Cheap").reason == "safeguard"
    page.plan.layout_choice.safeguards.click()
    settle(qtbot, window)
    panel = window.pages.page("data").rules.safeguards
    assert panel.isVisible() and panel.costs["keep_daily_sellers"].text() == "Costs nothing"
    quoted = panel.costs["keep_cheapest"].text()
    panel.boxes["keep_cheapest"].click()
    settle(qtbot, window)
    free = window.document.plan
    cost = (free.profit - free.work_cost) - (guarded.profit - guarded.work_cost)
    assert quoted == f"Costs {cost:.2f} a week, for Cheap"
    assert (free.facings_by_sku["Cheap"], free.search.section) == (0, SECTION)
    assert panel.costs["keep_cheapest"].text().startswith(f"Would cost {cost:.2f}")


def test_an_empty_bay_can_be_chosen_and_is_filled(qtbot, window):
    store = bay()
    store = replace(store, boards=(*store.boards, Board("A", 2, 1, 500, 220, 400)), shelf_length_mm=1500)
    open_store(qtbot, window, store)
    dialog = SectionDialog(store, window)
    line = dialog.lines()[0].child(1)
    assert line.text(0) == "Bay 2 (empty)"
    line.setCheckState(0, Qt.CheckState.Checked)
    window.workspace.optimiser.start(dialog.section)
    settle(qtbot, window)
    assert any(run.bay == 2 for run in window.document.plan.placements)
