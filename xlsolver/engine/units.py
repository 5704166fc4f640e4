"""Restates a program in units in which its numbers are near 1, for methods whose tolerances are absolute.

Rows and columns are divided by the geometric mean of their entries (Curtis and Reid, 1972), then all amounts and all
costs by a typical one. Every factor is a power of two, so nothing is rounded.
"""

from typing import NamedTuple

import numpy as np

from xlsolver.engine.outcome import Outcome
from xlsolver.matrix import Floats, Indices, Matrix
from xlsolver.program import Program, Status

_PASSES = 6


class Units(NamedTuple):
    """How much of the user's row, variable and objective one new unit is."""

    row: Floats
    column: Floats
    objective: float

    def apply(self, program: Program) -> Program:
        row, column, value = program.matrix.triplets()
        entries = program.matrix.columns._replace(value=value * (self.column[column] / self.row[row]))
        return program._replace(
            cost=program.cost * self.column / self.objective,
            matrix=Matrix(program.matrix.shape, entries),
            rhs=program.rhs / self.row,
            lower=program.lower / self.column,
            upper=program.upper / self.column,
            constant=program.constant / self.objective,
        )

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


def balanced(program: Program, typical: float = 1.0) -> Units:
    """Units in which a middling amount, and a middling cost, is about `typical`. Whole numbers keep theirs."""
    rows, columns = program.matrix.shape
    row, column, value = program.matrix.triplets()
    size, column_unit = np.log2(np.abs(value)), np.zeros(columns)
    for _ in range(_PASSES):
        row_unit = _means(row, size + column_unit[column], rows)
        column_unit = _means(column, row_unit[row] - size, columns)
    row_unit = _means(row, size + column_unit[column], rows)
    bounds = np.r_[program.lower, program.upper] / np.exp2(np.tile(column_unit, 2))
    amount = _middle(program.rhs / np.exp2(row_unit), _middle(bounds, typical)) / typical
    row_unit, column_unit = row_unit + np.log2(amount), column_unit + np.log2(amount)
    if program.integer is not None:
        # A row of whole numbers alone is measured by their coefficients; any other row by its amounts.
        column_unit[program.integer] = 0.0
        mixed = np.bincount(row, ~program.integer[column], rows) > 0
        row_unit = np.where(mixed, row_unit, _least(row, size, rows))
    row_unit, column_unit = np.exp2(row_unit.round()), np.exp2(column_unit.round())
    objective = _middle(program.cost * column_unit, typical) / typical
    return Units(row_unit, column_unit, float(np.exp2(np.round(np.log2(objective)))))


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
