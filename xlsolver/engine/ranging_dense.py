"""Sensitivity ranges of a dense model that is very tall or very wide, without a copy of its matrix.

Only the binding rows and the basic columns need inverting. That core is no larger than the matrix's short side, and
the long side is then swept in blocks.
"""

import numpy as np
from numpy.typing import NDArray

from xlsolver.engine.kernels.simplex.tolerances import RANGING_SHARE
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, BASIC, Basis, Outcome, Ranges
from xlsolver.matrix import Floats
from xlsolver.program import Program

_LEAST_ENTRIES = 200_000
_LEAST_ASPECT = 10
_BLOCK_ENTRIES = 1 << 16


def suits(program: Program) -> bool:
    rows, columns = program.matrix.shape
    is_long = max(rows, columns) >= _LEAST_ASPECT * min(rows, columns)
    return rows * columns >= _LEAST_ENTRIES and is_long and program.matrix.is_dense


class _Limits:
    """How far each of some parameters can fall and rise before a quantity that moves with it runs out of room."""

    def __init__(self, count: int) -> None:
        # The reciprocals of the distances.
        self._fall, self._rise = np.zeros(count), np.zeros(count)

    def narrow(self, rates: Floats, noise: Floats, below: Floats, above: Floats) -> None:
        """`rates` has a row for each quantity, whose rooms are `below` and `above`, and a column for each parameter."""
        rates = np.where(np.abs(rates) > noise, rates, 0.0)
        with np.errstate(divide="ignore", invalid="ignore"):
            for room, sign in (above, 1.0), (below, -1.0):
                if np.isfinite(room).any():
                    haste = rates * (sign / (np.maximum(room, 0.0) + 0.0))[:, None]
                    self._rise = np.fmax(self._rise, np.fmax.reduce(haste, axis=0))
                    self._fall = np.fmax(self._fall, -np.fmin.reduce(haste, axis=0))

    def distances(self) -> tuple[Floats, Floats]:
        with np.errstate(divide="ignore"):
            return 1.0 / np.abs(self._fall), 1.0 / np.abs(self._rise)


def ranges(program: Program, outcome: Outcome) -> Ranges:
    assert outcome.basis is not None and outcome.x is not None and outcome.activity is not None
    assert outcome.duals is not None and outcome.reduced_costs is not None
    matrix, columns = program.matrix.to_dense(), len(program.cost)
    basic, binding = np.flatnonzero(outcome.basis[:columns] == BASIC), np.flatnonzero(outcome.basis[columns:] != BASIC)
    inverse, doubt = _invert(matrix[np.ix_(binding, basic)])
    row_lower, row_upper = program.row_bounds()
    sign = -1.0 if program.maximise else 1.0
    step = max(16, _BLOCK_ENTRIES // max(len(basic), 1))

    up, down = np.maximum(outcome.activity - row_lower, 0.0), np.maximum(row_upper - outcome.activity, 0.0)
    sides = _Limits(len(binding))
    sides.narrow(inverse, doubt, (outcome.x - program.lower)[basic], (program.upper - outcome.x)[basic])
    slack = np.flatnonzero(outcome.basis[columns:] == BASIC)
    for first in range(0, len(slack), step):
        rows = slack[first : first + step]
        block = matrix[rows][:, basic]
        sides.narrow(block @ inverse, np.abs(block) @ doubt, up[rows], down[rows])
    down[binding], up[binding] = sides.distances()

    fall, rise = _price_room(sign * outcome.reduced_costs, outcome.basis[:columns], program.lower == program.upper)
    costs = _Limits(len(basic))
    row_room = _price_room(sign * outcome.duals, outcome.basis[columns:], row_lower == row_upper)
    costs.narrow(inverse.T, doubt.T, row_room[0][binding], row_room[1][binding])
    for first in range(0, columns, step):
        part = slice(first, first + step)
        block = matrix[binding, part].T
        costs.narrow(-block @ inverse.T, np.abs(block) @ doubt.T, fall[part], rise[part])
    fall[basic], rise[basic] = costs.distances()
    return Ranges(*((rise, fall) if program.maximise else (fall, rise)), down, up)


def _invert(core: Floats) -> tuple[Floats, Floats]:
    """The inverse, and how much of each entry may be noise: from the data's rounding, and from the inversion's own."""
    inverse = np.linalg.inv(core).astype(np.float64)
    correction = inverse @ (np.eye(len(core)) - core @ inverse)
    return inverse + correction, RANGING_SHARE * (np.abs(inverse) @ np.abs(core) @ np.abs(inverse)) + np.abs(correction)


def _price_room(price: Floats, states: Basis, fixed: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """How far each reduced cost, of a minimum, can fall and rise before its variable would enter the basis."""
    idle = fixed | (states == BASIC)
    return (
        np.where(idle | (states == AT_UPPER), np.inf, np.maximum(price, 0.0) + 0.0),
        np.where(idle | (states == AT_LOWER), np.inf, np.maximum(-price, 0.0) + 0.0),
    )
