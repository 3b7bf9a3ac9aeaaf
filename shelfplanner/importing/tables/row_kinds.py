"""Sorting the rows below a header into data, headings, totals and remarks."""

import re
from bisect import bisect
from collections import Counter
from dataclasses import dataclass, field
from itertools import takewhile
from operator import itemgetter

from shelfplanner.importing.cells.grid import Cells, Raw, cell_at, is_blank
from shelfplanner.importing.cells.numbers import rough_number
from shelfplanner.importing.cells.texts import counted, listed, looks_like_code, text_of
from shelfplanner.importing.dictionary import dictionary, words
from shelfplanner.importing.fields import IDENTITIES, TOTALS, is_text
from shelfplanner.importing.headers.detection import DetectedTable
from shelfplanner.importing.tables.column_mapping import ColumnMapping
from shelfplanner.importing.tables.group_sums import SUM_SLACK, heading_rows
from shelfplanner.importing.tables.issues import MAX_PER_KIND, IssueLog
from shelfplanner.store.columns import CATEGORIES, ITEMS, RULES

# What an item's own row has, and a heading or a totals row does not.
_UNIT_VALUES = ("price", "net_price", "width_cm", "dimensions")
_LONGEST_LABEL = 120
_FOOT_ROWS = 5
_LABEL_COLUMNS = 12
# An item may sell as much as a few others by chance.
_FEWEST_SUMMED = 6
_CONTEXT = ("shop", "year", "planogram")
_COUNTED = re.compile(r"(.+?) \((\d{1,6})\)")
_TEXT_COLUMNS = (*IDENTITIES, "category", "aisle", "from_sku", "to_sku", "handle")


@dataclass
class DataRows:
    rows: list[Cells] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    # The heading above each row, where headings give the categories.
    headings: list[str] = field(default_factory=list)
    # The numbers of rows whose cells cannot be matched to the headers.
    ragged: set[int] = field(default_factory=set)
    # The totals rows, each with its number.
    totals: list[tuple[int, Cells]] = field(default_factory=list)

    def column(self, column: int) -> list[Raw]:
        return [row[column] if column < len(row) else None for row in self.rows]


class RowClassifier:
    """Tells data rows from the others, and reports those that it leaves out."""

    def __init__(self, detected: DetectedTable, mapping: ColumnMapping, issues: IssueLog) -> None:
        self.detected = detected
        self.mapping = mapping
        self.issues = issues
        self.rows = _with_merges_filled(detected, mapping)
        self.texts = [mapping.columns[name] for name in _TEXT_COLUMNS if name in mapping]
        self.figures = [column for name, column in mapping.columns.items() if not is_text(detected.table, name)]
        self.codes = [mapping.columns[name] for name in ("sku", "barcode") if name in mapping]
        self.unit_values = [mapping.columns[name] for name in _UNIT_VALUES if name in mapping]
        self.constant_columns = _constant_columns(self.rows, mapping)
        self.is_items = detected.table == ITEMS.key
        has_stock = any(entry and entry.field == "stock" for entry in detected.meanings)
        self._has_counts = has_stock or "price" in mapping or "units_sold" in mapping
        self.data = DataRows()
        self.has_headings = False
        self.groups: set[str] = set()

    def run(self) -> DataRows:
        detected = self.detected
        data = self.data
        header = set(detected.header)
        # A row that has all of these is plainly data, which spares the long lists the closer look.
        ordinary = [*self.codes[:1], *self.texts[:2], *self.unit_values[:1], *self.figures[:1]]
        is_decisive = bool(self.texts and self.figures) and (bool(self.codes) or "category" not in self.mapping)
        last = max(ordinary, default=0)
        pick = itemgetter(*ordinary) if is_decisive else None
        totals = self._labels_of_totals() if is_decisive else set()
        left_out: dict[str, list[tuple[int, Cells]]] = {"total": [], "remark": [], "heading": []}
        heading = ""
        foot = len(self.rows) - _FOOT_ROWS
        for index, (row, number) in enumerate(zip(self.rows, detected.sheet.numbers[detected.start :], strict=True)):
            if row in header:
                continue
            is_full = pick is not None and len(row) > last and all(cells := pick(row)) and totals.isdisjoint(cells)
            kind = "data" if is_full else self._kind(index, is_first=not data.rows)
            if kind == "data" and (index >= foot or not is_full) and self._is_marked_total(row):
                kind = "total"
            if kind == "data" and index + 1 == len(self.rows) and self._is_unmarked_total(row):
                kind = "total"
            if kind == "data":
                data.rows.append(row)
                data.numbers.append(number)
                data.headings.append(heading)
                continue
            left_out[kind].append((number, row))
            if kind == "heading":
                label = self._label(row)
                self.has_headings = True
                heading = counted_label[1] if (counted_label := _COUNTED.fullmatch(label)) else label
                self.groups.add(heading)
        if not self.has_headings:
            data.headings = []
            if self.is_items and not self.codes and "category" not in self.mapping:
                left_out["heading"] = self._take_summing_headings()
        data.totals = left_out["total"]
        self._report(left_out)
        self._find_ragged(data)
        return data

    def _take_summing_headings(self) -> list[tuple[int, Cells]]:
        """Removes and returns the headings of a report without codes: rows that the rows below add up to."""
        data = self.data
        columns = [self.mapping.columns[name] for name in ("units_sold", *TOTALS) if name in self.mapping]
        for mark in ".," if columns else ():
            starts = heading_rows([[rough_number(cell, mark) or 0 for cell in data.column(c)] for c in columns[:2]])
            if starts:
                headings = [(data.numbers[start], data.rows[start]) for start in starts]
                kept = sorted(set(range(len(data.rows))).difference(starts))
                labels = [self._label(row) for _, row in headings]
                data.headings = [labels[max(0, bisect(starts, index) - 1)] for index in kept]
                data.rows = [data.rows[i] for i in kept]
                data.numbers = [data.numbers[i] for i in kept]
                return headings
        return []

    def _labels_of_totals(self) -> set[Raw]:
        texts = {row[column] for column in self.texts[:2] for row in self.rows if column < len(row)}
        return {text for text in texts if dictionary().mentions("total", text_of(text)[:_LONGEST_LABEL])}

    def _label(self, row: Cells) -> str:
        return next((text for cell in self._own(row) if (text := text_of(cell)) and rough_number(cell) is None), "")

    def _own(self, row: Cells) -> list[Raw]:
        return [cell for column, cell in enumerate(row) if column not in self.constant_columns]

    def _is_marked_total(self, row: Cells) -> bool:
        """Whether a row without a code says Total in a column that is not read, such as that of the row numbers."""
        if not self.is_items or self.mapping.is_clean or _fills(row, self.codes):
            return False
        used = {column for name, column in self.mapping.columns.items() if name not in ("date", "receipt", *_CONTEXT)}
        unread = (cell for column, cell in enumerate(row[:_LABEL_COLUMNS]) if column not in used)
        return any(isinstance(cell, str) and dictionary().says("total", cell) for cell in unread)

    def _is_unmarked_total(self, row: Cells) -> bool:
        """Whether a last row without a code, whatever its name, has the units and money of all the others."""
        mapping = self.mapping
        above = self.data.rows
        if "units_sold" not in mapping or mapping.is_clean or _fills(row, self.codes) or len(above) < _FEWEST_SUMMED:
            return False
        # Most last rows fail this, which spares adding up the table.
        own, *others = (rough_number(cell_at(each, mapping.columns["units_sold"])) or 0 for each in (row, *above[-50:]))
        return own > max(others) and self._adds_up(row)

    def _kind(self, index: int, is_first: bool) -> str:
        if self.detected.table == RULES.key:
            # A rule that is passed over would be broken without a word.
            return "data"
        row = self.rows[index]
        texts = [text for column in self.texts if (text := text_of(cell_at(row, column)))]
        filled = sum(not is_blank(cell) for cell in self._own(row))
        has_figures = _fills(row, self.figures)
        if not texts and not has_figures and not (filled == 1 and is_first):
            return "heading" if self.has_headings and filled == 1 and self._label(row) else "remark"
        if self._is_total(row, texts):
            return "remark" if not texts and self._is_too_small_for_a_total(row) else "total"
        has_code = _fills(row, self.codes)
        has_unit_values = _fills(row, self.unit_values)
        label = self._label(row)
        if not self.is_items:
            is_name = self.detected.table == CATEGORIES.key and len(label.split()) < 6 and ":" not in label
            return "remark" if filled == 1 and label and not is_name else "data"
        if filled == 1 and label and not (has_code and looks_like_code(label)) and not has_figures:
            in_category = text_of(cell_at(row, self.mapping.columns.get("category"))) == label
            may_head = ("category" not in self.mapping or in_category) and (is_first or self.has_headings)
            # On a list of names and widths, a name alone is an item that is not yet measured.
            if may_head and (self.codes or self._has_counts):
                return "heading"
            return "data" if not self.codes and cell_at(row, self.mapping.columns.get("name")) == label else "remark"
        # Accounting reports put each group's sums on its heading. Some even add up the prices.
        if self.codes and not has_code and len(texts) == 1 and (self.has_headings or is_first):
            is_plain = not has_unit_values or _COUNTED.fullmatch(texts[0]) is not None
            if (is_plain and self.has_headings) or self._heads_a_group(index, is_plain):
                return "heading"
        return "data"

    def _heads_a_group(self, index: int, by_any_figure: bool) -> bool:
        """Whether the coded rows below add up to this row, which has no code."""

        def is_coded(other: Cells) -> bool:
            return _fills(other, self.codes)

        rows = self.rows
        if "category" in self.mapping or index + 1 == len(rows):
            return False
        if not is_coded(rows[index + 1]):
            # A group within a group.
            return any(map(is_coded, rows[index + 2 : index + 4])) and self._heads_a_group(index + 1, by_any_figure)
        group = list(takewhile(is_coded, map(rows.__getitem__, range(index + 1, len(rows)))))
        for mark in ".,":
            agree = [
                abs(sum(rough_number(cell_at(other, column), mark) or 0 for other in group) - total) < SUM_SLACK
                for column in self.figures
                if (total := rough_number(cell_at(rows[index], column), mark))
            ]
            if any(agree) if by_any_figure else sum(agree) > 1 and (len(group) > 1 or self.has_headings):
                return True
        return False

    def _is_too_small_for_a_total(self, row: Cells) -> bool:
        """Whether the row just above sold more, as it may above sales that were keyed in without an item."""
        column = self.mapping.columns.get("units_sold")
        above = self.data.rows[-1:]
        own, *last = (rough_number(cell_at(each, column)) or 0 for each in (row, *above))
        return 0 < own < max(last, default=0) and not self._adds_up(row)

    def _is_total(self, row: Cells, texts: list[str]) -> bool:
        lexicon = dictionary()
        has_unit_values = _fills(row, self.unit_values)
        if not texts:
            is_unlabelled_sum = self.is_items and bool(self.texts) and (not has_unit_values or self._adds_up(row))
            return is_unlabelled_sum or lexicon.mentions("total", self._label(row)[:_LONGEST_LABEL])
        label = next((text for text in texts if lexicon.mentions("total", text[:_LONGEST_LABEL])), None)
        if label is None:
            self.groups.add(text_of(cell_at(row, self.mapping.columns.get("category"))))
            return False
        others = [text for text in texts if text != label]
        rest = lexicon.without("total", words(label[:_LONGEST_LABEL]))
        if not self.is_items:
            return not rest and not others and self._adds_up(row)
        has_code = any(text_of(cell_at(row, column)) not in ("", label) for column in self.codes)
        if not rest and self._adds_up(row):
            # Even the barcodes may have been added up.
            return True
        if has_code or len(others) > 1 or (has_unit_values and len(texts) > 1):
            return False
        if not rest or label.endswith(":") or self._adds_up(row):
            return True
        # "Total Greek yoghurt" is an item; "Total Dairy" closes a group.
        closes_group = any(name and rest[-len(name) :] == name for name in map(words, self.groups))
        return closes_group or (bool(self.codes) and not has_unit_values and not looks_like_code(label))

    def _adds_up(self, row: Cells) -> bool:
        """Whether the row is one of the last, and holds the sums of two or more rows above it."""
        if not any(row is other for other in self.rows[-_FOOT_ROWS:]) or len(self.data.rows) < 2:
            return False
        for mark in ".,":
            stated = {column: total for column in self.figures if (total := rough_number(cell_at(row, column), mark))}
            sums = (sum(rough_number(cell, mark) or 0 for cell in self.data.column(column)) for column in stated)
            agreeing = sum(map(lambda own, total: abs(own - total) < SUM_SLACK, sums, stated.values()))
            if stated and 2 * agreeing > len(stated):
                return True
        return False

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
                self.issues.warn(messages[kind].format(rows=counted(len(rows), "row"), labels=labels), column, number)

    def _find_ragged(self, data: DataRows) -> None:
        """Reports rows with more cells than headers, as an unquoted separator causes."""
        sheet = self.detected.sheet
        start = self.detected.start
        if not sheet.lengths or not data.rows:
            return
        room = max(sheet.lengths[self.detected.top : max(start, self.detected.top + 1)])
        usual = max(room, Counter(sheet.lengths[start:]).most_common(1)[0][0])
        if max(sheet.lengths[start:]) <= room:
            return
        kept = set(data.numbers)
        for row, number, length in zip(self.rows, sheet.numbers[start:], sheet.lengths[start:], strict=True):
            if (len(row) > room or length > usual) and number in kept:
                data.ragged.add(number)
                if len(data.ragged) <= MAX_PER_KIND:
                    message = (
                        f"Row {number} has {length} cells under {room} headers. A name or a number in it may hold "
                        f"the separator “{sheet.separator}”. Put that cell in quotation marks, or add the header."
                    )
                    self.issues.error(message, room, number)


def _fills(row: Cells, columns: list[int]) -> bool:
    return any(not is_blank(cell_at(row, column)) for column in columns)


def _constant_columns(rows: list[Cells], mapping: ColumnMapping) -> set[int]:
    """Unused columns that say the same on every row, such as the branch. A heading has them too."""
    first = rows[0] if len(rows) > 2 else ()
    unused = {column for column, cell in enumerate(first) if not is_blank(cell)}
    unused -= {column for name, column in mapping.columns.items() if name not in _CONTEXT}
    return {column for column in unused if all(cell_at(row, column) == first[column] for row in rows)}


def _with_merges_filled(detected: DetectedTable, mapping: ColumnMapping) -> list[Cells]:
    """The rows, with each merged cell copied down its column. Not sales: they would count twice."""
    rows = detected.sheet.rows[detected.start :]
    shared = {column for name, column in mapping.columns.items() if name not in ("units_sold", "base_demand")}
    merges = [merge for merge in detected.sheet.merges if merge.bottom > merge.top and merge.left in shared]
    numbers = detected.sheet.numbers[detected.start :]
    indexes = {number: index for index, number in enumerate(numbers)} if merges else {}
    for merge in merges:
        index = indexes.get(merge.top)
        if index is None or is_blank(value := cell_at(rows[index], merge.left)):
            continue
        while index + 1 < len(rows) and numbers[index + 1] <= merge.bottom:
            index += 1
            row = rows[index] + (None,) * (merge.left + 1 - len(rows[index]))
            rows[index] = (*row[: merge.left], value, *row[merge.left + 1 :])
    return rows
