"""Today's shelves, from the Positions table. They are accepted as they stand, and what is odd is reported."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from shelfplanner.notes import ItemRef, Note
from shelfplanner.store.boards import BoardKey
from shelfplanner.store.values import Board, Item, Placement


class UnknownItems(Note):
    template = "These codes are on the shelves but not among the items: {items}. Add them, or a reset takes them off."
    items: tuple[ItemRef, ...]


class UnknownShelves(Note):
    template = (
        "These items stand on shelves that are not described, so they stay as they are: {items}. "
        "Add those shelves to plan them."
    )
    items: tuple[ItemRef, ...]


class ShelfOverflows(Note):
    template = (
        "Aisle {aisle}, bay {bay}, shelf {shelf} holds {used_mm} of packs but is {width_mm} wide. "
        "Check the widths and facings."
    )
    aisle: str
    bay: int
    shelf: int
    used_mm: int
    width_mm: int


class RunsOverlap(Note):
    template = (
        "On aisle {aisle}, bay {bay}, shelf {shelf}, these overlap a neighbour or the shelf's end: {items}. "
        "Check their widths and where they start."
    )
    aisle: str
    bay: int
    shelf: int
    items: tuple[ItemRef, ...]


class FacingsDiffer(Note):
    template = (
        "Current facings differs from the positions for {items}. The positions count; correct whichever is wrong."
    )
    items: tuple[ItemRef, ...]


@dataclass(frozen=True)
class Survey:
    """What the Positions table says."""

    items: tuple[Item, ...]
    positions: tuple[Placement, ...]
    strays: tuple[Placement, ...]
    # Each with the index of a row of the table.
    oddities: tuple[tuple[int, Note], ...]


def survey(
    rows: Mapping[int, Mapping[str, Any]],
    items: tuple[Item, ...],
    boards: tuple[Board, ...],
    gap_mm: int,
    unscanned: Container[str],
) -> Survey:
    """Stand each row's facings on its board, and give the items the sums as their current facings."""
    by_sku, board_at = {item.sku: item for item in items}, {board.key: board for board in boards}
    by_board: dict[BoardKey, list[int]] = defaultdict(list)
    facings: Counter[str] = Counter()
    for index, row in rows.items():
        if row["facings"]:
            by_board[row["aisle"], row["bay"], row["shelf"]].append(index)
            facings[row["sku"]] += row["facings"]
    astray = {rows[n]["sku"]: n for key, own in by_board.items() if key not in board_at for n in own}
    oddities: list[tuple[int, Note]] = []
    runs: list[Placement] = []
    for key, board in board_at.items():
        own = list(_stand([rows[n] for n in by_board.get(key, ())], board, by_sku, gap_mm))
        oddities += [(by_board[key][0], note) for note in _faults(own, board, by_sku)]
        runs += own
    surveyed = tuple(
        _with_facings(item, facings[item.sku], item.sku in unscanned, bool(boards) and item.sku in astray)
        for item in items
    )
    first_row = {row["sku"]: index for index, row in reversed(list(rows.items()))}
    differing = [
        a.sku for a, b in zip(items, surveyed, strict=True) if a.current_facings not in (None, b.current_facings)
    ]
    for kind, skus in (
        (UnknownItems, [sku for sku in facings if sku not in by_sku]),
        (UnknownShelves, [sku for sku in astray if sku in by_sku] if boards else []),
        (FacingsDiffer, differing),
    ):
        if skus:
            refs = tuple(ItemRef(sku, by_sku[sku].name if sku in by_sku else "") for sku in skus)
            oddities.append((first_row.get(skus[0], next(iter(rows))), kind(refs)))
    known = tuple(run for run in runs if run.sku in by_sku)
    return Survey(surveyed, known, tuple(run for run in runs if run.sku not in by_sku), tuple(oddities))


def _with_facings(item: Item, placed: int, unscanned: bool, astray: bool) -> Item:
    count = (item.current_facings or 1) if unscanned else placed
    elsewhere = unscanned or astray or item.elsewhere
    if (item.current_facings, item.elsewhere) == (count, elsewhere):
        return item
    return replace(item, current_facings=count, elsewhere=elsewhere)


def _stand(rows: list[Mapping[str, Any]], board: Board, by_sku: Mapping[str, Item], gap_mm: int) -> Iterator[Placement]:
    """One board's runs from left to right. A row with no distance follows the last; rows of one item join up."""
    for key in ("x_mm", "position"):
        if all(key in row for row in rows):
            rows = sorted(rows, key=lambda row: row[key])
            break
    pillar = board.blocked_from_mm or 0
    run: Placement | None = None
    end = 0
    for row in rows:
        sku, count = row["sku"], row["facings"]
        width = count * by_sku[sku].width_mm if sku in by_sku else 0
        x = row.get("x_mm")
        if x is None:
            x = end + gap_mm * (run is not None and run.sku != sku)
            if board.blocked_width_mm and x < pillar + board.blocked_width_mm and x + width > pillar:
                x = pillar + board.blocked_width_mm
        if run is not None and run.sku == sku and x == end:
            run = replace(run, facings=run.facings + count)
        else:
            if run is not None:
                yield run
            run = Placement(sku, board.aisle, board.bay, board.shelf, x, count)
        end = x + width
    if run is not None:
        yield run


def _faults(runs: list[Placement], board: Board, by_sku: Mapping[str, Item]) -> list[Note]:
    known = [(run, by_sku[run.sku]) for run in sorted(runs, key=lambda run: run.x_mm) if run.sku in by_sku]
    if (used := sum(run.facings * item.width_mm for run, item in known)) > board.usable_mm:
        return [ShelfOverflows(*board.key, used_mm=used, width_mm=board.usable_mm)]
    limits = [*(run.x_mm for run, _ in known[1:]), board.width_mm]
    over = [
        ItemRef(item.sku, item.name)
        for (run, item), limit in zip(known, limits, strict=False)
        if run.x_mm + run.facings * item.width_mm > limit
    ]
    return [RunsOverlap(*board.key, items=tuple(over))] if over else []
