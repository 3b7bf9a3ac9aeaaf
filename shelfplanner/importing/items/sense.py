"""Checks that the joined items make sense as a shop. Each names a likely cause, and applies its cure if chosen."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from statistics import median

from shelfplanner.importing.cells.texts import counted, listed, text_of
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.items.discounts import TELLING_DISCOUNT, prices_paid, shortfall_of
from shelfplanner.importing.items.listing import Entry
from shelfplanner.importing.items.money import number
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.draft import Cell

Cells = dict[str, Cell]
Cure = Callable[[Cells], Cells]

_SAMPLE = 2000
# A shop has loss leaders, but not this many.
_MANY_AT_A_LOSS = 0.25
# Rates of value-added tax that are no whole numbers. Any other is a sales tax.
_ODD_VAT_RATES = frozenset({0.9, 1.05, 2.1, 2.5, 2.6, 3.7, 3.8, 4.5, 4.8, 5.5, 7.5, 7.7, 8.1, 8.5, 9.5})
_ALIKE_WIDTHS = 20
_LEAST_CENTS = 20
_NARROWEST_CM = 0.5
_WIDEST_CM = 60


class SenseChecks:
    """Judges a sample of the items, and changes all their cells in place."""

    def __init__(self, entries: Sequence[Entry], tables: Mapping[tuple[str, str | None], ReadTable]) -> None:
        self.entries = entries
        self.tables = tables
        self.sample = [entry for entry in entries[:: max(1, len(entries) // _SAMPLE)] if "set_aside" not in entry.cells]

    def money(self) -> None:
        """Checks the prices, costs and taxes, and asks about those that make no sense."""
        self._prices_in_cents()
        self._cost()
        self._tax()
        self._tax_without_rate()
        self._dear_costs()
        self._zero_costs()
        self._discounts()
        losing, known = self._losses(lambda cells: {})
        source = self._source("cost") or self._source("margin_percent")
        asked = {doubt.topic for table in self.tables.values() for doubt in table.issues.doubts if doubt.choices}
        if source and _are_many(losing, known) and asked.isdisjoint(("cost", "tax")):
            text = f"{losing / known:.0%} of the items sell at a loss. Check which columns were read as price and cost."
            if median(self._margins(lambda cells: {})) < -1:
                text += " The cost may be that of a case: if so, add a column Case pack, or map one to it."
            source[0].issues.decide("loss", text, source[1], {})

    def widths(self, shelf_length_cm: float | None) -> None:
        """Checks that the widths are believable for packs and for the shelves, and asks about their unit if not."""
        if (source := self._source("width_cm")) is None:
            return
        table, column = source
        widths = [width for entry in self.entries if (width := number(entry.cells.get("width_cm")))]
        typical = median(widths) if len(widths) > 2 else 1
        text = self._why_widths_are_odd(typical, shelf_length_cm) if len(widths) > 2 else ""
        if text or table.issues.answer("widths"):
            choices = {"right": "The widths are right", "mm": "They are millimetres", "m": "They are metres"}
            chosen = table.issues.decide("widths", text or "The widths' unit may be wrong.", column, choices)
            if factor := {"mm": 0.1, "m": 100}.get(chosen):
                self._apply(table, "width_cm", lambda own: _scaled(own, ("width_cm", "height_cm", "depth_cm"), factor))
        elif not table.mapping.is_clean:
            limit = max(_WIDEST_CM, 6 * typical)
            if wide := [entry for entry in self.entries if (number(entry.cells.get("width_cm")) or 0) > limit]:
                table.issues.warn(f"Width is over {limit:g} cm for {_named(wide)}. Check for millimetres.", column)
        if len(widths) >= _ALIKE_WIDTHS and len(set(widths)) == 1:
            self._alike_widths(table, column, widths)

    def _why_widths_are_odd(self, typical: float, shelf_length_cm: float | None) -> str:
        """Returns what speaks against the widths' unit, or ""."""
        if not _NARROWEST_CM <= typical <= _WIDEST_CM:
            return f"A typical item here is {typical:g} cm wide. The unit may be wrong."
        cells = (entry.cells for entry in self.entries)
        used = sum((number(own.get("width_cm")) or 0) * (number(own.get("current_facings")) or 0) for own in cells)
        if not shelf_length_cm or used <= 2 * shelf_length_cm:
            return ""
        times = used / shelf_length_cm
        return f"Today's facings need {times:,.1f} times the shelf length. That, or the widths' unit, may be wrong."

    def _alike_widths(self, table: ReadTable, column: int, widths: list[float]) -> None:
        """Asks about one width for all the items of several categories."""
        categories = {entry.cells.get("category") for entry in self.entries}
        if len(categories) > 2 and not any("width_estimated" in entry.cells for entry in self.entries):
            text = f"All {len(widths):,} items are {widths[0]:g} cm wide. That may be the till's default."
            choices = {"measured": "They were measured", "estimated": "Mark them as estimates"}
            if table.issues.decide("alike", text, column, choices) == "estimated":
                self._apply(table, "width_cm", lambda own: {"width_estimated": True})

    def _source(self, field: str) -> tuple[ReadTable, int] | None:
        """The table and column that gave most items this field."""
        places = Counter(place for entry in self.sample if field in entry.cells and (place := _place(entry, field)))
        table = self.tables.get(places.most_common(1)[0][0]) if places else None
        return (table, table.sources[field]) if table is not None and field in table.sources else None

    def _apply(self, table: ReadTable, field: str, cure: Cure) -> None:
        """Cures the items whose field comes from this table, or from another of its layout."""
        places = {place for place, other in self.tables.items() if other.detected.layout == table.detected.layout}
        for entry in self.entries:
            if field in entry.cells and _place(entry, field) in places:
                entry.cells.update(cure(entry.cells))

    def _margins(self, cure: Cure) -> list[float]:
        return [m for entry in self.sample if (m := _margin(entry.cells | cure(entry.cells))) is not None]

    def _losses(self, cure: Cure) -> tuple[int, int]:
        margins = self._margins(cure)
        return sum(margin < 0 for margin in margins), len(margins)

    def _prices_in_cents(self) -> None:
        """Finds prices such as 99 beside a cost of 0.60."""
        source = self._source("price")
        if source is None or source[0].mapping.is_clean:
            return
        odd = [
            entry
            for entry in self.entries
            if (price := number(entry.cells.get("price"))) and price >= _LEAST_CENTS and price % 1 == 0
            if "margin_percent" not in entry.cells and 0 < (_margin(entry.cells | {"price": price / 100}) or 0) < 0.8
        ]
        if odd:
            text = f"Price is about a hundred times too high for the cost of {_named(odd)}."
            choices = {"right": "The prices are right", "cents": "They are in pence or cents"}
            if source[0].issues.decide("pence", text, source[1], choices) == "cents":
                for entry in odd:
                    entry.cells.update(_scaled(entry.cells, ("price",), 0.01))

    def _discounts(self) -> None:
        """Asks whether to plan on the prices paid, where they fall short of the prices that were read."""
        source = self._source("paid")
        paid = prices_paid([entry.cells for entry in self.entries])
        priced = self._source("price")
        if source is None or priced is None or not paid:
            return
        table, column = source
        shortfall = shortfall_of(paid)
        if shortfall < TELLING_DISCOUNT and not table.issues.answer("takings"):
            return
        own, listing = (f"“{each.detected.label(place)}”" for each, place in (source, priced))
        listing += f" in {priced[0].detected.file}" * (priced[0].detected.file != table.detected.file)
        text = f"By {own}, shoppers paid {shortfall:.0%} less than by {listing}, through discounts or tax."
        choices = {"gross": "Plan on the full prices", "net": "Take the discounts off"}
        if table.issues.decide("takings", text, column, choices) == "net":
            for cells, price in paid:
                if price < 0.999 * (number(cells["price"]) or 0):
                    cells.update(price=round(price, 9), price_source="average")

    def _tax_without_rate(self) -> None:
        """Warns of a price that includes tax where no column gives the rate."""
        source = self._source("price")
        if source is None or any("tax_percent" in entry.cells for entry in self.sample):
            return
        (table, column) = source
        costed = self._source("cost")
        says_tax = any(
            entry.with_tax for name, entry in table.mapping.meanings.items() if table.mapping.columns[name] == column
        )
        cost = costed[0].mapping.meanings.get("cost") if costed else None
        if says_tax and costed and not (cost and cost.with_tax):
            message = "includes tax, but no column gives its rate, so the tax counts as profit. Add a column Tax %."
            table.issues.warn(f"“{table.detected.label(column)}” {message}", column)

    def _dear_costs(self) -> None:
        """Finds a few costs far above their prices. `_cost` lets them pass, yet they can outweigh all profit."""
        source = self._source("cost")
        if source is None or source[0].mapping.is_clean or any(d.topic == "cost" for d in source[0].issues.doubts):
            return
        dear = [e for e in self.entries if (number(e.cells.get("cost")) or 0) > (number(e.cells.get("price")) or 0)]
        dear = [entry for entry in dear if (_margin(entry.cells) or 0) < -1]
        if not dear or len(dear) >= _MANY_AT_A_LOSS * len(self.entries):
            return
        cures = [(entry.cells, _cost_over(entry.cells, packs_in_case(entry.cells))) for entry in dear]
        cures = [(cells, cure) for cells, cure in cures if 0 < (_margin(cells | cure) or 0) < 0.8]
        text = f"Cost is more than twice the price for {_named(dear)}."
        choices = {"case": "The cost of a case, where that fits", "each": "The cost of one pack"} if cures else {}
        text += "" if cures else " Check whether it is the cost of a case."
        if source[0].issues.decide("dear", text, source[1], choices) == "case":
            for cells, cure in cures:
                cells.update(cure)

    def _zero_costs(self) -> None:
        """Asks about costs of 0, which a till holds where none was entered."""
        free = [entry for entry in self.entries if entry.cells.get("cost") == 0 and "margin_percent" not in entry.cells]
        table = self.tables.get(_place(free[0], "cost") or ("", None)) if free else None
        if table is not None and not table.mapping.is_clean and "cost" in table.sources:
            text = f"Cost is 0 for {counted(len(free), 'item')}, so their whole price counts as profit."
            row = next(origin.row for origin in free[0].origins if "cost" in origin.letters)
            choices = {"free": "They cost nothing", "unknown": "Their cost is not known"}
            if table.issues.decide("zero", text, table.sources["cost"], choices, row=row) == "unknown":
                for entry in free:
                    del entry.cells["cost"]

    def _cost(self) -> None:
        """Finds why many items sell at a loss: a cost for a case, for all units or in cents, or swapped columns."""
        if (source := self._source("cost")) is None:
            return
        table, column = source
        cures: dict[str, tuple[str, str, Cure]] = {
            "case": ("The cost of a case", "it is for a case, by {pack}", lambda c: _cost_over(c, packs_in_case(c))),
            "total": ("The cost of all units sold", "it is for all units sold",
                      lambda cells: _cost_over(cells, cells.get("units_sold"))),
            "cents": ("In pence or cents", "it is in pence or cents", lambda cells: _cost_over(cells, 100)),
            "swapped": ("Swap price and cost", "price and cost are swapped", _swapped),
        }  # fmt: skip
        answer = table.issues.answer("cost")
        margins = self._margins(lambda cells: {})
        losing = sum(margin < 0 for margin in margins)
        # More than any tax explains.
        far_above = sum(margin < -0.3 for margin in margins)
        if not answer and not (_are_many(losing, len(margins)) and 2 * far_above >= losing):
            return
        helpful = [
            value for value, (_, _, cure) in cures.items() if value == answer or _is_sensible(self._margins(cure))
        ]
        if not helpful and not answer:
            return
        pack = self._source("case_pack") or self._source("size") or self._source("name")
        cause = cures[(helpful or ["case"])[0]][1].format(pack=f"“{pack[0].detected.label(pack[1])}”" if pack else "")
        share = f"{losing / max(1, len(margins)):.0%}"
        text = f"By “{table.detected.label(column)}”, {share} of the items sell at a loss. Most likely {cause}."
        choices = {"each": "The cost of one pack"} | {value: cures[value][0] for value in helpful}
        likely = "case" if "case" in helpful and not table.mapping.is_clean else "each"
        if (chosen := table.issues.decide("cost", text, column, choices, likely)) != "each":
            self._apply(table, "cost", cures[chosen][2])

    def _tax(self) -> None:
        """Asks about prices that may not include the tax that a column states."""
        source = self._source("tax_percent")
        priced = self._source("price")
        figures = ((number(each.cells.get("price")), number(each.cells.get("tax_percent"))) for each in self.sample)
        taxed = [(price, rate) for price, rate in figures if price and rate]
        if source is None or priced is None or not taxed:
            return
        table, column = source
        likely, text = self._likely_tax(table, priced[0], taxed)
        if likely or table.issues.answer("tax"):
            choices = {
                "included": "The price includes the tax",
                "net": "The price is net; the shelf shows it with tax",
                "added": "The till adds the tax to the shelf price",
            }
            chosen = table.issues.decide("tax", text, column, choices, "included" if table.mapping.is_clean else likely)
            if chosen != "included":
                self._apply(table, "tax_percent", lambda cells: _untaxed(cells, chosen))

    def _likely_tax(self, table: ReadTable, priced: ReadTable, taxed: list[tuple[float, float]]) -> tuple[str, str]:
        """Returns the likeliest answer on one table's tax and another's prices, or "" for none, and why."""
        label = table.quoted("tax_percent")
        says_included = any(entry.with_tax for name, entry in priced.mapping.meanings.items() if name != "cost")
        # A price without tax beside the price settles it.
        says_included = says_included or "tax_percent" in table.derivations or "net_price" in priced.mapping
        if not says_included and not table.mapping.is_clean and _is_sales_tax(table, {rate for _, rate in taxed}):
            return "added", f"{label} looks like a sales tax, which the till adds to the price."
        losing, known = self._losses(lambda cells: {})
        if _are_many(losing, known) and 3 * self._losses(lambda cells: {"tax_percent": 0})[0] <= losing:
            text = f"With {label} taken off, {losing / known:.0%} of the items sell at a loss."
            return "included" if says_included else "net", f"{text} Prices may be net already."
        are_odd = not says_included and "price" not in priced.derivations and _are_unlike_shelf_prices(taxed)
        if are_odd and _round_share(taxed, with_tax=True) >= 0.85:
            return "net", f"The prices become round once {label} is added, so they look net of tax."
        likely = "included" if are_odd and not table.mapping.is_clean else ""
        return likely, f"The prices may or may not include the tax under {label}."


def packs_in_case(cells: Mapping[str, Cell]) -> float | None:
    """The Case pack, or else the 12 of a size or name such as "12 x 330 ml"."""
    size = str(cells.get("size", ""))
    name = str(cells.get("name", ""))
    found = re.fullmatch(r"(\d{1,3})", size) or re.search(r"(?<![\d.,])(\d{1,3}) ?[x×/] ?\d", f"{size} {name}", re.I)
    return number(cells.get("case_pack")) or (int(found[1]) if found else None)


def cost_from_case(entries: Sequence[Entry], tables: Sequence[ReadTable]) -> None:
    """Turns the cost of a case into that of one pack."""
    if (table := next((table for table in tables if "case_cost" in table.sources), None)) is None:
        return
    done = lacking = 0
    for cells in (entry.cells for entry in entries):
        cost = cells.pop("case_cost", None)
        packs = packs_in_case(cells)
        if cost is not None and "cost" not in cells and "margin_percent" not in cells:
            cells.update({"cost": cost} | _cost_over({"cost": cost}, packs) if packs else {})
            done = done + bool(packs)
            lacking = lacking + (not packs)
    column = table.sources["case_cost"]
    label = f"“{table.detected.label(column)}”"
    if done:
        table.issues.warn(f"Cost was worked out as {label} ÷ the packs in a case.", column)
    if lacking:
        message = f"{label} was not used for {counted(lacking, 'item')}: no column gives the packs in a case."
        table.issues.warn(f"{message} Add a column Case pack.", column, ask=not done)


def _named(entries: Sequence[Entry]) -> str:
    names = listed([str(entry.cells.get("name") or entry.cells.get("sku")) for entry in entries], 3)
    return f"{counted(len(entries), 'item')}: {names}"


def _place(entry: Entry, field: str) -> tuple[str, str | None] | None:
    return next(((origin.file, origin.sheet) for origin in entry.origins if field in origin.letters), None)


def _margin(cells: Cells) -> float | None:
    """The share of the net price that is profit."""
    price, cost, margin, tax = (number(cells.get(name)) for name in ("price", "cost", "margin_percent", "tax_percent"))
    if margin is not None:
        return margin / 100
    return 1 - cost * (1 + (tax or 0) / 100) / price if price and cost and price > 0 else None


def _are_many(losing: int, known: int) -> bool:
    """Tells whether more items sell at a loss than loss leaders explain."""
    return losing >= max(_MANY_AT_A_LOSS * known, 1 if known < 3 else 2)


def _is_sensible(margins: list[float]) -> bool:
    """Tells whether margins are mostly profits, and not implausibly high."""
    return bool(margins) and sum(margin < 0 for margin in margins) <= 0.15 * len(margins) and median(margins) < 0.8


def _scaled(cells: Cells, names: Sequence[str], factor: float) -> Cells:
    return {name: round(value * factor, 9) for name in names if (value := number(cells.get(name))) is not None}


def _cost_over(cells: Cells, divisor: Cell) -> Cells:
    return _scaled(cells, ("cost",), 1 / count) if (count := number(divisor)) and count > 0 else {}


def _swapped(cells: Cells) -> Cells:
    return {"price": cells["cost"], "cost": cells["price"]} if "price" in cells and "cost" in cells else {}


def _untaxed(cells: Cells, how: str) -> Cells:
    """Returns the cells that say that an item's price holds no tax."""
    is_net = how == "net" and cells.get("tax_percent") and "price_source" not in cells
    return {"tax_percent": 0, "price_source": "net"} if is_net else {"tax_percent": 0}


def _is_sales_tax(table: ReadTable, rates: set[float]) -> bool:
    """Tells by its name, rates or currency whether a tax is one that the till adds to the price."""
    detected = table.detected
    first = table.data.rows[:20]
    texts = {*detected.labels, *(text_of(cell) for row in first for cell in row if isinstance(cell, str))}
    if any(dictionary().mentions("sales_tax", text[:60]) for text in texts):
        return True
    is_odd = any(rate % 1 and rate < 12 and rate not in _ODD_VAT_RATES for rate in rates)
    return "net_price" not in table.mapping and (is_odd or ("$" in table.reader.currencies and max(rates) < 10))


def _are_unlike_shelf_prices(taxed: list[tuple[float, float]]) -> bool:
    return len(set(taxed)) >= 6 and _round_share(taxed, with_tax=False) <= 0.6


def _round_share(taxed: list[tuple[float, float]], with_tax: bool) -> float:
    """The share of the prices that end as shelf prices do, in 0, 5 or 9."""
    cents = [round(price * (100 + rate * with_tax)) for price, rate in set(taxed)]
    return sum(each % 10 in (0, 5, 9) for each in cents) / len(cents)
