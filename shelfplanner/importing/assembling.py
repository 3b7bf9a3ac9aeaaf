"""From opened files to a draft, with an account of how each table was read."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from shelfplanner.errors import Cancelled, InputError, Problem
from shelfplanner.importing.cells.grid import Book, Stop
from shelfplanner.importing.cells.texts import listed, text_of
from shelfplanner.importing.dictionary import Rank, compact
from shelfplanner.importing.fields import CM_PER_UNIT, IDENTITIES, names
from shelfplanner.importing.headers.detection import field_named
from shelfplanner.importing.items.joining import Joiner, in_order
from shelfplanner.importing.items.listing import ItemList, list_items
from shelfplanner.importing.items.positions import position_rows
from shelfplanner.importing.items.sheet_choice import faulty_cells, lists_to_use, tables_in
from shelfplanner.importing.items.shops import keep_one_shop
from shelfplanner.importing.items.spelling import with_one_spelling
from shelfplanner.importing.items.statuses import drop_repeated_receipts
from shelfplanner.importing.items.totals import FileTotal
from shelfplanner.importing.options import Doubt, ImportOptions, is_not_used
from shelfplanner.importing.readings import TableReading, reading_of
from shelfplanner.importing.sales_history import saved_history, settle_period, with_history
from shelfplanner.importing.tables.issues import IssueLog
from shelfplanner.importing.tables.reading import ReadTable, plain_rows, read_settings, read_table
from shelfplanner.store.cells import usable_number
from shelfplanner.store.columns import ITEMS, SETTINGS, TABLES
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.sales_report import SalesReport

__all__ = ["Imported", "TableReading", "assemble"]


@dataclass(frozen=True)
class Imported:
    draft: Draft
    # What the reading itself found. `check_draft` finds the rest.
    problems: tuple[Problem, ...] = ()
    readings: tuple[TableReading, ...] = ()
    # The item columns that were worked out from totals.
    derived: frozenset[str] = frozenset()
    doubts: tuple[Doubt, ...] = ()
    totals: tuple[FileTotal, ...] = ()
    # The sales by day or period. Unless they are dated, their days only follow each other.
    sales: SalesReport | None = None
    sales_are_dated: bool = False
    # A till's sales were read, and nothing says how many days they cover.
    undated: bool = False
    # The values of a Store column, in the files' order; none unless there are several.
    shops: tuple[str, ...] = ()


def assemble(books: Sequence[Book], options: ImportOptions, should_stop: Stop | None = None) -> Imported:
    """Reads the books' tables into a draft. Raises InputError for a file with no table."""
    _check_options(options)
    try:
        return _assemble(books, options, should_stop)
    except MemoryError:
        pass
    raise InputError("There is not enough memory for these files. Export a shorter period or fewer columns.")


def _assemble(books: Sequence[Book], options: ImportOptions, should_stop: Stop | None) -> Imported:
    problems = [problem for book in books for problem in book.problems]
    by_book, settings = _read_tables(books, options, problems, should_stop)
    tables = [table for own in by_book for table in own]
    wanted = [table for table in tables if options.used.get(table.detected.place, True)]
    shops = keep_one_shop(wanted, options)
    drop_repeated_receipts(wanted)
    used: list[ItemList] = []
    for book, own in zip(books, by_book, strict=True):
        used += _lists_of(book, own, wanted, options, problems)
        _check_cancelled(should_stop)
    others = [table for table in wanted if table.detected.table != ITEMS.key]
    joiner = Joiner()
    joined = _joined(_draft_of(books, others, settings), used, joiner, options)
    doubts = _doubts(wanted, problems)
    problems += joiner.problems + _unused_answers(options, wanted) + _unused_mappings(options, tables)
    if options.shelf_length_cm is not None and joined.draft.shelves:
        problems.append(Problem("warning", "The shelf length given was not used: the Shelves sheet replaces it."))
    draft = with_one_spelling(joined.draft, problems)
    in_use = set(map(id, (*others, *(items.table for items in used))))
    readings = tuple(reading_of(table, id(table) in in_use, draft.items) for table in tables)
    return replace(joined, draft=draft, problems=tuple(problems), readings=readings, doubts=doubts, shops=shops)


def _lists_of(
    book: Book, own: list[ReadTable], wanted: list[ReadTable], options: ImportOptions, problems: list[Problem]
) -> list[ItemList]:
    """Returns the lists of items to use from one book's tables. `wanted` are the tables of all the books."""
    of_items = [table for table in own if table.detected.table == ITEMS.key]
    lists = [list_items(table, wanted) for table in of_items if _is_understood(table, options)]
    if len(lists) < len(of_items):
        problems += faulty_cells(book)
    return lists_to_use(lists, options)


def _draft_of(books: Sequence[Book], tables: list[ReadTable], settings: Row) -> Draft:
    """Returns a draft of everything but the items: settings, history, categories, shelves and so on."""
    draft = Draft(settings=settings, history=saved_history(books))
    for table in tables:
        draft = draft.with_rows(table.detected.table, (*draft.rows(table.detected.table), *plain_rows(table)))
    return draft


def _joined(draft: Draft, used: list[ItemList], joiner: Joiner, options: ImportOptions) -> Imported:
    """Joins the lists into the draft's items, positions and sales."""
    shelves = draft.shelves or tuple(row for items in used for row in items.shelves)
    lists = in_order(used)
    stated_days = usable_number(SETTINGS, draft.settings, "period_days")
    days = settle_period(lists, stated_days, bool(draft.settings.cells), options)
    settings = _completed(draft.settings, used, days, options)
    rows = joiner.join(lists, None if shelves else usable_number(SETTINGS, settings, "shelf_length_cm"))
    positions = (row for items in lists for row in position_rows(items.runs, joiner.skus_of(items), shelves))
    draft = replace(draft, items=tuple(rows), settings=settings, shelves=shelves, positions=tuple(positions))
    sold = max((items for items in lists if items.records), key=lambda items: items.is_dated, default=None)
    sales = sold.records.report(joiner.skus_of(sold)) if sold and sold.records else None
    are_dated = sold is not None and sold.is_dated
    if sales is not None and (are_dated or draft.history is None):
        draft = with_history(draft, sales, are_dated)
    return Imported(
        draft,
        derived=joiner.derived_fields(),
        totals=tuple(total for items in used for total in items.totals),
        sales=sales,
        sales_are_dated=are_dated,
        undated=days is None and any(map(_has_tills_sales, lists)),
    )


def _has_tills_sales(items: ItemList) -> bool:
    return "units_sold" in items.fields and not items.table.mapping.is_clean


def _doubts(tables: list[ReadTable], problems: list[Problem]) -> tuple[Doubt, ...]:
    """Adds the tables' problems to `problems`, and returns their doubts. Files of one layout share each doubt."""
    doubts = [doubt for table in tables for doubt in table.issues.doubts]
    asked = {(doubt.key, doubt.text): doubt for doubt in reversed(doubts)}
    repeats = {doubt.problem for doubt in doubts if asked[doubt.key, doubt.text] is not doubt}
    problems += [problem for table in tables for problem in table.issues.problems if problem not in repeats]
    return tuple(doubt for doubt in doubts if asked[doubt.key, doubt.text] is doubt)


def _read_tables(
    books: Sequence[Book], options: ImportOptions, problems: list[Problem], should_stop: Stop | None
) -> tuple[list[list[ReadTable]], Row]:
    """Each book's tables, and the settings that any of them holds."""
    by_book: list[list[ReadTable]] = []
    settings = Row()
    for book in books:
        by_book.append([])
        detected_tables = tables_in(book, options, problems)
        if not detected_tables:
            message = "There is no table of items in this file. It needs a row of headers, such as SKU, Name and Price."
            raise InputError([Problem("error", message, book.file), *faulty_cells(book)])
        for detected in detected_tables:
            _check_cancelled(should_stop)
            if detected.table == SETTINGS.key:
                issues = IssueLog(detected, options.choices)
                more = read_settings(detected, options, issues)
                settings = Row({**more.cells, **settings.cells}, settings.origins + more.origins)
                problems += issues.problems
            else:
                by_book[-1].append(read_table(detected, options, partial(_check_cancelled, should_stop)))
    return by_book, settings


def _check_cancelled(should_stop: Stop | None) -> None:
    if should_stop is not None and should_stop():
        raise Cancelled


def _check_options(options: ImportOptions) -> None:
    if options.unit is not None and options.unit not in CM_PER_UNIT:
        raise InputError(f"“{options.unit}” is not a unit of length. Use mm, cm, m or in.")
    for theirs, ours in options.mapping.items():
        if not is_not_used(ours) and not any(field_named(table, ours) for table in TABLES):
            known = ", ".join(names(ITEMS.key).values())
            raise InputError(f"“{theirs}” cannot be mapped to “{ours}”, which is no column. Choose from: {known}.")


def _unused_mappings(options: ImportOptions, tables: list[ReadTable]) -> list[Problem]:
    labels = [label for table in tables for label in table.detected.labels if label]
    header_cells = (cell for table in tables for row in table.detected.header for cell in row)
    known = {compact(text) or text for text in (*labels, *map(text_of, header_cells))}
    return [
        Problem("error", f"No column is headed “{theirs}”, so it cannot be mapped. There are {listed(labels, 30)}.")
        for theirs in options.mapping
        if (compact(theirs) or theirs) not in known
    ]


def _unused_answers(options: ImportOptions, tables: list[ReadTable]) -> list[Problem]:
    """Problems for the answers by topic that settle nothing. Those by layout were remembered, and may be stale."""
    problems = []
    for topic, value in options.choices.items():
        if any(topic in table.issues.taken for table in tables):
            continue
        own = [doubt for table in tables for doubt in table.issues.doubts if doubt.topic == topic and doubt.choices]
        if ":" not in topic and not own:
            problems.append(Problem("warning", f"The answer “{topic}={value}” was not needed, and was not used."))
        elif own and not any(doubt.answered for doubt in own):
            offered = listed([choice.value for choice in own[0].choices], 20)
            message = f"“{value}” is no answer to “{topic}”. The choices are {offered}."
            problems.append(replace(own[0].problem, severity="error", message=message))
    return problems


def _is_understood(table: ReadTable, options: ImportOptions) -> bool:
    """Tells whether a table lists items, by its headers or by its values. If not, that becomes its one problem."""
    detected = table.detected
    is_read_by_values = table.has(*IDENTITIES) and table.has("units_sold")
    by_header = [entry for entry in table.mapping.meanings.values() if entry.rank != Rank.GUESS]
    if detected.recognised or detected.layout in options.answers or is_read_by_values or len(by_header) > 2:
        return True
    if table.has(*IDENTITIES) and len(table.mapping.columns) > 2 and (by_header or table.has("price", "width_cm")):
        return True
    table.issues.clear()
    labels = listed(list(filter(None, detected.labels)), 8)
    table.issues.error(
        f"No table of items was recognised: the likeliest headers are {labels}. "
        'Rename them to SKU, Name, Price and so on, or map them, as in --map "Their header=SKU".',
        next(column for column, label in enumerate(detected.labels) if label), ask=True,
    )  # fmt: skip
    return False


def _completed(settings: Row, lists: list[ItemList], days: float | None, options: ImportOptions) -> Row:
    """The Store sheet's settings, with what the other tables and the options tell."""
    inferred: dict[str, Cell] = {"period_days": days} if days else {}
    currencies: Counter[str] = sum((items.table.reader.currencies for items in lists), Counter())
    if currencies:
        inferred["currency"] = currencies.most_common(1)[0][0]
    settings = Row({**inferred, **settings.cells}, settings.origins)
    if options.shelf_length_cm is None:
        return settings
    origins = tuple(origin for origin in settings.origins if "shelf_length_cm" not in origin.letters)
    return Row({**settings.cells, "shelf_length_cm": options.shelf_length_cm}, origins)
