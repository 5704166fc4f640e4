"""Guesses good whole-number plans for a program whose variables are decided period by period.

A sweep goes forward in time. It searches one period while later ones may still have fractions, keeps what it found,
and moves on (relax and fix). A plan is then improved by searching a window of periods again with all other whole
numbers held (fix and optimise). Steps are counted, not timed, so the plans come in the same order on every run.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from xlsolver.engine import simplex
from xlsolver.engine.binding import Binding
from xlsolver.engine.kernels.simplex import state
from xlsolver.engine.kernels.simplex.branching import Tree
from xlsolver.engine.outcome import Outcome
from xlsolver.matrix import Floats
from xlsolver.program import Program

_DEEPEST = 2000
# A variable with no bound gets one this many times as far out as any in the relaxed plan.
_REACH = 4
# Gains below this share of the objective's terms are not looked for.
_MARGIN = 1e-8
_MOST_RETREATS = 30


class Windows:
    """`relaxed` is the optimum with fractions allowed. `pause` is called often, and may raise to end the work."""

    def __init__(self, program: Program, relaxed: Outcome, pause: Callable[[], None]) -> None:
        assert program.integer is not None and program.periods is not None and relaxed.x is not None
        assert relaxed.basis is not None
        whole, self._pause = np.flatnonzero(program.integer), pause
        periods = np.unique(program.periods[whole], return_inverse=True)[1]
        # Within a period, whether to deal is settled before how much.
        order = np.lexsort(((program.upper - program.lower)[whole] > 1, periods))
        self._variables, self._width = whole[order].astype(np.int32), len(program.cost)
        self._periods = int(periods.max()) + 1
        self._first = np.searchsorted(periods[order], np.arange(self._periods + 1))
        near = relaxed.x[self._variables]
        reach = _REACH * (1 + np.abs(near).max())
        self._lower = np.maximum(program.lower[self._variables], np.floor(near - reach))
        self._upper = np.minimum(program.upper[self._variables], np.ceil(near + reach))
        self._margin = _MARGIN * float(np.abs(program.cost) @ np.abs(relaxed.x))
        self._binding, self.is_swept = Binding(program), False
        self._kernels = kernels = self._binding.kernels
        self._tree = kernels.workspace(Tree, kernels.lay_out_tree, _DEEPEST)
        self._workspace = self._binding.factorised(relaxed.basis)[0]
        kernels.begin(self._workspace, state.DUAL, simplex.PATIENCE)

    def sweep(self, steps: int) -> Iterator[Floats]:
        """After each period, the whole numbers so far, with later ones as near 0 as can be, and 0 for the rest.

        Where a period has no plan, earlier ones are opened again. If that fails too, it ends with `is_swept` false.
        """
        self._confine(slice(None), self._lower, self._upper)
        values, begin, end, retreats = np.clip(0.0, self._lower, self._upper), 0, 1, 0
        while begin < self._periods:
            part = self._span(begin, end)
            if (found := self._search(part, math.inf, steps)) is not None:
                values[part] = found[0]
                self._confine(part, values, values)
                begin, end = end, end + 1
                yield self._as_plan(values)
            elif begin == 0 or (retreats := retreats + 1) > _MOST_RETREATS:
                return
            else:
                begin = max(2 * begin - end, 0)
                self._confine(self._span(begin, end), self._lower, self._upper)
        self.is_swept = True

    def improvements(self, plan: Floats, width: int, steps: int) -> Iterator[Floats]:
        """Ever better plans, from one pass of overlapping windows of `width` periods."""
        values = plan[self._variables]
        self._confine(slice(None), values, values)
        cost = self._kernels.begin_tree(self._workspace, self._tree, self._variables, 0, values, math.inf, 0.0)
        for begin in range(0, self._periods, (width + 1) // 2):
            part = self._span(begin, min(begin + width, self._periods))
            self._confine(part, self._lower, self._upper)
            if (found := self._search(part, cost, steps)) is not None:
                values[part], cost = found
                yield self._as_plan(values)
            self._confine(part, values, values)

    def _as_plan(self, values: Floats) -> Floats:
        plan = np.zeros(self._width)
        plan[self._variables] = values
        return plan

    def _span(self, begin: int, end: int) -> slice:
        return slice(self._first[begin], self._first[end])

    def _confine(self, part: slice, lower: Floats, upper: Floats) -> None:
        variables = self._variables[part]
        self._kernels.confine(self._workspace, variables, len(variables), lower[part], upper[part])

    def _search(self, part: slice, to_beat: float, steps: int) -> tuple[Floats, float] | None:
        """The best values and their cost. It goes on past `steps` only while it has no plan at all."""
        kernels, tree, variables = self._kernels, self._tree, self._variables[part]
        values, best = np.empty(len(variables)), to_beat
        kernels.begin_tree(self._workspace, tree, variables, len(variables), values, to_beat, self._margin)
        for step in range(10 * (steps + len(variables))):
            is_done, best, _ = kernels.search(self._workspace, tree, 1)
            self._pause()
            if is_done or (step >= steps and best < math.inf):
                break
        kernels.end_tree(self._workspace, tree)
        return (values, best) if best < to_beat else None
