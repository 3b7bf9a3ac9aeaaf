"""Synthetic photos of a bay whose true sizes are known."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner import evaluate
from shelfplanner.errors import InputError
from shelfplanner.photo.marks import Line, guess_marks, moved, snap
from shelfplanner.photo.perspective import TooSlanted, TooSmall, WrongShape, straighten
from shelfplanner.photo.recording import sizes_found, with_sizes
from shelfplanner.photo.scanned_bay import bay_on_record
from shelfplanner.photo.sizes import measure, pack_pictures
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import Row, draft_of
from tests.benchmarks.photo import corner_shop, errors_of
from tests.helpers.bay_photos import as_scanned, corrected, photograph, small_shop
from tests.helpers.shared_files import SHARED_DATA

SHOP = small_shop()


def guessed(store, photo, corners, bay=1):
    picture = straighten(photo.pixels, corners, photo.width_mm, photo.height_mm)
    return guess_marks(picture, bay_on_record(as_scanned(store), "A", bay))


@cache
def sample():
    photo = photograph(SHOP)
    corners = photo.clicked(np.random.default_rng(0))
    return photo, corrected(guessed(SHOP, photo, corners), photo, corners)[0]


@pytest.mark.parametrize("shop", ["small", "corner"])
def test_widths_and_shelves_are_found_with_few_corrections(shop):
    if shop == "corner" and not SHARED_DATA.exists():
        pytest.skip("The shared data is absent.")
    widths, clears, moves, dividers = [], [], 0, 0
    for seed in (1, 2):
        store, bay = (small_shop(seed), 1) if shop == "small" else (corner_shop(), seed)
        photo = photograph(store, "A", bay, seed)
        corners = photo.clicked(np.random.default_rng(seed))
        marks, count = corrected(guessed(store, photo, corners, bay), photo, corners)
        assert not marks.picture.doubts
        widths += errors_of(store, marks)[0]
        clears += errors_of(store, marks)[2]
        moves += count
        dividers += sum(len(shelf.runs) + 1 for shelf in marks.shelves)
    assert np.mean(np.abs(widths) <= 0.05) >= 0.9 and np.abs(clears).max() <= 15 and moves <= dividers / 3


def test_corners_may_be_clicked_in_any_order_but_must_frame_something():
    photo, _ = sample()
    corners = [tuple(corner) for corner in photo.corners]
    first, second = (straighten(photo.pixels, each, 1000, 1570) for each in (corners, corners[2::-1] + corners[3:]))
    assert np.array_equal(first.pixels, second.pixels)
    for wrong in ([(5, 5)] * 4, [(0, 0), (10, 10), (20, 20), (500, 500)], [(0, 0), (900, 0), (0, 900), (100, 100)]):
        with pytest.raises(InputError, match="do not frame a bay"):
            straighten(photo.pixels, wrong, 1000, 1570)


@pytest.mark.parametrize(
    ("how", "height_factor", "doubt"),
    [
        ({"aside_mm": 1500}, 1, TooSlanted),
        ({"size": (480, 640)}, 1, TooSmall),
        ({"size": (1200, 1600)}, 1.5, WrongShape),
    ],
)
def test_a_photo_that_cannot_be_trusted_says_why(how, height_factor, doubt):
    photo = photograph(SHOP, **how)
    picture = straighten(photo.pixels, photo.corners.tolist(), photo.width_mm, int(photo.height_mm * height_factor))
    assert [type(each) for each in picture.doubts] == [doubt]


def test_a_dragged_divider_snaps_takes_its_neighbour_along_and_stays_put():
    _, marks = sample()
    line = Line("right", 1, 2)
    true = marks.place_of(line)
    assert snap(marks, Line("level", 1), marks.shelves[1].level + 6, 8) == pytest.approx(marks.shelves[1].level, abs=3)
    touching = moved(marks, Line("left", 1, 3), true, alone=True)
    after = moved(moved(touching, line, true + 12), Line("left", 1, 0), 30)
    assert (after.place_of(line), after.place_of(Line("left", 1, 3))) == (true + 12, true + 12)
    assert moved(touching, line, true - 12, alone=True).place_of(Line("left", 1, 3)) == true


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["left", "right", "top", "level", "ceiling"]), st.integers(-1, 4), st.integers(-300, 2000)
        ),
        max_size=4,
    )
)
def test_however_the_lines_are_dragged_the_sizes_make_a_sound_shop(drags):
    _, marks = sample()
    for side, run, place in drags:
        is_of_shelf = side in ("level", "ceiling") or (run < 0 and side != "top")
        marks = moved(marks, Line(side, 0, None if is_of_shelf else max(run, 0)), place)
    store = build_store(with_sizes(as_scanned(SHOP), marks.bay, measure(marks)))
    assert [(run.sku, run.facings) for run in store.positions] == [(run.sku, run.facings) for run in SHOP.positions]
    assert not evaluate(store).broken_rules
    assert all(picture.size for picture in pack_pictures(marks).values())


def test_a_measured_size_is_replaced_only_when_that_is_asked_for():
    _, marks = sample()
    wrong = replace(SHOP.items[0], width_mm=SHOP.items[0].width_mm - 20)
    draft = draft_of(replace(SHOP, items=(wrong, *SHOP.items[1:])))
    bay, shelves = bay_on_record(draft, "A", 1), measure(marks)
    kept = with_sizes(draft, bay, shelves)
    assert (kept.items, kept.shelves) == (draft.items, draft.shelves)
    (size,) = (size for size in sizes_found(draft, bay, shelves) if size[:2] == ("width", wrong.sku))
    assert size.disagrees
    items = build_store(with_sizes(draft, bay, shelves, [size])).items
    assert items[0].width_mm == pytest.approx(SHOP.items[0].width_mm, rel=0.05) and items[1:] == SHOP.items[1:]


def test_an_untrusted_photo_only_improves_the_guesses():
    _, marks = sample()
    store = build_store(with_sizes(as_scanned(SHOP), marks.bay, measure(marks), trusted=False))
    assert all(item.width_estimated and item.height_mm is None for item in store.items)
    assert all(board.height_mm is None for board in store.boards)
    assert store.items[0].width_mm == pytest.approx(SHOP.items[0].width_mm, rel=0.05)


def test_a_blank_photo_an_unknown_code_an_empty_shelf_and_an_impossible_scan_are_all_measured():
    draft = as_scanned(SHOP)
    place = {"aisle": "A", "bay": 1}
    odd = (
        Row({"sku": "stranger", "shelf": 1, "facings": 1, **place}),
        Row({"sku": "200", "shelf": 2, "facings": 90, **place}),
    )
    draft = replace(draft, positions=(*(row for row in draft.positions if row.get("shelf") != 4), *odd))
    picture = straighten(np.full((900, 600, 3), 128, np.uint8), [(9, 9), (590, 9), (590, 890), (9, 890)], 1000, 1570)
    marks = guess_marks(picture, bay_on_record(draft, "A", 1))
    after = with_sizes(draft, marks.bay, measure(marks))
    assert sorted(row.text("sku") for row in after.positions) == sorted(row.text("sku") for row in draft.positions)
    assert len(after.items) == len(draft.items)
    with pytest.raises(InputError, match="Scan it first"):
        bay_on_record(draft, "A", 2)
