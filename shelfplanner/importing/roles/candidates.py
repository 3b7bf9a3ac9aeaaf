"""The fields that each column could hold, scored by its header and its own values before other columns are weighed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shelfplanner.importing.dictionary import Rank
from shelfplanner.importing.fields import IDENTITIES, NEEDS, is_text
from shelfplanner.importing.headers.hints import meanings_within, misspelt
from shelfplanner.importing.headers.meaning import Meaning
from shelfplanner.importing.roles.context import Context
from shelfplanner.importing.roles.profiles import FIGURE_KINDS, Profile
from shelfplanner.importing.roles.senses import AMBIGUOUS, Sense, senses_of
from shelfplanner.store.columns import ITEMS, TABLES

# What a header is worth, on the scale on which a sum that holds is worth 4.
_WORTH = {Rank.CHOSEN: 100, Rank.OURS: 8, Rank.FIRM: 7, Rank.LOOSE: 6, Rank.LAST_RESORT: 5, Rank.GUESS: 2}
# A header that could mean several things, such as Qty, says less for each of them.
_AMBIGUOUS_SHARE = 0.45
# These drop rows, turn signs or divide figures, so no hint may give them.
_NEVER_HINTED = frozenset({
    "voided", "is_refund", "line_kind", "line_status", "returns", "refunded", "year", "parent", "handle", "set_aside",
    "sold_by_weight", "price_quantity", "cases_sold",
})  # fmt: skip
# A known word within a header may give these without a clue, if no other header does.
_SOUGHT = {
    **{field: sources for sources in NEEDS.values() for field in sources},
    **{field: (field,) for field in ("name", "date", "shop", "width_cm")},
    **dict.fromkeys(NEEDS["margin_percent"], (*NEEDS["margin_percent"], "margin", "profit")),
    "stock_retail": NEEDS["price"],
    "stock_cost": ("cost", "stock_cost"),
    "stock": ("stock",),
}
# The figures that values alone may give, if a clue bears them out. The lower the score, the rarer the column.
_MONEY = {
    "price": -0.5, "gross_sales": -0.5, "net_sales": -1.5, "discount": -1.5, "tax_paid": -2.5, "tax_added": -2.5,
    "cost": -2, "cost_total": -3, "profit_total": -3.5,
}  # fmt: skip
_COSTS = ("cost", "cost_total", "profit_total")
_PROFITS = ("margin_percent", "unit_profit", "profit_total")
_RATES = {"discount_percent": -1.5, "tax_percent": -2, "margin_percent": -2}
# Sums are sought among so many columns of unknown figures at most.
_MOST_UNKNOWN = 12
_FEWEST_ROWS = 3


@dataclass(frozen=True)
class Candidate:
    """A field that a column could hold."""

    meaning: Meaning
    score: float
    # It counts only where a sum or a tendency ties the column to another.
    needs_clue: bool = False
    # It counts only where another column has one of these fields.
    needs_any: tuple[str, ...] = ()
    # It is put to the user, unless a sum proves it.
    is_doubtful: bool = False
    # The clue that it needs must be a sum: a weight or a volume, too, rises with the quantity.
    needs_sum: bool = False

    @property
    def field(self) -> str:
        return self.meaning.field


def candidates_of(context: Context) -> dict[int, list[Candidate]]:
    """Returns each column's candidates, at most one for a field."""
    found = {column: list(_by_header(context, column, entry)) for column, entry in context.meanings.items()}
    is_items = context.detected.table == ITEMS.key
    figures = [column for column in context.unknown if is_items and _may_be_figures(context.profiles[column])]
    for column in context.unknown:
        found[column] = list(_by_hints(context, column))
        if is_items and context.profiles[column].fill >= _FEWEST_ROWS:
            found[column] += _labels_by_values(context, column)
            found[column] += _figures_by_values(context, column) if column in figures[:_MOST_UNKNOWN] else ()
    return {column: _best_for_each_field(own, column) for column, own in sorted(found.items()) if own}


def _best_for_each_field(candidates: list[Candidate], column: int) -> list[Candidate]:
    best = {each.field: each for each in sorted(candidates, key=lambda each: each.score)}
    # Of two columns that are alike in all else, the first is taken.
    return [replace(each, score=each.score - column / 10_000) for each in best.values()]


def _by_header(context: Context, column: int, entry: Meaning) -> Iterator[Candidate]:
    """Yields the senses of a known or hinted header that the column's values allow."""
    senses = [Sense(entry.field)] if entry.rank == Rank.CHOSEN else senses_of(context, column, entry)
    worth = _WORTH[entry.rank] * (_AMBIGUOUS_SHARE if entry.field in AMBIGUOUS else 1)
    for sense in senses:
        if sense.field != "other":
            is_doubtful = sense.is_doubtful or entry.rank == Rank.GUESS
            meaning = replace(entry, field=sense.field)
            yield Candidate(
                meaning, worth + sense.score, sense.needs_clue, sense.needs_any, is_doubtful, sense.needs_sum
            )


def _by_hints(context: Context, column: int) -> Iterator[Candidate]:
    """Yields what an unknown header nearly says, where the values are of that kind."""
    table = context.detected.table
    label = context.detected.labels[column]
    respelt = misspelt(table, label)
    for place, entry in enumerate([respelt] if respelt else meanings_within(table, label)):
        if entry.field in _NEVER_HINTED or not _is_of_kind(table, entry.field, context.profiles[column]):
            continue
        for candidate in _by_header(context, column, entry):
            is_sought = respelt is not None or _is_lacking(context, candidate.field)
            score = candidate.score - 0.25 * place
            yield replace(candidate, score=score, needs_clue=candidate.needs_clue or not is_sought)


def _is_of_kind(table: str, field: str, profile: Profile) -> bool:
    """Tells whether a column's values could be those of a field."""
    if field in ("date", "date_end"):
        return profile.kind == "date"
    if field in ("sku", "receipt"):
        return profile.kind in ("code", "serial", "count", "barcode")
    if field in ("name", "category"):
        return profile.kind in ("text", "labels", "code") and not profile.is_numeric
    if field == "dimensions" or (is_text(table, field) and field not in AMBIGUOUS):
        return profile.kind not in ("flag", "date", "money")
    return _may_be_figures(profile) or profile.kind == "serial"


def _may_be_figures(profile: Profile) -> bool:
    return profile.kind in FIGURE_KINDS or (profile.kind == "code" and profile.mostly(str.isdecimal))


def _is_lacking(context: Context, field: str) -> bool:
    """Tells whether the table needs a field that no known header supplies."""
    table = context.detected.table
    if table != ITEMS.key:
        return field in TABLES[table].by_key and TABLES[table].by_key[field].required
    return field in _SOUGHT and not context.has(*_SOUGHT[field])


def _guess(field: str, score: float, needs_clue: bool = False) -> Candidate:
    return Candidate(Meaning(field, Rank.GUESS), score, needs_clue, is_doubtful=True)


def _labels_by_values(context: Context, column: int) -> Iterator[Candidate]:
    """Yields the item, the day and the receipt, for a column whose values look like them."""
    profile = context.profiles[column]
    variety = len(profile.distinct) / profile.fill
    if profile.kind == "barcode":
        yield _guess("barcode", 2)
    elif profile.kind == "date" and context.is_transactions:
        yield _guess("date", 1.5)
    elif profile.kind in ("text", "labels") and _has_a_value_for_each_item(context, profile):
        is_named_once = variety > 0.8 and not context.is_transactions and not context.is_clean
        is_sought = not context.has(*IDENTITIES) or (is_named_once and not context.has("name"))
        # Of several columns of names, the items' has the most.
        yield _guess("name", 0.5 + min(0.5, len(profile.distinct) / 200), needs_clue=not is_sought)
    elif profile.kind == "code" and not context.has("sku", "barcode"):
        is_sought = not context.has("name") and (variety > 0.8 or context.is_transactions)
        yield _guess("sku", 0.5, needs_clue=not is_sought)
    if profile.kind in ("serial", "code") and context.is_transactions and variety > 0.15:
        # A number that is on several lines is likelier to be the receipt's than the row's.
        yield Candidate(Meaning("receipt", Rank.GUESS), 0.25 + 0.1 * (variety < 1))


def _has_a_value_for_each_item(context: Context, profile: Profile) -> bool:
    """Tells whether a column has about as many values as the items' codes, or several if there are none."""
    code = context.first("sku", "barcode")
    return len(profile.distinct) > max(1, 0.7 * len(context.profiles[code].distinct) if code is not None else 0)


def _figures_by_values(context: Context, column: int) -> Iterator[Candidate]:
    """Yields the figures that a column of numbers could be, should a clue bear that out."""
    profile = context.profiles[column]
    if not profile.has_currency and profile.values.max() <= 100:
        yield from (_by_a_sum(field, score) for field, score in _RATES.items())
    if profile.kind == "percent":
        return
    # Whole numbers beside prices with cents are points or grams.
    if profile.kind == "money" or not context.profiles.have_cents:
        yield from _money_by_values(context, profile)
    is_catalogue = context.has("price", "net_price", "cost", "width_cm", "stock") and not context.has("amount")
    if (context.is_about_sales or not (is_catalogue or context.title_says_stock)) and not profile.has_currency:
        counts = profile.values[profile.values != 0]
        whole = int((counts % 1 == 0).sum()) / max(1, len(counts))
        needs_sum = context.has("units_sold", "quantity") or whole < 0.3
        yield replace(_by_a_sum("units_sold", 3 * whole - 3), needs_sum=needs_sum)


def _money_by_values(context: Context, profile: Profile) -> Iterator[Candidate]:
    has_money = context.has(*NEEDS["price"], "sales", "amount")
    # Beside known money, one figure × the units = another may be anything: a deposit, a weight, a duty.
    may_be_costs = not has_money or context.has("margin", "profit", *_PROFITS)
    is_often_nothing = int(np.count_nonzero(profile.values)) < 0.8 * len(profile.cells)
    # One week's units rise with another's, so a mere tendency makes takings only of what looks like money.
    may_be_takings = profile.kind == "money" and not has_money and not is_often_nothing
    for field, score in _MONEY.items():
        if may_be_costs or field not in _COSTS:
            candidate = _by_a_sum(field, score + 2.5 * (is_often_nothing and field == "discount"))
            yield replace(candidate, needs_sum=not (may_be_takings and field == "gross_sales"))


def _by_a_sum(field: str, score: float) -> Candidate:
    return replace(_guess(field, score, needs_clue=True), needs_sum=True)
