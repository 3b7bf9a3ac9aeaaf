"""The Items tab: filters by category and state, stocking rules, and the choice of columns."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QModelIndex, QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QComboBox, QMenu

from shelfplanner.errors import InputError
from shelfplanner.store.columns import ITEM_NEEDS, ITEMS, Column
from shelfplanner.store.draft import Cell, Row
from shelfplanner.store.editing import Rule, rule_cells, rule_of
from shelfplanner.store.groups import Group
from ui.pages.data.groups_dialog import GroupsDialog
from ui.pages.data.item_dialogs import LockDialog, NewProductDialog
from ui.pages.data.item_roles import RULE_ICONS, rule_name
from ui.pages.data.measuring_sheet import print_measuring_sheet
from ui.pages.data.model import ComputedColumn, replaced_rows
from ui.pages.data.ordering import RowTest, folded
from ui.pages.data.presets import presets_menu
from ui.pages.data.sales_curve import WEEKS_DRAWN
from ui.pages.data.sales_dialogs import MarkDialog, SeasonDialog
from ui.pages.data.table_tab import TableTab
from ui.pages.importing.flow import fill_gaps, import_text
from ui.session.workspace import Workspace
from ui.widgets.icons import icon
from ui.widgets.messages import tr

if TYPE_CHECKING:
    from shelfplanner.demand.forecast import ItemForecast

_ALWAYS_SHOWN = ("name", "current_facings", "min_facings", "max_facings")
# The program's own records, which show in the look of the cells that they are about.
_ON_REQUEST = frozenset({"sold_facings", "units_reported", "width_estimated", "price_source"})
_FORECAST = Column(
    "forecast",
    "Recent weeks and forecast",
    "number",
    "The curve is its ordinary weeks. The figure is the units to expect in a week, at today's facings. "
    "Double-click to see every week, and to mark offers and gaps.",
)


class ItemsTab(TableTab):
    def __init__(self, workspace: Workspace) -> None:
        self._forecast: ItemForecast | None = None
        self._forecast_rows: dict[str, int] = {}
        forecast = ComputedColumn(_FORECAST, self._forecast_of, after="units_sold", curve=self._weeks_of)
        super().__init__(workspace, ITEMS, tr("Items"), [forecast])
        self.view.placeholder = self.tr("No items yet. Drop a file here, paste rows from Excel, or press Add row.")
        # Columns that the manager showed or hid. The others show once they hold something.
        self._chosen: dict[str, bool] = {}
        self._filled: set[str] = set()
        self._rows_seen = self.model.rows
        self._states: dict[str, RowTest] = {
            self.tr("With problems"): lambda index, row: index in self.model.problem_rows,
            **{rule_name(rule): partial(_has_rule, rule) for rule in ("must", "never", "lock")},
            self.tr("New products"): lambda index, row: row.get("new_product") is True or "like_sku" in row.cells,
            self.tr("With a refused change"): lambda index, row: "refused" in row.cells,
            self.tr("Seasonal"): lambda index, row: "on_sale_from" in row.cells or "on_sale_until" in row.cells,
            self.tr("Stopped selling"): partial(self._is_found, ("dead",)),
            self.tr("Were out of stock"): partial(self._is_found, ("had_gaps",)),
            self.tr("Were on offer"): partial(self._is_found, ("had_offers", "often_on_offer")),
            self.tr("With guesses"): lambda index, row: bool(self.model.estimates(row)),
            self.tr("Set aside"): lambda index, row: row.get("set_aside") is True,
        }
        self.category = self._filter_box(self.tr("Category to show"), [self.tr("All categories")])
        self.state = self._filter_box(self.tr("Items to show"), [self.tr("All items"), *self._states])
        self.rules = self._rules_menu()
        self.sales = self._sales_menu()
        self.columns = QMenu(self.tr("Columns"), self)
        self.columns.aboutToShow.connect(self._list_columns)
        self.more = self._more_menu()
        self.add_button(self.rules)
        self.add_button(self.sales)
        self.add_button(self.more)
        self.view.doubleClicked.connect(self._open_weeks)
        header = self.view.horizontalHeader()
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._show_columns_menu)
        self.note.clicked.connect(self.print_measuring_sheet)
        self.document.checked_changed.connect(self._follow_check)

    def reset_view(self) -> None:
        self._chosen.clear()
        self._filled.clear()
        self._forecast = None
        self.model.guesses = {}
        self._rows_seen = ()
        self._show_columns()
        super().reset_view()
        self._follow_check()

    def clear_filters(self) -> None:
        for box in (self.category, self.state):
            box.blockSignals(True)
            box.setCurrentIndex(0)
            box.blockSignals(False)
        super().clear_filters()

    def show_cell(self, index: int | None, key: str | None) -> None:
        if key is not None:
            self._chosen[key] = True
        super().show_cell(index, key)

    def cell_menu(self) -> QMenu:
        menu = super().cell_menu()
        menu.addActions(self.rules.actions())
        menu.addMenu(self.sales)
        return menu

    def offer_categories(self, categories: tuple[Row, ...]) -> None:
        box, names = self.category, sorted({row.text("name") for row in categories} - {""}, key=folded)
        if names != [box.itemText(number) for number in range(1, box.count())]:
            chosen, every = box.currentText() if box.currentIndex() > 0 else None, box.itemText(0)
            box.blockSignals(True)
            box.clear()
            box.addItems([every, *names])
            box.setCurrentIndex(names.index(chosen) + 1 if chosen in names else 0)
            box.blockSignals(False)
            if chosen is not None and chosen not in names:
                self._filter()

    def set_rule(self, rule: Rule) -> None:
        rows = self.model.rows
        changes = {index: rule_cells(rows[index], rule) for index in self.view.selected_rows() if rows[index].cells}
        self.model.change(rule_name(rule), changes)

    def lock(self) -> LockDialog:
        return LockDialog(self, self.model, self.view.selected_rows()).opened()

    def set_aside(self, aside: bool) -> None:
        changes = {index: {"set_aside": aside or None} for index in self.view.selected_rows()}
        self.model.change(self.tr("Set aside") if aside else self.tr("Bring back"), changes)

    def new_product(self, rows: list[int]) -> NewProductDialog:
        return NewProductDialog(self, self.model, rows).opened()

    def mark_days(self) -> MarkDialog:
        """Show the selected items' weeks, to mark some as on offer or out of stock."""
        skus = [self.model.rows[index].text("sku") for index in self.view.selected_rows()]
        indices = [self._forecast_rows[sku] for sku in skus if sku in self._forecast_rows]
        if self._forecast is None or not indices:
            raise InputError(self.tr("There are no weeks to show. That needs dated sales, and data without errors."))
        return MarkDialog(self, self.model, self._forecast, indices).opened()

    def set_season(self) -> SeasonDialog:
        return SeasonDialog(self, self.model, self.view.selected_rows()).opened()

    def fill_gaps(self) -> None:
        fill_gaps(self.workspace, self)

    def correct_groups(self) -> GroupsDialog:
        """Open the list of sub-categories, brands and suppliers."""
        checked = self.document.checked
        if checked is None or checked.store is None:
            raise InputError(self.tr("The groups are worked out once the data has no errors. Put those right first."))
        dialog = GroupsDialog(self, self.document, self.model.text, checked.store)
        dialog.show_requested.connect(self.show_group)
        return dialog.opened()

    def show_group(self, group: Group) -> None:
        """Show only the items of a sub-category, a brand or a supplier."""
        self.clear_filters()
        self.category.setCurrentIndex(max(0, self.category.findText(group.category)))
        self._choose_columns([group.column], True)
        self.show_only(ITEMS.by_key[group.column], "=", group.name or None)

    def take_guesses(self, guesses: dict[str, dict[str, str]]) -> None:
        """Show these guesses, by column key and SKU, in the cells that are empty."""
        if guesses != self.model.guesses:
            is_first = not self.model.guesses
            self.model.guesses = guesses
            self._show_columns()
            if is_first:
                self.view.fit_columns()
            self.model.repaint(derived_changed=True)

    def take_forecast(self, skus: list[str], forecast: "ItemForecast | None") -> None:
        self._forecast, self._forecast_rows = forecast, {sku: at for at, sku in enumerate(skus)}
        self._show_columns()
        self.model.repaint()

    def print_measuring_sheet(self) -> None:
        self.attempt(lambda: print_measuring_sheet(self.workspace, self))

    def _filter_box(self, name: str, choices: list[str]) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(name)
        box.addItems(choices)
        box.setMaxVisibleItems(20)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(len(choices[0]))
        box.view().setMinimumWidth(220)
        box.currentIndexChanged.connect(self._filter)
        self.filters.addWidget(box)
        return box

    def _filter(self) -> None:
        filters, name = self.model.filters, self.category.currentText()
        filters.pop("category", None)
        filters.pop("state", None)
        if self.category.currentIndex() > 0:
            filters["category"] = lambda index, row: row.cells.get("category") == name
        if self.state.currentIndex() > 0:
            filters["state"] = self._states[self.state.currentText()]
        self.model.arrange()

    def _rules_menu(self) -> QMenu:
        menu, action = QMenu(self.tr("Stocking"), self), partial(self.action, on_selection=True)
        menu.setIcon(icon("lock"))
        for text, run, picture in (
            (rule_name("must"), partial(self.set_rule, "must"), RULE_ICONS["must"]),
            (rule_name("never"), partial(self.set_rule, "never"), RULE_ICONS["never"]),
            (self.tr("Lock facings…"), self.lock, RULE_ICONS["lock"]),
            (rule_name("free"), partial(self.set_rule, "free"), ""),
        ):
            menu.addAction(action(text, run, picture))
        menu.addSeparator()
        menu.addAction(action(self.tr("New, and sells like…"), lambda: self.new_product(self.view.selected_rows())))
        menu.addAction(action(self.tr("Set aside"), partial(self.set_aside, True)))
        menu.addAction(action(self.tr("Bring back"), partial(self.set_aside, False)))
        return menu

    def _sales_menu(self) -> QMenu:
        menu = QMenu(self.tr("Forecast"), self)
        menu.setIcon(icon("chart"))
        action = partial(self.action, on_selection=True)

        def add_clearing(text: str, *keys: str) -> None:
            cells: dict[str, Cell] = dict.fromkeys(keys)
            menu.addAction(
                action(text, lambda: self.model.change(text, dict.fromkeys(self.view.selected_rows(), cells)))
            )

        menu.addAction(action(self.tr("Mark offers and gaps…"), self.mark_days))
        add_clearing(self.tr("Remove the marks"), "offer_dates", "out_of_stock_dates")
        menu.addSeparator()
        menu.addAction(action(self.tr("Set the season…"), self.set_season))
        add_clearing(self.tr("On sale all year"), "on_sale_from", "on_sale_until", "every_year")
        return menu

    def _open_weeks(self, cell: QModelIndex) -> None:
        if self.model.columns[cell.column()] is _FORECAST:
            self.attempt(self.mark_days)

    def _is_found(self, findings: tuple[str, ...], index: int, row: Row) -> bool:
        at = self._forecast_rows.get(row.text("sku"))
        forecast = self._forecast
        return at is not None and forecast is not None and any(getattr(forecast.findings, f)[at] for f in findings)

    def _more_menu(self) -> QMenu:
        menu = QMenu(self.tr("More"), self)
        menu.addAction(self.action(self.tr("Add a new product…"), partial(self.new_product, []), "add"))
        menu.addMenu(self.columns)
        menu.addMenu(presets_menu(self))
        menu.addSeparator()
        menu.addAction(self.action(self.tr("Sub-categories and brands…"), self.correct_groups))
        menu.addAction(self.action(self.tr("Fill the gaps…"), self.fill_gaps))
        menu.addAction(self.action(self.tr("Print a measuring sheet…"), self.print_measuring_sheet, "ruler"))
        menu.addSeparator()
        menu.addAction(self.action(self.tr("Import from the clipboard…"), self._import_clipboard, "paste"))
        return menu

    def _import_clipboard(self) -> None:
        import_text(self.workspace, QGuiApplication.clipboard().text(), self)

    def _show_columns_menu(self, at: QPoint) -> None:
        self.columns.popup(self.view.horizontalHeader().mapToGlobal(at))

    def _list_columns(self) -> None:
        self.columns.clear()
        self.columns.addAction(self.tr("Show all"), partial(self._choose_columns, [*ITEMS.by_key, _FORECAST.key], True))
        self.columns.addSeparator()
        for number, column in enumerate(self.model.columns[1:], 1):
            shown = not self.view.isColumnHidden(number)
            choose = partial(self._choose_columns, [column.key], not shown)
            action = self.columns.addAction(self.model.text.header(column), choose)
            action.setCheckable(True)
            action.setChecked(shown)

    def _choose_columns(self, keys: list[str], shown: bool) -> None:
        self._chosen |= dict.fromkeys(keys, shown)
        self._show_columns()

    def _show_columns(self) -> None:
        rows = self.model.rows
        self._filled.update(*(rows[index].cells for index in replaced_rows(self._rows_seen, rows)))
        self._rows_seen = rows
        wanted = {*self._filled, *_ALWAYS_SHOWN, *(keys[0] for keys in ITEM_NEEDS if self._filled.isdisjoint(keys))}
        wanted.update(self.model.guesses)
        wanted -= _ON_REQUEST
        wanted.update([_FORECAST.key] if self._forecast is not None else [])
        wanted.update(key for _, key in self.model.problems if key)
        for number, column in enumerate(self.model.columns):
            self.view.setColumnHidden(number, not self._chosen.get(column.key, column.key in wanted))

    def _forecast_of(self, row: Row) -> Cell:
        at = self._forecast_rows.get(row.text("sku"))
        return None if at is None or self._forecast is None else round(float(self._forecast.units[at]), 1)

    def _weeks_of(self, row: Row) -> list[float]:
        at = self._forecast_rows.get(row.text("sku"))
        return [] if at is None or self._forecast is None else self._forecast.weeks[at, -WEEKS_DRAWN:].tolist()

    def _follow_check(self) -> None:
        self._show_columns()
        checked = self.document.checked
        if checked is None or checked.store is None:
            if checked is None or checked.missing:
                self.note.hide()
            return
        # What nobody plans is not worth measuring yet.
        guessed = [keys for item in checked.store.items if not item.elsewhere and (keys := item.guessed)]
        widths = sum("width_cm" in keys for keys in guessed)
        counts = (
            (self.tr("Guessed widths, marked ≈: {count:,}."), widths),
            (self.tr("Guessed margins, marked ≈: {count:,}."), sum("margin_percent" in keys for keys in guessed)),
            (
                self.tr("Items set aside, and in no plan: {count:,}. Select them, then Stocking, Bring back."),
                sum(row.get("set_aside") is True for row in self.model.rows),
            ),
        )
        if text := " ".join(words.format(count=count) for words, count in counts if count):
            self.note.say("info", text, self.tr("Print a measuring sheet…") if widths else "")
        else:
            self.note.hide()


def _has_rule(rule: Rule, index: int, row: Row) -> bool:
    return rule_of(row) == rule
