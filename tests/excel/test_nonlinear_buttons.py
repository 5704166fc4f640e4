"""The buttons on a nonlinear Solver model."""

import pytest

from tests.support.excel.emulator import Excel
from tests.support.nonlinear_books import model_book
from xlsolver.excel.actions import solve
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.recalculate import calculate_missing


@pytest.fixture
def opened(addin, tmp_path):
    def open_model(*constraints):
        model_book("=A1*A2", [1, 2], *constraints, goal="max").save(path := tmp_path / "b.xlsx")
        calculate_missing(book := XlsxBook.open(path))
        book.save(path)
        return Excel(addin, path)

    return open_model


def test_solve_and_restore(opened):
    excel = opened("=A1+A2 <= 10")
    assert "No nearby plan is better" in excel.click("solve")
    assert excel["Model!A1"].Value2 == pytest.approx(5)
    excel.click("restore")
    assert excel["Model!A1"].Value2 == 1


def test_only_a_solve_that_ran_out_of_time_is_told_to_take_longer(opened, monkeypatch):
    message = opened().click("solve")
    assert ("Give the variables bounds" in message, "longer time limit" in message) == (True, False)
    monkeypatch.setattr(solve, "USUAL_SECONDS", 0.0)
    excel = opened("=A1+A2 <= 10")
    assert "longer time limit" in excel.click("solve")
    assert excel["Model!A2"].Value2 == 2


def test_show_model_names_the_cell(opened):
    excel = opened("=A1+A2 <= 10")
    excel.click("show")
    shown = " ".join(excel.live().texts(excel.book.ActiveSheet.Name).values())
    assert ("Model!C1 makes the model nonlinear" in shown, "linear part" in shown) == (True, False)
