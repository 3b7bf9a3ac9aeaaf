"""A reset's sheet for each bay: the bay before and after, its tasks to tick, and the stock to sell through."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from shelfplanner.analysis.checklist import Sheet
from shelfplanner.layout.geometry import walk
from ui.planogram.bays import bay_aspect
from ui.reports.contents import Contents
from ui.reports.drawings import BAY_FOOT, BAY_NOTES, ShelfDrawings
from ui.reports.flow import Flow
from ui.reports.paper import MM
from ui.reports.steps import sell_through_list, task_table
from ui.reports.summary import add_headline, small_print
from ui.reports.task_text import TaskText, sheet_title
from ui.reports.typography import NOTE, STRONG, TextStyle
from ui.widgets.messages import tr

# The drawings give way to the lists down to this height or, if less, this share of their own. Beyond that, the lists
# carry on overleaf.
_LOWEST_BAY = 70 * MM
_SMALLEST_SHARE = 0.75
_TALLEST_DRAWINGS = 165 * MM
# Drawings that give way keep their width, until their packs look this much wider than they are.
_MOST_STRETCH = 1.25
_CAPTION = 5 * MM
_GAP = 2 * MM
_SMALL_PRINT = TextStyle(24, colour=NOTE.colour)


def add_bay_sheets(flow: Flow, contents: Contents) -> None:
    text = TaskText(contents.plan, contents.options.formats)
    comparison = _BeforeAndAfter(flow, contents)
    # Of an item that leaves several bays, the first sheet lists the stock.
    listed: set[str] = set()
    for sheet in contents.sheets:
        skus = {sku for task in sheet.tasks for sku in task.skus} - listed
        listed |= skus
        tables = [task_table(flow, text, sheet)] if sheet.tasks else []
        if sell_through := sell_through_list(flow, contents, skus):
            tables.append(sell_through)
        notes = _start_sheet(flow, contents, sheet)
        lines = [
            line
            for note in notes
            for line in flow.metrics.wrap(note, _SMALL_PRINT, flow.paper.text_width, 3, sentence=True)
        ]
        comparison.add(sheet, sum(table.height + _GAP for table in tables) + len(lines) * _SMALL_PRINT.leading)
        for table in tables:
            table.add()
        for line in lines:
            flow.ensure_room(_SMALL_PRINT.leading)
            flow.page.write(flow.paper.left, flow.y, line, _SMALL_PRINT)
            flow.y += _SMALL_PRINT.leading


def _start_sheet(flow: Flow, contents: Contents, sheet: Sheet) -> list[str]:
    """Start the sheet's page, and return its small print. A work order's only sheet is its cover too."""
    legend = tr("Shaded packs change: OFF (O), NEW (N), MOVED (M), or facings + and -. Arrows slide.")
    flow.new_page(tr("Steps"), sheet_title(sheet), legend)
    notes = [tr("Do the steps in order. “No.” is the number under the packs.")]
    if not sheet.tasks:
        notes = [tr("This bay's packs were fetched on an earlier sheet. It should now look as drawn.")]
    if not contents.is_one_sheet:
        flow.title(flow.page.subject)
        return notes
    flow.title(tr("Work order: {0}").format(flow.page.subject))
    if "summary" in contents.options.sections:
        add_headline(flow, contents)
        first, *rest = small_print(contents)
        notes = [f"{notes[0]} {first}", *rest]
    return notes


class _BeforeAndAfter:
    """Draws a bay today and afterwards: side by side or, if that makes them larger, one above the other."""

    def __init__(self, flow: Flow, contents: Contents) -> None:
        plan = contents.plan
        self._flow = flow
        self._aspect: Callable[[walk.Bay], float] = partial(bay_aspect, plan, placed=walk.placements_by_board(plan))
        # In grey a photo looks like a shaded pack, so photos are left to the planogram.
        drawn = replace(contents, options=replace(contents.options, photos={}))
        self._drawings = ShelfDrawings(drawn, "before"), ShelfDrawings(drawn, "after")
        self._bays = [
            {(bay.aisle, bay.number): bay for bay in walk.bays(store)} for store in (plan.store, plan.fitted_store)
        ]

    def add(self, sheet: Sheet, below: float) -> None:
        """Add the drawings, leaving the height `below` for the rest of the sheet if they can."""
        flow = self._flow
        assert sheet.bay is not None
        bays = [side[sheet.bay] for side in self._bays]
        aspect = self._aspect(bays[1])
        full = self._arrangement(aspect, _TALLEST_DRAWINGS)
        fitted = self._arrangement(aspect, min(_TALLEST_DRAWINGS, flow.room - below - _GAP - 1))
        is_readable = fitted[0] >= min(_LOWEST_BAY, _SMALLEST_SHARE * full[0])
        bay_height, across = fitted if is_readable else full
        width = flow.paper.text_width / across
        height = _CAPTION + bay_height + BAY_FOOT
        captions = tr("Today"), tr("After")
        for side, (caption, drawings, bay) in enumerate(zip(captions, self._drawings, bays, strict=True)):
            left = flow.paper.left + side % across * width
            top = flow.y + side // across * height
            middle = left + (width - _GAP + BAY_NOTES) / 2
            flow.page.write(middle - flow.metrics.width(caption, STRONG) / 2, top, caption, STRONG)
            drawing = partial(drawings.bays, [bay], stretch=_MOST_STRETCH)
            flow.page.draw(drawing, (left, top + _CAPTION, width - _GAP, height - _CAPTION))
        flow.y += height * 2 / across + _GAP

    def _arrangement(self, aspect: float, room: float) -> tuple[float, int]:
        """The height of each bay, and how many stand side by side, when both take at most this room."""

        def bay_height(across: int) -> float:
            width = self._flow.paper.text_width / across - _GAP - BAY_NOTES
            return min(width / aspect, room * across / 2 - _CAPTION - BAY_FOOT)

        return max((bay_height(across), across) for across in (1, 2))
