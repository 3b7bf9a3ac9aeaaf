"""`shelfplanner batch FOLDER --out FOLDER`"""

import argparse
from dataclasses import asdict
from pathlib import Path

from shelfplanner.batch.chain import shops_in
from shelfplanner.batch.folder import chain_files
from shelfplanner.batch.job import Recipe
from shelfplanner.batch.outcome import Outcome
from shelfplanner.batch.run import SUMMARY, Batch, run_batch, run_chain
from shelfplanner.batch.summary import errors_of, warnings_of
from shelfplanner.errors import Cancelled, InputError
from shelfplanner.importing.loading import open_books
from shelfplanner.settings import SearchSettings, ShouldStop
from ui.cli.console import complain, print_json, print_warnings, progress_bar, say, stop_on_interrupt
from ui.cli.inputs import add_reading_flags, import_options
from ui.cli.outputs import check_output
from ui.reports.batch_packs import PackWriter
from ui.system.log import start_log


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="holds one spreadsheet or .shelfplan project for each store")
    add("--out", type=Path, required=True, metavar="FOLDER", help="where the plans, the packs and the summary go")
    add("--by-store", action="store_true", help="join the files, and plan each value of their Store column as a shop")
    add("--planning", choices=("careful", "literal"), help="in place of each store's own setting")
    add("--layout", choices=("keep", "rearrange"), help="leave items on their shelves and in order, or move them about")
    add("--afresh", action="store_true", help="lay each store out anew, whatever stands where today")
    add("--seed", type=int, default=SearchSettings.seed, metavar="N", help="the same seed gives the same plans")
    add("--time-limit", type=float, metavar="SECONDS", help="for each store's search")
    add("--max-changes", type=int, metavar="N", help="change the facings of at most N items in each store")
    add("--paper", type=str.lower, choices=("a4", "letter"), help="by default, your country's")
    add_reading_flags(parser)


def run(args: argparse.Namespace) -> int:
    settings = SearchSettings(
        seed=args.seed, time_limit=args.time_limit, max_changes=args.max_changes, afresh=args.afresh
    )
    packs = PackWriter(args.paper and args.paper.capitalize())
    recipe = Recipe(packs, settings, import_options(args), args.planning, args.layout)
    summary = args.out / SUMMARY
    if args.out.is_dir():
        check_output(summary, [".xlsx"])
    start_log()
    with stop_on_interrupt() as should_stop:
        batch = _plan(args, recipe, should_stop)
    print_warnings(_about(label, warning) for label, warning in warnings_of(batch.stores))
    for label, error in errors_of(batch.stores):
        complain(f"Error: {_about(label, error)}")
    if args.json:
        print_json({"summary": str(summary), "stores": [asdict(store) for store in batch.stores]})
    else:
        for store in batch.stores:
            say(f"{store.label}: {_result(store)}")
        say(f"{_tally(batch)}. The summary is {summary}.")
    if batch.count("waiting"):
        complain("Stopped. Run the same command again to go on from here.")
        return Cancelled.exit_status
    return InputError.exit_status if batch.count("failed") else 0


def _plan(args: argparse.Namespace, recipe: Recipe, should_stop: ShouldStop) -> Batch:
    with progress_bar("Planning") as show:

        def report(batch: Batch) -> None:
            show(batch.fraction, _tally(batch))

        if not args.by_store:
            return run_batch(args.folder, args.out, recipe, report, should_stop)
        books = open_books(chain_files(args.folder), should_stop=should_stop)
        shops = shops_in(books, recipe.options, lambda share: show(0, f"{share:.0%} read"), should_stop)
        return run_chain(shops, args.folder, args.out, recipe, report, should_stop)


def _tally(batch: Batch) -> str:
    failed = f", {count:,} failed" if (count := batch.count("failed")) else ""
    return f"{batch.count('planned', 'kept'):,} of {len(batch.stores):,} stores planned{failed}"


def _result(store: Outcome) -> str:
    if store.profit is None:
        return "failed" if store.status == "failed" else "not done yet"
    gain = "" if store.gain_share is None else f", {store.gain_share:+.1%} against today"
    weekly = store.profit * 7 / (store.period_days or 7)
    return f"profit {weekly:,.2f} a week{gain}" + (" (planned earlier)" if store.status == "kept" else "")


def _about(label: str, message: str) -> str:
    """A message after its store's label, unless it starts with that already."""
    return message if message.startswith((f"{label}:", f"{label},")) else f"{label}: {message}"
