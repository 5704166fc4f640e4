"""Sensitivity ranges: one sparse solve, and a ratio test, for each basic variable's cost and each binding row."""

import math

from xlsolver.engine.kernels.memory import Ints, Reals
from xlsolver.engine.kernels.simplex.basis import compute_column
from xlsolver.engine.kernels.simplex.pricing import compute_inverse_row, compute_pivot_row
from xlsolver.engine.kernels.simplex.state import Simplex
from xlsolver.engine.kernels.simplex.tolerances import RANGING_NOISE
from xlsolver.engine.outcome import AT_ZERO, BASIC


def take_optimum(s: Simplex, x: Reals, activity: Reals, y: Reals, reduced: Reals, down: Reals, up: Reals) -> None:
    """Also sets the ranges that need no solve: of nonbasic variables and of slack rows."""
    model = s.model
    for j in range(model.size):
        is_row = j >= model.columns
        s.value[j] = (activity[j - model.columns] if is_row else x[j]) / model.unit[j]
        s.reduced[j] = (y[j - model.columns] if is_row else reduced[j]) * (model.unit[j] / model.objective_unit)
        if is_row:
            # Lowering the right-hand side lowers whichever bounds the row has.
            down[j] = max(model.upper[j] - s.value[j], 0.0) * model.unit[j] + 0.0
            up[j] = max(s.value[j] - model.lower[j], 0.0) * model.unit[j] + 0.0
        elif s.state[j] == AT_ZERO:
            down[j] = up[j] = 0.0
        else:
            slack = max(s.move[j] * s.reduced[j], 0.0)
            _set_cost_range(s, j, slack if s.move[j] > 0 else math.inf, slack if s.move[j] < 0 else math.inf, down, up)
    for position in range(model.rows):
        s.basic_value[position] = s.value[s.basic[position]]


def range_rows(s: Simplex, first: int, end: int, down: Reals, up: Reals) -> None:
    """Sets the ranges of these rows, and of the variables that have their pivots there."""
    for row in range(first, end):
        if s.basic[row] < s.model.columns:
            _range_cost(s, row, down, up)
        if s.state[s.model.columns + row] != BASIC:
            _range_rhs(s, s.model.columns + row, down, up)


def range_sides(s: Simplex, rows: Ints, count: int, down: Reals, up: Reals) -> None:
    """Sets the ranges of these rows alone."""
    for k in range(count):
        if s.state[s.model.columns + rows[k]] != BASIC:
            _range_rhs(s, s.model.columns + rows[k], down, up)


def _set_cost_range(s: Simplex, j: int, fall: float, rise: float, down: Reals, up: Reals) -> None:
    unit = s.model.objective_unit / s.model.unit[j]
    down[j] = (fall if unit > 0.0 else rise) * abs(unit) + 0.0
    up[j] = (rise if unit > 0.0 else fall) * abs(unit) + 0.0


def _range_cost(s: Simplex, position: int, down: Reals, up: Reals) -> None:
    """A rise of the cost lowers each reduced cost by its entry in the pivot row."""
    compute_inverse_row(s, position)
    compute_pivot_row(s, True)
    index, value, move, reduced = s.pivot_row.index, s.pivot_row.value, s.move, s.reduced
    fall = rise = math.inf
    for k in range(s.pivot_row.count):
        j = index[k]
        rate, slack = move[j] * value[j], max(move[j] * reduced[j], 0.0)
        if (rate > RANGING_NOISE) & (slack < rise * rate):
            rise = slack / rate
        if (rate < -RANGING_NOISE) & (slack < -fall * rate):
            fall = -slack / rate
    for k in range(s.model.free_count):
        if abs(value[s.model.free[k]]) > RANGING_NOISE:
            fall = rise = 0.0
    _set_cost_range(s, s.basic[position], fall, rise, down, up)


def _range_rhs(s: Simplex, logical: int, down: Reals, up: Reals) -> None:
    """A rise of the right-hand side lowers each basic variable by its entry in the logical variable's column."""
    compute_column(s, logical)
    fall = rise = math.inf
    for k in range(s.column.count):
        position = s.column.index[k]
        rate = abs(s.column.value[position])
        below = max(s.basic_value[position] - s.basic_lower[position], 0.0)
        above = max(s.basic_upper[position] - s.basic_value[position], 0.0)
        on_rise, on_fall = (below, above) if s.column.value[position] > 0.0 else (above, below)
        if (rate > RANGING_NOISE) & (on_rise < rise * rate):
            rise = on_rise / rate
        if (rate > RANGING_NOISE) & (on_fall < fall * rate):
            fall = on_fall / rate
    down[logical], up[logical] = fall * s.model.unit[logical] + 0.0, rise * s.model.unit[logical] + 0.0
