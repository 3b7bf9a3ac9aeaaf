"""Sheets whose items have no header of their own: a scanner's codes, and a column for each product."""

from shelfplanner.importing.cells.dates import datings
from shelfplanner.importing.cells.grid import Cells, Raw, Sheet, cell_at, is_blank
from shelfplanner.importing.cells.numbers import rough_number
from shelfplanner.importing.cells.texts import code_of, is_gtin, looks_like_code, text_of
from shelfplanner.importing.dictionary import Rank
from shelfplanner.importing.fields import IDENTITIES
from shelfplanner.importing.headers.meaning import Meaning, meaning
from shelfplanner.importing.headers.series import period_of
from shelfplanner.store.columns import ITEMS

_ROWS_SEARCHED = 100
_MOST_FACINGS = 40


def scanned_codes(sheet: Sheet) -> tuple[int, list[Meaning | None]] | None:
    """Finds a list of barcodes with no header. Returns its first row, and the meanings of its columns."""
    rows = sheet.rows[:_ROWS_SEARCHED]
    for column in range(4):
        coded = [index for index, row in enumerate(rows) if is_gtin(code_of(cell_at(row, column)))]
        if len(coded) < 2 or len(coded) < 0.7 * (len(rows) - coded[0]):
            continue
        width = max(len(rows[index]) for index in coded)
        above = rows[coded[0] - 1] if coded[0] else ()
        if width > 1 and len(above) >= width:
            return None
        meanings: list[Meaning | None] = [None] * width
        meanings[column] = Meaning("barcode", Rank.FIRM)
        counts = [rough_number(cell_at(rows[index], column + 1)) for index in coded]
        if all(count is not None and count % 1 == 0 and 0 <= count <= _MOST_FACINGS for count in counts):
            meanings[column + 1] = Meaning("current_facings", Rank.GUESS)
        return coded[0], meanings
    return None


def transposed(sheet: Sheet) -> Sheet | None:
    """Turns a sheet with a row for each day or week and a column for each product; None for any other sheet."""
    for top, header in enumerate(sheet.rows[: min(_ROWS_SEARCHED // 10, len(sheet.rows) - 2)]):
        if (products := _product_columns(header)) and (periods := _period_rows(sheet, top)):
            products = [column for column in products if header[column]]
            rows: list[tuple[Raw, ...]] = [("Item", *periods.values())]
            rows += [(header[column], *(cell_at(sheet.rows[n], column) for n in periods)) for column in products]
            numbers = [1, *(column + 1 for column in products)]
            sources = [sheet.numbers[index] for index in (top, *periods)]
            return Sheet(sheet.name, sheet.hidden, rows, numbers, separator=sheet.separator, source_rows=sources)
    return None


def _field_of(cell: Raw) -> str | None:
    entry = meaning(ITEMS.key, text_of(cell))
    return entry.field if entry else None


def _product_columns(header: Cells) -> list[int]:
    """Returns the columns of a row that may be products, if it starts with a date's header and most are."""
    if len(header) < 3 or _field_of(header[0]) not in ("date", None):
        return []
    # A product's code may look like a header of ours: B1 is no width.
    fields = tuple(None if looks_like_code(text_of(cell)) else _field_of(cell) for cell in header[:500])
    products = [column for column in range(1, len(header)) if cell_at(fields, column) in (None, "amount")]
    return products if set(fields).isdisjoint(IDENTITIES) and len(products) >= max(2, 0.7 * (len(header) - 1)) else []


def _period_rows(sheet: Sheet, top: int) -> dict[int, str]:
    """Returns the period of each row below a header, if nearly all begin with a different one and hold figures."""
    corner = text_of(sheet.rows[top][0])
    texts = {index: text_of(sheet.rows[index][0]) for index in range(top + 1, len(sheet.rows))}
    if len(set(texts.values())) < 0.8 * (len(texts) - 1):
        return {}
    labels = {n: f"{corner} {text}" if text.isdecimal() and len(text) < 3 else text for n, text in texts.items()}
    spans = found[0].spans if (found := datings(list(labels.values()), corner)) else {}
    periods = {index: str(spans[label]) for index, label in labels.items() if label in spans}
    periods = periods or {index: label for index, label in labels.items() if period_of(label)}
    if len(periods) < max(2, 0.8 * (len(labels) - 1)) or len(set(periods.values())) < len(periods):
        return {}
    are_figures = all(is_blank(cell) or rough_number(cell) is not None for cell in sheet.rows[min(periods)][1:])
    return periods if are_figures or _field_of(corner) else {}
