"""What a reset may change: the section's stretches of shelf, its items, and a model cut down to them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.limits import NO_LIMIT, Limit, StockNeeds
from shelfplanner.demand.model import Model
from shelfplanner.demand.substitution import Links
from shelfplanner.plan import Plan
from shelfplanner.reset.shelves import Shelves, overlap_mm
from shelfplanner.rules.fit import Span, free_spans
from shelfplanner.rules.linear import further_limits, widened
from shelfplanner.rules.stock import stock_needs
from shelfplanner.settings import Section
from shelfplanner.store.values import Board, Placement

# Widths are measured roughly and soft packs give, so today's row may overlap by this share of its board.
_SQUEEZE = 0.02


@dataclass(frozen=True)
class Stretch:
    """An unbroken part of a board that a reset may rearrange."""

    board: Board
    span: Span
    # Today's runs, from left to right.
    runs: tuple[Placement, ...]
    # The only category that may use it; empty for any.
    category: str
    # Its runs overlap or overflow too much to be left as they are.
    overfull: bool


@dataclass(frozen=True, eq=False)
class Scope:
    """A section cut out of the store, ready to plan.

    The arrays are by item of `model`, whose items are in order of category, sub-category and brand.
    """

    shelves: Shelves
    stretches: tuple[Stretch, ...]
    # The section's categories in whole, and the items linked to them. A change earns here what it earns in the store.
    # Its limits lock all else, and ask for nothing that only a change outside the section could give.
    model: Model
    # Each item's index in the store.
    items: Ints
    movable: Flags
    # The facings that stand outside the stretches.
    fixed: Ints
    # False for an item that is here only for its links.
    in_blocks: Flags

    @property
    def start(self) -> Ints:
        return self.shelves.facings[self.items]

    def plan_of(self, runs: list[Placement]) -> Plan:
        """The plan for `model` in which these runs replace those in the stretches."""
        facings = self.fixed.copy()
        inside = {run for stretch in self.stretches for run in stretch.runs}
        for run in runs:
            facings[self.model.index_of[run.sku]] += run.facings
        kept = (run for index in self.items.tolist() for run in self.shelves.runs[index] if run not in inside)
        return Plan(self.model, facings, (*kept, *runs))


def scope_of(shelves: Shelves, section: Section | None) -> Scope:
    """Cut a section's stretches, items and model out of the store. With no section, take the whole store."""
    model = shelves.model
    store = model.store
    named = {shelves.category_index[name] for name in section.categories} if section else {*range(len(model.members))}
    grouped = section.grouped(store) if section else frozenset()
    boards = _boards(shelves, section, named, grouped)
    stretches = [each for board in boards for each in _stretches(shelves, board, section, grouped)]
    inside: dict[int, int] = {}
    # The categories that may bring items in, and the items that only make way for a pin.
    active = set(named)
    yielding = set()
    for stretch in stretches:
        in_bay = not section or section.holds_bay(stretch.board.aisle, stretch.board.bay)
        if stretch.board.category in shelves.category_index and in_bay:
            active.add(shelves.category_index[stretch.board.category])
        for run in stretch.runs:
            index = model.index_of[run.sku]
            inside[index] = inside.get(index, 0) + run.facings
            if in_bay:
                active.add(int(model.category[index]))
            elif model.category[index] not in named and index not in grouped:
                yielding.add(index)
    categories = sorted(active.union(model.category[[*yielding, *grouped, *shelves.edited]].tolist()))
    own = np.array([index for c in categories for index in model.members[c].tolist()], dtype=np.int64)
    own = own[np.lexsort((shelves.grouping.brand[own], shelves.grouping.sub_category[own], model.category[own]))]
    part, items = _cut(shelves, own, stretches)

    start = shelves.facings[items]
    category = model.category[items]
    in_blocks = np.arange(len(items)) < len(own)
    within = np.array([inside.get(index, 0) for index in items.tolist()], dtype=np.int64)
    is_named = np.isin(category, list(named)) | np.isin(items, list(grouped))
    movable = (within > 0) | (is_named | np.isin(category, list(active))) & (start == 0)
    movable &= np.array([not (i in shelves.pins.facings or store.items[i].elsewhere) for i in items.tolist()], np.bool_)
    fixed = start - within
    # A category that stands partly outside the section is held to its limits only as far as it keeps them today.
    partial = part.by_category(fixed * ~np.isin(items, list(shelves.pins.facings))) > 0
    # An item that the rules want in is the section's concern only if its category is.
    least = np.where((start > 0) & (fixed == 0) | is_named | ~partial[part.category], part.min_facings, 0)
    least = np.maximum(least, np.minimum(part.min_facings, start))
    most = np.where(np.isin(items, list(yielding)), start, part.max_facings)
    part = replace(
        part,
        min_facings=np.where(movable, np.maximum(np.minimum(least, most), fixed), start),
        max_facings=np.where(movable, np.maximum(most, fixed), start),
    )
    # Items that are here only for their links cannot change.
    partial |= part.by_category(in_blocks) == 0
    room = sum(stretch.span[1] - stretch.span[0] for stretch in stretches)
    if section:
        partial |= (part.by_category(movable) == 0) | (part.min_width > part.by_category(fixed * part.width) + room)
    return Scope(shelves, tuple(stretches), widened(part, start, partial), items, movable, fixed, in_blocks)


def _boards(shelves: Shelves, section: Section | None, named: set[int], grouped: frozenset[int]) -> list[Board]:
    """The boards on which the section has a stretch. `named` are its categories, and `grouped` its groups' items."""
    if not section:
        return list(shelves.boards.values())
    members = (index for category in named for index in shelves.model.members[category].tolist())
    keys = {run.board for index in (*members, *grouped) for run in shelves.today[index]} | shelves.crowded
    keys.update(key for name in section.categories for key in shelves.reserved[name])
    if section.aisles or section.bays:
        keys.update(key for key in shelves.boards if section.holds_bay(*key[:2]))
    return [shelves.boards[key] for key in sorted(keys)]


def _stretches(shelves: Shelves, board: Board, section: Section | None, grouped: frozenset[int]) -> list[Stretch]:
    """The section's stretches on a board, which together may gain no more length than the whole board has free.

    Runs may overlap or overhang, so a gap on the drawing need not be one on the shelf.
    """
    stretches = list(_drawn_stretches(shelves, board, section, grouped))
    if board.key in shelves.crowded:
        return stretches
    gap = shelves.model.store.finger_gap_mm

    def load(runs: Sequence[Placement]) -> int:
        return sum(right - left + gap for left, right in map(shelves.span, runs))

    spare = max(0, sum(right - left + gap for left, right in free_spans(board)) - load(shelves.on_board[board.key]))
    for number, stretch in enumerate(stretches):
        left, right = stretch.span
        free = max(0, right - left + gap - load(stretch.runs))
        if free > spare:
            stretches[number] = replace(stretch, span=(left, max(left, right - free + spare)))
        spare = max(0, spare - free)
    return stretches


def _drawn_stretches(
    shelves: Shelves, board: Board, section: Section | None, grouped: frozenset[int]
) -> Iterator[Stretch]:
    """A board's stretches as its positions show them.

    Outside the section's bays, a category holds its own runs and the free space beside them.
    """
    model = shelves.model
    gap = model.store.finger_gap_mm
    crowded = board.key in shelves.crowded
    whole = not section or section.holds_bay(board.aisle, board.bay)
    named = section.categories if section else ()
    loose = []
    taken = []
    for run in shelves.on_board[board.key]:
        item = model.store.items[model.index_of[run.sku]]
        is_named = item.category in named or model.index_of[run.sku] in grouped
        if not (run.pinned or item.elsewhere) and (whole or crowded or is_named):
            loose.append((run, "" if whole or crowded else item.category))
        else:
            taken.append(shelves.span(run))
    spans = free_spans(board, taken, gap) or [(0, 0)]

    def nearest(run: Placement) -> Span:
        left, right = shelves.span(run)
        return max(spans, key=lambda span: min(right, span[1]) - max(left, span[0]))

    for span in spans:
        here = [(run, owner) for run, owner in loose if nearest(run) == span]
        groups = [(owner, [run for run, _ in each]) for owner, each in groupby(here, lambda pair: pair[1])]
        if not groups and (whole or board.category in named):
            groups = [("", [])]
        cuts = [span[0], *(min(max(runs[0].x_mm, span[0]), span[1]) for _, runs in groups[1:]), span[1] + gap]
        for (owner, runs), left, right in zip(groups, cuts, cuts[1:], strict=False):
            excess = overlap_mm([(0, max(0, left - gap)), *map(shelves.span, runs), (min(right, board.width_mm), 0)])
            overfull = excess > _SQUEEZE * board.width_mm
            yield Stretch(board, (left, max(left, right - gap)), tuple(runs), owner, overfull)


def _cut(shelves: Shelves, own: Ints, stretches: list[Stretch]) -> tuple[Model, Ints]:
    """The model of these items and of those linked to them, and the index of each in the store."""
    model = shelves.model
    store = model.store
    links = shelves.links_of(own)
    source = model.links.source[links]
    target = model.links.target[links]
    items = np.r_[own, np.setdiff1d(np.r_[source, target], own)]
    order = np.argsort(items)
    source, target = (order[np.searchsorted(items, ends, sorter=order)] for ends in (source, target))
    categories, category = np.unique(model.category[items], return_inverse=True)
    positions = tuple(run for index in items.tolist() for run in shelves.today[index])
    boards = {stretch.board.key for stretch in stretches}
    boards.update(run.board for i in shelves.edited for run in (*shelves.runs[i], *shelves.today[i]))
    part = replace(
        store,
        items=tuple(store.items[index] for index in items.tolist()),
        categories=tuple(store.categories[index] for index in categories.tolist()),
        links=(),
        boards=(),
        history=None,
        positions=positions,
        strays=tuple(run for key in sorted(boards) for run in shelves.strays[key]),
    )
    by_item = ("width", "unit_profit", "elasticity", "base_demand", "min_facings", "max_facings", "current_facings")
    needs = stock_needs(model)
    cut = Model(
        store=part,
        category=category,
        links=Links(source, target, model.links.share[links]),
        shelf_length=model.shelf_length,
        change_cost=model.change_cost,
        limits=_cut_limits(shelves, own, items),
        stock_needs=StockNeeds(needs.min_days[items], needs.max_days[items], needs.min_units[items]),
        **{name: getattr(model, name)[items] for name in by_item},
        **{name: getattr(model, name)[categories] for name in ("min_width", "max_width", "min_items", "max_items")},
    )
    return cut, items


def _cut_limits(shelves: Shelves, own: Ints, items: Ints) -> tuple[Limit, ...]:
    """The further limits that cover any of the `own` items, over `items` alone. All others count as they stand."""
    limits = further_limits(shelves.model)
    if not limits:
        return ()
    number = np.full(len(shelves.facings), -1)
    number[items] = np.arange(len(items))
    cut = []
    for limit in limits:
        numbers = number[limit.items]
        inside = numbers >= 0
        if (numbers[inside] < len(own)).any():
            outside = limit.value(shelves.facings[limit.items] * ~inside)
            cut.append(
                replace(
                    limit,
                    items=numbers[inside],
                    per_facing=limit.per_facing[inside],
                    when_stocked=limit.when_stocked[inside],
                    low=limit.low - outside * (limit.low > -NO_LIMIT),
                    high=limit.high - outside * (limit.high < NO_LIMIT),
                )
            )
    return tuple(cut)
