"""The senses that a known header can have, given its column's values: Qty may be sales or stock, Cost a total.

A sense's score is added to its header's. No sense is decided here: `assignment` weighs them all together.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from shelfplanner.importing.cells.numbers import rate_within, split_sides
from shelfplanner.importing.cells.texts import looks_like_code
from shelfplanner.importing.dictionary import Rank, dictionary, words
from shelfplanner.importing.fields import HIGHEST_TAX_RATE, KG_PER_UNIT, MEASURES, PLACES, STOCK_VALUES
from shelfplanner.importing.headers.meaning import Meaning, unit_in
from shelfplanner.importing.roles.context import Context
from shelfplanner.importing.roles.profiles import Profile
from shelfplanner.importing.roles.sums import TAKINGS
from shelfplanner.store.columns import ITEMS, SHELVES

# Headers that name no one field.
AMBIGUOUS = frozenset({
    "quantity", "sales", "amount", "retail_value", "margin", "profit", "tax", "tax_amount", "returns", "weight",
})  # fmt: skip
_LARGEST_MULTI_BUY = 12
_ORDER_NUMBER = re.compile(r"#[A-Za-z-]{0,6}\d+")
_SOLD = ("units_sold", "cases_sold")


class Sense(NamedTuple):
    """A field that a header may stand for. The other parts are those of a `Candidate`."""

    field: str
    score: float = 0
    needs_clue: bool = False
    needs_any: tuple[str, ...] = ()
    is_doubtful: bool = False
    needs_sum: bool = False


class Column(NamedTuple):
    """A column whose senses are asked for."""

    table: Context
    number: int
    header: Meaning
    values: Profile

    @property
    def label(self) -> str:
        return self.table.detected.label(self.number)

    @property
    def as_headed(self) -> Sense:
        return Sense(self.header.field)


def senses_of(context: Context, index: int, header: Meaning) -> list[Sense]:
    """Returns the senses of a column's header. Most headers have only their own."""
    column = Column(context, index, header, context.profiles[index])
    senses = _SENSES.get(context.detected.table, {}).get(header.field)
    found = senses(column) if senses else [column.as_headed]
    return [sense for sense in found if not (sense.field in STOCK_VALUES and context.is_transactions)]


def _unless_a_clue(field: str, score: float = -3, needs_any: tuple[str, ...] = ()) -> Sense:
    """Returns a sense that goes against the header, and so needs the figures on its side."""
    return Sense(field, score, needs_clue=True, needs_any=needs_any, is_doubtful=True)


def _quantity(column: Column) -> Iterator[Sense]:
    """Qty is what was sold on receipts and beside takings, and the stock in a catalogue."""
    table = column.table
    yield Sense("stock", is_doubtful=not table.title_says_stock)
    counts = column.values.values
    is_mostly_one = len(counts) and np.median(counts) == counts.min() == 1 < counts.max() <= _LARGEST_MULTI_BUY
    if is_mostly_one and table.has("units_sold") and table.first("price") == column.number + 1:
        yield Sense("price_quantity", 1, is_doubtful=True)
    if table.has("base_demand"):
        return
    says_sales = table.title_says_sales or (column.header.series is not None and not table.title_says_stock)
    has_costs_of_sales = says_sales and table.has("cost_total", "profit_total")
    is_catalogue = table.title_says_stock or table.has("price", "net_price", "cost", "width_cm")
    has_takings = table.has_takings or (table.has("sales") and not is_catalogue and not table.has_series)
    if has_takings or has_costs_of_sales or (table.is_transactions and not table.title_says_stock):
        yield Sense("units_sold", 2.5)
    elif says_sales or table.has("discount") or not is_catalogue:
        yield Sense("units_sold", 0.75, is_doubtful=True)
    else:
        yield Sense("units_sold", -0.5 if table.has("amount", "date", "sales") else -3.5, is_doubtful=True)


def _sales(column: Column) -> Iterator[Sense]:
    """Sales, or a bare month, is money or units."""
    values = column.values
    is_series = column.header.series is not None
    if values.has_currency:
        yield from _takings(column, 0)
    elif is_series and column.table.title_says_stock:
        yield Sense("stock", is_doubtful=True)
    elif values.is_numeric or not is_series:
        if values.is_whole:
            yield Sense("units_sold", is_doubtful=True)
        # Beside some other count, months are not thereby money.
        is_evident = not is_series and column.table.has("units_sold", "quantity")
        for sense in _takings(column, -0.25):
            yield sense._replace(needs_clue=sense.needs_clue or not is_evident, is_doubtful=not is_evident)


def _takings(column: Column, score: float, needs_any: tuple[str, ...] = ()) -> Iterator[Sense]:
    """Yields gross and net sales, as far as what the header says of tax allows."""
    with_tax = column.header.with_tax
    if with_tax is not False:
        yield Sense("gross_sales", score, needs_any=needs_any)
    if with_tax is not True:
        yield Sense("net_sales", score - 0.5, with_tax is None, needs_any, needs_sum=True)


def _amount(column: Column) -> Iterator[Sense]:
    """Amount, Total or Value is the takings where something was sold, and else what the stock is worth."""
    yield from _takings(column, 0, () if column.table.is_transactions else _SOLD)
    if column.header.field == "retail_value":
        yield Sense("stock_retail", 1.5, needs_any=("stock",))
    else:
        yield Sense("stock_value", needs_any=("stock",))
    if column.table.is_transactions:
        yield _unless_a_clue("price", -1.5)
        yield _unless_a_clue("units_sold", -1.5 if column.values.is_whole else -4)
    yield _unless_a_clue("cost_total", -4.5)


def _price(column: Column) -> Iterator[Sense]:
    """A price may be a total, the price before tax beside one with it, or what the shop pays for a case."""
    yield column.as_headed
    yield _unless_a_clue("gross_sales" if column.header.field == "price" else "net_sales", needs_any=_SOLD)
    yield _unless_a_clue("stock_retail", needs_any=("stock",))
    if column.header.field == "price" and not column.header.with_tax:
        is_beside_gross = any(entry.field == "price" and entry.with_tax for entry in column.table.meanings.values())
        yield _unless_a_clue("net_price", -2, ("price",))._replace(needs_clue=not is_beside_gross)
        yield _unless_a_clue("case_cost", -4)


def _cost(column: Column) -> Iterator[Sense]:
    yield column.as_headed
    yield _unless_a_clue("cost_total", needs_any=_SOLD)
    yield _unless_a_clue("stock_cost", needs_any=("stock",))


def _cost_total(column: Column) -> Iterator[Sense]:
    """In a catalogue, "Total cost" is the stock's value, and "Cost of goods" one unit's cost."""
    yield Sense("cost_total", needs_any=(*_SOLD, *TAKINGS, "receipt", "date"))
    yield Sense("stock_cost", -0.5, needs_any=("stock",))
    yield _unless_a_clue("cost", -2.5 if column.table.has(*_SOLD, *TAKINGS, "quantity") else -1)


def _margin(column: Column) -> Iterator[Sense]:
    """Margin and Profit are a percentage, money for one unit or money for all."""
    values = column.values
    is_margin = column.header.field == "margin"
    if values.has_percent_signs:
        yield Sense("margin_percent", 3)
        yield Sense("markup", 1, needs_clue=True)
        return
    is_money = values.has_currency or (len(values.values) and np.median(np.abs(values.values)) > 100)
    # Beside a cost it only has to be accounted for.
    is_open = not column.table.has("cost", "cost_total", "margin_percent", "unit_profit")
    has_totals = column.table.has(*TAKINGS, "amount", "sales")
    if not is_money:
        may_be_money = is_open and (has_totals or not _exceeds_the_price(column))
        yield Sense("margin_percent", 0 if is_margin else -2, not (is_margin and is_open), is_doubtful=may_be_money)
        yield Sense("markup", -2, needs_clue=True)
    score = -1 if is_margin and not is_money else 0
    needs_clue = not is_open or score < 0
    yield Sense("unit_profit", score - 0.25, needs_clue, is_doubtful=is_open)
    yield Sense("profit_total", score - 0.5 + has_totals, needs_clue, _SOLD, is_doubtful=is_open and is_margin)


def _exceeds_the_price(column: Column) -> bool:
    price = column.table.first("price", "net_price")
    above = column.values.numbers >= column.table.profiles[price].numbers if price is not None else ()
    return 2 * int(np.count_nonzero(above)) > column.values.fill


def _margin_percent(column: Column) -> Iterator[Sense]:
    yield column.as_headed
    if not column.table.is_clean:
        yield Sense("markup", -3, needs_clue=True)


def _tax(column: Column) -> Iterator[Sense]:
    """Tax is a rate, an amount within the takings, or one on top of them."""
    values = column.values
    table = column.table
    if values.has_percent_signs or any(map(rate_within, values.distinct)):
        yield Sense("tax_percent", 3)
        return
    gross = table.first("gross_sales")
    is_within = gross is not None and bool(table.meanings[gross].with_tax)
    yield Sense("tax_paid", -1, needs_clue=not is_within, needs_any=("gross_sales",))
    yield Sense("tax_added", -1, needs_clue=True)
    if column.header.field == "tax" and _are_rates(values, table.has(*TAKINGS, "amount")):
        yield Sense("tax_percent", needs_any=("price", "net_price", "gross_sales", "cost"), is_doubtful=True)
    else:
        yield Sense("tax_percent", needs_clue=True, needs_sum=True)


def _are_rates(values: Profile, has_takings: bool) -> bool:
    """Tells whether a column holds a few rates of tax, as 7 and 19 or, in a catalogue, as 0.07 and 0.19."""
    rates = np.unique(values.values)
    if not 0 < len(rates) < 7 or values.has_currency:
        return False
    are_fractions = not has_takings and len(rates) < 5 and values.fill >= 8
    if are_fractions and 0.04 <= rates.max() <= HIGHEST_TAX_RATE / 100:
        return True
    return bool(4 <= rates.max() <= HIGHEST_TAX_RATE and (rates.round(1) == rates).all())


def _discount(column: Column) -> Iterator[Sense]:
    """A discount is money, unless it has percent signs or a sum shows it to be a rate."""
    if column.values.has_percent_signs:
        yield Sense("discount_percent")
    elif column.values.is_numeric:
        yield column.as_headed
        yield Sense("discount_percent", -1, needs_clue=True)


def _returns(column: Column) -> Iterator[Sense]:
    """Returns are units if they are whole and not the gap between gross and net sales. On receipts it may be a flag."""
    values = column.values
    if values.kind == "flag" and not values.is_numeric and column.table.is_transactions:
        # A line that was refunded is a sale and its return in one.
        yield Sense("voided")
    has_cents = any(re.search(r"[.,]\d\d$", text) for text in values.distinct)
    is_count = values.values.any() and values.is_whole and not has_cents and not values.has_currency
    if is_count and not column.table.has("net_sales"):
        yield Sense("refunded", needs_any=("units_sold",), is_doubtful=True)


def _voided(column: Column) -> Iterator[Sense]:
    """In a summary, Void counts an item's voided sales and does not mark the row."""
    counts = set(column.values.values)
    are_counts = not column.table.items_repeat or (0 in counts and not counts <= {-1, 0, 1})
    if column.table.has("receipt") or not column.values.is_numeric or not are_counts:
        yield column.as_headed


def _date(column: Column) -> Iterator[Sense]:
    """A date such as Created is that of the sale only where rows are sales, or all give one range of days."""
    table = column.table
    is_range = table.has("date_end") and len(column.values.distinct) == 1
    if column.header.rank < Rank.LAST_RESORT or table.has("receipt") or is_range or table.items_repeat:
        yield column.as_headed


def _other(column: Column) -> Iterator[Sense]:
    """A Time that holds the day too is the date."""
    if dictionary().says("time", column.label) and column.values.kind == "date":
        yield Sense("date", -2)


def _sku(column: Column) -> Iterator[Sense]:
    """Among sales, an ID that differs in every row while the names repeat is the sale's own number."""
    table = column.table
    name = table.first("name")
    may_be_the_sale = column.header.rank > Rank.FIRM and table.has("date", "receipt")
    if may_be_the_sale and name is not None and table.profiles.repeats(name) > table.profiles.repeats(column.number):
        yield Sense("receipt", -3)
    else:
        # Where the codes and the names of sales are out of step, the code is likelier to be a line's number.
        yield Sense("sku", -1.5 if table.is_transactions else 0)


def _name(column: Column) -> Iterator[Sense]:
    """A name may be an order's number, such as #1001, or a code."""
    values = column.values
    if values.distinct and all(map(_ORDER_NUMBER.fullmatch, values.distinct)):
        yield Sense("receipt", -3)
    if column.header.rank == Rank.LOOSE and not column.table.has("sku") and values.mostly(looks_like_code):
        yield Sense("sku")
    else:
        yield Sense("name", -3 if values.kind in ("code", "serial", "count", "date", "flag") else 0)


def _category(column: Column) -> Iterator[Sense]:
    """A Type may hold kinds of record or of sale, and a Segment the numbers of bays."""
    values = column.values
    says = dictionary().says
    is_constant = len(values.distinct) == 1 and values.fill > 2
    if column.header.rank == Rank.LAST_RESORT:
        kinds = {text.split(",")[0] for text in values.distinct}
        if any(says(word, kind) for kind in kinds for word in ("selling", "refund", "cancelled", "document")):
            yield Sense("line_kind")
            return
        if all(says("product_type", kind) for kind in kinds) or (is_constant and not _names_a_category(column.label)):
            return
    are_bays = all(text.isdecimal() and len(text) < 3 for text in values.distinct) and not column.table.has("bay")
    if are_bays and column.header.rank > Rank.FIRM and column.table.lists_facings and column.table.has("shelf"):
        yield Sense("bay")
    else:
        yield Sense("category", -3.5 * _is_one_top_level(column.header, values))


def _is_one_top_level(header: Meaning, values: Profile) -> bool:
    """Tells whether a column is only the top of a tree of categories, the same for every item."""
    is_loose = header.rank in (Rank.LOOSE, Rank.LAST_RESORT)
    return len(values.distinct) == 1 and (is_loose or ">" in values.distinct[0])


def _names_a_category(header: str) -> bool:
    """Tells whether a word of the header leaves no doubt, as in Category ID: such a file may well hold one."""
    found = filter(None, (dictionary().find(ITEMS.key, (word,)) for word in words(header)))
    return any(field == "category" and rank < Rank.LAST_RESORT for field, rank in found)


def _sub_category(column: Column) -> Iterator[Sense]:
    """A sub-category is the category in a till's list that has no better one."""
    table = column.table
    has_category = any(
        entry.field == "category"
        and entry.rank < Rank.LAST_RESORT
        and not _is_one_top_level(entry, table.profiles[index])
        for index, entry in table.meanings.items()
    )
    # A list of only codes and names is meant to add sub-categories to items that have their categories.
    yield Sense("category" if table.has_figures and not has_category else "sub_category")


def _shop(column: Column) -> Iterator[Sense]:
    """A column that differs in every row of a long list holds the rows' own numbers."""
    if len(column.values.distinct) < max(8, 0.9 * column.values.fill):
        yield column.as_headed


def _year(column: Column) -> Iterator[Sense]:
    """Without sales, a year is the model's or the vintage."""
    yield Sense("year", needs_any=(*_SOLD, *TAKINGS, "date"))


def _fixture(column: Column) -> Iterator[Sense]:
    """Other tools number their bays or shelves under Fixture, where we have words such as chilled."""
    yield Sense(_numbered_fixture(column.table) or "fixture")


def _numbered_fixture(table: Context) -> str | None:
    """Returns "shelf" or "bay" if the table's Fixture column numbers those."""
    column = table.first("fixture")
    if column is None or not (table.lists_facings or table.detected.table == SHELVES.key):
        return None
    are_numbered = all(re.search(r"\d", text) for text in table.profiles[column].distinct)
    return next((field for field in ("shelf", "bay") if are_numbered and not table.has(field)), None)


def _place(column: Column) -> Iterator[Sense]:
    """Aisles and shelves count only in a list of positions. In a catalogue, Shelf over Width is the pack's width."""
    table = column.table
    measure = column.header.field.removeprefix("shelf_")
    if table.has_places(table.has("shelf") or _numbered_fixture(table) == "shelf"):
        yield column.as_headed
    elif len(table.detected.header) > 1 and measure in MEASURES:
        yield Sense(measure, -3)


def _sold_unit(column: Column) -> Iterator[Sense]:
    """A Unit is that of the lengths, of the size or weight before it, or of the sale."""
    before = column.table.meanings.get(column.number - 1)
    if all(map(unit_in, column.values.distinct)) and column.table.has("width_cm", "dimensions"):
        yield Sense("length_unit")
    elif before is None or before.field not in ("size", "weight"):
        yield column.as_headed


def _weight(column: Column) -> Iterator[Sense]:
    """A weight is used only where its cells name their unit."""
    units = {unit for unit, _ in column.values.affixes}
    if units and units <= KG_PER_UNIT.keys():
        yield Sense("weight_kg")


def _size(column: Column) -> Iterator[Sense]:
    """A Size such as 60 x 180 x 60 mm gives the measures, and 6 x 330 ml does not."""

    def is_lengths(text: str) -> bool:
        sides = split_sides(text)
        return bool(sides and (unit_in(column.label) or unit_in(sides[-1])))

    are_measures = not column.table.has("width_cm") and column.values.mostly(is_lengths)
    yield Sense("dimensions", -1.5) if are_measures else column.as_headed


def _dimensions(column: Column) -> Iterator[Sense]:
    """Letters such as g/l name sides only over cells that hold several lengths."""
    if not (column.header.sides and column.values.is_numeric):
        yield column.as_headed


def _case_pack(column: Column) -> Iterator[Sense]:
    """A Pack may hold words such as Bottle, or a size, and not the packs in a case."""
    values = column.values
    if column.header.rank != Rank.LOOSE:
        yield column.as_headed
    elif len(values.values) == values.fill and values.is_whole:
        yield Sense("size" if values.affixes - {("", "")} else "case_pack")


def _brand(column: Column) -> Iterator[Sense]:
    """A Vendor is the brand in a web shop's list, and the supplier in a list that has a better column of brands."""
    has_better = any(
        entry.field == "brand" and entry.rank < Rank.LAST_RESORT for entry in column.table.meanings.values()
    )
    yield Sense("supplier") if has_better and column.header.rank == Rank.LAST_RESORT else column.as_headed


_SENSES: dict[str, dict[str, Callable[[Column], Iterator[Sense]]]] = {
    ITEMS.key: {
        "sku": _sku,
        "name": _name,
        "category": _category,
        "sub_category": _sub_category,
        "brand": _brand,
        "quantity": _quantity,
        "sales": _sales,
        "amount": _amount,
        "retail_value": _amount,
        "price": _price,
        "net_price": _price,
        "cost": _cost,
        "cost_total": _cost_total,
        "margin": _margin,
        "profit": _margin,
        "margin_percent": _margin_percent,
        "tax": _tax,
        "tax_amount": _tax,
        "discount": _discount,
        "returns": _returns,
        "voided": _voided,
        "date": _date,
        "date_end": _date,
        "other": _other,
        "shop": _shop,
        "year": _year,
        "fixture": _fixture,
        "sold_unit": _sold_unit,
        "weight": _weight,
        "size": _size,
        "dimensions": _dimensions,
        "case_pack": _case_pack,
        **dict.fromkeys(PLACES, _place),
    },
    SHELVES.key: {"fixture": _fixture},
}
