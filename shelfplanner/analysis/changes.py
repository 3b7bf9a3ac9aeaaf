"""A plan's changes as tables, all taken from `Plan.changes`."""

import math
from collections import Counter
from collections.abc import Iterable

import pandas as pd

from shelfplanner.analysis.steps import work_steps
from shelfplanner.analysis.tables import shelf_table
from shelfplanner.plan import Plan
from shelfplanner.store.values import Placement

_VERBS = {
    "out": "Take off", "in": "Bring in", "more": "More facings", "fewer": "Fewer facings", "move": "Move",
    "slide": "Slide",
}  # fmt: skip
_COLUMNS = ["change", "sku", "name", "category", "today_facings", "facings", "aisle", "bay", "shelf", "position"]
_COLUMNS += ["moved", "from_aisle", "from_bay", "from_shelf", "places"]
_NOWHERE = ("", math.nan, math.nan)

# A run's board, left edge and SKU.
RunKey = tuple[tuple[str, int, int], int, str]


def change_table(plan: Plan) -> pd.DataFrame:
    """A row for each item that changes, in the order of the steps. Empty without current facings.

    The place is the item's first in the plan; `places` lists them all if it has several. One that is taken off is
    listed where it stands today or, failing that, in the bay where its category begins. The `from_` columns name the
    board that an item leaves.
    """
    items = {item.sku: item for item in plan.store.items}
    runs: dict[str, list] = {}
    starts: dict[object, tuple] = {}
    for run in shelf_table(plan).itertuples():
        runs.setdefault(str(run.sku), []).append(run)
        starts.setdefault(run.category, (run.aisle, run.bay, math.nan))
    rows = []
    jobs = work_steps(plan) if plan.today else ()
    for change in dict.fromkeys(step.change for job in jobs for step in job.steps):
        item, own, old, new = items.get(change.sku), runs.get(change.sku), change.facings_before, change.facings_after
        name, category = (item.name, item.category) if item else ("", "")
        staying = {run.board for run in change.after}
        left = min((run.board for run in change.before), key=staying.__contains__, default=None)
        if own:
            place: tuple = own[0].aisle, own[0].bay, own[0].shelf, own[0].position
        else:
            place = (*(left or starts.get(category, _NOWHERE)), math.nan)
        moved = change.kind == "move"
        verb = _VERBS[("more" if new > old else "fewer") if moved and old != new else change.kind]
        origin = left if left and (moved or not new) else _NOWHERE
        split = own if own and len(own) > 1 else []
        places = "; ".join(f"{run.facings} at aisle {run.aisle}, bay {run.bay}, shelf {run.shelf}" for run in split)
        rows.append((verb, change.sku, name, category, old, new, *place, moved, *origin, places))
    return pd.DataFrame(rows, columns=_COLUMNS)


def board_table(plan: Plan) -> pd.DataFrame:
    """A row for each board that is moved, added or removed, in the order of the work."""
    rows = []
    for change in plan.changes.moved_boards:
        verb = "Move" if change.before and change.after else "Add" if change.after else "Take out"
        numbers = [board.shelf if board else math.nan for board in (change.before, change.after)]
        heights = [math.nan if mm is None else mm / 10 for mm in (change.from_mm, change.to_mm)]
        rows.append((verb, *change.bay, numbers[0], heights[0], numbers[1], heights[1]))
    return pd.DataFrame(rows, columns=["change", "aisle", "bay", "from_shelf", "from_floor_cm", "shelf", "floor_cm"])


def position_numbers(runs: Iterable[Placement]) -> dict[RunKey, int]:
    """Each run's number on its board, from 1 at the left."""
    seen: Counter[object] = Counter()
    numbers = {}
    for run in sorted(runs, key=lambda run: run.x_mm):
        seen[run.board] += 1
        numbers[run.board, run.x_mm, run.sku] = seen[run.board]
    return numbers
