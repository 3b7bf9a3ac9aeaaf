"""The work order as staff get it."""

import re
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QBuffer, QLocale
from PySide6.QtGui import QImage

from resources import resource
from shelfplanner import SearchSettings, load_store, optimise
from shelfplanner.advice.sold import RecentSales
from shelfplanner.analysis.changes import change_table
from shelfplanner.analysis.checklist import checklist
from shelfplanner.analysis.trade import weekly_trade
from shelfplanner.notes import ItemRef
from shelfplanner.plan import TopSellersDropped
from shelfplanner.settings import Section
from tests.helpers.pdfs import barcodes_on, bitmaps_in, open_pdf, page_picture, page_texts
from tests.helpers.plans import RUN, best_plan, carry_out, placed, reset_plan, shelved_store, standing
from tests.helpers.shared_files import shared_file
from tests.reset.kept.test_refitting import MOVE, airy_shop
from tests.reset.stores import awkward_shelves, stocked_grocery
from ui.reports.pack import PackOptions, compose_pack
from ui.reports.paper import A4, LETTER
from ui.widgets.formats import Formats


def reset(today, planned):
    """Each place is a SKU, a shelf of bay Z:1, a left edge and facings."""
    today, planned = ([(sku, "Z", 1, *rest) for sku, *rest in places] for places in (today, planned))
    return placed(standing(shelved_store(), *today), *planned)


def steps_of(plan):
    return [step for sheet in checklist(plan) for task in sheet.tasks for step in task.steps]


def before_labels(plan, paper):
    pages = compose_pack(plan, PackOptions(paper=paper)).pages
    return [(page.section, page.subject) for page in pages if not page.one_sided]


def test_a_larger_reset_has_a_cover_and_a_sheet_for_each_bay(pack):
    cover, tea, salt, emptied, _ = page_texts(pack(reset_plan()))
    assert "Items: 2 to take off, 1 to bring in, 1 with more facings, 1 to move to another shelf." in cover
    assert "do the sheets in their order" in cover
    assert all("Today" in text and "After" in text for text in (tea, salt, emptied))
    assert "1 → Move here 1 Sea salt 500 g, from bay 2, shelf 1, no. 2 1 → 2 005" in salt
    assert "Black tea 100 g 24 40.0 0.6 001" in tea and "Table salt 1 kg 16 30.0 0.5 004" in emptied


@pytest.mark.parametrize("paper", [A4, LETTER])
def test_one_bay_is_one_page_and_its_labels(qapp, paper):
    store = stocked_grocery(0, 2, 20)
    plan = optimise(store, SearchSettings(section=Section(bays=(store.boards[0].key[:2],))))
    assert plan.changes.count > 3
    sheet, *labels = compose_pack(plan, PackOptions(paper=paper)).pages
    assert len(sheet.drawings) == 2 and all(height > 750 for _, (*_, height) in sheet.drawings)
    assert "Extra profit a week" in sheet.texts and labels and all(page.one_sided for page in labels)


@pytest.mark.parametrize("shelves", ["scanned", "measured"])
def test_the_corner_shops_first_bay_is_one_page_in_weeks_with_the_tills_figures(pack, shelves):
    names = "items.csv", "sales-1.csv", "sales-2.csv", "sales-3.csv", f"{shelves}.xlsx"
    store = load_store(*(shared_file(f"shops/corner/{name}") for name in names))
    plan = optimise(store, SearchSettings(section=Section(bays=(("A", 1),))))
    assert len(before_labels(plan, A4)) == len(before_labels(plan, LETTER)) == 1
    text = page_texts(pack(plan))[0]
    assert f"Extra profit a week {(plan.profit - plan.current_profit) / 12:+.2f}" in text and "84 days" not in text
    assert "37.5% of its shoppers" in text
    summary = page_texts(pack(plan, "summary", work_order=False))[0]
    assert f"Shelf used, of 3,875 cm {plan.today.used_mm / 10:,.1f} {plan.used_mm / 10:,.1f}" in summary
    takings = weekly_trade(plan).takings - weekly_trade(plan.today).takings
    assert f"Takings a week {takings:+.2f} {52 * takings:+,.0f} a year" in text
    dropped = [change.sku for change in plan.changes.changes if change.kind == "out"]
    assert dropped
    for sku, units in zip(dropped, store.history.units_of(dropped), strict=True):
        assert re.search(
            rf" {np.nansum(units) / 12:.1f} (\S+ |will not sell )?{sku}", text.split("Stock to sell through")[1]
        )


def test_a_line_that_has_stopped_selling_is_not_expected_to_sell_through(pack):
    plan = optimise(load_store(resource("example.xlsx")), SearchSettings(section=Section(("Chocolate",))))
    (index,) = np.flatnonzero(plan.model.findings.dead & (plan.today.facings > plan.facings))
    assert RecentSales(plan).weekly(index) > 0
    assert f"0.0 will not sell {plan.store.items[index].sku}" in page_texts(pack(plan))[0]


def test_in_grey_only_the_packs_that_change_are_shaded(pack):
    def shaded(planned):
        path = pack(reset([("001", 1, 0, 2), ("004", 1, 160, 1)], planned), "changes")
        return np.count_nonzero(abs(page_picture(path, 0).astype(int) - 208) < 6)

    slid = shaded([("001", 1, 0, 2), ("004", 1, 200, 1)])
    assert shaded([("001", 1, 0, 2), ("004", 1, 160, 2)]) > 2 * slid


def test_a_section_of_several_bays_has_a_landscape_planogram_with_its_packs(pack):
    plan = replace(reset_plan(), search=replace(RUN, section=Section(("Tea", "Salt"))))
    path = pack(plan)
    texts = page_texts(path)
    (index,) = (n for n, text in enumerate(texts) if "Planogram" in text)
    assert [page.get_width() > page.get_height() for page in open_pdf(path)] == [n == index for n in range(len(texts))]
    assert all(name in texts[index] for name in ("Green tea", "Sea salt", "Bay 2"))


def test_shelves_that_move_are_emptied_and_filled_on_one_sheet(pack):
    plan = optimise(airy_shop(1), MOVE)
    assert sum(section == "Steps" for section, _ in before_labels(plan, A4)) == len(plan.changes.bays)
    text = " ".join(page_texts(pack(plan, "changes")))
    places = [text.index(words) for words in ("Empty the shelf", "from the floor", "new numbers", "Fill as drawn")]
    assert places == sorted(places)


def test_labels_are_printed_only_where_the_old_one_is_wrong(pack):
    today = ("001", 1, 0, 1), ("004", 1, 80, 1), ("005", 1, 180, 1), ("003", 2, 0, 1)
    path = pack(reset(today, [("001", 1, 0, 2), ("004", 1, 160, 1), ("003", 2, 0, 1), ("005", 2, 71, 1)]), "labels")
    assert {found.text for found in barcodes_on(path, 0)} == {"001", "005"}


def test_neighbours_that_slide_together_are_one_step(pack):
    today = ("001", 1, 0, 2), ("004", 1, 160, 1), ("005", 1, 260, 1)
    (text,) = page_texts(pack(reset(today, [("001", 1, 0, 1), ("004", 1, 80, 1), ("005", 1, 180, 1)]), "changes"))
    assert "1 ▼ Take 1 off its right 1 Black tea 100 g 2 → 1 001" in text
    assert text.count("Close up as drawn") == 1 and "slide today's nos. 2–3 to the left" in text


def test_the_studys_largest_category_can_be_carried_out_bay_by_bay(qapp):
    settings = SearchSettings(section=Section(("Biscuits & Cookies",)))
    plan = optimise(load_store(shared_file("stores/study-today.xlsx")), settings)
    assert plan.store.positions and plan.changes.count > 20
    carry_out(plan, steps_of(plan))
    sections = [section for section, _ in before_labels(plan, A4)]
    assert sections.count("Summary") == sections.count("Planogram") == 1
    assert len(plan.changes.bays) <= sections.count("Steps") <= 2 * len(plan.changes.bays)


# Seed 2 leaves the shelves bare.
@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5, 6, 7])
def test_any_planned_reset_can_be_carried_out_and_every_page_gives_the_same_account(pack, seed):
    store = awkward_shelves(seed, overflowing=seed > 4) if seed > 1 else stocked_grocery(seed, 2, 20)
    plan = optimise(store, SearchSettings(section=Section((store.categories[0].name,))))
    steps = steps_of(plan)
    carry_out(plan, steps)
    changes, table = plan.changes, change_table(plan)
    assert set(table["sku"]) == {step.change.sku for step in steps} == changes.by_sku.keys()
    report = compose_pack(plan, PackOptions(formats=Formats(QLocale("en_GB"))))
    written = {line for page in report.pages for line in page.texts[2::4]}
    assert {f"{changes.count} items change", f"{changes.count} item changes"} & written
    sheets = [page for page in report.pages if page.section == "Steps"]
    listed = {line for page in sheets for line in page.texts[2::4]}
    assert {sku for sku, change in changes.by_sku.items() if change.kind in ("in", "out")} <= listed
    assert sum(len(page.drawings) for page in sheets) == 2 * len(changes.bays)


def test_a_swap_goes_by_the_trolley(pack):
    plan = reset([("001", 1, 0, 1), ("004", 2, 0, 1)], [("001", 2, 0, 1), ("004", 1, 0, 1)])
    (text,) = page_texts(pack(plan, "changes"))
    (sku,) = re.findall(r"Set aside .*? onto the trolley 1 (\d+)", text)
    assert re.search(rf"Put back [^→]* from the trolley 1 {sku}", text)


def test_a_move_of_some_facings_says_which(pack):
    (text,) = page_texts(pack(reset([("001", 1, 0, 3)], [("001", 1, 0, 2), ("001", 2, 0, 1)]), "changes"))
    assert "2 → Move 1 from its right 1 Black tea 100 g, from shelf 1, no. 1 1 001" in text


def test_a_deleted_item_counts_alike_on_every_page(pack):
    sheet, _ = page_texts(pack(reset([("001", 1, 0, 1), ("gone", 1, 80, 1)], [("001", 1, 0, 2)])))
    assert "2 items change" in sheet
    assert sheet.count("Take off") == 1 and "Not among your items 1 → 0 gone" in sheet


def test_nothing_to_change_is_one_page(pack):
    (text,) = page_texts(pack(reset([("001", 1, 0, 1)], [("001", 1, 0, 1)])))
    assert "Nothing changes" in text


def test_a_chosen_aisle_gets_whole_jobs(pack):
    text = " ".join(page_texts(pack(reset_plan(), "changes", aisles=frozenset({"A"}))))
    assert set(re.findall(r"00\d", text)) == {"004", "005"}


def test_a_category_without_positions_gets_its_own_pages_and_warnings(pack):
    notes = (TopSellersDropped((ItemRef("004", "Table salt"),)),)
    plan = replace(best_plan(), facings=[3, 1, 1, 2, 1, 0], search=replace(RUN, section=Section(("Tea",))), notes=notes)
    summary, sheet, labels = texts = page_texts(pack(plan))
    assert summary.startswith("Work order: Tea") and "Bring in Green tea" in summary and "Shelves · Tea" in sheet
    assert "salt" not in " ".join(texts).lower() and "Black tea" not in labels


def test_photos_are_printed_and_stored_once(pack):
    picture, buffer = QImage(60, 90, QImage.Format.Format_RGB32), QBuffer()
    picture.fill(0xC03020)
    picture.save(buffer, "PNG")
    assert bitmaps_in(pack(reset_plan(), "planogram")) == 0
    assert bitmaps_in(pack(reset_plan(), "planogram", photos={"003": bytes(buffer.data().data())})) == 1


def test_a_pack_that_stays_has_its_photo_on_the_planogram_but_not_among_the_changes(pack):
    picture = QImage(60, 90, QImage.Format.Format_RGB32)
    picture.fill(0xC03020)
    buffer = QBuffer()
    picture.save(buffer, "PNG")
    photos = {"004": bytes(buffer.data().data())}
    plan = reset([("001", 1, 0, 1), ("004", 2, 0, 1)], [("001", 1, 0, 2), ("004", 2, 0, 1)])
    assert [bitmaps_in(pack(plan, section, photos=photos)) for section in ("changes", "planogram")] == [0, 1]
