"""A cash plan's results as tables, for its sheet, its JSON record and its DataFrames."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from xlsolver.modelling.result_table import Field, ResultTable, money
from xlsolver.planners.cash.answer.actions import Action, actions_of
from xlsolver.planners.cash.answer.ledger import MOVEMENTS
from xlsolver.planners.cash.answer.overview import Extreme, Overview, highest, lowest
from xlsolver.planners.cash.answer.plan import Plan
from xlsolver.planners.cash.report import advice_tables
from xlsolver.planners.cash.timeline import Period
from xlsolver.workbook.style import PERCENT

ACTION_COLUMNS = (
    Field("date", "Date"),
    Field("instrument", "Instrument"),
    Field("action", "Action"),
    *money(amount="Amount"),
    Field("rate", "Rate", PERCENT),
    Field("notice_by", "Give notice by"),
    Field("maturity", "Maturity"),
    *money(at_maturity="Due at maturity", balance="Balance after"),
)
DEAL_COLUMNS = (*ACTION_COLUMNS[:4], Field("maturity", "Maturity"), *money(interest="Interest"))
WHOLE_FROM = 10_000
"""From this size on, a headline figure is shown without its pence."""
_MOVEMENT_KEYS = ("forecast", "borrowed", "repaid", "deposited", "deposits_back", "interest_and_fees")


class Figure(NamedTuple):
    key: str
    label: str
    amount: float
    when: Period | None = None


def summary_of(figures: Iterable[Figure]) -> dict[str, Any]:
    """A figure that has a date gives it under its own key with `_date`."""
    found: dict[str, Any] = {}
    for key, _, amount, when in figures:
        found |= {key: amount} | ({f"{key}_date": when} if key.startswith(("peak", "least")) else {})
    return found


def rounded_up(amount: float) -> float:
    """So that a limit, typed as it is shown, is enough."""
    parts = 1 if amount >= WHOLE_FROM else 100
    return math.ceil(round(amount * parts, 4)) / parts


class CashTables:
    """A table is empty where the plan has no answer for it."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.periods = plan.problem.timeline.periods
        self.ledger = plan.ledger or (plan.shortfall and plan.shortfall.ledger)
        """What there is to act on: the plan or, if the forecast cannot be funded, the one that falls least short."""
        self.overview = Overview(self.ledger) if self.ledger else None

    def _period(self, place: int | None) -> Period | None:
        return None if place is None else self.periods[place]

    @cached_property
    def figures(self) -> list[Figure]:
        """Those that a CFO asks for first."""
        overview, ledger, shortfall = self.overview, self.ledger, self.plan.shortfall
        if overview is None or ledger is None:
            return []

        def dated(key: str, label: str, found: Extreme, has_date: bool = True) -> Figure:
            return Figure(key, label, found.amount, self.periods[found.period] if has_date else None)

        found = [Figure("opening_position", "Opening net position", overview.opening.net)]
        if shortfall is None:
            found += [
                Figure("forecast", "Forecast net cash flow", float(np.sum(ledger.problem.flows))),
                Figure("interest", "Interest less fees", overview.interest),
                Figure("closing_position", "Closing net position", overview.closing.net),
                Figure("closing_cash", "Closing cash", overview.closing.cash),
            ]
        else:
            found.append(dated("peak_shortfall", "Peak shortfall", highest(shortfall.amounts)))
        found.append(dated("peak_debt", "Peak debt", overview.peak_debt, overview.peak_debt.amount > 0))
        if overview.headroom is not None:
            least = lowest(overview.headroom)
            found.append(dated("least_headroom", "Least headroom", least, least.amount < np.inf))
        if shortfall is None:
            if np.any(ledger.problem.minimum_liquidity):
                found.append(dated("least_liquidity", "Least liquidity", lowest(ledger.liquidity)))
            found.append(Figure("gain", "Gain from planning", overview.gain))
        return found

    @cached_property
    def to_do(self) -> list[Action]:
        return actions_of(self.ledger) if self.ledger else []

    @cached_property
    def actions(self) -> ResultTable:
        return self.action_table(self.to_do)

    @cached_property
    def today(self) -> ResultTable:
        """What must be dealt, or given notice of, in the first period."""
        return self.action_table(action for action in self.to_do if action.deadline == 0)

    def action_table(self, actions: Iterable[Action]) -> ResultTable:
        rows = [
            (self.periods[at], instrument.name, word, amount, float(instrument.rates[at]), self._period(notice), *rest)
            for at, instrument, word, amount, notice, *rest in actions
        ]
        return ResultTable(ACTION_COLUMNS, rows)

    @cached_property
    def deals(self) -> ResultTable:
        deals = self.plan.ledger.deals if self.plan.ledger else ()
        return ResultTable(DEAL_COLUMNS, [(self._period(start), each.name, *rest) for start, each, *rest in deals])

    @cached_property
    def falling_due(self) -> ResultTable:
        """The payments of deals already done that fall within the plan."""
        columns = [*ACTION_COLUMNS[:2], Field("to", "To"), *money(principal="Principal", interest="Interest")]
        payments = [
            (period, each.name, "pay" if each.kind.borrows else "receive", principal, interest)
            for each in self.plan.problem.instruments
            for deal in each.done
            for period, principal, interest in deal.payments
            if period < len(self.periods)
        ]
        return ResultTable(columns, [(self.periods[period], *rest) for period, *rest in sorted(payments)])

    @cached_property
    def balances(self) -> ResultTable:
        """Any movements from outside the book come before the closing balance."""
        ledger, keys = self.plan.ledger, dict(zip(MOVEMENTS, _MOVEMENT_KEYS, strict=True))
        names = {
            keys.get(name, name.lower().replace(" ", "_")): name for name in (ledger.movements if ledger else keys)
        }
        columns = [Field("period", "Period"), *money(opening="Opening", **names, closing="Closing")]
        if ledger is None:
            return ResultTable(columns, [])
        amounts = [ledger.opening, *ledger.movements.values(), ledger.closing]
        return ResultTable(columns, list(zip(self.periods, *(column.tolist() for column in amounts), strict=True)))

    @cached_property
    def cash_values(self) -> ResultTable:
        return advice_tables.cash_values(self.plan.advice, self.periods)

    @cached_property
    def limits(self) -> ResultTable:
        return advice_tables.limits(self.plan.advice)

    @cached_property
    def unused(self) -> ResultTable:
        return advice_tables.unused(self.plan.advice)

    @cached_property
    def shortfalls(self) -> ResultTable:
        """The periods that are short."""
        amounts = self.plan.shortfall.amounts.tolist() if self.plan.shortfall else []
        rows = [(period, amount) for period, amount in zip(self.periods, amounts, strict=False) if amount]
        return ResultTable([Field("period", "Period"), *money(amount="Short by")], rows)

    @cached_property
    def extra_limits(self) -> ResultTable:
        found = self.plan.shortfall.extra_limits if self.plan.shortfall else []
        columns = [Field("name", "Limit"), *money(limit="Now", amount="Must rise by", needed="To")]
        return ResultTable(
            columns, [(limit.name, limit.amount, rise, rounded_up(limit.amount + rise)) for limit, rise in found]
        )

    def summary(self) -> dict[str, Any]:
        return summary_of(self.figures)

    def shortfall(self) -> dict[str, Any] | None:
        if (found := self.plan.shortfall) is None:
            return None
        peak = highest(found.amounts) if len(found.amounts) else None
        return {
            "period": self.periods[found.first.period],
            "amount": found.first.amount,
            "limits": [limit.name for limit in found.first.binding],
            "peak": peak and peak.amount,
            "peak_period": peak and self.periods[peak.period],
            "periods": self.shortfalls.records(),
            "extra_limits": [{"name": limit.name, "amount": rise} for limit, rise in found.extra_limits],
        }

    def details(self) -> dict[str, Any]:
        """For the JSON record, which alone needs the long lists."""

        def records(name: str) -> Any:
            return lambda: getattr(self, name).records()

        tables = {name: records(name) for name in ("actions", "deals", "balances", "cash_values", "limits", "unused")}
        return {"summary": self.summary(), **tables, "shortfall": self.shortfall()}
