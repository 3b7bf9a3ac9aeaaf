"""The one judge of every plan."""

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.model import Model
from shelfplanner.notes import Note
from shelfplanner.rules import clearance, guessed_widths, linear, room, standing, stock
from shelfplanner.rules import facings as facing_bounds
from shelfplanner.rules.arrangement import Arrangement
from shelfplanner.rules.supply import Supply


def broken_rules(model: Model, facings: Ints) -> tuple[Note, ...]:
    """A note for each rule that these facings break, wherever they stand."""
    return (*facing_bounds.broken(model, facings), *linear.broken(linear.all_limits(model), facings))


def violations(shelves: Arrangement, supply: Supply) -> tuple[Note, ...]:
    """A note for each rule that the shelves break as they stand."""
    model = shelves.model
    # The store's lengths of shelf are those of today's boards, and `room` checks each of a plan's own.
    limits = linear.all_limits(model) if shelves.boards is model.store.boards else linear.group_limits(model)
    return (
        *facing_bounds.broken(model, shelves.facings),
        *linear.broken(limits, shelves.facings),
        *room.broken(shelves),
        *standing.broken(shelves),
        *stock.broken(shelves, supply),
    )


def warnings(shelves: Arrangement, supply: Supply) -> tuple[Note, ...]:
    """What breaks no rule but must be said: packs that may not fit or soon run empty, and rules not checked."""
    may_not_fit = (*standing.warnings(shelves), *clearance.warnings(shelves), *guessed_widths.warnings(shelves))
    return (*may_not_fit, *stock.warnings(shelves, supply))


def at_fault(shelves: Arrangement, supply: Supply) -> Flags:
    """The items of each category in which a rule on a share, a count or stock is broken."""
    model = shelves.model
    items = stock.breaking(stock.stock_needs(model), shelves, supply)
    for limit in linear.further_limits(model):
        items[limit.items] |= not limit.holds(shelves.facings)
    return (model.by_category(items) > 0)[model.category]
