"""This month's list keeps each entry until it is dealt with, and each click deals with it."""

from dataclasses import replace
from datetime import date

import pytest

from shelfplanner import load_store, optimise, update
from shelfplanner.routine.this_month import by_kind, notes_of, this_month, with_chores_done, with_chores_left
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from tests.helpers import trading_shop as lines
from tests.helpers.trading_shop import TradingShop


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """The shop after five months, with nothing dealt with, planned for September."""
    shop = TradingShop(tmp_path_factory.mktemp("shop"))
    store = load_store(shop.workbook(), *map(shop.month, range(1, 6)))
    store = update(store, shop.file("prices.csv", ["SKU,Price", f"{lines.DEARER},2.20"]))
    return replace(store, plan_for="2025-09-01")


def after(store, edit, kind):
    return build_store(edit(draft_of(store), store, by_kind(this_month(store))[kind]))


def kinds(store):
    return list(by_kind(this_month(store)))


@pytest.mark.parametrize("planning", ["careful", "literal"])
def test_it_names_each_kind_of_thing_once(store, planning):
    chores = this_month(replace(store, planning=planning))
    assert [(chore.kind, chore.sku) for chore in chores] == [
        ("dead", lines.DIES), ("no place", lines.LAUNCHED), ("runs out", lines.RUNS_OUT),
        ("season begins", lines.SEASONAL), ("new label", lines.DEARER),
    ]  # fmt: skip
    assert date(2025, 2, 22) < chores[0].day < lines.DEATH
    assert "Line Tea-5 (Tea-5)" in str(notes_of(chores)[0])


@pytest.mark.parametrize(
    ("kind", "sku", "facings", "stays"),
    [
        ("dead", lines.DIES, range(1), False),
        ("no place", lines.LAUNCHED, range(1, 13), True),
        ("runs out", lines.RUNS_OUT, range(3, 13), False),
        ("season begins", lines.SEASONAL, range(1, 13), True),
    ],
)
def test_the_click_gets_it_into_the_next_plan(store, kind, sku, facings, stays):
    done = after(store, with_chores_done, kind)
    assert optimise(done).facings_by_sku[sku] in facings
    assert (kind in kinds(done)) == stays


@pytest.mark.parametrize("kind", ["dead", "no place", "runs out", "season begins", "new label"])
def test_what_is_left_alone_is_the_only_thing_to_go(store, kind):
    assert kinds(after(store, with_chores_left, kind)) == [each for each in kinds(store) if each != kind]


def test_what_was_left_alone_comes_back_if_it_is_still_so(store):
    assert "dead" in kinds(replace(after(store, with_chores_left, "dead"), plan_for="2025-11-01"))


def test_a_price_that_changes_back_needs_no_label(store, tmp_path):
    (tmp_path / "prices.csv").write_text(f"SKU,Price\n{lines.DEARER},2.00")
    assert "new label" not in kinds(update(store, tmp_path / "prices.csv"))
