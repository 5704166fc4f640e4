"""The best whole-number plan so far. Only a plan that holds on the user's own data becomes it."""

import math
import time
from collections.abc import Callable, Iterable

import numpy as np

from xlsolver.engine import certify
from xlsolver.engine.outcome import Outcome, held_fixed
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

SolveContinuous = Callable[[Program, float], Outcome]

# A plan is proved best if it is this near the bound, as a share of the terms of the objective.
_SAME_OBJECTIVE = 1e-8
# The deadline is stretched by up to this, to solve for the other variables of a plan that has just been found.
_SECONDS_TO_POLISH = 5.0


class Incumbent:
    """Costs here are those of a minimum: the objective times `sign`."""

    def __init__(self, program: Program, solve_continuous: SolveContinuous, typical_cost: float) -> None:
        self._program, self._solve_continuous, self._typical_cost = program, solve_continuous, typical_cost
        self.sign = -1.0 if program.maximise else 1.0
        self.best: Outcome | None = None

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else self.sign * self.best.objective

    def cost_of(self, plan: Floats) -> float:
        return self.sign * (float(self._program.cost @ plan) + self._program.constant)

    def beats(self, bound: float) -> bool:
        """Whether no plan that costs at least `bound` is better."""
        return self.best is not None and self.cost <= bound + self._margin()

    def polish(self, plan: Floats, deadline: float) -> Outcome:
        """Solves with the plan's whole numbers held fixed, and keeps the answer if it is the best."""
        deadline = max(deadline, time.monotonic() + _SECONDS_TO_POLISH)
        outcome = self._solve_continuous(held_fixed(self._program, plan), deadline)._replace(engine="highs")
        # A plan that was kept as it came may owe a hair's advantage to the check's tolerance.
        allowance = self._margin() if self.best is not None and self.best.basis is None else 0.0
        if outcome.status is Status.OPTIMAL and self.sign * outcome.objective < self.cost + allowance:
            self.best = outcome
        return outcome

    def salvage(self, plans: Iterable[Floats]) -> None:
        """Makes sure of the best plan that holds. The clock may cut its polishing short, but never lose it."""
        for plan in sorted(plans, key=self.cost_of):
            if self.beats(self.cost_of(plan)):
                return
            holds = self._keep_if_feasible(plan)
            if self.polish(plan, -math.inf if holds else math.inf).interrupted:
                return

    def _keep_if_feasible(self, plan: Floats) -> bool:
        fixed = held_fixed(self._program, plan)
        x = np.clip(plan, fixed.lower, fixed.upper) + 0.0
        if not certify.is_feasible(self._program, x):
            return False
        if (cost := self.cost_of(x)) < self.cost:
            self.best = Outcome(Status.STOPPED, "highs", "", self.sign * cost, x, fixed.matrix.times(x))
        return True

    def _margin(self) -> float:
        assert self.best is not None and self.best.x is not None
        terms = float(np.abs(self._program.cost * self.best.x).sum()) + abs(self._program.constant)
        return _SAME_OBJECTIVE * max(terms, self._typical_cost)
