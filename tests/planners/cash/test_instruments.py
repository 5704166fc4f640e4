"""Real instruments, policy limits and calendars, each against a figure worked by hand."""

from datetime import date

import pytest

from xlsolver import Model, ModelError
from xlsolver.planners import plan_cash
from xlsolver.program import Status
from xlsolver.solution import Solution


def day(number, month=1):
    return date(2027, month, number)


def dated(flows, *instruments, **more):
    rows = [{"Day count": "ACT/360"} | each for each in instruments]
    return plan_cash({"Date": list(flows), "Amount": list(flows.values())}, rows, **more)


def instrument(name, kind, rate, **more):
    return {"Instrument": name, "Type": kind, "Rate": rate} | {key.replace("_", " "): more[key] for key in more}


def listed(plan, *columns):
    return [tuple(row) for row in plan.actions[["date", "instrument", "action", *columns]].to_numpy()]


CALL = instrument("Call", "call account", 0.036)


def test_paper_at_a_discount_raises_less_than_its_face_value():
    paper = instrument("CP", "commercial paper", 0.05, Tenor="90d", Quoted_as="discount", Limit=1e7)
    plan = dated({day(5): -9_875_000, day(5, 4): 1e7}, paper)
    assert listed(plan, "amount", "at_maturity") == [
        (day(5), "CP", "Borrow", pytest.approx(9_875_000), pytest.approx(1e7))
    ]
    assert dated({day(5): -9_875_001, day(5, 4): 2e7}, paper).status == "infeasible"


def test_the_floor_is_on_the_base_rate():
    line = instrument("Line", "RCF", -0.005, Margin="200 bp", Floor=0, Benchmark="Euribor")
    changes = [{"Benchmark": "euribor", "From": day(6), "Rate": 0.016}]
    plan = dated({day(5): -36_000, day(7): 36_100}, line, rate_changes=changes)
    assert plan.closing_cash == pytest.approx(100 - 2 - 36_002 * 1e-4)


def test_a_term_loan_needs_its_notice_and_shares_the_facilitys_limit():
    facility = instrument("RCF", "RCF", 0.05, Tenor="1 or 3 months", Notice=3, Limit=1000)
    swingline = instrument("Swing", "swingline", 0.09, Drawn_under="RCF")
    plan = dated({day(4): -500, day(7, 4): 600}, facility, swingline)
    assert listed(plan, "notice_by")[:2] == [(day(4), "Swing", "Draw", None), (day(7), "RCF", "Borrow", day(4))]
    short = dated({day(4): -500, day(11): -600, day(7, 4): 1200}, facility, swingline).shortfall
    assert [cure["name"] for cure in short["extra_limits"]] == ["RCF limit"]


def test_a_notice_account():
    notice = instrument("Notice", "notice account", 0.072, Notice=32)
    held = {"deals_done": [{"Instrument": "Notice", "Amount": 1000}], "at_the_end": "carry"}
    plan = dated({day(4): 0, day(15, 2): -400, day(26, 2): 0}, notice, **held)
    assert listed(plan, "notice_by", "amount") == [(day(15, 2), "Notice", "Withdraw", day(14), pytest.approx(400))]
    assert dated({day(4): 0, day(4, 2): -400, day(26, 2): 0}, notice, **held).shortfall["period"] == day(4, 2)
    with pytest.raises(ModelError, match="cannot be withdrawn by the plan's end"):
        dated({day(4): 0, day(15): 0}, notice, deals_done=held["deals_done"])


def test_a_call_account_shows_its_movements():
    plan = dated({day(4): 1000, day(13): -300, day(29): 0}, CALL, at_the_end="carry")
    assert listed(plan, "amount") == [
        (day(4), "Call", "Deposit", 1000),
        (day(13), "Call", "Withdraw", pytest.approx(300)),
    ]
    assert len(plan.deals) == 20
    assert plan.summary["gain"] == pytest.approx(plan.summary["interest"]) == pytest.approx(plan.objective - 700)


def test_of_equal_plans_the_one_with_few_deals():
    flows = {day(number): 10 * (-1) ** number for number in range(4, 30)}
    assert dated(flows, CALL | {"Rate": 0}, instrument("Fixed", "term deposit", 0, Tenor="1w")).actions.empty
    twins = dated(flows, CALL, CALL | {"Instrument": "Twin"}, opening_cash=100)
    assert set(twins.actions["instrument"]) == {"Call"}


def test_a_fixed_cost_and_a_smallest_deal():
    flows = {day(4): 100_000, day(6): 2000, day(11): 50_000, day(14): 0}
    assert len(dated(flows, CALL).actions) == 4
    costly = dated(flows, CALL | {"Fixed cost": 5})
    assert listed(costly, "amount")[:2] == [
        (day(4), "Call", "Deposit", pytest.approx(99_995)),
        (day(11), "Call", "Deposit", pytest.approx(51_995)),
    ]
    assert costly.closing_cash == pytest.approx(costly.actions["amount"][2] - 5)
    assert dated(flows, CALL, smallest_deal=60_000).actions["amount"].min() >= 60_000 - 1e-6


def test_liquidity_counts_funds_and_committed_lines_but_no_overdraft():
    fixed, flows = instrument("Fixed", "term deposit", 0.05, Tenor="1w"), {day(4): 1000, day(11): 0}
    for kind, locked in ("credit line", 700), ("overdraft", 400):
        plan = dated(flows, fixed, CALL, instrument("Line", kind, 0.2, Limit=300), minimum_liquidity=600)
        assert plan.actions.set_index("instrument")["amount"]["Fixed"] == pytest.approx(locked)
        assert plan.summary["least_liquidity"] == pytest.approx(600)


def test_a_minimum_balance_that_varies():
    steps = [{"From": day(6), "Minimum balance": 30}, {"From": day(7), "Until": day(7), "Minimum balance": 80}]
    plan = dated({day(4): 100, day(11): 0}, CALL, minimum_balance=10, minimum_balances=steps)
    assert plan.balances["closing"][:5].tolist() == pytest.approx([10, 10, 30, 80, 30])
    forecast = {"Date": [day(4), day(6), day(8)], "Amount": [100, 0, 0], "Minimum balance": [20, None, 50]}
    beside = plan_cash(forecast, [CALL | {"Day count": "ACT/360"}], minimum_balance=5, at_the_end="carry")
    assert beside.balances["closing"].tolist() == pytest.approx([20, 20, 5, 5, 50])


def test_a_greatest_share_with_one_counterparty():
    banks = CALL | {"Counterparty": "A"}, instrument("Fund", "MMF", 0.02, Counterparty="B")
    plan = dated({day(4): 1000, day(5): 0}, *banks, maximum_share=0.6)
    assert plan.actions["amount"][:2].tolist() == pytest.approx([600, 400])
    fixed = instrument("Fixed", "term deposit", 0.05, Tenor="1m", Counterparty="A")
    placed = [{"Instrument": "Fixed", "Amount": 5000, "Maturity": day(29), "Interest": 1}]
    over = dated({day(4): 1000, day(5): 0}, *banks, fixed, maximum_share=0.6, deals_done=placed)
    assert set(over.actions["instrument"]) == {"Fund"} and "adds none" in over.notes[0].text


@pytest.mark.parametrize(
    ("calendar", "closed"),
    [
        ("TARGET", [(26, 3), (29, 3)]),
        ("london", [(26, 3), (29, 3), (3, 5), (31, 5)]),
        ("New York", [(31, 5), (5, 7)]),
        ("EUR + NY", [(26, 3), (29, 3), (31, 5), (5, 7)]),
    ],
)
def test_named_calendars(calendar, closed):
    flows = {day(1, 3): 1, day(9, 7): 0}
    weekdays, open_days = (set(dated(flows, CALL, calendar=name).balances["period"]) for name in (None, calendar))
    assert sorted(weekdays - open_days) == [day(*each) for each in closed]


@pytest.mark.parametrize(
    ("row", "more", "expected"),
    [
        (CALL, {"calendar": "Atlantis"}, "Type TARGET, London, New York"),
        (CALL, {"at_the_end": "maybe"}, "Type repay or carry"),
        (CALL, {"maximum_share": 0.5}, "No deposit has a Counterparty"),
        (CALL | {"Margin": 1.5}, {}, "That reads as 150%"),
        (CALL | {"Type": "notice account"}, {}, "Type the account's notice"),
        (CALL | {"Notice": "soon"}, {}, "Type the notice with its unit"),
        (CALL | {"Quoted as": "discount"}, {}, "Only a deal with a tenor"),
        (CALL | {"Drawn under": "Call"}, {}, "is itself drawn under"),
        (CALL | {"Committed": "yes"}, {}, "counts as committed"),
        (CALL | {"Type": "RCF", "Tenor": "3y"}, {}, "the length of each deal"),
        (CALL | {"Type": "existing loan"}, {}, "Add a row for it to Deals already done"),
        (CALL, {"deals_done": [{"Instrument": "Call", "Amount": 5, "Rate": 0.01}]}, "give only the amount held"),
    ],
)
def test_faults(row, more, expected):
    with pytest.raises(ModelError, match=expected):
        dated({day(4): 1, day(8): 0}, row, **more)


def test_a_search_for_round_deals_ends_unasked_with_a_plan(monkeypatch):
    solve, limits = Model.solve, []

    def stopping(model, engine, time_limit, start):
        limits.append(time_limit)
        found = solve(model, engine)
        outcome = found.outcome._replace(status=Status.STOPPED, gap=1e-4, basis=None, duals=None)
        return Solution(found.program, outcome, found.variables, found.constraints)

    monkeypatch.setattr(Model, "solve", stopping)
    plan = dated({day(4): 1000, day(8): 0}, CALL, smallest_deal=100)
    assert limits == [pytest.approx(30, abs=5)] and len(plan.actions) == 2
    assert "can be dealt" in plan.message
