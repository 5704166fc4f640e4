import numpy as np
import pytest

from tests.support.cases import best, is_feasible, near, restated, seeds_of, small_program, textbook
from tests.support.data import TEXTBOOK, public_data
from xlsolver import Model, Solution, Status, solve
from xlsolver.engine.outcome import Outcome
from xlsolver.files.reading import read_model
from xlsolver.matrix import Matrix


def only(program, members):
    def chosen(kind, count):
        return np.isin(np.arange(count), [member.position for member in members if member.kind == kind])

    rows, columns = chosen("constraint", len(program.rhs)), len(program.cost)
    return program._replace(
        matrix=Matrix(program.matrix.shape, program.matrix.to_dense() * rows[:, None]),
        rhs=program.rhs * rows,
        lower=np.where(chosen("lower", columns), program.lower, -np.inf),
        upper=np.where(chosen("upper", columns), program.upper, np.inf),
        integer=chosen("integer", columns),
    )


def assert_irreducible(program, conflict, every=1):
    assert conflict.irreducible and not is_feasible(only(program, conflict.members))
    for left_out in conflict.members[::every]:
        assert is_feasible(only(program, [member for member in conflict.members if member is not left_out]))


def least_total(program, row_weights, column_weights):
    """By a formulation of its own: extra columns take up what the rows and the bounds cannot."""
    A, (rows, columns) = program.matrix.to_dense(), program.matrix.shape
    caps = np.r_[np.full(2 * rows, np.inf), np.where(np.r_[program.upper, program.lower] != 0, np.inf, 0)]
    return best(
        program,
        matrix=Matrix((rows, 3 * columns + 2 * rows), np.hstack([A, np.eye(rows), -np.eye(rows), A, -A])),
        cost=np.r_[np.zeros(columns), row_weights, row_weights, column_weights, column_weights],
        lower=np.r_[program.lower, np.zeros(len(caps))],
        upper=np.r_[program.upper, caps],
        maximise=False,
        constant=0.0,
    )


def test_the_third_row_plays_no_part():
    solution = textbook("infeasible").solve()
    assert solution.conflict.names == ["row1", "row2"]
    assert solution.relaxation.total == near(3)
    assert solution.ties is solution.true_duals is solution.runaway is None


@pytest.mark.parametrize("amount", [1, 1e9])
def test_without_paper_january_is_short_by_fifty(amount):
    problem = TEXTBOOK["financing"]["problem"]
    upper = np.where(np.isin(np.arange(14), [5, 6, 7]), 0, problem["upper"])
    b = np.array([150, -100, -200, -200, -50, -300])
    solution = solve(**problem | {"b": b * amount, "upper": upper * amount})
    assert solution.conflict.names == ["row1", "x9 >= 0", f"x1 <= {100 * amount:.0f}", "x6 <= 0"]
    assert solution.relaxation.total / amount == near(50)


def test_an_empty_row_is_a_conflict_by_itself():
    solution = solve([1, 1], [[1, 1], [0, 0]], [4, 3], ["<=", ">="])
    assert solution.conflict.names == ["row2"]
    assert [(change.limit.name, change.to) for change in solution.relaxation.changes] == [("row2", 0)]


def test_crossed_bounds():
    program = Model([1, 1], [[1, 1]], [9]).program._replace(lower=np.array([0, 5.0]), upper=np.array([9, 3.0]))
    solution = Solution(program, Outcome(Status.INFEASIBLE, "dual"), ["x1", "x2"], ["row1"])
    assert solution.conflict.names == ["x2 >= 5", "x2 <= 3"]
    assert solution.relaxation.total == near(2)


@pytest.mark.parametrize("seed", seeds_of(Status.INFEASIBLE, 30))
def test_conflicts_are_irreducible_and_relaxations_are_least(seed):
    program = small_program(seed, False)
    model, units = restated(program, seed)
    solution = model.solve()
    assert_irreducible(program, solution.conflict)
    mended = {"constraint": program.rhs.copy(), "lower": program.lower.copy(), "upper": program.upper.copy()}
    for change in solution.relaxation.changes:
        unit = (units.b if change.limit.kind == "constraint" else units.x)[change.limit.position]
        assert abs(change.by) > 1e-6 * unit
        mended[change.limit.kind][change.limit.position] = change.to / unit
    assert is_feasible(program._replace(rhs=mended["constraint"], lower=mended["lower"], upper=mended["upper"]))
    size = np.median(units.b)
    assert solution.relaxation.total / size == near(least_total(program, units.b / size, units.x / size), 1e-6)


def test_a_conflict_that_only_whole_numbers_make():
    solution = solve([1, 1, 1], [[2, 0, 0], [2, 0, 0], [1, 1, 1]], [1.5, 0.5, 9], ["<=", ">=", "<="], integer=True)
    assert solution.conflict.names == ["row1", "row2", "x1 is a whole number"]
    assert_irreducible(solution.program, solution.conflict)
    assert solution.relaxation.total == near(0.5)


def test_a_yes_or_no_variable_is_never_stretched():
    solution = solve([1, 1], [[10, 10]], [35], ">=", integer="bin")
    assert solution.conflict.names == ["row1", "x1 <= 1", "x2 <= 1"]
    assert [(change.limit.name, change.by) for change in solution.relaxation.changes] == [("row1", near(-15))]


@pytest.mark.parametrize("name", ["galenet", "itest6", "forest6", "chemcom", "bgprtr"])
def test_netlib_conflicts(name):
    solution = read_model(public_data("netlib") / "infeasible" / f"{name}.mps.gz").solve()
    assert_irreducible(solution.program, solution.conflict, every=5)


def test_two_variables_run_away_together():
    runaway = textbook("unbounded").solve().runaway
    assert runaway.names == ["x1", "x2"] and runaway.steps == near([1, 1]) and runaway.objective_step == near(8)


def test_whole_numbers_run_away_too():
    assert Model(**TEXTBOOK["unbounded"]["problem"], integer=True).solve().runaway.names == ["x1", "x2"]


@pytest.mark.parametrize("seed", seeds_of(Status.UNBOUNDED, 18))
def test_the_runaway_variables_are_enough_to_run_away(seed):
    program = small_program(seed, False)
    model, units = restated(program, seed)
    runaway, step = model.solve().runaway, np.zeros(len(program.cost))
    step[runaway.positions] = runaway.steps / units.x[runaway.positions]
    assert runaway.objective_step / units.objective == pytest.approx(program.cost @ step)
    step /= np.abs(step).max()
    assert np.abs(step[runaway.positions]).min() > 1e-6
    cone = {name: np.where(np.isfinite(bound := getattr(program, name)), 0, bound) for name in ("lower", "upper")}
    assert (cone["lower"] <= step).all() and (step <= cone["upper"]).all()
    assert is_feasible(program._replace(rhs=0 * program.rhs, lower=step, upper=step))
    assert (runaway.objective_step > 0) == program.maximise
