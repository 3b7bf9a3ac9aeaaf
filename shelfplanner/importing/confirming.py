"""What a manager confirms of a new layout of headers: which column has each role. The window and `check` share it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from shelfplanner.importing.dictionary import compact
from shelfplanner.importing.fields import name_of
from shelfplanner.importing.readings import TableReading, WorkedRow
from shelfplanner.store.columns import ITEMS, POSITIONS

# A field for each column of a table, or "" for one that is not used.
Fields = tuple[str, ...]


@dataclass(frozen=True)
class RoleQuestion:
    """One thing that a plan needs to know of a till's file, and the fields that can tell it."""

    key: str
    text: str
    # Each field with the words that tell it from the others. Where a table has several, the first decides.
    ways: Mapping[str, str]
    # What the values of a fitting column look like, as in `TableReading.kinds`.
    kinds: tuple[str, ...]
    # The role of the heading rows that answer it in a grouped report, as in `options.ROW_ROLES`.
    heading: str = ""

    def is_in_headings(self, reading: TableReading) -> bool:
        """Whether a table's heading rows answer the question."""
        return any(row.role == self.heading for row in reading.row_roles)

    def field_in(self, fields: Fields) -> str | None:
        """The field by which a table answers the question; None if it does not."""
        return next((field for field in self.ways if field in fields), None)

    def columns_in(self, fields: Fields) -> list[int]:
        """The columns that answer it. There are several where months or weeks are added up."""
        answer = self.field_in(fields)
        return [column for column, field in enumerate(fields) if field == answer]

    def answered(self, fields: Fields, columns: Sequence[int], way: str) -> Fields:
        """The fields once these columns answer the question in this way. No columns means that the file cannot.

        The former answer is given up, and so is any other column that would decide before the new one.
        """
        order = list(self.ways)
        displaced = {self.field_in(fields), *order[: order.index(way) + 1]} if columns else set(order)
        kept = ("" if field in displaced else field for field in fields)
        return tuple(way if column in columns else field for column, field in enumerate(kept))


ROLE_QUESTIONS = (
    RoleQuestion(
        "code", "Which is the item's code?", {"sku": "an SKU", "barcode": "a barcode"},
        ("code", "barcode", "serial", "count"),
    ),
    RoleQuestion("name", "Which is its name?", {"name": ""}, ("text", "labels"), "item"),
    RoleQuestion("category", "Its category?", {"category": ""}, ("labels", "text"), "category"),
    RoleQuestion("shop", "The shop?", {"shop": ""}, ("labels",), "shop"),
    RoleQuestion("sold", "How many sold?", {"units_sold": "packs", "cases_sold": "cases"}, ("count",)),
    RoleQuestion(
        "money", "The money?",
        {"price": "each", "net_price": "each, without tax", "gross_sales": "in all", "net_sales": "in all, net"},
        ("money", "count"),
    ),
    RoleQuestion(
        "cost", "The cost?",
        {
            "cost": "each", "case_cost": "for a case", "cost_total": "in all", "margin_percent": "as margin %",
            "markup": "as markup %", "unit_profit": "as profit each", "profit_total": "as profit in all",
        },
        ("money", "percent", "count"),
    ),
    RoleQuestion("day", "The day?", {"date": ""}, ("date",), "date"),
)  # fmt: skip


def by_layout(readings: Iterable[TableReading]) -> dict[str, list[TableReading]]:
    """Group the tables that have the same headers, and so take one answer."""
    groups: dict[str, list[TableReading]] = {}
    for reading in readings:
        groups.setdefault(reading.layout, []).append(reading)
    return groups


def needs_confirming(reading: TableReading) -> bool:
    """Whether a table could have been misread: it raises a question, or lists items under headers that are not ours."""
    if reading.questions:
        return True
    if reading.table != ITEMS.key or not reading.used:
        return False
    columns = zip(reading.labels, reading.fields, strict=True)
    return not all(_is_our_header(label, field) if field else reading.is_clean for label, field in columns)


def _is_our_header(label: str, field: str) -> bool:
    """Whether a header is the one that our own workbook has for this field, on its Items or its Positions sheet."""
    own = POSITIONS.by_key.get("facings" if field == "current_facings" else field)
    return compact(label) in (compact(name_of(ITEMS.key, field)), compact(own.header) if own else None)


def has_figures(reading: TableReading) -> bool:
    """Whether a table gives units or money, so that its rows can be worked through."""
    asked = (question for question in ROLE_QUESTIONS if question.key in ("sold", "money", "cost"))
    return any(question.field_in(reading.fields) for question in asked) or any(row.units for row in reading.worked)


def columns_text(labels: Sequence[str], columns: Sequence[int]) -> str:
    """Name some columns: one by its header, and several by the first and the last."""
    named = [labels[column] for column in columns]
    return " + ".join(named if len(named) <= 2 else (named[0], "…", named[-1]))


def worked_through(
    row: WorkedRow,
    number: Callable[[float, int], str] = lambda value, decimals: f"{value:,.{decimals}f}",
    translate: Callable[[str], str] = str,
) -> str:
    """A row's figures as a manager would say them: "30 × 2.00, of which 0.80 is profit". Empty if it has none."""
    units = None if row.units is None else _briefly(row.units, number)
    if row.price is None:
        return "" if units is None else translate("{units} sold").format(units=units)
    price = number(row.price, 2)
    sale = translate("sells at {price}").format(price=price) if units is None else f"{units} × {price}"
    if row.unit_profit is None:
        return sale
    is_loss = round(row.unit_profit, 2) < 0
    wording = "{sale}, at a loss of {amount} on each" if is_loss else "{sale}, of which {amount} is profit"
    text = translate(wording).format(sale=sale, amount=number(abs(row.unit_profit), 2))
    if not row.tax_percent:
        return text
    return translate("{text} after {rate}% tax").format(text=text, rate=_briefly(row.tax_percent, number))


def _briefly(value: float, number: Callable[[float, int], str]) -> str:
    """A number with only the decimals that it has, up to two."""
    return number(value, next((decimals for decimals in (0, 1) if round(value, decimals) == value), 2))
