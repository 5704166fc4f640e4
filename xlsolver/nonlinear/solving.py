"""The order of work: try for a proof, else search; then check the plan, and claim no more than was shown."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from xlsolver.engine.outcome import stopped
from xlsolver.expressions.linear import Linear
from xlsolver.expressions.operations.definition import Texture
from xlsolver.expressions.problem import Problem
from xlsolver.matrix import Floats
from xlsolver.nonlinear.check import Disagreement, checked, far_rival, is_beside_a_pole, priced, tidied
from xlsolver.nonlinear.effort import OutOfTime
from xlsolver.nonlinear.formulas import Formulas
from xlsolver.nonlinear.landscape import CREEPING, Landscape, Point
from xlsolver.nonlinear.proof import Proof
from xlsolver.nonlinear.starts import first_guess
from xlsolver.nonlinear.verdict import Kind, Miss, Verdict
from xlsolver.notes import note
from xlsolver.program import Status

if TYPE_CHECKING:
    from xlsolver.nonlinear.search import Search

_SEARCH = "search"
_STARTS_BEFORE_PROOF = 4
_SOLVERS_PRECISION = 1e-6
_BY_TEXTURE = {Texture.SMOOTH: Kind.SMOOTH, Texture.KINKED: Kind.KINKED, Texture.JUMPING: Kind.JUMPING}
_RUNS_AWAY = "the objective keeps improving as the plan goes to extremes"
_ADD_BOUNDS = "Give the variables bounds, or look for a constraint that is missing."
_STILL_IMPROVING = (
    "The plan was still improving when the search ended. Solve again to go on from here, or use Solve thoroughly or "
    "--thorough."
)
_BESIDE_A_POLE = (
    "No best plan was found: the objective improves without end as a formula nears a division by 0 or the logarithm of "
    "0. Add a constraint that keeps the divisor, or the logarithm's number, above a small amount."
)
_ONLY_ERRORS = (
    "The formulas gave an error at every plan that was tried. Type starting values in the variable cells at which the "
    "objective and the constraints show numbers, and solve again."
)


def solve(problem: Problem, saved: Floats, formulas: Formulas, thorough: bool, deadline: float) -> Verdict:
    """`saved` is what the variable cells hold. If the graph proves unlike the formulas, they are used in its place."""
    # The matrices are small, and threads would cost more than they save.
    with threadpool_limits(1), np.errstate(all="ignore"):
        try:
            return _Run(problem, saved, formulas, thorough).verdict(deadline)
        except Disagreement:
            untraced = formulas.standing_in(
                problem, lambda side: bool(problem.graph.operations_under([side])), "", None
            )
        try:
            return _Run(untraced, saved, formulas, thorough).verdict(deadline)
        except Disagreement:
            return Verdict(
                Status.STOPPED, Kind.JUMPING, _SEARCH, "No plan passed the check by the workbook's formulas."
            )


class _Run:
    def __init__(self, problem: Problem, saved: Floats, formulas: Formulas, thorough: bool) -> None:
        self._landscape = landscape = Landscape(problem, thorough)
        self._saved, self._formulas, self._proof = saved, formulas, Proof(landscape)
        with landscape.effort.unbroken():
            self._typed = [landscape.point(saved)] if landscape.is_allowed(saved) else []
        self._hints: list[Point] = []
        """The plans that attempts at a proof left."""
        self._ends: list[Point] = []
        """Those that the search reached."""

    def verdict(self, deadline: float) -> Verdict:
        effort = self._landscape.effort
        effort.deadline = deadline
        try:
            return self._by_proof(first_guess(self._landscape, self._saved)) or self._by_search()
        except (OutOfTime, KeyboardInterrupt) as stop:
            interrupted = isinstance(stop, KeyboardInterrupt)
            best, reason = self._best(self._landscape.best_seen), stopped(_SEARCH, interrupted=interrupted).message
            message = f"{reason} {'No plan was found yet' if best is None else 'This is the best plan found'}."
            return self._verdict(Status.STOPPED, message, best)._replace(interrupted=interrupted)

    def _best(self, *others: Point | None) -> Point | None:
        points = [it for it in (*others, *self._ends, *self._hints, *self._typed) if it and not it.miss]
        return min((it for it in points if not it.has_run_away), key=lambda it: it.cost, default=None)

    def _by_proof(self, near: Floats) -> Verdict | None:
        for point in self._proof.plans(near) if self._landscape.has_objective else ():
            self._hints.append(point := tidied(self._landscape, point))
            if proven := self._proven(point):
                return proven
        return None

    def _proven(self, point: Point) -> Verdict | None:
        landscape, proof = self._landscape, self._proof
        if not proof.is_reached_by(point):
            return None
        if (rival := far_rival(landscape, point)) is not None:
            self._hints.append(rival)
        best, margin = self._best(point, landscape.best_seen) or point, landscape.margin(point)
        if rival is not None or best.cost < point.cost - margin:
            return None
        if best.cost < point.cost - 1e-3 * margin and landscape.is_exactly_met(best.x):
            point = best
        verdict, bound = self._verdict(Status.OPTIMAL, "", point), proof.bound
        verdict = verdict._replace(kind=proof.kind or verdict.kind, engine=proof.engine, gap=None)
        if verdict.is_balanced or landscape.whole.any() or bound.multipliers is None or bound.reduced is None:
            return verdict
        return priced(verdict, landscape.problem, bound.multipliers, bound.reduced)

    def _by_search(self) -> Verdict:
        from xlsolver.nonlinear.search import Search

        landscape, proof = self._landscape, self._proof
        if (landscape.box.lower > landscape.box.upper).any() or self._is_decided(0):
            return self._without_plan()
        search = Search(landscape, self._ends)
        search.run(self._saved, [hint.x for hint in self._hints], self._is_decided)
        if self._best() is None and not landscape.has_objective:
            self._hints += proof.plans(first_guess(landscape, self._saved))
        if self._is_unbounded() or (best := self._best()) is None:
            return self._without_plan()
        finished, is_settled = search.finish(best)
        if finished.has_run_away:
            self._ends.append(finished)
            is_settled = not self._has_run_away(below=best)
        else:
            best = finished
        if not is_settled and self._has_run_away(below=best):
            return self._without_plan()
        if is_beside_a_pole(landscape, best):
            return self._verdict(Status.STOPPED, _BESIDE_A_POLE)
        return self._judged(tidied(landscape, best), is_settled, search)

    def _judged(self, best: Point, is_settled: bool, search: Search) -> Verdict:
        landscape, proof = self._landscape, self._proof
        if not landscape.has_objective:
            return self._verdict(Status.OPTIMAL, "Other plans may meet the target and the constraints too.", best)
        proven = self._proven(best)
        if proven is None and proof.kind is not None and not landscape.whole.any():
            # The plan gives a better scale than the first guess did.
            proven = self._by_proof(best.x) or self._proven(best)
        if proven is not None:
            return proven
        self._note_doubts(best)
        status, message = (Status.LOCAL, "") if is_settled else (Status.STOPPED, _STILL_IMPROVING)
        return self._verdict(status, message, best)._replace(tally=search.tally(best))

    def _has_run_away(self, below: Point | None = None) -> bool:
        """With a plan to be `below`, a variable that drifts off for little or no gain does not count."""
        ceiling = math.inf if below is None else below.cost - CREEPING * abs(below.cost)
        return any(end.has_run_away and end.cost < ceiling for end in self._ends)

    def _is_unbounded(self) -> bool:
        """The conic solver takes a slight curve for a straight line, so a search must have followed its ray."""
        is_followed = self._has_run_away() or (self._proof.kind is Kind.PIECEWISE_LINEAR and self._best() is not None)
        return self._proof.bound.status is Status.UNBOUNDED and is_followed

    def _is_decided(self, starts: int) -> bool:
        """A few starts come before a proof that there is no plan, as a guard against rounding."""
        if self._best() is not None or self._has_run_away():
            return self._is_unbounded()
        if starts == _STARTS_BEFORE_PROOF:
            return self._proof.conflict(self._nearest_miss()) is not None
        return bool(self._landscape.whole.any()) and self._proof.linear_conflict is not None

    def _nearest_miss(self) -> Floats:
        return min(self._ends, key=lambda end: end.rank).x if self._ends else first_guess(self._landscape, self._saved)

    def _note_doubts(self, best: Point) -> None:
        proof = self._proof
        if proof.bound.is_remote and proof.bound.cost >= best.cost - 1e-2 * abs(best.cost):
            note(
                f"The objective nears {self._landscape.problem.sense * proof.bound.cost:.6g} only as the variables "
                f"grow without end, so this plan's sizes mean little. {_ADD_BOUNDS}"
            )
        elif self._has_run_away(below=best):
            note(f"From other starting values, {_RUNS_AWAY}. {_ADD_BOUNDS}")
        if proof.lacks_solver:
            note("A proof that this plan is best would need the Clarabel library, which this computer does not have.")
        if node := proof.unbounded_node:
            note(f"To allow a proof, give upper and lower bounds to the variables behind {node.origin}.", node.origin)

    def _without_plan(self) -> Verdict:
        landscape, proof = self._landscape, self._proof
        if self._best() is not None or self._has_run_away():
            if self._is_unbounded():
                return self._verdict(Status.UNBOUNDED, _ADD_BOUNDS)._replace(engine=proof.engine)
            return self._verdict(Status.STOPPED, f"No best plan was found: {_RUNS_AWAY}. {_ADD_BOUNDS}")
        if (close := self._close_enough(nearest := self._nearest_miss())) is not None:
            return close
        if (conflict := proof.conflict(nearest)) is not None:
            return self._verdict(Status.INFEASIBLE, "")._replace(engine=proof.engine, conflict=conflict)
        if not self._ends:
            return self._verdict(Status.STOPPED, _ONLY_ERRORS)
        misses = landscape.misses(landscape.values(nearest))
        miss = Miss(nearest, np.where(misses > landscape.tolerances(nearest), misses, 0.0))
        message = (
            f"No plan that meets the constraints was found from {len(self._ends):,} starts, though there may be one. "
            "Type other starting values in the variable cells, or ease a constraint."
        )
        return self._verdict(Status.STOPPED, message)._replace(miss=miss)

    def _close_enough(self, nearest: Floats) -> Verdict | None:
        """People ask for a sum of squared errors to have the Value Of 0, and Solver accepts one that is nearly so."""
        landscape, rows = self._landscape, self._landscape.problem.rows
        if landscape.has_objective or not (self._ends and rows and landscape.is_equation[-1]):
            return None
        if isinstance(target := rows[-1].right, Linear):
            return None
        landscape.leeway[-1] = _SOLVERS_PRECISION * min(abs(target) or 1.0, 1.0)
        point, missed = landscape.point(nearest), landscape.misses(landscape.values(nearest))[-1]
        if point.miss:
            landscape.leeway[-1] = 0.0
            return None
        note(
            f"No plan was found that meets the target exactly. This one misses it by {missed:.2g}, which Solver allows."
        )
        return self._verdict(Status.LOCAL, "", point)

    def _verdict(self, status: Status, message: str, point: Point | None = None) -> Verdict:
        landscape, least = self._landscape, self._proof.bound.cost
        verdict = Verdict(status, _BY_TEXTURE[landscape.texture], _SEARCH, message)
        if point is None:
            return verdict
        with landscape.effort.unbroken():
            verdict = checked(verdict, landscape, self._formulas, point)
        has_gap = point.cost and -math.inf < least <= point.cost
        return verdict._replace(gap=(point.cost - least) / abs(point.cost)) if has_gap else verdict
