"""Solves A·Θ·Aᵀ·y = r for one A and many diagonal Θ.

The Cholesky factor is slightly regularised, and leaves out the few columns that would fill it, which the
Sherman-Morrison-Woodbury formula puts back. Conjugate gradients on the true equations make up for both.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack
from scipy.sparse.linalg import spilu

from xlsolver.engine import jit
from xlsolver.engine.kernels.cholesky.state import Factor, Scratch, Source
from xlsolver.engine.kernels.memory import Struct
from xlsolver.engine.lines import Lines
from xlsolver.matrix import Floats, Indices

_MOST_ENTRIES = 200_000_000
# The window starts where the columns of L are this full. LAPACK is then faster, zeros and all.
_WINDOW_FULLNESS = 0.4
_LEAST_WINDOW = 100
_FULL_COLUMN = 0.2
_MOST_DENSE_COLUMNS = 200
_FIRST_REGULARISATION, _REGULARISATION_WITH_DENSE, _LAST_REGULARISATION = 1e-14, 1e-11, 1e-4
_MOST_REFINEMENTS = 12
_PER_ENTRY, _PER_PRODUCT, _PER_BLAS_PRODUCT = 10.0, 0.7, 0.06


class TooDense(Exception):
    """The factor would not fit in memory."""


class NormalEquations:
    def __init__(self, matrix: sparse.csc_array[np.float64]) -> None:
        is_full = _full_columns(matrix)
        self._is_dense = _dense_columns(matrix) & ~is_full.any()
        self._is_thin = ~(self._is_dense | is_full)
        thin = matrix[:, self._is_thin]
        self._products = (np.diff(thin.indptr).astype(float) ** 2).sum()
        if self._products > _MOST_ENTRIES < matrix.shape[0] ** 2:
            raise TooDense
        self._order = np.arange(matrix.shape[0]) if is_full.any() else _fill_reducing_order(thin)
        self._matrix: Lines = matrix.tocsr()[self._order]
        self._transposed: Lines = self._matrix.T.tocsr()
        self._squares: Lines = self._matrix.power(2)
        self._is_full, self._full = is_full, self._transposed[is_full].toarray()
        self._dense = self._transposed[self._is_dense].toarray()
        self._kernels = jit.load("cholesky", tiny=jit.is_tiny(*matrix.shape, matrix.nnz))
        rows = matrix.shape[0]
        self._arrays: list[object] = []
        self._source = self._record(
            Source, self._kernels.give_source, rows, *_both_ways(self._transposed[self._is_thin])
        )
        self._parent, self._count, seen = np.empty((3, rows), np.int32)
        if not self._kernels.count_entries(self._source, self._parent, self._count, seen, _MOST_ENTRIES):
            raise TooDense
        self._sparse = 0 if is_full.any() else _window_start(self._count)
        if (rows - self._sparse) ** 2 > 2 * _MOST_ENTRIES:
            raise TooDense
        self._factor: Any = None
        self._regularisation = _REGULARISATION_WITH_DENSE if len(self._dense) else _FIRST_REGULARISATION

    def work(self) -> float:
        """Of one factorisation and an iteration's solves with it, in the simplex method's units."""
        count, width = self._count[: self._sparse].astype(float), len(self._count) - self._sparse
        entries = count.sum() + width**2 / 4 + self._dense.size
        by_blas = width**3 / 6 + len(self._full) * width**2 / 2 + len(self._dense) * self._dense.size
        by_kernels = (count @ count + self._products + len(self._dense) * entries) / 2
        return float(_PER_ENTRY * entries + _PER_PRODUCT * by_kernels + _PER_BLAS_PRODUCT * by_blas)

    def _record(self, kind: type[Struct], give: Any, *fields: object) -> Any:
        record = self._kernels.record(kind)
        give(record, *fields)
        self._arrays.append(fields)
        return record

    def _lay_out(self) -> None:
        rows, count, columns = len(self._count), self._count[: self._sparse], np.arange(self._sparse)
        start = np.r_[0, np.cumsum(count)].astype(np.int32)
        joins_previous = np.r_[False, (self._parent[columns[:-1]] == columns[1:]) & (count[:-1] == count[1:] + 1)]
        leader = np.maximum.accumulate(np.where(joins_previous[: self._sparse], 0, columns)).astype(np.int32)
        entries = start, np.empty(start[-1], np.int32), np.empty(start[-1])
        self._factor = self._record(Factor, self._kernels.give_factor, self._sparse, *entries, np.empty(rows), leader)
        self._kernels.find_pattern(self._source, self._parent, self._factor, *np.empty((2, rows), np.int32))
        self._scratch = self._record(
            Scratch, self._kernels.give_scratch, *np.empty((2, rows)), *np.empty((3, rows), np.int32)
        )
        self._window = np.zeros((rows - self._sparse,) * 2, order="F")

    def factorise(self, weight: Floats) -> bool:
        """False if no fair amount of regularisation makes the matrix positive definite."""
        if self._factor is None:
            self._lay_out()
        self._weight = weight
        diagonal: Floats = self._squares @ weight
        flat_window = self._window.ravel(order="F")
        while self._regularisation <= _LAST_REGULARISATION:
            added = np.where(diagonal > 0, self._regularisation * diagonal, 1.0)
            arguments = self._source, weight[self._is_thin], added, self._factor, flat_window, self._scratch
            self._kernels.factorise(*arguments)
            if len(self._full):
                weighted = self._full * np.sqrt(weight[self._is_full])[:, None]
                blas.dsyrk(1.0, weighted.T, 1.0, self._window, lower=1, overwrite_c=1)
            if not len(flat_window) or not lapack.dpotrf(self._window, lower=1, clean=0, overwrite_a=1)[1]:
                return self._take_in_dense_columns()
            self._regularisation *= 30
        return False

    def _take_in_dense_columns(self) -> bool:
        if not len(self._dense):
            return True
        columns = self._dense * np.sqrt(self._weight[self._is_dense])[:, None]
        self._solved_dense = np.array([self._forward(column) for column in columns])
        self._capacitance, failed = lapack.dpotrf(np.eye(len(columns)) + self._solved_dense @ self._solved_dense.T)
        return not failed

    def _forward(self, vector: Floats) -> Floats:
        vector = vector.copy()
        self._kernels.solve_forward(self._factor, vector)
        if len(self._window):
            vector[self._sparse :] = blas.dtrsv(self._window, vector[self._sparse :], lower=1)
        return vector

    def _estimate(self, residual: Floats) -> Floats:
        vector = self._forward(residual)
        if len(self._dense):
            vector -= lapack.dpotrs(self._capacitance, self._solved_dense @ vector)[0] @ self._solved_dense
        if len(self._window):
            vector[self._sparse :] = blas.dtrsv(self._window, vector[self._sparse :], lower=1, trans=1)
        self._kernels.solve_backward(self._factor, vector)
        return vector

    def solve(self, right_side: Floats, tolerance: float) -> Floats:
        """The best that a few steps reach, if they cannot bring every residual within `tolerance`."""
        residual = right_side[self._order]
        y = best = direction = np.zeros(len(residual))
        least_error, fit = np.inf, np.inf
        for _ in range(_MOST_REFINEMENTS):
            estimate = self._estimate(residual)
            fit, last_fit = float(residual @ estimate), fit
            direction = estimate + fit / last_fit * direction
            change = self._matrix @ (self._weight * (self._transposed @ direction))
            if not (curvature := direction @ change) > 0:
                break
            y, residual = y + fit / curvature * direction, residual - fit / curvature * change
            error = np.abs(residual).max()
            if error < least_error:
                best, least_error = y, error
            if error <= tolerance or error > 10 * least_error:
                break
        answer = np.empty(len(best))
        answer[self._order] = best
        return answer


def _dense_columns(matrix: sparse.csc_array[np.float64]) -> Any:
    count, rows = np.diff(matrix.indptr), matrix.shape[0]
    is_dense = count > max(5 * np.sqrt(rows), 100, 10 * count.mean() if len(count) else 0)
    return is_dense & (rows > 500 and is_dense.sum() <= _MOST_DENSE_COLUMNS)


def _full_columns(matrix: sparse.csc_array[np.float64]) -> Any:
    """Well-filled columns, if there are many. All of L is then window, and BLAS multiplies them out."""
    rows = matrix.shape[0]
    is_full = np.diff(matrix.indptr) > max(_FULL_COLUMN * rows, 10)
    return is_full & (is_full.sum() > max(rows / 2, _MOST_DENSE_COLUMNS))


def _window_start(count: Indices) -> int:
    below = np.arange(len(count))[::-1]
    fits = (count >= _WINDOW_FULLNESS * below) & (below >= _LEAST_WINDOW)
    return int(fits.argmax()) if fits.any() else len(count)


def _fill_reducing_order(matrix: sparse.csc_array[np.float64]) -> Indices:
    """SuperLU's multiple minimum degree. SciPy offers it only with a factorisation, so that one drops everything."""
    rows, count = matrix.shape[0], np.diff(matrix.indptr)
    if rows < 2 or count.max(initial=0) > 0.9 * rows:
        return np.arange(rows, dtype=np.int32)
    ones = sparse.csc_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), shape=matrix.shape)
    pattern = (ones @ ones.T + 1e6 * matrix.shape[1] * sparse.eye_array(rows) + sparse.eye_array(rows)).tocsc()
    options = {"SymmetricMode": True}
    factors = spilu(pattern, 1.0, 1.0, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)
    return np.argsort(factors.perm_c).astype(np.int32)


def _both_ways(transposed: sparse.csr_array[np.float64]) -> tuple[Any, ...]:
    transposed.sort_indices()
    start, row = transposed.indptr.astype(np.int32), transposed.indices.astype(np.int32)
    by_row = sparse.csr_array((np.arange(len(row), dtype=np.int32), row, start), shape=transposed.shape).tocsc()
    row_start, column = by_row.indptr.astype(np.int32), by_row.indices.astype(np.int32)
    return start, row, transposed.data, row_start, column, by_row.data
