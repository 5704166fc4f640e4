"""Whole-number programs: HiGHS searches, and each plan it finds is proved on the user's own data.

HiGHS takes a value within a tolerance of a whole number for that number. Beside a large coefficient this leaks: with
x <= 1e9 y, a y of 0.000001 passes for 0 and lets 1,000 through. So the plan is rounded, and the other variables are
solved again with the whole numbers held fixed. If that is worse than HiGHS promised, the search is split on the
variable that leaked most, and each part is searched again.
"""

import contextlib
import math
from typing import NamedTuple

import numpy as np

from xlsolver.engine import guessing, units
from xlsolver.engine.highs import TYPICAL_SIZE
from xlsolver.engine.highs_run import LARGEST_COEFFICIENT, Run
from xlsolver.engine.incumbent import Incumbent, SolveContinuous
from xlsolver.engine.outcome import Outcome, held_fixed, stopped
from xlsolver.engine.progress import Progress, how_to_stop
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

__all__ = ["HELD_FIXED", "held_fixed", "solve"]

HELD_FIXED = "Sensitivity is given with the whole-number variables held fixed at their values in the plan."

_PROVEN = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-7}
_CAREFUL = {**_PROVEN, "mip_feasibility_tolerance": 1e-9, "presolve": "off"}
# With few whole numbers the search itself ends sooner than HiGHS's ways of guessing a good plan.
_FEW_WHOLE_NUMBERS = 20
_NO_GUESSING = {
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}
# A variable's distance from a whole number, times its coefficients, is rounding up to this.
_NO_LEAK = 1e-9
# A bound such as 0.3 / 0.1 is meant as the whole number that it nearly is.
_NEARLY_WHOLE = 1e-9


class _Part(NamedTuple):
    """A part of the search, in which no plan costs less than `bound`."""

    lower: Floats
    upper: Floats
    bound: float = -math.inf
    careful: bool = False


def solve(
    program: Program, deadline: float, solve_continuous: SolveContinuous, solve_relaxed: SolveContinuous | None = None
) -> Outcome:
    """Both ways to solve give certified answers. `solve_relaxed`, by our own engine, starts the guessing of plans."""
    return _Search(program, deadline, solve_continuous).run(solve_relaxed)


class _Search:
    """Costs here are those of a minimum: the objective times `sign`."""

    def __init__(self, program: Program, deadline: float, solve_continuous: SolveContinuous) -> None:
        assert program.integer is not None
        self.program, self.whole = program, program.integer
        self.deadline, self.solve_continuous = deadline, solve_continuous
        self.sign = -1.0 if program.maximise else 1.0
        self.units = units.balanced(program, TYPICAL_SIZE)
        if np.abs(self.units.apply(program).matrix.columns.value).max(initial=0.0) >= LARGEST_COEFFICIENT:
            self.units = units.as_given(program)
        self.progress = Progress()
        self.incumbent = Incumbent(program, solve_continuous, TYPICAL_SIZE * self.units.objective)
        self.unchecked: list[Floats] = []
        """HiGHS's plans, for a stop to fall back on."""
        lower = np.where(self.whole, np.ceil(program.lower - _NEARLY_WHOLE), program.lower)
        upper = np.where(self.whole, np.floor(program.upper + _NEARLY_WHOLE), program.upper)
        self.parts = [_Part(lower, upper)]

    def run(self, solve_relaxed: SolveContinuous | None) -> Outcome:
        try:
            if solve_relaxed is not None and guessing.suits(self.program):
                relaxed = self._guess(solve_relaxed)
                if relaxed is not None and relaxed.status is Status.INFEASIBLE:
                    return relaxed
            while self.parts:
                if (ending := self._search_last_part()) is not None:
                    return ending
        except KeyboardInterrupt:
            return self._stopped(interrupted=True)
        best = self.incumbent.best
        return self._without_optimum() if best is None else best._replace(message=HELD_FIXED)

    def _guess(self, solve_relaxed: SolveContinuous) -> Outcome | None:
        """Returns the answer with fractions allowed, if it came to that."""

        def report() -> None:
            self.progress.report(self._news(self.incumbent.cost, guesser.bound, "going through the periods"))

        (whole,) = self.parts
        if (whole.lower > whole.upper).any():
            return None
        program = self.program._replace(lower=whole.lower, upper=whole.upper)
        guesser = guessing.Guesser(program, self.incumbent, self.deadline, report)
        try:
            guesser.run(solve_relaxed)
        finally:
            self.parts = [whole._replace(bound=guesser.bound)]
        # A proof that rests on rounded bounds would not hold on the user's own.
        is_as_given = (whole.lower == self.program.lower).all() and (whole.upper == self.program.upper).all()
        return guesser.relaxed if is_as_given else None

    def _search_last_part(self) -> Outcome | None:
        """Replaces the part by what is left to search of it. An outcome ends the whole search."""
        part = self.parts[-1]
        if (part.lower > part.upper).any() or self.incumbent.beats(part.bound):
            self.parts.pop()
            return None
        unit, options = self.units, _CAREFUL if part.careful else _PROVEN
        if self.whole.sum() <= _FEW_WHOLE_NUMBERS:
            options = options | _NO_GUESSING
        elif self.program.periods is not None and not guessing.suits(self.program):
            # A short plan over time is proved within a few branches, and each restart would guess all over again.
            options = options | _NO_GUESSING | {"mip_allow_restart": False}
        run = Run(unit.apply(self.program._replace(lower=part.lower, upper=part.upper)), **options)
        if (best := self.incumbent.best) is not None and best.x is not None and not self.unchecked:
            run.start_from(best.x / unit.column)
        run.finish(self.deadline, self.progress, self._describe)
        if run.stopped or run.status == "kOptimal":
            part = self.parts[-1] = part._replace(bound=max(part.bound, self.sign * run.bound * unit.objective))
        if run.status in ("kUnbounded", "kUnboundedOrInfeasible") and not run.stopped:
            return self._unbounded_if_feasible()
        plans = [plan * unit.column for plan in run.plans.copy()]
        self.unchecked += plans
        if run.stopped:
            return self._stopped(interrupted=run.interrupted)
        plan = plans[-1] if plans else None
        checked = None if plan is None else self.incumbent.polish(plan, self.deadline)
        if checked is not None and checked.status is Status.STOPPED:
            return self._stopped(interrupted=checked.interrupted)
        if checked is not None and checked.status is Status.UNBOUNDED:
            return checked
        if (left := self._left_of(part, run, plan, checked)) is None:
            return self._unproved()
        self.parts[-1:] = left
        return None

    def _left_of(self, part: _Part, run: Run, plan: Floats | None, checked: Outcome | None) -> list[_Part] | None:
        """None if the part is not settled, and there is no way left to try."""
        again = [] if part.careful else [part._replace(careful=True)]
        if run.status == "kInfeasible":
            # An infeasibility that took no search rests on HiGHS's tolerances alone, and is cheap to confirm.
            return again if run.nodes <= 1 else []
        if run.status == "kOptimal" and self.incumbent.beats(part.bound):
            return []
        if plan is None or checked is None:
            return again or None
        if (culprit := self._culprit(part, plan, checked.ray)) is not None:
            return _split(part, culprit, plan)
        # No variable that is still open has a share in the proof, so it holds for the whole part.
        return [] if checked.status is Status.INFEASIBLE else again or None

    def _culprit(self, part: _Part, plan: Floats, proof: Floats | None) -> int | None:
        """The variable that leaked most; or if a whole plan breaks rows, the one that weighs most in them."""
        balanced, is_open = self.units.apply(self.program), self.whole & (part.lower < part.upper)
        _, column, value = balanced.matrix.triplets()
        weight = np.bincount(column, np.abs(value), len(plan)) + np.abs(balanced.cost)
        blame = np.where(is_open, np.abs(plan - plan.round()) * weight, 0.0)
        if blame.max() > _NO_LEAK:
            return int(blame.argmax())
        if proof is None:
            return None
        blame = np.where(is_open, np.abs(self.program.matrix.transposed_times(proof)), 0.0)
        return int(blame.argmax()) if blame.any() else None

    def _describe(self, run: Run) -> str:
        cost = math.inf if (plan := run.plan) is None else self.incumbent.cost_of(plan * self.units.column)
        bound = max(self.parts[-1].bound, self.sign * run.bound * self.units.objective)
        bound = min([bound, *(part.bound for part in self.parts[:-1])])
        return self._news(min(cost, self.incumbent.cost), bound, f"{run.nodes:,} branches tried")

    def _news(self, cost: float, bound: float, doing: str) -> str:
        if math.isinf(cost):
            return f"searching for a whole-number plan, {doing}"
        return (
            f"best plan so far {self.sign * cost:,.10g}, {_in_words(cost, bound)}; {doing}; {how_to_stop()} to take it"
        )

    def _stopped(self, *, interrupted: bool) -> Outcome:
        with contextlib.suppress(KeyboardInterrupt):
            self.incumbent.salvage(self.unchecked)
        stop = stopped("highs", interrupted=interrupted)
        return (
            self._best_so_far(stop)
            if self.incumbent.best
            else stop._replace(message=f"{stop.message} No plan was found yet.")
        )

    def _unproved(self) -> Outcome:
        cause = "The model's numbers differ too much in size to prove the best whole-number plan."
        stop = Outcome(Status.STOPPED, "highs", f"{cause} Make its largest coefficients no larger than they need be.")
        return self._best_so_far(stop) if self.incumbent.best else stop._replace(status=Status.ERROR)

    def _best_so_far(self, stop: Outcome) -> Outcome:
        best = self.incumbent.best
        assert best is not None
        cost, bound = self.incumbent.cost, min((part.bound for part in self.parts), default=math.inf)
        message, gap = f"{stop.message} This is the best plan found, {_in_words(cost, bound)}.", _gap(cost, bound)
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


def _split(part: _Part, variable: int, plan: Floats) -> list[_Part]:
    """Below, above and at the variable's value in the plan. Held at one value, it cannot leak again."""
    chosen, at = np.arange(len(plan)) == variable, plan.round()
    return [
        part._replace(upper=np.where(chosen, at - 1, part.upper)),
        part._replace(lower=np.where(chosen, at + 1, part.lower)),
        part._replace(lower=np.where(chosen, at, part.lower), upper=np.where(chosen, at, part.upper)),
    ]


def _gap(cost: float, bound: float) -> float:
    return 0.0 if cost <= bound else (cost - bound) / abs(cost) if cost else math.inf


def _in_words(cost: float, bound: float) -> str:
    """Rounded up, so that the promise holds."""
    if math.isinf(distance := max(cost - bound, 0.0)):
        return "at an unknown distance from the optimum"
    places = 2 if distance >= 0.1 or not distance else min(1 - math.floor(math.log10(distance)), 15)
    amount = f"{math.ceil(distance * 10**places) / 10**places:,.{places}f}"
    if math.isinf(gap := _gap(cost, bound)):
        return f"at most {amount} from the optimum"
    return f"within {max(math.ceil(gap * 1e4), 1) / 100:,.2f}% of the optimum, at most {amount} from it"
