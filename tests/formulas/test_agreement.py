"""Where we or IronCalc might disagree with Excel, and what is done about it."""

import random
import re
import sys
from datetime import date

import openpyxl
import pytest

from tests.formulas.test_evaluation import calculated, derived, differences, results, split, values_of
from tests.support.books import cli, make_book, parts_of, solve_json
from tests.support.data import public_data
from tests.support.office import recalculated
from tests.support.solver_books import dialog, opened, workbook
from xlsolver.errors import ModelError
from xlsolver.formulas.functions import scratch_sheet
from xlsolver.formulas.source import Source
from xlsolver.formulas.stored import check_stored_results
from xlsolver.notes import Noting
from xlsolver.solving.finding import read_model
from xlsolver.workbook.address import parse_a1
from xlsolver.workbook.values import UNCALCULATED, CellError
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.recalculate import calculate_missing

NUM, REF = CellError("#NUM!"), CellError("#REF!")
# E4 and column G are blank.
AS_IN_EXCEL = {
    "YEAR(E4)&MONTH(E4)&DAY(E4)": "190010",
    "WEEKDAY(E4)": 7,
    "WEEKNUM(E4)": 0,
    "_xlfn.ISOWEEKNUM(E4)": 52,
    "EOMONTH(E4,0)": 31,
    "EDATE(E4,1)": 31,
    "YEARFRAC(E4,DATE(1901,1,1))": 361 / 360,
    'TEXT(E4,"mmm yyyy")': "Jan 1900",
    "DAY(60)&MONTH(60)&DAY(61)": "2921",
    "DATE(1900,1,1)": 1,
    "DATE(27,14,0)": 10_258,
    "MONTH(-1)": NUM,
    "DATE(1900,1,-1)": NUM,
    "MONTH(E3)": CellError("#VALUE!"),
    'MONTH("2027-03-04")+DAY("4 March 2027")': 7,
    "YEARFRAC(D3,D2)": 31 / 360,
    "INT(4.35*100)": 435,
    "VLOOKUP(E4,{0,1;1000,0.5},2)": 1,
    "MATCH(E4,{-1,0,1})": 2,
    "MATCH(E4,B2:B5,0)": CellError("#N/A"),
    "IF(B2=0,#REF!/100,2)": 2,
    "#REF!+1": REF,
    "SUM(#REF!,1)": REF,
    "#REF!A1*2": REF,
    "SUMPRODUCT(SUBTOTAL(9,OFFSET(Jan!A1,0,0,1,{1,2,3})))": 100,
    'SUMPRODUCT(SUMIF(INDIRECT("Jan!A1:"&{"B1","D1"}),">10"))': 110,
    "TREND(Jan!A1:D1,{2,4,6,8},12)": 60,
    "SUM(TREND(Jan!A1:D1,,{5;6}))": 110,
    "INDEX(TREND({1;2;3},{2;4;6},{8,10}),1,2)": 5,
    "INDEX(TREND({3,5,10,13},{1,2,4,5;1,1,2,3},{1,2;0,5}),1,2)": 9,
    "INDEX(LINEST(Jan!A1:D1,{2,4,6,8}),1)": 5,
    "INDEX(LINEST({3,5,10,14},{1,2,4,5;1,1,2,3},TRUE,TRUE),5,3)": CellError("#N/A"),
    "GROWTH({2,4,8},{1,2,3},5)": 32,
    "INDEX(LOGEST({2,4,8}),1)": 2,
    "SUMPRODUCT(B2:.B9,C2:.C9)": 0.425,
    "ROWS(C:.C)&ROWS(E4.:E9)&ROWS(E4.:.E9)&COLUMNS(2:.2)": "5516",
    "ROWS(_xlfn._TRO_TRAILING(C2:C9))&ROWS(_xlfn.TRIMRANGE(E4:E9,2))": "42",
    "SUM(G2:.G9)": REF,
    'IFERROR(LARGE(B2:B5,9),1)+IFERROR(MOD(1,E4),1)+IFERROR(PMT(0.1,E4,1),1)+IFERROR(ROUND("",0),1)': 4,
    "IFERROR(SUM(_xlfn._xlws.FILTER(B2:B5,B2:B5>1)),-1)": -1,
}
NOT_BELIEVED = """
    IFERROR(NETWORKDAYS(E4,D2),0) | ISERROR(DATEDIF(E4,D2,"d")) | IFERROR(MATCH(E4,{0,1},0),0) | IFERROR(.A9,0)
    IFERROR(MONTH("1/2/2027"),0) | TEXT(E4,"dd") | TEXT(5.5,"0,000")
"""
PLAN = {
    "A1": [["Date", "Rate", "Amount"], [date(2027, 2, 15), 0.05, 0], [date(2027, 2, 20), 0.04, 0]],
    "A4": [[date(2027, 3, 10), 0.03, 0]],
    "E1": [["=SUMPRODUCT(B2:B4,C2:C4)"], ["=C2+C3"], ["=SUM(C2:C4)"]],
    "G1": [[0, 1], [1000, 0.5]],
}


def plan(**cells):
    return workbook(PLAN | {"H5": 100} | cells, dialog("C2:C4", "E1", ["E2 <= 40", "E3 <= H5"]))


def with_results(book, **stored):
    """Calculated, and then with these stored results in place of the true ones."""
    book = opened(book)
    calculate_missing(book)
    book.store_results({parse_a1("Model", address).cell(0, 0): value for address, value in stored.items()})
    return book


def notes_on(book):
    with Noting() as notes:
        read_model(book)
    return [note.text for note in notes]


@pytest.mark.parametrize("evaluate", [calculated, derived])
def test_excels_results(evaluate):
    assert differences(AS_IN_EXCEL, evaluate(list(AS_IN_EXCEL)), AS_IN_EXCEL.values()) == {}


def test_an_error_that_may_be_ours_alone_is_not_caught():
    formulas = split(NOT_BELIEVED)
    assert dict(zip(formulas, calculated(formulas), strict=True)) == dict.fromkeys(formulas, UNCALCULATED)


def test_dates_are_libreoffices(tmp_path):
    rng, formulas = random.Random(1), []
    ends = [date(year, month, 1).toordinal() - 693_595 for year in (2027, 2028, 2029) for month in (1, 2, 3, 5, 9)]
    for _ in range(150):
        one, other = (rng.choice(ends) + rng.choice((0, 0, -1, 1, 17)) for _ in range(2))
        formulas += [f"YEARFRAC({one},{other},{basis})" for basis in range(5)]
        formulas += [f"{name}({one},{rng.randint(-30, 30)})" for name in ("EDATE", "EOMONTH")]
        formulas += [f"WEEKDAY({one},{rng.choice((1, 2, 3, 12, 16))})", f"WEEKNUM({one},21)"]
        formulas += [f"DAYS360({min(one, other)},{max(one, other)},{rng.randint(0, 1)})"]
    workbook({"H10": [[f"={formula}"] for formula in formulas]}).save(tmp_path / "dates.xlsx")
    (path,) = recalculated([tmp_path / "dates.xlsx"], tmp_path / "out")
    assert differences(formulas, calculated(formulas), results(XlsxBook.open(path), len(formulas))) == {}


def test_dates_counted_from_1904():
    source = workbook({"A1": [[0, "=YEAR(A1)", "=WEEKDAY(A1)", "=DATE(1904,2,1)", "=EOMONTH(A1,1)"]]})
    source.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    assert with_results(source).values(parse_a1("Model", "B1:E1")) == [[1904, 6, 31, 59]]


def test_copies_of_a_trimmed_range_are_told_apart():
    cells = {"A1": [[1, "=SUM(A1:.A2)"], [2, "=SUM(A2:.A2)"], [4, "=SUM(A3:.A3)"]]}
    assert values_of(cells, "B1:B3") == [[3], [2], [4]]


@pytest.mark.parametrize(
    "february",
    [
        "=IFERROR(SUMPRODUCT((MONTH(A2:A20)=2)*C2:C20),0)",
        '=IFERROR(SUMPRODUCT((TEXT(A2:A20,"mmm")="Feb")*C2:C20),0)',
        "=IFERROR(SUMPRODUCT((MONTH(A2:.A20)=2)*C2:.C20),0)",
        "=IFERROR(VLOOKUP(B6,G1:H2,2,TRUE),0)*(C2+C3)",
        "=IFERROR(SUMPRODUCT(SUBTOTAL(9,OFFSET(A1,ROW(A2:A3)-1,2))),0)",
        '=IFERROR(SUMPRODUCT(SUMIF(INDIRECT("B"&{2,3,4}),">0.035",INDIRECT("C"&{2,3,4}))),0)',
        "=IF(B2=0,#REF!/100,C2+C3)",
        "=IF(B2=0,#REF!*100,C2+C3)",
        '=IF(B2=0,C2/(1+#REF!/100), IF(AND(0 < B2, B2 < 3), (C2+C3)/(1 +B6/100 ),""))',
    ],
)
def test_no_constraint_vanishes(tmp_path, february):
    plan(E2=february).save(tmp_path / "a.xlsx")
    record = solve_json(tmp_path / "a.xlsx")
    assert (record["objective"], record["notes"]) == (pytest.approx(3.8), [])


def test_a_number_stored_as_its_text_is_recalculated(tmp_path):
    book = with_results(plan(H5="=J1*100", J1="=EXP(-0.0025)", J2='="1.00"'), J1="1.00", H5="100")
    book.save(tmp_path / "a.xlsx")
    assert solve_json(tmp_path / "a.xlsx")["objective"] == pytest.approx(2 + 0.03 * 59.7503122)
    calculate_missing(book)
    assert book.values(parse_a1("Model", "J2")) == [["1.00"]]


def test_only_the_classic_errors_are_stored(tmp_path):
    plan(**{"J1:J1": "=_xlfn._xlws.FILTER(A2:A4,C2:C4>90)"}).save(tmp_path / "a.xlsx")
    assert cli("solve", tmp_path / "a.xlsx").status == 0
    sheet = parts_of(tmp_path / "a.solved.xlsx")["xl/worksheets/sheet1.xml"]
    assert re.findall(rb"<v>(#[^<]*)", sheet) == [b"#VALUE!"]


def test_a_stale_result_anywhere_behind_the_model_is_noted():
    cells = dict(H5="=J1+0", J1="=J2*2", J2=50, J3="=J2*3")
    assert notes_on(with_results(plan(**cells), J3=7.0)) == []
    (found,) = notes_on(with_results(plan(**cells), J1=90.0, H5=90.0))
    assert found.startswith("Model!J1 shows 90, but its formula gives 100. If the workbook was not recalculated")


def test_a_stale_result_behind_named_ranges_is_noted():
    names = {"lp_c": "Model!$A$1", "lp_A": "Model!$A$2", "lp_b": "Model!$A$3"}
    (found,) = notes_on(with_results(workbook({"A1": [[1], [1], ["=B3*2", 4]]}, names), A3=7.0))
    assert found.startswith("Model!A3 shows 7, but its formula gives 8.")


def test_digits_lost_where_large_numbers_cancel_are_no_disagreement():
    assert notes_on(with_results(plan(H5="=J1-J2", J1=1234567890.12345, J2=1234567890), H5=0.123454)) == []


@pytest.mark.parametrize(
    ("cells", "stored", "start"),
    [
        (dict(H5="=1/J1"), dict(H5=9.0), "Model!H5 shows 9, but its formula gives #DIV/0! when xlsolver calculates"),
        (dict(E2="=C2/J1"), dict(E2=0.0), "Model!E2 shows 0, but its formula gives #DIV/0!"),
        (dict(E2="=IFERROR(C2/J1,0)"), dict(E2=5.0), "Model!E2 shows 5, but its formula meets an error, which IFERROR"),
    ],
)
def test_an_error_of_ours_where_excel_stored_a_number_is_refused(cells, stored, start):
    with pytest.raises(ModelError, match=re.escape(start)):
        read_model(with_results(plan(**cells), **stored))


def test_an_objective_that_depends_on_no_variable_is_noted(tmp_path):
    plan(E1="=SUM(B2:B4)").save(tmp_path / "solver.xlsx")
    names = {"lp_c": "M!$A$1", "lp_A": "M!$A$2", "lp_b": "M!$A$3"}
    make_book(tmp_path / "named.xlsx", {"M": [[0], [1], [1]]}, names)
    make_book(tmp_path / "formula.xlsx", {"M": [[0], [1], [1], ["=LPSOLVE(A1,A2,A3)"]]})
    (tmp_path / "file.lp").write_text("Minimize\n obj: 0 x\nSubject To\n c: x <= 1\nEnd\n", encoding="utf-8")
    for name in ("solver.xlsx", "named.xlsx", "formula.xlsx", "file.lp"):
        (found,) = solve_json(tmp_path / name)["notes"]
        assert "does not depend on any variable" in str(found)


@pytest.fixture
def no_ironcalc(monkeypatch):
    monkeypatch.setitem(sys.modules, "ironcalc", None)
    monkeypatch.setattr(scratch_sheet, "_library", scratch_sheet._library.__wrapped__)


def test_without_ironcalc_stored_results_serve_or_the_cause_is_named(tmp_path, no_ironcalc):
    with_results(plan(H5="=FACT(4)*5-20"), H5=100.0).save(tmp_path / "stored.xlsx")
    assert solve_json(tmp_path / "stored.xlsx")["objective"] == pytest.approx(3.8)
    plan(E2="=(C2+C3)*FACT(1)").save(tmp_path / "needed.xlsx")
    assert "Model!E2: FACT(1) needs the IronCalc library" in solve_json(tmp_path / "needed.xlsx")["message"]
    names = {"lp_c": "M!$A$1", "lp_A": "M!$A$2", "lp_b": "M!$A$3"}
    run = cli("solve", make_book(tmp_path / "named.xlsx", {"M": [[1], [1], ["=FACT(2)"]]}, names))
    assert (run.status, "FACT(2) needs the IronCalc library" in run.err) == (2, True)


def test_a_sensitivity_label_is_not_taken_for_a_password(tmp_path):
    streams = "DRMEncryptedDataSpace EncryptedPackage".encode("utf-16-le")
    (tmp_path / "a.xlsx").write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504) + streams)
    message = solve_json(tmp_path / "a.xlsx")["message"]
    assert ("sensitivity label" in message, "password" in message) == (True, False)


@pytest.mark.slow
def test_every_formula_of_the_public_workbooks_gives_excels_result():
    disputed = {}
    for folder in ("solver-workbooks", "nonlinear-workbooks", "forecasts"):
        for path in sorted(public_data(folder).glob("*.xls[xm]")):
            book = XlsxBook.open(path)
            calculate_missing(book)
            with Noting() as notes:
                check_stored_results(Source(book), [book.extent(sheet) for sheet in book.sheet_names()])
            disputed |= {f"{folder}/{path.name}": note.cell for note in notes}
    # A scratch cell that Solver left behind, and that Excel never calculated again.
    assert disputed == {"nonlinear-workbooks/014.xlsx": "'10 Assets'!XFD1048551"}
