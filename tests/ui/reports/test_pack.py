"""The pack as a reader gets it: every check reads the PDF back."""

import re
import threading
import unicodedata
from dataclasses import replace

import numpy as np
import pypdfium2
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QDate, QLocale
from PySide6.QtGui import QFontDatabase

from shelfplanner import SearchSettings, load_store, optimise
from shelfplanner.advice.sensitivity import gain_range
from shelfplanner.analysis.tables import shelf_table
from shelfplanner.atomic_write import SaveError
from shelfplanner.demand.model import build_model
from shelfplanner.errors import Cancelled, InputError, ShelfplannerError
from shelfplanner.notes import Note, TextNote
from shelfplanner.plan import Plan
from tests.helpers.large_store import large_store
from tests.helpers.pdfs import barcodes_on, bitmaps_in, open_pdf, page_picture, page_texts
from tests.helpers.plans import best_plan, placed_plan
from tests.helpers.shared_files import shared_file
from tests.helpers.stores import random_store, worked_example
from ui.reports.contents import SECTIONS
from ui.reports.output import save_report
from ui.reports.pack import PackOptions, compose_pack, write_pdf
from ui.reports.paper import LETTER, MARGIN
from ui.reports.table_layout import TableLayout
from ui.reports.typography import CELL, TextMetrics, _families
from ui.widgets import theme
from ui.widgets.formats import Formats


@pytest.fixture(scope="module")
def example(qapp, tmp_path_factory):
    plan, path = optimise(large_store()), tmp_path_factory.mktemp("pack") / "example.pdf"
    write_pdf(plan, path, PackOptions(formats=Formats(QLocale("en_GB"))))
    return plan, path, page_texts(path)


def section(texts, name):
    """The pages whose running head names this section."""
    head_and_foot = rf"{name}( · [^·]*)? \d+ \w+ \d{{4}} [^·]*Page \d+ of \d+$"
    return [text for text in texts if re.search(head_and_foot, text)]


def with_names(*names):
    store = worked_example()
    items = [replace(item, name=name) for item, name in zip(store.items, names, strict=False)]
    return best_plan(replace(store, items=(*items, *store.items[len(names) :])))


def test_every_stocked_item_is_on_its_sheet_and_a_label_and_every_dropped_one_in_the_changes(example):
    plan, _, texts = example
    sheets = {re.search(r"Shelves · (Aisle .+?, bay \d+)", text)[1]: "" for text in section(texts, "Shelves")}
    for bay in sheets:
        sheets[bay] = " ".join(text for text in texts if f"Shelves · {bay} " in text)
    changes, labels = (" ".join(section(texts, name)) for name in ("Steps", "Shelf-edge labels"))
    for run in shelf_table(plan).itertuples():
        name = f"NEW: {run.name}" if run.new else run.name
        row = f"{run.position} {run.sku} {name} {run.facings} {run.capacity:,.0f} {run.barcode}"
        assert row in sheets[f"Aisle {run.aisle}, bay {run.bay}"]
        place = f"Aisle {run.aisle}, bay {run.bay}, shelf {run.shelf}, no. {run.position},"
        assert run.sku in labels.partition(place)[2].partition("Aisle")[0]
    dropped = [plan.store.items[i] for i in np.flatnonzero((plan.facings == 0) & (plan.today.facings > 0))]
    assert dropped
    for item in dropped:
        assert f"Take off {item.name} {item.current_facings} → 0 {item.sku}" in changes


def test_the_totals_are_the_plans(example):
    plan, _, texts = example
    stocked, facings = np.count_nonzero(plan.facings), plan.facings.sum()
    assert len(section(texts, "Summary")) == 1
    assert f"Expected profit a week {plan.current_profit:,.2f} {plan.profit:,.2f}" in texts[0]
    total = f"Total 1,257 10,180.0 26,400.0 {plan.width_mm / 10:,.1f} {stocked:,} {facings:,} {facings / stocked:.1f}"
    assert f"{total} {plan.profit:,.2f} 100.0% 100.0%" in texts[1]
    labels = " ".join(section(texts, "Shelf-edge labels"))
    assert sum(map(int, re.findall(r"(\d+) facings?", labels))) == facings


def test_the_examples_barcodes_scan(example):
    plan, path, texts = example
    first = texts.index(section(texts, "Shelf-edge labels")[0])
    codes = shelf_table(plan)["barcode"].tolist()
    for page in (first, first + 20, len(texts) - 1):
        assert {found.text for found in barcodes_on(path, page)} == set(codes[(page - first) * 18 :][:18])


def test_every_page_has_the_store_the_date_and_its_number_and_headers_repeat(example):
    plan, _, texts = example
    today = QLocale("en_GB").toString(QDate.currentDate(), "d MMMM yyyy")
    for number, text in enumerate(texts, 1):
        assert plan.store.name in text and today in text and text.endswith(f"Page {number} of {len(texts)}")
    changes = section(texts, "Steps")
    assert len(changes) > 3 and all(re.search("What Facings SKU|Sold a week", text) for text in changes)
    assert any("(continued)" in text for text in changes)


def test_the_example_is_small_and_all_vectors(example):
    _, path, _ = example
    assert path.stat().st_size < 10_000_000
    assert bitmaps_in(path) == 0


def test_a_bound_under_a_limit_on_changes_is_not_passed_off_as_the_best_possible(pack):
    (text,) = page_texts(pack(optimise(worked_example(), SearchSettings(max_changes=2)), "summary"))
    assert "limits the number of items changed to 2" in text


def test_the_summary_says_what_the_gain_rests_on(pack):
    plan = best_plan()
    (text,) = page_texts(pack(plan, "summary", stale=True))
    for words in (
        "+47.5%",
        "They are not a promise",
        "Extra profit a week +31.57",
        "Work about 15 min 5 items change",
        "Items: 2 to take off, 1 to bring in, 2 with more facings.",
        "earns over 0.03 a week more",
        f"between {gain_range(plan).low:+.2f} and {gain_range(plan).high:+.2f}",
        f"perhaps {gain_range(plan).low:+.2f} to {gain_range(plan).high:+.2f}",
        "may be luck",
        "lifts its sales by 9% to 19%",
        "50% to 70% of its shoppers",
        "The plan drops top sellers",
        "The data has changed since",
    ):
        assert words in text


def test_a_careful_plan_shows_the_same_range_as_the_window(pack):
    plan = best_plan(replace(worked_example(), planning="careful"))
    (text,) = page_texts(pack(plan, "summary"))
    assert f"likely {plan.gain_low:+.2f} to {plan.gain_high:+.2f}" in text and "may be luck" not in text
    assert ("may turn out to be a loss" in text) == (plan.gain_low < 0)


def test_a_plan_that_reaches_its_bound_is_called_the_best(pack):
    plan = best_plan()
    (text,) = page_texts(pack(replace(plan, search=replace(plan.search, upper_bound=plan.profit)), "summary"))
    assert "No plan that keeps your rules earns more." in text


def test_warnings_of_one_kind_make_one_line_and_the_most_money_comes_first(pack):
    class Loss(Note):
        template = "{category} loses {stake:.0f}."
        category: str
        stake: float

    notes = (TextNote("Something else."), *(Loss("Tea", stake) for stake in range(90)))
    (text,) = page_texts(pack(replace(best_plan(), notes=notes), "summary"))
    assert "Warnings • Tea loses 89. And 89 more like it." in text and "Something else." in text


def test_guessed_figures_are_counted_and_marked(pack):
    store = worked_example()
    items = (store.items[0], replace(store.items[1], width_estimated=True), *store.items[2:])
    summary, steps, tea, salt = page_texts(
        pack(best_plan(replace(store, items=items)), "summary", "changes", "shelves")
    )
    assert "guesses (widths: 1)" in summary
    for text in (steps, tea):
        assert "Black tea 400 g *" in text and "is a guess" in text and "Green tea 100 g *" not in text
    assert "guess" not in salt


def test_no_page_uses_the_programs_own_words(pack):
    text = " ".join(page_texts(pack(placed_plan(), *SECTIONS)) + page_texts(pack(best_plan(), *SECTIONS)))
    assert not re.findall(r"(?i)\b(?:boards?|bounds?|on today|prove\w*|mend|base demand|elasticity)\b", text)


def test_without_current_facings_the_items_left_out_are_listed_and_no_gain_is_claimed(pack):
    store = worked_example()
    plan = best_plan(replace(store, items=tuple(replace(item, current_facings=None) for item in store.items)))
    summary, changes = page_texts(pack(plan, "summary", "changes"))
    assert "no gain is claimed" in summary and "Extra profit" not in summary
    assert re.findall(r"00\d", changes) == ["001", "004", "006"]


def test_an_item_on_two_shelves_is_listed_in_both(pack):
    (text,) = page_texts(pack(placed_plan(), "changes"))
    assert "1 → 2 002 1 at aisle Z, bay 1, shelf 1, no. 2; 1 at aisle Z, bay 1, shelf 2, no. 1" in text
    assert "moves are not listed" in text
    assert "the time leaves out moving packs" in (summary := page_texts(pack(placed_plan(), "summary"))[0])
    assert "Work over " in summary


def test_a_store_without_shelves_gets_a_sheet_for_each_category(pack):
    tea, salt = page_texts(pack(best_plan(), "shelves"))
    assert "1 002 Black tea 400 g 2 2 003 NEW: Green tea 100 g 3" in tea
    assert "1 005 Sea salt 500 g 2" in salt


def test_an_empty_bay_gets_a_sheet(pack):
    assert "Shelf 1 Leave empty" in page_texts(pack(placed_plan(), "shelves"))[-1]


@pytest.mark.parametrize("pick", [{"categories": frozenset({"Salt"})}, {"aisles": frozenset({"A"})}])
def test_a_part_of_the_store_leaves_the_rest_out(pack, pick):
    summary, *rest = page_texts(pack(placed_plan(), **pick))
    text = " ".join(rest)
    assert "covers the whole plan" in summary
    assert "Take off Table salt" in text and "Aisle A, bay 1" in text and "Total of these 3" in text
    assert not re.search("tea|Tea|Aisle Z", text)


def test_choices_that_leave_nothing_are_refused(pack):
    with pytest.raises(InputError, match="nothing to print"):
        pack(best_plan(), "labels", categories=frozenset())


@pytest.mark.parametrize(("place", "size"), [("de_DE", (595.28, 841.89)), ("en_US", (612, 792))])
def test_paper_follows_the_country(pack, place, size):
    assert open_pdf(pack(best_plan(), "summary", formats=Formats(QLocale(place))))[0].get_size() == pytest.approx(
        size, abs=0.5
    )


def test_the_viewer_is_asked_to_print_at_true_size(pack):
    document = open_pdf(pack(best_plan(), "labels"))
    assert not pypdfium2.raw.FPDF_VIEWERREF_GetPrintScaling(document)
    assert pypdfium2.raw.FPDF_DocumentHasValidCrossReferenceTable(document)
    assert document.get_metadata_value("Title") == "Shelf plan – Worked example"


def test_figures_follow_the_locale_and_the_unit(pack):
    (text,) = page_texts(pack(best_plan(), "allocation", formats=Formats(QLocale("de_DE"), inches=True)))
    assert "(in)" in text and "Tea 3 7,9 19,7 19,4 2 5 2,5" in text


def test_names_stay_text_in_any_script(pack):
    names = ("<b>x</b> & =1+1 {0} %s", "Чай чёрный байховый", "برنج", "two\nlines\x07here", "fine flour")
    (text,) = page_texts(pack(with_names(*names), "changes"))
    for name in (*names[:2], "two lines here", "fine flour"):
        assert name in text
    assert set("برنج") <= set(unicodedata.normalize("NFKC", text))


def test_persian_letters_are_joined(qapp):
    # Joined, the word is far shorter than its letters standing alone.
    metrics, word = TextMetrics(), "ببببب"
    assert metrics.width(word, CELL) < 0.7 * sum(metrics.width(letter, CELL) for letter in word)


def test_a_long_name_wraps_whole(pack):
    name = " ".join(f"word{n}" for n in range(60))
    assert name in page_texts(pack(with_names(name), "changes"))[0]


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(st.integers(0, 10**6), st.text(min_size=1), st.integers(1, 30))
def test_any_plan_and_any_name_stay_within_the_margins(pack, seed, word, repeats):
    store, name = random_store(seed), f"W{word}" * repeats
    items = tuple(
        replace(item, name=name, sku=item.sku + name[:40], category=item.category + name) for item in store.items
    )
    categories = tuple(replace(category, name=category.name + name) for category in store.categories)
    model = build_model(replace(store, items=items, categories=categories, links=(), name=name))
    path = pack(Plan(model, np.random.default_rng(seed).integers(0, 3, len(items))), *SECTIONS, paper=LETTER)
    for index in range(len(open_pdf(path))):
        # A pixel is a millimetre, and a glyph may overhang by one or two.
        picture, edge = page_picture(path, index, 25.4), MARGIN // 10 - 2
        assert picture.min() < 200
        picture[edge:-edge, edge:-edge] = 255
        assert picture.min() == 255


@pytest.mark.parametrize("name", ["aalto-small-shelves", "aalto-large"])
def test_real_stores_print_every_stocked_item(pack, name):
    plan = optimise(load_store(shared_file(f"stores/{name}.xlsx")))
    text = " ".join(page_texts(pack(plan, "shelves")))
    for run in shelf_table(plan).itertuples():
        assert " ".join(f"{run.position} {run.sku} {run.name} {run.facings}".split()) in text


def test_a_dark_theme_changes_nothing(pack):
    def pictures():
        path = pack(placed_plan(), *SECTIONS)
        pages = (page_picture(path, index, 30, grey=False) for index in range(len(open_pdf(path))))
        return np.concatenate([page.ravel() for page in pages])

    try:
        theme.apply_theme("dark")
        dark = pictures()
    finally:
        theme.apply_theme("light")
    assert np.array_equal(dark, pictures())


def test_pages_laid_out_on_one_thread_paint_on_another(qapp, tmp_path):
    made = []
    worker = threading.Thread(target=lambda: made.append(compose_pack(placed_plan(), PackOptions())))
    worker.start()
    worker.join()
    save_report(made[0], tmp_path / "pack.pdf")
    assert "walking direction" in " ".join(page_texts(tmp_path / "pack.pdf"))


def test_progress_rises_to_the_end_and_a_cancel_keeps_the_old_file(qapp, tmp_path):
    path, seen = tmp_path / "pack.pdf", []
    write_pdf(best_plan(), path, on_progress=seen.append)
    assert len(seen) > 3 and seen == sorted(seen) and seen[-1] == 1
    before, seen = path.read_bytes(), []
    with pytest.raises(Cancelled):
        write_pdf(placed_plan(), path, on_progress=seen.append, should_stop=lambda: len(seen) >= 2)
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


def test_stop_is_heard_in_the_middle_of_a_long_table(example, monkeypatch):
    wrapped, wrap = [], TableLayout._wrap
    monkeypatch.setattr(TableLayout, "_wrap", lambda *given, **named: wrapped.append(1) or wrap(*given, **named))
    with pytest.raises(Cancelled):
        compose_pack(example[0], PackOptions(frozenset({"changes"})), lambda: len(wrapped) >= 10)
    assert len(wrapped) == 10


def test_a_pdf_that_is_open_elsewhere_gets_a_clear_message(qapp, tmp_path, monkeypatch):
    def refuse(*paths):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr("os.replace", refuse)
    with pytest.raises(SaveError, match=r"pack\.pdf.*open in another program"):
        write_pdf(best_plan(), tmp_path / "pack.pdf")


def test_with_no_fonts_windows_own_are_loaded_or_the_pack_is_refused(qapp, tmp_path, monkeypatch):
    (tmp_path / "Fonts").mkdir()
    (tmp_path / "Fonts" / "arial.ttf").touch()
    loaded = []
    monkeypatch.setenv("WINDIR", str(tmp_path))
    monkeypatch.setattr(QFontDatabase, "families", list)
    monkeypatch.setattr(QFontDatabase, "addApplicationFont", loaded.append)
    _families.cache_clear()
    with pytest.raises(ShelfplannerError, match="no fonts"):
        write_pdf(best_plan(), tmp_path / "pack.pdf")
    assert loaded == [str(tmp_path / "Fonts" / "arial.ttf")]


def test_a_size_is_never_split_between_lines(qapp):
    metrics, name = TextMetrics(), "Sparkling Water 6 × 500 ml"
    assert metrics.wrap(name, CELL, metrics.width(name, CELL) - 1) == ["Sparkling Water", "6 × 500 ml"]


def test_items_without_names_get_no_column_for_them_and_new_ones_are_still_flagged(pack):
    text = " ".join(page_texts(pack(with_names(*[""] * 6), "changes", "shelves")))
    assert "Name" not in text
    assert "NEW: 003" in text
