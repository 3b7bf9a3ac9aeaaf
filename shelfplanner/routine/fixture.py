"""Change a bay's boards in the shop's own tables, and carry the open plan along, so that the change counts at once."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from shelfplanner.layout.edit_refusals import BayChanged, EditRefused
from shelfplanner.layout.fixture_edits import BayEdit
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.routine.placing_changes import with_boards_replaced
from shelfplanner.store.boards import BayKey, boards_in
from shelfplanner.store.build import build_store
from shelfplanner.store.columns import SHELVES
from shelfplanner.store.draft import Draft, Row, draft_of
from shelfplanner.store.rows import read_row
from shelfplanner.store.values import Board, Placement, Store

# Takes a bay's boards, lowest first, and the store for its settings.
Change = Callable[[tuple[Board, ...], Store], BayEdit]


def edit_bay(project: Project, bay: BayKey, change: Change) -> tuple[Project, BayEdit]:
    """The project with this change to a bay's boards, and the edit that it made.

    Where the open plan itself moves the bay's boards, they are not yet the shop's, so only the plan changes.
    """
    plan = project.plan
    if plan is not None and boards_in(plan.boards, bay) != boards_in(plan.store.boards, bay):
        edit = change(boards_in(plan.boards, bay), plan.store)
        return replace(project, plan=_carried(plan, edit, plan.store)), edit
    shop = build_store(project.draft)
    own = boards_in(shop.boards, bay)
    plan_agrees = plan is not None and boards_in(plan.store.boards, bay) == own
    if not own or (plan is not None and plan.changes.changes and not plan_agrees):
        raise EditRefused(BayChanged())
    edit = change(own, shop)
    draft = _edited(project.draft, shop, edit)
    if plan is not None and plan_agrees:
        # A plan that was made on older data must go on saying so.
        its_draft = draft if shop.plans_like(plan.store) else _edited(draft_of(plan.store), plan.store, edit)
        plan = _carried(plan, edit, build_store(its_draft))
    return replace(project, draft=draft, plan=plan), edit


def _edited(draft: Draft, shop: Store, edit: BayEdit) -> Draft:
    """The draft of `shop` with the edit in its Shelves and Positions."""
    rows: list[Row] = []
    before = {}
    first = 0
    for row in draft.shelves:
        fields = read_row(SHELVES, row).fields
        if (fields.get("aisle"), fields.get("bay")) == edit.bay and "shelf" in fields:
            before[fields["shelf"]] = row
            first = len(rows)
        else:
            rows.append(row)
    rows[first:first] = [
        before[source].with_cells({"shelf": board.shelf, "height_cm": board.height_mm and board.height_mm / 10})
        for board, source in zip(edit.boards, edit.sources, strict=True)
    ]
    draft = replace(draft, shelves=tuple(rows))
    today = [run for run in (*shop.positions, *shop.strays) if run.board[:2] == edit.bay]
    after = edit.carry(today, shop)
    changed = {run.board for run in set(today).symmetric_difference(after)}
    return with_boards_replaced(draft, {key: _on_board(after, key) for key in sorted(changed)})


def _carried(plan: Plan, edit: BayEdit, store: Store) -> Plan:
    """The plan on the edited boards, for `store`. Its bound held for the boards as they were."""
    all_boards = (*(board for board in plan.boards if board.key[:2] != edit.bay), *edit.boards)
    aisles = list(dict.fromkeys(board.aisle for board in plan.boards))
    all_boards = tuple(sorted(all_boards, key=lambda board: (aisles.index(board.aisle), board.key)))
    walk = {board.key: number for number, board in enumerate(all_boards)}
    runs = sorted(edit.carry(plan.placements or (), store), key=lambda run: (walk[run.board], run.x_mm))
    length = plan.model.shelf_length + store.shelf_length_mm - plan.store.shelf_length_mm
    return replace(
        plan,
        model=replace(plan.model, store=store, shelf_length=length),
        placements=None if plan.placements is None else tuple(runs),
        new_boards=all_boards if plan.new_boards and set(all_boards) != set(store.boards) else None,
        search=plan.search and replace(plan.search, upper_bound=None),
        warm_start=None,
    )


def _on_board(runs: Iterable[Placement], key: tuple[str, int, int]) -> tuple[Placement, ...]:
    return tuple(sorted((run for run in runs if run.board == key), key=lambda run: run.x_mm))
