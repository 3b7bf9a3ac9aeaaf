"""`shelfplanner example OUT.xlsx`."""

import argparse

from resources import EXAMPLE, resource
from shelfplanner.atomic_write import replacing
from ui.cli.console import say
from ui.cli.outputs import add_workbook_argument as add_arguments
from ui.cli.outputs import check_new_workbook

__all__ = ["add_arguments", "run"]


def run(args: argparse.Namespace) -> int:
    example = resource(EXAMPLE)
    check_new_workbook(args.out, [example])
    with replacing(args.out) as beside:
        beside.write_bytes(example.read_bytes())
    say(f"Wrote the example store, which is synthetic, to {args.out}")
    return 0
