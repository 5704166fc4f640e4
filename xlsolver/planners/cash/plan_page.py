"""The Plan sheet of the cash planner."""

import itertools
from collections.abc import Sequence
from datetime import date
from typing import Literal

from xlsolver.engine.integer import HELD_FIXED
from xlsolver.matrix import Floats
from xlsolver.modelling.result_table import Field, ResultTable, results_page
from xlsolver.notes import Note
from xlsolver.planners.cash.ledger import Ledger
from xlsolver.planners.cash.results import CashTables
from xlsolver.workbook import style
from xlsolver.workbook.address import Cell
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.page import Calculated, Page

# Columns at least this wide let the two charts stand side by side.
_COLUMN_WIDTH, _SECOND_CHART_COLUMN = 16.0, 5
_CHART_WIDTH, _CHART_HEIGHT = 420.0, 240.0
_FEW_DEALS = 40
_MOST_DEFERRAL_PERIODS = 13
_DEALS_NOTE = "A credit line's interest is paid each period. A repayment shows what was paid since the one before."
_DEFERRAL_NOTE = (
    "The most interest, for the whole delay, at which it pays to move a small payment from a row to a column."
)
_LOTS_NOTE = "What cash, limits and rates are worth is given with the deals in lots or minimum tickets left as planned."
_CASH_NOTE = (
    "What a change in one period's cash does to closing cash, and how large a change that holds for. The last column "
    "is the most interest, for the whole delay, at which it pays to put off a small payment to the last period."
)


def plan_page(tables: CashTables, sheet: str, notes: Sequence[Note]) -> Page:
    solution, ledger = tables.plan.solution, tables.plan.ledger
    page = results_page(f"Cash plan: {tables.periods[0]} to {tables.periods[-1]}", sheet, solution.status, notes)
    for line in tables.trouble():
        page.paragraph(line, style.WARNING)
    if ledger is not None:
        page.fact("Closing cash", solution.objective, style=style.LABEL)
        page.fact("Interest less fees", sum(ledger.earned.values()))
        page.fact(
            "Balance closes", "yes" if ledger.closes else "NO", style=style.PLAIN if ledger.closes else style.WARNING
        )
    if solution.message:
        page.paragraph(solution.message.replace(HELD_FIXED, _LOTS_NOTE))
    if ledger is not None:
        _body(page, tables, ledger)
    return page


def _body(page: Page, tables: CashTables, ledger: Ledger) -> None:
    """A long list of deals comes after the short answers, which it would bury."""
    page.least_widths = [1.5 * _COLUMN_WIDTH, 1.4 * _COLUMN_WIDTH, 1.1 * _COLUMN_WIDTH, *[_COLUMN_WIDTH] * 6]
    corner = page.reserve_chart(_CHART_HEIGHT) if ledger.outstanding else None
    if is_short := len(tables.deals.rows) <= _FEW_DEALS:
        tables.deals.draw(page, "Deals", _DEALS_NOTE)
    tables.limits.draw(
        page, "Would a higher limit help?", "What a unit more adds to closing cash, after any commitment fee."
    )
    tables.unused.draw(
        page, "Instruments not used", "How far each rate must move, in every period, before the plan uses it."
    )
    if not is_short:
        tables.deals.draw(page, "Deals", _DEALS_NOTE)
    _roll_forward(page, tables, ledger)
    tables.cash_values.draw(page, "What cash is worth", _CASH_NOTE)
    _deferrals(tables).draw(page, "Deferring a payment", _DEFERRAL_NOTE)
    if corner is not None:
        _positions(page, tables, ledger, corner)


def _roll_forward(page: Page, tables: CashTables, ledger: Ledger) -> None:
    balances, first = tables.balances, page.next_row + 4
    checks = [
        Calculated(f"ROUND(SUM(B{row}:H{row})-I{row},2)", round(difference, 2) + 0.0)
        for row, difference in enumerate(ledger.difference.tolist(), first)
    ]
    rows = [(*row, check) for row, check in zip(balances.rows, checks, strict=True)]
    note = "The movements come from the deals above. Check is opening plus movements less closing, and must be 0."
    (periods, *_) = ResultTable([*balances.columns, Field("check", "Check", style.MONEY)], rows).draw(
        page, "Balance", note
    )
    assert periods.top == first


def _deferrals(tables: CashTables) -> ResultTable:
    """Of many periods, the first of each month, or an even spread."""
    advice, periods = tables.plan.advice, tables.periods
    places = list(range(len(periods)))
    if len(places) > _MOST_DEFERRAL_PERIODS and isinstance(periods[0], date):
        places = [next(group) for _, group in itertools.groupby(places, key=lambda place: str(periods[place])[:7])]
    places = places[:: -(-len(places) // _MOST_DEFERRAL_PERIODS)]
    columns = [Field("from", "From"), *(Field(str(place), str(periods[place]), style.PERCENT) for place in places[1:])]
    if advice is None:
        return ResultTable(columns, [])
    rows = [
        [periods[earlier], *(advice.deferral(earlier, later) if later > earlier else None for later in places[1:])]
        for earlier in places[:-1]
    ]
    return ResultTable(columns, rows)


def _positions(page: Page, tables: CashTables, ledger: Ledger, corner: Cell) -> None:
    funding = {each.name: amounts if each.kind.borrows else -amounts for each, amounts in ledger.outstanding.items()}
    note = "Outstanding at the end of each period. Borrowing is positive, and deposits negative."
    chart = _chart(page, tables, "Funding", note, funding, "bar")
    page.charts.append((corner, chart._replace(title="Funding: borrowing above zero, deposits below", stacked=True)))
    limits = [limit for limit in tables.plan.problem.limits if limit.instruments[0].kind.borrows]
    if headroom := {limit.name: ledger.headroom(limit) for limit in limits}:
        note = "What more could be borrowed under each limit. Blank where none of its instruments is open."
        chart = _chart(page, tables, "Headroom", note, headroom, "line")
        title = "Headroom" if len(limits) > 1 else f"Headroom: {limits[0].name}"
        page.charts.append((corner._replace(column=_SECOND_CHART_COLUMN), chart._replace(title=title)))


def _chart(
    page: Page, tables: CashTables, title: str, note: str, series: dict[str, Floats], mark: Literal["bar", "line"]
) -> Chart:
    """Draws the table behind the chart."""
    rows = list(zip(tables.periods, *(amounts.tolist() for amounts in series.values()), strict=True))
    periods, *areas = ResultTable(
        [Field("period", "Period"), *(Field(name, name, style.MONEY) for name in series)], rows
    ).draw(page, title, note)
    drawn = [Series(name, periods, area, mark) for name, area in zip(series, areas, strict=True)]
    x_format = "d mmm" if isinstance(tables.periods[0], date) else "General"
    return Chart(title, drawn, x_format=x_format, y_format="#,##0", width=_CHART_WIDTH, height=_CHART_HEIGHT)
