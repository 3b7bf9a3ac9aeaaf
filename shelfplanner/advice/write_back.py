"""Writes a changed store back into the manager's tables."""

from dataclasses import replace

from shelfplanner.store.build import build_store
from shelfplanner.store.columns import CATEGORIES, ITEMS, RULES, SHELVES, SUBSTITUTION, Table
from shelfplanner.store.draft import Cell, Draft, Row, draft_of
from shelfplanner.store.values import Store

_KEYS = (
    (ITEMS, ("sku",)),
    (CATEGORIES, ("name",)),
    (SUBSTITUTION, ("from_sku", "to_sku")),
    (SHELVES, ("aisle", "bay", "shelf")),
)

_Key = tuple[Cell, ...]


def draft_with(draft: Draft, store: Store) -> Draft:
    """The draft that builds `store`, with only the cells that must differ rewritten.

    Rows set aside, lengths as typed and the place of each row in its file all stay.
    Raises InputError if the draft itself has errors.
    """
    old, new = draft_of(build_store(draft)), draft_of(store)
    result = replace(draft, settings=_rewritten(draft.settings, old.settings, new.settings))
    for table, columns in _KEYS:
        if old.rows(table.key) != new.rows(table.key):
            result = result.with_rows(table.key, _merged(table, columns, draft, old, new))
    if old.rules != new.rules:
        result = result.with_rows(RULES.key, new.rules)
    # Categories without a row of their own follow the order of the items, which may have changed.
    if [category.name for category in build_store(result).categories] != [each.name for each in store.categories]:
        result = result.with_rows(CATEGORIES.key, _merged(CATEGORIES, ("name",), draft, old, new))
    return result


def _merged(table: Table, columns: tuple[str, ...], draft: Draft, old: Draft, new: Draft) -> list[Row]:
    def key(row: Row) -> _Key:
        cells = (row.get(column) for column in columns)
        return tuple(
            str(cell) if table.by_key[c].kind == "text" else cell for c, cell in zip(columns, cells, strict=True)
        )

    before = {key(row): row for row in old.rows(table.key)}
    rows = draft.rows(table.key)
    in_use = {key(row): n for n, row in enumerate(rows) if row.get("set_aside") is not True and key(row) in before}
    wanted = [
        _rewritten(rows[in_use[key(row)]], before[key(row)], row) if key(row) in in_use else row
        for row in new.rows(table.key)
    ]
    # The rows in use take the slots of the rows that they replace, so that rows set aside stay where they were.
    slots, coming = set(in_use.values()), iter(wanted)
    taken = {key(row) for row in wanted}
    kept = [
        next(coming, None) if n in slots else row if table is ITEMS or key(row) not in taken else None
        for n, row in enumerate(rows)
    ]
    return [*(row for row in kept if row is not None), *coming]


def _rewritten(row: Row, old: Row, new: Row) -> Row:
    changes = {key: new.get(key) for key in {*old.cells, *new.cells} if old.get(key) != new.get(key)}
    return row.with_cells(changes) if changes else row
