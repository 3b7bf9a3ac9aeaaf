"""Every facing has a place, on a board that `Fit` allows."""

from collections.abc import Iterator

import numpy as np

from shelfplanner.demand.model import item_refs
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.arrangement import Arrangement, first_few, surveyed
from shelfplanner.rules.stock import RuleNeedsPlaces
from shelfplanner.store.boards import BoardName
from shelfplanner.store.rule_sentences import sentence

_REASONS_SHOWN = 20


class Misplaced(Note):
    template = "{items} may not stand on {board}: {reason}."
    items: tuple[ItemRef, ...]
    board: Note
    reason: Note


class StockedWithoutRoom(Note):
    template = "{items} is stocked, but fits on no shelf: {reason}. Check its size, or change a shelf."
    items: tuple[ItemRef, ...]
    reason: Note


class PlacesDisagree(Note):
    template = "The facings on the shelves do not add up to the plan's for {items}."
    items: tuple[ItemRef, ...]


class FitsNowhere(Note):
    template = "{items} fits on no shelf, so it is not stocked: {reason}. Check its size, or change a shelf."
    items: tuple[ItemRef, ...]
    reason: Note


class MoreFitNowhere(Note):
    template = "Also too large for every shelf open to them, and not stocked: {items}."
    items: tuple[ItemRef, ...]


def broken(shelves: Arrangement) -> Iterator[Note]:
    store, fit = shelves.model.store, shelves.fit
    if not shelves.is_placed:
        stocked = [(index, reason) for index, reason in fit.unplaceable.items() if shelves.facings[index]]
        yield from first_few(StockedWithoutRoom(item_refs(store, [index]), reason) for index, reason in stocked)
        return
    placed = np.zeros_like(shelves.facings)
    misplaced = []
    for run, index, board in shelves.runs:
        placed[index] += run.facings
        if reason := fit.misfit_at(index, board):
            misplaced.append(Misplaced(item_refs(store, [index]), BoardName(*board.key), reason))
    yield from first_few(dict.fromkeys(misplaced))
    # An item on shelves that are not surveyed has facings without a place.
    differing = np.where(surveyed(shelves.model), placed != shelves.facings, placed > shelves.facings)
    if differing.any():
        yield PlacesDisagree(item_refs(store, np.flatnonzero(differing)))


def warnings(shelves: Arrangement) -> Iterator[Note]:
    """The items that are left out because they fit nowhere, and the rules on shelves that cannot be checked."""
    if not shelves.is_placed:
        yield from (RuleNeedsPlaces(sentence(rule)) for rule in shelves.model.store.rules if rule.rule == "shelves")
    model, reasons = shelves.model, shelves.fit.unplaceable
    left_out = [index for index in reasons if model.max_facings[index] > 0 and not shelves.facings[index]]
    for index in left_out[:_REASONS_SHOWN]:
        yield FitsNowhere(item_refs(model.store, [index]), reasons[index])
    if rest := left_out[_REASONS_SHOWN:]:
        yield MoreFitNowhere(item_refs(model.store, rest))
