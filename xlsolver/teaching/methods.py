"""The primal, dual, two-phase and big-M methods, each keeping a record of its steps."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from xlsolver.errors import ModelError
from xlsolver.program import Status
from xlsolver.teaching.exact import ONE, ZERO, Vector
from xlsolver.teaching.rules import Choice, artificial_choice, dual_choice, primal_choice
from xlsolver.teaching.standard import StandardForm
from xlsolver.teaching.tableau import Tableau, WithM
from xlsolver.teaching.wording import assignments, linear, listed, symbols

MOST_PIVOTS, MOST_DIGITS = 300, 200

Chooser = Callable[[Tableau, Sequence[int], str, Sequence[int]], Choice | None]


@dataclass(frozen=True)
class Step:
    """One tableau, and what is done with it."""

    columns: tuple[str, ...]
    basis: tuple[str, ...]
    matrix: tuple[Vector, ...]
    rhs: Vector
    reduced_costs: tuple[Fraction | WithM, ...]
    """Of the objective that this phase minimises."""
    pivot: tuple[int, int] | None
    """Row and column, from 0."""
    ratios: dict[str, Fraction | WithM]
    """By the name of the variable that might leave (primal) or enter (dual)."""
    plan: Vector
    """In the user's variables. It need not be feasible yet."""
    phase: str
    explanation: str
    corner: tuple[str, Fraction | WithM] = field(repr=False)
    """The name and the value of the last entry in the cost row."""
    introduction: str = field(repr=False)


class Ending(NamedTuple):
    status: Status
    why: str


class _Ended(Exception):
    """Ends a run, from whichever phase, short of an optimum."""

    def __init__(self, status: Status, why: str) -> None:
        self.ending = Ending(status, why)


class MethodRun:
    def __init__(self, form: StandardForm, rule: str) -> None:
        self.form = form
        self.steps: list[Step] = []
        self.findings: set[str] = set()
        rows = tuple((*row, rhs) for row, rhs in zip(form.matrix, form.rhs, strict=True))
        self.tableau = Tableau(form.columns, form.start, rows)
        self._rule = rule
        # An artificial variable that has left never comes back.
        self._allowed = range(form.real)
        self._artificials = form.columns[form.real :]
        self._penalty = tuple(ZERO if column < form.real else ONE for column in range(len(form.columns)))
        self._own_corner = "Z" if form.model.maximise else "-Z"
        self._phase = self._corner = self._introduction = ""
        self._remarks: list[str] = []

    def finish(self, method: str) -> Ending:
        try:
            {"dual": self._dual, "big-m": self._big_m}.get(method, self._primal)(method)
        except _Ended as ended:
            return ended.ending
        self._record("No value is negative, and no variable that may enter has a negative reduced cost: it is optimal.")
        return Ending(Status.OPTIMAL, "")

    def _primal(self, method: str) -> None:
        if not self._artificials:
            needless = "" if method == "primal" else " No artificial variable is needed, so this is the primal simplex."
            self._begin_own("", f"The slack variables make a feasible first basis.{needless}")
        else:
            self._phase_one(method)
            self._begin_own(
                "phase 2",
                "Phase 2 puts the real objective back. The artificial columns stay to show the basis inverse, but "
                "may not enter.",
            )
        self._improve()

    def _phase_one(self, method: str) -> None:
        need = "The primal simplex needs a feasible basis, and the slack variables give none. " * (method == "primal")
        aim = f"Phase 1 looks for a feasible plan by minimising W = {' + '.join(self._artificials)}."
        self._begin("phase 1", "-W", self.tableau.priced(self._penalty), f"{need}{aim} One that leaves never returns.")
        self._iterate(primal_choice)
        self._require_feasible(None)
        self._drive_out_artificials()
        self._record("W is 0, so this plan is feasible and phase 1 is over.")

    def _big_m(self, method: str) -> None:
        if not self._artificials:
            self._primal(method)
            return
        self._begin(
            "",
            self._own_corner,
            self.tableau.priced(self.form.cost, self.form.constant, self._penalty),
            f"Each unit of {listed(self._artificials)} costs M, which stands for more than any number: compare the "
            "multiples of M first, and the rest only if those tie. An artificial variable that leaves never returns.",
        )
        self._improve()
        self._drive_out_artificials()

    def _dual(self, _method: str) -> None:
        negative = [name for name, cost in zip(self.form.columns, self.form.cost, strict=True) if cost < 0]
        if negative:
            self._begin(
                "phase 1",
                "-W",
                self.tableau.priced(tuple(map(abs, self.form.cost))),
                f"The dual simplex cannot start from a negative reduced cost, as under {listed(negative)}. So phase 1 "
                "minimises W, which has those costs turned positive, just to reach a feasible plan.",
            )
        else:
            self._begin_own("", "No reduced cost is negative. The dual simplex keeps it so, and mends the values.")
        self._drive_out_artificials()
        if dead_end := self._iterate(dual_choice):
            raise self._impossible_row(dead_end)
        if negative:
            self._record("No value is negative, so this plan is feasible and phase 1 is over.")
            self._begin_own("phase 2", "Phase 2 puts the real objective back, and goes on by the primal simplex.")
            self._improve()

    def _begin(self, phase: str, corner: str, tableau: Tableau, introduction: str) -> None:
        self._phase, self._corner, self.tableau, self._introduction = phase, corner, tableau, introduction

    def _begin_own(self, phase: str, introduction: str) -> None:
        self._begin(phase, self._own_corner, self.tableau.priced(self.form.cost, self.form.constant), introduction)

    def _iterate(self, choose: Chooser) -> Choice | None:
        """Pivots until there is nothing to choose, or returns the choice that has no pivot."""
        first_basis, seen = self.tableau.basis, dict[tuple[int, ...], int]()
        while choice := choose(self.tableau, self._allowed, self._rule, first_basis):
            if choice.row is None or choice.column is None:
                return choice
            if earlier := seen.get(self.tableau.basis):
                self.findings.add("cycling")
                raise self._end(
                    Status.STOPPED,
                    f"This is tableau {earlier} again, after {len(self.steps) + 1 - earlier} degenerate pivots.",
                    "The largest coefficient rule is cycling, and would go round for ever. Use Bland's rule or the "
                    "lexicographic rule, which cannot cycle.",
                )
            seen[self.tableau.basis] = len(self.steps) + 1
            self._pivot(choice, choice.row, choice.column)
        return None

    def _improve(self) -> None:
        dead_end = self._iterate(primal_choice)
        self._require_feasible(dead_end)
        if dead_end is not None and dead_end.column is not None:
            raise self._unbounded(dead_end, dead_end.column)

    def _pivot(self, choice: Choice, row: int, column: int) -> None:
        if sum(step.pivot is not None for step in self.steps) == MOST_PIVOTS:
            advice = "Try another rule or method, or solve the model without the steps."
            raise self._end(Status.STOPPED, f"The steps stop after {MOST_PIVOTS} pivots, too many to follow.", advice)
        if choice.is_tied:
            self.findings.add("tied ratios")
        if choice.is_degenerate:
            self.findings.add("degeneracy")
        self._record(choice.why, choice, (row, column))
        self.tableau = self.tableau.pivoted(row, column)
        _require_short((*self.tableau.rows, self.tableau.costs))

    def _drive_out_artificials(self) -> None:
        for row, basic in enumerate(self.tableau.basis):
            if basic < self.form.real:
                continue
            choice = artificial_choice(self.tableau, self._allowed, row)
            if choice.column is not None:
                self._pivot(choice, row, choice.column)
            elif self.tableau.rows[row][-1]:
                raise self._impossible_row(choice)
            else:
                self.findings.add("redundant row")
                others = self._combined([row], but=row)
                source = f"follows from {listed(others)}" if others else "holds for any plan"
                self._remarks.append(
                    f"Apart from artificial variables, the row of {self.tableau.basic(row)} reads 0 = 0. So "
                    f"{self.form.rows[row]} is redundant: it {source}. Its row stays, and plays no further part."
                )

    def _combined(self, rows: Sequence[int], but: int | None = None) -> list[str]:
        """The constraints of which the sum of these rows of the tableau is made."""
        weights = (sum(self.tableau.rows[row][column] for row in rows) for column in self.form.start)
        return [self.form.rows[place] for place, weight in enumerate(weights) if weight and place != but]

    def _require_feasible(self, dead_end: Choice | None) -> None:
        tableau = self.tableau
        rows = [row for row, basic in enumerate(tableau.basis) if basic >= self.form.real]
        if left := [f"{tableau.basic(row)} = {tableau.rows[row][-1]}" for row in rows if tableau.rows[row][-1]]:
            why = f"No pivot can lower the sum of the artificial variables, and yet {listed(left)}."
            raise self._infeasible(why if dead_end is None else f"{dead_end.why} {why}", rows)

    def _impossible_row(self, choice: Choice) -> _Ended:
        assert choice.row is not None
        line = self.tableau.rows[choice.row]
        equation = f"{linear((line[j], self.form.columns[j]) for j in self._allowed)} = {line[-1]}"
        return self._infeasible(f"{choice.why} No values of 0 or more can give {equation}.", [choice.row])

    def _infeasible(self, why: str, rows: Sequence[int]) -> _Ended:
        self.findings.add("infeasibility")
        verdict = f"The model is infeasible: no plan within the bounds meets {listed(self._combined(rows))}."
        return self._end(Status.INFEASIBLE, why, verdict)

    def _unbounded(self, choice: Choice, column: int) -> _Ended:
        self.findings.add("unboundedness")
        model = self.form.model
        here, there = self.form.plan(self.tableau.values()), self.form.plan(self.tableau.values_along(column))
        names, gain = symbols(model.variables), model.objective(there) - model.objective(here)
        ray = (f"{name} = {linear([(a, ''), (b - a, 't')])}" for name, a, b in zip(names, here, there, strict=True))
        return self._end(
            Status.UNBOUNDED,
            choice.why,
            f"The model is unbounded. From {assignments(names, here)}, the plan {', '.join(ray)} is feasible for "
            f"every t >= 0, and Z = {linear([(model.objective(here), ''), (gain, 't')])} improves without end.",
        )

    def _end(self, status: Status, last_step: str, verdict: str) -> _Ended:
        self._record(last_step)
        return _Ended(status, f"{last_step} {verdict}" if status is Status.STOPPED else verdict)

    def _record(self, why: str, choice: Choice | None = None, pivot: tuple[int, int] | None = None) -> None:
        tableau = self.tableau
        basis = tuple(tableau.columns[column] for column in tableau.basis)
        names = tableau.columns if choice and choice.is_dual else basis
        self.steps.append(
            Step(
                tableau.columns,
                basis,
                tuple(row[:-1] for row in tableau.rows),
                tuple(row[-1] for row in tableau.rows),
                tuple(tableau.cost(column).plain() for column in range(len(tableau.columns))),
                pivot,
                {names[place]: ratio.plain() for place, ratio in choice.ratios.items()} if choice else {},
                self.form.plan(tableau.values()),
                self._phase,
                " ".join([*self._remarks, why]),
                (self._corner, tableau.cost(-1).plain()),
                self._introduction,
            )
        )
        self._remarks, self._introduction = [], ""


def _require_short(rows: Iterable[Vector]) -> None:
    longest = 10**MOST_DIGITS
    if any(abs(entry.numerator) >= longest or entry.denominator >= longest for row in rows for entry in row):
        raise ModelError(
            f"The fractions of this model grow past {MOST_DIGITS:,} digits, too long to show. Round its numbers to "
            "fewer digits, or solve it without the steps."
        )
