"""Formulas in cells: the shipped VBA, xlwings' real call_udf, and our functions."""

import datetime

import pytest

from tests.support.excel.emulator import Excel
from tests.support.two_products import two_products
from xlsolver.cell_functions import cache
from xlsolver.cell_functions.table import FUNCTIONS
from xlsolver.excel import formulas
from xlsolver.workbook.protocol import find_area
from xlsolver.workbook.values import BAD_VALUE, NOT_AVAILABLE, CellError

MODEL = 'B2:C2,B3:C5,D3:D5,,"max"'


def result(excel, formula, cells="H1"):
    excel["H1"].Formula2 = formula
    return shown(excel, cells)


def shown(excel, cells):
    live = excel.live()
    grid = live.values(find_area(live, cells, "Model"))
    return grid if ":" in cells else grid[0][0]


def test_lpsolve_spills_and_follows_its_inputs(brewery):
    block = [["Status", "optimal"], ["Objective (maximum)", 800], ["x1", 12], ["x2", 28]]
    assert result(brewery, f"=LPSOLVE({MODEL})", "H1:I4") == [pytest.approx(row) for row in block]
    brewery["D3"].Value = 500.0
    assert shown(brewery, "I2") == pytest.approx(820)


@pytest.mark.parametrize(
    ("formula", "cells", "expected"),
    [
        (f"=LPX({MODEL})", "H1:I2", [[12, 28], [None, None]]),
        (f"=LPDUALS({MODEL})", "H1:I2", [[1, None], [2, None]]),
        ('=LPVALUE({13,23},{5,15;4,4},{480;160},"<=","max")', "H1:H1", [[800]]),
        ('=LPVALUE(B2:C2*2,B3:C5,TRANSPOSE(D3:D5),,"max",0,{1E+30,27.5},TRUE)', "H1:H1", [[1580]]),
        ('=LPVALUE(3,2,10,">=")', "H1:H1", [[15]]),
        ("=LPPIVOT({2,4;1,3},1,1)", "H1:I2", [[1, 2], [0, 1]]),
    ],
)
def test_arguments_and_results_of_each_shape(brewery, formula, cells, expected):
    assert result(brewery, formula, cells) == [pytest.approx(row) for row in expected]


def test_currency_keeps_all_its_digits(brewery):
    brewery["B2"].Value, brewery["B2"].NumberFormat = 13.000012345, "$#,##0.00"
    assert result(brewery, f"=LPVALUE({MODEL})") == pytest.approx(800 + 12 * 0.000012345, rel=1e-13)


@pytest.mark.parametrize(
    ("entry", "said"), [("=NA()", "#N/A"), ("=1/0", "#DIV/0!"), ("abc", '"abc"'), ("2030-01-05", "date 2030-01-05")]
)
def test_bad_input_is_a_real_error_with_a_reason(brewery, entry, said):
    brewery["C4"].Formula = entry
    assert result(brewery, f"=LPSOLVE({MODEL})") == BAD_VALUE
    brewery.select("H1")
    explanation = brewery.click("explain")
    assert "Model!C4" in explanation
    assert said in explanation
    assert result(brewery, f'=IFERROR(LPVALUE({MODEL}),"caught")') == "caught"
    assert said in result(brewery, f"=LPSTATUS({MODEL})")


def test_an_error_in_a_computed_array_is_not_zero(brewery):
    assert "Row 1, column 2 of A holds the error #N/A" in result(brewery, "=LPSTATUS({1,1},{1,#N/A},5)")


def test_no_optimum_is_another_error_than_bad_input(brewery):
    assert result(brewery, '=LPSOLVE(1,1,1,">=","max")', "I1:I3") == [["unbounded"], [NOT_AVAILABLE], [NOT_AVAILABLE]]
    brewery.select("I2")
    assert "Unbounded" in brewery.click("explain")


def test_explain_error_claims_no_error_that_is_not_ours(brewery):
    formulas.failures.append("an earlier failure")
    brewery.select("H1")
    assert "holds no formula" in brewery.click("explain")
    result(brewery, "=1/0")
    assert "not from a function of xlsolver" in brewery.click("explain")
    result(brewery, f"=LPVALUE({MODEL})")
    assert "No function of xlsolver fails" in brewery.click("explain")


@pytest.mark.parametrize(("cells", "said"), [("(B2,C2)", "not one rectangle"), ("J:Z", "too many")])
def test_a_range_that_would_be_misread_is_refused(brewery, cells, said):
    assert said in result(brewery, f"=LPSTATUS({cells},B3:C5,D3:D5)")


def test_an_unforeseen_fault_is_an_error_value(brewery, monkeypatch):
    monkeypatch.setattr(cache, "solved", lambda program: 1 / 0)
    assert result(brewery, f"=LPVALUE({MODEL})") == BAD_VALUE
    assert "last-fault.txt" in result(brewery, f"=LPSTATUS({MODEL})")


def test_without_python_a_start_is_tried_once_in_a_while(brewery):
    brewery.system.starts = False
    brewery.vba.freeze_clock(now := datetime.datetime(2030, 1, 1))
    assert result(brewery, f"=LPVALUE({MODEL})") == CellError("#NAME?")
    assert "xlsolver doctor" in result(brewery, f"=LPSTATUS({MODEL})")
    assert len(brewery.system.commands) == 1
    brewery.system.starts = True
    brewery.vba.freeze_clock(now + datetime.timedelta(minutes=1))
    assert result(brewery, f"=LPVALUE({MODEL})") == pytest.approx(800)


def test_a_mac_says_that_formulas_need_windows(addin, tmp_path):
    mac = Excel(addin, two_products(tmp_path / "a.xlsx"), mac=True)
    assert result(mac, f"=LPVALUE({MODEL})") == CellError("#NAME?")
    assert "need Excel for Windows" in result(mac, f"=LPSTATUS({MODEL})")


def test_nothing_is_solved_in_the_function_wizard(brewery):
    brewery.extras.in_wizard = True
    assert result(brewery, f"=LPVALUE({MODEL})") == NOT_AVAILABLE
    assert brewery.system.commands == []
    brewery.extras.in_wizard = False
    assert result(brewery, f"=LPVALUE({MODEL})") == pytest.approx(800)


def test_the_wizard_gets_help_for_every_function_and_argument(brewery):
    brewery.vba.run("Auto_Open")
    assert brewery.extras.help == {
        f"'xlsolver.xlam'!{function.name}": (function.help, [each.help for each in function.arguments])
        for function in FUNCTIONS
    }
