"""A pack's size, read from a label or a name such as "6X25G", "0,5l" or "4 ROLL"."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

Unit = Literal["g", "ml", "each"]

# Each spelling of a unit, by what one of it holds.
_SPELLINGS: dict[tuple[float, Unit], str] = {
    (1000, "g"): "kg kgs kilo kilos кг کیلو کیلوگرم کیلویی كيلو كغ كجم กก กิโลกรัม 公斤 千克",
    (1, "g"): "g gr grs gm gms gram grams gramm gramme grammes gramos gramas grammi г гр گرم گرمی غ غرام جم กรัม 克",
    (453.6, "g"): "lb lbs",
    (28.35, "g"): "oz",
    (1000, "ml"): "l lt lts ltr ltrs litre litres liter liters litro litros litri litr л لیتر لیتری لتر ลิตร 升",
    (100, "ml"): "dl",
    (10, "ml"): "cl",
    (1, "ml"): "ml mls cc мл مل میل میلی‌لیتر سی‌سی มล 毫升",
    (29.57, "ml"): "floz",
    (568, "ml"): "pt pint pints",
    (946, "ml"): "qt",
    (3785, "ml"): "gal gallon gallons",
    (1, "each"): (
        "pk pack pcs pc ct roll rolls bags tabs caps sheets washes stk stück st er rollen beutel pces rouleaux sachets "
        "uds ud un und unid unidades rollos rolos pz pezzi rotoli szt rolek stuks adet ks шт пак рул عدد عددی حبة ชิ้น"
    ),
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_TIMES = "[x×х*]"
_AMOUNT = re.compile(
    rf"(\d+(?:[.,٫]\d+)?|[.,]\d+)[\s-]*({'|'.join(sorted(_UNITS, key=len, reverse=True))})(?![^\W\d_x×х])"
)
_COUNT_BEFORE = re.compile(rf"(\d+)\s*(?:{_TIMES}|/|-?\s*(?:pack|pk)\b)")
_COUNT_AFTER = re.compile(rf"^\s*{_TIMES}\s*(\d+)\b|\s{_TIMES}\s*(\d+)\s*$|(\d+)\s*-?\s*(?:pack|pk)\b")
_BARE_COUNT = re.compile(rf"(?:^|\s){_TIMES}\s?(\d+)\s*$")


@dataclass(frozen=True, slots=True)
class PackSize:
    """What a pack holds: `count` times `amount` of a unit."""

    amount: float
    unit: Unit
    count: int = 1

    @property
    def total(self) -> float:
        return self.amount * self.count

    @property
    def text(self) -> str:
        """The size as a label, such as "6 x 25 g", "1.5 L" or "8 pack". `size_in` reads it back."""
        if self.unit == "each":
            return f"{self.total:g} pack"
        is_large = self.amount >= 1000
        amount = self.amount / 1000 if is_large else self.amount
        unit = {"g": "kg", "ml": "L"}[self.unit] if is_large else self.unit
        times = f"{self.count} x " if self.count > 1 else ""
        return f"{times}{round(amount, 2):g} {unit}"

    def ratio(self, other: "PackSize") -> float:
        """How many times larger the larger of the two is. Infinite if their units differ."""
        if self.unit != other.unit:
            return math.inf
        return max(self.total, other.total) / min(self.total, other.total)


@lru_cache(maxsize=65536)
def size_in(text: str) -> PackSize | None:
    """The size that a text states, if any. A weight or a volume outranks a number of pieces."""
    text = _plain(text)
    pieces = None
    for found in _AMOUNT.finditer(text):
        each, unit = _UNITS[found[2]]
        # Nobody gives thousandths of a gram, so "1,500 ml" holds a thousands separator.
        number = re.sub(r"[.,](?=\d{3}$)", "", found[1]) if each == 1 else found[1]
        amount = round(float(re.sub("[,٫]", ".", number)) * each, 3)
        if not 0 < amount < math.inf:
            continue
        if unit != "each":
            return PackSize(amount, unit, _count(text[: found.start()], text[found.end() :]))
        pieces = pieces or PackSize(amount, unit)
    bare = _BARE_COUNT.search(text)
    if pieces is None and bare and len(bare[1]) < 5 and int(bare[1]):
        return PackSize(int(bare[1]), "each")
    return pieces


def without_size(text: str) -> str:
    """The text in lower case, less every size that it states."""
    return _AMOUNT.sub(" ", _plain(text))


def _plain(text: str) -> str:
    return re.sub(r"fl\.?\s*oz", "floz", text.casefold())


def _count(before: str, after: str) -> int:
    """The packs in a multipack, from the text on each side of their size."""
    counts = _COUNT_BEFORE.findall(before) + ["".join(groups) for groups in _COUNT_AFTER.findall(after)]
    return max(1, math.prod(int(count) for count in counts if len(count) < 5))
