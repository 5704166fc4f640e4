"""The Plan sheet of the cash planner: a page for the CFO, then what to do, then advice and the workings."""

import itertools
from collections.abc import Sequence
from datetime import date

from xlsolver.modelling.result_table import Field, ResultTable, results_page
from xlsolver.notes import Note
from xlsolver.planners.cash.answer.ledger import MOVEMENTS, Ledger
from xlsolver.planners.cash.answer.overview import Overview
from xlsolver.planners.cash.report import sentences
from xlsolver.planners.cash.report.charts import CHART_HEIGHT, draw_positions
from xlsolver.planners.cash.report.tables import WHOLE_FROM, CashTables, Figure
from xlsolver.planners.cash.rolling.marks import DONE
from xlsolver.workbook import style
from xlsolver.workbook.page import Calculated, Page

# Columns at least this wide let the two charts stand side by side.
_WIDTHS = (25.0, 22.0, *[15.5] * 8)
_POSITION_COLUMN = 5
_CHIEF_FIGURES = {"closing_position": style.OUTPUT, "peak_shortfall": style.WARNING}
_WHOLE = "#,##0"
_MOST_ACTIONS, _MOST_DEFERRAL_PERIODS = 1000, 10
_ACTIONS_NOTE = (
    'Later deals will change as the forecast does. Type "yes" under Done for each that you deal: Roll forward copies '
    "those to Deals already done. Interest and fees on a line, account or fund are in its Balance after."
)
_DEFERRAL_NOTE = (
    "The most interest, for the whole delay, at which it pays to move a small payment from a row to a column."
)
_LOTS_NOTE = (
    "The deals in round lots or minimum sizes are kept as planned in the figures below. To see what a higher limit on "
    "one of those is worth, raise it and solve again."
)
_CASH_NOTE = (
    "What a change in one period's cash does to the closing position, and how large a change that holds for. The last "
    "column is the most interest, for the whole delay, at which it pays to put off a small payment to the last period."
)


def plan_page(tables: CashTables, sheet: str, notes: Sequence[Note], account: Sequence[tuple[str, str]] = ()) -> Page:
    """`account` says how the forecast was read."""
    solution, ledger = tables.plan.solution, tables.ledger
    page = results_page(f"Cash plan: {tables.periods[0]} to {tables.periods[-1]}", sheet, solution.status, notes)
    for line in sentences.trouble(tables):
        page.paragraph(line, style.WARNING)
    for line in sentences.on_the_search(tables):
        page.paragraph(line)
    if ledger is None or tables.overview is None:
        draw_what_was_read(page, account)
        return page
    page.least_widths = _WIDTHS
    _overview(page, tables, tables.overview, ledger)
    has_charts = ledger.problem.limits or any(amounts.any() for amounts in ledger.outstanding.values())
    corner = page.reserve_chart(CHART_HEIGHT) if has_charts or tables.plan.shortfall else None
    draw_actions(page, tables)
    tables.falling_due.draw(page, "Falling due on deals already done", "These are in the plan, and need no dealing.")
    draw_what_was_read(page, account)
    if tables.plan.ledger is None:
        tables.extra_limits.draw(page, "Limits that would fund the plan", "Any one of these is enough.")
        tables.shortfalls.draw(page, "Shortfall", "What is lacking at the end of each period, even after the actions.")
    else:
        draw_advice(page, tables)
        draw_balance(page, tables, ledger)
        tables.cash_values.draw(page, "What cash is worth", _CASH_NOTE)
        _deferrals(tables).draw(page, "Deferring a payment", _DEFERRAL_NOTE)
    if corner is not None:
        draw_positions(page, tables, ledger, corner)
    return page


def draw_figures(page: Page, figures: Sequence[Figure], code: str) -> None:
    for key, label, amount, when in figures:
        row = page.fact(label, amount, code, _CHIEF_FIGURES.get(key, style.PLAIN)).top
        if when is not None:
            page.put(row, 3, sentences.at(when), style.NOTE._replace(indent=1, align="left"))


def _overview(page: Page, tables: CashTables, overview: Overview, ledger: Ledger) -> None:
    top, is_large = page.next_row, max(abs(overview.closing.net), overview.peak_debt.amount) >= WHOLE_FROM
    code = _WHOLE if is_large else style.MONEY
    draw_figures(page, tables.figures, code)
    if tables.plan.ledger is None:
        return
    page.fact("Balance closes", "yes" if ledger.closes else "NO", style=style.PLAIN if ledger.closes else style.WARNING)
    ends = overview.opening, overview.closing
    lines = {"Cash": [end.cash for end in ends], "Deposits": [end.deposits for end in ends]}
    lines["Debt"] = [-end.debt for end in ends]
    if any(end.accrued for end in ends):
        lines["Accrued interest"] = [end.accrued for end in ends]
    lines["Net position"] = [end.net for end in ends]
    for column, header in enumerate(("Position", "Opening", "Closing", "Change"), _POSITION_COLUMN):
        page.put(top, column, header, style.HEADER._replace(align="left" if header == "Position" else "right"))
    for row, (label, (opening, closing)) in enumerate(lines.items(), top + 1):
        look = style.BODY._replace(bold=label == "Net position")
        page.put(row, _POSITION_COLUMN, label, look)
        for column, amount in enumerate((opening, closing, closing - opening), _POSITION_COLUMN + 1):
            page.put(row, column, amount, look._replace(number_format=code))
    headroom = "Headroom is what is undrawn of the lines and facilities. " * (overview.headroom is not None)
    page.paragraph(headroom + sentences.on_gain(tables))


def draw_actions(page: Page, tables: CashTables) -> None:
    first, is_short = tables.periods[0], tables.plan.ledger is None
    then = f" {sentences.on_the_next(tables)}".rstrip()
    if tables.today.rows:
        warning = " These make the shortfall least, but do not close it." * is_short
        _with_done(
            page, tables.today, "Do today", f"Deals for {first}, and those whose notice is due then.{warning}{then}"
        )
    else:
        page.heading("Do today", f"Nothing to deal, and no notice to give, {sentences.at(first)}.{then}")
    note, shown = "The plan that falls least short. " * is_short + _ACTIONS_NOTE, tables.to_do[:_MOST_ACTIONS]
    if len(shown) < len(tables.to_do):
        note += f" These are the first {len(shown):,} of {len(tables.to_do):,}: `xlsolver solve --json` gives them all."
    _with_done(page, tables.action_table(shown), "Actions", note)


def _with_done(page: Page, actions: ResultTable, heading: str, note: str) -> None:
    table = ResultTable([*actions.columns, Field("done", DONE)], [(*row, None) for row in actions.rows])
    if areas := table.draw(page, heading, note):
        marks = areas[-1]
        for row in range(marks.top, marks.bottom + 1):
            page.put(row, marks.left, None, style.INPUT)
        page.choices.append((marks, ["yes"]))


def draw_what_was_read(page: Page, account: Sequence[tuple[str, str]]) -> None:
    if account:
        page.heading("What was read")
    for label, text in account:
        page.paragraph(f"{label}: {text}", style.PLAIN)


def draw_advice(page: Page, tables: CashTables) -> None:
    note = "What a unit more adds to the closing position, after any commitment fee."
    is_lumpy = any(each.is_lumpy for each in tables.plan.problem.instruments)
    tables.limits.draw(page, "Would a higher limit help?", f"{note} {_LOTS_NOTE}" if is_lumpy else note)
    note = "How far each rate must move, in every period, before the plan uses it."
    tables.unused.draw(page, "Instruments not used", note)


def draw_balance(page: Page, tables: CashTables, ledger: Ledger) -> None:
    """What merely stays on call is neither paid back nor placed again here."""
    columns, first = tables.balances.columns, page.next_row + 4
    moved = dict(ledger.movements)
    moved[MOVEMENTS[3]], moved[MOVEMENTS[4]] = moved[MOVEMENTS[3]] + ledger.rolled, moved[MOVEMENTS[4]] - ledger.rolled
    last_movement, closing = (chr(ord("A") + len(columns) - back) for back in (2, 1))
    checks = [
        Calculated(f"ROUND(SUM(B{row}:{last_movement}{row})-{closing}{row},2)", round(difference, 2) + 0.0)
        for row, difference in enumerate(ledger.difference.tolist(), first)
    ]
    amounts = [column.tolist() for column in (ledger.opening, *moved.values(), ledger.closing)]
    rows = list(zip(tables.periods, *amounts, checks, strict=True))
    note = (
        "The current account, worked out from the deals. Check is opening plus movements less closing, and must be 0."
    )
    periods, *_ = ResultTable([*columns, Field("check", "Check", style.MONEY)], rows).draw(page, "Balance", note)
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
