"""`shelfplanner evaluate FILE...`."""

import argparse

from ui.cli.inputs import add_file_arguments, load
from ui.cli.plan_day import add_day_argument, for_day
from ui.cli.results import print_plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add_day_argument(parser)


def run(args: argparse.Namespace) -> int:
    from shelfplanner.planning import evaluate

    loaded = for_day(load(args), args.plan_for)
    print_plan(evaluate(loaded.store), loaded.warnings, args.json)
    return 0
