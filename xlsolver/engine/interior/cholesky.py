"""The Cholesky factor L of A·Θ·Aᵀ for one sparse A and many diagonal Θ. The loops are in `kernels.interior`.

All long work is cut into pieces, and `pause` is called between them. It may raise, to end the work.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlsolver.engine import jit
from xlsolver.engine.interior import ordering
from xlsolver.engine.interior.ordering import Elimination, Pause
from xlsolver.engine.interior.supernodes import PER_PRODUCT, supernodes_of
from xlsolver.engine.kernels.interior.state import WIDEST, Factor
from xlsolver.engine.kernels.lanes import LANES
from xlsolver.matrix import Columns, Floats

Picks = NDArray[np.intp]

_PRODUCTS_AT_A_TIME = 500_000_000
# As shares of the diagonal. Without the long columns, what is left may be singular, and needs more.
_REGULARISATION, _REGULARISATION_WITH_BORDER = 1e-16, 1e-14
# A column is long from this many entries on, if that is also so many times the mean.
_LONG, _LONGER_THAN_MEAN = 40, 8
_WIDEST_BORDER = 2000
# In the simplex method's units of work.
_PER_ASSEMBLED = 1.2


class TooDense(Exception):
    """The factor would not fit in memory."""


class Cholesky:
    """Row i of L belongs to row `order[i]` of A. `border` more rows follow, which stand for A's long columns."""

    def __init__(self, kernels: jit.Kernels, columns: Columns, rows: int, pause: Pause) -> None:
        self._kernels, self._columns, self._rows, self._pause = kernels, columns, rows, pause
        lengths = np.diff(columns.start)
        self._full = np.flatnonzero(lengths > max(rows / 8, 10))
        self._long = np.zeros(0, np.intp)
        if len(self._full) > max(rows / 2, 200):
            found = self._dense()
        else:
            self._full = self._long
            found = self._sparse(lengths)
        if found is None:
            raise TooDense
        self._nodes = supernodes_of(kernels, found, rows)
        self.order, self.border = self._nodes.order[:rows], len(self._long)
        self._weighted = np.r_[self._full, np.delete(np.arange(len(lengths)), np.r_[self._full, self._long])]
        self._assembled = float(np.square(lengths[self._weighted[len(self._full) :]], dtype=float).sum()) / 2

    def _dense(self) -> Elimination | None:
        """Many well-filled columns make all of L dense."""
        rows, order = self._rows, np.arange(self._rows, dtype=np.int32)
        fits = rows * (rows / 2 + len(self._full)) <= ordering.MOST_ENTRIES
        return Elimination(order, np.r_[order[1:], np.int32(-1)], order[::-1].copy()) if fits else None

    def _sparse(self, lengths: NDArray[np.int32]) -> Elimination | None:
        """A border is less exact, so the long columns stay in A unless that more than doubles the work."""
        long, bordered = (
            np.flatnonzero(lengths > max(_LONG, _LONGER_THAN_MEAN * lengths.sum() / (len(lengths) or 1))),
            None,
        )
        if 0 < len(long) <= min(_WIDEST_BORDER, self._rows / 5):
            thin = self._columns.picked(np.delete(np.arange(len(lengths)), long))
            if (inner := ordering.best_elimination(self._kernels, thin, self._rows, self._pause)) is not None:
                order = np.r_[inner.order, np.arange(self._rows, self._rows + len(long), dtype=np.int32)]
                bordered = ordering.eliminated(self._kernels, thin.beside(self._links(long)), order)
        most, plain = np.inf if bordered is None else 2 * bordered.products, None
        assembled = np.square(lengths, dtype=float).sum() / 2
        if float(lengths.max(initial=0)) ** 3 / 6 < most and min(assembled, self._rows**2 / 2) <= ordering.MOST_ENTRIES:
            plain = ordering.best_elimination(self._kernels, self._columns, self._rows, self._pause)
        if plain is not None and plain.products <= most:
            return plain
        self._long = long
        return bordered

    def _links(self, long: Picks) -> Columns:
        """A column of two entries for each entry of a long one: it links that row to a row of the border."""
        start, row, value = self._columns.picked(long)
        own = self._rows + np.repeat(np.arange(len(long), dtype=np.int32), np.diff(start))
        pairs = np.arange(0, 2 * len(row) + 1, 2, dtype=np.int32)
        return Columns(pairs, np.c_[row, own].ravel(), np.c_[np.ones(len(row)), value].ravel())

    def work(self) -> float:
        """Of one factorisation, and the solves that the barrier makes with it."""
        slabs = PER_PRODUCT * len(self._full) * self._rows**2 / 2
        return self._nodes.work + slabs + _PER_ASSEMBLED * self._assembled

    @cached_property
    def _source(self) -> Any:
        rows = self._rows
        if len(self._full):
            # It has no weight, and is there to give L every entry.
            rest = Columns(np.array([0, rows], np.int32), np.arange(rows, dtype=np.int32), np.zeros(rows))
        else:
            rest = self._links(self._long)
        return ordering.arranged(self._kernels, self._columns.picked(self._weighted).beside(rest), self._nodes.order)

    @cached_property
    def factor(self) -> Any:
        kernels, nodes, full = self._kernels, self._nodes, len(self._full)
        order, supernodes, slabs = nodes.order, len(nodes.height), np.arange(0, full, WIDEST)
        height = np.r_[nodes.height, np.full(len(slabs), self._rows)].astype(np.int32)
        first = np.r_[nodes.first, len(order) + np.minimum(slabs + WIDEST, full)].astype(np.int32)
        room = (height.astype(np.int64) + LANES - 1) & -LANES
        sizes = len(order), self._rows, supernodes, len(slabs), int(room.sum()), int(room @ np.diff(first))
        factor = kernels.workspace(Factor, kernels.lay_out_factor, *sizes)
        kernels.find_pattern(self._source, factor, first, height, nodes.lead, nodes.above)
        return factor

    def factorise(self, weight: Floats) -> None:
        kernels, own, full = self._kernels, weight[self._weighted], len(self._full)
        share = _REGULARISATION_WITH_BORDER if self.border else _REGULARISATION
        added = np.empty(self._rows + self.border)
        kernels.find_diagonal(*self._columns, len(weight), weight, self._place, self._rows, share, added)
        added[self._rows :] = 1 / weight[self._long]
        kernels.begin_factor(self._source, self.factor, own, full)
        while not kernels.factorise_some(self._source, self.factor, own, full, len(own), added, _PRODUCTS_AT_A_TIME):
            self._pause()

    @cached_property
    def _place(self) -> NDArray[np.int32]:
        return ordering.inverse(self.order)
