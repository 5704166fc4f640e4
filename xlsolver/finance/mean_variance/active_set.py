"""Minimises ½ w·H·w - c·w within linear limits, and follows that minimum as c is scaled.

H is positive semidefinite, with entries of about 1 at most. x is w, and then the activity of each row, so that the rows
read A·x = 0 and every limit is a bound. The *free* variables move to keep the rows true and their own reduced gradients
0; the others are held. A variable is freed only if H curves along its direction, or in exchange for another. So the
system [H A'; A 0] of the free ones is never singular, even where H is.

See Nocedal and Wright, Numerical Optimization, 16.5; and Markowitz (1956) for the critical line.
"""

import math
import time

import numpy as np
from numpy.typing import NDArray

from xlsolver.matrix import Floats
from xlsolver.program import Program

# Each is some hundreds to thousands of rounding errors, on numbers of about 1.
_NO_SLOPE, _NO_MOVE, _NO_CURVE = 1e-13, 1e-11, 1e-12
_PIVOTS_FOR_EACH_VARIABLE = 100


class OutOfTime(Exception):
    pass


class NoProgress(Exception):
    """Rounding has sent the method round in a circle."""


class ActiveSet:
    def __init__(self, hessian: Floats, limits: Program, weights: Floats, deadline: float) -> None:
        """`weights` keep to the rows and bounds of `limits`."""
        rows, self._count = limits.matrix.to_dense(), len(weights)
        self._rows = np.hstack([rows, -np.eye(len(rows))])
        self._hessian = np.pad(hessian, (0, len(rows)))
        self._spreads = np.sqrt(np.abs(np.diag(self._hessian)))
        least, most = limits.row_bounds()
        self._lower, self._upper = np.append(limits.lower, least), np.append(limits.upper, most)
        self._x = np.clip(np.append(weights, rows @ weights), self._lower, self._upper)
        self._deadline, self._pivots_left = deadline, _PIVOTS_FOR_EACH_VARIABLE * len(self._x)
        self._set_free(np.arange(self._count, len(self._x)))

    @property
    def weights(self) -> Floats:
        return self._x[: self._count].copy()

    def minimise(self, linear: Floats) -> Floats | None:
        """Moves to the minimum. If there is none, returns a direction with no curvature that improves without end."""
        linear, stalls = np.pad(linear, (0, len(self._rows))), 0
        while True:
            reduced = self._settle(linear)
            gains = np.maximum(-reduced * (self._x < self._upper), reduced * (self._x > self._lower))
            gains[self._free] = 0.0
            is_worth = gains > _NO_SLOPE * max(1.0, np.abs(self._x).sum(), np.abs(linear).max())
            if not is_worth.any():
                return None
            # After many steps of no length, the first in order, which cannot cycle (Bland).
            entering = int(np.argmax(is_worth if stalls > len(self._x) else gains))
            direction, curvature = self._edge(entering)
            direction *= -np.sign(reduced[entering])
            to_minimum = gains[entering] / curvature if curvature else math.inf
            room = self._room(direction)
            blocking = int(np.argmin(room))
            if (step := min(to_minimum, room[blocking])) == math.inf:
                return direction[: self._count]
            stalls = 0 if step > _NO_MOVE else stalls + 1
            free = np.append(self._free, entering)
            self._move(step, direction, blocking if step < to_minimum else None)
            self._set_free(free[free != blocking] if step < to_minimum else free)

    def follow(self, linear: Floats, way: int) -> tuple[list[Floats], Floats | None]:
        """From the minimum for `linear`, as its factor rises without end (`way` 1) or falls to 0 (-1).

        Returns the weights at each turn, and the direction in which they go on for ever, if they do.
        """
        linear, factor, turns = np.pad(linear, (0, len(self._rows))), 1.0, list[Floats]()
        while True:
            pull = way * self._reduced(linear)
            is_still = np.abs(pull[self._free]).max() <= _NO_SLOPE
            direction = np.zeros(len(pull)) if is_still else self._solve(pull)
            reduced = self._reduced(self._hessian @ self._x - factor * linear)
            change = self._reduced(self._hessian @ direction) - pull
            room = np.minimum(self._room(direction), self._until_worth_freeing(reduced, change, direction))
            end = math.inf if way > 0 else factor * (1 - _NO_MOVE) - _NO_SLOPE
            if (turning := self._first_turn(room, end, _NO_SLOPE * factor)) is None:
                if way > 0:
                    return turns, None if is_still else direction[: self._count]
                self._move(factor, direction)
                return [*turns, self.weights], None
            is_leaving = turning in self._free
            self._move(room[turning], direction, turning if is_leaving else None)
            factor += way * room[turning]
            turns.append(self.weights)
            self._set_free(self._free[self._free != turning] if is_leaving else np.append(self._free, turning))

    def _until_worth_freeing(self, reduced: Floats, change: Floats, direction: Floats) -> Floats:
        noise = _NO_MOVE * max(1.0, float((self._spreads @ np.abs(direction)) * self._spreads.max()) / 100)
        is_coming = np.where(change < 0, self._x < self._upper, self._x > self._lower) & (np.abs(change) > noise)
        is_coming[self._free] = False
        return np.maximum(_ratios(-reduced, change, is_coming), 0.0)

    def _first_turn(self, room: Floats, end: float, tie: float) -> int | None:
        """A variable whose direction has no curvature gains in proportion to the factor, so it never starts to gain."""
        while (least := room.min()) < end:
            turning = int(np.argmax(room <= least + tie))
            if turning in self._free or self._edge(turning)[1]:
                return turning
            room[turning] = math.inf
        return None

    def _settle(self, linear: Floats) -> Floats:
        """Moves the free variables to their minimum, holding each that meets a bound. Returns the reduced gradient."""
        while True:
            reduced = self._reduced(self._hessian @ self._x - linear)
            if np.abs(reduced[self._free]).max() <= _NO_SLOPE:
                return reduced
            room = self._room(step := self._solve(-reduced))
            if room[blocking := int(np.argmin(room))] >= 1:
                self._move(1.0, step)
                return self._reduced(self._hessian @ self._x - linear)
            self._move(room[blocking], step, blocking)
            self._set_free(self._free[self._free != blocking])

    def _edge(self, held: int) -> tuple[Floats, float]:
        """How x moves for a unit more of a held variable, and the curvature that way: 0 if it is only rounding."""
        direction = self._solve(-self._hessian[held], -self._rows[:, held])
        direction[held] = 1.0
        curvature, size = float(direction @ self._hessian @ direction), np.abs(direction)
        is_curved = curvature > _NO_CURVE * (self._spreads @ size) ** 2 + (_NO_MOVE * size.max()) ** 2
        return direction, curvature if is_curved else 0.0

    def _room(self, direction: Floats) -> Floats:
        """How long a step each variable allows."""
        moves = np.abs(direction) > _NO_MOVE * max(1.0, np.abs(direction).max())
        gaps = np.where(direction > 0, self._upper, self._lower) - self._x
        return _ratios(gaps, direction, moves)

    def _move(self, step: float, direction: Floats, blocking: int | None = None) -> None:
        self._x = np.clip(self._x + step * direction, self._lower, self._upper)
        if blocking is not None:
            self._x[blocking] = (self._upper if direction[blocking] > 0 else self._lower)[blocking]

    def _reduced(self, gradient: Floats) -> Floats:
        """Less what the rows' multipliers account for."""
        return gradient - (gradient[self._free] @ self._rows_inverse) @ self._rows

    def _solve(self, forces: Floats, row_changes: Floats | None = None) -> Floats:
        from scipy.linalg import lu_solve

        sides = np.append(forces[self._free], np.zeros(len(self._rows)) if row_changes is None else row_changes)
        direction = np.zeros(len(self._x))
        direction[self._free] = lu_solve(self._factors, sides, check_finite=False)[: len(self._free)]
        return direction

    def _set_free(self, free: NDArray[np.intp]) -> None:
        from scipy.linalg import lu_factor

        self._pivots_left -= 1
        if time.monotonic() > self._deadline:
            raise OutOfTime
        rows = self._rows[:, free]
        if self._pivots_left < 0 or len(free) < len(rows):
            raise NoProgress
        system = np.block([[self._hessian[np.ix_(free, free)], rows.T], [rows, np.zeros((len(rows), len(rows)))]])
        self._free, self._rows_inverse = free, np.linalg.pinv(rows)
        self._factors = lu_factor(system, overwrite_a=True, check_finite=False)


def _ratios(gaps: Floats, rates: Floats, applies: NDArray[np.bool_]) -> Floats:
    ratios = np.full(len(gaps), math.inf)
    ratios[applies] = gaps[applies] / rates[applies]
    return ratios
