"""The chosen item: the till's figures, what the plan does with it and why, and the buttons that change it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from shelfplanner.plan import Plan
from ui.pages.shelves.controls import ActionButton, Controls
from ui.pages.shelves.descriptions import facings_text, place_text
from ui.pages.shelves.item_facts import item_facts
from ui.pages.shelves.item_reason import ItemReason
from ui.pages.shelves.side_card import SideCard
from ui.session.workspace import Workspace
from ui.widgets.formats import Formats
from ui.widgets.messages import plain_label

_PLACES_SHOWN = 3
_LONGEST_NAME = 110
_MOST_FACTS = 6


class ItemPanel(SideCard):
    def __init__(self, workspace: Workspace, controls: Controls) -> None:
        super().__init__()
        self.name = plain_label(role="heading", wrap=True)
        self.identity = plain_label(role="muted", wrap=True)
        self.facts = [(plain_label(role="muted"), plain_label(wrap=True)) for _ in range(_MOST_FACTS)]
        self.facings = plain_label(role="heading")
        self.today = plain_label(role="muted")
        self.place = plain_label(role="muted", wrap=True)
        self.why = ItemReason(workspace)
        self._lay_out(controls)

    def show_item(
        self, plan: Plan | None, today: Plan | None, sku: str | None, formats: Formats, planned: bool
    ) -> bool:
        """Show an item; False if there is none. `plan` is the one drawn: today's, until there is a `planned` one."""
        # An item added to the data since the plan was made may stand on today's shelves.
        source = next((each for each in (plan, today) if each and sku in each.model.index_of), None)
        self.why.show_item(sku if planned else None)
        self.why.setVisible(planned and source is plan)
        if plan is None or source is None or sku is None:
            return False
        index = source.model.index_of[sku]
        item = source.store.items[index]
        self.name.setText(item.label if len(item.label) <= _LONGEST_NAME else item.label[:_LONGEST_NAME] + "…")
        width = self.tr("about {width}, estimated") if "width_cm" in item.guessed else "{width}"
        parts = (item.sku if item.name else "", item.category, width.format(width=formats.length(item.width_mm)))
        self.identity.setText(" · ".join(part for part in parts if part))
        self._show_facts(item_facts(source, index, formats))
        facings = int(plan.facings[index]) if source is plan else 0
        before = today.facings_by_sku.get(sku, 0) if today else 0
        self.facings.setText(self.tr("Taken off") if before and not facings else facings_text(facings))
        self.today.setVisible(today is not None)
        self.today.setText(self.tr("Today: {count}").format(count=before or self.tr("none")))
        places = [place_text(place.board) for place in plan.placements or () if place.sku == sku]
        places += [self.tr("On shelves that are not scanned yet")] * item.elsewhere
        self.place.setText("\n".join(places[:_PLACES_SHOWN]) + " …" * (len(places) > _PLACES_SHOWN))
        self.place.setVisible(bool(places))
        return True

    def _show_facts(self, facts: dict[str, str]) -> None:
        lines = [*facts.items(), *[("", "")] * (_MOST_FACTS - len(facts))]
        for labels, texts in zip(self.facts, lines, strict=True):
            for label, text in zip(labels, texts, strict=True):
                label.setText(text)
                label.setVisible(bool(text))

    def _lay_out(self, controls: Controls) -> None:
        facts = QGridLayout()
        facts.setContentsMargins(0, 4, 0, 0)
        facts.setHorizontalSpacing(10)
        facts.setColumnStretch(1, 1)
        for row, (name, figure) in enumerate(self.facts):
            figure.setMinimumWidth(1)
            facts.addWidget(name, row, 0, Qt.AlignmentFlag.AlignTop)
            facts.addWidget(figure, row, 1)
        count = QVBoxLayout()
        count.setSpacing(0)
        count.addWidget(self.facings)
        count.addWidget(self.today)
        counter = QHBoxLayout()
        counter.addLayout(count, 1)
        for action in (controls.fewer, controls.more):
            counter.addWidget(ActionButton(action, text=False))
        verbs = QHBoxLayout()
        verbs.setContentsMargins(0, 6, 0, 0)
        for action in (controls.move, controls.pin, controls.stock):
            verbs.addWidget(ActionButton(action))
        line = QFrame(frameShape=QFrame.Shape.HLine)
        line.setForegroundRole(QPalette.ColorRole.Midlight)
        self.column.setSpacing(4)
        for part in (self.name, self.identity, facts, line, counter, self.place, self.why, verbs):
            if isinstance(part, QWidget):
                part.setMinimumWidth(1)
                self.column.addWidget(part)
            else:
                self.column.addLayout(part)
        self.column.addStretch(1)
