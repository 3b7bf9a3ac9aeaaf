"""The one place that chooses a table's reading: the assignment of fields to columns with the best score.

A reading's score is the sum of its candidates' own scores and of every clue, a sum or a tendency, whose fields it
has. It is found by a beam search over the columns. The runners-up show which columns are in doubt.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from heapq import nlargest
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from shelfplanner.importing.roles.candidates import Candidate
from shelfplanner.importing.roles.profiles import Profiles
from shelfplanner.importing.roles.sums import SUMS, Sum
from shelfplanner.importing.roles.tendencies import TENDENCIES, Tendency

Clue = Sum | Tendency
Candidates = Mapping[int, Sequence[Candidate]]

_CLUES: tuple[Clue, ...] = (*SUMS, *TENDENCIES)
_CLUES_OF = {
    field: [number for number, clue in enumerate(_CLUES) if field in clue.fields]
    for field in {field for clue in _CLUES for field in clue.fields}
}
_BEAM = 250
# No clue to come lifts a reading that lies so far behind.
_HOPELESS = 16
# A clue of this score bears out a candidate that the header alone would not allow.
_SUPPORT = 1.5
# A reading that comes this close to the best is worth a question.
_CLOSE = 2


class Finding(NamedTuple):
    """A clue that speaks for some columns."""

    score: float
    text: str
    columns: tuple[int, ...]
    is_sum: bool


@dataclass(frozen=True)
class Reading:
    """A table's fields, or those of the columns decided so far."""

    score: float
    columns: dict[str, int]
    chosen: dict[int, Candidate]
    findings: tuple[Finding, ...] = ()

    def evidence_for(self, column: int, sums_only: bool = False) -> Finding | None:
        """Returns the strongest clue that a column is part of."""
        own = (finding for finding in self.findings if column in finding.columns and finding.is_sum >= sums_only)
        return max(own, default=None)

    def is_sound(self) -> bool:
        """Tells whether every candidate has the clue and the other fields that it depends on."""
        return all(
            (not own.needs_clue or self.evidence_for(column, own.needs_sum))
            and (not own.needs_any or not self.columns.keys().isdisjoint(own.needs_any))
            for column, own in self.chosen.items()
        )


@dataclass(frozen=True)
class Assignment:
    """The best reading of a table, and what else each column could be."""

    best: Reading
    # The other fields of each column in readings that are nearly as good, the likeliest first. "" is for none.
    rivals: dict[int, list[str]]


def assign(candidates: Candidates, profiles: Profiles) -> Assignment:
    """Gives each column one of its candidates or none, and no field to two columns."""
    search = _Search(profiles)
    chosen: dict[int, Candidate] = {}
    findings: list[Finding] = []
    rivals: dict[int, list[str]] = {}
    with np.errstate(all="ignore"):
        candidates = search.borne_out(candidates)
        for columns in _independent_groups(candidates):
            best, *others = search.readings({column: candidates[column] for column in columns})
            chosen |= best.chosen
            findings += best.findings
            close = [other for other in others if other.score > best.score - _CLOSE]
            for column in columns:
                fields = (_field_in(reading, column) for reading in (best, *close))
                rivals[column] = list(dict.fromkeys(fields))[1:]
    fields_taken = {own.field: column for column, own in chosen.items()}
    return Assignment(Reading(0, fields_taken, dict(sorted(chosen.items())), tuple(findings)), rivals)


def _field_in(reading: Reading, column: int) -> str:
    return reading.chosen[column].field if column in reading.chosen else ""


def _independent_groups(candidates: Candidates) -> list[list[int]]:
    """Splits the columns into groups that share no field and no clue, so that each is searched alone."""
    groups: list[tuple[set[str], list[int]]] = []
    for column, own in candidates.items():
        fields = {field for candidate in own for field in (candidate.field, *candidate.needs_any)}
        if not fields.isdisjoint(_CLUES_OF):
            fields.update(_CLUES_OF)
        linked = [group for group in groups if not group[0].isdisjoint(fields)]
        groups = [group for group in groups if group not in linked]
        columns = [other for _, others in linked for other in others]
        groups.append((fields.union(*(group[0] for group in linked)), [*columns, column]))
    return [columns for _, columns in groups]


class _Search:
    """Searches for readings, and weighs each clue once for each set of columns."""

    def __init__(self, profiles: Profiles) -> None:
        self._profiles = profiles
        self._scores: dict[tuple[int, tuple[int, ...]], float] = {}
        # By column: the best clue that it is part of in any reading.
        self._strongest: dict[int, float] = defaultdict(float)

    def _weigh(self, clue: int, columns: tuple[int, ...]) -> float:
        if (clue, columns) not in self._scores:
            self._scores[clue, columns] = _CLUES[clue].weigh(*map(self._profiles.__getitem__, columns))
        return self._scores[clue, columns]

    def borne_out(self, candidates: Candidates) -> Candidates:
        """Drops the candidates that need a clue and can have none, which keeps the search small."""
        by_field: dict[str, list[int]] = defaultdict(list)
        # By column and field: whether only a sum will do.
        wanting: dict[tuple[int, str], bool] = {}
        for column, own in candidates.items():
            for candidate in own:
                by_field[candidate.field].append(column)
                if candidate.needs_clue:
                    wanting[column, candidate.field] = candidate.needs_sum
        for number in range(len(_CLUES)):
            self._bear_out(number, by_field, wanting)
        kept = {n: [each for each in own if (n, each.field) not in wanting] for n, own in candidates.items()}
        return {column: own for column, own in kept.items() if own}

    def _bear_out(self, number: int, by_field: dict[str, list[int]], wanting: dict[tuple[int, str], bool]) -> None:
        """Removes from `wanting` the candidates that one clue speaks for, with any choice of the other columns."""
        clue = _CLUES[number]
        open_pairs = {pair for pair, needs_sum in wanting.items() if isinstance(clue, Sum) or not needs_sum}
        for columns in self._combinations(clue, by_field, {field for _, field in open_pairs}):
            pairs = open_pairs.intersection(zip(columns, clue.fields, strict=True))
            if pairs and (score := self._weigh(number, columns)) >= _SUPPORT:
                open_pairs -= pairs
                for pair in pairs:
                    del wanting[pair]
                    self._strongest[pair[0]] = max(self._strongest[pair[0]], score)

    def _combinations(self, clue: Clue, by_field: dict[str, list[int]], wanted: set[str]) -> Iterator[tuple[int, ...]]:
        """Yields the sets of different columns for which a clue on one of the wanted fields may hold."""
        choices = [by_field[field] for field in clue.fields]
        if not all(choices) or wanted.isdisjoint(clue.fields) or not len(self._profiles):
            return
        for places in clue.shortlist([[self._profiles[column] for column in own] for own in choices]):
            columns = tuple(own[place] for own, place in zip(choices, places, strict=True))
            if len(set(columns)) == len(columns):
                yield columns

    def readings(self, candidates: Candidates) -> list[Reading]:
        """Returns the sound readings of these columns that the search ends with, the best first."""

        def sureness(column: int) -> tuple[float, float]:
            return max(each.score for each in candidates[column]), self._strongest[column]

        beam = [Reading(0, {}, {})]
        # It takes no candidate that depends on another column, so one sound reading is always left.
        plain = beam[0]
        for column in sorted(candidates, key=sureness, reverse=True):
            own = candidates[column]
            longer = nlargest(
                _BEAM, (new for old in beam for new in self._extended(old, column, own)), attrgetter("score")
            )
            beam = [reading for reading in longer if reading.score > longer[0].score - _HOPELESS]
            free = [each for each in own if not each.needs_clue and not each.needs_any]
            plain = max(self._extended(plain, column, free), key=attrgetter("score"))
        return sorted(filter(Reading.is_sound, (*beam, plain)), key=attrgetter("score"), reverse=True)

    def _extended(self, reading: Reading, column: int, candidates: Sequence[Candidate]) -> Iterator[Reading]:
        """Yields the reading with each free field of one more column, and with none."""
        for candidate in candidates:
            if candidate.field in reading.columns:
                continue
            columns = reading.columns | {candidate.field: column}
            score = reading.score + candidate.score
            findings = reading.findings
            for number in _CLUES_OF.get(candidate.field, ()):
                clue = _CLUES[number]
                if all(map(columns.__contains__, clue.fields)):
                    own = tuple(map(columns.__getitem__, clue.fields))
                    weight = self._weigh(number, own)
                    score += weight
                    if weight >= _SUPPORT:
                        findings += (Finding(weight, clue.text, own, isinstance(clue, Sum)),)
            yield Reading(score, columns, reading.chosen | {column: candidate}, findings)
        yield reading
