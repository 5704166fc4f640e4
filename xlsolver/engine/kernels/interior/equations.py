"""Solves A·Θ·Aᵀ·y = r. The factor is slightly regularised, and conjugate gradients on the true equations mend that."""

import math

from xlsolver.engine.kernels.interior.solves import solve
from xlsolver.engine.kernels.interior.state import Barrier, Factor
from xlsolver.engine.kernels.memory import Reals

_MOST_REFINEMENTS = 6
_DIVERGING = 10.0


def column_times(b: Barrier, column: int, y: Reals) -> float:
    total, entry = 0.0, b.start[column]
    while entry < b.start[column + 1]:
        total += b.value[entry] * y[b.row[entry]]
        entry += 1
    return total


def add_column(b: Barrier, column: int, times: float, total: Reals) -> None:
    entry = b.start[column]
    while entry < b.start[column + 1]:
        total[b.row[entry]] += times * b.value[entry]
        entry += 1


def estimate_solution(b: Barrier, f: Factor, y: Reals) -> None:
    """For r in `residual`, by the factor alone."""
    _copy(b.residual, b.estimate, b.rows)
    solve(f, b.estimate)
    _copy(b.estimate, y, b.rows)


def solve_equations(b: Barrier, f: Factor, y: Reals, least_error: float) -> float:
    """For r in `residual`. Gives the best y of a few steps, or 0 if none beats `least_error`, and its error."""
    residual, direction, change, total = b.residual, b.direction, b.change, b.total
    for row in range(b.rows):
        y[row] = total[row] = direction[row] = 0.0
    fit = math.inf
    for _ in range(_MOST_REFINEMENTS):
        fit = _turn(b, f, fit)
        curvature = _find_change(b)
        if not curvature > 0.0:
            break
        length, error = fit / curvature, 0.0
        for row in range(b.rows):
            total[row] += length * direction[row]
            residual[row] -= length * change[row]
            error = max(error, abs(residual[row]))
        if error < least_error:
            _copy(total, y, b.rows)
        least_error = min(least_error, error)
        if error <= b.tolerance or error > _DIVERGING * least_error:
            break
    return least_error


def _copy(source: Reals, target: Reals, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


def _turn(b: Barrier, f: Factor, last_fit: float) -> float:
    """Finds the next direction."""
    _copy(b.residual, b.estimate, b.rows)
    solve(f, b.estimate)
    fit = 0.0
    for row in range(b.rows):
        fit += b.residual[row] * b.estimate[row]
    for row in range(b.rows):
        b.direction[row] = b.estimate[row] + fit / last_fit * b.direction[row]
    return fit


def _find_change(b: Barrier) -> float:
    """Multiplies the direction by A·Θ·Aᵀ, and returns the curvature along it."""
    curvature = 0.0
    for row in range(b.rows):
        b.change[row] = 0.0
    for column in range(b.columns):
        slope = column_times(b, column, b.direction)
        add_column(b, column, b.weight[column] * slope, b.change)
        curvature += b.weight[column] * slope * slope
    return curvature
