"""A primal-dual barrier method: Mehrotra's (1992) predictor and corrector, with Gondzio's (1996) further correctors.

It minimises cost·x subject to A·x = rhs, where A has a slack column for each inequality. Each finite bound has a gap,
which is the distance to it once the method has converged, and a price. Gaps and prices stay positive, and their
products are driven to zero together.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from xlsolver.engine.interior.cholesky import Pause
from xlsolver.engine.interior.normal_equations import NormalEquations
from xlsolver.matrix import Floats
from xlsolver.program import EQUAL, Program

_TO_THE_BOUNDARY = 0.9995
# A corrector aims at products within this factor of their target.
_NEIGHBOURHOOD = 10.0
# Caps the weight of a variable that is far from its bounds, lest its column swamp the others in A·Θ·Aᵀ.
_LEAST_STIFFNESS = 1e-12


class Point(NamedTuple):
    """An iterate, or a step from one."""

    x: Floats
    gap: Floats
    y: Floats
    price: Floats


class Residuals(NamedTuple):
    rows: Floats
    gaps: Floats
    costs: Floats


class Barrier:
    """For a program in balanced units."""

    def __init__(self, program: Program, pause: Pause) -> None:
        self._program, self._moving = program, np.flatnonzero(program.lower < program.upper)
        whole, loose = program.matrix.to_scipy(), np.flatnonzero(program.relations != EQUAL)
        slacks = (-program.relations[loose].astype(float), loose, np.arange(len(loose) + 1))
        self._matrix = sparse.hstack(
            [whole[:, self._moving], sparse.csc_array(slacks, shape=(len(program.rhs), len(loose)))], format="csc"
        )
        self._transposed = self._matrix.T
        self._rhs = program.rhs - whole @ np.where(program.lower < program.upper, 0.0, program.lower)
        self._cost = np.r_[program.cost[self._moving] * (-1 if program.maximise else 1), np.zeros(len(loose))]
        self._lower = np.r_[program.lower[self._moving], np.zeros(len(loose))]
        self._upper = np.r_[program.upper[self._moving], np.full(len(loose), np.inf)]
        below, above = np.flatnonzero(np.isfinite(self._lower)), np.flatnonzero(np.isfinite(self._upper))
        self._bounded, self._limit = np.r_[below, above], np.r_[self._lower[below], self._upper[above]]
        self._side = np.r_[np.ones(len(below)), -np.ones(len(above))]
        self._free = np.flatnonzero(np.isinf(self._lower) & np.isinf(self._upper))
        self.equations = NormalEquations(self._matrix, pause)

    def iterates(self) -> Iterator[tuple[Point, float]]:
        """Each point with its relative distance from optimality, until the arithmetic breaks down."""
        point = self._starting_point()
        while point is not None:
            residuals = self._residuals(point)
            if not np.isfinite(error := self._error(point, residuals)):
                return
            yield point, error
            point = self._advance(point, residuals)

    def plan_and_duals(self, point: Point) -> tuple[Floats, Floats]:
        x = self._program.lower.copy()
        x[self._moving] = point.x[: len(self._moving)]
        return x, -point.y if self._program.maximise else point.y

    def _per_variable(self, per_bound: Floats) -> Floats:
        return np.bincount(self._bounded, per_bound, len(self._cost)).astype(np.float64, copy=False)

    def _starting_point(self) -> Point | None:
        """The least-squares plan and duals, with gaps and prices shifted well away from zero."""
        if not self.equations.factorise(np.ones(len(self._cost))):
            return None
        x = np.clip(0.0, self._lower, self._upper)
        x += self._transposed @ self.equations.solve(self._rhs - self._matrix @ x, np.inf)
        y = self.equations.solve(self._matrix @ self._cost, np.inf)
        shares = self._per_variable(np.ones(len(self._side)))[self._bounded]
        gap = self._side * (x[self._bounded] - self._limit)
        price = self._side * (self._cost - self._transposed @ y)[self._bounded] / shares
        gap, price = (part + 1.0 - 1.5 * part.min(initial=0.0) for part in (gap, price))
        product = 0.5 * (gap @ price)
        return Point(x, gap + product / max(price.sum(), 1), y, price + product / max(gap.sum(), 1))

    def _residuals(self, point: Point) -> Residuals:
        return Residuals(
            self._rhs - self._matrix @ point.x,
            self._side * (point.x[self._bounded] - self._limit) - point.gap,
            self._cost - self._transposed @ point.y - self._per_variable(self._side * point.price),
        )

    def _error(self, point: Point, residuals: Residuals) -> float:
        amounts = 1 + max(_largest(self._rhs), _largest(point.x))
        primal = max(_largest(residuals.rows), _largest(residuals.gaps)) / amounts
        dual = _largest(residuals.costs) / (1 + _largest(self._cost))
        objective, bound = self._cost @ point.x, self._rhs @ point.y + (self._side * self._limit) @ point.price
        gap = max(point.gap @ point.price, 0.01 * abs(objective - bound)) / (1 + abs(objective))
        return float(np.max([primal, dual, gap]))

    def _advance(self, point: Point, residuals: Residuals) -> Point | None:
        products = point.gap * point.price
        mean = products.sum() / max(len(products), 1)
        stiffness = self._per_variable(point.price / point.gap)
        # A free variable moves as easily as one whose bound is as far away as it is large.
        stiffness[self._free] = mean / (100 + point.x[self._free] ** 2) / 10
        weight = 1 / (stiffness + _LEAST_STIFFNESS)
        if not self.equations.factorise(weight):
            return None
        tolerance = max(0.01 * _largest(residuals.rows), 1e-10 * (1 + _largest(self._rhs)))
        predictor = self._newton(point, residuals, -products, weight, np.inf)
        trial = _moved(point, predictor, *_longest_steps(point, predictor))
        target = mean * (trial.gap @ trial.price / max(products.sum(), 1e-300)) ** 3
        wanted = target - products - predictor.gap * predictor.price
        step = self._newton(point, residuals, wanted, weight, tolerance)
        lengths = _longest_steps(point, step)
        for _ in range(2):
            if min(lengths) > 0.9:
                break
            wanted = wanted + _centring(point, step, lengths, target)
            corrected = self._newton(point, residuals, wanted, weight, tolerance)
            longer = _longest_steps(point, corrected)
            if sum(longer) < 1.01 * sum(lengths):
                break
            step, lengths = corrected, longer
        return _moved(point, step, _TO_THE_BOUNDARY * lengths[0], _TO_THE_BOUNDARY * lengths[1])

    def _newton(self, point: Point, residuals: Residuals, wanted: Floats, weight: Floats, tolerance: float) -> Point:
        """The step that would clear the residuals and change each product by `wanted`, were the products linear."""
        pull = residuals.costs - self._per_variable(self._side * (wanted - point.price * residuals.gaps) / point.gap)
        y = self.equations.solve(residuals.rows + self._matrix @ (weight * pull), tolerance)
        x = weight * (self._transposed @ y - pull)
        gap = self._side * x[self._bounded] + residuals.gaps
        return Point(x, gap, y, (wanted - point.price * gap) / point.gap)


def _centring(point: Point, step: Point, lengths: tuple[float, float], target: float) -> Floats:
    """What would bring the outlying products back, after a step somewhat longer than is now possible."""
    primal, dual = (min(1.5 * length + 0.1, 1.0) for length in lengths)
    products = (point.gap + primal * step.gap) * (point.price + dual * step.price)
    most = _NEIGHBOURHOOD * target
    return np.maximum(np.clip(products, target / _NEIGHBOURHOOD, most) - products, -most)


def _longest_steps(point: Point, step: Point) -> tuple[float, float]:
    return -1 / float((step.gap / point.gap).min(initial=-1.0)), -1 / float(
        (step.price / point.price).min(initial=-1.0)
    )


def _moved(point: Point, step: Point, primal: float, dual: float) -> Point:
    return Point(
        point.x + primal * step.x,
        point.gap + primal * step.gap,
        point.y + dual * step.y,
        point.price + dual * step.price,
    )


def _largest(values: Floats) -> float:
    return float(np.abs(values).max(initial=0.0))
