"""The cash plan as a linear program.

Periods are t = 0…T. F[t] is the forecast with the deals already done, and with the opening cash in period 0. B[t] is
the balance kept, and a[t] what a unit of it earns by t + 1. A deal x[i,s] in instrument i starts in period s and ends
in m(i,s), with interest r[i,s] on each unit; d is +1 for a deposit and -1 for borrowing. A credit line's balance is a
deal for one period.

    maximise    B[T]
    cash in t:  B[t] - (1 + a[t-1]) B[t-1] + Σ d x[i,t] - Σ over m(i,s) = t of d (1 + r[i,s]) x[i,s] + fees = F[t]
    each limit: Σ over its instruments and s <= t < m(i,s) of x[i,s] <= the limit less the deals already done
    bounds:     B[t] >= the minimum balance, x >= 0

So the dual of a period's row is what an extra unit of cash is worth then.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from xlsolver.modelling.builder import Builder, Places
from xlsolver.planners.cash.terms import CashLimit, CashProblem, Instrument, InstrumentKind
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL


class PossibleDeal(NamedTuple):
    """A deal that could be done, or a line's balance for one period."""

    variable: int
    start: int
    maturity: int
    span: float
    """Its interest for each unit of amount and of rate."""


class CashFormulation:
    def __init__(self, problem: CashProblem) -> None:
        self.problem = problem
        self.positions: dict[Instrument, list[PossibleDeal]] = {}
        self.whole_numbers: dict[Instrument, list[int]] = defaultdict(list)
        self._labels = [str(period) for period in problem.timeline.periods]
        self._last = len(self._labels) - 1
        self._built = built = Builder()
        self.cash_rows = built.rows("cash", [f"Cash in {label}" for label in self._labels], EQUAL, problem.flows)
        built.add_to_rhs(self.cash_rows[0], problem.opening_cash)
        for instrument in problem.instruments:
            if instrument.kind is not InstrumentKind.ACCOUNT:
                self._add_instrument(instrument)
        self.balances = self._add_balances()
        self.limit_rows = list(map(self._add_limit, range(len(problem.limits)), problem.limits))
        """For each limit, its row in each period."""
        self.model = built.model(maximise=True)

    def _add_balances(self) -> Places:
        problem, built, periods = self.problem, self._built, range(self._last)
        account = next((each for each in problem.instruments if each.kind is InstrumentKind.ACCOUNT), None)
        labels = [*(f"Balance {label}" for label in self._labels[:-1]), "Closing cash"]
        balances = built.variables("balance", labels, problem.minimum_balance, cost=[0.0] * self._last + [1.0])
        earned = [account.rates[at] * problem.span(account, at, at + 1) if account else 0.0 for at in periods]
        built.add(self.cash_rows, balances, 1.0)
        built.add(self.cash_rows[1:], balances[:-1], -1 - np.array(earned))
        return balances

    def _add_instrument(self, instrument: Instrument) -> None:
        built, cash, sign = self._built, self.cash_rows, -1.0 if instrument.kind.borrows else 1.0
        due = {start: self.problem.timeline.maturity(start, instrument.tenor) for start in instrument.window}
        starts = [start for start, maturity in due.items() if start < maturity <= self._last]
        ends, labels = [due[start] for start in starts], [f"{instrument.name} {self._labels[at]}" for at in starts]
        spans = np.array([self.problem.span(instrument, start, due[start]) for start in starts])
        deals = built.variables(instrument, labels)
        self.positions[instrument] = list(map(PossibleDeal, deals.tolist(), starts, ends, spans.tolist()))
        built.add(cash[starts], deals, sign)
        built.add(cash[ends], deals, -sign * (1 + np.array(instrument.rates)[starts] * spans))
        if instrument.kind is InstrumentKind.LINE:
            built.add_to_rhs(cash[0], -instrument.drawn)
            if instrument.commitment_fee:
                built.add_to_rhs(cash[ends], -instrument.commitment_fee * spans * instrument.limit)
                built.add(cash[ends], deals, -instrument.commitment_fee * spans)
            if instrument.drawing_cost or instrument.repayment_cost or instrument.is_lumpy:
                self._add_movements(instrument, starts, deals)
            return
        built.add(cash[starts], deals, instrument.drawing_cost)
        built.add(cash[ends], deals, instrument.repayment_cost)
        self._size(instrument, "dealt", deals, labels)
        for deal in instrument.done:
            if deal.start is not None:
                built.add_to_rhs(cash[deal.start], -(sign + instrument.drawing_cost) * deal.amount)
            if deal.maturity <= self._last:
                back = sign * (deal.amount + deal.interest) - instrument.repayment_cost * deal.amount
                built.add_to_rhs(cash[deal.maturity], back)

    def _add_movements(self, line: Instrument, starts: list[int], balances: Places) -> None:
        """Drawings and repayments get variables of their own only where they cost or come in sizes."""
        built, periods = self._built, sorted({*starts, *(start + 1 for start in starts), *([0] if line.drawn else [])})

        def labels(word: str, among: list[int]) -> list[str]:
            return [f"{line.name} {word} {self._labels[period]}" for period in among]

        rows = built.rows(line, labels("movement", periods), EQUAL, [0.0 if at else line.drawn for at in periods])
        opened, switches = np.searchsorted(periods, starts), []
        built.add(rows[opened], balances, 1.0)
        built.add(rows[opened + 1], balances, -1.0)
        for word, cost, sign in ("drawn", line.drawing_cost, -1.0), ("repaid", line.repayment_cost, 1.0):
            moves = built.variables((line, word), labels(word, periods))
            built.add(self.cash_rows[periods], moves, cost)
            built.add(rows, moves, sign)
            # The repayment that closes the line is whatever is owed.
            switches += self._size(line, word, moves[opened], labels(word, starts))
        if switches:
            built.add(built.rows((line, "one way"), labels("one way", starts), AT_MOST, 1.0), switches, 1.0)

    def _size(self, instrument: Instrument, word: str, amounts: Places, labels: list[str]) -> list[Places]:
        """Keeps amounts to round lots and to the minimum ticket. Returns any switches that say which are dealt."""
        built = self._built

        def whole_numbers(ending: str, most: float, *ties: tuple[str, int, float]) -> Places:
            counts = built.variables(
                (instrument, word, ending), [each + ending for each in labels], 0, most, whole=True
            )
            self.whole_numbers[instrument] += counts.tolist()
            for name, relation, size in ties:
                rows = built.rows((instrument, word, name), [f"{label} {name}" for label in labels], relation)
                built.add(rows, [amounts, counts], [[1.0], [-size]])
            return counts

        if instrument.lot:
            whole_numbers(", lots", np.inf, ("in round lots", EQUAL, instrument.lot))
        if instrument.minimum_ticket <= instrument.lot:
            return []
        most = min(limit.amount for limit in self.problem.limits if instrument in limit.instruments)
        least = "minimum ticket", AT_LEAST, instrument.minimum_ticket
        return [whole_numbers(", dealt", 1.0, least, ("only if dealt", AT_MOST, max(most, instrument.drawn)))]

    def _add_limit(self, number: int, limit: CashLimit) -> dict[int, int]:
        deals = [deal for instrument in limit.instruments for deal in self.positions[instrument]]
        alive = [(period, deal.variable) for deal in deals for period in range(deal.start, deal.maturity)]
        when, variables = np.array(alive, np.int64).reshape(-1, 2).T
        periods, committed = np.unique(when).tolist(), np.array(self.problem.committed(limit.instruments))
        labels = [f"{limit.name} {self._labels[period]}" for period in periods]
        # Deals already done stand even if they are over the limit. They then leave no room.
        rows = self._built.rows(("limit", number), labels, AT_MOST, (limit.amount - committed[periods]).clip(min=0))
        self._built.add(rows[np.searchsorted(periods, when)], variables, 1.0)
        return dict(zip(periods, rows.tolist(), strict=True))
