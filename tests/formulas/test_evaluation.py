"""Results of formulas, against LibreOffice, and against Excel's documented behaviour where the two differ."""

from datetime import date

import pytest

from tests.support.office import recalculated
from tests.support.solver_books import opened, workbook
from xlsolver.expressions.linear import Linear
from xlsolver.formulas.calculation import Calculation
from xlsolver.formulas.dependence import Dependence
from xlsolver.formulas.source import Source
from xlsolver.workbook.address import Cell, parse_a1
from xlsolver.workbook.values import UNCALCULATED, CellError
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.recalculate import calculate_missing

PLAN = [3.0, -1.5, 8.0, 0.25]
DATA = {
    "A1": [
        ["Bank", "Rate", "Amount", "Due", "Mixed"],
        ["North", 0.02, PLAN[0], date(2027, 1, 31), 5],
        ["South", 0.035, PLAN[1], date(2027, 3, 1), "seven"],
        ["north*", 0.05, PLAN[2], date(2027, 3, 1), None],
        ["East", 0.07, PLAN[3], date(2028, 2, 29), "12"],
    ],
    "F2": True,
    "Jan!A1": [[10, 20, 30, 40]],
    "Feb!A1": "=Model!C2*2",
    "Mar!A1": 7,
    "It's (A1) 100%!B2": "=Model!C3+1",
    "Прямая!A1": 4,
}
NAMES = {
    "rates": "Model!$B$2:$B$5",
    "plan": "Model!$C$2:INDEX(Model!$C:$C,5)",
    "growing": "OFFSET(Model!$C$2,0,0,COUNT(Model!$B:$B),1)",
    "weights": "{1;2;3;4}",
    "alias": "rates",
    "fee": "0.5",
    ("Model", "fee"): "0.25",
    "ZZZ1": "11",
    "broken": "#REF!",
}
LINEAR = """
    C2+C3*2-C4/4 | -C2*-3 | --C2 | C2% | 50%*C2 | (C2+1)*(2+B2) | C2^1 | POWER(C2,1) | -2^2*C2 | 2^-1*C2 | C2*E4+C3
    C2-C2+C3 | (C2-C2)*C3+C4 | 0*C2*C3+C4 | C2*E5 | C2*F2 | + C2 + C3 | 1-2-C2 | 8/4/2*C2 | 1.5E+1*C2+.5
    SUM(C2:C5) | SUM(A1:E5) | SUM(C:C) | SUM(C2,C3:C4,5) | SUM((C2,C4:C5)) | SUM(C2:C5 A3:E4) | SUM(C5:C2)
    SUM(Jan:Mar!A1) | 'It''s (A1) 100%'!B2*Прямая!A1 | SUM(model!c2:c3) | SUM(Model!C2:Model!C4) | SUM(C2:C3:C5)
    AVERAGE(C2:C5) | AVERAGE(C2:C5,E2:E5,1) | PRODUCT(B2:B3,C2) | MAX(C2) | N(C2) | SUBTOTAL(9,C2:C5)
    SUMPRODUCT(B2:B5,C2:C5) | SUMPRODUCT(B2:B5*C2:C5) | SUMPRODUCT(--(A2:A5="north"),C2:C5,B2:B5) | SUMPRODUCT(C2:C5)
    SUMPRODUCT((D2:D5>D2)*C2:C5*(1+B2:B5)^2) | SUMPRODUCT(B:B,C:C) | SUMPRODUCT(C2:C5*Jan!A1:D1)
    SUMPRODUCT(C2:C5,{1;0;0;0},{0;1;1;1}*C2:C5)+C2 | SUMPRODUCT((MONTH(D2:D5)=3)*C2:C5)
    SUMPRODUCT(ROUND(B2:B5,1),C2:C5) | SUMPRODUCT(TRANSPOSE(Jan!A1:D1),C2:C5) | MMULT(Jan!A1:D1,C2:C5)
    {SUM(IF(B2:B5>0.03,C2:C5,0))} | {SUM(MMULT(TRANSPOSE(B2:B5),C2:C5))} | {SUM(IFERROR(C2:C5/{1;0;2;0},0))}
    SUMIF(A2:A5,"north",C2:C5) | SUMIF(A2:A5,"n*",C2:C5) | SUMIF(A2:A5,"north~*",C2:C5) | SUMIF(A2:A5,"<>East",C2)
    SUMIF(A:A,"?outh",C:C) | SUMIF(B2:B5,">="&B3,C2:C5) | SUMIF(D:D,"<"&D5,C:C) | SUMIF(D2:D5,D3,C2:C5)
    SUMIF(E2:E5,"",C2:C5) | SUMIF(E2:E5,"<>",C2:C5) | SUMIF(B2:B5,">3%",C2:C5) | SUMIF(D2:D5,">2027-02-01",C2:C5)
    SUMIFS(C2:C5,D2:D5,">"&D2,D2:D5,"<="&D4) | SUMIFS(C2:C5,A2:A5,"<>south",B2:B5,"<0.06") | SUMIF(A2:A5,">F",C2:C5)
    SUMIFS(C2:C5,D2:D5,D3,A2:A5,"South") | SUMPRODUCT(SUMIF(A2:A5,{"East","South"},C2:C5))
    AVERAGEIF(B2:B5,">0.03",C2:C5) | AVERAGEIFS(C2:C5,D2:D5,D3) | C2*COUNT(C2:C5) | C2*COUNTIF(A2:A5,"*th")
    NPV(B2,C2:C5) | NPV(0.1,C2,5,C3:E3) | XNPV(0.05,C2:C5,D2:D5) | FV(B2,10,C2,C3) | PV(B2,10,C2) | PMT(B2,5,C2,,1)
    IF(B2>0,C2,C2*C3) | IF(B2<0,ABS(C2),C3) | IF(C2="",0,C2) | IF(ISNUMBER(C2),C2,0) | IFERROR(C2/E4,C3)
    IFERROR(C2*2,0) | _xlfn.IFNA(VLOOKUP("x",A2:C5,3,0),C4) | CHOOSE(2,C2*C2,C3) | SUM(CHOOSE(2,B2:B5,C2:C5))
    _xlfn.IFS(B2>1,C2,TRUE,C3) | _xlfn.SWITCH(A3,"North",C2,"South",C3,0) | SUM(IF(B2>0,C2:C5,B2:B5))
    INDEX(C2:C5,3) | INDEX(A2:E5,2,3) | SUM(INDEX(A2:E5,0,3)) | SUM(C2:INDEX(C2:C5,3)) | INDEX((B2:B5,C2:C5),2,1,2)
    INDEX(C:C,MATCH("east",A:A,0)) | INDEX(C2:C5,MATCH(0.04,B2:B5)) | VLOOKUP("South",A2:C5,3,FALSE)
    VLOOKUP(0.06,B2:C5,2) | VLOOKUP("s*",A:C,3,0) | HLOOKUP("Amount",A1:E5,4,0) | LOOKUP(0.035,B2:B5,C2:C5)
    LOOKUP(1,B2:C5) | OFFSET(A1,2,2) | SUM(OFFSET(C2,1,0,2)) | INDIRECT("C"&3) | SUM(INDIRECT("Model!C2:C4"))
    INDIRECT("R3C3",FALSE) | SUMPRODUCT(INDIRECT("rates"),C2:C5) | C2*ROWS(C2:C5)*COLUMN(C2)
    SUMPRODUCT(rates,plan) | SUMPRODUCT(alias,growing) | SUMPRODUCT(weights,C2:C5) | fee*C2
    SUM(Deals[Amount]) | SUMPRODUCT(Deals[Rate],Deals[Amount]) | SUM(Deals[[Rate]:[Amount]])
    SUM(Deals[[#All],[Amount]]) | VLOOKUP("East",Deals[],3,0) | C2*YEARFRAC(D2,D5,1) | C2*EXP(B2)*STDEV(B2:B5)
"""
PLAIN = """
    1+2&3 | 1<2 | "a"="A" | "a"<"B" | 0.1+0.2=0.3 | E4="" | E4=0 | E4&"x" | 1/3&"" | "a""b" | 1/0 | E3+1 | NA()
    SUM(B2,1/0) | broken | nowhere | ROUND(2.675,2) | MOD(-1,3) | INT(-0.5) | EDATE(D2,1) | EOMONTH(D2,13)
    WORKDAY(D2,25,D3:D4) | NETWORKDAYS(D2,D5) | TEXT(D2,"mmm yyyy") | TEXT(1234.5,"#,##0.00") | LEFT(A2,2)&UPPER(A3)
    IFERROR(FIND("z",A2),-1) | ISERROR(SQRT(-1)) | LARGE(B2:B5,2) | RANK(B3,B2:B5) | MEDIAN(B2:B5,1) | IRR({-10,4,8})
    COUNTA(A1:E5) | COUNTBLANK(E2:E5) | COUNTIFS(B2:B5,">0.02",A2:A5,"<>East") | _xlfn.MAXIFS(C2:C5,D2:D5,D3)
    _xlfn.TEXTJOIN("-",TRUE,A2:A3,E4) | _xlfn.CONCAT(A2:B2) | OR(B2>1,F2) | MATCH(25,{40,30,20},-1) | MATCH(0,B2:B5)
    LOOKUP(2,1/(D2:D5=D3),A2:A5) | SUMPRODUCT(ROW(A2:A5)) | SUM(MINVERSE({2,0;0,4})) | SUMPRODUCT(B2:B5,B2:B4)
    AVERAGE(A2:A5) | IF(FALSE,1) | IF(TRUE,,1) | SUM(3:3) | ISBLANK(E4) | ADDRESS(2,3) | WEEKDAY(D2,2) | LOG(8,2)
"""
# LibreOffice lacks these, or has rules of its own.
AS_IN_EXCEL = {
    "2^3^2": 64,
    "SUM(F2)": 0,
    'SUM(TRUE,"2")': 3,
    "SUMPRODUCT(E2:E5,B2:B5)": 0.1,
    "SUMPRODUCT(B2:B5>0,B2:B5)": 0,
    'SUMIF(E2:E5,12,B2:B5)+COUNTIF(E2:E5,"<>12")': 4.07,
    'AND(1<"a","z"<FALSE)': True,
    "1.1-1-0.1": 0,
    "0^0": CellError("#NUM!"),
    "(-8)^(1/3)": -2,
    "1E308*10": CellError("#NUM!"),
    "ZZZ1+1": 12,
    "Gone!A1": CellError("#REF!"),
    "Model!#REF!+1": CellError("#REF!"),
    "B2:B5*2": CellError("#VALUE!"),
    "A1:A2 C1:C2": CellError("#NULL!"),
    "INDEX(B2:B5,5)": CellError("#REF!"),
    "SUM(OFFSET(C5,0,0,-2))": 8.25,
    'COUNTIF(E:E,"")': 1_048_572,
    '_xlfn.XLOOKUP("east",A2:A5,C2:C5)': 0.25,
    '_xlfn.XLOOKUP("x",A2:A5,C2:C5,C3)': -1.5,
    "_xlfn.XLOOKUP(0.04,B2:B5,C2:C5,,1)": 8,
    "_xlfn.XLOOKUP(D3,D2:D5,C2:C5,,0,-1)": 8,
    "_xlfn.XMATCH(0.04,B2:B5,-1)": 2,
    "_xlfn.LET(_xlpm.a,C2:C5,_xlpm.b,SUM(_xlpm.a),_xlpm.b*2)": 19.5,
    "twice(C2)+twice(twice(1))": 10,
    "SUM(_xlfn._xlws.FILTER(C2:C5,B2:B5>0.04))": 8.25,
    "SUM(_xlfn.TAKE(C2:C5,2))": 1.5,
    "SUM(_xlfn.SEQUENCE(4))": 10,
}
LEFT_FOR_EXCEL = """
    IFERROR(MYMACRO(B2),0) | RAND() | "1.200"*2 | "1/2/2027"+1 | TEXT(B2,"0,00") | TEXT(D2,"TT.MM.JJJJ")
    SUMIF(D2:D5,">1/2/2027",B2:B5) | [1]Rates!A1 | 1+ | ISERROR(CELL("row",A1))
"""


def split(text):
    return [formula.strip() for line in text.strip().splitlines() for formula in line.split(" | ")]


def book_of(formulas, names=NAMES):
    """Each in column H, below the data. Braces make an array formula."""
    cells = dict(DATA)
    for row, formula in enumerate(formulas, 10):
        is_array = formula.startswith("{")
        cells[f"H{row}:H{row}" if is_array else f"H{row}"] = "=" + (formula[1:-1] if is_array else formula)
    return workbook(cells, names, {"Deals": "A1:E5"})


def results(book, count):
    return [value for (value,) in book.values(Cell("Model", 10, 8).area(count))]


def calculated(formulas, names=NAMES):
    book = opened(book_of(formulas, names))
    calculate_missing(book)
    return results(book, len(formulas))


def derived(formulas, names=NAMES):
    """With C2:C5 as variables, and the result then taken at the plan."""
    unknowns = {Cell("Model", row, 3): Linear({row - 2: 1.0}) for row in range(2, 6)}
    calculation = Calculation(Dependence(Source(opened(book_of(formulas, names))), unknowns), unknowns, 4)

    def at_plan(value):
        terms = calculation.graph.written_out(value.terms)
        return value.constant + sum(PLAN[variable] * weight for variable, weight in terms.items())

    values = [calculation.result(Cell("Model", row, 8)) for row in range(10, 10 + len(formulas))]
    return [at_plan(value) if isinstance(value, Linear) else value for value in values]


def differences(formulas, ours, theirs):
    return {
        formula: (one, other)
        for formula, one, other in zip(formulas, ours, theirs, strict=True)
        if one != (pytest.approx(other, rel=1e-10, abs=1e-15) if type(other) in (int, float) else other)
    }


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formulas")
    formulas = split(LINEAR) + split(PLAIN)
    book_of(formulas, {key: text for key, text in NAMES.items() if key != "ZZZ1"}).save(folder / "book.xlsx")
    (path,) = recalculated([folder / "book.xlsx"], folder / "out")
    return dict(zip(formulas, results(XlsxBook.open(path), len(formulas)), strict=True))


def test_results_are_libreoffices(office):
    assert differences(office, calculated(list(office)), office.values()) == {}


def test_derived_coefficients_give_libreoffices_results(office):
    formulas = split(LINEAR)
    assert differences(formulas, derived(formulas), [office[formula] for formula in formulas]) == {}


@pytest.mark.parametrize("evaluate", [calculated, derived])
def test_excels_own_rules(evaluate):
    ours = evaluate(list(AS_IN_EXCEL), NAMES | {"twice": "_xlfn.LAMBDA(_xlpm.x,2*_xlpm.x)"})
    assert differences(AS_IN_EXCEL, ours, AS_IN_EXCEL.values()) == {}


def test_what_we_cannot_know_gets_no_result():
    formulas = split(LEFT_FOR_EXCEL)
    assert dict(zip(formulas, calculated(formulas), strict=True)) == dict.fromkeys(formulas, UNCALCULATED)


def values_of(cells, area, names=None, tables=None):
    book = opened(workbook(cells, names, tables))
    calculate_missing(book)
    return book.values(parse_a1("Model", area))


def test_a_range_stands_for_its_cell_in_the_formulas_row():
    cells = {"A1": [[1, "=A$1:A$2*10"], [2, "=A:A*10"], [None, "=A1:A2*10"]]}
    assert values_of(cells, "B1:B3") == [[10], [20], [CellError("#VALUE!")]]


def test_relative_names_move_with_the_formula():
    cells = {"A1": [[1], ["=above+1"], ["=above*5"]]}
    assert values_of(cells, "A2:A3", {"above": "Model!A1048576"}) == [[2], [10]]


def test_equal_text_in_other_cells_is_not_taken_for_a_copy():
    cells = {"A1": [[1, 2], [3, 4]], "D5": [["=SUM(A:A)", "=SUM(A:A)"], ["=SUM(1:1)"], ["=SUM(1:1)"], ["=SUM(2:2)"]]}
    assert values_of(cells, "D5:E8") == [[4, 4], [3, None], [3, None], [7, None]]


def test_this_row_of_a_table():
    rows = [["Cost [£]", "Twice", "Sum"], [3, "=Deals[[#This Row],[Cost '[£']]]*2", "=[@Twice]+SUM([Twice])"]]
    assert values_of({"A1": rows}, "B2:C2", tables={"Deals": "A1:C2"}) == [[6, 12]]


def test_arrays_fill_their_cells_and_can_be_read_as_a_spill():
    cells = {"A1": [[1], [2]], "B1:C3": "=A1:A2*10", "D1:D2": "=A1:A2+1", "E1": "=SUM(_xlfn.ANCHORARRAY(D1))"}
    missing = CellError("#N/A")
    assert values_of(cells, "B1:E3") == [[10, 10, 2, 5], [20, 20, 3, None], [missing, missing, None, None]]


def test_a_column_may_look_itself_up_without_a_circle():
    cells = {"A1": [[1], ["=INDEX(A:A,ROW()-1)*2"], ["=OFFSET(A3,-1,0)*2"], ["=IF(A1>0,A3,A4)+ROWS(A$1:A4)"]]}
    assert values_of(cells, "A2:A4") == [[2], [4], [8]]


def test_a_chain_read_from_its_far_end_needs_no_recursion():
    cells = {"A1": [[f"=A{row + 1}+1"] for row in range(1, 5000)]}
    assert values_of(cells, "A1") == [[4999]]


def test_subtotal_passes_over_hidden_rows_and_other_subtotals():
    book = workbook({"A1": [[1], [2], ["=SUBTOTAL(109,A1:A2)"], [4], ["=SUBTOTAL(109,A1:A4)"], ["=SUBTOTAL(9,A1:A2)"]]})
    book["Model"].row_dimensions[2].hidden = True
    book = opened(book)
    calculate_missing(book)
    assert book.values(parse_a1("Model", "A5:A6")) == [[5], [UNCALCULATED]]
