"""Each category's elasticity, read from the fit of sales to changes of facings."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from shelfplanner.advice.before_after import observe
from shelfplanner.advice.history_fit import fit_history
from shelfplanner.advice.periods import Period
from shelfplanner.advice.response_fit import ELASTICITY_SPREAD, ResponseFit, elasticity_errors, fit_response
from shelfplanner.arrays import Floats, Ints
from shelfplanner.demand.evidence import one_period
from shelfplanner.demand.model import build_model
from shelfplanner.errors import InputError
from shelfplanner.store.validation import validate_store
from shelfplanner.store.values import DEFAULT_ELASTICITY, Store

# From this share of evidence in an estimate, it says something.
_TELLING = 0.3


@dataclass(frozen=True)
class Estimate:
    """One category's elasticity. Its evidence is its own resets and, less closely, those of the rest of the shop."""

    category: str
    # The value in use now, and the blend of it with the evidence.
    assumed: float
    elasticity: float
    # What the sales alone allow, nine times in ten.
    low: float
    high: float
    # The evidence's share in the blend, 0 to 1.
    weight: float
    # Items stocked in both periods, and those of them whose facings changed.
    items: int
    changed: int

    @property
    def telling(self) -> bool:
        return self.weight >= _TELLING

    @property
    def differs(self) -> bool:
        """Whether the sales speak against the assumed value. Once `elasticity` is in use, they no longer do."""
        return self.telling and not self.low - 0.01 <= self.assumed <= self.high + 0.01


@dataclass(frozen=True)
class ElasticityFit:
    """An estimate for each of the store's categories."""

    estimates: tuple[Estimate, ...]
    # The general rise in sales that was allowed for: 0.05 is 5%.
    trend: float
    # SKUs of either period that the store does not have.
    unknown: tuple[str, ...]


def learn(store: Store, before: Period, after: Period) -> ElasticityFit:
    """Fit each category's elasticity. The periods may differ in length: that is one more general rise or fall."""
    validate_store(store)
    model = build_model(store)
    index = _index(store)
    first, second = (one_period(*_columns(index, len(store.items), each), weeks=1) for each in (before, after))
    rows = observe(model, first, second, np.ones(len(store.categories), np.bool_))
    if rows.is_dropped.all():
        raise InputError(
            "No item of this store has both sales and facings in both periods. Check that the files use the "
            "store's SKUs, and that each has Units sold and Current facings."
        )
    unknown = sorted({*before.units, *after.units} - index.keys())
    return elasticities_of(store, fit_response([rows], len(store.categories)), tuple(unknown))


def learn_from_history(store: Store) -> ElasticityFit | None:
    """Fit each category's elasticity to the resets in the store's history. None until sales have followed one."""
    fit = fit_history(store).fit
    return None if fit is None else elasticities_of(store, fit)


def elasticities_of(store: Store, fit: ResponseFit, unknown: tuple[str, ...] = ()) -> ElasticityFit:
    """Read each category's estimate from a fit."""
    count = len(store.categories)
    rows = fit.rows
    errors = elasticity_errors(fit.measured, np.arange(count))
    blended = elasticity_errors(fit.blended, np.arange(count))
    items = np.bincount(rows.category[~rows.is_dropped], minlength=count)
    changed = np.bincount(rows.category[rows.space != 0], minlength=count)
    estimates = []
    for c, category in enumerate(store.categories):
        assumed = DEFAULT_ELASTICITY if category.elasticity is None else category.elasticity
        variance = np.inf
        if fit.is_informative:
            variance = fit.variance_along(fit.elasticity_gradient(1.0 * (np.arange(count) == c)))
        reach = fit.reach * np.sqrt(variance)
        low, high = np.clip([assumed + errors[c] - reach, assumed + errors[c] + reach], 0, 1).tolist()
        weight = ELASTICITY_SPREAD**2 / (ELASTICITY_SPREAD**2 + variance)
        value = min(max(assumed + float(blended[c]) * fit.is_informative, low), high)
        estimates.append(Estimate(category.name, assumed, value, low, high, weight, int(items[c]), int(changed[c])))
    kept = ~rows.is_dropped
    rise = np.log(fit.expected[kept] / rows.forecast[kept]) - rows.space[kept] * errors[rows.category[kept]]
    return ElasticityFit(tuple(estimates), float(np.expm1(rise.mean())) if kept.any() else 0.0, unknown)


def _index(store: Store) -> dict[str, int]:
    """Each item's place by its SKU. A report without SKUs goes by barcode or name, where just one item has it."""
    index: dict[str, int] = {}
    for field in ("name", "barcode", "sku"):
        keys = [getattr(item, field) for item in store.items]
        uses = Counter(keys)
        index |= {key: n for n, key in enumerate(keys) if key and uses[key] == 1}
    return index


def _columns(index: dict[str, int], count: int, period: Period) -> tuple[Floats, Ints]:
    """Units (NaN where not given) and facings, in the store's order."""
    units, facings = np.full(count, np.nan), np.zeros(count, dtype=np.int64)
    for column, given in ((units, period.units), (facings, period.facings)):
        for key in given.keys() & index.keys():
            column[index[key]] = given[key]
    return units, facings
