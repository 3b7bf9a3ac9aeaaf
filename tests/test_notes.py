"""Notes are data, and each place that shows one words it for itself."""

from hypothesis import given
from hypothesis import strategies as st

from shelfplanner.errors import InputError, NoFeasiblePlan
from shelfplanner.notes import ItemRef, Wording
from shelfplanner.rules.category_width import BelowMinWidth
from shelfplanner.rules.facings import AboveMaxFacings
from shelfplanner.store.cells import mm_down

INCHES = Wording(inches=True)


def test_one_note_reads_in_either_unit_and_so_does_an_error_that_holds_it():
    note = BelowMinWidth("Tea", 254, 25_400)
    for holder in (note, NoFeasiblePlan(note), InputError(note)):
        assert holder.text(INCHES) == "Tea has 10 in, below its minimum of 1,000 in."
        assert str(holder) == "Tea has 25.4 cm, below its minimum of 2,540 cm."


def test_only_the_template_is_translated_and_braces_in_a_name_stay_text():
    wording = Wording(translate=lambda text: text.replace("More", "Mehr"))
    note = AboveMaxFacings(tuple(ItemRef(str(n), "More {x}") for n in range(7)))
    assert note.text(wording).startswith("Mehr facings than the maximum: More {x} (0), ")
    assert note.text(wording).endswith("(4) and 2 more.")


@given(st.integers(0, 10**7))
def test_a_suggested_length_in_inches_offers_the_same_millimetres_when_typed_in(mm):
    assert mm_down(float(INCHES.length(mm).removesuffix(" in").replace(",", "")) * 2.54) == mm
