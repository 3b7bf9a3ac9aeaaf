"""The plan's canvas, with today's beside it on request, kept in step."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QGridLayout, QWidget

from shelfplanner.layout.edits import pinned_skus
from shelfplanner.layout.geometry.walk import board_key
from shelfplanner.plan import Plan
from shelfplanner.reset.ranking import SectionWorth
from shelfplanner.settings import Section
from shelfplanner.store.values import Board
from ui.pages.shelves import sections
from ui.pages.shelves.camera import Camera
from ui.pages.shelves.canvas import Canvas
from ui.pages.shelves.editing import Editor
from ui.pages.shelves.fixture_editor import FixtureEditor
from ui.pages.shelves.navigation import nearest_run
from ui.pages.shelves.plan_canvas import PlanCanvas
from ui.planogram.bays import bay_scene
from ui.planogram.colouring import by_worth, colouring_of
from ui.planogram.drawing import Drawing
from ui.planogram.photos import Photos
from ui.planogram.scene import FacingRun, Scene, united
from ui.planogram.strips import strip_scene
from ui.planogram.style import screen_style
from ui.planogram.text_fitting import TextFitter
from ui.widgets.formats import Formats
from ui.widgets.messages import plain_label

# The canvas's usual shape. Were it to follow the window, aisles would jump about during a resize.
_ASPECT = 1.65
_STRIPS_ASPECT = 1.9
# Pixels for each millimetre at which most names show in full.
_LEGIBLE = 0.3


@dataclass(frozen=True, eq=False)
class ViewState:
    plan: Plan
    today: Plan | None
    side_by_side: bool
    mode: str
    formats: Formats
    photos: Photos
    worths: tuple[SectionWorth, ...]


class SplitView(QWidget):
    # The SKU chosen on either canvas, or None.
    picked = Signal(object)
    # The Section clicked, and whether it is added to the one chosen.
    section_picked = Signal(object, bool)

    def __init__(self, editor: Editor, fixtures: FixtureEditor, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.canvas = PlanCanvas(editor, fixtures)
        self.today = Canvas(self.tr("Today's shelves"))
        self.today_caption, self.plan_caption = (plain_label() for _ in range(2))
        self.sku: str | None = None
        self._fitter = TextFitter(self.font())
        self._in_step = self._following = False
        self._followed: str | None = None
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(0)
        for column, (caption, canvas) in enumerate(
            ((self.today_caption, self.today), (self.plan_caption, self.canvas))
        ):
            caption.setWordWrap(True)
            caption.setContentsMargins(10, 5, 6, 3)
            self._grid.addWidget(caption, 0, column)
            self._grid.addWidget(canvas, 1, column)
            canvas.picked.connect(self._pick)
            canvas.clicked.connect(partial(self._click, canvas))
        self._grid.setRowStretch(1, 1)
        self._grid.setColumnStretch(1, 1)
        self.canvas.camera.moved.connect(self._follow_plan)
        self.today.camera.moved.connect(self._follow_today)
        self.show_plans(None)

    @property
    def scene(self) -> Scene | None:
        return self.canvas.drawing.scene if self.canvas.drawing else None

    @property
    def canvases(self) -> list[Canvas]:
        return [canvas for canvas in (self.today, self.canvas) if canvas.drawing is not None]

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.today.isVisible():
            with QPainter(self) as painter:
                between = (self.today.geometry().right() + self.canvas.x()) // 2
                painter.fillRect(between, 0, 2, self.height(), screen_style().frame)

    def show_plans(self, state: ViewState | None) -> None:
        """Draw these plans, keeping the view and the chosen item as far as they allow."""
        before, unit, chosen = self.scene, self.canvas.current_unit(), self.canvas.chosen
        today = state.today if state and state.side_by_side else None
        self.today.show_drawing(self._drawing(state, today, state.plan) if state and today else None)
        self.canvas.show_drawing(self._drawing(state, state.plan, state.today) if state else None)
        self._in_step = bool(state and today and _line_up(state.plan, today))
        self._grid.setColumnStretch(0, int(today is not None))
        for part in (self.today, self.today_caption, self.plan_caption):
            part.setVisible(today is not None)
        if (scene := self.scene) is None:
            return
        if today is not None:
            unplaced = self.tr("Today's facings by category, with no positions yet")
            self.today_caption.setText(unplaced if today.placements is None else self.tr("Today"))
            self.plan_caption.setText(self.tr("The new plan"))
        camera = self.canvas.camera
        again = next((each for each in scene.units if unit and each.key == unit.key), None)
        if before is None or unit is None or again is None or camera.subject == before.rect:
            camera.fit(scene.rect, animate=False)
        elif again.rect.width() != unit.rect.width():
            camera.fit(again.rect, animate=False)
        elif shift := unit.rect.topLeft() - again.rect.topLeft():
            # A strip that grew may have pushed this one elsewhere.
            camera.jump_to(QTransform.fromTranslate(shift.x(), shift.y()) * camera.target)
        self.choose(self.sku, near=chosen.rect.center() if chosen else None)

    def choose(self, sku: str | None, board: Board | None = None, near: QPointF | None = None) -> None:
        """Select the item's run that is on `board` or nearest to `near`."""
        self.sku = sku
        for canvas in self.canvases:
            assert canvas.drawing is not None
            runs = canvas.drawing.scene.runs_by_sku.get(sku or "", [])
            there = [
                each for each in runs if board and each.placement and board_key(each.placement) == board_key(board)
            ]
            canvas.choose(nearest_run(there or runs, canvas.camera.seen.center() if near is None else near))
        self._followed = None
        self._follow_plan()

    def highlight(self, skus: frozenset[str]) -> None:
        for canvas in (self.today, self.canvas):
            canvas.highlight(skus)

    def outline(self, section: Section) -> None:
        for canvas in self.canvases:
            assert canvas.drawing is not None
            canvas.outline(sections.outline(canvas.drawing.scene, section) if section else [])

    def go_to_section(self, section: Section) -> None:
        if (scene := self.scene) is not None:
            self._fit(sections.extent_of(scene, section) or scene.rect, animate=False)

    def section_in_view(self) -> Section:
        """The bay or the aisle that fills the view; empty for the store."""
        scene, subject = self.scene, self.canvas.camera.subject
        if scene is None or subject is scene.rect:
            return Section()
        units = (sections.section_of(unit) for unit in scene.units if unit.rect == subject)
        return next(units, Section(aisles=tuple(row.name for row in scene.rows if row.rect == subject)))

    def go_to_category(self, category: str) -> None:
        if (rect := _category_view(self.canvas, category)) is not None:
            self._fit(rect, category)

    def go_to_chosen(self) -> None:
        """Bring the chosen item into view, or its category if it is not stocked."""
        scene, run, camera = self.scene, self.canvas.chosen, self.canvas.camera
        if scene is None:
            return
        if run is None:
            if (index := scene.plan.model.index_of.get(self.sku or "")) is not None:
                self.go_to_category(scene.plan.store.items[index].category)
        elif camera.target.m11() < _LEGIBLE or not camera.seen.contains(run.room):
            self._fit(_around(run, scene.nearest_unit(run.rect.center()).rect, camera), run.item.category)

    def go_to_items(self, skus: frozenset[str]) -> None:
        """Bring all their places into view, unless they are there already."""
        if (scene := self.scene) is not None:
            runs = [run for sku in skus for run in scene.runs_by_sku.get(sku, ())]
            if not all(self.canvas.camera.seen.contains(run.room) for run in runs):
                rooms = united([run.room for run in runs])
                self._fit(united([unit.rect for unit in scene.units if unit.rect.intersects(rooms)]))

    def levels(self) -> dict[str, QRectF]:
        """The store, and the aisle and bay that are in view."""
        scene, unit = self.scene, self.canvas.current_unit()
        if scene is None or unit is None:
            return {}
        row = scene.row_of(unit)
        return {"store": scene.rect, **({"aisle": row.rect} if row else {}), "bay": unit.rect}

    def level(self) -> str | None:
        """Which of the `levels` fills the view, if any."""
        scene, subject = self.scene, self.canvas.camera.subject
        if scene is None:
            return None
        if any(unit.rect == subject for unit in scene.units):
            return "bay"
        if subject is scene.rect:
            return "store"
        return "aisle" if any(row.rect == subject for row in scene.rows) else None

    def location_label(self) -> str:
        """The aisle and bay in view, when the zoom hides the aisle's name."""
        drawing, unit = self.canvas.drawing, self.canvas.current_unit()
        if drawing is None or unit is None or unit.gauge or not drawing.shows_names(self.canvas.camera.target):
            return ""
        if self.canvas.camera.seen.contains(drawing.scene.rect):
            return ""
        return self.tr("Aisle {aisle}, bay {bay}").format(aisle=str(unit.key[0])[:24], bay=unit.key[1])

    def go_to_level(self, level: str) -> None:
        if rect := self.levels().get(level):
            self._fit(rect)

    def walk(self, step: int) -> None:
        """To the next or the last bay; from an aisle's view, to the next or the last aisle."""
        scene, subject = self.scene, self.canvas.camera.subject
        if scene is None:
            return
        rects = [row.rect for row in scene.rows]
        if subject not in rects:
            rects = [unit.rect for unit in scene.units]
        if subject == scene.rect and subject not in rects:
            at = 0 if step > 0 else len(rects) - 1
        else:
            at = rects.index(subject if subject in rects else self.levels()["bay"]) + step
        self._fit(rects[max(0, min(at, len(rects) - 1))])

    def _fit(self, rect: QRectF, category: str | None = None, animate: bool = True) -> None:
        self.canvas.camera.fit(rect, animate=animate and self.isVisible())
        if category is not None and not self._in_step:
            self._show_today(category)

    def _drawing(self, state: ViewState, plan: Plan, other: Plan | None) -> Drawing:
        is_today = plan is not state.plan
        earlier = (self.today if is_today else self.canvas).drawing
        if plan.placements is not None:
            scene = bay_scene(plan, _ASPECT, earlier.scene if earlier else None)
        else:
            beside = other if state.side_by_side and other and _line_up(plan, other) else None
            scene = strip_scene(plan, _STRIPS_ASPECT, beside, narrow=state.side_by_side and other is not None)
        if state.mode == "worth":
            colouring = by_worth(plan, state.worths, state.formats)
        else:
            colouring = colouring_of(plan, state.mode, state.formats, other, is_today)
        drawing = Drawing(scene, colouring, screen_style(), state.formats, self._fitter, state.photos)
        return drawing if is_today else replace(drawing, pinned=pinned_skus(plan))

    def _click(self, canvas: Canvas, point: QPointF, add: bool) -> None:
        """Close up, a click on a pack chooses the item. Any other chooses a section."""
        if (drawing := canvas.drawing) is None:
            return
        run = drawing.scene.run_at(point)
        if run and run.placement and point.y() > run.rect.bottom():
            # That is the board under it.
            run = None
        if run and not add and (drawing.shows_names(canvas.camera.view) or not drawing.scene.rows):
            self._pick(run)
        elif run and drawing.colouring.ranks is not None:
            self.section_picked.emit(Section(categories=(run.item.category,)), add)
        else:
            self.section_picked.emit(sections.section_at(drawing.scene, point), add)

    def _pick(self, run: FacingRun | None) -> None:
        self.choose(run.item.sku if run else None, near=run.rect.center() if run else None)
        self.picked.emit(self.sku)

    def _follow_plan(self) -> None:
        camera, scene = self.canvas.camera, self.scene
        if self.today.drawing is None or scene is None:
            return
        if self._in_step:
            self._copy(self.canvas, self.today)
        elif camera.animating:
            return
        elif camera.subject == scene.rect and len(scene.units) > 1:
            self._followed = None
            self.today.camera.fit(self.today.drawing.scene.rect, animate=False)
        else:
            # Today's drawing has no such bays, so it turns to a category that is in view.
            seen, chosen = camera.seen, self.canvas.chosen
            runs = [run for unit in scene.units if unit.rect.intersects(seen) for run in unit.runs]
            middle = chosen if chosen in runs else nearest_run(runs, seen.center())
            if middle and not any(run.item.category == self._followed for run in runs):
                self._show_today(middle.item.category)

    def _follow_today(self) -> None:
        if self._in_step:
            self._copy(self.today, self.canvas)

    def _show_today(self, category: str) -> None:
        self._followed = category
        if (rect := _category_view(self.today, category)) is not None:
            self.today.camera.fit(rect, animate=self.isVisible())

    def _copy(self, leader: Canvas, follower: Canvas) -> None:
        if not self._following:
            self._following = True
            follower.camera.follow(leader.camera)
            self._following = False


def _category_view(canvas: Canvas, category: str) -> QRectF | None:
    """The rectangle that shows a category: of a strip too tall to read whole, the top."""
    drawing, camera = canvas.drawing, canvas.camera
    rect = drawing.scene.category_rect(category) if drawing else None
    if drawing is None or rect is None or drawing.scene.rows or drawing.shows_names(camera.fitting(rect)):
        return rect
    height = 0.9 * rect.width() * camera.frame.height() / camera.frame.width()
    return QRectF(rect.left(), rect.top(), rect.width(), min(rect.height(), height))


def _around(run: FacingRun, unit: QRectF, camera: Camera) -> QRectF:
    """The block's bay or strip; or, if names would be too small to read, the part of it around the block."""
    if camera.fitting(unit).m11() >= _LEGIBLE:
        return unit
    size = (camera.frame.size() * 0.9 / _LEGIBLE).boundedTo(unit.size()).expandedTo(run.room.size())
    part = QRectF(QPointF(), size)
    part.moveCenter(run.room.center())
    part.moveLeft(max(unit.left(), min(part.left(), unit.right() - part.width())))
    part.moveTop(max(unit.top(), min(part.top(), unit.bottom() - part.height())))
    return part


def _line_up(first: Plan, second: Plan) -> bool:
    """The two drawings have the same bays, or the same strips, in the same places."""
    if first.placements is None and second.placements is None:
        return first.store.categories == second.store.categories
    return first.placements is not None and second.placements is not None and first.store.boards == second.store.boards
