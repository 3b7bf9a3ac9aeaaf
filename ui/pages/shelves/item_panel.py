"""The chosen item: what it is, where it stands, what it earns, and the buttons that change it."""

import math

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout, QWidget

from shelfplanner.plan import Plan
from ui.pages.insights.why import WhyPanel
from ui.pages.shelves.controls import ActionButton, Controls
from ui.pages.shelves.descriptions import facings_text, place_text
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.formats import Formats
from ui.widgets.messages import plain_label
from ui.widgets.store_text import StoreText

_PLACES_SHOWN = 3
_LONGEST_NAME = 110


class ItemPanel(QFrame):
    def __init__(self, workspace: Workspace, controls: Controls, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        theme.with_role(self, "card")
        self.name = plain_label(role="heading", wrap=True)
        self.identity, self.place = plain_label(role="muted", wrap=True), plain_label(wrap=True)
        self.figures, self.today = plain_label(wrap=True), plain_label(role="muted")
        self.facings = plain_label(role="heading")
        self.why = WhyPanel(workspace)
        for label in (self.name, self.identity, self.place, self.figures):
            label.setMinimumWidth(1)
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
        item, index = source.store.items[source.model.index_of[sku]], plan.model.index_of.get(sku)
        facings = 0 if index is None else int(plan.facings[index])
        self.name.setText(item.label if len(item.label) <= _LONGEST_NAME else item.label[:_LONGEST_NAME] + "…")
        width = self.tr("about {width}, estimated") if "width_cm" in item.guessed else "{width}"
        parts = (item.sku if item.name else "", item.category, width.format(width=formats.length(item.width_mm)))
        self.identity.setText(" · ".join(part for part in parts if part))
        self.facings.setText(facings_text(facings))
        self.today.setVisible(today is not None)
        if today is not None:
            before = int(today.facings[today.model.index_of[sku]]) if sku in today.model.index_of else 0
            self.today.setText(self.tr("Today: {count}").format(count=before or self.tr("none")))
        places = [place_text(place.board) for place in plan.placements or () if place.sku == sku]
        places += [self.tr("On shelves that are not scanned yet")] * item.elsewhere
        self.place.setText("\n".join(places[:_PLACES_SHOWN]) + " …" * (len(places) > _PLACES_SHOWN))
        self.place.setVisible(bool(places))
        self.figures.setText(self._figures(plan, index, formats) if index is not None and facings else "")
        self.figures.setVisible(bool(facings))
        return True

    def _figures(self, plan: Plan, index: int, formats: Formats) -> str:
        words, supply = StoreText(formats, plan.store), plan.supply
        lines = [self.tr("Earns {money}").format(money=words.each_period(words.money(plan.earnings.by_item[index])))]
        if not math.isnan(supply.capacity[index]):
            units, days = formats.number(supply.capacity[index]), supply.days[index]
            text = self.tr("Holds {units}, enough for {days} days") if math.isfinite(days) else self.tr("Holds {units}")
            if supply.short[index]:
                text = self.tr("Holds {units}: runs out in {days} days")
            lines.append(text.format(units=units, days=formats.number(days, int(days < 10))))
        return "\n".join(lines)

    def _lay_out(self, controls: Controls) -> None:
        count = QVBoxLayout()
        count.setSpacing(0)
        count.addWidget(self.facings)
        count.addWidget(self.today)
        counter = QHBoxLayout()
        counter.addLayout(count, 1)
        for action in (controls.fewer, controls.more):
            counter.addWidget(ActionButton(action, text=False))
        verbs = QHBoxLayout()
        for action in (controls.move, controls.pin, controls.stock):
            verbs.addWidget(ActionButton(action))
        line = QFrame(frameShape=QFrame.Shape.HLine)
        line.setForegroundRole(QPalette.ColorRole.Midlight)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 10, 10, 6)
        column.setSpacing(4)
        for part in (self.name, self.identity, self.place, self.figures):
            column.addWidget(part)
        column.addSpacing(2)
        column.addLayout(counter)
        column.addLayout(verbs)
        column.addWidget(line)
        column.addWidget(self.why, 100)
        column.addStretch(1)
