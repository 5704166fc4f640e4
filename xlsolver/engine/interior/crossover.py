"""Turns the barrier method's point into a basis. The pivots themselves are in `kernels.simplex.pushes`."""

import time

import numpy as np

from xlsolver.engine.binding import Binding
from xlsolver.engine.kernels.simplex import pushes, state
from xlsolver.engine.outcome import AT_LOWER, BASIC, Basis
from xlsolver.engine.pacing import Pace
from xlsolver.matrix import Floats
from xlsolver.program import Program

_NEVER = 1 << 60


def basis_near(program: Program, x: Floats, duals: Floats, deadline: float) -> Basis:
    """For a program in balanced units. The basis is optimal up to the point's own error, unless time runs out."""
    values, prices, room = _complementary(program, x, duals)
    binding = Binding(program)
    kernels, basis = binding.kernels, np.full(len(values), AT_LOWER, np.int8)
    basis[len(x) :] = BASIC
    workspace = binding.workspace(basis)
    kernels.seat_at_once(workspace, np.where(room > 0, np.int8(BASIC), np.int8(AT_LOWER)))
    had_room, _ = kernels.read_factor(workspace)
    if not had_room:
        workspace = binding.workspace(basis)
    kernels.begin(workspace, state.PRIMAL, _NEVER)
    kernels.take_interior_point(workspace, values, prices)
    widest_first = np.argsort(-room, kind="stable").astype(np.int32)
    loose, bounded = np.split(widest_first, [np.count_nonzero(room)])
    pace = Pace(binding.nonzeros + len(values), kernels.compiled)
    for phase, queue in (pushes.SEAT, loose), (pushes.PUSH_PRICE, bounded), (pushes.PUSH_VALUE, loose[::-1].copy()):
        while len(queue):
            turn, queue = queue[: pace.steps], queue[pace.steps :]
            if time.monotonic() >= deadline or not kernels.push(workspace, phase, turn, len(turn)):
                kernels.read_basis(workspace, basis)
                return basis
            pace.slice_done(f"crossover to a basis, stage {phase + 1} of 3")
    kernels.read_basis(workspace, basis)
    return basis


def _complementary(program: Program, x: Floats, duals: Floats) -> tuple[Floats, Floats, Floats]:
    """Of each variable's price and its distance from the bound, the smaller becomes 0. Returns the distances too."""
    matrix, (row_lower, row_upper) = program.matrix, program.row_bounds()
    lower, upper = np.r_[program.lower, row_lower], np.r_[program.upper, row_upper]
    values, prices = (
        np.clip(np.r_[x, matrix.times(x)], lower, upper),
        np.r_[program.cost - matrix.transposed_times(duals), duals],
    )
    bound = np.where((prices > 0) != program.maximise, lower, upper)
    rests = np.abs(values - bound) <= np.abs(prices)
    values = np.where(rests, bound, values)
    return values, np.where(rests, prices, 0.0), np.minimum(values - lower, upper - values)
