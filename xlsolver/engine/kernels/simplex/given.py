"""The user's program, unscaled, as the kernels see it."""

import math

from xlsolver.engine.kernels.memory import Codes, Ints, Reals, Struct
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


def give_matrix(given: Given, rows: int, columns: int, start: Ints, row: Ints, value: Reals) -> None:
    given.rows, given.columns, given.start, given.row, given.value = rows, columns, start, row, value


def give_numbers(
    given: Given, cost: Reals, rhs: Reals, relations: Codes, lower: Reals, upper: Reals, sign: float, constant: float
) -> None:
    given.cost, given.rhs, given.relations, given.lower, given.upper = cost, rhs, relations, lower, upper
    given.sign, given.constant = sign, constant


def row_bounds(given: Given, row: int) -> tuple[float, float]:
    rhs, relation = given.rhs[row], given.relations[row]
    lower = -math.inf if relation == AT_MOST or (relation == AT_LEAST and rhs <= -NO_LIMIT) else rhs
    upper = math.inf if relation == AT_LEAST or (relation == AT_MOST and rhs >= NO_LIMIT) else rhs
    return lower, upper
