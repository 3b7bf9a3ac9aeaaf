"""Where the next hour is best spent: the ranked sections, and the best reset for the time that the manager has."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDoubleSpinBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from shelfplanner.settings import Section
from shelfplanner.store.values import Store
from ui.pages.optimise.wording import worth_name
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.listing import Heading, Line, Listing
from ui.widgets.messages import error_text, plain_label, tooltip
from ui.widgets.store_text import StoreText


class SectionsPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._ranking, self._optimiser = workspace, workspace.ranking, workspace.optimiser
        self._shown: object = None
        self._section: Section | None = None
        self.listing = Listing(self.tr("Sections, by extra profit for each hour of work"))
        self.notice = plain_label(role="muted", wrap=True)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.again_button = QPushButton(self.tr("Rank the sections"))
        self.plan_button = theme.with_role(QPushButton(self.tr("Plan this section")), "primary")
        self.tidy_button = QPushButton(self.tr("Tidy it"))
        self.tidy_button.setToolTip(
            tooltip(self.tr("Set this section out in square brand blocks, and see the work and the cost."))
        )
        self.hours = QDoubleSpinBox(minimum=0.5, maximum=200, singleStep=0.5, decimals=1, value=2)
        self.hours.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 14)
        self.hours.setSuffix(" " + self.tr("hours"))
        self.hours.setAccessibleName(self.tr("Hours that I have"))
        self.hours_button = QPushButton(self.tr("Plan my time"))
        self.hours_button.setToolTip(
            tooltip(self.tr("Find the best changes in the whole store that fit in this time."))
        )

        row = QHBoxLayout()
        for widget in (self.plan_button, self.tidy_button, self.again_button):
            row.addWidget(widget)
        row.addStretch()
        for other in (plain_label(self.tr("I have")), self.hours, self.hours_button):
            row.addWidget(other)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.listing, 1)
        column.addWidget(self.notice, 1)
        column.addLayout(row)

        self.listing.opened.connect(self._plan)
        self.plan_button.clicked.connect(lambda: self._plan(self.listing.chosen))
        self.tidy_button.clicked.connect(lambda: self._optimiser.start(self.listing.chosen, tidy=True))
        self.hours_button.clicked.connect(lambda: self._optimiser.start(hours=self.hours.value()))
        self.again_button.clicked.connect(lambda: self._ranking.request(again=True))

    def refresh(self, store: Store) -> None:
        ranking, formats = self._ranking, self._workspace.formats
        if self._shown != (shown := (ranking.sections, formats, store.currency)):
            self._shown = shown
            self._fill(StoreText(formats, store))
        if ranking.running:
            notice = self.tr("Trying each section…")
        elif ranking.error is not None:
            notice = error_text(ranking.error, formats.wording)
        else:
            notice = self.tr("No section is worth the work of a reset now.") if ranking.known else ""
        listed, idle = bool(ranking.sections), not self._optimiser.running
        self.notice.setText(notice)
        self.notice.setVisible(not listed)
        self.listing.setVisible(listed)
        self.again_button.setVisible(not ranking.known and not ranking.running)
        for button in (self.plan_button, self.tidy_button):
            button.setEnabled(listed and idle)
        self.hours_button.setEnabled(idle)
        if self._section != self._optimiser.section:
            self._section = self._optimiser.section
            self._choose()

    def _plan(self, section: Section) -> None:
        self._optimiser.start(section, move_shelves=self._ranking.moves_shelves(section))

    def _fill(self, words: StoreText) -> None:
        formats = words.formats
        each_hour = self.tr("The extra profit {period}, divided by the hours of work.").format(period=words.period)
        headings = (
            Heading(self.tr("Section")),
            Heading(self.tr("Gain {period}").format(period=words.period), words.gain),
            Heading(self.tr("Items"), formats.number, self.tr("The items to change or move.")),
            Heading(self.tr("Work"), formats.duration),
            Heading(self.tr("Each hour"), words.gain, each_hour),
        )
        lines = []
        for worth in self._ranking.sections:
            figures = (worth.gain, worth.changes, worth.hours, worth.gain_per_hour) if worth.hours else (None,) * 4
            lines.append(Line(worth.section, (worth_name(worth, formats), *figures)))
        self.listing.fill(headings, lines)
        self._choose()

    def _choose(self) -> None:
        """Choose the optimiser's section if it is listed, and else the best."""
        if sections := [worth.section for worth in self._ranking.sections]:
            self.listing.choose(self._optimiser.section if self._optimiser.section in sections else sections[0])
