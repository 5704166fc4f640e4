from datetime import date

import pytest

from tests.planners.cash.test_rolling import DONE, INSTRUMENTS, WEEKS, mark, solved
from tests.support.books import edit_cells
from xlsolver.workbook.address import Area


def test_roll_forward_copies_the_marked_deals(open_excel, tmp_path):
    path, _ = solved(tmp_path, WEEKS, INSTRUMENTS, DONE)
    excel = open_excel(edit_cells(mark(path), "Cash", B1=date(2027, 1, 11)))
    assert "Copied 1 deal" in excel.click("roll")
    line, paper = excel.live().values(Area("Cash", 14, 1, 15, 5))
    assert line[:2] == ["Line", pytest.approx(241.4)]
    assert paper == ["Paper", pytest.approx(300), "2027-01-04", "2027-02-15", "4%"]
    assert "optimal" in excel.click("solve")


def test_it_is_for_cash_plans(brewery):
    assert "is no cash plan" in brewery.click("roll")
