"""A program written against release 2. Never edit it to suit a later release.

It uses every public name and argument that release 1's script does not, and every command, flag and JSON key.
Usage: python release_2_script.py FOLDER. It writes the files of a synthetic shop there.
"""

import contextlib
import csv
import io
import json
import sys
from dataclasses import replace
from datetime import date, timedelta
from importlib.metadata import entry_points
from pathlib import Path

import openpyxl

from shelfplanner import (
    Cancelled,
    ImportOptions,
    Plan,
    SearchSettings,
    Section,
    Store,
    adopt,
    advice,
    evaluate,
    load_store,
    optimise,
    rank_sections,
    update,
    write_plan,
)

MONDAY = date(2026, 1, 5)
RESET_DAY = MONDAY + timedelta(weeks=4)
# SKU, category, units a day and facings. The slow lines have the most room, so a reset pays.
LINES = [
    ("001", "Tea", 1, 4), ("002", "Tea", 9, 1), ("003", "Tea", 4, 1),
    ("004", "Coffee", 1, 4), ("005", "Coffee", 8, 1), ("006", "Coffee", 3, 1),
    ("007", "Cocoa", 2, 3), ("008", "Cocoa", 2, 3),
]  # fmt: skip
BAYS = {"Tea": ("A", 1), "Coffee": ("A", 2), "Cocoa": ("B", 1)}

EVALUATE_KEYS = {
    "profit", "direct_profit", "substitution_profit", "current_profit", "period_days", "planning", "width_cm",
    "facings", "categories", "warnings",
}  # fmt: skip
OPTIMIZE_KEYS = EVALUATE_KEYS | {
    "gain_low", "gain_high", "changes", "work_hours", "work_cost", "upper_bound", "gap", "method", "seed",
    "generations", "stopped_by", "seconds", "history",
}  # fmt: skip
BATCH_KEYS = {
    "file", "status", "error", "name", "currency", "period_days", "profit", "current_profit", "upper_bound", "gap",
    "items", "items_stocked", "items_changed", "width_cm", "shelf_length_cm", "warnings", "outputs",
}  # fmt: skip
# What the till's own file, of two shops and without dates, needs to be read.
READING_FLAGS = (
    "--shelf-length", 150, "--unit", "mm", "--map", "Zq=Units sold", "--answer", "shop=North",
    "--from", "2026-03-02", "--days", 14,
)  # fmt: skip


def write_shop(path: Path) -> Path:
    sheets = {
        "Items": [
            ("SKU", "Name", "Category", "Width (cm)", "Price", "Margin %", "Units sold"),
            *((sku, f"{category} {sku}", category, 10, 4, 30, 7 * daily) for sku, category, daily, _ in LINES),
        ],
        "Store": [("Setting", "Value"), ("Name", "Synthetic"), ("Planning", "careful"), ("Cost of an hour", 1)],
        "Shelves": [("Aisle", "Bay", "Shelf", "Width (cm)"), *((*bay, 1, 60) for bay in BAYS.values())],
        "Positions": [
            ("SKU", "Aisle", "Bay", "Shelf", "Facings"),
            *((sku, *BAYS[category], 1, facings) for sku, category, _, facings in LINES),
        ],
    }
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def write_csv(path: Path, rows: list[tuple]) -> Path:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def write_daily_sales(path: Path, first_day: date) -> Path:
    rows = [(first_day + timedelta(n), sku, daily + n % 2) for n in range(28) for sku, _, daily, _ in LINES]
    return write_csv(path, [("Date", "SKU", "Units sold"), *rows])


def write_till(path: Path, shops: int = 2) -> Path:
    rows = [
        (shop, sku, category, 100, 4, 30, facings, days * daily)
        for shop, days in (("North", 14), ("South", 50))[:shops]
        for sku, category, daily, facings in LINES
    ]
    return write_csv(path, [("Store", "SKU", "Category", "Width", "Price", "Margin %", "Current facings", "Zq"), *rows])


def read_with_options(till: Path) -> None:
    options = ImportOptions(150, "mm", {"Zq": "Units sold"}, first_day=date(2026, 3, 2), days=14)
    store = load_store(till, options=options)
    assert (store.shelf_length_mm, store.items[0].width_mm, len(store.items)) == (1500, 100, len(LINES))


def plan_best_section(store: Store) -> Plan:
    print([(run.sku, run.aisle, run.bay, run.shelf, run.x_mm, run.facings) for run in store.positions])
    seen = []
    ranked = rank_sections(
        store, SearchSettings(), start=evaluate(store), on_progress=seen.append, should_stop=lambda: False
    )
    best = ranked[0]
    assert seen and best.gain > 0 and best.hours > 0 and best.changes > 0 and best.bays
    assert best.gain_per_hour >= ranked[-1].gain_per_hour
    settings = SearchSettings("tuned", 1, None, None, None, False, None, 1, best.section, 2.0, False, False)
    plan = optimise(store, settings)
    assert plan.gain_low <= plan.profit - plan.current_profit <= plan.gain_high
    assert plan.changes.count > 0 and 0 < plan.work_hours <= 2 and plan.work_cost > 0
    assert all(str(sentence) for sentence in advice.gain_sources(plan))
    return plan


def plan_other_ways(store: Store) -> None:
    section = Section(categories=("Tea",), aisles=("B",), bays=(("A", 2),))
    assert section == Section(section.categories, section.aisles, section.bays)
    assert optimise(store, SearchSettings(section=section, hours=1, tidy=True)).placements
    assert optimise(store, SearchSettings(afresh=True, cores=1)).placements
    assert rank_sections(replace(store, positions=())) == ()
    try:
        rank_sections(store, should_stop=lambda: True)
    except Cancelled as error:
        assert error.exit_status == 130
    else:
        raise AssertionError("A ranking that was told to stop went on.")


def live_a_month(plan: Plan, later_sales: Path, folder: Path) -> None:
    assert advice.did_it_pay(plan.store) is None
    assert evaluate(adopt(plan, Section(("Cocoa",)))).facings_by_sku == evaluate(plan.store).facings_by_sku
    store = adopt(plan, section=None, skus=list(plan.facings_by_sku), day=RESET_DAY)
    assert evaluate(store).facings_by_sku == plan.facings_by_sku
    assert advice.learn_from_history(store) is None
    store = update(store, later_sales, options=ImportOptions())
    paid = advice.did_it_pay(store)
    assert paid.day == RESET_DAY and paid.promised > 0 and paid.weeks > 3 and paid.low <= paid.measured <= paid.high
    print(paid.verdict.upper())
    learned = advice.learn_from_history(store)
    print(learned.trend, [(e.category, e.assumed, e.elasticity, e.low, e.high, e.weight) for e in learned.estimates])
    write_plan(evaluate(store), folder / "exported.xlsx", should_stop=lambda: False)
    assert load_store(folder / "exported.xlsx").positions == store.positions


def command(*arguments: object, status: int = 0) -> str:
    """Run the installed `shelfplanner` command in this process, and return its standard output."""
    main = entry_points(group="console_scripts")["shelfplanner"].load()
    with contextlib.redirect_stdout(io.StringIO()) as output:
        ended = main([str(each) for each in arguments])
    assert ended == status, (arguments, ended)
    return output.getvalue()


def answer(*arguments: object, keys: set[str], status: int = 0) -> dict:
    """Run a command with --json, and return its object, which must have these keys."""
    result = json.loads(command(*arguments, "--json", status=status))
    assert keys <= result.keys(), keys - result.keys()
    return result


def run_reading_commands(till: Path, folder: Path) -> None:
    assert command("--version").startswith("Shelfplanner")
    # The self-test itself takes over the process, so it has a test of its own.
    assert "self-test" in command("self-test", "--help")
    command("example", folder / "example.xlsx")
    command("template", folder / "template.xlsx")
    check_keys = {"ready", "missing", "period_days", "items", "problems"}
    checked = answer("check", till, *READING_FLAGS, keys=check_keys)
    assert checked["ready"] and checked["missing"] == []
    assert {"sku", "name", "category", "width_cm", "price", "unit_profit", "units"} <= checked["items"][0].keys()
    assert checked["items"][0]["units"] / checked["period_days"] == 1
    refused = answer("check", folder / "template.xlsx", keys=check_keys, status=2)
    assert {"severity", "file", "sheet", "cell", "message"} <= refused["problems"][0].keys()
    answer("evaluate", folder / "absent.xlsx", keys={"error"}, status=2)
    search = ("--method", "published", "--seed", 4, "--generations", 2, "--population", 4, "--time-limit", 60)
    out = ("--planning", "literal", "--out", folder / "strip.xlsx")
    plan = answer("optimise", till, *READING_FLAGS, *search, *out, keys=OPTIMIZE_KEYS)
    assert (plan["method"], plan["seed"], plan["planning"]) == ("published", 4, "literal")
    assert answer("optimize", till, *READING_FLAGS, "--prove", keys=OPTIMIZE_KEYS)["gap"] < 0.01


def run_routine_commands(shop: Path, sales: Path, later_sales: Path, till: Path, folder: Path) -> None:
    project, pack = folder / "shop.shelfplan", folder / "pack.pdf"
    section = ("--category", "Tea", "--aisle", "B", "--bay", "A:2")
    today = answer("evaluate", shop, sales, keys=EVALUATE_KEYS)
    assert {"category", "width_cm", "items", "facings", "profit"} <= today["categories"][0].keys()
    answer("optimize", shop, "--afresh", keys=OPTIMIZE_KEYS)
    answer("optimize", shop, "--category", "Tea", "--tidy", keys=OPTIMIZE_KEYS)
    limits = ("--max-changes", 6, "--hours", 2, "--out", project, "--report", pack)
    plan = answer("optimize", shop, sales, *section, *limits, keys=OPTIMIZE_KEYS)
    assert {"sku", "aisle", "bay", "shelf", "x_cm", "facings"} <= plan["placements"][0].keys()
    assert 0 < plan["changes"] <= 6 and pack.read_bytes().startswith(b"%PDF")
    printed = answer("report", project, "--out", pack, "--paper", "letter", "--whole-pack", keys={"pages", "warnings"})
    assert printed["pages"] > 0
    out = ("--out", project)
    done = answer("adopt", project, *section, "--date", RESET_DAY, *out, keys={"changes", "changes_left", "warnings"})
    assert (done["changes"], done["changes_left"]) == (plan["changes"], 0)
    update_keys = {"summary", "payoff", "warnings"}
    assert answer("update", project, later_sales, *out, keys=update_keys)["payoff"]
    assert answer("update", project, till, *READING_FLAGS, *out, keys=update_keys)["summary"]


def run_batch(folder: Path) -> None:
    write_till(folder / "chain" / "north.csv")
    flags = ("--seed", 2, "--time-limit", 60, "--max-changes", 6, "--paper", "a4", "--out", folder / "plans")
    result = answer("batch", folder / "chain", *flags, *READING_FLAGS, keys={"summary", "stores"})
    (store,) = result["stores"]
    assert store.keys() >= BATCH_KEYS and store["status"] == "planned" and Path(result["summary"]).is_file()


def main(folder: Path) -> None:
    shop = write_shop(folder / "shop.xlsx")
    till = write_till(folder / "till.csv")
    sales = write_daily_sales(folder / "january.csv", MONDAY)
    later_sales = write_daily_sales(folder / "february.csv", RESET_DAY)
    read_with_options(write_till(folder / "one-shop.csv", shops=1))
    store = load_store(shop, sales)
    plan_other_ways(store)
    live_a_month(plan_best_section(store), later_sales, folder)
    run_reading_commands(till, folder)
    run_routine_commands(shop, sales, later_sales, till, folder)
    run_batch(folder)
    print("All of release 2's names work.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
