"""The short cut for small dense programs, on which each call from Python costs as much as a pivot.

It runs the same kernels as `simplex`, `certify` and `ranging`, and gives the same numbers.
"""

import math

import numpy as np
from numpy import ascontiguousarray as plain

from xlsolver.engine import jit
from xlsolver.engine.kernels.simplex.state import DUAL, PRIMAL, Simplex
from xlsolver.engine.outcome import Outcome, Ranges
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

_MOST_ROWS = 30
_MOST_COLUMNS = 100
_OPTIMAL = Status.OPTIMAL

_latest: tuple[Program, Outcome, Floats] | None = None


def checked_optimum(program: Program, method: str) -> Outcome | None:
    """From a cold start. None if the program is not small, or has no optimum, or the kernels are not yet loaded."""
    global _latest
    cost, matrix, rhs, relations, maximise, lower, upper, _, constant = program[:9]
    rows, columns = matrix.shape
    kernels = jit.loaded("simplex")
    if kernels is None or rows > _MOST_ROWS or columns > _MOST_COLUMNS or not matrix.is_dense:
        return None
    if not (len(cost) == len(lower) == len(upper) == columns and len(rhs) == len(relations) == rows):
        return None
    size, name = rows + columns, "primal" if method == "primal" else "dual"
    table, basis = np.empty(4 * size), np.empty(size, np.int8)
    objective, iterations = kernels.solve_small(
        kernels.blank(Simplex, kernels.lay_out_small, rows, columns),
        rows,
        columns,
        plain(matrix.to_dense(), float).ravel(),
        plain(cost, float),
        plain(rhs, float),
        plain(relations, np.int8),
        plain(lower, float),
        plain(upper, float),
        -1.0 if maximise else 1.0,
        float(constant),
        PRIMAL if method == "primal" else DUAL,
        table,
        basis,
    )
    if math.isnan(objective):
        return None
    x, activity = table[:columns], table[columns:size]
    reduced_costs, duals = table[size : size + columns], table[size + columns : 2 * size]
    outcome = Outcome(_OPTIMAL, name, "", objective, x, activity, duals, reduced_costs, basis, None, iterations)
    _latest = program, outcome, table
    return outcome


def known_ranges(program: Program, outcome: Outcome) -> Ranges | None:
    """Those of the latest solve, once: the caller may change them."""
    global _latest
    latest = _latest
    if latest is None or latest[0] is not program or latest[1] is not outcome:
        return None
    _latest, table, columns = None, latest[2], len(program.cost)
    down, up = len(table) // 2, len(table) // 4 * 3
    return Ranges(
        table[down : down + columns], table[up : up + columns], table[down + columns : up], table[up + columns :]
    )
