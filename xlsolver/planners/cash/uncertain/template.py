"""The template of a cash plan for several scenarios: a receipt that may be late."""

from xlsolver.planners.cash.headers import PERS, TYPES
from xlsolver.planners.cash.templates.monthly_and_daily import RATE
from xlsolver.tables.template_page import AMOUNT, input_table, planner_page
from xlsolver.workbook.page import Column, Page

_MONTHS = ("Jan", "Feb", "Mar", "Apr")
_FLOWS = {"Base": (0, 1000, -3000, 1000), "Late receipt": (0, -5000, -3000, 7000)}
_SETTINGS = {
    "Opening cash": 10_000,
    "Minimum balance": 0,
    "Review date": "Feb",
    "Shortfall limit": 0,
    "Shortfall confidence": 0.95,
    "Scenarios to draw": None,
    "Seed": None,
}
_SETTINGS_NOTE = (
    "The Review date is when you will know which scenario holds: deals before it are the same in all. With a Shortfall "
    "limit of 0, every scenario must be funded. Otherwise the shortfall in the worst 5%, at a confidence of 95%, may "
    "average that much."
)


def uncertain_template() -> Page:
    formats = dict.fromkeys(("Opening cash", "Minimum balance", "Shortfall limit"), AMOUNT) | {
        "Shortfall confidence": "0.0%"
    }
    page = planner_page("Cash", "Cash plan for a forecast that may be wrong", _SETTINGS, formats)
    page.skip()
    page.paragraph(_SETTINGS_NOTE)
    input_table(
        page,
        "Scenarios",
        "The probabilities add up to 100%. A scenario has lines of its own in the forecast, or a Stress on the base "
        'case, such as "receipts two weeks late" or "sales 20% down".',
        ["Scenario", Column("Probability", "0.0%"), "Stress"],
        zip(_FLOWS, (0.8, 0.2), strict=True),
    )
    input_table(
        page,
        "Forecast",
        "Receipts are positive and payments negative. A line with no scenario is in all of them.",
        ["Period", "Scenario", Column("Cash flow", AMOUNT), "Category"],
        [[month, name, flow] for name, flows in _FLOWS.items() for month, flow in zip(_MONTHS, flows, strict=True)],
    )
    input_table(
        page,
        "Instruments",
        "What you can borrow and where you can deposit. A limit is the most outstanding at once; blank is none.",
        [
            "Instrument",
            Column("Type", choices=TYPES.fields),
            Column("Rate", RATE),
            Column("Rate per", choices=PERS.fields),
            "Tenor",
            Column("Limit", AMOUNT),
        ],
        [
            ["Three-month deposit", "term deposit", 0.045, "year", 3],
            ["Call account", "overnight deposit", 0.03, "year"],
            ["Credit line", "credit line", 0.07, "year", None, 2000],
        ],
    )
    note = "To have scenarios drawn, list the net flow that was forecast for each past period, and what it came to."
    input_table(page, "Past errors", note, ["Period", Column("Past forecast", AMOUNT), Column("Actual", AMOUNT)], [])
    return page
