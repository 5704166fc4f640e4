from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest

from tests.support.data import TEXTBOOK
from tests.support.small_models import highs_optimum, random_model, textbook_model
from xlsolver import Model, ModelError
from xlsolver.teaching import standard_form, steps

METHODS = ("primal", "dual", "two-phase", "big-m")
RULES = ("largest", "bland", "lexicographic")


def prose(shown):
    return " ".join(str(shown).split())


def assert_proves_optimum(working):
    """The plan, the duals and the inverse must fit each other exactly."""
    form, last, model = working.form, working.tableaux[-1], working.form.model
    basis = np.array([[row[form.columns.index(name)] for name in last.basis] for row in form.matrix], object)
    assert (np.array(working.basis_inverse, object) @ basis == np.eye(len(basis))).all()
    for row, relation, rhs, dual in zip(model.rows, model.relations, model.rhs, working.duals, strict=True):
        excess = sum(entry * working.x[j] for j, entry in row.items()) - rhs
        assert excess * relation >= 0 if relation else excess == 0
        assert dual * excess == 0
        assert dual * relation * model.sense >= 0
    for x, lower, upper, cost in zip(working.x, model.lower, model.upper, working.reduced_costs, strict=True):
        assert (lower is None or x >= lower) and (upper is None or x <= upper)
        assert cost == 0 or x == (lower if cost * model.sense > 0 else upper)


def test_three_sites():
    working = steps(textbook_model("three-sites"))
    assert working.path == [(0, 0), (0, 6), (2, 6)]
    assert (working.objective, working.duals) == (36, (0, 1, F(3, 2)))
    assert working.basis_inverse == ((1, F(-1, 3), F(1, 3)), (0, F(1, 3), F(-1, 3)), (0, 0, F(1, 2)))
    first = working.tableaux[0]
    assert (first.basis, first.pivot, first.ratios) == (("s1", "s2", "s3"), (2, 1), {"s2": 9, "s3": 6})
    assert "s3 0 [2] 0 0 1 12 6" in prose(working)
    assert not working.findings


def test_corner_walk():
    assert steps(textbook_model("corner-walk")).path == [(0, 0), (0, 2), (1, 4), (3, 5)]


@pytest.mark.parametrize("rule", RULES)
def test_one_dual_pivot(rule):
    working = steps(textbook_model("dual-simplex"), "dual", rule)
    assert (working.pivots, working.x) == (1, (0, F(1, 2), 0))
    assert working.tableaux[0].ratios == {"x2": 3, "x3": F(10, 3)}
    assert working.tableaux[-1].reduced_costs == (14, 0, 1, 0, 3)


def test_klee_minty():
    assert steps(textbook_model("klee-minty")).pivots == 15


def beale_for_the_dual_simplex():
    program = textbook_model("cycling").program
    return Model(program.rhs, -program.matrix.to_dense().T, program.cost)


@pytest.mark.parametrize(
    ("model", "method", "best"),
    [(textbook_model("cycling"), "primal", F(-1, 20)), (beale_for_the_dual_simplex(), "dual", F(1, 20))],
)
def test_cycling_is_caught_and_the_other_rules_escape_it(model, method, best):
    caught = steps(model, method)
    assert (caught.status, caught.objective) == ("stopped", None)
    assert "cycling" in caught.findings
    assert "tableau 1 again" in caught.message
    assert steps(model, method, "bland").objective == best
    assert steps(model, method, "lexicographic").objective == best
    assert "dictionary order" in prose(steps(model, method, "lexicographic"))


@pytest.mark.parametrize(("name", "method"), list(product(TEXTBOOK, METHODS)))
def test_textbook(name, method):
    working, expected = steps(textbook_model(name), method, "bland"), TEXTBOOK[name]["expected"]
    assert working.status == expected["status"]
    assert not working.warnings
    for field in expected.keys() & {"objective", "x", "duals", "reduced_costs"}:
        assert np.array(getattr(working, field), float) == pytest.approx(expected[field], rel=1e-9)


@pytest.mark.parametrize("seed", range(100))
def test_every_method_and_rule_agrees_with_highs_and_the_engine(seed):
    model = random_model(seed)
    status, best = highs_optimum(model)
    ties = set()
    for method, rule in product(METHODS, RULES):
        working = steps(model, method, rule)
        assert (working.status, working.warnings) == (status, ())
        assert str(working).isascii()
        if status == "optimal":
            assert float(working.objective) == pytest.approx(best, abs=1e-9)
            assert_proves_optimum(working)
            ties.add(working.alternative is not None)
    assert len(ties) < 2


@pytest.mark.parametrize("seed", range(100))
def test_an_alternative_is_reported_exactly_when_there_is_one(seed):
    model = random_model(seed)
    working, program = steps(model), model.program
    if working.status != "optimal":
        assert working.alternative is None
        return
    matrix = np.vstack([program.matrix.to_dense(), program.cost])
    rhs = [*program.rhs, float(working.objective) - program.constant]
    relations = [*(("<=", "=", ">=")[relation + 1] for relation in program.relations), "="]
    directions = [sign * unit for unit in np.eye(len(program.cost)) for sign in (1, -1)]
    reach = [highs_optimum(Model(d, matrix, rhs, relations, "min", program.lower, program.upper)) for d in directions]
    plan = np.array(working.x, float)
    moves = any(
        status != "optimal" or low < d @ plan - 1e-6 for d, (status, low) in zip(directions, reach, strict=True)
    )
    assert moves == (working.alternative is not None)
    if moves:
        assert working.alternative != working.x
        assert working.form.model.objective(working.alternative) == working.objective


@pytest.mark.parametrize(
    ("name", "finding", "words"),
    [
        ("three-sites-degenerate", "tied ratios", "s2 and s3 tie for the smallest ratio, 6"),
        ("three-sites-degenerate", "degeneracy", "The optimum is degenerate"),
        ("three-sites-tie", "alternative optima", "The plan x1 = 2, x2 = 6 is as good"),
        ("unbounded", "unboundedness", "x1 = t, x2 = 4 + t is feasible for every t >= 0"),
        ("infeasible", "infeasibility", "meets row1 and row2."),
    ],
)
@pytest.mark.parametrize("method", METHODS)
def test_findings_are_explained(name, finding, words, method):
    working = steps(textbook_model(name), method)
    assert finding in working.findings
    assert words in prose(working)


@pytest.mark.parametrize("method", METHODS)
def test_redundant_row(method):
    working = steps(Model([1, 2, 3], [[1, 1, 0], [0, 1, 1], [1, 2, 1]], [2, 3, 5], "="), method)
    assert working.objective == 7
    assert "redundant row" in working.findings
    assert "is redundant: it follows from" in prose(working)
    assert_proves_optimum(working)


def test_m_is_a_symbol_that_no_cost_outweighs():
    working = steps(Model([1e18, 1], [[1, 0], [0, 1]], [1, 1], ">="), "big-m")
    assert working.x == (1, 1)
    assert [str(cost) for cost in working.tableaux[0].reduced_costs[1:3]] == ["-M + 1", "M"]


@pytest.mark.parametrize("rule", RULES)
def test_big_m_tells_infeasible_from_unbounded(rule):
    assert steps(Model([-1, 0], [[0, 1]], [1], ">="), "big-m", rule).status == "unbounded"
    assert steps(Model([-1, 0], [[0, 1], [0, 1]], [1, 0], [">=", "<="]), "big-m", rule).status == "infeasible"


def test_standard_form_and_the_way_back():
    lower, upper = [2, -np.inf, -np.inf, 0], [np.inf, 5, np.inf, 3]
    form = standard_form(Model([1, 2, 3, 1.01], [[1, 1, 1, 1]], [9], ">=", "max", lower, upper, constant=1))
    assert form.columns == ("x1'", "x2'", "x3'", "x3''", "x4", "s1", "s2", "a1")
    assert (form.cost, form.constant) == ((-1, 2, -3, 3, F(-101, 100), 0, 0, 0), -13)
    assert form.matrix == ((1, -1, 1, -1, 1, -1, 0, 1), (0, 0, 0, 0, 1, 0, 1, 0))
    assert form.rhs == (2, 3)
    assert form.plan([1, 1, 0, 4, 2, 0, 1, 0]) == (3, 4, -4, 2)
    assert "x1 = 2 + x1', x2 = 5 - x2', x3 = x3' - x3''" in prose(form)


def test_labels_that_would_confuse_a_formula_get_symbols():
    named = steps(Model([1, 1], [[1, 1]], [1], variables=["Ale", "Beer"]))
    assert named.form.columns == ("Ale", "Beer", "s1")
    clashing = steps(Model([1, 1], [[1, 1]], [1], variables=["s1", "Pale ale"]))
    assert clashing.form.columns == ("x1", "x2", "s1")
    assert 'x2 stands for "Pale ale"' in prose(clashing)


@pytest.mark.parametrize("method", METHODS)
def test_no_constraints(method):
    working = steps(Model([1, -1], [], [], lower=[2, -np.inf], upper=[np.inf, 3]), method)
    assert "The minimum is Z = -1." in prose(working)


def test_whole_numbers_are_never_dropped_silently():
    working = steps(Model([1], [[2]], [3], sense="max", integer=True))
    assert working.objective == F(3, 2)
    assert "with fractions allowed" in working.message
    assert "whole numbers" in working.warnings[0]


def test_an_answer_that_hangs_on_the_last_digit_is_flagged():
    working = steps(Model([1], [[1], [1]], [1, 1.00000000000001], "="))
    assert working.status == "infeasible"
    assert "An ordinary solve finds Z = 1" in working.warnings[0]


def test_limits():
    with pytest.raises(ModelError, match=r"41 variables.*at most 40 variables and 25 constraints"):
        steps(Model(np.ones(41), np.ones((1, 41)), [1]))
    with pytest.raises(ModelError, match="26 constraints, counting 25"):
        steps(Model(np.ones(25), np.ones((1, 25)), [1], upper=1))
    with pytest.raises(ModelError, match="'bland' or 'lexicographic'"):
        steps(textbook_model("three-sites"), rule="steepest")
    digits = np.random.default_rng(0).random((22, 20))
    with pytest.raises(ModelError, match="past 200 digits"):
        steps(Model(digits[0], digits[2:], digits[2:] @ digits[1], "="))
    cube = [[2 ** (i - j + 1) if j < i else int(i == j) for j in range(9)] for i in range(9)]
    stopped = steps(Model(2 ** np.arange(9)[::-1], cube, 5 ** np.arange(1, 10), sense="max"))
    assert (stopped.status, stopped.pivots, stopped.x) == ("stopped", 300, None)
