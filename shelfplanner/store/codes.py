"""Recognise the codes that a scanner types or saves, however it and the till write them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from shelfplanner.errors import InputError
from shelfplanner.store.draft import Cell, Draft
from shelfplanner.store.gtin import (
    SHORTEST_BARCODE,
    ascii_digits,
    clean_code,
    has_check_digit,
    is_whole_barcode,
    layout_readings,
    long_upc,
    measured_stem,
    with_check_digit,
    without_add_on,
)

# A shorter text may be a width or a count, whatever item has it as its SKU.
_SHORTEST_SCAN = 5
_LARGEST_FILE = 5_000_000
# "3*5012345" or "3 x 5012345"; without a code, the count is for the last pack.
_COUNT = re.compile(r"(\d{1,3}) ?[*x×] ?(.*)|[*x×] ?(\d{1,3})", re.IGNORECASE)
_ROUNDED_BY_EXCEL = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
_NEXT_SHELF = re.compile(r"[\W_]*((next\W*)?shelf\W*\d*|next)?[\W_]*", re.IGNORECASE)
_BETWEEN_CODES = re.compile(r"[,;/|]")


def codes_in(cell: Cell) -> list[str]:
    """The clean codes that a Barcode or Other codes cell lists."""
    text = "" if cell is None else str(cell)
    parts = [text] if "://" in text else _BETWEEN_CODES.split(text)
    return [code for part in parts if (code := clean_code(part))]


def codes_of(cells: Mapping[str, Cell]) -> list[str]:
    """An item's barcodes: the till's, then those that were linked to it at the shelf."""
    return [*codes_in(cells.get("barcode")), *codes_in(cells.get("other_codes"))]


class Catalogue:
    """A draft's items by the codes that a scanner types."""

    def __init__(self, draft: Draft) -> None:
        self.rows = {row.text("sku"): row for row in draft.items if row.get("sku") is not None}
        self._by_key: dict[str, set[str]] = defaultdict(set)
        self._by_family: dict[str, set[str]] = defaultdict(set)
        # The manager's own links settle a code that the till gives to several items.
        self._linked: dict[str, str] = {}
        for sku, row in self.rows.items():
            for code in (clean_code(sku), *codes_of(row.cells)):
                for key in filing_keys(code):
                    self._by_key[key].add(sku)
                if family := _family(code) or (len(code) > 14 and _key(without_add_on(code))):
                    self._by_family[family].add(sku)
            self._linked |= {_key(code): sku for code in codes_in(row.get("other_codes"))}

    def sku_of(self, code: str) -> str | None:
        """The item with this SKU or barcode; None if there is none, or more than one.

        Leading zeros of a barcode do not count, nor does a check digit that the till or the scanner leaves off.
        A short UPC is its long form. Failing those, an add-on does not count, nor a price or weight in the code.
        """
        if code in self.rows:
            return code
        if linked := self._linked.get(_key(code)):
            return linked
        found = next(filter(None, self._candidates(clean_code(code))), None)
        return next(iter(found)) if found and len(found) == 1 else None

    def stored_form(self, code: str) -> str:
        """The form in which to keep a code that is no item's, so that the product's other packs match it too."""
        code = clean_code(code)
        is_case_code = len(code) == 14 and code.isdecimal() and has_check_digit(code)
        code = code if is_case_code else without_add_on(code)
        stem = measured_stem(code)
        # Where other items share the stem, the shop numbers its own goods this way, and every digit counts.
        return with_check_digit(stem + "00000") if stem and stem not in self._by_family else code

    def _candidates(self, code: str) -> Iterator[set[str] | None]:
        """The items that a clean code may be, by ever looser readings."""
        base = without_add_on(code)
        for each in dict.fromkeys((code, base)):
            yield from map(self._by_key.get, search_keys(each))
        yield self._by_family.get(_family(code) or _key(base))
        if stem := measured_stem(code):
            # A till may keep only the stem, or the product's number on the scales.
            number = stem[2:]
            yield from map(self._by_key.get, (_key(stem), number, number[1:] * (number[0] == "0"), number.lstrip("0")))


def filing_keys(code: str) -> list[str]:
    """The keys that an item's code is filed under: its own, and that of a short UPC's long form."""
    key = _key(code)
    long = long_upc(key) if len(key) == SHORTEST_BARCODE else None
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


def read_entry(text: str, catalogue: Catalogue, after_pack: bool = False) -> tuple[str, int | None]:
    """Read what was typed or scanned as a code and a count. Either may be absent: "" and None.

    After a pack, 0 to 99 is its count even if an item has that SKU. "#4" is always the item.
    """
    text = ascii_digits(text).strip()
    if code := scanned_code(text, catalogue):
        return code, None
    if after_pack and re.fullmatch("[1-9]?[0-9]", text):
        return "", int(text)
    if catalogue.sku_of(text) is None:
        if text.startswith("#") and catalogue.sku_of(text[1:]):
            return text[1:], None
        if counted := _COUNT.fullmatch(text):
            return scanned_code(counted[2] or "", catalogue) or counted[2] or "", int(counted[1] or counted[3])
        if text.isdecimal() and len(text) <= 2:
            return "", int(text)
    return text, None


def split_count(text: str, catalogue: Catalogue) -> list[str]:
    """Part a count that was not ended with Enter from the barcode scanned after it. Any other text stays whole."""
    is_barcode = text.isdecimal() and len(text) in (8, 12, 13) and has_check_digit(text)
    if not is_barcode and catalogue.sku_of(text) is None:
        for length in (1, 2):
            count = text[:length]
            code = scanned_code(text[length:], catalogue)
            if count.isdecimal() and code and len(code) >= SHORTEST_BARCODE and catalogue.sku_of(code):
                return [count, code]
    return [text]


def scanned_code(text: str, catalogue: Catalogue) -> str | None:
    """The code in a text that no person would type as a count, a length or a name; else None.

    That is a long code of some item's, or any whole barcode. Digits that the keyboard's layout garbled are restored.
    """
    if len(text) < _SHORTEST_SCAN:
        return None
    readings = [clean_code(text), *layout_readings(text)]
    known = (code for code in readings if catalogue.sku_of(code))
    return next(known, None) or next(filter(is_whole_barcode, readings), None)


def read_code_file(path: Path, catalogue: Catalogue) -> list[list[Scan]]:
    """Each shelf's scans, from a code on each line, perhaps with a count after it. An empty line ends a shelf."""
    shelves: list[list[Scan]] = [[]]
    for number, line in enumerate(_lines(path), 1):
        text = line.strip()
        if _NEXT_SHELF.fullmatch(line) and not (catalogue.sku_of(text) or scanned_code(text, catalogue)):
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
    if code and (count or catalogue.sku_of(code) or is_whole_barcode(code)):
        return Scan(catalogue.sku_of(code) or catalogue.stored_form(code), count or 1)
    line = ascii_digits(line).strip()
    cells = [cell.strip(" \"'=") for cell in re.split(r"[,;\t|]" if re.search(r"[,;\t|]", line) else " +", line)]
    # A row's number or a count may also be some item's SKU, so a long code goes first.
    codes = sorted((cell for cell in cells if catalogue.sku_of(cell)), key=lambda cell: len(cell) < SHORTEST_BARCODE)
    long = [cell for cell in cells if cell.isdecimal() and len(cell) >= SHORTEST_BARCODE]
    if long and not (codes and len(codes[0]) > 3):
        codes = long
    if not (codes := codes or [cell for cell in cells[:1] if re.search(r"\d", cell)]):
        return None
    counts = (int(cell) for cell in cells[cells.index(codes[0]) + 1 :] if cell.isdecimal() and len(cell) <= 2)
    return Scan(catalogue.sku_of(codes[0]) or catalogue.stored_form(codes[0]), next(counts, 1) or 1)


def _key(code: str) -> str:
    """A code as it is compared: clean, in lower case, and without a barcode's leading zeros."""
    code = clean_code(code).casefold()
    return code.lstrip("0") if code.isdecimal() and len(code) >= SHORTEST_BARCODE else code


def _family(code: str) -> str | None:
    """What a clean code shares with the other packs' of its product, where those may differ; else None."""
    if stem := measured_stem(code):
        return stem
    base = without_add_on(code)
    # After a magazine's ISSN come two digits that change with its price.
    return base[:10] if len(base) == 13 and base.startswith("977") and base.isdecimal() else None


def _other_forms(key: str) -> Iterator[str]:
    """How else a till may keep the barcode that was scanned."""
    if key.isdecimal() and len(key) >= SHORTEST_BARCODE:
        if has_check_digit(key):
            yield key[:-1]
        if long := long_upc(key):
            yield from (_key(long), _key(long)[:-1])
        if len(key) in (10, 11, 12):
            yield with_check_digit(key)
