"""What the user is told and asked about a table's columns: guesses, close calls, and figures that go unused."""

from collections.abc import Mapping, Sequence

from shelfplanner.importing.cells.texts import listed
from shelfplanner.importing.dictionary import Rank
from shelfplanner.importing.fields import ADDED, IDENTITIES, IGNORED, name_of
from shelfplanner.importing.roles.assignment import Assignment
from shelfplanner.importing.roles.candidates import Candidate
from shelfplanner.importing.roles.context import Context
from shelfplanner.importing.roles.profiles import FIGURE_KINDS
from shelfplanner.importing.roles.senses import AMBIGUOUS
from shelfplanner.importing.tables.issues import IssueLog
from shelfplanner.store.columns import SHELVES, TABLES

# Clues of these scores settle a guess.
_SETTLING_SUM = 2.5
_SETTLING_TENDENCY = 3
# Values alone can settle only these. A cost and a profit, for one, fit the same sums.
_EVIDENT = ("units_sold", "price", "gross_sales", "net_sales", "discount", "discount_percent")
# Taking one of a pair for the other changes no figure that a question about it would not cover.
_ALIKE = ({"gross_sales", "net_sales"}, {"tax_paid", "tax_added"}, {"stock_value", ""}, {"stock", ""})
# A second column of these with other figures is a question, however much weaker its header.
_VITAL = ("price", "cost", "units_sold")
# A column under one of these headers would change the plan if it were used.
_OF_SALES = ("quantity", "sales", "amount", "retail_value", "margin", "profit", "tax", "cost_total", "dimensions")


class ColumnQuestions:
    """Reports the best reading of a table."""

    def __init__(self, context: Context, assignment: Assignment, issues: IssueLog) -> None:
        self._context = context
        self._detected = context.detected
        self._best = assignment.best
        self._rivals = assignment.rivals
        self._issues = issues

    def reason(self, column: int) -> str:
        """Returns the strongest evidence for a column's field in words, or ""."""
        finding = self._best.evidence_for(column)
        return finding.text.format(*map(self._quoted, finding.columns)) if finding else ""

    def report_series(self, series: Mapping[str, Sequence[int]]) -> None:
        for name, columns in series.items():
            span = f"{self._quoted(columns[0])} to {self._quoted(columns[-1])}"
            self._issues.warn(f"{self._name(name)} is the sum of {len(columns)} columns, {span}.", columns[0])

    def ask(self, offered: Mapping[int, Sequence[Candidate]], spare: Sequence[int]) -> None:
        """Reports each column that was not simply read as headed, and asks where that may be wrong."""
        asked: set[int] = set()
        for column, own in self._best.chosen.items():
            if own.meaning.rank != Rank.CHOSEN:
                self._report_reading(column, own)
                asked.update(self._ask_about_twins(column, own, offered))
        unused = [column for column in range(len(self._detected.labels)) if column not in {*self._best.chosen, *asked}]
        for column in unused:
            self._ask_if_overruled(column, offered.get(column, ()))
        figures = [column for column in unused if self._are_figures_of_note(column, spare)]
        if figures:
            labels = listed([self._detected.label(column) for column in figures], most=12)
            remedy = "If they are units sold, money or measures, map them."
            self._issues.warn(f"The figures under {labels} were not used. {remedy}", figures[0], ask=True)
        if named := [column for column in spare if self._detected.labels[column] and column not in figures]:
            labels = listed([self._detected.labels[column] for column in named], most=8)
            self._issues.warn(f"Not used, because the header is not known: {labels}.", named[0])

    def _report_reading(self, column: int, own: Candidate) -> None:
        """Says what a column was read as, unless its header plainly says so."""
        header = self._context.meanings.get(column)
        rivals = [name for name in self._rivals.get(column, ()) if {name, own.field} not in _ALIKE]
        others = [name for name in rivals if name and name not in IGNORED]
        if own.field in IGNORED:
            is_stock = own.field == "stock" and header is not None and header.field != "stock"
            if is_stock and "units_sold" not in self._best.columns:
                message = "was taken for stock and not used. If it is sales, map it to Units sold."
                self._issues.warn(f"{self._quoted(column)} {message}", column, ask=own.is_doubtful or bool(others))
            return
        is_open = bool(others) or "stock" in rivals or (own.is_doubtful and not self._is_settled(column, own, rivals))
        if is_open or own.is_doubtful:
            reason = self.reason(column)
            read = f"{self._quoted(column)} was read as {self._name(own.field)}{f', since {reason}' if reason else ''}."
            self._issues.warn(
                read + self._remedy(own, header.field if header else None, rivals) * is_open, column, ask=is_open
            )
        elif own.field == "category" and own.meaning.rank == Rank.LAST_RESORT:
            self._issues.warn(f"{self._quoted(column)} was read as Category, for want of a better column.", column)

    def _is_settled(self, column: int, own: Candidate, rivals: Sequence[str]) -> bool:
        """Tells whether a sum leaves no doubt about a guess."""
        finding = self._best.evidence_for(column)
        if rivals or finding is None or finding.score < (_SETTLING_SUM if finding.is_sum else _SETTLING_TENDENCY):
            return False
        header = self._context.meanings.get(column)
        if header is not None and own.field != "units_sold":
            return header.field in AMBIGUOUS
        # Outside a report of sales, units × price = amount holds as well for the stock.
        return own.field in _EVIDENT and self._context.is_about_sales

    def _remedy(self, own: Candidate, header: str | None, rivals: Sequence[str]) -> str:
        if "stock" in rivals or (header == "quantity" and own.field == "units_sold"):
            return " If it is stock, leave it unmapped."
        if header == "sales" and own.field == "units_sold":
            return " If it is money, map it to Gross sales."
        other = next((name for name in rivals if name and name not in IGNORED), None)
        return f" If it is {self._name(other)}, map it to that." if other else " If it is something else, map it anew."

    def _ask_about_twins(self, column: int, own: Candidate, offered: Mapping[int, Sequence[Candidate]]) -> list[int]:
        """Asks about unused columns with other values whose headers name the same field. Returns them."""
        is_exact = own.meaning.rank == Rank.OURS
        if own.field not in (*TABLES[self._detected.table].by_key, *ADDED) or (
            own.field in IDENTITIES and not is_exact
        ):
            return []
        profiles = self._context.profiles
        twins = [
            other
            for other in self._context.meanings
            if any(each.field == own.field for each in offered.get(other, ())) and self._is_twin(other, column, own)
            if profiles[other].texts != profiles[column].texts
        ]
        if twins:
            labels = listed([self._detected.label(each) for each in (column, *twins)])
            name = self._name(own.field)
            remedy = f"To use another, map it to {name}." + " Several may be, to add them up." * (own.field in ADDED)
            self._issues.warn(f"{labels} could each be {name}. The first was used. {remedy}", twins[0], ask=True)
        return twins

    def _is_twin(self, other: int, column: int, own: Candidate) -> bool:
        """Tells whether another column is unused though its header is as good, as in a block repeated by month."""
        header = self._context.meanings[other]
        if other in self._best.chosen and self._best.chosen[other].field not in IGNORED:
            return False
        if column in self._context.meanings and header == self._context.meanings[column]:
            return True
        # Where a board has a length and a width, either may be the one along the aisle.
        is_board_width = self._detected.table == SHELVES.key and own.field == "width_cm"
        is_vital = is_board_width or (own.field in _VITAL and not self._context.is_clean)
        return header.field == own.field and (is_vital or header.rank == own.meaning.rank)

    def _ask_if_overruled(self, column: int, offered: Sequence[Candidate]) -> None:
        """Asks about an unused column whose header plainly names a field that the other columns' values denied it."""
        header = self._context.meanings.get(column)
        if header is None or not any(each.field == header.field and not each.needs_any for each in offered):
            return
        holder = self._best.columns.get(header.field)
        lost_to_clue = header.field == "name" and holder is not None and self._best.evidence_for(holder) is not None
        is_weaker = holder is not None and self._best.chosen[holder].meaning.rank > header.rank
        if header.field not in IGNORED and (holder is None or (lost_to_clue and is_weaker)):
            name = self._name(header.field)
            message = f"was not read as {name}, since its values do not fit the other columns. If it is, map it."
            self._issues.warn(f"{self._quoted(column)} {message}", column, ask=True)

    def _are_figures_of_note(self, column: int, spare: Sequence[int]) -> bool:
        """Tells whether an unused column holds figures that vary, under a header that does not rule them out."""
        header = self._context.meanings.get(column)
        if header is None and (column not in spare or self._context.is_clean):
            return False
        if header is not None and header.field not in _OF_SALES:
            return False
        profiles = self._context.profiles
        profile = profiles[column]
        is_copy = any(profiles[other].texts == profile.texts for other in self._best.chosen)
        varies = len(profile.distinct) > 1 or (profile.fill < 3 and profile.values.any())
        return profile.kind in FIGURE_KINDS and bool(varies or (header and profile.values.any())) and not is_copy

    def _quoted(self, column: int) -> str:
        return f"“{self._detected.label(column)}”"

    def _name(self, field: str) -> str:
        return name_of(self._detected.table, field)
