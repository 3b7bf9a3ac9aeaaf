"""Money and counts as text, in a store's currency and by the week."""

from dataclasses import dataclass

from shelfplanner.store.values import Store
from ui.widgets.formats import Formats
from ui.widgets.messages import tr


@dataclass(frozen=True)
class StoreText:
    """Takes a plan's amounts, which are for the store's period, and shows them for a week."""

    formats: Formats
    store: Store

    @property
    def period(self) -> str:
        return tr("a week")

    def weekly(self, value: float) -> float:
        return value * 7 / self.store.period_days

    def money(self, value: float) -> str:
        return self.formats.money(self.weekly(value), self.store.currency)

    def exact(self, value: float) -> str:
        """For a column of large and small sums, whose decimals must line up."""
        return self.formats.money(self.weekly(value), self.store.currency, 2)

    def gain(self, value: float, decimals: int | None = None) -> str:
        return self.formats.gain(self.weekly(value), self.store.currency, decimals)

    def each_period(self, text: str) -> str:
        return f"{text} {self.period}"

    def units(self, value: float) -> str:
        weekly = self.weekly(value)
        return self.formats.number(weekly, 0 if weekly >= 100 else 1)

    def facings(self, count: int) -> str:
        return tr("1 facing") if count == 1 else tr("{count} facings").format(count=count)

    def changes(self, count: int) -> str:
        return tr("1 change") if count == 1 else tr("{count} changes").format(count=self.formats.number(count))

    def strip_note(self) -> str:
        """For figures found by re-planning, where the store has boards."""
        return tr("Figures are before fitting onto the boards, which moves them a little.") if self.store.boards else ""
