"""What a header says: the field, and any unit, currency or period that comes with it."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from shelfplanner.importing.cells.numbers import MINOR_CURRENCY
from shelfplanner.importing.dictionary import LONGEST_HEADER, Rank, Words, dictionary, words
from shelfplanner.importing.fields import CM_PER_UNIT, KG_PER_UNIT, MONEY, is_length
from shelfplanner.store.columns import ITEMS, TABLES

_PERIOD_DAYS = {"daily": 1, "weekly": 7, "monthly": 30, "yearly": 365}
_SIGNS = frozenset("$€£¥₹₽₺₴₩₪₫฿")
_AS_PERCENT = {
    "margin": "margin_percent",
    "profit": "margin_percent",
    "tax": "tax_percent",
    "discount": "discount_percent",
}
_PERCENTAGES = ("markup", "elasticity", "substitution_rate", "probability", "base_demand")
# By the kind of word beside it: what a field becomes.
_CHANGED_BY = {
    "currency": {"margin": "profit", "sales": "gross_sales", "units_sold": "gross_sales", "tax": "tax_amount"},
    "with_tax": {"sales": "gross_sales"},
    "without_tax": {"price": "net_price", "sales": "net_sales", "gross_sales": "net_sales"},
    "period": {"quantity": "units_sold"},
}
_COUNTS = ("units_sold", "base_demand", "quantity", "sales")
_SHOP_NAME = re.compile(r"\[[^]]*]")
_LABELS = ("brand", "size", "colour", "category", "sub_category", "supplier", "variation")
_SIDES = {"width": "width_cm", "height": "height_cm", "depth": "depth_cm", "length": "length"}


@dataclass(frozen=True, slots=True)
class Meaning:
    """What a column holds, how surely, and any unit, period or tax that its header names."""

    field: str
    rank: Rank
    unit: str | None = None
    percent: bool = False
    period_days: int | None = None
    # The fields of a cell such as 6 x 18 x 6, in order, where the header names them.
    sides: tuple[str, ...] = ()
    # Whether money includes tax, where the header says.
    with_tax: bool | None = None
    # In a report with a column for each month or week: the first of the columns that count the same thing.
    series: int | None = None


def is_known(header: str) -> bool:
    return any(meaning(table, header) for table in TABLES)


@lru_cache(maxsize=8192)
def meaning(table: str, header: str) -> Meaning | None:
    """Looks a header up in the dictionary, with or without its units, currency, tax, period and filler words."""
    if len(header) > LONGEST_HEADER or not any(letter.isalpha() for letter in header):
        return None
    if found := _looked_up(table, header):
        return _outside_brackets(table, header, found) or found
    if found := _with_measure(table, header):
        return found
    if "[" in header and (found := _looked_up(table, _SHOP_NAME.sub(" ", header))):
        return replace(found, rank=max(found.rank, Rank.FIRM))
    if sides := sides_in(header):
        return Meaning("dimensions", Rank.FIRM, unit_in(header), sides=sides) if table == ITEMS.key else None
    return _said_twice(table, header)


def _outside_brackets(table: str, header: str, whole: Meaning) -> Meaning | None:
    """Returns the meaning of the words before a bracket, where what it holds is only a remark on them."""
    outside = _looked_up(table, header.partition("(")[0]) if "(" in header else None
    # "Product (brand)" holds the product's name, and "Quantity (- Refund)" what is left after refunds.
    is_name = outside and outside.field == "name" and whole.field in _LABELS and whole.rank > Rank.OURS
    return outside if is_name or re.search(r"\(\s*-", header) else None


def _said_twice(table: str, header: str) -> Meaning | None:
    """Looks up a header such as "Width/front of the pack", which gives two words for one thing."""
    parts = [_looked_up(table, part) for part in header.split("/")] if "/" in header else [None]
    return parts[-1] if all(parts) and len({part.field for part in parts if part}) == 1 else None


def _with_measure(table: str, header: str) -> Meaning | None:
    """Looks up a header that names a weight with its unit, or money in pence or cents."""
    lexicon = dictionary()
    parts = words(header)
    for kind in (*KG_PER_UNIT, "minor_currency"):
        rest = lexicon.without(kind, parts)
        if kind == "g" and parts in (("grams",), ("variant", "grams")):
            return Meaning("weight_kg", Rank.FIRM, kind)
        if rest != parts and (found := _looked_up(table, " ".join(rest))):
            if kind in KG_PER_UNIT and found.field == "weight":
                return Meaning("weight_kg", Rank.FIRM, kind)
            if kind not in KG_PER_UNIT and found.field in MONEY:
                return replace(found, rank=max(found.rank, Rank.FIRM), unit=MINOR_CURRENCY)
    return None


def _looked_up(table: str, header: str) -> Meaning | None:
    """Strips one kind of extra word after another from a header, until the dictionary knows the rest."""
    rest = words(header)
    taken: set[str] = set()
    if found := dictionary().find(table, rest):
        return _qualified(header, *found, taken)
    for kind in ("percent", unit_in(header), "currency", "with_tax", "without_tax", "period", *["filler"] * 4):
        if kind and (shorter := _without(kind, rest)) != rest:
            rest = shorter
            taken.add(kind)
            if found := dictionary().find(table, rest):
                return _qualified(header, *found, taken)
    return None


def _qualified(header: str, field: str, rank: Rank, taken: set[str]) -> Meaning:
    """Returns a field's meaning, as changed by the kinds of word that were `taken` off its header."""
    parts = words(header)
    unit = unit_in(header)
    field = as_percentage(field) if "percent" in taken else field
    for kind, change in _CHANGED_BY.items():
        field = change.get(field, field) if kind in taken else field
    if "filler" in taken and rank == Rank.LAST_RESORT and dictionary().mentions("packaging", header):
        # A package's type is no category.
        field = "other"
    if taken - {unit, "currency"}:
        rank = max(rank, Rank.FIRM)
    if field in _COUNTS and "last" in parts:
        # Last year's sales give way to this year's.
        rank = max(rank, Rank.LOOSE)
    return Meaning(
        field,
        rank,
        unit if is_length(field) else None,
        percent="%" in parts or dictionary().mentions("percent", header),
        period_days=period_in(header) if field in _COUNTS else None,
        with_tax=tax_in(header) if taken & {"with_tax", "without_tax"} else None,
    )


def as_percentage(field: str) -> str:
    """Returns the field of a header that also has a percent sign."""
    return field if field in _PERCENTAGES or field.endswith("_percent") else _AS_PERCENT.get(field, "other")


def tax_in(header: str) -> bool | None:
    """Tells whether a header says that its money includes tax; None if it does not say."""
    if dictionary().mentions("with_tax", header):
        return True
    return False if dictionary().mentions("without_tax", header) else None


def _without(kind: str, header: Words) -> Words:
    """Removes the words of one kind, such as a currency or a period, from a header."""
    lexicon = dictionary()
    if kind == "period":
        for name in ("weeks", "months") if _counted_days(header) else ():
            if (shorter := lexicon.without(name, header)) != header:
                return tuple(word for word in shorter if not word.isdigit() and word != "last")
        for name in _PERIOD_DAYS:
            header = lexicon.without(name, header)
        if (shorter := lexicon.without("days", header)) != header and any(word.isdigit() for word in header):
            header = tuple(word for word in shorter if not word.isdigit() and word != "last")
        return header
    shorter = lexicon.without(kind, header)
    if kind == "in":
        return lexicon.without(kind, shorter)
    if kind == "percent":
        return tuple(word for word in shorter if word != "%")
    if kind == "currency" and _SIGNS.intersection(shorter):
        # The letters of R$ and US$ go with the sign.
        return tuple(word for word in shorter if word not in _SIGNS and word not in ("r", "us"))
    return shorter


def is_only_units(text: str) -> bool:
    """Tells whether a text is only a unit, as in a row below the header: "cm", "(€)", "pcs/week" or a dash."""
    rest = words(text)
    for kind in ("percent", *CM_PER_UNIT, "currency", "period", "pieces", "days"):
        rest = _without(kind, rest)
    return not rest


def unit_in(header: str) -> str | None:
    """Returns the unit of length that a header names, if any."""
    if header.rstrip(" )]").endswith(('"', "″")):
        return "in"
    lexicon = dictionary()
    parts = words(header)
    # "Width in cm" is not in inches.
    parts = (*(word for word in parts[:-1] if word != "in"), *parts[-1:])
    return next((unit for unit in CM_PER_UNIT if lexicon.without(unit, parts) != parts), None)


def currency_in(header: str) -> str:
    """Returns the sign or code of the currency that a header names, or ""."""
    parts = words(header)
    return next((word for word in parts if word in _SIGNS or word in dictionary().lists["currency"]), "")


def period_in(header: str) -> int | None:
    """Returns the days that a header such as "Sold per week" or "Sold, 30 days" covers, if it says."""
    lexicon = dictionary()
    parts = words(header)
    numbers = [int(word) for word in parts if word.isdecimal() and len(word) < 4]
    if "this" in parts:
        # It is not over yet.
        return None
    if numbers:
        return numbers[0] or None if lexicon.mentions("days", header) else _counted_days(parts)
    return next((days for name, days in _PERIOD_DAYS.items() if lexicon.mentions(name, header)), None)


def _counted_days(header: Words) -> int | None:
    """The days of "13 weeks" or "6 months". The number comes first: "Week 13" is one week."""
    for count, word in pairwise(header):
        for kind, days in (("weeks", 7), ("months", 365 / 12)):
            if count.isdecimal() and len(count) < 3 and word in dictionary().lists[kind]:
                return round(int(count) * days) or None
    return None


def sides_in(header: str) -> tuple[str, ...]:
    """The order that "W x H x D" or "Maße (BxHxT)" gives; nothing if the header names none."""
    lexicon = dictionary()
    run = re.search(r"[^\W\d_]+\.?(?:\s*[x×х*/]\s*[^\W\d_]+\.?){1,2}", header, re.IGNORECASE)
    parts = re.split(r"\s*[x×х*/]\s*", run[0], flags=re.IGNORECASE) if run else []
    sides = [next((side for word, side in _SIDES.items() if lexicon.says(word, part)), "") for part in parts]
    if "length" in sides:
        # The length is the first side that is not named. In L x H x P it is the largeur or larghezza.
        free = [side for side in ("width_cm", "depth_cm", "height_cm") if side not in sides]
        sides[sides.index("length")] = free[0]
    known = set(sides) <= {"width_cm", "height_cm", "depth_cm"} and len(set(sides)) == len(sides)
    return tuple(sides) if known and "width_cm" in sides else ()
