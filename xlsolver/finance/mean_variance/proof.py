"""The check of every answer, by the simplex method and so apart from the method that found it.

The goals are concave, or as good as that, so the Karush-Kuhn-Tucker conditions prove an optimum. They hold just when no
move within the limits gains along the gradient. That is a linear program, whose duals are the Lagrange multipliers.
"""

import math

import numpy as np

from xlsolver.engine.outcome import Outcome
from xlsolver.finance.mean_variance.goals import Choice, NoPortfolio
from xlsolver.model import Model
from xlsolver.program import Program, Status

ENGINE = "active set"
UNPROVEN = (
    "Rounding kept the best portfolio from being proved, so none is given. Look for assets whose returns are nearly "
    "the same, and keep one of them."
)
_BREACH, _GAIN = 1e-8, 1e-6


def proven(choice: Choice, limits: Program, risk: float, ceiling: float | None) -> Outcome:
    """The duals and reduced costs are in the sense of `limits`, and in the unit of the objective."""
    weights, size = choice.weights, choice.size or 1.0
    activity, (least, most) = limits.matrix.times(weights), limits.row_bounds()
    breaches = [limits.lower - weights, weights - limits.upper, least - activity, activity - most]
    is_within = np.concatenate(breaches).max() <= _BREACH * np.abs(weights).sum()
    if ceiling is not None:
        is_at_ceiling = math.isclose(risk, ceiling, rel_tol=100 * _BREACH, abs_tol=_BREACH)
        is_within &= is_at_ceiling or (risk < ceiling and not choice.risk_price)
    if not is_within or not np.isfinite(choice.gradient).all():
        raise NoPortfolio(Status.ERROR, UNPROVEN)
    near = limits._replace(
        cost=choice.gradient / size,
        maximise=True,
        lower=np.maximum(limits.lower, weights - 1),
        upper=np.minimum(limits.upper, weights + 1),
    )
    found = Model.from_program(near).solve()
    if not found.objective - near.cost @ weights <= _GAIN:
        raise NoPortfolio(Status.ERROR, UNPROVEN)
    unit = size * choice.unit * (1 if limits.maximise else -1)
    duals, reduced = (
        np.where(np.abs(rates) > _BREACH, unit * rates, 0.0) for rates in (found.duals, found.reduced_costs)
    )
    return Outcome(Status.OPTIMAL, ENGINE, "", choice.objective, weights, activity, duals, reduced)
