"""A cash plan in the treasurer's words, for its sheet, the terminal and Excel's dialog."""

import math
from collections.abc import Sequence

from xlsolver.planners.cash.answer.overview import highest
from xlsolver.planners.cash.answer.plan import TO_CARRY
from xlsolver.planners.cash.report.tables import CashTables, rounded_up
from xlsolver.program import Status
from xlsolver.workbook.number_formats import spell

_MOST_ACTIONS_TOLD, _MOST_CURES_TOLD = 12, 3


def trouble(tables: CashTables) -> list[str]:
    """Why there is no plan, and what would give one."""
    if tables.plan.solution.status is Status.UNBOUNDED:
        return [
            "Something with no limit can be borrowed for less than a deposit pays. Check the rates, or add a limit."
        ]
    if (shortfall := tables.plan.shortfall) is None:
        return []
    problem, (period, amount, binding) = tables.plan.problem, shortfall.first
    floors = ("balance", problem.floors[period]), ("liquidity", problem.liquidity_floors[period])
    against = " and ".join(f"the minimum {name} of {spell(float(floor))}" for name, floor in floors if floor)
    limits = ", ".join(f"{limit.name} ({spell(limit.amount)})" for limit in binding)
    in_time = "" if problem.carries else " and repaid within the plan"
    lines = [
        f"The forecast cannot be funded. Cash first runs out in {tables.periods[period]}, short by {spell(amount)}"
        f"{f', against {against}' if against else ''}.",
        f"Limits that bind: {limits}." if limits else f"No limit binds: nothing more can be borrowed then{in_time}.",
    ]
    if len(tables.shortfalls.rows) > 1:
        peak = highest(shortfall.amounts)
        lines.append(
            f"At best {len(tables.shortfalls.rows):,} periods are short, and the peak is {spell(peak.amount)} in "
            f"{tables.periods[peak.period]}."
        )
    extra = [(limit.name, limit.amount, rise) for limit, rise in shortfall.extra_limits]
    return lines + cures(extra, shortfall.carrying_mends, shortfall.is_complete)


def cures(extra: Sequence[tuple[str, float, float]], carrying_mends: bool, is_complete: bool) -> list[str]:
    """`extra` has each limit's name, its amount, and the rise that would do."""
    rises = [f"{name} by {rise:,.2f} (to {spell(rounded_up(amount + rise))})" for name, amount, rise in extra]
    lines = [f"To fund the whole plan, raise {', or '.join(rises[:_MOST_CURES_TOLD])}."] if rises else []
    if carrying_mends:
        lines.append(f"It falls short only because everything must be repaid by the end. If not, {TO_CARRY}.")
    elif not rises and is_complete:
        lines.append("Raising any one limit would not be enough.")
    if not is_complete:
        lines.append("The search was cut short, so there may be other cures, or smaller ones.")
    return lines


def on_stopping(tables: CashTables) -> list[str]:
    """For a plan that was the best found when the search for round deals stopped."""
    solution = tables.plan.solution
    if solution.status is not Status.STOPPED or tables.plan.ledger is None:
        return []
    return [
        "This plan meets every payment and limit, and can be dealt. To search longer for a better one, use Solve "
        "thoroughly or give a --time-limit."
    ]


def on_gain(tables: CashTables) -> str:
    overview = tables.overview
    assert overview is not None
    simple = "leaving spare cash in the current account and covering every gap from the overdraft and credit lines"
    if math.isnan(overview.gain):
        return f"No gain is shown, because simply {simple} could not fund this forecast."
    beyond = ", as if their limits were high enough" * overview.baseline.is_over_limits
    return f"The gain is over simply {simple}{beyond}."


def report(tables: CashTables) -> list[str]:
    if tables.plan.ledger is None:
        return trouble(tables)
    rows, count = tables.action_table(tables.to_do[:_MOST_ACTIONS_TOLD]).rows, len(tables.to_do)
    lines = [
        f"  {day}: {word.lower()} {amount:,.2f}, {name}"
        + (f", until {maturity}" if maturity else "")
        + (f" (give notice by {notice})" if notice else "")
        for day, name, word, amount, _, notice, maturity, *_ in rows
    ]
    more = [f"  and {count - len(rows):,} more"] * (count > len(rows))
    objective = f"The objective is {'the closing net position' if tables.plan.problem.carries else 'closing cash'}."
    size = f"The plan has {count:,} deal{'s' * (count > 1)} to do:" if rows else "No deal is needed."
    return [*on_stopping(tables), f"{objective} {size}", *lines, *more]
