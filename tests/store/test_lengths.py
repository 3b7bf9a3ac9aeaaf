"""Lengths in messages."""

from hypothesis import given
from hypothesis import strategies as st

from shelfplanner.store.lengths import length_text, mm_down, write_in_inches


def test_a_length_in_either_unit():
    assert [length_text(mm) for mm in (0, 254, 25_400)] == ["0 cm", "25.4 cm", "2,540 cm"]
    write_in_inches(True)
    assert [length_text(mm) for mm in (0, 254, 25_400)] == ["0 in", "10 in", "1,000 in"]


@given(st.integers(0, 10**7))
def test_a_suggested_length_in_inches_offers_the_same_millimetres_when_typed_in(mm):
    write_in_inches(True)
    assert mm_down(float(length_text(mm).removesuffix(" in").replace(",", "")) * 2.54) == mm
