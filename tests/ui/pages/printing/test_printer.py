"""Printing from the Print page, on a stand-in that behaves as the source of Qt's Windows engine says."""

import threading

import pytest
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrinter

from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from tests.helpers.pdfs import open_pdf, page_picture, page_texts
from tests.helpers.plans import placed_plan
from ui.pages.printing.page import PrintPage
from ui.reports import jobs
from ui.widgets import messages

Sides = QPrinter.DuplexMode


class WindowsPrinter(QPrinter):
    """Its paper is a PDF for each job. It cannot abort, reports no error, and has a driver's defaults."""

    def __init__(self, folder, name="Office", sides=Sides.DuplexNone, dots_across=1):
        super().__init__(QPrinter.PrinterMode.HighResolution)
        self.setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        self.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        self.folder, self.name, self.sides, self.dots_across = folder, name, sides, dots_across
        self.jobs, self.on_new_page = [], lambda: True
        self.setOutputFileName(str(folder / "0.pdf"))

    def outputFileName(self):
        return ""

    def printerName(self):
        return self.name

    def duplex(self):
        return self.sides

    def setDuplex(self, sides):
        self.sides = sides
        self.setOutputFileName(str(self.folder / f"{len(self.jobs)}.pdf"))

    def setResolution(self, dots):
        self.dots_across = 1

    def logicalDpiX(self):
        # Asked once, as a job begins.
        self.jobs.append(self.sides)
        return super().logicalDpiX() // self.dots_across

    def newPage(self):
        return self.on_new_page() and super().newPage()


@pytest.fixture
def page(workspace, qtbot, tmp_path, monkeypatch):
    # No test may reach a real print queue.
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no.sock"))
    page, plan = PrintPage(workspace), placed_plan()
    qtbot.addWidget(page)
    workspace.document.open(Project(draft_of(plan.store), plan))
    return page


@pytest.fixture
def said_after(page, workspace, qtbot):
    def print_on(printer):
        with qtbot.waitSignal(workspace.said, timeout=20_000) as said:
            page.print_pack(printer)
        return said.args[0]

    return print_on


def test_cancel_before_the_first_page_sends_nothing(page, workspace, qtbot, tmp_path):
    page.print_pack(WindowsPrinter(tmp_path))
    workspace.tasks.cancel_all()
    qtbot.waitUntil(lambda: not workspace.tasks.running, timeout=20_000)
    assert not list(tmp_path.glob("*.pdf"))


def test_cancel_after_the_first_page_sends_no_half_pack(page, workspace, qtbot, tmp_path):
    printer, begun, cancelled = WindowsPrinter(tmp_path), threading.Event(), threading.Event()
    printer.on_new_page = lambda: begun.set() or cancelled.wait(20)
    page.print_pack(printer)
    qtbot.waitUntil(begun.is_set, timeout=20_000)
    workspace.tasks.cancel_all()
    cancelled.set()
    qtbot.waitUntil(lambda: not workspace.tasks.running, timeout=20_000)
    texts = page_texts(tmp_path / "0.pdf")
    assert texts[-1].endswith(f"Page {len(texts)} of {len(texts)}")


def test_a_long_job_is_sent_only_after_a_question(page, workspace, qtbot, tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr(jobs, "_MANY_PAGES", 3)
    monkeypatch.setattr(messages, "confirm", lambda parent, text, verb: asked.append(text))
    page.print_pack(WindowsPrinter(tmp_path))
    qtbot.waitUntil(lambda: bool(asked) and not workspace.tasks.running, timeout=20_000)
    assert "Print all 9 pages?" in asked[0] and not list(tmp_path.glob("*.pdf"))


def test_labels_are_one_sided_and_the_rest_as_the_driver_has_it(said_after, tmp_path):
    printer = WindowsPrinter(tmp_path, sides=Sides.DuplexLongSide)
    said_after(printer)
    assert printer.jobs == [Sides.DuplexLongSide, Sides.DuplexNone]
    assert ["Shelf-edge labels" in text for text in page_texts(tmp_path / "1.pdf")] == [True]
    assert len(open_pdf(tmp_path / "0.pdf")) == 8


def test_a_driver_with_more_dots_across_than_down_prints_at_true_size(said_after, tmp_path):
    said_after(WindowsPrinter(tmp_path, dots_across=2))
    ink = (page_picture(tmp_path / "0.pdf", 0, 25.4) < 250).any(axis=0).nonzero()[0]
    assert (ink[0], ink[-1]) == pytest.approx((13, 197), abs=1.5)


def test_no_more_is_claimed_than_is_known(said_after, page, workspace, qtbot, tmp_path):
    assert said_after(WindowsPrinter(tmp_path)).startswith("Printing was requested on “Office”")
    failing = WindowsPrinter(tmp_path)
    failing.on_new_page = lambda: False
    with qtbot.waitSignal(workspace.tasks.failed, timeout=20_000) as failure:
        page.print_pack(failing)
    assert "did not take all the pages" in str(failure.args[0])


def test_cancelling_print_to_pdf_is_no_error_but_a_printer_that_does_not_start_is(
    said_after, page, workspace, qtbot, tmp_path
):
    assert "was cancelled" in said_after(WindowsPrinter(tmp_path / "nowhere", "Microsoft Print to PDF"))
    with qtbot.waitSignal(workspace.tasks.failed, timeout=20_000) as failure:
        page.print_pack(WindowsPrinter(tmp_path / "nowhere"))
    assert "Check that “Office” is on" in str(failure.args[0])
