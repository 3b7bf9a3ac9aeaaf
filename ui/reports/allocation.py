"""The table of each category's limits, space, range and profit."""

import math

from shelfplanner.analysis.tables import category_table, records
from ui.reports.contents import Contents
from ui.reports.flow import Flow
from ui.reports.table_layout import BoldRow, Column, Row, add_table
from ui.widgets.messages import tr


def add_allocation(flow: Flow, contents: Contents) -> None:
    unit, currency = contents.options.formats.length_unit, contents.plan.store.currency
    table = category_table(contents.plan)
    table = table[table["category"].isin(contents.categories)]
    total = table.sum(numeric_only=True, min_count=1)
    # One category without a maximum leaves the total without one.
    total["max_width_cm"] = table["max_width_cm"].sum(skipna=False)
    total["average_facings"] = total["facings"] / total["items"] if total["items"] > 0 else math.nan
    headers = [
        tr("Items offered"),
        tr("Min width ({0})").format(unit),
        tr("Max width ({0})").format(unit),
        tr("Given width ({0})").format(unit),
        tr("Items stocked"),
        tr("Facings"),
        tr("Facings per item"),
        tr("Profit ({0})").format(currency) if currency else tr("Profit"),
        tr("Share of space"),
        tr("Share of profit"),
    ]

    def cells(name: str, row: dict) -> tuple[str, ...]:
        return (
            name,
            contents.number(row["items_offered"]),
            *(contents.length(row[key]) for key in ("min_width_cm", "max_width_cm", "width_cm")),
            contents.number(row["items"]),
            contents.number(row["facings"]),
            contents.number(row["average_facings"], 1),
            contents.number(contents.weekly(row["profit"]), contents.money_decimals),
            contents.share(row["space_share"]),
            contents.share(row["profit_share"]),
        )

    rows: list[Row] = [cells(row.category, row._asdict()) for row in records(table)]
    rows.append(BoldRow(cells(tr("Total") if contents.whole_store else tr("Total of these"), total.to_dict())))
    note = tr("Expected profit a week. Shares are of the whole store's used shelf and profit.")
    flow.new_page(tr("Space by category"))
    flow.title(tr("Space by category"), note)
    add_table(flow, [Column(tr("Category"), "name"), *(Column(header, "number") for header in headers)], rows)
