import numpy as np
import pytest
import scipy.sparse as sp

from xlsolver.engine.interior.cholesky import Cholesky


def factor_of(thin, full):
    return Cholesky(sp.csr_array(thin), sp.csr_array(full), lambda: None)


@pytest.mark.parametrize(
    ("rows", "entries", "full"), [(1, 1, 0), (40, 2, 0), (40, 5, 0), (400, 2, 0), (700, 4, 0), (300, 2, 300)]
)
def test_it_solves_the_equations(rows, entries, full):
    rng, columns = np.random.default_rng(rows + entries), 3 * rows
    places = np.repeat(np.arange(columns), entries), rng.integers(0, rows, columns * entries)
    thin = sp.csr_array((rng.normal(size=columns * entries), places), (columns, rows))
    dense = rng.normal(size=(full, rows))
    factor = factor_of(thin, dense)
    assert sorted(factor.order) == list(range(rows))
    for _ in range(2):
        weight, right = rng.uniform(0.1, 10, columns + full), rng.normal(size=rows)
        whole = sp.vstack([thin, sp.csr_array(dense)], format="csr")[:, factor.order]
        assert factor.factorise(weight[:columns], weight[columns:], np.full(rows, 0.5))
        y = factor.backward(factor.forward(right))
        np.testing.assert_allclose((weight * (whole @ y)) @ whole + 0.5 * y, right, atol=1e-9)


def test_a_row_that_touches_all_others_goes_last():
    star = sp.hstack([np.ones((199, 1)), sp.eye(199)])
    assert 0 in factor_of(star, np.zeros((0, 200))).order[-2:]
