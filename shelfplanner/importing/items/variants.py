"""Web shops that list a product once as a parent, and below it each variant that is sold."""

from shelfplanner.importing.cells.texts import code_of, counted
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.draft import Cell

_INHERITED = (
    "category",
    "sub_category",
    "brand",
    "supplier",
    "width_cm",
    "height_cm",
    "depth_cm",
    "cost",
    "tax_percent",
)


def fold_parents(table: ReadTable) -> None:
    """Fills each variant's gaps from its parent, and drops parents that have no price."""
    columns = table.columns
    data = table.data
    if "parent" not in columns or "sku" not in columns or "price" not in columns:
        return
    fallbacks: list[list[Cell]] = [
        list(map(code_of, data.column(column))) for column in table.mapping.fallbacks.get("sku", ())
    ]
    rows = {code: index for codes in (*fallbacks, columns["sku"]) for index, code in enumerate(codes) if code}
    parents = set()
    for index, code in enumerate(columns["parent"]):
        parent = rows.get(str(code).removeprefix("id:").strip()) if code else None
        if parent is not None and parent != index and columns["price"][parent] is None:
            parents.add(parent)
            for cells in (columns[name] for name in _INHERITED if name in columns):
                cells[index] = cells[parent] if cells[index] is None else cells[index]
    if not parents:
        return
    table.issues.warn(
        f"Left out {counted(len(parents), 'row')} of products that are sold as variants. "
        "The variants took their category and size where they had none.",
        table.sources["sku"], data.numbers[min(parents)],
    )  # fmt: skip
    table.keep_rows([index for index in range(len(data.rows)) if index not in parents])
