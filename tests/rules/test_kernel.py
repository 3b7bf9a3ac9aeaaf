"""Each form of rule holds in each kernel that places packs, on a store where breaking it would pay.

The kernels are called directly, so that neither the strip search nor a fallback can keep a rule in their place.
"""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner import SearchSettings
from shelfplanner.demand.limits import Limit, StockNeeds
from shelfplanner.demand.model import build_model
from shelfplanner.layout.geometry.stretches import whole_space
from shelfplanner.layout.milp_fallback import some_layout
from shelfplanner.layout.pins import Pins
from shelfplanner.layout.placing import Placer
from shelfplanner.reset.planner import best_reset
from shelfplanner.reset.scope import scope_of
from shelfplanner.reset.shelves import Shelves
from shelfplanner.rules.kernel import rule_tables_of
from shelfplanner.search.clock import SearchClock
from shelfplanner.store.values import Board, Category, Link
from tests.helpers.shelved_stores import pack, small_store
from tests.reset.stores import row, standing

SETTINGS = SearchSettings(cores=1)
DAYS = 7
# Without a link of its own, a store has its substitution estimated.
NO_SWITCHING = (Link("dud", "cheap", 0.001),)


def shop(rich=None, cheap=None, dud=None, top=None, categories=(), links=NO_SWITCHING, **more):
    """Two shelves of ten facings. `rich` would take most, `cheap` sells fast for little, and `dud` loses money."""
    sized = {"depth_mm": 100, "height_mm": 200, "max_facings": 20}
    items = [
        replace(pack("rich", demand=20.0, elasticity=0.5, **sized), **(rich or {})),
        replace(pack("cheap", demand=14.0, elasticity=0.0, **sized), **{"price": 1.3, **(cheap or {})}),
        replace(pack("dud", demand=1.0, **sized), **{"price": 0.9, **(dud or {})}),
        pack("other", category="B", demand=6.0, elasticity=0.5, **sized),
    ]
    boards = [Board("A", 1, 1, 1000, 300, 400), replace(Board("A", 1, 2, 1000, 250, 400), **(top or {}))]
    store = small_store(items, boards, categories, period_days=DAYS, links=links, **more)
    return build_model(standing(store, row(1, ("other", 0, 7), ("cheap", 700, 3)) + row(2, ("rich", 0, 10))))


def limited(per_facing, when_stocked=(0, 0, 0, 0), **bounds):
    weights = {"per_facing": np.array(per_facing), "when_stocked": np.array(when_stocked)}
    return replace(shop(), limits=(Limit(items=np.arange(4), describe=None, mm_per_unit=50.0, **weights, **bounds),))


def needing(min_days=(0,) * 4, max_days=(np.inf,) * 4, min_units=(0,) * 4, model=None):
    needs = StockNeeds(np.array(min_days, float), np.array(max_days, float), np.array(min_units))
    return replace(model or shop(), stock_needs=needs)


def laid_out(model):
    placer = Placer(model, whole_space(model), SETTINGS, SearchClock())
    placed = placer.in_new_blocks(model.current_facings, range(len(model.members)))
    assert placed.keeps_rules
    return Counter({(run.sku, run.shelf): run.facings for run in placed.placements})


def reset(model):
    plan = best_reset(scope_of(Shelves(model, Pins()), None), SETTINGS, lambda: False)
    return Counter({(run.sku, run.shelf): run.facings for run in plan.placements})


def solved(model, facings):
    """Whether the integer program finds places for exactly these facings."""
    exact = replace(
        model, min_facings=np.maximum(model.min_facings, facings), max_facings=np.minimum(model.max_facings, facings)
    )
    return some_layout(exact, whole_space(exact), None, 10.0, lambda: False) is not None


def total(runs, sku):
    return runs[sku, 1] + runs[sku, 2]


def facings_of(runs):
    return np.array([total(runs, sku) for sku in ("rich", "cheap", "dud", "other")])


def off_the_top(runs):
    return runs["rich", 2] == 0


# Each rule's model, and a test of the runs. A facing holds four units.
RULES = {
    "min facings": (lambda: shop(dud={"min_facings": 2}), lambda runs: total(runs, "dud") >= 2),
    "max facings": (lambda: shop(rich={"max_facings": 5}), lambda runs: total(runs, "rich") <= 5),
    "min width": (lambda: shop(categories=[Category("B", 1200)]), lambda runs: total(runs, "other") >= 12),
    "max width": (lambda: shop(categories=[Category("A", None, 600)]), lambda runs: facings_of(runs)[:3].sum() <= 6),
    "min items": (lambda: shop(categories=[Category("A", min_items=3)]), lambda runs: facings_of(runs)[:3].all()),
    "max items": (lambda: shop(categories=[Category("A", max_items=1)]), lambda runs: total(runs, "cheap") == 0),
    "min share": (
        lambda: limited([-1, 3, -1, 0], low=0),
        lambda runs: 4 * total(runs, "cheap") >= facings_of(runs)[:3].sum(),
    ),
    "max share across categories": (
        lambda: limited([2, -1, -1, -1], high=0),
        lambda runs: 3 * total(runs, "rich") <= facings_of(runs).sum(),
    ),
    "least lines": (lambda: limited([0] * 4, [0, 1, 1, 0], low=2), lambda runs: facings_of(runs)[1:3].all()),
    "min days": (lambda: needing(min_days=(0, 5, 0, 0)), lambda runs: total(runs, "cheap") not in (1, 2)),
    "max days": (lambda: needing(max_days=(4, np.inf, np.inf, np.inf)), lambda runs: total(runs, "rich") <= 8),
    "min cases": (lambda: needing(min_units=(0, 12, 0, 0)), lambda runs: total(runs, "cheap") not in (1, 2)),
    "too tall": (lambda: shop(rich={"height_mm": 280}), off_the_top),
    "too deep": (lambda: shop(rich={"depth_mm": 300}, top={"depth_mm": 200}), off_the_top),
    "too heavy": (lambda: shop(rich={"weight_kg": 9.0}, heavy_max_height_mm=200), off_the_top),
    "fixture": (lambda: shop(top={"fixture": "pegs"}, categories=[Category("B", fixture="pegs")]), off_the_top),
    "reserved": (lambda: shop(top={"category": "B"}), off_the_top),
}


@pytest.mark.parametrize("kernel", [laid_out, reset])
@pytest.mark.parametrize("rule", RULES)
def test_an_annealer_keeps_a_rule_that_it_would_break_otherwise(rule, kernel):
    model, holds = RULES[rule]
    assert not holds(kernel(shop()))
    assert holds(kernel(model()))


@pytest.mark.parametrize("rule", RULES)
def test_the_integer_program_places_facings_only_if_they_keep_the_rule(rule):
    model = RULES[rule][0]()
    tempting = facings_of(laid_out(shop()))
    assert solved(shop(), tempting)
    assert not solved(model, tempting)
    assert solved(model, facings_of(laid_out(model)))


@pytest.mark.parametrize("kernel", [laid_out, reset])
def test_stock_must_last_for_the_shoppers_that_a_dropped_item_sends_too(kernel):
    """Three facings hold `cheap` for six days, but not once it has the shoppers of `other`, which must go."""
    model = shop(
        links=(Link("other", "cheap", 1.0),), categories=[Category("B", max_items=0)], cheap={"min_facings": 1}
    )
    assert total(kernel(needing(min_days=(0, 5.9, 0, 0), model=model)), "cheap") == 5


@given(st.lists(st.integers(-3, 3), min_size=8, max_size=8), st.integers(-9, 9), st.integers(0, 9), st.randoms())
@settings(max_examples=50, deadline=None)
def test_the_tables_show_an_excess_exactly_when_a_limit_is_broken(weights, low, span, chance):
    model = limited(weights[:4], weights[4:], low=low, high=low + span)
    facings = np.array([chance.randint(0, 3) for _ in range(4)])
    tables = rule_tables_of(model, np.ones((4, 1), bool), [], facings)
    assert (tables.limits["excess"] <= 0).all() == model.limits[0].holds(facings)
