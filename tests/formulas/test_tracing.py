"""Formulas traced into the graph: their values against LibreOffice, and their slopes against differences."""

import numpy as np
import pytest

from tests.formulas.test_evaluation import NAMES, PLAN, book_of, calculated, differences, results, split
from tests.support.office import recalculated
from tests.support.solver_books import opened
from xlsolver.expressions.linear import Linear
from xlsolver.expressions.operations.definition import Texture
from xlsolver.expressions.tape import Tape
from xlsolver.formulas.calculation import Calculation
from xlsolver.formulas.dependence import Dependence
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import Blocked, Cause, number_of
from xlsolver.workbook.address import Cell
from xlsolver.xlsx.book import XlsxBook

BOND = "DATE(2027,2,15),DATE(2034,11,15)"
SMOOTH = split(f"""
    C2*C3 | 1/C2 | C4/C2 | C2^2 | C3^3 | C2^-1.5 | C4^(1/3) | 2^C2 | C2^C5 | POWER(C2,C3) | PRODUCT(C2:C5)
    (C2*C3)^0+C2^2 | SQRT(C2) | EXP(C3) | LN(C4) | LOG(C4) | LOG(C4,C2) | LOG10(C2) | SIN(C2) | COS(C2) | TAN(C5)
    ASIN(C5) | ACOS(C5) | ATAN(C3) | ATAN2(C3,C2) | SINH(C3) | COSH(C3) | TANH(C3) | ASINH(C3) | ACOSH(C2) | ATANH(C5)
    SIN(RADIANS(C4)) | DEGREES(C2*C3)*PI() | NORMSDIST(C3) | _xlfn.NORM.S.DIST(C3,FALSE) | NORMDIST(C2,C3,C4,TRUE)
    NORMSINV(C5) | _xlfn.NORM.DIST(C2,C3,C4,FALSE) | NORMINV(C5,C2,C4) | LOGNORMDIST(C2,C5,C4)
    _xlfn.LOGNORM.DIST(C2,C5,C4,FALSE) | SUMPRODUCT(C2:C5,C2:C5) | SUMPRODUCT(B2:B5,C2:C5,C2:C5)
    {{SUM(MMULT(C2:C5,TRANSPOSE(C2:C5)))}} | SUMSQ(C2:C5,2) | SUMXMY2(C2:C5,B2:B5) | SUMX2MY2(C2:C5,B2:B5)
    SUMX2PY2(B2:B5,C2:C5) | DEVSQ(C2:C5) | VAR(C2:C5,A2:A5) | VARP(C2:C5) | STDEV(C2:C5) | _xlfn.STDEV.P(C2:C5)
    COVAR(C2:C5,B2:B5)*C2 | _xlfn.COVARIANCE.S(C2:C5,C2:C5) | CORREL(C2:C5,B2:B5) | RSQ(C2:C5,B2:B5)
    SLOPE(B2:B5,C2:C5) | INTERCEPT(B2:B5,C2:C5) | GEOMEAN(C2,C4:C5) | HARMEAN(C2,C4:C5) | SKEW(C2:C5) | KURT(C2:C5)
    SUBTOTAL(7,C2:C5) | NPV(C5,C2:C4,9) | XNPV(C5,C2:C5,D2:D5) | IRR(C3:C5) | {{XIRR(C3:C5*{{2;0.1;9}},D3:D5)}}
    PV(C5,C4,C2,1,1) | PV(C5-0.25,10,C2) | FV(C5,C4,C2,C3) | PMT(C5,C4,C2,C3,1) | IPMT(C5,2,C4,C2)
    PPMT(C5,3,C4,C2,1,1) | NPER(C5,-C2,C4) | NPER(0,-C2,C4) | RATE(10,C3,C4) | RATE(10,C3,C4,C5,1) | EFFECT(C5,12)
    NOMINAL(C5,4) | PRICE({BOND},C2/50,C5/4,100,2) | PRICE({BOND},0.05,C5/4,100+C4,1,1)
    YIELD({BOND},C2/50,90+C4,100,2,1) | GAMMALN(C2) | _xlfn.T.DIST(C3,5,FALSE) | GAMMADIST(2,C2,C4,FALSE)
    WEIBULL(2,C2,C4,FALSE) | _xlfn.WEIBULL.DIST(2,C2,C4,TRUE) | EXPONDIST(2,C5,FALSE) | _xlfn.EXPON.DIST(2,C5,TRUE)
""")
ROUGH = split("""
    ABS(C3) | MAX(C2,0) | MIN(C2:C5) | AVEDEV(C2:C5) | MEDIAN(C2:C5) | LARGE(C2:C5,2) | SMALL(C2:C5,1)
    QUARTILE(C2:C5,3) | PERCENTILE(C2:C5,0.4) | ROUND(C3*C4/7,1) | ROUNDUP(C3*1.1,0) | ROUNDDOWN(C3,0) | INT(C3)
    TRUNC(C3) | MOD(C4,C2) | CEILING(C2,2) | FLOOR(C2,2) | MROUND(C4,3) | QUOTIENT(C4,C2) | SIGN(C3) | IF(C2=2,0,1)
    IF(C2,C3,0) | IF(C3>0,LN(C3),C2) | IF(C3<0,C3^2,0) | IF(C2>=C4,C2,C4) | IF(C2>5,1/0,C2)
    IF(AND(C2>1,C3<0,F2),C4,C5) | IF(OR(C2>9,NOT(C3<0)),C4,C5) | IFERROR(C2*C3,0) | IFERROR(SQRT(C3),C4)
    IF(ISERROR(1/C2),1,C2) | IF(ISNUMBER(LN(C3)),1,C2) | (C2>1)+(C2<>3) | SUMPRODUCT(--(C2:C5>0))
    {SUM(IF(C2:C5>1,B2:B5,0))} | SUMIF(C2:C5,">0") | COUNTIF(C2:C5,3) | COUNTIF(C2:C5,"<>3")
    SUMIFS(C2:C5,C2:C5,">1",A2:A5,"n*") | INDEX(B2:B5,C2) | INDEX(B2:D5,C2,C2-1) | INDEX(Jan!A1:D1,C2)
    MATCH(8,C2:C5,0) | MATCH(MIN(C2:C5),C2:C5,0) | VLOOKUP(C5/6,B2:C5,2) | LOOKUP(C4*3,Jan!A1:D1)
    MATCH(C4*3,{40,30,20},-1) | CHOOSE(C2,1,2,C4) | IFERROR(HLOOKUP(C2,Jan!A1:D1,1,FALSE),C4)
    _xlfn.IFS(C2>5,1,C2>2,C4) | _xlfn.SWITCH(C2,1,5,3,C4,0) | IF((C2>1)=TRUE,4,5)
    _xlfn.T.DIST(C3,C4+0.5,FALSE)
""")
BY_DIFFERENCES = split(
    "GAMMADIST(2,C2,C4,TRUE) | SLN(C4,C5,C2) | MIRR(C3:C5,0.1,C5) | RATE(C4,-C2,10) | TRIMMEAN(C2:C5,0.5)"
)
UNTRACEABLE = split("""
    OFFSET(A1,C2,1) | LEN(C2&"") | SUMIF(B2:B5,C2,B2:B5) | IF(C2>0,C2,"") | SUM(IF(C2>0,B2:B5,C2:C5))
    VLOOKUP(C2,C2:D5,2) | INDEX(A2:A5,C2) | SUM(B2:INDEX(B2:B5,C2)) | _xlfn.IFNA(1/C2,0) | SUM(_xlfn._xlws.SORT(C2:C5))
    ISEVEN(C2)
""")


def traced(formulas):
    unknowns = {Cell("Model", row, 3): Linear({row - 2: 1.0}) for row in range(2, 6)}
    calculation = Calculation(Dependence(Source(opened(book_of(formulas))), unknowns), unknowns, 4)
    return calculation.graph, [calculation.result(Cell("Model", row, 8)) for row in range(10, 10 + len(formulas))]


def tape_of(formulas):
    graph, values = traced(formulas)
    assert {
        formula: str(value) for formula, value in zip(formulas, values, strict=True) if isinstance(value, Blocked)
    } == {}
    return Tape(graph, list(map(number_of, values)))


def at_plan(formulas):
    tape = tape_of(formulas)
    alone = tape.outputs(tape.slots(np.array(PLAN)))
    assert tape.outputs_of_many(np.array([PLAN, PLAN]))[1] == pytest.approx(alone, rel=1e-12)
    return alone.tolist()


def central(function, step):
    return np.transpose([(function(PLAN + move) - function(PLAN - move)) / (2 * step) for move in step * np.eye(4)])


def test_values_are_libreoffices(tmp_path):
    formulas = SMOOTH + ROUGH + BY_DIFFERENCES
    book_of(formulas, {key: text for key, text in NAMES.items() if key != "ZZZ1"}).save(tmp_path / "book.xlsx")
    (path,) = recalculated([tmp_path / "book.xlsx"], tmp_path / "out")
    theirs = [pytest.approx(value, rel=1e-7) for value in results(XlsxBook.open(path), len(formulas))]
    assert differences(formulas, at_plan(formulas), theirs) == {}


def test_values_are_those_of_the_plain_calculation_that_checks_a_plan():
    bonds = [f"{name}({BOND},C2/50,C5/4,2,1)" for name in ("DURATION", "MDURATION")]
    bonds += [
        f"{name}(DATE(2027,2,15),DATE(2027,5,15),0.05,{given},100,2)"
        for name, given in (("PRICE", "C5"), ("YIELD", "91+C4"))
    ]
    formulas = SMOOTH + ROUGH + BY_DIFFERENCES + bonds
    theirs = [pytest.approx(value, rel=1e-7) for value in calculated(formulas)]
    assert differences(formulas, at_plan(formulas), theirs) == {}


@pytest.mark.parametrize(
    "formulas", [SMOOTH, SMOOTH[:3], ROUGH[:9], BY_DIFFERENCES], ids=["all", "few", "kinks", "other"]
)
def test_slopes_are_those_of_differences(formulas):
    tape = tape_of(formulas)
    expected = central(lambda x: tape.outputs(tape.slots(x)), 1e-5)
    found = tape.jacobian(tape.slots(np.array(PLAN)))
    assert (
        differences(formulas, found.tolist(), [pytest.approx(row, rel=1e-5, abs=1e-7) for row in expected.tolist()])
        == {}
    )


def test_second_derivatives_are_those_of_differences():
    tape, weights = tape_of(SMOOTH), np.random.default_rng(1).standard_normal(len(SMOOTH))
    expected = central(lambda x: weights @ tape.jacobian(tape.slots(x)), 1e-4)
    assert tape.hessian(tape.slots(np.array(PLAN)), weights, np.arange(4)) == pytest.approx(expected, rel=1e-4)


def test_the_listed_functions_have_exact_slopes_and_no_kinks():
    graph, values = traced(SMOOTH)
    kinds = {(node.operation.texture, node.operation.seconds) for node in graph.operations_under(values)}
    assert kinds == {(Texture.SMOOTH, 0.0)}


def test_an_error_is_never_a_number():
    formulas = split(
        "SQRT(C3) | 1/(1/(C2-3)) | LN(C2-3) | EXP(C4*1000)>0 | MAX(LN(C3),1) | IF(C2>1,NA(),1) | INDEX(B2:B5,C4)"
    )
    tape = tape_of(formulas)
    assert np.isnan([tape.outputs(tape.slots(np.array(PLAN))), *tape.outputs_of_many(np.array([PLAN]))]).all()


def test_what_has_no_place_in_the_graph_says_so():
    causes = [getattr(value, "cause", value) for value in traced(UNTRACEABLE)[1]]
    assert dict(zip(UNTRACEABLE, causes, strict=True)) == dict.fromkeys(UNTRACEABLE, Cause.UNTRACEABLE)


def test_a_long_recursion_has_exact_slopes():
    days = 400
    graph, values = traced(["C5", *(f"C5/9+H{row}*C5+SIN({row})^2/C2" for row in range(10, 10 + days))])
    tape = Tape(graph, values[-2:])
    assert tape.jacobian(tape.slots(np.array(PLAN))) == pytest.approx(
        central(lambda x: tape.outputs(tape.slots(x)), 1e-6), abs=1e-7
    )
