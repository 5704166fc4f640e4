"""A problem as numbers: the cost and each row's excess at any plan, their slopes, and what counts as a difference."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolver.expressions.linear import Linear, constant_of, terms_of
from xlsolver.expressions.operations.definition import Texture
from xlsolver.expressions.problem import Problem
from xlsolver.expressions.tape import Tape
from xlsolver.matrix import Floats
from xlsolver.nonlinear.effort import Effort
from xlsolver.program import EQUAL, NO_LIMIT

# A row may be missed by this share of its size. Solver allows 1e-6.
_MISS = 1e-8
SLIVER = 1e-4
"""The share of that which rounding may use. A search that could use more would feed on it."""
SAME = 1e-6
"""Objectives this close, as a share of their size, are one."""
CREEPING = 1e-4
"""Down a valley without end, a last gain of this share counts as none. Solver stops at it too."""
_LAST_DIGITS, _ROUNDING = 1e-7, 1e-13
_FAR = 1e15


class Point(NamedTuple):
    x: Floats
    cost: float
    miss: float
    """How far it is from meeting the rows: 0 if it does, and infinite if a formula gives an error."""

    @property
    def rank(self) -> tuple[float, float]:
        return self.miss, self.cost

    @property
    def has_run_away(self) -> bool:
        return not self.miss and (self.cost < -NO_LIMIT or bool(np.abs(self.x).max() > _FAR))


class Box(NamedTuple):
    lower: Floats
    upper: Floats

    def clip(self, x: Floats) -> Floats:
        return np.clip(x, self.lower, self.upper)

    def holding(self, which: np.typing.NDArray[np.bool_], x: Floats) -> "Box":
        return Box(np.where(which, x, self.lower), np.where(which, x, self.upper))


class Landscape:
    def __init__(self, problem: Problem, thorough: bool) -> None:
        self.problem, self.whole = problem, problem.whole
        self.tape = Tape(problem.graph, problem.outputs())
        self.effort = Effort(thorough, len(self.whole), self.tape.work() + self.tape.work_of_jacobian())
        self.texture = max((node.operation.texture for node in problem.operations()), default=Texture.SMOOTH)
        self.box = Box(
            np.where(self.whole, np.ceil(problem.lower), problem.lower),
            np.where(self.whole, np.floor(problem.upper), problem.upper),
        )
        self.is_equation = np.array([row.relation == EQUAL for row in problem.rows], np.bool_)
        self.has_objective = isinstance(problem.objective, Linear)
        limits = np.abs([constant_of(row.right) for row in problem.rows])
        self._limits = np.where(limits < NO_LIMIT, limits, 0.0)
        self.leeway = np.zeros(len(limits))
        """By how much more than usual each row may be missed."""
        self.best_seen: Point | None = None
        """Of all the plans calculated, for a search that is cut short."""
        self._at, self._slots = b"", np.empty(0)
        self._slopes: Floats | None = None

    @cached_property
    def is_row_linear(self) -> list[bool]:
        graph = self.problem.graph
        bent = set(graph.operations)
        for number, terms in graph.sums.items():
            if not bent.isdisjoint(terms):
                bent.add(number)
        return [bent.isdisjoint(terms_of(row.excess())) for row in self.problem.rows]

    def slots(self, x: Floats) -> Floats:
        if (key := x.tobytes()) != self._at:
            self.effort.spend(self.tape.work())
            self._at, self._slots, self._slopes = key, self.tape.slots(x), None
            self._keep_if_best(x, self.tape.outputs(self._slots))
        return self._slots

    def values(self, x: Floats) -> Floats:
        """The cost, then each row's excess."""
        return self.tape.outputs(self.slots(x))

    def slopes(self, x: Floats) -> Floats:
        slots = self.slots(x)
        if self._slopes is None:
            self.effort.spend(self.tape.work_of_jacobian())
            self._slopes = np.nan_to_num(self.tape.jacobian(slots), posinf=NO_LIMIT, neginf=-NO_LIMIT)
        return self._slopes

    def values_of_many(self, plans: Floats) -> Floats:
        self.effort.spend(self.tape.work(len(plans)) + 2e-8 * plans.size)
        return self.tape.outputs_of_many(plans)

    def _keep_if_best(self, x: Floats, values: Floats) -> None:
        is_better = values[0] < (math.inf if self.best_seen is None else self.best_seen.cost)
        if is_better and (self.misses(values) <= _ROUNDING * (1 + self._limits)).all() and self.is_allowed(x):
            self.best_seen = Point(x.copy(), float(values[0]), 0.0)

    def is_allowed(self, x: Floats) -> bool:
        """Whether it keeps to the bounds, and is whole and all different where it must be."""
        is_whole = (x[self.whole] % 1 == 0).all()
        differ = all(len(set(x[list(group)].tolist())) == len(group) for group in self.problem.all_different)
        return bool(is_whole and differ and (self.box.clip(x) == x).all())

    def misses(self, values: Floats) -> Floats:
        """By how much each row is missed, for the values of one plan or of many."""
        return np.where(self.is_equation, np.abs(values[..., 1:]), np.maximum(values[..., 1:], 0.0))

    def point(self, x: Floats) -> Point:
        values = self.values(x)
        if np.isnan(values).any() or not np.isfinite(x).all():
            return Point(x, math.inf, math.inf)
        misses = self.misses(values)
        if misses.any() and (broken := misses > self.tolerances(x)).any():
            return Point(x, float(values[0]), float(np.log1p(misses / (self._limits + 1e-3))[broken].sum()))
        return Point(x, float(values[0]), 0.0)

    def sizes(self, x: Floats, least_share: float = 1e-3) -> Floats:
        """A scale for each variable: its own size, but no less than a share of the size of the others."""
        sizes, width = np.abs(x), self.box.upper - self.box.lower
        telling = sizes[sizes > max(1e-7 * sizes.max(), 1e-12)]
        usual = np.minimum(np.median(telling) if len(telling) else 1.0, np.where(width > 0, width, 1.0))
        return np.where(sizes > 1e-9 * usual, np.maximum(sizes, least_share * usual), usual)

    def row_sizes(self, x: Floats) -> Floats:
        sizes = self._limits + np.abs(self.slopes(x)[1:]) @ self.sizes(x)
        return np.where(sizes > 0, sizes, 1.0)

    def tolerances(self, x: Floats) -> Floats:
        """Large terms that cancel excuse no more than their rounding."""
        if not len(self._limits):
            return self._limits
        terms = np.minimum(self.row_sizes(x), _FAR)
        return _MISS * (self._limits + np.minimum(terms, 1.0)) + _ROUNDING * terms + self.leeway

    def is_exactly_met(self, x: Floats) -> bool:
        """Whether the plan owes nothing to the rows' tolerances."""
        return bool((self.misses(self.values(x)) <= SLIVER * self.tolerances(x)).all())

    def nudges(self, x: Floats) -> Floats:
        """Plans that differ from this one in their last digits."""
        signs = np.random.default_rng(0).choice((-1.0, 1.0), (2, len(x)))
        return self.box.clip(x + _LAST_DIGITS * self.sizes(x) * np.r_[signs, -signs])

    def margin(self, point: Point) -> float:
        """The least gain in cost that counts. Near a cost of 0, it is what the plan's last digits can make."""
        changes = np.abs(self.values_of_many(self.nudges(point.x))[:, 0] - point.cost)
        # Across a jump, the change is no measure of rounding.
        noise = np.abs(self.slopes(point.x)[0]) @ self.sizes(point.x) * _LAST_DIGITS
        if self.texture is not Texture.JUMPING:
            noise = np.nan_to_num(changes).max()
        return max(SAME * abs(point.cost), min(float(noise), SAME))
