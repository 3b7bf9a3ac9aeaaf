"""Only the sizes that decide a plan are asked for, and measuring some keeps the other guesses in step."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfplanner.advice.sizes import size_questions
from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.measuring import Measures, with_measures
from shelfplanner.store.values import Board, Category, Item, Placement, Store

NAMES = ("CRISPO SALT 150G", "CRISPO BEEF 150G", "TWISTA CHILLI 90G", "NUTTY MIX 200G", "POPPA CORN 60G")


def runs(counts, width=100):
    edges = np.cumsum([0, *counts]) * width
    return tuple(Placement(str(n), "A", 1, 1, int(edges[n]), count) for n, count in enumerate(counts) if count)


def scanned(today=(2, 2, 2, 2, 2), units=(5,) * 5, **settings):
    """One shelf of a metre, whose packs are all guessed at 10 cm."""
    items = tuple(
        Item(str(n), "Snacks", 100, 2.0, name, 25, units_sold=sold, current_facings=count, width_estimated=True)
        for n, (name, count, sold) in enumerate(zip(NAMES, today, units, strict=True))
    )
    return Store(
        items, (Category("Snacks"),), 1000, boards=(Board("A", 1, 1, 1000),), positions=runs(today), **settings
    )


def planned(store, counts):
    return Plan(build_model(store), counts, runs(counts))


@pytest.mark.parametrize(
    ("today", "counts", "asked"),
    [
        ((2, 2, 2, 2, 2), (2, 2, 2, 2, 2), []),
        ((2, 2, 2, 2, 2), (2, 2, 4, 0, 2), [[2], [3]]),
        # Two flavours of one pack cancel.
        ((2, 2, 2, 2, 2), (4, 0, 2, 2, 2), []),
        ((2, 2, 2, 2, 2), (2, 3, 2, 1, 2), [[1, 0], [3]]),
        # Far more comes off than goes on.
        ((2, 2, 2, 2, 2), (2, 2, 3, 0, 0), []),
        # The gap that the plan fills is itself a guess.
        ((2, 2, 2, 2, 0), (2, 2, 2, 2, 2), [[0, 1], [2], [3], [4]]),
    ],
)
def test_only_the_packs_that_decide_the_fit_are_asked_for(today, counts, asked):
    plan = planned(scanned(today), counts)
    doubts = size_questions(plan).widths
    assert sorted(list(doubt.items) for doubt in doubts) == asked
    warning = next((text for text in plan.warnings if "guessed widths" in text), "")
    assert [name for name in NAMES if name in warning] == [NAMES[items[0]] for items in asked]


@given(st.lists(st.integers(1, 3), min_size=5, max_size=5), st.lists(st.integers(80, 125), min_size=2, max_size=2))
def test_a_full_shelf_stays_full_when_some_of_its_packs_are_measured(today, widths):
    store = scanned(today)
    length = 100 * sum(today)
    store = replace(store, boards=(Board("A", 1, 1, length),), shelf_length_mm=length)
    after = build_store(with_measures(draft_of(store), store, Measures({"0": widths[0], "3": widths[1]})))
    assert [(item.width_mm, item.width_estimated) for item in after.items[::3]] == [(width, False) for width in widths]
    assert all(after.items[n].width_estimated for n in (1, 2, 4))
    used = np.cumsum([item.width_mm * item.current_facings for item in after.items])
    assert length - sum(today) <= used[-1] <= length
    assert [run.x_mm for run in after.positions] == [0, *used[:-1]]


def test_depths_are_asked_only_where_stock_is_tight_and_a_bay_only_once():
    store = scanned(units=(2, 2, 90, 2, 2), planning="careful")
    store = replace(store, items=tuple(replace(item, width_estimated=False) for item in store.items))
    assert not size_questions(planned(store, (3, 1, 2, 2, 2)))
    questions = size_questions(planned(store, (2, 2, 3, 1, 2)))
    assert ([each.item for each in questions.tight], questions.bays) == ([2], (("A", 1),))
    store = build_store(with_measures(draft_of(store), store, Measures(bay_depths={("A", 1): 370})))
    questions = size_questions(planned(store, (2, 2, 3, 1, 2)))
    assert ([each.item for each in questions.tight], questions.bays) == ([2], ())
