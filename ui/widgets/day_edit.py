"""A field for one day, with a calendar."""

from datetime import date

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit


class DayEdit(QDateEdit):
    """It names the month, so that no order of day and month can be misread."""

    def __init__(self, name: str, day: date) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setCalendarPopup(True)
        self.setDateRange(QDate(1990, 1, 1), QDate(2199, 12, 31))
        self.show_year(True)
        self.set_day(day)

    def day(self) -> date:
        return date(self.date().year(), self.date().month(), self.date().day())

    def set_day(self, day: date) -> None:
        self.setDate(QDate(day.year, day.month, day.day))

    def set_earliest(self, day: date) -> None:
        self.setMinimumDate(QDate(day.year, day.month, day.day))

    def show_year(self, shown: bool) -> None:
        self.setDisplayFormat("d MMM yyyy" if shown else "d MMM")
