import math

import numpy as np
import pytest

from tests.support.kernels import either_kernels, lose_fast_code  # noqa: F401
from tests.support.programs import reference
from xlsolver.engine import certify, driver, guessing, progress
from xlsolver.engine.highs_run import Run
from xlsolver.engine.outcome import held_fixed
from xlsolver.engine.windows import Windows
from xlsolver.modelling.builder import Builder
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL, Status


def plan_with_tickets(days, seed=0, overdraft=math.inf):
    """Deposits of three and five days and loans of four come in lots of 100, and of 300 or more."""
    built, day, periods = Builder(), np.arange(days), []

    def deals(key, tenor, sign, rate, most=math.inf):
        amounts = built.variables(key, days - tenor, upper=most)
        built.add(cash[:-tenor], amounts, sign)
        built.add(cash[tenor:], amounts, -sign * (1 + rate * tenor))
        periods.append(day[:-tenor])
        return amounts

    flows = np.random.default_rng(seed).normal(0, 400, days)
    cash = built.rows("cash", days, EQUAL, flows + 5000 * (day == days - 1))
    deals("kept", 1, 1, 0.001)
    deals("overdraft", 1, -1, 0.01, overdraft)
    for tenor, sign, rate in (3, 1, 0.002), (5, 1, 0.0022), (4, -1, 0.004):
        amounts, count = deals(tenor, tenor, sign, rate), days - tenor
        lots, on = (built.variables((tenor, most), count, upper=most, whole=True) for most in (math.inf, 1))
        periods += [day[:-tenor]] * 2
        for relation, whole, size in (EQUAL, lots, 100), (AT_LEAST, on, 300), (AT_MOST, on, 9000):
            built.add(built.rows((tenor, relation), count, relation), [amounts, whole], [[1], [-size]])
    built.add(cash[-1], built.variables("closing", 1, -math.inf, cost=1), 1)
    return built.program(True)._replace(periods=np.concatenate([*periods, day[-1:]]).astype(np.int32))


def value_of(program, plan):
    return driver.solve(held_fixed(program, plan)).objective


def windows_of(program):
    return Windows(program, driver.solve(program._replace(integer=None)), lambda: None)


@pytest.mark.parametrize("overdraft", [math.inf, 0])
@pytest.mark.parametrize("seed", range(3))
def test_a_sweep_gives_a_plan_and_one_window_over_all_periods_gives_the_optimum(seed, overdraft):
    program = plan_with_tickets(9, seed, overdraft)
    windows = windows_of(program)
    *_, plan = windows.sweep(20)
    values = [value_of(program, each) for each in (plan, *windows.improvements(plan, 20, 10**6))]
    assert windows.is_swept and values == sorted(values)
    assert values[-1] == pytest.approx(reference(program)[1], abs=1e-3)


@pytest.mark.usefixtures("either_kernels")
def test_narrow_windows_only_improve():
    windows = windows_of(program := plan_with_tickets(7, 1))
    *_, plan = windows.sweep(0)
    assert all(value_of(program, each) > value_of(program, plan) for each in windows.improvements(plan, 2, 5))


@pytest.mark.parametrize("has_fast_code", [True, False])
@pytest.mark.parametrize("overdraft", [math.inf, 0])
def test_the_periods_change_no_optimum(overdraft, has_fast_code, monkeypatch):
    monkeypatch.setattr(guessing, "_LEAST_WHOLE_NUMBERS", 0)
    monkeypatch.setattr(guessing, "_LEAST_PERIODS", 0)
    if not has_fast_code:
        lose_fast_code(monkeypatch)
    outcome = driver.solve(program := plan_with_tickets(11, 2, overdraft))
    assert guessing.suits(program) and certify.check(program, outcome) is None
    assert (outcome.status, outcome.objective) == (Status.OPTIMAL, pytest.approx(reference(program)[1]))


def test_no_whole_plan_is_still_infeasible(monkeypatch):
    monkeypatch.setattr(guessing, "_LEAST_WHOLE_NUMBERS", 0)
    program = plan_with_tickets(15, 0)
    halves = program._replace(rhs=np.where(np.arange(len(program.rhs)) == 18, 50.0, program.rhs))
    no_deal = halves._replace(upper=np.where(np.arange(len(program.cost)) == 31, 120.0, program.upper))
    assert driver.solve(no_deal._replace(integer=None)).status is Status.OPTIMAL
    assert driver.solve(no_deal).status is Status.INFEASIBLE


@pytest.mark.parametrize("calls", [60, 900])
def test_a_stop_during_the_sweep_or_after_it_leaves_a_plan_and_its_gap_in_money(calls, monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_ASKING", 0)
    monkeypatch.setattr(Run, "_on_plan", lambda *_: None)
    program, asked = plan_with_tickets(120), iter(range(10**9))
    with progress.cancellable(lambda: next(asked) >= calls):
        outcome = driver.solve(program)
    assert outcome.interrupted and certify.is_feasible(program, outcome.x)
    assert (outcome.x[program.integer] % 1 == 0).all()
    distance = driver.solve(program._replace(integer=None)).objective - outcome.objective
    assert f"at most {math.ceil(100 * distance) / 100:,.2f} from it" in outcome.message
