"""The synthetic example's items and categories, drawn from example_catalogue.toml."""

import heapq
import random
import tomllib
import zlib
from typing import Any, NamedTuple

from resources import resource
from shelfplanner.store.values import ELASTICITY_PRESETS, Category, Item

_OWN_LABEL = "Daily Basket"
# Price and margin, as multiples of the category's usual ones.
_QUALITIES = {"Value": (0.76, 1.1), "Standard": (1.0, 0.97), "Premium": (1.38, 1.05)}
_WHOLESALERS = ("Northgate Wholesale", "Caravan Trading", "Harbour Foods", "Millrace Supply")


class _Line(NamedTuple):
    brand: str
    product: str
    pack: tuple[Any, ...]
    appeal: float


def example_range(rng: random.Random) -> tuple[tuple[Item, ...], tuple[Category, ...]]:
    """The items and their categories. Each item's `units_sold` is its weekly demand at one facing."""
    catalogue = tomllib.loads(resource("example_catalogue.toml").read_text(encoding="utf-8"))
    items = tuple(
        item for number, (name, entry) in enumerate(catalogue.items(), 11) for item in _items(name, number, entry, rng)
    )
    return items, tuple(_category(name, entry) for name, entry in catalogue.items())


def _category(name: str, entry: dict[str, Any]) -> Category:
    least, most = entry["width_cm"]
    return Category(name, least * 10, most * 10, ELASTICITY_PRESETS[entry["kind"]], entry["substitution_rate"])


def _lines(entry: dict[str, Any], rng: random.Random) -> list[_Line]:
    """The category's range: popular products come in more brands and sizes."""
    brands = [entry["brands"][0], _OWN_LABEL, *entry["brands"][1:]]
    lines = [
        _Line(brand, name, tuple(pack), ((1 + b) * (1 + n) * (1 + p) * (1 + r / 2)) ** -0.5)
        for b, brand in enumerate(brands)
        for r, family in enumerate(entry["ranges"])
        for n, name in enumerate(family["products"])
        for p, pack in enumerate(family["packs"])
    ]
    listed = set(heapq.nlargest(entry["items"], lines, key=lambda line: line.appeal * rng.uniform(0.3, 1)))
    return [line for line in lines if line in listed]


def _items(category: str, number: int, entry: dict[str, Any], rng: random.Random) -> list[Item]:
    lines = _lines(entry, rng)
    usual_appeal = sum(line.appeal for line in lines) / len(lines)
    # One brand's packs of one size share a mould and a price.
    moulds: dict[object, tuple[float, float, float]] = {}
    items = []
    for position, line in enumerate(lines, 1):
        size, width, height, depth, price, stack, case = line.pack
        quality = {_OWN_LABEL: "Value", entry["brands"][-1]: "Premium"}.get(line.brand, "Standard")
        dearer, richer = _QUALITIES[quality]
        wider, price_level, terms = moulds.setdefault(
            (line.brand, line.pack),
            (rng.uniform(0.96, 1.04), rng.uniform(0.92, 1.1), rng.uniform(0.88, 1.12)),
        )
        demand = entry["units"] * line.appeal / usual_appeal * rng.lognormvariate(-0.1, 0.45)
        sku = f"{number}{position:04}"
        items.append(
            Item(
                sku=sku,
                name=f"{line.brand} {line.product} {size}",
                category=category,
                brand=line.brand,
                size=size,
                quality=quality,
                width_mm=round(width * 10 * wider),
                height_mm=round(height * 10 / max(wider, 1)),
                depth_mm=round(depth * 10),
                price=(round(price * dearer * price_level * 10) * 10 - 1) / 100,
                margin_percent=round(entry["margin_percent"] * richer * terms + rng.uniform(-1, 1), 1),
                units_sold=max(1.0, demand),
                max_stack=stack,
                case_pack=case,
                barcode=_in_store_barcode(sku),
                sub_category=_sub_category(f"{line.product} {size}", entry["sub_categories"]),
                supplier=_supplier(line.brand),
            )
        )
    return items


def _sub_category(text: str, words_of: dict[str, list[str]]) -> str:
    return next(name for name, words in words_of.items() if not words or any(word in text for word in words))


def _supplier(brand: str) -> str:
    if brand == _OWN_LABEL:
        return f"{_OWN_LABEL} Depot"
    return _WHOLESALERS[zlib.crc32(brand.encode()) % len(_WHOLESALERS)]


def _in_store_barcode(sku: str) -> str:
    """An EAN-13 that starts with 20, a range kept for shops' own use, so it is no real product's."""
    digits = f"20{sku:0>10}"
    return digits + str(-sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(digits)) % 10)
