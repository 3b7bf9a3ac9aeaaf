"""Numbers, money and lengths as the user's system writes them."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from PySide6.QtCore import QDate, QLocale

from shelfplanner.notes import MM_PER_INCH, Wording, rough_time
from shelfplanner.settings import Section
from ui.widgets.messages import tr


@dataclass(frozen=True)
class Formats:
    """A locale and a unit of length. Immutable, so that a worker may use it while printing."""

    locale: QLocale = field(default_factory=QLocale)
    inches: bool = False

    @cached_property
    def wording(self) -> Wording:
        """Words the core's notes and errors."""
        return Wording(self.inches, tr)

    def number(self, value: float, decimals: int = 0) -> str:
        # Adding zero turns a rounded -0.0 into 0.0.
        return self.locale.toString(round(float(value), decimals) + 0.0, "f", decimals)

    def signed(self, value: float, decimals: int = 0) -> str:
        return ("+" if round(value, decimals) > 0 else "") + self.number(value, decimals)

    def money(self, value: float, currency: str = "", decimals: int | None = None) -> str:
        """A sum with its currency. Large sums lose their decimals, unless told otherwise."""
        decimals = (0 if abs(value) >= 1000 else 2) if decimals is None else decimals
        if not currency:
            return self.number(value, decimals)
        if currency.isalpha():
            return f"{self.number(value, decimals)}\u00a0{currency}"
        # Qt would write a loss in an accountant's brackets.
        rounded = round(float(value), decimals)
        sign = self.locale.negativeSign() if rounded < 0 else ""
        return sign + self._money_shape.format(number=self.number(abs(rounded), decimals), symbol=currency)

    @cached_property
    def _money_shape(self) -> str:
        # Windows' own locale ignores the decimals asked for, and would show a rounded 8,402.03 as 8,402.00.
        # So a built-in locale gives only the place of the symbol.
        plain = QLocale(self.locale.language(), self.locale.script(), self.locale.territory())
        return plain.toCurrencyString(1.0, "{symbol}", 0).replace(plain.toString(1), "{number}")

    def gain(self, value: float, currency: str = "", decimals: int | None = None) -> str:
        """Money with its sign."""
        size = self.money(abs(value), currency, decimals)
        return size if round(value, 2) == 0 else ("+" if value > 0 else self.locale.negativeSign()) + size

    def percent(self, share: float, decimals: int = 1, signed: bool = False) -> str:
        """A share as a percentage: 0.25 is "25.0%"."""
        return (self.signed if signed else self.number)(share * 100, decimals) + self.locale.percent()

    def gap(self, share: float) -> str:
        """A proven gap, rounded up so that it never claims more than was proven."""
        return self.percent(max(1.0, -(-share * 10_000 // 1)) / 10_000, 2)

    def day(self, day: date) -> str:
        """A day such as "3 Mar 2026", whose month cannot be taken for its day."""
        return self.locale.toString(QDate(day.year, day.month, day.day), "d MMM yyyy")

    def duration(self, hours: float) -> str:
        """A time for work, as roughly as it is known: "25 min", "1.5 h", "14 h"."""
        count, unit = rough_time(hours)
        text = tr("{count} min") if unit == "min" else tr("{count} h")
        return text.format(count=self.number(count, 0 if count == int(count) else 1))

    def scope(self, section: Section | None, hours: float | None) -> str:
        """The name of what a plan may change: a section, or the whole store, and the time for the work."""
        if hours is None:
            return self.section(section)
        text = tr("{section}, within {time}") if section else tr("The best {time}")
        return text.format(section=self.section(section), time=self.duration(hours))

    def section(self, section: Section | None) -> str:
        """A section's name, such as "Tea", "Aisle A, bay 3" or "Tea and 2 more"."""
        if not section:
            return tr("Whole store")
        names = [*section.categories, *(f"{g.category}: {g.name}" if g.category else g.name for g in section.groups)]
        names += [tr("Aisle {aisle}").format(aisle=aisle) for aisle in section.aisles]
        for aisle in dict.fromkeys(aisle for aisle, _ in section.bays):
            bays = [str(bay) for own, bay in section.bays if own == aisle]
            text = tr("Aisle {aisle}, bay {bays}") if len(bays) == 1 else tr("Aisle {aisle}, bays {bays}")
            names.append(text.format(aisle=aisle, bays=", ".join(bays)))
        if len(names) <= 2:
            return " + ".join(names)
        return tr("{name} and {count} more").format(name=names[0], count=self.number(len(names) - 1))

    @property
    def length_unit(self) -> str:
        return "in" if self.inches else "cm"

    def length(self, mm: float, unit: bool = True) -> str:
        value = round(mm / (MM_PER_INCH if self.inches else 10), 1)
        text = self.number(value, 0 if value == int(value) else 1)
        return f"{text}\u00a0{self.length_unit}" if unit else text
