import datetime

import openpyxl
import pytest
from pyopenvba import ExcelFile

from tests.support.books import cli, parts_of, stored_rows
from tests.support.office import recalculated
from tests.support.two_products import ROWS, names_on
from tests.xlsx.test_reading import book_of
from xlsolver.errors import ModelError
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.page import Page
from xlsolver.workbook.protocol import Name
from xlsolver.workbook.report_sheets import put_report
from xlsolver.workbook.values import UNCALCULATED, CellError
from xlsolver.xlsx.book import XlsxBook


def test_new_cells_go_in_order_and_keep_their_type(tmp_path):
    book = book_of(tmp_path, '<row r="2" spans="2:2"><c r="B2"><v>1</v></c></row><row r="5"/>')
    grid = [[0.1 + 0.2, " x ", True], ["=A1", None, CellError("#N/A")], [-0.0, 1e300, "007"]]
    book.write(Area("S", 1, 1, 3, 3), grid)
    book.save(tmp_path / "a.xlsx")
    assert XlsxBook.open(tmp_path / "a.xlsx").values(Area("S", 1, 1, 3, 3)) == grid
    streamed = openpyxl.load_workbook(tmp_path / "a.xlsx", read_only=True)["S"]
    assert list(streamed.values)[:3] == [(0.1 + 0.2, " x ", True), ("=A1", None, "#N/A"), (0, 1e300, "007")]


def test_overwriting_a_shared_formula_spares_those_who_share_it(tmp_path):
    book = book_of(
        tmp_path,
        '<row r="1"><c r="A1"><f t="shared" ref="A1:B1" si="0">A2*$D$1</f><v>1</v></c>'
        '<c r="B1"><f t="shared" si="0"/><v>2</v></c></row>',
    )
    book.write(Area("S", 1, 1, 1, 1), [[5.0]])
    book.save(tmp_path / "a.xlsx")
    assert next(openpyxl.load_workbook(tmp_path / "a.xlsx")["S"].values) == (5, "=B2*$D$1")


def test_part_of_an_array_formula_is_not_overwritten(tmp_path):
    book = book_of(tmp_path, '<row><c><f t="array" ref="A1:B1">C1:D1</f><v>1</v></c><c><v>2</v></c></row>')
    with pytest.raises(ModelError, match="S!B1 is part of the array formula"):
        book.write(Area("S", 1, 2, 1, 2), [[5.0]])


def test_stored_results_change_and_formulas_stay(tmp_path):
    book = book_of(tmp_path, "<row>" + '<c t="e"><f>Z1</f><v>#N/A</v></c>' * 3 + "</row>")
    book.store_results({Cell("S", 1, 1): 2.5, Cell("S", 1, 2): "a<b", Cell("S", 1, 3): UNCALCULATED})
    book.save(tmp_path / "a.xlsx")
    assert stored_rows(tmp_path / "a.xlsx", "S") == [[2.5, "a<b", None]]
    written = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert next(written["S"].values) == ("=Z1",) * 3
    assert written.calculation.fullCalcOnLoad


def chart_page():
    page = Page("Plan")
    days, cash = page.table(["Day", "Cash"], [[datetime.date(2027, 1, day), day * 1.5] for day in (1, 2, 3)])
    page.chart(Chart("Cash <&>", [Series("=in", days, cash, "bar"), Series("out", days, cash)], "Day", "Amount"))
    page.chart(Chart("Curve", [Series("a", cash, cash, "line and points")], scatter=True, x_limits=(0, 5)))
    return page


def test_charts_are_native_and_a_second_drawing_leaves_no_old_parts(tmp_path):
    book = book_of(tmp_path, "")
    put_report(book, "S", chart_page())
    book.save(tmp_path / "once.xlsx")
    book = XlsxBook.open(tmp_path / "once.xlsx")
    put_report(book, "S", chart_page())
    book.save(tmp_path / "twice.xlsx")
    assert parts_of(tmp_path / "twice.xlsx") == parts_of(tmp_path / "once.xlsx")
    (resaved,) = recalculated([tmp_path / "twice.xlsx"], tmp_path / "office")
    charts = openpyxl.load_workbook(resaved)["Plan"]._charts
    assert [chart.tagname for chart in charts] == ["barChart", "scatterChart"]
    assert charts[0].series[0].val.numRef.f == "Plan!$B$2:$B$4"


def test_macros_survive(tmp_path):
    path = tmp_path / "a.xlsm"
    with ExcelFile.create_new(path) as macros:
        macros.vba_project().add_module("Mine", 'Sub Hello()\r\n    MsgBox "hello"\r\nEnd Sub\r\n')
        macros.save()
    book = XlsxBook.open(path)
    sheet = book.sheet_names()[0]
    book.write(Area(sheet, 1, 1, len(ROWS), 5), [(row + [None] * 5)[:5] for row in ROWS])
    for name, refers_to in names_on(sheet).items():
        book.define(Name(name, refers_to))
    book.save(path)
    assert cli("solve", path).status == 0
    solved = tmp_path / "a.solved.xlsm"
    assert parts_of(solved)["xl/vbaProject.bin"] == parts_of(path)["xl/vbaProject.bin"]
    assert stored_rows(recalculated([solved], tmp_path / "office")[0], sheet)[7][1] == pytest.approx(800)
    assert "End the name in .xlsm" in cli("solve", path, "-o", tmp_path / "b.xlsx").err
