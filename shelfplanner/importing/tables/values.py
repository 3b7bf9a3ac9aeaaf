"""A column of raw cells as text, numbers, percentages or centimetres. What cannot be read stays as text."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from statistics import median

from shelfplanner.importing.cells.grid import Day, ErrorCell, Formatted, Percent, Raw, Uncalculated, fault_in
from shelfplanner.importing.cells.numbers import (
    MINOR_CURRENCY,
    ParsedNumber,
    affixes_in,
    in_decimals,
    is_readable,
    majority_mark,
    mark_votes,
    named_sides,
    parse_text,
    rate_within,
    rough_number,
    split_sides,
)
from shelfplanner.importing.cells.texts import code_of, text_of
from shelfplanner.importing.cells.typed import read_flag
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.fields import CM_PER_UNIT, CODES, KG_PER_UNIT, MONEY, is_length, is_text, name_of
from shelfplanner.importing.headers.detection import DetectedTable
from shelfplanner.importing.headers.meaning import Meaning
from shelfplanner.importing.roles.profiles import Profiles
from shelfplanner.importing.tables.issues import MAX_PER_KIND, IssueLog
from shelfplanner.store.columns import ITEMS, SHELVES, TABLES
from shelfplanner.store.draft import Cell

_PRICES = ("price", "net_price")
_WITH_WORD = re.compile(r"\s*(?P<number>-?\d[\d.,]*) ?(?P<other>[^\W\d_][^\d]{0,24}?(?: \d{1,3})?)\.?\s*")
_MULTI_BUY = re.compile(r"\s*(?P<other>[1-9]\d?) ?(?:/|@|for|für|pour|por|per|za) ?(?P<number>\S.{0,20})", re.I)
_LARGE = ("price", "net_price", "cost", "gross_sales", "net_sales", "shelf_length_cm", "min_width_cm", "max_width_cm")
_SHARES = ("elasticity", "substitution_rate", "probability")
_SMALL = ("width_cm", "height_cm", "depth_cm", "current_facings", "min_facings", "max_facings", "max_stack", *_SHARES)
# The widths in cm between which a pack, and a shelf board, is believable.
_PLAUSIBLE_CM = {ITEMS.key: (1, 40), SHELVES.key: (20, 500)}
_UNIT_NAMES = {"mm": "millimetres", "cm": "centimetres", "m": "metres"}

# A column's different texts, each with its number; and its number formats, each with its unit and currency.
Parsed = dict[str, ParsedNumber | None]
Formats = dict[type, tuple[str, str]]


class ColumnReader:
    """Reads the columns of one table, which share a decimal mark and a unit of length."""

    def __init__(self, detected: DetectedTable, issues: IssueLog, unit: str | None, mark: str | None) -> None:
        self._detected = detected
        self._issues = issues
        self._unit = unit
        self._mark = mark
        # What was assumed, or taken from the user, because the table does not say.
        self.assumed_unit: str | None = None
        self.assumed_mark: str | None = None
        self.currencies: Counter[str] = Counter()
        # By column: the currency that most of its cells show.
        self.currency_of: dict[int, str] = {}
        # By field: what cells said beside their number, such as the unit of "30 kg", and their column.
        self.beside: dict[str, tuple[int, list[Cell]]] = {}
        # Each row's unit of length, where a column gives it.
        self.row_units: list[str] = []

    def read(self, entry: Meaning, column: int, cells: Sequence[Raw], numbers: Sequence[int]) -> list[Cell]:
        """Reads a column's cells as its field requires. `numbers` are the cells' row numbers."""
        name = entry.field
        kinds = set(map(type, cells))
        own = TABLES[self._detected.table].by_key.get(entry.field)
        if not kinds.isdisjoint((ErrorCell, Uncalculated, Day)):
            cells = self._without_faults(name, column, cells, numbers)
        if own is not None and own.kind == "flag":
            return [read_flag(text_of(cell)) for cell in cells]
        if is_text(self._detected.table, name):
            return _texts(cells, kinds, code_of if name in CODES else text_of)
        if str in kinds and (is_length(name) or name in (*_PRICES, "units_sold", "tax_percent")):
            cells = self._rewritten(name, column, cells)
        values, units = self._numbers(name, column, cells, numbers, kinds)
        if is_length(name):
            return self._lengths(entry, column, values, units, numbers)
        if name.endswith("_percent") or name == "markup":
            return self._percentages(entry, column, values, units, numbers)
        return _in_our_unit(entry, values, units)

    def _rewritten(self, name: str, column: int, cells: Sequence[Raw]) -> Sequence[Raw]:
        """Rewrites fractions and taxes' names as numbers. A price's "2 for" and a quantity's word go to `beside`."""
        texts = [cell for cell in set(cells) if type(cell) is str]
        plain: dict[Raw, Raw] = {}
        if is_length(name):
            plain = {text: own for text in texts if (own := in_decimals(text)) != text}
        elif name == "tax_percent":
            named = [text for text in texts if any(map(str.isalpha, text))]
            plain = {text: "0%" if dictionary().says("untaxed", text) else rate_within(text) or text for text in named}
        else:
            pattern, field = (_WITH_WORD, "sold_unit") if name == "units_sold" else (_MULTI_BUY, "price_quantity")
            found = {text: match for text in texts if (match := pattern.fullmatch(text)) and _is_apart(name, match)}
            if found:
                plain = {text: match["number"] for text, match in found.items()}
                others: dict[Raw, Cell] = {text: match["other"] for text, match in found.items()}
                others = others if name == "units_sold" else {text: int(str(n)) for text, n in others.items()}
                self.beside[field] = column, [others.get(cell) for cell in cells]
        return [plain.get(cell, cell) if type(cell) is str else cell for cell in cells] if plain else cells

    def keep_mark(self) -> None:
        """Holds further columns to the decimal mark assumed so far."""
        self._mark = self.assumed_mark or self._mark

    def _without_faults(self, name: str, column: int, cells: Sequence[Raw], numbers: Sequence[int]) -> list[Raw]:
        """Reports formulas' errors and numbers that Excel made dates, and empties them in a column of text."""
        table = self._detected.table
        header = name_of(self._detected.table, name)
        as_text = is_text(table, name)
        reported = 0
        matters = not as_text or name in ("sku", "category", "from_sku", "to_sku", "aisle") or table != ITEMS.key
        kept = list(cells)
        for index, cell in enumerate(cells):
            if fault := fault_in(cell):
                message = f"{header} {fault}"
            elif isinstance(cell, Day) and (not as_text or name in CODES):
                message = f"{header} is the date {cell}: Excel may have turned what was typed into one. Type it again."
            else:
                continue
            if (reported := reported + 1) <= MAX_PER_KIND:
                is_error = matters and not (as_text and isinstance(cell, Day))
                (self._issues.error if is_error else self._issues.warn)(message, column, numbers[index])
            if as_text and not isinstance(cell, Day):
                kept[index] = None
        return kept

    def _numbers(
        self, name: str, column: int, cells: Sequence[Raw], numbers: Sequence[int], kinds: set[type]
    ) -> tuple[list[Cell], list[str]]:
        """Returns each cell's value and, for a field that takes units, the unit that the cell carries itself."""
        parsed = {text: parse_text(text) for text in set(cells) if isinstance(text, str) and is_readable(text)}
        mark = self._decimal_mark(name, column, parsed, cells, numbers)
        formats: Formats = {
            kind: own for kind in kinds if issubclass(kind, Formatted) and (own := affixes_in(kind.affix))
        }
        currency = self._note_currency(column, parsed, formats)
        allowed = _units_of(name)
        values: dict[Raw, Cell] = {
            text: _value_of(name, text, number, mark, currency) for text, number in parsed.items()
        }
        if kinds <= {str, type(None)}:
            read = list(map(values.get, cells))
        else:
            read = [_cell_value(name, cell, values, formats) for cell in cells]
        if name == "units_sold" and any(unit in KG_PER_UNIT for unit, _ in formats.values()):
            self.beside["sold_unit"] = column, [formats.get(type(cell), ("", ""))[0] or None for cell in cells]
        return read, _own_units(cells, parsed, values, formats, allowed) if allowed else []

    def _note_currency(self, column: int, parsed: Parsed, formats: Formats) -> str:
        """Counts the currencies that a column shows, and returns the commonest."""
        signs = (*(each.currency for each in parsed.values() if each), *(sign for _, sign in formats.values()))
        currencies = Counter(sign for sign in signs if sign not in ("", MINOR_CURRENCY))
        self.currencies.update(currencies)
        self.currency_of[column] = max(sorted(currencies), key=lambda sign: currencies[sign], default="")
        return self.currency_of[column]

    def _decimal_mark(
        self, name: str, column: int, parsed: Parsed, cells: Sequence[Raw], numbers: Sequence[int]
    ) -> str:
        """Chooses a column's decimal mark: by its cells, else by the table's, else by a guess that is asked about."""
        votes = mark_votes(parsed.values())
        doubtful = {text: number for text, number in parsed.items() if number and number.is_ambiguous}
        if not votes and not doubtful:
            return "."
        if mark := majority_mark(votes) or self._table_mark:
            return mark
        self.assumed_mark = self.assumed_mark or self._mark
        if self._mark is not None or not doubtful:
            return self.assumed_mark or self._mark_by_separator
        index = next(index for index, cell in enumerate(cells) if cell in doubtful)
        text = str(cells[index])
        is_mixed = len(doubtful) < sum(map(bool, parsed.values())) or int in set(map(type, cells))
        mark = self._likely_mark(name, text, is_mixed)
        if self.assumed_mark != mark:
            self.assumed_mark = mark
            self._ask_about_mark(column, numbers[index], text, doubtful[text], mark)
        return mark

    @property
    def _mark_by_separator(self) -> str:
        return "," if self._detected.sheet.separator == ";" else "."

    def _likely_mark(self, name: str, text: str, is_mixed: bool) -> str:
        """Guesses the decimal mark from a text such as 1.234. `is_mixed` says that other cells have no such mark."""
        seen, other = (".", ",") if "." in text else (",", ".")
        if (name in _SMALL and self._detected.table != SHELVES.key) or name.endswith("_percent"):
            return seen
        # Fixed decimals would show in every cell, a thousands mark only in the large ones. Few prices have three.
        return other if is_mixed or name in _LARGE else self._mark_by_separator

    def _ask_about_mark(self, column: int, row: int, text: str, number: ParsedNumber, mark: str) -> None:
        value, rival = (number.value(each) or 0 for each in (mark, "," if mark == "." else "."))
        message = (
            f"“{text.strip()}” under “{self._detected.label(column)}” could be {value:.10g} or {rival:.10g}."
            f" It was read as {value:.10g}, and others likewise. "
            "If that is wrong, write the numbers without thousands marks."
        )
        self._issues.warn(message, column, row, ask=True)

    @cached_property
    def _table_mark(self) -> str | None:
        """The decimal mark that the table's other figures show, if they all agree."""
        detected = self._detected
        profiles = Profiles(detected)
        marks = {
            majority_mark(mark_votes(profiles[column].parsed))
            for column, entry in enumerate(detected.meanings)
            if entry is None or not is_text(detected.table, entry.field)
            if profiles[column].is_numeric
        } - {None}
        return marks.pop() if len(marks) == 1 else None

    def _percentages(
        self, entry: Meaning, column: int, values: list[Cell], units: list[str], numbers: Sequence[int]
    ) -> list[Cell]:
        """Returns percentages, multiplying by 100 a column that holds fractions."""
        shown = {index: value for index, value in enumerate(values) if isinstance(value, int | float) and value}
        bare = {index: value for index, value in shown.items() if not units[index]}
        small = [index for index, value in bare.items() if abs(value) <= 1]
        if entry.field == "margin_percent" and shown and not bare:
            self._warn_of_tiny_margins(column, shown, numbers)
        if not small or (entry.field == "keep_top_sellers_percent" and bare[small[0]] == 1):
            return values
        label = self._detected.label(column)
        first = bare[small[0]]
        if _are_fractions(entry.field, bare.values()):
            message = f"“{label}” was read as fractions: {first:g} is {first * 100:g}%."
            self._issues.warn(f"{message} If it is {first:g}%, write the sign.", column, numbers[small[0]])
            return [value if unit else _scaled(value, 100) for value, unit in zip(values, units, strict=True)]
        if 0 < first < 1:
            message = f"{first:g} under “{label}” was read as {first:g}%. If you meant {first * 100:g}%, write that."
            self._issues.warn(message, column, numbers[small[0]])
        return values

    def _warn_of_tiny_margins(self, column: int, shown: Mapping[int, float], numbers: Sequence[int]) -> None:
        if min(shown.values()) > 0 and max(shown.values()) <= 1:
            index, first = next(iter(shown.items()))
            message = f"Every margin is shown as 1% or less. If {first:g}% should be {first * 100:g}%, correct them."
            self._issues.warn(message, column, numbers[index])

    def _lengths(
        self, entry: Meaning, column: int, values: list[Cell], units: list[str], numbers: Sequence[int]
    ) -> list[Cell]:
        """Converts lengths to centimetres, by the unit of each cell, its row or the header."""
        if self.row_units and entry.unit is None:
            units = [own or of_row for own, of_row in zip(units, self.row_units, strict=True)]
        # Zero is zero in any unit, and tills write it for a size that is not known.
        bare = [index for index, value in enumerate(values) if value and not units[index] and type(value) is not str]
        unit = entry.unit or "cm"
        if bare and entry.unit is None:
            typical = median(float(values[index] or 0) for index in bare)
            unit = self._unstated_unit(column, numbers[bare[0]], float(values[bare[0]] or 0), typical, set(units))
        pairs = list(zip(values, units, strict=True))
        in_cm = {
            (value, own): text_of(value) + "%" if own == "%" else _scaled(value, CM_PER_UNIT[own or unit])
            for value, own in set(pairs)
        }
        return list(map(in_cm.__getitem__, pairs))

    def _unstated_unit(self, column: int, row: int, first: float, typical: float, own_units: set[str]) -> str:
        """Chooses the unit of lengths that name none, and asks about it."""
        self.assumed_unit = self.assumed_unit or self._unit
        if self.assumed_unit is not None:
            return self.assumed_unit
        stated = {
            unit
            for unit in CM_PER_UNIT
            if unit in own_units or any(e and e.unit == unit for e in self._detected.meanings)
        }
        least, most = _PLAUSIBLE_CM.get(self._detected.table, (0, math.inf))
        by_size = "mm" if typical > most else "m" if 0 < typical < least else "cm"
        self.assumed_unit = unit = stated.pop() if len(stated) == 1 else by_size
        label = self._detected.label(column)
        remedy = "write the unit in the header, or give it with --unit"
        report: Callable[..., None] = self._issues.warn
        if unit == by_size != "cm" and not own_units - {""}:
            doubt = f"values around {typical:g} look like {_UNIT_NAMES[unit]}"
            message = f"“{label}” names no unit, and {doubt}. To be sure, {remedy}."
            report = self._issues.error
        else:
            message = f"“{label}” names no unit, so {first:g} was read as {first:g} {unit}. If that is wrong, {remedy}."
        report(message, column, row, ask=True)
        return unit

    def sides(self, entry: Meaning, column: int, cells: Sequence[Raw], numbers: Sequence[int]) -> dict[str, list[Cell]]:
        """Cells such as "6 x 18 x 6 cm", as a column for each side."""
        order = entry.sides or ("width_cm", "height_cm", "depth_cm")
        named = {cell: sides for cell in set(cells) if type(cell) is str and (sides := named_sides(cell))}
        if not entry.sides and entry.rank and not named:
            message = (
                f"“{self._detected.label(column)}” was read as width × height × depth. "
                "For another order, name it in the header, such as “L x W x H”."
            )
            self._issues.warn(message, column, ask=True)
        split = {cell: _side_cells(cell, len(order)) for cell in set(cells)}
        split |= {cell: [sides.get(name[:-3]) for name in order] for cell, sides in named.items()}
        parts = {name: [split[cell][place] for cell in cells] for place, name in enumerate(order)}
        return {
            name: self.read(replace(entry, field=name), column, parts[name], numbers)
            for name in TABLES[ITEMS.key].by_key
            if name in parts
        }


def _side_cells(cell: Raw, count: int) -> list[Raw]:
    """Splits a cell such as "6 x 18 x 6" into this many lengths. Any other cell is repeated, to be reported."""
    sides: list[Raw] = list(split_sides(cell)) if isinstance(cell, str) and is_readable(cell) else []
    if not sides:
        return [text_of(cell) + " (one side only)" if rough_number(cell) is not None else cell] * count
    return [*sides, None][:count]


def _texts(cells: Sequence[Raw], kinds: set[type], convert: Callable[[Raw], str]) -> list[Cell]:
    """Returns cells as text, and None for empty ones."""
    if not kinds <= {str, type(None)}:
        # As keys, 1 and True would be one.
        return [convert(cell) or None for cell in cells]
    known: dict[Raw, Cell] = {cell: convert(cell) or None for cell in set(cells)}
    return list(map(known.__getitem__, cells))


@cache
def _units_of(name: str) -> tuple[str, ...]:
    """Returns the units that a field's cells may carry."""
    if name.endswith("_percent") or name in ("markup", "base_demand", *_SHARES):
        return ("%",)
    return tuple(CM_PER_UNIT if is_length(name) else KG_PER_UNIT if name.endswith("_kg") else ())


def _value_of(name: str, text: str, number: ParsedNumber | None, mark: str, currency: str) -> Cell:
    """Returns a text's number; None for a dash or "n/a"; and the text itself if it does not suit the field."""
    value = number.value(mark) if number else None
    if number is not None and value is not None:
        if number.currency == MINOR_CURRENCY and name in MONEY:
            return _scaled(value, 0.01)
        if number.currency in ("", currency) and (not number.unit or number.unit in _units_of(name)):
            return _int_if_whole(value)
    return None if _is_placeholder(text) else text_of(text)


def _cell_value(name: str, cell: Raw, of_texts: dict[Raw, Cell], formats: Formats) -> Cell:
    """Returns the value of a workbook's cell, which may be text or a number under a format."""
    if isinstance(cell, str):
        return of_texts.get(cell, str(cell))
    value = _stored(cell, bool(_units_of(name)))
    is_minor = formats and name in MONEY and formats.get(type(cell), ("", ""))[1] == MINOR_CURRENCY
    return _scaled(value, 0.01) if is_minor else value


def _own_units(
    cells: Sequence[Raw], parsed: Parsed, values: dict[Raw, Cell], formats: Formats, allowed: tuple[str, ...]
) -> list[str]:
    """Returns the unit that each cell carries in its text or its number format, or ""."""
    written: dict[Raw, str] = {text: own.unit for text, own in parsed.items() if own and type(values[text]) is not str}
    shown: dict[type, str] = {Percent: "%"} | {kind: unit for kind, (unit, _) in formats.items() if unit in allowed}
    return [shown.get(type(cell)) or written.get(cell, "") for cell in cells]


def _in_our_unit(entry: Meaning, values: list[Cell], units: list[str]) -> list[Cell]:
    """Returns weights in kilograms, shares as fractions and money in the main unit of its currency."""
    if entry.field.endswith("_kg"):
        pairs = zip(values, units, strict=True)
        return [_scaled(value, KG_PER_UNIT.get(unit or entry.unit or "kg", 1)) for value, unit in pairs]
    if entry.field in (*_SHARES, "base_demand"):
        pairs = zip(values, units, strict=True)
        return [_scaled(value, 0.01) if unit or entry.percent else value for value, unit in pairs]
    return [_scaled(value, 0.01) for value in values] if entry.unit == MINOR_CURRENCY else values


def _are_fractions(name: str, bare: Collection[float]) -> bool:
    """Tells whether percentages without a sign are written as 0.25. A loss may pass -1, and a markup 1."""
    limit = 5 if name == "markup" else 1
    return all(-10 < value <= limit for value in bare) and 2 * sum(abs(value) <= 1 for value in bare) >= len(bare)


def _int_if_whole(value: float) -> int | float:
    return int(value) if value % 1 == 0 and abs(value) < 2**53 else float(value)


def _stored(cell: float | int | bool | None, takes_units: bool) -> Cell:
    """Returns a cell that the file stores as a number, or its text if the field cannot take it."""
    if cell is None:
        return None
    if isinstance(cell, bool) or (isinstance(cell, Percent) and not takes_units):
        return text_of(cell)
    return _int_if_whole(cell) if abs(cell) < 1e300 else str(cell)


def _scaled(value: Cell, factor: float) -> Cell:
    if factor == 1 or value is None or isinstance(value, str):
        return value
    return _int_if_whole(float(f"{value * factor:.14g}"))


def _is_placeholder(text: str) -> bool:
    return not text_of(text).strip("-–— $€£") or (text.strip()[:1].isalpha() and dictionary().says("nothing", text))


def _is_apart(name: str, match: re.Match[str]) -> bool:
    """Whether the two parts of "30 bottles" or "2 for $3" are what they seem. "2 thousand" and "2/3" are not."""
    parsed = parse_text(match["number"])
    lexicon = dictionary()
    if name == "units_sold":
        return parsed is not None and not any(lexicon.says(kind, match["other"]) for kind in ("multiplier", "currency"))
    return parsed is not None and bool(parsed.currency or re.search(r"[.,]\d\d\b", match["number"]))
