"""Where everything in a drawing stands, in millimetres, with y running down."""

from dataclasses import dataclass, field
from functools import cached_property
from statistics import median

from PySide6.QtCore import QPointF, QRectF

from shelfplanner.plan import Plan
from shelfplanner.store.groups import labels_of
from shelfplanner.store.values import Board, Item, Placement

BOARD_MM = 36


@dataclass(slots=True, eq=False)
class FacingRun:
    """Facings of one item, side by side."""

    # In `store.items`.
    index: int
    item: Item
    facings: int
    stack: int
    rect: QRectF
    # The underside of the board above.
    ceiling: float
    number: int
    # None in a category's strip, which has no positions.
    placement: Placement | None = None

    @property
    def room(self) -> QRectF:
        return QRectF(self.rect.left(), self.ceiling, self.rect.width(), self.rect.bottom() - self.ceiling)


@dataclass(slots=True, eq=False)
class Shelf:
    """One board, the room above it, and what stands there."""

    room: QRectF
    board: Board | None = None
    runs: list[FacingRun] = field(default_factory=list)
    # Packs whose code is no item's.
    strays: list[tuple[Placement, QRectF]] = field(default_factory=list)
    # By how much its packs are wider than the board. They are drawn squeezed, so as to stay in their bay.
    overflow_mm: int = 0


@dataclass(frozen=True, slots=True)
class Gauge:
    """A category's width against its bounds."""

    used_mm: int
    min_mm: int
    max_mm: int | None
    # Where each bound falls along the strip, if the strip runs that far.
    min_at: QPointF | None = None
    max_at: QPointF | None = None

    @property
    def broken(self) -> bool:
        return self.used_mm < self.min_mm or (self.max_mm is not None and self.used_mm > self.max_mm)


@dataclass(slots=True, eq=False)
class Unit:
    """A bay, or one category's strip."""

    # Aisle and bay, or the category's name.
    key: tuple[str, int] | str
    rect: QRectF
    heading: QRectF
    shelves: list[Shelf]
    gauge: Gauge | None = None

    @property
    def runs(self) -> list[FacingRun]:
        return [run for shelf in self.shelves for run in shelf.runs]

    @property
    def categories(self) -> list[str]:
        return list(dict.fromkeys(run.item.category for run in self.runs))


@dataclass(slots=True, eq=False)
class AisleRow:
    """An aisle's bays, under its name."""

    name: str
    rect: QRectF
    heading: QRectF
    units: list[Unit]


@dataclass(eq=False)
class Scene:
    plan: Plan
    units: list[Unit]
    # Empty for strips.
    rows: list[AisleRow] = field(default_factory=list)

    @cached_property
    def rect(self) -> QRectF:
        return united([each.rect for each in self.rows] or [each.rect for each in self.units])

    @cached_property
    def brands(self) -> list[str]:
        """Each item's brand, given or guessed."""
        return labels_of(self.plan.store, "brand")

    @cached_property
    def runs_by_sku(self) -> dict[str, list[FacingRun]]:
        found: dict[str, list[FacingRun]] = {}
        for unit in self.units:
            for run in unit.runs:
                found.setdefault(run.item.sku, []).append(run)
        return found

    @cached_property
    def typical_width(self) -> float:
        return median(self.plan.model.width.tolist())

    def category_rect(self, category: str) -> QRectF | None:
        """The units that hold a category, in the aisle where most of it stands."""
        if not self.rows:
            return next((unit.rect for unit in self.units if unit.key == category), None)
        held = max(([unit for unit in row.units if category in unit.categories] for row in self.rows), key=len)
        return united([unit.rect for unit in held]) if held else None

    def unit_at(self, point: QPointF) -> Unit | None:
        return next((unit for unit in self.units if unit.rect.contains(point)), None)

    def nearest_unit(self, point: QPointF) -> Unit:
        def distance(unit: Unit) -> float:
            across = max(unit.rect.left() - point.x(), point.x() - unit.rect.right(), 0)
            return across + max(unit.rect.top() - point.y(), point.y() - unit.rect.bottom(), 0)

        return min(self.units, key=distance)

    def row_of(self, unit: Unit) -> AisleRow | None:
        return next((row for row in self.rows if unit in row.units), None)

    def shelf_at(self, point: QPointF) -> Shelf | None:
        unit = self.unit_at(point)
        shelves = unit.shelves if unit else []
        # The board itself counts, and so does the upright beside it.
        return next((each for each in shelves if each.room.top() <= point.y() <= each.room.bottom() + BOARD_MM), None)

    def run_at(self, point: QPointF) -> FacingRun | None:
        shelf = self.shelf_at(point)
        runs = shelf.runs if shelf else []
        return next((run for run in runs if run.rect.left() <= point.x() <= run.rect.right()), None)


def united(rects: list[QRectF]) -> QRectF:
    whole = QRectF()
    for rect in rects:
        whole = whole.united(rect)
    return whole


def extent(rects: list[QRectF], aspect: float) -> float:
    """How wide a view of this aspect must be to hold them all."""
    whole = united(rects)
    return max(whole.width(), whole.height() * aspect)


def drawn_height(item: Item, clear_mm: float) -> float:
    """The item's height, or a likely one that fits under the next board."""
    return item.height_mm or min(0.8 * clear_mm, max(150, min(240, 2 * item.width_mm)))
