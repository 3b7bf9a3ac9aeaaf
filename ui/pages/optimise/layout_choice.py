"""How much a plan may change: the layout, the shelves' heights and the range, each choice with what it is worth."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QPushButton, QRadioButton, QSpinBox, QWidget

from shelfplanner.errors import Problem
from shelfplanner.plan import Plan
from shelfplanner.rules.safeguards import SAFEGUARDS
from shelfplanner.store.columns import RULES
from shelfplanner.store.draft import Cell
from shelfplanner.store.values import Store
from ui.pages.optimise.advanced import change_settings
from ui.session.alternatives import Alternatives
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.messages import plain_label, tooltip
from ui.widgets.store_text import StoreText

_PENNY = 0.005
_MOVE = "move_shelves"


class LayoutChoice(QWidget):
    """Keep the layout or rearrange it, and move shelves or not. Beside a choice not taken stands its difference."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._optimiser = workspace.optimiser
        self._alternatives = Alternatives(workspace, self)
        self._other = "rearrange"
        self._offered: dict[str, Cell] = {}
        self.buttons = {
            "keep": QRadioButton(self.tr("Keep the layout")),
            "rearrange": QRadioButton(self.tr("Move things about")),
            _MOVE: QCheckBox(self.tr("Move shelves too")),
        }
        tips = {
            "keep": self.tr("Items keep their shelf and their order. Facings change, and lines come and go."),
            "rearrange": self.tr("Items may also move to other shelves, where that pays for the work."),
            _MOVE: self.tr("Shelves may be raised, lowered, added or taken out, where the packs' heights are known."),
        }
        self.figures = {choice: plain_label(role="muted") for choice in self.buttons}
        self.spare = QSpinBox(minimum=-1, maximum=999, prefix=self.tr("Spare shelves:") + " ")
        self.spare.setSpecialValueText(self.tr("Spare shelves: any"))
        self.spare.setAccessibleName(self.tr("The most spare shelves to use"))
        self.spare.setKeyboardTracking(False)
        self.safeguards = theme.with_role(QPushButton(), "link")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        for row, (choice, button) in enumerate(self.buttons.items()):
            button.setToolTip(tooltip(tips[choice]))
            button.clicked.connect(partial(self._choose, choice))
            grid.addWidget(button, row, 0)
            self.figures[choice].setMinimumWidth(1)
            grid.addWidget(self.figures[choice], row, 1)
        grid.addWidget(self.spare, 2, 1, Qt.AlignmentFlag.AlignLeft)
        grid.addWidget(self.safeguards, 3, 0, 1, 2, Qt.AlignmentFlag.AlignLeft)
        self.spare.editingFinished.connect(self._limit_spares)
        self.safeguards.clicked.connect(self._show_safeguards)
        self._alternatives.changed.connect(self._show_figures)

    def refresh(self, store: Store) -> None:
        """Show the choices that suit this store, and ask for the figures of those not taken."""
        settings = self._optimiser.request.settings
        running = self._optimiser.running
        has_heights = any(board.height_mm for board in store.boards) and any(item.height_mm for item in store.items)
        for choice, button in self.buttons.items():
            is_shown = bool(store.positions) and (choice != _MOVE or has_heights)
            button.setEnabled(not running)
            button.setVisible(is_shown)
            self.figures[choice].setVisible(is_shown)
        moves = self._optimiser.move_shelves if running else settings.move_shelves
        self.buttons[_MOVE].setChecked(moves)
        self.spare.setVisible(moves and not self.buttons[_MOVE].isHidden())
        self.spare.setEnabled(not running)
        if not self.spare.hasFocus():
            self.spare.setValue(-1 if settings.spare_boards is None else settings.spare_boards)
        # While a choice is being planned, the store still has the old one.
        if not running:
            self.buttons["keep" if store.keeps_layout else "rearrange"].setChecked(True)
        self._other = "rearrange" if store.keeps_layout else "keep"
        in_force = sum(getattr(store, key) != lifted for key, lifted in SAFEGUARDS.items())
        text = self.tr("Safeguards of the range: {count} of {all} are on")
        self.safeguards.setText(text.format(count=in_force, all=len(SAFEGUARDS)))
        self.safeguards.setVisible(store.is_careful)
        self._offered = {}
        if store.positions and (store.is_careful or store.keeps_layout) and not (settings.afresh or settings.tidy):
            self._offered = (
                {"layout": self._other, _MOVE: True} if has_heights and not moves else {"layout": self._other}
            )
        self._alternatives.ask(self._offered)
        self._show_figures()

    def hideEvent(self, event: QHideEvent) -> None:
        if len(self._alternatives.plans) < len(self._offered):
            self._alternatives.forget()

    def _choose(self, choice: str) -> None:
        if choice == _MOVE:
            self._optimiser.start_again(move_shelves=self.buttons[_MOVE].isChecked())
        elif choice == self._other:
            self._alternatives.choose(self.buttons[choice].text(), "layout", choice)

    def _limit_spares(self) -> None:
        document = self._workspace.document
        most = None if self.spare.value() < 0 else self.spare.value()
        if most != document.project.settings.spare_boards:
            change_settings(document, replace(document.project.settings, spare_boards=most))
            self._optimiser.start_again()

    def _show_safeguards(self) -> None:
        self._workspace.problem_requested.emit(Problem("warning", "", table=RULES.key))

    def _show_figures(self) -> None:
        base = self._alternatives.base
        for label in self.figures.values():
            label.clear()
        for key, other in self._alternatives.plans.items() if base else ():
            choice = self._other if key == "layout" else _MOVE
            text = self._difference(base, other, choice) if base and other else self.tr("No such plan keeps your rules")
            self.figures[choice].setText(text)

    def _difference(self, base: Plan, other: Plan, choice: str) -> str:
        words = StoreText(self._workspace.formats, base.store)
        gain = other.profit - base.profit
        hours = other.work_hours - base.work_hours
        if choice != "keep" and gain < _PENNY:
            return self.tr("would earn no more")
        money = words.each_period(words.gain(gain))
        if round(hours * 60) == 0:
            return self.tr("{money}, for the same work").format(money=money)
        text = self.tr("{money}, for {time} more work") if hours > 0 else self.tr("{money}, for {time} less work")
        return text.format(money=money, time=words.formats.duration(abs(hours)))
