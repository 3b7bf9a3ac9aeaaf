"""The main job through the real window, and the habits of a Windows program."""

from collections import Counter
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, Qt, QTimer
from PySide6.QtGui import QAction, QColor, QShortcut
from PySide6.QtWidgets import QApplication, QLineEdit

from shelfplanner.errors import Problem
from shelfplanner.files.workbook import write_workbook
from shelfplanner.store.draft import draft_of
from tests.helpers.driving import (
    PATIENCE_MS,
    boxes,
    drop,
    edit,
    files,
    next_box,
    open_store,
    open_window,
    optimise,
    python,
    save_dialog_gives,
    settle,
    shut,
)
from tests.helpers.large_store import large_workbook
from tests.helpers.pdfs import open_pdf
from tests.helpers.stores import worked_example
from ui.widgets import messages, theme
from ui.window.page_stack import PAGES


def figures(window):
    return {key: label.text() for key, label in window.figures.values.items()}


def test_drop_edit_a_bound_optimise_stop_and_print(qtbot, window, tmp_path, monkeypatch):
    document, optimiser = window.document, window.workspace.optimiser
    window.set_unit("cm")
    drop(window, files(large_workbook(tmp_path)))
    qtbot.waitUntil(lambda: document.is_open and document.checked is not None, timeout=PATIENCE_MS)

    bound = round(document.draft.categories[0].get("max_width_cm")) - 20
    window.workspace.problem_requested.emit(Problem("error", "", table="categories", row=0, column="max_width_cm"))
    qtbot.keyClick(window.focusWidget(), Qt.Key.Key_F2)
    window.focusWidget().selectAll()
    # No Enter: Optimise must pick up the half-typed cell.
    qtbot.keyClicks(window.focusWidget(), str(bound))
    # The published method runs long enough to be stopped.
    document.change(
        "Method", replace(document.project, settings=replace(document.project.settings, method="published"))
    )
    optimiser.progressed.connect(
        lambda: optimiser.snapshots and optimiser.snapshots[-1].best and window.commands["stop"].trigger()
    )
    plan = optimise(qtbot, window)
    assert plan.search.stopped_by == "stop" and not plan.broken_rules
    assert plan.store.categories[0].max_width_mm == bound * 10

    save_dialog_gives(monkeypatch, tmp_path / "pack.pdf")
    settle(qtbot, window)
    window.commands["pdf"].trigger()
    qtbot.waitUntil((tmp_path / "pack.pdf").exists, timeout=PATIENCE_MS)
    assert len(open_pdf(tmp_path / "pack.pdf")) > 10


def test_the_figures_show_today_then_the_plan_and_one_undo_takes_it_back(qtbot, window):
    window.set_unit("cm")
    open_store(qtbot, window)
    qtbot.waitUntil(lambda: figures(window)["profit"] == "66.40", timeout=PATIENCE_MS)
    assert not window.commands["print"].isEnabled()
    optimise(qtbot, window)
    shown = figures(window)
    assert shown["profit"] == "97.97" and window.commands["print"].isEnabled()
    assert (window.document.undo_stack.count(), window.commands["undo"].text()) == (1, "&Undo Optimise")
    window.commands["undo"].trigger()
    assert window.document.plan is None and figures(window)["profit"] == "66.40"


def test_the_owners_figures_are_for_a_week_and_a_year_whatever_the_period(qtbot, window):
    open_store(qtbot, window, replace(worked_example(), period_days=14))
    assert window.pages.current == "optimise"
    plan = optimise(qtbot, window)
    units = plan.earnings.units / 2
    takings = units @ [item.price for item in plan.store.items]
    shown = figures(window)
    assert (shown["profit"], shown["takings"], shown["units"]) == ("48.98", f"{takings:.2f}", f"{units.sum():.0f}")
    assert shown["margin"] == f"{plan.profit / 2 / takings:.1%}"
    assert window.figures.remarks["profit"].text().replace(",", "") == "2547 a year"
    assert window.figures.changes["units"].text() == f"{2 * units.sum() / plan.today.earnings.units.sum() - 1:+.1%}"


def test_a_plan_made_from_changed_data_says_so_until_it_is_made_again(qtbot, window):
    open_store(qtbot, window)
    optimise(qtbot, window)
    window.pages.show_page("data")
    settle(qtbot, window)
    place = window.pages.geometry()
    edit(window, "categories", 0, max_width_cm=30)
    qtbot.waitUntil(window.stale_note.button.isVisible, timeout=PATIENCE_MS)
    qtbot.waitUntil(lambda: figures(window)["profit"] == "66.40", timeout=PATIENCE_MS)
    assert window.pages.geometry() == place
    window.stale_note.button.click()
    qtbot.waitUntil(window.stale_note.isHidden, timeout=PATIENCE_MS)
    assert window.document.plan.store.categories[0].max_width_mm == 300


def test_a_drop_is_a_copy_even_over_a_text_field(qtbot, window, tmp_path):
    write_workbook(draft_of(worked_example()), tmp_path / "store.xlsx")
    field = QLineEdit(window)
    field.setGeometry(500, 380, 200, 40)
    field.show()
    assert drop(window, files(tmp_path / "store.xlsx")).dropAction() == Qt.DropAction.CopyAction
    qtbot.waitUntil(lambda: window.document.is_open, timeout=PATIENCE_MS)
    assert field.text() == ""


def test_an_attachment_dragged_from_outlook_is_explained(qtbot, window):
    mime = QMimeData()
    mime.setData('application/x-qt-windows-mime;value="FileGroupDescriptorW"', b"\x01")
    drop(window, mime)
    assert "save it to a folder first" in next_box(qtbot, window)


def test_every_page_fits_a_small_screen_and_no_shortcut_clashes(qtbot, window):
    open_store(qtbot, window)
    optimise(qtbot, window)
    for key in PAGES:
        window.commands[f"page_{key}"].trigger()
        settle(qtbot, window)
        assert window.pages.currentWidget() is window.pages.page(key)
    # 1920×1080 at 150%, less the task bar and the title bar.
    assert window.minimumSizeHint().width() <= 1280 and window.minimumSizeHint().height() <= 640
    keys = [key for action in window.findChildren(QAction) for key in action.shortcuts()]
    keys += [key for shortcut in window.findChildren(QShortcut) for key in shortcut.keys()]  # noqa: SIM118
    uses = Counter(key.toString() for key in keys)
    assert [key for action in window.commands.values() for key in action.shortcuts() if uses[key.toString()] > 1] == []


def test_theme_unit_and_size_are_remembered(qtbot, window):
    window.commands["theme_dark"].trigger()
    window.commands["unit_in"].trigger()
    assert window.grab().toImage().pixelColor(5, 300) == QColor(theme.DARK.window)
    window.showNormal()
    window.resize(window.width(), 655)
    window.close()
    theme.apply_theme("light")
    again = open_window(size=None)
    try:
        assert theme.colours().dark and again.commands["theme_dark"].isChecked()
        assert again.workspace.formats.length(254) == "10\u00a0in" and again.height() == 655
    finally:
        again.set_theme("light")
        shut(again)


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK])
def test_text_reads_on_its_background(colours):
    def luminance(name):
        linear = [
            c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4
            for c in QColor(getattr(colours, name)).getRgbF()
        ]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    tones = ("accent", "good", "warning", "error")
    pairs = [(text, back) for text in ("text", "muted", *tones) for back in ("window", "surface")]
    pairs += [(text, f"{tone}_fill") for tone in tones for text in (tone, "text")] + [("on_accent", "accent")]
    for pair in pairs:
        dim, bright = sorted(map(luminance, pair))
        assert bright / dim >= 4.5, pair


def test_the_status_bar_shows_progress_and_cancel_keeps_a_result_from_landing(qtbot, window):
    landed = []

    def work(task):
        task.report(0.5)
        while not task.should_stop():
            task.msleep(5)

    window.workspace.tasks.start("Reading", work, landed.append)
    qtbot.waitUntil(lambda: window.status.progress.value() == 500, timeout=PATIENCE_MS)
    window.status.cancel.click()
    assert window.status.progress.isHidden()
    settle(qtbot, window)
    assert landed == []


def test_a_users_text_stays_text_in_boxes_and_tooltips(qtbot, window):
    box = messages.show_error(window, "<b>x</b>\n" * 100)
    assert box.textFormat() == Qt.TextFormat.PlainText and box.text().startswith("<b>x</b>")
    assert box.height() < 500 and box.detailedText().count("<b>") == 100
    assert "&lt;b&gt;" in messages.tooltip("<b>x</b>")


def test_no_button_of_a_question_is_cut_short(window):
    def measure():
        (box,) = boxes(window)
        spare.extend(button.width() - button.sizeHint().width() for button in box.buttons())
        box.close()

    spare = []
    QTimer.singleShot(0, measure)
    assert messages.choose(window, "Which?", ["Save", "The plan, with its earlier data"]) is None
    assert len(spare) == 3 and min(spare) >= 0


def test_a_fault_that_repeats_opens_one_box(window):
    for _ in range(3):
        window.show_failure(RuntimeError("drawing"))
    assert len(boxes(window)) == 1 and QApplication.activeModalWidget() is boxes(window)[0]


def test_an_unexpected_error_is_logged_and_shown_and_the_work_survives(own_home):
    done = python("""
import sys
from tests.helpers.driving import *
from ui import cli
def begin(window, files):
    def look():
        if boxes(window) and not window.workspace.tasks.running:
            print(boxes(window)[0].text(), window.document.draft.items[0].get("price"))
            QApplication.exit(0)
    window.document.open(Project(draft_of(worked_example())))
    edit(window, "items", 0, price=9.25)
    QTimer(window, interval=20, timeout=look).start()
    1 / 0
MainWindow.begin = begin
sys.exit(cli.main([]))
""")
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"ZeroDivisionError" in done.stdout and b"9.25" in done.stdout
    assert "Traceback" in (own_home / "logs" / "shelfplanner.log").read_text()
    assert list(own_home.glob("autosave/*.shelfplan"))


def test_closing_while_a_worker_cannot_be_stopped_ends_the_program_cleanly():
    """As when a kernel is compiling."""
    done = python("""
import sys, time
from ui import cli
from ui.window import app, main_window
def begin(window, files):
    window.workspace.tasks.start("Compiling", lambda task: time.sleep(3600), print)
    window.close()
main_window.MainWindow.begin, app._PATIENCE_MS = begin, 50
sys.exit(cli.main([]))
""")
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
