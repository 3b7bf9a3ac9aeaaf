"""What today's shelves show about where a pack of unknown height fits."""

import pytest

from shelfplanner.rules.clearance import Clearance
from shelfplanner.store.values import Board
from tests.helpers.shelved_stores import pack, small_store
from tests.reset.stores import row, standing


def is_safe(mover, resident, home_mm=None, target_mm=None, placed=True):
    """Whether a pack on shelf 1 may go to shelf 2, where the resident stands."""
    boards = [Board("A", 1, 1, 1000, home_mm), Board("A", 1, 2, 1000, target_mm)]
    items = [
        pack("mover", **{"sub_category": "Cola", **mover}),
        pack("resident", **{"sub_category": "Cola", **(resident or {})}),
    ]
    runs = row(1, ("mover", 0, 1)) * placed + row(2, ("resident", 0, 1)) * (resident is not None)
    return Clearance(standing(small_store(items, boards), runs)).is_safe(0, boards[1])


OTHER_KIND = {"sub_category": "Juice"}


@pytest.mark.parametrize(
    ("mover", "resident", "more", "expected"),
    [
        ({"size": "500 ml"}, {"size": "2 L"}, {}, True),
        ({"size": "2 L"}, {"size": "500 ml"}, {}, False),
        ({"size": "1.5 L"}, {"size": "6 x 330 ml"}, {}, False),
        ({"width": 150}, {"width": 60}, {}, False),
        ({"size": "500 ml"}, {"size": "2 L", **OTHER_KIND}, {}, False),
        ({}, OTHER_KIND, {"home_mm": 200, "target_mm": 250}, True),
        ({}, OTHER_KIND, {"home_mm": 250, "target_mm": 200}, False),
        ({"height_mm": 200}, {"height_mm": 210, **OTHER_KIND}, {}, True),
        ({"height_mm": 220}, {"height_mm": 210, **OTHER_KIND}, {}, False),
        ({"size": "2 L"}, {"size": "500 ml"}, {"placed": False}, True),
        ({}, OTHER_KIND, {"placed": False}, False),
        ({}, None, {}, True),
        ({}, None, {"home_mm": 300, "target_mm": 100}, False),
    ],
)
def test_a_pack_is_safe_only_where_something_shows_that_it_fits(mover, resident, more, expected):
    assert is_safe(mover, resident, **more) == expected
