"""What a little more or less is worth. On a degenerate plan one basis's duals mislead, so each figure is proved."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.resolving import Unsettled, is_little_work, optimum, size
from xlsolver.analysis.slack_form import SlackForm
from xlsolver.analysis.vertex import Sides, Vertex
from xlsolver.engine.factor import BasisFactor
from xlsolver.engine.outcome import BASIC
from xlsolver.engine.ranging import rhs_ranges
from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Places
from xlsolver.program import Program, Status
from xlsolver.solution import Solution, findings

_MOST_SECANTS = 30
_DUST = 1e-12
# In matrix entries, never in seconds, so that one input always gives one report.
_WORK_ALLOWED, _WORK_OF_ANY_SOLVE = 1_000_000, 600


class Worth(NamedTuple):
    """The objective's change for each unit that a period's row rises, or falls, and for how many units that holds."""

    up: float
    holds_up: float
    down: float
    holds_down: float


class Allowance:
    """Counts further solves. Unless the user asks for thoroughness, a large model gets few."""

    def __init__(self, program: Program, thorough: bool) -> None:
        self._left = math.inf if thorough else _WORK_ALLOWED // (size(program) + _WORK_OF_ANY_SOLVE)

    def ration(self, questions: int) -> None:
        """Gives up all solves unless each question can have one, so that like figures are alike in kind."""
        self._left = self._left if self._left >= questions else 0

    def take(self) -> bool:
        self._left -= 1
        return self._left >= 0


class Margins:
    """For an optimal solution with no whole numbers, whose rows `periods` are its periods. NaN stands for no answer.

    If `is_rationed`, and not `thorough`, a large model gets only a few further solves.
    """

    def __init__(self, solution: Solution, periods: Places, thorough: bool, is_rationed: bool = False) -> None:
        self.solution, self._periods, self._thorough = solution, periods, thorough
        self.duals, self._allowance = solution.duals, Allowance(solution.program, thorough or not is_rationed)

    @cached_property
    def worth(self) -> list[Worth]:
        found, periods, true = self.solution, self._periods, None
        if self._thorough or is_little_work(found.program, len(periods) / 4):
            with suppress(Unsettled):
                true = findings(found, self._thorough).true_duals_in(periods.tolist())
        if true is None:
            # Where that is too much work, the basis still proves its dual on each side where it has room.
            fall, rise = rhs_ranges(found.program, found.outcome, periods)
            up, down = (np.where(room > 0, self.duals[periods], np.nan) for room in (rise, fall))
        else:
            up, down, rise, fall = (column[periods] for column in true)
        return [Worth(*row) for row in zip(*(column.tolist() for column in (up, rise, down, fall)), strict=True)]

    def rate(self, direction: Floats, raised: Places | None = None) -> float:
        """The objective's rate of change as the right-hand sides start to move this way.

        In a maximum, the upper bounds of the variables `raised` may rise with them, by one each.
        """
        outcome = self.solution.outcome
        assert outcome.reduced_costs is not None and outcome.basis is not None
        raised = np.empty(0, np.int64) if raised is None else raised
        pushed = raised[(outcome.reduced_costs[raised] > 0) & (outcome.basis[raised] != BASIC)]
        by_duals = float((self.duals * direction).sum() + outcome.reduced_costs[pushed].sum()) + 0.0
        if (not len(pushed) and not direction.any()) or self._basis_holds(direction, raised, pushed):
            return by_duals
        return self._rate_by_solving(direction, raised) if self._allowance.take() else math.nan

    def exchange(self, earlier: int, later: int) -> float:
        """How many units less in the `later` period exactly make up for one more in the `earlier`."""
        (first, second), then, now = self._periods[[earlier, later]], self.worth[later], self.worth[earlier]

        def direction(factor: float) -> Floats:
            move = np.zeros(len(self.duals))
            move[first], move[second] = 1.0, -factor
            return move

        if not self.duals[second] > 0:
            return math.nan
        guess = float(self.duals[first] / self.duals[second])
        # Where either period has one dual, or this basis has both of those that count, the two moves are independent.
        is_plain = (
            now.up == now.down or then.up == then.down or (now.up, then.down) == tuple(self.duals[[first, second]])
        )
        if is_plain and math.isfinite(now.up) and 0 < then.down < math.inf:
            return now.up / then.down
        return root(lambda factor: self.rate(direction(factor)), guess) if self._allowance.take() else math.nan

    def _basis_holds(self, direction: Floats, raised: Places, pushed: Places) -> bool:
        """Whether the move takes nothing in the basis past a bound that it is on. In doubt, it does."""
        program, factor = self.solution.program, self._factor
        change = np.zeros(len(program.cost) + len(direction))
        change[pushed] = 1.0
        moved = program.matrix.times(change[: len(program.cost)]) if len(pushed) else 0.0
        # A row's activity is measured from its right-hand side.
        change[factor.basic] = factor.solve(direction - moved)
        dust, (on_lower, on_upper) = _DUST * np.abs(change).max(), self._bounds_met
        if (change[on_lower] < -dust).any():
            return False
        change[raised] -= 1.0
        return not (change[on_upper] > dust).any()

    @cached_property
    def _factor(self) -> BasisFactor:
        assert self.solution.outcome.basis is not None
        return BasisFactor(self.solution.program, self.solution.outcome.basis)

    @cached_property
    def _bounds_met(self) -> Sides:
        program, outcome = self.solution.program, self.solution.outcome
        (row_lower, row_upper), value = program.row_bounds(), np.r_[outcome.x, outcome.activity]
        near = _DUST * np.abs(value).max()
        return Sides(value - np.r_[program.lower, row_lower] <= near, np.r_[program.upper, row_upper] - value <= near)

    @cached_property
    def _vertex(self) -> Vertex:
        return Vertex(self.solution.program, self.solution.outcome)

    @cached_property
    def _form(self) -> SlackForm:
        return SlackForm(self.solution.program)

    def _rate_by_solving(self, direction: Floats, raised: Places) -> float:
        """The best of the moves that the bounds which the plan is on allow."""
        cone = self._form.cone(self._vertex.touching)._replace(rhs=direction)
        cone.upper[raised] += 1.0
        try:
            outcome = self._form.solve(cone, self._vertex.basis)
            if outcome.status is Status.INFEASIBLE:
                return -math.inf if cone.maximise else math.inf
            return optimum(outcome).objective + 0.0
        except Unsettled:
            return math.nan


def root(line: Callable[[float], float], guess: float) -> float:
    """Where a monotone, piecewise-linear function that bends one way is 0. Secants reach that in a few steps."""
    scale = max(abs(guess), 1.0)
    last, last_value, point = guess, line(guess), guess + 1e-3 * scale
    for _ in range(_MOST_SECANTS):
        if abs(last_value) <= 1e-11 * scale:
            return last
        value = line(point) if math.isfinite(last_value) else math.nan
        if not math.isfinite(value) or value == last_value:
            break
        last, last_value, point = point, value, point - value * (point - last) / (value - last_value)
    return math.nan
