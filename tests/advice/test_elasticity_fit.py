from dataclasses import replace

import numpy as np
import pytest
from openpyxl import Workbook

from shelfplanner.advice import Period, learn, read_period
from shelfplanner.advice.response_fit import CONFIDENCE
from shelfplanner.errors import InputError
from tests.helpers.resets import synthetic_reset
from tests.helpers.stores import worked_example


def estimates(seeds, **how):
    """Rows of planted value, estimate, low, high and weight."""
    rows = []
    for seed in seeds:
        store, before, after, planted = synthetic_reset(seed, **how)
        found = learn(store, before, after).estimates
        rows += [(true, e.elasticity, e.low, e.high, e.weight) for true, e in zip(planted, found, strict=True)]
    return np.array(rows).T


@pytest.mark.parametrize("planned", [False, True])
def test_planted_values_are_recovered_and_covered_as_often_as_claimed(planned):
    planted, found, low, high, _ = estimates(range(40), planned=planned)
    assert abs(np.mean(found - planted)) < 0.015
    assert np.sqrt(np.mean((found - planted) ** 2)) < np.std(planted) * (0.65 if planned else 0.5)
    # Three standard errors of a share of 400.
    assert np.mean((low <= planted) & (planted <= high)) == pytest.approx(CONFIDENCE, abs=0.045)


def test_thin_data_leans_on_the_default_and_still_covers():
    planted, found, low, high, weight = estimates(range(40), items=5, demand=4)
    assert np.median(weight) < 0.3
    assert np.mean(np.abs(found - 0.17)) < 0.06
    # A shop's ten categories share most of their evidence, and so their errors.
    assert np.mean((low <= planted) & (planted <= high)) > CONFIDENCE - 0.06


def test_a_general_rise_is_reported_and_not_taken_for_elasticity():
    store, before, after, _ = synthetic_reset(1, demand=500)
    tripled = Period({sku: units * 3 for sku, units in after.units.items()}, after.facings)
    plain, risen = learn(store, before, after), learn(store, before, tripled)
    assert (1 + risen.trend) / (1 + plain.trend) == pytest.approx(3, rel=0.01)
    assert [e.elasticity for e in risen.estimates] == pytest.approx([e.elasticity for e in plain.estimates], abs=0.005)


def test_unchanged_facings_teach_nothing():
    store, before, after, _ = synthetic_reset(2)
    for estimate in learn(store, before, Period(after.units, before.facings)).estimates:
        assert (estimate.elasticity, estimate.low, estimate.high, estimate.weight) == (0.17, 0, 1, 0)


def test_a_tiny_store_keeps_its_values_and_strangers_are_named():
    facings = {"001": 3, "002": 1, "004": 2}
    before = Period({"001": 40, "002": 6, "004": 30, "x": 1}, facings)
    learned = learn(worked_example(), before, Period({"001": 30, "002": 9, "004": 31}, facings | {"002": 2}))
    assert [estimate.elasticity for estimate in learned.estimates] == [0.25, 0.13]
    assert learned.unknown == ("x",)
    with pytest.raises(InputError, match="store's SKUs"):
        learn(worked_example(), before, Period({"y": 3}, {"y": 1}))


def sales_file(path, *rows):
    book = Workbook()
    book.active.title = "Items"
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def test_a_period_is_read_from_a_sales_report_and_a_bad_cell_is_named(tmp_path):
    head = ("SKU", "Units sold", "Current facings")
    good = sales_file(tmp_path / "good.xlsx", head, ("001", 40, 3), ("002", 6, 0))
    assert read_period(good) == Period({"001": 40, "002": 6}, {"001": 3, "002": 0})
    with pytest.raises(InputError, match=r"bad\.xlsx.*C3.*whole number"):
        read_period(sales_file(tmp_path / "bad.xlsx", head, ("001", 40, 3), ("002", 6, 1.5)))
    with pytest.raises(InputError, match=r"none\.xlsx"):
        read_period(sales_file(tmp_path / "none.xlsx", ("SKU", "Price"), ("001", 4)))


def test_a_report_that_names_items_without_their_skus_teaches_the_same():
    store, before, after, _ = synthetic_reset(4, categories=2)
    named = replace(store, items=tuple(replace(item, name=f"Item {item.sku}") for item in store.items))
    by_name = Period({f"Item {sku}": units for sku, units in after.units.items()}, after.facings)
    assert learn(named, before, by_name) == learn(store, before, after)
