"""What the packs' colours mean, and the legend that says so."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from PySide6.QtGui import QColor

from shelfplanner.arrays import Floats
from shelfplanner.layout.geometry.walk import BoardKey
from shelfplanner.notes import MM_PER_INCH
from shelfplanner.plan import Plan
from shelfplanner.reset.ranking import SectionWorth
from shelfplanner.rules.supply import warning_days
from shelfplanner.store.groups import GROUP_COLUMNS, labels_of
from shelfplanner.store.values import Placement
from ui.planogram.changes import Mark, RunKey, board_flags, change_marks, run_key
from ui.planogram.scene import FacingRun
from ui.planogram.style import BLACK, WHITE, blend
from ui.widgets import theme
from ui.widgets.formats import Formats
from ui.widgets.messages import tr
from ui.widgets.store_text import StoreText

_BLUE, _ORANGE, _GREEN, _PURPLE, _SKY, _VERMILION, _YELLOW, _ = theme.LIGHT.series
# The theme's safe hues, then three of Paul Tol's, ordered so that neighbours also differ in lightness.
_HUES = (_BLUE, _ORANGE, _GREEN, _PURPLE, _SKY, _VERMILION, "#ddcc55", "#6a5acd", "#44aa99", "#aa4466")
# Light to dark, so that the order survives any colour vision.
_RAMP = ("#f4e9a8", "#a8d8a4", "#4fb3b4", "#2b7bb9", "#2a3f8f")
_PLAIN = "#b9c0ca"
_CHANGE_FILLS = {"in": _GREEN, "more": _BLUE, "fewer": _ORANGE, "move": _PURPLE, "out": _VERMILION, "slide": "#9fc4e0"}
_UNCHANGED = "#dde1e7"
_SHADES = (0.0, 0.42, -0.18, 0.3, 0.55)


@dataclass(frozen=True, eq=False)
class Colouring:
    # By item, as "#rrggbb".
    fills: list[str]
    legend: tuple[tuple[str, str], ...]
    caption: str = ""
    # Short flags by item, so that colour is never the only sign.
    flags: dict[int, str] = field(default_factory=dict)
    # For the runs that a plan changes. They outrank the items' fills and flags.
    marks: dict[RunKey, Mark] = field(default_factory=dict)
    # By category: a number before its name. From afar, each block is then one flat colour.
    ranks: dict[str, int] | None = None
    # By category, for the wall behind the packs.
    tints: dict[str, str] = field(default_factory=dict)
    # There are too many colours to list: the legend names those in view, as `describe` does.
    names_all: bool = False
    # What the legend would say of one item.
    describe: Callable[[int], str] = lambda index: ""
    # For the boards that a plan moves.
    board_flags: dict[BoardKey, str] = field(default_factory=dict)

    def mark(self, sku: str, place: Placement | None) -> Mark | None:
        return self.marks.get(run_key(sku, place)) if self.marks else None

    def fill(self, run: FacingRun) -> str:
        mark = self.mark(run.item.sku, run.placement)
        return _CHANGE_FILLS[mark.kind] if mark else self.fills[run.index]

    def flag(self, run: FacingRun) -> str:
        mark = self.mark(run.item.sku, run.placement)
        return mark.flag if mark else self.flags.get(run.index, "")


def mode_names() -> dict[str, str]:
    return {
        "category": tr("Category"),
        "sub_category": tr("Sub-category"),
        "brand": tr("Brand"),
        "supplier": tr("Supplier"),
        "profit": tr("Profit per length"),
        "supply": tr("Days of supply"),
        "change": tr("Change from today"),
        "worth": tr("Worth a reset"),
    }


def category_colour(position: int) -> str:
    return _HUES[position % len(_HUES)]


def colouring_of(
    plan: Plan, mode: str, formats: Formats, other: Plan | None = None, is_today: bool = False
) -> Colouring:
    """The colours for a mode. `other` is today's plan; or, if `is_today`, the new one, whose scale is then shared."""
    if mode in GROUP_COLUMNS:
        return _by_group(plan, mode)
    if mode == "profit":
        return _by_profit(plan, other if is_today and other else plan, formats)
    if mode == "supply":
        return _by_supply(plan, formats)
    if mode == "change":
        return by_change(plan, other if is_today else plan if other else None, formats, is_today)
    return by_category(plan)


def by_category(plan: Plan) -> Colouring:
    """A hue for each category, and a shade of it for each brand."""
    tints = {category.name: category_colour(c) for c, category in enumerate(plan.store.categories)}
    shades = {hue: [_shade(hue, share) for share in _SHADES] for hue in _HUES}
    seen: dict[str, dict[str, int]] = {name: {} for name in tints}
    fills = []
    for item, brand in zip(plan.store.items, labels_of(plan.store, "brand"), strict=True):
        brands = seen[item.category]
        nth = brands.setdefault(brand or item.sku, len(brands))
        fills.append(shades[tints[item.category]][nth % len(_SHADES)])
    caption = tr("A colour for each category, as in the list; a shade of it for each brand.")
    return Colouring(fills, (), caption, tints=tints)


def _shade(colour: str, share: float) -> str:
    return blend(QColor(colour), WHITE if share > 0 else BLACK, abs(share)).name()


def _by_group(plan: Plan, column: str) -> Colouring:
    """A colour for each sub-category, brand or supplier. One that is only guessed is named with ≈."""
    labels = labels_of(plan.store, column)
    given = {getattr(item, column) for item in plan.store.items}
    palette = [_shade(hue, share) for share in (0, 0.5, -0.35) for hue in _HUES]
    colours = {"": _PLAIN}
    # Groups that share a category get different colours for as long as colours last.
    for members in plan.model.members:
        own = dict.fromkeys(labels[i] for i in members.tolist())
        taken = {colours[label] for label in own if label in colours}
        for label in own:
            if label not in colours:
                turn = (len(colours) - 1) % len(palette)
                order = palette[turn:] + palette[:turn]
                colours[label] = next((each for each in order if each not in taken), order[0])
                taken.add(colours[label])
    unknown = {"sub_category": tr("No sub-category"), "brand": tr("No brand"), "supplier": tr("No supplier")}[column]

    def describe(index: int) -> str:
        label = labels[index]
        if not label:
            return unknown
        return label if label in given else f"≈ {label}"

    return Colouring([colours[label] for label in labels], (), names_all=True, describe=describe)


def profit_per_length(plan: Plan, formats: Formats) -> Floats:
    """Each item's profit for each centimetre or inch that it takes."""
    length = np.maximum(plan.facings, 1) * plan.model.width
    return plan.earnings.by_item / length * (MM_PER_INCH if formats.inches else 10)


def _by_profit(plan: Plan, scale_from: Plan, formats: Formats) -> Colouring:
    earned = profit_per_length(plan, formats)
    sample = profit_per_length(scale_from, formats)[scale_from.facings > 0]
    steps, decimals = _fifths(sample[sample > 0])
    losing = (earned < 0) & (plan.facings > 0)
    fills = np.where(losing, _VERMILION, np.array(_RAMP)[np.searchsorted(steps, earned, "right")]).tolist()
    legend = _ranges([formats.number(step, decimals) for step in steps])
    each = tr("{money} for each {unit}")
    return Colouring(
        fills,
        ((_VERMILION, tr("Loses money")),) * bool(losing.any()) + legend,
        tr("Profit for each {unit}:").format(unit=formats.length_unit),
        dict.fromkeys(np.flatnonzero(losing).tolist(), tr("LOSS")),
        describe=lambda i: each.format(
            money=formats.money(earned[i], plan.store.currency, max(2, decimals)), unit=formats.length_unit
        ),
    )


def by_worth(plan: Plan, sections: Sequence[SectionWorth], formats: Formats) -> Colouring:
    """Each category by what its reset earns for each hour of work. The sections come best first."""
    store = plan.store
    paying = {name: each for each in sections if each.changes and each.gain > 0 for name in each.section.categories}
    words = StoreText(formats, store)
    each_hour = {name: words.weekly(each.gain_per_hour) for name, each in paying.items()}
    steps, decimals = _fifths(np.array(list(each_hour.values())))
    tints = dict.fromkeys((category.name for category in store.categories), _UNCHANGED)
    tints |= {name: _RAMP[np.searchsorted(steps, gain, "right")] for name, gain in each_hour.items()}
    legend = (*_ranges([formats.number(step, decimals) for step in steps]), (_UNCHANGED, tr("None")))
    caption = tr("Extra profit a week for an hour's work:")
    if not sections:
        legend = ()
        caption = (
            tr("Ranking the categories…") if store.positions else tr("Scan the shelves to see what a reset is worth.")
        )

    def describe(index: int) -> str:
        if (worth := paying.get(store.items[index].category)) is None:
            return ""
        text = tr("A reset of its category: {gain} a week for {time} of work")
        return text.format(gain=words.gain(worth.gain), time=formats.duration(worth.hours))

    fills, ranks = [tints[item.category] for item in store.items], {name: n for n, name in enumerate(paying, 1)}
    return Colouring(fills, legend, caption, ranks=ranks, tints=tints, describe=describe)


def _fifths(sample: Floats) -> tuple[list[float], int]:
    """The steps that part positive values into fifths, to two figures, and the decimals that show them."""
    steps = sorted({float(f"{each:.2g}") for each in np.quantile(sample, [0.2, 0.4, 0.6, 0.8])}) if len(sample) else []
    return steps, int(np.clip(1 - np.floor(np.log10(steps[0])), 0, 6)) if steps else 2


def _by_supply(plan: Plan, formats: Formats) -> Colouring:
    supply, least = plan.supply, warning_days(plan.store)
    unknown = np.isnan(supply.days)
    if unknown.all():
        caption = tr("Days of supply need items placed on shelves, and a depth for both.")
        return Colouring([_PLAIN] * len(unknown), ((_PLAIN, tr("Not known")),), caption)
    steps = [days for days in (3, 7, 14, 28, 56, 112) if days > least][:4]
    fills = np.array(_RAMP)[np.searchsorted(steps, np.nan_to_num(supply.days), "right")]
    fills = np.where(unknown, _PLAIN, np.where(supply.short, _VERMILION, fills))
    short = tr("Runs out: under {days}").format(days=formats.number(least, 0 if least == int(least) else 1))
    legend = ((_VERMILION, short), *_ranges([formats.number(step) for step in steps]))

    def describe(index: int) -> str:
        days = supply.days[index]
        return tr("Lasts {days} days").format(days=formats.number(days, 1)) if np.isfinite(days) else ""

    return Colouring(
        fills.tolist(),
        legend + ((_PLAIN, tr("Not known")),) * bool((unknown & (plan.facings > 0)).any()),
        tr("Days a full shelf lasts:"),
        dict.fromkeys(np.flatnonzero(supply.short).tolist(), tr("LOW")),
        describe=describe,
    )


def _ranges(steps: list[str]) -> tuple[tuple[str, str], ...]:
    if not steps:
        return ((_RAMP[0], tr("Any")),)
    names = [
        tr("under {value}").format(value=steps[0]),
        *(f"{low}–{high}" for low, high in pairwise(steps)),
        tr("{value} or more").format(value=steps[-1]),
    ]
    return tuple(zip(_RAMP, names, strict=False))


def by_change(
    drawn: Plan, planned: Plan | None, formats: Formats, is_today: bool, plain: str = _UNCHANGED
) -> Colouring:
    """The changes of the `planned` shelves, marked on those `drawn`: the same, or today's."""
    items = drawn.store.items
    if planned is None:
        caption = tr("There is nothing to compare yet: that takes today's facings and a plan.")
        return Colouring([_PLAIN] * len(items), (), caption)
    names = {
        "in": tr("New"),
        "more": tr("More facings"),
        "fewer": tr("Fewer facings"),
        "move": tr("Moved"),
        "out": tr("Taken off"),
        "slide": tr("Slid along"),
    }
    changes, marks = planned.changes.by_sku, change_marks(planned.changes, formats, is_today)
    kinds = {mark.kind for mark in marks.values()}
    legend = tuple((_CHANGE_FILLS[kind], name) for kind, name in names.items() if kind in kinds)

    def describe(index: int) -> str:
        change = changes.get(items[index].sku)
        return names[change.kind] if change else tr("As today")

    boards = board_flags(planned.changes, formats, is_today)
    return Colouring(
        [plain] * len(items), (*legend, (plain, tr("As today"))), marks=marks, describe=describe, board_flags=boards
    )
