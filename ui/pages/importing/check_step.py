"""The wizard's second step: the figures that a manager knows by heart, and where each one came from."""

import html
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from shelfplanner.errors import Problem
from shelfplanner.importing.options import Doubt
from shelfplanner.importing.overview import Overview, Source
from shelfplanner.importing.repeats import said_once
from shelfplanner.importing.updating import CellChange
from shelfplanner.routine.report_checks import ReportDoubt
from shelfplanner.store.columns import ITEMS
from ui.pages.importing.new_products import NewProducts
from ui.pages.importing.outcome import Outcome
from ui.pages.importing.questions import DaysQuestion, DoubtList, toggle_button
from ui.pages.importing.report_questions import ReportQuestions
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.cell_text import CellText
from ui.widgets.formats import Formats
from ui.widgets.listing import Heading, Line, Listing
from ui.widgets.messages import isolated, plain_label, tooltip
from ui.widgets.note_list import Entry, NoteList
from ui.widgets.scrolling import Scrolling

_MOST_SOURCES = 3
_LEAST_LIST_HEIGHT = 150


class SourceLinks(QLabel):
    """The columns that a figure came from, each a link."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.sources: Sequence[Source] = ()
        theme.with_role(self, "muted")
        self.setTextInteractionFlags(
            Qt.TextInteractionFlag.LinksAccessibleByMouse | Qt.TextInteractionFlag.LinksAccessibleByKeyboard
        )
        self.linkActivated.connect(lambda number: self.chosen.emit(self.sources[int(number)]))

    def show_sources(self, sources: Sequence[Source]) -> None:
        """Name each column once, however many monthly files have it."""
        self.sources = sources
        by_label: dict[str, list[int]] = {}
        for number, source in enumerate(sources):
            by_label.setdefault(source.label, []).append(number)
        by_place: dict[str, list[str]] = {}
        for label, numbers in list(by_label.items())[:_MOST_SOURCES]:
            link = f'<a href="{numbers[0]}">{html.escape(isolated(label[:30]) or self.tr("the headings"))}</a>'
            first, *others = dict.fromkeys(sources[number].file for number in numbers)
            place = self.tr("{file} and {count:,} more") if others else "{file}"
            by_place.setdefault(place.format(file=_shortened(first), count=len(others)), []).append(link)
        parts = [
            self.tr("{columns} in {file}").format(columns=", ".join(links), file=html.escape(place))
            for place, links in by_place.items()
        ]
        more = " …" if len(by_label) > _MOST_SOURCES else ""
        self.setText(self.tr("From {places}").format(places="; ".join(parts)) + more if parts else "")
        self.setToolTip(tooltip("\n".join([*map(str, sources[:12]), self.tr("Click to correct the reading.")])))


class FigureCard(QFrame):
    def __init__(self, title: str) -> None:
        super().__init__()
        theme.with_role(self, "card")
        self.figure = plain_label(role="figure")
        self.detail = plain_label(wrap=True)
        self.links = SourceLinks()
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 8, 12, 8)
        column.setSpacing(1)
        for widget in (plain_label(title, "muted"), self.figure, self.detail, self.links):
            column.addWidget(widget)
        column.addStretch()

    def show_figure(self, figure: str | None, detail: str = "") -> None:
        self.figure.setText(figure or "?")
        theme.with_role(self.figure, "figure" if figure else "figure-muted")
        self.detail.setText(detail)


class CheckStep(Scrolling):
    # The files should be read again, with this Request.
    requested = Signal(object)
    # The first step should show this file, sheet and column.
    column_wanted = Signal(object, object, object)
    # The files hold several shops, and each should get a plan.
    chain_wanted = Signal()

    def __init__(self, formats: Formats) -> None:
        super().__init__()
        self._formats = formats
        self._text = CellText(formats)
        self._days_are_own = False
        self.days = DaysQuestion()
        self.payoff = Banner()
        self.place = Banner()
        self.new_products = NewProducts()
        self.doubts = DoubtList()
        self.report = ReportQuestions()
        self.chain = Banner()
        self.added = NoteList(self.tr("What the files add"), most_lines=7)
        self.notes = NoteList(self.tr("Notes on the reading"), most_lines=5)
        self.cards = {
            "takings": FigureCard(self.tr("Takings a week")),
            "margin": FigureCard(self.tr("Margin a week")),
            "days": FigureCard(self.tr("Sales cover")),
            "items": FigureCard(self.tr("Items")),
        }
        self.sellers = Listing(self.tr("Best sellers"))
        self.categories = Listing(self.tr("Largest categories"))
        self.links = {key: card.links for key, card in self.cards.items()}
        self.links |= {"top_sellers": SourceLinks(), "categories": SourceLinks()}
        self.changes = Listing(self.tr("Every change"))
        self.averages = QCheckBox(self.tr("Also take the average &prices and costs worked out from the totals"))
        self.show_changes = toggle_button(self.tr("Show &every change"))
        self._lay_out()
        for links in self.links.values():
            links.chosen.connect(lambda source: self.column_wanted.emit(source.file, source.sheet, source.column))
        self.days.answered.connect(self._answer_days)
        self.report.completeness_answered.connect(
            lambda complete: self.requested.emit(self._outcome.request.with_options(complete=complete))
        )
        self.doubts.chosen.connect(self._choose)
        self.doubts.columns_wanted.connect(self._show_columns)
        self.chain.clicked.connect(self.chain_wanted)
        self.place.clicked.connect(lambda: self._ask_again(into_project=not self._outcome.is_update))
        self.averages.clicked.connect(lambda ticked: self._ask_again(take_averages=ticked))
        self.show_changes.toggled.connect(self._show_changes)

    def show_outcome(self, outcome: Outcome) -> None:
        self._outcome = outcome
        options = outcome.request.options
        self._days_are_own &= options.days is not None
        self.days.setVisible(outcome.needs_days or options.days is not None)
        self.days.show_days(options.first_day, options.days, not self._days_are_own)
        settled = [doubt for doubt in outcome.imported.doubts if doubt.answered and doubt.lasting]
        self.doubts.show_doubts(doubt for doubt in outcome.imported.doubts if doubt not in settled)
        self._show_chain(outcome)
        self.report.show_outcome(outcome, self._formats)
        self._show_update(outcome)
        self._show_figures(outcome.overview, outcome.draft.settings.text("currency"), outcome.needs_days)
        asked = {doubt.problem for doubt in outcome.imported.doubts}
        totals = self._totals(outcome.overview)
        others = said_once(problem for problem in outcome.imported.problems if problem not in asked)
        # The choice of a shop has a banner of its own.
        recalled = (self._as_chosen(doubt) for doubt in settled if not (doubt.topic == "shop" and outcome.shop))
        entries = [*totals, *recalled, *others]
        self.notes.show_notes(entries, self._formats, is_remark=lambda entry: entry not in totals)

    def _lay_out(self) -> None:
        cards = QHBoxLayout()
        foot = QHBoxLayout()
        self._lists = QWidget()
        for card in self.cards.values():
            cards.addWidget(card, 1)
        lists = QHBoxLayout(self._lists)
        lists.setContentsMargins(0, 0, 0, 0)
        for listing, key in ((self.sellers, "top_sellers"), (self.categories, "categories")):
            listing.setMinimumHeight(_LEAST_LIST_HEIGHT)
            listing.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
            pair = QVBoxLayout()
            pair.setSpacing(2)
            pair.addWidget(listing, 1)
            pair.addWidget(self.links[key])
            lists.addLayout(pair, 1)
        self.changes.setMinimumHeight(_LEAST_LIST_HEIGHT)
        self.changes.hide()
        foot.addWidget(self.averages)
        foot.addStretch()
        foot.addWidget(theme.with_role(self.show_changes, "link"))
        self.add(self.place, self.days, self.chain, self.doubts, self.report)
        self.add(self.payoff, self.added, self.new_products, cards)
        self.add(self._lists, self.changes, stretch=1)
        self.add(self.notes, foot)

    def _ask_again(self, **changes: bool) -> None:
        self.requested.emit(replace(self._outcome.request, **changes))  # type: ignore[arg-type]

    def _answer_days(self, first: date, days: int) -> None:
        self._days_are_own = True
        self.requested.emit(self._outcome.request.with_options(first_day=first, days=days))

    def _choose(self, key: str, value: str) -> None:
        request = self._outcome.request
        self.requested.emit(request.with_options(choices={**request.options.choices, key: value}))

    def _show_columns(self, doubt: Doubt) -> None:
        self.column_wanted.emit(doubt.problem.file, doubt.problem.sheet, None)

    def _as_chosen(self, doubt: Doubt) -> str:
        return self.tr("{doubt} You chose: {choice}.").format(
            doubt=doubt.text, choice=dict(doubt.choices)[doubt.chosen]
        )

    def _show_chain(self, outcome: Outcome) -> None:
        """Say whose figures these are, where the files hold several shops, and offer to plan them all."""
        self.chain.hide()
        if count := len(outcome.imported.shops):
            one = self.tr("These files hold {count:,} shops. The figures below are those of {shop} alone.")
            summed = self.tr("These files hold {count:,} shops. The figures below are their sums.")
            text = (one if outcome.shop else summed).format(count=count, shop=outcome.shop)
            self.chain.say("info", isolated(text), self.tr("Plan each of the s&hops…"))
            self.chain.button.setEnabled(not outcome.needs_days)

    def _show_update(self, outcome: Outcome) -> None:
        update = outcome.update if outcome.is_update else None
        self.place.hide()
        if outcome.update is not None and outcome.before.items and outcome.imported.draft.items:
            matched = outcome.update.matched
            count = len(outcome.imported.draft.items)
            text = self.tr("{matched:,} of these {count:,} items are in the open project.")
            other = self.tr("Open as a new store instead") if update else self.tr("Add to the open project instead")
            # An update's own summary gives the count.
            said = (
                self.tr("These files update the open project.") if update else text.format(matched=matched, count=count)
            )
            self.place.say("info", said, other)
        notes = [note for note in update.notes if not isinstance(note, ReportDoubt)] if update else []
        lines = [*self._formats.wording.lines(notes), *update.summary] if update else []
        if update is not None and update.draft == outcome.before and not outcome.needs_days:
            lines.append(self.tr("Nothing in the project changes."))
        self.added.show_notes(lines, self._formats)
        self.new_products.show_products(outcome.before, update.draft if update else outcome.before)
        self.payoff.hide()
        if outcome.payoff is not None:
            self.payoff.say("info", outcome.payoff.text(self._formats.wording))
        self.averages.setVisible(update is not None and (update.kept_prices > 0 or outcome.request.take_averages))
        self.show_changes.setVisible(update is not None and bool(update.changes))
        self.show_changes.setChecked(False)

    def _show_changes(self, shown: bool) -> None:
        self._lists.setVisible(not shown)
        self.changes.setVisible(shown)
        if shown and (update := self._outcome.update) is not None:
            titles = self.tr("Item"), self.tr("What"), self.tr("Now"), self.tr("Becomes")
            self.changes.fill([*map(Heading, titles)], [Line(each, self._texts(each)) for each in update.changes])

    def _texts(self, change: CellChange) -> tuple[str, ...]:
        if change.column is None:
            return change.item, self.tr("New item"), "", ""
        column = ITEMS.by_key[change.column]
        text = self._text
        return change.item, text.header(column), text.shown(column, change.before), text.shown(column, change.after)

    def _show_figures(self, overview: Overview, currency: str, needs_days: bool) -> None:
        formats = self._formats
        money = partial(formats.money, currency=currency, decimals=0)
        takings, margin = (None, None) if needs_days else (overview.takings, overview.margin)
        waiting = self.tr("Say which days first") if needs_days else self.tr("Not in these files")
        units = self.tr("{count} units").format(count=formats.number(overview.units or 0))
        self.cards["takings"].show_figure(*((None, waiting) if takings is None else (money(takings), units)))
        if margin is None:
            self.cards["margin"].show_figure(None, waiting)
        else:
            share = overview.margin_share
            detail = "" if share is None else self.tr("{0} of takings before tax").format(formats.percent(share, 0))
            self.cards["margin"].show_figure(money(margin), detail)
        if overview.days is None or needs_days:
            self.cards["days"].show_figure(None, waiting)
        else:
            days = self.tr("{count} days").format(count=formats.number(overview.days))
            ends = [self._formats.day(day) for day in (overview.first_day, overview.last_day) if day is not None]
            self.cards["days"].show_figure(self.tr("1 day") if overview.days == 1 else days, " – ".join(ends))
        count = len(self._outcome.gaps.categories)
        within = self.tr("in 1 category") if count == 1 else self.tr("in {count:,} categories").format(count=count)
        self.cards["items"].show_figure(formats.number(overview.items), within)
        # Without the days, a weekly figure would be a guess.
        figures = [Heading(self.tr("Units a week"), formats.number), Heading(self.tr("Takings a week"), money)]
        for listing, shares in ((self.sellers, overview.top_sellers), (self.categories, overview.categories)):
            lines = [Line(n, (each.name, each.units, each.takings)) for n, each in enumerate(shares)]
            listing.fill([Heading(listing.accessibleName()), *figures * (not needs_days)], lines)
        for key, links in self.links.items():
            is_asked = key == "days" and not self.days.isHidden()
            links.show_sources(() if is_asked else overview.sources.get(key, ()))

    def _totals(self, overview: Overview) -> list[Entry]:
        agrees = self.tr("“{label}” adds up to {read}, as the total in {file} says.")
        differs = self.tr(
            "Its own total of “{label}” is {stated}, but the rows read add up to {read}. Check its columns."
        )
        entries: list[Entry] = []
        for total in overview.totals:
            figures = {key: self._formats.number(getattr(total, key), 2) for key in ("stated", "read")}
            text = (agrees if total.agrees else differs).format(label=total.label, file=total.file, **figures)
            entries.append(text if total.agrees else Problem("warning", text, total.file, total.sheet))
        return entries


def _shortened(file: str) -> str:
    """A name without spaces may not wrap, so it must fit a card."""
    return file if len(file) <= 28 else f"{file[:12]}…{file[-15:]}"
