from datetime import date

import openpyxl
import pandas as pd
import pytest
from openpyxl.worksheet.table import Table

from tests.support.books import make_book
from tests.support.typed_books import follow, notes_of, solved
from xlsolver import planners
from xlsolver.tables.row_pattern import Line
from xlsolver.tables.summary_formulas import LineFormulas
from xlsolver.tables.summary_rows import Rows, Verdict, find_summaries
from xlsolver.workbook.address import Area
from xlsolver.workbook.values import SerialDate
from xlsolver.xlsx.book import XlsxBook

MONTHS = [["Jan", 1234.0], ["Feb", -210.5], ["Mar", 3007.0]]
ROUND = [["Jan", 100.0], ["Feb", 200.0], ["Mar", 300.0]]
DATED = [[SerialDate(46400 + day), 100.0 * day] for day in (1, 2, 3)]
BANKS = [["Alpha", 3e6, 1e6], ["Beta", 2e6, 4e6]]
BONDS = [["Gilt", 101.0, 5.0], ["Bund", 98.0, 2.0]]
RETURNS = [[f"S{n}", *row] for n, row in enumerate([[0.051, -0.013], [-0.032, 0.024], [0.027, 0.011], [0.013, -0.029]])]
DEPOSIT = [["Instrument", "Type", "Rate", "Rate per"], ["Call", "overnight deposit", 0, "period"]]


def verdicts(kind, rows, formulas=None):
    return find_summaries(kind, [Line(row[0], row[1:]) for row in rows], formulas)


@pytest.mark.parametrize(
    ("kind", "rows", "expected"),
    [
        (Rows.PERIODS, [*MONTHS, ["Total", 4030.5]], {3: Verdict.PROVEN}),
        (Rows.PERIODS, [["Total", 4030.5], *MONTHS], {0: Verdict.PROVEN}),
        (Rows.PERIODS, [*MONTHS, ["合計", 4030.5]], {3: Verdict.INFERRED}),
        (Rows.PERIODS, [*MONTHS, [None, 4030.5]], {3: Verdict.INFERRED}),
        (Rows.PERIODS, [*MONTHS, ["Total", 9.0]], {3: Verdict.LABELLED}),
        (Rows.PERIODS, [*ROUND, ["Summe", 600.0]], {3: Verdict.DOUBTFUL}),
        (Rows.PERIODS, [*ROUND, ["Apr", 600.0], ["Later", 5.0]], {}),
        (Rows.THINGS, [*BANKS, ["Gamma", 5e6, 5e6]], {}),
        (Rows.THINGS, [*BANKS, ["Total", 5e6, 5e6]], {2: Verdict.PROVEN}),
        (Rows.THINGS, [*BANKS, ["Gamma", 5e6, None]], {}),
        (Rows.THINGS, [["A", 1234.5, 1.0], ["B", 200.0, 2.0], ["Totaal", 1434.5, None]], {2: Verdict.INFERRED}),
        (Rows.THINGS, [["A", "loan", 0.01234], ["B", "loan", 0.1], ["C", "deposit", 0.11234]], {}),
        (Rows.PERIODS, [*DATED[:2], [None, 300.0], DATED[2]], {2: Verdict.DOUBTFUL}),
        (Rows.PERIODS, [["Opening", 600.0], *DATED], {0: Verdict.DOUBTFUL}),
        (Rows.THINGS, [*BONDS, ["Total (8% 2033)", 104.0, 8.0]], {}),
        (Rows.THINGS, [*BONDS, ["Total", 104.0, 8.0]], {2: Verdict.NAMESAKE}),
        (Rows.THINGS, [*BONDS, ["Total", 104.0, 7.0]], {2: Verdict.DOUBTFUL}),
        (Rows.THINGS, [["A", "loan", 0.01], ["B", "loan", 0.02], ["Total RCF", "loan", 0.03]], {}),
        (Rows.THINGS, [*BONDS, ["Average", 99.5, 3.5]], {2: Verdict.DOUBTFUL}),
        (Rows.SCENARIOS, [*RETURNS, ["Mittelwert", 0.01475, -0.00175]], {4: Verdict.INFERRED}),
        (Rows.SCENARIOS, [*RETURNS, ["Écart type", 0.0349, 0.0238]], {4: Verdict.INFERRED}),
        (Rows.SCENARIOS, [*RETURNS, ["Crash", -0.3, 0.04]], {}),
        (Rows.SCENARIOS, [["Poor", -0.1, 0.0], ["Average", 0.0, 0.01], ["Good", 0.1, 0.02]], {}),
    ],
)
def test_by_arithmetic(kind, rows, expected):
    assert verdicts(kind, rows) == expected


@pytest.mark.parametrize(
    ("label", "formula", "expected"),
    [
        ("Somme", "=SUM(B1:B3)", Verdict.INFERRED),
        ("T1", "=B1+B2+B3", Verdict.INFERRED),
        ("Q1 total", "=SUBTOTAL(9,$B$1:$B$3)", Verdict.PROVEN),
        ("Average", "=AVERAGE(B1:B3)", Verdict.PROVEN),
        ("Apr", "=SUM(B1:B3)", Verdict.DOUBTFUL),
        ("Apr", "=AVERAGE(B1:B3)", None),
        ("Apr", "=B3*1.05", None),
        ("Later", "=SUM(Other!B1:B3)", None),
        ("Later", "=SUM(D1:D3)", None),
    ],
)
def test_by_formula(tmp_path, label, formula, expected):
    book = XlsxBook.open(make_book(tmp_path / "a.xlsx", {"S": [*ROUND, [label, formula]], "Other": [[1]]}))
    area = Area("S", 1, 1, 4, 2)
    assert verdicts(Rows.PERIODS, book.values(area), LineFormulas(book, area, [1])).get(3) is expected


def test_the_total_row_of_an_excel_table(tmp_path):
    path = make_book(tmp_path / "a.xlsx", {"S": [["Period", "Flow"], *ROUND, ["Ergebnis", "=SUBTOTAL(109,T[Flow])"]]})
    workbook = openpyxl.load_workbook(path)
    workbook["S"].add_table(Table(displayName="T", ref="A1:B5", totalsRowCount=1))
    workbook.save(path)
    book, area = XlsxBook.open(path), Area("S", 2, 1, 5, 2)
    assert verdicts(Rows.PERIODS, book.values(area), LineFormulas(book, area, [1])) == {3: Verdict.INFERRED}


def plan(*rows, headers=("Period", "Cash flow")):
    return {"M": [["Periods per year", 12], [], *DEPOSIT, [], list(headers), *rows]}


def test_a_doubtful_row_is_cured_either_way(tmp_path):
    numbered = {f"M!A{7 + place}": place + 1 for place in range(4)}
    cures = {"delete it": ({"M!10:10": None}, 600), "label all periods alike": (numbered, 1200)}
    follow(tmp_path, plan(*ROUND, ["Summe", 600]), "M!A10", cures)


def test_a_total_that_does_not_tie_is_pointed_out(tmp_path):
    found = solved(tmp_path, plan(*ROUND, ["Total", 650]))
    assert found["objective"] == 600 and "do not match" in notes_of(found)


def test_a_payee_called_total_is_paid_and_a_subtotal_is_not(tmp_path):
    rows = [["Total", "Jan", 70], ["Shell", "Jan", 5], ["Total", "Jan", 75], ["Shell", "Feb", 1]]
    assert solved(tmp_path, plan(*rows, headers=("Description", "Period", "Cash flow")))["objective"] == 76


def test_a_dataframe_follows_the_same_rule():
    flows = pd.DataFrame({"Date": [date(2027, 1, 4), date(2027, 1, 5), "Gesamt"], "Cash flow": [100, 200, 300]})
    call = {"Instrument": ["Call"], "Type": ["overnight deposit"], "Rate": [0], "Day count": ["ACT/360"]}
    found = planners.plan_cash(flows, call)
    assert found.closing_cash == 300 and "Gesamt" in str(found.notes[0])
