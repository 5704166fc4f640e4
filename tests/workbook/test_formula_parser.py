import random

import pytest

from tests.support.solver_books import opened, workbook
from xlsolver.expressions.linear import Linear
from xlsolver.formulas.calculation import Calculation
from xlsolver.formulas.compiler import compile_formula
from xlsolver.formulas.dependence import Dependence
from xlsolver.formulas.functions import _OWN
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import Blocked
from xlsolver.workbook.address import Cell
from xlsolver.workbook.formula_parser import Unreadable, parse
from xlsolver.workbook.formula_syntax import Part, Place
from xlsolver.workbook.protocol import Formula


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("Sheet1!A1", Place(None, "Sheet1")),
        ("'It''s here!'!$A$1:B2", Place(None, "It's here!")),
        ("Jan:Dec!A:B", Place(None, "Jan", "Dec")),
        ("'Q1:Q4'!1:2", Place(None, "Q1", "Q4")),
        ("Données.2027!A1", Place(None, "Données.2027")),
        ("[2]Rates!A1", Place("2", "Rates")),
        (r"'C:\in\[rates.xlsx]My rates'!A1", Place("rates.xlsx", "My rates")),
        ("[0]!total", Place()),
    ],
)
def test_sheets_and_workbooks(text, place):
    assert parse(text, 1, 1).place == place


@pytest.mark.parametrize("prefix", ["", "_xll.", "_xludf.", "[1]!", "xlsolver.xlam!", r"'C:\Add-ins\xlsolver.xlam'!"])
def test_an_add_ins_function_under_any_prefix(prefix):
    assert parse(f"{prefix}lpSolve(A1)", 1, 1).name == "LPSOLVE"


@pytest.mark.parametrize("text", ["", "1+", "(1", "SUM(1;2)", '"open', "{1,2;3}", "1 2", "(" * 5000])
def test_nonsense_is_refused(text):
    with pytest.raises(Unreadable):
        parse(text, 1, 1)


def test_a_part_reads_as_in_the_copy_at_fault():
    part = Part("_xlfn.LOG10(A1*$B2)&\"C3\"&'D4'!E$5&SUM(F:F,6:$7,T[G8])", 1, 1)
    assert part.at(3, 2) == "LOG10(B3*$B4)&\"C3\"&'D4'!F$5&SUM(G:G,8:$7,T[G8])"


SOURCE = Source(opened(workbook({"A1": [[1, "x", True], [None, "=1/0", -2.5]]})))
LEAVES = ["A1", "B1", "A2", "B2", "A1:A2", "A1:C2", "C:C", "(A1,C2)", "0", "2", "-1", "1E300", '""', '">1"', "{1,2}"]
NAMES = [*filter(str.isalpha, _OWN), "ROUND", "TEXT", "PV", "FILTER", "VSTACK", "LARGE", "LET", "WORKDAY", "LPSOLVE"]


def random_formula(draw, depth):
    kind = draw.randrange(4) if depth else 0
    if kind == 0:
        return draw.choice(LEAVES)
    if kind == 1:
        return random_formula(draw, depth - 1) + draw.choice("+-*/^&=<: ") + random_formula(draw, depth - 1)
    arguments = (random_formula(draw, depth - 1) if draw.random() < 0.85 else "" for _ in range(draw.randrange(6)))
    return f"{draw.choice(NAMES)}({','.join(arguments)})"


@pytest.mark.parametrize("seed", range(400))
def test_any_formula_ends_in_a_value_or_a_reason(seed):
    text, has_variable = random_formula(random.Random(seed), 2), seed % 2
    cell, unknowns = Cell("Model", 2, 5), {Cell("Model", 1, 1): Linear({0: 1.0})} if has_variable else {}
    dependence, compiled = Dependence(SOURCE, unknowns), compile_formula(SOURCE, "Model", Formula(text, cell))
    dependence.reads(compiled, *cell)
    try:
        value = Calculation(dependence, unknowns, 1).evaluate(compiled.run, cell)
    except Blocked as blocked:
        assert blocked.reason
    else:
        assert not isinstance(value, int) or isinstance(value, bool)
