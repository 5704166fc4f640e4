"""The cheapest long portfolio that meets a requirement in every scenario, or nearly so."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlsolver.finance.given import ScenarioMatrix, probabilities_of, scalar
from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Builder
from xlsolver.modelling.piecewise import (
    optimising,
    positive_part,
    prefixed,
    require,
    unknowns,
)
from xlsolver.notes import Note
from xlsolver.program import AT_LEAST, AT_MOST, Status
from xlsolver.solution import Solution


class Cover(NamedTuple):
    status: Status
    cost: float
    assets: Sequence[Hashable]
    holdings: Floats
    implied_prices: Floats
    """An asset is not bought while it costs more than this."""
    scenarios: Sequence[Hashable]
    surplus: Floats
    marginal_costs: Floats
    """What a unit more of each scenario's requirement costs."""
    expected_shortfall: float
    solution: Solution

    @property
    def notes(self) -> list[Note]:
        return self.solution.notes


class CoverModel:
    def __init__(
        self, prices: Any, payoffs: Any, requirement: Any, shortfall_share: Any = None, probabilities: Any = None
    ) -> None:
        self._market = market = ScenarioMatrix.of("payoffs", payoffs)
        self._need = market.by_scenario("requirement", requirement).values
        self._chances = probabilities_of(probabilities, len(market.names), market.table.rows)
        self._share = (
            None
            if shortfall_share is None
            else scalar("shortfall_share", shortfall_share, 0, 1, "Give a share from 0% to 100%.")
        )
        self._built = built = Builder()
        holdings = unknowns(built, "assets", list(map(str, market.assets)))
        if self._share is None:
            require(built, "scenarios", list(map(str, market.names)), market.values @ holdings, AT_LEAST, self._need)
        else:
            shortfall = positive_part(
                built, "scenarios", prefixed("Shortfall in", market.names), self._need - market.values @ holdings
            )
            require(
                built,
                "Expected shortfall",
                ["Expected shortfall"],
                self._chances @ shortfall,
                AT_MOST,
                self._share * (self._chances @ self._need),
            )
        self.model = optimising(built, market.by_asset("prices", prices).values @ holdings)

    def solve(self, engine: str = "auto", time_limit: float | None = None) -> Cover:
        market, solution = self._market, self.model.solve(engine, time_limit=time_limit)
        variables, rows = self._built.variables_at, self._built.rows_at
        holdings, duals = solution.x[variables["assets"]], solution.duals[rows["scenarios"]]
        surplus = market.values @ holdings - self._need
        # A higher requirement also raises the shortfall that is allowed.
        allowance = (
            0.0 if self._share is None else solution.duals[rows["Expected shortfall"]] * self._share * self._chances
        )
        shortfall = float(self._chances @ np.maximum(-surplus, 0))
        return Cover(
            solution.status, solution.objective, market.assets, holdings, duals @ market.values,
            market.names, surplus, duals + allowance, shortfall, solution,
        )  # fmt: skip
