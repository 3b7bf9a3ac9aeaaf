"""Lays headings, paragraphs and drawings down the page, and starts a new page when one is full."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from PySide6.QtCore import QDate

from shelfplanner.errors import Cancelled
from shelfplanner.notes import Note
from shelfplanner.settings import ShouldStop
from ui.reports.page import Drawing, Page, Report
from ui.reports.paper import MARGIN, MM, Paper
from ui.reports.typography import BODY, GREY, HEADING, NOTE, STRONG, TITLE, TextMetrics, TextStyle
from ui.widgets.formats import Formats
from ui.widgets.messages import tr

T = TypeVar("T")

RULE, SHADE = "#b4b4b4", "#ececec"
_LEGEND = TextStyle(25, colour=GREY)


class Flow:
    def __init__(self, paper: Paper, formats: Formats, should_stop: ShouldStop | None = None) -> None:
        self.paper, self.formats = paper, formats
        self.metrics = TextMetrics()
        self.pages: list[Page] = []
        self.notes: list[Note] = []
        # How far down the last page has been used.
        self.y: float = paper.bottom
        self._should_stop, self._section = should_stop, ""

    @property
    def page(self) -> Page:
        return self.pages[-1]

    @property
    def room(self) -> float:
        return self.paper.bottom - self.y

    def check_stop(self) -> None:
        if self._should_stop is not None and self._should_stop():
            raise Cancelled

    def stoppable(self, values: Iterable[T]) -> Iterator[T]:
        """The values, for a loop that is too long to wait for after Stop."""
        for value in values:
            self.check_stop()
            yield value

    def new_page(self, section: str, subject: str = "", legend: str = "") -> None:
        self.check_stop()
        self._section = section
        self.pages.append(Page(section, subject, legend))
        self.y = self.paper.top

    def ensure_room(self, height: float) -> bool:
        """Starts a new page unless this height fits on the current one. True if it did."""
        if height <= self.room or self.y == self.paper.top:
            return False
        self.new_page(self._section, self.page.subject, self.page.legend)
        return True

    def continue_as(self, section: str) -> None:
        """Names the section of the pages that follow on from this one."""
        self._section = section

    def title(self, text: str, note: str = "") -> None:
        self._lines(self.metrics.wrap(text, TITLE, self.paper.text_width, 3), TITLE)
        if note:
            self.paragraph(note, NOTE)
        self.y += 2 * MM

    def heading(self, text: str) -> None:
        # A heading keeps the start of what follows with it.
        if not self.ensure_room(26 * MM) and self.y > self.paper.top:
            self.y += 4 * MM
        self._lines(self.metrics.wrap(text, HEADING, self.paper.text_width, 3), HEADING)
        self.y += MM

    def paragraph(self, text: str, style: TextStyle = BODY, bullet: str = "", max_lines: int = 40) -> None:
        indent = 4 * MM if bullet else 0
        lines = self.metrics.wrap(text, style, self.paper.text_width - indent, max_lines, sentence=True)
        self.ensure_room(len(lines) * style.leading)
        self.page.write(self.paper.left, self.y, bullet, style)
        self._lines(lines, style, indent)
        self.y += MM

    def drawing(self, drawing: Drawing, height: float, used: float | None = None) -> None:
        """Adds a full-width drawing. `used` is how much of the height it will fill, if not all."""
        self.ensure_room(height)
        self.page.draw(drawing, (self.paper.left, self.y, self.paper.text_width, height))
        self.y += (height if used is None else used) + 3 * MM

    def finish(self, title: str, store_name: str) -> Report:
        """Puts the store, the date and its number on every page."""
        metrics = self.metrics
        number = self.formats.number
        date = self.formats.locale.toString(QDate.currentDate(), "d MMMM yyyy")
        half = self.paper.text_width / 2 - MM
        store = metrics.wrap(store_name or title, STRONG, half, 1)[0]
        for count, page in enumerate(self.pages, 1):
            self.check_stop()
            paper = page.sheet(self.paper)
            foot = paper.bottom + 2.5 * MM
            where = metrics.wrap(" · ".join(filter(None, (page.section, page.subject))), NOTE, half, 1)[0]
            page_number = tr("Page {0} of {1}").format(number(count), number(len(self.pages)))
            page.write(paper.left, MARGIN, store, STRONG)
            page.write(paper.right - metrics.width(where, NOTE), MARGIN, where, NOTE)
            page.rule((paper.left, MARGIN + 4.5 * MM, paper.text_width, 0), GREY, 2)
            page.write(paper.left, foot, date, NOTE)
            room = paper.text_width - 2 * (max(metrics.width(date, NOTE), metrics.width(page_number, NOTE)) + 3 * MM)
            legend = metrics.wrap(page.legend, _LEGEND, room, 1)[0]
            page.write(
                (paper.width - metrics.width(legend, _LEGEND)) / 2, foot + NOTE.size - _LEGEND.size, legend, _LEGEND
            )
            page.write(paper.right - metrics.width(page_number, NOTE), foot, page_number, NOTE)
        name = f"{title} – {store_name}" if store_name else title
        return Report(name, self.paper, tuple(self.pages), tuple(self.notes))

    def _lines(self, lines: list[str], style: TextStyle, indent: float = 0) -> None:
        for line in lines:
            self.page.write(self.paper.left + indent, self.y, line, style)
            self.y += style.leading
