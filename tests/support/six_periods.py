"""One small forecast, to be laid out in many ways."""

import itertools
from datetime import date, timedelta

SALES, OTHER = [5200, 4100, 6300, 3900, 7150, 4800], [0, 300, 0, 0, 250, 0]
WAGES, RENT, STOCK = [3000, 3000, 3100, 3100, 3100, 3200], [800] * 6, [900, 2400, 700, 1800, 650, 2100]
IN = [a + b for a, b in zip(SALES, OTHER, strict=True)]
OUT = [a + b + c for a, b, c in zip(WAGES, RENT, STOCK, strict=True)]
NET = [a - b for a, b in zip(IN, OUT, strict=True)]
OPENING, *CLOSING = itertools.accumulate(NET, initial=10_000)
OPENINGS = [OPENING, *CLOSING[:-1]]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun"]
WEEKS = [date(2027, 1, 8) + timedelta(7 * week) for week in range(6)]
ROLL = ("Opening balance", OPENINGS), ("Receipts", IN), ("Payments", OUT), ("Closing balance", CLOSING)


def table(periods, *lines):
    return [[None, *periods], *([label, *amounts] for label, amounts in lines)]


def down(rows):
    return [list(row) for row in itertools.zip_longest(*rows)]
