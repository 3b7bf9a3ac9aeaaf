"""A chain's files, split into a draft for each value of their Store column."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from shelfplanner.errors import InputError
from shelfplanner.importing.assembling import Imported, assemble
from shelfplanner.importing.cells.grid import Book
from shelfplanner.importing.dictionary import folded
from shelfplanner.importing.items.splitting import ALL
from shelfplanner.importing.options import ImportOptions
from shelfplanner.settings import ShouldStop
from shelfplanner.store.draft import Draft, Row
from shelfplanner.store.editing import with_settings


@dataclass(frozen=True)
class Shop:
    """One shop of a chain, read but not yet checked."""

    name: str
    # The names of the chain's files.
    files: str
    imported: Imported
    # A hash of the files' cells and of how they were read, by which a later batch knows that nothing has changed.
    digest: str

    def with_draft(self, draft: Draft) -> "Shop":
        return replace(self, imported=replace(self.imported, draft=draft))


def shops_in(
    books: Sequence[Book],
    options: ImportOptions,
    on_progress: Callable[[float], object] = lambda fraction: None,
    should_stop: ShouldStop | None = None,
) -> list[Shop]:
    """Read each shop's own rows together with the shared ones. Raises InputError unless there are several shops."""
    choices = {key: value for key, value in options.choices.items() if key.rpartition(":")[2] != "shop"}
    options = replace(options, choices=choices)
    chain = assemble(books, replace(options, shop=ALL), should_stop)
    files = ", ".join(book.file for book in books)
    if not chain.shops:
        raise InputError(
            f"No Store column names several shops in {files}. If one does under another header, read it as Store: "
            'in the window, or as in --map "Branch=Store".'
        )
    digest = _digest(books, options)
    shops: list[Shop] = []
    for name in chain.shops:
        on_progress((len(shops) + 1) / (len(chain.shops) + 1))
        own = assemble(books, replace(options, shop=name), should_stop)
        settings = {"name": name, "block_order": own.draft.settings.get("block_order") or "listed"}
        draft = with_settings(_in_order_of(chain.draft, own.draft), settings)
        shops.append(Shop(name, files, Imported(draft, own.problems, undated=own.undated), digest))
    return shops


def _in_order_of(chain: Draft, draft: Draft) -> Draft:
    """A shop's draft with its categories and items in the chain's order, which is the order of their blocks."""
    category_places = {folded(name): place for place, name in enumerate(_category_names(chain))}
    item_places = {row.text("sku"): place for place, row in enumerate(chain.items)}
    listed = {row.text("name") for row in draft.categories}
    unlisted = (Row({"name": name}) for name in _category_names(draft) if name not in listed)
    categories = sorted(
        (*draft.categories, *unlisted),
        key=lambda row: category_places.get(folded(row.text("name")), len(category_places)),
    )
    items = sorted(draft.items, key=lambda row: item_places.get(row.text("sku"), len(item_places)))
    return replace(draft, categories=tuple(categories), items=tuple(items))


def _category_names(draft: Draft) -> list[str]:
    """The categories of the Categories table, then those that only the items name."""
    listed = (row.text("name") for row in draft.categories)
    named = (row.text("category") for row in draft.items if row.in_use)
    return list(filter(None, dict.fromkeys((*listed, *named))))


def _digest(books: Sequence[Book], options: ImportOptions) -> str:
    digest = hashlib.sha256(ascii(options).encode())
    for book in books:
        for sheet in book.sheets:
            digest.update(ascii((book.file, sheet.name, sheet.hidden)).encode())
            for row in sheet.rows:
                digest.update(ascii(row).encode())
    return digest.hexdigest()
