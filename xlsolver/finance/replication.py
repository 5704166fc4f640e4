"""Matches a payoff exactly with the least total holding, which tends to use few instruments."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from xlsolver.finance.given import Scenarios
from xlsolver.matrix import Floats
from xlsolver.modelling.piecewise import Builder, prefixed
from xlsolver.program import EQUAL, Status
from xlsolver.solution import Solution


class Replication(NamedTuple):
    status: Status
    total_holding: float
    """Longs and shorts together."""
    assets: Sequence[Hashable]
    holdings: Floats
    scenarios: Sequence[Hashable]
    marginal_holdings: Floats
    """What a unit more of the target in each scenario adds to the total holding."""
    solution: Solution


class ReplicationModel:
    def __init__(self, payoffs: Any, target: Any) -> None:
        self._market = market = Scenarios.of("payoffs", payoffs)
        built = Builder()
        holdings = built.variables(list(map(str, market.assets)), -math.inf)
        built.require(
            list(map(str, market.names)), market.values @ holdings, EQUAL, market.by_scenario("target", target).values
        )
        self.model = built.model(built.absolute(prefixed("Long", market.assets), holdings).total())

    def solve(self, engine: str = "auto", time_limit: float | None = None) -> Replication:
        market, solution = self._market, self.model.solve(engine, time_limit=time_limit)
        holdings, duals = solution.x[: len(market.assets)], solution.duals[: len(market.names)]
        return Replication(solution.status, solution.objective, market.assets, holdings, market.names, duals, solution)


def replicate(payoffs: Any, target: Any, *, time_limit: float | None = None) -> Replication:
    """The solution of payoffs·x = target of least ℓ1 norm. Infeasible if no portfolio matches the target."""
    return ReplicationModel(payoffs, target).solve(time_limit=time_limit)
