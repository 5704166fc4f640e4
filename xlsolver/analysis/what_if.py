"""The effect of changing costs and right-hand sides together."""

import math
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.resolving import attempt
from xlsolver.analysis.vertex import NOISE
from xlsolver.engine.outcome import Outcome
from xlsolver.program import Program, Status


class Prediction(NamedTuple):
    outcome: Outcome
    predicted: float
    exact: bool


def predict_and_check(program: Program, base: Outcome, changed: Program, deadline: float = math.inf) -> Prediction:
    """Sets out from the old basis, which needs no step at all while it stays optimal."""
    if base.status is not Status.OPTIMAL or program.integer is not None:
        return Prediction(attempt(changed, None, deadline), math.nan, False)
    assert base.x is not None and base.duals is not None
    new_costs, new_sides = changed.cost - program.cost, changed.rhs - program.rhs
    predicted = base.objective + float(new_costs @ base.x + base.duals @ new_sides)
    # New right-hand sides leave the basis dual feasible, and new costs leave it primal feasible.
    outcome = attempt(changed, base.basis, deadline, "dual" if new_sides.any() else "primal")
    if outcome.status is not Status.OPTIMAL:
        return Prediction(outcome, predicted, False)
    sums = (np.abs(program.cost) + np.abs(new_costs)) @ np.abs(base.x) + abs(program.constant)
    sums += np.abs(base.duals) @ (np.abs(program.rhs) + np.abs(new_sides))
    return Prediction(outcome, predicted, bool(abs(outcome.objective - predicted) <= NOISE * sums))
