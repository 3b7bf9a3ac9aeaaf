"""What a header that the dictionary lacks may mean. A hint only suggests: the column's values must bear it out."""

from dataclasses import replace
from functools import cache, lru_cache

from shelfplanner.importing.dictionary import LONGEST_HEADER, Rank, Words, dictionary, words
from shelfplanner.importing.fields import IGNORED, is_length
from shelfplanner.importing.headers.meaning import Meaning, as_percentage, meaning, period_in, tax_in, unit_in

_SHORTEST_MISSPELT = 5
_LONGEST_PHRASE = 4
# "Cost value" is the cost of many units.
_AS_TOTAL = {"price": "retail_value", "cost": "cost_total", "profit": "profit_total"}
# What these name stays so beside any other word: the "Customer order date" is a date.
_ABOUT_THE_SALE = ("date", "receipt")


@lru_cache(maxsize=4096)
def misspelt(table: str, header: str) -> Meaning | None:
    """Returns the header's meaning once its slips of one letter are mended and its run-together words parted."""
    if len(header) > LONGEST_HEADER or _asks_yes_or_no(header):
        return None
    mended = _mended(words(header))
    found = meaning(table, " ".join(mended)) if mended != words(header) else None
    return found and replace(found, rank=Rank.GUESS)


@lru_cache(maxsize=4096)
def meanings_within(table: str, header: str) -> tuple[Meaning, ...]:
    """Returns the meanings of the known phrases within a header, the likeliest first."""
    if len(header) > LONGEST_HEADER or _asks_yes_or_no(header):
        return ()
    unit = unit_in(header)
    parts = _mended(dictionary().without(unit, words(header)) if unit else words(header))
    fields = _fields_within(table, parts)
    if ignored := IGNORED.intersection(fields):
        # "Opening stock qty" is stock, and "Employee name" no item.
        fields = [field for field in fields if field in _ABOUT_THE_SALE] or ["stock"] * ("stock" in ignored)
    if "amount" in fields and (totals := [_AS_TOTAL[field] for field in fields if field in _AS_TOTAL]):
        fields = totals
    if "%" in parts:
        fields = [field for field in map(as_percentage, fields) if field != "other"]
    return tuple(
        Meaning(
            field,
            Rank.GUESS,
            unit if is_length(field) else None,
            "%" in parts,
            period_days=period_in(header),
            with_tax=tax_in(header),
        )
        for field in dict.fromkeys(fields)
    )


def _fields_within(table: str, parts: Words) -> list[str]:
    """Returns the fields of the longest known phrases, from the last to the first. An item's name comes last of all."""
    fields = []
    covered: set[int] = set()
    for size in range(_LONGEST_PHRASE, 0, -1):
        for start in reversed(range(len(parts) - size + 1)):
            phrase = parts[start : start + size]
            places = set(range(start, start + size))
            found = dictionary().find(table, phrase) if len("".join(phrase)) > 2 else None
            # The "Store manager" is no store.
            is_attribute = found and found[0] == "shop" and start + size < len(parts)
            if found and not places <= covered and not is_attribute:
                fields.append(found[0])
                covered |= places
    return sorted(fields, key=lambda field: field == "name")


def _asks_yes_or_no(header: str) -> bool:
    return header.rstrip().endswith("?") or words(header)[:1] in (("is",), ("has",))


def _mended(parts: Words) -> Words:
    known = dictionary().known_words
    return tuple(new for word in parts for new in ((word,) if word in known else _known_words_for(word)))


@lru_cache(maxsize=4096)
def _known_words_for(word: str) -> Words:
    """Returns the known word that an unknown one is a slip of, or those that it runs together; else itself."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    if len(word) < _SHORTEST_MISSPELT or not word.isalpha():
        return (word,)
    alike = _words_by_initial().get(word[0], [])
    near = process.extractOne(word, alike, scorer=OSA.distance, score_cutoff=1 + (len(word) > 10))
    return (near[0],) if near else _parted(word, 3) or (word,)


def _parted(word: str, most: int) -> Words:
    """Returns at most so many known words that spell this one, or nothing."""
    known = dictionary().known_words
    if word in known:
        return (word,)
    for cut in range(len(word) - 2, 1, -1) if most > 1 else ():
        if word[:cut] in known and (rest := _parted(word[cut:], most - 1)):
            return (word[:cut], *rest)
    return ()


@cache
def _words_by_initial() -> dict[str, list[str]]:
    by_initial: dict[str, list[str]] = {}
    for word in sorted(dictionary().known_words):
        if len(word) >= _SHORTEST_MISSPELT - 1:
            by_initial.setdefault(word[0], []).append(word)
    return by_initial
