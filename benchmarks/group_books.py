"""Seeded workbooks for a group's cash plan, and for a plan under many scenarios. Both run for 65 business days."""

import random
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import openpyxl

Rows = list[list[Any]]

DAYS = [day for step in range(91) if (day := date(2027, 1, 4) + timedelta(step)).weekday() < 5]
# Units for one euro, and the deposit rate.
_CURRENCIES = {"EUR": (1.0, 0.02), "USD": (1.1, 0.035), "GBP": (0.86, 0.04)}
_INSTRUMENT = ["Instrument", "Type", "Rate", "Day count", "Tenor", "Limit", "Counterparty"]


def _saved(path: Path, tables: Sequence[Rows]) -> Path:
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Cash"
    for row in (row for table in tables for row in (*table, [])):
        sheet.append(row)
    book.save(path)
    return path


def _flows(draw: random.Random, size: float) -> list[float]:
    """Daily trade, a payroll each month, and one large receipt or payment."""
    flows = [size * draw.gauss(0.09, 0.3) for _ in DAYS]
    for day in range(draw.randint(14, 20), len(DAYS), 21):
        flows[day] -= 1.8 * size
    flows[draw.randrange(len(DAYS))] += size * draw.uniform(-2, 2)
    return [round(flow, 2) for flow in flows]


def group_book(path: Path, entities: int = 20, seed: int = 1) -> Path:
    """Each entity banks in three currencies. The parent lends to all and borrows from all but one, and has the RCF."""
    draw, names = random.Random(seed), ["Parent", *(f"Company {number}" for number in range(2, entities + 1))]
    opening: Rows = [["Entity", "Currency", "Opening cash", "Minimum balance", "Trapped"]]
    forecast: Rows = [["Date", "Entity", "Currency", "Cash flow"]]
    instruments: Rows = [["Entity", "Currency", *_INSTRUMENT]]
    loans: Rows = [["Lender", "Borrower", "Currency", "Limit", "Rate", "Day count", "Transfer cost"]]
    for name in names:
        for currency, (spot, rate) in _CURRENCIES.items():
            size, bank = round(spot * draw.uniform(1e5, 1e6), -3), f"Bank {draw.choice('ABC')}"
            opening.append([name, currency, size, size / 10, "yes" if name == names[-1] else None])
            forecast += [[day, name, currency, flow] for day, flow in zip(DAYS, _flows(draw, size), strict=True)]
            own = [
                ["Call account", "call account", rate - draw.uniform(0.004, 0.01), "ACT/360", None, None, bank],
                ["Overdraft", "overdraft", rate + draw.uniform(0.025, 0.04), "ACT/360", None, 5 * size],
            ]
            if name == "Parent":
                own += [
                    ["Deposit", "term deposit", rate + 0.001, "ACT/360", "1w, 1m", None, "Bank A"],
                    ["Fund", "money market fund", rate, "ACT/360", None, 5e6],
                    ["RCF", "credit line", rate + 0.012, "ACT/360", None, 1e7],
                ]
            else:
                loans.append(["Parent", name, currency, 1.5 * size, rate + 0.015, "ACT/360", 2e-5])
                loans += [[name, "Parent", currency, 2 * size, rate, "ACT/360", 2e-5]] * (name != names[-1])
            instruments += [[name, currency, *row] for row in own]
    rates: Rows = [["Currency pair", "Exchange rate", "Spread"]]
    rates += [[f"EUR/{code}", spot, 4e-4] for code, (spot, _) in _CURRENCIES.items() if code != "EUR"]
    banks: Rows = [["Counterparty", "Deposit limit"], *([f"Bank {bank}", 6e5 * entities] for bank in "ABC")]
    settings: Rows = [["Reporting currency", "EUR"], ["At the end", "carry"]]
    return _saved(path, [settings, opening, instruments, loans, rates, banks, forecast])


def scenario_book(path: Path, scenarios: int = 200, shortfall_limit: float = 0.0, seed: int = 1) -> Path:
    """The scenarios are drawn from a year of daily errors. The first week's deals are the same in all."""
    draw, size = random.Random(seed), 1e6
    settings: Rows = [["Opening cash", 8 * size], ["Minimum balance", size / 4], ["At the end", "carry"]]
    settings += [["Review date", DAYS[5]], ["Scenarios to draw", scenarios], ["Shortfall limit", shortfall_limit]]
    instruments: Rows = [
        _INSTRUMENT,
        ["Account", "current account", 0.005, "ACT/360"],
        ["Call account", "call account", 0.028, "ACT/360", None, 4 * size, "Bank A"],
        ["Fund", "money market fund", 0.026, "ACT/360"],
        ["Weekly deposit", "term deposit", 0.031, "ACT/360", "1w", 3 * size, "Bank B"],
        ["Monthly deposit", "term deposit", 0.036, "ACT/360", "1m, 2m", None, "Bank A"],
        ["Overdraft", "overdraft", 0.075, "ACT/360", None, 2 * size],
        ["RCF", "credit line", 0.052, "ACT/360", None, 4 * size],
    ]
    banks: Rows = [["Counterparty", "Deposit limit"], ["Bank A", 9 * size], ["Bank B", 6 * size]]
    forecast: Rows = [["Date", "Cash flow"], *map(list, zip(DAYS, _flows(draw, size), strict=True))]
    errors: Rows = [["Past error"], *([round(size * draw.gauss(0, 0.3), 2)] for _ in range(260))]
    return _saved(path, [settings, instruments, banks, forecast, errors])
