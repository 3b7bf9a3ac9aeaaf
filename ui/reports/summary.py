"""What the plan should earn and what that rests on: the pack's first page, or the head and foot of a bay's sheet."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from shelfplanner.advice.sensitivity import GainRange, gain_range
from shelfplanner.advice.sources import gain_sources, trade_offs
from shelfplanner.analysis.steps import has_positions
from shelfplanner.analysis.tables import summary_table
from shelfplanner.analysis.trade import WEEKS_A_YEAR, weekly_trade, yearly_trade
from shelfplanner.comparison import Kind
from shelfplanner.demand.response import lift
from shelfplanner.demand.substitution import switching_shares
from shelfplanner.notes import MM_PER_INCH, Note
from shelfplanner.plan import Plan
from ui.reports.contents import GUESS_MARK, NO_VALUE, Contents
from ui.reports.flow import RULE, Flow
from ui.reports.paper import MM
from ui.reports.table_layout import BoldRow, Column, Row, add_table
from ui.reports.typography import CELL, NOTE, STRONG, TextStyle
from ui.widgets.messages import tr
from ui.widgets.note_list import grouped

_FIGURE_SIZES = [TextStyle(size, bold=True) for size in (48, 40, 32, 26)]
_TILE_HEIGHT = 16 * MM
_TILE_GAP = 1.5 * MM
_TILE_PAD = 2 * MM
_MAX_LINES = 8


def add_summary(flow: Flow, contents: Contents) -> None:
    if contents.is_one_sheet:
        return
    note = tr("Profits are expectations, worked out from your data. They are not a promise.")
    if not contents.whole_store:
        note += " " + tr("This page covers the whole plan.")
    flow.new_page(tr("Summary"))
    flow.title(contents.title, note)
    cases = add_headline(flow, contents)
    if not contents.work_order:
        _add_comparison(flow, contents)
    flow.check_stop()
    sources = flow.formats.wording.lines(gain_sources(contents.plan)) if contents.plan.changes.changes else ()
    for heading, sentences in (
        (tr("The work"), _work(contents)),
        (tr("Where the gain comes from"), sources),
        (tr("How sure this is"), [*_uncertainty(contents, cases), *_guesses(contents)]),
        (tr("What it assumes"), _assumptions(contents)),
        (tr("Warnings"), _warnings(contents)),
    ):
        if sentences:
            flow.heading(heading)
        for sentence in sentences:
            flow.paragraph(sentence, CELL, "•", _MAX_LINES)


def add_headline(flow: Flow, contents: Contents) -> GainRange | None:
    """Add the plan's main figures. Returns the range under other assumptions, if that is the one shown."""
    plan = contents.plan
    if contents.options.stale:
        warning = tr("The data has changed since this plan was made. Optimise again before using it.")
        flow.paragraph(warning, STRONG, "!")
    flow.check_stop()
    # A plan that takes the sales as exact has no likely range, so it gets that of the assumptions.
    cases = gain_range(plan) if not plan.gain_range and plan.changes.count else None
    flow.check_stop()
    _add_tiles(flow, _tiles(contents, cases))
    return cases


def small_print(contents: Contents) -> list[str]:
    """What a single sheet has room to say of the rest of the summary."""
    basis = [tr("The figures are expected, not promised."), *_shoppers(contents)]
    notes = [_afterwards(), " ".join(basis)]
    if any("width_cm" in contents.items[sku].guessed for sku in contents.changes if sku in contents.items):
        notes.append(_guessed_widths())
    return [*notes, *contents.options.formats.wording.lines(trade_offs(contents.plan)), *_warnings(contents)]


def _afterwards() -> str:
    return tr("Afterwards, choose Plan > Tick off in Shelfplanner, to learn later whether it paid.")


def _guessed_widths() -> str:
    return tr("With guessed widths, a shelf may hold a facing more or fewer than is drawn.")


def _tiles(contents: Contents, cases: GainRange | None) -> list[tuple[str, str, str]]:
    """Each tile's caption, figure and small print."""
    plan = contents.plan
    formats = contents.options.formats
    money = partial(formats.money, currency=plan.store.currency, decimals=0)
    if plan.today is None:
        week = weekly_trade(plan)
        year = yearly_trade(plan)
        return [
            (tr("Expected profit a week"), contents.money(plan.profit), _a_year(money(year.profit))),
            (tr("Takings a week"), money(week.takings), _a_year(money(year.takings))),
            (tr("Units a week"), formats.number(week.units), _a_year(formats.number(year.units))),
            (tr("Margin"), _margin(contents, plan), ""),
        ]
    likely = tr("likely {0} to {1}").format(*map(contents.gain, plan.gain_range)) if plan.gain_range else ""
    if cases:
        likely = tr("perhaps {0} to {1}").format(contents.gain(cases.low), contents.gain(cases.high))
    count = plan.changes.count
    changes = tr("1 item changes") if count == 1 else tr("{0} items change").format(formats.number(count))
    time = tr("over {0}") if contents.placed and not has_positions(plan) else tr("about {0}")
    after = weekly_trade(plan)
    before = weekly_trade(plan.today)
    profit = after.profit - before.profit
    takings = after.takings - before.takings
    units = after.units - before.units
    gain = partial(formats.gain, currency=plan.store.currency)
    return [
        (
            tr("Extra profit a week"),
            contents.gain(plan.profit - plan.today.profit),
            "; ".join(filter(None, (likely, _a_year(gain(profit * WEEKS_A_YEAR, decimals=0))))),
        ),
        (tr("Takings a week"), gain(takings), _a_year(gain(takings * WEEKS_A_YEAR, decimals=0))),
        (tr("Units a week"), formats.signed(units), _a_year(formats.signed(units * WEEKS_A_YEAR))),
        (tr("Store's margin"), _margin(contents, plan), tr("today {0}").format(_margin(contents, plan.today))),
        (tr("Work"), time.format(formats.duration(plan.work_hours)) if plan.work_hours else tr("none"), changes),
    ]


def _a_year(figure: str) -> str:
    return tr("{0} a year").format(figure)


def _margin(contents: Contents, plan: Plan) -> str:
    margin = weekly_trade(plan).margin
    return NO_VALUE if margin is None else contents.share(margin)


def _add_tiles(flow: Flow, tiles: list[tuple[str, str, str]]) -> None:
    """Add a row of tiles, each as wide as its texts need, with the largest figures that then fit."""
    metrics = flow.metrics
    room = flow.paper.text_width + _TILE_GAP - len(tiles) * (_TILE_GAP + 2 * _TILE_PAD)
    for figure in _FIGURE_SIZES:
        styles = CELL, figure, NOTE
        needs = [max(map(metrics.width, texts, styles)) for texts in tiles]
        if sum(needs) <= room:
            break
    left: float = flow.paper.left
    for texts, need in zip(tiles, needs, strict=True):
        width = need * room / sum(needs)
        flow.page.frame((left, flow.y, width + 2 * _TILE_PAD, _TILE_HEIGHT), RULE)
        for text, style, middle in zip(texts, styles, (2.9 * MM, 7.9 * MM, 13 * MM), strict=True):
            line = metrics.wrap(text, style, width, 1)[0]
            flow.page.write(left + _TILE_PAD, flow.y + middle - style.leading / 2, line, style)
        left += width + 2 * _TILE_PAD + _TILE_GAP
    flow.y += _TILE_HEIGHT + 2 * MM


def _add_comparison(flow: Flow, contents: Contents) -> None:
    plan, formats, money = contents.plan, contents.options.formats, contents.money_decimals
    table = summary_table(plan)
    profits = ["profit", "direct_profit", "substitution_profit"]
    table.loc[profits, ["today", "plan", "difference"]] *= contents.weekly(1)
    if formats.inches:
        table.loc["width_cm", ["today", "plan", "difference"]] *= 10 / MM_PER_INCH
    shelf_length = formats.length(plan.fitted_store.shelf_length_mm)
    lines = {
        "profit": (tr("Expected profit a week"), money),
        "direct_profit": (tr("    from items' own shoppers"), money),
        "substitution_profit": (tr("    from shoppers who switch"), money),
        "items": (tr("Items stocked, of {0}").format(formats.number(len(plan.facings))), 0),
        "facings": (tr("Facings"), 0),
        "width_cm": (tr("Shelf used, of {0}").format(shelf_length), 1),
    }
    headers = [tr("Today"), tr("Plan"), tr("Difference"), tr("Change")] if plan.today else [tr("Plan")]
    rows: list[Row] = []
    for key, (name, decimals) in lines.items():
        today, planned, difference, share = (
            table[column][key] for column in ("today", "plan", "difference", "change_share")
        )
        step = NO_VALUE if math.isnan(difference) else formats.signed(difference, decimals)
        before, after = contents.number(today, decimals), contents.number(planned, decimals)
        row = (name, before, after, step, contents.share(share, signed=True)) if plan.today else (name, after)
        rows.append(BoldRow(row) if key == "profit" else row)
    add_table(flow, [Column("", "name"), *(Column(header, "number") for header in headers)], rows)


def _work(contents: Contents) -> list[str]:
    plan, changes, number = contents.plan, contents.plan.changes, contents.number
    if plan.today is None:
        return []
    if not changes.changes:
        return [tr("Nothing changes."), *contents.options.formats.wording.lines(gain_sources(plan))]
    kinds: dict[Kind, str] = {
        "out": tr("{0} to take off"),
        "in": tr("{0} to bring in"),
        "more": tr("{0} with more facings"),
        "fewer": tr("{0} with fewer facings"),
        "move": tr("{0} to move to another shelf"),
    }
    counts = [text.format(number(changes.kinds[kind])) for kind, text in kinds.items() if changes.kinds[kind]]
    sentences = [tr("Items: {0}.").format(", ".join(counts))] if counts else []
    if changes.slides:
        sentences.append(tr("Items that only shift along their shelf: {0}.").format(number(changes.slides)))
    if changes.moved_boards:
        text = tr("Shelves to move, add or take out: {0}. Spare shelves needed: {1}.")
        sentences.append(text.format(number(len(changes.moved_boards)), number(changes.spare_boards)))
    if changes.bays and has_positions(plan):
        sentences.append(tr("Bays touched: {0}. All others stay as they are.").format(number(len(changes.bays))))
        if any(len(job.bays) > 1 for job in contents.jobs):
            sentences.append(tr("Packs go from bay to bay, so do the sheets in their order, with a trolley."))
    minutes = contents.options.formats.number(plan.store.minutes_per_change, plan.store.minutes_per_change % 1 > 0)
    sentences.append(tr("The time allows {0} min for each change. Its cost is not taken off the gain.").format(minutes))
    if contents.placed and not has_positions(plan):
        sentences.append(
            tr("Today's positions are not known, so the time leaves out moving packs to match the drawings.")
        )
    if contents.work_order:
        sentences.append(_afterwards())
    return sentences


def _uncertainty(contents: Contents, cases: GainRange | None) -> list[str]:
    plan, formats, sentences = contents.plan, contents.options.formats, []
    if plan.current_profit is None:
        sentences.append(tr("The data has no Current facings, so no gain is claimed."))
    elif plan.gain_range and plan.changes.count:
        low, high = plan.gain_range
        text = tr("The gain is likely to lie between {0} and {1} a week.")
        text = text.format(contents.gain(low), contents.gain(high))
        sentences.append(text + " " + tr("So it may turn out to be a loss.") if low < 0 else text)
    elif cases:
        text = tr(
            "If facings and switching matter up to {0} less or more than assumed, the gain is between {1} and {2}. "
            "This plan takes the sales as exact, so part of its gain may be luck. Careful planning allows for that."
        )
        sentences.append(text.format(formats.percent(cases.spread, 0), *map(contents.gain, (cases.low, cases.high))))
    if plan.upper_bound is not None and not contents.work_order:
        beyond = contents.money(max(plan.upper_bound - plan.profit, 0))
        text = tr("No plan that keeps your rules earns more.")
        if not plan.is_proven_best:
            text = tr("No plan that keeps your rules earns over {0} a week more.").format(beyond)
        if plan.work_cost:
            text += " " + tr("That is after paying for any extra work.")
        if plan.change_limit is not None:
            text += " " + tr("One rule limits the number of items changed to {0}.").format(
                formats.number(plan.change_limit)
            )
        if plan.search and plan.search.section:
            text += " " + tr("One rule is that only this changes: {0}.").format(formats.section(plan.search.section))
        sentences.append(text)
    return sentences


def _guesses(contents: Contents) -> list[str]:
    """What was guessed for the items that these pages are about."""
    plan, categories = contents.plan, _touched_categories(contents)
    items = (item for item in plan.store.items if not item.elsewhere and item.category in categories)
    counts = Counter(key for item in items for key in item.guessed)
    names = {
        "width_cm": tr("widths"),
        "margin_percent": tr("margins"),
        "price": tr("prices"),
        "units_sold": tr("sales"),
    }
    parts = [f"{names.get(key, key)}: {contents.number(count)}" for key, count in counts.most_common()]
    text = tr("Some items' figures are guesses ({0}). The lists mark those items with {1}.")
    sentences = [text.format(", ".join(parts), GUESS_MARK)] if parts else []
    if counts["width_cm"]:
        sentences.append(_guessed_widths())
    if contents.placed and plan.store.shelves_assumed:
        sentences.append(tr("The shelves are standard bays, not measured ones. Check them before the reset."))
    return sentences


def _touched_categories(contents: Contents) -> set[str]:
    """The categories that a work order changes or was planned for; for the whole pack, all."""
    plan = contents.plan
    if not contents.work_order or not (plan.search and plan.search.section):
        return {category.name for category in plan.store.categories}
    changed = (contents.items[sku].category for sku in plan.changes.by_sku if sku in contents.items)
    return {*plan.search.section.categories, *changed}


def _shoppers(contents: Contents) -> list[str]:
    """How the plan takes shoppers to behave in the categories that these pages are about."""
    plan = contents.plan
    formats = contents.options.formats
    touched = _touched_categories(contents)
    chosen = [n for n, category in enumerate(plan.store.categories) if category.name in touched]
    members = [index for n in chosen for index in plan.model.members[n]]
    if not members:
        return []

    def span(shares: list[float], decimals: int) -> str:
        low, high = (formats.percent(share, decimals) for share in (min(shares), max(shares)))
        return low if low == high else tr("{0} to {1}").format(low, high)

    lifts = lift(2, plan.model.elasticity[members]) - 1
    sentences = [tr("Doubling an item's facings lifts its sales by {0}.").format(span(lifts.tolist(), 0))]
    by_category = switching_shares(plan.model.links, plan.model.members)
    if shares := [by_category[n] for n in chosen if by_category[n]]:
        text = tr("When an item is not stocked, {0} of its shoppers are expected to take a similar one.")
        if plan.store.links:
            text = tr("When an item is not stocked, typically {0} of its shoppers switch, by your Substitution table.")
        is_whole = all(round(share * 1000) % 10 == 0 for share in shares)
        sentences.append(text.format(span(shares, 0 if is_whole else 1)))
    return sentences


def _assumptions(contents: Contents) -> list[str]:
    store = contents.plan.store
    formats = contents.options.formats
    sentences = _shoppers(contents)
    sentences.append(tr("Prices, margins and demand stay as in your data, and the shelves are kept filled."))
    if store.keep_top_sellers_percent:
        kept = formats.percent(store.keep_top_sellers_percent / 100, 0)
        sentences.append(tr("The best-selling {0} of each category's items stay stocked.").format(kept))
    if contents.placed:
        sentences.append(tr("No profit is claimed for where an item stands, such as at eye level."))
    return sentences


def _warnings(contents: Contents) -> list[str]:
    """A line for each kind, the most money at stake first, without those about other parts of the store."""
    wording, notes = contents.options.formats.wording, contents.plan.all_notes
    lines = []
    for group in grouped(_about(notes, contents) if contents.work_order else notes):
        first, *rest = group.entries
        more = " " + tr("And {0} more like it.").format(contents.number(len(rest))) if rest else ""
        lines.append((first if isinstance(first, str) else first.text(wording)) + more)
    return lines


def _about(notes: Iterable[Any], contents: Contents) -> Iterator[Note]:
    """The notes, cut down to the categories of a work order."""
    categories = _touched_categories(contents)
    others = {sku for sku, item in contents.items.items() if item.category not in categories}
    for note in notes:
        if named := getattr(note, "items", ()):
            if own := tuple(ref for ref in named if ref.sku not in others):
                yield replace(note, items=own)
        elif getattr(note, "category", "") in ("", *categories):
            yield note
