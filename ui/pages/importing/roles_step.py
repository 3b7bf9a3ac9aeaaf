"""The wizard's first step: a tab for each layout of headers, on which a new one is confirmed once."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QTabWidget, QVBoxLayout, QWidget

from shelfplanner.importing.confirming import by_layout
from shelfplanner.importing.readings import TableReading
from ui.pages.importing.layout_page import LayoutPage
from ui.pages.importing.outcome import Outcome, Request
from ui.widgets.formats import Formats
from ui.widgets.icons import icon
from ui.widgets.messages import menu_text, plain_label


class RolesStep(QWidget):
    # The files should be read again, with this Request.
    requested = Signal(object)
    file_wanted = Signal()

    def __init__(self, formats: Formats) -> None:
        super().__init__()
        self._formats = formats
        self.pages: dict[str, LayoutPage] = {}
        # The layouts that the manager has yet to say yes to, and those that they have.
        self._waiting: set[str] = set()
        self._confirmed: set[str] = set()
        # The keys of the choices that the manager made, as against those that they let pass.
        self._own_choices: set[str] = set()
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName(self.tr("Tables"))
        self.status = plain_label(wrap=True)
        self.add = QPushButton(icon("add"), self.tr("&Add a file…"), autoDefault=False)
        self.add.clicked.connect(self.file_wanted)
        foot = QHBoxLayout()
        foot.addWidget(self.status, 1)
        foot.addWidget(self.add)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.tabs, 1)
        column.addLayout(foot)

    @property
    def page(self) -> LayoutPage:
        """The page on show."""
        return list(self.pages.values())[self.tabs.currentIndex()]

    @property
    def has_more(self) -> bool:
        """Whether a layout other than the one on show is still to be confirmed."""
        return bool(self.pages) and bool(self._waiting - {self.page.reading.layout})

    @property
    def can_confirm(self) -> bool:
        """Whether a yes leads anywhere: to another layout, or to some items."""
        if not self.pages:
            return False
        is_waiting = self.page.reading.layout in self._waiting
        return self.has_more or not self._outcome.is_empty or (is_waiting and self.page.names_the_item)

    def show_outcome(self, outcome: Outcome) -> None:
        self._outcome = outcome
        # Answers build on this, so that one given while the files are being read again keeps those before it.
        self._request = outcome.request
        groups = by_layout(outcome.imported.readings)
        self._waiting = {*self._waiting, *outcome.to_confirm}.intersection(groups) - self._confirmed
        places = [[(each.file, each.sheet) for each in readings] for readings in groups.values()]
        if list(groups) != list(self.pages) or places != [list(page.uses) for page in self.pages.values()]:
            self._make_tabs(groups)
        for layout, readings in groups.items():
            self.pages[layout].show_readings(readings, outcome.doubts_about(layout), outcome.request.options)
            if not any(box.isChecked() for box in self.pages[layout].uses.values()):
                self._waiting.discard(layout)
        self._mark_tabs()
        self.status.setText(self._status(outcome))

    def show_column(self, file: str | None, sheet: str | None, column: int | None) -> None:
        for page in self.pages.values():
            if (file, sheet) in page.uses:
                self.tabs.setCurrentWidget(page)
                if column is not None:
                    page.preview.show_column(column)
                    page.preview.setFocus()

    def confirm_page(self) -> bool:
        """Take the page on show as right, and turn to the next that waits. Returns whether none is left."""
        layout = self.page.reading.layout
        if layout in self._waiting:
            self._waiting.remove(layout)
            self._confirmed.add(layout)
        self.page.settle_questions()
        self._mark_tabs()
        self._turn_to_waiting()
        return not self._waiting

    def confirmed_request(self) -> Request:
        """The request with all that was confirmed as answers, so that it reads as next month's will."""
        options = self._request.options
        answers = dict(options.answers)
        choices = dict(options.choices)
        for layout in self._confirmed & self.pages.keys():
            answers[layout] = self.pages[layout].answer()
            choices |= {doubt.key: doubt.chosen for doubt in self._outcome.doubts_about(layout) if not doubt.answered}
        return self._request.with_options(answers=answers, choices=choices)

    def _make_tabs(self, groups: dict[str, list[TableReading]]) -> None:
        for page in self.pages.values():
            page.deleteLater()
        self.pages = {}
        self.tabs.clear()
        for layout, readings in groups.items():
            page = LayoutPage(readings, self._formats)
            page.answered.connect(partial(self._take_answer, layout))
            page.chosen.connect(self._take_choice)
            page.use_changed.connect(self._take_use)
            self.pages[layout] = page
            self.tabs.addTab(page, menu_text(self._title(readings)))
        self._turn_to_waiting()

    def _title(self, readings: Sequence[TableReading]) -> str:
        first = readings[0]
        has_siblings = sum(each.file == first.file for each in self._outcome.imported.readings) > 1
        name = f"{first.file}: {first.sheet}" if has_siblings else first.file
        if len(readings) == 1:
            return name
        return self.tr("{name} and {count:,} more").format(name=name, count=len(readings) - 1)

    def _mark_tabs(self) -> None:
        for index, layout in enumerate(self.pages):
            is_known = layout in self._confirmed or layout in self._request.options.answers
            settled = icon("check", "good") if is_known else QIcon()
            self.tabs.setTabIcon(index, icon("help", "warning") if layout in self._waiting else settled)

    def _turn_to_waiting(self) -> None:
        if waiting := [page for layout, page in self.pages.items() if layout in self._waiting]:
            self.tabs.setCurrentWidget(waiting[0])

    def _take_answer(self, layout: str) -> None:
        options = self._request.options
        # What was let pass held for the columns as they were.
        passed = {doubt.key for doubt in self._outcome.doubts_about(layout)} - self._own_choices
        choices = {key: value for key, value in options.choices.items() if key not in passed}
        self._ask_again(answers={**options.answers, layout: self.pages[layout].answer()}, choices=choices)

    def _take_choice(self, key: str, value: str) -> None:
        self._own_choices.add(key)
        self._ask_again(choices={**self._request.options.choices, key: value})

    def _take_use(self, place: tuple[str, str | None], used: bool) -> None:
        # The days that were given may have been that table's.
        self._ask_again(used={**self._request.options.used, place: used}, first_day=None, days=None)

    def _ask_again(self, **changes: object) -> None:
        self._request = self._request.with_options(**changes)
        self.requested.emit(self._request)

    def _status(self, outcome: Outcome) -> str:
        if outcome.is_empty:
            return "" if self.page.names_the_item else self.tr("Start with the item's code or its name.")
        count = self.tr("Items read: {count:,}.").format(count=len(outcome.imported.draft.items))
        if outcome.imported.shops:
            return count + " " + self.tr("The next step offers a plan for each of the shops.")
        if outcome.is_routine:
            return count
        if not outcome.missing:
            return count + " " + self.tr("They have every column that a plan needs.")
        missing = self.tr("Not found: {columns}. Add a file that has them, or go on and fill them in.")
        return count + " " + missing.format(columns=", ".join(map(self.tr, outcome.missing)))
