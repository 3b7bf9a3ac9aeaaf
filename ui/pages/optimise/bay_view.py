"""One bay before and after the plan."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QGridLayout, QWidget

from shelfplanner.layout.geometry.walk import aisles
from shelfplanner.plan import Plan
from ui.planogram.bays import bay_unit, standing
from ui.planogram.colouring import colouring_of
from ui.planogram.drawing import Drawing, view_of
from ui.planogram.photos import Photos
from ui.planogram.scene import FacingRun, Scene
from ui.planogram.style import BLACK, WHITE, screen_style
from ui.planogram.text_fitting import TextFitter
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.messages import plain_label


class _Picture(QWidget):
    """A drawing as large as fits, with one item's packs outlined."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.drawing: Drawing | None = None
        self.chosen: list[FacingRun] = []
        self.setAccessibleName(name)
        self.setMinimumSize(140, 140)

    def choose(self, sku: str | None) -> None:
        self.chosen = self.drawing.scene.runs_by_sku.get(sku or "", []) if self.drawing else []
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.drawing is None:
            return
        area = QRectF(self.rect())
        view = view_of(self.drawing.scene.rect, area)
        with QPainter(self) as painter:
            self.drawing.paint(painter, view, area, near=True)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for colour, width in ((WHITE, 5), (BLACK, 2)):
                painter.setPen(QPen(colour, width))
                painter.drawRects([view.mapRect(run.rect).adjusted(-1, -1, 1, 1) for run in self.chosen])


class BayView(QWidget):
    """Shows the bay of the chosen change. Where today's positions are not known, there is only an after."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._fitter = TextFitter(self.font())
        self._plan: Plan | None = None
        # The aisle and the number of the bay on show.
        self.bay: tuple[str, int] | None = None
        self.before = _Picture(self.tr("The bay today"))
        self.after = _Picture(self.tr("The bay in the plan"))
        self._captions = {self.before: plain_label(role="muted"), self.after: plain_label(role="muted")}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        grid.setRowStretch(1, 1)
        for column, (picture, caption) in enumerate(self._captions.items()):
            caption.setMinimumWidth(1)
            caption.setAlignment(Qt.AlignmentFlag.AlignHCenter)
            grid.addWidget(caption, 0, column)
            grid.addWidget(picture, 1, column)
        theme.events.changed.connect(self._draw)
        workspace.formats_changed.connect(self._draw)

    def show_change(self, plan: Plan | None, sku: str | None) -> None:
        """Draw the bay in which this item changes, or else the first that changes. With none, hide."""
        bay = _bay_of(plan, sku) if plan and plan.placements else None
        if plan is not self._plan or bay != self.bay:
            self._plan = plan
            self.bay = bay
            self._draw()
        for picture in self._captions:
            picture.choose(sku)

    def _draw(self) -> None:
        plan = self._plan
        self.setVisible(self.bay is not None)
        if plan is None or self.bay is None:
            return
        today = plan.today if plan.today and plan.today.placements else None
        for picture, caption, shown, other in (
            (self.before, self.tr("Aisle {0}, bay {1}: today"), today, plan),
            (self.after, self.tr("Aisle {0}, bay {1}: the plan"), plan, plan.today),
        ):
            drawing = self._drawing(shown, other, picture is self.before) if shown else None
            self._captions[picture].setText(caption.format(*self.bay))
            self._captions[picture].setVisible(drawing is not None)
            picture.setVisible(drawing is not None)
            picture.drawing = drawing
            picture.update()

    def _drawing(self, plan: Plan, other: Plan | None, is_today: bool) -> Drawing:
        formats = self._workspace.formats
        bays = (bay for aisle in aisles(plan.fitted_store) for bay in aisle.bays)
        bay = next(bay for bay in bays if (bay.aisle, bay.number) == self.bay)
        scene = Scene(plan, [bay_unit(plan, bay, standing(plan))])
        colouring = colouring_of(plan, "change" if other else "category", formats, other, is_today)
        photos = Photos(self._workspace.document.project.photos)
        return Drawing(scene, colouring, screen_style(), formats, self._fitter, photos)


def _bay_of(plan: Plan, sku: str | None) -> tuple[str, int] | None:
    change = plan.changes.by_sku.get(sku or "")
    own = [run.board[:2] for run in (*change.after, *change.before)] if change else []
    return own[0] if own else min(plan.changes.bays, default=None)
