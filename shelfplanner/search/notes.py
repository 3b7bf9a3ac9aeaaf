"""The search's warnings, and its reasons why no plan can meet the rules."""

from shelfplanner.notes import ItemRef, Note


class MinimumsExceedStore(Note):
    template = (
        "The category minimums add up to {needed_mm}, but the store has {length_mm}. Lower some minimums, or raise the"
        " shelf length."
    )
    needed_mm: int
    length_mm: int


class KeptTopSellers(Note):
    template = " (with Keep top sellers % at {percent:g})"
    percent: float


class RequiredExceedsStore(Note):
    template = (
        "In whole facings, the category minimums and the items that must be stocked{kept} need {needed_mm}, but the "
        "store has {length_mm}. Raise the shelf length, lower some minimums, or free some items."
    )
    kept: KeptTopSellers | str
    needed_mm: int
    length_mm: int


class ItemLimitsClash(Note):
    template = "{category}: Min items is {fewest}, above Max items of {most}. Change one of them."
    category: str
    fewest: int
    most: int


class FacingLimitsClash(Note):
    template = "{category}: Min facings is above Max facings for {items}. Change one."
    category: str
    items: tuple[ItemRef, ...]


class TooManyRequired(Note):
    template = (
        "{category}: {required} items must be stocked{kept}, but Max items is {most}. Raise Max items, or free some "
        "items."
    )
    category: str
    required: int
    kept: KeptTopSellers | str
    most: int


class TooFewAllowed(Note):
    template = "{category}: Min items is {fewest}, but only {allowed} may be stocked. Lower Min items, or add items."
    category: str
    fewest: int
    allowed: int


class MinItemsTooWide(Note):
    template = (
        "{category}: its Min items of {fewest} needs {needed_mm}, but its maximum is {maximum_mm}. Raise the maximum, "
        "or require less."
    )
    category: str
    fewest: int
    needed_mm: int
    maximum_mm: int


class RequiredTooWide(Note):
    template = (
        "{category}: the items it must stock{kept} need {needed_mm}, but its maximum is {maximum_mm}. Raise the "
        "maximum, or require less."
    )
    category: str
    kept: KeptTopSellers | str
    needed_mm: int
    maximum_mm: int


class CannotFillMinimum(Note):
    template = (
        "{category}: its minimum is {minimum_mm}, but its items can fill only {widest_mm}. Lower the minimum, add "
        "items, or raise {columns}."
    )
    category: str
    minimum_mm: int
    widest_mm: int
    columns: str


class NoWidthInRange(Note):
    template = (
        "{category}: no mix of whole facings within its rules is between {minimum_mm} and {maximum_mm} wide. Raise the"
        " maximum to {nearest_mm}, or lower the minimum."
    )
    category: str
    minimum_mm: int
    maximum_mm: int
    nearest_mm: int


class FixtureTooShort(Note):
    template = (
        "The goods for the fixture “{fixtures}” need at least {needed_mm}{kept}, but it has {length_mm}. Give it more "
        "shelves, or lower the minimums of {categories}."
    )
    fixtures: str
    categories: str
    kept: KeptTopSellers | str
    needed_mm: int
    length_mm: int


class FixturesClash(Note):
    template = (
        "The category minimums cannot all be met on the fixtures that their goods may stand on. Lower some minimums, "
        "or let more goods stand on a second fixture."
    )


class LimitsClash(Note):
    template = "{category}: no mix of whole facings keeps all its rules. Loosen one of them."
    category: str


class LimitsExceedStore(Note):
    template = "Each category's rules can be kept, but the shelves have no room for all of them. Loosen some."


class MoreReasons(Note):
    template = "… and {count:,} more."
    count: int


class TooFewChanges(Note):
    template = (
        "Today's shelves break the rules, and putting that right changes {needed:,} of the items, but the limit is "
        "{limit:,}. Allow at least {needed:,}, or loosen the rules."
    )
    needed: int
    limit: int


class NoCurrentFacings(Note):
    template = "Changes are counted from today's shelves. Add a Current facings column to the items."


class PublishedCannotLimit(Note):
    template = "The published method cannot limit changes or fixtures, so the tuned method was used."


class FinishedWithTuned(Note):
    template = "The published method knows no rules on groups or stock, so the tuned method went on from its plan."


class ProvedWithTuned(Note):
    template = "Proving goes on from the published method's plan with the tuned method."


class StoppedBeforeSearch(Note):
    template = "The search was stopped before it began: this plan is a rule of thumb."
