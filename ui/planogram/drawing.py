"""Draws a scene through a view, on screen, in a picture file or on paper."""

import math
from dataclasses import dataclass, field

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from ui.planogram import fixtures
from ui.planogram.blocks import BlockPainter, paint_tabs
from ui.planogram.colouring import Colouring
from ui.planogram.gauge import paint_gauge, paint_limit_names, paint_limits
from ui.planogram.packs import NAMES_FROM, SINGLE_FACINGS_FROM, PackPainter
from ui.planogram.photos import Photos
from ui.planogram.scene import BOARD_MM, AisleRow, FacingRun, Scene, Shelf, Unit
from ui.planogram.style import BLACK, WHITE, Style, blend
from ui.planogram.text_fitting import TextFitter
from ui.planogram.zones import zones_of
from ui.widgets.formats import Formats
from ui.widgets.messages import tr

# Flags, pins and outlines reach this many pixels beyond their pack.
_OVERHANG = 24
# A store of narrower packs still shows names when one bay fills the view.
_NARROW_MM = 80
# How thick a board must be, in pixels, for its edge to name the brands.
_BRAND_NAMES_FROM = 3.6
# Pixels for each millimetre from which changes are flagged, though packs are not yet named.
_FLAGS_FROM = 0.07
_BOARD_FLAG = QColor("#ffe066")


def view_of(subject: QRectF, frame: QRectF) -> QTransform:
    """From millimetres to pixels, with the subject as large as fits, in the middle of the frame."""
    scale = max(1e-6, min(frame.width() / subject.width(), frame.height() / subject.height()))
    shift = frame.center() - subject.center() * scale
    return QTransform(scale, 0, 0, scale, shift.x(), shift.y())


@dataclass(eq=False)
class Drawing:
    """A scene with its colours and style, ready to paint. It caches shapes, so it belongs to one thread."""

    scene: Scene
    colouring: Colouring
    style: Style
    formats: Formats
    fitter: TextFitter
    photos: Photos = field(default_factory=Photos)
    pinned: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        self.packs = PackPainter(self.scene, self.style, self.colouring, self.fitter, self.photos, self.pinned)
        self._fittings: dict[Unit, fixtures.Layers] = {}
        self._blocks: dict[Unit, BlockPainter] = {}

    def shows_names(self, view: QTransform) -> bool:
        return max(self.scene.typical_width, _NARROW_MM) * view.m11() >= NAMES_FROM

    def paint(self, painter: QPainter, view: QTransform, area: QRectF, near: bool | None = None) -> None:
        """Paint all that falls in `area`, which is in pixels. `near` overrules the level of detail."""
        seen = view.inverted()[0].mapRect(area.adjusted(-_OVERHANG, -_OVERHANG, _OVERHANG, _OVERHANG))
        units = [unit for unit in self.scene.units if unit.rect.intersects(seen)]
        near = self.shows_names(view) if near is None else near
        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        per_pack = self.scene.typical_width * view.m11() >= SINGLE_FACINGS_FROM
        zoned = self.colouring.ranks is not None and not near and bool(self.scene.rows)
        self.paint_shapes(painter, view, units, per_pack, with_packs=not near and not zoned)
        tops: dict[FacingRun, float] = {}
        for unit in units:
            if unit.gauge is not None:
                paint_limits(painter, unit, view, self.style)
            if near:
                tops |= self.packs.paint_near(painter, [run for run in unit.runs if run.room.intersects(seen)], view)
        names_brands = BOARD_MM * view.m22() >= _BRAND_NAMES_FROM and not self.style.paper and not zoned
        rows = [row for row in self.scene.rows if row.rect.intersects(seen)]
        for group in [row.units for row in rows] or [[unit] for unit in units if unit.gauge is None]:
            if zoned:
                self._blocks_of(group).paint_patches(painter, view, self.colouring.tints)
            self._blocks_of(group).paint_outlines(painter, view, with_brands=not zoned)
        for unit in units:
            if unit.gauge is None:
                self._paint_bay(painter, unit, view, near)
            else:
                self._paint_strip(painter, unit, view)
            for shelf in unit.shelves if names_brands else ():
                self.packs.paint_brands(painter, shelf, view)
        for run, top in tops.items():
            self.packs.paint_marks(painter, run, view, top)
        # On paper the boards' edges carry the positions' numbers, and the steps say which shelves move.
        for unit in units if near and self.colouring.board_flags and not self.style.paper else ():
            self._paint_board_flags(painter, unit, view)
        if not near and not zoned and self.colouring.marks and view.m11() >= _FLAGS_FROM:
            for run in (run for unit in units for run in unit.runs if run.rect.width() * view.m11() >= 9):
                self.packs.paint_marks(painter, run, view)
        for sku in () if near else self.pinned:
            for run in self.scene.runs_by_sku.get(sku, ()):
                self.packs.paint_pin(painter, view.map(run.rect.topRight()))
        for row in rows:
            self._paint_row(painter, row, view, near)
        painter.restore()

    def paint_shapes(
        self, painter: QPainter, view: QTransform, units: list[Unit], per_pack: bool, with_packs: bool = True
    ) -> None:
        """The fittings and plain packs, without any lettering."""
        painter.save()
        painter.setTransform(view, True)
        painter.setPen(Qt.PenStyle.NoPen)
        for unit in units:
            if unit not in self._fittings:
                self._fittings[unit] = self._fittings_of(unit)
            for colour, rects in self._fittings[unit]:
                painter.setBrush(colour)
                painter.drawRects(rects)
            if with_packs:
                self.packs.paint_far(painter, unit, per_pack)
        painter.restore()

    def _blocks_of(self, units: list[Unit]) -> BlockPainter:
        if units[0] not in self._blocks:
            self._blocks[units[0]] = BlockPainter(units, self.style, self.fitter)
        return self._blocks[units[0]]

    def _fittings_of(self, unit: Unit) -> fixtures.Layers:
        style, tints = self.style, self.colouring.tints
        zones = zones_of([unit]) if tints and style.tint and unit.gauge is None else []
        walls = [(blend(style.back, QColor(tints[category]), style.tint), [zone]) for category, zone in zones]
        return [(style.back, [unit.rect]), *walls, *fixtures.furniture(unit, style)]

    def _paint_bay(self, painter: QPainter, unit: Unit, view: QTransform, near: bool) -> None:
        painter.save()
        painter.setTransform(view, True)
        fixtures.paint_door(painter, unit, self.style)
        painter.restore()
        if near:
            paint_tabs(painter, view, unit, self.style, self.fitter)
        for shelf in unit.shelves:
            self._paint_shelf(painter, shelf, view, near)
        self._paint_fascia(painter, unit, view, near)

    def _paint_shelf(self, painter: QPainter, shelf: Shelf, view: QTransform, near: bool) -> None:
        style, board, room = self.style, shelf.board, view.mapRect(shelf.room)
        assert board is not None
        if board.blocked_width_mm:
            left = shelf.room.left() + (board.blocked_from_mm or 0)
            blocked = QRectF(left, shelf.room.top(), board.blocked_width_mm, shelf.room.height())
            self._paint_blocked(painter, view.mapRect(blocked))
        if near and board.category and not shelf.runs:
            text = tr("Kept for {category}").format(category=board.category)
            self.fitter.line(painter, text, room, 11, style.muted, align=0.5)
        if shelf.strays:
            self.packs.paint_strays(painter, shelf, view)
        too_low = any((run.item.height_mm or 0) > (board.height_mm or math.inf) for run in shelf.runs)
        if (shelf.overflow_mm or too_low) and not style.paper:
            painter.fillRect(room, QColor(style.refusal.red(), style.refusal.green(), style.refusal.blue(), 50))
            painter.fillRect(QRectF(room.left(), room.bottom(), room.width(), BOARD_MM * view.m22()), style.refusal)
        if too_low and near and not style.paper:
            text = tr("Too low for a pack")
            centre = room.topLeft() + QPointF(self.fitter.width(text, 8, True) / 2 + 4, 6)
            self.packs.paint_tags(painter, [(text, centre, 8)], style.refusal, style.back)
        if shelf.overflow_mm and room.height() >= 10:
            text = tr("{length} too full").format(length=self.formats.length(shelf.overflow_mm)) if near else "!"
            centre = room.topRight() + QPointF(-self.fitter.width(text, 8, True) / 2 - 4, 6)
            self.packs.paint_tags(painter, [(text, centre, 8)], style.refusal, style.back)

    def _paint_board_flags(self, painter: QPainter, unit: Unit, view: QTransform) -> None:
        for shelf in unit.shelves:
            if shelf.board and (text := self.colouring.board_flags.get(shelf.board.key)):
                end = view.map(shelf.room.bottomRight() + QPointF(0, BOARD_MM / 2))
                centre = end - QPointF(self.fitter.width(text, 9, True) / 2 + 2, 0)
                self.packs.paint_tags(painter, [(text, centre, 9)], _BOARD_FLAG, BLACK)

    def _paint_fascia(self, painter: QPainter, unit: Unit, view: QTransform, near: bool) -> None:
        style, fitter = self.style, self.fitter
        box = view.mapRect(unit.heading)
        if box.height() < 8.5:
            if style.paper and box.width() >= 9:
                # Staff look a bay's sheet up by its number, however small it is drawn.
                self.packs.paint_tags(painter, [(str(unit.key[1]), box.center(), 7)], WHITE, BLACK)
            return
        size = int(min(15, max(8, box.height() * 0.56)))
        box.adjust(size / 2, 0, -size / 2, 0)
        if fixtures.is_cabinet(unit):
            fixtures.paint_snowflake(
                painter, QPointF(box.left() + size / 2, box.center().y()), size / 2, style.fascia_ink
            )
            box.setLeft(box.left() + 1.4 * size)
        name = tr("Bay {number}").format(number=unit.key[1])
        if (fixture := fixtures.fixture_name(unit)) and fitter.width(f"{name} · {fixture}", size, True) <= box.width():
            name = f"{name} · {fixture}"
        taken = fitter.line(painter, name, box, size, style.fascia_ink, True, 0 if near else 0.5)
        if near:
            box.setLeft(box.left() + taken + size)
            # Categories that share a bay are named on their blocks.
            if len(names := unit.categories) == 1:
                fitter.line(painter, names[0], box, max(8, size - 1), style.fascia_ink, align=1)

    def _paint_blocked(self, painter: QPainter, box: QRectF) -> None:
        painter.setPen(QPen(self.style.frame, 1))
        painter.setBrush(blend(self.style.back, self.style.frame, 0.45))
        painter.drawRect(box)
        painter.drawLines([QLineF(box.topLeft(), box.bottomRight()), QLineF(box.bottomLeft(), box.topRight())])
        if fitted := self.fitter.fit(tr("Blocked"), box.width() - 2, box.height() - 2, (10, 8), turn=True):
            painter.fillRect(fitted.box(box.center()), blend(self.style.back, self.style.frame, 0.45))
            self.fitter.draw(painter, fitted, box.center(), self.style.ink)

    def _paint_strip(self, painter: QPainter, unit: Unit, view: QTransform) -> None:
        colour = QColor(self.colouring.tints.get(str(unit.key), self.style.board))
        paint_gauge(painter, unit, view, self.style, colour, self.fitter, self.formats)
        paint_limit_names(painter, unit, view, self.style, self.fitter)

    def _paint_row(self, painter: QPainter, row: AisleRow, view: QTransform, near: bool) -> None:
        box, name = view.mapRect(row.heading), tr("Aisle {name}").format(name=row.name)
        blocks, within = self._blocks_of(row.units), view.mapRect(row.rect)
        if box.height() < 11:
            # There is no room above the bays, so the name stands on them.
            blocks.paint_sign(painter, name, within, (11, 9), within, [])
            return
        size = int(min(17, max(10, box.height() * 0.62)))
        # Clear of the margin that a view of one bay leaves.
        box.setBottom(box.bottom() - min(10, max(0, box.height() - 36)))
        box.setTop(max(box.top(), box.bottom() - 1.7 * size))
        self.fitter.line(painter, name, box, size, self.style.ink, True)
        if not near:
            blocks.paint_signs(painter, view, within, self.colouring.ranks or {})
