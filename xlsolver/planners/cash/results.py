"""A cash plan's results, as tables and sentences in the treasurer's words."""

import math
from functools import cached_property
from typing import Any

from xlsolver.modelling.result_table import FACTOR, Field, ResultTable, money
from xlsolver.planners.cash.ledger import MOVEMENTS
from xlsolver.planners.cash.plan import Plan
from xlsolver.planners.cash.terms import Instrument
from xlsolver.planners.cash.timeline import Period
from xlsolver.program import Status
from xlsolver.workbook.number_formats import spell
from xlsolver.workbook.style import PERCENT

_MOST_DEALS_TOLD = 12


class CashTables:
    """A table is empty where the plan has no answer for it."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.periods = plan.problem.timeline.periods

    def _period(self, place: int | None) -> Period | None:
        return None if place is None else self.periods[place]

    @cached_property
    def deals(self) -> ResultTable:
        columns = [
            Field("date", "Date"),
            Field("instrument", "Instrument"),
            Field("action", "Action"),
            *money(amount="Amount"),
            Field("maturity", "Maturity"),
            *money(interest="Interest"),
        ]
        rows = [
            (self._period(start), instrument.name, action, amount, maturity, interest)
            for start, instrument, action, amount, maturity, interest in (
                self.plan.ledger.deals if self.plan.ledger else ()
            )
        ]
        return ResultTable(columns, rows)

    @cached_property
    def balances(self) -> ResultTable:
        ledger, columns = (
            self.plan.ledger,
            [
                Field("period", "Period"),
                *money(
                    opening="Opening",
                    forecast="Forecast",
                    borrowed="Borrowed",
                    repaid="Repaid",
                    deposited="Deposited",
                    deposits_back="Deposits back",
                    interest_and_fees="Interest and fees",
                    closing="Closing",
                ),
            ],
        )
        if ledger is None:
            return ResultTable(columns, [])
        amounts = [ledger.opening, *(ledger.movements[name] for name in MOVEMENTS), ledger.closing]
        return ResultTable(columns, list(zip(self.periods, *(column.tolist() for column in amounts), strict=True)))

    @cached_property
    def cash_values(self) -> ResultTable:
        advice, last = self.plan.advice, len(self.periods) - 1
        columns = [
            Field("period", "Period"),
            Field("a_unit_more_adds", "A unit more adds", FACTOR),
            *money(for_a_rise_of="For a rise of"),
        ]
        columns += [
            Field("a_unit_less_costs", "A unit less costs", FACTOR),
            *money(for_a_fall_of="For a fall of"),
            Field("deferring_to_the_end_pays_up_to", "Deferring to the end pays up to", PERCENT),
        ]
        if advice is None:
            return ResultTable(columns, [])
        rows = [
            (self.periods[place], *worth, advice.deferral(place, last) if place < last else None)
            for place, worth in enumerate(advice.worth())
        ]
        return ResultTable(columns, rows)

    @cached_property
    def limits(self) -> ResultTable:
        columns = [
            Field("limit", "Limit"),
            *money(amount="Amount", most_used="Most used"),
            Field("periods_full", "Periods full"),
            Field("a_unit_more_adds", "A unit more adds", FACTOR),
            Field("would_more_help", "Would more help"),
        ]
        rows = [
            (limit.name, limit.amount, peak, full, gain, _verdict(gain))
            for limit, peak, full, gain in (self.plan.advice.limits() if self.plan.advice else ())
        ]
        return ResultTable(columns, rows)

    @cached_property
    def unused(self) -> ResultTable:
        columns = [
            Field("instrument", "Instrument"),
            Field("rate", "Rate", PERCENT),
            Field("must_move_by", "Must move by", PERCENT),
            Field("used_from", "Used from", PERCENT),
            Field("per", "Per"),
            Field("note", "Note"),
        ]
        rows = []
        for instrument, move, _ in self.plan.advice.unused() if self.plan.advice else ():
            rates = {float(instrument.rates[period]) for period in instrument.window}
            rate = rates.pop() if len(rates) == 1 else math.nan
            shown = move if math.isfinite(move) else math.nan
            rows.append(
                (instrument.name, rate, shown, rate + shown, instrument.per.value, _remark(instrument, rate, move))
            )
        return ResultTable(columns, rows)

    def trouble(self) -> list[str]:
        """Why there is no plan."""
        shortfall, problem = self.plan.shortfall and self.plan.shortfall.first, self.plan.problem
        if self.plan.solution.status is Status.UNBOUNDED:
            return [
                "Something with no limit can be borrowed for less than a deposit pays. Check the rates, or add a limit."
            ]
        if shortfall is None:
            return []
        below = f", against the minimum balance of {spell(problem.floors[shortfall.period])}" * bool(
            problem.floors[shortfall.period]
        )
        limits = ", ".join(f"{limit.name} ({spell(limit.amount)})" for limit in shortfall.binding)
        return [
            f"The forecast cannot be funded. Cash first runs out in {self.periods[shortfall.period]}, short by "
            f"{spell(shortfall.amount)}{below}.",
            f"Limits that bind: {limits}."
            if limits
            else "No limit binds: nothing more can be borrowed then and repaid within the plan.",
        ]

    def summary(self) -> list[str]:
        if self.plan.ledger is None:
            return self.trouble()
        to_do = [row for row in self.deals.rows if row[2] != "Already done"]
        lines = [
            f"  {start}: {action.lower()} {amount:,.2f}, {name}" + (f", until {maturity}" if maturity else "")
            for start, name, action, amount, maturity, _ in to_do[:_MOST_DEALS_TOLD]
        ]
        more = [f"  and {len(to_do) - _MOST_DEALS_TOLD:,} more"] * (len(to_do) > _MOST_DEALS_TOLD)
        return [
            f"The objective is closing cash. The plan has {len(to_do):,} deals:" if to_do else "No deal is needed.",
            *lines,
            *more,
        ]

    def details(self) -> dict[str, Any]:
        tables = {
            "deals": self.deals,
            "balances": self.balances,
            "cash_values": self.cash_values,
            "limits": self.limits,
            "unused": self.unused,
        }
        return {key: table.records() for key, table in tables.items()} | {"shortfall": self.shortfall()}

    def shortfall(self) -> dict[str, Any] | None:
        if (found := self.plan.shortfall and self.plan.shortfall.first) is None:
            return None
        return {
            "period": self.periods[found.period],
            "amount": found.amount,
            "limits": [limit.name for limit in found.binding],
        }


def _verdict(gain: float) -> str:
    if math.isnan(gain):
        return "change it and solve again"
    return "yes" if gain > 0 else "no: its fee costs more" if gain < 0 else "no"


def _remark(instrument: Instrument, rate: float, move: float) -> str:
    if not math.isfinite(move):
        return "not found in time" if math.isnan(move) else "not at any likely rate"
    if instrument.is_lumpy:
        return "or more, for its size"
    return "as good as the plan" if not move else "its rate changes over time" if math.isnan(rate) else ""
