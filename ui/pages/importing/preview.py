"""One table's first rows, with what each column and each row was read as. A click on either changes it."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QColor, QIcon, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QMenu, QSizePolicy, QTableWidget, QTableWidgetItem

from shelfplanner.importing.confirming import Fields
from shelfplanner.importing.fields import ADDED, MEASURES, MONEY, PLACES, name_of, names
from shelfplanner.importing.headers.series import period_of
from shelfplanner.importing.options import ROW_ROLES
from shelfplanner.importing.readings import TableReading
from shelfplanner.store.columns import ITEMS
from ui.widgets import theme
from ui.widgets.icons import icon
from ui.widgets.messages import menu_text, tooltip, tr

_NARROWEST = 80
_WIDEST = 220
_ARROW = " ▾"
# The menu of an item's fields, by subject. A field that none of these lists goes under "Other".
_SUBJECTS = {
    "The item": ("sku", "barcode", "name", "variation", "category", "sub_category", "brand", "size", "supplier"),
    "Money": (*MONEY, "margin_percent", "markup", "tax_percent", "discount_percent", "price_quantity"),
    "Sales": (
        "units_sold", "cases_sold", "refunded", "promo_units", "promo_flag", "date", "date_end", "year", "shop",
        "receipt", "line_kind", "line_status", "voided", "is_refund", "sold_unit", "sold_by_weight",
    ),
    "The pack": (*MEASURES, "dimensions", "length_unit", "max_stack", "fixture"),
    "Its place": ("current_facings", "min_facings", "max_facings", *PLACES),
}  # fmt: skip


class TablePreview(QTableWidget):
    """The top row holds the columns' fields, and the first column the rows' roles."""

    # The columns' fields, after the manager has chosen one.
    fields_changed = Signal(object)
    # The key of a kind of row, and the role chosen for it.
    row_role_chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self._fields: Fields = ()
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setMinimumHeight(110)
        # It takes what height is left, so that the page scrolls only on a very short screen.
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.horizontalHeader().sectionClicked.connect(lambda place: self._pop_up(0, place))
        self.cellClicked.connect(self._pop_up)

    def show_reading(self, reading: TableReading, fields: Fields, questions: Mapping[int, str]) -> None:
        """Show the table with these fields. `questions` holds the one about each doubtful column."""
        self._reading = reading
        self._fields = fields
        self.setAccessibleName(self.tr("The first rows of {place}").format(place=reading.place))
        self.setRowCount(len(reading.preview) + 1)
        self.setColumnCount(len(fields) + 1)
        self.setVerticalHeaderLabels([self.tr("Read as"), *(str(number) for number, _ in reading.preview)])
        self.setHorizontalHeaderItem(0, QTableWidgetItem(self.tr("Rows like this are")))
        self.setColumnHidden(0, not reading.row_roles)
        for column, field in enumerate(fields):
            header = QTableWidgetItem(icon("warning", "warning") if column in questions else QIcon(), "")
            header.setText(" ".join(reading.labels[column].split()))
            header.setToolTip(tooltip(questions.get(column, reading.labels[column])))
            self.setHorizontalHeaderItem(column + 1, header)
            self.setItem(0, column + 1, _choice(self._name(field), is_strong=bool(field)))
        for row, (_, texts) in enumerate(reading.preview):
            self._fill_row(row, texts)
        self.resizeColumnsToContents()
        self.setColumnWidth(0, self.columnWidth(0) + 12)
        for place in range(1, self.columnCount()):
            self.setColumnWidth(place, min(_WIDEST, max(_NARROWEST, self.columnWidth(place) + 6)))

    def show_column(self, column: int) -> None:
        self.setCurrentCell(0, column + 1)

    def column_menu(self, column: int) -> QMenu:
        """The fields that a column can be read as."""
        table = self._reading.table
        menu = self._new_menu()
        offered = dict.fromkeys((*names(table), *filter(None, [self._fields[column]])))
        self._add_fields(menu, column, [""])
        self._add_sums(menu, column)
        menu.addSeparator()
        if table == ITEMS.key:
            for subject, fields in _SUBJECTS.items():
                own = [field for field in fields if field in offered]
                self._add_fields(menu.addMenu(tr(subject)), column, own)
                offered = {field: None for field in offered if field not in own}
        self._add_fields(menu.addMenu(self.tr("Other")) if table == ITEMS.key else menu, column, offered)
        return menu

    def row_menu(self, row: int) -> QMenu:
        """The roles that the rows like this one of the preview can have."""
        key, current = self._reading.row_roles[row]
        menu = self._new_menu()
        for role, words in ROW_ROLES.items():
            action = _add_action(menu, tr(words), is_chosen=role == current)
            action.triggered.connect(lambda _=False, role=role: self.row_role_chosen.emit(key, role))
        return menu

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_F2, Qt.Key.Key_Menu):
            self._pop_up(self.currentRow(), self.currentColumn())
        else:
            super().keyPressEvent(event)

    def _fill_row(self, row: int, texts: tuple[str, ...]) -> None:
        """Fill a row of the preview. What is not read is greyed."""
        role = self._reading.row_roles[row].role if self._reading.row_roles else "data"
        self.setItem(row + 1, 0, _choice(tr(ROW_ROLES[role]), is_strong=role != "data"))
        for column, field in enumerate(self._fields):
            item = QTableWidgetItem(" ".join(texts[column][:200].split()) if column < len(texts) else "")
            if role in ("total", "remark") or (role == "data" and not field):
                item.setForeground(QColor(theme.colours().muted))
            self.setItem(row + 1, column + 1, item)

    def _name(self, field: str) -> str:
        # The file's own unit may not be the centimetre.
        return tr(name_of(self._reading.table, field).removesuffix(" (cm)")) if field else self.tr("Not used")

    def _new_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu

    def _add_fields(self, menu: QMenu, column: int, fields: Collection[str]) -> None:
        for field in fields:
            action = _add_action(menu, self._name(field), is_chosen=field == self._fields[column])
            action.triggered.connect(lambda _=False, field=field: self._take_field(column, field))

    def _add_sums(self, menu: QMenu, column: int) -> None:
        """Offer to add a column of figures to one that is read already, as the web shop's units to the till's."""
        if self._reading.kinds[column] not in ("count", "money"):
            return
        for field in ADDED:
            if field in self._fields and field != self._fields[column]:
                fields = (*self._fields[:column], field, *self._fields[column + 1 :])
                action = menu.addAction(self.tr("Add to {name}").format(name=self._name(field)))
                action.triggered.connect(lambda _=False, fields=fields: self.fields_changed.emit(fields))

    def _pop_up(self, row: int, place: int) -> None:
        """Open the menu of a cell's column, or of its row for a cell in the first column."""
        if place > 0:
            menu = self.column_menu(place - 1)
        elif place == 0 and 0 < row <= len(self._reading.row_roles):
            menu = self.row_menu(row - 1)
        else:
            return
        corner = self.visualRect(self.model().index(row, place)).bottomLeft()
        corner.setY(max(0, corner.y()))
        menu.popup(self.viewport().mapToGlobal(corner))

    def _take_field(self, column: int, field: str) -> None:
        """Give a column a field, which the column that had it gives up. Months may share theirs."""
        labels = self._reading.labels
        is_summed = field in ADDED and period_of(labels[column])
        fields = [
            "" if own == field and not (is_summed and period_of(label)) else own
            for own, label in zip(self._fields, labels, strict=True)
        ]
        fields[column] = field
        self.fields_changed.emit(tuple(fields))


def _choice(text: str, is_strong: bool) -> QTableWidgetItem:
    """A cell that opens a menu, and looks like it."""
    colours = theme.colours()
    item = QTableWidgetItem(text + _ARROW)
    item.setBackground(QColor(colours.accent_fill))
    item.setForeground(QColor(colours.accent if is_strong else colours.muted))
    font = item.font()
    font.setBold(is_strong)
    item.setFont(font)
    return item


def _add_action(menu: QMenu, text: str, is_chosen: bool) -> QAction:
    action = menu.addAction(menu_text(text))
    action.setCheckable(True)
    action.setChecked(is_chosen)
    return action
