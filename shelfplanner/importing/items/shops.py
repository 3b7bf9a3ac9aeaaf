"""Files that hold several shops. A plan is for one, so every table with a Store column is cut down to the same."""

from collections import Counter

from shelfplanner.importing.cells.texts import listed
from shelfplanner.importing.dictionary import Rank, dictionary, folded
from shelfplanner.importing.fields import IDENTITIES
from shelfplanner.importing.items.splitting import ALL, is_split, item_keys
from shelfplanner.importing.options import ImportOptions
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.columns import ITEMS


def keep_one_shop(tables: list[ReadTable], options: ImportOptions) -> tuple[str, ...]:
    """Drops the rows of all shops but one, asking which. Returns the shops' names if there are several."""
    own = [table for table in tables if "shop" in table.columns]
    for table in own:
        _drop_sums_of_shops(table)
    names: dict[str, str] = {}
    for name in (str(cell) for table in own for cell in dict.fromkeys(table.columns["shop"]) if cell):
        names.setdefault(folded(name), name)
    if len(names) < 2:
        return ()
    chosen = options.shop or _ask(own, names)
    if chosen is None:
        return ()
    for table in own:
        cells = table.columns["shop"]
        wanted = {cell for cell in set(cells) if cell is None or chosen == ALL or folded(str(cell)) == folded(chosen)}
        if len(wanted) < len(set(cells)):
            table.keep_rows([index for index, cell in enumerate(cells) if cell in wanted])
            table.data.totals = []
        table.is_split = chosen == ALL or not table.mapping.is_clean
    return tuple(names.values())


def _drop_sums_of_shops(table: ReadTable) -> None:
    """Drops the rows of "All stores" or "Total" that stand beside those of single shops."""
    cells = table.columns["shop"]
    names = set(filter(None, cells))
    sums = {name for name in names if _means_all(str(name))}
    if sums and sums != names:
        message = f"The rows of {listed(sorted(map(str, sums)))} were left out as totals."
        table.issues.warn(message, table.sources["shop"])
        table.keep_rows([index for index, cell in enumerate(cells) if cell not in sums])


def _means_all(name: str) -> bool:
    return dictionary().says("total", name) or dictionary().says("everything", name)


def _ask(tables: list[ReadTable], names: dict[str, str]) -> str | None:
    """Asks which shop to keep. Returns None if the values are parts of one shop, such as its floors."""
    split = [table for table in tables if _repeats_rows_by_shop(table)]
    # Where few items stand under several values, the rows are added up, though not without the question.
    likely = "" if split else ALL
    split = split or [table for table in tables if _may_be_of_several_shops(table)]
    if not split:
        return None
    table = max(split, key=lambda each: each.issues.answer("shop") is not None)
    rows: Counter[str] = Counter()
    for cell, count in Counter(cell for each in split for cell in each.columns["shop"]).items():
        rows[folded(str(cell))] += count
    ranked = sorted(names.values(), key=lambda name: -rows[folded(name)])
    text = f"{table.quoted('shop')} has {len(ranked):,} stores: {listed(ranked, 3)}. A plan is for one."
    choices = {name: f"Only {name}" for name in ranked} | {ALL: "All of them, added up"}
    return table.issues.decide("shop", text, table.sources["shop"], choices, likely)


def _may_be_of_several_shops(table: ReadTable) -> bool:
    """Tells whether sales stand under several values of a column that is plainly Store, or any item does."""
    cells = table.columns["shop"]
    if not table.has("units_sold") or not table.has(*IDENTITIES) or len(set(cells) - {None}) < 2:
        return False
    items = item_keys(table)
    header = table.mapping.meanings.get("shop")
    return header is None or header.rank <= Rank.FIRM or len(set(zip(items, cells, strict=True))) > len(set(items))


def _repeats_rows_by_shop(table: ReadTable) -> bool:
    """Tells whether a table has the same items, or any shelves or limits, under several values of Store."""
    cells = table.columns["shop"]
    if table.detected.table != ITEMS.key:
        return len(set(cells) - {None}) > 1
    return any(name in table.columns for name in IDENTITIES) and is_split(item_keys(table), cells)
