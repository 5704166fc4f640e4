"""SUMPRODUCT's shortcut gives what multiplying out gives."""

import pytest

from tests.support.solver_books import opened, workbook
from xlsolver.formulas import compiler
from xlsolver.workbook.address import Area
from xlsolver.xlsx.recalculate import calculate_missing

FORMULAS = [
    *(f"=SUMPRODUCT((A1:A70{sign}{limit})*B1:B70)" for sign in ("<", "<=", "=", ">=", ">") for limit in (-1, 9, 9.5)),
    "=SUMPRODUCT(--(A30>=A1:A70),--(A1:A70>A4+1),B1:B70,C1:C70)",
    "=SUMPRODUCT((A1:A70>20)*(A1:A70<10)*B1:B70)",
    "=SUMPRODUCT((A:A<20)*B:B*1)",
    "=SUMPRODUCT(A1:A70<20,B1:B70)",
    "=SUMPRODUCT(-(A1:A70<20),B1:B70)",
    "=SUMPRODUCT((A1:A70<C1:C70)*B1:B70)",
    "=SUMPRODUCT((C1:C70<3)*B1:B70)",
    '=SUMPRODUCT((A1:A70<"x")*B1:B70)',
    "=SUMPRODUCT((A1:A69<20)*B1:B70)",
    "=SUMPRODUCT((A1:A70<20)*B1:C70)",
    "=SUMPRODUCT((Wide!A1:AN1<=25)*Wide!A2:AN2)",
    "=SUMPRODUCT((Wide!A1:AN1<=25)*B1:B40)",
    "=SUMPRODUCT(B$1:B60,C$4:C63)",
    "=SUMPRODUCT(B$1:B60*C$1:C60)",
    "=SUMPRODUCT(B$1:B60,C$1:C59)",
    "=SUMPRODUCT(Wide!$A2:AN2)",
]


def results(oddity):
    cells = {"A1": [[row // 2, row * row % 17, f"=MOD(A{row + 1},5)"] for row in range(70)]}
    cells |= {"Wide!A1": [list(range(40)), list(range(80, 0, -2))], "E1": [[formula] for formula in FORMULAS]}
    book = opened(workbook(cells | oddity))
    calculate_missing(book)
    return dict(zip(FORMULAS, book.values(Area("Model", 1, 5, len(FORMULAS), 5)), strict=True))


@pytest.mark.parametrize(
    "oddity", [{}, *({cell: value} for cell in ("A50", "B50") for value in (None, "x", "7", True, "=1/0", "=MACRO()"))]
)
def test_the_shortcut_changes_no_result(oddity, monkeypatch):
    quick = results(oddity)
    monkeypatch.setattr(compiler, "running_product", lambda *given: None)
    assert quick == results(oddity)
