"""The few figures by which a plan is judged."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.answer.baseline import Baseline, without_a_plan
from xlsolver.planners.cash.answer.ledger import Ledger
from xlsolver.planners.cash.terms import InstrumentKind


class Position(NamedTuple):
    cash: float
    deposits: float
    debt: float
    accrued: float
    """Interest earned less interest owed. It counts only where the plan carries."""

    @property
    def net(self) -> float:
        return self.cash + self.deposits - self.debt + self.accrued


class Extreme(NamedTuple):
    amount: float
    period: int
    """The first in which it is reached."""


def lowest(amounts: Floats) -> Extreme:
    least = float(amounts.min())
    return Extreme(least, int(np.argmax(np.isclose(amounts, least, rtol=1e-11, atol=1e-9))))


def highest(amounts: Floats) -> Extreme:
    amount, period = lowest(-amounts)
    return Extreme(-amount + 0.0, period)


class Overview:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._problem = ledger, ledger.problem
        problem, held = ledger.problem, {False: 0.0, True: 0.0}
        for each in problem.instruments:
            held[each.kind.borrows] += each.balance + sum(deal.amount for deal in each.done if deal.start is None)
        self.opening = self._with_accrued(problem.opening_cash, held[False], held[True], problem.opening_position())
        last = (float(amounts[-1]) for amounts in (ledger.closing, ledger.deposits, ledger.debt))
        self.closing = self._with_accrued(*last, ledger.closing_position)
        self.interest = sum(ledger.earned.values()) + self.closing.accrued - self.opening.accrued
        """Less fees."""
        self.peak_debt = highest(ledger.debt)

    def _with_accrued(self, *amounts: float) -> Position:
        cash, deposits, debt, net = amounts
        return Position(cash, deposits, debt, round(net - cash - deposits + debt, 6) if self._problem.carries else 0.0)

    @cached_property
    def headroom(self) -> Floats | None:
        """What more the credit lines and facilities could lend in each period, within every limit. None with none."""
        problem = self._problem
        lines = [each for each in problem.instruments if each.kind is InstrumentKind.LINE or each.is_committed]
        left = [(limit, self._ledger.undrawn(limit)) for limit in problem.limits if limit.borrows]
        total = np.zeros(problem.last + 1)
        for line in lines:
            rooms = [room for limit, room in left if line in limit.instruments]
            more = np.where(problem.is_open(line) > 0, np.min(rooms, axis=0) if rooms else math.inf, 0.0)
            total += more
            for room in rooms:
                room -= more
        return total if lines else None

    @cached_property
    def baseline(self) -> Baseline:
        return without_a_plan(self._problem)

    @property
    def gain(self) -> float:
        """Over using only the credit lines and the current account. NaN where that could not be done."""
        gain = self._ledger.closing_position - self.baseline.closing_position
        return math.nan if self.baseline.is_over_limits and gain < 0 else round(gain, 6) + 0.0
