"""`shelfplanner optimize FILE...`."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from shelfplanner.errors import InputError
from shelfplanner.files.project_file import SUFFIX, is_project, save_project
from shelfplanner.notes import Note
from shelfplanner.project import Project
from shelfplanner.settings import METHODS, Progress, SearchSettings
from shelfplanner.store.build import build_store
from shelfplanner.store.overrides import with_planning
from ui.cli.console import complain, progress_bar, stop_on_interrupt, stray_output_diverted
from ui.cli.inputs import Loaded, add_file_arguments, load
from ui.cli.outputs import check_output, locked_for_writing
from ui.cli.plan_day import add_day_argument, for_day
from ui.cli.printing import add_printing_arguments, pack_options
from ui.cli.projects import add_section_arguments, section_of
from ui.cli.results import print_plan
from ui.system.offscreen import start_offscreen_qt

if TYPE_CHECKING:
    from shelfplanner.plan import Plan

_SETTINGS = (
    "method",
    "seed",
    "time_limit",
    "generations",
    "population",
    "prove",
    "max_changes",
    "hours",
    "tidy",
    "afresh",
    "move_shelves",
    "spare_boards",
)


class PlannedLiterally(Note):
    template = (
        "This plan takes every figure as exact, counts no work, and may drop best sellers or whole sub-categories and "
        "move packs anywhere. For the window's forecast and safeguards, add --planning careful."
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument
    add("--out", type=Path, metavar="PLAN", help=f"write the plan as a workbook (.xlsx) or a project ({SUFFIX})")
    add("--report", type=Path, metavar="PACK.pdf", help="write the work order of a reset, else the whole pack")
    add("--seed", type=int, metavar="N", help=f"the same seed gives the same plan (default {SearchSettings.seed})")
    add("--time-limit", type=float, metavar="SECONDS", help="stop then, with the best plan so far")
    add("--generations", type=int, metavar="N", help="stop after this many generations")
    add("--population", type=int, metavar="N", help="children bred in each generation")
    add("--method", choices=METHODS, help=f"default {SearchSettings.method}; published is the paper's algorithm")
    add("--prove", action="store_true", default=None, help="tighten the bound, and improve the plan if possible")
    add("--max-changes", type=int, metavar="N", help="change or move at most this many items")
    add("--hours", type=float, metavar="H", help="order no more work than fits in this time")
    add("--planning", choices=("careful", "literal"), help="in place of the store's own setting")
    add("--layout", choices=("keep", "rearrange"), help="leave items on their shelves and in order, or move them about")
    add("--move-shelves", action="store_true", default=None, help="raise, lower, add or remove shelves where that pays")
    add("--spare-boards", type=int, metavar="N", help="with --move-shelves, add at most this many shelves")
    add("--tidy", action="store_true", default=None, help="set the section out in square blocks")
    add("--afresh", action="store_true", default=None, help="lay the store out anew, whatever stands where today")
    add_printing_arguments(parser)
    add_day_argument(parser)
    add_section_arguments(parser)


def run(args: argparse.Namespace) -> int:
    given = {name: getattr(args, name) for name in _SETTINGS if getattr(args, name) is not None}
    # Bad settings and paths are refused before anything slow begins.
    SearchSettings(**given)
    for path, suffixes in ((args.out, (".xlsx", SUFFIX)), (args.report, (".pdf",))):
        if path is not None:
            check_output(path, suffixes, args.files)
    if args.for_supplier and (is_project(args.out) if args.out else not args.report):
        raise InputError("--for-supplier goes with --out PLAN.xlsx or --report PACK.pdf. A project holds your costs.")
    # All of the search is imported first: two threads importing one package can each get half of it.
    import shelfplanner.planning  # noqa: F401
    from shelfplanner.search.warm_up import start_warm_up

    start_warm_up(args.method or SearchSettings.method)
    loaded = _planned_as(for_day(load(args), args.plan_for), args.planning, args.layout)
    settings = replace(loaded.project.settings, section=section_of(args), **given)
    plan = _search(loaded, settings)
    notes = _literal_warning(loaded, args)
    try:
        _write(replace(loaded.project, plan=plan, settings=settings.lasting()), plan, args, notes)
    finally:
        # A disk that filled up meanwhile must not cost the result as well.
        print_plan(plan, [*loaded.warnings, *map(str, notes)], args.json)
    return 0


def _planned_as(loaded: Loaded, planning: str | None, layout: str | None) -> Loaded:
    """What was loaded, set to this kind of planning and of layout. A saved project keeps the settings."""
    if planning is None and layout is None:
        return loaded
    draft = with_planning(loaded.project.draft, planning, layout)
    return replace(loaded, project=replace(loaded.project, draft=draft), store=build_store(draft))


def _literal_warning(loaded: Loaded, args: argparse.Namespace) -> list[Note]:
    """A till's files say nothing of how to plan, so say what the default leaves out."""
    settings = loaded.project.draft.settings
    is_unsaid = not settings.origins and settings.get("planning") is None
    return [PlannedLiterally()] if is_unsaid and not is_project(args.files[0]) else []


def _search(loaded: Loaded, settings: SearchSettings) -> Plan:
    from shelfplanner.analysis.trade import per_week
    from shelfplanner.planning import optimise

    start = loaded.project.plan
    with stray_output_diverted(), stop_on_interrupt() as should_stop, progress_bar("Optimising") as show:

        def best(profit: float | None) -> str:
            return "" if profit is None else f", best {profit * per_week(loaded.store):,.2f} a week"

        def report(progress: Progress) -> None:
            show(progress.fraction, progress.phase + best(progress.best))

        plan = optimise(loaded.store, settings, start=start, on_progress=report, should_stop=should_stop)
        show(1, ("stopped" if should_stop() else "done") + best(plan.profit))
    return plan


def _write(project: Project, plan: Plan, args: argparse.Namespace, notes: list[Note]) -> None:
    if args.out is not None:
        if is_project(args.out):
            with locked_for_writing(args.out):
                save_project(project, args.out)
        elif args.for_supplier:
            from shelfplanner.files.supplier_workbook import write_supplier_plan

            write_supplier_plan(plan, args.out)
        else:
            from shelfplanner.files.plan_workbook import write_plan

            write_plan(plan, args.out)
        complain(f"Wrote {args.out}")
    if args.report is not None:
        start_offscreen_qt()
        from ui.reports.pack import write_pdf

        with progress_bar("Writing the pack") as show:
            options = pack_options(args, project)
            write_pdf(plan, args.report, options, on_progress=show, on_note=notes.append)
            show(1)
        complain(f"Wrote {args.report}")
