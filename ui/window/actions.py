"""The one table of the main window's actions, and where each one shows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import Literal, cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QLineEdit, QMainWindow, QMenu, QToolBar, QToolButton

from ui.pages.optimise.scope import add_scope_menu
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.icons import icon
from ui.widgets.messages import tr
from ui.window.page_stack import PAGES

# What must hold for an action to be enabled.
Need = Literal["nothing", "project", "plan", "idle", "planned and idle", "running", "undo", "redo"]


@dataclass(frozen=True)
class Action:
    key: str
    text: str
    # The method that does it, as a path from the main window, and its argument if it takes one.
    method: str
    argument: object = None
    keys: str = ""
    icon: str = ""
    needs: Need = "nothing"
    tip: str = ""
    # One action of a group is ticked.
    group: str = ""

    @property
    def finishes_typing(self) -> bool:
        return self.method != "press_control"


ACTIONS = (
    Action("new", "&New empty store", "file_actions.new", keys="Ctrl+N", icon="file"),
    Action("open", "&Open…", "file_actions.choose_and_open", keys="Ctrl+O", icon="open",
           tip="Open a project, or read spreadsheets"),
    Action("add_sales", "A&dd sales…", "file_actions.add_sales", keys="Ctrl+Shift+O", icon="add", needs="project",
           tip="Add a report from the till to this project"),
    Action("example", "Open the e&xample store", "file_actions.open_example", icon="store"),
    Action("close", "&Close", "file_actions.close", keys="Ctrl+W", needs="project"),
    Action("save", "&Save", "file_actions.save", keys="Ctrl+S", icon="save", needs="project",
           tip="Save the data and the plan as a project"),
    Action("save_as", "Save &as…", "file_actions.save_as", keys="Ctrl+Shift+S", needs="project"),
    Action("export", "&Export to Excel…", "file_actions.export", keys="Ctrl+E", icon="excel", needs="project",
           tip="Write the data and the plan as a workbook"),
    Action("supplier", "Export for a supp&lier…", "file_actions.export_for_supplier", needs="project",
           tip="Write the shelves as a workbook with no costs, margins, profits or sales"),
    Action("template", "Save an Excel &template…", "file_actions.save_template"),
    Action("batch", "Plan &many stores…", "plan_many_stores", icon="folder"),
    Action("preview", "Print pre&view", "ask_print_page", "preview", icon="preview", needs="plan"),
    Action("pdf", "Save as PD&F…", "ask_print_page", "save_pdf", icon="pdf", needs="plan"),
    Action("print", "&Print…", "ask_print_page", "print_pack", keys="Ctrl+P", icon="print", needs="plan",
           tip="Print the plan for the staff who fill the shelves"),
    Action("quit", "&Quit", "close", keys="Ctrl+Q"),
    Action("undo", "&Undo", "document.undo_stack.undo", keys="Ctrl+Z", icon="undo", needs="undo"),
    Action("redo", "&Redo", "document.undo_stack.redo", keys="Ctrl+Y; Ctrl+Shift+Z", icon="redo", needs="redo"),
    # These keys belong to the widget in focus, so the menu only names them.
    Action("cut", "Cu&t\tCtrl+X", "press_control", Qt.Key.Key_X, needs="project"),
    Action("copy", "&Copy\tCtrl+C", "press_control", Qt.Key.Key_C, icon="copy", needs="project"),
    Action("paste", "&Paste\tCtrl+V", "press_control", Qt.Key.Key_V, icon="paste"),
    *(Action(f"page_{key}", page.title, "pages.show_page", key, f"Ctrl+{number}", key, "project")
      for number, (key, page) in enumerate(PAGES.items(), 1)),
    Action("theme_system", "Colours as the &system", "set_theme", "system", group="theme"),
    Action("theme_light", "&Light colours", "set_theme", "light", group="theme"),
    Action("theme_dark", "&Dark colours", "set_theme", "dark", group="theme"),
    Action("unit_cm", "&Centimetres", "set_unit", "cm", group="unit"),
    Action("unit_in", "&Inches", "set_unit", "in", group="unit"),
    Action("optimise", "&Optimise", "optimise", keys="F5", icon="play", needs="idle",
           tip="Find the most profitable plan that keeps your rules"),
    Action("stop", "&Stop", "workspace.optimiser.stop", keys="Shift+F5", icon="stop", needs="running",
           tip="Stop now and keep the best plan so far"),
    Action("prove", "Search &longer", "optimise", "prove", icon="prove", needs="planned and idle",
           tip="Take longer, to improve the plan or show that it cannot be bettered"),
    Action("afresh", "Lay the whole store out &afresh", "optimise", "afresh", icon="refresh", needs="idle",
           tip="Plan as if the shelves were empty. This moves nearly everything"),
    Action("scan", "S&can a bay…", "workspace.scan_requested.emit", icon="shelves", needs="project",
           tip="Record what stands where with a barcode scanner"),
    Action("measure", "&Measure a bay from a photo…", "file_actions.measure_bay", icon="image", needs="project",
           tip="Take the sizes of a scanned bay's packs and shelves from one photo"),
    Action("tick_off", "&Tick off…", "tick_off", icon="check", needs="planned and idle",
           tip="Say that the plan, or a part of it, is now on the shelves"),
    Action("guide", "&Guide", "show_guide", keys="F1", icon="help"),
    Action("about", "&About Shelfplanner", "show_about", icon="info"),
)  # fmt: skip

# A bar is a separator; "recent" is the submenu of recent files.
MENUS = {
    "&File": "new open recent example close | add_sales | save save_as export supplier template | batch | "
    "preview pdf print | quit",
    "&Edit": "undo redo | cut copy paste",
    "&View": " ".join(f"page_{key}" for key in PAGES) + " | theme_system theme_light theme_dark | unit_cm unit_in",
    "&Plan": "optimise stop | prove afresh | scan measure tick_off",
    "&Help": "guide about",
}
TOOLBAR = "open save add_sales | undo redo | optimise stop | print tick_off export"


def make_actions(window: QMainWindow) -> dict[str, QAction]:
    actions = {}
    groups = {name: QActionGroup(window) for name in {each.group for each in ACTIONS} if name}
    for each in ACTIONS:
        action = actions[each.key] = QAction(tr(each.text), window)
        action.setShortcuts(QKeySequence.listFromString(each.keys) if each.keys else [])
        action.setIconText(tr(each.text).replace("&", "").rstrip("…"))
        action.setStatusTip(tr(each.tip))
        action.setToolTip(f"{tr(each.tip) or action.iconText()} ({action.shortcut().toString()})".removesuffix(" ()"))
        if each.icon:
            action.setIcon(icon(each.icon, "accent" if each.key == "optimise" else "text"))
        if each.group:
            action.setCheckable(True)
            groups[each.group].addAction(action)
        arguments = () if each.argument is None else (each.argument,)
        action.triggered.connect(
            partial(_call, window if each.finishes_typing else None, attrgetter(each.method)(window), arguments)
        )
    return actions


def make_menus(window: QMainWindow, actions: dict[str, QAction], recent: QMenu) -> None:
    for title, keys in MENUS.items():
        _fill(window.menuBar().addMenu(tr(title)), keys.split(), actions | {"recent": recent.menuAction()})


def make_toolbar(window: QMainWindow, actions: dict[str, QAction], workspace: Workspace) -> None:
    bar = window.addToolBar(tr("Toolbar"))
    bar.setMovable(False)
    bar.setIconSize(QSize(20, 20))
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    bar.toggleViewAction().setVisible(False)
    _fill(bar, TOOLBAR.split(), actions)
    button = cast(QToolButton, bar.widgetForAction(actions["optimise"]))
    add_scope_menu(theme.with_role(button, "lead"), actions["optimise"], workspace)


def finish_typing(window: QMainWindow) -> None:
    """Buttons and shortcuts take no focus, so a half-typed cell or field would be missed. Leaving it commits it."""
    if isinstance(field := window.focusWidget(), QLineEdit | QAbstractSpinBox | QComboBox):
        field.clearFocus()


def _fill(holder: QMenu | QToolBar, keys: Iterable[str], actions: dict[str, QAction]) -> None:
    for key in keys:
        if key == "|":
            holder.addSeparator()
        else:
            holder.addAction(actions[key])


def _call(
    window: QMainWindow | None, method: Callable[..., object], arguments: tuple[object, ...], checked: bool = False
) -> None:
    if window is not None:
        finish_typing(window)
    method(*arguments)
