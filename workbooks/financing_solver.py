"""The financing model as a treasurer builds it for Solver: a row a period, formulas, and a running balance."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from xlsolver.workbook import style
from xlsolver.workbook.address import Area
from xlsolver.workbook.page import Calculated, Column, Page
from xlsolver.workbook.protocol import Name
from xlsolver.xlsx.book import XlsxBook

SHEET = "Financing"
_HEADERS = ("Net cash flow", "Credit drawn", "Paper issued", "Credit repaid", "Paper repaid", "Interest", "Balance")


class Terms(NamedTuple):
    """Rates are for one period, and the paper's is for its whole term."""

    period: str = "month"
    credit_limit: float = 100.0
    credit_rate: float = 0.01
    paper_periods: int = 3
    paper_rate: float = 0.02
    deposit_rate: float = 0.003


def financing_solver(path: Path) -> None:
    months = ("Jan", "Feb", "Mar", "Apr", "May", "Jun")
    solver_book(months, (-150.0, -100.0, 200.0, -200.0, 50.0, 300.0), Terms()).save(path)


def solver_book(periods: Sequence[str | date], flows: Sequence[float], terms: Terms) -> XlsxBook:
    page = Page(SHEET)
    page.title("Short-term financing")
    page.paragraph(
        "Solver chooses the green cells so that the closing cash is as high as it can be, the balance never falls "
        "below its minimum, and the credit stays within its limit. Change the yellow cells, then solve."
    )
    page.skip()
    limit = page.fact("Credit limit", terms.credit_limit, style.MONEY, style.INPUT)
    minimum = page.fact("Minimum balance", 0.0, style.MONEY, style.INPUT)
    rates = [
        f"$B${page.fact(label, rate, style.PERCENT, style.INPUT).top}"
        for label, rate in (
            (f"Credit, a {terms.period}", terms.credit_rate),
            (f"Paper, {terms.paper_periods} {terms.period}s", terms.paper_rate),
            (f"Deposits, a {terms.period}", terms.deposit_rate),
        )
    ]
    page.skip()
    rows = _rows(periods, flows, terms, rates, page.next_row + 1)
    _, flow, credit, paper, *_, balance = page.table(
        [terms.period.capitalize(), *(Column(header, style.MONEY) for header in _HEADERS)], rows
    )
    credit = credit._replace(bottom=credit.bottom - 1)
    paper = paper._replace(bottom=paper.bottom - terms.paper_periods)
    for area, look in (flow, style.INPUT), (credit, style.OUTPUT), (paper, style.OUTPUT):
        for _, row, column in area.cells():
            page.put(row, column, page.entries[row, column].value, look._replace(number_format=style.MONEY))
    page.skip()
    closing = Calculated(f"H{balance.bottom}", rows[-1][-1].value)
    objective = page.fact("Closing cash", closing, style.MONEY, style.LABEL)

    book = XlsxBook.blank()
    book.put_page(page)
    set_up_solver(book, objective, [credit, paper], [(balance, 3, minimum), (credit, 1, limit)])
    return book


def _rows(
    periods: Sequence[str | date], flows: Sequence[float], terms: Terms, rates: Sequence[str], top: int
) -> list[list]:
    """With nothing borrowed yet."""
    credit_rate, paper_rate, deposit_rate = rates
    rows, balance = [], 0.0
    for place, (period, flow) in enumerate(zip(periods, flows, strict=True)):
        row, left, interest = top + place, len(flows) - place, balance * terms.deposit_rate
        balance += flow + interest
        matures = place >= terms.paper_periods
        opening = f"H{row - 1}+" if place else ""
        rows.append(
            [
                period,
                flow,
                0.0 if left > 1 else None,
                0.0 if left > terms.paper_periods else None,
                Calculated(f"C{row - 1}*(1+{credit_rate})", 0.0) if place else None,
                Calculated(f"D{row - terms.paper_periods}*(1+{paper_rate})", 0.0) if matures else None,
                Calculated(f"H{row - 1}*{deposit_rate}", interest) if place else None,
                Calculated(f"{opening}B{row}+C{row}+D{row}-E{row}-F{row}+G{row}", balance),
            ]
        )
    return rows


def set_up_solver(
    book: XlsxBook,
    objective: Area,
    variables: Sequence[Area],
    constraints: Sequence[tuple[Area, int, Area]],
    **settings: int,
) -> None:
    """The hidden names in which Solver keeps its dialog. Unless set: maximise, non-negative variables, Simplex LP."""
    names = {"adj": ",".join(area.absolute for area in variables), "opt": objective.absolute, "num": len(constraints)}
    names |= {"typ": 1, "val": 0, "neg": 1, "eng": 2, "rlx": 2, "ver": 3} | settings
    for number, (left, relation, right) in enumerate(constraints, 1):
        names |= {f"lhs{number}": left.absolute, f"rel{number}": relation, f"rhs{number}": right.absolute}
    for key, value in sorted(names.items()):
        book.define(Name(f"solver_{key}", str(value), objective.sheet, hidden=True))
