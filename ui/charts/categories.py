"""The charts with a row for each category."""

import math
from typing import Any

from shelfplanner.analysis.tables import category_table, records
from shelfplanner.notes import MM_PER_INCH
from shelfplanner.plan import Plan
from ui.charts.bars import LOWER_LANE, UPPER_LANE, Bar, BarChart, BarRow
from ui.charts.canvas import Axis, Chart, Mark, Scale
from ui.widgets.formats import Formats
from ui.widgets.messages import tr
from ui.widgets.store_text import StoreText


def space_chart(title: str, plan: Plan, formats: Formats) -> Chart:
    """Each category's width between its limits."""
    unit = MM_PER_INCH / 10 if formats.inches else 1
    table = category_table(plan).dropna(subset="width_cm").sort_values("width_cm", ascending=False, kind="stable")
    if table.empty:
        return Chart(title, tr("No category is scanned yet."))
    widest = table[["width_cm", "today_width_cm", "min_width_cm"]].max().max()
    # A maximum far beyond any width would squeeze every bar.
    scale = Scale.covering(0, max([widest, *table["max_width_cm"][table["max_width_cm"] <= 2 * widest]]) / unit)
    states = _limit_states(plan)
    words = {"max": tr("at its maximum"), "min": tr("at its minimum"), "": ""}
    words |= {"over": tr("above its maximum"), "under": tr("below its minimum")}

    def length(cm: float) -> str:
        return tr("none") if math.isnan(cm) else formats.length(cm * 10)

    rows = []
    for row in records(table):
        low = 0 if math.isnan(row.min_width_cm) else row.min_width_cm / unit
        high = math.inf if math.isnan(row.max_width_cm) else row.max_width_cm / unit
        bars = [Bar("band", low, high, lane=(0.1, 0.9)), Bar("dark", 0, row.width_cm / unit, lane=(0.32, 0.68))]
        details = [
            tr("Plan: {0}").format(length(row.width_cm)),
            tr("Minimum: {0}; maximum: {1}").format(length(row.min_width_cm), length(row.max_width_cm)),
            tr("Items: {0}; facings: {1}").format(formats.number(row.items), formats.number(row.facings)),
        ]
        if plan.today is not None:
            bars.append(Bar("diamond", row.today_width_cm / unit, row.today_width_cm / unit))
            details.insert(1, tr("Today: {0}").format(length(row.today_width_cm)))
        figure = ", ".join(filter(None, (length(row.width_cm), words[states[row.category]])))
        rows.append(BarRow(row.category, tuple(bars), figure, tuple(details)))
    legend: list[tuple[Mark, str]] = [("dark", tr("Plan")), ("band", tr("From minimum to maximum"))]
    if plan.today is not None:
        legend.append(("diamond", tr("Today")))
    found = [states[row.name] for row in rows]
    caption = tr("No category stands at its minimum or its maximum.")
    if "max" in found or "min" in found:
        caption = tr(
            "At their maximum: {1} of {0} categories. At their minimum: {2}. "
            "Their limits are the ones worth a second look."
        ).format(*map(formats.number, (len(found), found.count("max"), found.count("min"))))
    axis = Axis(tr("Shelf width ({0})").format(formats.length_unit), scale, formats.number)
    return BarChart(title, caption, axis, tuple(legend), tuple(rows))


def sources_chart(title: str, plan: Plan, formats: Formats) -> Chart:
    """Direct against substitution profit."""
    rows, table = [], category_table(plan).sort_values("profit", ascending=False, kind="stable")
    words = StoreText(formats, plan.store)
    # The same for the whole column of figures.
    decimals = 0 if table["weekly_profit"].abs().max() >= 1000 else 2
    for row in records(table):
        direct, switched = row.direct_profit, row.substitution_profit
        # A loss runs to the left of zero rather than back over a profit.
        start = direct if direct * switched > 0 else 0
        details = (
            tr("From own shoppers: {0}").format(words.money(direct)),
            tr("From shoppers who switch: {0}").format(words.money(switched)),
            tr("Together: {0}").format(words.money(row.profit)),
        )
        bars = (Bar("dark", 0, words.weekly(direct)), Bar("pale", words.weekly(start), words.weekly(start + switched)))
        rows.append(
            BarRow(row.category, bars, formats.money(row.weekly_profit, plan.store.currency, decimals), details)
        )
    switched = plan.earnings.substitution
    amount = words.each_period(words.money(switched))
    if plan.profit > 0:
        amount = f"{formats.percent(switched / plan.profit)} ({amount})"
    caption = tr(
        "Of the expected profit, {0} comes from shoppers who take another item because theirs is not stocked. "
        "That part is the less certain."
    ).format(amount)
    if not switched:
        caption = tr("None of the expected profit depends on shoppers taking another item.")
    legend: tuple[tuple[Mark, str], ...] = (("dark", tr("Own shoppers")), ("pale", tr("Shoppers who switch")))
    return BarChart(title, caption, _money_axis(rows, plan, formats), legend, tuple(rows))


def gains_chart(title: str, plan: Plan, formats: Formats) -> Chart:
    """Today's profit against the plan's."""
    if plan.today is None:
        return Chart(title, tr("To compare the plan with today, fill in Current facings on the Data page."))
    table, words = category_table(plan), StoreText(formats, plan.store)
    # No plan changes a category that was never scanned.
    table = table.dropna(subset="width_cm").assign(gain=lambda rows: rows["profit"] - rows["today_profit"])
    if table.empty:
        return Chart(title, tr("No category is scanned yet."))
    table = table.sort_values("gain", ascending=False, kind="stable")

    def side(name: str, profit: float, cm: float) -> str:
        return tr("{0}: {1} from {2}").format(name, words.money(profit), formats.length(cm * 10))

    def bar_row(row: Any) -> BarRow:
        bars = (
            Bar("pale", 0, words.weekly(row.today_profit), UPPER_LANE),
            Bar("dark", 0, row.weekly_profit, LOWER_LANE),
        )
        details = (side(tr("Today"), row.today_profit, row.today_width_cm), side(tr("Plan"), row.profit, row.width_cm))
        return BarRow(
            row.category, bars, words.gain(row.gain), (*details, tr("Change: {0}").format(words.gain(row.gain)))
        )

    rows = [bar_row(row) for row in records(table)]
    caption = tr("The expected change is {0} {1}. Categories that earn more: {2}; less: {3}.").format(
        words.gain(plan.profit - plan.today.profit),
        words.period,
        formats.number((table["gain"] >= 0.005 / words.weekly(1)).sum()),
        formats.number((table["gain"] <= -0.005 / words.weekly(1)).sum()),
    )
    legend: tuple[tuple[Mark, str], ...] = (("pale", tr("Today")), ("dark", tr("Plan")))
    return BarChart(title, caption, _money_axis(rows, plan, formats), legend, tuple(rows))


def _limit_states(plan: Plan) -> dict[str, str]:
    """The limit that each category is at or beyond: at one, not even its narrowest pack could come or go."""
    model, states = plan.model, {}
    for c, members in enumerate(model.members):
        stocked = members[plan.facings[members] > 0]
        width, pack = plan.facings[stocked] @ model.width[stocked], min(model.width[stocked], default=1)
        low, high = model.min_width[c], model.max_width[c]
        tests = {"over": width > high, "under": width < low, "max": width + pack > high, "min": width - pack < low > 0}
        states[plan.store.categories[c].name] = next((state for state, holds in tests.items() if holds), "")
    return states


def _money_axis(rows: list[BarRow], plan: Plan, formats: Formats) -> Axis:
    ends = [0, *(bar.end for row in rows for bar in row.bars)]
    title = tr("Profit a week") + (f" ({plan.store.currency})" if plan.store.currency else "")
    return Axis(title, Scale.covering(min(ends), max(ends)), formats.number)
