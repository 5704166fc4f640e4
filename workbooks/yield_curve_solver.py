"""A Nelson-Siegel curve fitted to made-up yields, as an analyst sets it up for Solver."""

import math
from pathlib import Path

from workbooks.financing_solver import set_up_solver
from xlsolver.workbook import style
from xlsolver.workbook.page import Calculated, Column, Page
from xlsolver.xlsx.book import XlsxBook

_YIELDS = {0.25: 4.31, 0.5: 4.12, 1: 3.86, 2: 3.66, 3: 3.69, 5: 3.91, 7: 4.08, 10: 4.31, 20: 4.62, 30: 4.66}
_LEVEL, _OVERNIGHT = 4.0, 4.4


def yield_curve_solver(path: Path) -> None:
    page = Page("Curve")
    page.title("Nelson-Siegel yield curve")
    page.paragraph(
        "Solver chooses the green cells so that the curve lies as near to the yields as it can, and starts from the "
        "overnight rate. Yields are in percent."
    )
    page.skip()
    overnight = page.fact("Overnight rate", _OVERNIGHT, "0.00", style.INPUT)
    starts = {"Level": _LEVEL, "Slope": 0.0, "Hump": 0.0, "Decay in years": 1.0}
    variables = [page.fact(label, start, "0.0000", style.OUTPUT) for label, start in starts.items()]
    level, slope, hump, decay = (f"$B${area.top}" for area in variables)
    short_end = page.fact("Curve at 0 years", Calculated(f"{level}+{slope}", _LEVEL), "0.00")
    page.skip()
    rows = []
    for row, (years, quoted) in enumerate(_YIELDS.items(), page.next_row + 1):
        fade = f"EXP(-A{row}/{decay})"
        fitted = f"{level}+({slope}+{hump})*(1-{fade})/(A{row}/{decay})-{hump}*{fade}"
        rows.append([years, quoted, Calculated(fitted, _LEVEL)])
    _, quotes, curve = page.table(["Years", Column("Yield", "0.00"), Column("Curve", "0.00")], rows)
    page.skip()
    errors = Calculated(f"SUMXMY2({quotes.a1},{curve.a1})", math.fsum((it - _LEVEL) ** 2 for it in _YIELDS.values()))
    objective = page.fact("Squared errors", errors, "0.0000", style.LABEL)

    book = XlsxBook.blank()
    book.put_page(page)
    # Min, with negative values allowed, by GRG.
    set_up_solver(book, objective, variables, [(short_end, 2, overnight)], typ=2, neg=2, eng=1)
    book.save(path)
