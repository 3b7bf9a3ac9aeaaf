"""The choice between keeping the layout and moving things about, each with what it would gain and the work."""

from functools import partial

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QGridLayout, QRadioButton, QWidget

from shelfplanner.plan import Plan
from shelfplanner.store.values import Store
from ui.session.alternatives import Alternatives
from ui.session.workspace import Workspace
from ui.widgets.messages import plain_label, tooltip
from ui.widgets.store_text import StoreText

_PENNY = 0.005


class LayoutChoice(QWidget):
    """Two radio buttons. Beside the one that is not chosen stands the difference that it would make."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._alternatives = Alternatives(workspace, self)
        self._other = "rearrange"
        self.buttons = {
            "keep": QRadioButton(self.tr("Keep the layout")),
            "rearrange": QRadioButton(self.tr("Move things about")),
        }
        tips = {
            "keep": self.tr("Items keep their shelf and their order. Facings change, and lines come and go."),
            "rearrange": self.tr("Items may also move to other shelves, where that pays for the work."),
        }
        self.figures = {layout: plain_label(role="muted", wrap=True) for layout in self.buttons}
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setVerticalSpacing(2)
        self.grid.setColumnStretch(1, 1)
        for row, (layout, button) in enumerate(self.buttons.items()):
            button.setToolTip(tooltip(tips[layout]))
            button.clicked.connect(partial(self._choose, layout))
            self.grid.addWidget(button, row, 0)
            self.grid.addWidget(self.figures[layout], row, 1)
        self._alternatives.changed.connect(self._show_figures)

    def refresh(self, store: Store) -> None:
        """Show the store's choice, and ask for the other's figures."""
        running = self._workspace.optimiser.running
        for button in self.buttons.values():
            button.setEnabled(not running)
        # While a choice is being planned, the store still has the old one.
        if not running:
            self.buttons["keep" if store.keeps_layout else "rearrange"].setChecked(True)
        self._other = "rearrange" if store.keeps_layout else "keep"
        settings = self._workspace.optimiser.request.settings
        is_offered = (store.is_careful or store.keeps_layout) and not (settings.afresh or settings.tidy)
        self._alternatives.ask({"layout": self._other} if is_offered else {})
        self._show_figures()

    def hideEvent(self, event: QHideEvent) -> None:
        if not self._alternatives.plans:
            self._alternatives.forget()

    def _choose(self, layout: str) -> None:
        if layout == self._other:
            self._alternatives.choose(self.buttons[layout].text(), "layout", layout)

    def _show_figures(self) -> None:
        base = self._alternatives.base
        plans = self._alternatives.plans
        for label in self.figures.values():
            label.clear()
        if base is not None and "layout" in plans:
            other = plans["layout"]
            text = self._difference(base, other) if other else self.tr("No such plan keeps your rules")
            self.figures[self._other].setText(text)

    def _difference(self, base: Plan, other: Plan) -> str:
        words = StoreText(self._workspace.formats, base.store)
        gain = other.profit - base.profit
        hours = other.work_hours - base.work_hours
        if self._other == "rearrange" and gain < _PENNY:
            return self.tr("would earn no more")
        money = words.each_period(words.gain(gain))
        if round(hours * 60) == 0:
            return self.tr("{money}, for the same work").format(money=money)
        text = self.tr("{money}, for {time} more work") if hours > 0 else self.tr("{money}, for {time} less work")
        return text.format(money=money, time=words.formats.duration(abs(hours)))
