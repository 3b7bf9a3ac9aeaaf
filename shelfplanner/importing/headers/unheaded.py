"""Sheets whose items have no header of their own: a scanner's codes, and a column for each product."""

from shelfplanner.importing.cells.dates import datings
from shelfplanner.importing.cells.grid import Raw, Sheet, cell_at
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
        corner = text_of(header[0])
        fields = [entry.field if (entry := meaning(ITEMS.key, text_of(cell))) else None for cell in header[:500]]
        # A product's code may look like a header of ours: B1 is no width.
        fields[1:] = [None if looks_like_code(text_of(c)) else f for c, f in zip(header[1:], fields[1:], strict=False)]
        if len(header) < 3 or fields[0] not in ("date", None) or not set(fields).isdisjoint(IDENTITIES):
            continue
        products = [column for column in range(1, len(header)) if cell_at(tuple(fields), column) in (None, "amount")]
        if len(products) < max(2, 0.7 * (len(header) - 1)):
            continue
        texts = {index: text_of(sheet.rows[index][0]) for index in range(top + 1, len(sheet.rows))}
        labels = {n: f"{corner} {text}" if text.isdecimal() and len(text) < 3 else text for n, text in texts.items()}
        found = datings(list(labels.values()), corner)
        dated = {n: str(found[0].spans[label]) for n, label in labels.items() if found and label in found[0].spans}
        periods = dated or {index: label for index, label in labels.items() if period_of(label)}
        first = sheet.rows[min(periods, default=top)]
        is_figures = all(cell in (None, "") or rough_number(cell) is not None for cell in first[1:] if not fields[0])
        if (
            len(periods) >= max(2, 0.8 * (len(labels) - 1))
            and len(set(periods.values())) == len(periods)
            and is_figures
        ):
            rows: list[tuple[Raw, ...]] = [("Item", *periods.values())]
            rows += [(header[c], *(cell_at(sheet.rows[n], c) for n in periods)) for c in products if header[c]]
            numbers = [1, *(column + 1 for column in products if header[column])]
            sources = [sheet.numbers[index] for index in (top, *periods)]
            return Sheet(sheet.name, sheet.hidden, rows, numbers, separator=sheet.separator, source_rows=sources)
    return None
