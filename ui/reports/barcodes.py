"""Bar patterns for labels: the EAN or UPC that a till expects where the check digit is right, else Code 128."""

import re
from typing import NamedTuple

from barcode.charsets import code128, ean

from shelfplanner.store.gtin import clean_code

CODE_128 = "Code 128"
_BAR = re.compile("1+")
# Digits as they are grouped on a pack, and perhaps further codes of the same item.
_FIRST_NUMBER = re.compile(r"(\d[\d -]{5,}\d) *(?:[,;/|] *\d{7}.*)?", re.ASCII)
# With 11 digits, a spreadsheet has dropped a UPC's leading zero.
_RETAIL_LENGTHS = (8, 11, 12, 13, 14)
# Code 128 packs digits in pairs, which pays for the change of code set from four on.
_DIGIT_PAIRS = re.compile(r"((?:\d\d){2,})")


class Barcode(NamedTuple):
    symbology: str
    # What the bars say.
    text: str
    # "1" for each black module and "0" for each white one, without the quiet zones.
    modules: str
    # It has the form of an EAN or UPC, but not the check digit.
    mistyped: bool = False

    @property
    def bars(self) -> list[tuple[int, int]]:
        """Each bar's first module and the one after its last."""
        return list(map(re.Match.span, _BAR.finditer(self.modules)))


def barcode_for(barcode: str, sku: str = "") -> Barcode | None:
    """The bars for an item's barcode or, without one, its SKU. None if it has letters beyond ASCII.

    A scanner's prefix is left off. Otherwise only leading zeros are ever added or dropped, since they do not change
    which product a number stands for.
    """
    barcode = clean_code(barcode)
    text = barcode or sku
    if not text or not text.isascii() or not text.isprintable():
        return None
    digits = text
    if not text.isdigit() and (grouped := _FIRST_NUMBER.fullmatch(barcode)):
        digits = re.sub("[ -]", "", grouped[1])
    retail_form = digits.isdigit() and len(digits) in _RETAIL_LENGTHS
    # The rarer forms are not tried on a SKU, which would pass their check only by chance.
    if barcode and digits.isdigit() and (symbol := _upc_e(digits)):
        return symbol
    # A spreadsheet drops every leading zero. So a short number that has one lacks its check digit instead.
    zeros_lost = digits.isdigit() and len(digits) in ((9, 10, 11) if barcode else (11,)) and digits[0] != "0"
    if (zeros_lost or (retail_form and len(digits) != 11)) and _adds_up(digits):
        return _retail_symbol(digits) or Barcode(CODE_128, digits, _code128(digits))
    return Barcode(CODE_128, text, _code128(text), mistyped=bool(barcode) and retail_form)


def _adds_up(digits: str) -> bool:
    return (sum(map(int, digits[::-2])) + 3 * sum(map(int, digits[-2::-2]))) % 10 == 0


def _retail_symbol(digits: str) -> Barcode | None:
    """None for a case's 14-digit number, which has no retail symbol."""
    significant = len(digits.lstrip("0"))
    if 8 in (len(digits), significant):
        return Barcode("EAN-8", digits[-8:], _ean(digits[-8:], "AAAACCCC"))
    if significant > 13:
        return None
    full = digits.zfill(13)[-13:]
    modules = _ean(full[1:], ean.LEFT_PATTERN[int(full[0])] + "C" * 6)
    # UPC-A is EAN-13 with a leading zero, bar for bar.
    return Barcode("UPC-A", full[1:], modules) if full[0] == "0" else Barcode("EAN-13", full, modules)


def _upc_e(digits: str) -> Barcode | None:
    """The short UPC of small packs. Its check digit is that of the UPC-A that it stands for."""
    code = digits.zfill(8)
    # Numbers that start with 00 are shops' own EAN-8s.
    if len(digits) not in (7, 8) or code[0] != "0" or code[1] == "0":
        return None
    body, check = code[1:7], code[7]
    kept = {"0": 2, "1": 2, "2": 2, "3": 3, "4": 4}.get(body[5], 5)
    maker = body[:kept] + body[5] * (kept == 2)
    product = body[kept:5] if kept < 5 else body[5]
    if not _adds_up(maker + product.zfill(10 - len(maker)) + check):
        return None
    kinds = ean.LEFT_PATTERN[int(check)].translate(str.maketrans("AB", "BA")) if check != "0" else "BBBAAA"
    return Barcode("UPC-E", code, ean.EDGE + _characters(body, kinds) + ean.MIDDLE + "1")


def _ean(digits: str, kinds: str) -> str:
    # The library's encoder sets up a picture writer for every code, so only its tables are used.
    modules = _characters(digits, kinds)
    half = len(modules) // 2
    return ean.EDGE + modules[:half] + ean.MIDDLE + modules[half:] + ean.EDGE


def _characters(digits: str, kinds: str) -> str:
    return "".join([ean.CODES[kind][int(digit)] for kind, digit in zip(kinds, digits, strict=True)])


def _code128(text: str) -> str:
    # The library's own encoder loses a leading "99", so only its tables are used.
    values: list[int] = []
    for n, part in enumerate(_DIGIT_PAIRS.split(text)):
        if part and n % 2:
            values.append(code128.B["TO_C"] if values else code128.START_CODES["C"])
            values += [int(part[at : at + 2]) for at in range(0, len(part), 2)]
        elif part:
            values.append(code128.C["TO_B"] if values else code128.START_CODES["B"])
            values += [code128.B[letter] for letter in part]
    values.append((values[0] + sum(place * value for place, value in enumerate(values))) % 103)
    return "".join(code128.CODES[value] for value in values) + code128.STOP + "11"
