"""Classic sensitivity ranges, from an optimal basis."""

import numpy as np

from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, BASIC, Outcome, Ranges
from xlsolver.matrix import Floats
from xlsolver.program import Program


def ranges(program: Program, outcome: Outcome) -> Ranges:
    assert outcome.basis is not None and outcome.x is not None and outcome.activity is not None
    assert outcome.duals is not None and outcome.reduced_costs is not None
    rows, columns = program.matrix.shape
    full = np.hstack([program.matrix.to_dense(), -np.eye(rows)])
    basic = np.flatnonzero(outcome.basis == BASIC)
    tableau = np.linalg.solve(full[:, basic], full)
    row_lower, row_upper = program.row_bounds()
    lower, upper = np.r_[program.lower, row_lower], np.r_[program.upper, row_upper]
    value = np.r_[outcome.x, outcome.activity]
    sign = -1 if program.maximise else 1
    price = sign * np.r_[outcome.reduced_costs, outcome.duals]
    loose = (outcome.basis == BASIC) | (lower == upper)
    price_lower = np.where(loose | (outcome.basis == AT_UPPER), -np.inf, 0)
    price_upper = np.where(loose | (outcome.basis == AT_LOWER), np.inf, 0)
    cost_moves = np.eye(columns, columns + rows)
    cost_moves[basic[basic < columns]] = -tableau[basic < columns]
    costs = [_room(price, price_lower, price_upper, sign * move) for move in cost_moves]
    sides = [_room(value[basic], lower[basic], upper[basic], -move) for move in tableau[:, columns:].T]
    return Ranges(*np.reshape(costs, (-1, 2)).T, *np.reshape(sides, (-1, 2)).T)


def _room(value: Floats, lower: Floats, upper: Floats, move: Floats) -> tuple[float, float]:
    moving = np.abs(move) > 1e-11
    below, above, rate = (value - lower)[moving], (upper - value)[moving], move[moving]
    down = np.where(rate > 0, below, above) / np.abs(rate)
    up = np.where(rate > 0, above, below) / np.abs(rate)
    return max(down.min(initial=np.inf), 0.0), max(up.min(initial=np.inf), 0.0)
