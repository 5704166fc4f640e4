"""The answer to a Model, as the Python API shows it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xlsolver.engine import ranging
from xlsolver.engine.outcome import Outcome, Ranges
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

if TYPE_CHECKING:
    import pandas as pd

SENSITIVITY_HEADERS = ("Allow Dec.", "Cur. Val.", "Allow Inc.")


class Solution:
    """Where there is no optimum, every number is NaN, so that none can pass for an answer."""

    def __init__(
        self, program: Program, outcome: Outcome, variables: Sequence[Hashable], constraints: Sequence[Hashable]
    ) -> None:
        self.program = program
        self.outcome = outcome
        self.variables = variables
        self.constraints = constraints
        self.status: Status = outcome.status
        self.objective: float = outcome.objective
        self.engine: str = outcome.engine
        self.message: str = outcome.message
        self.gap: float | None = outcome.gap

    def __repr__(self) -> str:
        return f"Solution(status='{self.status}', objective={self.objective}, engine='{self.engine}')"

    @property
    def x(self) -> Floats:
        return _or_nan(self.outcome.x, len(self.program.cost))

    @property
    def reduced_costs(self) -> Floats:
        return _or_nan(self.outcome.reduced_costs, len(self.program.cost))

    @property
    def activity(self) -> Floats:
        """The left-hand side of each constraint."""
        return _or_nan(self.outcome.activity, len(self.program.rhs))

    @property
    def duals(self) -> Floats:
        return _or_nan(self.outcome.duals, len(self.program.rhs))

    @cached_property
    def ranges(self) -> Ranges:
        if self.status is Status.OPTIMAL:
            return ranging.ranges(self.program, self.outcome)
        rows, columns = self.program.matrix.shape
        return Ranges(*(np.full(size, np.nan) for size in (columns, columns, rows, rows)))

    def variable_table(self) -> pd.DataFrame:
        """The Sensitivity sheet's first table."""
        ranges = self.ranges
        return _frame(
            ("Variable", "Red. Cost", *SENSITIVITY_HEADERS, "Final Value"),
            (self.variables, self.reduced_costs, ranges.cost_decrease, self.program.cost, ranges.cost_increase, self.x),
        )

    def constraint_table(self) -> pd.DataFrame:
        """The Sensitivity sheet's second table."""
        ranges, rhs = self.ranges, self.program.rhs
        slack = np.abs(rhs - self.activity)
        return _frame(
            ("Constraint", "Dual", *SENSITIVITY_HEADERS, "Final Value", "Slack"),
            (self.constraints, self.duals, ranges.rhs_decrease, rhs, ranges.rhs_increase, self.activity, slack),
        )


def _or_nan(values: Floats | None, size: int) -> Floats:
    """A copy: the ranges are computed later from the outcome, which a caller's edit must not reach."""
    return np.full(size, np.nan) if values is None else values.copy()


def _frame(headers: Sequence[str], columns: Sequence[Sequence[Hashable] | Floats]) -> pd.DataFrame:
    import pandas as pd

    labels = list(columns[0])
    return pd.DataFrame(dict(zip(headers, [labels, *columns[1:]], strict=True)), index=pd.Index(labels))
