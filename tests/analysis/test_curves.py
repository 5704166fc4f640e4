import numpy as np
import pytest

from benchmarks import families
from tests.support.cases import best, near, restated, small_program, textbook
from tests.support.data import TEXTBOOK
from xlsolver import Model, ModelError, Status


@pytest.mark.parametrize("amount", [1, 1e9])
def test_the_second_resource_breaks_at_128_and_384(amount):
    problem = TEXTBOOK["two-products"]["problem"]
    curve = Model(**problem | {"b": problem["b"] * amount}).sweep(b="row2")
    assert curve.breakpoints / amount == near([128, 384])
    assert curve.values / amount == near([0, 128, 384]) and curve.objective / amount == near([0, 736, 1248])
    assert curve.slopes == near([np.nan, 5.75, 2, 0])
    assert (curve.below, curve.above) == (Status.INFEASIBLE, Status.OPTIMAL)
    assert [curve.at(value * amount) / amount for value in (-1, 120, 1000)] == near([np.nan, 690, 1248])


def test_a_cost_between_two_limits():
    curve = textbook("two-products").sweep(c=0, low=5, high=30)
    assert curve.values == near([5, 23 / 3, 23, 30]) and curve.slopes == near([np.nan, 0, 12, 40, np.nan])
    assert curve.below is curve.above is None
    assert curve.table()["Objective"].tolist() == near([736, 736, 920, 1200])


def test_a_far_end_does_not_blur_the_curve():
    model = Model([1.1], [[1]], [0.003], sense="max", lower=-3e14, upper=0.004)
    assert model.sweep(b=0).at(0.003) == pytest.approx(0.0033, rel=1e-12)


def test_a_straight_line_keeps_the_current_value():
    curve = Model([2], [[1]], [5], "=", lower=-np.inf).sweep(b=0)
    assert curve.values == near([5]) and curve.slopes == near([2, 2]) and not len(curve.breakpoints)


def test_a_model_with_no_answer_can_have_one_further_along():
    assert textbook("infeasible").sweep(b="row1").values == near([5])
    curve = textbook("unbounded").sweep(c="x1")
    assert curve.values == near([-5]) and curve.above is Status.UNBOUNDED
    assert textbook("infeasible").sweep(b="row3").below is Status.INFEASIBLE


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "either b or c"),
        ({"b": 0, "c": 0}, "either b or c"),
        ({"b": "Corn"}, "no entry has the label 'Corn'"),
        ({"b": 2}, "no entry has the label 2"),
        ({"b": [0, 0]}, "all zeros"),
        ({"c": [1, 2, 3]}, "3 entries"),
        ({"b": 0, "low": 5, "high": 5}, "Make low the smaller"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(ModelError, match=words):
        textbook("two-products").sweep(**arguments)


def assert_curve(curve, objective_at, unit=1.0, every=1):
    values = curve.values
    if not len(values):
        assert np.isnan([objective_at(value) for value in np.linspace(-30, 30, 21)]).all()
        return
    probes = np.r_[values, (values[1:] + values[:-1]) / 2][::every]
    ends = (curve.below, values[0], -1), (curve.above, values[-1], 1)
    beyond = [value + sign * step for status, value, sign in ends if status for step in (0.01, 1000)]
    for value in *probes, *beyond:
        assert curve.at(value) / unit == near(objective_at(value)), value
    assert curve.slopes[1:-1] * np.diff(values) / unit == near(np.diff(curve.objective) / unit)
    assert (np.diff(values) > 1e-9).all()


@pytest.mark.parametrize("moved", ["b", "c"])
@pytest.mark.parametrize("seed", range(36))
def test_curves_agree_with_solving_again(seed, moved):
    program = small_program(seed, solvable=seed % 4 > 0)
    model, units = restated(program, seed)
    name = {"b": "rhs", "c": "cost"}[moved]
    vector = getattr(program, name)
    direction = np.random.default_rng(seed).integers(-2, 3, len(vector)) * (seed % 2)
    direction[seed % len(vector)] = 1
    curve = model.sweep(**{moved: direction * getattr(units, moved)})
    assert_curve(curve, lambda value: best(program, **{name: vector + value * direction}), units.objective)
    assert len(curve.values) == 1 or not (np.abs(np.diff(curve.slopes)) < 1e-7 * units.objective).any()


def test_a_daily_forecast_has_many_breakpoints():
    model = Model(**families.daily_cash(365))
    curve, program = model.sweep(b=np.ones(365), low=-0.1, high=0.1), model.program
    assert len(curve.breakpoints) > 10 and (np.diff(curve.slopes[1:-1]) < 0).all()
    assert_curve(curve, lambda value: best(program, rhs=program.rhs + value), every=20)
