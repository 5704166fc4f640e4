"""The monthly and the daily cash plan templates."""

import math
from collections.abc import Mapping, Sequence
from datetime import date

from xlsolver.planners.cash.headers import DAY_COUNTS, PERS, TYPES
from xlsolver.planners.cash.timeline import Dated
from xlsolver.planners.day_counts import Calendar
from xlsolver.tables.template_page import AMOUNT, input_table, planner_page
from xlsolver.workbook import style
from xlsolver.workbook.page import Column, Page

RATE = "0.00#%"
_INSTRUMENTS_NOTE = (
    "What you can borrow and where you can deposit. A limit is the most outstanding at once; blank is none."
)
_FORECAST_NOTE = (
    "Receipts are positive and payments negative. Leave out the deals already done: they are added for you."
)
_FIRST_COLUMNS = (
    Column("Instrument"),
    Column("Type", choices=TYPES.fields),
    Column("Rate", RATE),
)
DEAL_COLUMNS = (
    "Instrument",
    Column("Amount", AMOUNT),
    "Start",
    "Maturity",
    Column("Rate", RATE),
    Column("Interest", style.MONEY),
)
_DEALS_NOTE = "Deals that are outstanding or agreed. For a credit line, account or fund, give only the balance."


def monthly_page() -> Page:
    page = planner_page("Cash", "Cash plan", {"Opening cash": 0, "Minimum balance": 0})
    flows = zip(("Jan", "Feb", "Mar", "Apr", "May", "Jun"), (-150, -100, 200, -200, 50, 300), strict=True)
    input_table(page, "Forecast", _FORECAST_NOTE, ["Period", Column("Cash flow", AMOUNT)], flows)
    input_table(
        page,
        "Instruments",
        _INSTRUMENTS_NOTE,
        [*_FIRST_COLUMNS, Column("Rate per", choices=PERS.fields), "Tenor", Column("Limit", AMOUNT), "From", "Until"],
        [
            ["Credit line", "credit line", 0.01, "month", None, 100],
            ["Commercial paper", "term borrowing", 0.02, "term", 3],
            ["Deposit", "overnight deposit", 0.003, "month"],
        ],
    )
    input_table(page, "Deals already done", _DEALS_NOTE, DEAL_COLUMNS, [])
    return page


def deals_done_page(name: str, rows: Sequence[Mapping[str, object]]) -> Page:
    """For a workbook that has no such table yet."""
    page, headers = Page(name), [column if isinstance(column, str) else column.header for column in DEAL_COLUMNS]
    input_table(page, "Deals already done", _DEALS_NOTE, DEAL_COLUMNS, [list(map(row.get, headers)) for row in rows])
    return page


_HOLIDAYS = {
    date(2027, 3, 26): "Good Friday",
    date(2027, 3, 29): "Easter Monday",
    date(2027, 5, 3): "Early May",
    date(2027, 5, 31): "Spring",
    date(2027, 8, 30): "Summer",
    date(2027, 12, 27): "Christmas",
    date(2027, 12, 28): "Boxing Day",
}
_DAILY_COLUMNS = (
    *_FIRST_COLUMNS,
    Column("Day count", choices=DAY_COUNTS.fields),
    "Tenor",
    Column("Limit", AMOUNT),
    "From",
    "Until",
    "Counterparty",
    Column("Commitment fee", RATE),
    Column("Drawing cost", RATE),
    Column("Repayment cost", RATE),
    Column("Minimum ticket", AMOUNT),
    Column("Lot", AMOUNT),
)
_DAILY_INSTRUMENTS = (
    ["Revolver", "credit line", 0.058, "ACT/365", None, 12e6, None, None, "Bank A", 0.0035, 0.0001, 0.00005],
    ["Paper", "term borrowing", 0.047, "ACT/360", "1m", 6e6, date(2027, 2, 1), date(2027, 9, 30)],
    ["Summer loan", "term borrowing", 0.044, "30/360", "3m", 8e6, date(2027, 6, 24), date(2027, 6, 28), "Bank A",
     None, None, None, 3e6, 1e6],
    ["Call account", "overnight deposit", 0.034, "ACT/365", None, None, None, None, "Bank A"],
    ["Two-week deposit", "term deposit", 0.037, "ACT/365", "2w", None, None, None, "Bank B"],
    ["Three-month deposit", "term deposit", 0.036, "ACT/365", "3m", None, None, None, "Bank B"],
    ["Current account", "current account", -0.001, "ACT/365"],
)  # fmt: skip


def daily_page() -> Page:
    settings = {"Opening cash": 4e6, "Minimum balance": 5e5, "Weekend": "Sat, Sun", "Weekend payments": "day after"}
    page = planner_page("Cash", "Cash plan by business day", settings)
    input_table(page, "Instruments", f"{_INSTRUMENTS_NOTE} Rates are per year.", _DAILY_COLUMNS, _DAILY_INSTRUMENTS)
    cuts = [
        ("Revolver", 0.0555),
        ("Paper", 0.0445),
        ("Call account", 0.0315),
        ("Two-week deposit", 0.0345),
        ("Three-month deposit", 0.0335),
    ]
    input_table(
        page,
        "Rate changes",
        "Each applies to deals and balances from its date on.",
        ["Instrument", "From", Column("New rate", RATE)],
        [[name, date(2027, 8, 6), rate] for name, rate in cuts],
    )
    done = [["Three-month deposit", 2e6, date(2026, 11, 16), date(2027, 2, 16), 0.039], ["Revolver", 1e6]]
    input_table(page, "Deals already done", _DEALS_NOTE, DEAL_COLUMNS, done)
    input_table(
        page,
        "Counterparty limits",
        "The most with each bank, over all its instruments.",
        ["Counterparty", Column("Deposit limit", AMOUNT), Column("Borrowing limit", AMOUNT)],
        [["Bank A", 15e6, 15e6], ["Bank B", 5e6]],
    )
    note = "A flow on a holiday or at a weekend moves to the next business day."
    input_table(page, "Holidays", note, ["Holiday", "Date"], [[name, day] for day, name in _HOLIDAYS.items()])
    input_table(
        page, "Forecast", _FORECAST_NOTE, ["Date", "Description", Column("Cash flow", AMOUNT)], _year_of_trading()
    )
    return page


def _year_of_trading() -> list[tuple[date, str, float]]:
    """A seasonal business: stock is bought in summer and sold in winter."""
    lines = []
    for number, day in enumerate(Dated(date(2027, 1, 4), date(2027, 12, 31), Calendar(holidays=_HOLIDAYS.keys())).days):
        season, ripple = math.cos(2 * math.pi * (number + 25) / 253), math.sin(number * 2.4) + math.sin(number * 0.7)
        lines.append((day, "Customers", round(430_000 + 150_000 * season + 70_000 * ripple, -3)))
        if day.weekday() == 3:
            lines.append((day, "Suppliers", round(-1_150_000 + 120_000 * season, -3)))
    lines += [(date(2027, month, 25), "Payroll", -2_600_000) for month in range(1, 13)]
    lines += [(date(2027, month, 7), "Tax", -1_900_000) for month in (2, 5, 8, 11)]
    return sorted([*lines, (date(2027, 6, 15), "Dividend", -7_500_000)])
