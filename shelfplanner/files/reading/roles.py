"""Which column supplies which field, when several could or none is named exactly."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from shelfplanner.files.reading.dictionary import Rank
from shelfplanner.files.reading.fields import IGNORED, NEEDS, is_text, name_of
from shelfplanner.files.reading.finding import Found, chosen
from shelfplanner.files.reading.headers import Meaning, guess
from shelfplanner.files.reading.notes import Notes
from shelfplanner.files.reading.options import Answer
from shelfplanner.files.reading.sample import Sample
from shelfplanner.files.reading.texts import listed
from shelfplanner.files.reading.vague import settle_vague_columns
from shelfplanner.store.columns import ITEMS, TABLES

# Where the chosen column has a gap, a synonym may fill it.
_MAY_BE_PATCHED = ("sku", "barcode", "name", "category")
# Headers that may turn out to supply a need, once their values are seen.
_VAGUE_SUPPLY = {"margin_percent": ("margin", "profit"), "units_sold": ("quantity", "sales")}
_CLEAN_NEEDS = ("sku", "category", "width_cm", "price")


@dataclass
class Roles:
    columns: dict[str, int] = field(default_factory=dict)
    meanings: dict[str, Meaning] = field(default_factory=dict)
    # Further columns for a field, best first.
    spares: dict[str, list[int]] = field(default_factory=dict)
    # Filled columns that nothing is known of.
    unknown: list[int] = field(default_factory=list)
    # Headed as our own workbook is. Such a table is taken at its word: nothing in it is summed or filled in.
    is_clean: bool = False

    def __contains__(self, name: str) -> bool:
        return name in self.columns


def assign_roles(found: Found, answer: Answer | None, notes: Notes) -> Roles:
    sample = Sample(found)
    meanings = {column: entry for column, entry in enumerate(found.meanings) if entry is not None}
    ours = {entry.field for entry in meanings.values() if entry.rank == Rank.OURS}
    roles = Roles(is_clean=found.table != ITEMS.key or ours.issuperset(_CLEAN_NEEDS))
    if answer is not None:
        meanings = _answered(found, answer, meanings)
    empty = {column: meanings.pop(column) for column in list(meanings) if not sample.fill(column)}
    unknown = [column for column in range(len(found.labels)) if column not in meanings and sample.fill(column)]
    if answer is None:
        _add_guesses(found, sample, meanings, unknown)
    if found.table == ITEMS.key:
        settle_vague_columns(found, sample, meanings, notes)
    candidates = defaultdict(list)
    for column, entry in meanings.items():
        if entry.field not in IGNORED:
            candidates[entry.field].append(column)
    for name, columns in candidates.items():
        fullest = max(map(sample.fill, columns))
        columns.sort(key=lambda c: (meanings[c].rank != Rank.CHOSEN, 2 * sample.fill(c) < fullest, meanings[c].rank))
        roles.columns[name], roles.meanings[name] = columns[0], meanings[columns[0]]
        if name in _MAY_BE_PATCHED and not roles.is_clean:
            roles.spares[name] = columns[1:]
        _report_choice(found, sample, meanings, columns, notes)
    for column, entry in empty.items():
        # Kept, so that a message about an empty column can name its cells.
        if entry.rank <= Rank.OURS and entry.field in TABLES[found.table].by_key and entry.field not in roles:
            roles.columns[entry.field], roles.meanings[entry.field] = column, entry
    roles.unknown = [column for column in unknown if column not in meanings]
    if named := [column for column in roles.unknown if found.labels[column]]:
        labels = listed([found.labels[column] for column in named], most=8)
        notes.warn(f"Not used, because the header is not known: {labels}.", named[0])
    return roles


def _answered(found: Found, answer: Answer, own: dict[int, Meaning]) -> dict[int, Meaning]:
    """The user's choices. Where they confirm a column, its synonyms still fill its gaps."""
    fields = dict(enumerate(answer.fields[: len(found.labels)]))
    confirmed = {entry.field for column, entry in own.items() if fields.get(column) == entry.field}
    spares = {column: entry for column, entry in own.items() if entry.field in confirmed.intersection(_MAY_BE_PATCHED)}
    return {
        column: spares[column]
        if not name and column in spares
        else chosen(found.table, name or "other", found.labels[column])
        for column, name in fields.items()
    }


def _add_guesses(found: Found, sample: Sample, meanings: dict[int, Meaning], unknown: list[int]) -> None:
    """A misspelt header may stand for any field; one that merely holds a known word, only for one still lacking."""
    for by_part in (False, True):
        for column in unknown:
            entry = None if column in meanings else guess(found.table, found.labels[column], by_part)
            present = {other.field for other in meanings.values()}
            if entry is None or entry.field in present or (by_part and not _is_lacking(found, entry.field, present)):
                continue
            if is_text(found.table, entry.field) or entry.field == "dimensions" or sample.is_numeric(column):
                meanings[column] = replace(entry, rank=Rank.GUESS)


def _is_lacking(found: Found, name: str, present: set[str]) -> bool:
    if found.table != ITEMS.key:
        return TABLES[found.table].by_key[name].required
    for need, sources in NEEDS.items():
        if name in (*sources, *_VAGUE_SUPPLY.get(need, ())):
            return present.isdisjoint((*sources, "margin", "profit") if need == "margin_percent" else sources)
    return False


def _report_choice(
    found: Found, sample: Sample, meanings: dict[int, Meaning], columns: list[int], notes: Notes
) -> None:
    best, entry = columns[0], meanings[columns[0]]
    name = name_of(found.table, entry.field)
    if entry.rank == Rank.GUESS:
        notes.warn(f"“{found.label(best)}” was read as {name}. If it is something else, map it anew.", best, ask=True)
    is_exact = entry.rank == Rank.OURS
    rivals = [c for c in columns[1:] if meanings[c].rank == entry.rank and sample.texts(c) != sample.texts(best)]
    matters = entry.field in TABLES[found.table].by_key and (is_exact or entry.field not in ("sku", "barcode", "name"))
    if rivals and matters:
        labels = listed([found.label(column) for column in (best, *rivals)])
        message = f"{labels} could each be {name}. The first was used. To use another, map it to {name}."
        notes.warn(message, rivals[0], ask=True)
