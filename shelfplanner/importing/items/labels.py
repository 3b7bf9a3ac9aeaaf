"""Names and categories as tills write them: with variations, codes, tokens and paths."""

import re
from collections import Counter

from shelfplanner.importing.cells.texts import listed
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.fields import VARIATIONS
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.draft import Cell

_CODE_FIRST = re.compile(r"\[([^][]{1,40})]\s*(.+)")
# As accounts programs head an item's sales.
_NAME_IN_BRACKETS = re.compile(r"(\S{0,20}\d\S{0,20}) \((.+)\)")
_TOKEN = re.compile(r" \((?=[A-Z]*\d)[A-Z0-9]{12,}\)")
_LEVELS = re.compile(r"\s*(?:>+|»|›|→|::|\\)\s*")
_WEAK_LEVELS = re.compile(r"\s*[/:|]\s*")


def share_labels(table: ReadTable) -> None:
    """Tidies the spaces in names and labels, and copies them to the variants that share a handle."""
    columns = table.columns
    for name in ("name", "category", "sub_category", "brand", "supplier"):
        if name in columns:
            tidied = {cell: " ".join(str(cell).split()) if cell else None for cell in set(columns[name])}
            columns[name] = [tidied[cell] for cell in columns[name]]
        if name in columns and "handle" in columns:
            known: dict[Cell, Cell] = {}
            for index, (handle, cell) in enumerate(zip(columns["handle"], columns[name], strict=True)):
                if handle and cell:
                    known.setdefault(handle, cell)
                elif handle:
                    columns[name][index] = known.get(handle)


def name_variations(table: ReadTable) -> None:
    """Adds each row's variation to its name."""
    columns = table.columns
    for variations in (columns[name] for name in VARIATIONS if name in columns and "name" in columns):
        plain = {cell for cell in set(variations) if not cell or dictionary().says("no_variation", str(cell))}
        columns["name"] = [
            name if variation in plain or not name or name == variation else f"{name} {variation}"
            for name, variation in zip(columns["name"], variations, strict=True)
        ]


def fill_categories(table: ReadTable) -> None:
    """Fills empty categories from the row above, where a report names each category once."""
    cells = table.columns.get("category")
    if not cells or not cells[0] or None not in cells or "category" in table.from_headings:
        return
    named = [cell for cell in cells if cell]
    is_grouped = 2 * len(named) <= len(cells) or len(table.data.totals) >= len(named)
    if len(set(named)) == len(named) > 1 and is_grouped:
        message = "Each category is named once, so the empty cells below it were read as the same category."
        table.issues.warn(message, table.sources["category"], table.data.numbers[cells.index(None)])
        for index in range(1, len(cells)):
            cells[index] = cells[index] or cells[index - 1]


def split_codes_from_names(table: ReadTable) -> None:
    """Reads "[A1] Oat crackers", or the heading "A1 (Oat crackers)", as an SKU and a name."""
    columns = table.columns
    if "name" not in columns:
        return
    distinct = set(filter(None, columns["name"]))
    patterns = (_CODE_FIRST, _NAME_IN_BRACKETS) if "name" in table.from_headings else (_CODE_FIRST,)
    parts = {name: found.groups() for name in distinct for each in patterns if (found := each.fullmatch(str(name)))}
    # A code belongs to one name, unlike a tag such as [Organic].
    if 2 * len(parts) > len(distinct) and len({code for code, _ in parts.values()}) >= 0.9 * len(parts):
        table.sources.setdefault("sku", table.sources["name"])
        pairs = zip(columns.get("sku") or [None] * len(columns["name"]), columns["name"], strict=True)
        columns["sku"] = [sku or (parts[name][0] if name in parts else None) for sku, name in pairs]
        columns["name"] = [parts[name][1] if name in parts else name for name in columns["name"]]


def tidy_categories(table: ReadTable) -> None:
    """Takes the till's tokens off categories, and one level from paths such as "Food > Biscuits"."""
    cells = table.columns.get("category", [])
    names: dict[Cell, str] = {cell: _TOKEN.sub("", str(cell)) for cell in dict.fromkeys(cells) if cell}
    paths = _paths(names)
    if any(len(path) > 1 for path in paths.values()):
        level = _ask_for_level(table, names, paths)
        _add_sub_categories(table, paths, level)
        names = _names_at(level, names, paths)
    if any(name != cell for cell, name in names.items()):
        table.columns["category"] = [names.get(cell) for cell in cells]


def _paths(names: dict[Cell, str]) -> dict[Cell, list[str]]:
    """Splits each category into its levels."""
    if any(map(_LEVELS.search, names.values())):
        return {
            cell: _LEVELS.split(text.split(", ")[0]) if _LEVELS.search(text) else [text] for cell, text in names.items()
        }
    weak = {cell: _WEAK_LEVELS.split(text) for cell, text in names.items()}
    roots = [path[0] for path in weak.values() if len(path) > 1]
    # "Tea / Coffee" is one name, unless most categories look so and share their first parts.
    are_paths = 2 * len(roots) > len(weak) and len(set(roots)) < len(roots)
    return weak if are_paths else {cell: [text] for cell, text in names.items()}


def _ask_for_level(table: ReadTable, names: dict[Cell, str], paths: dict[Cell, list[str]]) -> int:
    deepest = max(paths, key=lambda cell: len(paths[cell]))
    choices = {
        str(level): listed(list(dict.fromkeys(path[:level][-1] or names[cell] for cell, path in paths.items())), 2)
        for level in range(len(paths[deepest]), 0, -1)
    }
    text = f"The categories have levels, as in “{names[deepest]}”. Which level shares shelf space?"
    return int(table.issues.decide("level", text, table.sources.get("category"), choices))


def _add_sub_categories(table: ReadTable, paths: dict[Cell, list[str]], level: int) -> None:
    """Makes the level below the chosen one the sub-category, unless a column gives that."""
    below = {cell: path[level] for cell, path in paths.items() if len(path) > level}
    if below and "sub_category" not in table.columns:
        table.columns["sub_category"] = [below.get(cell) or None for cell in table.columns["category"]]
        if "category" in table.sources:
            table.sources["sub_category"] = table.sources["category"]


def _names_at(level: int, names: dict[Cell, str], paths: dict[Cell, list[str]]) -> dict[Cell, str]:
    """Returns each category's name at a level. "Other" under Food and under Drinks keep their parents' names."""
    own = {cell: path[:level][-1] or names[cell] for cell, path in paths.items()}
    uses = Counter(name for name, *_ in {(name, *paths[cell][:level]) for cell, name in own.items()})
    return {cell: " > ".join(paths[cell][:level][-2:]) if uses[name] > 1 else name for cell, name in own.items()}
