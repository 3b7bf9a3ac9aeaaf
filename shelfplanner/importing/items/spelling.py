"""One spelling for each category and SKU, across all the tables of a draft."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping

from shelfplanner.errors import Problem
from shelfplanner.importing.cells.texts import listed, loose_code
from shelfplanner.importing.dictionary import folded
from shelfplanner.store.draft import Draft, Row

_MAX_COMPARED = 200
_ARABIC_FORMS = frozenset("يكى")


def with_one_spelling(draft: Draft, problems: list[Problem]) -> Draft:
    """Unifies spellings: Tea and TEA, unless the Categories sheet lists both; 1 and the SKU 001, if there is no 1."""
    why = "Spellings that differ only in case, spaces or letter forms were read as one"
    names = [row.text("name") for row in draft.categories]
    category = _usual_spelling(draft, "category", names)
    for table in ("items", "shelves", "rules"):
        draft = _respelt(draft, table, "category", category, f"{why} category", problems)
    # Items with equal labels replace each other more readily, so a stray capital would change the plan.
    for key in ("brand", "size", "quality", "colour", "sub_category", "supplier"):
        draft = _respelt(
            draft, "items", key, _usual_spelling(draft, key, []), f"{why} {key.replace('_', '-')}", problems
        )
    problems += _near_misses(draft, names)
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


def _usual_spelling(draft: Draft, key: str, fixed: list[str]) -> Callable[[str], str]:
    """Returns a function that gives a text's commonest spelling in the draft, or its `fixed` one."""

    def plain(text: str) -> str:
        return folded(text).rstrip(".,;: ") or text

    used = Counter(row.text(key) for row in draft.items)
    by_use = sorted(used, key=lambda text: (-used[text], not _ARABIC_FORMS.isdisjoint(text)))
    preferred = {plain(text): text for text in reversed([*fixed, *by_use])}
    exact = set(fixed)
    return lambda text: text if text in exact else preferred.get(plain(text), text)


def _near_misses(draft: Draft, names: list[str]) -> list[Problem]:
    """Warnings for categories that nearly match the Categories sheet. They are not merged: they may be meant."""
    firsts = {row.text("category"): row for row in reversed(draft.items)} if names else {}
    unlisted = sorted(firsts.keys() - {"", *names})[:_MAX_COMPARED]
    if not unlisted:
        return []
    from rapidfuzz import fuzz, process

    problems = []
    for name in unlisted:
        near = process.extractOne(name, names, scorer=fuzz.ratio, processor=folded, score_cutoff=80)
        if near and re.findall(r"\d+", name) == re.findall(r"\d+", near[0]):
            message = f"“{name}” is not on the Categories sheet, so it has no limits. Did you mean “{near[0]}”?"
            problems.append(Problem("warning", message, *firsts[name].place("category")))
    return problems


def _respelt(
    draft: Draft, table: str, key: str, respell: Callable[[str], str], why: str, problems: list[Problem]
) -> Draft:
    """Respells one column of a draft's table, and reports the changes."""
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
