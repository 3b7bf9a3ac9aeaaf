"""Names stay inside their packs, in any script."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers.drawn_store import NAMES, shop
from ui.planogram.pack_names import short_names
from ui.planogram.text_fitting import TextFitter

TEXTS = st.sampled_from([*NAMES.values(), "x" * 200, "two\nlines", " ", "🍵 緑茶と玄米茶", "Cola 6 × 330 ml"])


@settings(max_examples=150)
@given(TEXTS, st.integers(1, 150), st.integers(1, 90))
def test_text_never_leaves_its_box_and_only_an_ellipsis_hides_any(qapp, text, width, height):
    fitter = TextFitter()
    whole, part = (
        fitter.fit(text, width, height, (12, 8), turn=True),
        fitter.fit_part(text, width, height, 8, turn=True),
    )
    for fitted in filter(None, (whole, part)):
        along, across = (height, width) if fitted.turned else (width, height)
        assert all(fitter.width(line, fitted.size) * fitted.squeeze <= along + 1 for line in fitted.lines)
        assert len(fitted.lines) * fitted.size <= across
        shown = "".join("".join(fitted.lines).split())
        assert shown == "".join(text.split()) or (fitted is part and "…" in fitted.lines[-1])


def test_a_narrow_pack_turns_its_name_and_persian_runs_from_the_right(qapp):
    fitter = TextFitter()
    assert fitter.fit("Chocolate", 14, 200, (10,), turn=True).turned
    assert not fitter.fit("Chocolate", 150, 200, (10,), turn=True).turned
    assert fitter.fit(f"500 {NAMES['chai']}", 300, 50, (10,)).right_to_left
    assert len(fitter.fit_part(NAMES["thai"], 40, 60, 10).lines) > 1


@pytest.mark.parametrize(
    ("name", "shorter"),
    [
        ("Hill Green Tea 6 × 20 g", ["Green Tea 6 × 20 g", "Green Tea", "Green"]),
        ("Hill Tea 500 g", ["Tea 500 g", "Tea"]),
        ("HILL DIET COLA 330ML CAN", ["DIET COLA 330ML CAN", "DIET COLA"]),
        ("Hill No 5 Dark Roast", ["No 5 Dark Roast"]),
        ("Hillside blend", []),
        ("Hill", []),
        ("", []),
    ],
)
def test_a_name_gives_up_its_brand_and_size_but_never_all_its_words(name, shorter):
    item = replace(shop().items[0], name=name)
    assert list(short_names(item, "Hill")) == [item.label, *shorter]
