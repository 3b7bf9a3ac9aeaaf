"""The flag `--for DATE`, which says on what day the seasons are judged."""

import argparse
from dataclasses import replace
from datetime import date

from shelfplanner.errors import InputError
from shelfplanner.store.build import build_store
from shelfplanner.store.days import read_date
from shelfplanner.store.editing import with_settings
from ui.cli.inputs import Loaded


def add_day_argument(parser: argparse.ArgumentParser) -> None:
    meaning = "stock what is in season on this day; by default, the day after the last sales"
    parser.add_argument("--for", dest="plan_for", type=_day, metavar="YYYY-MM-DD", help=meaning)


def for_day(loaded: Loaded, day: date | None) -> Loaded:
    """What was loaded, set to be planned for this day. A saved project keeps the setting."""
    if day is None:
        return loaded
    draft = with_settings(loaded.project.draft, {"plan_for": day.isoformat()})
    store = build_store(draft)
    if store.planning_day != day:
        raise InputError(
            f"--for is {day}, but the sales or the resets go on after that. Give {store.planning_day} or later."
        )
    return replace(loaded, project=replace(loaded.project, draft=draft), store=store)


def _day(text: str) -> date:
    if (day := read_date(text)) is None:
        raise argparse.ArgumentTypeError(f"“{text}” is not one clear day. Write it as 2026-11-01.")
    return day
