"""A store as numbers: all that profit, the rules and the search need."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.base_demand import StatedDemand, demand_of
from shelfplanner.demand.evidence import current_facings, evidence_of
from shelfplanner.demand.fixtures import FixtureLimit, fixture_limits
from shelfplanner.demand.limits import NO_LIMIT, Limit, StockNeeds
from shelfplanner.demand.substitution import Links
from shelfplanner.notes import ItemRef, Note
from shelfplanner.store.values import DEFAULT_ELASTICITY, Store

# With the default settings and no Cost of an hour, a change must earn this share of the mean item's profit.
_USUAL_CHANGE_COST = 0.04


class DemandClipped(Note):
    template = (
        "Base demand was clipped to 0 for {items}: sales are below what the items not stocked today should send "
        "over. Check their Units sold, or lower the substitution rate."
    )
    items: tuple[ItemRef, ...]


class TypicalValuesUsed(Note):
    template = (
        "The {what} is the category's typical one, an estimate, for {count:,} of {total:,} items. "
        "Enter the real values to be sure of the plan."
    )
    what: str
    count: int
    total: int


@dataclass(frozen=True, eq=False)
class Model:
    """A store's arrays, in the order of `store.items` and `store.categories`; lengths are millimetres.

    `dataclasses.replace` gives a variant with other limits, without deriving demand again.
    """

    store: Store
    # By item.
    category: Ints
    width: Ints
    unit_profit: Floats
    elasticity: Floats
    base_demand: Floats
    min_facings: Ints
    max_facings: Ints
    current_facings: Ints | None
    links: Links
    # By category. An absent maximum is NO_LIMIT.
    min_width: Ints
    max_width: Ints
    min_items: Ints
    max_items: Ints
    shelf_length: int
    warnings: tuple[Note, ...] = ()
    # The price on work: what one change must earn in each period to be worth making.
    change_cost: float = 0.0
    hourly_cost: float = 0.0
    # By item, of the base demand that the coming weeks will show. None for literal planning.
    demand_variance: Floats | None = None
    # A variant's own further limits and stock rules. None leaves them to the store: see `shelfplanner.rules`.
    limits: tuple[Limit, ...] | None = None
    stock_needs: StockNeeds | None = None

    @cached_property
    def stated(self) -> StatedDemand:
        """The store's own figures. Borrowed demand counts as given."""
        borrowed = np.array(["units_sold" in item.estimated for item in self.store.items], np.bool_)
        return StatedDemand.of(self.store).fixing(borrowed, self.base_demand)

    @cached_property
    def fixture_limits(self) -> tuple[FixtureLimit, ...]:
        return fixture_limits(self.store)

    @cached_property
    def members(self) -> tuple[Ints, ...]:
        """The indices of each category's items."""
        return _members(self.category, len(self.min_width))

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {item.sku: index for index, item in enumerate(self.store.items)}

    def by_category(self, values: np.ndarray) -> np.ndarray:
        """Sums over each category of one value for each item. Counts stay whole."""
        sums = np.bincount(self.category, weights=values, minlength=len(self.min_width))
        return sums if values.dtype.kind == "f" else sums.astype(np.int64)


def build_model(store: Store) -> Model:
    items, categories = store.items, store.categories
    position = {category.name: index for index, category in enumerate(categories)}
    category = _ints([position[item.category] for item in items])
    members = _members(category, len(categories))
    fallback = [DEFAULT_ELASTICITY if each.elasticity is None else each.elasticity for each in categories]
    elasticity = np.array(
        [fallback[position[item.category]] if item.elasticity is None else item.elasticity for item in items],
        dtype=np.float64,
    )
    current, demand = current_facings(store), demand_of(store, category, members, elasticity)
    unit_profit = np.array([item.unit_profit for item in items], dtype=np.float64)
    hourly_cost = _hourly_cost(store, unit_profit * demand.base)
    change_cost = hourly_cost * store.minutes_per_change / 60 / store.payback_weeks * store.period_days / 7
    max_facings = _ints([store.max_facings if item.max_facings is None else item.max_facings for item in items])
    # "Never stock" is the manager's word on one item, so it outranks the store-wide setting.
    kept = top_sellers(store, members, store.keep_top_sellers_percent) & (max_facings > 0)
    min_facings = np.maximum(_ints([item.min_facings or 0 for item in items]), kept)
    width, elsewhere = _ints([item.width_mm for item in items]), np.array([item.elsewhere for item in items], np.bool_)
    # What stands on shelves that are not surveyed stays as it is, and brings its own length of shelf.
    fixed = elsewhere * (0 if current is None else current)
    model = Model(
        store=store,
        category=category,
        width=width,
        unit_profit=unit_profit,
        elasticity=elasticity,
        base_demand=demand.base,
        min_facings=np.where(elsewhere, fixed, min_facings),
        max_facings=np.where(elsewhere, fixed, max_facings),
        current_facings=current,
        links=demand.links,
        min_width=_ints([each.min_width_mm or 0 for each in categories]),
        max_width=_ints([NO_LIMIT if each.max_width_mm is None else each.max_width_mm for each in categories]),
        min_items=_ints([each.min_items or 0 for each in categories]),
        max_items=_ints([NO_LIMIT if each.max_items is None else each.max_items for each in categories]),
        shelf_length=store.shelf_length_mm + int(fixed @ width),
        warnings=_warnings(store, demand.clipped),
        change_cost=0.0 if current is None else change_cost,
        hourly_cost=hourly_cost,
        demand_variance=demand.variance,
    )
    return _with_refusals(replace(model, min_facings=np.maximum(model.min_facings, _on_trial(model))))


def _with_refusals(model: Model) -> Model:
    """The model in which no refused change can be made. A refusal is the manager's last word, so it outranks limits."""
    today = model.current_facings
    refused = np.array([item.refused for item in model.store.items])
    if today is None or (refused == "").all():
        return model
    no_fewer = np.isin(refused, ("fewer", "any"))
    no_more = np.isin(refused, ("more", "any"))
    least = np.where(no_fewer, np.maximum(model.min_facings, today), model.min_facings)
    most = np.where(no_fewer, np.maximum(model.max_facings, today), model.max_facings)
    return replace(
        model,
        min_facings=np.where(no_more, np.minimum(least, today), least),
        max_facings=np.where(no_more, np.minimum(most, today), most),
    )


def _hourly_cost(store: Store, earnings: Floats) -> float:
    """As stated, else estimated from what each item earns in a period at one facing, so that it suits any currency."""
    if store.hourly_cost is not None or not store.is_careful or not (earnings > 0).any():
        return store.hourly_cost or 0.0
    change_cost = _USUAL_CHANGE_COST * earnings[earnings > 0].mean() * 7 / store.period_days
    return float(f"{change_cost * Store.payback_weeks * 60 / Store.minutes_per_change:.2g}")


def _on_trial(model: Model) -> Flags:
    """The new products that must be stocked, because they have had fewer than the trial's weeks on the shelves."""
    store = model.store
    trial = np.array([item.new_product for item in store.items], np.bool_) & (model.max_facings > 0)
    if not trial.any():
        return trial
    trial &= evidence_of(store).weeks.sum(axis=1) < store.trial_weeks
    # A supplier's whole new list must not make every plan impossible: what cannot all come in competes for space.
    least = np.maximum(model.min_facings, trial)
    width = model.by_category(least * model.width)
    fits = (width <= model.max_width) & (model.by_category(least > 0) <= model.max_items)
    fits &= np.maximum(width, model.min_width).sum() <= model.shelf_length
    return trial & (fits[model.category] | (False if model.current_facings is None else model.current_facings > 0))


def top_sellers(store: Store, members: tuple[Ints, ...], percent: float) -> Flags:
    """That share of each category's items, rounded up: most units first, then by SKU."""
    items = store.items
    chosen = np.zeros(len(items), dtype=np.bool_)
    for group in members:
        if count := math.ceil(round(len(group) * percent / 100, 9)):
            chosen[sorted(group.tolist(), key=lambda i: (-items[i].units, items[i].sku))[:count]] = True
    if store.is_careful:
        # A till's catalogue holds many dead lines, and in a small category one of them would be among the best.
        chosen &= np.array([item.units > 0 for item in items], np.bool_)
    return chosen


def item_refs(store: Store, indices: Iterable[int]) -> tuple[ItemRef, ...]:
    """These items, for a note."""
    return tuple(ItemRef(store.items[index].sku, store.items[index].name) for index in indices)


def _warnings(store: Store, clipped: Ints) -> tuple[Note, ...]:
    warnings: list[Note] = [DemandClipped(item_refs(store, clipped))] if len(clipped) else []
    for key, what in (("width_cm", "width"), ("margin_percent", "margin")):
        if count := sum(key in item.estimated for item in store.items):
            warnings.append(TypicalValuesUsed(what, count, len(store.items)))
    return tuple(warnings)


def _members(category: Ints, count: int) -> tuple[Ints, ...]:
    ends = np.cumsum(np.bincount(category, minlength=count))
    return tuple(np.split(np.argsort(category, kind="stable"), ends[:-1]))


def _ints(values: list[int]) -> Ints:
    return np.array(values, dtype=np.int64)
