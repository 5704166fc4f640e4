"""Either strictly positive state prices, or an arbitrage: exactly one of the two exists (Stiemke, 1915)."""

import math
from collections.abc import Hashable, Sequence
from datetime import date
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from xlsolver.errors import ModelError, one_of
from xlsolver.finance.countdown import Countdown
from xlsolver.finance.given import ScenarioMatrix
from xlsolver.matrix import Floats
from xlsolver.model import Model
from xlsolver.modelling.builder import Builder
from xlsolver.modelling.piecewise import (
    absolute,
    minimum,
    optimising,
    prefixed,
    require,
    unknowns,
)
from xlsolver.notes import Note
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL, Status
from xlsolver.solution import Solution

# A state price or a profit this small, as a share of its kind, is rounding.
_NOTHING = 1e-10


class StatePrices(NamedTuple):
    status: Status
    arbitrage: str | None
    """Type A is money now and no loss later. Type B is no cost now, no loss, and some gain."""
    scenarios: Sequence[Hashable]
    state_prices: Floats
    probabilities: Floats
    """Risk-neutral, for the numeraire."""
    numeraire: Hashable | None
    complete: bool
    assets: Sequence[Hashable]
    holdings: Floats
    """The arbitrage, with its `cost` now and its `payoffs` later."""
    cost: float
    payoffs: Floats
    solution: Solution

    @property
    def notes(self) -> list[Note]:
        return self.solution.notes


class StatePriceModel:
    def __init__(self, prices: Any, payoffs: Any, numeraire: Hashable | None = None) -> None:
        self.market = ScenarioMatrix.of("payoffs", payoffs)
        self.prices = self.market.by_asset("prices", prices).values
        self._numeraire = self._place_of(numeraire)
        sizes = np.abs(np.vstack([self.prices, self.market.values])).max(axis=0)
        self._sizes = np.where(sizes > 0, sizes, 1.0)
        self.model = self._most_positive(math.inf)

    def _place_of(self, numeraire: Hashable | None) -> int | None:
        """By default, the first asset that always pays."""
        assets, pays = list(self.market.assets), self.market.values.min(axis=0) > 0
        if numeraire is None:
            return int(pays.argmax()) if pays.any() else None
        if isinstance(numeraire, bool) or not isinstance(numeraire, str | Number | tuple | date):
            raise ModelError(f"numeraire is {numeraire!r}. Give an asset's label or position.")
        by_position = self.market.table.columns is None and isinstance(numeraire, int) and 0 <= numeraire < len(assets)
        place = assets.index(numeraire) if numeraire in assets else numeraire if by_position else None
        if not isinstance(place, int) or not pays[place]:
            choices = [str(asset) for asset, is_fit in zip(assets, pays, strict=True) if is_fit]
            raise ModelError(
                f"The numeraire is {numeraire}, which is no asset that pays in every scenario. "
                + (f"Choose {one_of(choices[:10])}." if choices else "Leave it out.")
            )
        return place

    def _most_positive(self, ceiling: float) -> Model:
        market, built = self.market, Builder()
        prices = unknowns(built, "State price of", prefixed("State price of", market.names), -math.inf)
        self._state_prices = built.variables_at["State price of"]
        require(built, "Price of", prefixed("Price of", market.assets), market.values.T @ prices, EQUAL, self.prices)
        smallest = minimum(built, "the smallest state price", prefixed("Floor of", market.names), prices)
        if ceiling < math.inf:
            require(built, "Enough", ["Enough"], smallest, AT_MOST, ceiling)
        return optimising(built, smallest, maximise=True)

    def _best_arbitrage(self, kind: str) -> Model:
        market, built = self.market, Builder()
        holdings = unknowns(built, "assets", list(map(str, market.assets)), -math.inf)
        self._holdings = built.variables_at["assets"]
        later, cost = market.values @ holdings, self.prices @ holdings
        require(built, "No loss in", prefixed("No loss in", market.names), later, AT_LEAST, 0.0)
        require(
            built,
            "Size",
            ["Size"],
            self._sizes @ absolute(built, "Long", prefixed("Long", market.assets), holdings),
            AT_MOST,
            1.0,
        )
        require(built, "No cost", ["No cost"], cost, AT_MOST, 0.0)
        return optimising(built, -cost if kind == "A" else later.total(), maximise=True)

    def solve(self, engine: str = "auto", time_limit: float | None = None) -> StatePrices:
        clock = Countdown(time_limit)
        solution = self.model.solve(engine, time_limit=clock.left)
        if solution.status is Status.UNBOUNDED:
            # No portfolio pays in every scenario, so nothing caps the state prices. Any positive ones will do.
            solution = self._most_positive(1.0).solve(engine, time_limit=clock.left)
        found = solution.x[self._state_prices]
        if solution.status in (Status.STOPPED, Status.ERROR) or solution.objective > _NOTHING * np.abs(found).max():
            return self._result(solution, None, found)
        for kind in "AB":
            trade = self._best_arbitrage(kind).solve(engine, time_limit=clock.left)
            if trade.status is not Status.OPTIMAL or trade.objective > _NOTHING:
                return self._result(trade, kind if trade.status is Status.OPTIMAL else None, found * np.nan)
        if solution.objective > 0:
            return self._result(solution, None, found)
        raise ModelError(
            "The prices are within rounding of an arbitrage, so neither answer can be proved. Give more digits, or "
            "fewer."
        )

    def _result(self, solution: Solution, kind: str | None, prices: Floats) -> StatePrices:
        market, place = self.market, self._numeraire
        holdings = solution.x[self._holdings] if kind else np.full(len(market.assets), np.nan)
        holdings = holdings / np.abs(holdings).max()
        weights = prices * (np.nan if place is None else market.values[:, place])
        complete = int(np.linalg.matrix_rank(market.values / self._sizes)) == len(market.names)
        numeraire = None if place is None else market.assets[place]
        cost = 0.0 if kind == "B" else float(self.prices @ holdings)
        return StatePrices(
            solution.status, kind, market.names, prices, weights / weights.sum(), numeraire, complete,
            market.assets, holdings, cost, market.values @ holdings, solution,
        )  # fmt: skip
