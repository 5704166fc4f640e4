"""Restates a program in units in which its numbers are near 1, for methods whose tolerances are absolute.

Rows and columns are divided by the geometric mean of their entries (Curtis and Reid, 1972), then all amounts and all
costs by a typical one. Every factor is a power of two, so nothing is rounded.
"""

from typing import NamedTuple

import numpy as np

from xlsolver.engine.outcome import Outcome
from xlsolver.matrix import Floats, Indices, Matrix
from xlsolver.program import NO_LIMIT, Program, Status

_PASSES = 6
# A number near 1E+308 can overflow in other units. The answer's check on the original data then refuses it.
_may_overflow = np.errstate(over="ignore")


class Units(NamedTuple):
    """How much of the user's row, variable and objective one new unit is."""

    row: Floats
    column: Floats
    objective: float

    @_may_overflow
    def apply(self, program: Program) -> Program:
        row, column, value = program.matrix.triplets()
        entries = program.matrix.columns._replace(value=value * (self.column[column] / self.row[row]))
        return program._replace(
            cost=program.cost * self.column / self.objective,
            matrix=Matrix(program.matrix.shape, entries),
            rhs=np.where(np.abs(program.rhs) < NO_LIMIT, program.rhs / self.row, program.rhs),
            lower=program.lower / self.column,
            upper=program.upper / self.column,
            constant=program.constant / self.objective,
        )

    @_may_overflow
    def invert(self, outcome: Outcome) -> Outcome:
        return outcome._replace(
            objective=outcome.objective * self.objective,
            x=_times(outcome.x, self.column),
            activity=_times(outcome.activity, self.row),
            duals=_times(outcome.duals, self.objective / self.row),
            reduced_costs=_times(outcome.reduced_costs, self.objective / self.column),
            ray=_times(outcome.ray, 1 / self.row if outcome.status is Status.INFEASIBLE else self.column),
            feasible_point=_times(outcome.feasible_point, self.column),
        )


def as_given(program: Program) -> Units:
    return Units(np.ones(len(program.rhs)), np.ones(len(program.cost)), 1.0)


@_may_overflow
def balanced(program: Program, typical: float = 1.0) -> Units:
    """Units in which a middling amount, and a middling cost, is about `typical`.

    Whole numbers keep their units. Their coefficients, like those of fixed variables, are amounts rather than rates,
    and often far too large on purpose, so they balance only the rows that have no others.
    """
    (rows, columns), (row, column, value) = program.matrix.shape, program.matrix.triplets()
    is_whole = np.zeros(columns, np.bool_) if program.integer is None else program.integer
    is_amount = is_whole | (program.lower == program.upper)
    size, is_rate = np.log2(np.abs(value)), ~is_amount[column]
    row_unit, column_unit = _equilibrate(row[is_rate], column[is_rate], size[is_rate], rows, columns)
    has_rates = np.bincount(row[is_rate], minlength=rows) > 0

    sides = (program.rhs / np.exp2(row_unit))[has_rates & (np.abs(program.rhs) < NO_LIMIT)]
    bounds = (np.array([program.lower, program.upper]) / np.exp2(column_unit))[:, ~is_amount]
    lumps = (value / np.exp2(row_unit[row]))[~is_rate & has_rates[row]]
    amount = np.log2(_middle(sides, _middle(bounds, _middle(lumps, typical))) / typical)
    row_unit = np.where(has_rates, row_unit + amount, _least(row[~is_rate], size[~is_rate], rows))
    fixed_unit = _means(column[~is_rate], row_unit[row[~is_rate]] - size[~is_rate], columns)
    column_unit = np.select([is_whole, is_amount], [0.0, fixed_unit], column_unit + amount)

    row_unit, column_unit = np.exp2(row_unit.round()), np.exp2(column_unit.round())
    costs = np.abs(program.cost * column_unit)[program.lower < program.upper]
    # Costs too small to count beside the largest must not scale it up to what HiGHS takes for infinity.
    objective = _middle(costs[costs > 1e-15 * costs.max(initial=0.0)], typical) / typical
    return Units(row_unit, column_unit, float(np.exp2(np.round(np.log2(objective)))))


def _equilibrate(row: Indices, column: Indices, size: Floats, rows: int, columns: int) -> tuple[Floats, Floats]:
    """The logarithms of the units, from those of the entries."""
    row_unit = _means(row, size, rows)
    for _ in range(_PASSES):
        column_unit = _means(column, row_unit[row] - size, columns)
        row_unit = _means(row, size + column_unit[column], rows)
    return row_unit, column_unit


def _means(group: Indices, values: Floats, count: int) -> Floats:
    return np.bincount(group, values, count) / np.maximum(np.bincount(group, minlength=count), 1)


def _least(group: Indices, values: Floats, count: int) -> Floats:
    """The least value of each group, but within a millionth of its greatest, as logarithms; 0 for an empty one."""
    least, greatest = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(least, group, values)
    np.maximum.at(greatest, group, values)
    return np.where(np.isfinite(least), np.maximum(least, greatest - 20), 0.0)


def _middle(values: Floats, otherwise: float) -> float:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(np.exp2(np.median(np.log2(sizes)))) if len(sizes) else otherwise


def _times(values: Floats | None, factors: Floats) -> Floats | None:
    return None if values is None else values * factors
