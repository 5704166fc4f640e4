"""The Cholesky factor L of A·Θ·Aᵀ for one sparse A and many diagonal Θ. The loops are in `kernels.cholesky`.

All long work is cut into pieces, and `pause` is called between them. It may raise, to end the work.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from xlsolver.engine import jit
from xlsolver.engine.kernels.cholesky.ordering import Graph
from xlsolver.engine.kernels.cholesky.state import Factor, Scratch, Source
from xlsolver.engine.kernels.memory import Struct
from xlsolver.engine.lines import Lines
from xlsolver.matrix import Floats, Indices

Pause = Callable[[], None]

_MOST_ENTRIES = 200_000_000
# The window starts where the columns of L are this full. LAPACK is then faster, zeros and all.
_WINDOW_FULLNESS = 0.4
_LEAST_WINDOW = 100
_PIECE = 256
# In the simplex method's units of work.
_PER_ENTRY, _PER_PRODUCT, _PER_BLAS_PRODUCT = 1.2, 0.7, 0.06


class TooDense(Exception):
    """The factor would not fit in memory."""


class Cholesky:
    """A's columns come as the rows of `thin` and `full`. With any of the latter, all of L is window.

    Row i of L belongs to row `order[i]` of A, and vectors go in and out in L's order.
    """

    def __init__(self, thin: Lines, full: Lines, pause: Pause) -> None:
        self._rows = rows = thin.shape[1]
        self._kernels, self._pause = jit.require("cholesky", tiny=jit.is_tiny(rows, thin.shape[0], thin.nnz)), pause
        self._arrays: list[object] = []
        lengths = np.diff(thin.indptr).astype(float)
        self._products = float(lengths @ lengths) / 2
        if min(self._products, rows**2 / 2) > _MOST_ENTRIES:
            raise TooDense
        self.order = np.arange(rows, dtype=np.int32) if full.shape[0] else self._fill_reducing_order(thin)
        self._source = self._as_source(thin[:, self.order])
        self._parent, self._count, seen = np.empty((3, rows), np.int32)
        fits = self._kernels.count_entries(self._source, self._parent, self._count, seen, _MOST_ENTRIES)
        self._sparse = 0 if full.shape[0] else _window_start(self._count)
        if not fits or (rows - self._sparse) ** 2 > 2 * _MOST_ENTRIES or full.shape[0] * rows > _MOST_ENTRIES:
            raise TooDense
        self._full: Floats = full.toarray()
        self._factor: Any = None

    def work(self, solves: int) -> float:
        """Of one factorisation and that many solves."""
        count, width = self._count[: self._sparse].astype(float), self._rows - self._sparse
        by_blas = width**3 / 6 + len(self._full) * width**2 / 2
        by_kernels = count @ count / 2 + self._products
        per_solve = _PER_ENTRY * (count.sum() + width**2 / 4)
        return float(solves * per_solve + _PER_PRODUCT * by_kernels + _PER_BLAS_PRODUCT * by_blas)

    def _record(self, kind: type[Struct], give: Any, *fields: object) -> Any:
        record = self._kernels.record(kind)
        give(record, *fields)
        self._arrays.append(fields)
        return record

    def _as_source(self, columns: Lines) -> Any:
        columns.sort_indices()
        start, row = columns.indptr.astype(np.int32), columns.indices.astype(np.int32)
        by_row = sparse.csr_array((np.arange(len(row), dtype=np.int32), row, start), shape=columns.shape).tocsc()
        across = by_row.indptr.astype(np.int32), by_row.indices.astype(np.int32), by_row.data
        return self._record(Source, self._kernels.give_source, self._rows, start, row, columns.data, *across)

    def _fill_reducing_order(self, thin: Lines) -> Indices:
        kernels, order = self._kernels, np.empty(self._rows, np.int32)
        graph = kernels.workspace(Graph, kernels.lay_out_graph, self._rows, thin.shape[0], thin.nnz)
        kernels.load_graph(graph, self._as_source(thin))
        while not kernels.order_some(graph, order, _PIECE, _WINDOW_FULLNESS):
            self._pause()
        return order

    def _lay_out(self) -> None:
        rows, count, columns = self._rows, self._count[: self._sparse], np.arange(self._sparse)
        start = np.r_[0, np.cumsum(count)].astype(np.int32)
        joins_previous = np.r_[False, (self._parent[columns[:-1]] == columns[1:]) & (count[:-1] == count[1:] + 1)]
        leader = np.maximum.accumulate(np.where(joins_previous[: self._sparse], 0, columns)).astype(np.int32)
        entries = start, np.empty(start[-1], np.int32), np.empty(start[-1])
        self._factor = self._record(Factor, self._kernels.give_factor, self._sparse, *entries, np.empty(rows), leader)
        self._kernels.find_pattern(self._source, self._parent, self._factor, *np.empty((2, rows), np.int32))
        vectors = *np.empty((2, rows)), *np.empty((3, rows), np.int32)
        self._scratch = self._record(Scratch, self._kernels.give_scratch, *vectors)
        self._window = np.zeros((rows - self._sparse,) * 2, order="F")

    def factorise(self, thin_weight: Floats, full_weight: Floats, added: Floats) -> bool:
        """With `added` on the diagonal. False if the window is not positive definite."""
        if self._factor is None:
            self._lay_out()
        arguments = self._source, thin_weight, added, self._factor, self._window.ravel(order="F"), self._scratch
        for first in range(0, self._rows, _PIECE):
            self._kernels.factorise(*arguments, first, min(first + _PIECE, self._rows))
            self._pause()
        for first in range(0, len(self._full), _PIECE):
            piece = slice(first, first + _PIECE)
            weighted = self._full[piece] * np.sqrt(full_weight[piece])[:, None]
            blas.dsyrk(1.0, weighted.T, 1.0, self._window, lower=1, overwrite_c=1)
            self._pause()
        return self._factorise_window()

    def _factorise_window(self) -> bool:
        window = self._window
        for first in range(0, len(window), _PIECE):
            end = first + _PIECE
            window[first:, first:end] -= (window[first:end, :first] @ window[first:, :first].T).T
            corner, failed = lapack.dpotrf(window[first:end, first:end], lower=1)
            if failed:
                return False
            window[first:end, first:end] = corner
            if end < len(window):
                window[end:, first:end] = blas.dtrsm(1.0, corner, window[end:, first:end], side=1, lower=1, trans_a=1)
            self._pause()
        return True

    def forward(self, vector: Floats) -> Floats:
        """L⁻¹·vector."""
        vector = vector.copy()
        self._kernels.solve_forward(self._factor, vector)
        if len(self._window):
            vector[self._sparse :] = blas.dtrsv(self._window, vector[self._sparse :], lower=1)
        return vector

    def backward(self, vector: Floats) -> Floats:
        """L⁻ᵀ·vector."""
        vector = vector.copy()
        if len(self._window):
            vector[self._sparse :] = blas.dtrsv(self._window, vector[self._sparse :], lower=1, trans=1)
        self._kernels.solve_backward(self._factor, vector)
        return vector


def _window_start(count: Indices) -> int:
    below = np.arange(len(count))[::-1]
    fits = (count >= _WINDOW_FULLNESS * below) & (below >= _LEAST_WINDOW)
    return int(fits.argmax()) if fits.any() else len(count)
