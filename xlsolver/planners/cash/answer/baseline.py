"""What would happen with no plan: spare cash stays in the current account, and the credit lines cover the rest."""

import math
from typing import NamedTuple

import numpy as np

from xlsolver.planners.cash.terms import CashProblem, InstrumentKind


class Baseline(NamedTuple):
    closing_position: float
    """NaN if that way cannot fund the forecast at all."""
    is_over_limits: bool
    """The lines are too small, and the rest was taken to cost what the dearest does."""


def without_a_plan(problem: CashProblem) -> Baseline:
    """The cheapest line is drawn first, with no regard to notice or sizes. Deals already done run their course."""
    lines = [each for each in problem.instruments if each.kind is InstrumentKind.LINE]
    under = {line: [at for at, limit in enumerate(problem.limits) if line in limit.instruments] for line in lines}
    rooms = {at: problem.room(problem.limits[at]).tolist() for line in lines for at in under[line]}
    fees = [problem.fees(limit) for limit in problem.limits]
    prices = {line: (line.rates * problem.spans(line) - sum(fees[at] for at in under[line])).tolist() for line in lines}
    flows = problem.fixed_flows()
    for limit, fee in zip(problem.limits, fees, strict=True):
        np.subtract.at(flows, problem.fee_periods(limit), fee * problem.room(limit))
    net, due, is_over, owed = 0.0, 0.0, False, {line: line.balance for line in lines if line.balance}
    steps = zip(flows.tolist(), problem.floors.tolist(), problem.account_interest().tolist(), strict=True)
    for period, (flow, floor, earns) in enumerate(steps):
        net += flow + due
        drawn, need = {}, floor - net
        if need > 0:
            usable = sorted((line for line in lines if period in line.window), key=lambda line: prices[line][period])
            if not usable or (period == problem.last and not problem.carries):
                return Baseline(math.nan, False)
            left = {at: room[period] for at, room in rooms.items()}
            for line in usable:
                drawn[line] = min([need, *(left[at] for at in under[line])])
                for at in under[line]:
                    left[at] -= drawn[line]
                if (need := need - drawn[line]) <= 0:
                    break
            else:
                drawn[usable[-1]], is_over = drawn[usable[-1]] + need, True
        for line in {**owed, **drawn}:
            change = drawn.get(line, 0.0) - owed.get(line, 0.0)
            net -= max(change * line.drawing_cost, -change * line.repayment_cost) + line.fixed_cost * bool(change)
        cash, owed = net + sum(drawn.values()), drawn
        due = cash * earns - sum(amount * prices[line][period] for line, amount in drawn.items())
    return Baseline(net + problem.done_at_end(), is_over)
