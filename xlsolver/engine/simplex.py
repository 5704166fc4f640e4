"""Solves a program by the dual or the primal simplex method. The algorithms are in `kernels.simplex`."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from xlsolver.engine.binding import Binding
from xlsolver.engine.kernels.simplex import state
from xlsolver.engine.outcome import Basis, Outcome, stopped
from xlsolver.engine.pacing import Pace
from xlsolver.program import Program, Status

METHODS = {"dual": state.DUAL, "primal": state.PRIMAL, "auto": state.AUTO, "finish": state.FINISH}
STATUSES = {state.OPTIMAL: Status.OPTIMAL, state.INFEASIBLE: Status.INFEASIBLE, state.UNBOUNDED: Status.UNBOUNDED}

# Bland's rule is sure but slow, so it waits until perturbation has had every chance.
PATIENCE = 1000


class Look(NamedTuple):
    """How far a solve has come. Work is in units of about a nanosecond that are the same on every run."""

    iterations: int
    work: float
    violations: int | None
    """The basic variables that the dual method has yet to mend. None in its phase 1, and for the primal method."""


def solve(
    program: Program,
    method: str = "auto",
    *,
    start: Basis | None = None,
    deadline: float = math.inf,
    allowance: Callable[[Look], float | None] = lambda look: math.inf,
    at_any_speed: bool = False,
) -> Outcome:
    """Ignores `program.integer`. The outcome is not yet checked, and has the status ERROR if rounding won.

    "auto" is the primal method if `start` is primal feasible, and otherwise the dual. Any `start` of the right length
    will do: one that is singular, or has too many or too few basic variables, is mended.

    "finish" is the same for a `start` that is known to be nearly optimal.

    `allowance` gives the work at which to ask again, or None to stop the solve.

    Raises NoFastCode where that is lacking, unless the program is tiny or is to be solved `at_any_speed`.
    """
    code = state.DUAL if method == "auto" and start is None else METHODS[method]
    limit, stage = -1.0, state.STARTING
    iterations = work = attempt = earlier_iterations = earlier_work = 0
    try:
        binding = Binding(program, at_any_speed=at_any_speed)
        kernels, size = binding.kernels, binding.rows + binding.columns
        pace, workspace = Pace(binding.nonzeros + size, kernels.compiled), binding.workspace(start)
        kernels.begin(workspace, code, PATIENCE + size)
        while time.monotonic() < deadline:
            if work > limit:
                violations = kernels.count_violations(workspace) if stage == state.DUAL_PHASE_2 else None
                if (allowed := allowance(Look(iterations, work, violations))) is None:
                    break
                limit = allowed
            stage, code, iterations, work = kernels.advance(workspace, pace.steps, float(limit - earlier_work))
            iterations, work = iterations + earlier_iterations, work + earlier_work
            if stage == state.OUT_OF_ROOM:
                attempt, earlier_iterations, earlier_work = attempt + 1, iterations, work
                workspace = binding.workspace(_basis(binding, workspace), attempt)
                kernels.begin(workspace, code, PATIENCE + size)
            elif stage >= state.OPTIMAL:
                return _outcome(binding, workspace, program, stage, _name(code), iterations)
            pace.slice_done(f"{_name(code)} simplex, {iterations:,} iterations")
    except KeyboardInterrupt:
        return stopped(_name(code), interrupted=True, iterations=iterations)
    return stopped(_name(code), iterations=iterations)._replace(basis=_basis(binding, workspace))


def _name(code: int) -> str:
    return "primal" if code == state.PRIMAL else "dual"


def _basis(binding: Binding, workspace: Any) -> Basis:
    basis = np.empty(binding.rows + binding.columns, np.int8)
    binding.kernels.read_basis(workspace, basis)
    return basis


def _outcome(binding: Binding, workspace: Any, program: Program, stage: int, engine: str, iterations: int) -> Outcome:
    if stage == state.FAILED:
        return Outcome(Status.ERROR, engine, "Rounding kept the simplex method from an answer.", iterations=iterations)
    columns, basis = binding.columns, _basis(binding, workspace)
    values, prices = np.empty(len(basis)), np.empty(len(basis))
    objective = float(binding.kernels.read_solution(workspace, float(program.constant), values, prices))
    x, activity, duals, reduced_costs = values[:columns], values[columns:], prices[columns:], prices[:columns]
    if stage == state.OPTIMAL:
        return Outcome(
            Status.OPTIMAL, engine, "", objective, x, activity, duals, reduced_costs, basis, None, iterations
        )
    ray = np.empty(binding.rows if stage == state.INFEASIBLE else columns)
    binding.kernels.read_ray(workspace, ray)
    point = x if stage == state.UNBOUNDED else None
    return Outcome(STATUSES[stage], engine, basis=basis, ray=ray, iterations=iterations, feasible_point=point)
