"""The summary workbook of a batch: a row for each store, a chain's facings by item and shop, and the problems."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from shelfplanner.batch.outcome import ItemFacings, Outcome
from shelfplanner.files.sheet_writing import TEXT, Heading, add_sheet, new_workbook

_MONEY = "#,##0.00"
_COUNT = "#,##0"
_RESULTS = {"planned": "Planned", "kept": "Planned", "failed": "Failed: see Problems", "waiting": "Not done yet"}
_HEADINGS = (
    Heading("File", TEXT),
    Heading("Store", TEXT),
    Heading("Result", TEXT),
    Heading("Profit", _MONEY),
    Heading("Profit today", _MONEY),
    Heading("Gain", _MONEY),
    Heading("Gain %", "0.0%"),
    Heading("Currency", TEXT),
    Heading("Period (days)"),
    Heading("Gap to best possible", "0.00%", "No plan that keeps the rules earns more than this much extra."),
    Heading("Items", _COUNT),
    Heading("Items stocked", _COUNT),
    Heading("Items changed", _COUNT),
    Heading("Shelf used", "0.0%"),
    Heading("Warnings", _COUNT, "They are listed on the sheet Problems."),
)


def write_summary(
    outcomes: Sequence[Outcome], path: Path, facings: Mapping[str, Sequence[ItemFacings]] | None = None
) -> None:
    """Write the summary. `facings` holds those of each shop of a chain, by its name."""
    with new_workbook(path) as book:
        add_sheet(book, "Stores", _HEADINGS, list(map(_row, outcomes)), title="All stores", total=_total(outcomes))
        if facings is not None:
            shops = (Heading(shop, _COUNT) for shop in facings)
            headings = [Heading("SKU", TEXT), Heading("Name", TEXT), Heading("Category", TEXT), *shops]
            add_sheet(book, "Facings", headings, _facings_rows(facings), title="All stores")
        problems = [
            (label, kind, message)
            for kind, messages in (("Error", errors_of(outcomes)), ("Warning", warnings_of(outcomes)))
            for label, message in messages
        ]
        whose = Heading("File" if facings is None else "Store", TEXT)
        headings = [whose, Heading("Kind", TEXT), Heading("Problem", TEXT, width=100)]
        add_sheet(book, "Problems", headings, problems, title="All stores")


def errors_of(outcomes: Sequence[Outcome]) -> list[tuple[str, str]]:
    """Each line of each error, after the label of its store."""
    return _labelled(outcomes, [(outcome.error or "").splitlines() for outcome in outcomes])


def warnings_of(outcomes: Sequence[Outcome]) -> list[tuple[str, str]]:
    """Each warning, after the label of its store."""
    return _labelled(outcomes, [outcome.warnings for outcome in outcomes])


def _labelled(outcomes: Sequence[Outcome], messages: Sequence[Sequence[str]]) -> list[tuple[str, str]]:
    """Pair each store's messages with its label. One that every shop of a chain has is given once."""
    is_chain = len(outcomes) > 1 and all(outcome.shop for outcome in outcomes)
    shared = [message for message in messages[0] if all(message in own for own in messages)] if is_chain else []
    return [("All shops", message) for message in shared] + [
        (outcome.label, message)
        for outcome, own in zip(outcomes, messages, strict=True)
        for message in own
        if message not in shared
    ]


def _facings_rows(facings: Mapping[str, Sequence[ItemFacings]]) -> list[list[object]]:
    """A row for each item, grouped by category. A cell is empty where the shop has no such item, or no plan."""
    items: dict[str, ItemFacings] = {}
    for own in facings.values():
        items |= {item.sku: item for item in own if item.sku not in items}
    by_shop = [{item.sku: item.facings for item in own} for own in facings.values()]
    places = {name: place for place, name in enumerate(dict.fromkeys(item.category for item in items.values()))}
    return [
        [item.sku, item.name, item.category, *(shop.get(item.sku) for shop in by_shop)]
        for item in sorted(items.values(), key=lambda item: places[item.category])
    ]


def _row(store: Outcome) -> list[object]:
    return [
        store.file, store.shop or store.name, _RESULTS[store.status], store.profit, store.current_profit, store.gain,
        store.gain_share, store.currency, store.period_days, store.gap, store.items, store.items_stocked,
        store.items_changed, store.shelf_used, len(store.warnings) or None,
    ]  # fmt: skip


def _total(outcomes: Sequence[Outcome]) -> list[object]:
    """The total row. It needs one currency and period throughout, and shows a gain only if every store has one."""
    planned = [store for store in outcomes if store.profit is not None]
    if len({(store.currency, store.period_days) for store in planned}) != 1:
        return []
    todays = [store.current_profit for store in planned if store.current_profit is not None]
    total = Outcome(
        "Total",
        currency=planned[0].currency,
        period_days=planned[0].period_days,
        profit=sum(store.profit or 0 for store in planned),
        current_profit=sum(todays) if len(todays) == len(planned) else None,
    )
    return ["Total", None, f"{len(planned):,} of {len(outcomes):,}", *_row(total)[3:]]
