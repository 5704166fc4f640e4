"""The adapter to HiGHS."""

import time

import numpy as np

from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Outcome
from xlsolver.program import Program, Status


def solve(program: Program, deadline: float) -> Outcome:
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.0))
    highs.setOptionValue("presolve", "off")
    rows, columns = program.matrix.shape
    start, row, value = program.matrix.columns
    whole = np.zeros(columns, np.int32) if program.integer is None else program.integer.astype(np.int32)
    highs.passModel(
        columns, rows, len(value), 1, -1 if program.maximise else 1, program.constant, program.cost,
        program.lower, program.upper, *program.row_bounds(), start, row, value, whole,
    )  # fmt: skip
    highs.run()
    name = highs.getModelStatus().name
    if name != "kOptimal":
        statuses = {"kInfeasible": Status.INFEASIBLE, "kUnbounded": Status.UNBOUNDED}
        return Outcome(statuses.get(name, Status.STOPPED), "highs")
    found, basis = highs.getSolution(), highs.getBasis()
    x = np.array(found.col_value)
    if program.integer is not None:
        lower, upper = (np.where(program.integer, x.round(), bound) for bound in (program.lower, program.upper))
        return solve(program._replace(lower=lower, upper=upper, integer=None), deadline)
    states = {"kBasic": BASIC, "kLower": AT_LOWER, "kUpper": AT_UPPER, "kZero": AT_ZERO}
    return Outcome(
        Status.OPTIMAL,
        "highs",
        objective=highs.getObjectiveValue(),
        x=x,
        activity=np.array(found.row_value),
        duals=np.array(found.row_dual),
        reduced_costs=np.array(found.col_dual),
        basis=np.array([states[state.name] for state in (*basis.col_status, *basis.row_status)], np.int8),
    )
