"""From one start down to a plan that no nearby one betters, by SciPy's methods on exact slopes."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import qr
from scipy.optimize import Bounds, least_squares, minimize

from xlsolver.matrix import Floats
from xlsolver.nonlinear.conditions import balance
from xlsolver.nonlinear.landscape import Box, Landscape, Point
from xlsolver.nonlinear.residuals import Residuals, evened, misses_as_residuals, squares_in_cost

# SLSQP's work grows with the cube of the number of variables.
_MOST_FOR_SLSQP, _MOST_WITHOUT_ROWS = 300, 50
_MOST_ROUNDS, _MOST_PENALTIES = 8, 12
# In place of an error, a method is told of a cost that makes it step back.
_REPELLING = 1e10

# Its stubs know too few of the options.
_minimize: Callable[..., Any] = minimize


class _Spent(Exception):
    pass


class Descent:
    def __init__(self, landscape: Landscape) -> None:
        self._landscape = landscape

    @cached_property
    def _squares(self) -> Residuals | None:
        return None if self._landscape.problem.rows else squares_in_cost(self._landscape)

    def run(self, start: Floats, box: Box, until: float) -> Point:
        """Never worse than the start. It ends early once the count of work reaches `until`."""
        landscape = self._landscape
        best, idle = landscape.point(box.clip(start)), 0
        if best.miss == math.inf or (box.lower == box.upper).all():
            return best
        if not landscape.slopes(best.x)[:, box.lower < box.upper].any():
            return best
        if not landscape.has_objective:
            return self._better(best, self._fitted(misses_as_residuals(landscape, best.x), best.x, box, until))
        if self._squares is not None:
            if 1 < len(self._squares.values(best.x)) <= len(best.x):
                even = evened(self._squares, best.x, landscape.sizes(best.x))
                best = self._better(best, self._fitted(even, best.x, box, until))
            best = self._better(best, self._fitted(self._squares, best.x, box, until))
            if balance(landscape, best.x, box).holds:
                return best
        for turn in range(_MOST_ROUNDS):
            # Variables in one unit want one scale, and others want their own. Nothing tells which these are.
            found = self._round(best, box, landscape.sizes(best.x, 1e-6 if turn % 2 else 1.0), until)
            gained = found.miss < 0.5 * best.miss or (not found.miss and found.cost < best.cost - 1e-9 * abs(best.cost))
            best, idle = min(best, found, key=lambda point: point.rank), 0 if gained else idle + 1
            if idle == 2 or best.has_run_away or not landscape.effort.lasts(until):
                break
            if not best.miss and balance(landscape, best.x, box).holds:
                break
        return best

    def _better(self, point: Point, x: Floats) -> Point:
        return min(point, self._landscape.point(x), key=lambda each: each.rank)

    def _round(self, start: Point, box: Box, sizes: Floats, until: float) -> Point:
        landscape = self._landscape
        scaled = _Scaled(landscape, start.x, box, sizes, until)
        is_small = len(scaled.free) <= (_MOST_FOR_SLSQP if landscape.problem.rows else _MOST_WITHOUT_ROWS)
        with suppress(_Spent):
            (_slsqp if is_small else _augmented_lagrangian)(scaled)
        found = landscape.point(scaled.last)
        if found.miss:
            origin = found if found.miss < math.inf and (start.miss == 0 or found.miss < start.miss) else start
            found = self._better(found, self._fitted(misses_as_residuals(landscape, origin.x), origin.x, box, until))
        return found if scaled.best is None else self._better(found, scaled.best)

    def _fitted(self, residuals: Residuals, start: Floats, box: Box, until: float) -> Floats:
        """Least squares, by a trust region that shrinks from an error."""
        effort, free, x = self._landscape.effort, np.flatnonzero(box.lower < box.upper), start.copy()
        best, least = start, math.inf

        def values(part: Floats) -> Floats:
            nonlocal best, least
            x[free] = part
            found = residuals.values(x)
            if (total := float(found @ found)) < least:
                best, least = x.copy(), total
            effort.spend(5e-4 + 2e-9 * len(found) * len(free) ** 2)
            if least == 0 or not (effort.lasts(until) or least == total):
                raise _Spent
            return found

        def slopes(part: Floats) -> Floats:
            x[free] = part
            return residuals.slopes(x)[:, free]

        # The method begins with steps as long as its start, and creeps away from a bound that it starts on.
        inward = 1e-6 * self._landscape.sizes(start)
        first = np.clip(start, np.minimum(box.lower + inward, box.upper), np.maximum(box.upper - inward, box.lower))
        limits: dict[str, Any] = dict(xtol=1e-14, gtol=None, max_nfev=100 + 30 * len(free), x_scale="jac")
        # Where the rows cannot be met, how nearly they can is of little interest.
        limits["ftol"] = 1e-5 if self._landscape.problem.rows else 1e-12
        with suppress(_Spent, ValueError, np.linalg.LinAlgError):
            least_squares(values, first[free], slopes, (box.lower[free], box.upper[free]), **limits)
        return best


class _Scaled:
    """The free variables, the cost and the rows, each in a unit that makes it about 1."""

    def __init__(self, landscape: Landscape, start: Floats, box: Box, sizes: Floats, until: float) -> None:
        self.landscape, self._box, self._until = landscape, box, until
        self.free = np.flatnonzero(box.lower < box.upper)
        self._start, self._sizes = start, sizes[self.free]
        self.first = start[self.free] / self._sizes
        self.bounds = Bounds(box.lower[self.free] / self._sizes, box.upper[self.free] / self._sizes)
        values, slopes = landscape.values(start), landscape.slopes(start)[:, self.free] * self._sizes
        units = np.maximum(np.abs(slopes).max(axis=1), 1e-3 * np.abs(values))
        self._units, self._base = np.where(units > 0, units, 1.0), values[0]
        self.last, self._least = start, math.inf
        self.best: Floats | None = None
        """The cheapest plan so far that meets the rows."""

    def _plan(self, part: Floats) -> Floats:
        x = self._start.copy()
        x[self.free] = part * self._sizes
        return self._box.clip(x)

    def values(self, part: Floats) -> Floats:
        values = self.landscape.values(x := self._plan(part)).copy()
        values[0] -= self._base
        values /= self._units
        if np.isnan(values).any():
            return np.full(len(values), _REPELLING)
        if values[0] < self._least and self.landscape.misses(values).max(initial=0.0) < 1e-10:
            self.best, self._least = x, values[0]
        return np.minimum(values, _REPELLING)

    def slopes(self, part: Floats) -> Floats:
        """A method asks for these only where it has stepped to."""
        x = self._plan(part)
        if np.isnan(self.landscape.values(x)).any():
            raise _Spent
        self.last = x
        if not self.landscape.effort.lasts(self._until) or Point(x, 0.0, 0.0).has_run_away:
            raise _Spent
        return self.landscape.slopes(x)[:, self.free] * self._sizes / self._units[:, None]

    def ends_at(self, part: Floats) -> None:
        if not np.isnan(self.landscape.values(x := self._plan(part))).any():
            self.last = x


def _slsqp(scaled: _Scaled) -> None:
    landscape, count = scaled.landscape, len(scaled.free)
    equations = _independent(scaled.slopes(scaled.first), 1 + np.flatnonzero(landscape.is_equation))

    def rows(kind: str, places: Any) -> Any:
        return {"type": kind, "fun": lambda z: -scaled.values(z)[places], "jac": lambda z: -scaled.slopes(z)[places]}

    def gradient(part: Floats) -> Floats:
        landscape.effort.spend(4e-4 + 2e-9 * count**2 * (count + len(landscape.is_equation)))
        return np.array(scaled.slopes(part)[0])

    kinds = ("eq", equations), ("ineq", 1 + np.flatnonzero(~landscape.is_equation))
    found = _minimize(
        lambda z: float(scaled.values(z)[0]),
        scaled.first,
        jac=gradient,
        method="SLSQP",
        bounds=scaled.bounds,
        constraints=[rows(kind, places) for kind, places in kinds if len(places)],
        options={"ftol": 1e-13, "maxiter": 60 + 10 * count},
    )
    scaled.ends_at(found.x)


def _independent(slopes: Floats, rows: Any) -> Any:
    """SLSQP gives up at once on an equation that repeats others."""
    if not len(rows):
        return rows
    triangle, order = qr(slopes[rows].T, mode="r", pivoting=True)
    return np.sort(rows[order[: np.count_nonzero(np.abs(np.diag(triangle)) > 1e-10)]])


def _augmented_lagrangian(scaled: _Scaled) -> None:
    """For many variables: the rows go into the cost, and L-BFGS-B keeps to the bounds."""
    is_equation = scaled.landscape.is_equation
    part, multipliers, penalty, missed = scaled.first, np.zeros(len(is_equation)), 10.0, math.inf

    def pulls(values: Floats) -> Floats:
        shifted = multipliers + penalty * values[1:]
        return np.where(is_equation, shifted, np.maximum(shifted, 0.0))

    def merit(z: Floats) -> tuple[float, Floats]:
        scaled.landscape.effort.spend(3e-4)
        if (values := scaled.values(z))[0] >= _REPELLING:
            return _REPELLING, np.zeros(len(z))
        pull = pulls(values)
        return values[0] + pull @ pull / (2 * penalty), np.r_[1.0, pull] @ scaled.slopes(z)

    for _ in range(_MOST_PENALTIES if len(is_equation) else 1):
        options = {"ftol": 1e-14, "gtol": 1e-9, "maxiter": 1000, "maxcor": 20, "maxls": 40}
        part = _minimize(merit, part, jac=True, method="L-BFGS-B", bounds=scaled.bounds, options=options).x
        scaled.ends_at(part)
        pull = pulls(scaled.values(part))
        miss = np.abs(pull - multipliers).max(initial=0.0) / penalty
        if miss < 1e-10:
            return
        multipliers, penalty, missed = pull, penalty * (10.0 if miss > 0.25 * missed else 1.0), miss
