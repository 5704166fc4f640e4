"""The Plan sheet's two charts, and the tables behind them."""

from datetime import date
from typing import Literal

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.result_table import Field, ResultTable
from xlsolver.planners.cash.answer.ledger import Ledger
from xlsolver.planners.cash.report.tables import CashTables
from xlsolver.workbook import style
from xlsolver.workbook.address import Cell
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.page import Page

CHART_HEIGHT = 255.0
_PAGE_COLUMNS, _DAYS_OF_A_YEAR = 10, 262
_MOST_SERIES = len(style.SERIES_COLOURS)


def draw_positions(page: Page, tables: CashTables, ledger: Ledger, corner: Cell) -> None:
    """The tables go at the foot of the page, and the charts across its width from `corner`."""
    charts, funding = [], _funding(ledger)
    if tables.plan.shortfall:
        funding["Shortfall"] = tables.plan.shortfall.amounts
    if funding:
        note = "Outstanding at the end of each period. Borrowing is positive, and deposits negative."
        chart = _chart(page, tables, "Funding", note, funding, "bar")
        charts.append(chart._replace(title="Funding: borrowing above zero, deposits below", stacked=True))
    if room := _room(tables, ledger):
        note = "What more could be borrowed at the end of each period."
        if "Liquidity" in room:
            note += " Liquidity is cash, call accounts, funds and undrawn committed lines."
        chart = _chart(page, tables, "Headroom", note, room, "line")
        title = "Headroom and liquidity" if "Liquidity" in room else "Headroom" if len(room) > 1 else next(iter(room))
        charts.append(chart._replace(title=title))
    for place, chart in enumerate(charts):
        columns = _PAGE_COLUMNS // len(charts)
        page.charts.append((corner._replace(column=1 + place * columns), chart._replace(columns=columns)))


def _funding(ledger: Ledger) -> dict[str, Floats]:
    """Of many instruments, only the largest stand alone."""
    used = [each for each, amounts in ledger.outstanding.items() if amounts.any()]
    largest = sorted(used, key=lambda each: -ledger.outstanding[each].sum())
    alone = set(largest if len(used) < _MOST_SERIES else largest[: _MOST_SERIES - 3])
    series: dict[str, Floats] = {}
    for each in sorted(used, key=lambda each: (each not in alone, not each.done or bool(each.tenors))):
        name = each.name if each in alone else "Other borrowing" if each.kind.borrows else "Other deposits"
        series[name] = series.get(name, 0.0) - each.kind.sign * ledger.outstanding[each]
    return series


def _room(tables: CashTables, ledger: Ledger) -> dict[str, Floats]:
    problem, headroom = ledger.problem, tables.overview.headroom if tables.overview else None
    if headroom is not None and np.isfinite(headroom).all():
        series = {"Headroom on lines and facilities": headroom}
    else:
        limits = [limit for limit in problem.limits if limit.borrows][: _MOST_SERIES - 2]
        series = {f"Headroom: {limit.name}": ledger.headroom(limit) for limit in limits}
    if problem.liquidity_floors.any():
        lacking = tables.plan.shortfall.amounts if tables.plan.shortfall else 0.0
        series |= {"Liquidity": ledger.liquidity - lacking, "Minimum liquidity": problem.liquidity_floors}
    return series


def _chart(
    page: Page, tables: CashTables, title: str, note: str, series: dict[str, Floats], mark: Literal["bar", "line"]
) -> Chart:
    """Draws the table behind the chart."""
    rows = list(zip(tables.periods, *(amounts.tolist() for amounts in series.values()), strict=True))
    columns = [Field("period", "Period"), *(Field(name, name, style.MONEY) for name in series)]
    periods, *areas = ResultTable(columns, rows).draw(page, title, note)
    drawn = [
        Series(name, periods, area, "dashed" if mark == "line" and name == "Minimum liquidity" else mark)
        for name, area in zip(series, areas, strict=True)
    ]
    if tables.plan.shortfall and mark == "bar":
        drawn[-1] = drawn[-1]._replace(colour=style.WARNING.colour)
    is_dated, is_long = isinstance(tables.periods[0], date), len(tables.periods) > _DAYS_OF_A_YEAR
    x_format = "General" if not is_dated else "mmm yy" if is_long else "d mmm"
    return Chart(title, drawn, x_format=x_format, y_format="#,##0", height=CHART_HEIGHT)
