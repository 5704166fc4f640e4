"""From a solution to the deals to do, and the balance rolled forward from those deals alone."""

from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.formulation import CashFormulation
from xlsolver.planners.cash.terms import CashLimit, Instrument, InstrumentKind

MOVEMENTS = ("Forecast", "Borrowed", "Repaid", "Deposited", "Deposits back", "Interest and fees")


class Deal(NamedTuple):
    start: int | None
    """None for a deal done before the plan."""
    instrument: Instrument
    action: str
    amount: float
    maturity: int | None
    interest: float | None
    """On a line's repayment, what has been paid since the one before."""


class Ledger:
    def __init__(self, formulation: CashFormulation, x: Floats) -> None:
        problem = formulation.problem
        self._positions, count = formulation.positions, len(problem.flows)
        self._noise = 1e-12 * float(np.abs(x).max(initial=0.0))
        self._x = np.where(np.abs(x) > self._noise, x, 0.0)
        self.deals: list[Deal] = []
        self.movements = {name: np.zeros(count) for name in MOVEMENTS} | {"Forecast": np.array(problem.flows)}
        self.outstanding: dict[Instrument, Floats] = {}
        self.earned: dict[Instrument, float] = dict.fromkeys(problem.instruments, 0.0)
        """Interest less fees: negative for what borrowing costs."""
        self.closing = self._x[formulation.balances]
        self.opening = np.concatenate([[problem.opening_cash], self.closing[:-1]])
        for instrument in problem.instruments:
            if instrument.kind is InstrumentKind.ACCOUNT:
                for period, balance in enumerate(self.closing[:-1].tolist()):
                    interest = balance * instrument.rates[period] * problem.span(instrument, period, period + 1)
                    self._earn(instrument, period + 1, interest)
            elif instrument.kind is InstrumentKind.LINE:
                self._post_line(instrument)
            else:
                self._post_deals(instrument)
        self.deals.sort(key=lambda deal: -1 if deal.start is None else deal.start)
        self.difference = self.opening + np.sum(list(self.movements.values()), axis=0) - self.closing
        self.closes = bool(np.abs(self.difference).max() <= max(1e-6, 1000 * self._noise))

    def used(self, limit: CashLimit) -> Floats:
        return np.asarray(np.sum([self.outstanding[instrument] for instrument in limit.instruments], axis=0))

    def headroom(self, limit: CashLimit) -> Floats:
        """NaN in a period in which none of the limit's instruments can be dealt."""
        room, is_open = limit.amount - self.used(limit), np.zeros(len(self.closing), bool)
        is_open[[position.start for each in limit.instruments for position in self._positions[each]]] = True
        return np.where(is_open, np.where(room > self._noise, room, 0.0), np.nan)

    def _earn(self, instrument: Instrument, period: int, amount: float) -> None:
        self.movements["Interest and fees"][period] += amount
        self.earned[instrument] += amount

    def _post_deals(self, instrument: Instrument) -> None:
        borrows, count = instrument.kind.borrows, len(self.closing)
        sign, (opened, closed) = (1, MOVEMENTS[1:3]) if borrows else (-1, MOVEMENTS[3:5])
        action = "Borrow" if borrows else "Deposit"
        deals = [("Already done", done.amount, done.start, done.maturity, done.interest) for done in instrument.done]
        for variable, start, maturity, span in self._positions[instrument]:
            if amount := float(self._x[variable]):
                deals.append((action, amount, start, maturity, amount * instrument.rates[start] * span))
        self.outstanding[instrument] = np.zeros(count)
        for word, amount, begins, ends, interest in deals:
            self.deals.append(Deal(begins, instrument, word, amount, ends if ends < count else None, interest))
            self.outstanding[instrument][begins:ends] += amount
            if begins is not None:
                self.movements[opened][begins] += sign * amount
                self._earn(instrument, begins, -instrument.drawing_cost * amount)
            if ends < count:
                self.movements[closed][ends] -= sign * amount
                self._earn(instrument, ends, -sign * interest - instrument.repayment_cost * amount)

    def _post_line(self, line: Instrument) -> None:
        self.outstanding[line] = owed = np.zeros(len(self.closing))
        interest = np.zeros(len(owed))
        for variable, start, maturity, span in self._positions[line]:
            owed[start] = self._x[variable]
            interest[maturity] = owed[start] * line.rates[start] * span
            fee = line.commitment_fee * span * (line.limit - owed[start]) if line.commitment_fee else 0.0
            self._earn(line, maturity, -float(interest[maturity] + fee))
        if line.drawn:
            self.deals.append(Deal(None, line, "Already done", line.drawn, None, None))
        paid = 0.0
        for period, change in enumerate(np.diff(owed, prepend=line.drawn).tolist()):
            paid += float(interest[period])
            if abs(change) <= self._noise:
                continue
            self.movements["Borrowed" if change > 0 else "Repaid"][period] += change
            self._earn(line, period, -abs(change) * (line.drawing_cost if change > 0 else line.repayment_cost))
            if change > 0:
                self.deals.append(Deal(period, line, "Draw", change, None, None))
            else:
                self.deals.append(Deal(period, line, "Repay", -change, None, paid))
                paid = 0.0
