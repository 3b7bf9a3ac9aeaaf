"""Everything that goes wrong for a reason the user can act on."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

_PROBLEMS_SHOWN = 20


@dataclass(frozen=True, slots=True)
class Problem:
    """Something wrong or doubtful in the data. The message gives the cause and the remedy."""

    severity: Literal["error", "warning"]
    message: str
    # Where it stands in the user's file.
    file: str | None = None
    sheet: str | None = None
    cell: str | None = None
    # Where it stands in the draft: a table's key, a row's index and a column's key.
    table: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file, self.sheet and f"sheet {self.sheet}", self.cell and f"cell {self.cell}"]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.message}" if where else self.message


class ShelfplannerError(Exception):
    """An error whose text is fit to show to the user."""

    exit_status = 2


class InputError(ShelfplannerError):
    """The data or a setting cannot be used."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem("error", problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        errors = [problem for problem in self.problems if problem.severity == "error"]
        lines = [str(problem) for problem in errors[:_PROBLEMS_SHOWN]]
        if len(errors) > _PROBLEMS_SHOWN:
            lines.append(f"… and {len(errors) - _PROBLEMS_SHOWN:,} more.")
        return "\n".join(lines)


class NoFeasiblePlan(ShelfplannerError):
    """No plan can meet the rules. The text gives the numbers and a remedy."""

    exit_status = 3


class Cancelled(ShelfplannerError):
    """The user stopped work that has no partial result."""

    exit_status = 130

    def __init__(self, message: str = "Cancelled.") -> None:
        super().__init__(message)
