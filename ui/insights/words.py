"""Money and counts as the advice words them."""

from dataclasses import dataclass

from shelfplanner.store.values import Store
from ui.formats import MM_PER_INCH, Formats
from ui.messages import tr


@dataclass(frozen=True)
class Words:
    formats: Formats
    store: Store

    @property
    def period(self) -> str:
        days = self.store.period_days
        named = {1.0: tr("a day"), 7.0: tr("a week"), 30.0: tr("a month"), 365.0: tr("a year")}
        return named.get(days) or tr("in {days} days").format(days=self.formats.number(days, int(days % 1 > 0)))

    def money(self, value: float) -> str:
        return self.formats.money(value, self.store.currency)

    def exact(self, value: float) -> str:
        """For a column of large and small sums, whose decimals must line up."""
        return self.formats.money(value, self.store.currency, 2)

    def gain(self, value: float, decimals: int | None = None) -> str:
        size = self.formats.money(abs(value), self.store.currency, decimals)
        return size if round(value, 2) == 0 else ("+" if value > 0 else self.formats.locale.negativeSign()) + size

    def each_period(self, text: str) -> str:
        return f"{text} {self.period}"

    def per_length(self, per_mm: float) -> str:
        """What a metre earns, or a foot: see `each_length`."""
        return self.money(per_mm * (12 * MM_PER_INCH if self.formats.inches else 1000))

    @property
    def each_length(self) -> str:
        return tr("per foot of shelf") if self.formats.inches else tr("per metre of shelf")

    def units(self, value: float) -> str:
        return self.formats.number(value, 0 if value >= 100 else 1)

    def facings(self, count: int) -> str:
        return tr("1 facing") if count == 1 else tr("{count} facings").format(count=count)

    def changes(self, count: int) -> str:
        return tr("1 change") if count == 1 else tr("{count} changes").format(count=self.formats.number(count))

    def strip_note(self) -> str:
        """For figures found by re-planning, where the store has boards."""
        return tr("Figures are before fitting onto the boards, which moves them a little.") if self.store.boards else ""
