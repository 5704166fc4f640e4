"""Classic sensitivity ranges, from an optimal basis of any engine."""

import contextlib

import numpy as np
from numpy.typing import ArrayLike

from xlsolver.engine import jit, ranging_dense, small
from xlsolver.engine.binding import Binding, sized
from xlsolver.engine.outcome import Outcome, Ranges, held_fixed
from xlsolver.engine.pacing import Pace
from xlsolver.matrix import Floats, Indices
from xlsolver.program import Program


def ranges(program: Program, outcome: Outcome) -> Ranges:
    """Whole-number variables are held fixed. A basis that is singular to working precision vouches for no range."""
    if known := small.known_ranges(program, outcome):
        return known
    if program.integer is not None and outcome.x is not None:
        program = held_fixed(program, outcome.x)
    if ranging_dense.suits(program):
        with contextlib.suppress(np.linalg.LinAlgError):
            return ranging_dense.ranges(program, outcome)
    try:
        return _by_kernels(Binding(program), outcome)
    except jit.NoFastCode:
        from xlsolver.engine import ranging_highs

        return ranging_highs.ranges(program, outcome) or _by_kernels(Binding(program, at_any_speed=True), outcome)


def rhs_ranges(program: Program, outcome: Outcome, rows: ArrayLike) -> tuple[Floats, Floats]:
    """The allowable decrease and increase of these rows, as `ranges` gives them, without the work for the rest."""
    picks = np.arange(len(program.rhs), dtype=np.int32)[np.asarray(rows, np.intp)]
    try:
        found = _by_kernels(Binding(program if outcome.x is None else held_fixed(program, outcome.x)), outcome, picks)
    except jit.NoFastCode:
        found = ranges(program, outcome)
    return found.rhs_decrease[picks], found.rhs_increase[picks]


def _by_kernels(binding: Binding, outcome: Outcome, only_rows: Indices | None = None) -> Ranges:
    assert outcome.basis is not None
    kernels, rows, columns = binding.kernels, binding.rows, binding.columns
    down, up = np.zeros(rows + columns), np.zeros(rows + columns)
    workspace, was_basis = binding.factorised(outcome.basis)
    if was_basis:
        x, reduced = sized(outcome.x, columns), sized(outcome.reduced_costs, columns)
        kernels.take_optimum(workspace, x, sized(outcome.activity, rows), sized(outcome.duals, rows), reduced, down, up)
        pace, done = Pace(binding.nonzeros + rows + columns, kernels.compiled), 0
        count = rows if only_rows is None else len(only_rows)
        while done < count:
            first, done = done, min(done + pace.steps, count)
            if only_rows is None:
                kernels.range_rows(workspace, first, done, down, up)
            else:
                kernels.range_sides(workspace, only_rows[first:], done - first, down, up)
            if done < count:
                pace.slice_done(f"sensitivity ranges, {done / count:.0%} done")
    return Ranges(down[:columns], up[:columns], down[columns:], up[columns:])
