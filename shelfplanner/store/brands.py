"""Guess brands from the words that names share. It uses no dictionary, so it works in any language with spaces.

Most tills put the brand first. Others put the product first ("YAOURT DANONE FRAISE"): that shows in first words that
repeat the name of their group, fill nearly all of it, or come from several makers.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from shelfplanner.store.sizes import size_in
from shelfplanner.store.values import Item

Words = tuple[str, ...]

_QUOTED = re.compile(r"[«„“\"]([^«»„“”\"]{2,40})[»“”\"]")
_PUNCTUATION = '.,;:!()[]«»„“”"-–/'
_LONGEST_BRAND = 3
# A word this short is an article, as in LA VACHE, and no brand on its own.
_ARTICLE_LETTERS = 2
_STEM_LETTERS = 4
# A word is a product's if it is in this share of a group of at least this many items.
_FILLS_GROUP = 0.8
_LEAST_GROUP = 4
# A word is one maker's if that maker has this share of the items with it.
_ONE_MAKER = 0.75
# A shop's own barcodes start with these, and name no maker.
_IN_STORE = ("2", "02", "04")
_COMPANY_DIGITS = 7


def guess_brands(items: Sequence[Item]) -> list[str]:
    """Each item's brand: as given, else a given brand that its name holds, else a guess, else ""."""
    if all(item.brand for item in items):
        return [item.brand for item in items]
    names = _Names(items)
    known = {_keys(_words(item.brand)): item.brand for item in reversed(items) if item.brand}
    return [item.brand or names.known_brand(n, known) or names.guess(n) for n, item in enumerate(items)]


class _Names:
    """The words of all the names, and what they say of where a brand begins and ends."""

    def __init__(self, items: Sequence[Item]) -> None:
        self._items = items
        self._words = [_words(item.name) for item in items]
        self._keys = [_keys(words) for words in self._words]
        self._uses = Counter(key for keys in self._keys for key in set(keys))
        self._pairs = Counter(pair for keys in self._keys for pair in set(pairwise(keys)))
        self._in_category: dict[str, Counter[object]] = defaultdict(Counter)
        for item, keys in zip(items, self._keys, strict=True):
            self._in_category[item.category].update({*keys, *pairwise(keys)})
        product_words = _product_words(items, self._keys)
        named = [keys for keys in self._keys if keys]
        product_first = 2 * sum(keys[0] in product_words for keys in named) > len(named)
        self._skipped = product_words if product_first else set()
        self._starts = Counter(keys[start] for keys in named if (start := self._start(keys)) is not None)
        shared = sum(count for count in self._starts.values() if count > 1)
        # Where most names have a brand, one that is alone has too; a Brand column leaves a cell empty on purpose.
        self._trusts_lone_words = 3 * shared > 2 * len(named) and 2 * sum(bool(i.brand) for i in items) < len(items)
        self._spelling: dict[Words, str] = {}

    def known_brand(self, n: int, known: dict[Words, str]) -> str:
        """The first and longest of the known brands in the nth name."""
        keys = self._keys[n]
        for start in range(len(keys) if known else 0):
            for length in range(_LONGEST_BRAND, 0, -1):
                if brand := known.get(keys[start : start + length]):
                    return brand
        return ""

    def guess(self, n: int) -> str:
        """The nth name's brand: what it has in quotes, else its first words that are no product's."""
        keys = self._keys[n]
        if quoted := _QUOTED.search(self._items[n].name):
            words = _words(quoted[1])
            return self._spelling.setdefault(_keys(words), " ".join(words))
        start = self._start(keys)
        if start is None or len(keys) == 1 or not (self._starts[keys[start]] > 1 or self._trusts_lone_words):
            return ""
        # A name that starts with its brand must leave a word for the product.
        last = min(len(keys) - (start == 0), start + _LONGEST_BRAND)
        end = start + 1 + (_is_article(keys[start]) and start + 1 < last)
        while end < last and self._inseparable(self._items[n].category, keys[end - 1], keys[end]):
            end += 1
        return self._spelling.setdefault(keys[start:end], " ".join(self._words[n][start:end]))

    def _start(self, keys: Words) -> int | None:
        """The index of the first word that may be a brand's."""
        return next((at for at, key in enumerate(keys) if key not in self._skipped and not key[0].isdigit()), None)

    def _inseparable(self, category: str, first: str, second: str) -> bool:
        """Whether the second word always follows the first, and in this category is found nowhere else: JUNGLE JO."""
        uses = self._in_category[category]
        return 1 < self._pairs[first, second] == self._uses[first] and uses[first, second] == uses[second]


def _words(name: str) -> Words:
    """A name's words as written, without its size and without bare numbers."""
    words = (word.strip(_PUNCTUATION) for word in name.split())
    kept = []
    previous = ""
    for word in words:
        is_size = (word[:1].isdigit() or previous[-1:].isdigit()) and (size_in(word) or size_in(f"1 {word}"))
        if any(map(str.isalpha, word)) and not is_size:
            kept.append(word)
        previous = word
    return tuple(kept)


def _keys(words: Words) -> Words:
    return tuple(word.casefold() for word in words)


def _is_article(key: str) -> bool:
    return len(key) <= _ARTICLE_LETTERS or key == "the"


def _product_words(items: Sequence[Item], keys: Sequence[Words]) -> set[str]:
    """The words that say what a product is, and not who makes it."""
    groups: dict[tuple[str, str], list[Words]] = defaultdict(list)
    makers: dict[str, Counter[str]] = defaultdict(Counter)
    for item, own in zip(items, keys, strict=True):
        groups[item.category, item.sub_category].append(own)
        if maker := _maker(item):
            for key in own:
                makers[key][maker] += 1
    found = {key for key, counts in makers.items() if max(counts.values()) < _ONE_MAKER * counts.total()}
    for titles, names in groups.items():
        stems = {key[:_STEM_LETTERS] for key in _keys(_words(" ".join(titles)))}
        for key, count in Counter(key for own in names for key in set(own)).items():
            fills_group = len(names) >= _LEAST_GROUP and count >= _FILLS_GROUP * len(names)
            if fills_group or key[:_STEM_LETTERS] in stems:
                found.add(key)
    return found


def _maker(item: Item) -> str:
    """Who makes the item, as far as its barcode or its supplier tells."""
    code = item.barcode.zfill(13)
    if len(item.barcode) in (12, 13) and code.isdigit() and not code.startswith(_IN_STORE):
        return code[:_COMPANY_DIGITS]
    return item.supplier
