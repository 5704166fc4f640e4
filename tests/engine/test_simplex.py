import time

import numpy as np
import pytest
import scipy.sparse as sp

from benchmarks import families
from tests.support.data import TEXTBOOK
from tests.support.interrupts import ctrl_c_on_progress
from tests.support.kernels import either_kernels, use_kernels  # noqa: F401
from tests.support.programs import assert_right, random_program, reference
from xlsolver import Model, Status
from xlsolver.engine import binding, certify, jit, pacing, ranging, reserve, simplex, small
from xlsolver.engine.kernels.simplex import lu_solves, pricing, violations
from xlsolver.engine.outcome import BASIC
from xlsolver.matrix import Matrix

INF = np.inf
both_methods = pytest.mark.parametrize("method", ["dual", "primal"])
both_kernels = pytest.mark.usefixtures("either_kernels")


@pytest.fixture(autouse=True, scope="module")
def _compiled():
    jit.load("simplex")


def solved(program, method="dual", **options):
    outcome = simplex.solve(program, method, **options)
    assert outcome.status is not Status.ERROR
    assert certify.check(program, outcome) is None
    return outcome


def program_of(*arguments, **named):
    return Model(*arguments, **named).program


def in_other_units(program, seed):
    """Each row and variable in a unit of its own, up to ten decades apart. The objective stays the same."""
    rng = np.random.default_rng(seed)
    rows, columns = (10 ** rng.uniform(-5, 5, size) for size in program.matrix.shape)
    matrix = Matrix(program.matrix.shape, program.matrix.to_dense() * rows[:, None] * columns)
    lower, upper = program.lower / columns, program.upper / columns
    return program._replace(
        cost=program.cost * columns, matrix=matrix, rhs=program.rhs * rows, lower=lower, upper=upper
    )


@both_kernels
@both_methods
@pytest.mark.parametrize("name", TEXTBOOK)
def test_textbook(name, method):
    program, expected = program_of(**TEXTBOOK[name]["problem"]), TEXTBOOK[name]["expected"]
    outcome = solved(program, method)
    assert (outcome.status, outcome.engine) == (expected["status"], method)
    if outcome.status is Status.OPTIMAL:
        found = {**outcome._asdict(), **ranging.ranges(program, outcome)._asdict()}
        for field in expected.keys() & found.keys() - {"status"}:
            np.testing.assert_allclose(found[field], expected[field], rtol=1e-8, atol=1e-9, err_msg=field)


@both_methods
@pytest.mark.parametrize(("rows", "columns", "density"), [(3, 5, 0.7), (12, 8, 0.4), (25, 40, 0.2), (60, 90, 0.5)])
def test_degenerate_programs_agree_with_highs(method, rows, columns, density):
    for seed in range(30):
        program = random_program(seed, rows, columns, density, solvable=seed % 2)
        assert_right(program, solved(program, method))


@both_methods
def test_badly_scaled_programs_agree_with_highs_on_their_plain_form(method):
    for seed in range(80):
        program = random_program(seed, 10, 15, solvable=seed % 3)
        outcome, (status, objective) = solved(in_other_units(program, seed), method), reference(program)
        assert outcome.status is status
        assert outcome.objective == pytest.approx(objective, rel=1e-8, abs=1e-8, nan_ok=True)


@both_methods
def test_interpreted_compiled_and_short_cut_agree_to_the_bit(monkeypatch, method):
    for seed in range(8):
        program = in_other_units(random_program(seed, 25, 30), seed)
        quick = small.checked_optimum(program, method)
        answers = [(quick, ranging.ranges(program, quick))]
        for compiled in True, False:
            with monkeypatch.context() as patch:
                use_kernels(patch, compiled)
                outcome = solved(program, method)
                answers.append((outcome, ranging.ranges(program, outcome)))
        np.testing.assert_equal(answers[0], answers[1])
        np.testing.assert_equal(answers[1], answers[2])


def test_the_short_cut_leaves_a_program_without_an_optimum_alone():
    assert small.checked_optimum(program_of(**TEXTBOOK["unbounded"]["problem"]), "dual") is None


def test_slicing_changes_nothing(monkeypatch):
    program = program_of(**families.daily_cash(120))
    whole = solved(program)
    monkeypatch.setattr(pacing, "_FIRST_SLICE_ENTRIES", 0)
    monkeypatch.setattr(pacing, "_SLICE_SECONDS", 0)
    np.testing.assert_equal(solved(program), whole)


@both_methods
@pytest.mark.parametrize("unit", [1e-9, 1e-3, 7.0, 1e6, 1e9, 1e13])
@pytest.mark.parametrize("problem", [families.financing(), families.daily_cash(100)], ids=["financing", "daily"])
def test_the_plan_is_the_same_in_any_currency_unit(problem, unit, method):
    program = program_of(**problem)
    plain = solved(program, method)
    other = solved(
        program._replace(rhs=program.rhs * unit, upper=program.upper * unit, cost=program.cost / 3e4), method
    )
    np.testing.assert_allclose(other.x / unit, plain.x, rtol=1e-9)


@both_methods
def test_a_small_amount_survives_beside_a_huge_one(method):
    outcome = solved(program_of([1, 1, 2], [[1, 0, 0], [0, 1, 1]], [1e11, 0.003], ">="), method)
    assert outcome.x.tolist() == [1e11, 0.003, 0]


@both_methods
@pytest.mark.parametrize("short", [1.0, 0.01])
def test_a_small_shortfall_of_a_huge_amount_is_infeasible(method, short):
    program = program_of([1, 1], [[1, 1], [1, 1]], [1e11, 1e11 - short], [">=", "<="])
    assert solved(program, method).status is Status.INFEASIBLE


@both_methods
@pytest.mark.parametrize("unit", [1.0, 1e11])
def test_the_rounding_of_the_data_is_no_shortfall(method, unit):
    program = program_of([1, 1], [[1, 1]], [0.3 * unit], "=", lower=[0.1 * unit, (0.1 + 0.2 - 0.1) * unit])
    assert solved(program, method).status is Status.OPTIMAL


@both_methods
def test_a_third_typed_to_ten_places_is_no_shortfall(method):
    assert solved(program_of([1, 1, 1], [[1, 1, 1]], [1], "=", upper=0.3333333333), method).status is Status.OPTIMAL


@both_methods
def test_the_dust_that_formulas_leave_makes_no_model_infeasible_or_unbounded(method):
    dust = 0.1 + 0.2 - 0.3
    outcome = solved(program_of([2, -dust, 1], [[1, 0, 0], [0, 0, 1]], [5, -dust], [">=", "<="]), method)
    assert (outcome.objective, outcome.x.tolist()) == (10, [5, 0, 0])


@pytest.mark.parametrize("form", [np.array, sp.csc_array])
def test_a_matrix_can_be_swept_of_dust(form):
    matrix = program_of([1, 1], form([[1e11, 0.1 + 0.2 - 0.3], [1e-9, 0]]), 1).matrix
    assert matrix.without_dust().columns.value.tolist() == [1e11, 1e-9]


@both_methods
def test_noise_comes_out_as_plain_zero(method):
    # Row 3 is row 1 plus row 2, but for rounding.
    program = program_of([0.1, 0.2, 0.3], [[1, 0, 1], [0, 1, 1], [1, 1, 2]], [0.1, 0.2, 0.3], ">=")
    outcome = solved(program, method)
    assert outcome.activity.tolist() == [0.1, 0.2, 0.3]
    numbers = np.concatenate([outcome.x, outcome.duals, outcome.reduced_costs, *ranging.ranges(program, outcome)])
    assert not ((numbers != 0) & (np.abs(numbers) < 1e-6)).any()
    assert not np.signbit(numbers).any()


@both_methods
@pytest.mark.parametrize("huge", [1e9, 1e15, 1e20])
def test_a_huge_limit_that_stands_for_none_leaves_the_optimum_alone(method, huge):
    for seed in range(40):
        program = random_program(seed, 6, 10)
        outcome = solved(program._replace(upper=np.minimum(program.upper, huge)), method)
        assert outcome.objective == pytest.approx(reference(program)[1], rel=1e-8, abs=1e-8)


@both_methods
def test_a_right_hand_side_of_1e30_is_no_limit(method):
    assert solved(program_of([1], [[1], [1]], [1e30, -1e30], ["<=", ">="], "max"), method).status is Status.UNBOUNDED


@both_kernels
@both_methods
@pytest.mark.parametrize(
    ("problem", "status", "objective"),
    [
        ({"c": [1, -2], "A": [], "b": [], "upper": 3}, "optimal", -6),
        ({"c": [1, -2], "A": [], "b": []}, "unbounded", np.nan),
        ({"c": [1], "A": [[0]], "b": [0], "relations": "="}, "optimal", 0),
        ({"c": [1], "A": [[0]], "b": [-1e-3]}, "infeasible", np.nan),
        ({"c": [1, 0], "A": [[1, 0]], "b": [2], "relations": ">=", "lower": -INF}, "optimal", 2),
        ({"c": [1, 1], "A": [[1, 0]], "b": [2], "relations": ">=", "lower": -INF}, "unbounded", np.nan),
        ({"c": [0, -1], "A": [[1, 0]], "b": [-2]}, "infeasible", np.nan),
        ({"c": [1, 2], "A": [[1, 1], [2, 2], [3, 3]], "b": [1, 2, 3], "relations": "="}, "optimal", 1),
        ({"c": [1, 2], "A": [[1, 1], [2, 2]], "b": [1, 3], "relations": "="}, "infeasible", np.nan),
        ({"c": [5], "A": [[1]], "b": [9], "lower": 2, "upper": 2, "constant": 1.5}, "optimal", 11.5),
    ],
)
def test_degenerate_shapes(problem, status, objective, method):
    outcome = solved(program_of(**problem), method)
    assert outcome.status == status
    assert outcome.objective == pytest.approx(objective, nan_ok=True)


@both_methods
def test_blands_rule_alone_reaches_the_optimum(monkeypatch, method):
    programs = [random_program(seed, 20, 30, solvable=seed % 4) for seed in range(20)]
    programs.append(program_of(**TEXTBOOK["cycling"]["problem"]))
    usual = [solved(program, method).iterations for program in programs]
    monkeypatch.setattr(simplex, "PATIENCE", -1000)
    outcomes = [solved(program, method) for program in programs]
    for program, outcome in zip(programs, outcomes, strict=True):
        assert_right(program, outcome)
    assert [outcome.iterations for outcome in outcomes] != usual


@both_methods
def test_an_assignment_problem_full_of_ties(method):
    size = 30
    rows = sp.vstack([sp.kron(sp.eye(size), np.ones(size)), sp.kron(np.ones(size), sp.eye(size))])
    program = program_of(np.random.default_rng(0).integers(1, 4, size * size), rows, 1, "=")
    assert_right(program, solved(program, method))


def test_a_warm_start_takes_the_method_that_suits_it_and_few_iterations():
    program = program_of(**families.dedication(60, 200))
    cold, rng = solved(program), np.random.default_rng(0)
    assert solved(program, "auto", start=cold.basis).iterations == 0
    for method, changed in (
        ("dual", program._replace(rhs=program.rhs * rng.uniform(-0.1, 1.3, 60))),
        ("primal", program._replace(cost=program.cost * rng.uniform(1, 1.001, 261))),
    ):
        warm = solved(changed, "auto", start=cold.basis)
        assert_right(changed, warm)
        assert warm.engine == method
        assert 0 < warm.iterations < cold.iterations / 2


@both_kernels
@pytest.mark.parametrize("method", ["dual", "primal", "auto"])
def test_any_states_will_do_as_a_start(method):
    for seed in range(12):
        program, rng = random_program(seed, 14, 18, 0.1 + seed % 3 * 0.4), np.random.default_rng(seed)
        start = np.where(rng.random(32) < seed / 11, BASIC, rng.integers(1, 4, 32)).astype(np.int8)
        assert_right(program, solved(program, method, start=start))


def test_factors_that_outgrow_their_room_get_more(monkeypatch):
    rng, attempts, workspace = np.random.default_rng(0), [], binding.Binding.workspace
    matrix = sp.random_array((200, 200), density=0.03, rng=rng) + sp.eye(200)
    program = program_of(np.ones(200), matrix, matrix @ np.ones(200), "=", lower=-5)

    def counted(self, start, attempt=0):
        attempts.append(attempt)
        return workspace(self, start, attempt)

    monkeypatch.setattr(binding, "_FILL_PER_ROW", 0)
    monkeypatch.setattr(binding.Binding, "workspace", counted)
    outcome = solved(program)
    assert outcome.x == pytest.approx(1)
    assert max(attempts) > 0
    assert (ranging.ranges(program, outcome).cost_increase == INF).all()


@pytest.fixture(scope="module")
def long_program():
    return program_of(**families.daily_cash(20_000))


def test_a_long_solve_stops_at_the_deadline(long_program):
    outcome = simplex.solve(long_program, deadline=time.monotonic() + 0.5)
    assert (outcome.status, outcome.interrupted, outcome.x) == (Status.STOPPED, False, None)


def test_a_long_solve_reports_progress_and_stops_on_ctrl_c(long_program):
    with ctrl_c_on_progress("dual simplex"):
        outcome = simplex.solve(long_program)
    assert (outcome.status, outcome.interrupted) == (Status.STOPPED, True)


def test_an_allowance_stops_a_solve_where_it_can_be_taken_up_again():
    program = program_of(**families.daily_cash())
    whole = solved(program)
    np.testing.assert_equal(solved(program, allowance=lambda look: 1e4 + 2 * look.work), whole)
    part = simplex.solve(program, allowance=lambda look: None if look.work else 1e6)
    assert part.status is Status.STOPPED and 0 < part.iterations < whole.iterations
    assert solved(program, start=part.basis).objective == pytest.approx(whole.objective, rel=1e-12)


@both_methods
@pytest.mark.parametrize("seed", range(4))
def test_the_shortcuts_of_large_models_check_every_index(seed, method, monkeypatch):
    use_kernels(monkeypatch, compiled=False)
    for module, name in (pricing, "_FEW_VARIABLES"), (lu_solves, "_FEW_ROWS"), (violations, "_SHORT"):
        monkeypatch.setattr(module, name, 0)
    monkeypatch.setattr(violations, "_TOO_LONG", 1)
    program = random_program(seed, 40, 37 + seed, 0.08, solvable=seed < 2)
    assert_right(program, solved(program, method, at_any_speed=True))


@pytest.mark.parametrize("ties", [False, True])
def test_thousands_of_violations_are_all_mended(ties):
    rng, shops = np.random.default_rng(0), 3000
    needs, cost = np.ones(shops) if ties else rng.uniform(1, 9, shops), rng.uniform(1, 2, (shops, 3))
    A = sp.kron(sp.eye(shops), np.ones((1, 3)))
    outcome = solved(program_of(cost.ravel(), A, needs, ">="))
    assert outcome.objective == pytest.approx(needs @ cost.min(axis=1), rel=1e-12)
    assert outcome.iterations == shops


def test_a_workspace_in_use_is_never_handed_out_again():
    first, second = reserve.roomy_block(20_000_000), reserve.roomy_block(20_000_000)
    assert not np.shares_memory(first, second)
    address = second.ctypes.data
    del second
    assert reserve.roomy_block(19_000_000).ctypes.data == address


@pytest.mark.parametrize("size", [300_001, 1_000_000, 5_000_003])
def test_a_large_workspace_starts_on_a_cache_line(size):
    block = reserve.lined_block(size)
    assert (len(block), block.ctypes.data % 64) == (size, 0)
