"""An edit to a bay's boards reaches the shop's tables and the open plan alike, and loses no pack."""

from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner import SearchSettings, evaluate, optimise
from shelfplanner.layout import edits, fixture_edits
from shelfplanner.layout.edit_refusals import EditRefused
from shelfplanner.project import Project
from shelfplanner.routine.fixture import edit_bay
from shelfplanner.store.boards import bay_levels
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.editing import with_settings
from tests.helpers.layout_checker import misfits
from tests.helpers.tidy_shops import tidy_shop

BAY = ("A", 2)
CHANGES = {
    "move": lambda shelf, n: lambda bay, store: fixture_edits.move_board(bay, shelf, n, store),
    "add": lambda shelf, n: lambda bay, store: fixture_edits.add_board(bay, shelf, n // 8, store),
    "remove": lambda shelf, n: lambda bay, store: fixture_edits.remove_board(bay, shelf, store),
}


def project_of(**settings):
    draft = draft_of(tidy_shop(1, **settings))
    return Project(draft, evaluate(build_store(draft)))


def in_bay(boards):
    return [board for board in boards if board.key[:2] == BAY]


def facings(runs):
    return sum((Counter({run.sku: run.facings}) for run in runs), Counter())


@given(st.lists(st.tuples(st.sampled_from(list(CHANGES)), st.integers(1, 6), st.integers(0, 1500)), max_size=5))
@settings(max_examples=30, deadline=None)
def test_any_edits_keep_the_bays_height_its_packs_and_the_other_bays(steps):
    first = project = project_of()
    for name, shelf, number in steps:
        try:
            project, _ = edit_bay(project, BAY, CHANGES[name](shelf, number))
        except EditRefused:
            continue
    before, shop, plan = first.plan.store, build_store(project.draft), project.plan
    assert shop.plans_like(plan.store) and not plan.changes.changes
    assert bay_levels(in_bay(shop.boards), 30)[-1] == bay_levels(in_bay(before.boards), 30)[-1]
    assert all(board.height_mm >= fixture_edits.LEAST_CLEAR_MM for board in shop.boards)
    assert facings(shop.positions) == facings(plan.placements) == facings(before.positions)
    assert [run for run in shop.positions if run.bay != 2] == [run for run in before.positions if run.bay != 2]


def test_a_plan_made_on_older_data_takes_the_edit_and_stays_older():
    project = project_of()
    project = replace(project, draft=with_settings(project.draft, {"max_facings": 3}))
    project, edit = edit_bay(project, BAY, CHANGES["remove"](3, 0))
    shop = build_store(project.draft)
    assert in_bay(shop.boards) == in_bay(project.plan.boards) == list(edit.boards)
    assert not shop.plans_like(project.plan.store)


def test_a_bay_that_has_changed_under_an_open_plan_is_refused():
    project = project_of()
    changed, _ = edit_bay(project, BAY, CHANGES["remove"](3, 0))
    with pytest.raises(EditRefused, match="Optimise again"):
        edit_bay(replace(changed, plan=edits.drop(project.plan, "2-1-0")), BAY, CHANGES["remove"](2, 0))


def test_where_the_plan_moves_the_boards_only_the_plan_changes():
    project = project_of()
    lowered = edit_bay(project, BAY, CHANGES["move"](2, 370))[0].plan.boards
    project = replace(project, plan=replace(project.plan, new_boards=lowered))
    after, edit = edit_bay(project, BAY, CHANGES["move"](3, 700))
    assert after.draft is project.draft and in_bay(after.plan.new_boards) == list(edit.boards)


@pytest.mark.parametrize("layout", ["keep", "rearrange"])
def test_the_next_plan_fits_a_shelf_that_a_hand_edit_left_too_full_and_keeps_the_pin(layout):
    store = replace(project_of().plan.store, layout=layout)
    board = in_bay(store.boards)[3]
    start = edits.move(evaluate(store), "2-5-0", board, 2000, overfill=True)
    assert edits.excess_on(start, board) > 0
    plan = optimise(store, SearchSettings(cores=1), start=start)
    assert misfits(plan) == [] and [run.board for run in plan.placements if run.pinned] == [board.key]
