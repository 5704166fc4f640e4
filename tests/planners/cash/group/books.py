"""The two worked examples as typed tables: a parent with a subsidiary abroad, and a receipt that may be late."""

MONTHS = ["Jan", "Feb", "Mar", "Apr"]
GROUP_CLOSING, EXPECTED_CLOSING = 3989.3707376, 9080.3431210

FLOWS = {("Parent", "EUR"): [3000, 500, -1000, 1000], ("Sub", "USD"): [-2200, -550, 1100, 2200]}
FORWARDS = [1.1, 1.1014, 1.1028, 1.1042]
GROUP = {
    "settings": [["Reporting currency", "EUR"]],
    "forecast": [
        ["Period", "Entity", "Currency", "Cash flow"],
        *([month, *account, flow] for account, own in FLOWS.items() for month, flow in zip(MONTHS, own, strict=True)),
    ],
    "instruments": [
        ["Instrument", "Entity", "Currency", "Type", "Rate", "Rate per", "Limit"],
        ["EUR deposit", "Parent", "EUR", "overnight deposit", 0.02, "year"],
        ["EUR overdraft", "Parent", "EUR", "overdraft", 0.05, "year"],
        ["USD deposit", "Sub", "USD", "overnight deposit", 0.035, "year"],
        ["USD overdraft", "Sub", "USD", "overdraft", 0.07, "year"],
    ],
    "loans": [["Lender", "Borrower", "Currency", "Limit"], ["Parent", "Sub", "EUR", 1500]],
    "rates": [
        ["Currency pair", "Period", "Exchange rate", "Spread"],
        *(["EUR/USD", month, rate, 0.0005] for month, rate in zip(MONTHS, FORWARDS, strict=True)),
    ],
}

CASES = {"Base": [0, 1000, -3000, 1000], "Late": [0, -5000, -3000, 7000]}
UNCERTAIN = {
    "settings": [["Opening cash", 10_000], ["Review date", "Feb"]],
    "scenarios": [["Scenario", "Probability"], ["Base", 0.8], ["Late", 0.2]],
    "forecast": [
        ["Period", "Scenario", "Cash flow"],
        *([month, name, flow] for name, own in CASES.items() for month, flow in zip(MONTHS, own, strict=True)),
    ],
    "instruments": [
        ["Instrument", "Type", "Rate", "Rate per", "Tenor", "Limit"],
        ["Deposit", "term deposit", 0.045, "year", 3],
        ["Call", "overnight deposit", 0.03, "year"],
        ["Line", "credit line", 0.07, "year", None, 2000],
    ],
}


def sheets(example, others=None, **changes):
    """The tables one under another on the sheet Cash. A change of None takes one away."""
    return {"Cash": [row for table in (example | changes).values() if table for row in (*table, [])]} | (others or {})


def down(*columns):
    """Rows of a month and its amounts."""
    return [list(row) for row in zip(MONTHS, *columns, strict=True)]
