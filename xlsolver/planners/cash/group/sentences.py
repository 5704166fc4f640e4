"""A group's plan in the treasurer's words, for its sheet, the terminal and Excel's dialog."""

from xlsolver.errors import one_of
from xlsolver.modelling.result_table import ResultTable
from xlsolver.planners.cash.group.dealing_tables import DealingTables
from xlsolver.planners.cash.group.results import GroupTables
from xlsolver.planners.cash.report.sentences import at, cures, on_solving
from xlsolver.program import Status
from xlsolver.workbook.number_formats import spell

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
        f"{opening} {whose} first short {at(tables.periods[period])}, by {amount:,.2f}.",
        f"Limits that bind: {binding}."
        if binding
        else "No limit binds: nothing more can be borrowed or sent there then.",
        *cures(rises, plan.shortfall.carrying_mends, plan.shortfall.is_complete),
    ]


def on_the_search(tables: GroupTables) -> list[str]:
    return on_solving(tables.plan.solution, tables.plan.is_funded, tables.plan.shortfall is not None)


def listed(to_do: ResultTable) -> list[str]:
    """The first few transfers, conversions and deals."""
    lines = []
    for when, entity, action, currency, amount, details, notice in to_do.rows[:_MOST_TOLD]:
        deal = " ".join(filter(None, [action.lower(), currency, f"{amount:,.2f}"]))
        joint = " " if details.startswith(("to ", "for ")) else ", "
        told = f" (give notice by {notice})" if notice else ""
        lines.append(f"  {when}{f', {entity}' * bool(entity)}: {deal}{joint}{details}{told}")
    return lines + [f"  and {len(to_do.rows) - _MOST_TOLD:,} more"] * (len(to_do.rows) > _MOST_TOLD)


def closing(tables: GroupTables, lead: str) -> str:
    name = "net position" if tables.problem.carries else "cash"
    return f"{lead} {name}: {f'{tables.problem.reporting} {spell(tables.plan.solution.objective)}'.strip()}"


def on_forwards(dealing: DealingTables) -> str:
    count = sum(row[-1] == "forward" for row in dealing.conversions.rows)
    return (
        f"The plan counts on today's forward rates for {count:,} later conversion{'s' * (count > 1)}. To be sure of "
        f"those rates, deal {'them' if count > 1 else 'it'} forward now."
    ) * bool(count)


def report(tables: GroupTables) -> list[str]:
    if not tables.plan.is_funded:
        return [*trouble(tables), *on_the_search(tables)]
    dealing, first = tables.dealing, tables.periods[0]
    later = len(dealing.to_do.rows) - len(dealing.today.rows)
    rest = f"The plan has {later:,} later deal{'s' * (later > 1)}. {on_forwards(dealing)}".strip()
    heading = "Do today:" if dealing.today.rows else f"Nothing to do today ({first})."
    lead = closing(tables, "The group's closing")
    return [lead, *on_the_search(tables), heading, *listed(dealing.today), *[rest] * bool(later)]
