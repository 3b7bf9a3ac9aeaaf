"""A group stands only on certain shelves of a bay. `Fit` applies this."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from shelfplanner.arrays import Flags
from shelfplanner.notes import Note
from shelfplanner.store.rule_sentences import sentence
from shelfplanner.store.shop_rules import covered_by, shelves_in
from shelfplanner.store.values import Board, Item, Store


class WrongShelf(Note):
    template = "the rule is “{rule}”"
    rule: Note


class ShelfNumbers:
    """The store's `shelves` rules."""

    def __init__(self, store: Store) -> None:
        self._items = store.items
        self._rules = {rule: frozenset(shelves_in(rule.amount)) for rule in store.rules if rule.rule == "shelves"}
        self._skus = {
            rule: {item.sku for item in compress(store.items, covered_by(rule, store))} for rule in self._rules
        }

    def offers(self, board: Board) -> tuple[bool, ...]:
        """Whether each rule allows this board. Boards that agree here are alike to these rules."""
        return tuple(board.shelf in shelves for shelves in self._rules.values())

    def misfit(self, item: Item, board: Board) -> Note | None:
        barring = (
            rule for rule, shelves in self._rules.items() if board.shelf not in shelves and item.sku in self._skus[rule]
        )
        return next((WrongShelf(sentence(rule)) for rule in barring), None)

    def allowed(self, boards: Sequence[Board]) -> Flags:
        """By item and by these boards."""
        allowed = np.ones((len(self._items), len(boards)), np.bool_)
        for rule, shelves in self._rules.items():
            items = np.array([item.sku in self._skus[rule] for item in self._items], np.bool_)
            barred = np.array([board.shelf not in shelves for board in boards], np.bool_)
            allowed[np.ix_(items, barred)] = False
        return allowed
