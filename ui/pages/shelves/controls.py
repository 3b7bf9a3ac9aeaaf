"""The page's actions with their keys, and the bar above the drawing."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QToolButton, QWidget

from shelfplanner.settings import Section
from ui.planogram.colouring import mode_names
from ui.widgets.icons import icon
from ui.widgets.messages import tr


class Controls:
    """The page's actions. Keys with Ctrl work anywhere; plain ones, in the widgets that their action is added to."""

    def __init__(self, page: QWidget) -> None:
        self._page = page
        make = self._action
        self.levels = {
            "store": make(tr("Store"), "", "Home", tr("Show the whole store"), checkable=True),
            "aisle": make(tr("Aisle"), "", "A", tr("Show one aisle"), checkable=True),
            "bay": make(tr("Bay"), "", "B", tr("Show one bay or category"), checkable=True),
        }
        self.back = make(tr("Previous"), "left", "PgUp", tr("The one before"))
        self.forward = make(tr("Next"), "right", "PgDown", tr("The next one"))
        self.zoom_out = make(tr("Zoom out"), "zoom-out", "Ctrl+-")
        self.zoom_in = make(tr("Zoom in"), "zoom-in", "Ctrl++; Ctrl+=")
        self.find = make(tr("Find an item"), "search", "Ctrl+F")
        self.compare = make(tr("Today"), "compare", "T", tr("Show today beside the new plan"), checkable=True)
        self.save = make(tr("Save the view…"), "image", "", tr("Save the view as a PNG or SVG picture"))
        self.plan = make(tr("Plan this section"), "", "", tr("Everything outside it stays where it is"))
        self.tidy = make(
            tr("Tidy this section"), "", "", tr("Set it out in square blocks, and see the work and the cost")
        )
        self.print = make(tr("Print the work order"), "", "")
        self.tick_off = make(tr("Tick off as done…"), "", "", tr("Record what was done on the shelves, and when"))
        self.scan = make(tr("Scan a bay…"), "", "", tr("Record what stands there with a barcode scanner"))
        self.release_all = make(tr("Release all pins"), "", "", tr("Let planning change what you set by hand"))
        self.add_photos = make(tr("Add pack photos…"), "", "")
        self.remove_photo = make(tr("Remove its photo"), "", "")
        self.more = make(tr("Add a facing"), "add", "+; =")
        self.fewer = make(tr("Remove a facing"), "remove", "-")
        self.move = make(tr("Move…"), "", "M", tr("Put it on any shelf, or swap it with another item"))
        self.pin = make(tr("Pin"), "", "P", tr("A pinned item stays as it is when you plan again"), checkable=True)
        self.stock = make(tr("Take off"), "", "")
        self.make_room = make(tr("Make room"), "", "R", tr("Unpinned packs give up facings until the shelf fits"))
        self.whole_shelf = make(tr("Choose all on this shelf"), "", "S", tr("To move them together"))
        self.raise_shelf = make(tr("Raise the shelf a notch"), "", "Alt+Up")
        self.lower_shelf = make(tr("Lower the shelf a notch"), "", "Alt+Down")
        self.add_shelf = make(tr("Add a shelf above"), "", "Alt+Ins")
        self.remove_shelf = make(tr("Remove the shelf"), "", "Alt+Del")
        self.shelf_heights = make(tr("Shelf heights…"), "", "H", tr("Enter the clear height of each shelf of this bay"))
        for action in (self.find, self.zoom_in, self.zoom_out):
            action.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        self.item_actions = [self.more, self.fewer, self.move, self.pin, self.stock]
        self.fixture_actions = [
            self.raise_shelf,
            self.lower_shelf,
            self.add_shelf,
            self.remove_shelf,
            self.shelf_heights,
        ]
        self.shelf_actions = [self.whole_shelf, self.make_room, *self.fixture_actions]
        self.section_actions = [self.plan, self.tidy, self.print, self.tick_off, self.scan]

    def show_section(self, section: Section, is_part: bool) -> None:
        """`is_part` says that the plan also changes things outside it."""
        self.print.setText(tr("Print the whole plan") if is_part else tr("Print the work order"))
        self.plan.setText(tr("Plan this section") if section else tr("Plan the whole store"))
        self.scan.setText(tr("Scan this bay…") if len(section.bays) == 1 else tr("Scan a bay…"))
        _explain(self.plan, tr("Everything outside it stays where it is") if section else "")

    def show_stocked(self, stocked: bool) -> None:
        self.stock.setText(tr("Take off") if stocked else tr("Stock it"))
        self.stock.setShortcut(QKeySequence("Del" if stocked else "Ins"))
        _explain(self.stock, tr("Stop stocking it") if stocked else tr("Stock it beside its brand"))

    def _action(self, text: str, picture: str, keys: str, tip: str = "", checkable: bool = False) -> QAction:
        action = QAction(text, self._page, checkable=checkable)
        if picture:
            action.setIcon(icon(picture))
        action.setShortcuts([QKeySequence(each) for each in keys.split("; ") if each])
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        _explain(action, tip or text)
        return action


def _explain(action: QAction, tip: str) -> None:
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(f"{tip} ({keys})" if keys else tip)


def tool_button(action: QAction, text: bool = True) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(action)
    button.setIconSize(QSize(17, 17))
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    _show_text(button, text)
    if not text:
        button.setAccessibleName(action.text())
    return button


class ActionButton(QPushButton):
    """A push button that mirrors an action, as a tool button does."""

    def __init__(self, action: QAction, text: bool = True) -> None:
        super().__init__()
        self._action, self._text = action, text
        self.setCheckable(action.isCheckable())
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(action.trigger)
        action.changed.connect(self._mirror)
        self._mirror()

    def _mirror(self) -> None:
        action = self._action
        self.setText(action.text() if self._text else "")
        self.setAccessibleName(action.text())
        self.setIcon(action.icon())
        self.setToolTip(action.toolTip())
        self.setEnabled(action.isEnabled())
        self.setChecked(action.isChecked())


def _show_text(button: QToolButton, text: bool) -> None:
    styles = Qt.ToolButtonStyle
    with_text = styles.ToolButtonTextOnly if button.icon().isNull() else styles.ToolButtonTextBesideIcon
    button.setToolButtonStyle(with_text if text else styles.ToolButtonIconOnly)


class ViewBar(QWidget):
    def __init__(self, controls: Controls, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.colour_by = QComboBox()
        self.colour_by.setAccessibleName(self.tr("Colour by"))
        for mode, name in mode_names().items():
            self.colour_by.addItem(name, mode)
        self._label = QLabel(self.tr("&Colour by"))
        self._label.setBuddy(self.colour_by)
        self._compare = tool_button(controls.compare)
        self._levels = {level: tool_button(action) for level, action in controls.levels.items()}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        for button in self._levels.values():
            row.addWidget(button)
        row.addSpacing(6)
        for action in (controls.back, controls.forward):
            row.addWidget(tool_button(action, text=False))
        self._zooms = [tool_button(action, text=False) for action in (controls.zoom_out, controls.zoom_in)]
        for button in self._zooms:
            row.addWidget(button)
        row.addStretch()
        row.addWidget(self._label)
        row.addSpacing(4)
        row.addWidget(self.colour_by)
        row.addSpacing(6)
        row.addWidget(self._compare)
        row.addWidget(tool_button(controls.save, text=False))
        self._full_width = 0
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_levels(self, has_aisles: bool) -> None:
        self._levels["aisle"].setVisible(has_aisles)
        self._levels["bay"].defaultAction().setText(self.tr("Bay") if has_aisles else self.tr("Category"))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a small screen the words give way, and then the zoom buttons, so that nothing is cut off."""
        self._full_width = max(self._full_width, self.sizeHint().width())
        roomy = self.width() >= self._full_width
        self._label.setVisible(roomy)
        _show_text(self._compare, roomy)
        for button in self._zooms:
            button.setVisible(self.width() >= 0.8 * self._full_width)
