"""Currency arbitrage, as the circulation that gains most for each trade.

In logarithms, a round trip gains the sum of its rates. A unit of flow is spread over the trades so that every currency
balances. The best vertex of that program is one cycle, through whichever currencies it likes.
"""

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.finance.given import Given, given, scalar
from xlsolver.labels import in_order
from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Builder
from xlsolver.modelling.piecewise import (
    optimising,
    prefixed,
    require,
    unknowns,
)
from xlsolver.notes import Note
from xlsolver.program import AT_MOST, EQUAL, Status
from xlsolver.solution import Solution

USUAL_THRESHOLD = 1e-4
MOST_CURRENCIES = 250
# Rates that agree exactly still differ by this in their logarithms.
_ROUNDING = 1e-12


class Trade(NamedTuple):
    sell: Hashable
    amount: float
    rate: float
    buy: Hashable
    proceeds: float


class CurrencyArbitrage(NamedTuple):
    status: Status
    found: bool
    trades: list[Trade]
    """A round trip that starts with 1."""
    gain: float
    currencies: Sequence[Hashable]
    values: Floats
    """With no arbitrage: a value for each currency, in the first, that no quote beats by more than the threshold.
    NaN if the quotes do not lead from each currency to every other."""
    solution: Solution

    @property
    def notes(self) -> list[Note]:
        return self.solution.notes


class ArbitrageModel:
    def __init__(self, rates: Any, asks: Any = None, threshold: Any = USUAL_THRESHOLD) -> None:
        bids = given("rates", rates)
        self.currencies = (
            bids.rows or bids.columns or [f"Currency {number + 1}" for number in range(len(np.atleast_1d(bids.values)))]
        )
        self._rates = self._quotes(bids)
        if asks is not None:
            self._rates = np.fmax(self._rates, 1 / self._quotes(given("asks", asks)).T)
        self._sold, self._bought = np.nonzero(np.isfinite(self._rates))
        if not len(self._sold):
            raise ModelError(f"{bids.name} has no quote. Give the units of each column's currency for 1 of the row's.")
        hurdle = math.log1p(scalar("threshold", threshold, 0, 0.1, "Give a share for each trade, such as 0.01%."))
        names, places, built = self.currencies, np.arange(len(self.currencies))[:, None], Builder()
        flow = unknowns(
            built,
            "trades",
            [f"{names[sold]} to {names[bought]}" for sold, bought in np.argwhere(np.isfinite(self._rates)).tolist()],
        )
        self._balances = require(
            built,
            "Balance of",
            prefixed("Balance of", names),
            (1.0 * (places == self._sold) - (places == self._bought)) @ flow,
            EQUAL,
            0.0,
        )
        require(built, "All trades", ["All trades"], flow.total(), AT_MOST, 1.0)
        self.model = optimising(
            built, (np.log(self._rates[self._sold, self._bought]) - hurdle - _ROUNDING) @ flow, maximise=True
        )

    def _quotes(self, table: Given) -> Floats:
        """In the order of the currencies, with NaN for a gap."""
        count = len(self.currencies)
        if table.values.shape != (count, count) or count > MOST_CURRENCIES:
            raise ModelError(
                f"{table.name} must have a row and a column for each currency, up to {MOST_CURRENCIES}. Leave gaps "
                "blank."
            )
        table.refuse((table.values <= 0) | np.isinf(table.values), "A rate is above 0. Leave a gap blank.")
        rows, columns = (
            in_order(table.name, list(axis or self.currencies), list(self.currencies))
            for axis in (table.rows, table.columns)
        )
        is_own = np.zeros((count, count), bool)
        is_own[rows, columns] = True
        table.refuse(
            is_own & (np.abs(table.values - 1) > 0), "A currency buys 1 of itself. Check the order of the currencies."
        )
        return np.where(is_own, np.nan, table.values)[np.ix_(rows, columns)]

    def solve(self, engine: str = "auto", time_limit: float | None = None) -> CurrencyArbitrage:
        from scipy.sparse.csgraph import connected_components

        solution, names = self.model.solve(engine, time_limit=time_limit), self.currencies
        trades = self._round_trip(solution.x) if solution.objective > 0 else []
        is_linked = connected_components(np.isfinite(self._rates), connection="strong")[0] == 1
        potentials = solution.duals[self._balances]
        values = np.exp(potentials - potentials[0]) if is_linked and not trades else np.full(len(names), np.nan)
        gain = trades[-1].proceeds - 1 if trades else 0.0 if solution.status is Status.OPTIMAL else math.nan
        return CurrencyArbitrage(solution.status, bool(trades), trades, gain, names, values, solution)

    def _round_trip(self, flow: Floats) -> list[Trade]:
        used = flow > flow.max() / 2
        onward = dict(zip(self._sold[used].tolist(), self._bought[used].tolist(), strict=True))
        trades: list[Trade] = []
        held, amount = min(onward), 1.0
        while held in onward:
            rate = float(self._rates[held, bought := onward.pop(held)])
            trades.append(Trade(self.currencies[held], amount, rate, self.currencies[bought], amount * rate))
            held, amount = bought, amount * rate
        return trades
