"""The reasons why no plan can stand on the boards, and their remedies."""

from shelfplanner.notes import ItemRef, Note


class RequiredFitsNowhere(Note):
    template = (
        "{items} must be stocked, but fits on no shelf: {reason}. Check its size, change a shelf, or let the item go."
    )
    items: tuple[ItemRef, ...]
    reason: Note


class RequiredRunEmpty(Note):
    template = (
        "These items must be stocked, but sell too fast to last {days:g} days, even at their most facings: "
        "{items}. Raise their Max facings or Max stack."
    )
    items: tuple[ItemRef, ...]
    days: float


class RequiredCannotHold(Note):
    template = "These items must be stocked, but no number of facings holds the stock that the rules ask for: {items}."
    items: tuple[ItemRef, ...]


class _Shortfall(Note):
    needed_mm: int
    offered_mm: int


class TooFewSuitableBoards(_Shortfall):
    template = (
        "The rules need {needed_mm} for {items}, but only {offered_mm} of shelf suits their height, depth, weight and "
        "fixture. Change some shelves, or lower those items' Min facings or their categories' minimums."
    )
    items: tuple[ItemRef, ...]


class TooFewOpenBoards(_Shortfall):
    template = (
        "Beyond their own reserved shelves, the categories' minimums and the items that must be stocked need "
        "{needed_mm}, but only {offered_mm} of shelf is not reserved. Reserve fewer shelves, or require less."
    )


class GapsTooWide(_Shortfall):
    template = (
        "The rules need {needed_mm} of packs and {gaps_mm} of finger gaps, but the store has {offered_mm}. Narrow the"
        " finger gap, add shelves, or require less."
    )
    gaps_mm: int


class NoLayout(Note):
    template = "There is no plan that fits the shelves and keeps every rule. {reason}"
    reason: Note


class NoLayoutFound(Note):
    template = "No plan was found that fits the shelves and keeps every rule. {reason}"
    reason: Note


class BoardsTooTight(_Shortfall):
    template = (
        "The rules need at least {needed_mm} of the store's {offered_mm}, and no pack can stand across two shelves or "
        "on one too small for it. Add or enlarge shelves, widen the categories' limits, or lower some Min facings."
    )


class NearestFellShort(Note):
    template = "The nearest layout fell short: {reason}"
    reason: Note


class AllowMoreChanges(Note):
    template = "Or allow more than {limit:,} changes."
    limit: int


class LowerMinDays(Note):
    template = "Or lower Min days of supply: these shelves can hold {days:g}."
    days: float


class NarrowTheGap(Note):
    template = "Or narrow the finger gap of {gap_mm}."
    gap_mm: int


class ReserveFewer(Note):
    template = "Or reserve fewer shelves."


class UnpinSome(Note):
    template = "Or unpin some items."


class ItemsRuledOut(Note):
    template = "The shelves' sizes or the rules on stock and shelves rule out, or call for more facings of, {items}."
    items: tuple[ItemRef, ...]


class CannotBeMet(Note):
    template = "The rules cannot be met on the shelves that are open to each item:"


class AndMore(Note):
    template = "… and {count:,} more."
    count: int


class PinBreaksRule(Note):
    template = (
        "{items} is pinned at {facings} facings, but its rules allow {least} to {most}. Unpin it, or change its Min "
        "facings, its Max facings or Keep top sellers %."
    )
    items: tuple[ItemRef, ...]
    facings: int
    least: int
    most: int


class PinsBlockRules(Note):
    template = "The rules cannot be met around what is pinned: {items}. Unpin some."
    items: tuple[ItemRef, ...]
