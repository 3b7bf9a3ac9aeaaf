"""The Categories tab: limits, the order along the shelves, and limits proposed from today's space."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QMenu, QWidget

from shelfplanner.errors import InputError
from shelfplanner.store.columns import CATEGORIES, Column
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.editing import with_categories_moved, without_rows
from shelfplanner.store.space import Space, with_proposed_bounds
from ui.pages.data.form import FormDialog
from ui.pages.data.model import ComputedColumn, TableModel
from ui.pages.data.presets import presets_menu
from ui.pages.data.space_bar import SpaceBar
from ui.pages.data.table_tab import TableTab
from ui.session.workspace import Workspace
from ui.widgets.messages import tr

_ITEMS = Column("items", "Items", "whole", "How many items the category has, not counting those set aside.")
_TODAY = Column("today_cm", "Space today (cm)", "room", "The width of its items' facings today.")


class CategoriesTab(TableTab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace,
            CATEGORIES,
            tr("Categories"),
            [ComputedColumn(_ITEMS, self._items), ComputedColumn(_TODAY, self._today)],
        )
        self.view.placeholder = self.tr("Categories appear here as soon as items name them.")
        self._space: Space | None = None
        order = QMenu(self.tr("Order"), self)
        for text, step, picture, keys in (
            (self.tr("Move up"), -1, "up", "Alt+Up"),
            (self.tr("Move down"), 1, "down", "Alt+Down"),
            (self.tr("Move to the start"), -(2**31), "", "Alt+Home"),
            (self.tr("Move to the end"), 2**31, "", "Alt+End"),
        ):
            order.addAction(self.action(text, partial(self.move_rows, step), picture, keys, on_selection=True))
        order.addAction(self.action(self.tr("Keep the order shown"), self.keep_order))
        self.order, self.presets = order, presets_menu(self)
        tip = self.tr("A fresh layout fills the shelves in this order. You can also drag a row's number.")
        self.add_button(order).setToolTip(tip)
        self.add_button(self.presets).setText(self.tr("Facing effect"))
        self._propose = self.add_button(self.action(self.tr("Propose limits…"), self.propose_limits, "ruler"))
        self.space_bar = SpaceBar()
        self.layout().addWidget(self.space_bar)  # type: ignore[union-attr]
        self.view.verticalHeader().setSectionsMovable(True)
        self.view.verticalHeader().sectionMoved.connect(self._drop_row)
        workspace.formats_changed.connect(self._show_space)
        self.note.clicked.connect(self.propose_limits)
        self.model.refreshed.connect(self._note_no_limits)

    def take_space(self, space: Space) -> None:
        self._space = space
        self.model.repaint()
        self._show_space()

    def cell_menu(self) -> QMenu:
        menu = super().cell_menu()
        menu.addActions(self.order.actions())
        menu.addMenu(self.presets)
        return menu

    def delete_rows(self) -> None:
        chosen, draft = self.view.selected_rows(), self.document.draft
        names = {self.model.rows[index].text("name") for index in chosen}
        self.change_draft(self.tr("Delete rows"), without_rows(draft, CATEGORIES.key, chosen))
        if any(row.text("name") in names for row in self.model.rows[len(self.document.draft.categories) :]):
            self.workspace.said.emit(self.tr("A category that still has items stays listed, with no limits."))

    def move_rows(self, step: int) -> None:
        chosen = self.view.selected_rows()
        self._move(chosen, min(chosen) + step)

    def _drop_row(self, section: int, line: int, to_line: int) -> None:
        header, order = self.view.verticalHeader(), self.model.order
        # The draft holds the order, so the header goes back to its own.
        with QSignalBlocker(header):
            header.moveSection(to_line, line)
        self._move([order[line]], order[to_line])

    def _move(self, chosen: list[int], to: int) -> None:
        to = max(0, min(to, len(self.model.rows) - len(chosen)))
        # A move can only be seen in the table's own order.
        self.clear_filters()
        self.view.unsort()
        self.change_draft(self.tr("Move categories"), with_categories_moved(self.document.draft, chosen, to))
        self.view.select_rows(range(to, to + len(chosen)))
        if self.document.draft.positions:
            self.workspace.said.emit(self.tr("Categories stay where they stand today until you plan the shop afresh."))

    def keep_order(self) -> None:
        model = self.model
        if len(model.order) < len(model.rows):
            raise InputError(self.tr("Some categories are hidden. Press Show all first."))
        rows = [model.rows[index] for index in model.order]
        if tuple(rows) != model.rows:
            self.change_draft(self.tr("Move categories"), self.document.draft.with_rows(CATEGORIES.key, rows))
        self.view.unsort()

    def propose_limits(self) -> "LimitsDialog":
        return LimitsDialog(self, self.model).opened()

    def _show_space(self) -> None:
        if self._space is not None:
            self.space_bar.show_space(self._space, self.workspace.formats)

    def _items(self, row: Row) -> Cell:
        return self._space.items.get(row.text("name"), 0) if self._space and row.cells else None

    def _today(self, row: Row) -> Cell:
        width = self._space.today_mm.get(row.text("name")) if self._space else None
        return None if width is None else width / 10

    def _note_no_limits(self) -> None:
        has_none = len(self.model.rows) > 1 and not any(map(_has_limits, self.model.rows))
        # The note has the same button.
        self._propose.setVisible(not has_none)
        if has_none:
            text = self.tr("No category has limits, so a plan may give one much of the store and another nothing.")
            self.note.say("info", text, self.tr("Propose limits…"))
        else:
            self.note.hide()


def _has_limits(row: Row) -> bool:
    return row.get("min_width_cm") is not None or row.get("max_width_cm") is not None


class LimitsDialog(FormDialog):
    def __init__(self, parent: QWidget, model: TableModel) -> None:
        if any(row.in_use and row.get("current_facings") for row in model.document.draft.items):
            lead = tr(
                "Each category starts from its share of the shelf today, by its items' Current facings. "
                "One with no space today gets no limits."
            )
        else:
            lead = tr("No Current facings are given, so each category starts from its share of the takings.")
        super().__init__(parent, model.document, model.text, tr("Propose limits"), lead, tr("Propose"))
        self.freedom = self.add_count(tr("&May shrink or grow by"), 25, 1, 100)
        self.freedom.setSuffix(model.text.formats.locale.percent())
        self.replace = QCheckBox(tr("&Replace the limits already entered"))
        self.form.addRow(self.replace)
        self.form.setRowVisible(self.replace, any(map(_has_limits, model.rows)))

    def changed(self, draft: Draft) -> Draft:
        proposed = with_proposed_bounds(draft, self.freedom.value() / 100, self.replace.isChecked())
        if proposed is draft and not self.replace.isChecked():
            raise InputError(tr("These categories already have limits. Tick the box to replace them."))
        return proposed
