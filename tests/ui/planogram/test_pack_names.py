"""In a bay's comparison, every pack says what it is and facings can be counted."""

from dataclasses import replace
from itertools import groupby

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from shelfplanner.store.board_changes import BoardChange
from tests.helpers.drawn_store import NAMES, shop, shop_plan
from ui.planogram.bays import bay_scene
from ui.planogram.changes import board_flags
from ui.planogram.colouring import Colouring
from ui.planogram.drawing import Drawing, view_of
from ui.planogram.pack_names import PackName, letter_pack, letter_photo
from ui.planogram.style import LIGHT, PAPER
from ui.planogram.text_fitting import TextFitter
from ui.widgets.formats import Formats


def written(lettering):
    return " ".join(" ".join(line.strip() for line in fitted.lines) for fitted, _ in lettering)


def named(name, brand=""):
    return PackName(replace(shop().items[0], name=name), brand, "12")


@settings(max_examples=150)
@given(st.sampled_from([*NAMES.values(), "x" * 200]), st.integers(9, 120), st.integers(10, 80), st.integers(0, 40))
def test_every_pack_has_a_name_or_a_number_within_its_room(qapp, name, width, height, above):
    pack = QRectF(0, above, width, height)
    room = QRectF(0, 0, width, above + height)
    fitter = TextFitter()
    for lettering in (
        letter_pack(fitter, named(name), pack, room, (12, 9, 8)),
        letter_photo(fitter, named(name), pack, room, 8),
    ):
        assert written(lettering).strip("… ")
        assert all(room.adjusted(-2, -3, 2, 3).contains(fitted.box(centre)) for fitted, centre in lettering)


@pytest.mark.parametrize(
    ("width", "height", "text"), [(150, 60, "VOLTIX TROPICAL 250ML CAN"), (11, 48, "TROPICAL"), (11, 14, "12")]
)
def test_a_narrow_pack_loses_its_brand_before_its_flavour(qapp, width, height, text):
    pack = QRectF(0, 0, width, height)
    assert (
        written(letter_pack(TextFitter(), named("VOLTIX TROPICAL 250ML CAN", "Voltix"), pack, pack, (9, 8))).upper()
        == text
    )


@pytest.mark.parametrize("style", [LIGHT, PAPER])
def test_facings_are_drawn_as_separate_packs(qapp, style):
    plan = shop_plan()
    scene = bay_scene(plan)
    run = max(scene.units[0].runs, key=lambda run: run.facings)
    image = QImage(900, 900, QImage.Format.Format_RGB32)
    view = view_of(run.rect, QRectF(image.rect()))
    colouring = Colouring(["#000000"] * len(plan.store.items), ())
    with QPainter(image) as painter:
        Drawing(scene, colouring, style, Formats(), TextFitter()).paint(painter, view, QRectF(image.rect()), near=True)
    box = view.mapRect(run.rect).toRect()
    is_wall = (image.pixelColor(x, box.bottom() - 12).lightness() > 200 for x in range(box.left() + 8, box.right() - 8))
    assert [wall for wall, _ in groupby(is_wall)].count(False) == run.facings > 1


def test_shelves_that_move_come_or_go_are_flagged_on_the_side_that_has_them():
    low, middle, top = shop().boards[:3]

    class Changes:
        moved_boards = (
            BoardChange(low, None, 300, None),
            BoardChange(middle, low, 700, 650),
            BoardChange(None, top, None, 1200),
        )

    today, planned = (board_flags(Changes, Formats(), is_today) for is_today in (True, False))
    assert today == {low.key: "SHELF OUT", middle.key: "↓ 5\u00a0cm"}
    assert planned == {low.key: "↓ 5\u00a0cm", top.key: "NEW SHELF"}
