import numpy as np
import pytest

from benchmarks import families
from tests.support.cases import best, near, restated, small_program, textbook
from tests.support.data import TEXTBOOK
from xlsolver import Model, ModelError, solve


def test_a_degenerate_corner_has_one_dual_for_a_rise_and_another_for_a_fall():
    duals = textbook("three-sites-degenerate").solve().true_duals
    assert duals.up == near([0, 1, 0])
    assert duals.down == near([0, 2.5, 1.5])
    assert duals.holds_up == near([np.inf, 12, np.inf])
    assert duals.holds_down == near([4, 12, 12])


@pytest.mark.parametrize("amount", [1.0, 1e9, 1e-3])
@pytest.mark.parametrize("name", ["financing", "financing-350"])
def test_duals_hold_further_than_one_basis_says(name, amount):
    problem, expected = TEXTBOOK[name]["problem"], TEXTBOOK[name]["expected"]
    duals = solve(**problem | {key: problem[key] * amount for key in ("b", "lower", "upper")}).true_duals
    assert duals.up == near(expected["duals"]) and duals.down == near(expected["duals"])
    assert duals.holds_up / amount == near(expected["dual_holds_up"])
    assert duals.holds_down / amount == near(expected["dual_holds_down"])


def test_a_move_that_leaves_no_plan_has_an_infinite_dual():
    duals = solve([2], [[1]], [5], ">=", upper=5).true_duals
    assert [side[0] for side in duals] == near([np.inf, 2, 0, 5])


def test_a_small_slack_beside_hundreds_of_billions_is_not_degeneracy():
    duals = solve([1, 1], [[1, 0], [0, 1], [0, 1]], [3e11, 0.003, 0.004], sense="max").true_duals
    assert duals.up == near([1, 1, 0])
    assert duals.holds_up == near([np.inf, 0.001, np.inf])


@pytest.mark.parametrize("seed", range(36))
def test_each_dual_holds_as_far_as_it_says_and_no_further(seed):
    program = small_program(seed)
    model, units = restated(program, seed)
    duals, base = model.solve().true_duals, best(program)
    for row, unit in enumerate(np.eye(len(program.rhs))):
        for sign, rates, holds in (1, duals.up, duals.holds_up), (-1, duals.down, duals.holds_down):
            rate, reach = rates[row] * units.b[row] / units.objective, holds[row] / units.b[row]
            if np.isinf(rate):
                assert reach == 0 and np.isnan(best(program, rhs=program.rhs + sign * 1e-3 * unit))
                continue
            step = sign * min(reach, 1e4)
            assert reach > 1e-6 and best(program, rhs=program.rhs + step * unit) == near(base + step * rate)
            if np.isfinite(reach):
                step += sign * 0.1
                assert best(program, rhs=program.rhs + step * unit) != near(base + step * rate)


def test_daily_cash_agrees_with_solving_again():
    model = Model(**families.daily_cash(365))
    solution = model.solve()
    duals, program = solution.true_duals, model.program
    for row in range(0, 365, 90):
        step = min(duals.holds_up[row], 50.0)
        moved = program.rhs + step * (np.arange(365) == row)
        assert best(program, rhs=moved) == near(solution.objective + step * duals.up[row], 1e-9)


def test_a_new_product_pays_from_a_price_of_ten():
    assert textbook("two-products").solve().break_even([4, 3]) == near(10)


def test_a_new_activity_is_priced_by_the_duals_that_apply_to_it():
    solution = textbook("three-sites-degenerate").solve()
    assert solution.break_even({"row2": 1}) == near(2.5)
    assert solution.break_even({"row3": 1}) == near(1.5)
    assert solution.break_even([0, 1, 1]) == near(2.5)


@pytest.mark.parametrize("seed", range(18))
def test_a_new_activity_pays_just_past_its_break_even(seed):
    program = small_program(seed)
    model, units = restated(program, seed)
    column = np.random.default_rng(seed).integers(-2, 3, len(program.rhs))
    price = model.solve().break_even(column * units.b) / units.objective
    forced = best(program, rhs=program.rhs - 1e-3 * column)
    assert np.isnan(forced) if np.isinf(price) else (best(program) - forced) / 1e-3 == near(price, 1e-6)


def test_whole_numbers_get_no_true_duals_and_no_price():
    solution = solve([5, 4], [[6, 4]], [25], sense="max", integer=True)
    assert solution.true_duals is None
    with pytest.raises(ModelError, match="whole numbers"):
        solution.break_even([1])
