"""Seeded workbooks for the cash planner, on which its speed is measured."""

import datetime as dt
import math
import random

import openpyxl

RATES = {"credit line": 0.058, "term borrowing": 0.047, "overnight deposit": 0.03, "term deposit": 0.034}
TYPES = [*RATES, "term deposit"]


def cash_book(path, years=1, instruments=10, tickets=False, seed=1):
    """A daily forecast and its instruments. With `tickets`, every term deal has a minimum and a lot, on every day."""
    rng, first = random.Random(seed), dt.date(2027, 1, 4)
    span = (dt.date(2027 + years, 1, 1) - first).days
    days = [day for offset in range(span) if (day := first + dt.timedelta(offset)).weekday() < 5]
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Cash"
    header = ["Instrument", "Type", "Rate", "Day count", "Tenor", "Limit", "Minimum ticket", "Lot"]
    for row in ["Opening cash", 4e6], ["Minimum balance", 5e5], [], header:
        sheet.append(row)
    for number in range(instruments):
        kind = TYPES[number % 5]
        rate, is_term = RATES[kind] + rng.randint(0, 40) / 1e4, kind.startswith("term")
        tenor = rng.choice(["1w", "2w", "1m", "3m"]) if is_term else None
        sizes = [5e5, 1e5] if tickets and is_term else []
        sheet.append(
            [f"Facility {number + 1}", kind, rate, "ACT/365", tenor, rng.randint(10, 20) * 1e7 / instruments, *sizes]
        )
        sheet.cell(sheet.max_row, 3).number_format = "0.00%"
    sheet.append([])
    sheet.append(["Date", "Cash flow"])
    for number, day in enumerate(days):
        sheet.append([day, round(rng.gauss(0, 6e5) - 3e5 * math.sin(number * 2 * math.pi / 261) + 2e4, 2)])
    book.save(path)
    return path
