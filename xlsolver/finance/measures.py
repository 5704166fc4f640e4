"""Value at risk and conditional value at risk of a sample of losses."""

from typing import Any, NamedTuple

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.finance.given import given, level_of, probabilities_of, vector
from xlsolver.matrix import Floats

# Rounding in a running sum of probabilities must not push the VaR on to the next scenario.
_SAME_PROBABILITY = 1e-11


class TailRisk(NamedTuple):
    var: float
    """The least loss that is not exceeded with the level's probability."""
    cvar: float
    """The mean loss in the worst 1 - level of outcomes. The scenario at the VaR counts in part."""


def var_and_cvar(losses: Any, level: float = 0.95, probabilities: Any = None) -> TailRisk:
    """The VaR and CVaR at `level` of `losses`, in which a gain is negative. With no `probabilities`, all are equal."""
    sample = given("losses", losses)
    if not (count := sample.values.size):
        raise ModelError(f"{sample.name} is empty. Give a loss for each scenario.")
    values = vector("losses", sample, count, "scenario", None).values
    return tail_risk(values, level_of(level), probabilities_of(probabilities, count, sample.rows))


def tail_risk(losses: Floats, level: float, probabilities: Floats) -> TailRisk:
    order = np.argsort(losses)
    order = order[probabilities[order] > 0]
    reached = np.searchsorted(np.cumsum(probabilities[order]), level - _SAME_PROBABILITY)
    var = float(losses[order[min(int(reached), len(order) - 1)]])
    return TailRisk(var + 0.0, var + float(probabilities @ np.maximum(losses - var, 0)) / (1 - level))
