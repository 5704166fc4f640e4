import math

import pandas as pd
import pytest

import xlsolver
from tests.planners.cash.bank import LAST, Bank, random_case
from tests.support.books import cli, edit_cells, solve_json, stored_rows
from tests.support.office import recalculated
from xlsolver.planners import plan_cash

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun"]
LINE = {"Instrument": "Line", "Type": "credit line", "Rate": 0.01, "Rate per": "month", "Limit": 100}
PAPER = {"Instrument": "Paper", "Type": "commercial paper", "Rate": 0.02, "Rate per": "term", "Tenor": 3}
DEPOSIT = {"Instrument": "Deposit", "Type": "overnight deposit", "Rate": 0.003, "Rate per": "month"}


def monthly(instruments=(LINE, PAPER, DEPOSIT), flows=(-150, -100, 200, -200, 50, 300), **more):
    return plan_cash({"Month": MONTHS, "Flow": flows}, list(instruments), **more)


def first_shortfall(found):
    return found["period"], found["amount"], found["limits"]


@pytest.fixture
def template(tmp_path):
    cli("new", "cashflow", tmp_path / "cash.xlsx")
    return tmp_path / "cash.xlsx"


def test_the_template_gives_the_textbook_figures(template):
    found = solve_json(template)
    assert found["objective"] == pytest.approx(92.4969, abs=5e-5)
    january = found["cash_values"][0]
    assert (january["a_unit_more_adds"], january["for_a_rise_of"]) == pytest.approx((1.03729, 150), abs=5e-6)
    assert january["deferring_to_the_end_pays_up_to"] == pytest.approx(0.0373, abs=5e-5)
    assert [(limit["a_unit_more_adds"], limit["would_more_help"]) for limit in found["limits"]] == [(0, "no")]


def test_without_the_paper_january_is_short_by_50(template):
    cli("solve", template, "--in-place")
    row = [row[0] for row in stored_rows(template, "Cash")].index("Commercial paper") + 1
    run = cli(
        "solve", edit_cells(template, "Cash", **{f"{column}{row}": None for column in "ABCDE"}), "--in-place", "--json"
    )
    assert run.status == 1
    assert first_shortfall(run.records[0]["shortfall"]) == ("Jan", pytest.approx(50), ["Credit line limit"])
    texts = [row[0] for row in stored_rows(template, "Plan") if row[0]]
    assert "The forecast cannot be funded. Cash first runs out in Jan, short by 50." in texts
    assert "Deals" not in texts


def test_a_later_shortfall_and_one_that_no_limit_causes():
    plan = monthly([LINE], (-50, -20, -40, 500, 0, 0))
    assert first_shortfall(plan.shortfall) == ("Mar", pytest.approx(11.205), ["Line limit"])
    assert math.isnan(plan.closing_cash)
    assert plan.deals.empty
    assert first_shortfall(monthly([LINE], (0, 0, 0, 0, 0, -5)).shortfall) == ("Jun", pytest.approx(5), [])


def test_borrowing_below_the_deposit_rate_is_explained():
    plan = monthly([PAPER | {"Rate": 0.001}, DEPOSIT])
    assert plan.status == "unbounded"
    assert "no limit can be borrowed" in plan.message


@pytest.mark.parametrize("seed", range(12))
def test_a_bank_that_replays_the_deals_agrees(seed):
    case = random_case(seed)
    plan = plan_cash(**case)
    assert plan.status == "optimal"
    assert Bank(case).replay(plan.deals) == pytest.approx(plan.closing_cash, abs=1e-6)
    balances = plan.balances
    assert balances.iloc[:, 1:-1].sum(axis=1).to_numpy() == pytest.approx(balances["closing"].to_numpy(), abs=1e-6)


def test_the_replay_catches_a_bad_plan():
    case = random_case(0)
    deals = plan_cash(**case).deals
    with pytest.raises(AssertionError):
        Bank(case).replay(deals.drop(deals.index[deals["action"].isin(["Draw", "Borrow"])][0]))


def with_flows(case, *extra):
    more = pd.DataFrame(extra, columns=case["forecast"].columns)
    return plan_cash(**case | {"forecast": pd.concat([case["forecast"], more])}).closing_cash


def with_instrument(case, name, column, change):
    changed = {"instruments": case["instruments"].copy(), "rate_changes": case["rate_changes"].copy()}
    for table in changed.values():
        if column in table:
            table.loc[table["Instrument"] == name, column] += change
    return plan_cash(**case | changed)


@pytest.mark.parametrize("seed", range(4))
def test_the_advice_holds_under_re_solving(seed):
    case = random_case(seed, sizes=False)
    plan = plan_cash(**case)
    for period, up, rise, down, fall, deferral in plan.cash_values.iloc[3:-1:12].to_numpy():
        for step, worth in (min(rise, 500), up), (-min(fall, 500), down):
            assert with_flows(case, (period, step)) == pytest.approx(plan.closing_cash + step * worth, abs=1e-7)
        gains = [
            with_flows(case, (period, 0.01), (LAST, -0.01 * (1 + deferral + off))) - plan.closing_cash
            for off in (-1e-4, 1e-4)
        ]
        assert gains[0] > 0 > gains[1]
    for name, gain in plan.limits[["limit", "a_unit_more_adds"]].to_numpy()[:4]:
        raised = with_instrument(case, name.removesuffix(" limit"), "Limit", 1e-3)
        assert (raised.closing_cash - plan.closing_cash) / 1e-3 == pytest.approx(gain, abs=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_an_unused_instrument_comes_in_at_the_rate_given(seed):
    case = random_case(seed, sizes=False)
    case["instruments"].loc[[1, 2, 4], "Rate"] += [0.08, 0.08, -0.04]
    case["instruments"].loc[1, "Drawing cost"] = 5e-4
    case["rate_changes"] = case["rate_changes"][:1]
    unused = plan_cash(**case).unused
    assert {"Small line", "Paper", "Fixed"} <= set(unused["instrument"])
    for name, move in unused[["instrument", "must_move_by"]].to_numpy():
        for off, is_used in (-5e-6, False), (5e-6, True):
            deals = with_instrument(case, name, "Rate", move + math.copysign(1, move) * off).deals
            assert (name in set(deals[deals["action"] != "Already done"]["instrument"])) is is_used


def test_a_degenerate_period_has_two_values():
    plan = monthly([LINE, DEPOSIT], (0, 0, 0, 0, 0, 10))
    may = plan.cash_values.iloc[4]
    assert (may["a_unit_more_adds"], may["a_unit_less_costs"]) == pytest.approx((1.003, 1.01))
    assert plan.deferral("Apr", "may") == pytest.approx(0.003)
    with pytest.raises(xlsolver.ModelError, match="the earlier first"):
        plan.deferral("May", "Apr")


def test_a_lines_drawings_keep_to_their_ticket():
    plan = monthly([LINE | {"Minimum ticket": 30, "Lot": 10}], (-5, -10, -20, 0, 60, 0))
    assert plan.deals[["date", "action", "amount"]].to_numpy().tolist() == [["Jan", "Draw", 40], ["May", "Repay", 40]]


def test_amounts_in_hundreds_of_billions():
    plan = monthly([LINE | {"Limit": 1e11}, PAPER, DEPOSIT], [flow * 1e9 for flow in (-150, -100, 200, -200, 50, 300)])
    assert plan.closing_cash == pytest.approx(92.4969491525e9)
    assert len(plan.deals) == len(monthly().deals)


def test_the_daily_plan_closes_in_libreoffice_and_has_its_charts(tmp_path):
    import openpyxl

    cli("new", "cashflow-daily", tmp_path / "a.xlsx")
    (found,) = cli("solve", tmp_path / "a.xlsx", "--json").records
    assert {"Revolver", "Paper", "Summer loan", "Call account"} <= {deal["instrument"] for deal in found["deals"]}
    (copy,) = recalculated([tmp_path / "a.solved.xlsx"], tmp_path / "office")
    rows = stored_rows(copy, "Plan")
    top = next(place for place, row in enumerate(rows) if row[9] == "Check") + 1
    balances = rows[top : top + len(found["balances"])]
    assert {row[9] for row in balances} == {0}
    assert balances[-1][8] == pytest.approx(found["objective"])
    assert len(openpyxl.load_workbook(copy)["Plan"]._charts) == 2
