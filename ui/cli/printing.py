"""The flags that `optimize` and `report` share, for labels and for a supplier's copy."""

from __future__ import annotations

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from shelfplanner.project import Project
from ui.reports.label_sizes import DEFAULT_LABEL_SIZE, LABEL_SIZES

if TYPE_CHECKING:
    from ui.reports.contents import PackOptions


def add_printing_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    sizes = ", ".join(f"{key} {size.width} x {size.height} mm" for key, size in LABEL_SIZES.items())
    add("--label-size", choices=tuple(LABEL_SIZES), default=DEFAULT_LABEL_SIZE, help=sizes)
    add("--per-100", action="store_true", help="give labels' unit prices per 100 g or ml, not per kg or litre")
    add("--for-supplier", action="store_true", help="write only the shelves: no costs, margins, profits or sales")


def pack_options(args: argparse.Namespace, project: Project) -> PackOptions:
    """The options that these flags give. Qt must be running."""
    from ui.reports.contents import PackOptions

    options = PackOptions(photos=project.photos, draft=project.draft, label_size=args.label_size, per_100=args.per_100)
    return replace(options, sections=frozenset({"planogram"})) if args.for_supplier else options
