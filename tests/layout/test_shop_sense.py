"""A careful fresh layout reads like a shop."""

from collections import Counter, defaultdict
from dataclasses import replace

import pytest

from shelfplanner import SearchSettings, optimise
from shelfplanner.rules.clearance import MayBeTooTall
from tests.helpers.large_store import large_store
from tests.helpers.layout_checker import misfits
from tests.helpers.shelved_stores import pack, small_store, standard_boards
from tests.helpers.tidy_shops import in_pieces, tidy_shop, unplaced

AFRESH = SearchSettings(afresh=True, cores=1)


@pytest.fixture(scope="module")
def example():
    return optimise(large_store(), SearchSettings(afresh=True))


@pytest.mark.parametrize("prepare", [replace, unplaced])
@pytest.mark.parametrize("seed", range(4))
def test_sub_categories_and_items_stand_in_one_piece_and_every_shelf_is_used(seed, prepare):
    plan = optimise(prepare(tidy_shop(seed)), AFRESH)
    assert misfits(plan) == [] and plan.violations == ()
    # Of 15 sub-categories and 30 brands.
    assert len(in_pieces(plan, "sub_category")) <= 2
    assert len(in_pieces(plan, "sub_category", "brand")) <= 4
    assert max(Counter(run.sku for run in plan.placements).values()) == 1
    assert {run.board for run in plan.placements} == {board.key for board in plan.boards}


def test_literal_planning_blocks_by_a_sub_category_that_is_given():
    items = [pack(f"{kind}{n}", sub_category=kind, max_facings=2) for n in range(5) for kind in "XYZ"]
    plan = optimise(small_store(items, standard_boards(1, heights=(300,) * 3)))
    assert in_pieces(plan, "sub_category") == []


def test_a_products_sizes_stand_side_by_side_from_small_to_large():
    sizes = {"500 ml": 70, "1 L": 90, "330 ml": 60}
    items = [
        pack(f"{flavour} {size}", width, name=f"Fizz {flavour} {size}", brand="Fizz", size=size, max_facings=2)
        for size, width in sizes.items()
        for flavour in ("Cola", "Lime")
    ]
    plan = optimise(small_store(items, standard_boards(1, heights=(400,)), planning="careful"))
    expected = [f"{flavour} {size}" for flavour in ("Cola", "Lime") for size in ("330 ml", "500 ml", "1 L")]
    assert [run.sku for run in plan.placements] == expected


def test_on_the_example_large_bottles_stand_low_and_cans_high(example):
    shelves = defaultdict(list)
    for run in example.placements:
        item = example.store.items[example.model.index_of[run.sku]]
        if item.category in ("Soft Drinks", "Bottled Water"):
            shelves[item.size].append(run.shelf)
    assert max(shelves["1.5 L"]) < 6
    assert min(shelves["330 ml"]) > 1


def test_on_the_example_hardly_a_category_spills_a_sliver_into_the_next_bay(example):
    lengths = defaultdict(lambda: defaultdict(Counter))
    for run in example.placements:
        item = example.store.items[example.model.index_of[run.sku]]
        lengths[item.category][run.aisle, run.bay][run.shelf] += run.facings * item.width_mm
    slivers = [
        name for name, bays in lengths.items() if len(bays) > 1 for bay in bays.values() if max(bay.values()) < 250
    ]
    assert len(slivers) <= 1


@pytest.mark.parametrize("measured", [False, True])
def test_packs_that_move_without_known_heights_are_named(measured):
    plan = optimise(tidy_shop(1, measured=measured), AFRESH)
    assert any(isinstance(note, MayBeTooTall) for note in plan.all_notes) != measured


@pytest.mark.parametrize("column", ["sub_category", "brand"])
def test_listed_blocks_go_in_the_items_order_whatever_they_sell(column):
    items = [pack(f"{g}{n}", demand=d, **{column: g}) for g, d in (("Z", 8), ("X", 20), ("Y", 12)) for n in range(5)]
    plan = optimise(small_store(items, standard_boards(3, heights=(300,)), block_order="listed"))
    assert list(dict.fromkeys(run.sku[0] for run in plan.placements)) == ["Z", "X", "Y"]
