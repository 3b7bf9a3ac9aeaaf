"""What kind of table this is, as far as its title, its headers and its repeated items tell before it is read."""

from collections.abc import Mapping
from functools import cached_property

from shelfplanner.importing.dictionary import Rank, dictionary, words
from shelfplanner.importing.fields import IDENTITIES, IGNORED, is_text
from shelfplanner.importing.headers.detection import DetectedTable
from shelfplanner.importing.headers.meaning import Meaning
from shelfplanner.importing.roles.profiles import Profiles
from shelfplanner.store.columns import ITEMS, POSITIONS

_CLEAN_HEADERS = ("sku", "category", "width_cm", "price")


class Context:
    """A table, the profiles of its columns and the meanings of the headers that the dictionary or the user knows."""

    def __init__(self, detected: DetectedTable, profiles: Profiles, meanings: Mapping[int, Meaning]) -> None:
        self.detected = detected
        self.profiles = profiles
        self.meanings = meanings

    def first(self, *fields: str) -> int | None:
        """Returns the column whose header most surely names one of these fields."""
        columns = [column for column, entry in self.meanings.items() if entry.field in fields]
        return min(columns, key=lambda column: self.meanings[column].rank, default=None)

    def has(self, *fields: str) -> bool:
        return self.first(*fields) is not None

    @cached_property
    def unknown(self) -> list[int]:
        """The filled columns whose headers are not known."""
        columns = range(len(self.detected.labels))
        return [column for column in columns if column not in self.meanings and self.profiles.is_filled(column)]

    @cached_property
    def is_clean(self) -> bool:
        """Whether it is headed as our own workbook is."""
        ours = {entry.field for entry in self.detected.meanings if entry and entry.rank == Rank.OURS}
        return self.detected.table != ITEMS.key or ours.issuperset(_CLEAN_HEADERS)

    @cached_property
    def items_repeat(self) -> bool:
        """Whether an item stands in several rows. With no header for the item, any column of names or codes tells."""
        keys = [column for column in (self.first("sku", "barcode"), self.first("name")) if column is not None]
        if keys:
            # An "ID" may be the line's own number.
            sure = [column for column in keys[:1] if self.meanings[column].rank <= Rank.FIRM]
            return any(map(self.profiles.repeats, sure or keys))
        texts = [column for column in self.unknown if self.profiles[column].kind in ("text", "labels", "barcode")]
        return all(map(self.profiles.repeats, texts))

    @cached_property
    def is_transactions(self) -> bool:
        """Whether there is a row for each sale, not for each item."""
        date = self.first("date")
        if self.has("receipt"):
            return True
        if date is None:
            return any(self.profiles[column].kind == "date" for column in self.unknown) and self.items_repeat
        key = self.first(*IDENTITIES)
        # A catalogue may have a date too, but after the item, and each item once.
        comes_first = key is not None and date < key and self.meanings[date].rank < Rank.LAST_RESORT
        # In a grouped report only the headings fill the items' column.
        is_grouped = key is not None and not self._share_a_row(key, date)
        return self.meanings[date].rank <= Rank.FIRM or comes_first or is_grouped or self.items_repeat

    def _share_a_row(self, one: int, other: int) -> bool:
        return any(map(all, zip(self.profiles[one].texts, self.profiles[other].texts, strict=True)))

    @cached_property
    def title_says_stock(self) -> bool:
        found = (dictionary().find(ITEMS.key, (word,)) for word in words(self.detected.title))
        return any(entry and entry[0] == "stock" for entry in found)

    @cached_property
    def title_says_sales(self) -> bool:
        return dictionary().mentions("selling", self.detected.title) and not self.title_says_stock

    @cached_property
    def has_takings(self) -> bool:
        return self.has("gross_sales", "net_sales")

    @property
    def has_series(self) -> bool:
        return any(entry.series is not None for entry in self.meanings.values())

    @property
    def is_about_sales(self) -> bool:
        return self.is_transactions or self.title_says_sales or self.has_takings

    @cached_property
    def has_figures(self) -> bool:
        """Whether any known header is that of a figure which we use."""
        fields = {entry.field for entry in self.meanings.values()} - IGNORED
        return not all(is_text(ITEMS.key, field) for field in fields)

    @cached_property
    def lists_facings(self) -> bool:
        """Whether rows are runs of facings, in which a Fixture or a Segment may be a bay."""
        return self.has("current_facings") and self.has(*IDENTITIES) and (not self.is_clean or self.items_repeat)

    def has_places(self, has_shelf: bool) -> bool:
        """Tells whether columns of aisles and shelves are today's positions, and not a note in a catalogue."""
        if self.detected.sheet.name == POSITIONS.sheet or not self.has(*IDENTITIES):
            return True
        has_place = has_shelf or (self.has("current_facings") and self.has("position"))
        return has_place and (self.lists_facings or not self.has("price", "net_price", "units_sold", "quantity"))
