"""What a search is told, what it reports as it goes, and what it returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches

from shelfplanner.errors import InputError
from shelfplanner.store.groups import GROUP_COLUMNS, Group, labels_of, members_of
from shelfplanner.store.values import Store

METHODS = ("tuned", "published")


@dataclass(frozen=True)
class Section:
    """A part of the store: all that lies in any of these categories, aisles, bays or groups."""

    categories: tuple[str, ...] = ()
    aisles: tuple[str, ...] = ()
    # Each is an aisle and a bay's number.
    bays: tuple[tuple[str, int], ...] = ()
    # Sub-categories, brands and suppliers. Like a category, each is planned in the space that it has.
    groups: tuple[Group, ...] = ()

    def __post_init__(self) -> None:
        # A script gives plain tuples.
        object.__setattr__(self, "groups", tuple(Group(*group) for group in self.groups))

    def __bool__(self) -> bool:
        return bool(self.categories or self.aisles or self.bays or self.groups)

    def holds_bay(self, aisle: str, bay: int) -> bool:
        return aisle in self.aisles or (aisle, bay) in self.bays

    def grouped(self, store: Store) -> frozenset[int]:
        """The indices of the items in its groups."""
        return frozenset(index for group in self.groups for index in members_of(store, group))

    def named_skus(self, store: Store) -> frozenset[str]:
        """The items in its categories and groups, wherever they stand."""
        grouped = self.grouped(store)
        items = enumerate(store.items)
        return frozenset(item.sku for index, item in items if index in grouped or item.category in self.categories)

    def check(self, store: Store) -> None:
        """Raise InputError if it names what the store lacks."""
        for kind, named, known in (
            ("category", self.categories, [category.name for category in store.categories]),
            ("aisle", self.aisles, [board.aisle for board in store.boards]),
            ("bay", [f"{aisle}:{bay}" for aisle, bay in self.bays], [f"{b.aisle}:{b.bay}" for b in store.boards]),
        ):
            for name in named:
                if name not in known:
                    near = get_close_matches(name, dict.fromkeys(known), 3, 0)
                    remedy = f"The nearest are {', '.join(near)}." if near else "Describe the shelves first."
                    raise InputError(f"The store has no {kind} “{name}”. {remedy}")
        for group in self.groups:
            _check_group(store, group)


def _check_group(store: Store, group: Group) -> None:
    if group.column not in GROUP_COLUMNS:
        raise InputError(f"A section cannot be chosen by “{group.column}”. Use one of: {', '.join(GROUP_COLUMNS)}.")
    if not (group.name and members_of(store, group)):
        near = get_close_matches(group.name, dict.fromkeys(filter(None, labels_of(store, group.column))), 3, 0)
        remedy = f"The nearest are {', '.join(near)}." if near else "Fill in that column of the items first."
        where = f" in {group.category}" if group.category else ""
        raise InputError(f"The store has no {group.column.replace('_', '-')} “{group.name}”{where}. {remedy}")


@dataclass(frozen=True)
class SearchSettings:
    """None leaves a limit to the method."""

    method: str = "tuned"
    seed: int = 1
    time_limit: float | None = None
    generations: int | None = None
    population: int | None = None
    # Tighten the bound, and improve the plan if possible, with HiGHS.
    prove: bool = False
    # At most this many items may change their facings, or, where positions are known, their shelf.
    max_changes: int | None = None
    # Threads to use. The plan does not depend on it.
    cores: int | None = None
    # Plan only this part; the rest stays as it is.
    section: Section | None = None
    # The work must fit in this time.
    hours: float | None = None
    # Set the section out in square blocks, even where that earns nothing.
    tidy: bool = False
    # Lay the whole store out anew, whatever stands where today.
    afresh: bool = False
    # Let the plan raise, lower, add or remove boards, with at most this many more boards than today.
    move_shelves: bool = False
    spare_boards: int | None = None

    def lasting(self) -> "SearchSettings":
        """The settings that a project keeps: without those that belong to one run."""
        return replace(self, prove=False, section=None, hours=None, tidy=False, afresh=False, move_shelves=False)

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"There is no method “{self.method}”. Choose {' or '.join(METHODS)}.")
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise InputError(f"The time limit is {self.time_limit}. Give a number of seconds above 0.")
        if self.hours is not None and not 0 < self.hours < math.inf:
            raise InputError(f"The time for work is {self.hours}. Give a number of hours above 0.")
        for name, value, least, most in (
            ("seed", self.seed, 0, 2**63 - 1),
            ("number of generations", self.generations, 1, 10**9),
            ("population", self.population, 2, 1000),
            ("number of changes", self.max_changes, 0, 10**9),
            ("number of spare boards", self.spare_boards, 0, 10**6),
            ("number of cores", self.cores, 1, 1024),
        ):
            if value is not None and not least <= value <= most:
                raise InputError(f"The {name} is {value}. Give a whole number from {least} to {most:,}.")


@dataclass(frozen=True)
class Progress:
    """A snapshot, safe to hand to another thread. Figures not yet known are None."""

    # "preparing" (kernels may be compiling), "searching", "proving" or "placing".
    phase: str
    seconds: float
    # A rough share of the work done, 0 to 1.
    fraction: float = 0.0
    generation: int = 0
    best: float | None = None
    mean: float | None = None
    upper_bound: float | None = None
    category_widths_mm: tuple[int, ...] = ()


OnProgress = Callable[[Progress], None]
ShouldStop = Callable[[], bool]


@dataclass(frozen=True)
class SearchRecord:
    """How a plan was found."""

    # One of METHODS, or "annealing" for shelves rearranged from today's, which has no generations.
    method: str
    seed: int
    generations: int
    # "proof", "stagnation", "generations", "time limit", "stop", or "schedule" once annealing has cooled.
    stopped_by: str
    seconds: float
    # Seconds on the same clock, and the best feasible profit by then.
    history: tuple[tuple[float, float], ...]
    # No plan that keeps the rules earns more, after the price of its work.
    upper_bound: float | None = None
    # Profit forgone at the margin for each millimetre of the store's length.
    space_price: float | None = None
    # With a limit on changes, the bound holds only for plans within it.
    max_changes: int | None = None
    # With a section, the bound holds only for plans that change nothing outside it.
    section: Section | None = None
    # The rest of what was asked for, so that advice can ask for the same again.
    hours: float | None = None
    tidy: bool = False
    afresh: bool = False
    move_shelves: bool = False
