"""Today's shelves with the manager's pins, indexed so that a section is cut out in time proportional to its size."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy import sparse

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model
from shelfplanner.layout.geometry.walk import BoardKey, aisles
from shelfplanner.layout.grouping import grouping_of
from shelfplanner.layout.pins import Pins
from shelfplanner.plan import Plan
from shelfplanner.rules.fit import Fit, Span
from shelfplanner.store.values import Board, Placement


class Shelves:
    """Where a reset starts: today's runs, except that pinned items stand as they are pinned."""

    def __init__(self, model: Model, pins: Pins) -> None:
        assert model.current_facings is not None
        store = model.store
        self.model = model
        self.pins = pins
        self.fit = Fit(store)
        self.grouping = grouping_of(store)
        self.boards = {board.key: board for board in store.boards}
        self.facings = model.current_facings.copy()
        self.facings[list(pins.facings)] = list(pins.facings.values())
        # By item's index.
        self.today: dict[int, list[Placement]] = defaultdict(list)
        self.runs: dict[int, list[Placement]] = defaultdict(list)
        self.on_board: dict[BoardKey, list[Placement]] = defaultdict(list)
        self.strays: dict[BoardKey, list[Placement]] = defaultdict(list)
        for run in store.positions:
            self.today[model.index_of[run.sku]].append(run)
        kept = [run for run in store.positions if model.index_of[run.sku] not in pins.facings]
        for run in sorted([*kept, *pins.placements], key=lambda run: run.x_mm):
            self.runs[model.index_of[run.sku]].append(run)
            self.on_board[run.board].append(run)
        for run in store.strays:
            self.strays[run.board].append(run)
        # Each bay's aisle, by number, and its left edge along that aisle.
        self.bay_origin: dict[tuple[str, int], tuple[int, int]] = {}
        for number, aisle in enumerate(aisles(store)):
            left = 0
            for bay in aisle.bays:
                self.bay_origin[aisle.name, bay.number] = number, left
                left += bay.width_mm
        self.category_index = {category.name: index for index, category in enumerate(store.categories)}
        self.reserved: dict[str, list[BoardKey]] = defaultdict(list)
        for board in store.boards:
            self.reserved[board.category].append(board.key)
        # The pinned items that differ from today, and the boards on which others must make way for them.
        self.edited = [index for index in pins.facings if self._differs(index)]
        self.crowded = self.clash(kept)
        source, target, _ = model.links
        links = np.arange(len(source))
        shape = len(model.width), len(links)
        self._links = sparse.csr_array((np.ones(2 * len(links)), (np.r_[source, target], np.r_[links, links])), shape)

    def whole_plan(self, part: Plan | None = None) -> Plan:
        """The plan for the whole store in which a section stands as `part` has it, and the rest as it does."""
        model = self.model
        planned = part.model.index_of if part else {}
        facings = self.facings.copy()
        runs = [run for own in self.on_board.values() for run in own if run.sku not in planned]
        boards = None
        if part:
            facings[[model.index_of[sku] for sku in planned]] = part.facings
            runs += part.placements or ()
        if part and part.new_boards:
            by_bay: dict[tuple[str, int], list[Board]] = {key[:2]: [] for key in self.boards}
            rehung = {board.key[:2] for board in part.new_boards}
            for board in (*(each for key, each in self.boards.items() if key[:2] not in rehung), *part.new_boards):
                by_bay[board.key[:2]].append(board)
            boards = tuple(board for own in by_bay.values() for board in own)
        walk = {board.key: number for number, board in enumerate(boards or model.store.boards)}
        runs.sort(key=lambda run: (walk[run.board], run.x_mm))
        unplaced = frozenset(model.store.items[index].sku for index in self.pins.facings if not self.runs[index])
        notes = (*(part.notes if part else ()), *self.pins.notes)
        return Plan(model, facings, tuple(runs), notes=notes, pinned=unplaced, new_boards=boards)

    def span(self, run: Placement) -> Span:
        return run.x_mm, run.x_mm + run.facings * self.model.store.items[self.model.index_of[run.sku]].width_mm

    def links_of(self, items: Ints) -> Ints:
        """The indices of the links from or to any of these items."""
        return np.unique(self._links[items].indices)

    def clash(self, runs: list[Placement]) -> set[BoardKey]:
        """The boards on which any of these runs is in the way of a hand edit."""
        gap = self.model.store.finger_gap_mm
        edits = defaultdict(list)
        for pin in (pin for index in self.edited for pin in self.runs[index]):
            edits[pin.board].append(self.span(pin))
        spans = ((run.board, self.span(run)) for run in runs if run.board in edits)
        return {key for key, (start, end) in spans if any(start < b + gap and a < end + gap for a, b in edits[key])}

    def _differs(self, index: int) -> bool:
        now, today = ({(run.board, run.x_mm, run.facings) for run in runs[index]} for runs in (self.runs, self.today))
        return now != today or self.facings[index] != sum(run.facings for run in self.today[index])


def overlap_mm(spans: list[Span]) -> int:
    """How far each of these spans, in order, reaches into the next."""
    return sum(max(0, before[1] - after[0]) for before, after in pairwise(spans))
