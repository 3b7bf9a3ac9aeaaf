"""What a pack covers: the manager's choices, and the part of the plan that they pick out."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any

import pandas as pd

from shelfplanner.advice.sell_through import sell_through_table
from shelfplanner.analysis.checklist import Sheet, checklist
from shelfplanner.analysis.steps import Job, has_positions, work_steps
from shelfplanner.analysis.tables import records, shelf_table
from shelfplanner.analysis.trade import per_week
from shelfplanner.comparison import ItemChange
from shelfplanner.layout.geometry import walk
from shelfplanner.notes import MM_PER_INCH
from shelfplanner.plan import Plan
from shelfplanner.settings import Section
from shelfplanner.store.draft import Draft
from shelfplanner.store.values import Item
from ui.reports.label_sizes import DEFAULT_LABEL_SIZE
from ui.reports.paper import Paper
from ui.widgets.formats import Formats
from ui.widgets.messages import tr

SECTIONS = ("summary", "allocation", "changes", "planogram", "shelves", "labels", "charts")
DEFAULT_SECTIONS = frozenset(SECTIONS) - {"charts"}
WORK_ORDER_SECTIONS = DEFAULT_SECTIONS - {"allocation"}
GUESS_MARK = "*"
NO_VALUE = "–"


@dataclass(frozen=True)
class PackOptions:
    sections: frozenset[str] = DEFAULT_SECTIONS
    # None is all of them.
    categories: frozenset[str] | None = None
    aisles: frozenset[str] | None = None
    # None is the usual paper of the locale in `formats`.
    paper: Paper | None = None
    formats: Formats = field(default_factory=Formats)
    # Only what the reset touches, or the whole pack. None leaves it to `is_reset`.
    work_order: bool | None = None
    # Pictures of the packs by SKU.
    photos: Mapping[str, bytes] = field(default_factory=dict)
    # The data has changed since the plan was made.
    stale: bool = False
    # The project's data as it is now, for the labels. None: the plan's own.
    draft: Draft | None = None
    # The only items that get labels. None: those that the other choices give.
    labelled: frozenset[str] | None = None
    # A key of `LABEL_SIZES`.
    label_size: str = DEFAULT_LABEL_SIZE
    # Unit prices are per 100 g or ml, not per kg or litre.
    per_100: bool = False


def is_reset(plan: Plan) -> bool:
    """Whether the plan changes shelves as they stand, so that a work order says all that staff need."""
    return plan.today is not None and (has_positions(plan) or bool(plan.search and plan.search.section))


@dataclass(frozen=True)
class Contents:
    """A plan seen through the manager's choices, and its figures as they are written on every page."""

    plan: Plan
    options: PackOptions
    # Raises Cancelled after Stop.
    check_stop: Callable[[], None] = lambda: None
    # The same few counts fill every list.
    _numbers: dict[tuple[float, int], str] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def placed(self) -> bool:
        return self.plan.placements is not None

    @property
    def work_order(self) -> bool:
        return is_reset(self.plan) if self.options.work_order is None else self.options.work_order

    @property
    def title(self) -> str:
        if not self.work_order:
            return tr("Shelf plan")
        if not self.section:
            return tr("Work order")
        return tr("Work order: {0}").format(self.options.formats.section(self.section))

    @property
    def section(self) -> Section | None:
        """The part of the store that was planned."""
        return self.plan.search.section if self.plan.search else None

    @cached_property
    def section_bays(self) -> set[tuple[str, int]]:
        """The bays that the section names, those in which its items stand, and those that change."""
        section = self.section or Section()
        skus = section.named_skus(self.plan.store)
        named = {board.key[:2] for board in self.plan.boards if section.holds_bay(board.aisle, board.bay)}
        changed = self.plan.changes.bays if has_positions(self.plan) else set()
        return named | changed | {run.board[:2] for run in self.plan.placements or () if run.sku in skus}

    @cached_property
    def bays(self) -> list[walk.Bay]:
        """The chosen bays. An empty one is among them, since it must be cleared."""
        options = self.options
        wanted = {(run.aisle, run.bay) for run in self.runs}

        def is_chosen(bay: walk.Bay) -> bool:
            in_aisles = options.aisles is None or bay.aisle in options.aisles
            return (bay.aisle, bay.number) in wanted or (options.categories is None and in_aisles)

        return list(filter(is_chosen, walk.bays(self.plan.fitted_store)))

    @cached_property
    def items(self) -> dict[str, Item]:
        return {item.sku: item for item in self.plan.store.items}

    @cached_property
    def jobs(self) -> list[Job]:
        """The jobs that touch the chosen part, each whole: a part of one may lack room."""
        return [
            job
            for job in work_steps(self.plan, self.check_stop)
            if self.whole_store or any(self._covers_change(step.change, job) for step in job.steps)
        ]

    @cached_property
    def sheets(self) -> tuple[Sheet, ...]:
        return checklist(self.plan, self.jobs)

    @cached_property
    def is_one_sheet(self) -> bool:
        """Whether this is a work order for a single bay, which needs no cover."""
        has_bay_sheets = self.work_order and has_positions(self.plan) and "changes" in self.options.sections
        return has_bay_sheets and len(self.sheets) == 1 == len(self.plan.changes.bays)

    @cached_property
    def sell_through(self) -> pd.DataFrame:
        return sell_through_table(self.plan)

    @cached_property
    def changes(self) -> dict[str, ItemChange]:
        return {step.change.sku: step.change for job in self.jobs for step in job.steps}

    @cached_property
    def label_runs(self) -> list[Any]:
        """The runs that get a label. In a work order, a label that only slides along its shelf is still right."""
        if self.options.labelled is not None:
            return [run for run in self.all_runs if run.sku in self.options.labelled]
        if not self.work_order:
            return self.runs
        kept = {(run.sku, run.board, run.facings) for change in self.changes.values() for run in change.before}
        changed = (run for run in self.all_runs if run.sku in self.changes)
        return [run for run in changed if (run.sku, (run.aisle, run.bay, run.shelf), run.facings) not in kept]

    def _covers_change(self, change: ItemChange, job: Job) -> bool:
        category = self.items[change.sku].category if change.sku in self.items else ""
        if job.bays:
            return self.covers(category, *(aisle for aisle, _ in job.bays))
        return self.whole_store or category in self.categories

    def name(self, sku: str) -> str:
        """An item's name for a list, marked if any of its figures is a guess."""
        item = self.items.get(sku)
        return tr("Not among your items") if item is None else f"{item.name} {GUESS_MARK * bool(item.guessed)}".strip()

    def legend(self, text: str, skus: Iterable[str]) -> str:
        """A page's legend, which explains the mark for guesses if any of these items bears it."""
        marked = any(sku in self.items and self.items[sku].guessed for sku in skus)
        return tr("{0} Its width, margin or price is a guess.").format(GUESS_MARK) + " " + text if marked else text

    @property
    def whole_store(self) -> bool:
        return self.options.categories is None and self.options.aisles is None

    @cached_property
    def all_runs(self) -> list[Any]:
        """The rows of the shelf table."""
        return records(shelf_table(self.plan))

    @cached_property
    def runs(self) -> list[Any]:
        return [run for run in self.all_runs if self.covers(run.category, run.aisle)]

    @cached_property
    def categories(self) -> list[str]:
        """The chosen categories, or those with something in the chosen aisles."""
        names = [category.name for category in self.plan.store.categories]
        chosen = self.options.categories if self.options.aisles is None else {run.category for run in self.runs}
        return names if chosen is None else [name for name in names if name in chosen]

    def covers(self, category: str, *aisles: str) -> bool:
        options = self.options
        in_category = options.categories is None or category in options.categories
        return in_category and (options.aisles is None or not options.aisles.isdisjoint(aisles))

    def number(self, value: float, decimals: int = 0) -> str:
        if math.isnan(value):
            return NO_VALUE
        if (value, decimals) not in self._numbers:
            self._numbers[value, decimals] = self.options.formats.number(value, decimals)
        return self._numbers[value, decimals]

    def length(self, cm: float) -> str:
        """A length without its unit, always with one decimal so that a column lines up."""
        return self.number(cm * 10 / MM_PER_INCH if self.options.formats.inches else cm, 1)

    def share(self, share: float, signed: bool = False) -> str:
        return NO_VALUE if math.isnan(share) else self.options.formats.percent(share, signed=signed)

    def weekly(self, amount: float) -> float:
        """One of the model's amounts, which are for the store's period, as that of a week."""
        return amount * per_week(self.plan.store)

    @cached_property
    def money_decimals(self) -> int:
        """The number of decimals for every profit in the pack."""
        return 0 if abs(self.weekly(self.plan.profit)) >= 100_000 else 2

    def money(self, amount: float) -> str:
        """A period's amount, as money a week."""
        return self.options.formats.money(self.weekly(amount), self.plan.store.currency, self.money_decimals)

    def gain(self, amount: float) -> str:
        """A period's amount, as money a week with its sign."""
        return self.options.formats.gain(self.weekly(amount), self.plan.store.currency, self.money_decimals)


def bay_text(aisle: str, bay: float) -> str:
    return tr("Aisle {0}, bay {1}").format(aisle, int(bay))


def bays_text(bays: Iterable[tuple[str, int]]) -> str:
    """Bays in walking order, as "Aisle A, bays 3, 4; Aisle B, bay 1"."""
    parts = []
    for aisle, own in groupby(bays, lambda bay: bay[0]):
        numbers = [bay for _, bay in own]
        several = tr("Aisle {0}, bays {1}").format(aisle, ", ".join(map(str, numbers)))
        parts.append(several if len(numbers) > 1 else bay_text(aisle, numbers[0]))
    return "; ".join(parts)
