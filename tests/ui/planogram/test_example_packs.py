"""The example's drawn packs stand in for photos, so they must look like their items."""

from itertools import combinations

import pytest
from PySide6.QtGui import QImage

from tests.helpers.large_store import large_store
from ui.planogram.example_packs import draw_packs


def test_each_picture_has_its_packs_shape_and_a_categorys_brands_differ_in_colour(qapp):
    items = [item for item in large_store().items if item.category in ("Soft Drinks", "Canned Fish")]
    files = draw_packs(items)
    colours = {}
    for item in items:
        picture = QImage.fromData(files[item.sku])
        assert picture.width() / picture.height() == pytest.approx(item.width_mm / item.height_mm, rel=0.03)
        assert len(files[item.sku]) < 6000
        if item.size == "1.5 L":
            assert picture.pixelColor(2, 2).alpha() == 0, "a bottle has a neck"
            colours[item.brand] = picture.pixelColor(picture.width() // 2, picture.height() // 4).name()
    assert len(colours) > 2 and all(a != b for a, b in combinations(colours.values(), 2))
