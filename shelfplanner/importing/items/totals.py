"""A report's own totals, which show whether a row was lost, counted twice or misread."""

from dataclasses import dataclass

from shelfplanner.importing.cells.numbers import rough_number
from shelfplanner.importing.cells.texts import text_of
from shelfplanner.importing.tables.reading import ReadTable, figures


@dataclass(frozen=True)
class FileTotal:
    """What a file's totals row says under one header, and what its rows add up to."""

    file: str
    sheet: str | None
    label: str
    stated: float
    read: float

    @property
    def agrees(self) -> bool:
        return abs(self.stated - self.read) <= max(0.5, 0.001 * abs(self.read))


def reconcile_totals(table: ReadTable) -> tuple[FileTotal, ...]:
    """Compares units and takings with the totals rows, and warns where they differ."""
    found = []
    for name in ("units_sold", "gross_sales", "net_sales"):
        if name not in table.mapping or not table.data.totals:
            continue
        column = table.mapping.columns[name]
        (row, _) = table.data.totals[-1]
        parts = table.mapping.series.get(name, [column])
        rows = [own for _, cells in table.data.totals if (own := [cells[part] for part in parts if part < len(cells)])]
        stated = [[sum(rough_number(cell, mark) or 0 for cell in cells) for cells in rows] for mark in ".,"]
        read = float(figures(table.columns[name]).sum())
        # The last row is the grand total, or else all of them are subtotals.
        if candidates := [total for own in stated if any(own) for total in (own[-1], sum(own))]:
            nearest = min(candidates, key=lambda total: abs(total - read))
            found.append(FileTotal(*table.detected.place, table.detected.label(column), nearest, round(read, 6)))
            if not found[-1].agrees:
                said = " + ".join(map(text_of, rows[-1]))
                message = f"The total says {said}, but the rows read add up to {read:,.10g}. Check the rows."
                table.issues.warn(message, column, row)
    return tuple(found)
