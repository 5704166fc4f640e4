"""Whole-number programs: HiGHS searches, and each plan it finds is proved on the user's own data.

HiGHS takes a value within a tolerance of a whole number for that number. Beside a large coefficient this leaks: with
x <= 1e9 y, a y of 0.000001 passes for 0 and lets 1,000 through. So the plan is rounded, and the other variables are
solved again with the whole numbers held fixed. If that is worse than HiGHS promised, the search is split on the
variable that leaked most, and each part is searched again.
"""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from xlsolver.engine import units
from xlsolver.engine.highs import TYPICAL_SIZE
from xlsolver.engine.highs_run import Run
from xlsolver.engine.outcome import Outcome, stopped
from xlsolver.engine.progress import Progress
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

SolveContinuous = Callable[[Program, float], Outcome]

HELD_FIXED = "Sensitivity is given with the whole-number variables held fixed at their values in the plan."

_PROVEN = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-7}
_CAREFUL = {**_PROVEN, "mip_feasibility_tolerance": 1e-9, "presolve": "off"}
# A plan is proved best if it is this near the bound, as a share of the terms of the objective.
_SAME_OBJECTIVE = 1e-8
# A variable's distance from a whole number, times its coefficients, is rounding up to this.
_NO_LEAK = 1e-9
# A bound such as 0.3 / 0.1 is meant as the whole number that it nearly is.
_NEARLY_WHOLE = 1e-9
# A plan found before a stop still has to be checked.
_SECONDS_TO_CHECK = 5.0


class _Part(NamedTuple):
    """A part of the search, in which no plan costs less than `bound`."""

    lower: Floats
    upper: Floats
    bound: float = -math.inf
    careful: bool = False


def held_fixed(program: Program, x: Floats) -> Program:
    """The continuous program to which a whole-number plan's basis and duals belong."""
    if program.integer is None:
        return program
    lower, upper = (np.where(program.integer, x.round() + 0.0, bound) for bound in (program.lower, program.upper))
    return program._replace(lower=lower, upper=upper, integer=None)


def solve(program: Program, deadline: float, solve_continuous: SolveContinuous) -> Outcome:
    """`solve_continuous` gives certified answers."""
    return _Search(program, deadline, solve_continuous).run()


class _Search:
    """Costs here are those of a minimum: the objective times `sign`."""

    def __init__(self, program: Program, deadline: float, solve_continuous: SolveContinuous) -> None:
        assert program.integer is not None
        self.program, self.whole = program, program.integer
        self.deadline, self.solve_continuous = deadline, solve_continuous
        self.sign = -1.0 if program.maximise else 1.0
        self.units = units.balanced(program, TYPICAL_SIZE)
        self.progress = Progress()
        self.best: Outcome | None = None
        lower = np.where(self.whole, np.ceil(program.lower - _NEARLY_WHOLE), program.lower)
        upper = np.where(self.whole, np.floor(program.upper + _NEARLY_WHOLE), program.upper)
        self.parts = [_Part(lower, upper)]

    def run(self) -> Outcome:
        try:
            while self.parts:
                if (ending := self._search_last_part()) is not None:
                    return ending
        except KeyboardInterrupt:
            return self._stopped(interrupted=True)
        return self._without_optimum() if self.best is None else self.best._replace(message=HELD_FIXED)

    def _search_last_part(self) -> Outcome | None:
        """Replaces the part by what is left to search of it. An outcome ends the whole search."""
        part = self.parts[-1]
        if (part.lower > part.upper).any() or self._is_beaten(part.bound):
            self.parts.pop()
            return None
        unit = units.as_given(self.program) if part.careful else self.units
        options: dict[str, Any] = _CAREFUL if part.careful else _PROVEN
        run = Run(unit.apply(self.program._replace(lower=part.lower, upper=part.upper)), **options)
        run.finish(self.deadline, self.progress, lambda run: self._describe(run, unit))
        if run.stopped or run.status == "kOptimal":
            part = self.parts[-1] = part._replace(bound=max(part.bound, self.sign * run.bound * unit.objective))
        if run.status in ("kUnbounded", "kUnboundedOrInfeasible") and not run.stopped:
            return self._unbounded_if_feasible()
        plan = None if run.plan is None else run.plan * unit.column
        checked = None if plan is None else self._try(plan)
        if run.stopped or (checked is not None and checked.status is Status.STOPPED):
            return self._stopped(interrupted=run.interrupted or (checked is not None and checked.interrupted))
        if checked is not None and checked.status is Status.UNBOUNDED:
            return checked
        if run.status == "kInfeasible":
            # An infeasibility that took no search rests on HiGHS's tolerances alone, and is cheap to confirm.
            self.parts[-1:] = [] if part.careful or run.nodes > 1 else [part._replace(careful=True)]
        elif run.status == "kOptimal" and self._is_beaten(part.bound):
            self.parts.pop()
        elif plan is not None and (split := self._split(part, plan)):
            self.parts[-1:] = split
        elif not part.careful:
            self.parts[-1] = part._replace(careful=True)
        else:
            return self._unproved()
        return None

    def _try(self, plan: Floats) -> Outcome:
        deadline = max(self.deadline, time.monotonic() + _SECONDS_TO_CHECK)
        outcome = self.solve_continuous(held_fixed(self.program, plan), deadline)._replace(engine="highs")
        is_better = self.best is None or self.sign * outcome.objective < self.sign * self.best.objective
        if outcome.status is Status.OPTIMAL and is_better:
            self.best = outcome
        return outcome

    def _is_beaten(self, bound: float) -> bool:
        """Whether no plan that costs at least `bound` is better than the best one so far."""
        if self.best is None or self.best.x is None:
            return False
        terms = float(np.abs(self.program.cost * self.best.x).sum()) + abs(self.program.constant)
        margin = _SAME_OBJECTIVE * max(terms, TYPICAL_SIZE * self.units.objective)
        return self.sign * self.best.objective <= bound + margin

    def _split(self, part: _Part, plan: Floats) -> list[_Part]:
        """Below, above and at the value of the variable that leaked most. Held at one value, it cannot leak again."""
        balanced = self.units.apply(self.program)
        _, column, value = balanced.matrix.triplets()
        weight = np.bincount(column, np.abs(value), len(plan)) + np.abs(balanced.cost)
        leak = np.where(self.whole & (part.lower < part.upper), np.abs(plan - plan.round()) * weight, 0.0)
        if leak.max() <= _NO_LEAK:
            return []
        chosen, at = np.arange(len(plan)) == leak.argmax(), plan.round()
        return [
            part._replace(upper=np.where(chosen, at - 1, part.upper)),
            part._replace(lower=np.where(chosen, at + 1, part.lower)),
            part._replace(lower=np.where(chosen, at, part.lower), upper=np.where(chosen, at, part.upper)),
        ]

    def _describe(self, run: Run, unit: units.Units) -> str:
        if run.plan is None:
            return f"searching for a whole-number plan, {run.nodes:,} branches tried"
        objective = float(self.program.cost @ (run.plan * unit.column)) + self.program.constant
        gap = _gap(self.sign * objective, self.sign * run.bound * unit.objective)
        return f"best plan so far {objective:,.10g}, {_in_words(gap)}; {run.nodes:,} branches tried"

    def _stopped(self, *, interrupted: bool) -> Outcome:
        stop = stopped("highs", interrupted=interrupted)
        return self._best_so_far(stop) if self.best else stop._replace(message=f"{stop.message} No plan was found yet.")

    def _unproved(self) -> Outcome:
        cause = "The model's numbers differ too much in size to prove the best whole-number plan."
        stop = Outcome(Status.STOPPED, "highs", f"{cause} Make its largest coefficients no larger than they need be.")
        return self._best_so_far(stop) if self.best else stop

    def _best_so_far(self, stop: Outcome) -> Outcome:
        assert self.best is not None
        best = self.best
        gap = _gap(self.sign * best.objective, min((part.bound for part in self.parts), default=math.inf))
        message = f"{stop.message} This is the best plan found, {_in_words(gap)}."
        return stop._replace(message=message, objective=best.objective, x=best.x, activity=best.activity, gap=gap)

    def _relaxed(self) -> Outcome:
        return self.solve_continuous(self.program._replace(integer=None), self.deadline)._replace(engine="highs")

    def _without_optimum(self) -> Outcome:
        relaxed = self._relaxed()
        if relaxed.status is Status.INFEASIBLE or relaxed.interrupted:
            return relaxed
        if relaxed.status not in (Status.OPTIMAL, Status.UNBOUNDED):
            return Outcome(Status.INFEASIBLE, "highs")
        message = (
            "The constraints can be met with fractions, but not with whole numbers. Loosen one, or allow fractions."
        )
        return Outcome(Status.INFEASIBLE, "highs", message)

    def _unbounded_if_feasible(self) -> Outcome:
        """With rational data, one whole-number plan and a ray of the continuous program prove it (Meyer, 1974)."""
        relaxed = self._relaxed()
        if relaxed.status is not Status.UNBOUNDED:
            return self._unproved() if relaxed.status is Status.OPTIMAL else relaxed
        any_plan = solve(self.program._replace(cost=np.zeros(len(self.whole))), self.deadline, self.solve_continuous)
        return relaxed if any_plan.x is not None else any_plan


def _gap(cost: float, bound: float) -> float:
    return 0.0 if cost <= bound else (cost - bound) / abs(cost) if cost else math.inf


def _in_words(gap: float) -> str:
    if math.isinf(gap):
        return "at an unknown distance from the optimum"
    # Rounded up, so that the promise holds.
    return f"within {max(math.ceil(gap * 1e4), 1) / 100:,.2f}% of the optimum"
