"""Chooses, from a program's structure alone, the transformations and the method by which our own engine solves it."""

from typing import NamedTuple

import numpy as np

from xlsolver.engine import dual_form, generation, presolve, race, simplex
from xlsolver.engine.outcome import Basis, Outcome
from xlsolver.program import EQUAL, NO_LIMIT, Program

# Rows are generated if there are this many inequalities for each variable, and columns in the opposite case.
_TALL, _WIDE = 25, 50
# Generation pays from this many entries on. Where the variables are boxed, bound flipping holds its own for longer.
_LEAST_GENERATED, _LEAST_BOXED = 50_000, 300_000
# With fewer entries in each line, as in a network, the simplex method touches few lines anyway.
_SHORTEST_LINE = 3
# The dual is solved if it has at most this share of the rows.
_SMALLER_DUAL = 0.5
# Neither presolve nor the dual pays with fewer rows.
_LEAST_ROWS = 100
_DENSE = 0.3
_FEW = 0.05


class Route(NamedTuple):
    engine: str
    deadline: float

    def solve(self, program: Program, start: Basis | None) -> Outcome:
        if (program.rhs * program.relations <= -NO_LIMIT).any():
            return generation.without_unlimited_rows(program, start, self._by_shape)
        if program.blocks is not None and self.engine == "auto":
            from xlsolver.engine import blocks

            if (found := blocks.solve(program, start, self.by_simplex, self.deadline)) is not None:
                return found
        return self._by_shape(program, start)

    def by_simplex(self, program: Program, start: Basis | None) -> Outcome:
        return simplex.solve(program, self._method(program, start), start=start, deadline=self.deadline)

    def _method(self, program: Program, start: Basis | None) -> str:
        if self.engine in ("dual", "primal"):
            return self.engine
        # The dual method moves many boxed variables in one step, where the primal would take a step for each.
        return "dual" if start is not None and _is_mostly_boxed(program) else "auto"

    def _by_shape(self, program: Program, start: Basis | None) -> Outcome:
        if self.engine != "interior" and _is_tall(program):
            return generation.by_rows(program, start, self.by_simplex)
        if _has_smaller_dual(program):
            return dual_form.solve(program, start, self._by_width)
        return self._by_width(program, start)

    def _by_width(self, program: Program, start: Basis | None) -> Outcome:
        if self.engine != "interior" and _is_wide(program):
            return generation.by_columns(program, start, self.by_simplex)
        # With many variables fixed, this is a choice among tied plans, which must end at a basis near its start.
        if start is not None and self.engine == "auto" and not _is_largely_fixed(program):
            return race.solve(program, self.deadline, start, self._method(program, start))
        if start is not None and self.engine != "interior":
            return self.by_simplex(program, start)
        if _may_shrink(program):
            return presolve.solve(
                program, self._from_cold, self.by_simplex, "dual" if self.engine == "auto" else self.engine
            )
        return self._from_cold(program, None)

    def _from_cold(self, program: Program, start: Basis | None) -> Outcome:
        if self.engine == "auto":
            return race.solve(program, self.deadline)
        if self.engine == "interior":
            from xlsolver.engine import interior

            return interior.solve(program, self.deadline)
        return self.by_simplex(program, start)


def _entries(program: Program) -> int:
    matrix = program.matrix
    return matrix.shape[0] * matrix.shape[1] if matrix.is_dense else len(matrix.columns.row)


def _is_mostly_boxed(program: Program) -> bool:
    return 2 * int(np.count_nonzero(np.isfinite(program.upper - program.lower))) > len(program.cost)


def _is_largely_fixed(program: Program) -> bool:
    return 3 * int(np.count_nonzero(program.lower == program.upper)) > len(program.cost)


def _is_tall(program: Program) -> bool:
    rows, columns = program.matrix.shape
    if rows < _TALL * columns or _entries(program) < max(_LEAST_GENERATED, _SHORTEST_LINE * rows):
        return False
    return int(np.count_nonzero(program.relations != EQUAL)) >= _TALL * columns


def _is_wide(program: Program) -> bool:
    rows, columns = program.matrix.shape
    if columns < _WIDE * rows or _entries(program) < max(_LEAST_GENERATED, _SHORTEST_LINE * columns):
        return False
    return _entries(program) >= _LEAST_BOXED or not _is_mostly_boxed(program)


def _has_smaller_dual(program: Program) -> bool:
    """Without costs, every vertex of the dual is degenerate."""
    rows, columns = program.matrix.shape
    if rows < _LEAST_ROWS or columns > 4 * rows or not program.cost.any():
        return False
    return columns - int(dual_form.becomes_bound(program).sum()) <= _SMALLER_DUAL * rows


def _may_shrink(program: Program) -> bool:
    """Presolve finds little in a dense matrix, or where rows are long equations and each variable is in several."""
    (rows, columns), (start, row, _) = program.matrix.shape, program.matrix.columns
    if rows < _LEAST_ROWS or len(row) > _DENSE * rows * columns:
        return False
    hopeful_rows = (program.relations != EQUAL) | (program.rhs == 0)
    hopeful_columns = (np.diff(start) <= 1) | (program.lower == program.upper) | np.isinf(program.lower)
    hopeful = int(np.count_nonzero(hopeful_rows) + np.count_nonzero(hopeful_columns))
    return (
        hopeful > _FEW * (rows + columns) or int(np.count_nonzero(np.bincount(row, minlength=rows) <= 2)) > _FEW * rows
    )
