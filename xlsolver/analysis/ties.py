"""Other plans that are just as good."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.resolving import is_little_work, optimum
from xlsolver.analysis.runaway import without_dust
from xlsolver.analysis.slack_form import SlackForm
from xlsolver.analysis.vertex import NOISE, Vertex, scrambled, unit
from xlsolver.engine.outcome import AT_UPPER, AT_ZERO
from xlsolver.engine.progress import Progress
from xlsolver.matrix import Floats
from xlsolver.program import Status

# Two solves may each be off by their noise, and the other's is not known.
_APART = 100


class Ties(NamedTuple):
    unique: bool
    alternative: Floats | None
    """Another optimal plan."""
    lowest: Floats
    """Each variable's least value over all optimal plans, or NaN where that was not worked out."""
    highest: Floats

    @property
    def has_ranges(self) -> bool:
        return not np.isnan(self.lowest).any()


def find_ties(vertex: Vertex, thorough: bool = True, deadline: float = math.inf, own: int | None = None) -> Ties | None:
    """Without `thorough`, leaves out what would be much work: the ranges, or everything.

    Plans count as different only if they differ in the first `own` variables.
    """
    x = vertex.value[: vertex.columns]
    if not vertex.tied.any():
        return Ties(True, None, x.copy(), x.copy())
    if not thorough and not is_little_work(vertex.program, 1 + 2 * (vertex.basis[vertex.tied] == AT_ZERO).sum()):
        return None
    face = _Face(vertex, deadline, own)
    for aim in _ways_out(vertex):
        face.explore(aim)
    if (face.lowest == face.highest).all():
        return Ties(True, None, x.copy(), x.copy())
    # With one way to move and an end each way, the optimal plans form a line whose ends have both been seen.
    if vertex.tied.sum() > 1 or face.is_endless:
        loose = np.flatnonzero(vertex.loose[: vertex.columns][:own]).tolist()
        if not thorough and not is_little_work(vertex.program, 2 * len(loose)):
            unknown = np.full(len(x), np.nan)
            return None if face.alternative is None else Ties(False, face.alternative, unknown, unknown.copy())
        progress = Progress()
        for done, variable in enumerate(loose):
            progress.report(f"ranges over all optimal plans, {done:,} of {len(loose):,} variables")
            face.stretch(variable)
    return Ties(face.alternative is None, face.alternative, face.lowest, face.highest)


def _ways_out(vertex: Vertex) -> Iterator[Floats]:
    """Objectives to maximise, of which one at least leads to another optimal plan if there is any."""
    is_free = vertex.basis == AT_ZERO
    away = (vertex.tied & ~is_free) * np.where(vertex.basis == AT_UPPER, -1.0, 1.0)
    if away.any():
        yield away * np.abs(scrambled(len(away)))
    for variable in np.flatnonzero(vertex.tied & is_free):
        for sign in 1.0, -1.0:
            yield sign * unit(int(variable), len(away))


class _Face:
    """The optimal plans seen so far."""

    def __init__(self, vertex: Vertex, deadline: float, own: int | None) -> None:
        self._own = own
        self._form = SlackForm(vertex.program, deadline)
        self._program = self._form.face(vertex.priced)._replace(maximise=True)
        self._vertex, self._basis = vertex, vertex.basis
        self._x = vertex.value[: vertex.columns]
        self.lowest, self.highest = self._x.copy(), self._x.copy()
        self.alternative: Floats | None = None
        self.is_endless = False

    def explore(self, aim: Floats) -> bool:
        """Whether the aim has a maximum."""
        program, count = self._program._replace(cost=aim), len(self._x)
        outcome = self._form.solve(program, self._basis)
        if outcome.status is Status.UNBOUNDED and outcome.ray is not None:
            self.is_endless = True
            ray = without_dust(program, outcome.ray)[:count]
            self._note(self._x + ray * (np.abs(self._x).max() or 1.0) / np.abs(ray).max())
            return False
        self._basis = self._form.basis_of(optimum(outcome))
        assert outcome.x is not None
        self._note(outcome.x[:count])
        return True

    def stretch(self, variable: int) -> None:
        """Finds the variable's least and greatest value."""
        aim = unit(variable, self._form.width)
        if self.lowest[variable] > self._program.lower[variable] and not self.explore(-aim):
            self.lowest[variable] = -np.inf
        if self.highest[variable] < self._program.upper[variable] and not self.explore(aim):
            self.highest[variable] = np.inf

    def _note(self, plan: Floats) -> None:
        count = len(plan)
        noise = self._vertex.noise[:count] + _APART * NOISE * np.abs(plan)
        differs = self._vertex.loose[:count] & (np.abs(plan - self._x) > noise)
        plan = np.where(differs, plan, self._x)
        self.lowest, self.highest = np.minimum(self.lowest, plan), np.maximum(self.highest, plan)
        if self.alternative is None and differs[: self._own].any():
            self.alternative = plan
