"""Classic sensitivity ranges, from an optimal basis of any engine."""

import contextlib

import numpy as np

from xlsolver.engine import ranging_dense, small
from xlsolver.engine.binding import Binding, sized
from xlsolver.engine.integer import held_fixed
from xlsolver.engine.outcome import Outcome, Ranges
from xlsolver.engine.pacing import Pace
from xlsolver.program import Program


def ranges(program: Program, outcome: Outcome) -> Ranges:
    """Whole-number variables are held fixed. A basis that is singular to working precision vouches for no range."""
    if known := small.known_ranges(program, outcome):
        return known
    assert outcome.basis is not None
    if program.integer is not None and outcome.x is not None:
        program = held_fixed(program, outcome.x)
    if ranging_dense.suits(program):
        with contextlib.suppress(np.linalg.LinAlgError):
            return ranging_dense.ranges(program, outcome)
    binding = Binding(program)
    kernels, rows, columns = binding.kernels, binding.rows, binding.columns
    down, up = np.zeros(rows + columns), np.zeros(rows + columns)
    workspace, was_basis = binding.factorised(outcome.basis)
    if was_basis:
        x, reduced = sized(outcome.x, columns), sized(outcome.reduced_costs, columns)
        kernels.take_optimum(workspace, x, sized(outcome.activity, rows), sized(outcome.duals, rows), reduced, down, up)
        pace, done = Pace(binding.nonzeros + rows + columns, kernels.compiled), 0
        while done + pace.steps < rows:
            kernels.range_rows(workspace, done, done + pace.steps, down, up)
            done += pace.steps
            pace.slice_done(f"sensitivity ranges, {done / rows:.0%} done")
        kernels.range_rows(workspace, done, rows, down, up)
    return Ranges(down[:columns], up[:columns], down[columns:], up[columns:])
