"""Choosing a section on the drawing, then planning, tidying and ticking it off."""

from dataclasses import replace
from datetime import date

import pytest
from PySide6.QtCore import QDate, Qt
from PySide6.QtTest import QTest

from shelfplanner import optimise
from shelfplanner.analysis.checklist import checklist
from shelfplanner.layout.edits import pinned_skus
from shelfplanner.notes import ItemRef
from shelfplanner.settings import Section
from shelfplanner.store.build import build_store
from shelfplanner.store.editing import with_changes
from shelfplanner.store.values import Placement
from tests.helpers.drawn_store import NAMES, shop_plan, surveyed_shop
from tests.helpers.shelf_gestures import LEFT, PLAIN
from tests.reset.kept.test_refitting import MOVE, airy_shop
from ui.pages.shelves.tick_off_dialog import TickOffDialog
from ui.reports.pack import PackOptions, compose_pack

TODAY = (
    Placement("tea", "A", 1, 1, 0, 1), Placement("green", "A", 1, 1, 100, 4), Placement("thai", "A", 1, 2, 0, 2),
    Placement("salt", "A", 2, 1, 0, 3), Placement("rock", "B", 1, 1, 0, 1),
)  # fmt: skip


@pytest.fixture
def today(driver):
    """The page with positions, and no plan."""
    driver.open(None, surveyed_shop(TODAY))
    return driver


def click(driver, rect, modifier=PLAIN):
    QTest.mouseClick(driver.canvas, LEFT, modifier, driver.canvas.camera.view.map(rect.center()).toPoint())


def outside(plan, section):
    return {run for run in plan.placements if not section.holds_bay(run.aisle, run.bay)}


def test_clicks_and_keys_choose_any_mix_of_bays_aisles_and_categories(today):
    page, scene, ctrl = today.page, today.page.views.scene, Qt.KeyboardModifier.ControlModifier
    click(today, scene.units[1].heading)
    click(today, scene.rows[1].heading, ctrl)
    assert page.sections.section == Section(aisles=("B",), bays=(("A", 2),))
    click(today, scene.units[1].rect, ctrl)
    assert page.section_panel.name.text() == "Aisle B"
    today.canvas.setFocus()
    today.press(Qt.Key.Key_Escape)
    assert page.section_panel.name.text() == "Whole store"
    today.press(Qt.Key.Key_PageDown)
    assert page.sections.section == Section(bays=(("A", 1),))
    page.show_category("Salt")
    assert page.sections.section == Section(categories=("Salt",))


def test_a_chosen_bay_is_planned_alone_and_shown_beside_today_with_its_changes(today):
    page = today.page
    click(today, page.views.scene.units[1].heading)
    page.controls.plan.trigger()
    today.settle()
    plan, section = today.document.plan, page.sections.section
    assert plan.search.section == section == Section(bays=(("A", 2),))
    assert outside(plan, section) == outside(plan.today, section)
    before = page.views.today.drawing
    assert before.colouring.flag(before.scene.runs_by_sku["salt"][0]) == "OFF"
    assert not before.colouring.flag(before.scene.runs_by_sku["tea"][0])


def test_tidying_says_its_work_and_its_cost(today):
    mixed = [
        Placement(sku, "A", 1, 1 + n // 2, 300 * (n % 2), 3) for n, sku in enumerate(("tea", "rock", "rock", "tea"))
    ]
    today.open(None, surveyed_shop(mixed))
    assert not today.page.controls.tidy.isEnabled()
    click(today, today.page.views.scene.units[0].heading)
    today.page.controls.tidy.trigger()
    today.settle()
    plan, formats = today.document.plan, today.workspace.formats
    assert today.document.undo_stack.undoText() == "Tidy"
    assert formats.duration(plan.work_hours) in today.page.section_panel.status.text()
    assert formats.gain(plan.profit - plan.current_profit) in today.page.section_panel.status.text()


def test_an_unscanned_bay_offers_the_scanner_and_no_plan(driver):
    click(driver, driver.page.views.scene.units[0].heading)
    controls = driver.page.controls
    assert (controls.plan.isEnabled(), controls.tidy.isEnabled(), controls.scan.text()) == (
        False,
        False,
        "Scan this bay…",
    )


def test_a_hand_edit_on_todays_shelves_holds_through_planning_until_released(today):
    page = today.page
    today.drag("salt", today.on_board(("B", 1, 1), 450))
    held = today.places("salt")
    page.controls.plan.trigger()
    today.settle()
    assert today.places("salt") == held != []
    assert today.canvas.drawing.pinned == {"salt"}
    page.controls.release_all.trigger()
    page.controls.plan.trigger()
    today.settle()
    assert not pinned_skus(today.document.plan)
    assert not today.places("salt")


def untick(dialog, *skus):
    for task, row in dialog.rows:
        if task.skus.intersection(skus):
            row.setCheckState(0, Qt.CheckState.Unchecked)


def test_a_part_of_a_section_is_ticked_off_with_its_date_and_the_rest_stays_open(driver):
    driver.open(shop_plan(surveyed_shop(TODAY)))
    driver.workspace.adopt_requested.emit(Section(bays=(("A", 1),)))
    dialog = driver.page.findChild(TickOffDialog)
    options = PackOptions(frozenset({"changes"}), formats=driver.workspace.formats)
    printed = iter(compose_pack(driver.document.plan, options).pages[0].texts)
    listed = [row.text(column) for _, row in dialog.rows for column in (1, 0, 2, 3) if row.text(column)]
    assert len(dialog.rows) >= 4 and all(text in printed for text in listed)
    untick(dialog, "chai", "thai")
    driver.qtbot.waitUntil(lambda: dialog.summary.text().startswith("2 changes"))
    dialog.day.setDate(QDate(2020, 3, 2))
    dialog.go.click()
    driver.settle()
    assert driver.document.plan.changes.by_sku.keys() == {"chai", "thai", "salt"}
    assert build_store(driver.document.draft).history.resets[-1].day == date(2020, 3, 2).toordinal()
    assert driver.document.undo_stack.count() == 1


def test_the_bays_are_coloured_and_numbered_by_what_an_hour_there_earns(today):
    page = today.page
    page.bar.colour_by.setCurrentText("Worth a reset")
    today.settle()
    ranked = [each for each in today.workspace.ranking.sections if each.section.categories]
    paying = [each.section.categories[0] for each in ranked if each.gain > 0]
    colouring = today.canvas.drawing.colouring
    assert list(colouring.ranks) == paying != []
    assert len({colouring.tints[name] for name in paying}) == len(paying)
    page.show_category(paying[0])
    assert today.workspace.formats.duration(ranked[0].hours) in page.section_panel.status.text()


def test_a_section_that_the_data_loses_is_let_go(today):
    click(today, today.page.views.scene.units[2].heading)
    draft = today.document.draft
    today.document.change_draft("Edit", replace(draft, shelves=draft.shelves[:-1]))
    today.settle()
    assert not today.page.sections.section


def test_a_pin_shows_for_as_long_as_it_holds_even_once_ticked_off_and_the_data_has_moved_on(today):
    today.drag("salt", today.on_board(("B", 1, 1), 450))
    today.workspace.adopt_requested.emit(None)
    today.page.findChild(TickOffDialog).go.click()
    today.settle()
    draft = today.document.draft
    today.document.change_draft("Edit", replace(draft, items=tuple(r.with_cells({"price": 5.0}) for r in draft.items)))
    today.settle()
    assert today.document.plan_is_stale
    assert today.canvas.drawing.pinned == {"salt"}
    today.page.controls.release_all.trigger()
    today.settle()
    assert not today.canvas.drawing.pinned and not pinned_skus(today.document.plan)


def test_ticking_a_change_without_the_one_that_makes_room_for_it_is_pointed_out(driver):
    driver.open(shop_plan(surveyed_shop(TODAY)))
    driver.workspace.adopt_requested.emit(None)
    dialog = driver.page.findChild(TickOffDialog)
    assert dialog.warning.isHidden()
    untick(dialog, "green")
    driver.qtbot.waitUntil(dialog.warning.isVisible)
    assert "Aisle A, bay 1, shelf 1" in dialog.warning.label.text()
    dialog.reject()


def test_what_is_odd_today_is_listed_for_the_section_and_leads_to_its_bay(driver):
    odd = (Placement("tea", "A", 1, 1, 0, 7), Placement("chai", "A", 1, 3, 0, 1), Placement("404", "B", 1, 1, 0, 1))
    driver.open(None, surveyed_shop(odd))
    page, lines = driver.page, driver.page.section_panel.oddities.lines
    chai = driver.workspace.formats.wording.items((ItemRef("chai", NAMES["chai"]),))
    assert [lines.item(row).text().replace("\n", " ") for row in range(lines.count())] == [
        "Aisle A, bay 1, shelf 1: 10 cm too full",
        f"Aisle A, bay 1, shelf 3: not the place for {chai}, as it is 28 cm tall, with only 22 cm clear",
        "Aisle B, bay 1, shelf 1: no item has the code 404",
    ]
    QTest.mouseClick(lines.viewport(), LEFT, pos=lines.visualItemRect(lines.item(0)).center())
    assert driver.canvas.camera.subject == page.views.scene.units[0].rect
    page.sections.choose(Section(aisles=("B",)))
    assert lines.count() == 1
    page.show_category("Salt")
    assert not lines.isVisible()


def test_a_sku_changed_while_the_work_is_done_is_still_ticked_off(driver):
    driver.open(shop_plan(surveyed_shop(TODAY)))
    document = driver.document
    index = document.plan.model.index_of["tea"]
    document.change_draft("Edit", with_changes(document.draft, "items", {index: {"sku": "leaf"}}))
    driver.settle()
    assert not document.plan_is_stale
    driver.workspace.adopt_requested.emit(None)
    driver.page.findChild(TickOffDialog).go.click()
    driver.settle()
    assert build_store(document.draft).items[index].current_facings == 3


def test_a_bay_whose_shelves_move_is_ticked_whole_with_the_work_orders_time_and_no_false_warning(driver):
    plan = optimise(airy_shop(1), MOVE)
    driver.open(plan)
    driver.workspace.adopt_requested.emit(None)
    dialog = driver.page.findChild(TickOffDialog)
    assert [task for task, _ in dialog.rows] == [task for sheet in checklist(plan) for task in sheet.tasks]
    assert dialog.ticked == plan.changes.by_sku.keys() and dialog.warning.isHidden()
    assert driver.workspace.formats.duration(plan.work_hours) in dialog.summary.text()
    dialog.rows[0][1].setCheckState(0, Qt.CheckState.Unchecked)
    assert {run.bay for sku in dialog.ticked for run in plan.changes.by_sku[sku].after} == {2, 3}
    dialog.reject()
