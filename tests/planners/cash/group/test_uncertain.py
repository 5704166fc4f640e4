"""The plan for a forecast that may be wrong."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from tests.planners.cash.group.books import (
    CASES,
    EXPECTED_CLOSING,
    GROUP,
    GROUP_CLOSING,
    MONTHS,
    UNCERTAIN,
    down,
    sheets,
)
from tests.support.books import cli, make_book, solve_json, stored_rows
from tests.support.typed_books import notes_of, solved, typed
from xlsolver.planners import plan_cash
from xlsolver.planners.cash.lpcashplan import plan_of_ranges
from xlsolver.tables.blocks import Block

BASE, LATE = CASES.values()
ONE_FORECAST = [["Month", "Cash flow"], *down(BASE)]
INSTRUMENTS = pd.DataFrame(
    dict(zip(UNCERTAIN["instruments"][0], row, strict=False)) for row in UNCERTAIN["instruments"][1:]
)


def test_the_template(tmp_path):
    cli("new", "cashflow-uncertain", path := tmp_path / "a.xlsx")
    record = solve_json(path)
    summary, (failure,) = record["summary"], record["base_plan_failures"]
    assert (round(record["objective"], 2), round(record["actions"][0]["amount"], 2)) == (9080.34, 4017.45)
    assert (record["notes"], summary["worst_scenario"]) == ([], "Late receipt")
    assert (summary["facility_needed_95"], summary["facility_needed_99"]) == pytest.approx((2000, 2000))
    alone = solved(tmp_path, sheets(UNCERTAIN, scenarios=None, forecast=ONE_FORECAST))
    assert summary["price_of_safety"] == pytest.approx(
        alone["objective"] - record["scenarios"][0]["closing_position"], abs=1e-5
    )
    assert (failure["period"], failure["amount"]) == ("Feb", pytest.approx(8000 - 2000 + 2000 * 0.07 / 12))
    cli("new", "cashflow-uncertain", path := tmp_path / "b.xlsx")
    cli("solve", path)
    assert "assumes that you know which scenario holds" in str(stored_rows(tmp_path / "b.solved.xlsx", "Plan"))


def test_a_scenarios_table_says_that_it_has_foresight(tmp_path):
    table = {"Scenarios": [["Scenario", "Feb", "Apr"], ["Base", 1000, 1000], ["Late", -5000, 7000]]}
    path = make_book(tmp_path / "a.xlsx", sheets(UNCERTAIN, table, scenarios=None, forecast=ONE_FORECAST))
    assert [row["status"] for row in solve_json(path)["scenario_results"]["results"]] == ["optimal", "optimal"]
    cli("solve", path)
    assert "as if you knew today" in str(stored_rows(tmp_path / "a.solved.xlsx", "Scenario results"))


def by_linprog(flows, shares, limit, confidence):
    """The variables are the deposit, the threshold, the excesses, then each month's call, line and shortfall."""
    count = len(flows)
    width = 2 + count + 12 * count
    cost, equal, under = np.zeros(width), np.zeros((4 * count, width)), np.zeros((4 * count + 1, width))
    for case in range(count):
        call, line, short = 2 + count + 12 * case + np.arange(12).reshape(3, 4)
        rows = 4 * case + np.arange(4)
        equal[rows[[0, 3]], 0] = 1, -(1 + 0.045 / 4)
        for places, sign, rate in (call, 1, 0.03), (line, -1, 0.07), (short, -1, 0.14):
            equal[rows, places], equal[rows[1:], places[:3]] = sign, -sign * (1 + rate / 12)
        cost[[call[3], short[3]]] = -shares[case], shares[case]
        under[rows, short], under[rows, 1], under[rows, 2 + case] = 1, -1, -1
    under[-1, 1 : 2 + count] = 1, *(shares / (1 - confidence))
    bounds = [(0, None)] * (2 + count) + ([(0, None)] * 4 + [(0, 2000)] * 3 + [(0, 0)] + [(0, None)] * 4) * count
    rhs = (flows + np.array([10_000, 0, 0, 0])).ravel()
    return -linprog(cost, under, np.r_[np.zeros(4 * count), limit], equal, rhs, bounds).fun


@pytest.mark.parametrize(("seed", "limit"), [(0, 0), (1, 0), (2, 300), (3, 1500)])
def test_many_scenarios_against_a_model_written_apart(seed, limit):
    draw = np.random.default_rng(seed)
    flows, shares = np.c_[np.zeros(15), draw.uniform(-4000, 1000, (15, 2)), np.full(15, 3000)], draw.dirichlet([2] * 15)
    names = [f"Case {number}" for number in range(15)]
    plan = plan_cash(
        {"Period": MONTHS * 15, "Scenario": np.repeat(names, 4), "Cash flow": flows.ravel()},
        INSTRUMENTS,
        opening_cash=10_000,
        scenarios={"Scenario": names, "Probability": shares},
        review_date="Feb",
        shortfall_limit=limit,
        shortfall_confidence=0.8,
    )
    assert plan.objective == pytest.approx(by_linprog(flows, shares, limit, 0.8), rel=1e-9)
    assert plan.summary.get("shortfall_cvar", 0) <= limit + 1e-6


LAYOUTS = {
    "a row for each": sheets(
        UNCERTAIN,
        scenarios=None,
        forecast=[["Scenario", "Probability", *MONTHS], ["Base", 0.8, *BASE], ["Late", 0.2, *LATE]],
    ),
    "a column for each": sheets(UNCERTAIN, forecast=[["Month", "Base", "Late"], *down(BASE, LATE)]),
    "a column beside the forecast": sheets(UNCERTAIN, forecast=[["Month", "Cash flow", "Late"], *down(BASE, LATE)]),
    "a sheet for each": sheets(
        UNCERTAIN, {"Base": ONE_FORECAST, "Late": [[None, *MONTHS], ["Net cash flow", *LATE]]}, forecast=None
    ),
    "a sheet of probabilities": sheets(UNCERTAIN, {"Scenarios": UNCERTAIN["scenarios"]}, scenarios=None),
    "other headers": sheets(
        UNCERTAIN, scenarios=[["Case", "Owner", "Weight"], ["Base", "Sales", 80], ["Late", "Sales", 20]]
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(tmp_path, name):
    assert solved(tmp_path, LAYOUTS[name])["objective"] == pytest.approx(EXPECTED_CLOSING)


LINES = {"Month": ["Jan", "Feb", "Feb", "Mar", "Apr"], "Category": ["Other", "Sales", "Wages", "Tax", "Other"]}
STRESSES = {
    "sales two months late": LATE,
    "Sales delayed by 2 months": LATE,
    "sales 20% down": [0, -200, -3000, 1000],
    "a 20% drop in sales": [0, -200, -3000, 1000],
    "half of sales one month late": [0, -2000, 0, 1000],
    "wages +10% and tax 1 month early": [0, -2500, 0, 1000],
    "no sales; payments halved": [0, -2500, -1500, 1000],
    "receipts one period late": [0, -5000, 3000, 0],
}


@pytest.mark.parametrize("stress", STRESSES)
def test_stresses(stress):
    plan = plan_cash(
        LINES | {"Amount": [0, 6000, -5000, -3000, 1000]},
        INSTRUMENTS,
        opening_cash=10_000,
        scenarios={"Scenario": ["Base", stress], "Probability": [0.8, 0.2]},
    )
    assert plan.table("balances", stress)["forecast"].tolist() == pytest.approx(STRESSES[stress])


def test_receipts_two_weeks_late_keep_to_business_days():
    days = pd.to_datetime(["2027-01-04", "2027-01-09", "2027-01-12", "2027-01-29"])
    plan = plan_cash(
        {"Date": days, "Receipts": [0, 500, 0, 0], "Payments": [10, 0, 300, 10]},
        INSTRUMENTS[1:].assign(**{"Day count": "ACT/360"}),
        opening_cash=100,
        scenarios={
            "Scenario": ["Base", "Late"],
            "Probability": [0.9, 0.1],
            "Stress": [None, "receipts two weeks late"],
        },
    )
    late = plan.table("balances", "Late").query("forecast > 0")
    assert (str(late["period"].item()), late["forecast"].item()) == ("2027-01-25", 500)
    assert plan.summary["facility_needed_95"] == pytest.approx(210, abs=1)


def test_what_is_borrowed_only_because_it_pays_is_not_needed():
    instruments = INSTRUMENTS.assign(Rate=[0.045, 0.03, 0.01], From=[None, None, "Feb"])[1:]
    forecast = {"Period": MONTHS, "Cash flow": [0, -100, 0, 900]}
    scenarios = {"Scenario": ["Base", "payments 500% up"], "Probability": [0.97, 0.03]}
    plan = plan_cash(forecast, instruments, opening_cash=200, scenarios=scenarios)
    assert plan.table("actions", "Base").query("action == 'Draw'")["amount"].max() == pytest.approx(2000)
    needed = plan.summary["facility_needed_95"], plan.summary["facility_needed_99"]
    assert needed == pytest.approx((0, (600 - 200 * 1.0025) * (1 + 0.01 / 12)), abs=0.005)


def test_the_formula_plans_a_group_and_scenarios():
    for example, closing in (GROUP, GROUP_CLOSING), (UNCERTAIN, EXPECTED_CLOSING):
        others = sheets(example, settings=None, forecast=None)["Cash"]
        tables = {"forecast": example["forecast"], "instruments": others, "settings": example["settings"]}
        blocks = [Block(name, _as_cells(rows)) for name, rows in tables.items()]
        grid, fault = plan_of_ranges(*blocks, 10.0)
        assert fault is None
        assert pytest.approx(closing) in [row[1] for row in grid if row]
        assert ["Jan", "Deposit"] in [row[:3:2] for row in grid]


def _as_cells(rows):
    width = max(map(len, rows))
    return [[float(each) if type(each) is int else each for each in [*row, *[None] * width][:width]] for row in rows]


def test_draws_are_past_errors_and_follow_their_seed(tmp_path):
    errors = [
        ["Month", "Past forecast", "Actual"],
        ["Sep", 500, 400],
        ["Oct", 100, 300],
        ["Nov", 0, -700],
        ["Dec", 0, 50],
    ]

    def drawn(seed):
        settings = [*UNCERTAIN["settings"], ["Scenarios to draw", 12], ["Seed", seed]]
        record = solved(tmp_path, sheets(UNCERTAIN, settings=settings, scenarios=errors, forecast=ONE_FORECAST))
        assert f"12 scenarios are drawn, with the seed {seed}" in notes_of(record)
        return [row["forecast"] - BASE[MONTHS.index(row["period"])] for row in record["balances"]]

    first = drawn(1)
    assert (len(first), set(first)) == (48, {-100, 200, -700, 50})
    assert drawn(1) == first != drawn(2)


def test_scenarios_that_cannot_all_be_funded_get_a_cure(tmp_path):
    book = typed(sheets(UNCERTAIN), {"Cash!B1": 5000})
    shortfall = solved(tmp_path, book)["shortfall"]
    ((name, rise),) = [each.values() for each in shortfall["extra_limits"]]
    assert (shortfall["scenario"], shortfall["period"], name) == ("Late", "Mar", "Line limit")
    for change, status in (0.01, "optimal"), (-0.01, "infeasible"):
        assert solved(tmp_path, typed(book, {"Cash!F21": 2000 + rise + change}))["status"] == status


FAULTS = {
    "Cash!B5 (Probability) to Cash!B6 (Probability) add up to 90%": {"Cash!B5": 0.7},
    "Cash!B6 (Probability) is blank": {"Cash!B6": None},
    "Cash!B6 (Probability) holds -0.2": {"Cash!B5": 1.2, "Cash!B6": -0.2},
    'Cash!B14 (Scenario) holds the text "Lat"': {"Cash!B14": "Lat"},
    'Cash!B2 (Review date) holds the text "Jan"': {"Cash!B2": "Jan"},
    'Cash!C6 (Stress) holds the text "worse"': {"Cash!C4": "Stress", "Cash!C6": "worse"},
    "several scenarios for the same periods": {f"Cash!{column}{row}": None for column in "AB" for row in (4, 5, 6)},
    "There are no past errors to draw from": {"Cash!A3": "Scenarios to draw", "Cash!B3": 50},
}


@pytest.mark.parametrize("words", FAULTS)
def test_faults(tmp_path, words):
    record = solved(tmp_path, typed(sheets(UNCERTAIN), FAULTS[words]))
    assert record["status"] == "error"
    assert words in record["message"]


def test_a_scenario_that_lacks_a_period_is_noted(tmp_path):
    assert "Late has no line for Mar" in notes_of(solved(tmp_path, typed(sheets(UNCERTAIN), {"Cash!15:15": None})))


@pytest.mark.parametrize(("chance", "is_locked"), [(0.2, True), (0.8, False)])
def test_cash_is_not_locked_past_the_end_if_that_likely_means_borrowing(chance, is_locked):
    plan = plan_cash(
        {"Period": [*MONTHS, "Apr"], "Scenario": [None] * 4 + ["Bill"], "Cash flow": [0, 0, 0, 0, -1000]},
        INSTRUMENTS.assign(Tenor=[6, None, None], Until=["Jan", None, None]),
        opening_cash=1000,
        scenarios={"Scenario": ["Base", "Bill"], "Probability": [1 - chance, chance]},
        at_the_end="carry",
    )
    locked = plan.actions.query("instrument == 'Deposit'")["amount"].sum()
    assert locked == pytest.approx(1000 if is_locked else 1000 - 1000 / 1.0025**3)
