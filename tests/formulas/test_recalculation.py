"""Stored results after a change: fresh, or gone, but never stale."""

import re

import pytest

from tests.support.books import parts_of, write_parts
from tests.support.solver_books import opened, workbook
from xlsolver.formulas.overlay import with_inputs
from xlsolver.formulas.queries import Unresolved, dependents, resolve
from xlsolver.workbook.address import Cell, parse_a1
from xlsolver.workbook.values import UNCALCULATED, CellError, SerialDate
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.recalculate import calculate_missing, function_cells, refresh

A1 = Cell("Model", 1, 1)


def area(text):
    return parse_a1("Model", text)


def calculated(cells, names=None, **stored):
    """`stored` has results that only Excel could give."""
    book = opened(workbook(cells, names))
    book.store_results({area(address).cell(0, 0): value for address, value in stored.items()})
    calculate_missing(book)
    return book


def saved(book, text):
    return XlsxBook.from_bytes(book.to_bytes(), "saved.xlsx").values(area(text))


@pytest.mark.parametrize(
    "formula",
    [
        "=A1",
        "=SUM(A:A)",
        "=input",
        "=moving",
        '=INDIRECT("A"&1)',
        "=INDIRECT(D1)",
        "=OFFSET(D4,-3,-3)",
        "=Other!A1",
        "=SUM(Model:Other!A1)/2",
        "=INDEX(_xlfn.ANCHORARRAY(E1),2)",
        "=E2",
        '=SUMIF(Other!B2:C2,"x",Other!B1)',
        "=_xlfn.LET(_xlpm.n,-3,OFFSET(D4,_xlpm.n,_xlpm.n))",
    ],
)
def test_every_way_of_reading_a_cell_is_followed(formula):
    cells = {"A1": 1, "B1": formula, "C1": "=B1*2", "D1": "A1", "E1:E2": "={1;1}*A1"}
    cells |= {"Other!A1": [["=Model!A1", 9, "=Model!A1"], [None, "y", "x"]]}
    book = calculated(cells, {"input": "Model!$A$1", "moving": "OFFSET(Model!$B$2,-1,-1)"})
    assert with_inputs(book, {A1: 7}).values(area("A1:C1")) == [[7, 7, 14]]
    assert book.values(area("A1:C1")) == [[1, 1, 2]]
    book.write(A1.area(), [[5.0]])
    assert refresh(book) == []
    assert saved(book, "A1:C1") == [[5, 5, 10]]


def test_what_cannot_be_recalculated_loses_its_result_and_is_named():
    cells = {"A1": [[1, "=IFERROR(MYMACRO(A1),0)", "=B1+1", "=MYMACRO(2)", "=D1+A1", '=MYMACRO(INDIRECT("D1"))']]}
    book = calculated(cells, B1=10.0, C1=11.0, D1=20.0, F1=30.0)
    assert with_inputs(book, {A1: 2.0}).values(area("B1:F1")) == [[UNCALCULATED, UNCALCULATED, 20, 22, 30]]
    book.write(A1.area(), [[5.0]])
    (warning,) = refresh(book)
    assert warning.startswith("Model!B1, Model!C1 could not be recalculated. Model!B1: MYMACRO(A1) is a function")
    assert saved(book, "B1:F1") == [[UNCALCULATED, UNCALCULATED, 20, 25, 30]]


def test_a_spill_that_changes_its_size_is_left_for_excel():
    book = calculated({"A1": 2, "B1:B2": "=_xlfn.SEQUENCE(A1)", "C1": "=SUM(B1:B9)"})
    assert book.values(area("C1")) == [[3]]
    assert with_inputs(book, {A1: 3.0}).values(area("B1:C1")) == [[UNCALCULATED, UNCALCULATED]]


def test_a_data_table_is_left_for_excel_only_if_its_formula_is_affected(tmp_path):
    from openpyxl.worksheet.formula import DataTableFormula

    cells = {"A1": [[1, 2, 3]], "B3": "=A1*B1", "A4": [[10, DataTableFormula("B4:B4", r1="B1")]]}
    book = calculated(cells, B3=2.0, B4=10.0)
    assert with_inputs(book, {Cell("Model", 1, 3): 2.0}).values(area("B4")) == [[10]]
    book.write(A1.area(), [[5.0]])
    assert "data table" in refresh(book)[0]
    assert saved(book, "B3:B4") == [[10], [UNCALCULATED]]


def test_a_scripts_zeros_are_calculated(tmp_path):
    workbook({"A1": [[3, "=A1*2", "=B1+1", "=MYMACRO(A1)"]]}).save(tmp_path / "a.xlsx")
    parts = parts_of(tmp_path / "a.xlsx")
    parts["xl/worksheets/sheet1.xml"] = re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", parts["xl/worksheets/sheet1.xml"])
    book = XlsxBook.open(write_parts(tmp_path / "b.xlsx", parts))
    assert book.values(area("B1:D1")) == [[0, 0, 0]]
    calculate_missing(book)
    assert book.values(area("B1:D1")) == [[6, 7, UNCALCULATED]]


def test_a_true_zero_does_not_vouch_for_a_placeholder():
    book = calculated({"A1": [[0, "=A1*2", "=D1*2", "=A1+3"]]}, B1=0.0, C1=0.0, D1=0.0)
    assert book.values(area("B1:D1")) == [[0, 6, 3]]


def test_the_view_keeps_dates_and_texts_and_follows_changes_to_the_book():
    source = workbook({"A1": [[46_400, "=A1+1", '=IF(A1>46400,"late",0)', "=E9+1"]]})
    source["Model"]["B1"].number_format = "yyyy-mm-dd"
    book = opened(source)
    calculate_missing(book)
    view = with_inputs(book, {A1: 46_500})
    assert isinstance(view.values(area("B1"))[0][0], SerialDate)
    assert view.texts("Model") == {Cell("Model", 1, 3): "late"}
    book.write(area("B1"), [[4.0]])
    assert with_inputs(book, {A1: 46_500}).values(area("B1")) == [[4]]
    view = with_inputs(book, {Cell("Model", 1, 3): 1.0, Cell("Model", 9, 5): 2.0})
    assert (view.extent("Model").a1, view.values(area("C1:D1"))) == ("A1:E9", [[1, 3]])
    assert [cell.a1 for cell in view.formulas("Model")] == ["D1"]


def test_lpsolve_cells_are_solved_and_their_dependents_follow():
    cells = {"A1": [[13, 23], [5, 15, 480], [4, 4, 160]], "E1:F4": '=LPSOLVE(A1:B1,A2:B3,C2:C3,,"max")', "G1": "=F2/2"}
    book = calculated(cells, E1="Status", F1="old", F2=1.0, F3=1.0, F4=1.0, G1=0.5)
    assert len(function_cells(book)) == 8
    assert refresh(book) == []
    assert saved(book, "E1:G1") == [["Status", "optimal", pytest.approx(400)]]
    book.write(area("C2"), [["much"]])
    (warning,) = refresh(book)
    assert warning.startswith('Model!E1 gives no answer. Model!C2 (b) holds the text "much"')
    assert saved(book, "G1") == [[CellError("#VALUE!")]]


def test_names_are_resolved_and_dependents_found():
    book = calculated({"A1": [[2, "=A1+1", "=B1*2", "=MYMACRO(1)"]]})
    assert resolve(book, "OFFSET(Model!$A$1,0,1,1,Model!$A$1)", "Model") == area("B1:C1")
    assert resolve(book, "{1,2}*Model!$A$1", "Model") == [[2, 4]]
    with pytest.raises(Unresolved, match="#REF!"):
        resolve(book, "Gone!$A$1", "Model")
    assert [cell.a1 for cell in dependents(book, [area("C1:D1")], [A1.area()])] == ["C1"]
