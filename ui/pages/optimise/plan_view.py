"""The plan in hand: what changes and why, one bay before and after, and beneath them how it was made."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from shelfplanner.advice import gain_sources
from shelfplanner.advice.sensitivity import gain_range
from shelfplanner.notes import Note
from shelfplanner.plan import TOP_SELLER_WARNING_PERCENT, Plan, TopSellersDropped
from shelfplanner.rules.guessed_widths import WidthsDecideFit
from shelfplanner.store.editing import with_settings
from ui.pages.optimise import wording
from ui.pages.optimise.bay_view import BayView
from ui.pages.optimise.changes import ChangesPanel
from ui.pages.optimise.curve import Curve, RunHistory
from ui.pages.optimise.layout_choice import LayoutChoice
from ui.session.latest_task import LatestTask
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.formats import Formats
from ui.widgets.messages import tooltip
from ui.widgets.note_list import NoteList
from ui.widgets.store_text import StoreText

_CURVE_WIDTH = 270
_NOTE_LINES = 5


class PlanView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._document = workspace.document
        self._optimiser = workspace.optimiser
        self._shown: object = None
        self._explaining = LatestTask(workspace.tasks, self)
        self.changes = ChangesPanel(workspace)
        self.bay = BayView(workspace)
        self.notes = theme.with_role(NoteList(self.tr("About this plan"), most_lines=_NOTE_LINES), "bare")
        self.keep_button = theme.with_role(QPushButton(self.tr("Keep the top sellers")), "link")
        self.layout_choice = LayoutChoice(workspace)
        self.curve = Curve(axes=False)
        self.prove_button = theme.with_role(QPushButton(self.tr("Search longer")), "link")
        self.prove_button.setToolTip(
            tooltip(self.tr("Take up to a minute to look for a better plan, or to rule one out."))
        )
        self._lay_out()
        self.changes.listing.moved.connect(self._show_bay)
        self.notes.chosen.connect(self._open_note)
        self.keep_button.clicked.connect(self._keep_top_sellers)
        self.prove_button.clicked.connect(lambda: self._optimiser.start_chosen(prove=True))

    def refresh(self) -> None:
        plan = self._document.plan
        checked = self._document.checked
        formats = self._workspace.formats
        if plan is None:
            return
        self.changes.refresh()
        self.changes.setVisible(self.changes.has_content)
        self._show_bay()
        if checked is not None and checked.store is not None:
            self.layout_choice.refresh(checked.store)
        self.prove_button.setVisible(plan.search is not None and not plan.is_proven_best)
        self.prove_button.setEnabled(not self._optimiser.running)
        if self._shown == (plan, formats):
            return
        self._shown = plan, formats
        self.curve.draw(RunHistory.of(plan), StoreText(formats, plan.store))
        ending = wording.how_it_ended(plan, formats)
        self.curve.setToolTip(tooltip(ending))
        # The banner asks for these widths.
        warnings = [note for note in plan.all_notes if not isinstance(note, WidthsDecideFit)]
        are_kept = plan.store.keep_top_sellers_percent >= TOP_SELLER_WARNING_PERCENT
        self.keep_button.setVisible(not are_kept and any(isinstance(note, TopSellersDropped) for note in warnings))
        self.notes.show_notes(warnings, formats)
        self._explaining.start(
            "",
            lambda _: _about_the_gain(plan, formats),
            lambda lines: self.notes.show_notes([*warnings, *filter(None, (*lines, ending))], formats),
        )

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.changes, 3)
        top.addWidget(self.bay, 2)
        # In a widget, which keeps its room while there is no note.
        holder = QWidget()
        about = QVBoxLayout(holder)
        about.setContentsMargins(0, 0, 0, 0)
        about.addWidget(self.notes, 0, Qt.AlignmentFlag.AlignTop)
        about.addWidget(self.keep_button, 0, Qt.AlignmentFlag.AlignLeft)
        search = QVBoxLayout()
        search.setSpacing(0)
        search.addWidget(self.curve)
        search.addWidget(self.prove_button, 0, Qt.AlignmentFlag.AlignRight)
        self.curve.setFixedWidth(_CURVE_WIDTH)
        foot = QHBoxLayout()
        foot.setSpacing(14)
        foot.addWidget(holder, 5)
        foot.addWidget(self.layout_choice, 4, Qt.AlignmentFlag.AlignTop)
        foot.addLayout(search)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 8, 0, 0)
        column.addLayout(top, 1)
        column.addLayout(foot)

    def _show_bay(self) -> None:
        self.bay.show_change(self._document.plan, self.changes.listing.chosen)

    def _keep_top_sellers(self) -> None:
        draft = with_settings(self._document.draft, {"keep_top_sellers_percent": TOP_SELLER_WARNING_PERCENT})
        self._document.change_draft(self.keep_button.text(), draft)
        self._optimiser.start_chosen()

    def _open_note(self, note: Note | str) -> None:
        """Show a warning's item on the shelves, unless the click only unfolded its group."""
        alone = any(group.entries == [note] for group in self.notes.groups)
        if alone and (items := getattr(note, "items", ())):
            self._workspace.item_requested.emit(items[0].sku)


def _about_the_gain(plan: Plan, formats: Formats) -> list[str]:
    """Where the gain comes from, and how sure it is."""
    if not plan.changes.work or (cases := gain_range(plan)) is None:
        return []
    sources = formats.wording.lines(gain_sources(plan))
    return [*sources, wording.how_sure(plan, cases, formats)]
