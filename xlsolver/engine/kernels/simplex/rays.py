"""Proves that a model is infeasible or unbounded, or finds that the evidence was rounding."""

import math

from xlsolver.engine.kernels.simplex.refinement import probe_values, refine_prices, refine_values
from xlsolver.engine.kernels.simplex.state import Simplex
from xlsolver.engine.kernels.simplex.tolerances import COLUMN_SHARE, RAY_MARGIN, TYPING_AMOUNT, TYPING_SHARE

PROVED, TOO_SLIGHT, BLOCKED = 0, 1, 2

# A proof here must clear the later check on the original data, and an excuse must stay within it.
_SAFETY = 4.0


def prove_infeasible(s: Simplex) -> int:
    """`cost` holds 1 towards the bounds of some violated basic variables, and `dual` becomes the ray.

    Every solution has (cost - reduced)·z = 0, so there is none if that is negative for all z within the bounds.
    """
    model = s.model
    refine_prices(s)
    most = terms = largest_term = largest_unit = 0.0
    for j in range(model.size):
        weight = s.cost[j] - s.reduced[j]
        if weight != 0.0:
            bound = model.upper[j] if weight > 0.0 else model.lower[j]
            if abs(bound) == math.inf:
                return BLOCKED
            most += weight * bound
            terms += abs(weight * bound)
            if abs(weight * bound) > largest_term:
                largest_term, largest_unit = abs(weight * bound), model.unit[j] / abs(weight)
    if most >= 0.0:
        return BLOCKED if most > TYPING_SHARE * terms else TOO_SLIGHT
    forgiven = TYPING_AMOUNT if -most * _SAFETY < TYPING_SHARE * largest_term else model.amount_dust
    is_slight = -most * largest_unit * _SAFETY < forgiven or -most <= _SAFETY * RAY_MARGIN * terms
    return TOO_SLIGHT if is_slight else PROVED


def prove_unbounded(s: Simplex) -> int:
    """`ray` becomes the edge along which the entering variable moves."""
    model, ray = s.model, s.ray
    for j in range(model.size):
        ray[j] = 0.0
    ray[s.entering] = s.move[s.entering]
    for position in range(model.rows):
        ray[s.basic[position]] = -ray[s.entering] * s.column.value[position]
    refine_values(s, ray)
    probe_values(s)
    for position in range(model.rows):
        j = s.basic[position]
        if abs(ray[j]) <= _SAFETY * s.amount_noise[j]:
            ray[j] = 0.0
        elif abs(model.upper[j] if ray[j] > 0.0 else model.lower[j]) < math.inf:
            return BLOCKED
    gain = terms = 0.0
    for j in range(model.size):
        gain -= model.cost[j] * ray[j]
        terms += abs(model.cost[j] * ray[j])
    if gain * abs(model.objective_unit) / model.unit[s.entering] * _SAFETY < model.price_dust:
        return TOO_SLIGHT
    return PROVED if gain * _SAFETY * _SAFETY > COLUMN_SHARE * terms else TOO_SLIGHT
