"""One spelling for each category and SKU, across all the tables of a draft."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping

from shelfplanner.errors import Problem
from shelfplanner.files.reading.dictionary import folded
from shelfplanner.files.reading.texts import listed, loose_code
from shelfplanner.store.draft import Draft, Row

_ARABIC_FORMS = frozenset("يكى")


def with_one_spelling(draft: Draft, problems: list[Problem]) -> Draft:
    """ "tea" and "Tea" are one category, unless the Categories sheet lists both. 1 is the SKU 001, if there is no 1."""
    listed_names = [row.text("name") for row in draft.categories]
    used = Counter(row.text("category") for row in draft.items)
    by_use = sorted(used, key=lambda name: (-used[name], not _ARABIC_FORMS.isdisjoint(name)))
    preferred = {folded(name): name for name in reversed([*listed_names, *by_use])}
    exact = set(listed_names)

    def category(name: str) -> str:
        return name if name in exact else preferred.get(folded(name), name)

    why = "Spellings that differ only in case, spaces or letter forms were read as one category"
    for table in ("items", "shelves"):
        draft = _respelt(draft, table, "category", category, why, problems)
    if not draft.substitution:
        return draft
    skus = {row.text("sku") for row in draft.items}
    alike = defaultdict(list)
    for code in skus:
        alike[loose_code(code)].append(code)

    def sku(code: str) -> str:
        return code if code in skus or len(alike[loose_code(code)]) != 1 else alike[loose_code(code)][0]

    for key in ("from_sku", "to_sku"):
        draft = _respelt(draft, "substitution", key, sku, "SKUs were matched despite their zeros or case", problems)
    return draft


def _respelt(
    draft: Draft, table: str, key: str, respell: Callable[[str], str], why: str, problems: list[Problem]
) -> Draft:
    rows = draft.rows(table)
    texts = dict.fromkeys(row.text(key) for row in rows)
    changes: Mapping[str, str] = {text: new for text in texts if text and (new := respell(text)) != text}
    if not changes:
        return draft
    first: Row = next(row for row in rows if row.text(key) in changes)
    pairs = listed([f"{old}” as “{new}" for old, new in changes.items()], most=3)
    problems.append(Problem("warning", f"{why}: {pairs}.", *first.place(key)))
    return draft.with_rows(
        table, (row.with_cells({key: changes[row.text(key)]}) if row.text(key) in changes else row for row in rows)
    )
