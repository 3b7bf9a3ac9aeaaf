"""The wizard's questions on a sales report: days to come, an unusual level, top sellers only, unreadable units."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from shelfplanner.importing.loading import sales_doubts
from shelfplanner.routine.report_checks import ReportDoubt, TopSellersOnly
from ui.pages.importing.outcome import Outcome
from ui.widgets.banner import Banner
from ui.widgets.formats import Formats


class ReportQuestions(QWidget):
    # The new value of `ImportOptions.complete`.
    completeness_answered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.doubts, self.unlisted, self.unreadable = Banner(), Banner(), Banner()
        self._is_complete = False
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for banner in (self.doubts, self.unlisted, self.unreadable):
            column.addWidget(banner)
        self.unlisted.clicked.connect(lambda: self.completeness_answered.emit(None if self._is_complete else True))

    def show_outcome(self, outcome: Outcome, formats: Formats) -> None:
        update = outcome.update if outcome.is_update else None
        notes = update.notes if update else sales_doubts(outcome.imported)
        doubts = [note for note in notes if isinstance(note, ReportDoubt)]
        only_top = next((note for note in doubts if isinstance(note, TopSellersOnly)), None)
        self._is_complete = bool(update and outcome.request.options.complete)
        banners = self.doubts, self.unlisted, self.unreadable
        for banner in banners:
            banner.hide()
        if others := [note for note in doubts if note is not only_top]:
            self.doubts.say("warning", "\n".join(formats.wording.lines(others)))
        if only_top is not None:
            self.unlisted.say("warning", only_top.text(formats.wording), self.tr("No, they sold nothing"))
        elif self._is_complete:
            self.unlisted.say(
                "info", self.tr("The items that it lacks sold nothing."), self.tr("No, keep their figures")
            )
        if update is not None and update.unreadable:
            text = self.tr("{problem} Items whose units cannot be read keep their figures: {count}.")
            count = formats.number(len(update.unreadable))
            self.unreadable.say("warning", text.format(problem=update.unreadable[0].text(formats.wording), count=count))
        self.setVisible(any(not banner.isHidden() for banner in banners))
