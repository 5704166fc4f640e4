"""Matches a payoff exactly with the least total holding, which tends to use few instruments."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from xlsolver.finance.given import ScenarioMatrix
from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Builder
from xlsolver.modelling.piecewise import (
    absolute,
    optimising,
    prefixed,
    require,
    unknowns,
)
from xlsolver.notes import Note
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

    @property
    def notes(self) -> list[Note]:
        return self.solution.notes


class ReplicationModel:
    def __init__(self, payoffs: Any, target: Any) -> None:
        self._market = market = ScenarioMatrix.of("payoffs", payoffs)
        self._built = built = Builder()
        holdings = unknowns(built, "assets", list(map(str, market.assets)), -math.inf)
        require(
            built,
            "scenarios",
            list(map(str, market.names)),
            market.values @ holdings,
            EQUAL,
            market.by_scenario("target", target).values,
        )
        self.model = optimising(built, absolute(built, "Long", prefixed("Long", market.assets), holdings).total())

    def solve(self, engine: str = "auto", time_limit: float | None = None) -> Replication:
        market, solution = self._market, self.model.solve(engine, time_limit=time_limit)
        holdings, duals = (
            solution.x[self._built.variables_at["assets"]],
            solution.duals[self._built.rows_at["scenarios"]],
        )
        return Replication(solution.status, solution.objective, market.assets, holdings, market.names, duals, solution)
