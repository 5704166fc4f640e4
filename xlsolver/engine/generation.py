"""Solves a very tall or very wide program through a small, growing part of it.

Each round solves the part from the last basis, scans the whole program for the rows that the plan breaks or the
columns that would improve it, and takes in the most urgent ones. When there are none, the part's answer is the whole's.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlsolver.engine import lines
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, BASIC, Basis, Outcome, Solve, resting_place
from xlsolver.engine.progress import Progress
from xlsolver.matrix import Floats
from xlsolver.program import EQUAL, NO_LIMIT, Program, Status

Picks = NDArray[np.intp]

# A line is urgent only beyond this share of its right-hand side or cost.
_ROUNDING = 1e-13
_REAL_PROGRESS = 1e-9
_LEAST_BATCH = 50
# A part larger than this share saves too little, and the whole is solved instead.
_LARGEST_PART = 0.25
# Up to this share of the lines, picking them out is quicker than a pass over all.
_FEW = 0.03
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


class _Generator(ABC):
    """`basis` is that of the whole program, in which the lines start at `offset`. Lines left out are at `idle`."""

    noun: str
    offset: int
    basis: Basis
    idle: Basis

    def __init__(self, program: Program, whole: lines.Lines, start: Basis | None) -> None:
        self.program, self.whole, self.is_warm = program, whole, start is not None
        self.batch = max(whole.shape[1], _LEAST_BATCH)

    @cached_property
    def lengths(self) -> Floats:
        return lines.lengths(self.whole)

    @abstractmethod
    def apply(self, picks: Picks) -> Program: ...

    @abstractmethod
    def invert(self, part: Outcome, picks: Picks) -> Outcome:
        """The part's answer in terms of the whole, which it may not yet satisfy."""

    @abstractmethod
    def urgency(self, outcome: Outcome) -> Floats | None:
        """Positive for the lines that would change the outcome. None if none can."""

    @abstractmethod
    def places(self, picks: Picks) -> Picks:
        """Where the part's basis lies in the whole's."""

    def active(self) -> NDArray[np.bool_]:
        return np.not_equal(self.basis[self.offset : self.offset + len(self.idle)], self.idle)

    def solve_part(self, picks: Picks, inner: Solve) -> Outcome:
        part = inner(self.apply(picks), self.basis[self.places(picks)] if self.is_warm else None)
        if part.basis is not None:
            self.basis[self.places(picks)], self.is_warm = part.basis, True
        return self.invert(part, picks)

    def solve(self, inner: Solve) -> Outcome:
        picks = np.union1d(np.flatnonzero(self.active()), self._sample(2 * self.batch))
        progress, iterations, objective, count = Progress(), 0, math.nan, len(self.idle)
        while len(picks) <= max(_LARGEST_PART * count, 4 * self.batch):
            outcome = self.solve_part(picks, inner)
            iterations += outcome.iterations
            # If the most urgent lines left the optimum where it was, all that seem urgent are within rounding.
            is_settled = outcome.objective == objective and not outcome.iterations
            if is_settled or not len(entering := self._entering(outcome, picks)):
                return outcome._replace(iterations=iterations)
            progress.report(f"{len(picks):,} of {count:,} {self.noun} in play, {iterations:,} iterations")
            # Lines leave only after real progress, so no part can come round again.
            active = picks[self.active()[picks]]
            has_moved = abs(outcome.objective - objective) > _REAL_PROGRESS * abs(objective)
            staying = active if has_moved and len(picks) > 3 * max(self.batch, len(active)) else picks
            picks, objective = np.r_[staying, entering], outcome.objective
        outcome = inner(self.program, self.basis if self.is_warm else None)
        return outcome._replace(iterations=iterations + outcome.iterations)

    def _entering(self, outcome: Outcome, picks: Picks) -> Picks:
        """Where many lines matter, the part doubles each round, so that the rounds stay few."""
        if (urgency := self.urgency(outcome)) is None:
            return picks[:0]
        urgency[picks] = 0.0
        is_optimal = outcome.status is Status.OPTIMAL
        wanted = max(self.batch, int(self.active()[picks].sum()) if is_optimal else len(picks))
        urgent = self._most_urgent(urgency, wanted)
        if not is_optimal and 0 < len(urgent) < wanted:
            # A ray shows one fault at a time, and the part may have many.
            return np.union1d(urgent, np.setdiff1d(self._sample(wanted), picks))
        return urgent

    def _most_urgent(self, urgency: Floats, count: int) -> Picks:
        urgent = np.flatnonzero(urgency > 0)
        if len(urgent) <= count:
            return urgent
        lengths = lines.lengths(self.whole[urgent]) if len(urgent) < _FEW * len(urgency) else self.lengths[urgent]
        return np.sort(urgent[np.argpartition(urgency[urgent] / lengths, -count)[-count:]])

    def _sample(self, count: int) -> Picks:
        """Scattered by the golden ratio, which falls in with no period of the model's."""
        shares = np.arange(count, 2 * count) * _GOLDEN_RATIO % 1
        return np.unique((shares * len(self.idle)).astype(np.intp))


class _Rows(_Generator):
    noun = "constraints"

    def __init__(self, program: Program, start: Basis | None) -> None:
        super().__init__(program, lines.rows_of(program.matrix), start)
        self.offset, self.idle = len(program.cost), np.full(len(program.rhs), BASIC, np.int8)
        self.basis = np.r_[resting_place(program.lower, program.upper)[0], self.idle] if start is None else start.copy()
        self.equal = np.flatnonzero(program.relations == EQUAL)
        self.rounding = _ROUNDING * np.abs(program.rhs)

    def places(self, picks: Picks) -> Picks:
        return np.concatenate([np.arange(self.offset), self.offset + picks])

    def apply(self, picks: Picks) -> Program:
        program, matrix = self.program, lines.as_matrix(self.whole[picks])
        return program._replace(matrix=matrix, rhs=program.rhs[picks], relations=program.relations[picks])

    def invert(self, part: Outcome, picks: Picks) -> Outcome:
        if part.x is None:
            ray = _spread(part.ray, picks, len(self.idle)) if part.status is Status.INFEASIBLE else part.ray
            return part._replace(ray=ray, basis=None)
        activity = self.whole @ part.x
        activity[picks] = part.activity
        return part._replace(activity=activity, duals=_spread(part.duals, picks, len(self.idle)), basis=self.basis)

    def urgency(self, outcome: Outcome) -> Floats | None:
        if outcome.status not in (Status.OPTIMAL, Status.UNBOUNDED):
            return None
        is_ray = outcome.activity is None
        short = -(self.whole @ outcome.ray) if outcome.activity is None else self.program.rhs - outcome.activity
        urgency: Floats = short * self.program.relations
        urgency[self.equal] = np.abs(short[self.equal])
        urgency -= _ROUNDING * self.lengths if is_ray else self.rounding
        return urgency


class _Columns(_Generator):
    noun = "variables"

    def __init__(self, program: Program, start: Basis | None) -> None:
        super().__init__(program, lines.columns_of(program.matrix), start)
        self.offset, (self.idle, self.rest) = 0, resting_place(program.lower, program.upper)
        self.basis = np.r_[self.idle, np.full(len(program.rhs), BASIC, np.int8)] if start is None else start.copy()
        self.rounding = _ROUNDING * np.abs(program.cost)
        self.can_rise = (self.idle != AT_UPPER) & (program.lower < program.upper)
        self.can_fall = self.idle != AT_LOWER
        self.resting = np.flatnonzero(self.rest)

    def places(self, picks: Picks) -> Picks:
        return np.concatenate([picks, len(self.idle) + np.arange(len(self.program.rhs))])

    def _left_out(self, picks: Picks) -> tuple[Floats, float]:
        """What the variables outside the part add to the rows and to the objective."""
        others = np.setdiff1d(self.resting, picks, assume_unique=True)
        if not len(others):
            return np.zeros(len(self.program.rhs)), 0.0
        x = np.zeros(len(self.rest))
        x[others] = self.rest[others]
        return x @ self.whole, float(self.program.cost @ x)

    def apply(self, picks: Picks) -> Program:
        program = self.program
        self.added, constant = self._left_out(picks)
        return program._replace(
            cost=program.cost[picks],
            matrix=lines.as_matrix(self.whole[picks].T),
            rhs=program.rhs - self.added,
            lower=program.lower[picks],
            upper=program.upper[picks],
            constant=program.constant + constant,
        )

    def invert(self, part: Outcome, picks: Picks) -> Outcome:
        x = self.rest.copy()
        if part.activity is None:
            if part.status is not Status.UNBOUNDED:
                return part._replace(basis=None)
            x[picks] = part.feasible_point
            return part._replace(ray=_spread(part.ray, picks, len(x)), feasible_point=x, basis=None)
        reduced = self.program.cost - self.whole @ part.duals
        x[picks], reduced[picks] = part.x, part.reduced_costs
        activity = np.where(self.basis[len(x) :] == BASIC, part.activity + self.added, self.program.rhs)
        return part._replace(x=x, activity=activity, reduced_costs=reduced, basis=self.basis)

    def urgency(self, outcome: Outcome) -> Floats | None:
        if outcome.reduced_costs is not None:
            gain, rounding = outcome.reduced_costs * (1 if self.program.maximise else -1), self.rounding
        elif outcome.status is Status.INFEASIBLE:
            gain, rounding = self.whole @ outcome.ray, _ROUNDING * self.lengths
        else:
            return None
        return np.where(np.where(gain > 0, self.can_rise, self.can_fall), np.abs(gain) - rounding, 0.0)


def by_rows(program: Program, start: Basis | None, inner: Solve) -> Outcome:
    outcome = _Rows(program, start).solve(inner)
    if outcome.status is not Status.UNBOUNDED:
        return outcome
    # No row cuts the ray, but it proves nothing unless some plan meets them all.
    any_plan = by_rows(program._replace(cost=np.zeros_like(program.cost)), None, inner)
    return outcome._replace(feasible_point=any_plan.x) if any_plan.status is Status.OPTIMAL else any_plan


def without_unlimited_rows(program: Program, start: Basis | None, inner: Solve) -> Outcome:
    """A right-hand side of 1E+30 means no limit, which a transformation would take for a number."""
    return _Rows(program, start).solve_part(np.flatnonzero(program.rhs * program.relations > -NO_LIMIT), inner)


def by_columns(program: Program, start: Basis | None, inner: Solve) -> Outcome:
    return _Columns(program, start).solve(inner)


def _spread(values: Floats | None, picks: Picks, size: int) -> Floats:
    whole = np.zeros(size)
    whole[picks] = values
    return whole
