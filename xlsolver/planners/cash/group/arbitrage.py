"""Finds rates at which borrowing one currency, depositing another and converting back would gain for nothing."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.group.paces import paces
from xlsolver.planners.cash.group.terms import GroupProblem
from xlsolver.planners.cash.model.offers import offers_of

# A hundredth of a basis point is rounding. A cost of 10 in one period stands for there being no loan then.
_LEAST_GAIN, _NO_LOAN = 1e-6, 10.0


class Arbitrage(NamedTuple):
    gain: float
    """As a share of what is borrowed."""
    start: int
    end: int
    borrowed: str
    deposited: str


class _Side(NamedTuple):
    """Logarithms of what a unit grows to, negative for a loan, so that more is always better."""

    rolled: Floats
    """Overnight, from the first period to each."""
    terms: dict[tuple[int, int], float]

    def between(self, start: int, end: int) -> float:
        return max(float(self.rolled[end] - self.rolled[start]), self.terms.get((start, end), -np.inf))


def find_arbitrages(problem: GroupProblem) -> list[Arbitrage]:
    """The best for each pair of currencies that has one."""
    sides = {(each, borrows): _side(problem, each, borrows) for each in problem.curves for borrows in (True, False)}
    found = []
    for pair in itertools.combinations(problem.curves, 2):
        trips = (
            trip
            for one, other in (pair, pair[::-1])
            for trip in _round_trips(problem, one, other, sides[one, True], sides[other, False])
        )
        if (best := max(trips, default=None)) and best.gain > _LEAST_GAIN:
            found.append(best)
    return found


def _side(problem: GroupProblem, currency: str, borrows: bool) -> _Side:
    problems = [own for account, own in problem.accounts.items() if account.currency == currency]
    has_free_account = not borrows and any(own.account is None for own in problems)
    best, sign = np.full(problem.count, 0.0 if has_free_account else -_NO_LOAN), -1.0 if borrows else 1.0
    terms: dict[tuple[int, int], float] = {}
    for own in problems:
        for instrument, interest in (each for each in paces([own]) if each.instrument.kind.borrows == borrows):
            if not instrument.limit:
                continue
            if not instrument.kind.has_term:
                best = np.fmax(best, sign * np.log1p(interest))
                continue
            offers = offers_of(own, instrument)
            growths = (
                sign * np.log1p(offers.interest / offers.price) - instrument.drawing_cost - instrument.repayment_cost
            )
            for start, end, growth in zip(
                offers.start.tolist(), offers.maturity.tolist(), growths.tolist(), strict=True
            ):
                if end < problem.count:
                    terms[start, end] = max(terms.get((start, end), -np.inf), growth)
    return _Side(np.r_[0.0, np.cumsum(best[:-1])], terms)


def _round_trips(
    problem: GroupProblem, borrowed: str, deposited: str, loan: _Side, deposit: _Side
) -> Iterator[Arbitrage]:
    one, other = problem.curves[borrowed], problem.curves[deposited]
    out, back, carry = np.log(other.bought / one.sold), np.log(one.bought / other.sold), loan.rolled + deposit.rolled
    spans = [*loan.terms, *deposit.terms]
    if problem.count > 1:
        last = 1 + int(np.argmax(np.maximum.accumulate(out - carry)[:-1] + (back + carry)[1:]))
        spans.append((int(np.argmax((out - carry)[:last])), last))
    for start, end in spans:
        gain = out[start] + back[end] + loan.between(start, end) + deposit.between(start, end)
        yield Arbitrage(float(np.expm1(gain)), start, end, borrowed, deposited)
