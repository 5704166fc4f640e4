"""Turns the barrier method's point into a basis. The pivots themselves are in `kernels.simplex.pushes`."""

import time

import numpy as np

from xlsolver.engine.binding import Binding
from xlsolver.engine.kernels.simplex import pushes, state
from xlsolver.engine.outcome import AT_LOWER, BASIC, Basis
from xlsolver.engine.pacing import Pace
from xlsolver.matrix import Floats
from xlsolver.program import Program

Point = tuple[Floats, Floats]
"""A plan and its duals."""

_NEVER = 1 << 60
# Of a variable's price and its distance from the bound, one that is this many times the other is surely no zero.
_PLAINLY = 1e6


def basis_near(program: Program, best: Point, earlier: Point, deadline: float) -> Basis:
    """For a program in balanced units. The basis is optimal up to the point's own error, unless time runs out."""
    values, prices, room = _complementary(program, best, earlier)
    binding = Binding(program)
    kernels, basis = binding.kernels, np.full(len(values), AT_LOWER, np.int8)
    basis[len(program.cost) :] = BASIC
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


def _complementary(program: Program, best: Point, earlier: Point) -> tuple[Floats, Floats, Floats]:
    """Of each variable's price and its distance from the bound, one becomes 0. Returns the distances too.

    It is the one that has been shrinking faster (El-Bakry, Tapia and Zhang, 1994), which holds in any units.
    """
    matrix, (row_lower, row_upper) = program.matrix, program.row_bounds()
    lower, upper = np.r_[program.lower, row_lower], np.r_[program.upper, row_upper]
    values, old_values = (np.clip(np.r_[x, matrix.times(x)], lower, upper) for x, _ in (best, earlier))
    prices, old_prices = (np.r_[program.cost - matrix.transposed_times(y), y] for _, y in (best, earlier))
    bound = np.where((prices > 0) != program.maximise, lower, upper)
    distance, price = np.abs(values - bound), np.abs(prices)
    with np.errstate(invalid="ignore", over="ignore"):
        shrinks = distance * np.abs(old_prices) <= price * np.abs(old_values - bound)
        rests = (_PLAINLY * distance <= price) | (shrinks & (distance <= _PLAINLY * price))
    values = np.where(rests, bound, values)
    return values, np.where(rests, prices, 0.0), np.minimum(values - lower, upper - values)
