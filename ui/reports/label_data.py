"""What each item's label may say. A plan keeps the data that it was made with, but a label must show today's."""

from collections import defaultdict
from collections.abc import Callable, Collection
from typing import Any, ClassVar, NamedTuple

from shelfplanner.notes import ItemRef, Note
from shelfplanner.store.codes import codes_in
from shelfplanner.store.columns import ITEMS
from shelfplanner.store.draft import Draft
from shelfplanner.store.rows import read_row
from shelfplanner.store.sizes import PackSize, size_in
from shelfplanner.store.values import Store
from ui.reports.barcodes import Barcode, barcode_for


class LabelNote(Note):
    """Why these items' labels lack something. `column` is the key of the one to correct."""

    column: ClassVar[str] = "price"
    items: tuple[ItemRef, ...]


class AveragePrice(LabelNote):
    template = (
        "Some labels have no price, since the data has only an average of what was paid. "
        "Type the shelf price under Price, or add a price list: {items}."
    )


class NetPrice(LabelNote):
    template = "Some labels have no price, since the data's is before tax. Type the shelf price under Price: {items}."


class GuessedPrice(LabelNote):
    template = "Some labels have no price, since the data's is a guess. Type the shelf price under Price: {items}."


class UnknownPrice(LabelNote):
    template = (
        "Some labels have no price, since the data gives none, or two. Type the shelf price under Price: {items}."
    )


class WrongCheckDigit(LabelNote):
    column = "barcode"
    template = (
        "Some barcodes have a wrong or missing check digit. They are printed as given, and a till may refuse them. "
        "Copy Barcode from the pack: {items}."
    )


class NoBars(LabelNote):
    column = "barcode"
    template = (
        "Some labels have no bars, since the code is too long for the label or has letters that no barcode holds. "
        "Copy Barcode from the pack: {items}."
    )


class UnknownSize(LabelNote):
    column = "size"
    template = (
        "Some labels have no unit price, which most UK and EU shops must show, since the pack's size is not known. "
        "Type it under Size, such as 500 g, 1.5 L or 6 pack: {items}."
    )


class GuessedSize(LabelNote):
    column = "size"
    template = (
        "Some labels' sizes and unit prices are guessed from the item's name. "
        "Check them against the pack, and type any correction under Size: {items}."
    )


_NOT_CHARGED: dict[str, type[LabelNote]] = {"average": AveragePrice, "net": NetPrice, "guessed": GuessedPrice}
_FIELDS = ("name", "price", "price_source", "barcode", "other_codes", "size")


class Label(NamedTuple):
    name: str
    # None unless the shop charges it.
    price: float | None
    # As it stands under the bars.
    code: str
    barcode: Barcode | None
    size: PackSize | None
    # The size in the shop's own words, where it gave any.
    size_text: str
    is_size_guessed: bool


def labels_for(
    skus: Collection[str], store: Store, draft: Draft | None, most_modules: int, check_stop: Callable[[], None]
) -> tuple[dict[str, Label], list[Note]]:
    """Each of these items' labels, and why any lacks something. `draft` outranks the store, even if it has errors."""
    known = {item.sku: {name: getattr(item, name) for name in _FIELDS} for item in store.items if item.sku in skus}
    current = known if draft is None else _fields_by_sku(draft, check_stop)
    labels, lacking = {}, defaultdict(list)
    for sku in skus:
        check_stop()
        fields = current.get(sku) or known[sku] | {"price": None}
        name = fields.get("name", "")
        price = fields.get("price")
        code = fields.get("barcode") or next(iter(codes_in(fields.get("other_codes"))), "")
        barcode, item = barcode_for(code, sku), ItemRef(sku, name)
        if reason := _why_no_price(price, fields.get("price_source", "")):
            lacking[reason].append(item)
        if barcode is None or len(barcode.modules) > most_modules:
            barcode = None
            lacking[NoBars].append(item)
        elif barcode.mistyped:
            lacking[WrongCheckDigit].append(item)
        size_text = fields.get("size", "")
        size = size_in(size_text) or size_in(name)
        is_guessed = size is not None and size_in(size_text) is None
        if size is None:
            lacking[UnknownSize].append(item)
        elif is_guessed:
            size_text = size.text
            lacking[GuessedSize].append(item)
        caption = barcode.text if barcode else code or sku
        labels[sku] = Label(name or sku, None if reason else price, caption, barcode, size, size_text, is_guessed)
    # A guess matters less than anything that is missing.
    kinds = sorted(lacking, key=lambda kind: kind is GuessedSize)
    return labels, [kind(tuple(lacking[kind])) for kind in kinds]


def _fields_by_sku(draft: Draft, check_stop: Callable[[], None]) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for row in draft.items:
        check_stop()
        if row.in_use:
            reading = read_row(ITEMS, row)
            fields, sku = reading.fields, reading.fields.get("sku", "")
            in_doubt = any(key == "price_source" for key, _ in reading.faults)
            if in_doubt or (sku in found and found[sku].get("price") != fields.get("price")):
                fields = fields | {"price": None}
            found[sku] = fields
    return found


def _why_no_price(price: float | None, source: str) -> type[LabelNote] | None:
    """The kind of note that says why, or None for a price that the shop charges."""
    if not price:
        return UnknownPrice
    if source:
        return _NOT_CHARGED.get(source, UnknownPrice)
    # No coin is this small. Older projects do not record which of their prices are averages.
    return AveragePrice if round(price, 6) != round(price, 3) else None
