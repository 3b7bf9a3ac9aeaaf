"""Record which items stand on shelves that have not been scanned.

A file need not say. It is then worked out once, from what sells, and written into the draft before anything changes
the evidence: otherwise a new position or a month without a sale would change what the shop is taken to stock.
"""

from collections.abc import Container, Mapping
from dataclasses import replace

from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.rows import Reading, positions_are_partial, read_items, seems_stocked


def unscanned_skus(draft: Draft, items: Mapping[int, Reading], partial: bool) -> set[str]:
    """The items that are stocked but have no position. `items` are the draft's, as `read_items` gives them."""
    placed = {row.text("sku") for row in draft.positions if row.get("facings")}
    found = set()
    for index, reading in items.items():
        fields = reading.fields
        if "sku" not in fields or fields["sku"] in placed or fields.get("current_facings") == 0:
            continue
        recorded = draft.items[index].get("unscanned")
        if recorded is True or (recorded is None and partial and seems_stocked(fields)):
            found.add(fields["sku"])
    return found


def with_unscanned_recorded(draft: Draft) -> Draft:
    """The draft, saying outright whether its positions are partial and which items they leave out.

    It builds the same store. If all is recorded already, the same draft is returned.
    """
    if not any(row.cells for row in draft.positions):
        # That earlier positions were complete says nothing of the next.
        return _with_setting(draft, None) if draft.settings.get("positions_partial") is False else draft
    items = read_items(draft)
    partial = positions_are_partial(draft, items)
    unscanned = unscanned_skus(draft, items, partial)
    rows = list(draft.items)
    for index in items:
        if (is_unscanned := rows[index].text("sku") in unscanned) != (rows[index].get("unscanned") is True):
            rows[index] = rows[index].with_cells({"unscanned": is_unscanned or None})
    return _with_setting(_with_items(draft, rows), partial)


def with_sellers_found(draft: Draft, selling: Container[str]) -> Draft:
    """The draft in which those of these items that were taken for unstocked, for want of any sale, are unscanned.

    That holds only while the positions are partial, and not for an item that a reset took off or that is new.
    """
    if draft.settings.get("positions_partial") is not True or not draft.positions:
        return draft
    placed = {row.text("sku") for row in draft.positions}
    taken_off = draft.history.taken_off if draft.history else frozenset()

    def is_found(row: Row) -> bool:
        sku = row.text("sku")
        was_silent = row.get("units_sold") == 0 and not row.get("current_facings") and row.get("unscanned") is None
        return (
            was_silent and sku in selling and sku not in placed and sku not in taken_off and not row.get("new_product")
        )

    found: dict[str, Cell] = {"unscanned": True, "current_facings": None, "sold_facings": None}
    return _with_items(draft, [row.with_cells(found) if is_found(row) else row for row in draft.items])


def with_all_scanned(draft: Draft) -> Draft:
    """The draft once the manager says that the positions cover the whole shop."""
    rows = [row.with_cells({"unscanned": None}) if "unscanned" in row.cells else row for row in draft.items]
    return _with_setting(_with_items(draft, rows), False)


def _with_items(draft: Draft, rows: list[Row]) -> Draft:
    same = all(new is old for new, old in zip(rows, draft.items, strict=True))
    return draft if same else replace(draft, items=tuple(rows))


def _with_setting(draft: Draft, partial: bool | None) -> Draft:
    if draft.settings.get("positions_partial") is partial:
        return draft
    return replace(draft, settings=draft.settings.with_cells({"positions_partial": partial}))
