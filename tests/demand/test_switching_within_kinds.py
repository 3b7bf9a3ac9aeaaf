"""In careful planning, shoppers switch mostly within a sub-category."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfplanner.demand.model import build_model
from shelfplanner.demand.substitution import links_of
from shelfplanner.store.values import Category, Item, Store
from tests.helpers.stores import random_store


def shares(store):
    model = build_model(store)
    links = links_of(store, model.members, np.array([item.units for item in store.items], float))
    table = np.zeros((len(store.items),) * 2)
    table[links.source, links.target] = links.share
    return table


def test_gluten_free_oats_do_not_send_their_shoppers_to_corn_flakes():
    lines = [("Free from", 3), ("Free from", 2), ("Family", 90), ("Family", 60), ("Bran", 5)]
    items = [
        Item(str(n), "Cereals", 180, 2.0, margin_percent=20, units_sold=units, sub_category=kind)
        for n, (kind, units) in enumerate(lines)
    ]
    table = shares(Store(tuple(items), (Category("Cereals"),), 2000, planning="careful"))
    assert (table[0, 1], table[0, 2:].sum()) == pytest.approx((0.425, 0.075))
    assert table[4].sum() == pytest.approx(0.075)


@given(st.integers(0, 10**6))
def test_literal_planning_ignores_sub_categories_and_careful_planning_creates_no_shoppers(seed):
    store = replace(random_store(seed), links=())
    kinds = replace(store, items=tuple(replace(i, sub_category="AB"[n % 2]) for n, i in enumerate(store.items)))
    assert (shares(kinds) == shares(store)).all()
    assert (shares(replace(kinds, planning="careful")).sum(axis=1) <= shares(store).sum(axis=1) + 1e-12).all()
