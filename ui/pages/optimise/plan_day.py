"""Planning ahead for a date, so that a season's lines are in the plan before they are in the shop."""

from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from shelfplanner.store.editing import with_settings
from shelfplanner.store.seasons import season_changes, season_of
from shelfplanner.store.values import Store
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.day_edit import DayEdit
from ui.widgets.messages import plain_label, tr

_YEAR_DAYS = 366


def plan_for(workspace: Workspace, day: date | None) -> None:
    """Plan the chosen part of the shop for this day; with None, for the day after the last sales."""
    document = workspace.document
    draft = with_settings(document.draft, {"plan_for": day.isoformat() if day else None})
    document.change_draft(tr("Plan for a date"), draft)
    workspace.page_requested.emit("optimise")
    workspace.optimiser.start_chosen()


class PlanDayBanner(Banner):
    """Says which day plans are for, where that is a day chosen ahead, or where a season has turned since."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        # The day that its button plans for.
        self._offered: date | None = None
        self.clicked.connect(lambda: plan_for(workspace, self._offered))

    def refresh(self) -> None:
        checked = self._workspace.document.checked
        if checked is None or (store := checked.store) is None:
            self.hide()
            return
        day = store.planning_day
        today = date.today()
        shown = self._workspace.formats.day(day)
        if store.plan_for and day > max(today, replace(store, plan_for="").planning_day):
            self._offered = None
            self.say("info", self.tr("Plans are for {day}.").format(day=shown), self.tr("Plan for now"))
        elif day < today and any(each.holds(day) != each.holds(today) for each in map(season_of, store.items) if each):
            self._offered = today
            text = self.tr("Plans are for {day}, and a season has begun or ended since.")
            self.say("warning", text.format(day=shown), self.tr("Plan for today"))
        else:
            self.hide()


class PlanDayDialog(QDialog):
    """Asks for the day to plan for. It suggests the next on which a season begins or ends."""

    def __init__(self, workspace: Workspace, store: Store, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Plan for a date"))
        self.setMinimumWidth(420)
        self._seasons = [season for item in store.items if (season := season_of(item))]
        changes = season_changes(store, _YEAR_DAYS)
        self.day = DayEdit(self.tr("Day to plan for"), changes[0].day if changes else store.planning_day)
        if store.history is not None and store.history.end is not None:
            self.day.set_earliest(replace(store, plan_for="").planning_day)
        self.summary = plain_label(role="muted", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.ok = buttons.addButton(self.tr("Plan for this day"), QDialogButtonBox.ButtonRole.AcceptRole)
        theme.with_role(self.ok, "primary").setDefault(True)
        lead = self.tr("The plan stocks what is in season on this day, and lends or gives back seasonal shelves.")
        column = QVBoxLayout(self)
        column.setSpacing(12)
        for part in (plain_label(lead, wrap=True), self.day, self.summary, buttons):
            column.addWidget(part)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: plan_for(workspace, self.day.day()))
        self.day.dateChanged.connect(self._summarise)
        self._summarise()

    def _summarise(self) -> None:
        day = self.day.day()
        count = sum(season.holds(day) for season in self._seasons)
        text = self.tr("Seasonal lines on sale then: {count:,} of {total:,}.")
        self.summary.setText(text.format(count=count, total=len(self._seasons)))
