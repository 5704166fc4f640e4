"""The template of a group's cash plan: a parent in euros, and a subsidiary in dollars."""

from xlsolver.planners.cash.headers import POOL_TYPES, TYPES
from xlsolver.planners.cash.templates.monthly_and_daily import RATE
from xlsolver.tables.template_page import AMOUNT, input_table, planner_page
from xlsolver.workbook.page import Column, Page

_MONTHS = ("Jan", "Feb", "Mar", "Apr")
_PARENT, _SUBSIDIARY = ("Parent", "EUR"), ("Subsidiary", "USD")
_FLOWS = {_PARENT: (3000, 500, -1000, 1000), _SUBSIDIARY: (-2200, -550, 1100, 2200)}
_ACCOUNT = ("Entity", "Currency")


def group_template() -> Page:
    page = planner_page("Cash", "Group cash plan", {"Reporting currency": "EUR", "Open position limit": 0})
    input_table(
        page,
        "Opening balances",
        'A row for each entity and currency. Under Trapped, type the amount that may not leave the entity, or "yes" '
        "for all.",
        [*_ACCOUNT, Column("Opening cash", AMOUNT), Column("Minimum balance", AMOUNT), Column("Trapped", AMOUNT)],
        [[*account, 0, 0] for account in _FLOWS],
    )
    input_table(
        page,
        "Forecast",
        "Receipts are positive and payments negative. An entity may keep its forecast on a sheet of its own name "
        "instead.",
        ["Period", *_ACCOUNT, Column("Cash flow", AMOUNT)],
        [
            [month, *account, flow]
            for account, flows in _FLOWS.items()
            for month, flow in zip(_MONTHS, flows, strict=True)
        ],
    )
    input_table(
        page,
        "Instruments",
        'A blank limit is none. For a facility that several entities share, type "All" under Entity.',
        [
            "Instrument",
            *_ACCOUNT,
            Column("Type", choices=TYPES.fields),
            Column("Rate", RATE),
            "Rate per",
            "Tenor",
            Column("Limit", AMOUNT),
        ],
        [
            ["EUR deposit", *_PARENT, "overnight deposit", 0.02, "year"],
            ["EUR overdraft", *_PARENT, "overdraft", 0.05, "year"],
            ["USD deposit", *_SUBSIDIARY, "overnight deposit", 0.035, "year"],
            ["USD overdraft", *_SUBSIDIARY, "overdraft", 0.07, "year"],
        ],
    )
    input_table(
        page,
        "Intercompany loans",
        "Cash moves between entities only as listed here, or in a pool. A blank limit is none. Rates are per year.",
        [
            "Lender",
            "Borrower",
            "Currency",
            Column("Limit", AMOUNT),
            Column("Rate", RATE),
            Column("Transfer cost", RATE),
        ],
        [["Parent", "Subsidiary", "EUR", 1500, 0, 0]],
    )
    input_table(
        page,
        "Exchange rates",
        "EUR/USD is the dollars for one euro. The first period's rate is spot, and the others are forward: with none, "
        "they are derived from the interest rates. You deal the Spread to the bank's side.",
        ["Currency pair", "Period", Column("Exchange rate", "0.0000"), Column("Spread", RATE)],
        [["EUR/USD", month, rate, 0.0005] for month, rate in zip(_MONTHS, (1.1, 1.1014, 1.1028, 1.1042), strict=True)],
    )
    note = "A row for each account in a pool. The first is its header account."
    input_table(page, "Pools", note, ["Pool", Column("Type", choices=POOL_TYPES.fields), *_ACCOUNT], [])
    return page
