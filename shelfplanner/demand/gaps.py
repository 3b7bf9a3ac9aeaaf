"""Runs of days without a sale that chance cannot explain: gaps in the stock, and lines that have died."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.credibility import Noise, noise_of
from shelfplanner.demand.evidence import Evidence

# A run is a gap if chance gives it less often than this, and it lasts this long: a day or two may be a line's habit.
_GAP_CHANCE = 0.0002
_SHORTEST_GAP_WEEKS = 0.4
# Silence up to the end of the sales is death after so many weeks, if chance gives it less often than this.
DEAD_WEEKS = 5
_DEATH_CHANCE = 0.002
# A line that has never sold is dead after so many weeks, if its category's middling line would have sold so many.
_NEVER_SOLD_WEEKS = 8
_NEVER_SOLD_UNITS = 4
# Where sales are erratic, lines come back after long silences. So the wait for death grows with the shop's scatter,
# between these two, up to this multiple.
_STEADY_SCATTER = 0.1
_ERRATIC_SCATTER = 0.3
_MOST_PATIENCE = 2.6
# After a year of silence, any line is dead.
_LONGEST_SILENCE_WEEKS = 52
# So many gaps that fill this share of the time are a line's rhythm, as with a Sunday paper or a monthly magazine.
_RHYTHM_GAPS = 3
_RHYTHM_SHARE = 0.45
# A line keeps running out if it had so many gaps in so many weeks.
_REPEATED_GAPS = 2
_LATELY_WEEKS = 13
# Periods are cut at month ends and resets, and weekdays differ, so weeks of trade add up only roughly.
_SLACK_WEEKS = 0.05


class Gaps(NamedTuple):
    """The sales without their gaps, and what was found."""

    evidence: Evidence
    # Items by periods: the periods that a gap touches.
    in_gap: Flags
    # By item, as in `Findings`.
    dead: Flags
    silent: Flags
    runs_out: Flags


class _Slots(NamedTuple):
    """The history cut as finely as its reports allow: into the days when the shop was open, or else whole periods."""

    # By slot: its period, and its share of that period.
    period: Ints
    share: Floats
    # Slots by items.
    sold: Flags


class _Runs(NamedTuple):
    """Runs of slots without a sale, in parallel arrays. `end` is the slot after the last."""

    item: Ints
    start: Ints
    end: Ints
    # The weeks for which the item was observed in the run.
    weeks: Floats

    def where(self, kept: Flags) -> "_Runs":
        return _Runs._make(part[kept] for part in self)


def without_gaps(evidence: Evidence, sale_days: np.ndarray | None, category: Ints, elasticity: Floats) -> Gaps:
    """Take the gaps out of the evidence, and find the lines that have died.

    `sale_days` holds a bit for each day of each period on which an item sold, where the reports were daily.
    """
    count = len(category)
    weeks = evidence.weeks.sum(axis=1)
    units = evidence.units.sum(axis=1)
    slots = _slots(evidence, sale_days)
    runs = _empty_runs(evidence, slots)
    noise = _noise_outside_gaps(evidence, elasticity, slots, runs)
    log_chance = _log_chance(runs, evidence, noise)
    is_last = runs.end == len(slots.period)

    patience = float(np.interp(noise.scatter, (_STEADY_SCATTER, _ERRATIC_SCATTER), (1, _MOST_PATIENCE)))
    is_death = is_last & (runs.weeks >= patience * DEAD_WEEKS - _SLACK_WEEKS) & (log_chance < np.log(_DEATH_CHANCE))
    is_death |= is_last & (runs.weeks >= _LONGEST_SILENCE_WEEKS)
    is_unlikely = log_chance < np.log(_GAP_CHANCE)
    # A silence that has outlasted a usual gap, but is not yet death, counts as low sales.
    is_gap = is_unlikely & ~(is_last & (runs.weeks >= DEAD_WEEKS - _SLACK_WEEKS))
    gap_weeks = np.bincount(runs.item, runs.weeks * is_gap, count)
    is_rhythm = (np.bincount(runs.item, is_gap, count) >= _RHYTHM_GAPS) & (gap_weeks > _RHYTHM_SHARE * weeks)
    is_gap &= ~is_rhythm[runs.item]

    ended = evidence.time[slots.period[runs.end - 1]]
    is_recent = ended > evidence.time.max() - _LATELY_WEEKS
    lost = _lost_share(runs.where(is_gap), slots, evidence.weeks.shape)
    return Gaps(
        evidence._replace(weeks=evidence.weeks * (1 - lost)),
        in_gap=(lost > 0) & (evidence.weeks > 0),
        dead=(np.bincount(runs.item, is_death, count) > 0) | _never_sold(units, weeks, category, patience),
        silent=np.bincount(runs.item, is_unlikely & is_last & ~is_death, count) > 0,
        runs_out=np.bincount(runs.item, is_gap & is_recent, count) >= _REPEATED_GAPS,
    )


def _slots(evidence: Evidence, sale_days: np.ndarray | None) -> _Slots:
    parts = []
    for period in np.argsort(evidence.time, kind="stable").tolist():
        days = list(_days_sold(evidence.units[:, period] > 0, None if sale_days is None else sale_days[:, period]))
        parts += [(period, 1 / len(days), sold) for sold in days]
    periods, shares, sold = zip(*parts, strict=True)
    return _Slots(np.array(periods), np.array(shares), np.array(sold))


def _days_sold(sold: Flags, bits: np.ndarray | None) -> Iterator[Flags]:
    """The items that sold on each open day of one period. Where its days are not known, the period is one day."""
    open_days = 0 if bits is None else int(np.bitwise_or.reduce(bits))
    if bits is None or not open_days:
        yield sold
        return
    from_totals = bits == 0
    for day in range(open_days.bit_length()):
        if open_days >> day & 1:
            yield sold & (from_totals | (bits >> day & 1 > 0))


def _empty_runs(evidence: Evidence, slots: _Slots) -> _Runs:
    """The runs without a sale that follow a sale, and are long enough to matter."""
    weeks = np.ascontiguousarray(evidence.weeks.T)
    count = weeks.shape[1]
    # Runs in which under two sales were due are far too common to keep.
    rate = evidence.units.sum(axis=1) / np.maximum(weeks.sum(axis=0), 1e-9)
    shortest = np.maximum(_SHORTEST_GAP_WEEKS, np.minimum(2 / np.maximum(rate, 1e-9), DEAD_WEEKS - _SLACK_WEEKS))
    start = np.full(count, -1)
    length = np.zeros(count)
    found = []

    def close(ending: Flags, slot: int) -> None:
        items = np.flatnonzero(ending & (length >= shortest) & (start >= 0))
        found.append((items, start[items], np.full(len(items), slot), length[items]))

    for slot, (period, share, sold) in enumerate(zip(*slots, strict=True)):
        close(sold, slot)
        length = np.where(sold, 0, length + weeks[period] * share)
        start[sold] = slot + 1
    close(np.ones(count, np.bool_), len(slots.period))
    return _Runs._make(np.concatenate(part) for part in zip(*found, strict=True))


def _noise_outside_gaps(evidence: Evidence, elasticity: Floats, slots: _Slots, runs: _Runs) -> Noise:
    """The shop's noise without the silences that are held against it, which would else hide themselves."""
    sales_to_come = np.cumsum(evidence.units[:, ::-1], axis=1)[:, ::-1]
    alive = evidence.where(sales_to_come > 0)
    noise = noise_of(alive, elasticity)
    is_gap = _log_chance(runs, evidence, noise) < np.log(_GAP_CHANCE)
    if not is_gap.any():
        return noise
    return noise_of(alive.where(_lost_share(runs.where(is_gap), slots, alive.weeks.shape) == 0), elasticity)


def _log_chance(runs: _Runs, evidence: Evidence, noise: Noise) -> Floats:
    """The logarithm of the chance that none of an item's sales would fall in each of its runs.

    Where sales scatter more than Poisson's, they come in lumps, and it is the lumps that count.
    """
    other_weeks = np.maximum(evidence.weeks.sum(axis=1)[runs.item] - runs.weeks, 1e-9)
    sold = evidence.units.sum(axis=1)[runs.item]
    excess = np.maximum(noise.counting - 1 + noise.scatter * sold / np.maximum(other_weeks, 1), 1e-9)
    lumps = sold * np.log1p(excess) / excess
    # The sales that open and close a run had to fall outside it.
    return -np.maximum(lumps - 1, 0) * np.log1p(runs.weeks / other_weeks)


def _lost_share(gaps: _Runs, slots: _Slots, shape: tuple[int, ...]) -> Floats:
    """Items by periods: the share of each period that lies in a gap."""
    lost = np.zeros(shape)
    for item, start, end in zip(gaps.item.tolist(), gaps.start.tolist(), gaps.end.tolist(), strict=True):
        np.add.at(lost[item], slots.period[start:end], slots.share[start:end])
    return lost.round(9)


def _never_sold(units: Floats, weeks: Floats, category: Ints, patience: float) -> Flags:
    """The items that have been on sale for long enough, without any sale, to be dead."""
    candidates = (units == 0) & (weeks >= patience * _NEVER_SOLD_WEEKS - _SLACK_WEEKS)
    selling = units > 0
    usual = np.zeros(len(units))
    for number in np.unique(category[candidates]).tolist() if selling.any() else ():
        own = category == number
        peers = own & selling if (own & selling).any() else selling
        usual[own] = np.median(units[peers] / weeks[peers])
    return candidates & ((usual * weeks >= _NEVER_SOLD_UNITS) | (weeks >= _LONGEST_SILENCE_WEEKS))
