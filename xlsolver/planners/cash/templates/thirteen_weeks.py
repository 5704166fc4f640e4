"""The 13-week template: a manufacturer with a term loan, a drawn facility, and its forecast across the columns."""

from datetime import date, timedelta

from xlsolver.planners.cash.headers import DAY_COUNTS, ENDINGS, FREQUENCIES, PAYMENT_DAYS, TYPES
from xlsolver.planners.cash.templates.monthly_and_daily import RATE
from xlsolver.tables.template_page import AMOUNT, input_table, planner_page
from xlsolver.workbook import style
from xlsolver.workbook.page import Calculated, Column, Page
from xlsolver.workbook.values import serial

_FIRST = date(2027, 1, 4)
_WEEKS = [_FIRST + timedelta(weeks=number) for number in range(13)]
_FLOW = "#,##0;-#,##0;-"
_SPARE_DEAL_ROWS = 12

# In thousands here, and in units on the sheet.
_RECEIPTS = {
    "Customers, UK": (2140, 1870, 1620, 2310, 1740, 1580, 1690, 2260, 2080, 2470, 2650, 2980, 3340),
    "Customers, export": (420, 0, 660, 380, 0, 510, 290, 740, 0, 930, 620, 810, 1150),
    "Other income": (35, 0, 0, 20, 0, 0, 0, 20, 0, 450, 0, 0, 25),
}
_PAYMENTS = {
    "Suppliers": (1180, 1460, 1390, 1720, 1510, 1640, 1580, 1490, 1270, 1190, 1160, 1240, 1210),
    "Payroll": (0, 0, 0, 1650, 0, 0, 0, 1650, 0, 0, 0, 1720, 0),
    "Payroll taxes": (0, 0, 690, 0, 0, 0, 690, 0, 0, 0, 690, 0, 0),
    "VAT and corporation tax": (0, 480, 0, 0, 1340, 0, 0, 0, 0, 0, 0, 0, 0),
    "Rent and overheads": (210, 165, 170, 185, 210, 165, 170, 185, 210, 165, 170, 605, 190),
    "Capital spending": (0, 0, 250, 0, 0, 900, 0, 0, 350, 0, 0, 0, 0),
}
_INSTRUMENT_COLUMNS = (
    "Instrument",
    Column("Type", choices=TYPES.fields),
    "Benchmark",
    Column("Rate", RATE),
    Column("Margin", RATE),
    Column("Floor", RATE),
    Column("Day count", choices=DAY_COUNTS.fields),
    "Tenor",
    "Notice",
    Column("Limit", AMOUNT),
    Column("Commitment fee", RATE),
    Column("Minimum ticket", AMOUNT),
    Column("Lot", AMOUNT),
    "Counterparty",
)
_INSTRUMENTS = (
    ["Term loan", "existing loan", "SONIA", 0.04, 0.0225, 0, "ACT/365"],
    ["RCF", "revolving facility", "SONIA", 0.04, 0.0175, 0, "ACT/365", "3m, 6m", "3 days", 12e6, 0.006, 1e6, 5e5],
    ["Overdraft", "overdraft", "SONIA", 0.04, 0.03, 0, "ACT/365", None, None, 3e6],
    ["Call account", "overnight deposit", "SONIA", 0.04, -0.01, None, "ACT/365", *[None] * 6, "Bank A"],
    ["Money fund", "money market fund", "SONIA", 0.04, -0.001, None, "ACT/365", *[None] * 6, "Fund B"],
)
_DEAL_COLUMNS = (
    "Instrument",
    Column("Amount", AMOUNT),
    Column("Start", style.DATE),
    Column("Maturity", style.DATE),
    Column("Rate", RATE),
    Column("Interest", style.MONEY),
    Column("Interest frequency", choices=FREQUENCIES.fields),
    Column("Instalment", AMOUNT),
    Column("Next instalment", style.DATE),
)
_DEALS = (
    ["Term loan", 9e6, None, date(2029, 9, 15), None, None, "quarterly", 5e5, date(2027, 3, 15)],
    ["RCF", 3e6, date(2026, 10, 7), date(2027, 1, 7), 0.0575],
    ["RCF", 2e6, date(2026, 11, 23), date(2027, 2, 23), 0.0578],
    ["Money fund", 6e5],
)


def thirteen_week_page() -> Page:
    settings = {
        "Start date": _FIRST,
        "End date": None,
        "Opening cash": 9e5,
        "Minimum balance": 5e5,
        "Minimum liquidity": 3e6,
        "Smallest deal": None,
        "At the end": "carry",
        "Calendar": "London",
        "Weekend payments": "day after",
    }
    formats = {"Start date": style.DATE, "End date": style.DATE, "Smallest deal": AMOUNT}
    page = planner_page("Cash", "13-week cash plan", settings, formats)
    rows = {name: row for row, name in enumerate(settings, page.next_row - len(settings))}
    for name, choices in ("At the end", ENDINGS), ("Weekend payments", PAYMENT_DAYS):
        page.choices.append((page.put(rows[name], 2, *page.entries[rows[name], 2]), choices.fields))
    # The last week's Friday, however many weeks are added.
    dates = _forecast(page)
    friday = Calculated(f"MAX({dates}:{dates})+4", serial(_WEEKS[-1]) + 4)
    page.put(rows["End date"], 2, friday, page.entries[rows["End date"], 2].style)
    note = "Rates are per year: the benchmark's Rate, no lower than the Floor, plus the Margin. A blank limit is none."
    input_table(page, "Instruments", note, _INSTRUMENT_COLUMNS, _INSTRUMENTS)
    note = "Name a benchmark or an instrument. The rate applies to deals and balances from that date on."
    changes = [["SONIA", date(2027, 2, 5), 0.0375]]
    input_table(page, "Rate changes", note, ["Instrument", "From", Column("New rate", RATE)], changes)
    columns = Column("Counterparty"), Column("Deposit limit", AMOUNT)
    input_table(page, "Counterparty limits", "The most with each.", columns, [["Bank A", 5e6], ["Fund B", 4e6]])
    note = (
        "What is owed or held on the Start date. For an overdraft, account or fund, give only the balance. Each week, "
        "move the Start date, type the Opening cash and press Roll forward: it adds the deals that you marked as done."
    )
    input_table(page, "Deals already done", note, _DEAL_COLUMNS, [*_DEALS, *[()] * _SPARE_DEAL_ROWS])
    return page


def _forecast(page: Page) -> int:
    """Returns the row of its dates."""
    note = "Each week's flows are planned for the date above them. Leave out debt and interest: they are added for you."
    page.heading("Forecast", note)
    top = page.put(page.next_row, 1, "Week commencing", style.HEADER).top
    for column, week in enumerate(_WEEKS, 2):
        page.put(top, column, week, style.HEADER._replace(align="right"))
    totals = []
    for name, lines, sign in ("receipts", _RECEIPTS, 1000), ("payments", _PAYMENTS, -1000):
        first = page.next_row
        for label, amounts in lines.items():
            _line(page, label, [sign * amount for amount in amounts], style.INPUT)
        sums = [sign * sum(week) for week in zip(*lines.values(), strict=True)]
        totals.append((row := page.next_row, sums))
        _totals(page, f"Total {name}", f"SUM({{0}}{first}:{{0}}{row - 1})", sums)
    (receipts, received), (payments, paid) = totals
    _totals(page, "Net cash flow", f"{{0}}{receipts}+{{0}}{payments}", list(map(sum, zip(received, paid, strict=True))))
    return top


def _totals(page: Page, label: str, formula: str, sums: list[int]) -> None:
    cells = [Calculated(formula.format(chr(ord("B") + at)), float(total)) for at, total in enumerate(sums)]
    _line(page, label, cells, style.BODY._replace(bold=True))


def _line(page: Page, label: str, values: list[int] | list[Calculated], look: style.Style) -> None:
    row = page.put(page.next_row, 1, label, look).top
    for column, value in enumerate(values, 2):
        page.put(row, column, value, look._replace(number_format=_FLOW))
