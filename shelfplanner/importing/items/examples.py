"""A few of a table's own rows, kept before they are added up, to be shown worked through."""

from shelfplanner.importing.items.money import number, quotient
from shelfplanner.importing.tables.reading import Example, ReadTable

_SHOWN = 3
_ITEMS_TRIED = 200


def examples_of(table: ReadTable, groups: list[list[int]]) -> list[Example]:
    """Returns the first rows of a few items. Those that sold several come first: they show a total from a price."""
    columns = table.columns
    examples = []
    for index, *others in groups[:_ITEMS_TRIED]:
        cells = {name: number(own[index]) for name, own in columns.items()}
        units = cells.get("units_sold")
        paid = cells.get("price") or number(quotient(cells.get("gross_sales") or cells.get("net_sales"), units))
        if units and table.counts_refunds_apart:
            units -= abs(cells["refunded"] or 0)
        examples.append(Example(table.data.numbers[index], units, paid if others else None))
    return sorted(sorted(examples, key=lambda each: (each.units or 0) <= 1)[:_SHOWN])
