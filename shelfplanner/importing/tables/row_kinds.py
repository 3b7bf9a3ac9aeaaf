"""Sorting the rows below a header into data, headings, totals and remarks, by their cells and by their sums."""

import re
from itertools import takewhile
from operator import itemgetter

from shelfplanner.importing.cells.grid import Cells, Raw, cell_at, is_blank
from shelfplanner.importing.cells.numbers import rough_number
from shelfplanner.importing.cells.texts import looks_like_code, text_of
from shelfplanner.importing.dictionary import dictionary, words
from shelfplanner.importing.fields import IDENTITIES, TOTALS, is_text
from shelfplanner.importing.headers.detection import DetectedTable
from shelfplanner.importing.tables.column_mapping import ColumnMapping
from shelfplanner.importing.tables.group_sums import SUM_SLACK, heading_rows, may_begin_with_a_sum
from shelfplanner.store.columns import CATEGORIES, ITEMS, RULES

# What an item's own row has, and a heading or a totals row does not.
_UNIT_VALUES = ("price", "net_price", "width_cm", "dimensions")
_LONGEST_LABEL = 120
_FOOT_ROWS = 5
_LABEL_COLUMNS = 12
# An item may sell as much as a few others by chance.
_FEWEST_SUMMED = 6
_ROWS_PROBED = 300
_CONTEXT = ("shop", "year", "planogram")
_TEXT_COLUMNS = (*IDENTITIES, "category", "aisle", "from_sku", "to_sku", "handle")
COUNTED = re.compile(r"(.+?) \((\d{1,6})\)")


class RowClassifier:
    """Gives each row a kind: "data", "heading", "total", "remark", or "header" for a repeat of the header."""

    def __init__(self, detected: DetectedTable, mapping: ColumnMapping) -> None:
        self.detected = detected
        self.mapping = mapping
        self.rows = _with_merges_filled(detected, mapping)
        self.texts = self._columns_of(*_TEXT_COLUMNS)
        self.figures = [column for name, column in mapping.columns.items() if not is_text(detected.table, name)]
        self.codes = self._columns_of("sku", "barcode")
        self.unit_values = self._columns_of(*_UNIT_VALUES)
        self.of_sales = self._columns_of("date", "receipt")
        self.constant_columns = _constant_columns(self.rows, mapping)
        self.is_items = detected.table == ITEMS.key
        has_stock = any(entry and entry.field == "stock" for entry in detected.meanings)
        self._has_counts = has_stock or "price" in mapping or "units_sold" in mapping
        # What has been met so far.
        self._data: list[Cells] = []
        self._has_headings = False
        self._groups: set[str] = set()

    def kinds(self) -> list[str]:
        """Returns the kind of each of `rows`."""
        kinds = self._kinds_by_cells()
        if self.is_items and not self.mapping.is_clean:
            data = [index for index, kind in enumerate(kinds) if kind == "data"]
            # A group's sum stands above its rows or below them.
            for kind, order in (("heading", data), ("total", data[::-1])):
                if sums := self._sums_of_the_next(order):
                    for index in sums:
                        kinds[index] = kind
                    break
        return kinds

    def label(self, row: Cells) -> tuple[int, str]:
        """Returns a row's first text and its column, or else its first filled column and ""."""
        own = [(column, cell) for column, cell in enumerate(row) if column not in self.constant_columns]
        filled = [(column, text_of(cell)) for column, cell in own if not is_blank(cell)] or [(0, "")]
        texts = ((column, text) for column, text in filled if rough_number(text) is None)
        return next(texts, (filled[0][0], ""))

    def _columns_of(self, *names: str) -> list[int]:
        return [self.mapping.columns[name] for name in names if name in self.mapping]

    def _kinds_by_cells(self) -> list[str]:
        """Judges each row by the cells that it fills and by its words, given the rows above it."""
        header = set(self.detected.header)
        # A row that has all of these is plainly data, which spares the long lists the closer look.
        ordinary = [*self.codes[:1], *self.texts[:2], *self.unit_values[:1], *self.figures[:1]]
        is_decisive = bool(self.texts and self.figures) and (bool(self.codes) or "category" not in self.mapping)
        pick = itemgetter(*ordinary) if is_decisive else None
        last = max(ordinary, default=0)
        totals = self._labels_of_totals() if is_decisive else set()
        foot = len(self.rows) - _FOOT_ROWS
        kinds = []
        for index, row in enumerate(self.rows):
            is_full = pick is not None and len(row) > last and all(cells := pick(row)) and totals.isdisjoint(cells)
            if row in header:
                kinds.append("header")
            elif is_full and index < foot:
                kinds.append("data")
                self._data.append(row)
            else:
                kinds.append(self._look_closely(index, is_full))
        return kinds

    def _look_closely(self, index: int, is_full: bool) -> str:
        """Returns the kind of a row that has gaps or stands at the foot, and notes it for the rows below."""
        row = self.rows[index]
        kind = "data" if is_full or self.detected.table == RULES.key else self._kind(index)
        is_last = index + 1 == len(self.rows)
        if kind == "data" and (self._is_marked_total(row) or (is_last and self._is_unmarked_total(row))):
            return "total"
        if kind == "data":
            self._data.append(row)
        elif kind == "heading":
            self._has_headings = True
            self._groups.add(without_count(self.label(row)[1]))
        return kind

    def _sums_of_the_next(self, order: list[int]) -> list[int]:
        """Returns those of these rows that the ones after them add up to, if all fall into such groups."""
        columns = self._columns_of("units_sold", *TOTALS)[:2]
        if not columns or len(order) < 3 or self._is_a_sale(self.rows[order[0]]):
            return []
        probes = {mark: self._figures(order[:_ROWS_PROBED], columns, mark) for mark in ".,"}
        for mark in "." if probes["."] == probes[","] else ".,":
            if may_begin_with_a_sum(probes[mark]):
                sums = [order[place] for place in heading_rows(self._figures(order, columns, mark))]
                if sums and not self._are_items_by_their_codes(sums):
                    return sums
        return []

    def _figures(self, indexes: list[int], columns: list[int], mark: str) -> list[list[float]]:
        cells = [[cell_at(self.rows[index], column) for index in indexes] for column in columns]
        numbers = {cell: rough_number(cell, mark) or 0 for cell in set().union(*cells)}
        return [list(map(numbers.__getitem__, own)) for own in cells]

    def _is_a_sale(self, row: Cells) -> bool:
        """Tells whether a row has its day, its receipt and its item, as no sum of other rows does."""
        return bool(self.of_sales) and all(not is_blank(cell_at(row, own)) for own in (*self.of_sales, *self.texts))

    def _are_items_by_their_codes(self, sums: list[int]) -> bool:
        """Tells whether rows that add up others do so by chance: they have codes, as do all of a few rows."""
        if len(self._data) > _FEWEST_SUMMED or not all(_fills(row, self.codes) for row in self._data):
            return False
        return all(looks_like_code(text_of(cell_at(self.rows[index], self.codes[0]))) for index in sums)

    def _labels_of_totals(self) -> set[Raw]:
        texts = {row[column] for column in self.texts[:2] for row in self.rows if column < len(row)}
        return {text for text in texts if dictionary().mentions("total", text_of(text)[:_LONGEST_LABEL])}

    def _is_marked_total(self, row: Cells) -> bool:
        """Tells whether a row without a code says Total in a column that is not read, such as the row numbers'."""
        if not self.is_items or self.mapping.is_clean or _fills(row, self.codes):
            return False
        used = {column for name, column in self.mapping.columns.items() if name not in ("date", "receipt", *_CONTEXT)}
        unread = (cell for column, cell in enumerate(row[:_LABEL_COLUMNS]) if column not in used)
        return any(isinstance(cell, str) and dictionary().says("total", cell) for cell in unread)

    def _is_unmarked_total(self, row: Cells) -> bool:
        """Tells whether a last row without a code, whatever its name, has the units and money of all the others."""
        column = self.mapping.columns.get("units_sold")
        if column is None or self.mapping.is_clean or _fills(row, self.codes) or len(self._data) < _FEWEST_SUMMED:
            return False
        # Most last rows fail this, which spares adding up the table.
        own, *others = (rough_number(cell_at(each, column)) or 0 for each in (row, *self._data[-50:]))
        return own > max(others) and self._adds_up(row)

    def _kind(self, index: int) -> str:
        """Returns the kind of a row that lacks some of an item's cells, or mentions a total."""
        row = self.rows[index]
        texts = [text for column in self.texts if (text := text_of(cell_at(row, column)))]
        is_alone = self._is_alone(row)
        label = self.label(row)[1]
        has_figures = _fills(row, self.figures)
        if not texts and not has_figures and (self._data or not is_alone):
            return "heading" if self._has_headings and is_alone and label else "remark"
        if not texts and self._is_a_line_under_a_heading(row):
            return "data"
        if self._is_total(row, texts):
            return "remark" if not texts and self._is_too_small_for_a_total(row) else "total"
        if is_alone and label:
            return self._kind_of_a_lone_label(index, label)
        return "heading" if self.is_items and len(texts) == 1 and self._carries_its_sums(index, texts[0]) else "data"

    def _is_alone(self, row: Cells) -> bool:
        """Tells whether a row has one cell of its own."""
        return sum(not is_blank(cell) for column, cell in enumerate(row) if column not in self.constant_columns) == 1

    def _is_a_line_under_a_heading(self, row: Cells) -> bool:
        """Tells whether a row that names no item is a sale of the one in the heading above."""
        is_total = dictionary().mentions("total", self.label(row)[1][:_LONGEST_LABEL])
        return self._has_headings and _fills(row, self.of_sales) and not is_total

    def _kind_of_a_lone_label(self, index: int, label: str) -> str:
        """Returns the kind of a row that holds one text and nothing else."""
        row = self.rows[index]
        columns = self.mapping.columns
        if not self.is_items:
            is_category = self.detected.table == CATEGORIES.key and len(label.split()) < 6 and ":" not in label
            return "data" if is_category else "remark"
        if _fills(row, self.figures) or (_fills(row, self.codes) and looks_like_code(label) and not self.of_sales):
            return "data"
        is_free = "category" not in columns or self.of_sales or text_of(cell_at(row, columns["category"])) == label
        # On a list of names and widths, a name alone is an item that is not yet measured.
        if is_free and (self._has_headings or not self._data) and (self.codes or self._has_counts):
            return "heading"
        return "data" if not self.codes and cell_at(row, columns.get("name")) == label else "remark"

    def _carries_its_sums(self, index: int, label: str) -> bool:
        """Tells whether a row without a code heads a group, as in accounts. Some even add up the prices."""
        row = self.rows[index]
        if not self.codes or _fills(row, self.codes) or (self._data and not self._has_headings):
            return False
        is_plain = not _fills(row, self.unit_values) or COUNTED.fullmatch(label) is not None
        return (is_plain and self._has_headings) or self._heads_a_group(index, is_plain)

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
            if any(agree) if by_any_figure else sum(agree) > 1 and (len(group) > 1 or self._has_headings):
                return True
        return False

    def _is_too_small_for_a_total(self, row: Cells) -> bool:
        """Tells whether the row just above sold more, as it may above sales that were keyed in without an item."""
        column = self.mapping.columns.get("units_sold")
        own, *last = (rough_number(cell_at(each, column)) or 0 for each in (row, *self._data[-1:]))
        says_total = dictionary().mentions("total", self.label(row)[1][:_LONGEST_LABEL])
        return 0 < own < max(last, default=0) and not says_total and not self._adds_up(row)

    def _is_total(self, row: Cells, texts: list[str]) -> bool:
        """Tells whether a row is a total: it says so and is no item, or it has figures and no text."""
        mentions = dictionary().mentions
        if not texts:
            has_sums = _fills(row, self.figures) and (not _fills(row, self.unit_values) or self._adds_up(row))
            is_unlabelled_sum = self.is_items and bool(self.texts) and has_sums
            return is_unlabelled_sum or mentions("total", self.label(row)[1][:_LONGEST_LABEL])
        label = next((text for text in texts if mentions("total", text[:_LONGEST_LABEL])), None)
        if label is None:
            self._groups.add(text_of(cell_at(row, self.mapping.columns.get("category"))))
            return False
        others = [text for text in texts if text != label]
        rest = dictionary().without("total", words(label[:_LONGEST_LABEL]))
        if not rest and (self.is_items or not others) and self._adds_up(row):
            # Even the barcodes may have been added up.
            return True
        has_code = any(text_of(cell_at(row, column)) not in ("", label) for column in self.codes)
        is_item = has_code or len(others) > 1 or (_fills(row, self.unit_values) and len(texts) > 1)
        return self.is_items and not is_item and self._closes_a_group(row, label, rest)

    def _closes_a_group(self, row: Cells, label: str, rest: tuple[str, ...]) -> bool:
        """Tells "Total Dairy", which closes a group, from "Total Greek yoghurt". `rest` is the label less its total."""
        if not rest or label.endswith(":") or self._adds_up(row):
            return True
        if any(name and rest[-len(name) :] == name for name in map(words, self._groups)):
            return True
        return bool(self.codes) and not _fills(row, self.unit_values) and not looks_like_code(label)

    def _adds_up(self, row: Cells) -> bool:
        """Tells whether the row is one of the last, and holds the sums of two or more rows above it."""
        if not any(row is other for other in self.rows[-_FOOT_ROWS:]) or len(self._data) < 2:
            return False
        for mark in ".,":
            stated = {column: total for column in self.figures if (total := rough_number(cell_at(row, column), mark))}
            sums = (sum(rough_number(cell_at(each, column), mark) or 0 for each in self._data) for column in stated)
            agreeing = sum(map(lambda own, total: abs(own - total) < SUM_SLACK, sums, stated.values()))
            if stated and 2 * agreeing > len(stated):
                return True
        return False


def without_count(label: str) -> str:
    """Returns a heading such as "Biscuits (12)" without its count."""
    return found[1] if (found := COUNTED.fullmatch(label)) else label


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
