"""The drawings: an overview and a sheet for each bay or category, or a reset's bays before and after."""

import threading
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import compress, groupby
from typing import Any, Literal

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from shelfplanner.analysis.steps import has_positions
from shelfplanner.layout.geometry import walk
from shelfplanner.plan import Plan
from ui.planogram.bays import bay_aspect
from ui.planogram.changes import marks_legend
from ui.planogram.painter import PaperPainter
from ui.planogram.strips import one_strip
from ui.reports.contents import Contents, PackOptions, bay_text, bays_text
from ui.reports.flow import Flow
from ui.reports.page import Drawing
from ui.reports.paper import DOTS_PER_INCH, MM
from ui.reports.table_layout import COMPACT, BoldRow, Column, GroupHeading, Row, TableLayout
from ui.reports.typography import CELL, STRONG, TextMetrics
from ui.widgets.messages import tr

_BAYS_PER_OVERVIEW = 48
# Below this a bay's names and numbers are hard to read, so its list moves to a page of its own.
_MIN_DRAWING_HEIGHT = 100 * MM
# With less room than this under its drawing, a list starts overleaf.
_MIN_LIST_START = 35 * MM
_MAX_STRIP_HEIGHT = 150 * MM
# A strip of more items than this needs a whole page for their numbers.
_CROWDED_STRIP = 60
# The width of a drawing beside its list, and the widest bay, over its height, that is put there.
_BESIDE, _WIDEST_BESIDE = 74 * MM, 0.65
# A list this short has room to wrap, so its drawing can be wider.
_SHORT_LIST, _BESIDE_SHORT_LIST = 32, 88 * MM
# Beside a bay stand its shelves' heights; under it, its width and the walking direction.
_BAY_NOTES, _BAY_FOOT = 14 * MM, 7 * MM
# Bays share pages only to keep a work order this short, and never so many that their numbers cannot be read.
_WORK_ORDER_PAGES, _MAX_ACROSS = 6, 3
_WIDEST_SIDE_BY_SIDE = 0.75
_CAPTION, _GAP = 5 * MM, 2 * MM


class _ShelfDrawings(threading.local):
    """Gives each thread that paints these pages its own shelf painter. `marks` is the side of the changes to show."""

    def __init__(self, plan: Plan, options: PackOptions, marks: Literal["before", "after"] | None = None) -> None:
        self._plan, self._options, self._marks = plan, options, marks
        self._painter: PaperPainter | None = None

    @property
    def shelf_painter(self) -> PaperPainter:
        if self._painter is None:
            self._painter = PaperPainter(
                self._plan,
                self._options.formats,
                point=DOTS_PER_INCH / 72,
                font=TextMetrics().font(CELL),
                photos=self._options.photos,
                marks=self._marks,
            )
        return self._painter

    def bay(self, bay: walk.Bay, painter: QPainter, box: QRectF) -> None:
        self.shelf_painter.bay(painter, box, bay)

    def strip(self, category: str, painter: QPainter, box: QRectF) -> None:
        self.shelf_painter.strip(painter, box, category)

    def overview(self, painter: QPainter, box: QRectF) -> None:
        self.shelf_painter.overview(painter, box)


class _ItemList:
    """The list of what stands in a bay or a strip. A column that the store has no data for is left out."""

    def __init__(self, contents: Contents) -> None:
        self._number, self._name, self._new = contents.number, contents.name, tr("NEW: {0}")
        self._named = any(contents.name(run.sku) for run in contents.all_runs)
        columns = [
            (Column(tr("No."), "number"), True),
            (Column(tr("SKU")), True),
            (Column(tr("Name"), "name"), self._named),
            (Column(tr("Facings"), "number"), True),
            (Column(tr("Capacity"), "number"), any(run.capacity > 0 for run in contents.all_runs)),
            (Column(tr("Barcode")), any(run.barcode for run in contents.all_runs)),
        ]
        self._shown = [shown for _, shown in columns]
        self.columns = [column for column, shown in columns if shown]

    def rows(self, runs: list[Any], if_none: str) -> list[Row]:
        none = ("", "" if self._named else if_none, if_none, "", "", "")
        return [self._row(run) for run in runs] or [tuple(compress(none, self._shown))]

    def _row(self, run: Any) -> Row:
        number, sku, name = self._number, run.sku, self._name(run.sku)
        if run.new:
            sku, name = (sku, self._new.format(name)) if self._named else (self._new.format(sku), name)
        cells = (number(run.position), sku, name, number(run.facings), number(run.capacity), run.barcode)
        return (BoldRow if run.new else tuple)(compress(cells, self._shown))


def add_sheets(flow: Flow, contents: Contents) -> None:
    shelves = _ShelfDrawings(contents.plan, contents.options, "after" if contents.plan.today else None)
    if contents.work_order and has_positions(contents.plan):
        _add_before_and_after(flow, contents, _ShelfDrawings(contents.plan, contents.options, "before"), shelves)
        return
    if contents.work_order:
        changed = frozenset(job.category for job in contents.jobs)
        contents = replace(contents, options=replace(contents.options, categories=changed))
    (_add_bays if contents.placed else _add_strips)(flow, contents, shelves)


def _add_before_and_after(flow: Flow, contents: Contents, before: _ShelfDrawings, after: _ShelfDrawings) -> None:
    """Each touched bay today and afterwards: alone on a page or, where there are many, a few to a page."""
    plan, touched = contents.plan, {bay for job in contents.jobs for bay in job.bays}
    bays = [bay for bay in walk.bays(plan.fitted_store) if (bay.aisle, bay.number) in touched]
    today = {(bay.aisle, bay.number): bay for bay in walk.bays(plan.store)}
    placed = walk.placements_by_board(plan)
    pages = max(min(len(bays), _WORK_ORDER_PAGES - len(flow.pages)), -(-len(bays) // _MAX_ACROSS))
    for page in range(pages):
        own = bays[page * len(bays) // pages : (page + 1) * len(bays) // pages]
        across = len(own)
        flow.new_page(tr("Before and after"), bays_text([(bay.aisle, bay.number) for bay in own]))
        flow.title(flow.page.subject, marks_legend())
        tall = across == 1 and bay_aspect(plan, own[0], placed) < _WIDEST_SIDE_BY_SIDE
        width, height = flow.paper.text_width / (2 if tall else across), flow.room / (1 if tall else 2)
        for n, bay in enumerate(own):
            captions = tr("Today"), tr("After")
            for side, (caption, drawings) in enumerate(zip(captions, (before, after), strict=True)):
                column, row = (side, 0) if tall else (n, side)
                left, top = flow.paper.left + column * width, flow.y + row * height
                if across > 1:
                    caption = f"{caption}: {bay_text(bay.aisle, bay.number)}"
                line = flow.metrics.wrap(caption, STRONG, width - _GAP, 1, sentence=True)[0]
                flow.page.write(left + (width - flow.metrics.width(line, STRONG)) / 2, top, line, STRONG)
                shown = bay if side else today[bay.aisle, bay.number]
                flow.page.draw(
                    partial(drawings.bay, shown), (left, top + _CAPTION, width - _GAP, height - _CAPTION - _GAP)
                )
        flow.y = flow.paper.bottom


def _add_bays(flow: Flow, contents: Contents, shelves: _ShelfDrawings) -> None:
    options, listing = contents.options, _ItemList(contents)
    held, placed = defaultdict(list), walk.placements_by_board(contents.plan)
    for run in contents.all_runs:
        held[run.aisle, run.bay].append(run)
    wanted = {(run.aisle, run.bay) for run in contents.runs}
    # An empty bay gets a sheet too, since it must be cleared.
    bays = [
        bay
        for bay in walk.bays(contents.plan.fitted_store)
        if (bay.aisle, bay.number) in wanted
        or (options.categories is None and (options.aisles is None or bay.aisle in options.aisles))
    ]
    note = tr("Aisles are walked from left to right. A category with no room for its name is named on its bay's sheet.")
    for part in _overview_parts(contents.plan, set() if contents.work_order else {bay.aisle for bay in bays}):
        _add_overview(flow, _ShelfDrawings(part, options), note)
    legend = tr("Numbers count from the left. Capacity is units when full.")
    if contents.plan.today:
        legend += " " + tr("Shaded packs change.")
    for bay in bays:
        runs = held[bay.aisle, bay.number]
        rows: list[Row] = []
        for board in reversed(bay.boards):
            rows.append(GroupHeading(_shelf_text(board.shelf, bay)))
            rows += listing.rows([run for run in runs if run.shelf == board.shelf], tr("Leave empty"))
        flow.new_page(
            tr("Shelves"), bay_text(bay.aisle, bay.number), contents.legend(legend, (run.sku for run in runs))
        )
        flow.title(flow.page.subject, " · ".join(dict.fromkeys(run.category for run in runs)))
        _add_bay(flow, partial(shelves.bay, bay), bay_aspect(contents.plan, bay, placed), listing.columns, rows)


def _add_bay(flow: Flow, drawing: Drawing, aspect: float, columns: list[Column], rows: list[Row]) -> None:
    """Adds a tall bay beside its list, or a wide one above it, so that one sheet holds both where it can."""
    if aspect < _WIDEST_BESIDE:
        width = _BESIDE_SHORT_LIST if len(rows) <= _SHORT_LIST else _BESIDE
        table = TableLayout(flow, columns, rows, COMPACT, width + 3 * MM)
        if table.height <= flow.room:
            flow.page.draw(drawing, (flow.paper.left, flow.y, width, flow.room))
            table.add()
            return
    table, page = TableLayout(flow, columns, rows), flow.paper.bottom - flow.paper.top
    if table.height > page and (compact := TableLayout(flow, columns, rows, COMPACT)).height <= page:
        table = compact
    flow.drawing(drawing, _drawing_height(flow, (flow.paper.text_width - _BAY_NOTES) / aspect + _BAY_FOOT, table))
    flow.ensure_room(min(table.height, _MIN_LIST_START))
    table.add()


def _add_strips(flow: Flow, contents: Contents, shelves: _ShelfDrawings) -> None:
    plan, width, listing = contents.plan, flow.paper.text_width, _ItemList(contents)
    if len(plan.store.categories) > 1 and contents.whole_store:
        _add_overview(flow, shelves, tr("Each category's facings, side by side, against its limits."))
    held = {category: list(runs) for category, runs in groupby(contents.runs, lambda run: run.category)}
    legend = tr("Numbers count from the start of the run, as in the drawing.")
    for category, members in zip(plan.store.categories, plan.model.members, strict=True):
        if not len(members) or not contents.covers(category.name):
            continue
        runs = held.get(category.name, [])
        table = TableLayout(flow, listing.columns, listing.rows(runs, tr("Nothing is stocked")))
        flow.new_page(tr("Shelves"), category.name, contents.legend(legend, (run.sku for run in runs)))
        flow.title(category.name, tr("The store's shelves are not described, so the facings stand in one long run."))
        height = _drawing_height(flow, flow.room if len(runs) > _CROWDED_STRIP else _MAX_STRIP_HEIGHT, table)
        shape = one_strip(plan, category.name, width / height).rect
        flow.drawing(partial(shelves.strip, category.name), height, min(height, width * shape.height() / shape.width()))
        flow.ensure_room(min(table.height, _MIN_LIST_START))
        table.add()


def _add_overview(flow: Flow, shelves: _ShelfDrawings, note: str) -> None:
    flow.new_page(tr("Store overview"))
    flow.title(tr("Store overview"), note)
    flow.drawing(shelves.overview, flow.room)


def _overview_parts(plan: Plan, names: set[str]) -> Iterator[Plan]:
    """The plan cut down to the bays of each overview page. An aisle is split only if it is too long for a page."""
    pages: list[list[walk.Bay]] = []
    for aisle in walk.aisles(plan.fitted_store):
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


def _drawing_height(flow: Flow, natural: float, table: TableLayout) -> float:
    """The height for a drawing, leaving room for its list where both fit on the page."""
    spare = flow.room - table.height - 4 * MM
    return min(natural, spare if spare >= _MIN_DRAWING_HEIGHT else flow.room)


def _shelf_text(shelf: int, bay: walk.Bay) -> str:
    names = {bay.boards[0].shelf: tr("Shelf {0} (bottom)"), bay.boards[-1].shelf: tr("Shelf {0} (top)")}
    return (names[shelf] if len(names) > 1 and shelf in names else tr("Shelf {0}")).format(shelf)
