"""Find a plan that keeps every rule, or say why there is none. Exact: no feasible store is refused.

Categories meet only through the store's length, so it is enough to find each one's narrowest legal layout.
That is a subset-sum problem, solved on bit sets: bit w is set when some layout is w millimetres wide.
"""

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model, name_items
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.store.lengths import length_text

_REASONS_SHOWN = 10


def narrowest_plan(model: Model, hint: Ints | None = None) -> Ints:
    """The feasible facings that take least shelf. Raises NoFeasiblePlan with the numbers and a remedy.

    `hint` is any facings. A category's are taken if they are legal and exactly as wide as its minimum.
    """
    facings = np.zeros_like(model.width) if hint is None or len(hint) != len(model.width) else hint.copy()
    width, stocked = model.by_category(facings * model.width), model.by_category(facings > 0)
    settled = (width == model.min_width) & (width <= model.max_width)
    settled &= (model.min_items <= stocked) & (stocked <= model.max_items)
    settled &= model.by_category((facings < model.min_facings) | (facings > model.max_facings)) == 0
    reasons = []
    if model.min_width.sum() > model.shelf_length:
        reasons.append(
            f"The category minimums add up to {length_text(model.min_width.sum())}, but the store has "
            f"{length_text(model.shelf_length)}. Lower some minimums, or raise the shelf length."
        )
    for category, items in enumerate(model.members):
        if not settled[category] and model.min_width[category] <= model.shelf_length:
            try:
                facings[items] = _narrowest_layout(model, category)
            except NoFeasiblePlan as error:
                reasons.append(f"{model.store.categories[category].name}: {error}")
    if not reasons and (needed := int(facings @ model.width)) > model.shelf_length:
        reasons.append(
            f"In whole facings, the category minimums and the items that must be stocked{_kept(model)} need "
            f"{length_text(needed)}, but the store has {length_text(model.shelf_length)}. Raise the shelf length, "
            "lower some minimums, or free some items."
        )
    if len(reasons) > _REASONS_SHOWN:
        reasons[_REASONS_SHOWN:] = [f"… and {len(reasons) - _REASONS_SHOWN:,} more."]
    if reasons:
        raise NoFeasiblePlan("\n".join(reasons))
    return facings


def _kept(model: Model) -> str:
    percent = model.store.keep_top_sellers_percent
    return f" (with Keep top sellers % at {percent:g})" if percent else ""


def _narrowest_layout(model: Model, category: int) -> Ints:
    items = model.members[category]
    width, least, most = model.width[items], model.min_facings[items], model.max_facings[items]
    low, high = int(model.min_width[category]), int(model.max_width[category])
    fewest, most_items = int(model.min_items[category]), int(model.max_items[category])
    must = int((least > 0).sum())
    optional = np.flatnonzero((least == 0) & (most > 0))
    if fewest > most_items:
        raise NoFeasiblePlan(f"Min items is {fewest}, above Max items of {most_items}. Change one of them.")
    if len(clash := items[least > most]):
        raise NoFeasiblePlan(f"Min facings is above Max facings for {name_items(model.store, clash)}. Change one.")
    if must > most_items:
        raise NoFeasiblePlan(
            f"{must} items must be stocked{_kept(model)}, but Max items is {most_items}. "
            "Raise Max items, or free some items."
        )
    if must + len(optional) < fewest:
        raise NoFeasiblePlan(
            f"Min items is {fewest}, but only {must + len(optional)} may be stocked. Lower Min items, or add items."
        )
    facings = least.copy()
    facings[optional[np.argsort(width[optional], kind="stable")[: max(0, fewest - must)]]] = 1
    needed = int(facings @ width)
    if needed > high:
        cause = f"its Min items of {fewest} needs" if fewest > must else f"the items it must stock{_kept(model)} need"
        raise NoFeasiblePlan(
            f"{cause} {length_text(needed)}, but its maximum is {length_text(high)}. "
            "Raise the maximum, or require less."
        )
    if needed >= low:
        return facings
    full = width * most
    widest = int(full[least > 0].sum() + np.sort(full[optional])[::-1][: most_items - must].sum())
    if widest < low:
        limits = "Max facings and Max items" if must + len(optional) > most_items else "Max facings"
        raise NoFeasiblePlan(
            f"its minimum is {length_text(low)}, but its items can fill only {length_text(widest)}. "
            f"Lower the minimum, add items, or raise {limits}."
        )
    low += -low % int(np.gcd.reduce(width[most > 0]))
    # Counting items multiplies the work, so first try for the very minimum with a choice that cannot break a count.
    unstocked = optional[facings[optional] == 0]
    allowed = most.copy()
    allowed[unstocked[np.argsort(-full[unstocked], kind="stable")[most_items - max(must, fewest) :]]] = 0
    if low <= min(high, int(allowed @ width)):
        facings += _subset_sum(width, facings, allowed, low - needed, 0, len(items))
        if facings @ width == low:
            return facings
    extra = _subset_sum(width, least, most, low - int(least @ width), fewest - must, most_items - must)
    if (nearest := int((least + extra) @ width)) > high:
        raise NoFeasiblePlan(
            f"no mix of whole facings within its rules is between {length_text(model.min_width[category])} and "
            f"{length_text(high)} wide. Raise the maximum to {length_text(nearest)}, or lower the minimum."
        )
    return least + extra


def _subset_sum(width: Ints, least: Ints, most: Ints, target: int, fewest: int, most_items: int) -> Ints:
    """Facings beyond `least` with the smallest width from `target` up. Some such facings must exist."""
    # Counts are tracked only as far as a rule can tell them apart.
    capped = most_items < min(int(((least == 0) & (most > 0)).sum()), (target + width.max()) // width.min())
    top = most_items if capped else max(fewest, 0)
    # The narrowest layout overshoots by less than one facing, or is as narrow as `fewest` items allow.
    mask = (1 << (target + int(width.max()) + 1)) - 1
    reach = {0: 1}
    steps: list[tuple[int, dict[int, int]]] = []
    # Few roomy items reach a wide target soonest; under a minimum count, narrow ones are needed.
    for item in np.argsort(width if fewest > 0 and not capped else -width * most, kind="stable").tolist():
        steps.append((item, reach))
        reach = dict(reach)
        for count, widths in steps[-1][1].items():
            after = count + int(least[item] == 0)
            if after > top and capped:
                continue
            grown = 0
            for _ in range(int(most[item] - least[item])):
                widths = (widths << int(width[item])) & mask
                grown |= widths
            if grown:
                reach[min(after, top)] = reach.get(min(after, top), 0) | grown
        if any(count >= fewest and widths >> target & 1 for count, widths in reach.items()):
            break
    total, count = min(
        (target + (above & -above).bit_length() - 1, count)
        for count, widths in reach.items()
        if count >= fewest and (above := widths >> target)
    )
    extra = np.zeros(len(width), dtype=np.int64)
    for item, before in reversed(steps):
        if before.get(count, 0) >> total & 1:
            continue
        counts = [count - int(least[item] == 0)] + [count] * (count == top and not capped)
        extra[item], count = next(
            (k, earlier)
            for k in range(1, min(most[item] - least[item], total // width[item]) + 1)
            for earlier in counts
            if before.get(earlier, 0) >> int(total - k * width[item]) & 1
        )
        total -= int(extra[item] * width[item])
    return extra
