"""The wizard's third step: what a plan needs and the files lack, each with a quick way through and what it costs."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QHBoxLayout, QHeaderView, QTableWidgetItem, QVBoxLayout

from shelfplanner.errors import InputError
from shelfplanner.store.columns import CATEGORIES, ITEMS, Column
from shelfplanner.store.draft import Cell, Draft
from shelfplanner.store.remedies import OTHER_CATEGORY, CategoryGaps, Filling, Gaps, units_of
from shelfplanner.store.rows import read_row
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.cell_edit import CellEdit
from ui.widgets.cell_text import CellText
from ui.widgets.entry_grid import EntryGrid
from ui.widgets.messages import plain_label
from ui.widgets.scrolling import Scrolling

_WIDTH, _PRICE = ITEMS.by_key["width_cm"], ITEMS.by_key["price"]
_MARGIN = CATEGORIES.by_key["typical_margin_percent"]
# Offered on screen, to be changed: a grocer's usual margin and pack.
_USUAL_MARGIN_PERCENT, _USUAL_WIDTH_CM, _USUAL_WIDTH_INCHES = 25.0, 8.0, 3.0
_BEST_SELLERS = 15


class GuessCard(QFrame):
    """One kind of gap: what a guess costs, one figure for all, and a table for those that the manager knows."""

    def __init__(self, title: str, label: str, column: Column, text: CellText, usual: float) -> None:
        super().__init__()
        theme.with_role(self, "card")
        self._column, self._text = column, text
        # What has been typed in the table, by each line's key. It outlasts a change of lines.
        self._typed: dict[object, str] = {}
        self._keys: list[object] = []
        self.cost, self.usual, self.grid = plain_label(wrap=True), CellEdit(), EntryGrid(0, 3)
        self.usual.edit_column(ITEMS, column, text, Draft())
        self.usual.offer(text.editable(column, usual))
        self.usual.setMaximumWidth(90)
        self.usual.setAccessibleName(label.replace("&", ""))
        self.grid.setAccessibleName(title)
        self.grid.setTabKeyNavigation(False)
        self.grid.setMinimumHeight(130)
        self.grid.verticalHeader().hide()
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.grid.horizontalHeader().setDefaultSectionSize(125)
        self.grid.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.grid.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.grid.itemChanged.connect(lambda item: self._typed.update({self._keys[item.row()]: item.text()}))
        self.form = QFormLayout()
        self.form.addRow(label, self.usual)
        column_layout = QVBoxLayout(self)
        column_layout.addWidget(plain_label(title, "heading"))
        column_layout.addWidget(self.cost)
        column_layout.addLayout(self.form)
        column_layout.addWidget(self.grid, 1)

    def show_lines(self, headings: Sequence[str], lines: Sequence[tuple[object, str, str, Cell]]) -> None:
        """Each line has a key, a name, a figure to show, and a value to offer."""
        self._end_typing()
        self.grid.blockSignals(True)
        self.grid.setHorizontalHeaderLabels([*headings, self._text.header(self._column)])
        self.grid.setRowCount(len(lines))
        self._keys = [key for key, *_ in lines]
        for line, (key, name, figure, offered) in enumerate(lines):
            value = self._typed.setdefault(key, self._text.editable(self._column, offered))
            for number, words in enumerate((name, figure, value)):
                item = QTableWidgetItem(words)
                if number < 2:
                    item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                    item.setBackground(self.palette().alternateBase())
                if number:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.grid.setItem(line, number, item)
        self.grid.blockSignals(False)
        self.grid.setCurrentCell(0, 2)

    def values(self) -> tuple[float, dict[object, float]]:
        """The figure for all, and the table's own by key. Raises InputError for one that cannot be used."""
        self._end_typing()
        cells = {key: self._text.read(self._column, words) for key, words in self._typed.items() if words.strip()}
        for key, cell in cells.items():
            if fault := self._text.fault(self._column, cell):
                if key in self._keys:
                    self.grid.setCurrentCell(self._keys.index(key), 2)
                raise InputError(fault)
        return self.usual.needed_number(), {key: float(cell or 0) for key, cell in cells.items()}

    def _end_typing(self) -> None:
        # A cell still being typed in is committed when the current cell moves.
        self.grid.setCurrentCell(-1, -1)


class GapsStep(Scrolling):
    file_wanted = Signal()

    def __init__(self, text: CellText) -> None:
        super().__init__()
        self._text = text
        self.no_sales, self.no_price, self.no_category, self.unusable = Banner(), Banner(), Banner(), Banner()
        self.price = CellEdit()
        self.price.edit_column(ITEMS, _PRICE, text, Draft())
        self.price.setMaximumWidth(90)
        self.no_price.layout().insertWidget(2, self.price)  # type: ignore[union-attr]
        self.margins = GuessCard(
            self.tr("Margins"), self.tr("&Margin % where none is typed below"), _MARGIN, text, _USUAL_MARGIN_PERCENT
        )
        width = text.in_cm(_USUAL_WIDTH_INCHES) if text.formats.inches else _USUAL_WIDTH_CM
        label = self.tr("&Width of a usual pack ({unit})").format(unit=text.unit)
        self.widths = GuessCard(self.tr("Pack widths"), label, _WIDTH, text, width)
        self.category = QComboBox(maxVisibleItems=16, minimumContentsLength=16)
        self.category.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.category.setMaximumWidth(360)
        self.category.setAccessibleName(self.tr("Best sellers of"))
        self.widths.form.addRow(self.tr("&Real widths for the best sellers of"), self.category)
        self.category.activated.connect(self._list_best_sellers)
        cards = QHBoxLayout()
        cards.addWidget(self.margins, 1)
        cards.addWidget(self.widths, 1)
        self.add(self.no_sales, self.no_price, self.no_category, self.unusable)
        self.add(cards, stretch=100)
        self.column.addStretch(1)
        for banner in (self.no_sales, self.no_price, self.no_category):
            banner.clicked.connect(self.file_wanted)

    def show_gaps(self, draft: Draft, gaps: Gaps) -> None:
        self._draft, self._gaps = draft, gaps
        self._show_banners(gaps)
        lacking = [each for each in gaps.categories if each.margins]
        self.margins.setVisible(bool(lacking))
        cost = self.tr(
            "{items} have no cost or margin. With one margin for a category, the plan cannot tell its high-margin "
            "items from the rest, so it follows takings. A list of costs, added later, replaces the guess."
        )
        self.margins.cost.setText(cost.format(items=self._share(lacking, "margins")))
        number = self._text.formats.number
        self.margins.show_lines(
            [self.tr("Category"), self.tr("Items with none")],
            [(each.category, each.category, number(each.margins), each.usual_margin_percent) for each in lacking],
        )
        lacking = [each for each in gaps.categories if each.widths]
        self.widths.setVisible(bool(lacking))
        cost = self.tr(
            "{items} have no width. If you will scan a bay, just press Next: the shelf gives the widths. "
            "Otherwise the usual width is the guess, and packs that are wider will not all fit."
        )
        self.widths.cost.setText(cost.format(items=self._share(lacking, "widths")))
        self.category.clear()
        self.category.addItems([each.category for each in lacking])
        self._list_best_sellers()

    def offer_category(self, name: str) -> None:
        self.category.setCurrentText(name)
        self._list_best_sellers()

    def filling(self) -> Filling:
        """The answers. Raises InputError for one that cannot be used."""
        gaps, margins, widths, usual_width = self._gaps, {}, {}, None
        if not self.margins.isHidden():
            usual, typed = self.margins.values()
            margins = {each.category: typed.get(each.category, usual) for each in gaps.categories if each.margins}
        if not self.widths.isHidden():
            usual_width, typed = self.widths.values()
            widths = {str(sku): width for sku, width in typed.items()}
        price = self.price.needed_number() if "price" in gaps.absent and gaps.has_sales else None
        return Filling(price=price, margins=margins, widths_cm=widths, usual_width_cm=usual_width)

    def _show_banners(self, gaps: Gaps) -> None:
        add = self.tr("Add a file…")
        for banner in (self.no_sales, self.no_price, self.no_category, self.unusable):
            banner.hide()
        if not gaps.has_sales:
            text = self.tr(
                "There are no sales here, and no plan can be made without them. Add the till's sales report."
            )
            self.no_sales.say("error", text, add)
        elif "price" in gaps.absent:
            text = self.tr(
                "There are no prices. Add the till's item list, or type one usual price for all. "
                "The plan then follows units sold alone, and the labels get no price."
            )
            self.no_price.say("warning", text, add)
        if gaps.uncategorised:
            text = self.tr(
                "Items with no category: {count:,}. They go together in “{name}”, so the plan may take any of them "
                "to stand in for another. The till's item list usually has the categories."
            )
            self.no_category.say("warning", text.format(count=gaps.uncategorised, name=OTHER_CATEGORY), add)
        if gaps.unusable:
            names = ", ".join(self._name(index) for index in gaps.unusable[:3]) + " …" * (len(gaps.unusable) > 3)
            text = self.tr(
                "Items with an empty or unreadable figure: {count:,} ({names}). They are set aside, and in no plan, "
                "until you correct them on the Data page."
            )
            self.unusable.say("warning", text.format(count=len(gaps.unusable), names=names))

    def _name(self, index: int) -> str:
        row = self._draft.items[index]
        return row.text("name") or row.text("sku")

    def _share(self, lacking: list[CategoryGaps], what: str) -> str:
        count, total = sum(getattr(each, what) for each in lacking), sum(each.items for each in self._gaps.categories)
        if count == total:
            return self.tr("Your items")
        text = self.tr("{count:,} of your {total:,} items").format(count=count, total=total)
        if takings := sum(each.takings for each in self._gaps.categories):
            share = self._text.formats.percent(sum(getattr(each, f"{what}_takings") for each in lacking) / takings, 0)
            text += self.tr(", with {share} of the takings,").format(share=share)
        return text

    def _list_best_sellers(self) -> None:
        name, rows = self.category.currentText(), self._draft.items
        best = next((each.unmeasured for each in self._gaps.categories if each.category == name), ())[:_BEST_SELLERS]
        units = (units_of(read_row(ITEMS, rows[index]).fields) for index in best)
        sold = (self._text.formats.number(count, 0 if count % 1 == 0 or count >= 10 else 1) for count in units)
        is_weekly = self._draft.settings.get("period_days") == 7
        self.widths.show_lines(
            [self.tr("Item"), self.tr("Sold a week") if is_weekly else self.tr("Units sold")],
            [
                (rows[index].text("sku"), self._name(index), units, None)
                for index, units in zip(best, sold, strict=True)
            ],
        )
