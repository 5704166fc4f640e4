"""The Plan sheet of a group: the whole in its reporting currency, what to do, what it costs, and then each entity."""

import math
from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.result_table import Field, ResultTable, results_page
from xlsolver.notes import Note
from xlsolver.planners.cash.group import sentences
from xlsolver.planners.cash.group.dealing_tables import DealingTables
from xlsolver.planners.cash.group.ledger import SWEEP, GroupLedger
from xlsolver.planners.cash.group.results import GroupTables
from xlsolver.planners.cash.report.page import draw_figures, draw_what_was_read
from xlsolver.planners.cash.report.sentences import at
from xlsolver.planners.cash.report.tables import WHOLE_FROM
from xlsolver.planners.cash.timeline import Period
from xlsolver.workbook import style
from xlsolver.workbook.address import Cell
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.page import Page

CHART_HEIGHT, _CHART_COLUMNS = 230.0, 8
_WIDTHS = (30.0, 18.0, *[15.0] * 3, 28.0, *[15.0] * 5)
_MOST_ROWS = 1000
_COSTS_NOTE = "What the group would gain with no such limit, or if that cash could leave. Each is lifted alone."
_IF_COSTS_ARE_MISSING = (
    " In a plan this large, the whole costs that are missing need Solve thoroughly, and a unit more may add less than "
    "is shown."
)


def start_page(tables: GroupTables, title: str, sheet: str, notes: Sequence[Note]) -> Page:
    """Down to the chief figures."""
    solution = tables.plan.solution
    page = results_page(f"{title}: {tables.periods[0]} to {tables.periods[-1]}", sheet, solution.status, notes)
    for line in sentences.trouble(tables):
        page.paragraph(line, style.WARNING)
    for line in sentences.on_the_search(tables):
        page.paragraph(line)
    if tables.plan.ledgers:
        page.least_widths = _WIDTHS
        if tables.problem.reporting:
            page.fact("Reporting currency", tables.problem.reporting)
        is_large = any(abs(figure.amount) >= 10 * WHOLE_FROM for figure in tables.figures)
        draw_figures(page, tables.figures, "#,##0" if is_large else style.MONEY)
        closes = all(ledger.closes for ledger in tables.plan.ledgers)
        page.fact("Every balance closes", "yes" if closes else "NO", style=style.PLAIN if closes else style.WARNING)
    return page


def group_page(tables: GroupTables, sheet: str, notes: Sequence[Note], account: Sequence[tuple[str, str]]) -> Page:
    page, dealing = start_page(tables, "Group cash plan", sheet, notes), tables.dealing
    if (ledger := dealing.ledger) is not None:
        corner = page.reserve_chart(CHART_HEIGHT)
        note = "Each in its own currency. A position is cash and deposits, less debt to banks."
        if len(tables.problem.curves) > 1:
            note += (
                " The last column is at the mid rate. The group's closing figure also bears the spread on converting."
            )
        dealing.accounts.draw(page, "Entities", note)
        lead = "The plan that falls least short. " * (not tables.plan.is_funded)
        _draw_today(page, dealing, lead)
        draw_advice(page, tables)
        draw_dealing(page, dealing, lead)
        _draw_group(page, tables, ledger, corner)
        draw_balances(page, dealing)
        draw_rates(page, tables)
    draw_what_was_read(page, account)
    return page


def _draw_today(page: Page, dealing: DealingTables, lead: str) -> None:
    first, forwards = dealing.problem.timeline.periods[0], sentences.on_forwards(dealing)
    if dealing.today.rows:
        note = f"{lead}Deals for {first}, and those whose notice is due then. {forwards}"
        draw_first(page, dealing.today, "Do today", note)
    else:
        page.heading("Do today", f"Nothing to deal, and no notice to give, {at(first)}. {forwards}".strip())


def draw_first(page: Page, table: ResultTable, heading: str, note: str = "") -> None:
    if len(table.rows) > _MOST_ROWS:
        note += f" These are the first {_MOST_ROWS:,} of {len(table.rows):,}: `xlsolver solve --json` gives them all."
    ResultTable(table.columns, table.rows[:_MOST_ROWS]).draw(page, heading, note.strip())


def draw_dealing(page: Page, dealing: DealingTables, lead: str = "", when: str = "") -> None:
    sweeps = " The bank makes a pool's sweeps." * any(row[3] == SWEEP for row in dealing.transfers.rows)
    draw_first(page, dealing.transfers, f"Transfers{when}", f"{lead}Between entities.{sweeps}")
    draw_first(page, dealing.conversions, f"Conversions{when}", f"{lead}At the bank's side of the rate.")
    note = "Interest and fees on a line, account or fund are in its Balance after."
    draw_first(page, dealing.actions, f"Deals{when}", lead + note)


def draw_advice(page: Page, tables: GroupTables) -> None:
    money = f" Gains are in {tables.problem.reporting}." * (len(tables.problem.curves) > 1)
    tables.extra_limits.draw(page, "Limits that would fund the plan", "Any one of these is enough.")
    if not tables.plan.is_funded:
        draw_first(
            page, tables.shortfalls, "Shortfall", "What is lacking at the end of each period, even after the deals."
        )
    unknown = _IF_COSTS_ARE_MISSING * any(math.isnan(row[3]) for row in tables.costs.rows)
    tables.costs.draw(page, "What intercompany limits and trapped cash cost", _COSTS_NOTE + money + unknown)
    note = "What a unit more adds to the closing position, after any commitment fee."
    shown = {row[0] for row in tables.costs.rows}
    others = ResultTable(tables.limits.columns, [row for row in tables.limits.rows if row[0] not in shown])
    others.draw(page, "Would a higher limit help?", note + money)


def draw_balances(page: Page, dealing: DealingTables, lead: str = "") -> None:
    for account in dealing.problem.accounts:
        heading = f"{lead}{account}" if len(dealing.problem.accounts) > 1 else f"{lead}Balance"
        dealing.balance_of(account).draw(page, heading, "The current account, worked out from the deals.")


def draw_rates(page: Page, tables: GroupTables) -> None:
    note = f"Units of the second currency for one {tables.problem.reporting}. You buy that currency at the bid."
    draw_first(page, tables.exchange_rates, "Exchange rates used", note)


def by_period(periods: Sequence[Period], series: Mapping[str, Floats]) -> ResultTable:
    columns = [Field("period", "Period"), *(Field(name, name, style.MONEY) for name in series)]
    return ResultTable(columns, list(zip(periods, *(amounts.tolist() for amounts in series.values()), strict=True)))


def period_chart(title: str, series: Sequence[Series], first: Period) -> Chart:
    x_format = "d mmm" if isinstance(first, date) else "General"
    return Chart(
        title, series, x_format=x_format, y_format="#,##0", columns=_CHART_COLUMNS, height=CHART_HEIGHT, stacked=True
    )


def _draw_group(page: Page, tables: GroupTables, ledger: GroupLedger, corner: Cell) -> None:
    """Of many entities, only the largest stand alone in the chart."""
    problem = tables.problem
    unit = f" in {problem.reporting}" * bool(problem.reporting)
    note = "At the end of each period. Liquidity is cash, call accounts, funds and undrawn committed lines."
    days, *_, net, _ = tables.dealing.group.draw(page, f"The group{unit}", note)
    parts = problem.entities if len(problem.entities) > 1 else {str(each): [each] for each in problem.accounts}
    positions = {
        name: ledger.in_total({each: ledger.net_position(each) for each in own}) for name, own in parts.items()
    }
    names, most = sorted(positions, key=lambda name: -np.abs(positions[name]).sum()), len(style.SERIES_COLOURS) - 1
    if len(names) > most:
        positions["All others"] = np.sum([positions.pop(name) for name in names[most - 1 :]], axis=0)
    periods, *areas = by_period(tables.periods, positions).draw(page, f"Net position of each entity{unit}")
    series = [
        *(Series(name, periods, area, "bar") for name, area in zip(positions, areas, strict=True)),
        Series("Group", days, net),
    ]
    page.charts.append((corner, period_chart(f"Net position with banks{unit}", series, tables.periods[0])))
