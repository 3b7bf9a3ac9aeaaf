"""A sales report as the project keeps it: tables of items by periods. Days are `date.toordinal()` numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

# The tables of a `SalesTable`, each with its type and the value that stands for "not known".
FIGURES: dict[str, tuple[type, float]] = {
    "units": (np.float32, np.nan),
    "takings": (np.float32, np.nan),
    "offer_units": (np.float32, np.nan),
    "sale_days": (np.uint8, 0),
}
# The batch of the reports that came with the items.
FIRST_BATCH = 0


class SalesPeriod(NamedTuple):
    """One column of the history: a week from Monday, a part of one, or whatever a report of totals covered."""

    first_day: int
    days: int
    # The trade that it held, where 7 is an ordinary week. Closed days count for nothing, busy weekdays for more.
    trading_days: float
    # False for sales that came with no dates. They are kept just before the first dated period.
    dated: bool = True

    @property
    def end(self) -> int:
        """The day after its last."""
        return self.first_day + self.days

    def days_within(self, first: int, end: int) -> int:
        """How many of its days lie from `first` to before `end`. Undated sales share no day with any others."""
        return max(0, min(self.end, end) - max(self.first_day, first)) if self.dated else 0


def unknown_figures(name: str, shape: int | tuple[int, int]) -> np.ndarray:
    kind, unknown = FIGURES[name]
    return np.full(shape, unknown, kind)


@dataclass(frozen=True, eq=False)
class SalesTable:
    """Sales by item and period. Every table is items by periods."""

    skus: tuple[str, ...] = ()
    # By first day. Two may overlap, but no item has figures in both.
    periods: tuple[SalesPeriod, ...] = ()
    # 0 is no sale; NaN is no report on that item.
    units: np.ndarray = field(default_factory=lambda: np.zeros((0, 0), np.float32), repr=False)
    # The money paid, after discounts and on the till's own basis of tax. None if no till gave it, as for the next two.
    takings: np.ndarray | None = field(default=None, repr=False, kw_only=True)
    # The units that the till counts as sold on promotion.
    offer_units: np.ndarray | None = field(default=None, repr=False, kw_only=True)
    # Bit k is set if the item sold on the period's first day plus k. 0 throughout where the till gave only totals.
    sale_days: np.ndarray | None = field(default=None, repr=False, kw_only=True)

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {sku: row for row, sku in enumerate(self.skus)}

    @property
    def tables(self) -> dict[str, Any]:
        """Those of `FIGURES` that it has."""
        return {name: table for name in FIGURES if (table := getattr(self, name)) is not None}

    @property
    def end(self) -> int | None:
        """The day after the last dated sales."""
        return max((period.end for period in self.periods if period.dated), default=None)

    def units_of(self, skus: Iterable[str]) -> np.ndarray:
        """These items by periods, with NaN throughout for one that has no history."""
        return self.figures_of("units", skus)

    def figures_of(self, name: str, skus: Iterable[str]) -> np.ndarray:
        """One of `FIGURES` for these items, by periods."""
        rows = np.array([self.row_of.get(sku, -1) for sku in skus], dtype=np.int64)
        figures = unknown_figures(name, (len(rows), len(self.periods)))
        if (table := getattr(self, name)) is not None:
            figures[rows >= 0] = table[rows[rows >= 0]]
        return figures

    def has_sales_of(self, other: "SalesTable") -> bool:
        """Whether the two hold the same periods and figures, in whatever order their items stand."""
        if self.periods != other.periods or self.row_of.keys() != other.row_of.keys():
            return False
        return all(
            np.array_equal(self.figures_of(name, self.skus), other.figures_of(name, self.skus), equal_nan=True)
            for name in self.tables | other.tables
        )

    def with_skus_renamed(self, names: Mapping[str, str], given_up: frozenset[str]) -> Self:
        """The table with these SKUs renamed, and without the rows that held one of the new names."""
        kept = [row for row, sku in enumerate(self.skus) if sku not in given_up]
        skus = tuple(names.get(self.skus[row], self.skus[row]) for row in kept)
        tables = {} if len(kept) == len(self.skus) else {name: table[kept] for name, table in self.tables.items()}
        return replace(self, skus=skus, **tables)


@dataclass(frozen=True, eq=False)
class Report(SalesTable):
    """One sales report, as it was added. It has a row for each item that it covers, whether or not that sold."""

    id: int = 1
    # Empty if not known.
    file: str = ""
    # Reports that were added together share one, and together set Units sold.
    batch: int = FIRST_BATCH

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Report):
            return False
        same_record = (self.id, self.file, self.batch) == (other.id, other.file, other.batch)
        return self is other or (same_record and self.has_sales_of(other))

    def __hash__(self) -> int:
        return hash((self.id, self.periods))

    @property
    def span(self) -> tuple[int, int]:
        """Its first day, and the day after its last."""
        return self.periods[0].first_day, max(period.end for period in self.periods)

    @property
    def first_day(self) -> date | None:
        """None for sales that came with no dates."""
        return None if self.end is None else date.fromordinal(self.span[0])

    @property
    def days(self) -> int:
        return self.span[1] - self.span[0]

    @cached_property
    def total_units(self) -> float:
        return round(float(np.nansum(self.units, dtype=np.float64)), 2)

    @property
    def is_total(self) -> bool:
        """It gives each item one figure for all of its days, so only the manager or its title says which they are."""
        return len(self.periods) == 1 and self.sale_days is None

    def starting(self, first_day: int, days: int | None = None) -> "Report":
        """The report on other days. Only a total can be given another number of them."""
        if days is not None and days != self.days:
            return replace(self, periods=(SalesPeriod(first_day, days, float(days)),))
        shift = first_day - self.span[0]
        moved = (period._replace(first_day=period.first_day + shift, dated=True) for period in self.periods)
        return replace(self, periods=tuple(moved))
