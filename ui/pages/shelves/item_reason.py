"""Why the plan treats an item as it does, and the offer to keep one that it leaves out."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from shelfplanner.advice.replanning import KeepCost, cost_to_keep
from shelfplanner.advice.variants import with_item_kept
from shelfplanner.advice.why import explain
from ui.pages.insights.applying import store_edit
from ui.pages.shelves.reason_text import reason_text
from ui.session.latest_task import LatestTask
from ui.session.workspace import Workspace
from ui.widgets.messages import error_text, plain_label
from ui.widgets.store_text import StoreText
from ui.widgets.theme import with_role

# Arrowing through a list should not start a search for every item passed.
_PAUSE_MS = 250
# Reasons that marking the item Must stock would not overrule, and those whose cost cannot be worked out.
_NOT_KEPT = ("outside the section", "out of season")
_NOT_COSTED = (*_NOT_KEPT, "never stock", "elsewhere", "refused")


class ItemReason(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._sku: str | None = None
        self._keep_cost: KeepCost | None = None
        self._costing = LatestTask(workspace.tasks, self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self.reason = plain_label(wrap=True)
        self.cost = plain_label(role="muted", wrap=True)
        self.keep = with_role(QPushButton(self.tr("Keep it and re-plan")), "primary")
        self.keep.setToolTip(self.tr("Marks it Must stock and plans again. Undo goes back."))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for part in (self.reason, self.cost, self.keep):
            part.setMinimumWidth(1)
            column.addWidget(part)
        self.keep.clicked.connect(self._keep)
        self._pause.timeout.connect(self._compute_cost)
        workspace.document.plan_changed.connect(self._refresh)
        workspace.formats_changed.connect(self._refresh)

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
        plan = self._workspace.document.plan
        if plan is None or self._sku is None or self._sku not in plan.model.index_of:
            return
        why = explain(plan, self._sku)
        settings = self._workspace.optimiser.request.settings
        limited = bool(settings.section or settings.hours) or settings.max_changes is not None
        self.reason.setText(reason_text(plan, why, self._workspace.formats.wording, limited))
        self.keep.setVisible(why.facings == 0 and why.reason not in _NOT_KEPT)
        self.keep.setEnabled(True)
        costed = why.facings == 0 and why.reason not in _NOT_COSTED
        self.cost.setVisible(costed)
        self.cost.setText(self.tr("Working out what it would cost to keep it…"))
        if costed and self.isVisible():
            self._pause.start()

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
