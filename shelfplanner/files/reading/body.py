"""Sorting the rows below a header into data, headings, totals and remarks."""

from collections import Counter
from dataclasses import dataclass, field

from shelfplanner.files.reading.dictionary import dictionary, folded, words
from shelfplanner.files.reading.fields import IDENTITIES, is_text
from shelfplanner.files.reading.finding import Found
from shelfplanner.files.reading.grid import Cells, Raw, is_blank
from shelfplanner.files.reading.notes import MOST_OF_A_KIND, Notes
from shelfplanner.files.reading.numbers import rough_number
from shelfplanner.files.reading.roles import Roles
from shelfplanner.files.reading.texts import counted, listed, looks_like_code, text_of
from shelfplanner.store.columns import CATEGORIES, ITEMS

# What an item's own row has, and a heading or a totals row does not.
_UNIT_VALUES = ("price", "net_price", "width_cm", "dimensions")
_TEXT_COLUMNS = (*IDENTITIES, "category", "aisle", "from_sku", "to_sku", "handle")


@dataclass
class Body:
    rows: list[Cells] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    # The heading above each row, where headings give the categories.
    headings: list[str] = field(default_factory=list)
    # The numbers of rows whose cells cannot be matched to the headers.
    ragged: set[int] = field(default_factory=set)

    def column(self, column: int) -> list[Raw]:
        return [row[column] if column < len(row) else None for row in self.rows]


def read_body(found: Found, roles: Roles, notes: Notes) -> Body:
    return _Sorter(found, roles, notes).run()


def _at(row: Cells, column: int | None) -> Raw:
    return row[column] if column is not None and column < len(row) else None


class _Sorter:
    def __init__(self, found: Found, roles: Roles, notes: Notes) -> None:
        self.found, self.roles, self.notes = found, roles, notes
        self.rows = _with_merges_filled(found, roles)
        self.texts = [roles.columns[name] for name in _TEXT_COLUMNS if name in roles]
        self.figures = [column for name, column in roles.columns.items() if not is_text(found.table, name)]
        self.codes = [roles.columns[name] for name in ("sku", "barcode") if name in roles]
        self.unit_values = [roles.columns[name] for name in _UNIT_VALUES if name in roles]
        self.is_items = found.table == ITEMS.key
        self.has_headings = False
        self.groups: set[str] = set()

    def run(self) -> Body:
        found, body = self.found, Body()
        header = set(found.sheet.rows[found.top : found.start])
        ordinary = [*self.texts[:3], *self.unit_values[:1], *self.figures[:1]]
        # A row that has all of these is plainly data, which spares the long lists the closer look.
        is_decisive, last = len(self.texts) > 1 and bool(self.codes), max(ordinary, default=0)
        left_out: dict[str, list[tuple[int, Cells]]] = {"total": [], "remark": [], "heading": []}
        heading = ""
        for row, number in zip(self.rows, found.sheet.numbers[found.start :], strict=True):
            if row in header:
                continue
            is_full = is_decisive and len(row) > last and all(row[column] for column in ordinary)
            kind = "data" if is_full and not self._says_total(row) else self._kind(row, is_first=not body.rows)
            if kind == "data":
                body.rows.append(row)
                body.numbers.append(number)
                body.headings.append(heading)
                continue
            left_out[kind].append((number, row))
            if kind == "heading":
                heading, self.has_headings = self._label(row), True
                self.groups.add(folded(heading))
        if not self.has_headings:
            body.headings = []
        self._report(left_out)
        self._find_ragged(body)
        return body

    def _says_total(self, row: Cells) -> bool:
        label = row[self.texts[0]]
        return isinstance(label, str) and label.isalpha() and dictionary().says("total", label)

    def _label(self, row: Cells) -> str:
        return next((text for cell in row if (text := text_of(cell)) and rough_number(cell) is None), "")

    def _kind(self, row: Cells, is_first: bool) -> str:
        texts = [text for column in self.texts if (text := text_of(_at(row, column)))]
        filled = sum(not is_blank(cell) for cell in row)
        has_figures = any(not is_blank(_at(row, column)) for column in self.figures)
        if not texts and not has_figures and not (filled == 1 and is_first):
            return "heading" if self.has_headings and filled == 1 and self._label(row) else "remark"
        if self._is_total(row, texts):
            return "total"
        has_code = any(not is_blank(_at(row, column)) for column in self.codes)
        has_unit_values = any(not is_blank(_at(row, column)) for column in self.unit_values)
        label = self._label(row)
        if not self.is_items:
            is_name = self.found.table == CATEGORIES.key and len(label.split()) < 6 and ":" not in label
            return "remark" if filled == 1 and label and not is_name else "data"
        if filled == 1 and label and not (has_code and looks_like_code(label)) and not has_figures:
            in_category = text_of(_at(row, self.roles.columns.get("category"))) == label
            may_head = ("category" not in self.roles or in_category) and (is_first or self.has_headings)
            if may_head:
                return "heading"
            return "data" if not self.codes and _at(row, self.roles.columns.get("name")) == label else "remark"
        # Accounting reports put each group's sums on its heading.
        is_bare = bool(self.codes) and not has_code and not has_unit_values and len(texts) == 1
        if is_bare and (self.has_headings or (is_first and self._heads_a_group(row))):
            return "heading"
        return "data"

    def _heads_a_group(self, row: Cells) -> bool:
        """The first row lacks a code that most rows have, and a price or the modest figures of one item."""
        coded = [other for other in self.rows[:500] if any(not is_blank(_at(other, c)) for c in self.codes)]
        if "category" in self.roles or 2 * len(coded) < len(self.rows[:500]):
            return False
        pairs = [(rough_number(_at(row, c)), rough_number(_at(coded[0], c))) for c in self.figures]
        return bool(self.unit_values) or all(own is None or below is None or own >= below for own, below in pairs)

    def _is_total(self, row: Cells, texts: list[str]) -> bool:
        book = dictionary()
        if not texts:
            is_last = row is self.rows[-1] or self.has_headings
            return book.mentions("total", self._label(row)) or (is_last and self.is_items and bool(self.texts))
        categories = self.roles.columns.get("category")
        label = next((text for text in texts if len(text) < 200 and book.mentions("total", text)), None)
        if label is None:
            if categories is not None and (category := text_of(_at(row, categories))):
                self.groups.add(folded(category))
            return False
        others = [text for text in texts if text != label]
        has_unit_values = any(not is_blank(_at(row, column)) for column in self.unit_values)
        has_code = any(text_of(_at(row, column)) not in ("", label) for column in self.codes)
        if has_code or (others and has_unit_values) or len(others) > 1:
            return False
        rest = book.without("total", words(label))
        if not self.is_items:
            # A category called Total would have no figures, as a sum it has them.
            return not rest and not others and row is self.rows[-1] and len(self.rows) > 1 and len(row) > 1
        if (
            not rest
            or label.endswith(":")
            or (any(word.isdigit() for word in rest) and not has_unit_values and self.codes)
        ):
            return not (has_unit_values and self.roles.is_clean and categories and _at(row, categories) and self.codes
                        and _at(row, self.codes[0]))  # fmt: skip
        # "Total Greek yoghurt" is an item; "Total Dairy" closes a group.
        closes_group = any(rest[-len(name) :] == name for name in map(words, self._groups(label)))
        return closes_group or (bool(self.codes) and not has_unit_values and not looks_like_code(label))

    def _groups(self, label: str) -> list[str]:
        return [group for group in self.groups if group in folded(label)]

    def _report(self, left_out: dict[str, list[tuple[int, Cells]]]) -> None:
        messages = {
            "total": "Left out as totals, {rows}: {labels}.",
            "remark": "Left out as remarks, {rows}: {labels}.",
            "heading": "Read as category headings, {rows}: {labels}.",
        }
        for kind, rows in left_out.items():
            if rows:
                number, first = rows[0]
                labels = listed([self._label(row) or f"row {at}" for at, row in rows])
                column = next(column for column, cell in enumerate(first) if not is_blank(cell))
                self.notes.warn(messages[kind].format(rows=counted(len(rows), "row"), labels=labels), column, number)

    def _find_ragged(self, body: Body) -> None:
        """An unquoted separator inside a cell pushes the rest of its row under the wrong headers."""
        sheet, start = self.found.sheet, self.found.start
        if not sheet.lengths or not body.rows:
            return
        room = max(sheet.lengths[self.found.top : max(start, self.found.top + 1)])
        usual = max(room, Counter(sheet.lengths[start:]).most_common(1)[0][0])
        if max(sheet.lengths[start:]) <= room:
            return
        kept = set(body.numbers)
        for row, number, length in zip(self.rows, sheet.numbers[start:], sheet.lengths[start:], strict=True):
            if (len(row) > room or length > usual) and number in kept:
                body.ragged.add(number)
                if len(body.ragged) <= MOST_OF_A_KIND:
                    message = (
                        f"Row {number} has {length} cells under {room} headers. A name or a number in it may hold "
                        f"the separator “{sheet.separator}”. Put that cell in quotation marks, or add the header."
                    )
                    self.notes.fail(message, room, number)


def _with_merges_filled(found: Found, roles: Roles) -> list[Cells]:
    """A cell merged down a column holds for each of its rows. Sales are not copied: they would count twice."""
    rows = found.sheet.rows[found.start :]
    shared = {column for name, column in roles.columns.items() if name not in ("units_sold", "base_demand")}
    merges = [merge for merge in found.sheet.merges if merge.bottom > merge.top and merge.left in shared]
    numbers = found.sheet.numbers[found.start :]
    indexes = {number: index for index, number in enumerate(numbers)} if merges else {}
    for merge in merges:
        index = indexes.get(merge.top)
        if index is None or is_blank(value := _at(rows[index], merge.left)):
            continue
        while index + 1 < len(rows) and numbers[index + 1] <= merge.bottom:
            index += 1
            row = rows[index] + (None,) * (merge.left + 1 - len(rows[index]))
            rows[index] = (*row[: merge.left], value, *row[merge.left + 1 :])
    return rows
