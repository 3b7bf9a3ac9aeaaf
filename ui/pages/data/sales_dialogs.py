"""The dialogs in which the manager tells what the till cannot: offers, days without stock, and seasons."""

from datetime import date, timedelta
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QRadioButton, QWidget

from shelfplanner.errors import InputError
from shelfplanner.store.columns import ITEMS
from shelfplanner.store.days import day_text, read_day
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.editing import with_changes
from shelfplanner.store.marks import with_mark
from shelfplanner.store.seasons import with_seasonal_boards
from shelfplanner.store.shelving import boards_of_bays
from ui.pages.data.form import FormDialog
from ui.pages.data.model import TableModel
from ui.pages.data.weeks_chart import WeeksChart
from ui.widgets.day_edit import DayEdit
from ui.widgets.formats import Formats
from ui.widgets.messages import plain_label, tr

if TYPE_CHECKING:
    from shelfplanner.demand.forecast import ItemForecast

_USUAL_SEASON_DAYS = 56


class MarkDialog(FormDialog):
    """Shows the weeks of the first of these items, and marks days of them all as on offer or out of stock."""

    def __init__(self, parent: QWidget, model: TableModel, forecast: "ItemForecast", indices: list[int]) -> None:
        items = [forecast.store.items[index] for index in indices]
        formats = model.text.formats
        weeks = forecast.past_weeks(indices[0])
        if not weeks:
            raise InputError(tr("“{item}” has no dated sales yet. Add some first.").format(item=items[0].label))
        lead = f"{items[0].label}: {_reading(forecast, indices[0], formats)}"
        super().__init__(parent, model.document, model.text, tr("Mark offers and gaps"), lead, tr("Mark these days"))
        self._skus = {item.sku for item in items}
        self.chart = WeeksChart(weeks, float(forecast.units[indices[0]]), formats)
        self.first = DayEdit(tr("First day"), weeks[-1].first)
        self.last = DayEdit(tr("Last day"), weeks[-1].last)
        self.on_offer = QRadioButton(tr("It was on &offer"))
        self.out_of_stock = QRadioButton(tr("It was out of &stock"))
        hint = tr("Drag across the weeks that were not ordinary. The forecast will leave them out.")
        if len(items) > 1:
            hint += " " + tr("The mark goes on all {count:,} selected items.").format(count=len(items))
        self.setMinimumWidth(760)
        self.form.addRow(self.chart)
        self.form.addRow(plain_label(hint, "muted", wrap=True))
        row = QHBoxLayout()
        for part in (self.on_offer, self.out_of_stock, plain_label(tr("from")), self.first):
            row.addWidget(part)
        row.addWidget(plain_label(tr("to")))
        row.addWidget(self.last)
        row.addStretch()
        self.form.addRow(row)
        self.chart.chosen.connect(self._choose)
        self.first.dateChanged.connect(self._shade)
        self.last.dateChanged.connect(self._shade)
        self._choose(weeks[-1].first, weeks[-1].last)

    def changed(self, draft: Draft) -> Draft:
        if self.on_offer.isChecked():
            return with_mark(draft, self._skus, "offer_dates", self.first.day(), self.last.day())
        return with_mark(draft, self._skus, "out_of_stock_dates", self.first.day(), self.last.day())

    def _choose(self, first: date, last: date) -> None:
        """Take these days, and suggest an offer if they sold more than the others."""
        self.first.set_day(first)
        self.last.set_day(last)
        self._shade()
        weeks = self.chart.weeks
        inside = [week.units for week in weeks if first <= week.first <= last]
        sold_more = sum(inside) * len(weeks) > sum(week.units for week in weeks) * len(inside)
        (self.on_offer if sold_more else self.out_of_stock).setChecked(True)

    def _shade(self) -> None:
        self.chart.show_days(self.first.day(), self.last.day())


def _reading(forecast: "ItemForecast", index: int, formats: Formats) -> str:
    """What is expected of an item, and why."""
    found = forecast.findings
    if found.out_of_season[index]:
        return tr("out of season, so no sales are expected.")
    if found.dead[index]:
        return tr("it has stopped selling, so plans take it off. If it was only out of stock, mark those weeks.")
    sentences = [tr("{units} a week expected.").format(units=formats.number(float(forecast.units[index]), 1))]
    if not forecast.store.is_careful:
        sentences.append(tr("Planning is literal, so marks count only once it is careful."))
    if found.often_on_offer[index]:
        sentences.append(tr("It is on offer so often that its offers count as ordinary sales."))
    if found.silent[index]:
        sentences.append(tr("It has not sold lately, and is taken to be out of stock."))
    if found.runs_out[index]:
        sentences.append(tr("It keeps running out."))
    return " ".join(sentences)


class SeasonDialog(FormDialog):
    """Sets when these items are on sale."""

    def __init__(self, parent: QWidget, model: TableModel, rows: list[int]) -> None:
        lead = tr("Plans bring a line in when its season begins, and take it off after it. Items selected: {count:,}.")
        title = tr("Set the season")
        super().__init__(parent, model.document, model.text, title, lead.format(count=len(rows)), title)
        self._rows = rows
        row = model.rows[rows[0]]
        today = date.today()
        self.first = DayEdit(tr("On sale from"), _day_in(row, "on_sale_from") or today)
        self.last = DayEdit(tr("On sale until"), _day_in(row, "on_sale_until") or today + timedelta(_USUAL_SEASON_DAYS))
        self.every_year = QCheckBox(tr("&Every year"))
        self.form.addRow(tr("On sale &from"), self.first)
        self.form.addRow(tr("On sale &until"), self.last)
        self.form.addRow("", self.every_year)
        self.every_year.toggled.connect(self._show_years)
        names_year = any(day and day.year for day in map(read_day, map(row.text, ("on_sale_from", "on_sale_until"))))
        self.every_year.setChecked(row.get("every_year") is True or not names_year)

    def changed(self, draft: Draft) -> Draft:
        yearly = self.every_year.isChecked()
        if not yearly and self.last.day() < self.first.day():
            raise InputError(tr("The last day is before the first. Change one of them."))
        cells: dict[str, Cell] = {
            "on_sale_from": day_text(self.first.day(), yearly),
            "on_sale_until": day_text(self.last.day(), yearly),
            "every_year": None,
        }
        return with_changes(draft, ITEMS.key, dict.fromkeys(self._rows, cells))

    def _show_years(self, every_year: bool) -> None:
        self.first.show_year(not every_year)
        self.last.show_year(not every_year)


def _day_in(row: Row, key: str) -> date | None:
    day = read_day(row.text(key))
    return None if day is None else day.in_year(day.year or date.today().year)


class LendDialog(FormDialog):
    """Lends these shelves to a category for its season."""

    def __init__(self, parent: QWidget, model: TableModel, boards: list[int]) -> None:
        draft = model.document.draft
        seasonal = {row.text("category") for row in draft.items if row.get("on_sale_from") or row.get("on_sale_until")}
        lent_to = model.rows[boards[0]].text("seasonal_category")
        if not seasonal and not lent_to:
            raise InputError(
                tr("No item has a season yet. Select some under Items, then choose Forecast, Set the season.")
            )
        lead = tr(
            "While its lines are in season, only this category stands here. "
            "Afterwards each shelf is given back, and kept for the category that is on it today."
        )
        super().__init__(parent, model.document, model.text, tr("Lend to a season"), lead, tr("Lend"))
        self._boards = boards
        self.category = QComboBox()
        self.category.setAccessibleName(tr("Seasonal category"))
        for name in sorted(seasonal - {""}):
            self.category.addItem(name, name)
        self.category.addItem(tr("(none: never lent)"), "")
        self.category.setCurrentIndex(max(0, self.category.findText(lent_to)))
        self.whole_bay = QCheckBox(tr("&Every shelf of the bay, not only those selected"))
        self.whole_bay.setChecked(True)
        self.form.addRow(tr("Seasonal &category"), self.category)
        self.form.addRow(self.whole_bay)

    def changed(self, draft: Draft) -> Draft:
        boards = boards_of_bays(draft, self._boards) if self.whole_bay.isChecked() else self._boards
        return with_seasonal_boards(draft, boards, self.category.currentData())
