"""From an empty window, a till's files and a scanned bay reach a PDF in at most twelve actions, scans aside."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.helpers.drawn_store import ean
from tests.helpers.driving import PATIENCE_MS, drop, files, save_dialog_gives, settle
from tests.helpers.pdfs import page_texts
from tests.helpers.shop_files import text_file
from tests.ui.pages.shelves.test_scanning import scan
from ui.pages.data.sizes_dialog import SizesDialog
from ui.pages.importing.plan_step import Start
from ui.pages.importing.wizard import ImportWizard
from ui.pages.shelves.scan_dialog import ScanDialog

MOST_ACTIONS = 12


class Manager:
    """Counts each drop, click, typed field and answered file dialog."""

    def __init__(self, qtbot, window):
        self._qtbot = qtbot
        self._window = window
        self.actions = []

    def did(self, action):
        self.actions.append(action)
        settle(self._qtbot, self._window)

    def click(self, button):
        assert button.isVisible() and button.isEnabled(), self.actions
        text = button.text()
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)
        self.did(text)

    def sees(self, kind):
        return next((each for each in self._window.findChildren(kind) if each.isVisible()), None)

    def drops(self, *paths):
        drop(self._window, files(*paths))
        self._qtbot.waitUntil(lambda: self.sees(ImportWizard) is not None, timeout=PATIENCE_MS)
        self.did("drop the files")
        return self.sees(ImportWizard)


@pytest.fixture
def till_files(tmp_path):
    """An item list and dated sales, with no widths, facings or shelves."""
    items = ["PLU,Barcode,Description,Department,Unit Cost,Retail Price"]
    items += [f"{100 + n},{ean(n)},Tea blend {n} 250g,Tea,{2 + n / 10},{3.49 + n / 5:.2f}" for n in range(8)]
    sales = ["Date,PLU,Qty Sold"]
    sales += [f"2026-01-{day:02},{100 + n},{1 + n * n + day % 3}" for day in range(1, 29) for n in range(8)]
    return text_file(tmp_path, "\n".join(items), "items.csv"), text_file(tmp_path, "\n".join(sales), "sales.csv")


def test_the_first_work_order_takes_at_most_twelve_actions(qtbot, window, till_files, tmp_path, monkeypatch):
    manager = Manager(qtbot, window)
    window.set_unit("cm")
    wizard = manager.drops(*till_files)
    while manager.sees(ImportWizard) and len(manager.actions) <= MOST_ACTIONS:
        manager.click(wizard.next)

    scanner = manager.sees(ScanDialog)
    scanner.bay_width.setFocus()
    scanner.bay_width.selectAll()
    scan(scanner, "90")
    manager.did("type the bay's width")
    scan(scanner, ean(0), "5", ean(1), "3", ean(6), ean(7), Qt.Key.Key_Down, ean(2), "6", ean(3), "2", ean(4), ean(5))
    manager.click(scanner.buttons["plan"])

    window.commands["page_print"].trigger()
    manager.did("the Print page")
    save_dialog_gives(monkeypatch, tmp_path / "order.pdf")
    manager.click(window.pages.page("print").pdf_button)
    if (sizes := manager.sees(SizesDialog)) is not None:
        manager.click(sizes.skip_button)
    manager.did("Save, in the file dialog")

    qtbot.waitUntil((tmp_path / "order.pdf").exists, timeout=PATIENCE_MS)
    plan = window.document.plan
    printed = " ".join(" ".join(page_texts(tmp_path / "order.pdf")).split())
    changed = [item for item in plan.store.items if item.sku in plan.changes.by_sku]
    assert changed and all(item.name in printed for item in changed)
    assert len(manager.actions) <= MOST_ACTIONS, manager.actions


def test_a_start_without_scanning_still_asks_for_the_widths(qtbot, window, till_files):
    manager = Manager(qtbot, window)
    window.set_unit("cm")
    wizard = manager.drops(*till_files)
    while wizard.step is not wizard.plan:
        assert wizard.step is not wizard.gaps
        manager.click(wizard.next)
    wizard.plan.choices[Start.LATER].click()
    manager.click(wizard.next)
    wizard.gaps.widths.usual.setText("7.5")
    manager.click(wizard.next)
    assert window.pages.current == "data"
    assert window.document.draft.categories[0].get("typical_width_cm") == 7.5
