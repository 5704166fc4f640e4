"""The last day of a plan with sizes and fees, what cures a shortfall, and what the terminal says."""

import re

import pytest

from tests.planners.cash.test_instruments import CALL, dated, day, instrument, listed
from tests.support.books import cli, make_book
from xlsolver import Model
from xlsolver.engine.outcome import stopped
from xlsolver.solution import Solution

FLOWS = {day(4): -1000, day(11): 300, day(18): -200, day(25): 2000}
LINE = instrument("Line", "credit line", 0.06, Limit=9000)


def last_day(plan):
    return [action[1:] for action in listed(plan) if action[0] == day(25)]


@pytest.mark.parametrize(
    ("instruments", "more"),
    [
        ([LINE, CALL], {"smallest_deal": 50}),
        ([LINE | {"Minimum ticket": 200}, CALL | {"Type": "MMF", "Limit": 9000, "Minimum ticket": 100}], {}),
        ([LINE, CALL, instrument("Slow", "notice account", 0.05, Notice="95d")], {}),
    ],
)
def test_the_last_days_cash_repays_the_line_and_the_rest_stays_within_reach(instruments, more):
    plan = dated(FLOWS, *instruments, at_the_end="carry", **more)
    assert last_day(plan) == [("Line", "Repay"), ("Call", "Deposit")]
    assert plan.closing_cash == pytest.approx(0, abs=1e-6)


def test_cash_that_a_fee_keeps_idle_on_the_last_day_is_noted():
    plan = dated(FLOWS, LINE, CALL | {"Type": "MMF", "Drawing cost": 1e-4}, at_the_end="carry")
    assert f"{plan.closing_cash:,.2f} is spare on the last day" in plan.notes[0].text


def test_with_nothing_to_borrow_from_the_line_that_is_needed_is_named():
    plan = dated({day(1, 2): 100, day(8, 2): -600, day(15, 2): -400, day(22, 2): 2000}, CALL)
    least, start = re.search(r"overdraft of at least ([\d.]+) from (\S+),", plan.message).groups()
    assert start == "2027-02-08" and "nothing to borrow from" in plan.message and "limit" not in plan.message
    # 500 less a week's interest on 100, with a week's interest on that, and 400; then four more days' interest.
    assert float(least) == pytest.approx((499.93 * 1.0007 + 400) * 1.0004, abs=0.011)


def test_a_line_that_could_not_be_repaid_needs_the_plan_to_carry():
    flows = {day(4): 0, day(11): -600, day(18): 100}
    assert 'also give the setting "At the end" the value "carry"' in dated(flows, CALL).message
    assert "At the end" not in dated(flows, CALL, at_the_end="carry").message


def test_notice_that_comes_too_late_is_named():
    plan = dated({day(4): 0, day(5): -100, day(25): 200}, LINE | {"Notice": 3})
    assert "Line needs notice, and cannot be drawn before 2027-01-07" in plan.message


def test_lots_bring_the_first_shortfall_forward():
    flows, line = {day(4): -90, day(11): -50, day(25): 900}, LINE | {"Limit": 100}
    assert dated(flows, line).shortfall["period"] == day(11)
    short = dated(flows, line | {"Lot": 60}).shortfall
    assert (short["period"], short["amount"]) == (day(4), pytest.approx(30))


def test_a_search_with_no_plan_yet_goes_on_until_it_has_one(monkeypatch):
    solve, limits = Model.solve, []

    def slow(model, engine, time_limit, start):
        limits.append(round(time_limit, -1))
        if len(limits) < 3:
            return Solution(model.program, stopped("highs"), model.variables, model.constraints)
        return solve(model, engine)

    monkeypatch.setattr(Model, "solve", slow)
    assert dated(FLOWS, LINE, smallest_deal=50).status == "optimal" and limits == [30, 60, 120]


def test_the_terminal_speaks_as_a_treasurer_does(tmp_path):
    rows = [
        *(["At the end", "carry"], ["Opening cash", 20_000], []),
        *(["Date", "Cash flow"], [day(4), 0], [day(7), -70_000], [day(8), 0], []),
        ["Instrument", "Type", "Rate", "Day count", "Tenor", "Notice", "Limit", "Lot"],
        ["RCF", "revolving facility", 0.036, "ACT/360", "1m", 3, 80_000, 10_000],
    ]
    assert cli("solve", make_book(tmp_path / "a.xlsx", {"Cash": rows}), "--no-write").out.splitlines()[1:] == [
        "Closing net position: -50,005",
        "Peak debt: 50,000 on 2027-01-07",
        "Least headroom: 30,000 on 2027-01-07",
        "Do today (2027-01-04):",
        "  give notice to borrow 50,000.00 on 2027-01-07, RCF, until 2027-02-08",
    ]
