"""A group plan's results as tables, for its sheet, its JSON record and its DataFrames."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from xlsolver.modelling.result_table import FACTOR, Field, ResultTable, money
from xlsolver.planners.cash.answer.overview import highest, lowest
from xlsolver.planners.cash.group.dealing_tables import ACCOUNT_COLUMNS, EXCHANGE_RATE, DealingTables
from xlsolver.planners.cash.group.limits import Restricts
from xlsolver.planners.cash.group.plan import GroupPlan
from xlsolver.planners.cash.group.terms import Account
from xlsolver.planners.cash.report import advice_tables
from xlsolver.planners.cash.report.tables import Figure, rounded_up, summary_of


class Lack(NamedTuple):
    period: int
    case: str
    account: Account
    amount: float


class GroupTables:
    """A table is empty where the plan has no answer for it. Totals are in the reporting currency."""

    def __init__(self, plan: GroupPlan) -> None:
        self.plan, self.problem = plan, plan.formulation.problem
        self.periods = self.problem.timeline.periods

    @cached_property
    def dealing(self) -> DealingTables:
        return DealingTables(self.problem, self.plan.solution, next(iter(self.plan.ledgers), None))

    @property
    def closing_cash(self) -> float:
        """As expected, where there are several cases."""
        if not self.plan.is_funded or not self.problem.carries:
            return self.plan.solution.objective
        return math.fsum(
            case.probability * (ledger.in_total({at: ledger.cash(at) for at in ledger.ledgers}) - ledger.shortfall)[-1]
            for case, ledger in zip(self.plan.formulation.cases, self.plan.ledgers, strict=True)
        )

    @cached_property
    def figures(self) -> list[Figure]:
        if not self.plan.ledgers:
            return []
        problem, ledger, periods = self.problem, self.plan.ledgers[0], self.periods
        opening = math.fsum(
            own.opening_position() * problem.worth(at.currency)[0] for at, own in problem.accounts.items()
        )
        found = [Figure("opening_position", "Opening net position", opening)]
        if self.plan.is_funded:
            flows = float(ledger.in_total({at: np.array(own.flows) for at, own in problem.accounts.items()}).sum())
            rest = round(ledger.closing_position - opening - flows, 6) + 0.0
            found += [
                Figure("forecast", "Forecast net cash flow", flows),
                Figure(
                    "interest", "Interest, fees and exchange" if len(problem.curves) > 1 else "Interest less fees", rest
                ),
                Figure("closing_position", "Closing net position", ledger.closing_position),
                Figure("closing_cash", "Closing cash", self.closing_cash),
            ]
        else:
            peak = highest(ledger.shortfall)
            found.append(Figure("peak_shortfall", "Peak shortfall", peak.amount, periods[peak.period]))
        debt, least = (
            highest(ledger.in_total({at: own.debt for at, own in ledger.ledgers.items()})),
            lowest(ledger.liquidity),
        )
        return [
            *found,
            Figure("peak_debt", "Peak debt to banks", debt.amount, periods[debt.period] if debt.amount else None),
            Figure("least_liquidity", "Least liquidity", least.amount, periods[least.period]),
        ]

    def summary(self) -> dict[str, Any]:
        return summary_of(self.figures) | ({"currency": self.problem.reporting} if self.problem.reporting else {})

    @cached_property
    def limits(self) -> ResultTable:
        columns = [*advice_tables.limits(None).columns, *[ACCOUNT_COLUMNS[1]] * (len(self.problem.curves) > 1)]
        rows = [
            (limit.name, limit.amount, peak, full, gain, advice_tables.verdict(gain), limit.currency)[: len(columns)]
            for limit, peak, full, gain, *_ in (self.plan.costs.limits if self.plan.costs else ())
        ]
        return ResultTable(columns, rows)

    @cached_property
    def costs(self) -> ResultTable:
        """Of each intercompany limit and each trapped balance."""
        costs, rows = self.plan.costs, []
        for limit, *_, cost, gain in costs.limits if costs else ():
            if limit.restricts is Restricts.INTERCOMPANY:
                rows.append((limit.name, limit.currency, limit.amount, cost, gain))
        for account, cost in costs.trapped.items() if costs else ():
            most = max(float(case.problem.own_cash(account).max()) for case in self.plan.formulation.cases)
            amount = min(self.problem.trapped[account], max(most, 0.0))
            rows.append((f"Cash trapped in {account.entity}", account.currency, amount, cost, math.nan))
        columns = [Field("restriction", "Restriction"), ACCOUNT_COLUMNS[1], *money(amount="Amount", cost="It costs")]
        return ResultTable([*columns, Field("a_unit_more_adds", "A unit more adds", FACTOR)], rows)

    @cached_property
    def exchange_rates(self) -> ResultTable:
        problem = self.problem
        rows = [
            (period, f"{problem.reporting}/{currency}", *rates)
            for currency, (mid, bought, sold, sources) in problem.curves.items()
            if currency != problem.reporting
            for period, *rates in zip(self.periods, mid.tolist(), bought.tolist(), sold.tolist(), sources, strict=True)
        ]
        rates = [Field(key, key.capitalize(), EXCHANGE_RATE) for key in ("mid", "bid", "offer")]
        return ResultTable([Field("period", "Period"), Field("pair", "Pair"), *rates, Field("source", "Source")], rows)

    @cached_property
    def lacks(self) -> list[Lack]:
        """The earliest first."""
        return sorted(
            Lack(period, case.name, account, float(amounts[period]))
            for case, ledger in zip(self.plan.formulation.cases, self.plan.ledgers, strict=False)
            for account, amounts in ledger.shortfalls.items()
            for period in np.flatnonzero(amounts).tolist()
        )

    @cached_property
    def shortfalls(self) -> ResultTable:
        has_cases, has_accounts = len(self.plan.formulation.cases) > 1, len(self.problem.accounts) > 1
        columns = [
            Field("period", "Period"),
            *[Field("scenario", "Scenario")] * has_cases,
            *ACCOUNT_COLUMNS * has_accounts,
        ]
        rows = [
            (self.periods[at], *[case] * has_cases, *account * has_accounts, amount)
            for at, case, account, amount in self.lacks
        ]
        return ResultTable([*columns, *money(amount="Short by")], rows)

    @cached_property
    def extra_limits(self) -> ResultTable:
        found = self.plan.shortfall.extra_limits if self.plan.shortfall else []
        columns = [Field("name", "Limit"), *money(limit="Now", amount="Must rise by", needed="To"), ACCOUNT_COLUMNS[1]]
        rows = [
            (limit.name, limit.amount, rise, rounded_up(limit.amount + rise), limit.currency) for limit, rise in found
        ]
        return ResultTable(columns, rows)

    def shortfall(self) -> dict[str, Any] | None:
        """Of the plan that falls least short. The first amount is in its account's currency."""
        if (found := self.plan.shortfall) is None or not self.lacks:
            return None
        peak = max(highest(ledger.shortfall) for ledger in found.ledgers)
        return self.shortfalls.records()[0] | {
            "limits": [limit.name for limit in found.binding],
            "peak": peak.amount,
            "peak_period": self.periods[peak.period],
            "periods": self.shortfalls.records(),
            "extra_limits": [{"name": limit.name, "amount": rise} for limit, rise in found.extra_limits],
        }

    def table(self, name: str) -> ResultTable:
        """One of `names`. Those of a plain plan that do not apply are empty."""
        if name in ("cash_values", "unused"):
            return advice_tables.unused(None) if name == "unused" else advice_tables.cash_values(None, ())
        found: ResultTable = getattr(self if hasattr(type(self), name) else self.dealing, name)
        return found

    names: tuple[str, ...] = (
        *("actions", "deals", "balances", "cash_values", "limits", "unused"),
        *("transfers", "conversions", "accounts", "group", "costs", "exchange_rates"),
    )

    def details(self) -> dict[str, Any]:
        """For the JSON record, which alone needs the long lists."""
        tables = {name: lambda name=name: self.table(name).records() for name in self.names}
        return {"summary": self.summary(), **tables, "shortfall": self.shortfall()}
