"""Which rules a plan's loss, and the lines that it drops, are down to."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.limits import Limit
from shelfplanner.demand.model import item_refs
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.arrangement import Arrangement, first_few
from shelfplanner.rules.coverage import covered
from shelfplanner.rules.facing_range import range_anywhere
from shelfplanner.rules.linear import further_limits
from shelfplanner.rules.shelf_numbers import WrongShelf
from shelfplanner.rules.stock import breaking, stock_rules
from shelfplanner.rules.supply import supply_of
from shelfplanner.store.rule_sentences import sentence
from shelfplanner.store.shop_rules import SHARE_RULES, shelves_in

# A share that empties this much more shelf, a few packs' width, leaves a gap that shoppers see.
_BARE_MM = 200


class SeveralCategories(Note):
    template = "{count:,} categories"
    count: int


class RuleDropsLines(Note):
    template = (
        "To keep the rule “{rule}”, which today's shelves break, the plan drops {count:,} of the {stocked:,} lines "
        "in {categories}: {items}. Loosen the rule to keep more of them."
    )
    rule: Note
    count: int
    stocked: int
    categories: str | SeveralCategories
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


class RuleLeavesShelfBare(Note):
    template = (
        "The rule “{rule}” is kept partly by leaving shelf bare: {category} fills {percent:.0f}% less than today. "
        "Loosen the rule, or move a pack by hand to the shelf that has room."
    )
    rule: Note
    category: str
    percent: float


class _Breach(NamedTuple):
    """A rule that today's shelves break."""

    rule: Note
    # The items that break it or, for a limit, all that it counts.
    items: Flags
    # The limits that are broken, for a rule on a share or a count.
    limits: tuple[Limit, ...] = ()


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
    yield from first_few(_left_bare(plan, today, mended))
    if earns_less:
        yield from first_few(RuleCausesLoss(breach.rule) for breach in mended)


def _dropped(plan: Arrangement, today: Arrangement, mended: list[_Breach]) -> Iterator[Note]:
    model = plan.model
    # A line that has stopped selling goes whatever the rules.
    gone = (today.facings > 0) & (plan.facings == 0) & (model.max_facings > 0) & ~model.findings.dead
    best_first = np.argsort(-today.units, kind="stable")
    unexplained = gone.copy()
    for breach in mended:
        blamed, growing = _direct_effects(breach, today, best_first[gone[best_first]])
        # Other lines make room for those that the rule enlarges, as far as that room goes.
        room = model.by_category(np.maximum(plan.facings - today.facings, 0) * growing * model.width)
        room -= model.by_category(blamed * today.facings * model.width)
        for index in best_first[(unexplained & ~blamed)[best_first]].tolist():
            if room[model.category[index]] > 0:
                room[model.category[index]] -= today.facings[index] * model.width[index]
                blamed[index] = True
        unexplained &= ~blamed
        if blamed.any():
            categories = np.unique(model.category[blamed])
            stocked = int(model.by_category(today.facings > 0)[categories].sum())
            where = (
                SeveralCategories(len(categories))
                if len(categories) > 1
                else model.store.categories[categories[0]].name
            )
            items = item_refs(model.store, best_first[blamed[best_first]])
            yield RuleDropsLines(breach.rule, len(items), stocked, where, items)


def _left_bare(plan: Arrangement, today: Arrangement, mended: list[_Breach]) -> Iterator[Note]:
    """The shares that are reached by shrinking their category, where nothing else takes the space."""
    model = plan.model
    freed = (today.facings - plan.facings) * model.width
    for breach in mended:
        for limit in breach.limits:
            bare = min(int(freed[limit.items].sum()), int(freed.sum()))
            if limit.rule is not None and limit.rule.rule in SHARE_RULES and bare >= _BARE_MM:
                filled = int((today.facings * model.width)[limit.items].sum())
                category = model.store.items[limit.items[0]].category
                yield RuleLeavesShelfBare(breach.rule, category, 100 * bare / filled)


def _direct_effects(breach: _Breach, today: Arrangement, gone: Ints) -> tuple[Flags, Flags]:
    """The dropped lines whose going mends the rule itself, and the items whose growing does."""
    blamed = np.zeros_like(breach.items)
    if not breach.limits:
        blamed[gone] = breach.items[gone]
        return blamed, breach.items
    growing = np.zeros_like(blamed)
    for limit in breach.limits:
        own = today.facings[limit.items]
        value = limit.value(own)
        sign = 1 if value > limit.high else -1
        excess = max(value - limit.high, limit.low - value)
        growing[limit.items] |= sign * (limit.per_facing + limit.when_stocked * (own == 0)) < 0
        relief = np.zeros_like(today.facings)
        relief[limit.items] = sign * (limit.per_facing * own + limit.when_stocked)
        easing = gone[relief[gone] > 0]
        blamed[easing[np.cumsum(relief[easing]) - relief[easing] < excess]] = True
    return blamed, growing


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
        yield _Breach(each.name, items)
    for rule in dict.fromkeys(model.store.rules):
        items = np.zeros(len(model.width), np.bool_)
        if rule.rule == "shelves":
            allowed = shelves_in(rule.amount)
            for run, index, _ in today.runs:
                items[index] |= run.shelf not in allowed
            items &= covered(rule, model.store)
            for index, reason in today.fit.unplaceable.items():
                items[index] |= bool(today.facings[index]) and reason == WrongShelf(sentence(rule))
        limits = tuple(each for each in further_limits(model) if each.rule == rule and not each.holds(today.facings))
        for limit in limits:
            items[limit.items] = True
        yield _Breach(sentence(rule), items, limits)
