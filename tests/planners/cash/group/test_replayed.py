"""Seeded random groups, with one forecast and with several, replayed by the banks."""

import functools

import pytest

from tests.planners.cash.bank import Bank, records
from tests.planners.cash.group.group_bank import SCENARIOS, GroupBank, random_group
from tests.planners.cash.real_cases import real_case
from xlsolver.planners import plan_cash

TO_DO = ("deals", "transfers", "conversions")


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, quick + slow))]


@functools.cache
def planned(seed):
    return plan_cash(**random_group(seed))


@pytest.mark.parametrize("seed", seeds(4, 8))
def test_the_banks_reach_the_groups_position(seed):
    plan = planned(seed)
    assert plan.status == "optimal"
    assert GroupBank(random_group(seed)).replay(*map(plan.table, TO_DO)) == pytest.approx(plan.objective, abs=1e-5)
    balances = plan.balances
    assert balances.iloc[:, 3:-1].sum(axis=1).to_numpy() == pytest.approx(balances["closing"].to_numpy(), abs=1e-5)


def test_the_random_groups_use_everything():
    plans = [planned(seed) for seed in range(4)]
    assert {word for plan in plans for word in plan.transfers["action"]} == {"Lend", "Repay", "Pay interest", "Sweep"}
    assert {code for plan in plans for code in plan.conversions["sell"]} >= {"EUR", "JPY"}
    assert {name for plan in plans for name in plan.actions["instrument"]} >= {"Call", "Fixed", "RCF", "RCF in USD"}
    full = {name for plan in plans for name in plan.limits.query("periods_full > 0")["limit"]}
    assert full >= {"RCF limit", "B deposit limit"}


def first_deals(table, review):
    return [row for row in records(table) if "date" in row and row["date"] < review and row["action"] != "Sweep"]


@pytest.mark.parametrize("seed", seeds(1, 3))
def test_each_scenario_of_a_group_is_funded_under_the_same_first_deals(seed):
    case = random_group(seed, scenarios=True)
    plan, closings = plan_cash(**case), {}
    for name in SCENARIOS:
        closings[name] = GroupBank(case, name).replay(*(plan.table(each, name) for each in TO_DO))
        for each in TO_DO[:2]:
            own, shared = (first_deals(plan.table(each, which), case["review_date"]) for which in (name, None))
            assert [row["amount"] for row in own] == pytest.approx([row["amount"] for row in shared], abs=1e-5)
    assert list(closings.values()) == pytest.approx(plan.scenarios["closing_position"].tolist(), abs=1e-5)
    assert sum(SCENARIOS[name] * closings[name] for name in SCENARIOS) == pytest.approx(plan.objective, abs=1e-5)


@pytest.mark.parametrize("seed", [0, pytest.param(2, marks=pytest.mark.slow), pytest.param(4, marks=pytest.mark.slow)])
def test_each_stress_of_one_company_is_funded_under_the_same_first_deals(seed):
    case = real_case(seed)
    review, amounts = sorted(case["forecast"]["Date"])[6], case["forecast"]["Amount"]
    stressed = {
        None: amounts,
        "receipts 1% down": amounts.where(amounts < 0, amounts * 0.99),
        "payments 5% lower": amounts.where(amounts > 0, amounts * 0.95),
    }
    scenarios = {"Scenario": list("ABC"), "Probability": [0.5, 0.2, 0.3], "Stress": list(stressed)}
    plan = plan_cash(**case, scenarios=scenarios, review_date=review)
    shared = [(row["date"], row["instrument"], round(row["amount"], 5)) for row in first_deals(plan.deals, review)]
    for name, flows, closing in zip("ABC", stressed.values(), plan.scenarios["closing_position"], strict=True):
        bank, deals = Bank(case | {"forecast": case["forecast"].assign(Amount=flows)}), plan.table("deals", name)
        assert bank.replay(deals) == pytest.approx(closing, abs=1e-5)
        assert shared == [
            (row["date"], row["instrument"], round(row["amount"], 5)) for row in first_deals(deals, review)
        ]


@pytest.mark.parametrize("seed", [0, pytest.param(2, marks=pytest.mark.slow)])
def test_one_entity_and_one_scenario_give_exactly_the_plain_plan(seed):
    case = real_case(seed)
    tags, plain = {"Entity": "Parent", "Currency": "EUR"}, plan_cash(**case)
    opening = tags | {"Opening cash": case.pop("opening_cash")}
    case |= {name: case[name].assign(**tags) for name in ("forecast", "instruments")}
    plan = plan_cash(
        **case,
        opening_balances={name: [value] for name, value in opening.items()},
        scenarios={"Scenario": ["Base"], "Probability": [1]},
    )
    assert (plan.objective, plan.summary) == (plain.objective, plain.summary)
    for name in "actions", "deals", "balances", "cash_values", "limits", "unused":
        assert plan.table(name).equals(plain.table(name))
