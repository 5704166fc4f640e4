"""The 13-week template, and rolling a plan forward."""

import shutil
from datetime import date, datetime

import pytest

from tests.support.books import cli, edit_cells, make_book, solve_json, stored_rows
from xlsolver.headless import open_source

WEEKS = [["Date", "Cash flow"], [date(2027, 1, 4), -500], [date(2027, 1, 11), 0], [date(2027, 2, 15), 2000]]
INSTRUMENTS = [
    ["Instrument", "Type", "Rate", "Day count", "Tenor", "Limit", "Quoted as"],
    ["Paper", "commercial paper", 0.04, "ACT/360", "6w", 300, "discount"],
    ["Line", "credit line", 0.07, "ACT/360"],
]
SETTINGS = [["Start date", date(2027, 1, 4)], ["Opening cash", 0], []]
DONE = [["Instrument", "Amount", "Start", "Maturity", "Rate (%)"], ["Line", 40]]


def mark(path, heading="Do today", word="yes"):
    rows = stored_rows(path, "Plan")
    top = next(number for number, row in enumerate(rows, 1) if row[0] == heading) + 3
    count = next(at for at, row in enumerate(rows[top - 1 :]) if row[1] is None)
    return edit_cells(path, "Plan", **{f"J{row}": word for row in range(top, top + count)})


def solved(tmp_path, *tables):
    path = make_book(tmp_path / "a.xlsx", {"Cash": [*SETTINGS, *(row for table in tables for row in [*table, []])]})
    return path, cli("solve", path, "--in-place", "--json").records[0]


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    cli("new", "cashflow-13-week", path := tmp_path_factory.mktemp("weeks") / "weeks.xlsx")
    return path, cli("solve", path, "--in-place", "--json").records[0]


def test_the_template_has_debt_at_both_ends_and_opens_on_the_cfos_page(template):
    path, found = template
    assert (found["status"], found["notes"]) == ("optimal", [])
    assert found["balances"][-1]["period"] == "2027-04-02"
    assert found["summary"]["opening_position"] < found["objective"] < 0
    labels = [row[0] for row in stored_rows(path, "Plan")]
    wanted = [
        "Opening net position",
        "Closing net position",
        "Peak debt",
        "Least headroom",
        "Gain from planning",
        "Do today",
        "Actions",
    ]
    assert [label for label in labels if label in wanted] == wanted
    loan = next(action for action in found["actions"] if action["instrument"] == "RCF")
    assert (loan["date"], loan["notice_by"], loan["amount"] % 5e5) == ("2027-01-07", "2027-01-04", 0)


def test_the_template_ends_with_the_last_week_that_is_typed(template, tmp_path):
    path = shutil.copy(template[0], tmp_path / "a.xlsx")
    row = next(number for number, row in enumerate(stored_rows(path, "Cash"), 1) if row[0] == "Week commencing")
    week = {0: date(2027, 4, 5), 1: 1e6, 4: 1e6, 5: -4e5, 11: -4e5, 12: 6e5}
    edit_cells(path, "Cash", **{f"O{row + down}": value for down, value in week.items()})
    problem = open_source(path, None)[1].formulation.problem
    assert (problem.timeline.periods[-1], problem.flows[-5]) == (date(2027, 4, 9), 6e5)


def test_the_template_rolls_to_where_its_own_plan_led(template, tmp_path):
    path, first = shutil.copy(template[0], tmp_path / "a.xlsx"), template[1]
    rows = enumerate(stored_rows(path, "Plan"), 1)
    week = [
        number
        for number, row in rows
        if isinstance(row[0], datetime)
        and row[0] < datetime(2027, 1, 11)
        and row[1] in ("RCF", "Money fund")
        and row[2] != "pay"
    ]
    edit_cells(path, "Plan", **{f"J{number}": "x" for number in week})
    assert cli("roll", path, "--in-place", "--start", "2027-01-11", "--opening-cash", "500000").status == 0
    second = solve_json(path)
    # The week's interest on the fund, and the facility's fee for it, are all that the roll does not know.
    assert second["objective"] == pytest.approx(first["objective"], abs=2000)
    assert [deal["amount"] for deal in second["deals"] if deal["maturity"] == "2027-04-07"] == [1e6]


@pytest.mark.parametrize("has_table", [True, False])
def test_marked_deals_are_copied_once(tmp_path, has_table):
    path, first = solved(tmp_path, WEEKS, INSTRUMENTS, *[DONE] * has_table)
    edit_cells(mark(path), "Cash", B1=date(2027, 1, 11))
    refused = cli("solve", path, "--in-place")
    assert refused.status == 2 and "Press Roll forward" in refused.err
    assert cli("roll", path).status == 0
    rolled = tmp_path / "a.rolled.xlsx"
    assert "No deal on the Plan sheet is waiting" in cli("roll", rolled, "--in-place").out
    second = solve_json(rolled)
    done = {deal["instrument"]: deal["amount"] for deal in second["deals"] if deal["action"] == "Already done"}
    assert done == pytest.approx({"Paper": 298.6, "Line": 201.4 + 40 * has_table})
    assert second["objective"] == pytest.approx(first["objective"], abs=0.4)


def test_a_movement_waits_until_the_start_date_has_passed_it(tmp_path):
    path, first = solved(tmp_path, WEEKS, INSTRUMENTS, DONE)
    assert "Move the Start date" in cli("roll", mark(path), "--in-place").out
    assert solve_json(path)["objective"] == pytest.approx(first["objective"])


@pytest.mark.parametrize(
    ("tables", "word", "expected"),
    [
        ((DONE, WEEKS, INSTRUMENTS), "yes", "Insert 1 empty row"),
        ((WEEKS, INSTRUMENTS, [row[:2] for row in DONE]), "yes", "needs the columns Start, Maturity, Interest"),
        ((WEEKS, INSTRUMENTS, DONE), "perhaps", 'Type "yes" if this was dealt'),
    ],
)
def test_a_roll_that_cannot_be_done_changes_nothing(tmp_path, tables, word, expected):
    before = mark(solved(tmp_path, *tables)[0], word=word).read_bytes()
    run = cli("roll", tmp_path / "a.xlsx", "--in-place", "--start", "2027-01-11", "--opening-cash", "0")
    assert run.status == 2 and expected in run.err
    assert (tmp_path / "a.xlsx").read_bytes() == before


def test_a_roll_refuses_the_last_plans_opening_cash(tmp_path):
    path = edit_cells(solved(tmp_path, WEEKS, INSTRUMENTS, DONE)[0], "Cash", B2=300)
    cli("solve", path, "--in-place")
    edit_cells(mark(path), "Cash", B1=date(2027, 1, 11))
    assert "Cash!B2 still holds the opening cash" in cli("roll", path, "--in-place").err
    assert cli("roll", edit_cells(path, "Cash", B2="=300"), "--in-place").status == 0
