"""Saying an assumption once, however many files it was made for."""

import re
from collections.abc import Iterable
from dataclasses import replace

from shelfplanner.errors import Problem

# What may differ between two files' copies of one message: quoted text, dates and figures, with a plural's s.
_PARTICULARS = re.compile(r"“[^”]*”|\d+ [A-Z][a-z]{2} \d{4}|-?\d[\d.,]*|s\b")
_FILES_NAMED = 4

Place = tuple[str | None, str | None]


def said_once(problems: Iterable[Problem]) -> list[Problem]:
    """Merge the warnings that several files raise alike into the first, which then names the other files.

    Errors are left apart, since each must be corrected where it stands.
    """
    groups: list[dict[Place, Problem]] = []
    by_pattern: dict[str, list[dict[Place, Problem]]] = {}
    for problem in problems:
        place = problem.file, problem.sheet
        is_of_a_file = problem.severity == "warning" and problem.file is not None and problem.table is None
        if not is_of_a_file or problem.note is not None:
            groups.append({place: problem})
            continue
        alike = by_pattern.setdefault(_PARTICULARS.sub("", problem.message), [])
        group = next((group for group in alike if place not in group and _quotes_agree(group, problem)), None)
        if group is None:
            group = {}
            groups.append(group)
            alike.append(group)
        group[place] = problem
    return [_merged(*group.values()) for group in groups]


def _quotes_agree(group: dict[Place, Problem], problem: Problem) -> bool:
    """Whether both quote the same text first. That is the column which a message is about, where it has one."""
    first = next(iter(group.values()))
    return re.findall("“[^”]*”", first.message)[:1] == re.findall("“[^”]*”", problem.message)[:1]


def _merged(first: Problem, *others: Problem) -> Problem:
    """The first problem, followed by the other files and by what differs in each."""
    if not others:
        return first
    names = [_name(other, first) + _difference(other.message, first.message) for other in others[:_FILES_NAMED]]
    if len(others) > _FILES_NAMED:
        names.append(f"{len(others) - _FILES_NAMED:,} more")
    listing = names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
    return replace(first, message=f"{first.message} Likewise in {listing}.")


def _name(problem: Problem, seen_from: Problem) -> str:
    return f"sheet {problem.sheet}" if problem.file == seen_from.file else str(problem.file)


def _difference(message: str, model: str) -> str:
    """The words from the first to the last in which a message differs from another, in brackets."""
    words = message.split()
    others = model.split()
    while words and others and words[0] == others[0]:
        del words[0], others[0]
    while words and others and words[-1] == others[-1] and words[-1][0].isalpha():
        del words[-1], others[-1]
    return f" ({' '.join(words).rstrip('.,:')})" if words else ""
