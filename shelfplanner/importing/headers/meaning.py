"""What a header says: the field, and any unit, currency or period that comes with it."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from shelfplanner.importing.cells.numbers import MINOR_CURRENCY
from shelfplanner.importing.dictionary import LONGEST_HEADER, Rank, Words, dictionary, words
from shelfplanner.importing.fields import CM_PER_UNIT, IGNORED, KG_PER_UNIT, MONEY, is_length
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
_AS_MONEY = {"margin": "profit", "sales": "gross_sales", "units_sold": "gross_sales", "tax": "tax_amount"}
_WITH_TAX = {"sales": "gross_sales"}
_WITHOUT_TAX = {"price": "net_price", "sales": "net_sales", "gross_sales": "net_sales"}
_COUNTS = ("units_sold", "base_demand", "quantity", "sales")
_SHOP_NAME = re.compile(r"\[[^]]*]")
_LABELS = ("brand", "size", "colour", "category", "sub_category", "supplier", "variation")
_MIN_SIMILARITY = 80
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
    found = _looked_up(table, header)
    outside = _looked_up(table, header.partition("(")[0]) if found and "(" in header else None
    if found and outside and outside.field == "name" and found.field in _LABELS and found.rank > Rank.OURS:
        # "Product (brand)" holds the product's name.
        return outside
    if outside and re.search(r"\(\s*-", header):
        # "Quantity (- Refund)" is what is left after refunds.
        return outside
    if found is None:
        found = _with_measure(table, header)
    if found is None and "[" in header and (found := _looked_up(table, _SHOP_NAME.sub(" ", header))):
        found = replace(found, rank=max(found.rank, Rank.FIRM))
    if found is None and "/" in header and not sides_in(header):
        # "Width/front of the pack" gives two words for one thing.
        parts = [_looked_up(table, part) for part in header.split("/")]
        if all(part and parts[0] and part.field == parts[0].field for part in parts):
            found = parts[-1]
    if found is None and table == ITEMS.key and (sides := sides_in(header)):
        found = Meaning("dimensions", Rank.FIRM, unit_in(header), sides=sides)
    return found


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
    lexicon = dictionary()
    rest = words(header)
    percent = "%" in rest or lexicon.without("percent", rest) != rest
    unit = unit_in(header)
    taken = set()
    for kind in ("", "percent", unit, "currency", "with_tax", "without_tax", "period", *["filler"] * 4):
        shorter = _without(kind, rest) if kind else rest
        if kind != "" and shorter == rest:
            continue
        rest = shorter
        taken.add(kind)
        if found := lexicon.find(table, rest):
            field, rank = found
            if "percent" in taken and field not in _PERCENTAGES and not field.endswith("_percent"):
                field = _AS_PERCENT.get(field, "other")
            for word, change in (("currency", _AS_MONEY), ("with_tax", _WITH_TAX), ("without_tax", _WITHOUT_TAX)):
                field = change.get(field, field) if word in taken else field
            if "period" in taken and field == "quantity":
                field = "units_sold"
            if "filler" in taken and rank == Rank.LAST_RESORT and lexicon.mentions("packaging", header):
                # A package's type is no category.
                field = "other"
            if taken - {"", unit, "currency"}:
                rank = max(rank, Rank.FIRM)
            days = period_in(header) if field in _COUNTS else None
            if field in _COUNTS and "last" in words(header):
                # Last year's sales give way to this year's.
                rank = max(rank, Rank.LOOSE)
            with_tax = True if "with_tax" in taken else False if "without_tax" in taken else None
            return Meaning(
                field, rank, unit if is_length(field) else None, percent, period_days=days, with_tax=with_tax
            )
    return None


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


def guess(table: str, header: str, by_part: bool) -> Meaning | None:
    """For a header that the dictionary lacks: a spelling that it nearly is or, `by_part`, one that it contains."""
    from rapidfuzz import fuzz, process

    if len(header) > LONGEST_HEADER:
        return None
    lexicon = dictionary()
    unit = unit_in(header)
    parts = words(header)
    parts = lexicon.without(unit, parts) if unit else parts
    percent = "%" in parts
    spellings = lexicon.spellings[table]
    text = "".join(parts)
    near = process.extractOne(text, list(spellings), scorer=fuzz.ratio, score_cutoff=_MIN_SIMILARITY)
    runs = [parts[start : start + size] for size in (4, 3, 2, 1) for start in range(len(parts) - size + 1)]
    held = [found for run in runs if len("".join(run)) > 2 and (found := lexicon.find(table, run))]
    if near and len(text) > 3 and abs(len(near[0]) - len(text)) <= 2 and (not held or near[1] >= 85):
        field = spellings[near[0]][0]
    elif held and by_part:
        fields = [field for field, _ in held]
        # "Opening stock qty" is stock, whatever else it holds; in "Item net weight", the item is not the point.
        field = "stock" if "stock" in fields else min(held, key=lambda found: found[0] == "name")[0]
    else:
        return None
    if percent and not field.endswith("_percent") and field not in _PERCENTAGES:
        field = _AS_PERCENT.get(field, "other")
    if field in IGNORED:
        return None
    days = period_in(header) if field in _COUNTS else None
    return Meaning(field, Rank.GUESS, unit if is_length(field) else None, percent, period_days=days)
