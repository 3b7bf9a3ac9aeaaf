"""A new user's first minute: the README's first command, and three clicks."""

import importlib
import subprocess
import sys

from PySide6.QtCore import Qt

from resources.example_store import DEAD_LINE, NEW_LINE
from tests.helpers.driving import PATIENCE_MS, ROOT, boxes, save_dialog_gives, settle
from tests.helpers.pdfs import page_texts


def files_opened_by_start_script(monkeypatch):
    """What `python packaging/start.py` gives the window, once it has set up."""
    monkeypatch.syspath_prepend(ROOT / "packaging")
    start = importlib.import_module("start")
    commands = []
    with monkeypatch.context() as patch:
        patch.setattr(sys, "argv", ["start.py"])
        patch.setattr(start, "set_up", lambda: None)
        patch.setattr(start.system_libraries, "provide", lambda window: None)
        patch.setattr(subprocess, "call", commands.append)
        start.main()
    ((program, *files),) = commands
    assert program.stem == "shelfplanner"
    return files


def test_the_first_work_order_is_three_clicks_from_the_readmes_first_command(qtbot, window, tmp_path, monkeypatch):
    def click(button):
        qtbot.waitUntil(lambda: button.isVisible() and button.isEnabled(), timeout=PATIENCE_MS)
        assert not boxes(window)
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        settle(qtbot, window)

    window.begin(files_opened_by_start_script(monkeypatch))
    qtbot.waitUntil(lambda: window.workspace.ranking.known, timeout=PATIENCE_MS)
    settle(qtbot, window)
    page = window.pages.page("optimise")
    project = window.document.project
    assert page.isVisible() and "synthetic" in window.windowTitle()
    assert len(project.photos) == len(project.draft.items)
    assert window.document.path is None and not window.document.is_modified

    qtbot.waitUntil(lambda: page.button.text() == "Plan Chocolate")
    click(page.button)
    bay = page.plan.bay
    qtbot.waitUntil(lambda: bay.before.isVisible() and bay.after.isVisible(), timeout=PATIENCE_MS)
    assert bay.bay == ("C", 4)

    click(page.print_button)

    order = tmp_path / "order.pdf"
    save_dialog_gives(monkeypatch, order)
    click(window.pages.page("print").pdf_button)
    qtbot.waitUntil(order.exists, timeout=PATIENCE_MS)
    sheet, *labels = page_texts(order)
    assert DEAD_LINE in sheet and NEW_LINE in sheet
    assert len(labels) == 1
