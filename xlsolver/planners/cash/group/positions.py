"""How much of a currency the group may buy or sell without speculating.

It buys only to cover what its accounts lack, and sells only what they have over. What it has bought, it may keep
only while they will lack it again. So its position is never beyond the forecast's own.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.group import paces
from xlsolver.planners.cash.group.terms import GroupProblem
from xlsolver.planners.cash.terms import CashProblem


class Room(NamedTuple):
    """For all conversions up to each period."""

    net_bought: Floats
    net_sold: Floats
    bought: Floats
    """These two count each purchase and sale, and hold only where the rates admit an arbitrage."""
    sold: Floats


def rooms(problems: Sequence[GroupProblem]) -> dict[str, Room]:
    """For each foreign currency, enough for any of these forecasts. They differ only in their flows."""
    first, found = problems[0], {}
    for currency in (each for each in first.curves if each != first.reporting):
        own = [problem for account, problem in first.accounts.items() if account.currency == currency]
        rate = paces.highest(own, first.timeline)
        each = [_room(problem, currency, rate) for problem in problems]
        found[currency] = Room(*np.max(each, axis=0))
    return found


def _room(problem: GroupProblem, currency: str, rate: Floats) -> Room:
    accounts = [each for each in (*problem.accounts, *problem.in_transit) if each.currency == currency]
    room = np.zeros((4, problem.count))
    for account in accounts:
        cash, own = problem.own_cash(account), problem.accounts.get(account)
        lack = -cash if own is None else np.maximum(own.floors, 0) + own.liquidity_floors + _fees(own) - cash
        room += [_between_peaks(lack), _between_peaks(cash), _rises(lack), _rises(cash)]
    # Interest, costs and the move in the exchange rate are paid on top of those amounts.
    loans = [loan for loan in problem.loans if loan.lender.currency == currency]
    own_rate, lent_rate = _grown(rate), _grown(np.max([0 * rate, *(abs(loan.interest) for loan in loans)], axis=0))
    lent_rate += 2 * max((loan.cost for loan in loans), default=0.0)
    own_rate += max((_costs(problem.accounts[each]) for each in accounts if each in problem.accounts), default=0.0)
    drift = sum(
        np.maximum.accumulate(each.sold) / np.minimum.accumulate(each.bought) - 1 for each in problem.curves.values()
    )
    peaks = np.maximum.accumulate(room[:2], axis=1)
    on_top = peaks * own_rate + peaks.sum(axis=0) * lent_rate
    return Room(*(room[:2] + on_top + np.c_[np.zeros(2), peaks[:, :-1]] * drift), *(room[2:] + on_top))


def _between_peaks(amounts: Floats) -> Floats:
    so_far, to_come = np.maximum.accumulate(amounts), np.maximum.accumulate(amounts[::-1])[::-1]
    return np.minimum(so_far, to_come).clip(min=0)


def _rises(amounts: Floats) -> Floats:
    return np.cumsum(np.diff(amounts.clip(min=0), prepend=0.0).clip(min=0))


def _grown(interest: Floats) -> Floats:
    return np.cumprod(np.r_[1.0, 1 + interest[:-1]], dtype=np.float64) - 1


def _fees(problem: CashProblem) -> Floats:
    """The most that commitment fees and fixed costs can come to by each period."""
    fees = sum((problem.fees(limit) * limit.amount for limit in problem.limits), np.zeros(problem.last + 1))
    return np.cumsum(np.r_[0.0, fees[:-1]] + sum(each.fixed_cost for each in problem.instruments))


def _costs(problem: CashProblem) -> float:
    return max((each.drawing_cost + each.repayment_cost for each in problem.instruments), default=0.0)
