"""What a little more or less is worth. On a degenerate plan one basis's duals mislead, so each figure is proved."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.duals import TrueDuals
from xlsolver.analysis.resolving import Unsettled
from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Places
from xlsolver.solution import Solution, findings

_MOST_SECANTS = 30


class Worth(NamedTuple):
    """The objective's change for each unit that a period's row rises, or falls, and for how many units that holds."""

    up: float
    holds_up: float
    down: float
    holds_down: float


class Margins:
    """For an optimal solution with no whole numbers, whose rows `periods` are its periods. NaN stands for no answer."""

    def __init__(self, solution: Solution, periods: Places, thorough: bool) -> None:
        self.solution, self._periods, self._thorough = solution, periods, thorough
        self.duals = solution.duals

    @cached_property
    def worth(self) -> list[Worth]:
        found, ranges, true = self.solution, self.solution.ranges, None
        with suppress(Unsettled):
            true = findings(found, self._thorough).true_duals_in(self._periods.tolist())
        if true is None:
            # Where that is too much work, the basis still proves its dual on each side where it has room.
            up, down = (np.where(room > 0, self.duals, np.nan) for room in (ranges.rhs_increase, ranges.rhs_decrease))
            true = TrueDuals(up, down, ranges.rhs_increase, ranges.rhs_decrease)
        columns = (true.up, true.holds_up, true.down, true.holds_down)
        return [Worth(*row) for row in zip(*(column[self._periods].tolist() for column in columns), strict=True)]

    def rate(self, direction: Floats) -> float:
        """The objective's rate of change as the right-hand sides start to move this way."""
        if self.is_proved(direction):
            return float(self.duals @ direction) + 0.0
        try:
            return -self.solution.break_even(-direction) + 0.0
        except Unsettled:
            return math.nan

    def is_proved(self, direction: Floats) -> bool:
        """Whether the basis has room for every part of the move, so that the duals give its rate."""
        ranges = self.solution.ranges
        return bool((ranges.rhs_increase[direction > 0] > 0).all() and (ranges.rhs_decrease[direction < 0] > 0).all())

    def exchange(self, earlier: int, later: int) -> float:
        """How many units less in the `later` period exactly make up for one more in the `earlier`."""
        first, second = self._periods[[earlier, later]]

        def direction(factor: float) -> Floats:
            move = np.zeros(len(self.duals))
            move[first], move[second] = 1.0, -factor
            return move

        if not self.duals[second] > 0:
            return math.nan
        guess = float(self.duals[first] / self.duals[second])
        return guess if self.is_proved(direction(1.0)) else root(lambda factor: self.rate(direction(factor)), guess)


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
