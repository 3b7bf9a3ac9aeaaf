"""A store with one thing changed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from shelfplanner.demand.substitution import scaled_shares
from shelfplanner.errors import InputError
from shelfplanner.store.values import DEFAULT_ELASTICITY, DEFAULT_SUBSTITUTION_RATE, Board, Item, Store

# The paper's experiment: maxima up to this length grow by half.
RELAXED_UP_TO_MM = 10_000


def relaxed(store: Store) -> Store:
    """The paper's experiment: every category maximum of 1,000 cm or less, times 1.5."""
    categories = tuple(
        replace(each, max_width_mm=each.max_width_mm * 3 // 2)
        if each.max_width_mm is not None and each.max_width_mm <= RELAXED_UP_TO_MM
        else each
        for each in store.categories
    )
    return replace(store, categories=categories)


def with_categories(store: Store, changes: Mapping[str, Mapping[str, Any]]) -> Store:
    """The store with new values of `Category`'s fields, given by the category's name."""
    if unknown := sorted(changes.keys() - {each.name for each in store.categories}):
        raise InputError(f"There is no category “{unknown[0]}”. Check its spelling.")
    return replace(store, categories=tuple(replace(each, **changes.get(each.name, {})) for each in store.categories))


def with_item_kept(store: Store, sku: str) -> Store:
    """The store with the item as Must stock, even if it was Never stock or was refused."""
    items = tuple(
        replace(item, min_facings=max(item.min_facings or 0, 1), max_facings=item.max_facings or None, refused="")
        if item.sku == sku
        else item
        for item in store.items
    )
    return replace(store, items=items)


def with_assumptions(store: Store, elasticity_factor: float = 1.0, substitution_factor: float = 1.0) -> Store:
    """Every elasticity and every substitution share multiplied, as far as they stay within 1."""
    if min(elasticity_factor, substitution_factor) < 0:
        raise InputError("A factor is below 0. Give 1 to leave a guess as it is, or 0.5 to halve it.")

    def times(value: float | None, default: float, factor: float) -> float | None:
        return value if factor == 1 else min(1.0, round((default if value is None else value) * factor, 12))

    categories = tuple(
        replace(
            each,
            elasticity=times(each.elasticity, DEFAULT_ELASTICITY, elasticity_factor),
            substitution_rate=times(each.substitution_rate, DEFAULT_SUBSTITUTION_RATE, substitution_factor),
        )
        for each in store.categories
    )
    items = tuple(
        item if item.elasticity is None else replace(item, elasticity=times(item.elasticity, 0, elasticity_factor))
        for item in store.items
    )
    links = store.links
    if links and substitution_factor != 1:
        source = np.unique([link.from_sku for link in links], return_inverse=True)[1]
        shares = scaled_shares(source, np.array([link.probability for link in links]), substitution_factor)
        links = tuple(replace(link, probability=min(p, 1.0)) for link, p in zip(links, shares.tolist(), strict=True))
    return replace(store, items=items, categories=categories, links=links)


def with_length(store: Store, length_mm: int) -> Store:
    """The store at this length. Boards come off the end of the last aisle, or are added in bays like its last."""
    if length_mm <= 0:
        raise InputError("The shelf length is not above 0. Enter the length of all shelves.")
    if not store.boards or length_mm == store.shelf_length_mm:
        return replace(store, shelf_length_mm=length_mm)
    aisles = {name: n for n, name in enumerate(dict.fromkeys(board.aisle for board in store.boards))}
    boards = sorted(store.boards, key=lambda board: (aisles[board.aisle], board.bay, board.shelf))
    last = boards[-1]
    pattern = [_clear(board) for board in boards if (board.aisle, board.bay) == (last.aisle, last.bay)]
    over = store.shelf_length_mm - length_mm
    added = 0
    while over < 0:
        bay, shelf = divmod(added, len(pattern))
        boards.append(replace(pattern[shelf], bay=last.bay + 1 + bay, category=""))
        over, added = over + boards[-1].usable_mm, added + 1
    while over >= boards[-1].usable_mm:
        over -= boards.pop().usable_mm
    if over:
        boards[-1] = replace(_clear(boards[-1]), width_mm=boards[-1].usable_mm - over)
    if length_mm < store.shelf_length_mm:
        # What stood on the lost boards must find room, so the store is laid out afresh.
        store = replace(store, positions=(), strays=())
    return replace(store, boards=tuple(boards), shelf_length_mm=length_mm)


def with_choices_of(store: Store, scenario: Store) -> Store:
    """The store's own items, sales and positions, with the scenario's settings, limits and guesses."""
    items, categories = {item.sku: item for item in scenario.items}, {each.name: each for each in scenario.categories}

    def chosen(item: Item) -> Item:
        other = items.get(item.sku, item)
        return replace(item, elasticity=other.elasticity, min_facings=other.min_facings, max_facings=other.max_facings)

    same_items = items.keys() == {item.sku for item in store.items}
    return replace(
        scenario,
        items=tuple(map(chosen, store.items)),
        categories=tuple(categories.get(each.name, each) for each in store.categories),
        links=scenario.links if same_items else store.links,
        positions=store.positions,
        strays=store.strays,
        positions_partial=store.positions_partial,
        history=store.history,
        period_days=store.period_days,
    )


def _clear(board: Board) -> Board:
    return replace(board, blocked_from_mm=None, blocked_width_mm=None)
