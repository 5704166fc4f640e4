"""Seeded random plans with every feature, replayed by the bank."""

import functools

import numpy as np
import pytest

from tests.planners.cash.bank import FIRST, LAST, Bank, records
from tests.planners.cash.real_cases import expiring_case, real_case
from tests.planners.cash.rival import Rival
from xlsolver.planners import plan_cash
from xlsolver.planners.cash.model import book

SEEDS = [*range(6), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(6, 18))]


@functools.cache
def replayed(seed):
    case = real_case(seed)
    plan, bank = plan_cash(**case), Bank(case)
    assert plan.status == "optimal"
    return plan, bank, bank.replay(plan.deals)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bank_reaches_the_same_position(seed):
    plan, _, position = replayed(seed)
    assert position == pytest.approx(plan.objective, abs=1e-6)
    balances, summary = plan.balances, plan.summary
    assert balances.iloc[:, 1:-1].sum(axis=1).to_numpy() == pytest.approx(balances["closing"].to_numpy(), abs=1e-6)
    assert summary["closing_position"] == pytest.approx(position, abs=1e-5)
    assert summary["opening_position"] + summary["forecast"] + summary["interest"] == pytest.approx(position, abs=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_actions_are_what_the_bank_saw_move(seed):
    plan, bank, _ = replayed(seed)
    actions, a_weekend_of_interest = records(plan.actions), 1.5
    for name, days in bank.history.items():
        own = {action["date"]: action for action in actions if action["instrument"] == name}
        for day, (balance, moved) in days.items():
            action = own.get(day, {"amount": 0, "action": "", "balance": balance})
            signed = action["amount"] * (1 if action["action"] in ("Draw", "Deposit") else -1)
            assert signed == pytest.approx(moved, abs=a_weekend_of_interest)
            assert action["balance"] == pytest.approx(balance, abs=1e-6)
    dealt = sorted((name, start, face) for name, face, start, _ in bank.held if start >= FIRST)
    terms = [action for action in actions if "maturity" in action]
    assert sorted((action["instrument"], action["date"]) for action in terms) == [deal[:2] for deal in dealt]
    for action in (action for action in actions if "notice_by" in action):
        name, told = action["instrument"], action["notice_by"]
        assert told >= FIRST
        assert bank.after_notice(name, told) <= action["date"] < bank.after_notice(name, bank.due(told, "1d"))


@pytest.mark.parametrize("make", [real_case, expiring_case])
@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (2, 4, 5, 6))])
def test_a_separately_written_model_does_no_better(make, seed):
    plan = plan_cash(**make(seed))
    given_up = sum(float(note.text.split()[4]) for note in plan.notes if note.text.startswith("The plan gives up"))
    assert Rival(make(seed)).best() == pytest.approx(plan.objective + given_up, abs=0.005 if given_up else 1e-6)
    assert Bank(make(seed)).replay(plan.deals) == pytest.approx(plan.objective, abs=1e-6)


def test_every_instrument_is_dealt_in_some_plan():
    dealt = {name for seed in range(6) for name in replayed(seed)[0].actions["instrument"]}
    assert dealt == set(real_case(0)["instruments"]["Instrument"]) - {"Loan"}
    assert any((replayed(seed)[0].actions["maturity"].dropna() > LAST).any() for seed in range(6))


@pytest.mark.parametrize(
    "change",
    [
        {"minimum_liquidity": 1000},
        {"maximum_share": 0.1},
        {"minimum_balance": 41},
        {"at_the_end": "repay"},
    ],
)
def test_the_bank_objects_to_a_plan_for_other_rules(change):
    with pytest.raises(AssertionError):
        Bank(real_case(1) | change).replay(replayed(1)[0].deals)


@pytest.mark.parametrize("seed", [0, 1])
def test_balances_carried_forward_give_what_lists_of_deals_do(seed, monkeypatch):
    compact = replayed(seed)[0]
    monkeypatch.setattr(book, "FEW_VARIABLES", 10**9)
    listed = plan_cash(**real_case(seed))
    assert listed.objective == pytest.approx(compact.objective, abs=1e-7)
    assert listed.limits["a_unit_more_adds"].to_numpy() == pytest.approx(compact.limits["a_unit_more_adds"], abs=1e-9)


@pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_what_a_limit_is_worth_holds_under_re_solving(seed):
    plan, names = replayed(seed)[0], list(real_case(seed)["instruments"]["Instrument"])
    for limit in records(plan.limits):
        if (name := limit["limit"].removesuffix(" limit")) in names:
            case = real_case(seed)
            case["instruments"].loc[names.index(name), "Limit"] += 1e-3
            assert (plan_cash(**case).objective - plan.objective) / 1e-3 == pytest.approx(
                limit["a_unit_more_adds"], abs=1e-7
            )


@pytest.mark.parametrize("seed", [pytest.param(1, marks=pytest.mark.slow), 6])
def test_each_extra_limit_is_the_least_that_funds_the_plan(seed):
    def with_rise(name="RCF", rise=0.0):
        case = real_case(seed)
        case["forecast"].loc[len(case["forecast"]) - 2, "Amount"] -= 2200
        case["forecast"].loc[len(case["forecast"]) - 1, "Amount"] += 2200
        case["instruments"].loc[case["instruments"]["Instrument"] == name, "Limit"] += rise
        return case

    plan = plan_cash(**with_rise())
    assert plan.status == "infeasible" and plan.deals.empty and not plan.actions.empty
    assert plan.shortfall["peak"] == max(row["amount"] for row in plan.shortfall["periods"])
    rises = {cure["name"].removesuffix(" limit"): cure["amount"] for cure in plan.shortfall["extra_limits"]}
    assert "RCF" in rises
    for name, rise in rises.items():
        assert plan_cash(**with_rise(name, rise - 1e-3)).status == "infeasible"
        mended = with_rise(name, rise + 1e-3)
        assert np.isfinite(Bank(mended).replay(plan_cash(**mended).deals))
    assert all(plan_cash(**with_rise(name, 1e5)).status == "infeasible" for name in {"Swingline", "Fund"} - set(rises))
