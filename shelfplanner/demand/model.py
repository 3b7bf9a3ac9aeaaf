"""A store as numbers: all that profit, the rules and the search need."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.base_demand import StatedDemand, demand_of
from shelfplanner.demand.evidence import current_facings, evidence_of
from shelfplanner.demand.findings import Findings, FlaggedSkus
from shelfplanner.demand.fixtures import FixtureLimit, fixture_limits
from shelfplanner.demand.limits import NO_LIMIT, Limit, StockNeeds
from shelfplanner.demand.response import lift
from shelfplanner.demand.substitution import Links
from shelfplanner.notes import ItemRef, Note
from shelfplanner.store.seasons import season_of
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
    flagged: FlaggedSkus = field(default_factory=dict)
    # A variant's added length of shelf, counted in `shelf_length`. It may be of any fixture.
    added_mm: int = 0

    @cached_property
    def findings(self) -> Findings:
        """Which items are dead, out of season, without a place, and so on."""
        return Findings.of_skus(self.store, self.flagged)

    @cached_property
    def displaced(self) -> Flags:
        """The items that stand only on seasonal boards which are now another category's. Nothing insists on them."""
        store = self.store
        owners = {board.key: board.category for board in store.boards if board.seasonal_category and board.category}
        evicted = np.zeros(len(store.items), np.bool_)
        staying = np.zeros(len(store.items), np.bool_)
        for run in store.positions if owners else ():
            index = self.index_of[run.sku]
            category = store.items[index].category
            (staying if owners.get(run.board, category) == category else evicted)[index] = True
        return evicted & ~staying

    @cached_property
    def usual_units(self) -> Floats:
        """What ranks each item as a seller: its Units sold, or its forecast where offers or gaps have bent those."""
        units = np.array([item.units for item in self.store.items], np.float64)
        facings = 1 if self.current_facings is None else np.maximum(self.current_facings, 1)
        is_bent = self.findings.had_offers | self.findings.had_gaps
        return np.where(is_bent, self.base_demand * lift(facings, self.elasticity), units) * ~self.findings.not_selling

    @cached_property
    def stated(self) -> StatedDemand:
        """The store's own figures. Borrowed demand, and that of a line that will not sell, counts as given."""
        borrowed = np.array(["units_sold" in item.estimated for item in self.store.items], np.bool_)
        return StatedDemand.of(self.store).fixing(borrowed | self.findings.not_selling, self.base_demand)

    @cached_property
    def fixture_limits(self) -> tuple[FixtureLimit, ...]:
        return tuple(each._replace(length_mm=each.length_mm + self.added_mm) for each in fixture_limits(self.store))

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
    current = current_facings(store)
    demand = demand_of(store, category, members, elasticity)
    findings = demand.findings or Findings.of_seasons(store)
    unit_profit = demand.unit_profit
    if unit_profit is None:
        unit_profit = np.array([item.unit_profit for item in items], dtype=np.float64)
    hourly_cost = _hourly_cost(store, unit_profit * demand.base)
    change_cost = hourly_cost * store.minutes_per_change / 60 / store.payback_weeks * store.period_days / 7
    max_facings = _ints([store.max_facings if item.max_facings is None else item.max_facings for item in items])
    min_facings = _ints([item.min_facings or 0 for item in items])
    # Min facings holds within a line's season.
    min_facings[findings.out_of_season] = 0
    max_facings[findings.out_of_season] = 0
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
        flagged=findings.skus(store),
    )
    # "Never stock" is the manager's word on one item, so it outranks the store-wide setting.
    kept = top_sellers(model, store.keep_top_sellers_percent) & (model.max_facings > 0) & ~elsewhere
    model = replace(model, min_facings=np.maximum(model.min_facings, kept))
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
    """The new products that must be stocked for their first weeks on the shelves, and the lines whose season is new."""
    store = model.store
    trial = np.array([item.new_product for item in store.items], np.bool_)
    if trial.any():
        trial &= evidence_of(store).weeks.sum(axis=1) < store.trial_weeks
    trial = (trial | _newly_in_season(model)) & (model.max_facings > 0) & ~model.findings.dead
    if not trial.any():
        return trial
    # A supplier's whole new list must not make every plan impossible: what cannot all come in competes for space.
    least = np.maximum(model.min_facings, trial)
    width = model.by_category(least * model.width)
    fits = (width <= model.max_width) & (model.by_category(least > 0) <= model.max_items)
    fits &= np.maximum(width, model.min_width).sum() <= model.shelf_length
    return trial & (fits[model.category] | (False if model.current_facings is None else model.current_facings > 0))


def _newly_in_season(model: Model) -> Flags:
    """The lines whose season began less than the trial's weeks ago."""
    store = model.store
    day = store.planning_day
    new = model.findings.in_season.copy()
    for index in np.flatnonzero(new).tolist():
        season = season_of(store.items[index])
        new[index] = season is not None and season.days_since_start(day) < 7 * store.trial_weeks
    return new


def top_sellers(model: Model, percent: float) -> Flags:
    """That share of each category's items, rounded up: most units first, then by SKU."""
    items = model.store.items
    chosen = np.zeros(len(items), dtype=np.bool_)
    if not percent:
        return chosen
    units = model.usual_units.tolist()
    for group in model.members:
        count = math.ceil(round(len(group) * percent / 100, 9))
        chosen[sorted(group.tolist(), key=lambda i: (-units[i], items[i].sku))[:count]] = True
    if model.store.is_careful:
        # A till's catalogue holds many dead lines, and in a small category one of them would be among the best.
        chosen &= model.usual_units > 0
    return chosen & ~model.findings.out_of_season & ~_without_shelves(model)


def _without_shelves(model: Model) -> Flags:
    """The items that have to give way to a season, or have done so and wait for their boards."""
    lenders = {board.lent_by for board in model.store.boards if board.lent_by}
    if not lenders or model.current_facings is None:
        return model.displaced
    has_lent = np.array([item.category in lenders for item in model.store.items], np.bool_)
    return model.displaced | (has_lent & (model.current_facings == 0))


def item_refs(store: Store, indices: Iterable[int]) -> tuple[ItemRef, ...]:
    """These items, for a note."""
    return tuple(ItemRef(store.items[index].sku, store.items[index].name) for index in indices)


def _warnings(store: Store, clipped: Ints) -> tuple[Note, ...]:
    warnings: list[Note] = [DemandClipped(item_refs(store, clipped))] if len(clipped) else []
    for key, what in (("width_cm", "width"), ("margin_percent", "margin")):
        # No plan changes an item on shelves that are not scanned, so its width does not matter.
        if count := sum(key in item.estimated and not item.elsewhere for item in store.items):
            warnings.append(TypicalValuesUsed(what, count, len(store.items)))
    return tuple(warnings)


def _members(category: Ints, count: int) -> tuple[Ints, ...]:
    ends = np.cumsum(np.bincount(category, minlength=count))
    return tuple(np.split(np.argsort(category, kind="stable"), ends[:-1]))


def _ints(values: list[int]) -> Ints:
    return np.array(values, dtype=np.int64)
