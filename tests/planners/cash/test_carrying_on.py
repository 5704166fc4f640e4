"""Plans that life goes on after, and forecasts that cannot be funded."""

import shutil
from datetime import date

import pytest

from tests.support.books import cli, edit_cells, solve_json, stored_rows
from tests.support.data import ROOT
from xlsolver import ModelError
from xlsolver.planners import plan_cash

MONTHS = ["Jan", "Feb", "Mar", "Apr"]
LINE = {"Instrument": "Line", "Type": "credit line", "Rate": 0.12, "Rate per": "year", "Limit": 1000}
CALL = {"Instrument": "Call", "Type": "call account", "Rate": 0.012, "Rate per": "year"}
FIXED = {"Instrument": "Fixed", "Type": "term deposit", "Rate": 0.096, "Rate per": "year", "Tenor": 12}


def carried(flows, *instruments, **more):
    return plan_cash({"Month": MONTHS, "Flow": flows}, list(instruments), at_the_end="carry", **more)


def done(plan):
    return [(*row[:3], round(row[3], 6)) for row in plan.actions.itertuples(index=False)]


@pytest.fixture
def case(tmp_path):
    return lambda name: shutil.copy(ROOT / "tests" / "data" / "cases" / f"{name}.xlsx", tmp_path / "case.xlsx")


def test_debt_that_outlives_the_plan(case):
    found = solve_json(case("carry-debt"))
    summary = found["summary"]
    assert found["objective"] == pytest.approx(-2_905_623.79, abs=0.005)
    assert (summary["peak_debt"], summary["peak_debt_date"]) == (pytest.approx(4_682_129.77, abs=0.005), "2027-02-25")
    assert summary["least_headroom"] == pytest.approx(10e6 - summary["peak_debt"])
    assert (summary["opening_position"], summary["closing_cash"], summary["gain"]) == pytest.approx(
        (-3e6, 5e5, 0), abs=1e-4
    )
    assert [action["amount"] for action in found["actions"][1:4]] == pytest.approx([3e5, 9e5, 6.5e5])
    assert len(found["actions"]) == 13


def test_without_the_setting_that_company_is_told_of_it(case):
    run = cli("solve", edit_cells(case("carry-debt"), "Cash", A3=None, B3=None), "--no-write")
    assert run.status == 1 and 'give the setting "At the end" the value "carry"' in run.out


def test_a_limit_that_is_too_low(case):
    path = case("limit-too-low")
    (found,) = cli("solve", path, "--in-place", "--json").records
    short = found["shortfall"]
    assert (found["status"], short["amount"]) == ("infeasible", pytest.approx(199_708, abs=0.5))
    assert short["extra_limits"] == [{"name": "RCF limit", "amount": pytest.approx(350_650.54, abs=0.005)}]
    assert short["periods"][0] == {"period": short["period"], "amount": pytest.approx(short["amount"])}
    assert short["peak_period"] == "2027-02-25" and found["actions"] and not found["deals"]
    rows = stored_rows(path, "Plan")
    assert {"Peak shortfall", "Do today", "Actions", "Shortfall"} <= {row[0] for row in rows}
    needed = next(row[3] for row in rows if row[0] == "RCF limit")
    assert solve_json(edit_cells(path, "Cash", F5=needed))["status"] == "optimal"


def test_a_deposit_past_the_end(case):
    path = case("deposit-past-the-end")
    before = solve_json(path)
    assert '"At the end" the value "carry"' in before["notes"][0]["text"]
    after = solve_json(edit_cells(path, "Cash", A3="At the end", B3="carry"))
    assert after["objective"] > before["objective"] + 60_000 and not after["notes"]
    assert after["summary"]["closing_cash"] == pytest.approx(5e5)


def test_a_margin(case):
    assert solve_json(case("margin"))["objective"] == pytest.approx(1149501.0926080404)


def test_payroll_on_a_sunday(case):
    path = case("sunday-payroll")
    found = solve_json(path)
    assert found["objective"] == 0 and '"Weekend payments"' in found["notes"][0]["text"]
    short = solve_json(edit_cells(path, "Cash", A2="Weekend payments", B2="day before"))["shortfall"]
    assert (short["period"], short["amount"]) == ("2027-01-22", pytest.approx(9e5))


def test_no_cash_is_idle_on_the_last_day_and_nothing_is_borrowed_for_it():
    paper = {"Instrument": "Paper", "Type": "paper", "Rate": 0.01, "Rate per": "term", "Tenor": 6, "From": "Apr"}
    assert done(carried([0, 0, 0, 100], paper, LINE, CALL, FIXED)) == [("Apr", "Call", "Deposit", 100)]
    owing = carried([0, 0, -50, 100], LINE, CALL)
    assert done(owing) == [
        ("Mar", "Line", "Draw", 50),
        ("Apr", "Line", "Repay", 50.5),
        ("Apr", "Call", "Deposit", 49.5),
    ]


def test_interest_that_falls_later_is_counted_as_it_accrues():
    paper = {"Instrument": "Paper", "Type": "paper", "Rate": 0.06, "Rate per": "term", "Tenor": 6, "Limit": 500}
    assert carried([0, 0, 0, 0], paper, CALL).actions.empty
    plan = carried([0, -100, 0, 0], paper, CALL)
    assert (plan.objective, plan.actions["maturity"][0]) == (pytest.approx(-102), "Apr + 4")


def test_a_line_is_repaid_although_the_cost_could_be_put_off():
    plan = carried([0, -100, 200, 0], LINE | {"Repayment cost": 0.02}, CALL)
    assert [row[:3] for row in done(plan)][1] == ("Mar", "Line", "Repay")
    assert "put off the cost" in plan.notes[0].text


def test_cash_that_the_last_weeks_need_is_not_locked_away():
    plan = carried([100, 0, 0, -60], LINE, CALL, FIXED)
    assert plan.summary["peak_debt"] == 0
    assert plan.actions.set_index("instrument")["amount"]["Fixed"] == pytest.approx(100 - 60 / 1.001**3)


LOAN = {"Instrument": "Loan", "Type": "existing loan", "Rate": 0.05, "Day count": "ACT/360"}
QUARTER = {"Date": [date(2027, 1, 4), date(2027, 3, 31)], "Amount": [0, 0]}
OWED = {"Instrument": "Loan", "Amount": 7200, "Maturity": date(2029, 5, 15), "Interest frequency": "quarterly"}


def test_a_loan_due_in_2029():
    with pytest.raises(ModelError, match='"At the end" the value "carry"'):
        plan_cash(QUARTER, [LOAN], deals_done=[OWED], opening_cash=1000)
    plan = plan_cash(QUARTER, [LOAN], deals_done=[OWED | {"Instalment": 720}], opening_cash=1000, at_the_end="carry")
    # 91 days from Monday 16 November to 15 February, and 44 more on what is left.
    assert plan.closing_cash == pytest.approx(1000 - 720 - 91)
    assert plan.objective == pytest.approx(plan.closing_cash - 6480 - 0.9 * 44)
    assert plan.summary["opening_position"] == pytest.approx(1000 - 7200 - 49)
    assert plan.actions.empty


def test_a_loans_dates_run_on_from_the_next_one():
    owed = OWED | {"Start": date(2024, 6, 10), "Next interest date": date(2027, 3, 10)}
    owed |= {"Instalment": 3600, "Instalment frequency": "yearly", "Next instalment": date(2027, 2, 1)}
    plan = plan_cash(QUARTER, [LOAN], deals_done=[owed], opening_cash=5000, at_the_end="carry")
    assert plan.closing_cash == pytest.approx(5000 - 3600 - 53 - 37 / 2)


def test_a_loan_in_a_plan_by_label():
    loan = {"Instrument": "Loan", "Type": "existing loan", "Rate": 0.12, "Rate per": "year"}
    plan = carried([0] * 4, loan, deals_done=[OWED | {"Amount": 100, "Maturity": "Apr + 26"}], opening_cash=10)
    assert (plan.closing_cash, plan.objective) == pytest.approx((7, 7 - 101))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"Interest frequency": "often"}, "Type monthly, quarterly"),
        ({"Interest": 5}, "worked out from the Rate"),
        ({"Interest frequency": None, "Instalment": 5}, "how often an instalment"),
        ({"Instalment": 5, "Next instalment": date(2026, 12, 15)}, "the Amount that is now owed"),
        ({"Interest frequency": None}, "Type the deal's start"),
        ({"Next interest date": date(2027, 12, 15)}, "from which the next interest is counted"),
    ],
)
def test_a_loan_that_is_not_clear_is_refused(change, expected):
    with pytest.raises(ModelError, match=expected):
        plan_cash(QUARTER, [LOAN], deals_done=[OWED | change], at_the_end="carry")


def test_a_deal_may_name_a_period_that_the_start_has_passed():
    paper = {"Instrument": "Paper", "Type": "paper", "Rate": 0.12, "Rate per": "year", "Tenor": 3}
    owed = [{"Instrument": "Paper", "Amount": 100, "Start": "Jan", "Maturity": "Apr", "Rate": 0.08}]
    assert carried([-100, 0, 0, 200], paper, deals_done=owed, start_date="Feb").objective == pytest.approx(98)
