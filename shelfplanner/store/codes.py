"""Recognise the codes that a scanner types or saves, however it and the till write them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from shelfplanner.errors import InputError
from shelfplanner.store.draft import Draft

_SHORTEST_BARCODE = 7
_LARGEST_FILE = 5_000_000
# "3*5012345" or "3 x 5012345"; without a code, the count is for the last pack.
_COUNT = re.compile(r"(\d{1,3}) ?[*x×] ?(.*)|[*x×] ?(\d{1,3})", re.IGNORECASE)
_ROUNDED_BY_EXCEL = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
_NEXT_SHELF = re.compile(r"[\W_]*((next\W*)?shelf\W*\d*|next)?[\W_]*", re.IGNORECASE)
# In a GS1 DataBar, DataMatrix or QR code, the product's number follows "01" and may have a date or a batch after it.
_GS1_NUMBER = re.compile(r"(?:\(01\)|01|https?://.*/01/)(\d{14})")


class Catalogue:
    """A draft's items by the codes that a scanner types."""

    def __init__(self, draft: Draft) -> None:
        self.rows = {row.text("sku"): row for row in draft.items if row.get("sku") is not None}
        self._by_key: dict[str, set[str]] = defaultdict(set)
        for sku, row in self.rows.items():
            for code in (sku, *re.split(r"[,;/|]", row.text("barcode"))):
                for key in filing_keys(code):
                    self._by_key[key].add(sku)

    def sku_of(self, code: str) -> str | None:
        """The item with this SKU or barcode; None if there is none, or more than one.

        Leading zeros of a barcode do not count, nor does a check digit that the till or the scanner leaves off.
        A short UPC is its long form.
        """
        if code in self.rows:
            return code
        found = next(filter(None, map(self._by_key.get, search_keys(code))), None)
        return next(iter(found)) if found and len(found) == 1 else None


def filing_keys(code: str) -> list[str]:
    """The keys that an item's code is filed under: its own, and that of a short UPC's long form."""
    key = _key(code)
    long = long_upc(key) if len(key) == _SHORTEST_BARCODE else None
    return [key, _key(long)] if long else [key]


def search_keys(code: str) -> list[str]:
    """The keys to look a code up by, the best first."""
    key = _key(code)
    return [key, *_other_forms(key)] if key else []


@dataclass(frozen=True)
class Scan:
    """Facings side by side. `sku` is the code as scanned, where that is no item's."""

    sku: str
    facings: int = 1


def read_entry(text: str, catalogue: Catalogue) -> tuple[str, int | None]:
    """What was typed or scanned, as a code and a count. Either may be absent: "" and None."""
    text = _ascii_digits(text).strip()
    if catalogue.sku_of(text) is None:
        if counted := _COUNT.fullmatch(text):
            return counted[2] or "", int(counted[1] or counted[3])
        if text.isdecimal() and len(text) <= 2:
            return "", int(text)
    return text, None


def read_code_file(path: Path, catalogue: Catalogue) -> list[list[Scan]]:
    """Each shelf's scans, from a code on each line, perhaps with a count after it. An empty line ends a shelf."""
    shelves: list[list[Scan]] = [[]]
    for number, line in enumerate(_lines(path), 1):
        if _NEXT_SHELF.fullmatch(line) and catalogue.sku_of(line.strip()) is None:
            shelves.append([])
        elif _ROUNDED_BY_EXCEL.search(line):
            raise InputError(
                f"{path.name}, line {number}: a spreadsheet has rounded the barcode to “{line.strip()}”. "
                "Use the file as the scanner wrote it."
            )
        elif scan := _scan_in(line, catalogue):
            shelves[-1].append(scan)
    if not (shelves := [shelf for shelf in shelves if shelf]):
        raise InputError(f"{path.name} holds no codes. It needs one barcode or SKU on each line.")
    # An empty line after every code is the scanner's habit, not a shelf for each.
    return shelves if any(len(shelf) > 1 for shelf in shelves) else [[scan for (scan,) in shelves]]


def _lines(path: Path) -> list[str]:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}. Copy it to this PC and try again.") from None
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    if "\0" in text or len(data) > _LARGEST_FILE:
        raise InputError(f"{path.name} is not a plain list of codes. Save it as text or CSV, with a code on each line.")
    return re.split(r"\r*\n|\r", text)


def _scan_in(line: str, catalogue: Catalogue) -> Scan | None:
    """The code among a line's cells, and the count that follows it. A heading has none."""
    code, count = read_entry(line, catalogue)
    if code and (count or catalogue.sku_of(code)):
        return Scan(catalogue.sku_of(code) or code, count or 1)
    line = _ascii_digits(line).strip()
    cells = [cell.strip(" \"'=") for cell in re.split(r"[,;\t|]" if re.search(r"[,;\t|]", line) else " +", line)]
    # A row's number or a count may also be some item's SKU, so a long code goes first.
    codes = sorted((cell for cell in cells if catalogue.sku_of(cell)), key=lambda cell: len(cell) < _SHORTEST_BARCODE)
    long = [cell for cell in cells if cell.isdecimal() and len(cell) >= _SHORTEST_BARCODE]
    if long and not (codes and len(codes[0]) > 3):
        codes = long
    if not (codes := codes or [cell for cell in cells[:1] if re.search(r"\d", cell)]):
        return None
    counts = (int(cell) for cell in cells[cells.index(codes[0]) + 1 :] if cell.isdecimal() and len(cell) <= 2)
    return Scan(catalogue.sku_of(codes[0]) or codes[0], next(counts, 1) or 1)


def _ascii_digits(text: str) -> str:
    """A scanner types through the keyboard's layout, which may give Persian or Thai digits."""
    return text if text.isascii() else "".join(str(unicodedata.decimal(letter, letter)) for letter in text)


def _key(code: str) -> str:
    # Some scanners send the symbology first, as in "]E0".
    code = re.sub(r"^\][A-Za-z]\d", "", _ascii_digits(code).strip()).casefold()
    digits = code.replace(" ", "")
    if (gs1 := _GS1_NUMBER.match(digits)) and has_check_digit(gs1[1]):
        digits = gs1[1]
    return digits.lstrip("0") if digits.isdecimal() and len(digits) >= _SHORTEST_BARCODE else code


def _other_forms(key: str) -> Iterator[str]:
    """How else a till may keep the barcode that was scanned."""
    if key.isdecimal() and len(key) >= _SHORTEST_BARCODE:
        if has_check_digit(key):
            yield key[:-1]
        if long := long_upc(key):
            yield from (_key(long), _key(long)[:-1])
        if len(key) in (10, 11, 12):
            yield next(key + digit for digit in "0123456789" if has_check_digit(key + digit))


def has_check_digit(digits: str) -> bool:
    """Whether the last digit is the one that an EAN or UPC would end in."""
    return sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(reversed(digits))) % 10 == 0


def long_upc(digits: str) -> str | None:
    """The UPC-A that the short UPC-E of a small pack stands for, if this is one. It may have lost its leading zero."""
    code = digits.zfill(8)
    # Numbers that start with 00 are shops' own EAN-8s.
    if len(code) != 8 or not code.isdecimal() or code[0] != "0" or code[1] == "0":
        return None
    body, kept = code[1:7], {"0": 2, "1": 2, "2": 2, "3": 3, "4": 4}.get(code[6], 5)
    maker = body[:kept] + body[5] * (kept == 2)
    long = "0" + maker + (body[kept:5] or body[5]).zfill(10 - len(maker)) + code[7]
    return long if has_check_digit(long) else None
