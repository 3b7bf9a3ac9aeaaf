"""A placed plan's aisles, bays and boards, laid out for drawing."""

import math

from PySide6.QtCore import QPointF, QRectF

from shelfplanner.layout.geometry.walk import Bay, BoardKey, aisles, placements_by_board
from shelfplanner.plan import Plan
from shelfplanner.rules.supply import stack_height
from shelfplanner.store.values import Board, Placement
from ui.planogram.fixtures import FASCIA_MM, UPRIGHT_MM, base_height
from ui.planogram.scene import BOARD_MM, AisleRow, FacingRun, Scene, Shelf, Unit, drawn_height, extent

_USUAL_CLEAR = 320
_AISLE_NAME = 380
_AISLE_GAP = 420
_ROW_GAP = 160
# The width drawn for a pack whose code is unknown.
_STRAY_MM = 70
# A longer aisle carries on in a second row, so that the whole store is not one thin line.
_LONGEST_ROW = 16_000

Placed = dict[BoardKey, tuple[Placement, ...]]


def bay_scene(plan: Plan, aspect: float = 1.5, earlier: Scene | None = None) -> Scene:
    """The whole store, its aisles flowing so as to be largest in a view of this aspect.

    Bays that are as they were in an `earlier` scene are shared with it, since an edit changes only one or two.
    """
    placed = standing(plan)
    kept = (
        {unit.key: unit for unit in earlier.units}
        if earlier and earlier.plan.store is plan.store and earlier.plan.boards is plan.boards
        else {}
    )
    parts = [(aisle.name, part) for aisle in aisles(plan.fitted_store) for part in _split_aisle(aisle.bays)]
    sizes = [
        (sum(map(_width, part)), _AISLE_NAME + max(_height(plan, bay, placed) for bay in part)) for _, part in parts
    ]
    rows = []
    for (name, part), rect in zip(parts, _flow(sizes, aspect), strict=True):
        units: list[Unit] = []
        for bay in part:
            left, unit = units[-1].rect.right() if units else rect.left(), kept.get((bay.aisle, bay.number))
            if unit is None or unit.rect.bottomLeft() != QPointF(left, rect.bottom()) or not _is_current(unit, placed):
                unit = bay_unit(plan, bay, placed, left, rect.bottom())
            units.append(unit)
        rows.append(AisleRow(name, rect, QRectF(rect.left(), rect.top(), rect.width(), _AISLE_NAME), units))
    return Scene(plan, [unit for row in rows for unit in row.units], rows)


def standing(plan: Plan) -> Placed:
    """What stands on each board from left to right, with the strays that the plan leaves alone."""
    placed = placements_by_board(plan)
    for stray in plan.store.strays:
        change = plan.changes.by_sku.get(stray.sku)
        if stray.board in placed and not (change and stray in change.before):
            placed[stray.board] = tuple(sorted((stray, *placed[stray.board]), key=lambda place: place.x_mm))
    return placed


def bay_unit(plan: Plan, bay: Bay, placed: Placed, left: float = 0, ground: float = 0) -> Unit:
    floor = ground - base_height(bay.boards) - BOARD_MM
    shelves = []
    for board, clear in zip(bay.boards, _clear_heights(plan, bay, placed), strict=True):
        room = QRectF(left + UPRIGHT_MM, floor - clear, board.width_mm, clear)
        shelves.append(_shelf(plan, board, room, placed[board.key]))
        floor -= clear + BOARD_MM
    top = floor + BOARD_MM - FASCIA_MM
    rect = QRectF(left, top, _width(bay), ground - top)
    return Unit((bay.aisle, bay.number), rect, QRectF(left, top, rect.width(), FASCIA_MM), shelves[::-1])


def bay_aspect(plan: Plan, bay: Bay, placed: Placed) -> float:
    """Width over height, for choosing where on a page the drawing goes."""
    return _width(bay) / _height(plan, bay, placed)


def _shelf(plan: Plan, board: Board, room: QRectF, places: tuple[Placement, ...]) -> Shelf:
    """One board's packs. On today's shelves they may overlap or overflow: they are then pushed apart and squeezed."""
    items, index_of, shelf = plan.store.items, plan.model.index_of, Shelf(room, board)
    spans, end = [], 0
    for place in places:
        width = place.facings * (items[index_of[place.sku]].width_mm if place.sku in index_of else _STRAY_MM)
        spans.append((max(end, place.x_mm), width))
        end = sum(spans[-1])
    known = sum(width for place, (_, width) in zip(places, spans, strict=True) if place.sku in index_of)
    shelf.overflow_mm, squeeze = max(0, known - board.usable_mm), min(1.0, board.width_mm / max(1, end))
    for place, (x, width) in zip(places, spans, strict=True):
        rect = QRectF(room.left() + x * squeeze, room.top(), width * squeeze, room.height())
        if (index := index_of.get(place.sku)) is None:
            shelf.strays.append((place, rect.adjusted(0, room.height() / 2, 0, 0)))
            continue
        item, number = items[index], len(shelf.runs) + 1
        stack = stack_height(item, board)
        rect.setTop(room.bottom() - min(room.height(), stack * drawn_height(item, room.height())))
        shelf.runs.append(FacingRun(index, item, place.facings, stack, rect, room.top(), number, place))
    return shelf


def _is_current(unit: Unit, placed: Placed) -> bool:
    return all(
        shelf.board and tuple(run.placement for run in shelf.runs) == placed[shelf.board.key] and not shelf.strays
        for shelf in unit.shelves
    )


def _width(bay: Bay) -> int:
    return bay.width_mm + 2 * UPRIGHT_MM


def _height(plan: Plan, bay: Bay, placed: Placed) -> int:
    return sum(_clear_heights(plan, bay, placed)) + len(bay.boards) * BOARD_MM + base_height(bay.boards) + FASCIA_MM


def _clear_heights(plan: Plan, bay: Bay, placed: Placed) -> list[int]:
    """Each board's clear height. An unknown one is drawn tall enough for what stands on it."""
    items, index_of = plan.store.items, plan.model.index_of

    def tallest(board: Board) -> int:
        return max((items[index_of[p.sku]].height_mm or 0 for p in placed[board.key] if p.sku in index_of), default=0)

    return [board.height_mm or max(_USUAL_CLEAR, 20 + tallest(board)) for board in bay.boards]


def _split_aisle(bays: tuple[Bay, ...]) -> list[tuple[Bay, ...]]:
    each = math.ceil(len(bays) / math.ceil(sum(map(_width, bays)) / _LONGEST_ROW))
    return [bays[start : start + each] for start in range(0, len(bays), each)]


def _flow(sizes: list[tuple[int, int]], aspect: float) -> list[QRectF]:
    """Lay rectangles out left to right, then down, at whichever line width shows the store largest."""

    def lines(limit: float) -> list[QRectF]:
        rects = []
        left = top = bottom = 0
        for width, height in sizes:
            if left and left + width > limit:
                left, top = 0, bottom + _ROW_GAP
            rects.append(QRectF(left, top, width, height))
            left, bottom = left + width + _AISLE_GAP, max(bottom, top + height)
        return rects

    likely = math.sqrt(aspect * sum((width + _AISLE_GAP) * (height + _ROW_GAP) for width, height in sizes))
    return min(
        (lines(likely * twentieths / 20) for twentieths in range(14, 34)), key=lambda rects: extent(rects, aspect)
    )
