"""The button that adds a Cash sheet to the user's own forecast."""

from datetime import date

from tests.support.books import make_book
from tests.support.excel.emulator import CANCEL, Excel
from xlsolver.workbook.protocol import Name

TWO_CASES = [[None, "Jan", "Feb", "Mar"], ["Net, base", 50, -20, 40], ["Net, low", 30, -25, 10], ["Bank", 100]]


def test_the_forecast_is_found_and_planned(open_excel, tmp_path):
    rows = [[None, "Jan", "Feb", "Mar"], ["Opening cash", 100, 150, 130], ["Net", 50, -20, 40], ["End", 150, 130, 170]]
    excel = open_excel(make_book(tmp_path / "a.xlsx", {"Read me": [["Hello"]], "Mine": rows}))
    assert "reproduce all 3 balances" in excel.click("forecast:find")
    assert excel.book.ActiveSheet.Name == "Cash"
    assert Name("lp_forecast_flows", "Mine!$B$3:$D$3") in excel.live().names()
    assert "170" in excel.click("solve")


def test_doubt_is_settled_by_selecting(addin, tmp_path):
    excel = Excel(addin, make_book(tmp_path / "a.xlsx", {"Mine": TWO_CASES}))
    excel.click("forecast:select", excel["B1:D1"], CANCEL)
    assert excel.live().sheet_names() == ["Mine"]
    assert "Net, low" in excel.click("forecast:find", excel["B1:D1"], "1", excel["B3:D3"], excel["B4"], CANCEL)
    assert "115" in excel.click("solve")


def test_the_mark_of_a_payment_is_selected(addin, tmp_path):
    items = [[date(2027, 1, 4 + at), "SH"[at % 2], amount] for at, amount in enumerate([70, 20, 50, 30])]
    excel = Excel(addin, make_book(tmp_path / "a.xlsx", {"Mine": [["Datum", "S/H", "Betrag"], *items]}))
    excel.click("forecast:find", excel["B3"])
    assert "70" in excel.click("solve")
