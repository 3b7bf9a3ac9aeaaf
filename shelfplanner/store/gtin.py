"""The anatomy of retail barcodes, and what scanners and keyboard layouts do to them."""

import re
import unicodedata

SHORTEST_BARCODE = 7
# Some scanners name the symbology first, as in "]E0". On other keyboard layouts its bracket arrives as another sign.
_SYMBOLOGY = re.compile(r"^\][A-Za-z]\d|^[$+¨)ú][A-Za-z]\d(?=\d{7})")
# In a GS1 DataBar, DataMatrix or QR code, the product's number follows "01" and may have a date or a batch after it.
_GS1_NUMBER = re.compile(r"(?:\(01\)|01|https?://.*/01/)(\d{14})")
# What the keys for 0 to 9 give where the scanner is set to one keyboard layout and the PC to another: French, Belgian,
# Czech, Slovak, Lithuanian and Hungarian PCs, and a French scanner on an American or a British one.
_DIGIT_ROWS = (
    "à&é\"'(-è_ç", "à&é\"'(§è!ç", "é+ěščřžýáí", "é+ľščťžýáí", "0ąčęėįšųū9", "ö123456789", ")!@#$%^&*(", ")!\"£$%^&*(",
)  # fmt: skip
_CONTROL_CHARACTERS = "".join(map(chr, range(32)))
_GARBLED = re.compile(r"(.[A-Za-z].)?([^A-Za-z ]+)")


def ascii_digits(text: str) -> str:
    """Replace Persian, Thai and other digits, which a scanner types through the keyboard's layout, with 0 to 9."""
    return text if text.isascii() else "".join(str(unicodedata.decimal(letter, letter)) for letter in text)


def layout_readings(text: str) -> list[str]:
    """The numbers that this text would be if a scanner had typed it through the wrong keyboard layout."""
    parts = _GARBLED.fullmatch(text)
    if parts is None or parts[2].isdecimal():
        return []
    # Caps Lock changes the letters of those rows.
    typed = parts[2].lower()
    # One layout must explain every character. The star of "2*5012345" is no 8, since it stands among plain digits.
    rows = (row for row in _DIGIT_ROWS if set(typed) <= set(row))
    return list(dict.fromkeys(typed.translate(str.maketrans(row, "0123456789")) for row in rows))


def clean_code(code: str) -> str:
    """A code as it should be stored: without a scanner's prefix, control characters, or GS1 dates and batches."""
    code = ascii_digits(code).strip()
    if code.isdecimal() and len(code) < 16:
        return code
    code = _SYMBOLOGY.sub("", code.strip(_CONTROL_CHARACTERS))
    digits = code.replace(" ", "")
    if (gs1 := _GS1_NUMBER.match(digits)) and has_check_digit(gs1[1]):
        return gs1[1].removeprefix("0")
    return digits if digits.isdecimal() and len(digits) >= SHORTEST_BARCODE else code


def has_check_digit(digits: str) -> bool:
    """Whether the last digit is the one that an EAN or UPC would end in."""
    return sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(reversed(digits))) % 10 == 0


def with_check_digit(digits: str) -> str:
    return next(digits + digit for digit in "0123456789" if has_check_digit(digits + digit))


def is_whole_barcode(code: str) -> bool:
    """Whether a clean code is an EAN or UPC with the right check digit, perhaps followed by an add-on."""
    return (code.isdecimal() and len(code) in (8, 12, 13, 14) and has_check_digit(code)) or without_add_on(code) != code


def without_add_on(code: str) -> str:
    """A clean code without the 2 or 5 digits that magazines and books add, for the issue or the price."""
    digits = code.replace("-", "")
    length = {14: 12, 15: 13, 17: 12, 18: 13}.get(len(digits))
    return digits[:length] if length and digits.isdecimal() and has_check_digit(digits[:length]) else code


def measured_stem(code: str) -> str | None:
    """The first 7 digits of a code that may hold a price or a weight after them; None for any other code.

    Such codes start with 20 to 29 or, as a UPC, with 02. The next five digits name the product.
    """
    if not code.isdecimal() or len(code) not in (12, 13) or not has_check_digit(code):
        return None
    stem = code.zfill(13)[:7]
    return stem if stem.startswith(("2", "02")) and int(stem[2:]) else None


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
