"""Which of a workbook's sheets to read."""

from shelfplanner.errors import Problem
from shelfplanner.importing.cells.grid import Book, Sheet, column_letter, fault_in
from shelfplanner.importing.cells.texts import listed
from shelfplanner.importing.fields import IDENTITIES
from shelfplanner.importing.headers.detection import DetectedTable, find_table, named_for
from shelfplanner.importing.items.listing import ItemList
from shelfplanner.importing.items.matching import match
from shelfplanner.importing.options import ImportOptions
from shelfplanner.importing.sales_history import is_history_sheet
from shelfplanner.store.columns import ITEM_NEEDS, ITEMS, PLAN_SHEETS, TABLES


def tables_in(book: Book, options: ImportOptions, problems: list[Problem]) -> list[DetectedTable]:
    """Returns a book's tables that are known for what they are or, failing any, the likeliest one."""
    has_items = any(sheet.name == ITEMS.sheet for sheet in book.sheets)
    sheets = [sheet for sheet in book.sheets if sheet.rows and not (has_items and sheet.name in PLAN_SHEETS)]
    sheets = [sheet for sheet in sheets if not is_history_sheet(book, sheet.name)]
    candidates = [table for sheet in sheets if (table := find_table(book.file, sheet, options))]
    tables = _chosen_tables(candidates, options, has_items)
    if read := {table.sheet.name for table in tables}:
        problems += _unread_sheets(book.file, [sheet for sheet in sheets if sheet.name not in read])
    return tables


def _chosen_tables(candidates: list[DetectedTable], options: ImportOptions, has_items: bool) -> list[DetectedTable]:
    """Returns the known tables, without hidden ones if others list items, and an unknown one if items are lacking."""
    known = [each for each in candidates if each.recognised or each.layout in options.answers]
    shown = [each for each in known if not each.sheet.hidden or named_for(each.sheet) == each.table]
    for tables in (shown, known):
        if any(each.table == ITEMS.key for each in tables):
            return tables
    unknown = [each for each in candidates if each not in known and named_for(each.sheet) != "notes"]
    if unknown and (not known or has_items):
        return [*known, max(unknown, key=lambda each: (named_for(each.sheet) == ITEMS.key, len(each.sheet.rows)))]
    return known


def _unread_sheets(file: str, sheets: list[Sheet]) -> list[Problem]:
    """Returns an error for each unread sheet that has one of our names, and one warning for the others."""
    problems = []
    names = []
    for sheet in sheets:
        named = TABLES.get(named_for(sheet) or "")
        if named is not None and named.sheet == sheet.name and len(sheet.rows) > 1:
            headers = ", ".join(column.header for column in named.columns if column.required)
            message = f"The headers of this sheet were not found. It needs {headers}."
            remedy = "Correct them, or rename the sheet."
            problems.append(Problem("error", f"{message} {remedy}", file, sheet.name, f"A{sheet.numbers[0]}"))
        elif named_for(sheet) != "notes" and len(sheet.rows) > 2:
            names.append(sheet.name or "")
    if names:
        problems.append(Problem("warning", f"Not read, being hidden or without a known table: {listed(names)}.", file))
    return problems


def faulty_cells(book: Book) -> list[Problem]:
    """The first formula without a usable value. In a file with no table to be found, it may be the cause."""
    for sheet in book.sheets:
        for number, row in zip(sheet.numbers[:100], sheet.rows, strict=False):
            for column, cell in enumerate(row):
                if fault := fault_in(cell):
                    place = f"{column_letter(column)}{number}"
                    return [Problem("error", f"This cell {fault}", book.file, sheet.name, place)]
    return []


def lists_to_use(lists: list[ItemList], options: ImportOptions) -> list[ItemList]:
    """Chooses among one workbook's lists of items: the fullest, and each other that adds to it."""
    used: list[ItemList] = []
    for items in sorted(lists, key=_fullness, reverse=True):
        detected = items.table.detected
        wanted = options.used.get(detected.place)
        if wanted is None and used:
            wanted = _adds_something(items, used)
        if wanted is not False:
            used.append(items)
    if len(used) > 1 and len({items.table.detected.layout for items in used}) == 1:
        _name_categories_after_sheets(used)
    return [items for items in lists if items in used]


def _fullness(items: ItemList) -> tuple[int, ...]:
    needs = sum(not items.fields.isdisjoint(group) for group in ITEM_NEEDS)
    return bool(items.entries), items.table.detected.sheet.name == ITEMS.sheet, needs


def _adds_something(items: ItemList, used: list[ItemList]) -> bool:
    """Tells whether a sheet adds items, columns or sales to those in use, and says so if it is left out."""
    detected = items.table.detected
    issues = items.table.issues
    shared = len(match([entry for other in used for entry in other.entries], items.entries).pairs)
    duplicate = next((other.table.detected for other in used if other.table.detected.layout == detected.layout), None)
    new_fields = items.fields.difference(IDENTITIES, *(other.fields - other.derived for other in used))
    # Each month's sales may have a sheet of their own.
    is_more_sales = items.is_sales and items.is_dated and all(other.is_dated for other in used if other.is_sales)
    if items.runs or is_more_sales:
        return True
    if (duplicate is not None and 10 * shared <= len(items.entries)) or (duplicate is None and shared and new_fields):
        return True
    issues.clear()
    if items.entries:
        main = (duplicate or used[0].table.detected).sheet.name
        message = (
            f"This sheet was not read: the items come from the sheet “{main}”. To read it, make it a file of its own."
        )
        issues.warn(message, ask=main != ITEMS.sheet and (duplicate is not None or not shared))
    return False


def _name_categories_after_sheets(lists: list[ItemList]) -> None:
    """Uses each sheet's name as its items' category, where no sheet has categories."""
    if any("category" in items.fields for items in lists) or not all("price" in i.fields - i.derived for i in lists):
        return
    for items in lists:
        for entry in items.entries:
            entry.cells["category"] = items.table.detected.sheet.name
        items.fields.add("category")
    lists[0].table.issues.warn("Each sheet lists items but no categories, so its name was read as their category.")
