"""The tab for what space is worth: the bounds that hold profit back, and one more metre."""

from PySide6.QtWidgets import QPushButton

from shelfplanner.advice.space import METRE, BoundWorth, SpaceWorth, loosened_store, space_worth
from ui.pages.insights.applying import store_edit
from ui.pages.insights.tab import AdviceTab, card, stacked
from ui.session.workspace import Workspace
from ui.widgets.listing import Heading, Line, Listing
from ui.widgets.messages import plain_label, tr
from ui.widgets.store_text import StoreText
from ui.widgets.theme import with_role


class SpaceTab(AdviceTab):
    plans_again = True

    def __init__(self, workspace: Workspace) -> None:
        lead = tr(
            "Each limit that the plan presses against is loosened on its own, and the same section is planned again "
            "in the same length of shelf. Gains do not simply add up, since the categories compete for space."
        )
        super().__init__(workspace, tr("Which limits hold profit back?"), lead)
        self.worth: SpaceWorth | None = None
        self.listing = Listing(self.tr("Limits that hold profit back"))
        self.status = plain_label("", "muted", wrap=True)
        self.metre, self._metre_text = plain_label("", "figure"), plain_label(wrap=True)
        self._choice_title, self._choice_text = plain_label("", "heading", wrap=True), plain_label(wrap=True)
        self.loosen = with_role(QPushButton(self.tr("Loosen it and re-plan")), "primary")
        self._choice = card(self._choice_title, self._choice_text, self.loosen)
        metre = card(plain_label(self.tr("One more metre of shelf"), "heading"), self.metre, self._metre_text)
        self.set_columns(stacked(self.listing, self.status), (metre, self._choice, None))
        self.listing.moved.connect(self._follow)
        self.listing.opened.connect(lambda key: workspace.category_requested.emit(key[0]))
        self.loosen.clicked.connect(self._loosen)

    def compute(self) -> None:
        self.worth = None
        settings = self.workspace.optimiser.request.settings
        if (plan := self.needs_plan()) is not None:
            self.show_notice(self.tr("Planning the store again with each limit loosened…"))
            self.job.start(
                self.tr("Trying each limit"),
                lambda task: space_worth(plan, settings, on_progress=task.report, should_stop=task.should_stop),
                self._take,
                self.show_failure,
                self._take,
            )

    def show_stopped(self) -> None:
        if self.worth is None:
            super().show_stopped()
        else:
            self.draw()

    def _take(self, worth: SpaceWorth) -> None:
        self.worth = worth
        self.show_answer()

    def draw(self) -> None:
        if (worth := self.worth) is None:
            return
        words = StoreText(self.workspace.formats, worth.baseline.store)
        self.metre.setText(words.each_period(words.gain(worth.metre_gain)))
        text = (
            self.tr("with {length} more, given to whichever categories may grow.")
            if worth.metre_gain > 0
            else self.tr("Another {length} would earn nothing until a category's or an item's maximum is raised.")
        )
        self._metre_text.setText(text.format(length=words.formats.length(METRE)))
        headings = [
            Heading(self.tr("Category")),
            Heading(self.tr("What to change")),
            Heading(self.tr("Gain {period}").format(period=words.period), words.gain),
        ]
        lines = [
            Line((each.category, each.limit), (each.category, self._change(each, words), each.gain))
            for each in worth.bounds
        ]
        self.listing.fill(headings, lines, stretch=1)
        if self.listing.chosen is None and lines:
            self.listing.choose(lines[0].key)
        self.status.setText(f"{self._status(worth)} {words.strip_note()}")

    def _status(self, worth: SpaceWorth) -> str:
        if worth.tried < worth.pressing:
            text = (
                self.tr("Tried {tried} of {pressing} limits so far, the likeliest first…")
                if self.job.running
                else self.tr("Tried the likeliest {tried} of the {pressing} limits that the plan presses against.")
            )
        elif worth.bounds:
            text = self.tr("Limits tried: {tried}. Those not listed gain nothing worth having.")
        else:
            text = self.tr("No category limit holds profit back.")
        return text.format(tried=worth.tried, pressing=worth.pressing)

    def _change(self, bound: BoundWorth, words: StoreText) -> str:
        text = {
            "max_width": self.tr("Raise its maximum from {now} to {new}"),
            "min_width": self.tr("Lower its minimum from {now} to {new}"),
            "max_items": self.tr("Raise its Max items from {now} to {new}"),
            "min_items": self.tr("Lower its Min items from {now} to {new}"),
        }[bound.limit]
        show = words.formats.length if bound.limit.endswith("width") else words.formats.number
        return text.format(now=show(bound.value), new=show(bound.loosened))

    def _chosen(self) -> BoundWorth | None:
        bounds = self.worth.bounds if self.worth else ()
        return next((each for each in bounds if (each.category, each.limit) == self.listing.chosen), None)

    def _follow(self) -> None:
        bound = self._chosen()
        self._choice.setVisible(bound is not None)
        if bound is not None:
            words = StoreText(self.workspace.formats, bound.plan.store)
            gain = words.each_period(words.money(bound.gain))
            self._choice_title.setText(bound.category)
            text = self.tr("{change}, and the store earns {gain} more.")
            self._choice_text.setText(text.format(change=self._change(bound, words), gain=gain))

    def _loosen(self) -> None:
        if (bound := self._chosen()) is not None:
            optimiser = self.workspace.optimiser
            edit = store_edit(lambda store: loosened_store(store, bound))
            optimiser.replan(self.tr("Loosen the limit"), edit, optimiser.request.hinted(bound.plan))
