"""Record what stands in a bay by scanning it, shelf by shelf from the top, each from the left."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from shelfplanner.errors import InputError
from shelfplanner.routine import scanning
from shelfplanner.settings import Section
from shelfplanner.store.codes import Catalogue, read_code_file, read_entry
from shelfplanner.store.shelving import Bays, aisles
from ui.pages.shelves.canvas import Canvas
from ui.pages.shelves.descriptions import facings_text
from ui.pages.shelves.scan_catcher import ScanCatcher
from ui.pages.shelves.scan_drawing import scan_drawing
from ui.pages.shelves.scan_field import ScanField
from ui.pages.shelves.scan_session import ScanSession
from ui.planogram.fixtures import UPRIGHT_MM
from ui.planogram.photos import Photos
from ui.planogram.scene import BOARD_MM
from ui.planogram.text_fitting import TextFitter
from ui.planogram.zones import edges_of
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.cell_text import CellText
from ui.widgets.messages import choose_files, confirm, plain_label
from ui.widgets.number_box import NumberBox

# A shelf scanned this full has run on into the next one.
_TWO_SHELVES = 1.5
# Estimates shrink to fit the shelf, so that test takes each as at least this wide.
_SLIM_MM = 50
_AISLE_LETTERS = 12


class ScanDialog(QDialog):
    """Each bay is saved as one undo step. Once accepted, `saved` is the last one, and `plan_it` says to plan it."""

    def __init__(self, workspace: Workspace, place: tuple[str, int] | None, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._formats = workspace.document, workspace.formats
        self._lengths, self._fitter = CellText(self._formats), TextFitter(self.font())
        self._photos = Photos(self._document.project.photos)
        self._catalogue = Catalogue(self._document.draft)
        # The SKU that the last entry would have been, had it not been taken as a count.
        self._passed_over = ""
        self._measure_requested = workspace.measure_requested
        self.saved, self.plan_it = Section(), False
        self.aisle, self.bay, self.bay_width, self.fixture = QComboBox(), QSpinBox(), NumberBox(), QComboBox()
        self.canvas, self.field = Canvas(self.tr("The bay as scanned")), ScanField(self._catalogue)
        self.heading, self.prompt = plain_label(role="heading"), plain_label(role="muted", wrap=True)
        self.message, self.estimate = Banner(), plain_label(role="muted", wrap=True)
        self.full = QCheckBox(self.tr("This shelf is full"))
        self.partial = QCheckBox(self.tr("Other bays are not scanned yet"))
        self.partial.setToolTip(self.tr("Items that sell but were not scanned are then left as they are."))
        self._commands: dict[str, tuple[str, Callable[[], object]]] = {
            "next": (self.tr("Next shelf down (Enter)"), lambda: self.session.go_to(self.session.shelf + 1)),
            "previous": (self.tr("Shelf above"), lambda: self.session.go_to(self.session.shelf - 1)),
            "fewer": (self.tr("One fewer (−)"), partial(self._count_by, -1)),
            "more": (self.tr("One more (+)"), partial(self._count_by, 1)),
            "remove": (self.tr("Remove (Del)"), lambda: self.session.count(0)),
            "undo": (self.tr("Undo (Ctrl+Z)"), lambda: self.session.undo()),
            "split": (self.tr("The next shelf starts with this pack"), lambda: self.session.split()),
            "file": (self.tr("Read a file of codes…"), self._read_file),
            "another": (self.tr("Save and scan the next bay"), self._scan_another),
            "measure": (self.tr("Save and measure from a photo"), self._measure),
            "save": (self.tr("Save"), partial(self._finish, False)),
            "plan": (self.tr("Save and plan this bay"), partial(self._finish, True)),
            "cancel": (self.tr("Cancel"), self.reject),
        }
        self.buttons = {key: self._button(key) for key in self._commands}
        self.setWindowTitle(self.tr("Scan a bay"))
        self._lay_out()
        self.resize(parent.window().size() * 0.85)
        self._fill_in(place or scanning.next_bay(self._document.draft))
        self._connect()
        self._open_bay()

    def reject(self) -> None:
        if not self.session.is_changed or confirm(self, self.tr("Discard this bay's scans?"), self.tr("Discard")):
            super().reject()

    def _button(self, key: str) -> QPushButton:
        # A scanner's Enter must never press a button, nor a click take the keys from the field.
        button = QPushButton(self._commands[key][0], autoDefault=False)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(lambda: self._command(key))
        return button

    def _lay_out(self) -> None:
        buttons, top = self.buttons, QHBoxLayout()
        names = (self.tr("&Aisle"), self.tr("&Bay"), self.tr("&Width of the bay"), self.tr("&Fixture"))
        for name, box in zip(names, (self.aisle, self.bay, self.bay_width, self.fixture), strict=True):
            label = QLabel(name)
            label.setBuddy(box)
            top.addWidget(label)
            top.addWidget(box)
            top.addSpacing(10)
        top.addStretch()
        top.addWidget(buttons["file"])
        keys = QGridLayout()
        for index, key in enumerate(("next", "previous", "more", "fewer", "undo", "remove")):
            keys.addWidget(buttons[key], *divmod(index, 2))
        keys.addWidget(buttons["split"], 3, 0, 1, 2)
        side = QVBoxLayout()
        for part in (self.heading, self.prompt, self.field, self.message):
            side.addWidget(part)
        side.addStretch()
        side.addWidget(self.full)
        side.addWidget(self.estimate)
        side.addLayout(keys)
        middle = QHBoxLayout()
        middle.setSpacing(12)
        middle.addWidget(self.canvas, 3)
        middle.addLayout(side, 2)
        foot = QHBoxLayout()
        foot.addWidget(self.partial)
        foot.addStretch()
        for key in ("another", "measure", "save", "plan", "cancel"):
            foot.addWidget(buttons[key])
        theme.with_role(buttons["plan"], "primary")
        whole = QVBoxLayout(self)
        for row, stretch in ((top, 0), (middle, 1), (foot, 0)):
            whole.addLayout(row, stretch)

    def _fill_in(self, place: tuple[str, int]) -> None:
        draft = self._document.draft
        self.aisle.setEditable(True)
        self.aisle.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.aisle.setMinimumContentsLength(_AISLE_LETTERS)
        self.aisle.addItems(aisles(draft))
        self.aisle.setCurrentText(place[0])
        self.bay.setRange(min(1, place[1]), 1_000_000)
        self.bay.setValue(place[1])
        self.bay_width.setRange(5, 2000)
        self.bay_width.setDecimals(1)
        self.bay_width.setSuffix(f" {self._formats.length_unit}")
        self.bay_width.setValue(self._lengths.in_unit(Bays.width_cm))
        kinds = {
            "": self.tr("Shelf"),
            "chilled": self.tr("Chiller"),
            "frozen": self.tr("Freezer"),
            "pegs": self.tr("Pegs"),
        }
        for fixture in dict.fromkeys([*kinds, *(row.text("fixture") for row in draft.shelves)]):
            self.fixture.addItem(kinds.get(fixture, fixture), fixture)
        self.partial.setChecked(scanning.is_partly_scanned(draft))
        self.partial.setVisible(self.partial.isChecked())

    def _connect(self) -> None:
        self.aisle.currentTextChanged.connect(self._open_bay)
        self.bay.valueChanged.connect(self._open_bay)
        self.bay_width.valueChanged.connect(self._describe)
        self.fixture.activated.connect(self._describe)
        for signal in (self.aisle.activated, self.fixture.activated, self.bay.editingFinished, self.full.clicked):
            signal.connect(self._back_to_field)
        self.bay_width.editingFinished.connect(self._back_to_field)
        self.full.clicked.connect(lambda full: self._do(lambda: self.session.set_full(full)))
        self.field.entered.connect(lambda text: self._do(lambda: self._enter(text)))
        self.field.named.connect(lambda sku: self._do(lambda: self._name(sku)))
        self.field.commanded.connect(self._command)
        self.canvas.clicked.connect(self._go_to_point)
        theme.events.changed.connect(self._refresh)
        boxes = (self.aisle, self.bay, self.bay_width, self.fixture, self.full, self.partial)
        ScanCatcher(self.field, (*boxes, *self.buttons.values()), self)
        self.canvas.setFocusProxy(self.field)
        self.field.setFocus()

    def _back_to_field(self) -> None:
        if self.focusWidget() is self.sender():
            self.field.setFocus()

    def _open_bay(self) -> None:
        aisle, width = self.aisle.currentText().strip() or "A", self._lengths.in_cm(self.bay_width.value())
        self.session = ScanSession(self._document.draft, self._catalogue, aisle, self.bay.value(), width)
        top = self.session.bay.shelves[0]
        if not self.session.bay.is_new:
            self.bay_width.setValue(self._lengths.in_unit(top.width_mm / 10))
            self.fixture.setCurrentIndex(self.fixture.findData(top.board.text("fixture")))
        self._describe()

    def _describe(self) -> None:
        if self.session.bay.is_new:
            width_cm = round(self._lengths.in_cm(self.bay_width.value()), 1)
            self.session.describe({"width_cm": width_cm, "fixture": self.fixture.currentData()})
        self._refresh()

    def _command(self, key: str) -> None:
        if self.buttons[key].isEnabled():
            self._do(self._commands[key][1])

    def _do(self, action: Callable[[], object]) -> None:
        self._passed_over = ""
        try:
            action()
        except InputError as error:
            QApplication.beep()
            self.message.say("error", error.text(self._formats.wording))
        else:
            self._refresh()
        self.field.setFocus()

    def _enter(self, text: str) -> None:
        catalogue = self._catalogue
        code, count = read_entry(text, catalogue, after_pack=self.session.last is not None)
        if not code:
            self.session.count(count or 0)
            self._passed_over = text if text in catalogue.rows else ""
            return
        stored = catalogue.stored_form(code)
        sku = catalogue.sku_of(code) or {linked: sku for sku, linked in self.session.bay.barcodes}.get(stored)
        self.session.add(sku or stored, count or 1)
        if sku is None:
            QApplication.beep()

    def _name(self, sku: str) -> None:
        if self.session.unknown_code:
            self.session.name_code(sku)
        else:
            self.session.add(sku)

    def _count_by(self, step: int) -> None:
        if last := self.session.last:
            self.session.count(last.facings + step)

    def _read_file(self) -> None:
        kinds = self.tr("Lists of codes (*.txt *.csv *.dat);;All files (*)")
        for path in choose_files(self, self.tr("Read a file of codes"), kinds)[:1]:
            shelves = read_code_file(path, self._catalogue)
            self.session.fill(shelves)
            if any(scan.sku not in self._catalogue.rows for scans in shelves for scan in scans):
                QApplication.beep()

    def _go_to_point(self, point: QPointF) -> None:
        assert self.canvas.drawing is not None
        scene = self.canvas.drawing.scene
        if (shelf := scene.shelf_at(point)) is not None:
            run = scene.run_at(point)
            self._do(lambda: self.session.go_to(scene.units[0].shelves.index(shelf), run.number if run else None))

    def _save(self) -> None:
        document, bay = self._document, self.session.bay
        document.change_draft(self.tr("scan a bay"), scanning.with_bay(document.draft, bay, self.partial.isChecked()))
        self.saved = Section(bays=((bay.aisle, bay.bay),))
        self._catalogue = self.field.catalogue = Catalogue(document.draft)

    def _finish(self, plan_it: bool) -> None:
        self._save()
        self.plan_it = plan_it
        self.accept()

    def _measure(self) -> None:
        self._finish(plan_it=False)
        self._measure_requested.emit(self.saved.bays[0])

    def _scan_another(self) -> None:
        self._save()
        self.bay.setValue(self.bay.value() + 1)

    def _refresh(self) -> None:
        session = self.session
        bay, drawing = session.bay, scan_drawing(session, self._formats, self._fitter, self._photos)
        shelf = drawing.scene.units[0].shelves[session.shelf]
        self.canvas.show_drawing(drawing)
        self.canvas.choose(shelf.runs[session.at - 1] if session.at else None)
        self.canvas.outline(edges_of([("", shelf.room.adjusted(-UPRIGHT_MM, 0, UPRIGHT_MM, 1.5 * BOARD_MM))]))
        self.canvas.camera.fit(drawing.scene.rect, animate=False)
        any_scans = any(each.scans for each in bay.shelves)
        enabled = {
            "next": bool(session.scans) or not bay.is_new or session.shelf + 1 < len(bay.shelves),
            "previous": session.shelf > 0,
            "undo": session.can_undo,
            "split": session.at > 1,
            **dict.fromkeys(("more", "fewer", "remove"), session.at > 0),
            **dict.fromkeys(("another", "measure", "save", "plan"), any_scans or session.is_changed),
        }
        for key, button in self.buttons.items():
            button.setEnabled(enabled.get(key, True))
        for box in (self.aisle, self.bay):
            box.setEnabled(not session.is_changed)
        for measure in (self.bay_width, self.fixture):
            measure.setEnabled(bay.is_new)
        self._show_words()

    def _shelf_name(self) -> str:
        """Name the shelf in hand by its number from the floor, as on paper. A new bay's are known only at the end."""
        bay = self.session.bay
        index = self.session.shelf
        if bay.is_new and index == 0:
            return self.tr("Top shelf")
        if bay.is_new:
            return self.tr("Lowest shelf so far") if index == len(bay.shelves) - 1 else self.tr("A middle shelf")
        name = self.tr("Shelf {number}") if index else self.tr("Shelf {number}, the top one")
        return name.format(number=bay.shelves[index].board.text("shelf"))

    def _show_words(self) -> None:
        session, rows = self.session, self._catalogue.rows
        self.heading.setText(self._shelf_name())
        prompt = self.tr("Scan from the left, once for each facing. Or scan once, then type the count and Enter.")
        if session.bay.is_new and not session.is_changed:
            prompt = self.tr("Check the aisle, bay and width above.") + " " + prompt
        elif session.scans and not session.at:
            prompt = self.tr("Scanning replaces what is on this shelf. To correct one pack, click it.")
        self.prompt.setText(prompt)
        unknown = {scan.sku for shelf in session.bay.shelves for scan in shelf.scans} - rows.keys()
        if code := session.unknown_code:
            text = self.tr("No item has the code {code}. Type the item's name to link the two, or scan on.")
            self.message.say("warning", text.format(code=code[:40]))
        elif last := session.last:
            text = f"{rows[last.sku].text('name') or last.sku}: {facings_text(last.facings)}"
            if self._passed_over:
                text += "\n" + self.tr("To add item {sku} instead, undo and type #{sku}.").format(sku=self._passed_over)
            self.message.say("good", text)
        else:
            self.message.hide()
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, self.message.label.text()))
        estimates = session.widths.estimates(session.bay)
        own = any(scan.sku in estimates for scan in session.scans)
        self.full.setVisible(own)
        self.full.setChecked(session.bay.shelves[session.shelf].full)
        lines = [self.tr("Missing widths are estimated from the shelf's width and the packs' sizes.")] * own
        widths = session.widths.known(session.bay) | estimates
        used_mm = sum(
            scan.facings * max(widths[scan.sku], _SLIM_MM * (scan.sku in estimates)) for scan in session.scans
        )
        if used_mm > _TWO_SHELVES * session.bay.shelves[session.shelf].width_mm:
            text = self.tr(
                "This is more than one shelf holds. Click the first pack of the next shelf, then “{button}”."
            )
            self.message.say("warning", text.format(button=self.buttons["split"].text()))
        if unknown:
            text = self.tr("Unknown codes: {count}. A plan takes those packs off. Click one to name it.")
            lines.append(text.format(count=len(unknown)))
        self.estimate.setText("\n".join(lines))
