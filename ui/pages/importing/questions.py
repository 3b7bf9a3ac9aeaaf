"""The wizard's questions: which days an undated report covers, and doubts with their cures as buttons."""

from collections.abc import Iterable
from datetime import date, timedelta
from functools import partial
from typing import cast

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QComboBox, QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from shelfplanner.importing.options import Doubt
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.day_edit import DayEdit
from ui.widgets.icons import icon
from ui.widgets.messages import isolated, menu_text, plain_label, tr

_MOST_BUTTONS = 4
# Longer labels would push the question's text out of its banner.
_MOST_LETTERS = 80


def usual_spans(today: date) -> dict[str, tuple[date, date]]:
    """The first and last day of the reports that shops most often export."""
    day = timedelta(days=1)
    sunday = today - day * today.isoweekday()
    month_end = today.replace(day=1) - day
    return {
        tr("Last week"): (sunday - 6 * day, sunday),
        tr("4 weeks"): (sunday - 27 * day, sunday),
        tr("Last month"): (month_end.replace(day=1), month_end),
        tr("13 weeks"): (sunday - 90 * day, sunday),
        tr("A year"): (today - 365 * day, today - day),
    }


class DaysQuestion(QFrame):
    # The first day, and the number of days.
    answered = Signal(object, int)

    def __init__(self) -> None:
        super().__init__()
        self.label = plain_label(wrap=True)
        yesterday = date.today() - timedelta(days=1)
        self.first = DayEdit(self.tr("First day"), yesterday)
        self.last = DayEdit(self.tr("Last day"), yesterday)
        self.buttons: dict[tuple[date, date], QPushButton] = {}
        row = QHBoxLayout()
        for text, span in usual_spans(date.today()).items():
            button = self.buttons[span] = toggle_button(text)
            button.clicked.connect(partial(self._answer, span))
            row.addWidget(button)
        row.addStretch()
        for text, field in ((self.tr("&From"), self.first), (self.tr("t&o"), self.last)):
            label = plain_label(text)
            label.setBuddy(field)
            field.setKeyboardTracking(False)
            field.dateChanged.connect(lambda _, field=field: self._take_date(field))
            row.addWidget(label)
            row.addWidget(field)
        column = QVBoxLayout(self)
        column.setContentsMargins(10, 8, 8, 8)
        column.addWidget(self.label)
        column.addLayout(row)

    def show_days(self, first: date | None, days: int | None, is_guess: bool) -> None:
        span = None if first is None or days is None else (first, first + timedelta(days=days - 1))
        theme.with_role(self, "note-warning" if span is None or is_guess else "note-info")
        text = self.tr("These sales have no dates. Which days do they cover? Every weekly figure depends on it.")
        if span is not None:
            said = self.tr("These sales have no dates. They are taken to cover these {days} days.").format(days=days)
            text = f"{said} {self.tr('That is a guess from their size: correct it if need be.') * is_guess}"
            for field, day in zip((self.first, self.last), span, strict=True):
                with QSignalBlocker(field):
                    field.set_day(day)
        self.label.setText(text)
        for own, button in self.buttons.items():
            _tick(button, own == span)

    def _take_date(self, field: DayEdit) -> None:
        first = self.first.day()
        last = self.last.day()
        # The day just chosen stands, and the other end gives way.
        self._answer((first, max(first, last)) if field is self.first else (min(first, last), last))

    def _answer(self, span: tuple[date, date]) -> None:
        self.answered.emit(span[0], (span[1] - span[0]).days + 1)


class DoubtBanner(Banner):
    """A doubt's likely cause, and a button for each way to read it. With none, its one button leads to the columns."""

    chosen = Signal(str)

    def __init__(self, doubt: Doubt, parent: QWidget) -> None:
        super().__init__(parent)
        self.doubt = doubt
        self.choices: dict[str, QPushButton] = {}
        self.box: QComboBox | None = None
        fallback = "" if doubt.choices else self.tr("Check the columns…")
        self.say("info" if doubt.answered else "warning", isolated(doubt.text), fallback)
        row = cast(QHBoxLayout, self.layout())
        if len(doubt.choices) > _MOST_BUTTONS or sum(len(choice.label) for choice in doubt.choices) > _MOST_LETTERS:
            box = self.box = QComboBox(maxVisibleItems=16)
            box.setAccessibleName(doubt.text)
            box.setMaximumWidth(420)
            for choice in doubt.choices:
                box.addItem(choice.label, choice.value)
            box.setCurrentIndex(box.findData(doubt.chosen))
            box.activated.connect(lambda: self.chosen.emit(box.currentData()))
            row.addWidget(box)
            return
        for choice in doubt.choices:
            button = self.choices[choice.value] = toggle_button(menu_text(choice.label))
            _tick(button, choice.value == doubt.chosen)
            button.clicked.connect(lambda _, value=choice.value: self.chosen.emit(value))
            row.addWidget(button)


class DoubtList(QWidget):
    """A banner for each doubt. It is hidden while there are none."""

    # A doubt's key, and the value chosen.
    chosen = Signal(str, str)
    # The columns should be shown, of the table that this Doubt is about.
    columns_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.banners: list[DoubtBanner] = []
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self.hide()

    def show_doubts(self, doubts: Iterable[Doubt]) -> None:
        for banner in self.banners:
            banner.hide()
            banner.deleteLater()
        self.banners = [DoubtBanner(doubt, self) for doubt in doubts]
        for banner in self.banners:
            banner.chosen.connect(partial(self.chosen.emit, banner.doubt.key))
            banner.clicked.connect(partial(self.columns_wanted.emit, banner.doubt))
            self._column.addWidget(banner)
        self.setVisible(bool(self.banners))


def toggle_button(text: str) -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.setCheckable(True)
    return button


def _tick(button: QPushButton, chosen: bool) -> None:
    button.setChecked(chosen)
    button.setIcon(icon("check", "accent") if chosen else QIcon())
