"""The warnings, errors, questions and doubts from reading one table."""

from collections.abc import Collection, Mapping
from typing import Literal

from shelfplanner.errors import Problem
from shelfplanner.importing.dictionary import folded
from shelfplanner.importing.headers.detection import DetectedTable
from shelfplanner.importing.options import Choice, Doubt

# Of one kind of fault, more would only bury the rest.
MAX_PER_KIND = 50
_VALUES_NAMED = 5


class IssueLog:
    """Collects what was found in one table, and holds the user's answers to its doubts."""

    def __init__(self, detected: DetectedTable, choices: Mapping[str, str]) -> None:
        self._detected = detected
        self._choices = choices
        self.problems: list[Problem] = []
        # The problems that confirming the layout settles.
        self.questions: list[Problem] = []
        self.doubts: list[Doubt] = []
        # The topics whose answers were used without a doubt's being raised.
        self.taken: set[str] = set()

    def warn(self, message: str, column: int | None = None, row: int = 0, ask: bool = False) -> None:
        """Records a warning. A column without a row means its header; `ask` makes it a question about the columns."""
        self._add("warning", message, column, row, ask)

    def error(self, message: str, column: int | None = None, row: int = 0, ask: bool = False) -> None:
        self._add("error", message, column, row, ask)

    def clear(self) -> None:
        self.problems = []
        self.questions = []
        self.doubts = []

    def answer(self, topic: str) -> str | None:
        """Returns the user's answer on a topic, for this layout or for every table."""
        return self._choices.get(f"{self._detected.layout}:{topic}", self._choices.get(topic))

    def answers_among(self, values: Collection[str]) -> dict[str, str]:
        """Returns, by topic, the user's answers for this table that are one of these values."""
        prefix = f"{self._detected.layout}:"
        given = {key: value for key, value in self._choices.items() if value in values}
        own = {key.removeprefix(prefix): value for key, value in given.items() if key.startswith(prefix)}
        return {key: value for key, value in given.items() if ":" not in key} | own

    def withdraw(self, column: int) -> None:
        """Takes back what was said about a column's header."""
        cell = self._detected.cell_name(column)
        self.problems = [problem for problem in self.problems if problem.cell != cell]
        self.questions = [problem for problem in self.questions if problem.cell != cell]

    def decide(
        self,
        topic: str,
        text: str,
        column: int | None,
        choices: dict[str, str],
        likely: str = "",
        lasting: bool = True,
        row: int = 0,
    ) -> str:
        """Records a doubt, and returns the user's choice, else the `likely` one, else the first.

        `choices` gives each value its label.
        """
        given = folded(self.answer(topic) or "")
        answer = next((value for value in choices if folded(value) == given), None)
        chosen = answer or likely or next(iter(choices), "")
        others = [f'"{topic}={value}"' if " " in value else f"{topic}={value}" for value in choices if value != chosen]
        flags = " or ".join(others[:_VALUES_NAMED]) + " and so on" * (len(others) > _VALUES_NAMED)
        message = f"{text} Taken: {choices[chosen]}. If that is wrong, give --answer {flags}." if others else text
        problem = Problem("warning", message, *self._place(column, row))
        offered = tuple(map(Choice._make, choices.items()))
        key = f"{self._detected.layout}:{topic}"
        self.doubts.append(Doubt(key, text, problem, offered, chosen, answered=answer is not None, lasting=lasting))
        if answer is None:
            self.problems.append(problem)
        return chosen

    def _add(self, severity: Literal["error", "warning"], text: str, column: int | None, row: int, ask: bool) -> None:
        self.problems.append(Problem(severity, text, *self._place(column, row)))
        if ask:
            self.questions.append(self.problems[-1])

    def _place(self, column: int | None, row: int) -> tuple[str, str | None, str | None]:
        return *self._detected.place, None if column is None else self._detected.cell_name(column, row)
