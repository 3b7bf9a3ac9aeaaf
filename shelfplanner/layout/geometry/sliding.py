"""Fit one more placement onto a board, sliding its neighbours as little as will do."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from shelfplanner.rules.fit import Span, free_spans
from shelfplanner.store.values import Board, Placement

# The millimetres that a placement takes.
Length = Callable[[Placement], int]


def slide_apart(wanted: Sequence[int], lengths: Sequence[int], span: Span, gap: int) -> list[int]:
    """Left edges near the wanted ones, in order and without overlap. What does not fit passes the span's end."""
    edges = []
    reached = span[0]
    for x, length in zip(wanted, lengths, strict=True):
        edges.append(max(x, reached))
        reached = edges[-1] + length + gap
    limit = max(span[1], span[0] + sum(lengths) + gap * (len(lengths) - 1))
    for index in reversed(range(len(edges))):
        edges[index] = min(edges[index], limit - lengths[index])
        limit = edges[index] - gap
    return edges


def settled(board: Board, placements: Sequence[Placement], length: Length, gap: int) -> list[Placement]:
    """A board's runs in their order, slid apart and back from its end. If it is overfull, they pass that end."""
    runs = BoardRuns(board, placements, length, gap, slide_pins=True)
    found = []
    for span in runs.spans:
        inside = runs.within(span)
        edges = slide_apart([run.x_mm for run in inside], [length(run) for run in inside], span, gap)
        found += [replace(run, x_mm=edge) for run, edge in zip(inside, edges, strict=True)]
    return found if runs.spans else runs.placements


class BoardRuns:
    """What stands on one board. The blocked part cuts it into spans, and so do pinned placements, unless they slide."""

    def __init__(
        self, board: Board, placements: Sequence[Placement], length: Length, gap: int, slide_pins: bool = False
    ) -> None:
        self.placements = sorted(placements, key=lambda placement: placement.x_mm)
        self._length = length
        self._gap = gap
        self._held = [p for p in placements if p.pinned and not slide_pins]
        self.spans = free_spans(board, [(p.x_mm, p.x_mm + length(p)) for p in self._held], gap)

    def within(self, span: Span) -> list[Placement]:
        """The runs in a span. One that starts outside every span counts to the next, or else to the last."""
        start = max((end for _, end in self.spans if end < span[1]), default=-math.inf)
        end = math.inf if span == self.spans[-1] else span[1]
        return [p for p in self.placements if p not in self._held and start <= p.x_mm < end]

    def room(self, span: Span) -> int:
        """The widest newcomer that the span could take; below 0 if not even its finger gap would fit."""
        return span[1] - span[0] - sum(self._length(p) + self._gap for p in self.within(span))

    def nearest_first(self, new: Placement) -> list[Span]:
        middle = new.x_mm + self._length(new) // 2
        return sorted(self.spans, key=lambda span: max(span[0] - middle, middle - span[1]))

    def with_added(self, new: Placement, span: Span) -> list[Placement]:
        """All the runs, with `new` as near to its `x_mm` as the span allows. Without room, they pass its end."""
        gap = self._gap
        length = self._length
        inside = self.within(span)
        before = [p for p in inside if 2 * p.x_mm + length(p) < 2 * new.x_mm + length(new)]
        after = inside[len(before) :]
        lowest = span[0] + sum(length(p) + gap for p in before)
        highest = span[1] - sum(length(p) + gap for p in after) - length(new)
        x = max(lowest, min(new.x_mm, highest))
        runs = [*(p for p in self.placements if p not in inside), replace(new, x_mm=x)]
        for side, room in ((before, (span[0], x - gap)), (after, (x + length(new) + gap, span[1]))):
            edges = slide_apart([p.x_mm for p in side], [length(p) for p in side], room, gap)
            runs += [replace(p, x_mm=edge) for p, edge in zip(side, edges, strict=True)]
        return sorted(runs, key=lambda placement: placement.x_mm)
