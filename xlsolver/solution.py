"""The answer to a Model, as the Python API shows it."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from xlsolver.engine import ranging
from xlsolver.engine.outcome import Outcome, Ranges, deadline_after
from xlsolver.errors import ModelError
from xlsolver.matrix import Floats, Matrix
from xlsolver.notes import Note
from xlsolver.program import Program, Status

if TYPE_CHECKING:
    import pandas as pd

    from xlsolver.analysis.arguments import Vector
    from xlsolver.analysis.conflict import Conflict
    from xlsolver.analysis.duals import TrueDuals
    from xlsolver.analysis.findings import Findings
    from xlsolver.analysis.relaxation import Relaxation
    from xlsolver.analysis.runaway import Runaway
    from xlsolver.analysis.ties import Ties

# Columns of DataFrames and of cell formulas, which programs rely on. The sheet has its own headers.
SENSITIVITY_HEADERS = ("Allow Dec.", "Cur. Val.", "Allow Inc.")


class Sides(NamedTuple):
    """The constraints as the user wrote them, where a reader has moved terms from one side to the other."""

    rhs: Floats
    shift: Floats
    """With moved·x, what the left-hand side as written has over the program's row."""
    moved: Matrix | None


class WhatIf(NamedTuple):
    status: Status
    objective: float
    predicted: float
    """From the old duals and the old plan. NaN with whole numbers, or with no old optimum."""
    exact: bool
    """Whether the prediction was right. If not, the objective comes from solving again."""
    solution: Solution


class _Labelled(Protocol):
    program: Program
    variables: Sequence[Hashable]
    constraints: Sequence[Hashable]
    sides: Sides | None


class Solution:
    """Where there is no optimum, every number is NaN, so that none can pass for an answer."""

    is_linear = True

    def __init__(
        self,
        program: Program,
        outcome: Outcome,
        variables: Sequence[Hashable],
        constraints: Sequence[Hashable],
        sides: Sides | None = None,
        notes: Sequence[Note] = (),
    ) -> None:
        self.notes = list(notes)
        self.program = program
        self.outcome = outcome
        self.variables = variables
        self.constraints = constraints
        self.sides = sides
        self.status: Status = outcome.status
        self.objective: float = outcome.objective
        self.engine: str = outcome.engine
        self.message: str = outcome.message
        self.gap: float | None = outcome.gap

    def __repr__(self) -> str:
        return f"Solution(status='{self.status}', objective={self.objective}, engine='{self.engine}')"

    @property
    def x(self) -> Floats:
        return _first(self.outcome.x, len(self.variables))

    @property
    def costs(self) -> Floats:
        return _first(self.program.cost, len(self.variables))

    @property
    def reduced_costs(self) -> Floats:
        return _first(self.outcome.reduced_costs, len(self.variables))

    @property
    def rhs(self) -> Floats:
        return _shown_rhs(self)

    @property
    def activity(self) -> Floats:
        """The left-hand side of each constraint."""
        activity = _first(self.outcome.activity, len(self.constraints))
        if self.sides is None or self.outcome.x is None:
            return activity
        return (
            activity + self.sides.shift + (0.0 if self.sides.moved is None else self.sides.moved.times(self.outcome.x))
        )

    @property
    def slack(self) -> Floats:
        count = len(self.constraints)
        return np.abs(self.program.rhs[:count] - _first(self.outcome.activity, count))

    @property
    def duals(self) -> Floats:
        return _first(self.outcome.duals, len(self.constraints))

    @cached_property
    def ranges(self) -> Ranges:
        rows, columns = len(self.constraints), len(self.variables)
        sizes = columns, columns, rows, rows
        if self.status is not Status.OPTIMAL or not self.is_linear:
            return Ranges(*(np.full(size, np.nan) for size in sizes))
        ranges = ranging.ranges(self.program, self.outcome)
        if (rows, columns) == self.program.matrix.shape:
            return ranges
        return Ranges(*(part[:size] for part, size in zip(ranges, sizes, strict=True)))

    @property
    def ties(self) -> Ties | None:
        """Whether another plan is as good, one such plan, and each variable's range over them all."""
        return self._findings.ties

    @property
    def true_duals(self) -> TrueDuals | None:
        """Each dual for a rise and for a fall, and how far they hold over all optimal bases. Not with whole numbers."""
        return self._findings.true_duals

    @property
    def conflict(self) -> Conflict | None:
        """If infeasible: constraints and bounds that cannot all be met, though they can without any one."""
        return self._findings.conflict

    @property
    def relaxation(self) -> Relaxation | None:
        """If infeasible: the least total change to right-hand sides and bounds that allows a plan."""
        return self._findings.relaxation

    @property
    def runaway(self) -> Runaway | None:
        """If unbounded: the variables that run away together."""
        return self._findings.runaway

    @cached_property
    def _findings(self) -> Findings:
        return findings(self, thorough=True)

    def what_if(self, b: Any = None, c: Any = None, *, time_limit: float | None = None) -> WhatIf:
        """The effect of new right-hand sides, costs or both: whole vectors, or dicts of some by label or position."""
        from xlsolver.analysis.what_if import predict_and_check

        self._require_linear()
        cost_vector, rhs_vector = changeable(self)
        program = self.program._replace(cost=cost_vector.changed(c), rhs=rhs_vector.changed(b))
        outcome, predicted, exact = predict_and_check(self.program, self.outcome, program, deadline_after(time_limit))
        sides = self.sides and self.sides._replace(rhs=program.rhs[: len(self.constraints)] - rhs_vector.offsets())
        solution = Solution(program, outcome, self.variables, self.constraints, sides, self.notes)
        return WhatIf(outcome.status, outcome.objective, predicted, exact, solution)

    def break_even(self, uses: Any) -> float:
        """The objective coefficient at which a new variable, with `uses` as its column of A, starts to pay.

        It pays above that in a maximum, and below it in a minimum. Infinite if the constraints leave it no room.
        """
        from xlsolver.analysis.duals import marginal_cost

        self._require_linear()
        if self.program.integer is not None:
            raise ModelError(
                "Duals cannot price a new activity where there are whole numbers. Add it, and solve again."
            )
        column = changeable(self)[1]._replace(name="uses").amounts(uses)
        return -marginal_cost(self._findings.vertex, -column) + 0.0 if self.status is Status.OPTIMAL else math.nan

    def _require_linear(self) -> None:
        if not self.is_linear:
            raise ModelError("That needs a linear model, and this one is not. Change the input, and solve again.")

    def variable_table(self) -> pd.DataFrame:
        """The Sensitivity sheet's first table."""
        ranges = self.ranges
        return _frame(
            ("Variable", "Red. Cost", *SENSITIVITY_HEADERS, "Final Value"),
            (self.variables, self.reduced_costs, ranges.cost_decrease, self.costs, ranges.cost_increase, self.x),
        )

    def constraint_table(self) -> pd.DataFrame:
        """The Sensitivity sheet's second table."""
        ranges, rhs = self.ranges, self.rhs
        return _frame(
            ("Constraint", "Dual", *SENSITIVITY_HEADERS, "Final Value", "Slack"),
            (self.constraints, self.duals, ranges.rhs_decrease, rhs, ranges.rhs_increase, self.activity, self.slack),
        )


class NonlinearSolution(Solution):
    """`program` has only the linear part of the model. There is no basis, and so no ranges, ties or conflicts."""

    is_linear = False


def findings(solution: Solution, thorough: bool, deadline: float = math.inf) -> Findings:
    """For reports, which leave out what would be much work unless they are `thorough`."""
    from xlsolver.analysis.findings import Findings
    from xlsolver.analysis.limits import Limits

    limits = Limits(solution.program, solution.variables, solution.constraints, solution.rhs)
    outcome = solution.outcome if solution.is_linear else Outcome(Status.ERROR, solution.engine)
    return Findings(limits, outcome, lambda: solution.ranges, thorough, deadline)


def changeable(model: _Labelled) -> tuple[Vector, Vector]:
    """The costs and the right-hand sides of a Model or a Solution. Labels that the user gave are a list."""
    from xlsolver.analysis.arguments import Vector

    program, variables, constraints = model.program, model.variables, model.constraints
    return (
        Vector("c", variables, isinstance(variables, list), program.cost, program.cost[: len(variables)]),
        Vector("b", constraints, isinstance(constraints, list), program.rhs, _shown_rhs(model)),
    )


def _shown_rhs(model: _Labelled) -> Floats:
    return _first(model.program.rhs if model.sides is None else model.sides.rhs, len(model.constraints))


def _first(values: Floats | None, size: int) -> Floats:
    """A copy: the ranges are computed later from the outcome, which a caller's edit must not reach."""
    return np.full(size, np.nan) if values is None else values[:size].copy()


def _frame(headers: Sequence[str], columns: Sequence[Sequence[Hashable] | Floats]) -> pd.DataFrame:
    import pandas as pd

    labels = list(columns[0])
    return pd.DataFrame(dict(zip(headers, [labels, *columns[1:]], strict=True)), index=pd.Index(labels))
