"""The user's program, unscaled, as the kernels see it."""

import math

from xlsolver.engine.kernels.memory import Codes, Ints, Reals, Struct
from xlsolver.engine.kernels.simplex.tolerances import DUST, DUST_SHARE
from xlsolver.program import AT_LEAST, AT_MOST, NO_LIMIT


class Given(Struct):
    """It only points at the arrays, which the caller must keep alive."""

    rows: int
    columns: int
    start: Ints
    row: Ints
    value: Reals
    cost: Reals
    rhs: Reals
    relations: Codes
    lower: Reals
    upper: Reals
    sign: float
    """-1 for a maximum."""
    constant: float
    amount_dust: float
    price_dust: float


def give_matrix(given: Given, rows: int, columns: int, start: Ints, row: Ints, value: Reals) -> None:
    given.rows, given.columns, given.start, given.row, given.value = rows, columns, start, row, value


def give_numbers(
    given: Given, cost: Reals, rhs: Reals, relations: Codes, lower: Reals, upper: Reals, sign: float, constant: float
) -> None:
    given.cost, given.rhs, given.relations, given.lower, given.upper = cost, rhs, relations, lower, upper
    given.sign, given.constant = sign, constant
    measure_dust(given)


def row_bounds(given: Given, row: int) -> tuple[float, float]:
    rhs, relation = given.rhs[row], given.relations[row]
    lower = -math.inf if relation == AT_MOST or (relation == AT_LEAST and rhs <= -NO_LIMIT) else rhs
    upper = math.inf if relation == AT_LEAST or (relation == AT_MOST and rhs >= NO_LIMIT) else rhs
    return lower, upper


def largest(values: Reals, first: int, end: int) -> float:
    """Of those that are not "no limit"."""
    found = 0.0
    for i in range(first, end):
        if found < abs(values[i]) < NO_LIMIT:
            found = abs(values[i])
    return found


def dust(beside: float) -> float:
    return min(DUST, DUST_SHARE * beside)


def measure_dust(given: Given) -> None:
    bound = max(largest(given.lower, 0, given.columns), largest(given.upper, 0, given.columns))
    given.amount_dust = dust(max(bound, largest(given.rhs, 0, given.rows)))
    given.price_dust = dust(largest(given.cost, 0, given.columns))
