"""Paints a report's pages on a device, and saves them as a PDF. Safe on any thread."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from shelfplanner.atomic_write import replacing
from shelfplanner.errors import Cancelled, ShelfplannerError
from shelfplanner.settings import ShouldStop
from ui.reports.page import Page, Report
from ui.reports.paper import DOTS_PER_INCH, MM, Paper
from ui.reports.typography import TextMetrics
from ui.widgets.messages import tr

OnFraction = Callable[[float], object]

_PROGRESS_STEPS = 100


class PrintError(ShelfplannerError):
    """The pages did not reach the printer or the file."""


def page_size(paper: Paper) -> QPageSize:
    return QPageSize(QSizeF(paper.width / MM, paper.height / MM), QPageSize.Unit.Millimeter)


def save_report(
    report: Report, path: str | Path, on_progress: OnFraction | None = None, should_stop: ShouldStop | None = None
) -> None:
    """Writes the report as a PDF. Any earlier file stays whole if this fails or is cancelled."""
    with replacing(path) as beside:
        # Qt does not notice a full disk, so Python writes the bytes.
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(report.title)
        writer.setCreator("Shelfplanner")
        writer.setResolution(DOTS_PER_INCH)
        writer.setPageSize(page_size(report.paper))
        writer.setPageMargins(QMarginsF())
        if paint_pages(report.pages, writer, on_progress, should_stop) != "done":
            raise PrintError(tr("The PDF could not be made. Close other programs, and try again."))
        beside.write_bytes(_without_print_scaling(bytes(buffer.data().data())))


def _without_print_scaling(pdf: bytes) -> bytes:
    """Asks viewers not to shrink to fit, which would spoil the labels' size and blur their bars.

    Qt has no such setting, so a new catalogue is appended as an incremental update (ISO 32000-1, section 7.5.6).
    """
    *_, (trailer, number, index_at) = re.findall(
        rb"trailer\s*<<(.*?/Root (\d+).*?)>>\s*startxref\s*(\d+)", pdf[-999:], re.S
    )
    start = pdf.index(b"\n%s 0 obj" % number)
    catalogue = pdf[start : pdf.index(b"endobj", start)].replace(
        b"<<", b"<< /ViewerPreferences << /PrintScaling /None >>", 1
    )
    update = catalogue + b"endobj\n"
    index = b"xref\n%s 1\n%010d 00000 n \n" % (number, len(pdf) + 1)
    end = b"trailer\n<<%s/Prev %s >>\nstartxref\n%d\n%%%%EOF\n" % (trailer, index_at, len(pdf) + len(update))
    return pdf + update + index + end


def paint_pages(
    pages: Sequence[Page],
    device: QPagedPaintDevice,
    on_progress: OnFraction | None,
    should_stop: ShouldStop | None = None,
) -> Literal["done", "not begun", "broken off"]:
    metrics, painter = TextMetrics(), QPainter()
    upright = device.pageLayout().orientation()
    size = device.pageLayout().fullRect()
    # Paper that already lies with its long side across is not turned again.
    turned = QPageLayout.Orientation.Landscape if size.width() < size.height() else upright

    def turn(is_landscape: bool) -> None:
        wanted = turned if is_landscape else upright
        if wanted != device.pageLayout().orientation():
            device.setPageOrientation(wanted)

    turn(bool(pages) and pages[0].landscape)
    if not painter.begin(device):
        turn(False)
        return "not begun"
    try:
        painter.scale(device.logicalDpiX() / DOTS_PER_INCH, device.logicalDpiY() / DOTS_PER_INCH)
        for done, page in enumerate(pages, 1):
            if should_stop is not None and should_stop():
                raise Cancelled
            turn(page.landscape)
            if done > 1 and not device.newPage():
                return "broken off"
            page.paint(painter, metrics)
            if on_progress is not None and (len(pages) - done) % (len(pages) // _PROGRESS_STEPS + 1) == 0:
                on_progress(done / len(pages))
    finally:
        ended = painter.end()
        turn(False)
    return "done" if ended else "broken off"
