import numpy as np
import pytest
import scipy.sparse as sp

from xlsolver.engine import jit
from xlsolver.engine.interior import ordering
from xlsolver.engine.interior.cholesky import Cholesky
from xlsolver.matrix import Matrix


def factor_of(matrix, kernels=None):
    entries = sp.coo_array(matrix)
    columns = Matrix.from_triplets(matrix.shape, entries.row, entries.col, entries.data).columns
    return Cholesky(kernels or jit.load("interior"), columns, matrix.shape[0], lambda: None)


def random_matrix(rows, entries, full):
    rng, columns = np.random.default_rng(rows + entries), 3 * rows
    places = rng.integers(0, rows, columns * entries), np.repeat(np.arange(columns), entries)
    thin = sp.csc_array((rng.normal(size=columns * entries), places), (rows, columns))
    return sp.hstack([thin, sp.csc_array(rng.normal(size=(rows, full))), sp.eye_array(rows)], format="csc")


def solved(matrix, factor, kernels, seed):
    rng, rows = np.random.default_rng(seed), matrix.shape[0]
    weight, right = rng.uniform(0.1, 10, matrix.shape[1]), rng.normal(size=rows)
    factor.factorise(weight)
    kernels.solve(factor.factor, y := np.r_[right, np.empty(factor.border)])
    ordered = matrix.tocsr()[factor.order]
    np.testing.assert_allclose(ordered @ (weight * (y[:rows] @ ordered)), right, atol=1e-6)
    return y


@pytest.mark.parametrize(
    ("rows", "entries", "full", "border"),
    [(1, 1, 0, 0), (40, 2, 0, 0), (40, 5, 0, 0), (400, 2, 0, 0), (700, 4, 0, 0), (300, 2, 300, 0), (900, 1, 110, 110)],
)
def test_it_solves_the_equations(rows, entries, full, border):
    factor = factor_of(matrix := random_matrix(rows, entries, full))
    assert sorted(factor.order) == list(range(rows)) and factor.border == border
    for seed in range(2):
        solved(matrix, factor, jit.load("interior"), seed)


@pytest.mark.parametrize(("rows", "entries", "full"), [(45, 3, 0), (110, 1, 2), (21, 1, 210)])
def test_interpreted_it_checks_every_index_and_gives_the_same_digits(rows, entries, full):
    matrix, both = random_matrix(rows, entries, full), (jit._group("interior").interpreted, jit.load("interior"))
    np.testing.assert_array_equal(*(solved(matrix, factor_of(matrix, kernels), kernels, 0) for kernels in both))


def test_a_row_that_touches_all_others_goes_last():
    assert 0 in factor_of(sp.vstack([np.ones((1, 199)), sp.eye(199)])).order[-2:]


def test_a_long_plan_is_eliminated_along_time(monkeypatch):
    """Balances are carried from day to day, and deals link each of them to the first, which is cash."""
    days, tenors = 2000, (5, 10, 21, 65, 65)

    def arcs(tenor, *balances):
        along = sp.eye_array(days, days - tenor) - sp.eye_array(days, days - tenor, k=-tenor)
        return sp.kron(np.isin(np.arange(len(tenors) + 1), balances)[:, None] * 1.0, along, format="csc")

    deals = [arcs(tenor, 0, own) for own, tenor in enumerate(tenors, 1)]
    carried = [arcs(1, own) for own in range(len(tenors) + 1)]
    matrix = sp.hstack([*deals, *carried, sp.eye_array(len(carried) * days)], format="csc")
    banded = factor_of(matrix)
    solved(matrix, banded, jit.load("interior"), 0)
    monkeypatch.setattr(ordering, "_LEAST_LEVELS", days)
    assert banded.work() < 0.8 * factor_of(matrix).work()
