"""A nonlinear model and its solution, as the Python API shows them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from xlsolver.engine.outcome import ENGINES, Outcome, deadline_after
from xlsolver.errors import ModelError, one_of
from xlsolver.expressions.linear import Linear, difference
from xlsolver.expressions.problem import Problem
from xlsolver.expressions.tape import Tape
from xlsolver.matrix import Floats, Matrix
from xlsolver.model import Model
from xlsolver.nonlinear.formulas import Formulas
from xlsolver.nonlinear.solving import solve
from xlsolver.nonlinear.verdict import Verdict
from xlsolver.notes import Note, Noting
from xlsolver.program import Program
from xlsolver.solution import NonlinearSolution, Solution


class CheckedSolution(NonlinearSolution):
    """`duals` are Lagrange multipliers, `reduced_costs` reduced gradients, and `costs` the objective's slopes."""

    def __init__(self, model: NonlinearModel, verdict: Verdict, notes: Sequence[Note]) -> None:
        self.verdict, program = verdict, model.program
        outcome = Outcome(
            verdict.status, verdict.engine, verdict.message, gap=verdict.gap, interrupted=verdict.interrupted
        )
        if verdict.sides is not None and verdict.slopes is not None:
            lefts, rights = np.split(verdict.sides[1:], 2)
            program = program._replace(cost=verdict.slopes, rhs=rights)
            outcome = outcome._replace(objective=float(verdict.sides[0]), x=verdict.x, activity=lefts)
            outcome = outcome._replace(duals=verdict.multipliers, reduced_costs=verdict.reduced)
        super().__init__(program, outcome, model.variables, model.constraints, None, notes)


class NonlinearModel(Model):
    """Its `program` has the bounds, the relations and the right-hand sides, and no coefficients."""

    def __init__(
        self, problem: Problem, saved: Floats, formulas: Formulas, labels: Sequence[Sequence[str]], cause: str
    ) -> None:
        """`saved` has the starting values. `labels` has those of the variables, then those of the rows."""
        self.problem, self.saved, self.formulas, self.nonlinearity = problem, saved, formulas, cause
        rows, width = problem.rows, len(saved)
        program = Program(
            np.full(width, np.nan),
            Matrix.from_triplets((len(rows), width), [], [], []),
            np.array([0.0 if isinstance(row.right, Linear) else row.right for row in rows], np.float64),
            np.array([row.relation for row in rows], np.int8),
            problem.maximise,
            problem.lower,
            problem.upper,
            problem.whole if problem.whole.any() else None,
        )
        self._hold(program, labels[0], labels[1], None)

    def solve(
        self,
        engine: str = "auto",
        *,
        time_limit: float | None = None,
        start: Solution | None = None,
        thorough: bool = False,
    ) -> CheckedSolution:
        """The best plan that can be proved or found in `time_limit` seconds; `thorough` searches ten times as long.

        The search sets out from the plan of `start`, or else from the workbook's. `engine` has no effect.
        """
        if engine not in ENGINES:
            raise ModelError(f"There is no engine {engine!r}. Choose {one_of(ENGINES)}.")
        if start is not None and len(start.x) != len(self.saved):
            raise ModelError("start is the solution of a model of another size. Leave it out.")
        saved = self.saved if start is None or np.isnan(start.x).any() else start.x
        with Noting() as notes:
            verdict = solve(self.problem, saved, self.formulas, thorough, deadline_after(time_limit))
        return CheckedSolution(self, verdict, self.notes + notes)

    def varied(self, cost: Floats, rhs: Floats) -> Model:
        falls, rows = self.program.rhs - rhs, self.problem.rows
        moved = [
            row._replace(right=difference(row.right, fall)) for row, fall in zip(rows, falls.tolist(), strict=True)
        ]
        shift = np.r_[np.zeros(1 + len(rows)), falls]
        formulas = Formulas(lambda x: self.formulas.sides(x) - shift, len(self.saved), self.formulas.seconds)
        labels = [list(map(str, each)) for each in (self.variables, self.constraints)]
        return NonlinearModel(self.problem._replace(rows=moved), self.saved, formulas, labels, self.nonlinearity)

    def is_same(self, other: Model) -> bool:
        """As far as the bounds and some trial plans show."""
        return isinstance(other, NonlinearModel) and all(
            np.array_equal(own, theirs, equal_nan=True)
            for own, theirs in zip(self._marks(), other._marks(), strict=True)
        )

    def _marks(self) -> list[Floats]:
        problem, random = self.problem, np.random.default_rng(0)
        sizes = np.r_[[self.saved] * 3, np.outer((0.01, 0.3, 1.0, 30.0, 1e3, 1e6), np.ones(len(self.saved)))]
        trials = np.clip(sizes * random.uniform(0.5, 1.5, sizes.shape), problem.lower, problem.upper)
        return [problem.lower, problem.upper, Tape(problem.graph, problem.sides()).outputs_of_many(trials)]
