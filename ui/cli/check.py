"""`shelfplanner check FILE...`: what was understood, what is missing and what is wrong."""

import argparse
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from shelfplanner.errors import InputError, NoFeasiblePlan, Problem
from shelfplanner.store.cells import mm_up, usable_number
from shelfplanner.store.columns import ITEMS, SETTINGS
from shelfplanner.store.draft import Draft, Row
from shelfplanner.store.values import Store, unit_profit
from ui.cli.console import complain, print_json, print_warnings, say
from ui.cli.inputs import add_file_arguments as add_arguments
from ui.cli.inputs import read

if TYPE_CHECKING:
    from shelfplanner.importing.assembling import Imported, TableReading

__all__ = ["add_arguments", "run"]


def run(args: argparse.Namespace) -> int:
    from shelfplanner.importing.loading import Imported, check_imported

    try:
        _, imported = read(args)
    except InputError as error:
        if args.json:
            print_json(_report(False, (), Imported(Draft()), error.problems))
        raise
    checked = check_imported(imported)
    ready = checked.store is not None
    clashes = _clashing_rules(checked.store) if checked.store is not None else []
    checked = replace(checked, problems=(*checked.problems, *clashes))
    if args.json:
        print_json(_report(ready, checked.missing, imported, checked.problems))
    else:
        _describe(imported.readings, imported.draft)
        say(f"Missing: {', '.join(checked.missing)}." if checked.missing else "Nothing required is missing.")
        verdict = "The data is complete, but no plan can meet the rules." if clashes else "Ready to optimise."
        say(verdict if ready else "Not ready to optimise.")
    print_warnings(problem for problem in checked.problems if problem.severity == "warning")
    if ready:
        return 0
    complain(f"Error: {InputError(checked.problems)}")
    return InputError.exit_status


def _clashing_rules(store: Store) -> list[Problem]:
    """Why no plan can meet the rules, as warnings, since the files themselves are sound."""
    from shelfplanner.demand.model import build_model
    from shelfplanner.layout.clashes import refuse_clashes
    from shelfplanner.search.feasibility import narrowest_plan
    from shelfplanner.store.shop_rules import RulesRefused

    try:
        model = build_model(store)
        narrowest_plan(model)
        refuse_clashes(model)
    except RulesRefused as error:
        return [Problem("warning", f"No plan can meet the rules. {' '.join(str(error).splitlines())}")]
    except NoFeasiblePlan as error:
        return [Problem("warning", f"No plan can meet the rules. {reason}") for reason in str(error).splitlines()]
    return []


def _describe(readings: Sequence["TableReading"], draft: Draft) -> None:
    from shelfplanner.importing.confirming import by_layout

    for alike in by_layout(reading for reading in readings if reading.used).values():
        # Tables of one layout are described once, unless their figures had them read differently.
        for fields in dict.fromkeys(reading.fields for reading in alike):
            same = [reading for reading in alike if reading.fields == fields]
            say(f"{'; '.join(reading.place for reading in same)}: {same[0].table}")
            _describe_table(same[0])
    rows = [row for row in draft.items if row.in_use]
    aside = sum(row.get("set_aside") is True for row in draft.items)
    categories = {row.get("category") for row in rows} - {None}
    say(f"Items: {len(rows):,}. Categories: {len(categories):,}." + (f" Rows set aside: {aside:,}." if aside else ""))


def _describe_table(reading: "TableReading") -> None:
    """Print what the window asks the manager to confirm: the roles, the other columns, and some rows worked through."""
    from shelfplanner.importing.confirming import (
        ROLE_QUESTIONS,
        columns_text,
        has_figures,
        needs_confirming,
        worked_through,
    )
    from shelfplanner.importing.fields import name_of

    asks_roles = reading.table == ITEMS.key and (needs_confirming(reading) or has_figures(reading))
    lines = []
    shown: set[int] = set()
    for question in ROLE_QUESTIONS if asks_roles else ():
        answer = "the heading rows" if question.is_in_headings(reading) else "not in this file"
        if field := question.field_in(reading.fields):
            columns = question.columns_in(reading.fields)
            shown.update(columns)
            answer = ", ".join(filter(None, (f"“{columns_text(reading.labels, columns)}”", question.ways[field])))
        lines.append((question.text, answer))
    for column, (label, field) in enumerate(zip(reading.labels, reading.fields, strict=True)):
        if column not in shown:
            lines.append((f"“{label}”", name_of(reading.table, field).removesuffix(" (cm)") if field else "not used"))
    width = min(40, max((len(left) for left, _ in lines), default=0))
    for left, right in lines:
        say(f"  {left:<{width}}  {right}")
    for reason in dict.fromkeys(filter(None, reading.reasons)):
        say(f"  {reason}")
    for row in reading.worked if has_figures(reading) else ():
        if figures := worked_through(row):
            say(f"  {'Column' if reading.is_transposed else 'Row'} {row.number}, {row.item}: {figures}")


def _table(reading: "TableReading") -> dict[str, object]:
    from shelfplanner.importing.fields import name_of

    columns = zip(reading.labels, reading.fields, strict=True)
    return {
        "file": reading.file,
        "sheet": reading.sheet,
        "table": reading.table,
        "columns": [
            {"header": label, "read_as": name_of(reading.table, own) if own else None} for label, own in columns
        ],
        "worked_rows": [row._asdict() for row in reading.worked],
    }


def _report(
    ready: bool, missing: Sequence[str], imported: "Imported", problems: Sequence[Problem]
) -> dict[str, object]:
    draft = imported.draft
    categories = {row.get("name"): row for row in draft.categories}
    return {
        "ready": ready,
        "missing": list(missing),
        "period_days": usable_number(SETTINGS, draft.settings, "period_days"),
        "items": [_item(row, categories.get(row.get("category"), Row())) for row in draft.items if row.in_use],
        "problems": [
            {key: getattr(problem, key) for key in ("severity", "file", "sheet", "cell", "message")}
            for problem in problems
        ],
        "tables": [_table(reading) for reading in imported.readings if reading.used],
        "shops": list(imported.shops),
    }


def _item(row: Row, category: Row) -> dict[str, object]:
    """What is known of an item, even if the store cannot be built yet."""

    def number(key: str) -> float | None:
        typical = category.get(f"typical_{key}")
        is_estimated = row.get(key) is None and (key != "margin_percent" or row.get("cost") is None)
        if is_estimated and isinstance(typical, int | float) and math.isfinite(typical):
            return typical
        return usable_number(ITEMS, row, key)

    price, margin, cost, tax = map(number, ("price", "margin_percent", "cost", "tax_percent"))
    is_sound = all(row.get(key) is None or number(key) is not None for key in ("margin_percent", "tax_percent"))
    profit = None
    if price is not None and (margin is not None or cost is not None) and is_sound:
        profit = round(unit_profit(price, margin, cost, tax), 9)
    return {
        "sku": row.text("sku") or None,
        "name": row.text("name") or None,
        "category": row.text("category") or None,
        "width_cm": None if (width := number("width_cm")) is None else mm_up(width) / 10,
        "price": price,
        "unit_profit": profit,
        "units": number("units_sold" if "units_sold" in row.cells else "base_demand"),
    }
