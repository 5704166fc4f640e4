"""What can be proved of a model: a cost that no plan is below, or that it has no plan, or no best one."""

import math
import time
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from xlsolver.analysis.resolving import attempt
from xlsolver.engine import conic
from xlsolver.engine.outcome import Outcome
from xlsolver.expressions.assembly import linear_program
from xlsolver.expressions.graph import Node
from xlsolver.expressions.operations.definition import Texture
from xlsolver.expressions.problem import Problem
from xlsolver.matrix import Floats
from xlsolver.nonlinear.bounding import Bound, Bounding
from xlsolver.nonlinear.branching import branch
from xlsolver.nonlinear.landscape import Box, Landscape, Point
from xlsolver.nonlinear.linear_part import linear_part
from xlsolver.nonlinear.piecewise import NoBounds, as_linear
from xlsolver.nonlinear.polish import polished
from xlsolver.nonlinear.verdict import Kind
from xlsolver.program import Status
from xlsolver.solution import Solution, findings

# A bound is believed only if the numbers were scaled to within this factor of the plan's own.
_WELL_SCALED = 100.0
_MOST_PASSES = 3
_MARGINS = (0.0, 1e-6, 1e-4)
# Seconds for the whole-number search of a piecewise-linear model: as a rule, and if thorough.
_PATIENCE = 30.0, 300.0


class Proof:
    def __init__(self, landscape: Landscape) -> None:
        self._landscape = landscape
        self.bound = Bound(Status.STOPPED)
        self.kind: Kind | None = None
        """That of the model, should the bound be reached."""
        self.engine = "clarabel"
        self.unbounded_node: Node | None = None
        """Where only bounds were lacking."""
        self.lacks_solver = False

    def is_reached_by(self, point: Point) -> bool:
        """A plan that is below the bound shows that rounding has spoilt it."""
        if point.miss or self.bound.is_remote:
            return False
        return abs(point.cost - self.bound.cost) <= self._landscape.margin(point)

    def plans(self, near: Floats) -> Iterator[Point]:
        """Each is the best plan of a relaxation, whose bound is then in `bound`."""
        try:
            if self.kind is not Kind.PIECEWISE_LINEAR:
                yield from self._by_pieces()
        except NoBounds as reason:
            self.unbounded_node = reason.node
        if self.kind is not Kind.PIECEWISE_LINEAR:
            yield from self._by_cones(near)

    def _by_pieces(self) -> Iterator[Point]:
        landscape, problem = self._landscape, self._landscape.problem
        for margin in _MARGINS:
            if (piecewise := as_linear(problem, margin)) is None:
                return
            outcome = self._solved(piecewise.problem)
            if not margin:
                self.kind, self.engine, self.bound = Kind.PIECEWISE_LINEAR, outcome.engine, self._bound_of(outcome)
            if outcome.x is None:
                return
            x = outcome.x[: len(problem.whole)]
            yield landscape.point(landscape.box.clip(np.where(problem.whole, x.round(), x)))
            if landscape.texture is not Texture.JUMPING or outcome.status is not Status.OPTIMAL:
                return

    def _solved(self, linear: Problem) -> Outcome:
        effort = self._landscape.effort
        # Some of a time limit is kept for the check.
        seconds = min(_PATIENCE[effort.thorough], 0.8 * (effort.deadline - time.monotonic()))
        return attempt(linear_program(linear)[0], deadline=time.monotonic() + seconds)

    def _bound_of(self, outcome: Outcome) -> Bound:
        cost = self._landscape.problem.sense * outcome.objective
        if outcome.status is Status.OPTIMAL:
            return Bound(Status.OPTIMAL, cost)
        if outcome.status is Status.INFEASIBLE:
            return Bound(Status.INFEASIBLE, math.inf)
        if outcome.status is Status.UNBOUNDED and self._landscape.texture is not Texture.JUMPING:
            return Bound(Status.UNBOUNDED)
        return Bound(Status.STOPPED, -math.inf if outcome.gap is None else cost - outcome.gap * abs(cost))

    def _by_cones(self, near: Floats) -> Iterator[Point]:
        landscape = self._landscape
        for _ in range(_MOST_PASSES):
            bounding = Bounding(landscape, near, self._unit(landscape.point(near)), drops_guard=True)
            relaxation = bounding.relaxation
            self.lacks_solver = relaxation.cost is not None and not conic.is_available()
            if self.lacks_solver or not bounding.has_cost():
                return
            is_ratio = relaxation.divisor is not None
            self.kind = Kind.RATIO if is_ratio else Kind.QUADRATIC if relaxation.is_quadratic else Kind.CONVEX
            bound = bounding.solve(landscape.box)
            if bound.x is None or bound.is_remote:
                self.bound = bound
                return
            point = polished(landscape, landscape.point(bound.x), landscape.box)
            if point.miss == math.inf:
                return
            if self.bound.is_remote and self._is_as_good_further(point):
                return
            if self._is_well_scaled(bounding, near, point):
                self.bound = bound
                if not landscape.whole.any():
                    yield point
                elif self.is_reached_by(point) and not landscape.problem.all_different:
                    yield from self._by_branching(bounding, point.x)
                return
            near = point.x

    def _is_as_good_further(self, point: Point) -> bool:
        """Scaled for a plan far out on the way to a remote bound, the solver takes that plan for the optimum."""
        return bool(self._landscape.values(10 * point.x)[0] <= point.cost + self._landscape.margin(point)) and (
            self._landscape.is_allowed(10 * point.x)
        )

    def _unit(self, point: Point) -> float:
        """The size of the cost, or for one near 0, the size at which the solver's digits cover the margin."""
        return 1.0 if point.miss == math.inf else max(abs(point.cost), 1e3 * self._landscape.margin(point)) or 1.0

    def _is_well_scaled(self, bounding: Bounding, near: Floats, point: Point) -> bool:
        sizes = self._landscape.sizes
        ratios = bounding.unit / self._unit(point), float((sizes(point.x, 1.0) / sizes(near, 1.0)).max())
        return all(1 / _WELL_SCALED <= ratio <= _WELL_SCALED for ratio in ratios)

    def _by_branching(self, bounding: Bounding, start: Floats) -> Iterator[Point]:
        landscape = self._landscape

        def relax(box: Box, near: Floats) -> tuple[float, Floats]:
            found = bounding.solve(box)
            return found.cost, near if found.x is None else found.x

        best, least = branch(landscape, relax, _completion(landscape, relax), start, landscape.effort.until(1.0))
        self.bound = Bound(Status.INFEASIBLE if least == math.inf else Status.OPTIMAL, least)
        yield from [] if best is None else [best]

    @cached_property
    def linear_conflict(self) -> list[int] | None:
        """Like `conflict`, among the linear rows and the bounds."""
        landscape, problem = self._landscape, self._landscape.problem
        if not any(landscape.is_row_linear) and (landscape.box.lower <= landscape.box.upper).all():
            return None
        if (outcome := self._solved(linear := linear_part(landscape))).status is not Status.INFEASIBLE:
            return None
        self.engine, labels = outcome.engine, (range(len(problem.whole)), range(len(problem.rows)))
        found = findings(
            Solution(linear_program(linear)[0], outcome, *labels), False, landscape.effort.deadline
        ).conflict
        return [it.position for it in found.members if it.kind == "constraint"] if found else []

    def conflict(self, near: Floats) -> list[int] | None:
        """Rows that cannot all be met, if it is proven that there is no plan. It may not be known which they are.

        `near` is a plan that nearly meets them, which gives the scale.
        """
        landscape, bound = self._landscape, self.bound
        if self.linear_conflict is not None:
            return self.linear_conflict
        is_by_whole_numbers = self.kind is Kind.PIECEWISE_LINEAR or (
            landscape.whole.any() and bound.multipliers is None
        )
        if not (is_by_whole_numbers and bound.status is Status.INFEASIBLE):
            if not conic.is_available() or all(landscape.is_row_linear):
                return None
            bound = Bounding(landscape, near, 1.0).any_plan(landscape.box)
        if bound.status is not Status.INFEASIBLE:
            return None
        weights = np.zeros(0) if bound.multipliers is None else np.abs(bound.multipliers)
        return [int(row) for row in np.flatnonzero(weights > 1e-6 * weights.max(initial=0.0))]


def _completion(
    landscape: Landscape, relax: Callable[[Box, Floats], tuple[float, Floats]]
) -> Callable[[Floats], Point]:
    def complete(x: Floats) -> Point:
        held = landscape.box.holding(landscape.whole, x)
        return polished(landscape, landscape.point(x if landscape.whole.all() else relax(held, x)[1]), held)

    return complete
