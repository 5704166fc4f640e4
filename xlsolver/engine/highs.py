"""Solves a continuous program with HiGHS."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from xlsolver.engine import proofs, units
from xlsolver.engine.highs_run import STATES, Run, pass_basis
from xlsolver.engine.outcome import BASIC, Basis, Outcome, stopped
from xlsolver.engine.progress import Progress
from xlsolver.program import Program, Status

TYPICAL_SIZE = 100.0
"""HiGHS's tolerances are absolute. At this size they leave room for amounts far smaller, and far larger."""

_TIGHT = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_TIGHTEST = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10, "presolve": "off"}
_NO_OPTIMUM = ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible")


def attempts(program: Program, start: Basis | None, deadline: float) -> Iterator[Outcome]:
    """Answers, each found in another way, for the caller to check until one holds."""
    progress, balanced, given = Progress(), units.balanced(program, TYPICAL_SIZE), units.as_given(program)
    for unit, options in (balanced, _TIGHT), (given, {}), (balanced, _TIGHTEST), (given, _TIGHTEST):
        yield unit.invert(_solve(unit.apply(program), start, options, deadline, progress))
        start = None


def _solve(
    program: Program, start: Basis | None, options: dict[str, Any], deadline: float, progress: Progress
) -> Outcome:
    def run(problem: Program, basis: Basis | None = None) -> Run:
        prepared = Run(problem, **options)
        if basis is not None:
            pass_basis(prepared.highs, basis)
        return prepared.finish(deadline, progress, lambda run: f"HiGHS, {run.iterations:,} steps")

    first = run(program, start)
    if first.status in _NO_OPTIMUM and not first.stopped:
        # HiGHS has no ray when its presolve decides, and may not even know which of the two it is.
        return proofs.why_no_optimum(program, lambda auxiliary: _outcome(auxiliary, run(auxiliary)))
    return _outcome(program, first)


def _outcome(program: Program, run: Run) -> Outcome:
    if run.stopped:
        return stopped("highs", interrupted=run.interrupted, iterations=run.iterations)
    basis = run.highs.getBasis()
    # "Unknown" is an optimum that HiGHS doubts, which the caller's check settles.
    if run.status not in ("kOptimal", "kUnknown") or not basis.valid:
        return Outcome(Status.ERROR, "highs", f"HiGHS ended with the status {run.status.removeprefix('k')}")
    found = run.highs.getSolution()
    states = np.array([STATES[state.name] for state in (*basis.col_status, *basis.row_status)], np.int8)
    x, prices = np.array(found.col_value) + 0.0, np.where(states == BASIC, 0.0, found.col_dual + found.row_dual) + 0.0
    return Outcome(
        Status.OPTIMAL,
        "highs",
        objective=float(program.cost @ x + program.constant),
        x=x,
        activity=np.array(found.row_value) + 0.0,
        duals=prices[len(x) :],
        reduced_costs=prices[: len(x)],
        basis=states,
        iterations=run.iterations,
    )
