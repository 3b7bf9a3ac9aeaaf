"""Finding the table on a sheet: its header, of one row or two, and which of our tables it is."""

import hashlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

from shelfplanner.importing.cells.grid import Cells, Merge, Sheet, cell_at, column_letter, is_blank
from shelfplanner.importing.cells.numbers import rough_number
from shelfplanner.importing.cells.texts import text_of
from shelfplanner.importing.dictionary import Rank, compact, dictionary, words
from shelfplanner.importing.fields import IDENTITIES, IGNORED, is_length, names
from shelfplanner.importing.headers.meaning import Meaning, is_only_units, meaning, unit_in
from shelfplanner.importing.headers.series import period_of, with_comparisons, with_series
from shelfplanner.importing.headers.unheaded import scanned_codes, transposed
from shelfplanner.importing.options import ImportOptions, is_not_used
from shelfplanner.store.columns import CATEGORIES, ITEMS, RULES, SETTINGS, SHELVES, SUBSTITUTION

_ROWS_SEARCHED = 100
# A row with this many known headers ends the search: no title has as many.
_CERTAIN = 5
_MAX_HEADERS = 1500
_ITEM_SIGNS = frozenset({"barcode", "price", "net_price", "cost", "margin", "margin_percent", "base_demand"})
_BOUNDS = frozenset(CATEGORIES.by_key) - {"name"}


@dataclass(frozen=True, eq=False)
class DetectedTable:
    """A sheet's table: where its header is, which of our tables it is, and what each header means."""

    file: str
    sheet: Sheet
    table: str
    # One for each column: both rows of a two-row header, run together.
    labels: tuple[str, ...]
    meanings: tuple[Meaning | None, ...]
    # Indexes into the sheet's rows: the header's first row, and the first row below it.
    top: int
    start: int
    # False where the header is only the likeliest row, and too little in it is known.
    recognised: bool = True

    @cached_property
    def layout(self) -> str:
        """A hash of the headers, which stays the same for next month's export."""
        text = "|".join((self.table, *self._without_periods))
        return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:20]

    @cached_property
    def report(self) -> tuple[str, ...]:
        """The headers less any months or weeks, so that two exports of one report compare equal."""
        return tuple(dict.fromkeys(self._without_periods))

    @cached_property
    def _without_periods(self) -> list[str]:
        periods = zip(self.labels, map(period_of, self.labels), strict=True)
        return [f"{period.kind} {compact(period.rest)}" if period else compact(label) for label, period in periods]

    @cached_property
    def title(self) -> str:
        """The file's name, the sheet's name and the text above the header."""
        above = (text_of(cell) for row in self.sheet.rows[: self.top] for cell in row[:20])
        return " ".join((self.file, self.sheet.name or "", *above))[:1000]

    @property
    def place(self) -> tuple[str, str | None]:
        return self.file, self.sheet.name

    @property
    def header(self) -> list[Cells]:
        return self.sheet.rows[self.top : self.start]

    @property
    def header_row(self) -> int:
        return self.sheet.numbers[max(self.top, self.start - 1)]

    def cell_name(self, column: int, row: int = 0) -> str:
        """A cell as the user's spreadsheet names it; the header's, without a row."""
        row = row or self.header_row
        if self.sheet.source_rows:
            return f"{column_letter(row - 1)}{self.sheet.source_rows[min(column, len(self.labels) - 1)]}"
        return f"{column_letter(column)}{row}"

    def label(self, column: int) -> str:
        return (self.labels[column] if column < len(self.labels) else "") or f"Column {column_letter(column)}"


def named_for(sheet: Sheet) -> str | None:
    """The table that a sheet's name stands for, or "notes"."""
    entry = dictionary().find("sheets", words(sheet.name or ""))
    return entry[0] if entry else None


def find_table(file: str, sheet: Sheet, options: ImportOptions) -> DetectedTable | None:
    """Finds a sheet's table. Returns None if it has nothing like one."""
    mapping = {compact(theirs) or theirs: ours for theirs, ours in options.mapping.items()}
    best, score = _best_header(file, sheet, mapping, options.answers)
    if best is not None and best.layout in options.answers:
        return best
    settings = _settings(file, sheet)
    if settings is not None and (best is None or (score < 3 and named_for(sheet) == SETTINGS.key)):
        return settings
    # A row of a date and some counts can pass for a header.
    if (best is None or best.top) and not sheet.source_rows and (turned := transposed(sheet)):
        return find_table(file, turned, options)
    return best or _likeliest(file, sheet, mapping)


def _best_header(
    file: str, sheet: Sheet, mapping: Mapping[str, str], answered: Collection[str]
) -> tuple[DetectedTable | None, float]:
    """Returns the table under the header with the best score, or under one that the user has confirmed before."""
    best = None
    best_score = 0.0
    for top in range(min(len(sheet.rows), _ROWS_SEARCHED)):
        for detected in _tables_at(file, sheet, top, mapping):
            score = _score(detected)
            if answered and detected.layout in answered:
                return detected, score
            if score > best_score or (score and _says_as_much(detected, best)):
                best = detected
                best_score = score
        if best is not None and best_score >= _CERTAIN and top >= best.start:
            break
    return best, best_score


def _tables_at(file: str, sheet: Sheet, top: int, mapping: Mapping[str, str]) -> Iterator[DetectedTable]:
    """Yields each of our kinds of table under each header that may start at a row."""
    for header in _headers(sheet, top):
        labels = tuple(" ".join(parts) for parts in header.parts)
        for table in (ITEMS.key, SUBSTITUTION.key, SHELVES.key, CATEGORIES.key, RULES.key):
            meanings = tuple(_meaning(table, parts, mapping) for parts in header.parts)
            if table == ITEMS.key:
                meanings = _with_names(sheet, header, with_comparisons(labels, with_series(labels, meanings)))
            yield DetectedTable(file, sheet, table, labels, meanings, top, header.start)


def _says_as_much(lower: DetectedTable, both: DetectedTable | None) -> bool:
    """Tells whether a lower row alone means all that it does with the row above, which is then a title."""
    if both is None or (both.table, both.start, both.top + 1) != (lower.table, lower.start, lower.top):
        return False
    first, second = ([entry and replace(entry, rank=Rank.FIRM) for entry in each.meanings] for each in (lower, both))
    return first == second


@dataclass(frozen=True)
class _Header:
    """A header of one or two rows, and the index of the first row below it."""

    # For each column, its text in each row of the header.
    parts: tuple[tuple[str, ...], ...]
    start: int


def _texts(row: Cells) -> list[str]:
    """Returns the row's cells as texts with single spaces."""
    return [" ".join(text_of(cell).split()) for cell in row[:_MAX_HEADERS]]


def _numbers_in(row: Cells) -> int:
    """Counts the numbers in a row."""
    return sum(rough_number(cell) is not None for cell in row[:_MAX_HEADERS])


def _single(sheet: Sheet, top: int) -> _Header:
    return _Header(tuple((text,) if text else () for text in _texts(sheet.rows[top])), top + 1)


def _headers(sheet: Sheet, top: int) -> list[_Header]:
    """Returns the headers that may start at a row: the row alone, and with the row below if it can be a band."""
    upper = _texts(sheet.rows[top])
    filled = sum(map(bool, upper))
    if _numbers_in(sheet.rows[top]) > filled - 2 and filled > 1:
        return []
    headers = [_single(sheet, top)]
    number = sheet.numbers[top]
    if sheet.numbers[top + 1 : top + 2] != [number + 1] or _numbers_in(sheet.rows[top + 1]):
        return headers
    lower = _texts(sheet.rows[top + 1])
    upper += [""] * (len(lower) - len(upper))
    lower += [""] * (len(upper) - len(lower))
    if filled > 1 and all(map(is_only_units, lower)):
        return [_Header(_with_units(upper, lower), top + 2)]
    if filled == 1 and upper[0] and not unit_in(upper[0]):
        return headers
    _spread_bands(upper, lower, [merge for merge in sheet.merges if merge.top == number and merge.left < len(upper)])
    parts = tuple(tuple(dict.fromkeys(filter(None, pair))) for pair in zip(upper, lower, strict=True))
    return [*headers, _Header(parts, top + 2)]


def _with_units(names: list[str], units: list[str]) -> tuple[tuple[str, ...], ...]:
    """Returns each name with the unit below it, unless the name has that already."""
    pairs = zip(names, units, strict=True)
    return tuple(tuple(filter(None, (name, unit * (not set(words(unit)) <= set(words(name)))))) for name, unit in pairs)


def _spread_bands(upper: list[str], lower: list[str], merges: list[Merge]) -> None:
    """Copies the name of each band in a header's upper row over the columns that it spans."""
    for merge in merges:
        for column in range(merge.left, min(merge.right + 1, len(upper))):
            upper[column] = upper[merge.left] if lower[column] or column == merge.left else ""
    for column in range(1, len(upper) if not merges else 0):
        # Text files cannot merge: a band's name stands over its first column only.
        if not upper[column] and lower[column] and lower[column - 1]:
            upper[column] = upper[column - 1]


def _with_names(sheet: Sheet, header: _Header, meanings: tuple[Meaning | None, ...]) -> tuple[Meaning | None, ...]:
    """Reads the first unheaded column of text as the names, which accounting reports leave without a header."""
    fields = [entry.field for entry in meanings if entry]
    unheaded = list(takewhile(lambda column: not header.parts[column], range(len(meanings))))
    if not unheaded or len(fields) < 2 or not set(fields).isdisjoint(IDENTITIES):
        return meanings
    rows = sheet.rows[header.start : header.start + _ROWS_SEARCHED]
    texts = {column: [text for row in rows if (text := text_of(cell_at(row, column)))] for column in unheaded}
    # Groups and their totals may stand a column to the left of their items.
    column = max(unheaded, key=lambda each: sum(not dictionary().mentions("total", text) for text in texts[each]))
    if len(texts[column]) < 2 or any(rough_number(text) is not None for text in texts[column][:20]):
        return meanings
    return (*meanings[:column], Meaning("name", Rank.LOOSE), *meanings[column + 1 :])


def _meaning(table: str, parts: Sequence[str], mapping: Mapping[str, str]) -> Meaning | None:
    """Returns what a column's header means: the user's mapping, else the whole text, else its rows one by one."""
    whole = " ".join(parts)
    for text in (whole, *reversed(parts)) if mapping else ():
        if (ours := mapping.get(compact(text) or text)) is not None:
            return chosen(table, "other" if is_not_used(ours) else field_named(table, ours) or "other", whole)
    if (entry := meaning(table, whole) or _shop_meaning(whole)) is not None or len(parts) < 2:
        return entry
    upper = meaning(table, parts[0])
    lower = meaning(table, parts[1])
    if upper is not None and upper.field == "stock":
        return upper
    if lower is not None:
        band_is_firm = upper is not None and upper.field in ("cost", "units_sold") and lower.field != "other"
        if band_is_firm and lower.field in ("price", "quantity"):
            return upper
        return replace(lower, unit=lower.unit or unit_in(parts[0])) if is_length(lower.field) else lower
    if upper is not None and is_only_units(parts[1]):
        return upper
    # "Price" over "Wholesale club" may or may not be the price.
    return upper and replace(upper, rank=Rank.GUESS)


def _shop_meaning(header: str) -> Meaning | None:
    """Returns the meaning of a Store column, which any table may have."""
    entry = meaning(ITEMS.key, header)
    return entry if entry and entry.field == "shop" and entry.rank <= Rank.FIRM else None


def chosen(table: str, field: str, header: str) -> Meaning:
    """The meaning of a column that the user mapped. Its header still gives the unit."""
    own = meaning(table, header)
    if own is not None and own.field == field:
        return replace(own, rank=Rank.CHOSEN)
    return Meaning(field, Rank.CHOSEN, unit_in(header) if is_length(field) else None, "%" in header)


def field_named(table: str, name: str) -> str | None:
    """The field that one side of --map names: "Width (cm)", "width" and "width_cm" all do."""
    for field, header in names(table).items():
        if compact(name) in (compact(header), compact(field), compact(header.split(" (")[0].removesuffix(" %"))):
            return field
    entry = meaning(table, name)
    return entry.field if entry and entry.rank <= Rank.FIRM and entry.field in names(table) else None


def _score(detected: DetectedTable) -> float:
    """Scores a header by how many of its columns are known; 0 unless they make up this kind of table."""
    known = [entry for entry in detected.meanings if entry is not None]
    fields = {entry.field for entry in known} - IGNORED
    if not (_are_of_items(known, fields) if detected.table == ITEMS.key else _are_of_table(detected, known, fields)):
        return 0
    # A second header row must add something: a column, a unit or a surer reading.
    detail = sum(0.1 * (entry.unit is not None or entry.percent) - 0.2 * (entry.rank == Rank.GUESS) for entry in known)
    detail += 0.05 * sum(entry.field not in ("quantity", "sales", "amount", "margin", "profit") for entry in known)
    return len(fields) + 0.3 * (len(known) - len(fields)) + detail + 10 * (detected.table != ITEMS.key)


def _are_of_items(known: list[Meaning], fields: set[str]) -> bool:
    """Tells whether known headers name an item and something about it, or several things that only items have."""
    is_chosen = any(entry.rank == Rank.CHOSEN and entry.field in IDENTITIES for entry in known)
    has_stock = any(entry.field == "stock" for entry in known)
    if (len(fields) > 1 or is_chosen or has_stock) and not fields.isdisjoint(IDENTITIES):
        return True
    return len(fields & {"category", "width_cm", "units_sold", *_ITEM_SIGNS}) > 2


def _are_of_table(detected: DetectedTable, known: list[Meaning], fields: set[str]) -> bool:
    """Tells whether known headers make up a table of rules, substitution, shelves or categories."""
    is_named = named_for(detected.sheet) == detected.table
    if detected.table == RULES.key:
        return "rule" in fields and len(fields) > 1 and (is_named or {"amount", "column"} <= fields)
    if detected.table == SUBSTITUTION.key:
        return {"from_sku", "to_sku"} <= fields and (is_named or "probability" in fields)
    if detected.table == SHELVES.key:
        fits = {"shelf", "width_cm"} <= fields and (is_named or not fields.isdisjoint(("bay", "aisle")))
    else:
        has_bounds = any(entry.field in _BOUNDS and entry.rank <= Rank.FIRM for entry in known)
        fits = "name" in fields and (is_named or has_bounds)
    return fits and not _lists_items(detected, is_named)


def _lists_items(detected: DetectedTable, is_named: bool) -> bool:
    """Whether this is a table of items that also has columns of shelves or categories."""
    signs = _ITEM_SIGNS
    if not is_named:
        signs |= {"sku", "units_sold", "current_facings", "name" if detected.table == SHELVES.key else "width_cm"}
    as_items = filter(None, (meaning(ITEMS.key, label) for label in detected.labels if compact(label) != "id"))
    return any(entry.field in signs or (entry.field == "sku" and entry.rank <= Rank.FIRM) for entry in as_items)


def _settings(file: str, sheet: Sheet) -> DetectedTable | None:
    """Returns the sheet as a table of settings, if it lists settings beside their values."""
    rows = ([cell for cell in row if not is_blank(cell)] for row in sheet.rows[:_ROWS_SEARCHED])
    known = [entry for row in rows if (entry := meaning(SETTINGS.key, text_of(row[0])))]
    if known and (named_for(sheet) == SETTINGS.key or any(entry.field == "shelf_length_cm" for entry in known)):
        return DetectedTable(file, sheet, SETTINGS.key, labels=(), meanings=(), top=0, start=0)
    return None


def _likeliest(file: str, sheet: Sheet, mapping: Mapping[str, str]) -> DetectedTable | None:
    """Returns a table for a sheet with too few known headers, headed by its first row that is about full."""
    fills = [sum(not is_blank(cell) for cell in row) for row in sheet.rows[:_ROWS_SEARCHED]]
    if not any(key.startswith("column") for key in mapping) and (scanned := scanned_codes(sheet)):
        labels = tuple(f"Column {column_letter(column)}" for column in range(len(scanned[1])))
        return DetectedTable(file, sheet, ITEMS.key, labels, tuple(scanned[1]), top=scanned[0], start=scanned[0])
    if max(fills, default=0) < 2:
        return None
    top = next(index for index, fill in enumerate(fills) if fill > max(1, 0.6 * max(fills)))
    if _numbers_in(sheet.rows[top]):
        header = _Header(tuple((f"Column {column_letter(n)}",) for n in range(len(_texts(sheet.rows[top])))), top)
    else:
        header = _single(sheet, top)
    meanings = tuple(_meaning(ITEMS.key, parts, mapping) for parts in header.parts)
    detected = DetectedTable(file, sheet, ITEMS.key, tuple(map(" ".join, header.parts)), meanings, top, header.start)
    return replace(detected, recognised=_score(detected) > 0)
