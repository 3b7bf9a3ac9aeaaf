"""The strip of headline figures above every page."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout

from ui.pages.optimise.wording import decimals_for
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.messages import plain_label, tooltip
from ui.widgets.store_text import StoreText

if TYPE_CHECKING:
    from shelfplanner.plan import Plan

_NONE = "–"


class FiguresStrip(QFrame):
    """The plan's figures; until there is one, those of today's shelves. Each has a value and a smaller remark."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        theme.with_role(self, "strip")
        self._workspace, self._document = workspace, workspace.document
        tips = {
            "gain": self.tr(
                "What the plan should add to today's profit before the cost of work, and the likely range."
            ),
            "work": self.tr("The items to change or move, and the time that takes."),
            "items": self.tr("Items that have at least one facing."),
            "profit": self.tr("Expected profit from the items' sales and margins, before the shop's own costs."),
        }
        self.captions = {key: plain_label(role="muted") for key in tips}
        self.values = {key: plain_label(_NONE, "figure") for key in tips}
        self.remarks = {key: plain_label(role="muted") for key in tips}
        grid = QGridLayout(self)
        grid.setContentsMargins(18, 7, 18, 7)
        grid.setVerticalSpacing(0)
        for column, (key, tip) in enumerate(tips.items()):
            grid.addWidget(self.captions[key], 0, 2 * column, 1, 2)
            grid.addWidget(self.values[key], 1, 2 * column)
            grid.addWidget(self.remarks[key], 1, 2 * column + 1, Qt.AlignmentFlag.AlignBottom)
            grid.setColumnStretch(2 * column + 1, 1)
            self.remarks[key].setContentsMargins(0, 0, 0, 3)
            for label in (self.captions[key], self.values[key], self.remarks[key]):
                label.setToolTip(tooltip(tip))
                label.setMinimumWidth(1)

        document = self._document
        for signal in (document.changed, document.checked_changed, workspace.today.changed, workspace.formats_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        plan = self._document.plan or self._workspace.today.plan
        texts, captions = self._texts(plan) if plan else {}, self._captions(plan)
        gains = plan is not None and plan.current_profit is not None and plan.profit > plan.current_profit
        for key, label in self.values.items():
            value, remark = texts.get(key, (_NONE, ""))
            self.captions[key].setText(captions[key])
            self.remarks[key].setText(remark)
            label.setText(value)
            label.setAccessibleName(f"{captions[key]}: {value} {remark}".strip())
            faded = key not in texts or self._document.plan_is_stale
            theme.with_role(label, "figure-muted" if faded else "figure-good" if key == "gain" and gains else "figure")

    def _captions(self, plan: Plan | None) -> dict[str, str]:
        formats, work = self._workspace.formats, self.tr("Work")
        period = self.tr("a week") if plan else ""
        profit = self.tr("Today's profit {period}") if plan and not self._document.plan else self.tr("Profit {period}")
        # The strip is on every page, so a limit on changes is never out of sight.
        if (most := self._document.project.settings.max_changes) is not None:
            work = self.tr("Work (limited to {count})").format(count=formats.number(most))
        return {
            "gain": self.tr("Extra profit {period}").format(period=period).strip(),
            "work": work,
            "items": self.tr("Items stocked"),
            "profit": profit.format(period=period).strip(),
        }

    def _texts(self, plan: Plan) -> dict[str, tuple[str, str]]:
        formats, store = self._workspace.formats, plan.store
        words = StoreText(formats, store)
        listed = self.tr("of {count}").format(count=formats.number(len(store.items)))
        texts = {
            "items": (formats.number(int((plan.facings > 0).sum())), listed),
            "profit": (words.money(plan.profit), ""),
        }
        if plan.current_profit is None or plan is not self._document.plan:
            return texts
        if not plan.changes.work:
            return texts | {"work": (self.tr("None"), self.tr("nothing to change"))}
        gain, count, likely = plan.profit - plan.current_profit, plan.changes.count, ""
        decimals = decimals_for(words.weekly(gain))
        if plan.gain_range is not None:
            low, high = (formats.money(words.weekly(end), store.currency, decimals) for end in plan.gain_range)
            likely = self.tr("likely {low} to {high}").format(low=low, high=high)
        items = self.tr("1 item") if count == 1 else self.tr("{count} items").format(count=formats.number(count))
        time = self.tr("about {time}").format(time=formats.duration(plan.work_hours))
        return texts | {"gain": (words.gain(gain, decimals), likely), "work": (items, time)}
