"""A drawing of each bay, or without shelves of each category, with the list of what stands there."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import compress, groupby
from typing import Any

from shelfplanner.analysis.steps import has_positions
from shelfplanner.layout.geometry import walk
from ui.planogram.bays import bay_aspect
from ui.planogram.strips import one_strip
from ui.reports.contents import Contents, bay_text
from ui.reports.drawings import BAY_FOOT, BAY_NOTES, ShelfDrawings
from ui.reports.flow import Flow
from ui.reports.page import Drawing
from ui.reports.paper import MM
from ui.reports.table_layout import COMPACT, BoldRow, Column, GroupHeading, Row, TableLayout
from ui.widgets.messages import tr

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
    if contents.work_order and has_positions(contents.plan):
        # The sheets of the steps draw the bays.
        return
    shelves = ShelfDrawings(contents, "after" if contents.plan.today else None)
    if contents.work_order:
        changed = frozenset(job.category for job in contents.jobs)
        contents = replace(contents, options=replace(contents.options, categories=changed))
    (_add_bays if contents.placed else _add_strips)(flow, contents, shelves)


def _add_bays(flow: Flow, contents: Contents, shelves: ShelfDrawings) -> None:
    listing = _ItemList(contents)
    held, placed = defaultdict(list), walk.placements_by_board(contents.plan)
    for run in contents.all_runs:
        held[run.aisle, run.bay].append(run)
    legend = tr("Numbers count from the left. Capacity is units when full.")
    if contents.plan.today:
        legend += " " + tr("Shaded packs change.")
    for bay in contents.bays:
        runs = held[bay.aisle, bay.number]
        rows: list[Row] = []
        for board in reversed(bay.boards):
            rows.append(GroupHeading(_shelf_text(board.shelf, bay)))
            rows += listing.rows([run for run in runs if run.shelf == board.shelf], tr("Leave empty"))
        flow.new_page(
            tr("Shelves"), bay_text(bay.aisle, bay.number), contents.legend(legend, (run.sku for run in runs))
        )
        flow.title(flow.page.subject, " · ".join(dict.fromkeys(run.category for run in runs)))
        _add_bay(flow, partial(shelves.bays, [bay]), bay_aspect(contents.plan, bay, placed), listing.columns, rows)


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
    flow.drawing(drawing, _drawing_height(flow, (flow.paper.text_width - BAY_NOTES) / aspect + BAY_FOOT, table))
    flow.ensure_room(min(table.height, _MIN_LIST_START))
    table.add()


def _add_strips(flow: Flow, contents: Contents, shelves: ShelfDrawings) -> None:
    plan, width, listing = contents.plan, flow.paper.text_width, _ItemList(contents)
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


def _drawing_height(flow: Flow, natural: float, table: TableLayout) -> float:
    """The height for a drawing, leaving room for its list where both fit on the page."""
    spare = flow.room - table.height - 4 * MM
    return min(natural, spare if spare >= _MIN_DRAWING_HEIGHT else flow.room)


def _shelf_text(shelf: int, bay: walk.Bay) -> str:
    names = {bay.boards[0].shelf: tr("Shelf {0} (bottom)"), bay.boards[-1].shelf: tr("Shelf {0} (top)")}
    return (names[shelf] if len(names) > 1 and shelf in names else tr("Shelf {0}")).format(shelf)
