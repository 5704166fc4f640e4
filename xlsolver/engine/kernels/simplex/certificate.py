"""Checks an answer on the original data. It shares no state with the solve, and each test fails on NaN.

Every row and column is judged against its own terms, so that a large amount elsewhere cannot hide a fault.
`sums` holds a product with the matrix for each column (y·A) and then each row (A·x); `terms` the absolute terms' sums.
"""

import math

from xlsolver.engine.kernels.memory import Reals
from xlsolver.engine.kernels.simplex.given import Given, dust, largest, row_bounds
from xlsolver.engine.kernels.simplex.tolerances import (
    COLUMN_SHARE,
    GAP_SHARE,
    PRICE_NOISE,
    RAY_MARGIN,
    ROW_SHARE,
    TYPING_AMOUNT,
    TYPING_SHARE,
)

SOUND, BROKEN_BOUND, BROKEN_ROW, WRONG_ACTIVITY, WRONG_DUAL, WRONG_REDUCED_COST = 0, 1, 2, 3, 4, 5
IMPROVABLE, WRONG_OBJECTIVE, GAP, RAY_MEETS_BOUND, RAY_MEETS_ROW, RAY_PROVES_NOTHING = 6, 7, 8, 9, 10, 11


def multiply(given: Given, x: Reals, y: Reals, sums: Reals, terms: Reals) -> None:
    columns, start, row, value = given.columns, given.start, given.row, given.value
    for i in range(columns, columns + given.rows):
        sums[i] = terms[i] = 0.0
    for j in range(columns):
        total = size = 0.0
        for entry in range(start[j], start[j + 1]):
            total += value[entry] * y[row[entry]]
            size += abs(value[entry] * y[row[entry]])
        sums[j], terms[j] = total, size
        if x[j] != 0.0:
            for entry in range(start[j], start[j + 1]):
                sums[columns + row[entry]] += value[entry] * x[j]
                terms[columns + row[entry]] += abs(value[entry] * x[j])


def _row_dust(given: Given, terms: Reals) -> float:
    return max(given.amount_dust, dust(largest(terms, given.columns, given.columns + given.rows)))


def _leeway(terms: float, least: float) -> float:
    return ROW_SHARE * terms + min(TYPING_SHARE * terms, TYPING_AMOUNT) + least


def check_plan(given: Given, x: Reals, sums: Reals, terms: Reals) -> tuple[int, int]:
    columns = given.columns
    least = dust(largest(x, 0, columns))
    for j in range(columns):
        leeway = ROW_SHARE * abs(x[j]) + least
        if not (abs(x[j]) < math.inf and given.lower[j] - leeway <= x[j] <= given.upper[j] + leeway):
            return BROKEN_BOUND, j
    least = _row_dust(given, terms)
    for i in range(given.rows):
        lower, upper = row_bounds(given, i)
        leeway = _leeway(terms[columns + i] + abs(sums[columns + i]), least)
        if not (leeway < math.inf and lower - leeway <= sums[columns + i] <= upper + leeway):
            return BROKEN_ROW, i
    return SOUND, 0


def check_optimum(
    given: Given, x: Reals, activity: Reals, y: Reals, reduced: Reals, objective: float, sums: Reals, terms: Reals
) -> tuple[int, int]:
    """The fault, and the row or column that shows it."""
    fault, where = check_plan(given, x, sums, terms)
    if fault == SOUND:
        fault, where = _check_duals(given, activity, y, sums, terms)
    if fault == SOUND:
        fault, where = _check_reduced_costs(given, x, reduced, sums, terms)
    if fault == SOUND:
        fault = _check_objective(given, x, y, reduced, objective, terms)
    return fault, where


def _check_duals(given: Given, activity: Reals, y: Reals, sums: Reals, terms: Reals) -> tuple[int, int]:
    """A row may have a price only if it binds, and only of the sign that holds the objective back."""
    columns = given.columns
    least, price_dust = _row_dust(given, terms), dust(largest(y, 0, given.rows))
    for i in range(given.rows):
        leeway = _leeway(terms[columns + i] + abs(sums[columns + i]), least)
        if not abs(activity[i] - sums[columns + i]) <= leeway:
            return WRONG_ACTIVITY, i
        if not abs(y[i]) <= price_dust:
            lower, upper = row_bounds(given, i)
            bound = lower if given.sign * y[i] > 0.0 else upper
            if not (abs(y[i]) < math.inf and abs(sums[columns + i] - bound) <= leeway):
                return WRONG_DUAL, i
    return SOUND, 0


def _check_reduced_costs(given: Given, x: Reals, reduced: Reals, sums: Reals, terms: Reals) -> tuple[int, int]:
    least = max(given.price_dust, dust(largest(terms, 0, given.columns)))
    amount_dust = dust(largest(x, 0, given.columns))
    for j in range(given.columns):
        true = given.cost[j] - sums[j]
        leeway = COLUMN_SHARE * (abs(given.cost[j]) + terms[j]) + least
        if not abs(reduced[j] - true) <= leeway < math.inf:
            return WRONG_REDUCED_COST, j
        if abs(true) > leeway:
            bound = given.lower[j] if given.sign * true > 0.0 else given.upper[j]
            if not abs(x[j] - bound) <= ROW_SHARE * abs(x[j]) + amount_dust:
                return IMPROVABLE, j
    return SOUND, 0


def _check_objective(given: Given, x: Reals, y: Reals, reduced: Reals, objective: float, terms: Reals) -> int:
    primal = dual = primal_terms = leeway = 0.0
    for j in range(given.columns):
        primal += given.cost[j] * x[j]
        primal_terms += abs(given.cost[j] * x[j])
        dual += reduced[j] * x[j]
        leeway += (GAP_SHARE * terms[j] + given.price_dust) * abs(x[j])
    for i in range(given.rows):
        dual += y[i] * given.rhs[i]
        leeway += given.amount_dust * abs(y[i])
    if not abs(objective - given.constant - primal) <= ROW_SHARE * (primal_terms + abs(given.constant)):
        return WRONG_OBJECTIVE
    return SOUND if abs(primal - dual) <= GAP_SHARE * primal_terms + leeway else GAP


def check_infeasible(given: Given, y: Reals, sums: Reals, terms: Reals) -> tuple[int, int]:
    """The rows, weighted by y, ask for more than y·A·x can be within the bounds."""
    shortfall = size = 0.0
    for i in range(given.rows):
        if y[i] != 0.0:
            lower, upper = row_bounds(given, i)
            term = y[i] * (lower if y[i] > 0.0 else upper)
            if not abs(term) < math.inf:
                return RAY_MEETS_ROW, i
            shortfall, size = shortfall + term, size + abs(term)
    for j in range(given.columns):
        bound = given.upper[j] if sums[j] > 0.0 else given.lower[j]
        if abs(sums[j]) > (PRICE_NOISE if abs(bound) < math.inf else COLUMN_SHARE) * terms[j]:
            if abs(bound) == math.inf:
                return RAY_MEETS_BOUND, j
            shortfall, size = shortfall - sums[j] * bound, size + abs(sums[j] * bound)
    return SOUND if shortfall > RAY_MARGIN * size else RAY_PROVES_NOTHING, 0


def check_unbounded(given: Given, ray: Reals, sums: Reals, terms: Reals) -> tuple[int, int]:
    gain = size = 0.0
    for j in range(given.columns):
        if ray[j] != 0.0 and abs(given.upper[j] if ray[j] > 0.0 else given.lower[j]) < math.inf:
            return RAY_MEETS_BOUND, j
        gain, size = gain - given.sign * given.cost[j] * ray[j], size + abs(given.cost[j] * ray[j])
    for i in range(given.rows):
        lower, upper = row_bounds(given, i)
        change = sums[given.columns + i]
        if abs(change) > COLUMN_SHARE * terms[given.columns + i] and abs(upper if change > 0.0 else lower) < math.inf:
            return RAY_MEETS_ROW, i
    return SOUND if gain > RAY_MARGIN * size else RAY_PROVES_NOTHING, 0
