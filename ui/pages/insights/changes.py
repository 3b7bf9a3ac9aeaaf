"""The Fewest changes tab: pick how much of a reset to do, and say when it is done."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QPushButton, QSpinBox

from shelfplanner.advice.request import pins_in
from shelfplanner.advice.reset import ChangesCurve, CurvePoint, changes_curve
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.plan import Plan
from ui.pages.insights.curve import GainCurve
from ui.pages.insights.tab import AdviceTab, card, stacked
from ui.session.latest_task import LatestTask
from ui.session.workspace import Workspace
from ui.widgets.banner import Banner
from ui.widgets.messages import plain_label, tooltip, tr
from ui.widgets.store_text import StoreText
from ui.widgets.theme import with_role

# The point first offered is the earliest with this share of the whole gain.
_SUGGESTED_SHARE = 0.6
# Typing 150 should not plan for 1 and 15 first.
_PAUSE_MS = 300


class _Changes(QSpinBox):
    """A spin box that takes any number, while its arrows step along the curve's points."""

    stops: tuple[int, ...] = ()

    def stepBy(self, steps: int) -> None:
        ahead = [stop for stop in self.stops[:: 1 if steps > 0 else -1] if (stop - self.value()) * steps > 0]
        if ahead:
            self.setValue(ahead[min(abs(steps), len(ahead)) - 1])


class ChangesTab(AdviceTab):
    plans_again = True

    def __init__(self, workspace: Workspace) -> None:
        lead = tr("A few changes bring most of the gain. Click the curve to choose how many items staff should touch.")
        super().__init__(workspace, tr("How much of the gain do a few changes bring?"), lead)
        self.curve: ChangesCurve | None = None
        self._curve_terms: object = None
        # The plan for the chosen number: its gain is the one quoted, and the one applied.
        self.picked: Plan | None = None
        self._picking = LatestTask(workspace.tasks, self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self.chart, self.broken_rules = GainCurve(), Banner()
        self.count = _Changes()
        self.count.setAccessibleName(self.tr("The most items to change"))
        self.gain, self.share = plain_label("", "figure"), plain_label(wrap=True)
        self.use = with_role(QPushButton(self.tr("Make this the plan")), "primary")
        self.current_plan = plain_label(wrap=True)
        self.lift = QPushButton(self.tr("Lift the limit and re-plan"))
        self.done = QPushButton(self.tr("Tick off what is done…"))
        pick = card(
            plain_label(self.tr("Items to change, at most"), "heading"), self.count, self.gain, self.share, self.use
        )
        reset = card(plain_label(self.tr("The plan in hand"), "heading"), self.current_plan, self.lift, self.done)
        plot = card(self.chart)
        self.set_columns(stacked(self.broken_rules, plot, grow=plot), (pick, reset, None))
        self.chart.picked.connect(self.count.setValue)
        self.count.valueChanged.connect(self._pick)
        self._pause.timeout.connect(self._plan_pick)
        self._picking.stopped.connect(self.show_stopped)
        self.use.clicked.connect(self._use)
        self.lift.clicked.connect(self._lift)
        self.done.clicked.connect(self._mark_done)
        self.document.changed.connect(self._draw_current_plan)

    def inputs(self) -> tuple[object, ...]:
        return self.document.checked, self.document.plan

    def compute(self) -> None:
        checked = self.document.checked
        request = self.workspace.optimiser.request
        terms = request.settings.section, request.settings.hours, pins_in(request.start)
        self._drop_pick()
        same = self.curve and checked and checked.store and checked.store.plans_like(self.curve.points[0].plan.store)
        if same and terms == self._curve_terms:
            if self.picked is not self.document.plan or self.picked is None:
                self._pick()
            self.show_answer()
        elif (store := self.needs_store()) is None:
            return
        elif all(item.current_facings is None for item in store.items):
            self._offer_first_reset()
        else:
            self.show_notice(self.tr("Finding the best plan for each number of changes…"))
            self.curve = None
            self._curve_terms = terms
            self.job.start(
                self.tr("Finding the fewest changes"),
                lambda task: changes_curve(
                    store, request.settings, start=request.start, on_progress=task.report, should_stop=task.should_stop
                ),
                self._take,
                self.show_failure,
            )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.has_answer and self.picked is None:
            self._pick()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._drop_pick()

    def _drop_pick(self) -> None:
        self._pause.stop()
        self._picking.cancel()

    def _offer_first_reset(self) -> None:
        text = self.tr(
            "Changes are counted from today's shelves. Fill in Current facings for the items, or reset the "
            "shelves to a plan and tick it off."
        )
        self.show_notice(text, self.done.text(), self._mark_done)

    def _take(self, curve: ChangesCurve) -> None:
        self.curve, points = curve, curve.points
        limit = self.document.project.settings.max_changes
        enough = next((p for p in points if p.gain >= _SUGGESTED_SHARE * points[-1].gain), points[-1])
        self.count.stops = tuple(point.changes for point in points)
        self.count.setRange(points[0].changes, points[-1].changes)
        self.count.setValue(enough.changes if limit is None else limit)
        self._pick()
        self.show_answer()

    def draw(self) -> None:
        if (curve := self.curve) is None:
            return
        words = StoreText(self.workspace.formats, curve.points[0].plan.store)
        self.chart.show_points(curve.points, words)
        self.broken_rules.hide()
        if broken := words.formats.wording.lines(curve.violations):
            first, more = broken[0], len(broken) - 1
            text = (
                self.tr(
                    "Today's shelves break {rules} rules, and it takes {changes} to put that right. For one: {first}"
                )
                if more
                else self.tr("Today's shelves break a rule, and it takes {changes} to put that right. {first}")
            )
            self.broken_rules.say(
                "warning", text.format(rules=more + 1, changes=words.changes(curve.changes_to_mend), first=first)
            )
            self.broken_rules.setToolTip(tooltip("\n".join(broken[:20])))
        self._draw_pick()
        self._draw_current_plan()

    def _point(self) -> CurvePoint | None:
        """The best point within the chosen number."""
        points = self.curve.points if self.curve else ()
        return next((point for point in reversed(points) if point.changes <= self.count.value()), None)

    def _limit(self) -> int | None:
        return None if self.count.value() == self.count.maximum() else self.count.value()

    def _pick(self) -> None:
        point = self._point()
        self.picked = point.plan if point is not None and point.changes == self.count.value() else None
        self._drop_pick()
        if self.picked is None and self.isVisible():
            self._pause.start()
        self._draw_pick()

    def _plan_pick(self) -> None:
        point = self._point()
        if point is None:
            return
        request = self.workspace.optimiser.request.only_pins().hinted(point.plan)
        request = request.with_settings(max_changes=self._limit(), tidy=False, afresh=False)
        self._picking.start(
            self.tr("Planning those changes"),
            lambda task: request.answer(point.plan.store, task.report, task.should_stop),
            self._take_pick,
            self._refuse_pick,
        )

    def _take_pick(self, plan: Plan) -> None:
        point = self._point()
        self.picked = point.plan if point is not None and point.plan.profit > plan.profit else plan
        self._draw_pick()

    def _refuse_pick(self, error: Exception) -> None:
        point = self._point()
        if isinstance(error, NoFeasiblePlan) and point is not None:
            self._take_pick(point.plan)
        else:
            self.show_failure(error)

    def _draw_pick(self) -> None:
        if self.curve is None or (point := self._point()) is None:
            return
        words, full, plan = StoreText(self.workspace.formats, point.plan.store), self.curve.points[-1], self.picked
        changes = self.count.value() if plan is None else plan.changes.count
        gain = point.gain if plan is None else plan.profit - (plan.current_profit or 0)
        self.chart.mark(changes if plan else point.changes, gain)
        self.use.setEnabled(plan is not None and plan is not self.document.plan)
        self.gain.setText(words.each_period(words.gain(gain)))
        with_role(self.gain, "figure" if plan else "figure-muted")
        self.share.setToolTip("")
        if plan is None:
            text = self.tr("Working out the exact figure…")
        elif full.changes == 0:
            text = self.tr("No change is worth making. Leave the shelves as they are.")
        elif self._limit() is None:
            text = self.tr("That is the best plan of all, with {changes}.").format(changes=words.changes(changes))
        elif gain < 0 or full.gain <= 0:
            text = self.tr("So few changes go to keeping the rules, and earn less than today.")
        else:
            text = self.tr("That is {share} of the whole gain, which takes {all}.")
            text = text.format(
                share=words.formats.percent(min(gain / full.gain, 0.99), 0), all=words.changes(full.changes)
            )
        if plan is not None and changes:
            hours = words.formats.number(max(plan.work_hours, 0.1), int(plan.work_hours < 10))
            text += " " + self.tr("The work takes about {hours} h.").format(hours=hours)
        self.share.setText(text)

    def _draw_current_plan(self) -> None:
        project = self.document.project
        plan, limit = project.plan, project.settings.max_changes
        self.lift.setVisible(limit is not None)
        self.done.setEnabled(plan is not None)
        if plan is None:
            self.current_plan.setText(self.tr("There is none yet."))
            return
        words = StoreText(self.workspace.formats, plan.store)
        text = self.tr("It leaves the shelves as they are.")
        if (changes := plan.changes.count) and plan.current_profit is not None:
            gain = words.each_period(words.gain(plan.profit - plan.current_profit))
            text = self.tr("It makes {changes}, for {gain}.").format(changes=words.changes(changes), gain=gain)
        if limit is not None:
            text += " " + self.tr("Optimise keeps to {changes} at most.").format(changes=words.changes(limit))
        self.current_plan.setText(text)

    def _use(self) -> None:
        project = self.document.project
        if self.picked is not None:
            settings = replace(project.settings, max_changes=self._limit())
            self.document.change(
                self.tr("Choose the number of changes"), replace(project, plan=self.picked, settings=settings)
            )
            self.workspace.say_outcome(project.plan)

    def _lift(self) -> None:
        settings = replace(self.document.project.settings, max_changes=None)
        verb = self.tr("Lift the limit on changes")
        self.workspace.optimiser.replan(verb, lambda project: replace(project, settings=settings))

    def _mark_done(self) -> None:
        if self.document.plan is None:
            self.workspace.said.emit(self.tr("There is no plan yet. Press Optimise first."))
        else:
            self.workspace.adopt_requested.emit(None)
