import numpy as np
import pandas as pd
import pytest

from benchmarks import families
from tests.support.cases import best, near, restated, small_program, textbook
from tests.support.programs import reference
from xlsolver import Model, ModelError, Status, solve
from xlsolver.matrix import Matrix
from xlsolver.solution import Sides


def brewery():
    A = pd.DataFrame([[5, 15], [4, 4]], index=["Corn", "Hops"], columns=["Ale", "Beer"])
    return Model([13, 23], A, [480, 160], sense="max")


def test_the_duals_predict_a_change_within_range():
    answer = textbook("two-products").solve().what_if(b=[500, 160])
    assert (answer.objective, answer.predicted, answer.exact) == (near(820), near(820), True)


def test_a_change_out_of_range_is_solved_again():
    answer = brewery().solve().what_if(b={"Hops": 120})
    assert (answer.objective, answer.predicted, answer.exact) == (near(690), near(720), False)
    assert answer.solution.x == near([0, 30]) and answer.solution.rhs == near([480, 120])


def test_a_change_that_leaves_no_plan():
    answer = brewery().solve().what_if(b={1: -1})
    assert answer.status is Status.INFEASIBLE and np.isnan(answer.objective) and not answer.exact
    assert answer.solution.conflict.names == ["Hops", "Ale >= 0", "Beer >= 0"]


def test_whole_numbers_are_never_predicted():
    answer = solve([5], [[2]], [5], sense="max", integer=True).what_if(b=[6])
    assert (answer.objective, answer.predicted, answer.exact) == (15, near(np.nan), False)


@pytest.mark.parametrize("seed", range(36))
def test_what_if_agrees_with_solving_afresh(seed):
    program, rng = small_program(seed), np.random.default_rng(seed)
    model, units = restated(program, seed)
    b = program.rhs + rng.integers(-2, 3, len(program.rhs)) / 2 * (seed % 4 != 0)
    c = program.cost + rng.integers(-1, 2, len(program.cost)) / 2 * (seed % 2 == 0)
    answer = model.solve().what_if(b * units.b, c * units.c)
    status, objective = reference(program._replace(rhs=b, cost=c))
    assert answer.status is status and answer.objective / units.objective == near(objective)
    assert answer.exact == (answer.predicted / units.objective == near(objective))


@pytest.mark.parametrize("moved", ["b", "c", "bc"])
@pytest.mark.parametrize("seed", range(9))
def test_scenarios_agree_with_solving_afresh(seed, moved):
    program, rng = small_program(seed, solvable=seed < 6), np.random.default_rng(seed)
    model, units = restated(program, seed)
    b = program.rhs + rng.integers(-4, 5, (12, len(program.rhs))) * ("b" in moved)
    c = program.cost + rng.integers(-1, 2, (12, len(program.cost))) * ("c" in moved)
    found = model.solve_many(b * units.b if "b" in moved else None, c * units.c if "c" in moved else None)
    for index, plan in enumerate(found.x / units.x):
        scenario = program._replace(rhs=b[index], cost=c[index])
        status, objective = reference(scenario)
        assert found.status[index] is status and found.objective[index] / units.objective == near(objective)
        assert (
            np.isnan(plan).all() if np.isnan(objective) else best(scenario, lower=plan, upper=plan) == near(objective)
        )


@pytest.mark.parametrize("amount", [1, 1e9])
def test_many_forecasts(amount):
    problem = families.financing()
    problem["upper"][5:8] = 160
    forecasts, program = families.forecasts(problem, 600, 60), Model(**problem).program
    found = Model(**problem | {"b": problem["b"] * amount, "upper": problem["upper"] * amount}).solve_many(
        b=forecasts * amount
    )
    assert found.objective[::6] / amount == near([best(program, rhs=b) for b in forecasts[::6]], 1e-9)
    assert {type(status) for status in found.status} == {Status}
    solved = found.status == "optimal"
    assert found.x[solved] @ problem["A"].T / amount == near(forecasts[solved])
    assert (found.x[solved] >= program.lower * amount).all() and (found.x[solved] <= program.upper * amount).all()
    summary = found.summary()
    assert summary["Infeasible"] == np.isnan(found.objective).sum() == (found.status == "infeasible").sum() > 0
    assert summary["Median"] == near(np.nanmedian(found.objective))


@pytest.mark.parametrize("seed", range(12))
def test_scenarios_that_share_a_basis_are_settled_together(seed):
    program = small_program(seed)
    model, units = restated(program, seed)
    b = np.tile(program.rhs + np.random.default_rng(seed).integers(-2, 3, (8, len(program.rhs))) / 2, (150, 1))
    expected = [best(program, rhs=sides) for sides in b[:8]]
    assert model.solve_many(b=b * units.b).objective / units.objective == near(np.tile(expected, 150))


def test_scenario_columns_are_matched_by_label():
    b = pd.DataFrame({"Hops": [160, 120], "Corn": [500, 480]}, index=["wet", "dry"])
    table = brewery().solve_many(b=b).table()
    assert table["Objective"].to_dict() == near({"wet": 820, "dry": 690})
    assert table.loc["dry", "Beer"] == near(30)
    assert brewery().solve_many(b={"Hops": [120, -1]}).objective == near([690, np.nan])
    c = pd.DataFrame({"Beer": [24, 23]}, index=["dry", "wet"])
    assert brewery().solve_many(b=b, c=c).objective == near([820, 720])


def test_a_model_without_labels_takes_columns_in_order():
    b = pd.DataFrame({"Corn": [500], "Hops": [160]})
    assert textbook("two-products").solve_many(b=b).objective == near([820])


def test_whole_number_scenarios():
    assert Model([5], [[2]], [5], sense="max", integer=True).solve_many(b=[5, 6, -1]).objective == near(
        [10, 15, np.nan]
    )


def test_no_scenarios_and_no_time():
    assert len(brewery().solve_many(b=np.zeros((0, 2)))) == 0
    assert brewery().solve_many(b=[[1, 2]], time_limit=0).status.tolist() == [Status.STOPPED]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "Neither b nor c"),
        ({"b": [[1, 2, 3]]}, "Give a row of 2"),
        ({"b": [[1, np.nan]]}, r"b\[0, 1\] is nan"),
        ({"b": [[1, 2]], "c": [[1, 2], [3, 4]]}, "different numbers of rows"),
        ({"b": pd.DataFrame({"Corn": [1], "Hop": [2]})}, "no entry has the label 'Hop'"),
        ({"b": [[1, 2]], "engine": "fast"}, "no engine"),
    ],
)
def test_bad_scenarios(arguments, words):
    with pytest.raises(ModelError, match=words):
        brewery().solve_many(**arguments)


def test_a_readers_aids_stay_out_of_sight():
    """Two-products with a free variable for the total, written as "total + 10 <= 50"."""
    A = [[5, 15, 0], [0, 0, 1], [1, 1, -1]]
    program = Model([13, 23, 0], A, [480, 40, 0], ["<=", "<=", "="], "max", [0, 0, -np.inf]).program
    sides = Sides(np.array([480.0, 50.0]), np.array([0.0, 10.0]), Matrix((2, 3), np.zeros((2, 3))))
    model = Model.from_program(program, ["Ale", "Beer"], ["Corn", "Total"], sides)
    solution = model.solve()
    assert solution.constraint_table().loc["Total"].tolist()[1:] == near([8, 8, 50, 56, 50, 0])
    assert solution.ties.highest == near([12, 28]) and solution.true_duals.holds_up == near([120, 56])
    assert model.sweep(b="Total").breakpoints == near([42, 106])
    assert model.solve_many(b=[[480, 40]]).x == near(np.array([[0, 30]]))
    short = solution.what_if(b={"Total": 9}).solution
    assert short.conflict.names == ["Total", "Ale >= 0", "Beer >= 0"]
    assert [(change.limit.name, change.to) for change in short.relaxation.changes] == [("Total", near(10))]
