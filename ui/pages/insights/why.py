"""Why one item has its facings, as a narrow side panel."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QScrollArea, QWidget

from shelfplanner.advice.replanning import KeepCost, cost_to_keep
from shelfplanner.advice.variants import with_item_kept
from shelfplanner.advice.why import Step, Switch, Why, explain
from shelfplanner.plan import Plan
from ui.pages.insights.applying import store_edit
from ui.pages.insights.reasons import obstacle_text, reason_text
from ui.pages.insights.tab import stacked
from ui.session.latest_task import LatestTask
from ui.session.workspace import Workspace
from ui.widgets.messages import error_text, plain_label
from ui.widgets.store_text import StoreText
from ui.widgets.theme import with_role

_SWITCHES_SHOWN = 4
# Arrowing through a list should not start a search for every item passed.
_PAUSE_MS = 250


class _Figures(QWidget):
    """Lines of a name and a figure, each perhaps with a remark below."""

    def __init__(self, count: int) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        self._labels = [(plain_label(wrap=True), plain_label(), plain_label("", "muted", True)) for _ in range(count)]
        for row, (name, figure, remark) in enumerate(self._labels):
            name.setMinimumWidth(1)
            grid.addWidget(name, 2 * row, 0)
            grid.addWidget(figure, 2 * row, 1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
            grid.addWidget(remark, 2 * row + 1, 0, 1, 2)

    def fill(self, lines: list[tuple[str, str, str]]) -> None:
        for row, labels in enumerate(self._labels):
            for label, text in zip(labels, lines[row] if row < len(lines) else ("", "", ""), strict=True):
                label.setText(text)
                label.setVisible(bool(text))


class WhyPanel(QScrollArea):
    """An item's reason, what a facing more or fewer would earn, and the offer to keep it."""

    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._sku: str | None = None
        self._keep_cost: KeepCost | None = None
        self._costing = LatestTask(workspace.tasks, self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self.reason = plain_label(wrap=True)
        self.cost = plain_label(wrap=True)
        self.keep = with_role(QPushButton(self.tr("Keep it and re-plan")), "primary")
        self.keep.setToolTip(self.tr("Marks it Must stock and plans again. Undo goes back."))
        self._steps, self._switches = _Figures(2), _Figures(_SWITCHES_SHOWN + 2)
        self._shoppers_title, self._taken = plain_label("", "heading", wrap=True), plain_label("", "muted", wrap=True)
        self._demand = plain_label("", "muted", wrap=True)
        self._content = QWidget()
        shoppers = (self._shoppers_title, self._demand, self._switches, self._taken)
        column = stacked(self.reason, self.cost, self.keep, self._steps, *shoppers, None)
        column.setContentsMargins(0, 0, 4, 0)
        self._content.setLayout(column)
        self.setWidget(self._content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._content.setAutoFillBackground(False)
        self.viewport().setAutoFillBackground(False)
        self.setAccessibleName(self.tr("Why this item has its facings"))
        self.keep.clicked.connect(self._keep)
        self._pause.timeout.connect(self._compute_cost)
        workspace.document.plan_changed.connect(self._refresh)
        workspace.formats_changed.connect(self._refresh)
        self._refresh()

    def show_item(self, sku: str | None) -> None:
        if sku != self._sku:
            self._sku = sku
            self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._keep_cost is None:
            self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._pause.stop()
        self._costing.cancel()

    def _refresh(self) -> None:
        self._costing.cancel()
        self._pause.stop()
        self._keep_cost = None
        plan, sku = self._workspace.document.plan, self._sku
        known = plan is not None and sku in plan.model.index_of
        for part in self._content.children():
            if isinstance(part, QWidget) and part is not self.reason:
                part.setVisible(known)
        if plan is None or sku is None or not known:
            self.reason.setText(self.tr("Choose an item of the plan to see why it has its facings."))
            return
        why, words = explain(plan, sku), StoreText(self._workspace.formats, plan.store)
        settings = self._workspace.optimiser.request.settings
        limited = bool(settings.section or settings.hours) or settings.max_changes is not None
        self.reason.setText(reason_text(why, words, limited))
        self._show_steps(why, words)
        self._show_shoppers(why, words, plan)
        self.keep.setVisible(why.facings == 0 and why.reason not in ("outside the section", "out of season"))
        self.keep.setEnabled(True)
        costed = why.facings == 0 and why.reason not in (
            "never stock",
            "elsewhere",
            "outside the section",
            "refused",
            "out of season",
        )
        self.cost.setVisible(costed)
        self.cost.setText(self.tr("Working out what it would cost to keep it…"))
        if costed and self.isVisible():
            self._pause.start()

    def _show_steps(self, why: Why, words: StoreText) -> None:
        def line(name: str, step: Step) -> tuple[str, str, str]:
            return name, words.each_period(words.gain(step.profit)), obstacle_text(step.obstacle)

        lines = [line(self.tr("One more facing") if why.facings else self.tr("One facing"), why.one_more)]
        if why.one_fewer is not None:
            lines.append(line(self.tr("One fewer") if why.facings > 1 else self.tr("Dropping it"), why.one_fewer))
        self._steps.fill(lines)

    def _show_shoppers(self, why: Why, words: StoreText, plan: Plan) -> None:
        def label(switch: Switch) -> str:
            return plan.store.items[plan.model.index_of[switch.sku]].label

        title = (
            self.tr("If it were dropped, its shoppers would buy")
            if why.facings
            else self.tr("Its shoppers buy instead")
        )
        self._shoppers_title.setText(title)
        text = self.tr("Of the {units} {period} that it sells on its own at one facing:")
        self._demand.setText(text.format(units=words.units(why.shoppers), period=words.period))
        self._demand.setVisible(why.shoppers > 0)
        shown, rest = why.switch_to[:_SWITCHES_SHOWN], why.switch_to[_SWITCHES_SHOWN:]
        lines = [(label(switch), switch.units) for switch in shown]
        if rest:
            name = label(rest[0]) if len(rest) == 1 else self.tr("{count} other items").format(count=len(rest))
            lines.append((name, sum(switch.units for switch in rest)))
        if why.shoppers > 0:
            share = words.formats.percent(why.lost / why.shoppers, 0)
            lines.append((self.tr("Nothing: lost ({share})").format(share=share), why.lost))
        self._switches.fill([(name, words.units(units), "") for name, units in lines])
        self._shoppers_title.setVisible(bool(lines))
        taken = sum(switch.units for switch in why.taken_from)
        # Less would read as 0.0.
        self._taken.setVisible(taken >= 0.05)
        if why.taken_from:
            text = self.tr("It picks up {units} sales {period} from items that are not stocked, most from {name}.")
            units = words.units(taken)
            self._taken.setText(text.format(units=units, period=words.period, name=label(why.taken_from[0])))

    def _compute_cost(self) -> None:
        sku = self._sku
        request = self._workspace.optimiser.request
        if (plan := request.start) is not None and sku is not None:
            self._costing.start(
                "",
                lambda task: cost_to_keep(plan, sku, request.settings, should_stop=task.should_stop),
                self._show_cost,
                self._show_refusal,
            )

    def _show_cost(self, keep_cost: KeepCost) -> None:
        self._keep_cost = keep_cost
        words = StoreText(self._workspace.formats, keep_cost.plan.store)
        text = self.tr("Keeping it would cost {money}, once the other items make room.")
        is_estimate = bool(keep_cost.plan.store.boards) and keep_cost.plan.placements is None
        if is_estimate:
            text = self.tr("Keeping it would cost about {money}, once the other items make room.")
        money = keep_cost.cost
        if keep_cost.loss is not None and round(keep_cost.loss, 2) > 0:
            money = keep_cost.loss
            text = self.tr("The best plan stocks it. Leaving it out loses about {money}, even with its space reused.")
        elif round(money, 2) <= 0:
            text = self.tr("Keeping it would cost next to nothing.")
        self.cost.setText(text.format(money=words.each_period(words.money(money))))
        self.cost.setToolTip(words.strip_note() if is_estimate else "")

    def _show_refusal(self, error: Exception) -> None:
        reason = error_text(error, self._workspace.formats.wording)
        self.cost.setText(self.tr("It cannot be kept. {reason}").format(reason=reason))
        self.keep.setEnabled(False)

    def _keep(self) -> None:
        if (sku := self._sku) is not None:
            optimiser = self._workspace.optimiser
            request = optimiser.request.unpinning(sku).hinted(self._keep_cost.plan if self._keep_cost else None)
            optimiser.replan(self.tr("Keep the item"), store_edit(lambda store: with_item_kept(store, sku)), request)
