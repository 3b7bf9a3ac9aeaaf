"""The chart of each category's, brand's or supplier's share of the space against its share of the takings."""

from typing import Any

from shelfplanner.analysis.shares import Grouping, space_against_sales
from shelfplanner.analysis.tables import records
from shelfplanner.plan import Plan
from shelfplanner.store.traits import traits_of
from ui.charts.bars import LOWER_LANE, UPPER_LANE, Bar, BarChart, BarRow
from ui.charts.canvas import Axis, Chart, Mark, Scale
from ui.widgets.formats import Formats
from ui.widgets.messages import tr

# Shares that differ by less than this are not worth a sentence.
_NOTABLE = 0.01


def space_against_sales_chart(by: Grouping, title: str, plan: Plan, formats: Formats) -> Chart:
    table = space_against_sales(plan, by)
    if table.empty or table["takings_share"].isna().any():
        return Chart(title, tr("Nothing on the scanned shelves is expected to sell, so there are no shares to show."))
    if not table["name"].any():
        column = tr("Brand") if by == "brand" else tr("Supplier")
        return Chart(title, tr("No item has a {0} yet. Fill that column in on the Data page.").format(column))
    is_changed = plan.today is not None and bool((plan.facings != plan.today.facings).any())
    shows_today = is_changed and table["today_space_share"].notna().all()
    percent = formats.percent

    def bar_row(row: Any) -> BarRow:
        bars = [Bar("pale", 0, row.space_share * 100, UPPER_LANE), Bar("dark", 0, row.takings_share * 100, LOWER_LANE)]
        details = [
            tr("Space: {0} ({1})").format(formats.length(row.width_cm * 10), percent(row.space_share)),
            tr("Expected takings: {0} a week ({1})").format(
                formats.money(row.weekly_takings, plan.store.currency), percent(row.takings_share)
            ),
            tr("Expected profit: {0} a week").format(formats.money(row.weekly_profit, plan.store.currency)),
        ]
        if shows_today:
            share = row.today_space_share
            bars.append(Bar("diamond", share * 100, share * 100, UPPER_LANE))
            details.insert(1, tr("Today: {0} ({1})").format(formats.length(row.today_width_cm * 10), percent(share)))
        figure = tr("{0} of space, {1} of takings").format(percent(row.space_share), percent(row.takings_share))
        return BarRow(row.name or tr("Not given"), tuple(bars), figure, tuple(details))

    groups = records(table)
    rows = tuple(map(bar_row, groups))
    legend: list[tuple[Mark, str]] = [
        ("pale", tr("Space in the plan") if is_changed else tr("Space")),
        ("dark", tr("Expected takings")),
    ]
    if shows_today:
        legend.append(("diamond", tr("Space today")))
    scale = Scale.covering(0, max(bar.end for row in rows for bar in row.bars))
    axis = Axis(tr("Share"), scale, lambda value, decimals: percent(value / 100, decimals))
    caption = " ".join([*_extremes(groups, formats), *_caveats(plan, by, formats)])
    return BarChart(title, caption, axis, tuple(legend), rows, leads_to_categories=by == "category")


def _extremes(groups: list[Any], formats: Formats) -> list[str]:
    """Sentences on the groups whose space is furthest from their takings."""
    named = sorted((row for row in groups if row.name), key=lambda row: row.space_share - row.takings_share)
    sentences = []
    for row, sign, text in (
        (named[0], -1, tr("{0} is the shortest of space: {1} of it for {2} of the takings.")),
        (named[-1], 1, tr("{0} has the most to spare: {1} of the space for {2} of the takings.")),
    ):
        if sign * (row.space_share - row.takings_share) >= _NOTABLE:
            sentences.append(text.format(row.name, *map(formats.percent, (row.space_share, row.takings_share))))
    return sentences or [tr("Space follows the takings closely.")]


def _caveats(plan: Plan, by: Grouping, formats: Formats) -> list[str]:
    sentences = []
    if unscanned := sum(item.unscanned for item in plan.store.items):
        sentences.append(tr("Left out: items on shelves that are not scanned ({0}).").format(formats.number(unscanned)))
    if by == "brand" and any("brand" in own.guessed for own in traits_of(plan.store)):
        sentences.append(tr("Some brands are guessed from the items' names."))
    return sentences
