"""What a reset tells the manager, and why one is refused."""

from shelfplanner.notes import ItemRef, Note


class RulesPutRight(Note):
    template = (
        "Today's shelves overflow or break a rule here. Some of the changes put that right, whether or not they pay."
    )


class RulesStillBroken(Note):
    template = (
        "Today's shelves overflow or break a rule here, and this reset could not put it all right. "
        "Allow more changes, plan a larger section, or lay the store out afresh."
    )


class NotWithLayoutKept(Note):
    template = (
        "Not every rule can be met while these items keep their shelves. "
        "Ease the rule, keep fewer top sellers, or let the plan rearrange them."
    )


class NoBayAdjustable(Note):
    template = (
        "No shelf here can be moved. That takes a whole bay with its shelves' heights, and no pillar, pin or unknown "
        "pack. Measure the bay, and plan all of it."
    )


class NothingToPlan(Note):
    template = "Nothing in this section can be changed: it is empty, pinned or not yet scanned. Scan its shelves first."


class NoTidier(Note):
    template = (
        "This section cannot be set out in squarer blocks within its space and its rules, so this is its usual reset. "
        "To tidy it, choose more of the shop, such as its aisle."
    )


class TidyingTakesLonger(Note):
    template = (
        "Tidying this section takes {changes:,} changes, about {hours:.1f} hours, which is more than is allowed. "
        "This is the best reset that fits. Allow more, or tidy a smaller section."
    )
    changes: int
    hours: float


class StoppedBeforeReset(Note):
    template = "The search was stopped before it began, so the shelves stay as they are."


class OnlyAfresh(Note):
    template = (
        "The published method, generations and population apply only where the layout is kept or made afresh. "
        "This plan rearranges today's positions."
    )


class NoRoomForPins(Note):
    template = "There is no room for what is pinned ({items}) within the work allowed. Allow more, or release the pins."
    items: tuple[ItemRef, ...]


class SectionNotPlaced(Note):
    template = (
        "Today's facings do not fit the shelves as they are described, so this plan gives facings but no places. "
        "Scan the section to plan it on its shelves."
    )
