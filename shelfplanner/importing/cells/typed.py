"""Text that is typed or pasted, read by the same rules as a file's cells. It loads no numpy."""

from shelfplanner.importing.cells.numbers import MINOR_CURRENCY, in_decimals, parse_number, parse_text
from shelfplanner.importing.cells.texts import code_of, is_rounded_off
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.fields import CM_PER_UNIT, CODES, KG_PER_UNIT, MONEY
from shelfplanner.store.columns import Column
from shelfplanner.store.draft import Cell


def typed_number(text: str, mark: str) -> float | None:
    """Read a typed number with either decimal mark. The locale's `mark` decides only a text such as 1.234."""
    return parse_number(in_decimals(text.strip()), mark)


def refusal(column: Column, text: str) -> str | None:
    """Why this text must not overwrite a cell of the column; None if it may."""
    if column.key in CODES and is_rounded_off(code_of(text)):
        return (
            f"“{text.strip()}” is what Excel leaves of a long code, so {column.header} was not changed. "
            "In Excel, format the column as a number with no decimals, and copy it again."
        )
    return None


def read_typed(column: Column, text: str, mark: str, unit: str = "cm") -> Cell:
    """The cell that a text stands for, a bare length being in `unit`. What does not fit the column stays text."""
    text = text.strip()
    if not text or column.kind == "text":
        return (code_of(text) if column.key in CODES else text) or None
    if column.kind == "flag":
        return read_flag(text)
    plain = in_decimals(text) if column.is_length else text
    parsed = parse_text(plain)
    value = parse_number(plain, mark)
    if parsed is None or value is None or (parsed.currency and column.key not in MONEY):
        return text
    if column.is_length and (parsed.unit or unit) in CM_PER_UNIT:
        # The rounding brings 8 cm back as 8 cm after a trip through inches.
        return round(value * CM_PER_UNIT[parsed.unit or unit], 6)
    if column.key.endswith("_kg") and parsed.unit in KG_PER_UNIT:
        return round(value * KG_PER_UNIT[parsed.unit], 6)
    is_percent_of_a_share = parsed.unit == "%" and column.most == 1
    if parsed.currency == MINOR_CURRENCY or is_percent_of_a_share:
        return round(value / 100, 12)
    if parsed.unit and not (parsed.unit == "%" and column.is_percent):
        return text
    return int(value) if column.kind == "whole" and value == int(value) else value


def read_flag(text: str) -> Cell:
    """Read a typed flag: True for yes, None for no or nothing, and any other text as it is."""
    if not text or dictionary().says("no", text):
        return None
    return True if dictionary().says("yes", text) else text
