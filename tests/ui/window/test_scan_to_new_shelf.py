"""In the real window: scan a bay, measure it from a photo, plan it with a new shelf, print that and tick it off."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from shelfplanner.project import Project
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from tests.helpers.bay_photos import photograph, small_shop
from tests.helpers.drawn_store import ean
from tests.helpers.driving import PATIENCE_MS, save_dialog_gives, settle
from tests.helpers.layout_checker import misfits
from tests.helpers.measure_gestures import drop_photo, look, open_dialog, straighten
from tests.helpers.pdfs import page_texts
from ui.pages.shelves.scan_dialog import ScanDialog
from ui.pages.shelves.tick_off_dialog import TickOffDialog


def till_file_of(shop):
    """All that a till knows: no sizes, no shelves and no facings."""
    unknown = dict.fromkeys(("width_cm", "height_cm", "depth_cm", "current_facings"))
    draft = draft_of(replace(shop, boards=(), positions=(), planning="careful"))
    return replace(draft, items=tuple(row.with_cells(unknown) for row in draft.items))


def test_a_bay_is_scanned_measured_planned_with_a_new_shelf_printed_and_ticked_off(
    qtbot, window, tmp_path, monkeypatch
):
    shop = small_shop()
    shop = replace(shop, items=tuple(replace(item, barcode=ean(n)) for n, item in enumerate(shop.items)))
    barcodes = {item.sku: item.barcode for item in shop.items}
    document = window.document
    document.open(Project(till_file_of(shop)))
    settle(qtbot, window)

    window.commands["scan"].trigger()
    scanner = window.findChild(ScanDialog)
    for shelf in (4, 3, 2, 1):
        for run in (run for run in shop.positions if run.shelf == shelf):
            QTest.keyClicks(scanner.focusWidget(), f"{run.facings}*{barcodes[run.sku]}\r")
        if shelf > 1:
            QTest.keyClick(scanner.focusWidget(), Qt.Key.Key_Down)
    look(scanner, "1 scanned")
    scanner.buttons["measure"].click()

    photo = photograph(shop)
    assert not build_store(document.draft).strays
    dialog = drop_photo(qtbot, open_dialog(qtbot, window), window, photo.save(tmp_path / "bay.jpg"))
    straighten(qtbot, dialog, photo)
    look(dialog, "2 lines")
    dialog.next.click()
    settle(qtbot, window)
    look(window, "3 measured")

    page = window.pages.page("shelves")
    page.controls.plan.trigger()
    settle(qtbot, window)
    window.pages.show_page("optimise")
    settle(qtbot, window)
    choice = window.pages.page("optimise").plan.layout_choice.buttons["move_shelves"]
    assert choice.isVisible()
    if not choice.isChecked():
        choice.click()
    settle(qtbot, window)
    look(window, "4 chosen")
    window.pages.show_page("shelves")
    look(window, "4 planned")
    plan = document.plan
    assert len(plan.boards) > len(shop.boards) and plan.profit > plan.current_profit
    assert not plan.broken_rules and not misfits(plan)
    true_heights = {item.sku: item.height_mm for item in shop.items}
    clear = {board.key: board.height_mm for board in plan.boards}
    assert all(true_heights[run.sku] <= clear[run.board] for run in plan.placements)

    save_dialog_gives(monkeypatch, tmp_path / "reset.pdf")
    page.controls.print.trigger()
    settle(qtbot, window)
    look(window, "5 print")
    window.commands["pdf"].trigger()
    qtbot.waitUntil((tmp_path / "reset.pdf").exists, timeout=PATIENCE_MS)
    settle(qtbot, window)
    assert "from the floor" in " ".join(" ".join(page_texts(tmp_path / "reset.pdf")).split())
    # The packs' pictures are on the planogram. Among the changes they would look like shading.
    printing = window.pages.page("print")
    printing.choices.planogram_button.click()
    printing.save_pdf(tmp_path / "planogram.pdf")
    qtbot.waitUntil((tmp_path / "planogram.pdf").exists, timeout=PATIENCE_MS)
    settle(qtbot, window)
    assert (tmp_path / "planogram.pdf").read_bytes().count(b"/Subtype /Image") >= len(shop.items)

    window.commands["tick_off"].trigger()
    look(ticking := window.findChild(TickOffDialog), "6 tick off")
    ticking.go.click()
    settle(qtbot, window)
    window.pages.show_page("shelves")
    look(window, "7 done")
    after = build_store(document.draft)
    assert set(after.boards) == set(plan.boards) and set(after.positions) == set(plan.placements)
    assert not document.plan.changes.changes
