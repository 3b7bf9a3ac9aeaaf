"""The printed pack of a plan: the whole of it, or the work order for a reset."""

from collections.abc import Callable
from pathlib import Path

from shelfplanner.analysis.steps import has_positions
from shelfplanner.errors import InputError
from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.settings import ShouldStop
from ui.reports.allocation import add_allocation
from ui.reports.bay_sheets import add_bay_sheets
from ui.reports.charts import add_charts
from ui.reports.contents import SECTIONS, WORK_ORDER_SECTIONS, Contents, PackOptions
from ui.reports.flow import Flow
from ui.reports.labels import add_labels
from ui.reports.output import OnFraction, save_report
from ui.reports.page import Report
from ui.reports.paper import default_paper
from ui.reports.planograms import add_planograms
from ui.reports.sheets import add_sheets
from ui.reports.steps import add_change_list
from ui.reports.summary import add_summary
from ui.system.gc_pause import collector_paused
from ui.widgets.messages import tr


def _add_steps(flow: Flow, contents: Contents) -> None:
    (add_bay_sheets if has_positions(contents.plan) else add_change_list)(flow, contents)


_SECTION_BUILDERS = dict(
    zip(
        SECTIONS,
        (add_summary, add_allocation, _add_steps, add_planograms, add_sheets, add_labels, add_charts),
        strict=True,
    )
)


def compose_pack(plan: Plan, options: PackOptions, should_stop: ShouldStop | None = None) -> Report:
    flow = Flow(options.paper or default_paper(options.formats.locale), options.formats, should_stop)
    contents = Contents(plan, options, flow.check_stop)
    for section, add_section in _SECTION_BUILDERS.items():
        if section in options.sections and (section in WORK_ORDER_SECTIONS or not contents.work_order):
            add_section(flow, contents)
    if not flow.pages:
        raise InputError(tr("These choices leave nothing to print. Choose other pages, categories or aisles."))
    return flow.finish(contents.title, plan.store.name)


def write_pdf(
    plan: Plan,
    path: str | Path,
    options: PackOptions | None = None,
    *,
    on_progress: OnFraction | None = None,
    should_stop: ShouldStop | None = None,
    on_note: Callable[[Note], object] = lambda note: None,
) -> int:
    """Writes the pack and returns its number of pages. Needs a Qt application but no screen; runs on any thread.

    `on_note` hears why any label lacks a price or bars.
    Raises Cancelled if stopped, and SaveError if the file cannot be written; an earlier file then stays whole.
    """
    # Every page is kept until the end, so the collector would search them again and again for nothing.
    with collector_paused():
        report = compose_pack(plan, options or PackOptions(), should_stop)
        save_report(report, path, on_progress, should_stop)
        for note in report.notes:
            on_note(note)
        count = len(report.pages)
        del report
    return count
