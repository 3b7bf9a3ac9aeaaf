"""The work order as staff get it."""

import re
from dataclasses import replace

import pytest
from PySide6.QtCore import QBuffer, QLocale
from PySide6.QtGui import QImage

from shelfplanner import SearchSettings, load_store, optimise
from shelfplanner.analysis.changes import change_table
from shelfplanner.analysis.steps import work_steps
from shelfplanner.notes import ItemRef
from shelfplanner.plan import TopSellersDropped
from shelfplanner.settings import Section
from tests.helpers.pdfs import barcodes_on, bitmaps_in, page_texts
from tests.helpers.plans import RUN, best_plan, carry_out, placed, reset_plan, shelved_store, standing
from tests.helpers.shared_files import shared_file
from tests.reset.stores import awkward_shelves, stocked_grocery
from ui.reports.pack import PackOptions, compose_pack
from ui.reports.paper import A4, LETTER
from ui.widgets.formats import Formats


def reset(today, planned):
    """Each place is a SKU, a shelf of bay Z:1, a left edge and facings."""
    today, planned = ([(sku, "Z", 1, *rest) for sku, *rest in places] for places in (today, planned))
    return placed(standing(shelved_store(), *today), *planned)


def test_a_plan_made_from_positions_prints_only_the_reset(pack):
    summary, steps, *bays, _ = page_texts(pack(reset_plan()))
    assert "Items: 2 to take off, 1 to bring in, 1 with more facings, 1 to move to another shelf." in summary
    assert [text.count("Today") > 0 < text.count("After") for text in bays] == [True] * 3
    assert "→ Move 005 Sea salt 500 g 1 → 2 bay 2, shelf 1, no. 2 bay 1, shelf 1, no. 1, at 0 cm" in steps
    assert "Weeks to sell 001 Black tea 100 g 24 40.0 0.6 004" in summary
    assert "Store overview" in " ".join(page_texts(pack(reset_plan(), work_order=False)))


def test_labels_are_printed_only_where_the_old_one_is_wrong(pack):
    today = ("001", 1, 0, 1), ("004", 1, 80, 1), ("005", 1, 180, 1), ("003", 2, 0, 1)
    path = pack(reset(today, [("001", 1, 0, 2), ("004", 1, 160, 1), ("003", 2, 0, 1), ("005", 2, 71, 1)]), "labels")
    assert {found.text for found in barcodes_on(path, 0)} == {"001", "005"}


def test_neighbours_that_slide_together_are_one_step(pack):
    today = ("001", 1, 0, 2), ("004", 1, 160, 1), ("005", 1, 260, 1)
    (text,) = page_texts(pack(reset(today, [("001", 1, 0, 1), ("004", 1, 80, 1), ("005", 1, 180, 1)]), "changes"))
    assert "Take 1 off its right 001 Black tea 100 g 2 → 1 shelf 1, no. 1" in text
    assert "Slide 8 cm left Table salt 1 kg and Sea salt 500 g shelf 1, no. 2 to 3 shelf 1, no. 2, at 8 cm" in text


def test_packs_that_slide_alike_on_both_sides_of_one_that_stays_are_two_steps(pack):
    today = ("001", 1, 20, 1), ("003", 1, 120, 1), ("004", 1, 250, 1)
    (text,) = page_texts(pack(reset(today, [("001", 1, 0, 1), ("003", 1, 120, 1), ("004", 1, 230, 1)]), "changes"))
    assert text.count("Slide 2 cm left") == 2


def pages_before_labels(plan, paper):
    return sum(not page.one_sided for page in compose_pack(plan, PackOptions(paper=paper)).pages)


def test_the_studys_largest_category_takes_six_pages_at_most_and_its_steps_give_the_plan(qapp):
    settings = SearchSettings(section=Section(("Biscuits & Cookies",)))
    plan = optimise(load_store(shared_file("stores/study-today.xlsx")), settings)
    assert plan.store.positions and plan.changes.count > 20
    carry_out(plan, [step for job in work_steps(plan) for step in job.steps])
    assert pages_before_labels(plan, A4) <= 6 and pages_before_labels(plan, LETTER) <= 6


# Seed 2 leaves the shelves bare.
@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5, 6, 7])
def test_any_planned_reset_can_be_carried_out_and_every_page_gives_the_same_account(pack, seed):
    store = awkward_shelves(seed, overflowing=seed > 4) if seed > 1 else stocked_grocery(seed, 2, 20)
    plan = optimise(store, SearchSettings(section=Section((store.categories[0].name,))))
    steps = [step for job in work_steps(plan) for step in job.steps]
    carry_out(plan, steps)
    changes, table = plan.changes, change_table(plan)
    assert set(table["sku"]) == {step.change.sku for step in steps} == changes.by_sku.keys()
    report = compose_pack(plan, PackOptions(formats=Formats(QLocale("en_GB"))))
    written = {line for page in report.pages for line in page.texts[2::4]}
    assert {f"{changes.count} items change", f"{changes.count} item changes"} & written
    listed = {line for page in report.pages if not page.one_sided for line in page.texts[2::4]}
    assert {sku for sku, change in changes.by_sku.items() if change.kind != "slide"} <= listed
    assert sum(len(page.drawings) for page in report.pages if not page.one_sided) == 2 * len(changes.bays)


def test_a_swap_goes_by_the_trolley(pack):
    plan = reset([("001", 1, 0, 1), ("004", 2, 0, 1)], [("001", 2, 0, 1), ("004", 1, 0, 1)])
    (text,) = page_texts(pack(plan, "changes"))
    (sku,) = re.findall(r"Set aside (\d+) .*? trolley", text)
    assert re.search(rf"Put back {sku} [^→]* trolley shelf", text)


def test_a_move_of_some_facings_says_which(pack):
    (text,) = page_texts(pack(reset([("001", 1, 0, 3)], [("001", 1, 0, 2), ("001", 2, 0, 1)]), "changes"))
    assert "Move 1 from its right 001 Black tea 100 g 1 shelf 1, no. 1 shelf 2, no. 1, at 0 cm" in text


def test_a_deleted_item_counts_alike_on_every_page(pack):
    summary, steps, bay, _ = page_texts(pack(reset([("001", 1, 0, 1), ("gone", 1, 80, 1)], [("001", 1, 0, 2)])))
    assert "Items: 1 to take off, 1 with more facings." in summary
    assert steps.count("Take off") == 1 and "gone Not among your items" in steps and "OFF" in bay


def test_nothing_to_change_is_one_page(pack):
    (text,) = page_texts(pack(reset([("001", 1, 0, 1)], [("001", 1, 0, 1)])))
    assert "Nothing changes" in text


def test_a_chosen_aisle_gets_whole_jobs(pack):
    (text,) = page_texts(pack(reset_plan(), "changes", aisles=frozenset({"A"})))
    assert set(re.findall(r"00\d", text)) == {"004", "005"}


def test_a_category_without_positions_gets_its_own_pages_and_warnings(pack):
    notes = (TopSellersDropped((ItemRef("004", "Table salt"),)),)
    plan = replace(best_plan(), facings=[3, 1, 1, 2, 1, 0], search=replace(RUN, section=Section(("Tea",))), notes=notes)
    summary, steps, sheet, labels = texts = page_texts(pack(plan))
    assert summary.startswith("Work order: Tea") and "Bring in 003" in steps and "Shelves · Tea" in sheet
    assert "salt" not in " ".join(texts).lower() and "Black tea" not in labels


def test_photos_are_printed_and_stored_once(pack):
    picture, buffer = QImage(60, 90, QImage.Format.Format_RGB32), QBuffer()
    picture.fill(0xC03020)
    picture.save(buffer, "PNG")
    assert bitmaps_in(pack(reset_plan(), "shelves")) == 0
    assert bitmaps_in(pack(reset_plan(), "shelves", photos={"003": bytes(buffer.data().data())})) == 1
