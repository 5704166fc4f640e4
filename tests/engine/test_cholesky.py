import numpy as np
import pytest
import scipy.sparse as sp
from threadpoolctl import threadpool_info, threadpool_limits

from xlsolver.engine.interior.cholesky import Cholesky
from xlsolver.engine.interior.threads import one_blas_thread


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


def test_blas_gets_its_threads_back_after_the_last_of_two_solves():
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    with threadpool_limits(2):
        before, first, second = threads(), one_blas_thread(), one_blas_thread()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert threads() <= {1}
        second.__exit__(None, None, None)
        assert threads() == before
