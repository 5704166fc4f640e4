"""The range of prices that a new payoff can have without making an arbitrage."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from xlsolver.errors import ModelError
from xlsolver.finance.countdown import Countdown
from xlsolver.finance.state_pricing import StatePriceModel
from xlsolver.matrix import Floats
from xlsolver.model import Model
from xlsolver.modelling.builder import Builder
from xlsolver.modelling.piecewise import (
    optimising,
    require,
    unknowns,
)
from xlsolver.notes import Note
from xlsolver.program import AT_LEAST, AT_MOST, Status
from xlsolver.solution import Solution


class PriceBounds(NamedTuple):
    status: Status
    lowest: float
    highest: float
    """Infinite if no portfolio covers the payoff."""
    assets: Sequence[Hashable]
    lowest_hedge: Floats
    """Costs `lowest`, and never pays more than the payoff: sell it if the payoff is offered for less."""
    highest_hedge: Floats
    """Costs `highest`, and never pays less: buy it if the payoff can be sold for more."""
    scenarios: Sequence[Hashable]
    lowest_state_prices: Floats
    highest_state_prices: Floats
    solution: Solution

    @property
    def notes(self) -> list[Note]:
        return self.solution.notes


class BoundsModel:
    def __init__(self, prices: Any, payoffs: Any, new_payoff: Any) -> None:
        self._check = StatePriceModel(prices, payoffs)
        self._claim = self._check.market.by_scenario("new_payoff", new_payoff).values
        self.model = self._hedge(AT_LEAST)

    def _hedge(self, relation: int) -> Model:
        market, built = self._check.market, Builder()
        holdings = unknowns(built, "assets", list(map(str, market.assets)), -math.inf)
        require(built, "scenarios", list(map(str, market.names)), market.values @ holdings, relation, self._claim)
        return optimising(built, self._check.prices @ holdings, maximise=relation == AT_MOST)

    def solve(self, engine: str = "auto", time_limit: float | None = None) -> PriceBounds:
        clock = Countdown(time_limit)
        market = self._check.market
        if kind := self._check.solve(engine, clock.left).arbitrage:
            raise ModelError(
                f"The prices of the assets in {market.table.name} already allow an arbitrage of type {kind}, so no "
                "price "
                "is free of one. The state-prices model shows the trade: mend the quote that it uses."
            )
        low, high = (model.solve(engine, time_limit=clock.left) for model in (self._hedge(AT_MOST), self.model))
        lowest, highest = (
            unlimited if side.status is Status.INFEASIBLE else side.objective
            for side, unlimited in ((low, -math.inf), (high, math.inf))
        )
        unfinished = [side for side in (high, low) if side.status not in (Status.OPTIMAL, Status.INFEASIBLE)]
        shown = unfinished[0] if unfinished else low if high.status is Status.INFEASIBLE else high
        return PriceBounds(
            shown.status, lowest, highest, market.assets, low.x, high.x, market.names, low.duals, high.duals, shown
        )
