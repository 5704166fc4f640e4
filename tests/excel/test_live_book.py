"""The live host, held against the file host and against what it was asked to draw."""

import datetime
import logging

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from tests.support.excel.emulator import Excel
from tests.support.excel.missing_members import Recorder, recorded
from xlsolver.errors import ModelError
from xlsolver.excel import blocks
from xlsolver.excel.host import Host
from xlsolver.excel.names import listed_name
from xlsolver.excel.values import cell_values
from xlsolver.solving.finding import read_model
from xlsolver.solving.templates import insert_template
from xlsolver.workbook import style
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.page import Calculated, Column, Page
from xlsolver.workbook.protocol import Name
from xlsolver.workbook.values import EPOCH_1904, NOT_AVAILABLE, CellError, SerialDate
from xlsolver.xlsx.book import XlsxBook

ODD = "Q1 '25!"
TEXTS = ["=1+1", "=", "3/2", "-M + 1", "TRUE", "007", "#N/A", "'quoted", "Jan 5", " é ≤ 😀", "1e3", "@x"]


@pytest.fixture
def varied(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = ODD
    sheet.append([1.23456789, "text", True, "#DIV/0!", datetime.date(2030, 1, 5), None, "=<"])
    sheet["A1"].number_format, sheet["G1"].data_type = "$#,##0.00", "s"
    for row in (["Month", "Flow"], ["Jan", 1], ["Feb", 2]):
        sheet.append(row)
    sheet.add_table(Table(displayName="Flows", ref="A2:B4"))
    sheet.merge_cells("D3:F4")
    sheet.merge_cells("D5:E5")
    sheet.row_dimensions[3].hidden = True
    sums = book.create_sheet("Sums")
    sums["A1"], sums["A2"], sums["B1"] = 1, 2, "=SUM(A1:A2)"
    sums["C1"] = ArrayFormula("C1:C2", "=A1:A2*2")
    sheet.defined_names["own"] = DefinedName("own", attr_text="Sums!$A$1:$A$2", hidden=True)
    book.defined_names["shared"] = DefinedName("shared", attr_text='"' + "long " * 50 + '"')
    book.save(path := tmp_path / "varied.xlsx")
    return path


def test_it_reads_what_the_file_host_reads(open_excel, varied):
    live, file = open_excel(varied).live(), XlsxBook.open(varied)
    assert live.sheet_names() == file.sheet_names()
    assert set(live.names()) == set(file.names())
    assert live.tables() == file.tables()
    assert live.formulas("Sums") == file.formulas("Sums")
    for reading in ("extent", "texts", "formulas", "hidden_rows"):
        assert getattr(live, reading)(ODD) == getattr(file, reading)(ODD), reading
    assert sorted(live.merged(ODD)) == sorted(file.merged(ODD))
    area = Area(ODD, 1, 1, 9, 9)
    assert live.values(area) == file.values(area)
    assert [type(value) for value in live.values(area)[0]] == [type(value) for value in file.values(area)[0]]
    assert live.values(area)[0][4].moment == datetime.datetime(2030, 1, 5)


def test_spilled_cells_belong_to_their_formula(brewery):
    brewery["H1"].Formula2 = "=B3:C4*2"
    formulas = brewery.live().formulas("Model")
    assert list(formulas) == list((spill := Area("Model", 1, 8, 2, 9)).cells())
    assert {(formula.text, formula.array) for formula in formulas.values()} == {("B3:C4*2", spill)}


def test_a_stray_cell_does_not_make_it_read_the_whole_sheet(brewery, monkeypatch):
    monkeypatch.setattr(blocks, "CELLS_IN_A_BLOCK", 50)
    brewery["XFD1048576"].Value, brewery["AA2"].Value = 7.0, 8.0
    live = brewery.live()
    assert live.values(Area("Model", 1048576, 16384, 1048576, 16384)) == [[7]]
    assert live.values(Area("Model", 2, 1, 2, 28)) == [["Profit", 13, 23, *[None] * 23, 8, None]]


def test_hidden_formulas_are_not_taken_for_constants(brewery):
    brewery["B2"].FormulaHidden = True
    brewery.book.ActiveSheet.Protect()
    with pytest.raises(ModelError, match="hides its formulas"):
        brewery.live().formulas("Model")


def test_a_planner_is_read_from_a_sheet_that_hides_its_formulas(brewery):
    sheet = insert_template(brewery.live(), "cashflow")
    protected = brewery.book.Worksheets(sheet)
    protected.Range("A1").FormulaHidden = True
    protected.Protect()
    with pytest.raises(ModelError, match="hides its formulas"):
        brewery.live().formulas(sheet)
    assert read_model(brewery.live(), sheet).model.solve().status == "optimal"


@pytest.mark.parametrize(
    ("seen_from_c5", "in_a_file"),
    [
        ("Model!C6+Model!$C6:D$9", "Model!A2+Model!$C2:B$9"),
        ("Model!B4", "Model!XFD1048576"),
        ("SUM(Model!D:D,Model!6:$7)", "SUM(Model!B:B,Model!2:$7)"),
        ("'C6'!$A$1&\"C6\"&LOG10(1E5)&T[C6]&my_C6&ZZZ6", "'C6'!$A$1&\"C6\"&LOG10(1E5)&T[C6]&my_C6&ZZZ6"),
    ],
)
def test_a_relative_name_does_not_depend_on_the_active_cell(seen_from_c5, in_a_file):
    assert listed_name("n", f"={seen_from_c5}", False, Cell("", 5, 3)) == Name("n", in_a_file)


def test_values_as_com_and_appscript_carry_them():
    assert cell_values((-2146826243, -2146826238, 3)) == [[CellError("#SPILL!"), CellError("#CALC!"), 3.0]]
    assert cell_values([1.0, object()], "1e2042 ", width=1) == [[1.0], [NOT_AVAILABLE]]
    [[day]] = cell_values(0.0, "0y1904 ")
    assert (type(day), day.epoch) == (SerialDate, EPOCH_1904)


@pytest.mark.parametrize("number_format", ["General", "@"])
def test_text_stays_text(open_excel, number_format):
    excel = open_excel()
    excel["A1:A20"].NumberFormat = number_format
    live, area = excel.live(), Area("Sheet1", 1, 1, len(TEXTS), 1)
    live.write(area, [[text] for text in TEXTS])
    assert excel[area.a1].Value2 == tuple((text,) for text in TEXTS)
    assert live.formulas("Sheet1") == {}


def test_a_write_that_excel_ignores_is_noticed(brewery, monkeypatch):
    monkeypatch.setattr(type(brewery.host().cells(Area("Model", 1, 1, 1, 1))), "raw_value", None)
    with pytest.raises(ModelError, match="Model!B7 should hold 12, but is blank"):
        brewery.live().write(Area("Model", 7, 2, 7, 3), [[12.0, 28.0]])


def sample_page(rows=3):
    page = Page("Report")
    page.title("Title")
    table = [(datetime.date(2030, 1, 1) + datetime.timedelta(row), row * 1000.0, "in") for row in range(rows)]
    days, amounts, _ = page.table(["Day", "Amount", Column("Way", choices=("=", "in"))], table)
    page.fact("Total", Calculated(f"SUM({amounts.a1})", 0.0))
    page.names["amounts"] = amounts
    series = [Series('The "bars"', days, amounts, "bar"), Series("Limit", days, amounts, "dashed")]
    page.chart(Chart("=Cash", series, y_title="EUR", stacked=True, y_format="#,##0", y_limits=(0, 2500.5)))
    return page


def test_a_page_is_drawn_with_its_looks(open_excel, caplog):
    excel = open_excel()
    excel.live().put_page(sample_page())
    assert not caplog.records
    title, header, day = excel["Report!A1"], excel["Report!B2"], excel["Report!A3"]
    assert (title.Font.Size, title.Font.Bold, title.MergeCells, title.Font.Color) == (16, True, True, 0x64381F)
    assert (header.Interior.Color, header.HorizontalAlignment) == (0x64381F, -4152)
    assert (day.Text, day.Borders(9).Color, excel["Report!B6"].Text) == ("2030-01-01", 0xDDD5D0, "3,000")
    assert (excel["Report!C3"].Validation.Formula1, excel["Report!C3"].IndentLevel) == ("in,=", 1)
    assert day.ColumnWidth == pytest.approx(12.5, abs=0.2)
    assert not excel.app.ActiveWindow.DisplayGridlines
    assert Name("amounts", "Report!$B$3:$B$5", "Report") in excel.live().names()

    sheet = title.Worksheet._object
    assert recorded(sheet, "PageSetup").set["FitToPagesWide"] == 1
    [drawn] = [each.parts["Chart"] for each in recorded(sheet, "ChartObjects").items]
    bars, limit = (each.set for each in drawn.parts["SeriesCollection"].items)
    assert (bars["Name"], bars["ChartType"], limit["ChartType"]) == ('="The ""bars"""', 52, 4)
    assert (list(bars["Values"].elements()), bars["XValues"].size) == ([0, 1000, 2000], 3)
    assert (drawn.parts["ChartTitle"].set["Text"], drawn.parts[2].set["MaximumScale"]) == (" =Cash", 2500.5)


def test_dates_follow_the_workbooks_calendar(brewery):
    brewery.extras.is_1904 = True
    brewery.live().put_page(sample_page())
    assert brewery["Report!A3"].Value2 == (datetime.datetime(2030, 1, 1) - EPOCH_1904).days


def test_a_page_replaces_all_but_the_sheet_itself(brewery):
    brewery.live().put_page(sample_page())
    brewery["Model!H1"].Formula = "=Report!B3"
    page = Page("Report")
    page.put(3, 2, 5, style.PLAIN)
    brewery.live().put_page(page)
    assert (brewery["Model!H1"].Value2, brewery["Report!B4"].Value2, brewery["Report!A1"].MergeCells) == (
        5,
        None,
        False,
    )
    assert recorded(brewery["Report!A1"].Worksheet._object, "ChartObjects").items == []


def test_a_longer_page_takes_no_more_calls(addin, monkeypatch):
    jobs, real = [], Host.job
    monkeypatch.setattr(Host, "job", lambda host, *given: jobs.append(given) or real(host, *given))
    Excel(addin).live().put_page(sample_page(3))
    few = len(jobs)
    Excel(addin).live().put_page(sample_page(100))
    assert len(jobs) == 2 * few


def test_a_cosmetic_failure_loses_no_number(brewery, monkeypatch, caplog):
    monkeypatch.setattr(Recorder, "vba_get", lambda *given: 1 / 0)
    with caplog.at_level(logging.WARNING):
        brewery.live().put_page(sample_page())
    assert brewery["Report!B6"].Value2 == 3000
    assert "refused some of its formatting (chart)" in caplog.text
