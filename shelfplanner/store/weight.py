"""The weight of one pack: as given, or else read from its size or its name."""

from shelfplanner.store.sizes import size_in
from shelfplanner.store.values import Item


def pack_weight(item: Item) -> float | None:
    """A pack's weight in kilograms; None if it has none, and neither its size nor its name tells one."""
    return (weight_in(item.size) or weight_in(item.name)) if item.weight_kg is None else item.weight_kg


def weight_in(text: str) -> float | None:
    """The kilograms in a size such as "5 L", "12 x 500 ml" or "2,5kg". A litre counts as a kilogram."""
    size = size_in(text)
    return None if size is None or size.unit == "each" else round(size.total / 1000, 6)
