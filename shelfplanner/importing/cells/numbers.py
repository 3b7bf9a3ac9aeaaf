"""Numbers as people write them. Which mark is the decimal one is decided for a column, never for a cell."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from shelfplanner.importing.cells.grid import Day, ErrorCell, Raw, Uncalculated
from shelfplanner.importing.dictionary import dictionary, plain_digits
from shelfplanner.importing.fields import CM_PER_UNIT, KG_PER_UNIT

_PLAIN = re.compile(r"-?[0-9]{1,15}(?:[.,](?:[0-9]{1,2}|[0-9]{4,20}))?")
_WRITTEN = re.compile(
    r"([^0-9]*?)((?:[0-9]|[.,٫](?=[0-9]))(?:[0-9.,٫]|[ '’٬](?=[0-9]))*)([eE][-+]?[0-9]{1,3})?([^0-9]*)"
)
_SIGNS = str.maketrans({"−": "-", "–": "-", "—": "-", "‐": "-", "٪": "%", "،": ",", "″": '"', "”": '"'})
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:_[0-9]{3})+|[1-9][0-9]?(?:_[0-9]{2})+_[0-9]{3}|[0-9]*")
_BY = re.compile(r"\s*[xX×хХ*]\s*(?=\d)")
_FRACTION = re.compile(r"(?<![\d.,/])(?:(\d{1,4})[ -]+)?(\d\d?)[/⁄](2|3|4|8|16|32|64)(?![\d/])")
# What stands between named sides: an x that is no letter of a word, or a sign.
_BETWEEN_SIDES = re.compile(r"\s*(?:[×*;]|(?<![^\W\d])[xX](?![^\W\d]{2})|(?<=[A-Z])x)\s*")
_MAX_LENGTH = 60
# The currency of 99p or 50 ct: a hundredth of the column's.
MINOR_CURRENCY = "¢"


@dataclass(frozen=True, slots=True)
class ParsedNumber:
    """A text's value if the decimal mark is a point and if it is a comma; None where it cannot be."""

    by_point: float | None
    by_comma: float | None
    # "%", a unit of length or weight, or "" for a bare number.
    unit: str = ""
    currency: str = ""

    def value(self, mark: str) -> float | None:
        return self.by_point if mark == "." else self.by_comma

    @property
    def is_ambiguous(self) -> bool:
        return self.by_point is not None and self.by_comma is not None and self.by_point != self.by_comma


def parse_number(text: str, mark: str) -> float | None:
    """One text's number, given the decimal mark to prefer."""
    parsed = parse_text(text)
    if parsed is None:
        return None
    value = parsed.value(mark)
    return value if value is not None else parsed.value("," if mark == "." else ".")


@lru_cache(maxsize=2**16)
def parse_text(text: str) -> ParsedNumber | None:
    """Parse a text as a number, with its sign, unit and currency; None if it is no number."""
    if _PLAIN.fullmatch(text):
        value = float(text.replace(",", "."))
        return ParsedNumber(None if "," in text else value, None if "." in text else value)
    if len(text) > _MAX_LENGTH:
        return None
    match = _WRITTEN.fullmatch(_normalised(text))
    if match is None:
        return None
    before, digits, power, after = match.groups("")
    if digits[0] == "." and before[-1:].isalpha():
        # The point of Rs.45 ends the currency.
        digits = digits[1:]
    if digits[-1] in ".," and after.startswith("-"):
        # 5,- is a price without cents, not a debt.
        digits = digits[:-1]
        after = after.lstrip("-")
    around = before + after
    negative = "-" in around or ("(" in before and ")" in after)
    affixes = affixes_in(" ".join(re.sub(r"[-+()]", " ", f"{before} {after}").split()))
    values = [_value(digits, mark, power) for mark in ".,"]
    has_stray_sign = around.count("-") > 1 or "+" in after
    if affixes is None or values == [None, None] or has_stray_sign:
        return None
    by_point, by_comma = (-value if value and negative else value for value in values)
    return ParsedNumber(by_point, by_comma, *affixes)


def _normalised(text: str) -> str:
    """The text with ASCII digits and signs, and without invisible letters or Excel's leading apostrophe."""
    if not text.isascii():
        if re.fullmatch(r"\s*[۰-۹٬,]+/[۰-۹]{1,2}\s*", text):
            # Persian writes its decimal mark as a slash, too.
            text = text.replace("/", "٫")
        text = unicodedata.normalize("NFKC", text.translate(_SIGNS))
        text = "".join(letter for letter in plain_digits(text) if unicodedata.category(letter) != "Cf")
    return text.strip().removeprefix("'")


def _value(digits: str, mark: str, power: str) -> float | None:
    """The value of these digits with this decimal mark; None if the other marks do not group them soundly."""
    whole, _, fraction = digits.replace("٫", mark).partition(mark)
    if not _GROUPED.fullmatch(re.sub("[^0-9]", "_", whole)) or (fraction and not fraction.isdigit()):
        return None
    value = float(f"{re.sub('[^0-9]', '', whole) or 0}.{fraction}{power}")
    return value if math.isfinite(value) else None


@lru_cache(maxsize=256)
def affixes_in(text: str) -> tuple[str, str] | None:
    """The unit and currency that the text round a number names; None if it says anything else."""
    lexicon = dictionary()
    if text in ("", "%"):
        return text, ""
    if text in ('"', "''", "′′"):
        return "in", ""
    if re.search(r"[<>~≈≤≥?=]", text):
        return None
    if text == "¢" or lexicon.says("minor_currency", text):
        return "", MINOR_CURRENCY
    has_sign = any(unicodedata.category(letter) == "Sc" for letter in text)
    if (has_sign and re.fullmatch(r"[A-Z]{0,3}\W|\W ?[A-Z]{3}", text)) or lexicon.says("currency", text):
        return "", text
    if lexicon.says("percent", text):
        return "%", ""
    unit = next((unit for unit in (*CM_PER_UNIT, *KG_PER_UNIT) if lexicon.says(unit, text)), "")
    return (unit, "") if unit or lexicon.says("pieces", text) else None


def in_decimals(text: str) -> str:
    """The text with its fractions, such as 3 1/4 and 3¼, as decimals that read alike with either mark."""
    if not text.isascii():
        text = re.sub("[¼-¾⅐-⅞]", lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), text)

    def decimal(found: re.Match[str]) -> str:
        share = int(found[2]) / int(found[3])
        return f"{int(found[1] or 0) + share:.6f}".replace(".", "٫") if share < 1 else found[0]

    return _FRACTION.sub(decimal, text).strip()


def split_sides(text: str) -> list[str]:
    """The two or three lengths of "6 x 18 x 6 cm", each with the unit; nothing for any other text."""
    parts = _BY.split(in_decimals(text[: 3 * _MAX_LENGTH]))
    last = parse_text(parts[-1])
    if last is None or not 2 <= len(parts) <= 3:
        return []
    return [_with_unit(part, last.unit) for part in parts]


def _with_unit(text: str, unit: str) -> str:
    """The text with the unit added, if it is a bare number."""
    parsed = parse_text(text)
    return f"{text} {unit}" if parsed and not parsed.unit else text


def named_sides(text: str) -> dict[str, str]:
    """The lengths of "H 20 x W 8 cm" or "8W x 20H", each with the unit, by "width", "height" and "depth"."""
    parts = _BETWEEN_SIDES.split(in_decimals(text[: 3 * _MAX_LENGTH]))
    sides = dict(filter(None, map(_named_side, parts)))
    parsed = [parse_text(length) for length in sides.values()]
    if "width" not in sides or not all(parsed):
        return {}
    unit = next((each.unit for each in parsed if each and each.unit), "")
    # A pack's "length" is whichever side is not named otherwise.
    renamed = {"length": "depth" if "height" in sides else "height"}
    return {renamed.get(side, side): _with_unit(length, unit) for side, length in sides.items()}


def _named_side(part: str) -> tuple[str, str] | None:
    """The side that a text such as "H 20" names, and the rest of the text."""
    for word in re.finditer(r"\(?([^\W\d_]+)\)?[:.=]?", part):
        for side in ("width", "height", "depth", "length"):
            if dictionary().says(side, word[1]):
                return side, " ".join(f"{part[: word.start()]} {part[word.end() :]}".split())
    return None


def is_readable(cell: Raw) -> bool:
    """Whether the cell is text that may spell a number. A date, an error and a formula never do."""
    return isinstance(cell, str) and not isinstance(cell, Day | ErrorCell | Uncalculated)


def rough_number(cell: Raw, mark: str = ".") -> float | None:
    """A cell's number, for judging a row or column before its decimal mark is known."""
    if isinstance(cell, str):
        return parse_number(cell, mark) if is_readable(cell) else None
    if cell is None or isinstance(cell, bool) or not math.isfinite(cell):
        return None
    return float(cell)


def mark_votes(texts: Iterable[ParsedNumber | None]) -> Counter[str]:
    """How many of these texts can only be read with each decimal mark."""
    votes: Counter[str] = Counter()
    for parsed in texts:
        if parsed is not None and (parsed.by_point is None or parsed.by_comma is None):
            votes["," if parsed.by_point is None else "."] += 1
    return votes


def majority_mark(votes: Counter[str]) -> str | None:
    """The decimal mark with more votes; None for a tie."""
    return None if votes["."] == votes[","] else max(".,", key=lambda mark: votes[mark])


def rate_within(text: str) -> str | None:
    """The rate within a tax's name: "20%" for "Standard (20%)". None unless there is exactly one."""
    rates = re.findall(r"(?<![\d.,])\d\d?(?:[.,]\d{1,3})? ?%", text[:60])
    return rates[0] if len(rates) == 1 else None
