"""The tables that staff tick: a reset's tasks, and the stock left to sell through."""

from collections.abc import Collection, Iterator, Sequence

from shelfplanner.analysis.checklist import Sheet
from shelfplanner.analysis.tables import records
from ui.reports.contents import Contents
from ui.reports.flow import Flow
from ui.reports.paper import MM
from ui.reports.table_layout import COMPACT, Column, GroupHeading, Row, TableLayout, without_empty_columns
from ui.reports.task_text import TaskText, sheet_title, task_headers
from ui.reports.typography import NOTE
from ui.widgets.messages import tr

# A work order's steps start under its summary if this much of the page is left.
_SHARED_PAGE_ROOM = 60 * MM


def task_table(flow: Flow, text: TaskText, sheet: Sheet) -> TableLayout:
    """One bay's tasks."""
    rows: list[Row] = []
    last_board = max((n for n, task in enumerate(sheet.tasks) if task.board), default=None)
    for n, task in enumerate(flow.stoppable(sheet.tasks)):
        rows.append(text.line(task, sheet))
        if n == last_board:
            rows.append(GroupHeading(tr("From here on, the shelves have their new numbers")))
    return _checklist(flow, _task_columns(), rows)


def sell_through_list(flow: Flow, contents: Contents, skus: Collection[str]) -> TableLayout | None:
    """Those of these items that leave the range, if any do."""
    number = contents.number
    rows = []
    for row in records(contents.sell_through[contents.sell_through["sku"].isin(list(skus))]):
        name = contents.name(row.sku) or row.sku
        weeks = tr("will not sell") if row.weekly_units == 0 else number(row.weeks, 1)
        rows.append((name, number(row.capacity), number(row.weekly_units, 1), weeks, row.sku))
    title = Column(tr("Stock to sell through: stop ordering it, and sell or return what is left"), "name")
    headers = tr("On a full shelf"), tr("Sold a week"), tr("Weeks to sell")
    columns = [title, *(Column(header.replace(" ", "\u00a0"), "number") for header in headers), Column(tr("SKU"))]
    return _checklist(flow, columns, rows) if rows else None


def add_change_list(flow: Flow, contents: Contents) -> None:
    """The steps of a plan without today's positions: the facings that change, by category."""
    if contents.plan.today is None:
        _add_left_out(flow, contents)
        return
    note = tr("In each category, take off first, to make room.") if contents.sheets else tr("Nothing changes.")
    if contents.placed and contents.sheets:
        note += " " + tr("Today's positions are not known, so moves are not listed: follow the drawings.")
    legend = contents.legend(tr("Tick each line when it is done."), contents.changes)
    if contents.work_order and flow.pages and flow.room > _SHARED_PAGE_ROOM:
        flow.page.legend = legend
        flow.heading(tr("Steps"))
        flow.paragraph(note, NOTE)
        flow.continue_as(tr("Steps"))
    else:
        flow.new_page(tr("Steps"), legend=legend)
        flow.title(tr("Steps"), note)
    if contents.sheets:
        rows = list(flow.stoppable(_change_rows(contents)))
        _checklist(flow, [*_task_columns(), Column(tr("Where"))], rows).add()
    if sell_through := sell_through_list(flow, contents, contents.changes):
        sell_through.add()


def _task_columns() -> list[Column]:
    headers = task_headers()
    return [
        Column(headers.shelf),
        Column(headers.verb),
        Column(headers.number),
        Column(headers.what, "name"),
        Column(headers.facings, "number"),
        Column(headers.sku),
    ]


def _checklist(flow: Flow, columns: list[Column], rows: Sequence[Row]) -> TableLayout:
    columns, rows = without_empty_columns(columns, rows)
    ticked = [row if isinstance(row, GroupHeading) else ("", *row) for row in rows]
    return TableLayout(flow, [Column("", "tick"), *columns], ticked, COMPACT)


def _change_rows(contents: Contents) -> Iterator[Row]:
    """A row for each task, with every place that its item has in the plan."""
    text = TaskText(contents.plan, contents.options.formats)
    runs: dict[str, list] = {}
    for run in contents.all_runs:
        runs.setdefault(run.sku, []).append(run)

    def where(sku: str) -> str:
        own = runs.get(sku, [])
        if not contents.placed:
            return "".join(tr("no. {0}").format(run.position) for run in own)
        place = tr("aisle {0}, bay {1}, shelf {2}, no.\u00a0{3}")
        places = [place.format(run.aisle, run.bay, run.shelf, run.position) for run in own]
        if len(own) > 1:
            places = [tr("{0} at {1}").format(run.facings, each) for run, each in zip(own, places, strict=True)]
        return "; ".join(places)

    for sheet in contents.sheets:
        yield GroupHeading(sheet_title(sheet))
        for task in sheet.tasks:
            line = text.line(task, sheet)
            yield *(line._replace(what=contents.name(line.sku)) if line.sku else line), where(line.sku)


def _add_left_out(flow: Flow, contents: Contents) -> None:
    plan = contents.plan
    rows: list[Row] = []
    chosen, skus = set(contents.categories), []
    for category, members in zip(plan.store.categories, plan.model.members, strict=True):
        left_out = [plan.store.items[index].sku for index in members[plan.facings[members] == 0]]
        if left_out and category.name in chosen:
            rows += [GroupHeading(category.name), *((sku, contents.name(sku)) for sku in left_out)]
            skus += left_out
    flow.new_page(tr("Steps"), legend=contents.legend(tr("Tick each line when it is done."), skus))
    flow.title(tr("Steps"), tr("The data has no Current facings, so the plan cannot be compared with today."))
    if rows:
        flow.paragraph(tr("The plan leaves these items out. Take off any that are on the shelves."))
        _checklist(flow, [Column(tr("SKU")), Column(tr("Name"), "name")], rows).add()
    else:
        flow.paragraph(tr("The plan stocks every item, so there is nothing to take off."))
