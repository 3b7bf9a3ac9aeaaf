"""The safeguards of careful planning, each with a tick box to lift it and what it costs the plan in hand."""

from functools import partial

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QWidget

from shelfplanner.plan import Plan
from shelfplanner.rules.safeguards import SAFEGUARDS
from shelfplanner.store.columns import SETTINGS
from shelfplanner.store.draft import Cell
from shelfplanner.store.values import Store
from ui.session.alternatives import Alternatives
from ui.session.workspace import Workspace
from ui.widgets.messages import plain_label, tooltip
from ui.widgets.number_box import NumberBox
from ui.widgets.store_text import StoreText

_PENNY = 0.005
_NAMES_IN_TIP = 12


class SafeguardsPanel(QWidget):
    """A line for each safeguard. Its cost is what the same section would earn without it, after paying for the work."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._alternatives = Alternatives(workspace, self)
        texts = {
            "keep_sub_categories": self.tr("Keep the best seller of every sub-category"),
            "keep_cheapest": self.tr("Keep the cheapest line of every sub-category"),
            "keep_daily_sellers": self.tr("Keep every line that sells daily"),
            "cut_to_days": self.tr("Cut no line to less stock than"),
            "heap_weeks": self.tr("Give a dear line no more stock than"),
        }
        units = {"cut_to_days": self.tr("days"), "heap_weeks": self.tr("weeks")}
        self.boxes = {key: QCheckBox(texts[key]) for key in SAFEGUARDS}
        self.amounts = {key: self._amount_box(key, unit) for key, unit in units.items()}
        self.costs = {key: plain_label(role="muted") for key in SAFEGUARDS}
        self.lead = plain_label(role="muted", wrap=True)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.setHorizontalSpacing(24)
        grid.setColumnStretch(1, 1)
        grid.addWidget(plain_label(self.tr("Safeguards of the range"), "heading"), 0, 0)
        grid.addWidget(self.lead, 0, 1)
        for row, (key, box) in enumerate(self.boxes.items(), 1):
            line = QHBoxLayout()
            line.setSpacing(8)
            line.addWidget(box)
            if key in self.amounts:
                line.addWidget(self.amounts[key])
            line.addStretch()
            grid.addLayout(line, row, 0)
            grid.addWidget(self.costs[key], row, 1)
            self.costs[key].setMinimumWidth(1)
            box.clicked.connect(partial(self._switch, key))
        self._alternatives.changed.connect(self._show_costs)
        document = workspace.document
        for signal in (document.changed, document.checked_changed, workspace.optimiser.changed):
            signal.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if len(self._alternatives.plans) < len(SAFEGUARDS):
            self._alternatives.forget()

    def _amount_box(self, key: str, unit: str) -> NumberBox:
        box = NumberBox(minimum=0.5, maximum=SETTINGS.by_key[key].most, decimals=1, suffix=f" {unit}")
        box.setKeyboardTracking(False)
        box.setAccessibleName(SETTINGS.by_key[key].header)
        box.editingFinished.connect(partial(self._set_amount, key))
        return box

    @property
    def _store(self) -> Store | None:
        checked = self._workspace.document.checked
        return checked.store if checked else None

    def _refresh(self) -> None:
        store = self._store
        if not self.isVisible():
            return
        running = self._workspace.optimiser.running
        is_usable = store is not None and store.is_careful and not running
        for key, box in self.boxes.items():
            box.setEnabled(is_usable)
            # While a choice is being planned, the store still has the old one.
            if store is not None and not running:
                box.setChecked(store.is_careful and _is_on(store, key))
            if key in self.amounts:
                self.amounts[key].setEnabled(is_usable and box.isChecked())
                if store is not None and not running:
                    self.amounts[key].setValue(getattr(store, key) or getattr(Store, key))
        others = {key: _other_cell(store, key) for key in SAFEGUARDS} if store and store.is_careful else {}
        self._alternatives.ask(others)
        self._show_costs()

    def _switch(self, key: str) -> None:
        is_on = self.boxes[key].isChecked()
        verb = self.tr("Restore the safeguard") if is_on else self.tr("Lift the safeguard")
        self._alternatives.choose(verb, key, None if is_on else SAFEGUARDS[key])

    def _set_amount(self, key: str) -> None:
        store = self._store
        amount = self.amounts[key]
        if store is not None and amount.isEnabled() and amount.value() != round(getattr(store, key), 1):
            self._alternatives.choose(self.tr("Change the safeguard"), key, amount.value())

    def _show_costs(self) -> None:
        store = self._store
        base = self._alternatives.base
        if store is not None and not store.is_careful:
            self.lead.setText(self.tr("They apply only to careful planning, which the Store tab turns on."))
        elif base is None or base.search is None:
            self.lead.setText(self.tr("Optimise, to see what each costs."))
        else:
            scope = self._workspace.formats.scope(base.search.section, base.search.hours)
            self.lead.setText(self.tr("What each costs, after the work: {scope}").format(scope=scope))
        for key, label in self.costs.items():
            text = tip = ""
            if base is not None and base.store.is_careful:
                text, tip = self._cost(base, key)
            label.setText(text)
            label.setToolTip(tooltip(tip))

    def _cost(self, base: Plan, key: str) -> tuple[str, str]:
        """What a safeguard costs, and the lines whose facings it decides."""
        if key not in self._alternatives.plans:
            return "…", ""
        if (other := self._alternatives.plans[key]) is None:
            return self.tr("No plan keeps your rules the other way"), ""
        is_on = _is_on(base.store, key)
        guarded, free = (base, other) if is_on else (other, base)
        cost = (free.profit - free.work_cost) - (guarded.profit - guarded.work_cost)
        if cost < _PENNY:
            return self.tr("Costs nothing") if is_on else self.tr("Would cost nothing"), ""
        words = StoreText(self._workspace.formats, base.store)
        text = self.tr("Costs {money}") if is_on else self.tr("Would cost {money}")
        text = text.format(money=words.each_period(words.exact(cost)))
        affected = free.facings > guarded.facings if key == "heap_weeks" else free.facings < guarded.facings
        if key.startswith("keep"):
            affected &= free.facings == 0
        names = [base.store.items[index].label for index in affected.nonzero()[0]]
        if names:
            more = self.tr("{name} and {count} more").format(name=names[0], count=len(names) - 1)
            text = self.tr("{cost}, for {lines}").format(cost=text, lines=more if names[1:] else names[0])
        return text, "\n".join(names[:_NAMES_IN_TIP])


def _is_on(store: Store, key: str) -> bool:
    return bool(getattr(store, key) != SAFEGUARDS[key])


def _other_cell(store: Store, key: str) -> Cell:
    """The setting that lifts a safeguard that is on, or restores one that is lifted."""
    return SAFEGUARDS[key] if _is_on(store, key) else getattr(Store, key)
