"""Finds a good whole-number plan at once, and better ones while time remains, before the search for a proof begins."""

import contextlib
import math
import time
from collections.abc import Callable

import numpy as np

from xlsolver.engine import jit
from xlsolver.engine.incumbent import Incumbent, SolveContinuous
from xlsolver.engine.outcome import Outcome
from xlsolver.engine.windows import Windows
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

# With fewer, HiGHS has a plan as soon, and usually its proof too.
_LEAST_WHOLE_NUMBERS, _LEAST_PERIODS = 200, 12
_SWEEP_STEPS = 20
# A sweep that takes longer offers what it has, in case that is a plan, and again whenever its time has doubled.
_SECONDS_WITHOUT_PLAN = 2.0
# For each round of improvement, the periods in a window and the steps of its search.
_ROUNDS = (6, 20), (5, 40), (12, 60), (24, 100)


class _OutOfTime(Exception):
    pass


def suits(program: Program) -> bool:
    whole, periods = program.integer, program.periods
    if whole is None or periods is None or len(periods) != len(whole):
        return False
    return int(whole.sum()) >= _LEAST_WHOLE_NUMBERS and len(np.unique(periods[whole])) >= _LEAST_PERIODS


class Guesser:
    """Gives its plans to the incumbent, which checks them. No plan costs less than `bound`."""

    def __init__(self, program: Program, incumbent: Incumbent, deadline: float, report: Callable[[], None]) -> None:
        self._program, self._incumbent, self._deadline, self._report = program, incumbent, deadline, report
        self._unchecked: Floats | None = None
        self.bound = -math.inf
        self.relaxed: Outcome | None = None

    def run(self, solve_relaxed: SolveContinuous) -> None:
        """Ctrl-C is raised, after the latest plan has been handed over."""
        try:
            with contextlib.suppress(_OutOfTime, jit.NoFastCode):
                self._guess(solve_relaxed)
        finally:
            self._hand_over()

    def _guess(self, solve_relaxed: SolveContinuous) -> None:
        self.relaxed = relaxed = solve_relaxed(self._program._replace(integer=None), self._deadline)
        if relaxed.interrupted:
            raise KeyboardInterrupt
        if relaxed.status is not Status.OPTIMAL:
            return
        self.bound = self._incumbent.sign * relaxed.objective
        windows = Windows(self._program, relaxed, self._pause)
        began, wait = time.monotonic(), _SECONDS_WITHOUT_PLAN
        for plan in windows.sweep(_SWEEP_STEPS):
            self._unchecked = plan
            if time.monotonic() > began + wait:
                self._hand_over()
                wait = 2 * (time.monotonic() - began)
        if not windows.is_swept:
            return
        for width, steps in _ROUNDS:
            self._hand_over()
            if self._incumbent.beats(self.bound):
                return
            for better in windows.improvements(plan, width, steps):
                self._unchecked = plan = better

    def _pause(self) -> None:
        if time.monotonic() >= self._deadline:
            raise _OutOfTime
        self._report()

    def _hand_over(self) -> None:
        if self._unchecked is None:
            return
        if self._incumbent.polish(self._unchecked, math.inf).interrupted:
            raise KeyboardInterrupt
        self._unchecked = None
