"""The role of each row of a table, as found or as the user says, and the data rows with what their headings add."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from shelfplanner.importing.cells.grid import Cells, Raw, cell_at, column_letter, is_blank
from shelfplanner.importing.cells.texts import code_of, counted, listed, text_of
from shelfplanner.importing.fields import IDENTITIES
from shelfplanner.importing.headers.detection import DetectedTable
from shelfplanner.importing.options import ROW_ROLES
from shelfplanner.importing.tables.column_mapping import ColumnMapping
from shelfplanner.importing.tables.headings import Line, role_of_headings
from shelfplanner.importing.tables.issues import MAX_PER_KIND, IssueLog
from shelfplanner.importing.tables.row_kinds import RowClassifier, without_count
from shelfplanner.store.draft import Cell

_LEVELS = ("headings", "outer headings")
_HEADING_ROLES = ("category", "item", "shop", "date")
_ROWS_JUDGED = 200
_LINES_JUDGED = 3000
_BY_NUMBER = re.compile(r"row (\d{1,9})")
_SAID = {
    "total": "Left out as totals",
    "remark": "Left out as remarks",
    "category": "Read as category headings",
    "item": "Read as headings that name the item",
    "shop": "Read as headings that name the store",
    "date": "Read as headings that give the day",
}


@dataclass
class DataRows:
    """The rows of a table that are items or their sales."""

    rows: list[Cells] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    # The numbers of rows whose cells cannot be matched to the headers.
    ragged: set[int] = field(default_factory=set)
    # The totals rows, each with its number.
    totals: list[tuple[int, Cells]] = field(default_factory=list)

    def column(self, column: int) -> list[Raw]:
        return [row[column] if column < len(row) else None for row in self.rows]


class RowRoles:
    """Holds one of `options.ROW_ROLES` for each row below the header. Rows that are alike share a topic to answer."""

    def __init__(self, detected: DetectedTable, mapping: ColumnMapping, issues: IssueLog) -> None:
        self._detected = detected
        self._mapping = mapping
        self._issues = issues
        self._classifier = RowClassifier(detected, mapping)
        self.rows = self._classifier.rows
        self.numbers = detected.sheet.numbers[detected.start :]
        self._kinds = self._classifier.kinds()
        self.roles = list(self._kinds)
        # The rows that were not taken for data.
        self.odd = [index for index, kind in enumerate(self._kinds) if kind not in ("data", "header")]
        answers = self._answers()
        for level in _LEVELS:
            self._settle_headings(level, answers.get(level))
        for index in range(len(self.rows)) if answers else ():
            if self._kinds[index] != "header":
                self.roles[index] = answers.get(self.topic(index), self.roles[index])

    def topic(self, index: int) -> str:
        """Returns the name of the rows that are like this one: by their level, their gaps, or else their text."""
        row = self.rows[index]
        kind = self._kinds[index]
        if kind == "heading":
            return _LEVELS[self._kinds[index + 1 : index + 2] == ["heading"]]
        gaps = " ".join(column_letter(column) for column in self._usual_columns if is_blank(cell_at(row, column)))
        if kind == "data" and not gaps:
            return f"rows of {self._classifier.label(row)[1][:60] or self.numbers[index]}"
        return f"{'rows' if kind == 'data' else kind + 's'} without {gaps or 'gaps'}"

    @cached_property
    def _usual_columns(self) -> list[int]:
        """The columns that most of the data rows fill."""
        rows = [row for row, kind in zip(self.rows[:_ROWS_JUDGED], self._kinds, strict=False) if kind == "data"]
        fills = Counter(column for row in rows for column, cell in enumerate(row) if not is_blank(cell))
        return sorted(column for column, count in fills.items() if 2 * count > len(rows))

    def _answers(self) -> dict[str, str]:
        """Returns the roles that the user gave, by topic. "row 7" stands for the topic of that row."""
        answers = {}
        for topic, role in self._issues.answers_among(ROW_ROLES).items():
            number = int(found[1]) if (found := _BY_NUMBER.fullmatch(topic)) else None
            if number is not None and number in self.numbers:
                answers[self.topic(self.numbers.index(number))] = role
            elif topic.startswith((*_LEVELS, "rows ", "totals ", "remarks ")):
                answers[topic] = role
            else:
                continue
            self._issues.taken.add(topic)
        return answers

    def _settle_headings(self, level: str, answer: str | None) -> None:
        """Gives the headings of one level their role, and asks if it is in doubt."""
        own = [index for index in self.odd if self._kinds[index] == "heading" and self.topic(index) == level]
        if not own:
            return
        labels = {index: self._label(index) for index in own}
        lines, items = self._lines_under(labels)
        role, doubt = role_of_headings(lines, items, self._mapping, level == _LEVELS[0]) if lines else ("remark", "")
        if doubt and answer in (None, self._issues.answer(level)):
            text = f"The rows stand under headings such as {listed(list(dict.fromkeys(labels.values())), 2)}. {doubt}"
            choices = {name: ROW_ROLES[name] for name in ("item", "category", "shop", "remark")}
            column = self._classifier.label(self.rows[own[0]])[0]
            if answer in (None, *choices):
                role = self._issues.decide(level, text, column, choices, role, row=self.numbers[own[0]])
        for index in own:
            self.roles[index] = answer or role

    def _lines_under(self, labels: dict[int, str]) -> tuple[list[Line], list[str]]:
        """Returns the first data rows below some headings, each with its heading, and the item of each."""
        columns = [self._mapping.columns[name] for name in IDENTITIES if name in self._mapping]
        lines: list[Line] = []
        items = []
        label = item = ""
        for index in range(len(self.rows))[min(labels) :][:_LINES_JUDGED]:
            row = self.rows[index]
            label = labels.get(index, label)
            item = self._label(index) if self.roles[index] == "item" else item
            if self._kinds[index] == "data":
                lines.append((label, row))
                items.append(item or next(filter(None, (text_of(cell_at(row, column)) for column in columns)), ""))
        return lines, items

    def _label(self, index: int) -> str:
        column, text = self._classifier.label(self.rows[index])
        return without_count(text or text_of(cell_at(self.rows[index], column)))

    def data(self) -> DataRows:
        """Returns the data rows, and reports the others."""
        by_role: dict[str, list[int]] = defaultdict(list)
        for index, role in enumerate(self.roles):
            by_role[role].append(index)
        for role, said in _SAID.items():
            if own := by_role[role]:
                labels = listed([self._classifier.label(self.rows[n])[1] or f"row {self.numbers[n]}" for n in own])
                column = next(column for column, cell in enumerate(self.rows[own[0]]) if not is_blank(cell))
                self._issues.warn(f"{said}, {counted(len(own), 'row')}: {labels}.", column, self.numbers[own[0]])
        data = DataRows([self.rows[n] for n in by_role["data"]], [self.numbers[n] for n in by_role["data"]])
        data.totals = [(self.numbers[n], self.rows[n]) for n in by_role["total"] if self._kinds[n] != "heading"]
        self._find_ragged(data)
        return data

    def from_headings(self) -> dict[str, tuple[int, list[Cell]]]:
        """Returns the fields that headings give: for each, the headings' column and a cell for each data row."""
        if not any(role in self.roles for role in _HEADING_ROLES):
            return {}
        current: dict[str, Cell] = {}
        columns: dict[str, int] = {}
        rows = []
        for index, role in enumerate(self.roles):
            if role == "data":
                rows.append(current)
            elif role in _HEADING_ROLES:
                given = self._given_by(index, role)
                current = current | dict.fromkeys(IDENTITIES if role == "item" else ()) | given
                columns = dict.fromkeys(given, self._classifier.label(self.rows[index])[0]) | columns
        return {name: (column, [row.get(name) for row in rows]) for name, column in columns.items()}

    def _given_by(self, index: int, role: str) -> dict[str, Cell]:
        """Returns the cells that a heading gives its rows. One that names the item may have its codes too."""
        if role != "item":
            return {role: self._label(index)}
        columns = self._mapping.columns
        cells = {name: code_of(cell_at(self.rows[index], columns.get(name))) for name in IDENTITIES}
        return {name: cell for name, cell in cells.items() if cell} or {"name": self._label(index)}

    def _find_ragged(self, data: DataRows) -> None:
        """Reports rows with more cells than headers, as an unquoted separator causes."""
        sheet = self._detected.sheet
        start = self._detected.start
        if not sheet.lengths or not data.rows:
            return
        room = max(sheet.lengths[self._detected.top : max(start, self._detected.top + 1)])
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
                    self._issues.error(message, room, number)
