"""Conversions in the model, and the rows that keep them from being speculation."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Places
from xlsolver.planners.cash.group.limits import NOWHERE, GroupLimit, Restricts, Rise
from xlsolver.planners.cash.group.positions import Room
from xlsolver.planners.cash.group.terms import Account, GroupProblem
from xlsolver.planners.cash.model.scope import Scope
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL

OPEN_POSITION = "Open position limit"


class Conversion(NamedTuple):
    sells: Account
    buys: Account
    amounts: Places
    """What is sold for delivery in each period."""
    rates: Floats
    """What a unit of that buys."""


class Exchange:
    def __init__(
        self, scope: Scope, problem: GroupProblem, cash_rows: Mapping[Account, Places], rooms: Mapping[str, Room]
    ) -> None:
        self._scope, self._problem, self._every = scope, problem, np.arange(problem.count)
        self.conversions: list[Conversion] = []
        for sells, buys in _pairs(problem):
            amounts = scope.variables((sells, buys), f"{sells} sold for {buys.currency}", self._every)
            rates = problem.curves[buys.currency].bought / problem.curves[sells.currency].sold
            scope.add(cash_rows[sells], amounts, 1.0)
            scope.add(cash_rows[buys], amounts, -rates)
            self.conversions.append(Conversion(sells, buys, amounts, rates))
        dealt = {each.sells.currency for each in self.conversions}
        rises = [self._restrain(currency, room) for currency, room in rooms.items() if currency in dealt]
        self.limits = [
            GroupLimit(OPEN_POSITION, problem.open_position, problem.reporting, Restricts.POSITION, Rise.total(rises))
            for _ in rises[:1]
            if problem.open_position < math.inf
        ]

    def _restrain(self, currency: str, room: Room) -> Rise:
        scope, problem, every = self._scope, self._problem, self._every
        purchases = [(each.amounts, each.rates) for each in self.conversions if each.buys.currency == currency]
        sales = [(each.amounts, np.ones(len(every))) for each in self.conversions if each.sells.currency == currency]
        net = [*purchases, *((amounts, -weights) for amounts, weights in sales)]
        if currency in problem.mispriced:
            self._running_total(f"{currency} bought", purchases, 0.0, room.bought)
            self._running_total(f"{currency} sold", sales, 0.0, room.sold)
            self._running_total(f"{currency} net bought", net, -room.net_sold, room.net_bought)
        elif problem.open_position < math.inf:
            bought, rate = self._running_total(f"{currency} net bought", net), problem.curves[currency].mid
            allowed = problem.open_position * rate
            long = scope.rows(
                (currency, "long"), f"{currency} long position", every, AT_MOST, room.net_bought + allowed
            )
            short = scope.rows(
                (currency, "short"), f"{currency} short position", every, AT_LEAST, -room.net_sold - allowed
            )
            scope.add([long, short], bought, 1.0)
            return Rise(np.r_[long, short], np.r_[rate, -rate], NOWHERE)
        return Rise(NOWHERE, np.empty(0), NOWHERE)

    def _running_total(
        self,
        label: str,
        parts: list[tuple[Places, Floats]],
        lower: Floats | float = -math.inf,
        upper: Floats | float = math.inf,
    ) -> Places:
        scope = self._scope
        total = scope.variables(label, f"{label} by", self._every, lower, upper)
        rows = scope.rows(label, f"{label} in", self._every, EQUAL)
        scope.add(rows, total, 1.0)
        scope.add(rows[1:], total[:-1], -1.0)
        for amounts, weights in parts:
            scope.add(rows, amounts, -weights)
        return total


def _pairs(problem: GroupProblem) -> Iterator[tuple[Account, Account]]:
    """A cross rate is no better than two conversions through the reporting currency, where the entity has that."""
    for entity, own in problem.entities.items():
        held = [*own, *(account for account in problem.in_transit if account.entity == entity)]
        hub = Account(entity, problem.reporting)
        yield from (pair for pair in itertools.permutations(held, 2) if hub in pair or hub not in held)
