from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrinter, QPrinterInfo
from PySide6.QtWidgets import QFileDialog, QMessageBox

from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from tests.helpers.pdfs import barcodes_on, open_pdf, page_texts
from tests.helpers.plans import best_plan, placed_plan, reset_plan
from ui.pages.printing.page import PrintPage
from ui.widgets import messages


@pytest.fixture
def page(workspace, qtbot, tmp_path, monkeypatch):
    # No test may reach a real print queue.
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no.sock"))
    page = PrintPage(workspace)
    qtbot.addWidget(page)
    plan = placed_plan()
    workspace.document.open(Project(draft_of(plan.store), plan))
    page.resize(1200, 560)
    page.show()
    qtbot.waitUntil(lambda: page.viewer.pages.report is not None, timeout=20_000)
    return page


@pytest.fixture
def printer(qapp, tmp_path):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFormat(QPrinter.OutputFormat.PdfFormat)
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    return printer


def shown(page):
    report = page.viewer.pages.report
    return report and [(each.section, each.subject) for each in report.pages]


def save_as(monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *arguments: (str(path), ""))


def test_the_preview_follows_the_ticks_and_the_pdf_is_the_preview(page, workspace, qtbot, tmp_path, monkeypatch):
    page.choices.labels_box.click()
    page.choices.scope.setCurrentText("Chosen aisles")
    page.choices.picks.item(1).setCheckState(Qt.CheckState.Unchecked)
    page.choices.paper_box.setCurrentText("Letter")
    wanted = [("Summary", ""), ("Space by category", ""), ("Steps", "")]
    wanted += [("Planogram", "Aisle Z, bay 1"), ("Shelves", "Aisle Z, bay 1")]
    qtbot.waitUntil(lambda: shown(page) == wanted, timeout=20_000)
    save_as(monkeypatch, tmp_path / "pack.pdf")
    with qtbot.waitSignal(workspace.said, timeout=20_000):
        page.pdf_button.click()
    texts = page_texts(tmp_path / "pack.pdf")
    assert len(texts) == 5 and "Take off Black tea 100 g" in texts[2]
    assert open_pdf(tmp_path / "pack.pdf")[0].get_size() == (612, 792)
    assert open_pdf(tmp_path / "pack.pdf")[3].get_size() == (792, 612)


def test_the_preview_paints_black_on_white_and_turns_its_pages(page, qtbot):
    viewer = page.viewer
    image = viewer.pages.viewport().grab().toImage()
    lightness = {image.pixelColor(x, y).lightness() for x in range(200, 600) for y in range(100, 130)}
    assert max(lightness) == 255 and min(lightness) < 40
    viewer.number.setValue(3)
    assert viewer.sections.currentText() == "Steps"
    for zoom in (viewer.pages.fit_page, lambda: viewer.pages.zoom_by(3), viewer.pages.fit_width):
        zoom()
        assert viewer.pages.current == 2
    qtbot.keyClick(viewer.pages, Qt.Key.Key_End)
    assert viewer.number.value() == len(viewer.pages.report.pages)


def test_with_nothing_to_print_the_page_says_why(page, workspace, qtbot):
    page.choices.scope.setCurrentText("Chosen categories")
    page.choices.none_button.click()
    qtbot.waitUntil(lambda: "at least one category" in page.viewer.pages.message)
    assert not page.print_button.isEnabled()
    workspace.document.open(Project(workspace.document.draft))
    qtbot.waitUntil(lambda: "Press Optimise" in page.viewer.pages.message)
    page.print_pack()
    assert "no plan to print" in page.findChild(QMessageBox).text()


def test_aisles_are_offered_only_for_a_placed_plan(page, workspace):
    page.choices.scope.setCurrentText("Chosen aisles")
    page.choices.none_button.click()
    workspace.document.change_plan("plan", best_plan())
    assert page.choices.scope.count() == 2 and page.options.aisles is None and page.print_button.isEnabled()


def test_a_stale_plan_says_so(page, workspace, qtbot):
    assert not page.options.stale
    workspace.document.change_draft("edit", draft_of(replace(workspace.document.plan.store, max_facings=3)))
    qtbot.waitUntil(lambda: "The data has changed" in " ".join(map(str, page.viewer.pages.report.pages[0].texts)))


def test_labels_follow_an_edited_price_and_the_page_says_why_one_has_none(page, workspace, qtbot):
    draft = workspace.document.draft
    changes = {"002": {"price": 77.25}, "003": {"price_source": "average"}}
    rows = [row.with_cells(changes.get(row.text("sku"), {})) for row in draft.items]
    assert "average" not in " ".join(page.notes.texts())
    workspace.document.change_draft("edit", draft.with_rows("items", rows))
    qtbot.waitUntil(lambda: "77.25" in page.viewer.pages.report.pages[-1].texts, timeout=20_000)
    assert page.notes.isVisible() and "the data has only an average" in page.notes.texts()[0]
    with qtbot.waitSignal(workspace.problem_requested) as asked:
        page.notes.itemClicked.emit(page.notes.item(0))
    assert (asked.args[0].row, asked.args[0].column) == (2, "price")


def test_a_reset_opens_on_its_work_order_and_the_whole_pack_stays_on_offer(page, workspace, qtbot):
    assert page.choices.whole_pack_button.isChecked()
    plan = reset_plan()
    workspace.document.open(Project(draft_of(plan.store), plan))
    wanted = {"Summary", "Steps", "Shelf-edge labels"}
    qtbot.waitUntil(lambda: {section for section, _ in shown(page) or ()} == wanted, timeout=20_000)
    assert not page.choices.charts_box.isVisible()
    page.choices.whole_pack_button.click()
    qtbot.waitUntil(lambda: ("Space by category", "") in shown(page), timeout=20_000)
    page.choices.planogram_button.click()
    wanted = [("Planogram", "Aisle Z, bay 1"), ("Planogram", "Aisle A, bays 1, 2")]
    qtbot.waitUntil(lambda: shown(page) == wanted, timeout=20_000)


def test_a_printer_turns_the_planogram_alone(page, workspace, printer, qtbot, tmp_path):
    with qtbot.waitSignal(workspace.said, timeout=20_000):
        page.print_pack(printer)
    turned = [each.get_width() > each.get_height() for each in open_pdf(tmp_path / "printed.pdf")]
    assert any(turned) and turned == [section == "Planogram" for section, _ in shown(page)]


def test_a_printer_gets_the_pages_asked_for_on_its_own_paper(page, workspace, printer, qtbot, tmp_path):
    last = len(shown(page))
    printer.setFromTo(last - 1, last)
    with qtbot.waitSignal(workspace.said, timeout=20_000):
        page.print_pack(printer)
    path = tmp_path / "printed.pdf"
    assert [text.split("Page ")[-1] for text in page_texts(path)] == [f"{n} of {last}" for n in (last - 1, last)]
    assert open_pdf(path)[0].get_size() == (612, 792)
    assert {found.text for found in barcodes_on(path, 1)} == {"002", "003", "005"}


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda printer: printer.setFromTo(90, 99), "The last page is"),
        (lambda printer: printer.setPageSize(QPageSize(QPageSize.PageSizeId.A6)), "too small"),
        (
            lambda printer: printer.setOutputFileName(printer.outputFileName() + "/none/x.pdf"),
            "its folder is not there",
        ),
    ],
)
def test_a_print_that_cannot_be_done_says_why(page, workspace, printer, qtbot, spoil, words):
    spoil(printer)
    with qtbot.waitSignal(workspace.tasks.failed, timeout=20_000) as failure:
        page.print_pack(printer)
    assert words in messages.error_text(failure.args[0])


def test_with_no_printer_a_pdf_is_offered(page, workspace, qtbot, tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr(QPrinterInfo, "availablePrinterNames", list)
    monkeypatch.setattr(messages, "confirm", lambda parent, text, verb: not asked.append(text))
    save_as(monkeypatch, tmp_path / "instead.pdf")
    with qtbot.waitSignal(workspace.said, timeout=20_000):
        page.print_button.click()
    assert "No printer" in asked[0] and "Shelf plan" in page_texts(tmp_path / "instead.pdf")[0]


def test_the_label_size_is_chosen_on_the_page_and_remembered(page, qtbot):
    choice = page.choices.label_choice
    choice.size_box.setCurrentIndex(choice.size_box.findData("strip"))
    choice.per_100_box.click()
    qtbot.waitUntil(lambda: "per 100 g" in str(page.viewer.pages.report.pages[-1].texts), timeout=20_000)
    assert "60 × 25 mm" in str(page.viewer.pages.report.pages[-1].texts)
    assert (type(choice)().size_key, type(choice)().per_100) == ("strip", True)
    page.choices.labels_box.click()
    assert choice.isHidden()
