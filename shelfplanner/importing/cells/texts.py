"""Cells as text, and the codes that identify items."""

import re
import unicodedata

from shelfplanner.importing.cells.grid import Percent, Raw
from shelfplanner.importing.dictionary import folded, plain_digits

_INVISIBLE = "\u200b\u200e\u200f\u202a\u202b\u202c\ufeff"
# How exports keep Excel from taking a code for a number.
_QUOTED_CODE = re.compile(r"""="(.*)"|'([0-9]+)""")
_ROUNDED_OFF = re.compile(r"[0-9](?:[.,][0-9]+)?[eE]\+[0-9]{2}")
_WHOLE = re.compile(r"0*([0-9]+?)(?:[.,]0+)?")


def text_of(cell: Raw) -> str:
    """A cell as trimmed text, as Excel would show it. An empty cell gives an empty text."""
    if cell is None:
        return ""
    if isinstance(cell, str):
        if cell.isascii():
            return cell.strip()
        # Text that looks the same is made the same: web pages use no-break spaces, and macOS splits accents off.
        return unicodedata.normalize("NFC", cell).replace("\u00a0", " ").strip().strip(_INVISIBLE).strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    text = str(int(cell)) if cell % 1 == 0 else f"{cell:.15g}"
    return text + "%" if isinstance(cell, Percent) else text


def code_of(cell: Raw) -> str:
    """A cell as an SKU or a barcode, without the quoting that exports add. Leading zeros are kept."""
    text = text_of(cell)
    if text[:1] in ("=", "'") and (quoted := _QUOTED_CODE.fullmatch(text)):
        text = quoted[1] or quoted[2] or ""
    return plain_digits(text) if text.isdecimal() else text


def is_rounded_off(code: str) -> bool:
    """Whether Excel has rounded a long code off, as in 4.26E+12."""
    return "+" in code and _ROUNDED_OFF.fullmatch(code) is not None


def loose_code(code: str) -> str:
    """A code's key for matching, without leading zeros or case."""
    whole = _WHOLE.fullmatch(code)
    return whole[1] if whole else folded(code)


def is_gtin(code: str) -> bool:
    """Whether a code is an EAN or UPC with the right check digit. It may have lost a leading zero."""
    if not (code.isascii() and code.isdigit() and len(code) in (8, 11, 12, 13, 14)):
        return False
    return sum(int(digit) * (1 + 2 * (place % 2)) for place, digit in enumerate(reversed(code))) % 10 == 0


def looks_like_code(text: str) -> bool:
    """Whether a text is one word with a digit in it."""
    return " " not in text and any(letter.isdigit() for letter in text)


def listed(texts: list[str], most: int = 4) -> str:
    """Quote some texts for a message: “A”, “B” and 7 more."""
    quoted = [f"“{text[:60]}”" for text in texts[:most]]
    if len(texts) > most:
        quoted.append(f"{len(texts) - most:,} more")
    return " and ".join(filter(None, (", ".join(quoted[:-1]), *quoted[-1:])))


def counted(count: int, noun: str) -> str:
    """A count with its noun, for a message: 1 row, 1,200 rows."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
