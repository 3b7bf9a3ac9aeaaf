"""Where the next hour is best spent: the sections, ranked by gain for each hour of work."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from shelfplanner.store.values import Store
from ui.pages.optimise.time_dialog import plan_my_time
from ui.pages.optimise.wording import worth_name
from ui.session.workspace import Workspace
from ui.widgets.listing import Heading, Line, Listing
from ui.widgets.messages import error_text, plain_label
from ui.widgets.store_text import StoreText

if TYPE_CHECKING:
    from shelfplanner.reset.ranking import SectionWorth


class SectionsPanel(QWidget):
    """The page's button plans the chosen line. Without positions there is no ranking, and it offers to scan."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._ranking = workspace.ranking
        self._shown: object = None
        self.listing = Listing(self.tr("Sections, by extra profit for each hour of work"))
        self.notice = plain_label(role="muted", wrap=True)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.again_button = QPushButton(self.tr("Rank the sections"))
        self.scan_button = QPushButton(self.tr("Scan a bay…"))
        self.hours_button = QPushButton(self.tr("Plan my time…"))
        row = QHBoxLayout()
        for button in (self.hours_button, self.scan_button, self.again_button):
            row.addWidget(button)
        row.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 8, 0, 0)
        column.addWidget(plain_label(self.tr("Where the next hour is best spent"), "heading"))
        column.addWidget(self.listing, 1)
        column.addWidget(self.notice, 1)
        column.addLayout(row)
        self.scan_button.clicked.connect(workspace.scan_requested)
        self.hours_button.clicked.connect(lambda: plan_my_time(workspace, self))
        self.again_button.clicked.connect(lambda: self._ranking.request(again=True))

    @property
    def chosen(self) -> SectionWorth | None:
        return next((each for each in self._ranking.sections if each.section == self.listing.chosen), None)

    def refresh(self, store: Store | None) -> None:
        ranking = self._ranking
        formats = self._workspace.formats
        has_positions = store is not None and bool(store.positions)
        if store is not None and self._shown != (shown := (ranking.sections, formats, store.currency)):
            self._shown = shown
            self._fill(StoreText(formats, store))
        if store is not None and not has_positions:
            notice = self.tr("Scan a bay, and your sections are ranked here by what a reset would earn.")
        elif ranking.running:
            notice = self.tr("Trying each section…")
        elif ranking.error is not None:
            notice = error_text(ranking.error, formats.wording)
        else:
            notice = self.tr("No section is worth the work of a reset now.") if ranking.known else ""
        self.notice.setText(notice)
        self.notice.setVisible(not ranking.sections)
        self.listing.setVisible(bool(ranking.sections))
        self.again_button.setVisible(has_positions and not ranking.known and not ranking.running)
        self.scan_button.setVisible(store is None or store.positions_partial or not has_positions)
        # Work is measured from today's shelves.
        knows_today = store is not None and any(item.current_facings is not None for item in store.items)
        self.hours_button.setVisible(knows_today)

    def _fill(self, words: StoreText) -> None:
        formats = words.formats
        headings = (
            Heading(self.tr("Section")),
            Heading(self.tr("Gain a week"), words.gain),
            Heading(self.tr("Items"), formats.number, self.tr("The items to change or move.")),
            Heading(self.tr("Work"), formats.duration),
            Heading(self.tr("Each hour"), words.gain, self.tr("The gain a week, divided by the hours of work.")),
        )
        lines = []
        for worth in self._ranking.sections:
            figures = (worth.gain, worth.changes, worth.hours, worth.gain_per_hour) if worth.hours else (None,) * 4
            lines.append(Line(worth.section, (worth_name(worth, formats), *figures)))
        self.listing.choose(next((each.section for each in self._ranking.sections if each.gain > 0), None))
        self.listing.fill(headings, lines)
