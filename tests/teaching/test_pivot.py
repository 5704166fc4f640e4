from fractions import Fraction as F

import numpy as np
import pytest

from xlsolver import ModelError
from xlsolver.cell_functions.pivot import FUNCTIONS
from xlsolver.tables.blocks import Block
from xlsolver.teaching import pivot
from xlsolver.workbook.address import Area
from xlsolver.workbook.values import NOT_AVAILABLE, SerialDate


def lppivot(values, row, column):
    tableau = Block("tableau", values, Area("Work", 2, 2, len(values) + 1, len(values[0]) + 1))
    return FUNCTIONS[0].call(tableau, Block("row", [[row]]), Block("column", [[column]]))


def test_in_python():
    assert pivot([[3, 1.01], ["1/2", F(1)]], 0, 0) == [[1, F(101, 300)], [0, F(499, 600)]]
    assert pivot(np.array([[2, 1]]), 0, 0) == [[1, F(1, 2)]]
    for tableau, row in ([[0]], 0), ([[1]], -1), ([[1], [1, 2]], 0), ([1], 0), ([["x"]], 0):
        with pytest.raises(ModelError):
            pivot(tableau, row, 0)


def test_pivots_in_a_chain_invert_a_matrix_without_noise():
    tableau = [[3.0, 7.0, 1.0, None], [1.1, 0.3, None, 1.0]]
    assert lppivot(lppivot(tableau, 1.0, 1.0), 2.0, 2.0) == [[1, 0, -3 / 68, 35 / 34], [0, 1, 11 / 68, -15 / 34]]


@pytest.mark.parametrize(
    ("text", "number"), [("3/2", 1.5), ("-1 1/2", -1.5), ("1½", 1.5), ("−½", -0.5), (" 1,5 ", 1.5), ("50%", 0.5)]
)
def test_typed_fractions(text, number):
    assert lppivot([[1.0, text]], 1.0, 1.0) == [[1, number]]


def test_a_big_m_row():
    after = lppivot([[2.0, 1.0, 0.0], ["-2 M - 5", "-M", "1/2 M + 3/2"]], 1.0, 1.0)
    assert after == [[1, 0.5, 0], [0, 2.5, "1/2 M + 3/2"]]


@pytest.mark.parametrize(
    ("values", "row", "words"),
    [
        ([[0.0, 1.0]], 1.0, r"Work!B2 \(tableau\) is 0"),
        ([[1.0, NOT_AVAILABLE]], 1.0, "Work!C2.*#N/A"),
        ([[1.0, SerialDate(46024)]], 1.0, "Work!C2.*type =1/2"),
        ([[1.0, "x1"]], 1.0, "Leave the labels out"),
        ([[1.0, "1/0"]], 1.0, "0 below the line"),
        ([[1.0, "M"]], 1.0, "row that holds M"),
        ([[1.0]], 2.0, "from 1 to 1"),
        ([[1.0], [1.0]], 1.5, "from 1 to 2"),
        ([[1.0]], None, "row is blank"),
        ([[1e-300, 1e300]], 1.0, "too large"),
    ],
)
def test_faults(values, row, words):
    with pytest.raises(ModelError, match=words):
        lppivot(values, row, 1.0)
