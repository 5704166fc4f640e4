"""A cash plan in the treasurer's words, for its sheet, the terminal and Excel's dialog."""

import math
from collections.abc import Sequence
from datetime import date

from xlsolver.engine.integer import HELD_FIXED
from xlsolver.planners.cash.answer.overview import highest
from xlsolver.planners.cash.answer.plan import TO_CARRY
from xlsolver.planners.cash.report.tables import WHOLE_FROM, CashTables, rounded_up
from xlsolver.planners.cash.terms import CashProblem
from xlsolver.planners.cash.timeline import Period
from xlsolver.program import Status
from xlsolver.solution import Solution
from xlsolver.workbook.number_formats import spell

_MOST_ACTIONS_TOLD, _MOST_CURES_TOLD = 12, 3
_FIGURES_TOLD = ("peak_debt", "least_headroom", "least_liquidity", "gain")

FORESIGHT = (
    "Each row of the Scenarios table gets deals of its own, as if you knew today that it will come true. So "
    '"optimal" there does not mean that the deals on the Plan sheet can be funded in it. For one set of deals that can '
    "be funded in every scenario, give each a probability, as the template cashflow-uncertain shows."
)


def at(period: Period) -> str:
    return f"{'on' if isinstance(period, date) else 'in'} {period}"


def trouble(tables: CashTables) -> list[str]:
    """Why there is no plan, and what would give one."""
    if tables.plan.solution.status is Status.UNBOUNDED:
        return [
            "Something with no limit can be borrowed for less than a deposit pays. Check the rates, or add a limit."
        ]
    if (shortfall := tables.plan.shortfall) is None:
        return ["The forecast cannot be funded."] * (tables.plan.solution.status is Status.INFEASIBLE)
    problem, (period, amount, binding) = tables.plan.problem, shortfall.first
    floors = ("balance", problem.floors[period]), ("liquidity", problem.liquidity_floors[period])
    against = " and ".join(f"the minimum {name} of {spell(float(floor))}" for name, floor in floors if floor)
    limits = ", ".join(f"{limit.name} ({spell(limit.amount)})" for limit in binding)
    lines = [
        f"The forecast cannot be funded. Cash first runs out {at(tables.periods[period])}, short by {spell(amount)}"
        f"{f', against {against}' if against else ''}.",
        f"Limits that bind: {limits}." if limits else _why_not_borrowed(problem, period),
    ]
    if len(tables.shortfalls.rows) > 1:
        peak, noun = highest(shortfall.amounts), "days" if isinstance(tables.periods[0], date) else "periods"
        lines.append(
            f"At best {len(tables.shortfalls.rows):,} {noun} are short, and the peak is {spell(peak.amount)} "
            f"{at(tables.periods[peak.period])}."
        )
    extra = [(limit.name, limit.amount, rise) for limit, rise in shortfall.extra_limits]
    if (line := shortfall.new_line) is None:
        return lines + cures(extra, shortfall.carrying_mends, shortfall.is_complete)
    lines.append(
        f"To fund the whole plan, you need a credit line or overdraft of at least {spell(rounded_up(line.amount))} "
        f"from {tables.periods[period]}, and a little more for its interest. Add it to the instruments."
    )
    lines += [f"It could not be repaid by the end, so also {TO_CARRY}."] * line.outlives
    return lines + (cures([], False, shortfall.is_complete) if binding or not shortfall.is_complete else [])


def _why_not_borrowed(problem: CashProblem, period: int) -> str:
    if not (lenders := [each for each in problem.instruments if each.kind.borrows and each.tenors]):
        return "The plan has nothing to borrow from."
    for each in lenders:
        told = problem.notice_periods(each)
        if told[period] < 0 and period in each.window:
            days = [day for day, notice in zip(problem.timeline.periods, told, strict=True) if notice >= 0]
            return (
                f"{each.name} needs notice, and cannot be drawn {f'before {days[0]}' if days else 'within the plan'}. "
                "If you have given notice already, add that drawing to Deals already done."
            )
    return (
        f"No limit binds: nothing more can be borrowed then{'' if problem.carries else ' and repaid within the plan'}."
    )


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


def on_the_search(tables: CashTables) -> list[str]:
    return on_solving(tables.plan.solution, tables.plan.ledger is not None, tables.plan.shortfall is not None)


def on_solving(solution: Solution, has_plan: bool, is_short: bool) -> list[str]:
    """What the solver has to say, where the plan's own words do not say it already."""
    if solution.status is not Status.STOPPED or not has_plan:
        is_explained = is_short or solution.status is Status.UNBOUNDED
        return [] if is_explained or not (message := solution.message.replace(HELD_FIXED, "").strip()) else [message]
    most = math.inf if (gap := solution.outcome.gap) is None else gap * abs(solution.objective)
    bound = f" A better one could gain {math.ceil(most * 100) / 100:,.2f} at most." if math.isfinite(most) else ""
    return [
        f"This plan meets every payment and limit, and can be dealt. It is the best found when the search stopped."
        f"{bound} To search longer, use Solve thoroughly or give a --time-limit."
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
    """The figures that are asked for first, and today's deals."""
    plan, told = tables.plan, [*trouble(tables), *on_the_search(tables)]
    if plan.ledger is None:
        return told
    name = "Closing net position" if plan.problem.carries else "Closing cash"
    figures = [
        f"{label}: {_money(amount)}{'' if when is None else f' {at(when)}'}"
        for key, label, amount, when in tables.figures
        if key in _FIGURES_TOLD and math.isfinite(amount)
    ]
    return [f"{name}: {spell(plan.solution.objective)}", *figures, *told, *_to_do(tables)]


def _money(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= WHOLE_FROM or not amount else f"{amount:,.2f}"


def _to_do(tables: CashTables) -> list[str]:
    if not tables.to_do:
        return ["No deal is needed."]
    first, today, lines = tables.periods[0], tables.today.rows, []
    for day, name, word, amount, _, _, maturity, *_ in today[:_MOST_ACTIONS_TOLD]:
        deal = f"{word.lower()} {amount:,.2f}"
        deal = deal if day == first else f"give notice to {deal} {at(day)}"
        lines.append(f"  {deal}, {name}{f', until {maturity}' if maturity else ''}")
    lines += [f"  and {len(today) - len(lines):,} more"] * (len(today) > len(lines))
    later = len(tables.to_do) - len(today)
    rest = f"The plan has {later:,} later deal{'s' * (later > 1)}. {on_the_next(tables)}"
    return [f"Do today ({first}):" if today else f"Nothing to do today ({first}).", *lines, *[rest] * bool(later)]


def on_the_next(tables: CashTables) -> str:
    coming = min((action.deadline for action in tables.to_do if action.deadline), default=None)
    return "" if coming is None else f"The next deal or notice is due by {tables.periods[coming]}."
