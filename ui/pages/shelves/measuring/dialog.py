"""Measure a scanned bay from one photo: its corners, then its lines, then what they may replace."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QImage, QShowEvent
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from shelfplanner.errors import InputError
from shelfplanner.photo.marks import BayMarks, guess_marks
from shelfplanner.photo.perspective import Pixels, straighten
from shelfplanner.photo.recording import sizes_found, with_sizes
from shelfplanner.photo.scanned_bay import BayOnRecord, bay_on_record, scanned_bays
from shelfplanner.photo.sizes import measure, pack_pictures
from shelfplanner.project import Project
from shelfplanner.settings import Section
from shelfplanner.store.photos import PHOTO_SUFFIXES
from ui.pages.shelves.measuring.corners_step import CornersStep
from ui.pages.shelves.measuring.images import as_image, read_photo
from ui.pages.shelves.measuring.marks_step import MarksStep
from ui.pages.shelves.measuring.replace_step import ReplaceStep
from ui.planogram.photos import small_jpeg
from ui.session.latest_task import LatestTask
from ui.session.tasks import Task
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.drops import DropFilter
from ui.widgets.messages import choose_files, confirm, error_text, plain_label


class MeasureDialog(QDialog):
    """The sizes and pictures are saved as one undo step. Once accepted, `saved` is the bay."""

    def __init__(self, workspace: Workspace, place: tuple[str, int] | None, parent: QWidget) -> None:
        """The draft must have a scanned bay. Without a `place`, the first whose heights are not known is offered."""
        super().__init__(parent)
        self._workspace = workspace
        self._task = LatestTask(workspace.tasks, self)
        self._drops = DropFilter(self)
        self._photo: Pixels | None = None
        self._bay: BayOnRecord | None = None
        # What the marks in hand were guessed from, so that Back and Next keep their corrections.
        self._guessed_from: object = None
        self.saved = Section()
        bays = scanned_bays(workspace.document.draft)
        self.corners = CornersStep(workspace.formats, bays)
        self.marks = MarksStep(workspace.formats)
        self.replacing = ReplaceStep(workspace.formats)
        self.steps = QStackedWidget()
        self.message = Banner()
        self.status = plain_label(role="muted")
        self.back = QPushButton(self.tr("Back"), autoDefault=False)
        self.next = theme.with_role(QPushButton(autoDefault=False), "primary")
        self.setWindowTitle(self.tr("Measure a bay from a photo"))
        self.setAcceptDrops(True)
        self._lay_out()
        self.resize(parent.window().size() * 0.92)

        self.corners.bay.setCurrentIndex(bays.index(place) if place in bays else self._first_unmeasured(bays))
        self.corners.bay.currentIndexChanged.connect(self._open_bay)
        self.corners.choose.clicked.connect(self._choose_photo)
        self.corners.changed.connect(self._refresh)
        self._drops.dropped.connect(lambda paths: self.open_photo(paths[0]))
        self._task.stopped.connect(self._refresh)
        self.back.clicked.connect(lambda: self._go_to(self.steps.widget(self.steps.currentIndex() - 1)))
        self.next.clicked.connect(self._go_on)
        self._open_bay()

    def open_photo(self, path: Path) -> None:
        def read(task: Task) -> tuple[Pixels, QImage]:
            pixels = read_photo(path)
            return pixels, as_image(pixels)

        self._task.start("", read, self._take_photo, self._show_failure)
        self._go_to(self.corners)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.windowHandle().installEventFilter(self._drops)

    def reject(self) -> None:
        question = self.tr("Discard the lines that you have moved?")
        if not self.marks.is_corrected or confirm(self, question, self.tr("Discard")):
            self._task.cancel()
            super().reject()

    def _lay_out(self) -> None:
        for step in (self.corners, self.marks, self.replacing):
            self.steps.addWidget(step)
        cancel = QPushButton(self.tr("Cancel"), autoDefault=False)
        cancel.clicked.connect(self.reject)
        foot = QHBoxLayout()
        foot.addWidget(self.status, 1)
        for button in (self.back, self.next, cancel):
            foot.addWidget(button)
        whole = QVBoxLayout(self)
        whole.addWidget(self.message)
        whole.addWidget(self.steps, 1)
        whole.addLayout(foot)

    def _first_unmeasured(self, bays: list[tuple[str, int]]) -> int:
        boards = self._workspace.document.draft.shelves
        lacking = {(row.text("aisle"), row.get("bay")) for row in boards if row.get("height_cm") is None}
        return next((index for index, bay in enumerate(bays) if bay in lacking), 0)

    def _open_bay(self) -> None:
        self._task.cancel()
        self.message.hide()
        try:
            self._bay = bay_on_record(self._workspace.document.draft, *self.corners.place)
        except InputError as error:
            self._bay = None
            self._show_failure(error)
        else:
            self.corners.show_bay(self._bay)
        self._refresh()

    def _choose_photo(self) -> None:
        endings = " ".join(f"*{suffix}" for suffix in PHOTO_SUFFIXES)
        kinds = self.tr("Photos ({endings});;All files (*)").format(endings=endings)
        for path in choose_files(self, self.tr("A photo of the whole bay"), kinds)[:1]:
            self.open_photo(path)

    def _take_photo(self, read: tuple[Pixels, QImage]) -> None:
        self._photo, image = read
        self._guessed_from = None
        self._task.cancel()
        self.corners.view.show_photo(image)

    def _show_failure(self, error: BaseException) -> None:
        self._task.cancel()
        self.message.say("error", error_text(error, self._workspace.formats.wording))
        self._refresh()

    def _go_to(self, step: QWidget | None) -> None:
        assert step is not None
        self.steps.setCurrentWidget(step)
        self.message.hide()
        if step is not self.corners and (doubts := self.marks.marks.picture.doubts):
            outcome = self.tr("If you go on, widths stay marked as guesses, and no heights are saved.")
            self.message.say("warning", " ".join([*self._workspace.formats.wording.lines(doubts), outcome]))
        self._refresh()

    def _go_on(self) -> None:
        step = self.steps.currentWidget()
        if step is self.corners:
            self._guess()
        elif step is self.marks and self._ask():
            self._go_to(self.replacing)
        else:
            self._save()

    def _guess(self) -> None:
        assert self._bay is not None and self._photo is not None
        photo = self._photo
        corners = self.corners.view.corners
        width_mm, height_mm = self.corners.size_mm
        bay = self._bay.with_width(width_mm)
        if (bay, corners, height_mm) == self._guessed_from:
            self._go_to(self.marks)
            return

        def guess(task: Task) -> tuple[BayMarks, QImage]:
            picture = straighten(photo, corners, width_mm, height_mm)
            return guess_marks(picture, bay), as_image(picture.pixels)

        def take(found: tuple[BayMarks, QImage]) -> None:
            self._task.cancel()
            self._guessed_from = (bay, corners, height_mm)
            self.marks.show_bay(*found)
            self._go_to(self.marks)

        self._task.start("", guess, take, self._show_failure)
        self._refresh()

    def _ask(self) -> bool:
        """Prepare the question on what to replace. False if there is nothing to ask."""
        project = self._workspace.document.project
        marks = self.marks.marks
        names = {run.sku: run.name for shelf in marks.bay.shelves for run in shelf.runs}
        sizes = [] if marks.picture.doubts else sizes_found(project.draft, marks.bay, measure(marks))
        differing = [size for size in sizes if size.disagrees]
        pictures = len(names.keys() & _with_pictures(project))
        self.replacing.ask(differing, names, pictures)
        return bool(differing or pictures)

    def _save(self) -> None:
        document = self._workspace.document
        project = document.project
        marks = self.marks.marks
        shelves = measure(marks)
        draft = with_sizes(project.draft, marks.bay, shelves, self.replacing.replacing, not marks.picture.doubts)
        wanted = {row.text("sku") for row in draft.items}
        if not self.replacing.pictures.isChecked():
            wanted -= _with_pictures(project)
        cut_out = {sku: small_jpeg(as_image(part)) for sku, part in pack_pictures(marks).items() if sku in wanted}
        photos = {**project.photos, **{sku: jpeg for sku, jpeg in cut_out.items() if jpeg}}
        document.change(self.tr("measure a bay"), replace(project, draft=draft, photos=photos))
        self.saved = Section(bays=((marks.bay.aisle, marks.bay.bay),))
        self.accept()

    def _refresh(self) -> None:
        is_first = self.steps.currentWidget() is self.corners
        missing = self.corners.what_is_missing() if is_first else ""
        self.status.setText(self.tr("Working on the photo…") if self._task.running else missing)
        self.next.setText(self.tr("Straighten it") if is_first else self.tr("Save the sizes"))
        self.next.setEnabled(self._bay is not None and not missing and not self._task.running)
        self.back.setVisible(not is_first)


def _with_pictures(project: Project) -> set[str]:
    """The SKUs that have a picture, in the project or named under Image."""
    return {*project.photos, *(row.text("sku") for row in project.draft.items if row.get("image"))}
