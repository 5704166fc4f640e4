"""Chooses, from a program's structure alone, the transformations and the method by which our own engine solves it."""

from typing import NamedTuple

import numpy as np

from xlsolver.engine import dual_form, generation, presolve, simplex
from xlsolver.engine.outcome import Basis, Outcome
from xlsolver.program import EQUAL, NO_LIMIT, Program

SMALL = 200
"""With no more rows and columns than this together, nothing pays but the simplex method itself."""

# Rows are generated if there are this many inequalities for each variable, and columns in the opposite case.
_TALL = _WIDE = 15
_LEAST_GENERATED = 2000
# The dual is solved if it has at most this share of the rows.
_SMALLER_DUAL = 0.5
_LEAST_PRESOLVED_ROWS = 100


class Route(NamedTuple):
    engine: str
    deadline: float

    def solve(self, program: Program, start: Basis | None) -> Outcome:
        if (program.rhs * program.relations <= -NO_LIMIT).any():
            return generation.without_unlimited_rows(program, start, self._by_shape)
        return self._by_shape(program, start)

    def by_simplex(self, program: Program, start: Basis | None) -> Outcome:
        method = "auto" if self.engine == "interior" else self.engine
        return simplex.solve(program, method, start=start, deadline=self.deadline)

    def _by_shape(self, program: Program, start: Basis | None) -> Outcome:
        if self.engine != "interior" and _is_tall(program):
            return generation.by_rows(program, start, self.by_simplex)
        if _has_smaller_dual(program):
            return dual_form.solve(program, start, self._by_width)
        return self._by_width(program, start)

    def _by_width(self, program: Program, start: Basis | None) -> Outcome:
        if self.engine != "interior" and _is_wide(program):
            return generation.by_columns(program, start, self.by_simplex)
        if start is not None and self.engine != "interior":
            return self.by_simplex(program, start)
        if _may_shrink(program):
            return presolve.solve(
                program, self._from_cold, self.by_simplex, "dual" if self.engine == "auto" else self.engine
            )
        return self._from_cold(program, None)

    def _from_cold(self, program: Program, start: Basis | None) -> Outcome:
        if self.engine == "interior":
            from xlsolver.engine.interior import Interior

            return Interior(program).solve(self.deadline)
        return self.by_simplex(program, start)


def _is_tall(program: Program) -> bool:
    rows, columns = program.matrix.shape
    least = max(_TALL * columns, _LEAST_GENERATED)
    return rows >= least and int(np.count_nonzero(program.relations != EQUAL)) >= least


def _is_wide(program: Program) -> bool:
    """A variable with two bounds may end at either, so the simplex method's bound flipping suits it better."""
    rows, columns = program.matrix.shape
    if columns < max(_WIDE * rows, _LEAST_GENERATED):
        return False
    return 2 * int(np.isfinite(program.upper - program.lower).sum()) < columns


def _has_smaller_dual(program: Program) -> bool:
    rows, columns = program.matrix.shape
    if rows + columns <= SMALL or columns > 4 * rows:
        return False
    return columns - int(dual_form.becomes_bound(program).sum()) <= _SMALLER_DUAL * rows


def _may_shrink(program: Program) -> bool:
    return len(program.rhs) >= _LEAST_PRESOLVED_ROWS
