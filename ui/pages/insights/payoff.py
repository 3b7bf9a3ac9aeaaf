"""The Did it pay? tab: each reset's promise beside its result, and what the resets showed about extra facings."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QComboBox, QPushButton, QWidget

from shelfplanner.advice.elasticity_fit import Estimate
from shelfplanner.advice.payoff import VERDICTS, Payoff, Review, review_resets, totals
from shelfplanner.advice.variants import with_categories
from shelfplanner.advice.write_back import draft_with
from shelfplanner.demand.response import lift
from shelfplanner.project import Project
from shelfplanner.store.build import build_store
from shelfplanner.store.values import Store
from ui.pages.insights.applying import change_project
from ui.pages.insights.tab import AdviceTab, card, stacked
from ui.session.tasks import Task
from ui.session.workspace import Workspace
from ui.widgets.banner import Banner
from ui.widgets.listing import Heading, Line, Listing
from ui.widgets.messages import plain_label, tr
from ui.widgets.store_text import StoreText
from ui.widgets.theme import Tone, with_role

_TONES: dict[str, Tone] = {"paid": "good", "paid less": "good", "lost": "warning"}
_DECIMALS = 3
_Answer = tuple[Store, Review]


class PayoffTab(AdviceTab):
    """The verdict on the left. On the right, the chosen reset's new and dropped lines, and the shop's elasticities."""

    def __init__(self, workspace: Workspace) -> None:
        lead = tr("Within each category that you reset, the items that got more space are compared with the rest.")
        super().__init__(workspace, tr("Did the reset pay?"), lead)
        self._answer: _Answer | None = None
        # In the order of the box.
        self._payoffs: list[Payoff] = []
        self.reset = QComboBox()
        self.reset.setAccessibleName(self.tr("Which reset"))
        self.reset.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.verdict = Banner()
        self.range = plain_label(wrap=True)
        self.basis = plain_label("", "muted", wrap=True)
        self.promised = plain_label("", "figure")
        self.measured = plain_label("", "figure")
        self.line_totals = plain_label(wrap=True)
        self.lines = Listing(self.tr("New and dropped lines"))
        lines_title = plain_label(self.tr("What came in and went out"), "heading")
        self._lines_part = QWidget()
        self._lines_part.setLayout(column := stacked(lines_title, self.line_totals, self.lines, grow=self.lines))
        column.setContentsMargins(0, 0, 0, 8)
        figures = (
            stacked(plain_label(title, "muted"), figure)
            for title, figure in (
                (self.tr("Promised a week"), self.promised),
                (self.tr("Measured a week"), self.measured),
            )
        )
        self._result = card(self.reset, self.verdict, stacked(*figures, across=True), self.range, self.basis)
        self.listing = Listing(self.tr("What each category showed"))
        self.hint = plain_label("", "muted", wrap=True)
        self.accept = with_role(QPushButton(self.tr("Plan with the ticked figures")), "primary")
        title = plain_label(self.tr("How much twice the facings lift sales in your shop"), "heading")
        foot = stacked(self.hint, self.accept, across=True, grow=self.hint)
        main = stacked(self._lines_part, title, self.listing, foot, grow=self.listing)
        main.setStretch(0, 2)
        self.set_columns(main, (self._result, None), 420, side_first=True)
        self.reset.activated.connect(self._draw_payoff)
        self.listing.ticked.connect(self._enable)
        self.accept.clicked.connect(self._accept)

    def inputs(self) -> tuple[object, ...]:
        return (self.document.checked,)

    def compute(self) -> None:
        if (store := self.needs_store()) is not None:
            if not self.has_answer:
                self.show_notice(self.tr("Comparing the sales…"))
            self.job.start("", lambda _: (store, review_resets(store)), self._take, self.show_failure)

    def _take(self, answer: _Answer) -> None:
        self._answer = answer
        if answer[1].payoffs or answer[1].elasticities:
            self.show_answer()
        else:
            self.show_notice(
                self.tr(
                    "No reset has been ticked off yet. Once a plan is on the shelves, say so. Then drop each new "
                    "sales report on this window, and the answer appears here."
                )
            )

    def draw(self) -> None:
        if self._answer is None:
            return
        _, review = self._answer
        fit = review.elasticities
        self._payoffs = list(review.payoffs)
        titles = [self._title(each) for each in review.payoffs]
        if review.together is not None:
            self._payoffs.insert(0, review.together)
            count = sum(each.measured is not None for each in review.payoffs)
            titles.insert(0, self.tr("All {count} resets together").format(count=count))
        self._result.setVisible(bool(titles))
        self._lines_part.hide()
        self.reset.clear()
        self.reset.addItems(titles)
        self.reset.setCurrentIndex(next((n for n, each in enumerate(self._payoffs) if each.measured is not None), 0))
        self._draw_payoff()
        self._draw_estimates([each for each in fit.estimates if each.changed] if fit else [])

    def _title(self, payoff: Payoff) -> str:
        names = payoff.categories
        what = ", ".join(names) if len(names) < 3 else self.tr("{count} categories").format(count=len(names))
        if payoff.day is None:
            return self.tr("Latest reset: {what}").format(what=what)
        return self.tr("Reset of {day}: {what}").format(day=self.workspace.formats.day(payoff.day), what=what)

    def _draw_payoff(self) -> None:
        if self._answer is None or not self._payoffs:
            return
        payoff = self._payoffs[self.reset.currentIndex()]
        words = StoreText(self.workspace.formats, self._answer[0])
        self._draw_lines(payoff, words)
        self.verdict.say(_TONES.get(payoff.verdict, "info"), VERDICTS[payoff.verdict].text(words.formats.wording))
        decimals = 0 if abs(payoff.promised) >= 20 else 2
        # These figures are for a week already.
        gain = partial(words.formats.gain, currency=words.store.currency, decimals=decimals)
        self.promised.setText(gain(payoff.promised))
        self.measured.setText("–" if payoff.measured is None else gain(payoff.measured))
        # A figure that may be chance should not look like a result.
        with_role(self.measured, "figure" if payoff.verdict in _TONES else "figure-muted")
        self.basis.setVisible(payoff.measured is not None)
        if payoff.low is None or payoff.high is None:
            self.range.setText(self.tr("Drop a sales report on this window that covers the weeks since the reset."))
            return
        text = self.tr("Sales go up and down anyway, so the true gain may be anything from {low} to {high}.")
        self.range.setText(text.format(low=gain(payoff.low), high=gain(payoff.high)))
        text = self.tr(
            "Days of sales since: {days}. Items with more facings: {more}; with fewer: {fewer}. The season and the "
            "items' past luck are allowed for. Each further reset makes this answer surer."
        )
        days = words.formats.number(7 * payoff.weeks)
        self.basis.setText(text.format(days=days, more=payoff.more, fewer=payoff.fewer))

    def _draw_lines(self, payoff: Payoff, words: StoreText) -> None:
        """List what the new lines have sold and the dropped ones used to: the till's figures, with no estimate."""
        formats = words.formats
        currency = self._answer[0].currency if self._answer else ""
        rows: list[Line] = []
        sentences = []
        for lines, change, sentence in (
            (payoff.new_lines, self.tr("Came in"), self.tr("The new lines have sold {units} a week, earning {money}.")),
            (
                payoff.dropped_lines,
                self.tr("Went out"),
                self.tr("The dropped lines used to sell {units} a week, earning {money}."),
            ),
        ):
            for line in sorted(lines, key=lambda line: -(line.profit or 0)):
                rows.append(Line(len(rows), (line.item.name or line.item.sku, change, line.units, line.profit)))
            if any(line.units is not None for line in lines):
                units, profit = totals(lines)
                sentences.append(
                    sentence.format(units=formats.number(units, 1), money=formats.money(profit, currency, 2))
                )
        headings = [
            Heading(self.tr("Item")),
            Heading(self.tr("Change")),
            Heading(
                self.tr("Sold a week"),
                lambda units: formats.number(units, 1),
                self.tr("A new line's sales since the reset; a dropped line's before it."),
            ),
            Heading(self.tr("Profit a week"), lambda profit: formats.money(profit, currency, 2)),
        ]
        self.lines.fill(headings, rows)
        self.line_totals.setText(" ".join(sentences))
        self._lines_part.setVisible(bool(rows))

    def _draw_estimates(self, estimates: list[Estimate]) -> None:
        formats = self.workspace.formats

        def doubled(elasticity: float) -> str:
            return formats.percent(lift(2, elasticity) - 1, 0, signed=True)

        headings = [
            Heading(self.tr("Category")),
            Heading(self.tr("Assumed"), doubled, self.tr("This follows from the space elasticity.")),
            Heading(
                self.tr("Your sales show"),
                lambda span: self.tr("{low} to {high}").format(low=doubled(span[0]), high=doubled(span[1])),
                self.tr("The truth lies inside nine times in ten."),
            ),
            Heading(self.tr("So")),
            Heading(self.tr("Better figure"), doubled),
        ]
        lines = []
        for each in sorted(estimates, key=lambda each: (not each.differs, -each.weight)):
            word = self.tr("It holds") if each.telling else self.tr("Too early to tell")
            if each.differs:
                word = self.tr("More than assumed") if each.low > each.assumed else self.tr("Less than assumed")
            span, better = (each.low, each.high) if each.telling else None, each.elasticity if each.differs else None
            lines.append(Line(each.category, (each.category, each.assumed, span, word, better)))
        ticks = {each.category: True for each in estimates if each.differs}
        self.listing.fill(headings, lines, ticks=ticks)
        self.accept.setVisible(bool(ticks))
        if ticks:
            self.hint.setText(self.tr("Untick a category whose sales were moved by promotions or empty shelves."))
        elif lines:
            self.hint.setText(self.tr("Nothing in your sales speaks against what plans assume."))
        else:
            self.hint.setText(self.tr("This fills in once there are sales from after a change of facings."))
        self._enable()

    def _enable(self) -> None:
        self.accept.setEnabled(any(self.listing.lines.ticks.values()))

    def _accept(self) -> None:
        fit = self._answer[1].elasticities if self._answer else None
        ticks = self.listing.lines.ticks
        values = {
            each.category: {"elasticity": round(each.elasticity, _DECIMALS)}
            for each in (fit.estimates if fit else ())
            if ticks.get(each.category)
        }

        def work(project: Project, task: Task) -> Project:
            store = with_categories(build_store(project.draft), values)
            return replace(project, draft=draft_with(project.draft, store))

        done = self.tr("Categories updated: {count}. Optimise to plan with them.").format(count=len(values))
        change_project(self.workspace, self.tr("Use what the sales showed"), work, done)
