"""The cell functions, with no host."""

import numpy as np
import pytest

from tests.support.data import TEXTBOOK
from xlsolver.cell_functions import cache
from xlsolver.cell_functions.table import FUNCTIONS, call, find
from xlsolver.model import Model
from xlsolver.tables.blocks import Block
from xlsolver.workbook.address import Area
from xlsolver.workbook.values import BAD_VALUE, NOT_AVAILABLE, CellError

C, A, B = [[13.0, 23.0]], [[5.0, 15.0], [4.0, 4.0], [35.0, 20.0]], [[480.0], [160.0], [1190.0]]
BREWERY = (C, A, B, None, [["max"]])
NUMERIC = ["LPVALUE", "LPX", "LPDUALS", "LPSENSITIVITY"]


def formula(name, *grids):
    function = find(name)
    return call(
        function, [grid and Block(each.name, grid) for each, grid in zip(function.arguments, grids, strict=False)]
    )


def near(grid):
    return [pytest.approx(row) for row in grid]


@pytest.fixture
def solves(monkeypatch):
    cache.clear()
    seen, real = [], Model.solve
    monkeypatch.setattr(Model, "solve", lambda model, **options: seen.append(model) or real(model, **options))
    yield seen
    cache.clear()


def test_lpsolve_labels_its_block():
    expected = [["Status", "optimal"], ["Objective (maximum)", 800], ["x1", 12], ["x2", 28]]
    assert formula("lpsolve", *BREWERY) == near(expected)
    assert formula("LPSOLVE", C, A, B)[1] == ["Objective (minimum)", 0]


def test_parts_are_shaped_like_their_arguments():
    assert formula("LPVALUE", *BREWERY) == near([[800]])
    assert formula("LPX", *BREWERY) == near([[12, 28]])
    assert formula("LPDUALS", *BREWERY) == near([[1], [2], [0]])
    turned = ([[13.0], [23.0]], A, [[480.0, 160.0, 1190.0]], None, [["max"]])
    assert formula("LPX", *turned) == near([[12], [28]])
    assert formula("LPDUALS", *turned) == near([[1, 2, 0]])


def test_sensitivity_has_both_tables():
    grid = formula("LPSENSITIVITY", *BREWERY)
    assert grid[0] == ["Variable", "Red. Cost", "Allow Dec.", "Cur. Val.", "Allow Inc.", "Final Value"]
    assert grid[1] == pytest.approx(["x1", 0, 16 / 3, 13, 10, 12])
    assert grid[3] == [""] * 6
    assert grid[4][:2] == ["Constraint", "Dual"]
    assert grid[7] == pytest.approx(["row3", 0, 210, 1190, "no limit", 980])


@pytest.mark.parametrize("name", TEXTBOOK)
def test_textbook(name):
    problem, expected = TEXTBOOK[name]["problem"], TEXTBOOK[name]["expected"]
    cells = {
        key: [[str(v) if v in (np.inf, -np.inf) else v for v in row] for row in np.atleast_2d(value).tolist()]
        for key, value in problem.items()
    }
    block = formula("LPSOLVE", *(cells.get(each.name) for each in find("LPSOLVE").arguments))
    assert block[0][1] == expected["status"]
    assert block[1][1] == (pytest.approx(expected["objective"]) if block[0][1] == "optimal" else NOT_AVAILABLE)


def test_no_optimum_is_not_available():
    impossible = (C, A, B, [["<="], [">="], ["<="]], [["max"]], None, [[10.0]])
    assert [row[1] for row in formula("LPSOLVE", *impossible)] == ["infeasible", *[NOT_AVAILABLE] * 3]
    assert [formula(name, *impossible) for name in NUMERIC] == [[[NOT_AVAILABLE]]] * 4
    [[sentence]] = formula("LPSTATUS", *impossible)
    assert sentence.startswith("Infeasible.")
    assert "row2" in sentence


@pytest.mark.parametrize("bad", [NOT_AVAILABLE, CellError("#SPILL!"), "abc", True])
def test_bad_input_never_counts_as_zero(bad):
    matrix = [[5.0, bad], *A[1:]]
    assert [formula(name, C, matrix, B) for name in ["LPSOLVE", *NUMERIC]] == [[[BAD_VALUE]]] * 5
    reasons = []
    blocks = [Block("c", C), Block("A", matrix, Area("Model", 3, 2, 5, 3)), Block("b", B)]
    assert "Model!C3" in call(find("LPSTATUS"), blocks)[0][0]
    call(find("LPX"), blocks, reasons.append)
    assert "Model!C3" in reasons[0]


def test_arguments_are_counted():
    assert "needs its argument b" in formula("LPSTATUS", C, A)[0][0]
    assert call(find("LPX"), [Block("c", C)] * 9) == [[BAD_VALUE]]


def test_formulas_on_the_same_inputs_share_a_solve(solves):
    for name in ["LPSOLVE", "LPSTATUS", *NUMERIC]:
        formula(name, *BREWERY)
    assert len(solves) == 1
    variants = [([[13.0, 24.0]], A, B), (C, A, B), (C, A, B, [["="]]), (C, A, B, None, None, [[1.0]])]
    variants += [(*BREWERY, None, [[9.0]]), (*BREWERY, None, None, [[True]]), (C, A[::-1], B), (C, A, B[::-1])]
    for arguments in variants:
        formula("LPVALUE", *arguments)
    assert len(solves) == 1 + len(variants)


@pytest.mark.parametrize(("limit", "size"), [("MOST_SOLUTIONS", 2), ("MOST_MATRIX_CELLS", 12)])
def test_the_cache_drops_the_least_recently_used(solves, monkeypatch, limit, size):
    monkeypatch.setattr(cache, limit, size)
    for cost in (1.0, 2.0, 1.0, 3.0, 1.0, 2.0):
        formula("LPVALUE", [[cost, 1.0]], A, B)
    assert [model.program.cost[0] for model in solves] == [1, 2, 3, 2]


def test_the_time_limit_gives_no_number_and_is_not_final(solves, monkeypatch):
    with monkeypatch.context() as hurried:
        hurried.setattr(cache, "TIME_LIMIT", 0.0)
        hurried.setattr(cache, "_SECONDS_TO_KEEP_A_STOP", -1.0)
        assert formula("LPVALUE", *BREWERY) == [[NOT_AVAILABLE]]
        assert "Solve button" in formula("LPSTATUS", *BREWERY)[0][0]
    assert formula("LPVALUE", *BREWERY) == near([[800]])


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_each_entry_suits_excel(function):
    assert find(function.name.lower()) is function
    assert all(0 < len(each.help) <= 255 for each in (function, *function.arguments))
    optional = [each.optional for each in function.arguments]
    assert optional == sorted(optional)
