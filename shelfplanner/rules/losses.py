"""Which rules a plan's loss, and the lines that it drops, are down to."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags
from shelfplanner.demand.model import Model, item_refs
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.arrangement import Arrangement, first_few
from shelfplanner.rules.facing_range import range_anywhere
from shelfplanner.rules.linear import further_limits
from shelfplanner.rules.shelf_numbers import WrongShelf
from shelfplanner.rules.stock import breaking, stock_rules
from shelfplanner.rules.supply import supply_of
from shelfplanner.store.rule_sentences import sentence
from shelfplanner.store.shop_rules import covers, shelves_in


class RuleDropsLines(Note):
    template = (
        "Today's shelves break the rule “{rule}”. To keep it, the plan drops {count:,} of the {stocked:,} lines "
        "concerned: {items}. Loosen the rule to keep more of them."
    )
    rule: Note
    count: int
    stocked: int
    items: tuple[ItemRef, ...]


class RuleShutsOut(Note):
    template = (
        "The rule “{rule}” leaves out lines that cannot keep it with any facings, {count:,} in all: {items}. "
        "Loosen the rule, or raise their Max facings."
    )
    rule: Note
    count: int
    items: tuple[ItemRef, ...]


class RuleNeedsRoom(Note):
    template = (
        "The rule “{rule}” asks for more than one facing of {count:,} of the lines that are left out: {items}. "
        "Loosen it to make room for more lines."
    )
    rule: Note
    count: int
    items: tuple[ItemRef, ...]


class RuleCausesLoss(Note):
    template = "The plan earns less than today's shelves, which break the rule “{rule}”. Loosen it to earn more."
    rule: Note


class _Breach(NamedTuple):
    rule: Note
    # The items that break it or, for a limit, all that it counts.
    items: Flags
    # The lines that may have to go for it to hold.
    concerned: Flags


def rule_losses(plan: Arrangement, today: Arrangement | None, earns_less: bool) -> Iterator[Note]:
    """Name each rule of the shop, Min days of supply among them, for which the plan drops lines or earns less."""
    model = plan.model
    if not (model.store.rules or model.store.min_days_of_supply):
        return
    if today is None:
        yield from first_few(_left_out(plan))
        return
    changed = plan.facings != today.facings
    if plan.is_placed and today.is_placed:
        moved = {(index, run.board) for run, index, _ in today.runs} - {(i, run.board) for run, i, _ in plan.runs}
        changed[[index for index, _ in moved]] = True
    mended = [breach for breach in _breaches(today) if (breach.items & changed).any()]
    yield from first_few(_dropped(plan, today, mended))
    if earns_less:
        yield from first_few(RuleCausesLoss(breach.rule) for breach in mended)


def _dropped(plan: Arrangement, today: Arrangement, mended: list[_Breach]) -> Iterator[Note]:
    store = plan.model.store
    for breach in mended:
        stocked = breach.concerned & (today.facings > 0)
        dropped = np.flatnonzero(stocked & (plan.facings == 0))
        if len(dropped):
            best_first = dropped[np.argsort(-today.units[dropped], kind="stable")]
            yield RuleDropsLines(breach.rule, len(dropped), int(stocked.sum()), item_refs(store, best_first))


def _left_out(plan: Arrangement) -> Iterator[Note]:
    """Where today is not known: the unstocked lines that a rule on stock shuts out, or makes dearer in space."""
    model = plan.model
    unstocked = (plan.facings == 0) & (model.max_facings > 0)
    unstocked[list(plan.fit.unplaceable)] = False
    for each in stock_rules(model):
        least, most = range_anywhere(model, plan.fit, each.needs)
        for note, items in ((RuleShutsOut, least > most), (RuleNeedsRoom, (least > 1) & (least <= most))):
            if refs := item_refs(model.store, np.flatnonzero(unstocked & items)):
                yield note(each.name, len(refs), refs)


def _breaches(today: Arrangement) -> Iterator[_Breach]:
    """The rules that today's shelves break."""
    model = today.model
    supply = supply_of(today)
    for each in stock_rules(model):
        if today.is_placed:
            items = breaking(each.needs, today, supply)
        else:
            items = (today.facings > 0) & (today.facings < range_anywhere(model, today.fit, each.needs).least)
        # Lines that last long enough give way to those that need more facings.
        needs_room = (each.needs.min_days > 0).any() or (each.needs.min_units > 0).any()
        yield _Breach(each.name, items, _in_their_categories(model, items) if needs_room else items)
    for rule in dict.fromkeys(model.store.rules):
        items = np.zeros(len(model.width), np.bool_)
        if rule.rule == "shelves":
            allowed = shelves_in(rule.amount)
            for run, index, _ in today.runs:
                items[index] |= run.shelf not in allowed and covers(rule, model.store.items[index])
            for index, reason in today.fit.unplaceable.items():
                items[index] |= bool(today.facings[index]) and reason == WrongShelf(sentence(rule))
        for limit in further_limits(model):
            if limit.rule == rule and not limit.holds(today.facings):
                items[limit.items] = True
        yield _Breach(sentence(rule), items, _in_their_categories(model, items))


def _in_their_categories(model: Model, items: Flags) -> Flags:
    return (model.by_category(items) > 0)[model.category]
