"""Before an order is printed on guessed widths, the few that matter are asked for."""

import re
from dataclasses import replace

import pypdfium2
import pytest
from PySide6.QtCore import Qt

from shelfplanner.settings import Section
from tests.advice.test_sizes import scanned
from tests.helpers.driving import open_store, save_dialog_gives, settle
from ui.pages.data.sizes_dialog import SizesDialog

SECTION = Section(bays=(("A", 1),))


@pytest.fixture
def dialog(qtbot, window, tmp_path, monkeypatch):
    store = scanned(units=(9, 9, 150, 9, 9), planning="careful", hourly_cost=1.0)
    items = (replace(item, max_facings=0) if item.sku == "4" else item for item in store.items)
    open_store(qtbot, window, replace(store, items=tuple(items)))
    window.workspace.optimiser.start(SECTION)
    settle(qtbot, window)
    save_dialog_gives(monkeypatch, tmp_path / "order.pdf")
    window.commands["pdf"].trigger()
    return window.findChild(SizesDialog)


def test_the_sizes_are_taken_and_the_same_section_is_planned_again(qtbot, window, dialog, tmp_path):
    assert not (tmp_path / "order.pdf").exists()
    for field in dialog.widths:
        qtbot.keyClicks(field, "12.5" if "TWISTA" in field.accessibleName() else "95 mm")
    behind = next(field for field in dialog.behind if "TWISTA" in field.accessibleName())
    qtbot.keyClicks(behind, "7")
    dialog.accept()
    assert "this bay's depth" in dialog.refusal.label.text()
    qtbot.keyClicks(dialog.bays[0], "37")
    dialog.behind[-1].setFocus()
    qtbot.keyClick(dialog.behind[-1], Qt.Key.Key_Return)
    settle(qtbot, window)
    plan = window.document.plan
    twista = plan.store.items[2]
    assert (twista.width_mm, twista.width_estimated, 370 // twista.depth_mm) == (125, False, 7)
    assert (plan.search.section, window.document.plan_is_stale) == (SECTION, False)
    assert plan.width_mm <= 1000


@pytest.mark.parametrize(("typed", "message"), [("", "No size"), ("wide", "not a number"), ("125", "wider than")])
def test_an_answer_that_cannot_be_used_is_refused(window, dialog, typed, message):
    draft = window.document.draft
    dialog.widths[0].setText(typed)
    dialog.accept()
    assert message in dialog.refusal.label.text()
    assert dialog.isVisible() and window.document.draft is draft


def test_printing_without_measuring_gives_no_distance_from_a_guess(qtbot, window, dialog, tmp_path):
    dialog.skip_button.click()
    settle(qtbot, window)
    pages = pypdfium2.PdfDocument((tmp_path / "order.pdf").read_bytes())
    text = " ".join(page.get_textpage().get_text_range() for page in pages)
    assert "Close up as drawn" in text and "With guessed widths" in text
    assert not re.search(r"[Ss]lide \d|, at \d", text)
