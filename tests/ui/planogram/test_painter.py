"""The paper drawings, read back from a real PDF."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter, QPdfWriter

from shelfplanner.layout.geometry.walk import bays
from shelfplanner.store.values import Placement
from tests.helpers.drawn_store import shop, shop_plan, surveyed_shop
from tests.helpers.pdfs import bitmaps_in, page_texts
from ui.planogram.painter import PaperPainter
from ui.planogram.photos import small_photo
from ui.widgets.formats import Formats

BOX = QRectF(100, 200, 1700, 1500)


def write(path):
    plan, writer = shop_plan(), QPdfWriter(str(path))
    writer.setResolution(254)
    paper = PaperPainter(plan, Formats(), 254 / 72, new={"chai"})
    with QPainter(writer) as painter:
        used = []
        for bay in bays(plan.store)[:2]:
            used.append(paper.bays(painter, BOX, [bay]))
            writer.newPage()
        used.append(paper.strip(painter, BOX, "Tea"))
        writer.newPage()
        return [*used, paper.bays(painter, BOX, bays(plan.store), stretch=1.25)]


def test_paper_drawn_on_a_worker_is_vectors_and_text_within_its_rectangle(qapp, tmp_path):
    path = tmp_path / "shelves.pdf"
    with ThreadPoolExecutor(1) as worker:
        used = worker.submit(write, path).result()
    pages = [" ".join(text.split()) for text in page_texts(path)]
    wanted = (
        ("Shelf 3", "22 cm", "walking direction", "NEW", "Black Tea"),
        ("Blocked", "Kept for Salt", "<b>Salt</b>"),
        ("80 cm, allowed 30–90 cm", "min", "max"),
        ("Bay 1", "Bay 2", "Black Tea", "Blocked"),
    )
    assert [[text for text in texts if text not in page] for page, texts in zip(pages, wanted, strict=True)] == [[]] * 4
    assert "NEW" not in pages[1]
    assert not bitmaps_in(path)
    assert all(BOX.adjusted(-1, -1, 1, 1).contains(rect) for rect in used)


def bay_text(path, plan, **options):
    writer = QPdfWriter(str(path))
    writer.setResolution(254)
    with QPainter(writer) as painter:
        PaperPainter(plan, Formats(), 254 / 72, **options).bays(painter, BOX, bays(plan.store)[:1])
    return " ".join(page_texts(path)[0].split())


def test_today_is_printed_as_it_stands_and_both_sides_mark_the_changes(qapp, tmp_path):
    today = [Placement("tea", "A", 1, 1, 0, 7), Placement("777", "A", 1, 2, 0, 2), Placement("thai", "A", 1, 3, 0, 1)]
    plan = shop_plan(surveyed_shop(today))
    before, after = (bay_text(tmp_path / f"{side}.pdf", plan, marks=side) for side in ("before", "after"))
    assert [text in before for text in ("10 cm too full", "777", "OFF", "-4", "NEW")] == [True] * 4 + [False]
    assert [text in after for text in ("10 cm too full", "777", "OFF", "-4", "NEW")] == [False] * 3 + [True] * 2


def test_paper_names_a_chiller_and_a_packs_brand_and_shows_its_photo(qapp, tmp_path):
    picture = QImage(40, 80, QImage.Format.Format_RGB32)
    picture.fill(0xFF00FF)
    picture.save(str(tmp_path / "tea.png"))
    store = shop(boards=tuple(replace(board, fixture="dairy fridge") for board in shop().boards))
    text = bay_text(tmp_path / "bay.pdf", shop_plan(store), photos={"tea": small_photo(tmp_path / "tea.png")})
    assert "Dairy fridge" in text
    assert "Brand g" in text
    assert bitmaps_in(tmp_path / "bay.pdf")
