"""A plan as the commands print it: one JSON object, or a few lines."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from shelfplanner.notes import PLAIN, rough_time
from ui.cli.console import print_json, print_warnings, say

if TYPE_CHECKING:
    from shelfplanner.analysis.trade import Trade
    from shelfplanner.plan import Plan
    from shelfplanner.store.values import Board


def print_plan(plan: Plan, reading_warnings: Iterable[str], as_json: bool) -> None:
    warnings = list(dict.fromkeys([*reading_warnings, *plan.warnings]))
    print_warnings(warnings)
    if as_json:
        print_json(plan_json(plan) | {"warnings": warnings})
    else:
        from shelfplanner.advice.sources import gain_sources

        say("\n".join(f"{name:<15}{text}" for name, text in _summary(plan)))
        if plan.search is not None and (sources := gain_sources(plan)):
            say("\n".join(["", *map(str, sources)]))


def plan_json(plan: Plan) -> dict[str, Any]:
    """Scripts rely on these keys: add to them, but never rename or remove one."""
    from shelfplanner.analysis.trade import weekly_trade, yearly_trade

    model, record = plan.model, plan.search
    result: dict[str, Any] = {
        "profit": plan.profit,
        "direct_profit": plan.earnings.direct,
        "substitution_profit": plan.earnings.substitution,
        "current_profit": plan.current_profit,
        "width_cm": plan.width_mm / 10,
        "period_days": plan.store.period_days,
        "planning": plan.store.planning,
        "shelf_used_cm": plan.used_mm / 10,
        "shelf_length_cm": plan.fitted_store.shelf_length_mm / 10,
    }
    for span, trade_of in (("week", weekly_trade), ("year", yearly_trade)):
        result[span] = _trade_json(trade_of(plan))
        result[f"current_{span}"] = None if plan.today is None else _trade_json(trade_of(plan.today))
    if record is not None:
        result |= {
            "upper_bound": plan.upper_bound,
            "gap": plan.gap,
            "gain_low": plan.gain_low,
            "gain_high": plan.gain_high,
            "changes": None if plan.today is None else plan.changes.count,
            "work_hours": None if plan.today is None else plan.work_hours,
            "work_cost": plan.work_cost,
            "spare_boards": plan.changes.spare_boards,
            "method": record.method,
            "layout": "keep" if plan.store.keeps_layout else "rearrange",
            "seed": record.seed,
            "generations": record.generations,
            "stopped_by": record.stopped_by,
            "seconds": record.seconds,
            "history": [list(point) for point in record.history],
        }
    by_item = (plan.facings * model.width, plan.facings > 0, plan.facings, plan.earnings.by_item)
    sums = (model.by_category(values).tolist() for values in by_item)
    result["facings"] = plan.facings_by_sku
    result["categories"] = [
        {"category": category.name, "width_cm": width / 10, "items": items, "facings": facings, "profit": profit}
        for category, width, items, facings, profit in zip(plan.store.categories, *sums, strict=True)
    ]
    if record is not None and plan.today is not None:
        from shelfplanner.advice.change_reasons import change_reasons

        changes = plan.changes.by_sku
        result["reasons"] = [
            {
                "sku": sku,
                "change": changes[sku].kind,
                "facings_before": changes[sku].facings_before,
                "facings_after": changes[sku].facings_after,
                "reason": str(reason),
            }
            for sku, reason in change_reasons(plan).items()
        ]
    if plan.placements is not None:
        result["placements"] = [
            {"sku": p.sku, "aisle": p.aisle, "bay": p.bay, "shelf": p.shelf, "x_cm": p.x_mm / 10, "facings": p.facings}
            for p in plan.placements
        ]
    result["expected_units"] = dict(zip(plan.facings_by_sku, plan.earnings.units.tolist(), strict=True))
    result["shelves"] = [_shelf_json(board) for board in plan.boards]
    result["planning_day"] = plan.store.planning_day.isoformat()
    result["findings"] = {name: sorted(skus) for name, skus in model.findings.skus(plan.store).items()}
    result["broken_rules"] = list(plan.broken_rules)
    return result


def _trade_json(trade: Trade) -> dict[str, float | None]:
    return {"profit": trade.profit, "takings": trade.takings, "units": trade.units, "margin": trade.margin}


def _shelf_json(board: Board) -> dict[str, Any]:
    sides = {"width_cm": board.width_mm, "height_cm": board.height_mm, "depth_cm": board.depth_mm}
    place = {"aisle": board.aisle, "bay": board.bay, "shelf": board.shelf}
    return place | {key: None if mm is None else mm / 10 for key, mm in sides.items()}


def _findings_text(plan: Plan) -> str:
    """How many items each finding holds for, such as "3 stopped selling, 12 were on offer"."""
    found = plan.model.findings
    day = f"{plan.store.planning_day:%d %b %Y}"
    wordings = (
        (found.dead, "stopped selling"),
        (found.unplaced, "sell without a place"),
        (found.had_offers, "were on offer"),
        (found.had_gaps, "were out of stock"),
        (found.in_season, f"in season on {day}"),
        (found.out_of_season, f"out of season on {day}"),
    )
    return ", ".join(f"{flags.sum():,} {words}" for flags, words in wordings if flags.any())


def _trade_lines(plan: Plan) -> Iterable[tuple[str, str]]:
    """Profit, takings, units and margin, with a new plan's change on today."""
    from shelfplanner.analysis.trade import per_week, weekly_trade, yearly_trade

    week = weekly_trade(plan)
    year = yearly_trade(plan)
    today = weekly_trade(plan.today) if plan.search is not None and plan.today is not None else None
    switched = plan.earnings.substitution * per_week(plan.store)
    parts = f"{week.profit - switched:,.2f} direct, {switched:,.2f} from substitution"
    yield "Profit", f"{week.profit:,.2f} a week ({parts}), {year.profit:,.0f} a year"
    takings = f"{week.takings:,.2f} a week, {year.takings:,.0f} a year"
    yield "Takings", takings + _on_today(week.takings, today.takings if today else 0)
    units = f"{week.units:,.0f} a week, {year.units:,.0f} a year"
    yield "Units", units + _on_today(week.units, today.units if today else 0)
    if week.margin is not None:
        before = "" if today is None or today.margin is None else f" (today {today.margin:.1%})"
        yield "Margin", f"{week.margin:.1%} of takings before tax{before}"


def _on_today(new: float, old: float) -> str:
    return f" ({new / old - 1:+.1%} on today)" if old > 0 else ""


def _summary(plan: Plan) -> Iterable[tuple[str, str]]:
    from shelfplanner.analysis.trade import WEEKS_A_YEAR, per_week

    store, record, today = plan.store, plan.search, plan.current_profit
    week = per_week(store)
    yield from _trade_lines(plan)
    if record is not None and today is not None:
        gain = (plan.profit - today) * week
        share = f", {plan.profit / today - 1:+.1%}" if today > 0 else ""
        likely = ""
        if plan.gain_range is not None:
            likely = " (likely {:+,.2f} to {:+,.2f})".format(*(end * week for end in plan.gain_range))
        if plan.changes.work:
            yield "Extra profit", f"{gain:+,.2f} a week{share}{likely}, {gain * WEEKS_A_YEAR:+,.0f} a year"
            time, unit = rough_time(plan.work_hours)
            yield "Work", f"{plan.changes.count:,} items to change, about {time:,g} {unit}"
        else:
            yield "Extra profit", "none: nothing is worth changing"
    yield "Items stocked", f"{int((plan.facings > 0).sum()):,} of {len(store.items):,}"
    if findings := _findings_text(plan):
        yield "Items found", findings
    yield "Shelf used", f"{PLAIN.length(plan.used_mm)} of {PLAIN.length(plan.fitted_store.shelf_length_mm)}"
    if plan.gap is not None:
        limit = "" if plan.change_limit is None else f" with changes limited to {plan.change_limit:,}"
        limit += " by changing this section" if record is not None and record.section else ""
        is_kept = record is not None and not (record.afresh or record.tidy) and store.keeps_layout and store.positions
        limit += " with the layout kept" if is_kept else ""
        limit += ", allowing for its work" if plan.model.change_cost else ""
        # Rounded up, so that it never claims more than was proven.
        verdict = "proven best" if plan.is_proven_best else f"this is within {-(-plan.gap * 1e5 // 1) / 1e5:.3%}"
        yield "Ceiling", f"no plan earns over {(plan.upper_bound or 0) * week:,.2f} a week{limit}; {verdict}"
    if record is not None:
        ran = (
            "annealing from today's shelves" if record.method == "annealing" else f"{record.generations:,} generations"
        )
        ended = "ran its full schedule" if record.stopped_by == "schedule" else f"ended by {record.stopped_by}"
        yield "Search", f"{record.seconds:.1f} s, {ran}, {ended}"
