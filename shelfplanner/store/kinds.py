"""Guess the kind of each item that has no sub-category, from where it stands today and from its name.

A shopkeeper puts one kind on a shelf. So a category's runs on one board are a kind, parted where both the names and
the sizes change, and joined with a neighbouring board that holds the same. An item with no place takes the kind that
it is most like.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from shelfplanner.store.boards import BoardKey
from shelfplanner.store.sizes import PackSize, without_size
from shelfplanner.store.values import Item, Placement

_WORD = re.compile(r"[^\W\d_]{2,}")
# Sizes within this ratio are one size.
_SAME_SIZE = 1.3
# Neighbouring boards hold one kind if the cosine of their words is at least this.
_SAME_WORDS = 0.5
# What each likeness counts for, when an item with no place looks for its kind.
_WORDS_WEIGHT = 2.0
_SIZE_WEIGHT = 2.0
_BRAND_WEIGHT = 1.5
_WIDTH_WEIGHT = 1.0
_PRICE_WEIGHT = 0.5
# An item that needs no place here joins a kind only if it is at least this much like it.
_CLEAR_LIKENESS = 3.0
# A word names a kind if it is in this share of its names.
_NAMING_SHARE = 0.6


@dataclass(frozen=True, eq=False)
class _Pack:
    """An item with what is known of it. `words` are those of its name, less its brand and size."""

    index: int
    item: Item
    brand: str
    size: PackSize | None
    words: tuple[str, ...]


class _Kind:
    """Packs of one kind, and what they have in common. A guessed kind has no name yet."""

    def __init__(self, packs: Sequence[_Pack], name: str = "") -> None:
        self.packs = list(packs)
        self.name = name
        self.words = Counter(word for pack in packs for word in pack.words)
        self.brands = Counter(pack.brand for pack in packs if pack.brand)
        self.sizes = Counter(pack.size for pack in packs if pack.size)
        self.width = median(pack.item.width_mm for pack in packs)
        self.price = median(pack.item.price for pack in packs)

    @property
    def size(self) -> PackSize | None:
        """The commonest size."""
        return max(self.sizes, key=self.sizes.__getitem__, default=None)

    def size_differs(self, other: "_Kind") -> bool:
        mine, theirs = self.size, other.size
        return mine is not None and theirs is not None and mine.ratio(theirs) > _SAME_SIZE

    def is_like(self, other: "_Kind") -> bool:
        """Whether the two hold the same goods in the same size."""
        shared = sum(count * other.words[word] for word, count in self.words.items())
        lengths = math.hypot(*self.words.values()) * math.hypot(*other.words.values())
        return shared > 0 and shared >= _SAME_WORDS * lengths and not self.size_differs(other)

    def likeness(self, pack: _Pack, rarity: dict[str, float]) -> float:
        """How well a pack would fit in. `rarity` weighs each word by how few kinds have it."""
        known = sum(rarity.get(word, 0.0) for word in pack.words)
        score = _WORDS_WEIGHT * sum(rarity[word] for word in pack.words if word in self.words) / known if known else 0.0
        score += _BRAND_WEIGHT * (pack.brand in self.brands)
        if pack.size and self.sizes:
            score += _SIZE_WEIGHT / min(map(pack.size.ratio, self.sizes)) ** 3
        if "width_cm" not in pack.item.guessed:
            score += _WIDTH_WEIGHT * _closeness(pack.item.width_mm, self.width)
        return score + _PRICE_WEIGHT * _closeness(pack.item.price, self.price)


def guess_kinds(
    items: Sequence[Item], positions: Sequence[Placement], brands: Sequence[str], sizes: Sequence[PackSize | None]
) -> list[str]:
    """Each item's kind: its sub-category, else a guess, else its category's name."""
    names = [item.sub_category or item.category for item in items]
    place = {run.sku: run for run in sorted(positions, key=lambda run: run.facings)}
    members = defaultdict(list)
    for index, item in enumerate(items):
        members[item.category].append(index)
    for category, indices in members.items():
        has_evidence = any(items[n].sub_category or items[n].sku in place for n in indices)
        if has_evidence and not all(items[n].sub_category for n in indices):
            packs = [_pack(n, items[n], brands[n], sizes[n]) for n in indices]
            for name, kind in _named(category, _kinds_of(packs, place), len(packs)):
                for pack in kind.packs:
                    names[pack.index] = pack.item.sub_category or name
    return names


def _pack(index: int, item: Item, brand: str, size: PackSize | None) -> _Pack:
    in_brand = _WORD.findall(brand.casefold())
    words = dict.fromkeys(word for word in _WORD.findall(without_size(item.name)) if word not in in_brand)
    return _Pack(index, item, brand, size, tuple(words))


def _kinds_of(packs: list[_Pack], place: dict[str, Placement]) -> list[_Kind]:
    """The kinds of one category's packs. A pack that is like none of them, and needs no place, is in none."""
    given: dict[str, list[_Pack]] = defaultdict(list)
    on_board: dict[BoardKey, list[_Pack]] = defaultdict(list)
    for pack in packs:
        if pack.item.sub_category:
            given[pack.item.sub_category].append(pack)
        if pack.item.sku in place:
            on_board[place[pack.item.sku].board].append(pack)
    named = {name: _Kind(own, name) for name, own in given.items()}
    pieces = []
    # Each pack that is still to join a kind, with the kinds that it may join; none means any.
    waiting: list[tuple[_Pack, list[_Kind]]] = []
    for board, standing in sorted(on_board.items()):
        standing.sort(key=lambda pack: place[pack.item.sku].x_mm)
        for piece in _parted(standing):
            beside = [named[name] for name in dict.fromkeys(pack.item.sub_category for pack in piece) if name]
            if beside:
                waiting += [(pack, beside) for pack in piece if not pack.item.sub_category]
            else:
                pieces.append((board, _Kind(piece)))
    kinds = [*named.values(), *_joined(pieces)]
    waiting += [(pack, []) for pack in packs if not pack.item.sub_category and pack.item.sku not in place]
    spread = Counter(word for kind in kinds for word in kind.words)
    rarity = {word: 1 / count for word, count in spread.items()}
    for pack, choices in waiting:
        scores = [(kind.likeness(pack, rarity), kind) for kind in choices or kinds]
        score, best = max(scores, key=lambda pair: pair[0])
        needs_place = bool(on_board) and not pack.item.unscanned
        if choices or needs_place or score >= _CLEAR_LIKENESS:
            best.packs.append(pack)
    return kinds


def _parted(packs: list[_Pack]) -> Iterator[list[_Pack]]:
    """A board's packs, cut wherever the two sides differ in size and share no word."""
    last_use = {word: at for at, pack in enumerate(packs) for word in pack.words}
    start = reach = 0
    for at, pack in enumerate(packs):
        is_gap = reach < at and at - start > 1 and len(packs) - at > 1
        if is_gap and _Kind(packs[start:at]).size_differs(_Kind(packs[at : at + 2])):
            yield packs[start:at]
            start = at
        reach = max([reach, at, *(last_use[word] for word in pack.words)])
    yield packs[start:]


def _joined(pieces: list[tuple[BoardKey, _Kind]]) -> list[_Kind]:
    """The pieces, each joined with a like one on the board below it or to its left. They come in board order."""
    groups: list[list[_Pack]] = []
    seen: dict[BoardKey, list[tuple[_Kind, list[_Pack]]]] = defaultdict(list)
    for (aisle, bay, shelf), piece in pieces:
        neighbours = [*seen[aisle, bay, shelf - 1], *seen[aisle, bay - 1, shelf]]
        group = next((group for other, group in neighbours if piece.is_like(other)), None)
        if group is None:
            group = []
            groups.append(group)
        group += piece.packs
        seen[aisle, bay, shelf].append((piece, group))
    return [_Kind(group) for group in groups]


def _named(category: str, kinds: list[_Kind], packs: int) -> Iterator[tuple[str, _Kind]]:
    """Each kind with a name of its own. One guessed kind that holds all `packs` is the category."""
    if len(kinds) == 1 and len(kinds[0].packs) == packs:
        yield kinds[0].name or category, kinds[0]
        return
    taken = {category, *(kind.name for kind in kinds)}
    for kind in kinds:
        name = kind.name
        if not name:
            name = plain = _description(kind) or category
            number = 1
            while name in taken:
                number += 1
                name = f"{plain} {number}"
            taken.add(name)
        yield name, kind


def _description(kind: _Kind) -> str:
    """What a manager would know a guessed kind by: the words that most of it shares, or its brands, and its size."""
    common = [word for word, count in kind.words.most_common(2) if count >= _NAMING_SHARE * len(kind.packs)]
    brands = [brand.title() if brand.isupper() else brand for brand, _ in kind.brands.most_common(2)]
    first = kind.packs[0]
    words = " ".join(common).capitalize() or ", ".join(brands) or " ".join(first.words[:2]).capitalize()
    size = kind.size
    has_one_size = size is not None and 2 * kind.sizes[size] > len(kind.packs)
    return f"{words} {size.text}".strip() if size and has_one_size else words


def _closeness(a: float, b: float) -> float:
    """1 for equal figures, and nearly 0 where one is twice the other."""
    return (min(a, b) / max(a, b)) ** 3 if min(a, b) > 0 else 0.0
