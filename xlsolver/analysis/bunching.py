"""Settles many right-hand sides at once, by trying each optimal basis on all of them (the bunching of Wets).

Duals do not depend on the right-hand sides, so a basis that is optimal for one is optimal wherever it is feasible.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.analysis.resolving import attempt
from xlsolver.analysis.slack_form import SlackForm
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, BASIC, Basis
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

# Larger models have so many optimal bases that scenarios seldom share one.
_MOST_ROWS, _MOST_COLUMNS = 40, 400
# Finding and trying a basis costs as much as solving about this many scenarios one by one.
_WORTH_A_BASIS = 100
_MOST_MISSES = 3
_LARGEST_RESIDUAL = 1e-14


class Bunch(NamedTuple):
    scenarios: NDArray[np.intp]
    plans: Floats


def bunches(program: Program, rhs: Floats, start: Basis | None, deadline: float) -> Iterator[Bunch]:
    """Stops when new bases no longer pay, and leaves the other scenarios to the caller."""
    rows, columns = program.matrix.shape
    if not 0 < rows <= _MOST_ROWS or columns > _MOST_COLUMNS or len(rhs) < _WORTH_A_BASIS:
        return
    form = SlackForm(program).program
    matrix = form.matrix.to_dense()
    waiting, sides, misses, trial = np.arange(len(rhs)), np.ascontiguousarray(rhs.T), 0, program
    while len(waiting) >= _WORTH_A_BASIS and misses < _MOST_MISSES:
        outcome = attempt(trial, start, deadline)
        fits = np.zeros(len(waiting), np.bool_)
        if outcome.status is Status.OPTIMAL and outcome.basis is not None:
            fits, values = _try(form, matrix, outcome.basis, sides)
            yield Bunch(waiting[fits], values[:columns].T)
        misses += int(fits.sum()) < _WORTH_A_BASIS
        waiting, sides = waiting[~fits], np.compress(~fits, sides, axis=1)
        if len(waiting) > misses:
            # One that its own basis failed to settle is still at the front.
            trial = program._replace(rhs=rhs[waiting[misses]])


def _try(form: Program, matrix: Floats, basis: Basis, sides: Floats) -> tuple[NDArray[np.bool_], Floats]:
    """Which columns of `sides` the basis settles, and their values. One that is in any doubt is left."""
    basic = basis == BASIC
    resting = np.where(basis == AT_LOWER, form.lower, np.where(basis == AT_UPPER, form.upper, 0.0))
    square, needed = matrix[:, basic], sides - (matrix @ resting)[:, None]
    try:
        solved = np.linalg.inv(square) @ needed
    except np.linalg.LinAlgError:
        return np.zeros(sides.shape[1], np.bool_), np.zeros((len(basis), 0))
    fits = np.asarray(((solved >= form.lower[basic, None]) & (solved <= form.upper[basic, None])).all(axis=0))
    solved, needed = np.compress(fits, solved, axis=1), np.compress(fits, needed, axis=1)
    holds = (np.abs(square @ solved - needed) <= _LARGEST_RESIDUAL * np.abs(square) @ np.abs(solved)).all(axis=0)
    fits[fits] = holds
    values = np.repeat(resting[:, None], int(holds.sum()), axis=1)
    values[basic] = np.compress(holds, solved, axis=1)
    return fits, values
