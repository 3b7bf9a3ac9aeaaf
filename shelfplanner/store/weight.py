"""The weight of one pack: as given, or else read from its size or its name."""

import math
import re
from functools import lru_cache

from shelfplanner.store.values import Item

# A litre counts as a kilogram.
_KG_IN = {
    word: kg
    for kg, words in {
        1.0: "kg kgs kilo kilos l lt ltr litre litres liter liters litro litros кг л کیلو کیلوگرم کیلویی لیتر لیتری",
        0.1: "dl",
        0.01: "cl",
        0.001: "g gr gm gram grams ml cc г гр мл گرم گرمی",
        0.4536: "lb lbs",
        0.02835: "oz",
        0.02957: "floz",
        0.568: "pt pint pints",
        0.946: "qt",
        3.785: "gal gallon gallons",
    }.items()
    for word in words.split()
}
_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?|[.,]\d+)\s*([^\W\d_x×х]+)")
_COUNT = re.compile(r"(\d+)\s*(?:[x×х*/]|-?\s*(?:pack|pk)\b)|[x×х*]\s*(\d+)\s*$")


def pack_weight(item: Item) -> float | None:
    """Kilograms; None if the item has no weight, and neither its size nor its name tells one."""
    return (weight_in(item.size) or weight_in(item.name)) if item.weight_kg is None else item.weight_kg


@lru_cache(maxsize=4096)
def weight_in(size: str) -> float | None:
    """The kilograms in a size such as "5 L", "12 x 500 ml" or "2,5kg"."""
    text = re.sub(r"fl\.?\s*oz", "floz", size.casefold())
    for amount in _AMOUNT.finditer(text):
        if (unit := _KG_IN.get(amount[2])) is not None:
            # Nobody gives thousandths of a gram, so "1,500 ml" holds a thousands separator.
            number = re.sub(r"[.,](?=\d{3}$)", "", amount[1]) if unit == 0.001 else amount[1]
            counts = _COUNT.findall(f"{text[: amount.start()]}|{text[amount.end() :]}")
            packs = math.prod(float(before or after) for before, after in counts)
            return round(packs * float(number.replace(",", ".")) * unit, 6)
    return None
