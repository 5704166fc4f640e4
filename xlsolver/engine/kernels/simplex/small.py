"""A small dense program from its arrays to a checked optimum with ranges, in one call."""

import math

from xlsolver.engine.kernels.memory import Codes, Reals, after, ints, reals
from xlsolver.engine.kernels.simplex.answer import read_basis, read_solution
from xlsolver.engine.kernels.simplex.certificate import SOUND, check_optimum, multiply
from xlsolver.engine.kernels.simplex.control import advance, begin, set_up, take_basis
from xlsolver.engine.kernels.simplex.given import Given, give_matrix, give_numbers
from xlsolver.engine.kernels.simplex.layout import lay_out
from xlsolver.engine.kernels.simplex.ranging import range_rows, take_optimum
from xlsolver.engine.kernels.simplex.state import OPTIMAL, Simplex

_STEPS = 1000


def lay_out_small(s: Simplex, rows: int, columns: int) -> None:
    cells = rows * columns
    lay_out(s, rows, columns, cells, 4 * rows * rows + 16 * rows + 256)
    give_matrix(s.given, rows, columns, ints(s, columns + 1), ints(s, cells), reals(s, cells))


def solve_small(
    s: Simplex,
    rows: int,
    columns: int,
    matrix: Reals,
    cost: Reals,
    rhs: Reals,
    relations: Codes,
    lower: Reals,
    upper: Reals,
    sign: float,
    constant: float,
    method: int,
    table: Reals,
    states: Codes,
) -> tuple[float, int]:
    """The objective, or NaN if there is no checked optimum, and the iterations. `matrix` lies by rows.

    `table` gets four runs of a number for each variable and row: values, prices, allowable decreases and increases.
    """
    lay_out_small(s, rows, columns)
    _compress(s.given, matrix)
    give_numbers(s.given, cost, rhs, relations, lower, upper, sign, constant)
    set_up(s, s.given, states, False)
    begin(s, method, _STEPS)
    if advance(s, _STEPS, math.inf)[0] != OPTIMAL:
        return math.nan, 0
    size = s.model.size
    x, reduced = table, after(table, size)
    activity, y = after(x, columns), after(reduced, columns)
    objective = read_solution(s, constant, x, reduced)
    read_basis(s, states)
    sums, terms = s.ray, s.devex
    multiply(s.given, x, y, sums, terms)
    if check_optimum(s.given, x, activity, y, reduced, objective, sums, terms)[0] != SOUND:
        return math.nan, 0
    take_basis(s, states)
    down, up = after(table, 2 * size), after(table, 3 * size)
    take_optimum(s, x, activity, y, reduced, down, up)
    range_rows(s, 0, rows, down, up)
    return objective if s.was_basis else math.nan, s.iterations


def _compress(given: Given, matrix: Reals) -> None:
    count = 0
    for j in range(given.columns):
        given.start[j] = count
        for i in range(given.rows):
            if matrix[i * given.columns + j] != 0.0:
                given.row[count], given.value[count] = i, matrix[i * given.columns + j]
                count += 1
    given.start[given.columns] = count
