"""Scenarios side by side, as tables that serve both the screen and the printer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from shelfplanner.advice.scenarios import Comparison, Difference, compare, differences
from shelfplanner.project import Scenario
from shelfplanner.store.columns import CATEGORIES, ITEMS, SETTINGS
from ui.reports.tables import Column, Table
from ui.widgets.cell_text import CellText
from ui.widgets.formats import Formats
from ui.widgets.listing import Heading, Line
from ui.widgets.messages import tr
from ui.widgets.store_text import StoreText

Grid = tuple[list[Heading], list[Line]]
# More columns than this do not fit across a page, so the printed tables repeat for each group.
_PRINTED_ACROSS = 2


@dataclass(frozen=True)
class SideBySide:
    """The first scenario is the one that the others are measured from."""

    scenarios: Sequence[Scenario]
    comparison: Comparison
    differing: Sequence[Sequence[Difference]]

    @classmethod
    def of(cls, scenarios: Sequence[Scenario]) -> "SideBySide":
        first = scenarios[0].plan.store
        return cls(scenarios, compare(scenarios), [differences(first, each.plan.store) for each in scenarios])

    def summary(self, formats: Formats) -> Grid:
        words = StoreText(formats, self.scenarios[0].plan.store)
        headings = [
            Heading(tr("Scenario")),
            Heading(tr("What differs")),
            Heading(tr("Profit {period}").format(period=words.period), words.money),
            Heading(tr("Difference"), words.gain, tr("Against the first row")),
            Heading(
                tr("Extra profit"), words.gain, tr("Against today's shelves, under the scenario's own assumptions")
            ),
            Heading(tr("Items"), formats.number),
            Heading(tr("Shelf used"), lambda cm: formats.length(cm * 10)),
        ]
        lines, first = [], self.scenarios[0].plan.profit
        for n, scenario in enumerate(self.scenarios):
            row = self.comparison.summary.iloc[:, n]
            what = "; ".join(_difference_text(each, formats) for each in self.differing[n])
            # A scenario from before a reset was measured against shelves that are gone.
            outdated = any(each.column is ITEMS.by_key["current_facings"] for each in self.differing[n])
            on_today = None if outdated else row["gain_on_today"]
            figures = (row["profit"] - first if n else None, on_today, row["items"], scenario.plan.used_mm / 10)
            lines.append(Line(n, (scenario.name, what or (tr("The same data") if n else ""), row["profit"], *figures)))
        return headings, lines

    def by_category(self, formats: Formats, shown: Sequence[int]) -> Grid:
        words = StoreText(formats, self.scenarios[0].plan.store)
        width, profit = self.comparison.category_width_cm, self.comparison.category_profit
        headings = [Heading(tr("Category")), *self._headings(shown, tr("Width"), formats.length, words)]
        rows = _interleaved(width.to_numpy() * 10, profit.to_numpy(), shown)
        return headings, [Line(name, (name, *row)) for name, row in zip(width.index, rows, strict=True)]

    def by_item(self, formats: Formats, shown: Sequence[int], differing_only: bool) -> Grid:
        words = StoreText(formats, self.scenarios[0].plan.store)
        names = {item.sku: item.label for each in reversed(self.scenarios) for item in each.plan.store.items}
        facings, profit = self.comparison.item_facings, self.comparison.item_profit
        headings = [
            Heading(tr("Item")),
            Heading(tr("SKU")),
            *self._headings(shown, tr("Facings"), formats.number, words),
        ]
        counts = np.nan_to_num(facings.to_numpy()[:, shown], nan=-1)
        wanted = (counts != counts[:, :1]).any(axis=1) | (not differing_only)
        rows = zip(facings.index, _interleaved(facings.to_numpy(), profit.to_numpy(), shown), wanted, strict=True)
        return headings, [Line(sku, (names[sku], sku, *row)) for sku, row, keep in rows if keep]

    def printed(self, formats: Formats, differing_only: bool) -> list[Table]:
        tables = [_table(tr("Summary"), self.summary(formats))]
        others = range(1, len(self.scenarios))
        for start in range(0, max(len(others), 1), _PRINTED_ACROSS):
            shown = [0, *others[start : start + _PRINTED_ACROSS]]
            key = "; ".join(f"{n + 1}: {self.scenarios[n].name}" for n in shown)
            note = f"{key}. " + (tr("Only items whose facings differ.") if differing_only else "")
            for title, (headings, lines), remark in (
                (tr("By category"), self.by_category(formats, shown), key),
                (tr("By item"), self.by_item(formats, shown, differing_only), note),
            ):
                # A scenario's name may be long, so on paper its number heads its columns.
                fixed = len(headings) - 2 * len(shown)
                short = [
                    Heading(f"{heading.title.splitlines()[-1]} {shown[n // 2] + 1}", heading.show)
                    for n, heading in enumerate(headings[fixed:])
                ]
                tables.append(_table(title, ([*headings[:fixed], *short], lines), remark))
        return tables

    def _headings(
        self, shown: Sequence[int], first: str, show: Callable[[float], str], words: StoreText
    ) -> list[Heading]:
        return [
            Heading(f"{self.scenarios[n].name}\n{title}", text)
            for n in shown
            for title, text in ((first, show), (tr("Profit"), words.exact))
        ]


def _interleaved(first: np.ndarray, second: np.ndarray, shown: Sequence[int]) -> list[list[float]]:
    return np.stack([first[:, shown], second[:, shown]], axis=2).reshape(len(first), -1).tolist()


def _table(title: str, sheet: Grid, note: str = "") -> Table:
    headings, lines = sheet
    columns = [
        Column(heading.title, "number") if heading.show else Column(heading.title, "name") for heading in headings
    ]
    rows = [[heading.text(value) for heading, value in zip(headings, line.values, strict=True)] for line in lines]
    return Table(title, columns, rows, note)


def _difference_text(difference: Difference, formats: Formats) -> str:
    table, column, value = difference.table, difference.column, difference.value
    if column is None:
        return tr("Other rows in {table}").format(table=tr(table.sheet))
    header = CellText(formats).header(column).removesuffix(f" ({formats.length_unit})")
    if difference.rows > 1:
        text = {CATEGORIES: tr("{column} of {count} categories"), ITEMS: tr("{column} of {count} items")}[table]
        return text.format(column=header, count=formats.number(difference.rows))
    if value is None or isinstance(value, str | bool):
        shown = tr("empty") if value in (None, "") else str(value)
    else:
        shown = formats.length(value) if column.is_length else formats.number(value, 2 if value % 1 else 0)
    return f"{header} {shown}" if table is SETTINGS else f"{difference.name}: {header} {shown}"
