"""A pack's kind, brand and size, where the till does not give them."""

import csv
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfplanner import load_store
from shelfplanner.store.brands import guess_brands
from shelfplanner.store.sizes import PackSize, size_in
from shelfplanner.store.traits import brand_numbers, kind_numbers, traits_of, with_traits
from shelfplanner.store.values import Board, Category, Item, Placement, Store
from tests.helpers.shared_files import shared_file


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("HARLOWE VARIETY 6X25G", "6 x 25 g"),
        ("Wasser still 0,5l", "500 ml"),
        ("BIERE BLONDE 33CL X6", "6 x 330 ml"),
        ("Refresco 6x1,5 L", "6 x 1.5 L"),
        ("Молоко 3,2% 930мл", "930 ml"),
        ("شیر ۱ لیتری", "1 L"),
        ("น้ำปลา 700 มล.", "700 ml"),
        ("SOFTELLE QUILTED 4 ROLL", "4 pack"),
        ("PUFFIN MILK 8PK", "8 pack"),
        ("Tea 80 bags 250g", "250 g"),
        ("OEUFS X12", "12 pack"),
        ("7UP LEMON", None),
        ("5 GRAIN LOAF", None),
        ("Sample 0g", None),
    ],
)
def test_a_size_is_read_from_a_name(name, size):
    found = size_in(name)
    assert (found and found.text) == size


@given(st.integers(1, 999), st.sampled_from([1, 10, 100]), st.sampled_from(["g", "ml"]), st.integers(1, 48))
def test_a_size_reads_back_from_its_text(amount, scale, unit, count):
    size = PackSize(amount * scale, unit, count)
    assert size_in(size.text) == size


def named(*names, category="Food", **cells):
    return [Item(name, category, 80, 1.0, name, margin_percent=20, units_sold=5, **cells) for name in names]


@pytest.mark.parametrize(
    ("items", "brands"),
    [
        (
            named("JUNGLE JO APPLE 200ML", "JUNGLE JO PEAR 200ML", "Squeezi Apple", "SQUEEZI PEAR", "LONE FIG 1L"),
            ["JUNGLE JO", "JUNGLE JO", "Squeezi", "Squeezi", "LONE"],
        ),
        (
            named(
                "YAOURT BELVAL FRAISE", "YAOURT BELVAL NATURE", "YAOURT LA CREMIERE FRAISE", "YAOURT LA CREMIERE KIWI"
            ),
            ["BELVAL", "BELVAL", "LA CREMIERE", "LA CREMIERE"],
        ),
        (named("Сок «Лесной сад» яблоко 1л", "Нектар «Лесной сад» вишня 1л"), ["Лесной сад", "Лесной сад"]),
        (
            named("شیر سپید ۱ لیتری", "ماست سپید", supplier="A") + named("شیر دشت", "ماست دشت", supplier="B"),
            ["سپید", "سپید", "دشت", "دشت"],
        ),
        (named("Black tea 100 g", "Green tea 100 g", "Sea salt"), ["", "", ""]),
        (named("Item 1", "Item 2", "Item 3", "Item 4"), ["", "", "", ""]),
        (named("Rye", brand="Old Mill") + named("Oats old mill 1kg", ""), ["Old Mill", "Old Mill", ""]),
    ],
)
def test_a_brand_is_the_words_that_names_share(items, brands):
    assert guess_brands(items) == brands


def shop(*shelves, loose=()):
    """A bay with these names on its shelves, from the bottom up."""
    runs = [
        Placement(name, "A", 1, shelf, 80 * n, 1) for shelf, row in enumerate(shelves, 1) for n, name in enumerate(row)
    ]
    items = named(*(run.sku for run in runs), current_facings=1) + named(*loose, current_facings=0)
    boards = tuple(Board("A", 1, shelf, 1000) for shelf in range(1, len(shelves) + 1))
    return Store(tuple(items), (Category("Food"),), 1000 * len(shelves), boards=boards, positions=tuple(runs))


OATS = ["MILL OATS 1KG", "MILL JUMBO OATS 1KG", "VALU OATS 1KG"]
FREE = ["PURE GF FLAKES 300G", "PURE GF MUESLI 300G"]


def test_a_shelf_is_a_kind_and_a_new_line_joins_the_one_that_it_is_like():
    store = shop(OATS, FREE, loose=["PURE GF OATS 300G", "VALU FINE OATS 1KG"])
    assert kind_numbers(store).tolist() == [0, 0, 0, 1, 1, 1, 0]
    assert brand_numbers(store).tolist() == [0, 0, 1, 2, 2, 2, 1]
    assert (traits_of(store)[0].kind, traits_of(store)[0].guessed) == ("Oats 1 kg", {"sub_category", "brand", "size"})


def test_two_kinds_on_one_shelf_are_parted_and_one_kind_on_two_shelves_is_joined():
    assert kind_numbers(shop(OATS + FREE)).tolist() == [0, 0, 0, 1, 1]
    assert kind_numbers(shop(OATS[:2], OATS[2:], FREE)).tolist() == [0, 0, 0, 1, 1]


def test_a_sub_category_outranks_the_shelf_and_names_its_neighbours():
    store = shop(OATS, FREE)
    store = replace(store, items=(replace(store.items[0], sub_category="Porridge"), *store.items[1:]))
    first, second, *_ = traits_of(store)
    assert (first.kind, first.guess("sub_category"), second.guess("sub_category")) == ("Porridge", "", "Porridge")


@given(st.lists(st.lists(st.text(max_size=12), min_size=1, max_size=4), min_size=1, max_size=3))
def test_any_names_get_a_kind_and_writing_the_guesses_in_changes_no_kind(shelves):
    store = shop(*([f"{name} {shelf}.{n}" for n, name in enumerate(row)] for shelf, row in enumerate(shelves)))
    assert all(own.kind for own in traits_of(store))
    assert kind_numbers(with_traits(store)).tolist() == kind_numbers(store).tolist()


def test_the_corner_shops_kinds_brands_and_sizes_are_found_without_their_columns():
    store = load_store(*(shared_file(f"shops/corner/{name}") for name in ("items.csv", "sales-3.csv", "scanned.xlsx")))
    assert store.items[0].sub_category == "Energy"
    store = replace(store, items=tuple(replace(item, sub_category="", supplier="") for item in store.items))
    with shared_file("shops/corner/truth.csv").open(encoding="utf-8") as file:
        truth = {row["sku"]: row for row in csv.DictReader(file) if row["kind"] != "unscanned"}
    found = [
        (truth[item.sku], own) for item, own in zip(store.items, traits_of(store), strict=True) if item.sku in truth
    ]
    pairs = {(row["department"], row["sub"], own.kind) for row, own in found}
    assert len(pairs) == len({pair[:2] for pair in pairs}) == len({pair[::2] for pair in pairs})
    assert [own.brand for _, own in found] == [row["brand"] for row, _ in found]
    assert [own.size for _, own in found] == [size_in(row["size"]) for row, _ in found]
