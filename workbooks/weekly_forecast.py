"""A weekly forecast as a treasurer keeps it, with nothing in it for xlsolver: weeks across, subtotals and balances."""

from datetime import date, timedelta
from pathlib import Path

from xlsolver.workbook import style
from xlsolver.workbook.page import Calculated, Column, Page, PageValue
from xlsolver.xlsx.book import XlsxBook

_FIRST_FRIDAY, _OPENING = date(2027, 3, 5), 340_000.0
# In thousands.
_RECEIPTS = {
    "Customers": (265, 240, 310, 225, 255, 420, 505, 390),
    "VAT refund": (0, 0, 0, 0, 0, 0, 85, 0),
}
_PAYMENTS = {
    "Suppliers": (170, 215, 260, 190, 205, 180, 195, 160),
    "Wages": (0, 0, 0, 380, 0, 0, 0, 380),
    "Rent": (0, 0, 0, 95, 0, 0, 0, 0),
    "New packing line": (0, 0, 0, 0, 240, 0, 0, 0),
}
_COLUMNS = "BCDEFGHI"
_WHOLE = "#,##0;(#,##0);-"


def weekly_forecast(path: Path) -> None:
    page = Page("Weekly")
    page.title("Cash flow forecast")
    page.skip()
    top = page.next_row
    weeks = [_week(place, top) for place in range(len(_COLUMNS))]
    labels = [*_RECEIPTS, "Total receipts", *_PAYMENTS, "Total payments", "Net cash flow", "Bank b/f", "Bank c/f"]
    page.table(["Week ending", *(Column("", _WHOLE) for _ in weeks)], zip(labels, *weeks, strict=True))
    for place in range(len(weeks)):
        page.put(top, place + 2, _FIRST_FRIDAY + timedelta(weeks=place), style.HEADER._replace(align="right"))
    for row, label in enumerate(labels, top + 1):
        if label not in _RECEIPTS | _PAYMENTS:
            for column in range(1, len(weeks) + 2):
                value, look = page.entries[row, column]
                page.put(row, column, value, look._replace(bold=True))
    book = XlsxBook.blank()
    book.put_page(page)
    book.save(path)


def _week(place: int, top: int) -> list[PageValue]:
    letter = _COLUMNS[place]
    receipts, payments = ([1000.0 * line[place] for line in side.values()] for side in (_RECEIPTS, _PAYMENTS))
    received = top + len(receipts) + 1
    paid = received + len(payments) + 1
    opening = _OPENING + sum(_net(before) for before in range(place))
    return [
        *receipts,
        Calculated(f"SUM({letter}{top + 1}:{letter}{received - 1})", sum(receipts)),
        *payments,
        Calculated(f"SUM({letter}{received + 1}:{letter}{paid - 1})", sum(payments)),
        Calculated(f"{letter}{received}-{letter}{paid}", _net(place)),
        Calculated(f"{_COLUMNS[place - 1]}{paid + 3}", opening) if place else opening,
        Calculated(f"{letter}{paid + 2}+{letter}{paid + 1}", opening + _net(place)),
    ]


def _net(place: int) -> float:
    return 1000.0 * (sum(line[place] for line in _RECEIPTS.values()) - sum(line[place] for line in _PAYMENTS.values()))
