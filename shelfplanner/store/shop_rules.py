"""The rows of the Rules sheet: which items each one covers, and what can be wrong with it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.store.columns import ITEMS, Column
from shelfplanner.store.values import Item, ShopRule, Store

SHARE_RULES = ("min share", "max share")
STOCK_RULES = ("min days", "max days", "min cases")
_NUMBER = re.compile(r"(\d+(?:[.,]\d*)?|[.,]\d+)\s*(%?)")
_SHELF_RANGE = re.compile(r"(\d{1,4})(?:\s*(?:[-–]|to)\s*(\d{1,4}))?")
_GUESSED_COLUMNS = ("brand", "sub_category")
_LARGEST_AMOUNT = 100_000
# The columns that a rule may name: those that an `Item` holds.
RULE_COLUMNS = tuple(column for column in ITEMS.columns if column.field in Item.__slots__)


class RulesRefused(NoFeasiblePlan):
    """The shop's rules cannot all hold. Without any one of `rules`, the others of them could."""

    def __init__(self, *lines: object, rules: tuple[ShopRule, ...] = ()) -> None:
        super().__init__(*lines)
        self.rules = rules


def plain(text: str) -> str:
    """A text's key for matching, without case or extra spaces."""
    return " ".join(text.casefold().split())


@lru_cache(maxsize=256)
def item_column(name: str) -> Column | None:
    """The column of Items that a rule's Column cell names, however it is spaced or hyphenated."""

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, text.casefold()))

    named = (each for each in RULE_COLUMNS if letters(name) in map(letters, (each.header, each.name, each.key)))
    return next(named, None)


def number_in(amount: str) -> float | None:
    """The number in an Amount such as 40, 40% or 1,5."""
    found = _NUMBER.fullmatch(amount.strip())
    return float(found[1].replace(",", ".")) if found else None


def shelves_in(amount: str) -> tuple[int, ...]:
    """The shelf numbers in an Amount such as "3, 4" or "1-3"; none if any part cannot be read."""
    numbers: set[int] = set()
    joined = re.sub(r"\s*([-–]|\bto\b)\s*", "-", amount.strip())
    # Where the decimal mark is a comma, Excel turns 3,4 into the number 3.4.
    for part in filter(None, re.split(r"[\s,;./]+|\band\b|\bor\b", joined)):
        found = _SHELF_RANGE.fullmatch(part)
        if found is None or int(found[2] or found[1]) < int(found[1]):
            return ()
        numbers.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return tuple(sorted(numbers))


def amount_of(rule: ShopRule) -> float:
    """The Amount of any rule but `shelves`."""
    return number_in(rule.amount) or 0.0


def cell_text(item: Item, column: Column) -> str:
    """An item's cell as a rule's Value would give it."""
    cell = getattr(item, column.field)
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, bool):
        return "Yes" if cell else "No"
    return f"{cell / 10 if column.is_length else cell:.10g}"


def covered_by(rule: ShopRule, store: Store) -> list[bool]:
    """By item: whether it is in the rule's Category and holds its Value. A guess counts only if no item holds that."""
    column = item_column(rule.column)
    if column is None or not rule.value:
        return [rule.category in ("", item.category) for item in store.items]
    cells = [cell_text(item, column) for item in store.items]
    matching = {cell for cell in set(cells) if _is_value(cell, column, rule.value)}
    if not matching and column.key in _GUESSED_COLUMNS:
        # Guessing needs numpy, which the window must not wait for.
        from shelfplanner.store.traits import traits_of

        cells = [traits.guess(column.key) for traits in traits_of(store)]
        matching = {cell for cell in set(cells) if _is_value(cell, column, rule.value)}
    pairs = zip(store.items, cells, strict=True)
    return [cell in matching and rule.category in ("", item.category) for item, cell in pairs]


def _is_value(cell: str, column: Column, value: str) -> bool:
    if column.key == "sku":
        return cell == value
    if column.kind not in ("text", "flag"):
        return bool(cell) and float(cell) == number_in(value)
    return plain(cell) == plain(value)


def min_days_rule(store: Store) -> ShopRule | None:
    """The setting Min days of supply, as a rule."""
    return (
        ShopRule("min days", f"{store.min_days_of_supply:.9f}".rstrip("0").rstrip("."))
        if store.min_days_of_supply
        else None
    )


def names_sku(column: str) -> bool:
    return item_column(column) is ITEMS.by_key["sku"]


def row_faults(fields: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each faulty cell of one row, by its column's key, with the remedy."""
    name = fields.get("column")
    if name is not None and item_column(name) is None:
        near = get_close_matches(name.capitalize(), [column.header for column in RULE_COLUMNS], 1)
        hint = f"Did you mean {near[0]}?" if near else "Name one such as Brand, Supplier, Sub-category or SKU."
        yield "column", f"Column is “{name}”, which is no column of the items. {hint}"
    if name is None and "value" in fields:
        yield "column", f"Column is empty. Say which column holds “{fields['value']}”, such as Brand or Supplier."
    if "rule" in fields and "amount" in fields and (remedy := _amount_remedy(fields["rule"], fields["amount"])):
        yield "amount", f"Amount is “{fields['amount']}”. {remedy}"


def _amount_remedy(rule: str, amount: str) -> str | None:
    if rule == "shelves":
        return None if shelves_in(amount) else "Enter shelf numbers, such as 3, 4. Shelf 1 is the lowest."
    number = number_in(amount)
    if rule in SHARE_RULES:
        return None if number is not None and number <= 100 else "Enter a percentage from 0 to 100, such as 40."
    if number is None or "%" in amount or number > _LARGEST_AMOUNT:
        return f"Enter a number from 0 to {_LARGEST_AMOUNT:,}, such as 2."
    if rule == "min items" and not number.is_integer():
        return "Enter a whole number of items."
    return None


def doubts(rule: ShopRule, store: Store) -> Iterator[tuple[str, str]]:
    """What is allowed in a rule but probably not meant, by its column's key."""
    if not any(covered_by(rule, store)):
        yield ("value" if rule.value else "category"), _covers_nothing(rule, store.items)
    if rule.column and not rule.value:
        yield "value", f"Value is empty, so this rule covers every item. Enter a {rule.column}, or empty Column."
    if rule.rule in SHARE_RULES and 0 < amount_of(rule) < 1 and "%" not in rule.amount:
        yield "amount", f"Amount is {rule.amount}, which is less than 1%. For {amount_of(rule):.0%}, enter that."
    if rule.rule == "shelves" and store.boards:
        known = {board.shelf for board in store.boards}
        if lacking := [str(number) for number in shelves_in(rule.amount) if number not in known]:
            yield "amount", f"No bay has a shelf {', '.join(lacking[:5])}. The highest is {max(known)}."


def _covers_nothing(rule: ShopRule, items: Sequence[Item]) -> str:
    column = item_column(rule.column)
    where = f" in {rule.category}" if rule.category else ""
    if column is None or not rule.value:
        return f"There is no item{where}, so this rule covers nothing. Correct it, or delete it."
    held = {cell_text(item, column) for item in items if rule.category in ("", item.category)}
    near = get_close_matches(rule.value, sorted(held), 1)
    remedy = f"Did you mean “{near[0]}”?" if near else "Correct it, or delete the rule."
    return f"No item{where} has the {column.name} “{rule.value}”, so this rule covers nothing. {remedy}"
