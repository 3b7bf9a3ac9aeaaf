"""The main window: it lays out the parts and keeps its actions in step with the project."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QEvent, QLocale, QSize, Qt
from PySide6.QtGui import QCloseEvent, QGuiApplication, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QMainWindow, QMenu, QStackedWidget, QWidget

from shelfplanner.errors import ShelfplannerError
from ui.session.libraries import Libraries
from ui.session.workspace import Workspace
from ui.system import preferences
from ui.widgets import messages, theme
from ui.widgets.drops import DropFilter
from ui.window.actions import ACTIONS, finish_typing, make_actions, make_menus, make_toolbar
from ui.window.autosave import Autosave
from ui.window.figures import FiguresStrip
from ui.window.file_actions import FileActions
from ui.window.page_stack import Pages
from ui.window.start_page import StartPage
from ui.window.status import StatusBar

if TYPE_CHECKING:
    from ui.pages.importing.outcome import Request

_USUAL_SIZE = QSize(1366, 800)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._theme = str(preferences.settings().value("theme"))
        self._theme = self._theme if self._theme in theme.MODES else "system"
        theme.apply_theme(self._theme)
        self.workspace = Workspace(self)
        self.document = self.workspace.document
        self.libraries = Libraries(self.workspace.tasks, self)
        self.file_actions = FileActions(self.workspace, self.libraries, self)
        self.autosave = Autosave(self.workspace, self.libraries, self.file_actions.guard, self)
        self.workspace.today.keep_up()
        self.pages = Pages(self.workspace)
        self.figures = FiguresStrip(self.workspace)
        self.stale_note = self.figures.stale_note
        self.status = StatusBar(self.workspace)
        self.commands = make_actions(self)
        self.start_page = StartPage(self.file_actions)
        self._drops = DropFilter(self)
        self._failures_shown: set[str] = set()
        self._lay_out()
        self._connect()
        self._restore()
        self._show_project()

    def begin(self, files: Sequence[Path] = ()) -> None:
        """What waits until the window is on screen."""
        self.repaint()
        self.libraries.load()
        if not self.autosave.offer_recovery():
            self.file_actions.open_paths(files)
        elif files:
            self.workspace.said.emit(self.tr("{name} was not opened, to make way for it.").format(name=files[0].name))

    def optimise(self, how: str = "") -> None:
        """Plan the chosen scope, or with "prove" search it longer, or with "afresh" lay the whole store out anew."""
        self.pages.show_page("optimise")
        if how == "afresh":
            self.workspace.optimiser.start(afresh=True)
        else:
            self.workspace.optimiser.start_chosen(prove=how == "prove")

    def tick_off(self) -> None:
        self.workspace.adopt_requested.emit(None)

    def ask_print_page(self, method: str) -> None:
        getattr(self.pages.page("print"), method)()

    def plan_many_stores(self, chain: "Request | None" = None, folder: Path | None = None) -> None:
        """Open the batch dialog: on a folder to be chosen, or on a chain's files that the wizard has read."""

        def open_dialog() -> None:
            from ui.window.batch_dialog import open_batch_dialog

            open_batch_dialog(self.workspace, self, chain, folder)

        self.libraries.when_loaded(open_dialog)

    def press_control(self, key: Qt.Key) -> None:
        if self.document.is_open and (focus := self.focusWidget()):
            QApplication.sendEvent(focus, QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.ControlModifier))
        elif key == Qt.Key.Key_V:
            self.file_actions.paste()

    def set_theme(self, mode: str) -> None:
        self._theme = mode
        preferences.settings().setValue("theme", mode)
        theme.apply_theme(mode)

    def set_unit(self, unit: str) -> None:
        preferences.settings().setValue("unit", unit)
        self.workspace.use_inches(unit == "in")

    def show_guide(self) -> None:
        from ui.window.help.guide import GuideWindow

        guide = self.findChild(GuideWindow) or GuideWindow(self)
        guide.show()
        guide.activateWindow()

    def show_about(self) -> None:
        from ui.window.help.about import AboutDialog

        AboutDialog(self.workspace.tasks, self).open()

    def show_failure(self, error: BaseException) -> None:
        text = messages.error_text(error, self.workspace.formats.wording)
        if not isinstance(error, ShelfplannerError):
            self.autosave.save_now()
            # A fault in drawing comes back with every repaint, and boxes would leave no way to save.
            if text in self._failures_shown:
                self.workspace.said.emit(text)
                return
            self._failures_shown.add(text)
        messages.show_error(self, text)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.windowHandle().installEventFilter(self._drops)

    def closeEvent(self, event: QCloseEvent) -> None:
        finish_typing(self)
        if not (self._may_give_up_files() and self.file_actions.may_discard()):
            event.ignore()
            return
        preferences.settings().setValue("geometry", self.saveGeometry())
        self.workspace.tasks.cancel_all()
        self.autosave.finish()
        self.file_actions.guard.release()

    def _may_give_up_files(self) -> bool:
        if not any(task.writes_file and not task.cancelled for task in self.workspace.tasks.running):
            return True
        question = self.tr("A file is still being written. If you close now, it will not be saved.")
        return messages.confirm(self, question, self.tr("Close anyway"))

    def _lay_out(self) -> None:
        self._project_view = QWidget()
        grid = QGridLayout(self._project_view)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(self.pages.navigation, 0, 0, 2, 1)
        grid.addWidget(self.figures, 0, 1)
        grid.addWidget(self.pages, 1, 1)
        grid.setRowStretch(1, 1)
        grid.setVerticalSpacing(8)
        self._views = QStackedWidget()
        self._views.addWidget(self.start_page)
        self._views.addWidget(self._project_view)
        self.setCentralWidget(self._views)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self._recent = QMenu(self.tr("Open &recent"), self)
        make_menus(self, self.commands, self._recent)
        make_toolbar(self, self.commands, self.workspace)

    def _connect(self) -> None:
        workspace, document, optimiser = self.workspace, self.document, self.workspace.optimiser
        document.opened.connect(self._show_project)
        for signal in (document.changed, document.checked_changed, document.saved, optimiser.changed):
            signal.connect(self._refresh)
        document.undo_stack.indexChanged.connect(self._refresh)
        workspace.tasks.failed.connect(self.show_failure)
        workspace.chain_requested.connect(self.plan_many_stores)
        workspace.optimise_requested.connect(lambda: optimiser.start_chosen())
        optimiser.failed.connect(self._show_why_no_plan)
        # The Optimise page has its own button for that.
        self.pages.currentChanged.connect(lambda: self.figures.offer_to_optimise(self.pages.current != "optimise"))
        self.file_actions.recent_changed.connect(self._list_recent)
        self._drops.hovering.connect(self.start_page.set_hovering)
        self._drops.dropped.connect(self.file_actions.open_paths)
        self._drops.dropped_without_path.connect(self._explain_drop)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)

    def _restore(self) -> None:
        settings = preferences.settings()
        usual = "in" if QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem else "cm"
        unit = settings.value("unit") if settings.value("unit") in ("cm", "in") else usual
        self.workspace.use_inches(unit == "in")
        self.commands[f"unit_{unit}"].setChecked(True)
        self.commands[f"theme_{self._theme}"].setChecked(True)
        self._list_recent()
        geometry = settings.value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableSize()
            self.resize(_USUAL_SIZE.boundedTo(room))
            if self.size() != _USUAL_SIZE:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _show_project(self) -> None:
        if self.document.is_open:
            self.pages.show_page("optimise" if self.document.draft.items else "data")
        self._views.setCurrentWidget(self._project_view if self.document.is_open else self.start_page)
        self._refresh()

    def _refresh(self) -> None:
        document, running = self.document, self.workspace.optimiser.running
        history, planned = document.undo_stack, document.plan is not None
        holds = {
            "nothing": True,
            "project": document.is_open,
            "plan": planned,
            "idle": document.is_open and not running,
            "planned and idle": planned and not running,
            "running": running,
            "undo": history.canUndo(),
            "redo": history.canRedo(),
        }
        for action in ACTIONS:
            self.commands[action.key].setEnabled(holds[action.needs])
        for key, text, verb in (("undo", "&Undo {}", history.undoText()), ("redo", "&Redo {}", history.redoText())):
            self.commands[key].setText(self.tr(text).format(messages.menu_text(verb)).strip())
        name = (document.name or self.tr("New store")).replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Shelfplanner" if document.is_open else "Shelfplanner[*]")
        self.setWindowModified(document.is_modified)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_files():
            self._recent.addAction(messages.menu_text(path.name), partial(self.file_actions.open_recent, path))
        self._recent.setEnabled(not self._recent.isEmpty())

    def _show_why_no_plan(self) -> None:
        self.pages.show_page("optimise")
        if not isinstance(self.workspace.optimiser.error, ShelfplannerError):
            self.autosave.save_now()

    def _explain_drop(self) -> None:
        text = self.tr(
            "That is not a file on this computer yet. If it is an attachment in Outlook, a link or inside a zip, "
            "save it to a folder first, then drop it here from there."
        )
        messages.inform(self, text)

    def _follow_system_theme(self) -> None:
        if self._theme == "system":
            theme.apply_theme("system")
