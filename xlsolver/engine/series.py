"""Solves many scenarios of one program, warm, without leaving the compiled code."""

import math
import time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.engine import jit, simplex
from xlsolver.engine.binding import Binding
from xlsolver.engine.kernels.simplex import state
from xlsolver.engine.kernels.simplex.series import Series
from xlsolver.engine.outcome import Basis
from xlsolver.engine.pacing import Pace
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

_NO_TABLE = np.zeros(0)
_STATUSES = {**simplex.STATUSES, state.STARTING: Status.STOPPED}
_STATUS_OF_STAGE = np.array([_STATUSES.get(stage, Status.ERROR) for stage in range(state.OUT_OF_ROOM + 1)], object)


class SeriesOutcome(NamedTuple):
    """One entry, or row, for each scenario. Numbers are NaN where there is no optimum."""

    statuses: NDArray[np.object_]
    """Each is a Status. ERROR: there is no checked answer, so solve it another way. STOPPED: it was not reached."""
    objectives: Floats
    plans: Floats
    interrupted: bool


def solve_series(
    program: Program,
    *,
    rhs: Floats | None = None,
    cost: Floats | None = None,
    start: Basis | None = None,
    deadline: float = math.inf,
) -> SeriesOutcome:
    """`rhs` and `cost` hold one scenario a row. Ignores `program.integer`.

    Each scenario sets out from `start`, or else from the basis at which the program itself ends.
    """
    rows, columns = program.matrix.shape
    count = len(rhs) if rhs is not None else len(cost) if cost is not None else 0
    tables = _flat(rhs, (count, rows)), _flat(cost, (count, columns))
    stages = np.full(count, state.STARTING, np.int8)
    objectives, plans = np.empty(count), np.empty((count, columns))
    interrupted = False
    try:
        if start is None:
            first = simplex.solve(program, deadline=deadline)
            start, interrupted = first.basis, first.interrupted
        if not interrupted:
            _run(program, tables, start, deadline, (stages, objectives, plans.reshape(-1)))
    except KeyboardInterrupt:
        interrupted = True
    except jit.NoFastCode:
        stages[:], objectives[:], plans[:] = state.FAILED, np.nan, np.nan
    unreached = stages == state.STARTING
    objectives[unreached] = plans[unreached] = np.nan
    return SeriesOutcome(_STATUS_OF_STAGE[stages], objectives, plans, interrupted)


def _flat(table: Floats | None, shape: tuple[int, int]) -> Floats:
    if table is None:
        return _NO_TABLE
    if table.shape != shape:
        raise ValueError(f"The scenarios have the shape {table.shape}, not {shape}.")
    return np.ascontiguousarray(table, float).reshape(-1)


def _run(
    program: Program, tables: tuple[Floats, Floats], start: Basis | None, deadline: float, results: tuple[Any, ...]
) -> None:
    (rows, columns), (rhs, cost), count = program.matrix.shape, tables, len(results[0])
    nonzeros = len(program.matrix.columns.value)
    kernels = jit.require("simplex", tiny=jit.is_tiny(rows, columns * count, nonzeros * count))
    # The kernel writes each scenario into these two copies.
    binding = Binding(program._replace(rhs=program.rhs.copy(), cost=program.cost.copy()), kernels=kernels)
    workspace = binding.workspace(None) if start is None else binding.factorised(start)[0]
    series = kernels.record(Series)
    kernels.give_scenarios(series, rhs, len(rhs) > 0, cost, len(cost) > 0)
    method = state.DUAL if not len(cost) else state.AUTO
    kernels.begin(workspace, method, simplex.PATIENCE + rows + columns)
    kernels.begin_series(workspace, series, count, method, *results)
    pace, done = Pace(nonzeros + rows + columns, kernels.compiled), 0
    while done < count and time.monotonic() < deadline:
        done = kernels.advance_series(workspace, binding.given, series, pace.steps)
        pace.slice_done(f"{done:,} of {count:,} scenarios")
