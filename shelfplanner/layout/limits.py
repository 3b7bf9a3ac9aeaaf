"""What the boards imply for the store as one long strip, and plain reasons why no plan can stand on them."""

from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.model import Model, build_model, item_refs
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.layout import refusals
from shelfplanner.layout.geometry.stretches import ShelfSpace
from shelfplanner.notes import Note
from shelfplanner.rules.arrangement import fit_of
from shelfplanner.rules.facing_range import fewest_limits, range_anywhere, tightened
from shelfplanner.rules.fit import Fit
from shelfplanner.rules.linear import further_limits
from shelfplanner.rules.safe_days import safe_min_days
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.store.values import Store

_REASONS_SHOWN = 10
_FILL = 0.98


def placeable(model: Model) -> Model:
    """The model with limits that every placed plan keeps anyway, so that its bound holds for all of them.

    Raises NoFeasiblePlan if these show that nothing can be placed.
    """
    store = model.store
    fit = fit_of(model)
    possible = range_anywhere(model, fit)
    least, most = tightened(model, possible)
    reasons: list[Note] = [
        refusals.RequiredFitsNowhere(item_refs(store, [i]), why) for i, why in fit.unplaceable.items() if least[i] > 0
    ]
    advice: list[Note] = []
    if store.min_days_of_supply and not reasons:
        advice = [refusals.LowerMinDays(safe_min_days(model, fit))]
    if not reasons and len(short := np.flatnonzero((least > most) & (model.min_facings <= model.max_facings))):
        items = item_refs(store, short)
        by_setting = store.min_days_of_supply and not store.rules
        reasons = [
            refusals.RequiredRunEmpty(items, store.min_days_of_supply)
            if by_setting
            else refusals.RequiredCannotHold(items)
        ]
    reserved = _reserved(model)
    # With the length that items on shelves elsewhere bring.
    open_length = model.shelf_length - sum(board.usable_mm for board in store.boards if board.category)
    length = min(model.shelf_length, open_length + int(np.minimum(reserved, model.max_width).sum()))
    widest = np.minimum(model.max_width, reserved + open_length) if open_length < length else model.max_width
    variant = replace(model, min_facings=least, max_facings=most, max_width=widest, shelf_length=length)
    if gaps := fewest_limits(variant, possible.least):
        variant = replace(variant, limits=(*further_limits(model), *gaps))
    if reasons := reasons or _shortfalls(variant, fit, reserved, open_length):
        # The store's own rules may clash as well, and that is the plainer reason.
        narrowest_plan(model)
        more = len(reasons) - _REASONS_SHOWN
        raise NoFeasiblePlan(*reasons[:_REASONS_SHOWN], *[refusals.AndMore(more)] * (more > 0), *advice)
    if (
        not gaps
        and length == model.shelf_length
        and all(
            np.array_equal(getattr(model, name), getattr(variant, name))
            for name in ("min_facings", "max_facings", "max_width")
        )
    ):
        return model
    try:
        narrowest_plan(variant)
    except NoFeasiblePlan as error:
        narrowest_plan(model)
        limited = item_refs(store, np.flatnonzero((most < model.max_facings) | (least > model.min_facings)))
        causes = [refusals.ItemsRuledOut(limited)] if limited else []
        raise NoFeasiblePlan(*causes, refusals.CannotBeMet(), *error.args, *advice) from None
    return variant


def most_days_of_supply(store: Store) -> float:
    """A Min days of supply that these shelves can hold; a little more may work too. Infinite if nothing limits it."""
    return safe_min_days(build_model(store), Fit(store)) if store.boards else np.inf


def workable(model: Model, space: ShelfSpace, facings: Ints, share: float) -> Model:
    """A guess at what `share` of the boards' length will take of a plan like this one. It bounds nothing."""
    reserved = _reserved(model)
    full = np.minimum(model.by_category(model.max_facings * model.width), model.max_width)
    usable = np.minimum(reserved, full)
    gaps = model.store.finger_gap_mm * max(0, int(np.count_nonzero(facings)) - len(space.stretches))
    length = model.shelf_length - sum(b.usable_mm for b in model.store.boards if b.category) + usable.sum() - gaps
    length = min(model.shelf_length, max(0, int(length * share)))
    if not reserved.any() and length > _FILL * model.shelf_length and share == 1:
        return model
    # A category may as well fill the boards that no other can use.
    return replace(model, shelf_length=length, min_width=np.maximum(model.min_width, (usable * 0.9).astype(np.int64)))


def _reserved(model: Model) -> Ints:
    lengths = dict.fromkeys((category.name for category in model.store.categories), 0)
    for board in model.store.boards:
        if board.category in lengths:
            lengths[board.category] += board.usable_mm
    return np.array(list(lengths.values()), dtype=np.int64)


def _shortfalls(model: Model, fit: Fit, reserved: Ints, open_length: int) -> list[Note]:
    """Compare what must stand on the taller, the deeper, the lower and the open boards with what those offer."""
    store = model.store
    reasons: list[Note] = []
    must, full = model.min_facings * model.width, model.max_facings * model.width

    def needed(these: Flags) -> Ints:
        spill = np.minimum(model.min_width, model.by_category(full)) - model.by_category(full * ~these)
        return np.maximum(model.by_category(must * these), spill)

    placed = np.array([not item.elsewhere for item in store.items])
    lengths = np.bincount([fit.kind_of[b.key] for b in store.boards], [board.usable_mm for board in store.boards])
    # Hall's condition, for each set of boards to which some item is confined.
    for kinds in np.unique(fit.allowed, axis=0):
        confined = placed & ~fit.allowed[:, ~kinds].any(axis=1)
        if not kinds.all() and (need := needed(confined).sum()) > (offer := int(lengths[kinds].sum())):
            widest_first = sorted(np.flatnonzero(confined & (full > 0)).tolist(), key=lambda index: -must[index])
            reasons.append(refusals.TooFewSuitableBoards(need, offer, item_refs(store, widest_first)))
            break
    everything = needed(np.ones(len(must), dtype=np.bool_))
    if reserved.any() and (need := np.maximum(everything - reserved, 0).sum()) > open_length:
        reasons.append(refusals.TooFewOpenBoards(needed_mm=need, offered_mm=open_length))
    runs = np.maximum(model.by_category(must > 0), model.min_items).sum()
    gaps = store.finger_gap_mm * (runs - sum(1 + bool(board.blocked_width_mm) for board in store.boards))
    if gaps > 0 and everything.sum() + gaps > model.shelf_length:
        reasons.append(refusals.GapsTooWide(needed_mm=everything.sum(), offered_mm=model.shelf_length, gaps_mm=gaps))
    return reasons
