"""A group's plan in the treasurer's words, for its sheet, the terminal and Excel's dialog."""

from xlsolver.errors import one_of
from xlsolver.planners.cash.group.dealing_tables import DealingTables
from xlsolver.planners.cash.group.results import GroupTables
from xlsolver.planners.cash.report.sentences import cures
from xlsolver.program import Status

_MOST_TOLD, _MOST_NAMED = 12, 4


def trouble(tables: GroupTables) -> list[str]:
    """Why there is no plan, and what would give one."""
    plan = tables.plan
    if plan.solution.status is Status.UNBOUNDED:
        borrowed, deposited = (one_of(names[:_MOST_NAMED]) if names else "" for names in plan.runaway())
        return [
            f"The rates admit an arbitrage, so no plan is given: {borrowed or 'something'} can be borrowed with no "
            f"limit for less than {deposited or 'holding the money'} earns. Check those rates, or add a limit."
        ]
    if plan.shortfall is None or not tables.lacks:
        return []
    period, case, account, amount = tables.lacks[0]
    count, total = len({each.case for each in tables.lacks}), len(plan.formulation.cases)
    opening = (
        f"No one set of deals funds every scenario: under the best, {count:,} of {total:,} fall{'s' * (count == 1)} "
        f"short. In {case},"
        if total > 1
        else "The forecast cannot be funded. At best,"
    )
    whose = f"{account} is" if len(tables.problem.accounts) > 1 else "cash is"
    binding = ", ".join(limit.name for limit in plan.shortfall.binding[:_MOST_TOLD])
    rises = [(limit.name, limit.amount, rise) for limit, rise in plan.shortfall.extra_limits]
    return [
        f"{opening} {whose} first short in {tables.periods[period]}, by {amount:,.2f}.",
        f"Limits that bind: {binding}."
        if binding
        else "No limit binds: nothing more can be borrowed or sent there then.",
        *cures(rises, plan.shortfall.carrying_mends, plan.shortfall.is_complete),
    ]


def to_do(dealing: DealingTables) -> list[str]:
    """The first few transfers, conversions and deals."""
    told = [
        (row["date"], f"{row['action'].lower()} {row['currency']} {row['amount']:,.2f}, {row['from']} to {row['to']}")
        for row in dealing.transfers.records()
    ]
    told += [
        (
            row["date"],
            f"sell {row['sell']} {row['amount_sold']:,.2f} for {row['buy']} {row['amount_bought']:,.2f}, "
            f"{row['entity']}",
        )
        for row in dealing.conversions.records()
    ]
    for row in dealing.actions.records():
        where = ", ".join(
            filter(None, [row["instrument"], row.get("entity"), row["maturity"] and f"until {row['maturity']}"])
        )
        notice = f" (give notice by {row['notice_by']})" if row["notice_by"] else ""
        told.append(
            (row["date"], f"{row['action'].lower()} {row.get('currency', '')} {row['amount']:,.2f}, {where}{notice}")
        )
    order = {period: place for place, period in enumerate(dealing.problem.timeline.periods)}
    told.sort(key=lambda pair: order[pair[0]])
    lines = [f"  {when}: {' '.join(text.split()).rstrip(',')}" for when, text in told[:_MOST_TOLD]]
    return lines + [f"  and {len(told) - _MOST_TOLD:,} more"] * (len(told) > _MOST_TOLD)


def objective_name(tables: GroupTables) -> str:
    name = "closing net position" if tables.problem.carries else "closing cash"
    return f"{name}{f', in {tables.problem.reporting}' * bool(tables.problem.reporting)}"


def report(tables: GroupTables) -> list[str]:
    if not tables.plan.is_funded:
        return trouble(tables)
    lines = to_do(tables.dealing)
    return [
        f"The objective is the group's {objective_name(tables)}. {'To do:' if lines else 'No deal is needed.'}",
        *lines,
    ]
