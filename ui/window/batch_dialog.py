"""The dialog that plans every store in a folder, or every shop in a chain's files."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from shelfplanner.batch.chain import Shop, shops_in
from shelfplanner.batch.folder import chain_files, stores_in
from shelfplanner.batch.job import Recipe, waiting
from shelfplanner.batch.outcome import Outcome
from shelfplanner.batch.run import SUMMARY, Batch, run_batch, run_chain
from shelfplanner.errors import InputError
from shelfplanner.importing.loading import open_books
from shelfplanner.store.editing import with_settings
from ui.pages.importing.memory import remembered_options
from ui.pages.importing.outcome import Request, as_new_project
from ui.reports.batch_packs import PackWriter
from ui.reports.jobs import chosen_paper
from ui.session.tasks import Task
from ui.session.workspace import Workspace
from ui.system import preferences
from ui.widgets import messages, theme
from ui.widgets.banner import Banner
from ui.widgets.icons import icon
from ui.widgets.number_box import NumberBox

_PROBLEMS_SHOWN = 3
_CM_PER_METRE = 100
_CM_PER_FOOT = 30.48


def open_batch_dialog(
    workspace: Workspace, parent: QWidget | None, chain: Request | None = None, folder: Path | None = None
) -> "BatchDialog":
    dialog = BatchDialog(workspace, parent, chain, folder)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    return dialog


class BatchDialog(QDialog):
    def __init__(
        self,
        workspace: Workspace,
        parent: QWidget | None = None,
        chain: Request | None = None,
        folder: Path | None = None,
    ) -> None:
        """With `chain`, it plans the shops in those files, which came from `folder`. Without, it asks for a folder."""
        super().__init__(parent)
        self._workspace = workspace
        self._chain = chain
        self._chain_folder = folder
        # A chain's shops, once they are read.
        self._shops: list[Shop] = []
        self._task: Task | None = None
        self._listing: Task | None = None
        self._shown: list[Outcome] = []
        self._summary: Path | None = None
        self._choosers: list[QWidget] = []
        self.setWindowTitle(self.tr("Plan many stores"))
        self.resize(820, 560)

        column = QVBoxLayout(self)
        folders = QGridLayout()
        column.addLayout(folders)
        self.folder = self._folder_row(folders, self.tr("&Stores are in"), self.tr("Folder of stores"), chain is None)
        self.by_store = QCheckBox(
            self.tr("The files are a &chain's: join them, and plan each value of their Store column")
        )
        self._choosers.append(self.by_store)
        folders.addWidget(self.by_store, folders.rowCount(), 1, 1, 2)
        self.by_store.setVisible(chain is None)
        self.out = self._folder_row(folders, self.tr("Put the &plans in"), self.tr("Folder for the plans"))
        self.folder.setPlaceholderText(self.tr("A folder with one workbook for each store"))
        self.length = NumberBox(decimals=1, maximum=100_000.0)
        self._length_row = self._ask_length()
        self.stores = self._store_list()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName(self.tr("Stores done"))
        self.progress.setMaximumHeight(8)
        self.note = Banner()
        self.details = Banner()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.start_button = theme.with_role(QPushButton(), "primary")
        buttons.addButton(self.start_button, QDialogButtonBox.ButtonRole.AcceptRole)
        self.start_button.setDefault(True)
        self.open_button = buttons.addButton(self.tr("&Open the plans"), QDialogButtonBox.ButtonRole.ActionRole)

        intro = self.tr(
            "Each store gets a plan and a pack to print, and one workbook sums them up. "
            "You can stop at any time: finished stores are not planned again."
        )
        column.setSpacing(10)
        column.insertWidget(0, messages.plain_label(intro, wrap=True))
        column.addWidget(self._length_row)
        column.addWidget(self.stores, 1)
        for widget in (self.details, self.progress, self.note, buttons):
            column.addWidget(widget)

        buttons.rejected.connect(self.reject)
        self.start_button.clicked.connect(self._start_or_stop)
        self.open_button.clicked.connect(lambda: self._reveal(self._summary and self._summary.parent))
        self.note.clicked.connect(lambda: self._reveal(self._summary))
        self.stores.currentItemChanged.connect(self._show_details)
        self.folder.textChanged.connect(self._folder_changed)
        self.by_store.clicked.connect(self._folder_changed)
        self.out.textChanged.connect(self._enable)
        self.length.valueChanged.connect(self._enable)
        if chain is None:
            remembered = preferences.settings()
            self.by_store.setChecked(remembered.value("batch/by_store") == "yes")
            self.folder.setText(str(remembered.value("batch/folder") or ""))
            self.out.setText(str(remembered.value("batch/out") or ""))
        else:
            self.by_store.setChecked(True)
            self._folder_changed()
        self._enable()

    def done(self, result: int) -> None:
        if self._task is not None:
            question = self.tr("Stop planning? Finished stores are kept, and the next start goes on from there.")
            if not messages.confirm(self, question, self.tr("Stop")):
                return
        for task in (self._task, self._listing):
            if task is not None:
                task.cancel()
        self._task = self._listing = None
        super().done(result)

    def _folder_row(self, grid: QGridLayout, label: str, name: str, is_shown: bool = True) -> QLineEdit:
        row = grid.rowCount()
        field = QLineEdit()
        caption = QLabel(label)
        browse = QPushButton(self.tr("Choose…"))
        field.setAccessibleName(name)
        caption.setBuddy(field)
        browse.setAccessibleName(self.tr("Choose: {0}").format(name))
        browse.setIcon(icon("folder"))
        browse.setAutoDefault(False)

        def choose() -> None:
            if chosen := messages.choose_folder(self, name, _path_in(field)):
                field.setText(str(chosen))

        browse.clicked.connect(choose)
        for place, widget in enumerate((caption, field, browse)):
            grid.addWidget(widget, row, place)
            widget.setVisible(is_shown)
        self._choosers += [field, browse]
        return field

    def _ask_length(self) -> QWidget:
        """The question for shops whose shelves the files do not describe."""
        caption = QLabel(self.tr("The files do not describe every shop's shelves. &Length of all its shelves together"))
        caption.setBuddy(self.length)
        self.length.setAccessibleName(self.tr("Length of a shop's shelves"))
        self.length.setSuffix(self.tr(" ft") if self._workspace.formats.inches else self.tr(" m"))
        self._choosers.append(self.length)
        question = QWidget()
        row = QHBoxLayout(question)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(caption)
        row.addWidget(self.length)
        row.addStretch()
        return question

    def _store_list(self) -> QTreeWidget:
        stores = QTreeWidget()
        stores.setRootIsDecorated(False)
        stores.setUniformRowHeights(True)
        stores.setAlternatingRowColors(True)
        stores.setAccessibleName(self.tr("Stores"))
        stores.setHeaderLabels([self.tr("Store"), self.tr("Result"), self.tr("Profit"), self.tr("Extra profit")])
        header = stores.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for place, width in ((1, 250), (2, 120), (3, 100)):
            header.resizeSection(place, width)
        _align_figures(stores.headerItem())
        return stores

    def _source_folder(self) -> Path | None:
        return _path_in(self.folder) if self._chain is None else self._chain_folder

    def _out_folder(self) -> Path | None:
        source = self._source_folder()
        return _path_in(self.out) or (source and source / "Plans")

    def _folder_changed(self) -> None:
        """List the stores anew. That is done in a task, since a network folder can take seconds to answer."""
        folder = self._source_folder()
        self.out.setPlaceholderText(str(folder / "Plans") if folder else "")
        if self._listing is not None:
            self._listing.cancel()
        self._listing = None
        self._summary = None
        self._shops = []
        self._show(())
        self.note.hide()
        tasks = self._workspace.tasks
        if self.by_store.isChecked() and (source := self._chain or folder):
            self._listing = tasks.start("", partial(_read_shops, source), self._list_shops, None, self._fail_listing)
        elif folder is not None:
            self._listing = tasks.start("", lambda task: stores_in(folder), self._list, None, self._fail_listing)
        self._enable()

    def _list(self, sources: Sequence[Path | Shop]) -> None:
        self._listing = None
        if self._task is None:
            self._show(tuple(map(waiting, sources)))
        self._enable()

    def _list_shops(self, shops: list[Shop]) -> None:
        self._shops = shops
        self._list(shops)

    def _start_or_stop(self) -> None:
        if self._task is not None:
            self._task.stop()
            self.start_button.setEnabled(False)
            return
        if (out := self._out_folder()) is None:
            return
        if self._chain is None:
            remembered = preferences.settings()
            remembered.setValue("batch/folder", self.folder.text())
            remembered.setValue("batch/out", self.out.text())
            remembered.setValue("batch/by_store", "yes" if self.by_store.isChecked() else "no")
        self._summary = None
        self.note.hide()
        self.progress.setRange(0, 0)
        self._task = self._workspace.tasks.start(
            "", self._work(out), lambda batch: self._finish(batch, out / SUMMARY), self._advance, self._fail_run
        )
        self._enable()

    def _work(self, out: Path) -> Callable[[Task], Batch]:
        """The batch that the choices on show ask for. A chain's folder is read again, as it may have been corrected."""
        workspace = self._workspace
        recipe = Recipe(PackWriter(chosen_paper(workspace).name, workspace.formats.inches))
        folder = self._source_folder()
        if not self.by_store.isChecked():
            assert folder is not None
            return lambda task: run_batch(folder, out, recipe, task.report, task.should_stop)
        listed = self._shops
        source = None if self._chain else folder
        length_cm = self.length.value() * (_CM_PER_FOOT if workspace.formats.inches else _CM_PER_METRE)

        def work(task: Task) -> Batch:
            shops = listed if source is None else _read_shops(source, task)
            shops = [_with_length(shop, length_cm) for shop in shops]
            return run_chain(shops, folder, out, recipe, task.report, task.should_stop)

        return work

    def _advance(self, batch: Batch) -> None:
        self._show(batch.stores)
        # Until the first store is done, the bar shows only that work goes on.
        self.progress.setRange(0, 100 if batch.fraction else 0)
        self.progress.setValue(round(batch.fraction * 100))

    def _finish(self, batch: Batch, summary: Path) -> None:
        self._task, self._summary = None, summary
        self._show(batch.stores)
        text = self.tr("{0} of {1} stores are planned.").format(batch.count("planned", "kept"), len(batch.stores))
        tone: theme.Tone = "good"
        if batch.count("waiting"):
            tone, text = "info", text + " " + self.tr("Press Start to go on with the rest.")
        if failed := [place for place, store in enumerate(batch.stores) if store.status == "failed"]:
            tone, text = "warning", text + " " + self.tr("{0} failed. Correct the files, then press Start again.")
            text = text.format(len(failed))
            self.stores.setCurrentIndex(self.stores.model().index(failed[0], 0))
        self.note.say(tone, text, self.tr("Open the summary"))
        self._enable()

    def _fail_listing(self, error: Exception) -> None:
        self._listing = None
        self._fail(error)

    def _fail_run(self, error: Exception) -> None:
        self._task = None
        self._fail(error)

    def _fail(self, error: Exception) -> None:
        self.note.say("warning" if isinstance(error, InputError) else "error", messages.error_text(error))
        self._enable()

    def _enable(self) -> None:
        running = self._task is not None
        for widget in self._choosers:
            widget.setEnabled(not running)
        self.start_button.setText(self.tr("S&top") if running else self.tr("S&tart"))
        self.start_button.setIcon(icon("stop" if running else "play", "on_accent"))
        lacks_length = any(map(_lacks_shelves, self._shops))
        self._length_row.setVisible(lacks_length)
        if self.by_store.isChecked():
            is_ready = bool(self._shops) and (self.length.value() > 0 or not lacks_length)
        else:
            is_ready = self._source_folder() is not None
        self.start_button.setEnabled(running or (is_ready and self._out_folder() is not None))
        self.open_button.setEnabled(self._summary is not None)
        is_reading = self._listing is not None and self.by_store.isChecked()
        if is_reading:
            self.progress.setRange(0, 0)
        self.progress.setVisible(running or is_reading)

    def _show(self, stores: tuple[Outcome, ...]) -> None:
        before, self._shown = self._shown, list(stores)
        if len(before) != len(stores):
            before = []
            self.stores.clear()
            self.stores.addTopLevelItems([QTreeWidgetItem() for _ in stores])
        for place, store in enumerate(stores):
            row = self.stores.topLevelItem(place)
            if row is not None and (not before or before[place] is not store):
                self._fill(row, store)
        self._show_details()

    def _fill(self, row: QTreeWidgetItem, store: Outcome) -> None:
        formats = self._workspace.formats
        result, picture = {
            "planned": (self.tr("Planned"), icon("good", "good")),
            "kept": (self.tr("Planned earlier"), icon("good", "good")),
            "failed": (self.tr("Failed"), icon("error", "error")),
            "waiting": (self.tr("Waiting"), icon("store", "muted")),
        }[store.status]
        if store.warnings and store.status != "failed":
            result, picture = self.tr("{0}, with warnings").format(result), icon("warning", "warning")
        profit = "" if store.profit is None else formats.money(store.profit, store.currency)
        gain = "" if store.gain_share is None else formats.percent(store.gain_share, signed=True)
        for place, text in enumerate((store.label, result, profit, gain)):
            row.setText(place, text)
        row.setIcon(1, picture)
        _align_figures(row)

    def _show_details(self) -> None:
        place = self.stores.currentIndex().row()
        store = self._shown[place] if 0 <= place < len(self._shown) else Outcome("")
        lines = [*(store.error or "").splitlines(), *store.warnings]
        if len(lines) > _PROBLEMS_SHOWN:
            lines[_PROBLEMS_SHOWN:] = [self.tr("… The summary lists the rest.")]
        if lines:
            self.details.say("error" if store.error else "warning", "\n".join(lines))
        else:
            self.details.hide()

    def _reveal(self, path: Path | None) -> None:
        if path is not None and not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path.absolute()))):
            messages.warn(self, self.tr("No program on this computer opens {0}.").format(path))


def _read_shops(source: Request | Path, task: Task) -> list[Shop]:
    """The shops in the wizard's files or in a folder, each as the window would make a project of it."""
    if isinstance(source, Path):
        source = Request(tuple(open_books(chain_files(source), should_stop=task.should_stop)), remembered_options())
    shops = shops_in(source.books, source.options, should_stop=task.should_stop)
    return [shop.with_draft(as_new_project(shop.imported.draft)) for shop in shops]


def _lacks_shelves(shop: Shop) -> bool:
    draft = shop.imported.draft
    return not draft.has_shelves and draft.settings.get("shelf_length_cm") is None


def _with_length(shop: Shop, length_cm: float) -> Shop:
    if not _lacks_shelves(shop) or not length_cm:
        return shop
    return shop.with_draft(with_settings(shop.imported.draft, {"shelf_length_cm": round(length_cm, 1)}))


def _path_in(field: QLineEdit) -> Path | None:
    # Explorer's "Copy as path" adds quotation marks.
    text = field.text().strip().strip('"')
    return Path(text) if text else None


def _align_figures(row: QTreeWidgetItem) -> None:
    for place in (2, 3):
        row.setTextAlignment(place, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
