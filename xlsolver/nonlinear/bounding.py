"""The least cost that a model's convex relaxation allows, and the plan that has it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack, vstack

from xlsolver.engine import conic
from xlsolver.engine.conic import Block, ConeKind
from xlsolver.expressions.linear import Number, times
from xlsolver.expressions.spans import spans_of
from xlsolver.matrix import Floats
from xlsolver.nonlinear.landscape import Box, Landscape
from xlsolver.nonlinear.quadratics import as_rows
from xlsolver.nonlinear.relaxation import Relaxation, unguarded
from xlsolver.program import Status

# A bound this many times a variable's size does more harm to the arithmetic than leaving it out can.
_REMOTE = 1e9
# In a ratio, a plan that is scaled down by more than this lies at no finite distance.
_VANISHING = 1e-7


class Bound(NamedTuple):
    status: Status
    cost: float = -math.inf
    x: Floats | None = None
    multipliers: Floats | None = None
    """As in a Balance. If infeasible, the weight of each row in the conflict."""
    reduced: Floats | None = None
    is_remote: bool = False
    """The cost is approached only as the variables grow without end."""


class Bounding:
    """Scaled for plans of about the size of `near`, at which the cost is about `unit`."""

    def __init__(self, landscape: Landscape, near: Floats, unit: float, drops_guard: bool = False) -> None:
        self._landscape, self.unit = landscape, unit
        problem, self._guarded_cost = unguarded(landscape.problem) if drops_guard else (landscape.problem, math.inf)
        self._is_guarded = problem is not landscape.problem
        values, sizes = landscape.tape.by_number(landscape.slots(near)), landscape.sizes(near, 1.0)
        self.relaxation = relaxed = Relaxation(problem, spans_of(problem), values, sizes.tolist())
        self._sizes = np.array([*relaxed.sizes, 1.0])
        kept = [place for place, row in enumerate(relaxed.rows) if row is not None]
        self._kept = sorted(kept, key=lambda place: not landscape.is_equation[place])
        equations = int(landscape.is_equation[kept].sum())
        self._blocks = [Block(ConeKind.ZERO, equations), Block(ConeKind.NON_NEGATIVE, len(kept) - equations)]
        self._blocks += [Block(cone.kind, len(cone.members), cone.exponent) for cone in relaxed.cones]
        rows = [times(-1.0, relaxed.rows[place] or 0.0) for place in self._kept]
        matrix = self._rows([*rows, *(member for cone in relaxed.cones for member in cone.members)])
        self._units = _units(matrix, self._blocks)
        self._matrix = csr_array(diags_array(1 / self._units) @ matrix)
        self._cost = self._rows([relaxed.cost or 0.0]).toarray()[0]
        self._divisor = None if relaxed.divisor is None else self._rows([relaxed.divisor]).toarray()[0]

    def _rows(self, numbers: Sequence[Number]) -> csr_array[np.float64]:
        """The last column has the constants."""
        return csr_array(as_rows(numbers, list(range(len(self._sizes) - 1))) @ diags_array(self._sizes))

    def has_cost(self) -> bool:
        """Whether the objective has a place in the relaxation. A ratio's divisor must never be negative."""
        if self._divisor is None or self.relaxation.is_divisor_positive:
            return self.relaxation.cost is not None
        divisor = self._divisor / (np.abs(self._divisor).max() or 1.0)
        return self.relaxation.cost is not None and self._least(divisor, self._landscape.box, False).cost > -1e-9

    def any_plan(self, box: Box) -> Bound:
        """It tells only whether the rows conflict."""
        found = self._least(0 * self._cost, box, False)
        return found if found.status is Status.INFEASIBLE else Bound(Status.STOPPED)

    def solve(self, box: Box) -> Bound:
        """A guard that was dropped may hide what the relaxation finds, so then only a plain optimum counts."""
        found = self._solved(box)
        is_plain = found.status is Status.OPTIMAL and found.cost <= self._guarded_cost and not found.is_remote
        return found if is_plain or not self._is_guarded else Bound(Status.STOPPED)

    def _solved(self, box: Box) -> Bound:
        found = self._least(self._cost / self.unit, box, self._divisor is not None)
        if self._divisor is not None and found.status is Status.INFEASIBLE:
            return self.any_plan(box)
        if found.multipliers is None or found.reduced is None or found.status is not Status.OPTIMAL:
            return found
        cost = found.cost * self.unit + self.relaxation.shift
        return found._replace(cost=cost, multipliers=found.multipliers * self.unit, reduced=found.reduced * self.unit)

    def _least(self, cost: Floats, box: Box, is_ratio: bool) -> Bound:
        width, count = len(box.lower), len(self._sizes)
        ends = np.r_[box.lower, box.upper] / np.tile(self._sizes[:width], 2)
        places = np.flatnonzero(np.abs(ends) < _REMOTE)
        sides = np.where(places < width, 1.0, -1.0) / np.maximum(np.abs(ends[places]), 1.0)
        picks = csr_array((sides, (np.arange(len(places)), places % width)), (len(places), count - 1))
        matrix = csr_array(vstack([self._matrix, hstack([picks, csr_array((-sides * ends[places])[:, None])])]))
        blocks, effort = [*self._blocks, Block(ConeKind.NON_NEGATIVE, len(places))], self._landscape.effort
        effort.spend(3e-3 + 5e-6 * matrix.nnz)
        if is_ratio:
            found, share, scale = self._least_ratio(cost, matrix, blocks)
        else:
            found = conic.solve(cost[:-1], matrix[:, :-1], matrix[:, [-1]].toarray().ravel(), blocks, effort.deadline)
            found, share, scale = found._replace(bound=found.bound + cost[-1]), 1.0, 1.0
        multipliers, reduced = np.zeros(len(self._landscape.is_equation)), np.zeros(width)
        if found.status is Status.INFEASIBLE:
            multipliers[self._kept] = found.duals[: len(self._kept)]
            return Bound(Status.INFEASIBLE, math.inf, multipliers=multipliers)
        if found.status is Status.UNBOUNDED:
            is_sure = self.relaxation.is_exact and np.isfinite(ends).sum() == len(places)
            return Bound(Status.UNBOUNDED if is_sure else Status.STOPPED)
        if not np.isfinite(found.x).all():
            return Bound(Status.STOPPED)
        x = box.clip(found.x[:width] * self._sizes[:width] / max(share, _VANISHING))
        multipliers[self._kept] = (found.duals[: len(self._units)] / self._units)[: len(self._kept)] * share
        np.add.at(reduced, places % width, found.duals[len(self._units) :][: len(places)] * sides * share)
        is_remote = share < _VANISHING * scale
        return Bound(found.status, found.bound, x, multipliers, reduced / self._sizes[:width], is_remote)

    def _least_ratio(
        self, cost: Floats, matrix: csr_array[np.float64], blocks: list[Block]
    ) -> tuple[conic.ConicOutcome, float, float]:
        """Charnes and Cooper's way: the plan is scaled to make the divisor 1, and the last column is the scale."""
        assert self._divisor is not None and self.relaxation.divisor is not None
        unit = abs(self.relaxation.likely(self.relaxation.divisor)) or np.abs(self._divisor).max()
        further = csr_array(np.array([self._divisor / unit, np.eye(1, len(cost), len(cost) - 1)[0]]))
        offset = np.r_[np.zeros(matrix.shape[0]), -1.0, 0.0]
        blocks = [*blocks, Block(ConeKind.ZERO, 1), Block(ConeKind.NON_NEGATIVE, 1)]
        found = conic.solve(
            cost / unit, csr_array(vstack([matrix, further])), offset, blocks, self._landscape.effort.deadline
        )
        return found, float(found.x[-1]), float(np.abs(found.x).max())


def _units(matrix: csr_array[np.float64], blocks: Sequence[Block]) -> Floats:
    """The size of each row. Those of one cone must share theirs."""
    units, first = abs(matrix).max(axis=1).toarray().ravel() if matrix.shape[0] else np.zeros(0), 0
    for kind, size, _ in blocks:
        if kind not in (ConeKind.ZERO, ConeKind.NON_NEGATIVE):
            units[first : first + size] = units[first] if kind is ConeKind.SECOND_ORDER else 1.0
        first += size
    return np.where(units > 0, units, 1.0)
