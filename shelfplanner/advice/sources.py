"""Where a plan's gain comes from, and what limits a plan that leaves most of the shelves empty."""

import numpy as np

from shelfplanner.advice.marginal import MarginalValues
from shelfplanner.analysis.trade import trade_offs
from shelfplanner.notes import Note
from shelfplanner.plan import Plan

# Packs never fill a shelf to its end, so only this much more of the store's length counts as filling it.
_FILLING = 0.05
_MOSTLY_EMPTY = 0.6
# A smaller share of the gain is not worth a sentence.
_LEAST_PART = 0.1
# Smaller shares of today's profit would be shown as 0.0%.
_LEAST_SHOWN = 0.0005


class GainParts(Note):
    template = "Against today's profit: {parts}."
    parts: Note


class Both(Note):
    template = "{first}, {second}"
    first: Note
    second: Note


class FromNewItems(Note):
    template = "{share:+.1%} from items brought in"
    share: float


class FromMoreFacings(Note):
    template = "{share:+.1%} from more facings"
    share: float


class FromSwitching(Note):
    template = "{share:+.1%} from shoppers who switch to another item"
    share: float


class FromCuts(Note):
    template = "{share:+.1%} from items dropped or cut back"
    share: float


class EmptyShelfFilled(Note):
    template = (
        "Today's facings fill only {filled:.0%} of the shelves, and about {share:.0%} of the gain comes from filling "
        "the rest. If your shelves are in fact full, correct the shelf length, the widths or Current facings."
    )
    filled: float
    share: float


class FromAddedShelves(Note):
    template = "About {share:.0%} of the gain comes from the shelves that the plan adds."
    share: float


class FacingsUnknown(Note):
    template = (
        "The plan shows {share:.0%} more profit than your sales, but that is no promise. Today's facings are not "
        "known, so the sales count as those of one facing, and the plan gives {facings:.1f} on average. Fill in "
        "Current facings to see the real gain."
    )
    share: float
    facings: float


class NothingToChange(Note):
    template = "No change would pay for its work. Leave the shelves as they are."


class MostlyEmpty(Note):
    template = "The plan fills only {filled:.0%} of the shelves. {cause}"
    filled: float
    cause: Note


class HeldByMaxFacings(Note):
    template = "The items have all the facings that Max facings allows. Check the shelf length, or add more items."


class HeldByCategories(Note):
    template = "Categories are at their Max width or Max items, such as {category}. Raise those limits."
    category: str


class HeldByWork(Note):
    template = "More facings would not pay for the work, or lie outside what this plan may change."


class HeldByProfit(Note):
    template = "The other items would earn nothing there, or do not fit. Check their sales, margins and sizes."


def gain_sources(plan: Plan) -> tuple[Note, ...]:
    """What a manager needs to know to believe the plan's figure, the most surprising first."""
    notes = _without_today(plan) if plan.today is None else _against_today(plan, plan.today)
    filled = _filled(plan)
    return (*notes, MostlyEmpty(filled, _limit(plan))) if filled < _MOSTLY_EMPTY else tuple(notes)


def _filled(plan: Plan) -> float:
    """The share of the surveyed shelves, as the plan leaves them, that it uses."""
    return plan.used_mm / plan.fitted_store.shelf_length_mm


def _without_today(plan: Plan) -> list[Note]:
    sold = float(plan.model.unit_profit @ plan.model.base_demand)
    if not plan.profit > 1.01 * sold > 0 or plan.model.stated.is_base.all():
        return []
    return [FacingsUnknown(plan.profit / sold - 1, float(plan.facings[plan.facings > 0].mean()))]


def _against_today(plan: Plan, today: Plan) -> list[Note]:
    new = plan.facings
    old = today.facings
    if (new == old).all():
        return [NothingToChange()] if plan.model.change_cost and plan.search and not plan.changes.changes else []
    notes = [*trade_offs(plan), *_from_more_shelf(plan, today)]
    direct = plan.earnings.direct_by_item - today.earnings.direct_by_item
    parts: Note | None = None
    for kind, money in (
        (FromNewItems, direct[old == 0].sum()),
        (FromMoreFacings, direct[(new > old) & (old > 0)].sum()),
        (FromSwitching, plan.earnings.substitution - today.earnings.substitution),
        (FromCuts, direct[new < old].sum()),
    ):
        if abs(money) >= _LEAST_SHOWN * today.profit > 0:
            part = kind(float(money / today.profit))
            parts = part if parts is None else Both(parts, part)
    return notes if parts is None else [*notes, GainParts(parts)]


def _from_more_shelf(plan: Plan, today: Plan) -> list[Note]:
    """The parts of the gain that come from filling shelf that is empty today, and from shelf that the plan adds."""
    gain = plan.profit - today.profit
    more_mm = plan.used_mm - today.used_mm
    if gain <= 0 or more_mm <= 0:
        return []
    length_mm = plan.store.shelf_length_mm
    added_mm = min(max(plan.fitted_store.shelf_length_mm - length_mm, 0), more_mm)
    filling_mm = more_mm - added_mm
    is_filling = filling_mm > _FILLING * length_mm
    if not is_filling and not added_mm:
        return []
    share = min(_worth_of_last(plan, more_mm) / gain, 1.0)
    from_filling = share * filling_mm / more_mm
    from_added = share - from_filling
    notes: list[Note] = []
    if is_filling and from_filling >= _LEAST_PART:
        notes.append(EmptyShelfFilled(_filled(today), from_filling))
    if from_added >= _LEAST_PART:
        notes.append(FromAddedShelves(from_added))
    return notes


def _worth_of_last(plan: Plan, length_mm: int) -> float:
    """What the plan's least profitable facings earn, over this much shelf."""
    model, marginal = plan.model, MarginalValues(plan.model, plan.facings)
    item, count = marginal.choices(np.flatnonzero(plan.facings))
    spare = (count <= plan.facings[item]) & (count > model.min_facings[item])
    item, count = item[spare], count[spare]
    step = marginal.worth(item, count) - marginal.worth(item, count - 1)
    order = np.argsort(step / model.width[item])
    lengths, worths = (np.append(0, np.cumsum(each[order])) for each in (model.width[item], step))
    return float(np.interp(length_mm, lengths, worths))


def _limit(plan: Plan) -> Note:
    """What holds back most of the items that would earn more with more facings."""
    model, facings = plan.model, plan.facings
    earning = (model.unit_profit * model.base_demand > 0) & (model.max_facings > model.min_facings)
    capped = earning & (facings >= model.max_facings)
    room = (model.max_width - model.by_category(facings * model.width))[model.category]
    listed = (model.by_category(facings > 0) >= model.max_items)[model.category]
    crowded = earning & ~capped & ((room < model.width) | (listed & (facings == 0)))
    free = int((earning & ~capped & ~crowded).sum())
    if not earning.any() or free > max(capped.sum(), crowded.sum()):
        limited = model.change_cost or plan.change_limit is not None or (plan.search and plan.search.section)
        return HeldByWork() if free and limited else HeldByProfit()
    if capped.sum() >= crowded.sum():
        return HeldByMaxFacings()
    return HeldByCategories(plan.store.categories[int(model.by_category(crowded).argmax())].name)
