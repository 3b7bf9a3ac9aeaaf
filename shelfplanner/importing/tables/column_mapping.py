"""The column that supplies each field of a table, by its best reading and the user's answers."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from shelfplanner.importing.dictionary import Rank
from shelfplanner.importing.fields import ADDED, IGNORED, STOCK_VALUES, is_length
from shelfplanner.importing.headers.detection import DetectedTable, chosen
from shelfplanner.importing.headers.meaning import Meaning, unit_in
from shelfplanner.importing.options import Answer
from shelfplanner.importing.roles.assignment import Assignment, assign
from shelfplanner.importing.roles.candidates import Candidate, candidates_of
from shelfplanner.importing.roles.context import Context
from shelfplanner.importing.roles.profiles import Profiles
from shelfplanner.importing.roles.sums import TAKINGS
from shelfplanner.importing.tables.column_questions import ColumnQuestions
from shelfplanner.importing.tables.issues import IssueLog
from shelfplanner.store.columns import TABLES

# Where the chosen column has a gap, a synonym may fill it.
_HAS_FALLBACKS = ("sku", "barcode", "name", "category", "date", "line_kind", "line_status", "voided")
_ROW_TOTALS = ("amount", "quantity", "units_sold", "sales", *TAKINGS)
_PRICES = ("price", "net_price")
_SETTLED = 100

Candidates = dict[int, list[Candidate]]


@dataclass
class ColumnMapping:
    """The column that supplies each field of a table."""

    profiles: Profiles
    # Headed as our own workbook is. Such a table is taken at its word: nothing in it is summed or filled in.
    is_clean: bool
    columns: dict[str, int] = field(default_factory=dict)
    meanings: dict[str, Meaning] = field(default_factory=dict)
    # Further columns for a field, best first.
    fallbacks: dict[str, list[int]] = field(default_factory=dict)
    # For a field that is the sum of several columns: all of them.
    series: dict[str, list[int]] = field(default_factory=dict)
    # Filled columns that are not used, and whose headers are not known.
    spare: list[int] = field(default_factory=list)
    # By column: the sum or tendency that bears its field out, in words.
    reasons: dict[int, str] = field(default_factory=dict)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def add(self, column: int, entry: Meaning) -> None:
        self.columns[entry.field] = column
        self.meanings[entry.field] = entry


def map_columns(detected: DetectedTable, answer: Answer | None, issues: IssueLog) -> ColumnMapping:
    """Chooses a field for each column, and reports what was assumed, is in doubt or goes unused."""
    profiles = Profiles(detected)
    meanings = {column: entry for column, entry in enumerate(detected.meanings) if entry and profiles.is_filled(column)}
    series = _series(detected, meanings, answer)
    for columns in series.values():
        profiles.add_up(columns)
        meanings |= dict.fromkeys(columns[1:], Meaning("other", Rank.CHOSEN))
    _drop_row_totals(meanings, series, profiles)
    context = Context(detected, profiles, meanings)
    offered = _without_sparse(candidates_of(context), profiles)
    candidates = offered if answer is None else _answered(context, offered, answer, series)
    assignment = _settle_price(context, candidates, answer is not None, issues)
    mapping = _mapping(context, assignment, offered, series)
    questions = ColumnQuestions(context, assignment, issues)
    mapping.reasons = {column: questions.reason(column) for column in mapping.columns.values()}
    questions.report_series(mapping.series)
    if answer is None:
        questions.ask(offered, mapping.spare)
    return mapping


def _series(detected: DetectedTable, meanings: dict[int, Meaning], answer: Answer | None) -> dict[int, list[int]]:
    """Returns the columns to add up, by the first of them: months or weeks, and any that the user gave one field."""
    groups: dict[int | str, list[int]] = defaultdict(list)
    for column, entry in enumerate(detected.meanings):
        if answer is not None:
            name = answer.fields[column] if column < len(answer.fields) else ""
            groups[name] += [column] * (name in ADDED)
        elif entry is not None and entry.series is not None:
            groups[entry.series].append(column)
        elif column in meanings and meanings[column].rank == Rank.CHOSEN and meanings[column].field in ADDED:
            groups[meanings[column].field].append(column)
    series = {columns[0]: columns for columns in groups.values() if len(columns) > 1}
    for first, columns in series.items():
        # The first month may be empty.
        if (entry := detected.meanings[first]) and not meanings.keys().isdisjoint(columns):
            meanings[first] = entry
    return series


def _drop_row_totals(meanings: dict[int, Meaning], series: dict[int, list[int]], profiles: Profiles) -> None:
    """Sets aside a Total that is the sum of the months beside it. "Total sold" also tells what they count."""
    for first in series.keys() & meanings.keys():
        summed = np.nan_to_num(profiles[first].numbers)
        for column, entry in meanings.items():
            may_be_total = entry.field in _ROW_TOTALS and entry.rank != Rank.CHOSEN and column not in series
            if may_be_total and np.allclose(np.nan_to_num(profiles[column].numbers), summed, rtol=0, atol=0.051):
                meanings[column] = Meaning("other", Rank.CHOSEN)
                if entry.field != "amount" and meanings[first].field == "sales":
                    meanings[first] = replace(meanings[first], field=entry.field)


def _without_sparse(candidates: Candidates, profiles: Profiles) -> Candidates:
    """Marks down a column that is less than half as full as another with a header of the same field."""
    fullest: dict[str, int] = defaultdict(int)
    for column, own in candidates.items():
        for each in own:
            if not each.needs_clue and each.meaning.rank != Rank.GUESS:
                fullest[each.field] = max(fullest[each.field], profiles[column].fill)
    return {
        column: [
            replace(each, score=each.score - 3.5 * (2 * profiles[column].fill < fullest[each.field])) for each in own
        ]
        for column, own in candidates.items()
    }


def _answered(context: Context, offered: Candidates, answer: Answer, series: dict[int, list[int]]) -> Candidates:
    """Returns one candidate for each column that the user gave a field: the reader's own, where they agree."""
    detected = context.detected
    later_periods = {column for columns in series.values() for column in columns[1:]}
    candidates = {}
    for column, name in enumerate(answer.fields[: len(detected.labels)]):
        if name and column not in later_periods and (column in series or context.profiles.is_filled(column)):
            own = next((each.meaning for each in offered.get(column, ()) if each.field == name), None)
            candidates[column] = [Candidate(own or chosen(detected.table, name, detected.labels[column]), _SETTLED)]
    return candidates


def _settle_price(context: Context, candidates: Candidates, is_confirmed: bool, issues: IssueLog) -> Assignment:
    """Returns the best reading. A column headed as a price that is read as a total is a doubt with two answers."""
    assignment = assign(candidates, context.profiles)
    fields = {column: each.field for column, each in assignment.best.chosen.items()}
    priced = [
        column
        for column, entry in context.meanings.items()
        if entry.field in _PRICES and entry.rank != Rank.CHOSEN and fields.get(column) in (*_PRICES, *TAKINGS)
    ]
    column = max(priced, key=lambda each: fields[each] in TAKINGS, default=None)
    if column is None or "units_sold" not in assignment.best.columns:
        return assignment
    is_total = fields[column] in TAKINGS
    if not issues.answer("price") and (is_confirmed or not is_total):
        return assignment
    text = f"“{context.detected.label(column)}” rises with the quantity sold."
    choices = {"total": "The total for all units sold", "each": "The price of one pack"}
    wants_total = issues.decide("price", text, column, choices, "each" * context.is_clean) == "total"
    header = context.meanings[column]
    name = TAKINGS[_PRICES.index(header.field)] if wants_total else header.field
    name = fields[column] if wants_total == is_total else name
    # The other columns keep their fields, whatever the answer does to the sums.
    settled = {other: [replace(own, score=_SETTLED, needs_clue=False)] for other, own in assignment.best.chosen.items()}
    return assign(settled | {column: [Candidate(replace(header, field=name), 2 * _SETTLED)]}, context.profiles)


def _mapping(
    context: Context, assignment: Assignment, offered: Candidates, series: dict[int, list[int]]
) -> ColumnMapping:
    """Turns the best reading into the fields' columns, with their synonyms and periods."""
    best = assignment.best
    mapping = ColumnMapping(context.profiles, context.is_clean)
    ignored = IGNORED if best.columns.keys().isdisjoint(STOCK_VALUES) else IGNORED - {"stock"}
    for column, own in best.chosen.items():
        if own.field not in ignored:
            mapping.add(column, _with_unit(own.meaning, context.detected.label(column)))
    mapping.series = {name: series[column] for name, column in mapping.columns.items() if column in series}
    for name in mapping.columns.keys() & (["date"] if mapping.is_clean else _HAS_FALLBACKS):
        mapping.fallbacks[name] = _synonyms(name, offered, assignment)
    if "sub_category" in mapping and "category" in mapping.fallbacks:
        mapping.fallbacks["category"].append(mapping.columns["sub_category"])
    _add_empty_columns(context, mapping)
    in_use = set(best.chosen).union(*mapping.series.values())
    mapping.spare = [column for column in context.unknown if column not in in_use]
    return mapping


def _with_unit(entry: Meaning, header: str) -> Meaning:
    return replace(entry, unit=entry.unit or unit_in(header)) if is_length(entry.field) else entry


def _add_empty_columns(context: Context, mapping: ColumnMapping) -> None:
    """Keeps the empty columns that have our own headers, so that a message about one can name its cells."""
    ours = TABLES[context.detected.table].by_key
    for column, entry in enumerate(context.detected.meanings):
        is_ours = entry is not None and entry.rank <= Rank.OURS and entry.field in ours
        if entry and is_ours and entry.field not in mapping and not context.profiles.is_filled(column):
            mapping.add(column, entry)


def _synonyms(name: str, offered: Candidates, assignment: Assignment) -> list[int]:
    """Returns the unused columns whose headers also name a field, the best first."""
    scores = {
        column: each.score
        for column, own in offered.items()
        for each in own
        if each.field == name and each.meaning.rank != Rank.GUESS and column not in assignment.best.chosen
        if not assignment.best.evidence_for(assignment.best.columns[name]) or name != "name"
    }
    return sorted(scores, key=scores.__getitem__, reverse=True)
