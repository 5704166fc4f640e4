"""Hands a program to the barrier method, whose steps are in `kernels.interior.barrier`."""

import math
from collections.abc import Iterator

import numpy as np

from xlsolver.engine import jit
from xlsolver.engine.interior.cholesky import Cholesky
from xlsolver.engine.interior.ordering import Pause, inverse
from xlsolver.engine.kernels.interior import state
from xlsolver.matrix import Columns, Floats
from xlsolver.program import EQUAL, Program

_CORRECTORS = 3


class Barrier:
    """For a program in balanced units. Fixed variables are left out, and each inequality gets a slack."""

    def __init__(self, program: Program, pause: Pause) -> None:
        self._program, self._pause, rows = program, pause, len(program.rhs)
        self._moving, loose = np.flatnonzero(program.lower < program.upper), np.flatnonzero(program.relations != EQUAL)
        signs = -program.relations[loose].astype(float)
        slacks = Columns(np.arange(len(loose) + 1, dtype=np.int32), loose.astype(np.int32), signs)
        self._columns = program.matrix.columns.picked(self._moving).beside(slacks)
        self._kernels = jit.require("interior", tiny=jit.is_tiny(rows, len(self._moving), len(self._columns.row)))
        self._cholesky = Cholesky(self._kernels, self._columns, rows, pause)
        self._width = len(self._moving) + len(loose)

    def work(self) -> float:
        """Of the factor's part in one iteration, in the simplex method's units."""
        return self._cholesky.work()

    def errors(self) -> Iterator[float]:
        """Each point's relative distance from optimality, until the arithmetic breaks down."""
        program, kernels, cholesky = self._program, self._kernels, self._cholesky
        lower, upper = self._with_slacks(program.lower, 0.0), self._with_slacks(program.upper, np.inf)
        below, above = np.flatnonzero(np.isfinite(lower)), np.flatnonzero(np.isfinite(upper))
        rhs = program.rhs - program.matrix.times(np.where(program.lower < program.upper, 0.0, program.lower))
        weight = np.ones(self._width)
        self._arrays = (
            *self._columns._replace(row=inverse(cholesky.order)[self._columns.row]),
            self._with_slacks(-program.cost if program.maximise else program.cost, 0.0),
            rhs[cholesky.order],
            np.r_[below, above].astype(np.int32),
            np.r_[np.ones(len(below)), -np.ones(len(above))],
            np.r_[lower[below], upper[above]],
            weight,
        )
        sizes = len(rhs), cholesky.border, self._width, len(below) + len(above)
        self._state = kernels.workspace(state.Barrier, kernels.lay_out_barrier, *sizes)
        kernels.load_barrier(self._state, *self._arrays)
        cholesky.factorise(weight)
        kernels.begin(self._state, cholesky.factor, np.clip(0.0, lower, upper))
        while math.isfinite(error := kernels.assess(self._state)):
            yield error
            while not self._step(weight):
                kernels.assess(self._state)

    def _step(self, weight: Floats) -> bool:
        self._cholesky.factorise(weight)
        self._pause()
        return bool(self._kernels.take_step(self._state, self._cholesky.factor, _CORRECTORS))

    def plan_and_duals(self) -> tuple[Floats, Floats]:
        """At the latest point."""
        program, x, y = self._program, np.empty(self._width), np.empty(len(self._program.rhs))
        self._kernels.read_point(self._state, x, y)
        plan, duals = program.lower.copy(), np.empty(len(y))
        plan[self._moving], duals[self._cholesky.order] = x[: len(self._moving)], -y if program.maximise else y
        return plan, duals

    def _with_slacks(self, values: Floats, of_slacks: float) -> Floats:
        return np.concatenate([values[self._moving], np.full(self._width - len(self._moving), of_slacks)])
