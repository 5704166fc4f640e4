"""A table of facilities as a treasurer keeps it: its words, what is drawn, and when each expires."""

from datetime import date

import pytest

from tests.planners.cash.test_instruments import CALL, dated, day, instrument, listed
from tests.planners.cash.test_rolling import mark
from tests.support.books import cli, make_book, solve_json, stored_rows
from xlsolver import ModelError
from xlsolver.planners import plan_cash
from xlsolver.planners.cash.headers import TYPES

FLOWS = {day(4): -100, day(18): 50, day(26, 2): 0}
LINE = instrument("RCF", "RCF", 0.06, Limit=1000)
FACILITY = LINE | {"Tenor": "1m, 3m"}
LOAN = {"Instrument": "RCF", "Amount": 300, "Start": date(2026, 12, 15), "Maturity": day(15), "Rate": 0.05}


def carried(*instruments, **more):
    return dated(FLOWS, *instruments, at_the_end="carry", **more)


def test_a_debt_schedule_in_its_own_words_gives_the_templates_answer(tmp_path):
    forecast = [["At the end", "carry"], [], ["Date", "Cash flow"], *map(list, FLOWS.items())]
    facilities = [
        ["Facility", "Facility type", "Facility amount", "Drawn", "Undrawn", "Base rate", "Margin (bps)",
         "Non-utilisation fee", "Day count", "Interest period", "Minimum drawdown", "Maturity date"],
        ["RCF", "Committed syndicated RCF", 1000, 300, 700, 0.04, 200, "35% of margin", "Act/360", "1M/3M", 50,
         date(2029, 6, 30)],
        ["Overdraft", "Bank overdraft facility", 500, 20, 480, 0.04, 400, None, "Act/360", "n/a", None, "-"],
    ]  # fmt: skip
    loans = [["Facility", "Drawn amount", "Drawdown date", "Repayment date", "Margin", "All-in rate"]]
    loans.append(["RCF", 300, LOAN["Start"], LOAN["Maturity"], 0.02, 0.05])
    found = solve_json(make_book(tmp_path / "a.xlsx", {"Forecast": forecast, "Facilities": facilities, "Loans": loans}))
    plain = carried(
        FACILITY | {"Commitment fee": 0.007, "Minimum ticket": 50},
        instrument("Overdraft", "overdraft", 0.08, Limit=500),
        deals_done=[LOAN, {"Instrument": "Overdraft", "Amount": 20}],
    )
    assert (found["objective"], found["notes"]) == (pytest.approx(plain.objective), [])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("95 day notice account", "notice account"),
        ("Euro commercial paper programme", "term borrowing"),
        ("Senior secured term loan facility", "term borrowing"),
        ("35 day savings account", None),
        ("Loan to subsidiary", None),
        ("Deposit", None),
    ],
)
def test_a_type_is_known_only_where_its_other_words_change_nothing(typed, meant):
    assert TYPES.find(typed) == meant


def test_an_uncommitted_line_is_no_liquidity():
    assert carried(LINE, minimum_liquidity=500).summary["peak_debt"] < 101
    assert carried(LINE | {"Type": "Uncommitted RCF"}, minimum_liquidity=500).summary["peak_debt"] > 600


def test_no_loan_outlives_its_facility():
    dear = instrument("Overdraft", "overdraft", 0.2)
    assert max(carried(FACILITY, dear).actions["maturity"].dropna()) > day(26, 2)
    plan = carried(FACILITY | {"Expiry": day(13, 2)}, dear)
    assert max(plan.actions["maturity"].dropna()) <= day(12, 2) and "RCF expires on" in plan.notes[0].text


def test_a_line_is_repaid_on_the_day_that_it_expires():
    plan = carried(LINE | {"Expiry": day(1, 2)}, instrument("Overdraft", "overdraft", 0.2))
    assert listed(plan)[-2:] == [(day(1, 2), "Overdraft", "Draw"), (day(1, 2), "RCF", "Repay")]


def test_an_expiry_that_cannot_be_placed_is_noted():
    line = LINE | {"Rate per": "year", "Expiry": date(2029, 6, 30)}
    plan = plan_cash({"Month": ["Jan", "Feb"], "Flow": [-100, 200]}, [line])
    assert plan.objective == pytest.approx(99.5) and "is not used" in plan.notes[0].text


def test_a_line_with_one_interest_period_is_drawn_in_loans():
    assert listed(carried(LINE | {"Tenor": "3m"}), "maturity") == [(day(4), "RCF", "Borrow", day(5, 4))]


def test_a_utilisation_fee_is_part_of_the_rate():
    assert carried(LINE | {"Utilisation fee": 0.002}).objective == pytest.approx(
        carried(LINE | {"Rate": 0.062}).objective
    )


def test_a_long_loan_with_no_interest_dates_is_noted():
    plan = carried(LINE, instrument("Loan", "existing loan", 0.05), deals_done=[
        LOAN | {"Instrument": "Loan", "Maturity": date(2029, 6, 29)}
    ])  # fmt: skip
    assert "all its interest at maturity" in plan.notes[0].text


@pytest.mark.parametrize(
    ("row", "more", "expected"),
    [
        (FACILITY | {"Drawn": 300}, {}, "List what makes that up"),
        (FACILITY | {"Drawn": 400}, {"deals_done": [LOAN]}, "come to 300.00"),
        (LINE | {"Drawn": 40}, {"opening_cash": -40}, "count twice"),
        (LINE | {"Undrawn": 600}, {}, "nothing is drawn"),
        (LINE | {"Limit": None, "Undrawn": 600}, {}, "whole facility under Limit"),
        (CALL | {"Type": "current account", "Balance": 70}, {}, "Type the balance in Opening cash"),
        (LINE | {"Rate": "SONIA + 1.75%"}, {}, "what SONIA is today here, and 1.75% in a column Margin"),
        (LINE | {"Commitment fee": "35% of margin"}, {}, "Type the margin"),
        (LINE, {"deals_done": [LOAN | {"Maturity": date(2029, 6, 29)}]}, "give only the amount owed"),
    ],
)
def test_faults(row, more, expected):
    with pytest.raises(ModelError, match=expected):
        carried(row, **more)


def test_rolling_moves_a_balance_where_the_user_keeps_it(tmp_path):
    rows = [
        *(["Start date", day(4)], ["At the end", "carry"], []),
        *(["Date", "Cash flow"], *map(list, FLOWS.items()), []),
        *(["Facility", "Type", "Rate", "Day count", "Limit", "Drawn"], ["RCF", "RCF", 0.06, "ACT/360", 1000, 400]),
    ]
    cli("solve", path := make_book(tmp_path / "a.xlsx", {"Cash": rows}), "--in-place")
    assert cli("roll", mark(path), "--in-place", "--start", "2027-01-11").status == 0
    assert stored_rows(path, "Cash")[-1][5] == 500
    assert solve_json(path)["summary"]["opening_position"] == -500


@pytest.mark.parametrize("start", [day(4), day(11), day(18)])
def test_a_floating_loan_keeps_its_fixing_when_the_start_moves_past_a_rate_change(start):
    loan = {"Instrument": "Loan", "Amount": 3600, "Maturity": date(2029, 2, 15), "Interest frequency": "quarterly"}
    plan = carried(
        instrument("Loan", "existing loan", 0.04, Margin=0.01),
        deals_done=[loan],
        rate_changes=[{"Instrument": "Loan", "From": day(11), "New rate": 0.02}],
        opening_cash=500,
        start_date=start,
    )
    # 5% from 16 November, since the 15th is a Sunday, to 15 February.
    assert plan.balances["interest_and_fees"].sum() == pytest.approx(-0.5 * 91)
