"""Which column supplies which field, when several could or none is named exactly."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from shelfplanner.importing.cells.texts import listed
from shelfplanner.importing.dictionary import Rank
from shelfplanner.importing.fields import ADDED, IGNORED, NEEDS, is_text, name_of
from shelfplanner.importing.headers.detection import DetectedTable, chosen
from shelfplanner.importing.headers.meaning import Meaning, guess
from shelfplanner.importing.options import Answer
from shelfplanner.importing.tables.ambiguous_columns import read_fixtures_as_bays
from shelfplanner.importing.tables.ambiguous_money import MoneyResolver
from shelfplanner.importing.tables.issues import IssueLog
from shelfplanner.importing.tables.sample import Sample
from shelfplanner.store.columns import ITEMS, SHELVES, TABLES

# Where the chosen column has a gap, a synonym may fill it.
_HAS_FALLBACKS = ("sku", "barcode", "name", "category", "date", "line_kind", "line_status", "voided")
# Headers that may turn out to supply a need, once their values are seen.
_AMBIGUOUS_SOURCES = {"margin_percent": ("margin", "profit"), "units_sold": ("quantity", "sales")}
_CLEAN_NEEDS = ("sku", "category", "width_cm", "price")


@dataclass
class ColumnMapping:
    """The column that supplies each field of a table."""

    columns: dict[str, int] = field(default_factory=dict)
    meanings: dict[str, Meaning] = field(default_factory=dict)
    # Further columns for a field, best first.
    fallbacks: dict[str, list[int]] = field(default_factory=dict)
    # For a field that is the sum of several columns: all of them.
    series: dict[str, list[int]] = field(default_factory=dict)
    # Filled columns that nothing is known of.
    unknown: list[int] = field(default_factory=list)
    # The same, also after the user has confirmed that they are not used.
    spare: list[int] = field(default_factory=list)
    # Headed as our own workbook is. Such a table is taken at its word: nothing in it is summed or filled in.
    is_clean: bool = False

    def __contains__(self, name: str) -> bool:
        return name in self.columns


def map_columns(detected: DetectedTable, answer: Answer | None, issues: IssueLog) -> ColumnMapping:
    sample = Sample(detected)
    meanings = {column: entry for column, entry in enumerate(detected.meanings) if entry is not None}
    ours = {entry.field for entry in meanings.values() if entry.rank == Rank.OURS}
    mapping = ColumnMapping(is_clean=detected.table != ITEMS.key or ours.issuperset(_CLEAN_NEEDS))
    if answer is not None:
        meanings = _answered(detected, answer, meanings)
    empty = {column: meanings.pop(column) for column in list(meanings) if not sample.fill(column)}
    unknown = [column for column in range(len(detected.labels)) if column not in meanings and sample.fill(column)]
    sample.series = _take_series(meanings)
    if answer is None:
        _promote_sub_category(meanings)
        _add_guesses(detected, sample, meanings, unknown)
    if detected.table == ITEMS.key:
        MoneyResolver(detected, sample, meanings, issues, mapping.is_clean).run()
    elif detected.table == SHELVES.key:
        read_fixtures_as_bays(sample, meanings)
    candidates = defaultdict(list)
    for column, entry in meanings.items():
        if entry.field not in IGNORED:
            candidates[entry.field].append(column)
    for name, columns in candidates.items():
        fullest = max(map(sample.fill, columns))
        # A top level that is the same for every item is no category.
        useless = {
            c for c in columns if name == "category" and len(columns) > 1 and len(set(sample.texts(c)) - {""}) == 1
        }
        useless = {c for c in useless if meanings[c].rank > Rank.FIRM or ">" in "".join(sample.texts(c)[:1])} | {
            c for c in columns if 2 * sample.fill(c) < fullest
        }
        columns.sort(key=lambda c: (meanings[c].rank != Rank.CHOSEN, c in useless, meanings[c].rank))
        mapping.columns[name] = columns[0]
        mapping.meanings[name] = meanings[columns[0]]
        if name in _HAS_FALLBACKS and (not mapping.is_clean or name == "date"):
            mapping.fallbacks[name] = columns[1:]
        _report_choice(detected, sample, meanings, columns, issues)
        if columns[0] in sample.series:
            _use_series(detected, mapping, name, sample.series[columns[0]], issues)
    if "sub_category" in mapping and "category" in mapping.fallbacks:
        mapping.fallbacks["category"].append(mapping.columns["sub_category"])
    for column, entry in empty.items():
        # Kept, so that a message about an empty column can name its cells.
        if entry.rank <= Rank.OURS and entry.field in TABLES[detected.table].by_key and entry.field not in mapping:
            mapping.columns[entry.field] = column
            mapping.meanings[entry.field] = entry
    # A guess that the values ruled out leaves the header unknown.
    dropped = {column for column, entry in meanings.items() if entry.field == "other" and entry.rank == Rank.GUESS}
    mapping.unknown = [column for column in unknown if column not in meanings or column in dropped]
    mapping.spare = [column for column, entry in enumerate(detected.meanings) if entry is None and answer is not None]
    mapping.spare = [c for c in mapping.spare if c in meanings and meanings[c].field == "other"] + mapping.unknown
    if named := [column for column in mapping.unknown if detected.labels[column]]:
        labels = listed([detected.labels[column] for column in named], most=8)
        issues.warn(f"Not used, because the header is not known: {labels}.", named[0])
    return mapping


def _promote_sub_category(meanings: dict[int, Meaning]) -> None:
    """Reads the sub-category as the category in a till's list that has no better one.

    A list of only codes and names is meant to add sub-categories to items that have their categories.
    """
    has_category = any(entry.field == "category" and entry.rank < Rank.LAST_RESORT for entry in meanings.values())
    has_figures = any(not is_text(ITEMS.key, entry.field) and entry.field not in IGNORED for entry in meanings.values())
    if has_figures and not has_category:
        for column, entry in meanings.items():
            if entry.field == "sub_category" and entry.rank != Rank.CHOSEN:
                meanings[column] = replace(entry, field="category", rank=max(entry.rank, Rank.LOOSE))


def _take_series(meanings: dict[int, Meaning]) -> dict[int, list[int]]:
    """The columns to add up: months or weeks, and any that the user gave one meaning. Only the first keeps its own."""
    groups: dict[int | str, list[int]] = defaultdict(list)
    for column, entry in meanings.items():
        if entry.series is not None:
            groups[entry.series].append(column)
        elif entry.rank == Rank.CHOSEN and entry.field in ADDED:
            groups[entry.field].append(column)
    series = {columns[0]: columns for columns in groups.values() if len(columns) > 1}
    for columns in series.values():
        for column in columns[1:]:
            del meanings[column]
    return series


def _use_series(
    detected: DetectedTable, mapping: ColumnMapping, name: str, columns: list[int], issues: IssueLog
) -> None:
    mapping.series[name] = columns
    labels = [detected.label(column) for column in columns]
    message = f"{name_of(detected.table, name)} is the sum of {len(columns)} columns, “{labels[0]}” to “{labels[-1]}”."
    issues.warn(message, columns[0])


def _answered(detected: DetectedTable, answer: Answer, own: dict[int, Meaning]) -> dict[int, Meaning]:
    """The user's choices. Where they confirm a column, its synonyms still fill its gaps."""
    fields = dict(enumerate(answer.fields[: len(detected.labels)]))
    confirmed = {entry.field for column, entry in own.items() if fields.get(column) == entry.field}
    fallbacks = {
        column: entry for column, entry in own.items() if entry.field in confirmed.intersection(_HAS_FALLBACKS)
    }
    return {
        column: fallbacks[column]
        if not name and column in fallbacks
        else chosen(detected.table, name or "other", detected.labels[column])
        for column, name in fields.items()
    }


def _add_guesses(detected: DetectedTable, sample: Sample, meanings: dict[int, Meaning], unknown: list[int]) -> None:
    """Guesses unknown headers: a misspelt one as any field, one that holds a known word only as a missing field."""
    for by_part in (False, True):
        for column in unknown:
            entry = None if column in meanings else guess(detected.table, detected.labels[column], by_part)
            present = {other.field for other in meanings.values()}
            if entry is None or entry.field in present or (by_part and not _is_lacking(detected, entry.field, present)):
                continue
            if is_text(detected.table, entry.field) or entry.field == "dimensions" or sample.is_numeric(column):
                meanings[column] = replace(entry, rank=Rank.GUESS)


def _is_lacking(detected: DetectedTable, name: str, present: set[str]) -> bool:
    if detected.table != ITEMS.key:
        return TABLES[detected.table].by_key[name].required
    for need, sources in NEEDS.items():
        if name in (*sources, *_AMBIGUOUS_SOURCES.get(need, ())):
            if name == "width_cm":
                # Three sizes in one cell may be the product's own, unfolded.
                return name not in present
            return present.isdisjoint((*sources, "margin", "profit") if need == "margin_percent" else sources)
    return False


def _report_choice(
    detected: DetectedTable, sample: Sample, meanings: dict[int, Meaning], columns: list[int], issues: IssueLog
) -> None:
    best = columns[0]
    entry = meanings[columns[0]]
    name = name_of(detected.table, entry.field)
    if entry.rank == Rank.GUESS:
        issues.warn(
            f"“{detected.label(best)}” was read as {name}. If it is something else, map it anew.", best, ask=True
        )
    elif entry.rank == Rank.LAST_RESORT and entry.field == "category":
        issues.warn(f"“{detected.label(best)}” was read as Category, for want of a better column.", best)
    is_exact = entry.rank == Rank.OURS
    # Where a board has a length and a width, either may be the one along the aisle.
    is_open = detected.table == SHELVES.key and entry.field == "width_cm" and entry.rank != Rank.CHOSEN
    peers = [c for c in columns[1:] if is_open or meanings[c].rank == entry.rank]
    rivals = [c for c in peers if sample.texts(c) != sample.texts(best)]
    matters = entry.field in TABLES[detected.table].by_key and (
        is_exact or entry.field not in ("sku", "barcode", "name")
    )
    if rivals and matters:
        labels = listed([detected.label(column) for column in (best, *rivals)])
        message = f"{labels} could each be {name}. The first was used. To use another, map it to {name}."
        issues.warn(message, rivals[0], ask=True)
