import random

import pytest

from xlsolver.tables.numbers import NotANumber, decimal_mark, to_number
from xlsolver.workbook.values import UNCALCULATED, CellError

TYPED = {
    "1,200.50": 1200.5,
    "(150)": -150,
    "1 200,5": 1200.5,
    "1\u202f200,5": 1200.5,
    "1.200,50": 1200.5,
    "1'200.50": 1200.5,
    "12,34,567.5": 1234567.5,
    "1,234,567": 1234567,
    "£100": 100,
    "£1,200": 1200,
    "-$5": -5,
    "($1,200.00)": -1200,
    "100 €": 100,
    "EUR 12,5": 12.5,
    "2%": 0.02,
    "4.125%": 0.04125,
    "4,125 %": 0.04125,
    "25 bp": 0.0025,
    "−3": -3,
    "150-": -150,
    "\u00a07\u200b": 7,
    "0,125": 0.125,
    ".5": 0.5,
    "1234.567": 1234.567,
    "1.234E+3": 1234,
    "１２": 12,
}


@pytest.mark.parametrize(("text", "number"), TYPED.items())
def test_typed_numbers(text, number):
    assert to_number(text) == number


@pytest.mark.parametrize(
    "value",
    ["", "-", ".", "n/a", "nan", "inf", "1e999", "1_000", "1,2,3", "12 34", "--5", "(-5)", "(5", "5k", "2²", "½", "1/2",
     "01.02.2027", "1-2", True, None, CellError("#N/A"), UNCALCULATED],
)  # fmt: skip
def test_what_is_no_number_is_refused(value):
    with pytest.raises(NotANumber):
        to_number(value)


@pytest.mark.parametrize("text", ["1,200", "1.200", "$1,200", "(1,200)"])
def test_an_ambiguous_number_is_refused_with_both_meanings(text):
    with pytest.raises(NotANumber, match=r"-?1200 or -?1\.2\b"):
        to_number(text)


def test_other_cells_settle_the_decimal_mark():
    assert to_number("1,200", decimal_mark(["3.5", "1,200"])) == 1200
    assert to_number("1,200", decimal_mark(["3,5", "1,200"])) == 1.2
    assert decimal_mark(["3,5", "3.5"]) is None
    assert decimal_mark([3.5, "12", "text"]) is None


@pytest.mark.parametrize("marks", [",.", ".,", " ,", "'."])
def test_money_reads_back_in_every_style(marks):
    draw = random.Random(1)
    for cents in (draw.randint(-(10**digits), 10**digits) for digits in range(15) for _ in range(20)):
        assert to_number(f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))) == cents / 100
