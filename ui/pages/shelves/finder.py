"""The list of categories and their items, and the field that finds an item."""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache

from PySide6.QtCore import QMimeData, QModelIndex, QPersistentModelIndex, QRectF, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QPainter, QPen, QPixmap
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from shelfplanner.layout.edits import pinned_skus
from shelfplanner.plan import Plan
from shelfplanner.store.groups import GROUP_COLUMNS, labels_of
from shelfplanner.store.values import Store
from ui.pages.shelves.descriptions import facings_text
from ui.pages.shelves.plan_canvas import SKU_MIME
from ui.planogram.colouring import category_colour
from ui.planogram.gauge import gauge_text
from ui.planogram.strips import gauge_of
from ui.widgets import theme
from ui.widgets.formats import Formats
from ui.widgets.icons import icon
from ui.widgets.messages import plain_label, tooltip

_MATCHES_SHOWN = 200
_SKU = Qt.ItemDataRole.UserRole
# Arabic and Persian keyboards type these letters differently.
_SAME_LETTERS = str.maketrans("يك", "یک", "\u200c")


def folded(text: str) -> str:
    """The text without case or accents."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.translate(_SAME_LETTERS))
        text = "".join(str(unicodedata.digit(each, each)) for each in letters if not unicodedata.combining(each))
    return text.casefold()


@cache
def swatch(colour: str) -> QIcon:
    picture = QPixmap(48, 48)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        # The rim keeps it apart from a chosen row of the same colour.
        painter.setPen(QPen(QColor(255, 255, 255, 200), 3))
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(QRectF(4, 4, 40, 40), 9, 9)
    result = QIcon(picture)
    result.addPixmap(picture, QIcon.Mode.Selected)
    return result


class _MiddleElision(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> None:
        super().initStyleOption(option, index)
        if index.data(_SKU) is not None:
            # Items' names begin alike, and differ in size or flavour at the end.
            option.textElideMode = Qt.TextElideMode.ElideMiddle


class _Tree(QTreeWidget):
    def mimeData(self, rows: Sequence[QTreeWidgetItem]) -> QMimeData:
        mime = QMimeData()
        mime.setData(SKU_MIME, str(rows[0].data(0, _SKU)).encode(errors="replace"))
        return mime

    def supportedDropActions(self) -> Qt.DropAction:
        return Qt.DropAction.CopyAction


class Finder(QWidget):
    category_chosen = Signal(str)
    item_chosen = Signal(str)
    # The SKUs that match what was typed; none when nothing is typed.
    found = Signal(object)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._plan: Plan | None = None
        self._formats = Formats()
        self._pinned: frozenset[str] = frozenset()
        self._words: list[str] = []
        self.field = QLineEdit(placeholderText=self.tr("Find an item"), clearButtonEnabled=True)
        self.field.addAction(icon("search", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.field.setAccessibleName(self.tr("Find an item"))
        self.field.setToolTip(self.tr("By name, SKU, barcode, category, sub-category, brand or supplier (Ctrl+F)"))
        self.count = plain_label(role="muted", wrap=True)
        self.count.hide()
        self.tree = _Tree(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setIndentation(12)
        self.tree.setDragEnabled(True)
        self.tree.setItemDelegate(_MiddleElision(self.tree))
        self.tree.setAccessibleName(self.tr("Categories and items"))
        self.tree.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.tree.header().setMinimumSectionSize(10)
        self.tree.header().resizeSection(1, self.fontMetrics().horizontalAdvance("×00") + 8)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for part in (self.field, self.count, self.tree):
            column.addWidget(part)
        self.field.textChanged.connect(lambda: self.found.emit(self._list()))
        self.field.returnPressed.connect(self._next_match)
        # Qt announces an expansion in the middle of its layout, where adding rows corrupts its memory.
        self._filling = QTimer(self, singleShot=True, interval=0)
        self._filling.timeout.connect(self._fill_categories)
        self.tree.expanded.connect(lambda: self._filling.start())
        self.tree.currentItemChanged.connect(self._choose)
        self.tree.itemActivated.connect(self._choose)
        self.tree.itemClicked.connect(self._choose)

    def show_plan(self, plan: Plan | None, formats: Formats) -> None:
        same = plan is not None and self._plan is not None and plan.store is self._plan.store
        self._plan, self._formats, self._pinned = plan, formats, pinned_skus(plan) if plan else frozenset()
        if same:
            self._describe(self._rows())
        else:
            self._words = []
            self._list()

    def point_at(self, sku: str | None = None, category: str | None = None) -> None:
        """Move the list's cursor to the item if it is listed, else to the category, without choosing it again."""
        rows = self._rows()
        row = next((row for row in rows if sku is not None and row.data(0, _SKU) == sku), None)
        row = row or next((row for row in rows if row.data(0, _SKU) is None and row.text(0) == category), None)
        with QSignalBlocker(self.tree):
            if row is None:
                self.tree.clearSelection()
            else:
                self.tree.setCurrentItem(row)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and self.field.hasFocus():
            self.tree.setFocus()
        elif event.key() == Qt.Key.Key_Escape:
            self.field.clear()
        else:
            super().keyPressEvent(event)

    def _rows(self) -> list[QTreeWidgetItem]:
        top = [row for n in range(self.tree.topLevelItemCount()) if (row := self.tree.topLevelItem(n))]
        return top + [child for row in top for n in range(row.childCount()) if (child := row.child(n))]

    def _list(self) -> frozenset[str]:
        """The categories, or the items that match. Returns the SKUs listed."""
        plan, wanted = self._plan, folded(self.field.text()).split()
        with QSignalBlocker(self.tree):
            self.tree.clear()
        self.tree.setRootIsDecorated(not wanted)
        self.count.setVisible(bool(wanted) and plan is not None)
        if plan is None:
            return frozenset()
        if not wanted:
            for members, category in zip(plan.model.members, plan.store.categories, strict=True):
                row = QTreeWidgetItem(self.tree, [category.name])
                row.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
                row.setFirstColumnSpanned(True)
                if len(members):
                    row.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
            self._describe(self._rows())
            return frozenset()
        matches = self._matches(plan.store, wanted)
        self.tree.addTopLevelItems(self._item_rows(plan, matches[:_MATCHES_SHOWN]))
        counts = {0: self.tr("No item matches."), 1: self.tr("1 item")}
        many = (
            self.tr("The first {shown} of {count} items") if len(matches) > _MATCHES_SHOWN else self.tr("{count} items")
        )
        self.count.setText(
            counts.get(len(matches), many).format(shown=_MATCHES_SHOWN, count=self._formats.number(len(matches)))
        )
        return frozenset(plan.store.items[index].sku for index in matches[:_MATCHES_SHOWN])

    def _matches(self, store: Store, wanted: list[str]) -> list[int]:
        items = store.items
        if not self._words:
            labels = zip(*(labels_of(store, column) for column in GROUP_COLUMNS), strict=True)
            self._words = [
                folded(" ".join((item.name, item.sku, item.barcode, item.other_codes, item.category, *own)))
                for item, own in zip(items, labels, strict=True)
            ]
        matches = [index for index, words in enumerate(self._words) if all(word in words for word in wanted)]
        typed = " ".join(wanted)

        def rank(index: int) -> tuple[bool, bool]:
            item = items[index]
            name = folded(item.name)
            return typed not in (name, folded(item.sku), item.barcode), not all(word in name for word in wanted)

        return sorted(matches, key=rank)

    def _fill_categories(self) -> None:
        if (plan := self._plan) is None or not self.tree.rootIsDecorated():
            return
        for position, members in enumerate(plan.model.members):
            if (row := self.tree.topLevelItem(position)) and row.isExpanded() and not row.childCount():
                stocked_first = sorted(members.tolist(), key=lambda index: plan.facings[index] == 0)
                row.addChildren(self._item_rows(plan, stocked_first))

    def _item_rows(self, plan: Plan, indices: list[int]) -> list[QTreeWidgetItem]:
        rows = []
        for index in indices:
            row = QTreeWidgetItem([" ".join(plan.store.items[index].label.split())])
            row.setData(0, _SKU, plan.store.items[index].sku)
            row.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            rows.append(row)
        self._describe(rows)
        return rows

    def _describe(self, rows: Iterable[QTreeWidgetItem]) -> None:
        plan, colours = self._plan, theme.colours()
        assert plan is not None
        for position, row in enumerate(rows):
            if (sku := row.data(0, _SKU)) is None:
                gauge = gauge_of(plan, position)
                row.setIcon(0, icon("warning", "error") if gauge.broken else swatch(category_colour(position)))
                text = gauge_text(gauge, self._formats)
            else:
                facings = int(plan.facings[plan.model.index_of[sku]])
                row.setText(1, f"×{facings}" if facings else "–")
                row.setIcon(0, icon("pin") if sku in self._pinned else QIcon())
                row.setForeground(0, QColor(colours.text if facings else colours.muted))
                text = f"{sku} · {facings_text(facings)}"
            row.setToolTip(0, tooltip(f"{row.text(0)}\n{text}"))
            row.setData(0, Qt.ItemDataRole.AccessibleDescriptionRole, text)

    def _next_match(self) -> None:
        if self.field.text().strip() and (count := self.tree.topLevelItemCount()):
            row = self.tree.topLevelItem((self.tree.currentIndex().row() + 1) % count)
            assert row is not None
            self.point_at(row.data(0, _SKU))
            self._choose(row)

    def _choose(self, row: QTreeWidgetItem | None) -> None:
        # A press may be the start of a drag to the shelves in view, so the mouse chooses on release.
        if row is None or QApplication.mouseButtons() & Qt.MouseButton.LeftButton:
            return
        if (sku := row.data(0, _SKU)) is None:
            self.category_chosen.emit(row.text(0))
        else:
            self.item_chosen.emit(sku)
