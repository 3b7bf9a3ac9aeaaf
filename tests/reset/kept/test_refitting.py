"""Shelves that move: the fixture stays possible, the steps lead there, and ticking off records it."""

from collections import Counter
from dataclasses import replace
from itertools import accumulate

import openpyxl
import pytest

from shelfplanner import (
    InputError,
    SearchSettings,
    Section,
    adopt,
    evaluate,
    load_store,
    optimise,
    rank_sections,
    write_plan,
)
from shelfplanner.analysis.checklist import checklist
from shelfplanner.analysis.steps import work_steps
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.project import Project
from shelfplanner.routine.adoption import tick_off
from shelfplanner.store.draft import draft_of
from shelfplanner.store.values import Board
from tests.helpers.layout_checker import misfits
from tests.helpers.pdfs import page_texts
from tests.helpers.shelved_stores import pack, shelved, small_store
from tests.helpers.tidy_shops import airy_shop, in_pieces, unplaced
from tests.reset.stores import row, standing
from ui.reports.pack import write_pdf

MOVE = SearchSettings(cores=1, move_shelves=True)


def levels(boards, bay):
    """The height above the base of each of a bay's boards, by shelf number, and then of its top."""
    own = sorted((board for board in boards if board.key[:2] == bay), key=lambda board: board.shelf)
    return dict(enumerate(accumulate((board.height_mm + 30 for board in own), initial=0), 1))


@pytest.mark.parametrize("seed", range(3))
def test_added_shelves_pay_and_hang_on_notches_with_headroom(seed):
    store = airy_shop(seed)
    plan = optimise(store, MOVE)
    assert plan.profit > optimise(store, replace(MOVE, move_shelves=False)).profit
    assert plan.changes.spare_boards == len(plan.boards) - len(store.boards) > 0
    assert plan.broken_rules == () and misfits(plan) == [] and in_pieces(plan, "sub_category") == []
    assert plan.upper_bound is None and any("Spare shelves needed" in each for each in plan.warnings)
    for bay in {board.key[:2] for board in store.boards}:
        *boards, top = levels(plan.boards, bay).values()
        assert top == max(levels(store.boards, bay).values()) and all(level % 25 == 0 for level in boards)
    clear = {board.key: board.height_mm for board in plan.boards}
    assert all(store.items[plan.model.index_of[r.sku]].height_mm + 20 <= clear[r.board] for r in plan.placements)


@pytest.mark.parametrize("seed", range(3))
def test_the_steps_lead_from_today_to_the_plan_and_none_needs_room_that_is_not_free(seed):
    store = airy_shop(seed)
    plan = optimise(store, MOVE)
    item = {each.sku: each for each in store.items}
    boards = {
        (*key, level) for key in {b.key[:2] for b in store.boards} for level in levels(store.boards, key).values()
    }

    def packs(run, fixture):
        at = (*run.board[:2], levels(fixture, run.board[:2])[run.shelf])
        return Counter((at, run.sku, run.x_mm + n * item[run.sku].width_mm) for n in range(run.facings))

    def check():
        for at, sku, x in standing_now:
            ceiling = min(level for *bay, level in boards if tuple(bay) == at[:2] and level > at[2])
            assert at in boards and at[2] + item[sku].height_mm <= ceiling - 30
            assert not any(at == b and 0 < other - x < item[sku].width_mm for b, _, other in standing_now)
        assert max(standing_now.values()) == 1

    def do(step):
        if step.source:
            assert packs(step.source, store.boards) <= standing_now
            standing_now.subtract(packs(step.source, store.boards))
        standing_now.update(packs(step.target, plan.boards) if step.target else {})
        standing_now.__iadd__(Counter())
        check()

    standing_now = sum((packs(run, store.boards) for run in store.positions), Counter())
    tasks = [task for sheet in checklist(plan) for task in sheet.tasks]
    assert {"empty", "board", "fill"} <= {task.kind for task in tasks}
    for task in tasks:
        for step in task.steps:
            do(step)
        if change := task.board:
            if change.before:
                boards.remove((*change.bay, change.from_mm - 120))
            if change.after:
                assert not any(at[:2] == change.bay and abs(at[2] + 120 - change.to_mm) < 30 for at in boards)
                boards.add((*change.bay, change.to_mm - 120))
            check()
    assert standing_now == sum((packs(run, plan.boards) for run in plan.placements), Counter())


@pytest.mark.parametrize("spare", [0, 1])
def test_the_spare_boards_can_be_limited(spare):
    assert optimise(airy_shop(1), replace(MOVE, spare_boards=spare)).changes.spare_boards == spare


def test_moving_a_board_is_work_and_is_left_if_there_is_no_time_or_it_does_not_pay():
    store = airy_shop(1)
    assert optimise(store, replace(MOVE, hours=0.2)).new_boards is None
    assert optimise(replace(store, hourly_cost=5000.0), MOVE).new_boards is None
    changes = optimise(store, MOVE).changes
    assert changes.work >= changes.count + len(changes.moved_boards) and changes.kinds["move"]


def two_boards(*items):
    boards = [Board("A", 1, 1, 600, 220, 400), Board("A", 1, 2, 600, 320, 400)]
    return standing(small_store(items, boards, layout="keep"), [*row(1, ("low", 0, 6)), *row(2, ("top", 0, 6))])


def test_a_shelf_is_raised_for_a_line_that_is_too_tall_for_it():
    store = two_boards(
        pack("low", height_mm=200, sub_category="Oil"),
        pack("top", height_mm=200, sub_category="Salt"),
        pack("tall", height_mm=280, demand=50.0, sub_category="Oil"),
    )
    assert optimise(store, replace(MOVE, move_shelves=False)).facings_by_sku["tall"] == 0
    plan = optimise(store, MOVE)
    assert plan.facings_by_sku["tall"] > 0 and [board.height_mm for board in plan.boards] == [320, 220]


@pytest.mark.parametrize(("demand", "boards"), [(10.0, 3), (400.0, 2)])
def test_a_stack_is_given_up_only_where_the_stock_is_not_needed(demand, boards):
    tins = pack("top", height_mm=100, depth_mm=100, max_stack=3, demand=demand, sub_category="Tins")
    store = two_boards(pack("low", height_mm=100, sub_category="Jars"), tins, pack("more", height_mm=100))
    store = standing(store, [*row(1, ("low", 0, 3), ("more", 300, 3)), *row(2, ("top", 0, 6))])
    plan = optimise(store, MOVE)
    assert len(plan.boards) == boards
    assert any("stack lower" in each for each in plan.warnings) == (boards == 3)


def test_stacks_under_a_board_that_comes_down_are_lowered_first_and_the_order_prints(qapp, tmp_path):
    tins = pack("low", height_mm=90, depth_mm=50, max_stack=2, demand=1.0, sub_category="Tins")
    store = two_boards(tins, *(pack(sku, height_mm=170, demand=50.0) for sku in ("top", "more")))
    plan = optimise(standing(store, [*row(1, ("low", 0, 6)), *row(2, ("top", 0, 3), ("more", 300, 3))]), MOVE)
    (job,) = work_steps(plan)
    assert [(run.sku, stack) for run, stack in job.lowered_stacks] == [("low", 1)]
    write_pdf(plan, tmp_path / "order.pdf")
    text = " ".join(page_texts(tmp_path / "order.pdf"))
    assert text.index("Stack only 1 high") < text.index("Lower the shelf") < text.index("Add a shelf")
    assert "to 27 cm from the floor, as the new shelf 2" in text
    write_plan(plan, tmp_path / "plan.xlsx")
    assert [line[0] for line in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Shelves to move"].values][1:] == [
        "Move",
        "Add",
    ]
    assert load_store(tmp_path / "plan.xlsx").boards == store.boards


def test_without_heights_no_shelf_moves_and_the_plan_says_why():
    store = airy_shop(1)
    plan = optimise(shelved(store, [replace(board, height_mm=None) for board in store.boards]), MOVE)
    assert plan.new_boards is None and any("No shelf here can be moved" in each for each in plan.warnings)
    with pytest.raises(InputError, match="no shelves to move"):
        optimise(replace(unplaced(store), boards=()), MOVE)


@pytest.mark.parametrize("start", [unplaced, lambda store: replace(store, layout="rearrange")])
def test_shelves_also_move_under_a_fresh_or_rearranged_layout(start):
    plan = optimise(start(airy_shop(1)), MOVE)
    assert plan.changes.spare_boards and misfits(plan) == [] and plan.broken_rules == ()
    assert adopt(plan).boards == plan.boards


def test_ticking_off_a_bay_changes_its_fixture_and_leaves_the_rest_open(tmp_path):
    store = airy_shop(1)
    plan = optimise(store, MOVE)
    save_project(Project(draft_of(store), plan), tmp_path / "shop.shelfplan")
    project = open_project(tmp_path / "shop.shelfplan")
    first = plan.changes.moved_boards[0].bay
    one = next(change.sku for change in plan.changes.changes if change.before[0].board[:2] == first)
    part = tick_off(project, skus=[one]).project
    assert part.plan.changes.bays == plan.changes.bays - {first}
    assert evaluate(part.plan.store).broken_rules == ()
    done = tick_off(part).project.plan
    assert (done.store.boards, done.new_boards, done.changes.work) == (plan.boards, None, 0)
    assert set(done.store.positions) == set(plan.placements)


def test_a_bay_whose_shelves_were_edited_meanwhile_stays_open():
    store = airy_shop(1, bays=1)
    edited = shelved(store, [replace(store.boards[0], height_mm=600), *store.boards[1:]])
    result = tick_off(Project(draft_of(edited), optimise(store, MOVE)))
    assert result.done == set() and "stay open" in str(result.warnings[0])
    assert result.project.draft.shelves == draft_of(edited).shelves


def test_bays_with_air_are_ranked_with_what_a_shelf_would_bring():
    store = airy_shop(1)
    best = next(each for each in rank_sections(store, with_bays=True) if each.move_shelves)
    plan = optimise(store, replace(MOVE, section=best.section))
    assert best.section == Section(bays=best.bays)
    assert (plan.profit - plan.current_profit, plan.work_hours) == pytest.approx((best.gain, best.hours))
