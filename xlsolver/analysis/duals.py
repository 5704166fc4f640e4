"""Duals that belong to the model, not to one basis: a rate for a rise, one for a fall, and how far each holds."""

import math
import time
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.resolving import Unsettled, is_little_work
from xlsolver.analysis.slack_form import SlackForm, Slope
from xlsolver.analysis.vertex import NOISE, Vertex, unit
from xlsolver.engine.outcome import BASIC, Ranges
from xlsolver.engine.progress import Progress
from xlsolver.matrix import Floats
from xlsolver.program import Status

_MOST_PAIRED = 300
# Each of two rates compared is a quotient of two solves, so the noise of four adds up.
_PARALLEL = 10 * NOISE


class TrueDuals(NamedTuple):
    """Both rates are per unit rise, as a dual is. Where any move leaves no plan, it is infinite and holds for 0."""

    up: Floats
    down: Floats
    holds_up: Floats
    holds_down: Floats


def true_duals(
    vertex: Vertex, classic: Ranges, wanted: Sequence[int], thorough: bool, deadline: float
) -> TrueDuals | None:
    """As many as `classic` has, of which the rows `wanted` are true. None if it is much work and not `thorough`."""
    assert vertex.outcome.duals is not None
    rows, duals = len(vertex.outcome.duals), vertex.outcome.duals[: len(classic.rhs_increase)]
    found = TrueDuals(duals.copy(), duals.copy(), classic.rhs_increase.copy(), classic.rhs_decrease.copy())
    if not vertex.is_degenerate and not vertex.tied.any():
        return found
    # A move within the basis costs about a quarter of a solve.
    if not thorough and not is_little_work(vertex.program, len(wanted) / 4):
        return None
    mover, progress, open_questions = _Mover(vertex, deadline), Progress(), []
    for done, row in enumerate(wanted):
        progress.report(f"looking for degenerate constraints, {done:,} of {len(wanted):,}")
        if time.monotonic() > deadline:
            raise Unsettled("The time limit was reached.")
        change = mover.change(unit(row, rows))
        for sign, holds in (1, found.holds_up), (-1, found.holds_down):
            holds[row], is_final = mover.room(sign * change)
            if not is_final:
                open_questions.append((row, sign))
    if not thorough and not is_little_work(vertex.program, 2 * len(open_questions)):
        return None
    for done, (row, sign) in enumerate(open_questions):
        progress.report(f"one-sided duals, {done:,} of {len(open_questions):,}")
        rates, holds = (found.up, found.holds_up) if sign > 0 else (found.down, found.holds_down)
        direction = sign * unit(row, rows)
        slope = mover.slope(direction, holds[row])
        rate = sign * mover.rate(slope)
        if abs(rate - duals[row]) > vertex.price_noise[vertex.columns + row]:
            rates[row] = rate + 0.0
        holds[row] = 0.0 if slope is None else mover.reach(slope, direction)
    return found


def marginal_cost(vertex: Vertex, direction: Floats) -> float:
    """The objective's rate of change as the right-hand sides start to move in this direction."""
    mover = _Mover(vertex, math.inf)
    return mover.rate(mover.slope(direction, mover.room(mover.change(direction))[0]))


class _Mover:
    """Moves the right-hand sides: within the basis where that settles the question, else by further solves."""

    def __init__(self, vertex: Vertex, deadline: float) -> None:
        self._vertex, self._deadline = vertex, deadline

    @cached_property
    def _form(self) -> SlackForm:
        return SlackForm(self._vertex.program, self._deadline)

    def change(self, direction: Floats) -> Floats:
        """How each value moves against its bounds, if the basis stays."""
        shift = np.concatenate([np.zeros(self._vertex.columns), direction])
        return np.asarray(self._vertex.response(np.where(self._vertex.basis == BASIC, 0.0, shift)) - shift)

    def room(self, change: Floats) -> tuple[float, bool]:
        """How far the basis's duals are known to hold, and whether that is as far as they do."""
        vertex = self._vertex
        moving = np.flatnonzero(change)
        rises = change[moving] > 0
        gaps = np.where(rises, (vertex.upper - vertex.value)[moving], (vertex.value - vertex.lower)[moving])
        steps = np.where(gaps > vertex.noise[moving], gaps, 0.0) / np.abs(change[moving])
        step = float(steps.min(initial=np.inf))
        if step in (0, math.inf) or not vertex.loose[moving[steps == step]].all():
            return step, step > 0
        if vertex.tied.sum() > 1 or vertex.loose.sum() > _MOST_PAIRED:
            return step, False
        alone = float(steps[~vertex.loose[moving]].min(initial=np.inf))
        return min(alone, self._room_along_the_tie(change)), True

    def _room_along_the_tie(self, change: Floats) -> float:
        """With one tie, each bound on what it moves limits the move along it from above or from below.

        There is room until some such pair of limits meets (Fourier and Motzkin), which takes no solve.
        """
        vertex, loose = self._vertex, self._vertex.loose
        gaps = np.concatenate([(vertex.upper - vertex.value)[loose], (vertex.value - vertex.lower)[loose]])
        tie, change = (np.concatenate([vector[loose], -vector[loose]]) for vector in (vertex.along_ties, change))
        gaps, rates = gaps.clip(min=0) / np.abs(tie), change / np.abs(tie)
        above, below = rates[tie > 0, None], rates[tie < 0]
        closing, between = above + below, gaps[tie > 0, None] + gaps[tie < 0]
        meets = closing > _PARALLEL * (np.abs(above) + np.abs(below))
        return float((between[meets] / closing[meets]).min(initial=np.inf))

    def slope(self, direction: Floats, room: float) -> Slope | None:
        vertex = self._vertex
        assert vertex.outcome.duals is not None
        if room > 0:
            return Slope(float(vertex.outcome.duals @ direction), vertex.priced, vertex.basis)
        return self._form.slope(vertex.touching, vertex.basis, direction)

    def rate(self, slope: Slope | None) -> float:
        return slope.rate if slope else -math.inf if self._vertex.program.maximise else math.inf

    def reach(self, slope: Slope, direction: Floats) -> float:
        _, outcome = self._form.reach(slope, direction, 0.0, math.inf)
        return math.inf if outcome.status is Status.UNBOUNDED else outcome.objective
