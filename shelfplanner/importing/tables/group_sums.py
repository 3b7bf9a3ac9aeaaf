"""Finding the headings of a pivot table, which are rows that the rows below them add up to."""

import numpy as np

SUM_SLACK = 0.051
_MOST_LEVELS = 4
# One figure can add up by chance in a single group, unless it has more rows than this.
_FEW_ROWS = 5
_LARGEST_GROUP = 1000

Figures = tuple[float, ...]


def may_begin_with_a_sum(columns: list[list[float]]) -> bool:
    """Tells from a table's first rows whether one of the very first may be the sum of those after it."""
    figures = np.array(columns).clip(-1e18, 1e18)
    for top in range(min(_MOST_LEVELS, figures.shape[1] - 1)):
        left = figures[:, [top]] - np.cumsum(figures[:, top + 1 :], axis=1)
        is_met = (np.abs(left) < SUM_SLACK).all(axis=0).any()
        if figures[:, top].any() and (is_met or (left[:, -1] > 0).all()):
            return True
    return False


def heading_rows(columns: list[list[float]]) -> list[int]:
    """Returns the indexes of the headings, if the whole table is headings and their rows; else none."""
    rows = list(zip(*columns, strict=True))
    for depth in range(1, _MOST_LEVELS if len(columns) > 1 else 2):
        if found := _even_levels(rows, depth):
            return found
    # A group of one item and two items that sold alike look the same, so both readings are tried.
    return (_nested(rows, fewest=2) or _nested(rows, fewest=1)) if len(columns) > 1 else []


def _is_nothing(rest: Figures) -> bool:
    return all(abs(left) < SUM_SLACK for left in rest)


def _less(rest: Figures, row: Figures) -> Figures:
    return tuple(left - figure for left, figure in zip(rest, row, strict=True))


def _even_levels(rows: list[Figures], depth: int) -> list[int]:
    """Returns the headings of a table in which every row stands under this many, each the sum of its rows."""
    headings: list[int] = []
    # What the rows still to come must add up to, for each heading above the row in hand.
    rests: list[Figures] = []
    for index, row in enumerate(rows):
        if not any(row) and headings:
            continue
        if len(rests) < depth:
            headings.append(index)
            rests.append(row)
            continue
        rests = [_less(rest, row) for rest in rests]
        while rests and _is_nothing(rests[-1]):
            rests.pop()
    is_telling = len(headings) + len(rows[0]) > 2 or len(rows) > _FEW_ROWS + 1
    return headings if not rests and is_telling and len(rows) - len(headings) > len(headings) / depth else []


def _nested(rows: list[Figures], fewest: int) -> list[int]:
    """Returns the headings of nested groups. From the last row up, each takes the rows or groups that it sums."""
    headings: set[int] = set()
    loose: list[int] = []
    for index in reversed(range(len(rows))):
        rest = rows[index]
        for count, below in enumerate(reversed(loose[-_LARGEST_GROUP:]) if any(rest) else (), 1):
            rest = _less(rest, rows[below])
            if _is_nothing(rest) and (count >= fewest or below in headings):
                headings.add(index)
                del loose[-count:]
            if _is_nothing(rest) or min(rest) < -SUM_SLACK:
                break
        loose.append(index)
        if len(loose) > 2 * _LARGEST_GROUP:
            return []
    is_whole = all(index in headings or not any(rows[index]) for index in loose)
    is_telling = len(headings) > 2 or (len(headings) == 2 and len(rows) > _FEW_ROWS + 1)
    return sorted(headings) if is_whole and is_telling and len(rows) - len(headings) > len(headings) / 2 else []
