"""The strip of headline figures above every page."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QSizePolicy

from ui.pages.optimise.wording import decimals_for
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.messages import plain_label, tooltip
from ui.widgets.store_text import StoreText

if TYPE_CHECKING:
    from shelfplanner.plan import Plan

_NONE = "–"
# These say what the plan changes, and give way to the note that it is out of date.
_OF_THE_CHANGE = ("gain", "work")


class _Figure(NamedTuple):
    value: str = _NONE
    remark: str = ""
    # The difference from today's shelves.
    change: str = ""


class FiguresStrip(QFrame):
    """The plan's figures; without an up-to-date plan, those of today's shelves. Its height never changes."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        theme.with_role(self, "strip")
        self._workspace = workspace
        self._document = workspace.document
        self._shown: object = None
        self._offers_to_optimise = True
        tips = {
            "gain": self.tr(
                "What the plan should add to today's profit, before the cost of work. The likely range allows for "
                "luck in your sales, and for wrong guesses of what extra facings add and of how many shoppers switch."
            ),
            "work": self.tr("The items to change or move, and the time that takes."),
            "profit": self.tr("Expected profit, before the shop's own costs. A year is 52 such weeks."),
            "takings": self.tr("Expected takings at the till, with any tax. A year is 52 such weeks."),
            "units": self.tr("The units that are expected to sell. A year is 52 such weeks."),
            "margin": self.tr("Expected profit as a share of the takings before tax."),
            "items": self.tr("Items that have at least one facing."),
        }
        self.captions = {key: plain_label(role="muted") for key in tips}
        self.values = {key: plain_label(_NONE, "figure") for key in tips}
        self.changes = {key: plain_label(role="muted") for key in tips}
        self.remarks = {key: plain_label(role="muted") for key in tips}
        self.stale_note = Banner()
        self._lay_out(tips)
        self.stale_note.clicked.connect(lambda: workspace.optimiser.start_chosen())
        for signal in (
            self._document.changed,
            self._document.checked_changed,
            workspace.today.changed,
            workspace.formats_changed,
            workspace.optimiser.changed,
        ):
            signal.connect(self._refresh)
        self._document.opened.connect(self.stale_note.hide)
        self._refresh()

    def offer_to_optimise(self, is_offered: bool) -> None:
        """Give the out-of-date note its button, or take it away."""
        self._offers_to_optimise = is_offered
        self._refresh()

    def _labels(self, key: str) -> tuple[QLabel, ...]:
        return self.captions[key], self.values[key], self.changes[key], self.remarks[key]

    def _lay_out(self, tips: dict[str, str]) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(14, 4, 8, 4)
        grid.setVerticalSpacing(0)
        for column, (key, tip) in enumerate(tips.items()):
            grid.addWidget(self.captions[key], 0, 2 * column, 1, 2)
            grid.addWidget(self.values[key], 1, 2 * column)
            grid.addWidget(self.changes[key], 1, 2 * column + 1, Qt.AlignmentFlag.AlignBottom)
            grid.addWidget(self.remarks[key], 2, 2 * column, 1, 2)
            grid.setColumnStretch(2 * column + 1, 1)
            self.changes[key].setContentsMargins(0, 0, 0, 3)
            for label in self._labels(key):
                label.setToolTip(tooltip(tip))
                label.setMinimumWidth(1)
                policy = label.sizePolicy()
                policy.setRetainSizeWhenHidden(True)
                label.setSizePolicy(policy)
        # It lies over the figures that it voids, so that the page beneath does not move.
        self.stale_note.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        grid.addWidget(self.stale_note, 0, 0, 3, 2 * len(_OF_THE_CHANGE))
        for column in range(len(_OF_THE_CHANGE)):
            grid.setColumnMinimumWidth(2 * column, self.fontMetrics().horizontalAdvance("0") * 18)

    def _refresh(self) -> None:
        document = self._document
        if document.plan_is_stale and not document.plan_is_spent:
            button = self.tr("Optimise again") if self._offers_to_optimise else ""
            self.stale_note.say("warning", self.tr("The data has changed, so the plan is out of date."), button)
        elif document.checked is not None or document.plan is None:
            self.stale_note.hide()
        self.stale_note.button.setEnabled(not self._workspace.optimiser.running)
        for key in _OF_THE_CHANGE:
            for label in self._labels(key):
                label.setVisible(self.stale_note.isHidden())
        # While an edit is being checked, it is not known whether the plan still holds.
        if document.checked is None and document.plan is not None and not self.stale_note.isHidden():
            return
        plan = None if document.plan_is_stale else document.plan
        shown = plan, plan or self._workspace.today.plan, self._workspace.formats, document.project.settings
        if shown != self._shown:
            self._shown = shown
            self._fill(shown[1], is_planned=plan is not None)

    def _fill(self, plan: Plan | None, is_planned: bool) -> None:
        figures = self._trade(plan, is_planned) if plan else {}
        if plan is not None and is_planned:
            figures |= self._change(plan)
        gains = plan is not None and plan.current_profit is not None and plan.profit > plan.current_profit
        for key, caption in self._captions(is_today=plan is not None and not is_planned).items():
            figure = figures.get(key, _Figure())
            for label, text in zip(
                self._labels(key), (caption, figure.value, figure.change, figure.remark), strict=True
            ):
                label.setText(text)
            self.values[key].setAccessibleName(f"{caption}: {figure.value} {figure.change} {figure.remark}".strip())
            role: theme.Role = "figure-good" if key == "gain" and gains else "figure"
            theme.with_role(self.values[key], role if key in figures else "figure-muted")

    def _captions(self, is_today: bool) -> dict[str, str]:
        work = self.tr("Work")
        # The strip is on every page, so a limit on changes is never out of sight.
        if (most := self._document.project.settings.max_changes) is not None:
            work = self.tr("Work (limited to {count})").format(count=self._workspace.formats.number(most))
        return {
            "gain": self.tr("Extra profit a week"),
            "work": work,
            "profit": self.tr("Today's profit a week") if is_today else self.tr("Profit a week"),
            "takings": self.tr("Takings a week"),
            "units": self.tr("Units a week"),
            "margin": self.tr("Margin"),
            "items": self.tr("Items stocked"),
        }

    def _trade(self, plan: Plan, is_planned: bool) -> dict[str, _Figure]:
        """Profit, takings, units, margin and range, each beside its change from today."""
        # The window's start must not wait for numpy.
        from shelfplanner.analysis.trade import weekly_trade, yearly_trade

        formats = self._workspace.formats
        currency = plan.store.currency
        week = weekly_trade(plan)
        year = yearly_trade(plan)
        today = weekly_trade(plan.today) if is_planned and plan.today and plan.changes.work else None

        def figure(name: str, value: str, yearly: str) -> _Figure:
            before = getattr(today, name, 0)
            change = formats.percent(getattr(week, name) / before - 1, signed=True) if before > 0 else ""
            return _Figure(value, self.tr("{amount} a year").format(amount=yearly), change)

        was = "" if today is None or today.margin is None else formats.percent(today.margin)
        listed = self.tr("of {count}").format(count=formats.number(len(plan.store.items)))
        return {
            "profit": figure("profit", formats.money(week.profit, currency), formats.money(year.profit, currency, 0)),
            "takings": figure(
                "takings", formats.money(week.takings, currency), formats.money(year.takings, currency, 0)
            ),
            "units": figure("units", formats.number(week.units), formats.number(year.units)),
            "margin": _Figure(
                _NONE if week.margin is None else formats.percent(week.margin),
                self.tr("today {share}").format(share=was) if was else "",
            ),
            "items": _Figure(formats.number(int((plan.facings > 0).sum())), listed),
        }

    def _change(self, plan: Plan) -> dict[str, _Figure]:
        """The gain with its range, and the work."""
        if plan.current_profit is None:
            return {}
        if not plan.changes.work:
            return {"work": _Figure(self.tr("None"), self.tr("in this plan"))}
        formats = self._workspace.formats
        words = StoreText(formats, plan.store)
        gain = plan.profit - plan.current_profit
        decimals = decimals_for(words.weekly(gain))
        likely = ""
        if plan.gain_range is not None:
            low, high = (formats.money(words.weekly(end), plan.store.currency, decimals) for end in plan.gain_range)
            likely = self.tr("likely {low} to {high}").format(low=low, high=high)
        count = plan.changes.count
        items = self.tr("1 item") if count == 1 else self.tr("{count} items").format(count=formats.number(count))
        time = self.tr("about {time}").format(time=formats.duration(plan.work_hours))
        return {"gain": _Figure(words.gain(gain, decimals), likely), "work": _Figure(items, time)}
