"""Sensitivity ranges of a given basis by HiGHS, for a computer on which our kernels cannot be compiled."""

import numpy as np

from xlsolver.engine import units
from xlsolver.engine.highs import TYPICAL_SIZE
from xlsolver.engine.highs_run import new_highs, pass_basis, pass_program
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, BASIC, Outcome, Ranges
from xlsolver.program import Program

# The basis has been proved optimal already, and HiGHS must not move on to another.
_STAY = {"primal_feasibility_tolerance": 1e-4, "dual_feasibility_tolerance": 1e-4, "simplex_iteration_limit": 1}


def ranges(program: Program, outcome: Outcome) -> Ranges | None:
    """None if HiGHS does not take the basis as it is."""
    assert outcome.basis is not None and outcome.activity is not None and outcome.reduced_costs is not None
    unit, columns = units.balanced(program, TYPICAL_SIZE), len(program.cost)
    scaled, highs = unit.apply(program), new_highs(threads=1, **_STAY)
    if not (pass_program(highs, scaled) and pass_basis(highs, outcome.basis)):
        return None
    highs.run()
    status, found = highs.getRanging()
    highs.resetThreadScheduler(False)
    if status.name != "kOk" or highs.getInfo().simplex_iteration_count > 0:
        return None

    states, price = outcome.basis[:columns], np.abs(outcome.reduced_costs)
    is_idle, per_cost = program.lower == program.upper, unit.objective / unit.column
    may_fall, may_rise = (AT_LOWER, AT_UPPER) if program.maximise else (AT_UPPER, AT_LOWER)
    fall = (scaled.cost - found.col_cost_dn.value_[:columns]) * per_cost
    rise = (found.col_cost_up.value_[:columns] - scaled.cost) * per_cost
    fall = np.where(states == BASIC, fall, np.where(is_idle | (states == may_fall), np.inf, price))
    rise = np.where(states == BASIC, rise, np.where(is_idle | (states == may_rise), np.inf, price))

    is_slack, (lower, upper) = outcome.basis[columns:] == BASIC, program.row_bounds()
    down = np.where(is_slack, upper - outcome.activity, (scaled.rhs - found.row_bound_dn.value_) * unit.row)
    up = np.where(is_slack, outcome.activity - lower, (found.row_bound_up.value_ - scaled.rhs) * unit.row)
    return Ranges(*(np.maximum(distance, 0.0) + 0.0 for distance in (fall, rise, down, up)))
