"""Whether resets paid: each one's promise beside its measured gain, and the lines that it added and dropped."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, NamedTuple

import numpy as np

from shelfplanner.advice.elasticity_fit import ElasticityFit, elasticities_of
from shelfplanner.advice.experiments import WINDOW_DAYS
from shelfplanner.advice.history_fit import HistoryFit, fit_history
from shelfplanner.advice.reset_gain import Gain, gain_of, summed, weeks_since
from shelfplanner.arrays import Flags
from shelfplanner.demand.model import Model
from shelfplanner.notes import ItemRef, Note
from shelfplanner.store.values import Store

# One week may be all novelty, or all disorder.
_LEAST_WEEKS = 1.5

Verdict = Literal["no sales", "too early", "too small", "paid", "paid less", "lost"]


class NotMeasured(Note):
    template = "The last reset promised {promised:+,.2f} a week. It is too early to tell whether it paid."
    promised: float


class Measured(Note):
    template = (
        "{verdict} The reset of {day:%d %b %Y} promised {promised:+,.2f} a week. The sales since show "
        "{measured:+,.2f}, and allow anything from {low:+,.2f} to {high:+,.2f}."
    )
    verdict: Note
    day: date
    promised: float
    measured: float
    low: float
    high: float


class AndThen(Note):
    template = "{first} {second}"
    first: Note
    second: Note


class NewLinesSold(Note):
    template = "New lines ({count}) have sold {units:,.1f} a week, and earned {profit:,.2f}."
    count: int
    units: float
    profit: float


class DroppedLinesSold(Note):
    template = "Dropped lines ({count}) used to sell {units:,.1f} a week, and earn {profit:,.2f}."
    count: int
    units: float
    profit: float


class TooEarly(Note):
    template = "It is too early to tell."


class TooSmall(Note):
    template = "The gain is too small to tell from the usual ups and downs."


class Paid(Note):
    template = "It paid."


class PaidLess(Note):
    template = "It paid, but less than promised."


class Lost(Note):
    template = "It did not pay."


VERDICTS: dict[Verdict, Note] = {
    "no sales": TooEarly(),
    "too early": TooEarly(),
    "too small": TooSmall(),
    "paid": Paid(),
    "paid less": PaidLess(),
    "lost": Lost(),
}


class LineSales(NamedTuple):
    """One item's units a week by the till, and their profit at its ordinary margin. None until a report covers it."""

    item: ItemRef
    units: float | None
    profit: float | None


@dataclass(frozen=True)
class Payoff:
    """One reset's gain in profit a week, as promised and as measured."""

    # None until sales follow it.
    day: date | None
    categories: tuple[str, ...]
    promised: float
    # The weeks of sales since.
    weeks: float = 0.0
    # The gain, and the range that holds it nine times in ten. None without sales from before and after.
    measured: float | None = None
    low: float | None = None
    high: float | None = None
    # The untouched categories that showed what becomes of such items where nothing is changed.
    controls: int = 0
    # The lines that stayed, with more facings and with fewer.
    more: int = 0
    fewer: int = 0
    # What the lines that came in have sold since, and what those that went out sold before.
    new_lines: tuple[LineSales, ...] = ()
    dropped_lines: tuple[LineSales, ...] = ()

    @property
    def verdict(self) -> Verdict:
        if self.low is None or self.high is None:
            return "no sales"
        if self.weeks < _LEAST_WEEKS or self.low <= 0 <= self.high:
            return "too early" if 7 * (self.weeks + 1) < WINDOW_DAYS else "too small"
        return "lost" if self.high < 0 else "paid less" if self.high < self.promised else "paid"

    @property
    def note(self) -> Note:
        """The verdict with its figures, then what the new and the dropped lines sold."""
        note: Note = NotMeasured(self.promised)
        if self.day is not None and self.measured is not None and self.low is not None and self.high is not None:
            note = Measured(VERDICTS[self.verdict], self.day, self.promised, self.measured, self.low, self.high)
        for kind, lines in ((NewLinesSold, self.new_lines), (DroppedLinesSold, self.dropped_lines)):
            if known := [line for line in lines if line.units is not None]:
                note = AndThen(note, kind(len(known), *totals(known)))
        return note


@dataclass(frozen=True)
class Review:
    """All that a shop's sales show of its resets."""

    # Of each reset that was made to a plan, the latest first.
    payoffs: tuple[Payoff, ...]
    # The sum of those that sales have followed, dated by the first. None unless there are several.
    together: Payoff | None
    elasticities: ElasticityFit | None


def totals(lines: Sequence[LineSales]) -> tuple[float, float]:
    """These lines' units and profit a week."""
    return sum(line.units or 0.0 for line in lines), sum(line.profit or 0.0 for line in lines)


def did_it_pay(store: Store) -> Payoff | None:
    """The payoff of the latest reset that sales have followed, else of the latest; None if no plan was adopted."""
    found = payoffs(store)
    return next((each for each in found if each.measured is not None), found[0] if found else None)


def payoffs(store: Store) -> tuple[Payoff, ...]:
    """The payoff of each reset that was made to a plan, the latest first."""
    if store.history is None or not any(reset.promised for reset in store.history.resets):
        return ()
    return review_resets(store).payoffs


def review_resets(store: Store) -> Review:
    """Measure every reset in the store's history, and its elasticities, in one fit."""
    history = fit_history(store)
    planned = [n for n, each in enumerate(history.experiments) if any(reset.promised for reset in each.resets)]
    found = {number: _unmeasured(history, number) for number in planned}
    if (fit := history.fit) is None:
        return Review(tuple(reversed(found.values())), None, None)

    def with_gain(payoff: Payoff, gain: Gain) -> Payoff:
        low, high = gain.likely_range(fit)
        return replace(payoff, measured=gain.value, low=low, high=high)

    gains = {number: gain_of(history, number) for number in planned if number in history.fitted}
    for number, gain in gains.items():
        observed = np.unique(fit.rows.category[fit.reset == history.fitted.index(number)])
        controls = int(history.experiments[number].untouched[observed].sum())
        found[number] = replace(with_gain(found[number], gain), weeks=weeks_since(history, number), controls=controls)
    together = None
    if len(gains) > 1:
        together = with_gain(_joined([found[number] for number in gains]), summed(list(gains.values())))
    return Review(tuple(reversed(found.values())), together, elasticities_of(store, fit))


def _unmeasured(history: HistoryFit, number: int) -> Payoff:
    """What is known of a reset without any estimate."""
    model = history.model
    experiment = history.experiments[number]
    facings = {sku: counts for sku, counts in experiment.facings.items() if sku in model.index_of}
    added = [sku for sku, (before, after) in facings.items() if not before and after]
    dropped = [sku for sku, (before, after) in facings.items() if before and not after]
    return Payoff(
        day=None if experiment.day is None else date.fromordinal(experiment.day),
        categories=tuple(model.store.categories[c].name for c in np.flatnonzero(experiment.changed)),
        promised=experiment.promised,
        more=sum(0 < before < after for before, after in facings.values()),
        fewer=sum(0 < after < before for before, after in facings.values()),
        new_lines=_sold(model, added, experiment.after),
        dropped_lines=_sold(model, dropped, experiment.before),
    )


def _sold(model: Model, skus: list[str], periods: Flags) -> tuple[LineSales, ...]:
    """These items' sales in these periods of the history, as the till gave them."""
    store = model.store
    assert store.history is not None
    units = store.history.units_of(skus)[:, periods].astype(np.float64)
    days = ~np.isnan(units) @ np.array([period.trading_days for period in store.history.periods])[periods]
    lines = []
    for sku, total, own_days in zip(skus, np.nansum(units, axis=1).tolist(), days.tolist(), strict=True):
        index = model.index_of[sku]
        item = store.items[index]
        weekly = 7 * total / own_days if own_days else None
        # Until a report is added, the sales before the reset are still in the Items table.
        if not store.history.periods and item.sold_facings and item.units_sold is not None:
            weekly = 7 * item.units_sold / store.period_days
        profit = None if weekly is None else weekly * float(model.unit_profit[index])
        lines.append(LineSales(ItemRef(sku, item.name), weekly, profit))
    return tuple(lines)


def _joined(several: list[Payoff]) -> Payoff:
    """Several resets, oldest first, as one that is not yet measured."""
    return Payoff(
        day=several[0].day,
        categories=tuple(dict.fromkeys(name for each in several for name in each.categories)),
        promised=sum(each.promised for each in several),
        weeks=max(each.weeks for each in several),
        controls=max(each.controls for each in several),
        more=sum(each.more for each in several),
        fewer=sum(each.fewer for each in several),
        new_lines=tuple(line for each in several for line in each.new_lines),
        dropped_lines=tuple(line for each in several for line in each.dropped_lines),
    )
