from datetime import date

import pytest

from tests.support.books import cli, make_book, solve_json
from tests.support.data import public_data
from xlsolver.planners import cash as cashflow
from xlsolver.planners import dedication
from xlsolver.tables.dates import NotADate, date_order, to_date
from xlsolver.xlsx.book import XlsxBook

FORECAST = [
    ["Period", "Cash flow"],
    ["Jan", -150],
    ["Feb", -100],
    ["Mar", 200],
    ["Apr", -200],
    ["May", 50],
    ["Jun", 300],
]
INSTRUMENTS = [
    ["Instrument", "Type", "Rate", "Rate per", "Tenor", "Limit"],
    ["Line", "credit line", 0.01, "month", None, 100],
    ["Paper", "commercial paper", 0.02, "term", 3],
    ["Deposit", "overnight deposit", 0.003, "month"],
]


def stacked(forecast=FORECAST, instruments=INSTRUMENTS, above=()):
    return {"Cash": [*above, [], *forecast, [], ["Facilities"], *instruments]}


def replaced(rows, row, column, value):
    changed = [[*values, *[None] * (column + 1 - len(values))] for values in rows]
    changed[row][column] = value
    return changed


LAYOUTS = {
    "stacked": stacked(),
    "a sheet each": {"Flows": [["Our forecast for the half year"], *FORECAST], "Banks": INSTRUMENTS},
    "side by side": {
        "Cash": [[*left, None, *right] for left, right in zip(FORECAST, INSTRUMENTS + [[]] * 3, strict=True)]
    },
    "any order and case": stacked([["NET FLOW (EUR) ", "month"], *(row[::-1] for row in FORECAST[1:])]),
    "blank rows and a total": stacked([*FORECAST[:3], [], [], *FORECAST[3:], ["Total", 100]]),
    "a blank column": stacked([[row[0], None, row[1]] for row in FORECAST]),
    "a repeated header": stacked([*FORECAST[:4], FORECAST[0], *FORECAST[4:]]),
    "several lines a period": stacked([FORECAST[0], ["Jan", "(200)"], ["jan", "£50"], *FORECAST[2:]]),
    "receipts and payments": stacked(
        [["Month", "Receipts", "Payments"], *([month, max(flow, 0), max(-flow, 0)] for month, flow in FORECAST[1:])]
    ),
    "opening cash": stacked(replaced(FORECAST, 1, 1, -160), above=[["Opening balance:", "10"]]),
    "rates as text": stacked(instruments=replaced(replaced(INSTRUMENTS, 1, 2, "1 %"), 3, 2, "30 bp")),
    "rates per year": stacked(
        instruments=[*INSTRUMENTS[:2], ["Paper", "CP", 0.08, "p.a.", "3 months"], INSTRUMENTS[3]]
    ),
    "percent in the header": stacked(
        instruments=[
            replaced(INSTRUMENTS, 0, 2, "Rate (%)")[0],
            *([*row[:2], 100 * row[2], *row[3:]] for row in INSTRUMENTS[1:]),
        ]
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(tmp_path, name):
    found = solve_json(make_book(tmp_path / "a.xlsx", LAYOUTS[name]))
    assert (found["message"], found["objective"]) == ("", pytest.approx(92.4969491525))


DATED = [["Date", "Amount"], ["01/02/2027", 5], ["02/03/2027", 5]]
FAULTS = {
    "Cash!B5 (Cash flow) is blank": stacked(replaced(FORECAST, 3, 1, None)),
    "Cash!B8 (Cash flow) is blank": stacked(replaced(FORECAST, 6, 1, None)),
    "Cash!A5 (Period) is blank": stacked(replaced(FORECAST, 3, 0, None)),
    "holds the error #REF!": stacked(replaced(FORECAST, 3, 1, "#REF!")),
    "That does not follow Feb": stacked(FORECAST[:3] + FORECAST[4:]),
    "give each period its own label": stacked([*FORECAST, ["Jan", 1]]),
    "That could mean 2027-02-01 or 2027-01-02": stacked(DATED),
    "Cash!C12 (Rate) holds 1. That reads as 100%": stacked(instruments=replaced(INSTRUMENTS, 1, 2, 1)),
    "That could mean 0.01% or 1%": stacked(instruments=replaced(INSTRUMENTS, 0, 2, "Rate %")),
    "Cash!D12 (Rate per) is blank": stacked(instruments=replaced(INSTRUMENTS, 1, 3, None)),
    "Type credit line, term borrowing": stacked(instruments=replaced(INSTRUMENTS, 1, 1, "swap")),
    "If that means Limit, type it so": stacked(instruments=replaced(INSTRUMENTS, 0, 5, "Limt")),
    "If that means Opening cash": stacked(above=[["Openng cash", 10]]),
    "each start a Forecast table": stacked([*FORECAST, [], ["Last year as it turned out"], *FORECAST]),
    "several currencies": stacked([[*row, code] for row, code in zip(FORECAST, ["Currency", *"€€€$€€"], strict=True)]),
    "has no column Rate": stacked(instruments=[[*row[:2], *row[3:]] for row in INSTRUMENTS]),
    "in one unit": stacked(replaced(FORECAST, 0, 1, "Cash flow (000s)")),
}


@pytest.mark.parametrize("expected", FAULTS)
def test_faults(tmp_path, expected):
    run = cli("solve", make_book(tmp_path / "a.xlsx", FAULTS[expected]))
    assert run.status == 2
    assert expected in run.err


def test_a_column_that_is_not_used_is_named(tmp_path):
    run = cli("solve", make_book(tmp_path / "a.xlsx", stacked([[*row, "Region"] for row in FORECAST])))
    assert run.status == 0
    assert 'The column "Region" at Cash!C2 is not used' in run.err


@pytest.mark.parametrize(
    "typed",
    [
        "2027-03-04",
        "2027/3/4 00:00:00",
        "4 March 2027",
        "04-Mar-27",
        "Thu, March 4th, 2027",
        "04.03.2027",
        "20270304",
        46450.0,
    ],
)
def test_typed_dates(typed):
    assert to_date(typed) == date(2027, 3, 4)


def test_other_dates_settle_the_order():
    assert to_date("04/03/2027", date_order(["25/03/2027"])) == date(2027, 3, 4)
    assert to_date("04/03/2027", date_order(["03/25/2027"])) == date(2027, 4, 3)
    for typed in ("04/03/2027", "31/02/2027", "Jan 2027", 12.0, None):
        with pytest.raises(NotADate):
            to_date(typed, date_order(["25/03/2027", "03/25/2027"]))


def test_no_public_workbook_is_taken_for_a_planner():
    for path in sorted(public_data("solver-workbooks").glob("*.xlsx")):
        book = XlsxBook.open(path)
        assert not cashflow.find(book) + dedication.find(book), path.name


@pytest.mark.parametrize(
    ("settings", "opening"),
    [
        ([["Opening cash", None, "£100"], ["Minimum balance", 0]], 100),
        ([["Opening cash", None, "The balance at the start of 2027"]], 0),
        ([["Opening cash", None, "optional"], ["Minimum balance", 0]], 0),
    ],
)
def test_a_value_past_an_empty_cell_is_told_from_a_remark(tmp_path, settings, opening):
    plain = make_book(tmp_path / "plain.xlsx", stacked(above=[["Opening cash", opening]]))
    typed = make_book(tmp_path / "typed.xlsx", stacked(above=settings))
    assert solve_json(typed)["objective"] == pytest.approx(solve_json(plain)["objective"])


def test_a_blank_setting_takes_nothing_from_the_table_beside_it(tmp_path):
    forecast = [[None, None, flow, period] for period, flow in FORECAST]
    run = cli("solve", make_book(tmp_path / "a.xlsx", stacked(replaced(forecast, 3, 0, "Opening cash"))))
    assert run.status == 2 and "Cash!B5 (Opening cash) is blank" in run.err


@pytest.mark.parametrize("label", ["Total 2027", "Q1 total", "Sub-total", "Sum of flows"])
def test_a_total_is_no_period(tmp_path, label):
    book = make_book(tmp_path / "a.xlsx", stacked([*FORECAST[:4], [label, -50], *FORECAST[4:]]))
    assert solve_json(book)["objective"] == pytest.approx(92.4969, abs=1e-4)


@pytest.mark.parametrize(
    ("place", "row"), [(7, ["Average", 16.7]), (7, ["Closing balance", 5]), (7, ["FY27", 100]), (4, ["Q1", -50])]
)
def test_a_row_that_may_be_a_total_is_refused(tmp_path, place, row):
    run = cli("solve", make_book(tmp_path / "a.xlsx", stacked([*FORECAST[:place], row, *FORECAST[place:]])))
    assert run.status == 2 and f"Cash!A{place + 2} (Period)" in run.err and "sums up" in run.err


def test_a_period_may_equal_the_sum_of_those_before(tmp_path):
    forecast = [FORECAST[0], ["Week 1", 10], ["Week 2", 10], ["Week 3", 20], ["Later", 5]]
    deposit = ["Deposit", "overnight deposit", 0, "period"]
    assert solve_json(make_book(tmp_path / "a.xlsx", stacked(forecast, [INSTRUMENTS[0], deposit])))["objective"] == 45


@pytest.mark.parametrize(
    ("sheets", "status", "expected"),
    [
        (stacked(above=[["Opening cash"], [100]]), 2, "Cash!A2 may or may not be its value"),
        (stacked(above=[["Opening cash", None, None, 100]]), 2, "Cash!D1 may or may not be its value"),
        (stacked(above=[["Opening cash: £1,000.50"]]), 2, "Type Opening cash alone there"),
        (stacked(above=[["Cash at bank today", 100]]), 2, "If that means Opening cash"),
        (stacked() | {"Bank": [["Opening cash", 100]]}, 2, "Bank!A1"),
        (stacked(above=[["Opening cash", 0]]) | {"Bank": [["Opening cash", 100]]}, 0, "at Bank!A1 is not used"),
    ],
)
def test_no_setting_is_passed_over_in_silence(tmp_path, sheets, status, expected):
    run = cli("solve", make_book(tmp_path / "a.xlsx", sheets))
    assert run.status == status and expected in run.err


def weeks(*numbers):
    forecast = [FORECAST[0], *([f"Week {number}", 10] for number in numbers)]
    return stacked(forecast, [INSTRUMENTS[0], ["Deposit", "overnight deposit", 0, "period"]])


@pytest.mark.parametrize(
    ("sheets", "status", "expected"),
    [
        (weeks(1, 2, 4, 5), 2, "does not follow Week 2"),
        (weeks(1, 10, 2, 3), 2, "does not follow Week 1"),
        (stacked([*FORECAST, [], ["FX rate", 1.2]]), 2, "Cash!A10 (Period)"),
        (stacked([FORECAST[0], ["Balance b/f", 100], *FORECAST[1:]]), 2, "Cash!A3 (Period)"),
        (stacked(above=[["Opening cash (000s)", 100]]), 2, "in one unit"),
        (stacked([*FORECAST, ["Later", 5]], above=[["Periods per year", 12]]), 0, "counts as a period"),
    ],
)
def test_labels_are_checked_against_each_other(tmp_path, sheets, status, expected):
    run = cli("solve", make_book(tmp_path / "a.xlsx", sheets))
    assert run.status == status and expected in run.err


@pytest.mark.parametrize("numbers", [(51, 52, 1, 2), (2, 4, 6, 8)])
def test_numbered_periods_may_wrap_and_stride(tmp_path, numbers):
    assert solve_json(make_book(tmp_path / "a.xlsx", weeks(*numbers)))["objective"] == 40
