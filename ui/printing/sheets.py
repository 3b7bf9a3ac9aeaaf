"""The store overview, then a sheet for each bay, or for each category of a plan without positions."""

import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from shelfplanner.layout import walk
from shelfplanner.plan import Plan
from ui.formats import Formats
from ui.messages import tr
from ui.printing.contents import Contents, bay_text
from ui.printing.flow import Flow
from ui.printing.grid import Band, Column, Row, least_height, set_table
from ui.printing.lettering import CELL, Lettering
from ui.printing.paper import DOTS_PER_INCH, MM
from ui.shelves.painter import PaperPainter
from ui.shelves.strips import one_strip

_BAYS_PER_OVERVIEW = 48
# Below this a bay's names and numbers are hard to read, so its list moves to a page of its own.
_LOWEST_DRAWING = 100 * MM
_TALLEST_STRIP = 150 * MM
# Under a bay: its width and the walking direction.
_BAY_FOOT = 7 * MM


class _Shelves(threading.local):
    """Gives each thread that paints these pages its own shelf painter."""

    def __init__(self, plan: Plan, formats: Formats, new: frozenset[str]) -> None:
        self.artist = PaperPainter(plan, formats, DOTS_PER_INCH / 72, new, Lettering().font(CELL))

    def bay(self, bay: walk.Bay, painter: QPainter, box: QRectF) -> None:
        self.artist.bay(painter, box, bay)

    def strip(self, category: str, painter: QPainter, box: QRectF) -> None:
        self.artist.strip(painter, box, category)

    def overview(self, painter: QPainter, box: QRectF) -> None:
        self.artist.overview(painter, box)


def set_sheets(flow: Flow, contents: Contents) -> None:
    shelves = _Shelves(contents.plan, flow.formats, frozenset(run.sku for run in contents.all_runs if run.new))
    if contents.placed:
        _set_bays(flow, contents, shelves)
    else:
        _set_strips(flow, contents, shelves)


def _set_bays(flow: Flow, contents: Contents, shelves: _Shelves) -> None:
    options = contents.options
    held = defaultdict(list)
    for run in contents.all_runs:
        held[run.aisle, run.bay].append(run)
    wanted = {(run.aisle, run.bay) for run in contents.runs}
    # An empty bay gets a sheet too, since it must be cleared.
    bays = [
        bay
        for bay in walk.bays(contents.plan.store)
        if (bay.aisle, bay.number) in wanted
        or (options.categories is None and (options.aisles is None or bay.aisle in options.aisles))
    ]
    for part in _overview_parts(contents.plan, {bay.aisle for bay in bays}):
        _set_overview(flow, _Shelves(part, flow.formats, frozenset()), tr("Aisles are walked from left to right."))
    for bay in bays:
        runs = held[bay.aisle, bay.number]
        rows: list[Row] = []
        for board in reversed(bay.boards):
            own = [_row(contents, run) for run in runs if run.shelf == board.shelf]
            rows += [Band(_shelf_text(board.shelf, bay)), *(own or [("", "", tr("Leave empty"), "", "", "", "")])]
        flow.new_page(tr("Shelves"), bay_text(bay.aisle, bay.number))
        flow.title(flow.page.subject, ", ".join(dict.fromkeys(run.category for run in runs)))
        natural = flow.paper.text_width / shelves.artist.bay_aspect(bay) + _BAY_FOOT
        flow.drawing(partial(shelves.bay, bay), _drawing_height(flow, natural, len(rows)))
        set_table(flow, _columns(), rows)


def _set_strips(flow: Flow, contents: Contents, shelves: _Shelves) -> None:
    plan, width = contents.plan, flow.paper.text_width
    if len(plan.store.categories) > 1 and contents.whole_store:
        _set_overview(flow, shelves, tr("Each category's facings, side by side, against its bounds."))
    held = {category: list(runs) for category, runs in groupby(contents.runs, lambda run: run.category)}
    for category, members in zip(plan.store.categories, plan.model.members, strict=True):
        if not len(members) or not contents.covers(category.name):
            continue
        rows = [_row(contents, run) for run in held.get(category.name, [])]
        flow.new_page(tr("Shelves"), category.name)
        flow.title(category.name, tr("The store's shelves are not described, so the facings stand in one long run."))
        height = _drawing_height(flow, _TALLEST_STRIP, len(rows))
        shape = one_strip(plan, category.name, width / height).rect
        flow.drawing(partial(shelves.strip, category.name), height, min(height, width * shape.height() / shape.width()))
        set_table(flow, _columns(), rows or [("", "", tr("Nothing is stocked"), "", "", "", "")])


def _set_overview(flow: Flow, shelves: _Shelves, note: str) -> None:
    flow.new_page(tr("Store overview"))
    flow.title(tr("Store overview"), note)
    flow.drawing(shelves.overview, flow.room)


def _overview_parts(plan: Plan, names: set[str]) -> Iterator[Plan]:
    """The plan cut down to the bays of each overview page. An aisle is split only if it is too long for a page."""
    pages: list[list[walk.Bay]] = []
    for aisle in walk.aisles(plan.store):
        for first in range(0, len(aisle.bays) if aisle.name in names else 0, _BAYS_PER_OVERVIEW):
            bays = aisle.bays[first : first + _BAYS_PER_OVERVIEW]
            if not pages or len(pages[-1]) + len(bays) > _BAYS_PER_OVERVIEW:
                pages.append([])
            pages[-1] += bays
    placed = walk.placements_by_board(plan)
    for page in pages:
        boards = tuple(board for bay in page for board in bay.boards)
        placements = tuple(placement for board in boards for placement in placed[walk.board_key(board)])
        yield Plan(replace(plan.model, store=replace(plan.store, boards=boards)), plan.facings, placements)


def _drawing_height(flow: Flow, natural: float, rows: int) -> float:
    """Shares the page with the list where both fit."""
    spare = flow.room - least_height(rows) - 4 * MM
    return min(natural, spare if spare >= _LOWEST_DRAWING else flow.room)


def _shelf_text(shelf: int, bay: walk.Bay) -> str:
    names = {bay.boards[0].shelf: tr("Shelf {0} (bottom)"), bay.boards[-1].shelf: tr("Shelf {0} (top)")}
    return (names[shelf] if len(names) > 1 and shelf in names else tr("Shelf {0}")).format(shelf)


def _columns() -> Sequence[Column]:
    return (
        Column(tr("Position"), "number"),
        Column(tr("SKU")),
        Column(tr("Name"), "name"),
        Column(""),
        Column(tr("Facings"), "number"),
        Column(tr("Capacity"), "number"),
        Column(tr("Barcode")),
    )


def _row(contents: Contents, run: Any) -> tuple[str, ...]:
    number, flag = contents.number, tr("NEW") if run.new else ""
    return number(run.position), run.sku, run.name, flag, number(run.facings), number(run.capacity), run.barcode
