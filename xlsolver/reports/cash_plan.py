"""The Plan sheet of the cash planner."""

import itertools
from datetime import date

from xlsolver.cells.address import Cell
from xlsolver.finance.cashflow.ledger import Ledger
from xlsolver.reports import style
from xlsolver.reports.cash_tables import CashTables
from xlsolver.reports.chart import Chart, Series
from xlsolver.reports.named_table import NamedTable, results_page
from xlsolver.reports.page import Calculated, Column, Page

_CHART_WIDTH, _CHART_HEIGHT = 640.0, 225.0
_MOST_DEFERRAL_PERIODS = 13
_CASH_NOTE = (
    "What a change in one period's cash does to closing cash, and how large a change that holds for. The last column "
    "is the most interest, for the whole delay, at which it pays to put off a small payment to the last period."
)


def plan_page(tables: CashTables, sheet: str) -> Page:
    solution, ledger = tables.plan.solution, tables.plan.ledger
    page = results_page(f"Cash plan: {tables.periods[0]} to {tables.periods[-1]}", sheet, solution.status)
    for line in tables.trouble():
        page.paragraph(line, style.WARNING)
    if ledger is not None:
        page.fact("Closing cash", solution.objective, style=style.LABEL)
        page.fact("Interest less fees", sum(ledger.earned.values()))
        page.fact(
            "Balance closes", "yes" if ledger.closes else "NO", style=style.PLAIN if ledger.closes else style.WARNING
        )
    if solution.message:
        page.paragraph(solution.message)
    if ledger is not None:
        _body(page, tables, ledger)
    return page


def _body(page: Page, tables: CashTables, ledger: Ledger) -> None:
    has_headroom = any(limit.instruments[0].kind.borrows for limit in tables.plan.problem.limits)
    corners = [page.reserve_chart(_CHART_HEIGHT) for _ in range(bool(ledger.outstanding) + has_headroom)]
    tables.limits.draw(
        page,
        "Would a higher limit help?",
        "What one unit more of each limit adds to closing cash, after any commitment fee.",
    )
    tables.unused.draw(
        page, "Instruments not used", "How far each one's rate must move, in every period, before the plan uses it."
    )
    tables.deals.draw(
        page,
        "Deals",
        "A credit line's interest is paid each period; a repayment shows what was paid since the one before.",
    )
    _roll_forward(page, tables, ledger)
    tables.cash_values.draw(page, "What cash is worth", _CASH_NOTE)
    _deferrals(tables).draw(
        page,
        "Deferring a payment",
        "The most interest, for the whole delay, at which it pays to move a small payment from a row's period to a "
        "column's.",
    )
    _positions(page, tables, ledger, corners)


def _roll_forward(page: Page, tables: CashTables, ledger: Ledger) -> None:
    balances, first = tables.balances, page.next_row + 4
    checks = [
        Calculated(f"ROUND(SUM(B{row}:H{row})-I{row},2)", round(difference, 2) + 0.0)
        for row, difference in enumerate(ledger.difference.tolist(), first)
    ]
    rows = [(*row, check) for row, check in zip(balances.rows, checks, strict=True)]
    note = "The movements come from the deals above. Check is opening plus movements less closing, and must be 0."
    (periods, *_) = NamedTable([*balances.columns, Column("Check", style.MONEY)], rows).draw(page, "Balance", note)
    assert periods.top == first


def _deferrals(tables: CashTables) -> NamedTable:
    """Of many periods, the first of each month, or an even spread."""
    advice, periods = tables.plan.advice, tables.periods
    places = list(range(len(periods)))
    if len(places) > _MOST_DEFERRAL_PERIODS and isinstance(periods[0], date):
        places = [next(group) for _, group in itertools.groupby(places, key=lambda place: str(periods[place])[:7])]
    places = places[:: -(-len(places) // _MOST_DEFERRAL_PERIODS)]
    columns = [Column("From"), *(Column(str(periods[place]), style.PERCENT) for place in places[1:])]
    if advice is None:
        return NamedTable(columns, [])
    rows = [
        [periods[earlier], *(advice.deferral(earlier, later) if later > earlier else None for later in places[1:])]
        for earlier in places[:-1]
    ]
    return NamedTable(columns, rows)


def _positions(page: Page, tables: CashTables, ledger: Ledger, corners: list[Cell]) -> None:
    funding = {each.name: amounts if each.kind.borrows else -amounts for each, amounts in ledger.outstanding.items()}
    headroom = {
        limit.name: ledger.headroom(list(limit.instruments), limit.amount)
        for limit in tables.plan.problem.limits
        if limit.instruments[0].kind.borrows
    }
    charts = (
        ("Funding", "Outstanding at the end of each period. Borrowing is positive, and deposits negative.", funding),
        ("Headroom", "What is left of each borrowing limit at the end of each period.", headroom),
    )
    for corner, (title, note, series) in zip(corners, charts, strict=False):
        columns = [Column("Period"), *(Column(name, style.MONEY) for name in series)]
        rows = list(zip(tables.periods, *(amounts.tolist() for amounts in series.values()), strict=True))
        periods, *areas = NamedTable(columns, rows).draw(page, title, note)
        is_funding = series is funding
        drawn = [
            Series(name, periods, area, "bar" if is_funding else "line")
            for name, area in zip(series, areas, strict=True)
        ]
        heading = (
            "Funding: borrowing above zero, deposits below"
            if is_funding
            else f"Headroom{f': {drawn[0].name}' * (len(drawn) == 1)}"
        )
        chart = Chart(heading, drawn, stacked=is_funding, y_format="#,##0", width=_CHART_WIDTH, height=_CHART_HEIGHT)
        page.charts.append((corner, chart))
