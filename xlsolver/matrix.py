"""The constraint matrix, dense or sparse as it was given. It needs no SciPy, whose import costs half a second."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]

# An entry is dust if it is below both this and this share of the largest entry.
_DUST = 1e-12
_DUST_SHARE = 1e-14


class Columns(NamedTuple):
    """Compressed sparse columns, rows ascending, with no duplicate and no stored zero."""

    start: Indices
    row: Indices
    value: Floats

    def picked(self, picks: NDArray[np.intp]) -> Columns:
        lengths = np.diff(self.start)[picks]
        start = np.r_[0, np.cumsum(lengths)].astype(np.int32)
        entries = np.arange(start[-1]) + np.repeat(self.start[picks] - start[:-1], lengths)
        return Columns(start, self.row[entries], self.value[entries])

    def beside(self, right: Columns) -> Columns:
        start = np.r_[self.start[:-1], self.start[-1] + right.start]
        return Columns(start, np.r_[self.row, right.row], np.r_[self.value, right.value])


def _compress(dense: Floats) -> Columns:
    rows, columns = dense.shape
    by_columns = dense.ravel("F")
    places = by_columns.astype(np.bool_).nonzero()[0]
    height = rows or 1
    start = places.searchsorted(np.arange(0, height * columns + 1, height))
    return Columns(start.astype(np.int32), (places % height).astype(np.int32), by_columns[places])


class Matrix:
    """Never changed once made. A dense one stays dense until an algorithm asks for its `columns`."""

    def __init__(self, shape: tuple[int, int], entries: Floats | Columns) -> None:
        self.shape = shape
        self._entries = entries
        self._columns = entries if isinstance(entries, Columns) else None

    @classmethod
    def from_triplets(cls, shape: tuple[int, int], rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> Matrix:
        """Entries in one place add up."""
        height = max(shape[0], 1)
        places, sums = (
            np.asarray(columns, np.int64) * height + np.asarray(rows, np.int64),
            np.asarray(values, np.float64),
        )
        # A stable sort is quick on the ordered runs that builders give.
        order = np.argsort(places, kind="stable")
        places, sums = places[order], sums[order]
        if (is_repeat := places[1:] == places[:-1]).any():
            is_first = np.r_[True, ~is_repeat]
            places, sums = places[is_first], np.bincount(np.cumsum(is_first) - 1, sums).astype(np.float64)
        places, sums = places[sums != 0], sums[sums != 0]
        start = np.searchsorted(places, np.arange(shape[1] + 1) * height)
        return cls(shape, Columns(start.astype(np.int32), (places % height).astype(np.int32), sums))

    @property
    def is_dense(self) -> bool:
        return not isinstance(self._entries, Columns)

    @property
    def columns(self) -> Columns:
        if self._columns is None:
            self._columns = _compress(self.to_dense())
        return self._columns

    def triplets(self) -> tuple[Indices, Indices, Floats]:
        """The row, column and value of every nonzero."""
        start, row, value = self.columns
        return row, np.repeat(np.arange(self.shape[1], dtype=np.int32), np.diff(start)), value

    def to_dense(self) -> Floats:
        if not isinstance(self._entries, Columns):
            return self._entries
        row, column, value = self.triplets()
        dense = np.zeros(self.shape)
        dense[row, column] = value
        return dense

    def to_scipy(self) -> csc_array[np.float64]:
        from scipy.sparse import csc_array

        start, row, value = self.columns
        return csc_array((value, row, start), shape=self.shape)

    def times(self, x: Floats) -> Floats:
        if not isinstance(self._entries, Columns):
            return self._entries @ x
        row, column, value = self.triplets()
        return np.bincount(row, value * x[column], self.shape[0]).astype(np.float64)

    def transposed_times(self, y: Floats) -> Floats:
        if not isinstance(self._entries, Columns):
            return y @ self._entries
        row, column, value = self.triplets()
        return np.bincount(column, value * y[row], self.shape[1]).astype(np.float64)

    def without_dust(self) -> Matrix:
        """With 0 for what a formula such as =0.1+0.2-0.3 leaves, which the engine would take at its word."""
        values = self._entries.value if isinstance(self._entries, Columns) else self._entries
        size = np.abs(values)
        is_dust = (size > 0) & (size < min(_DUST, _DUST_SHARE * size.max(initial=0.0)))
        if not is_dust.any():
            return self
        swept = np.where(is_dust, 0.0, values)
        return (
            Matrix(self.shape, swept)
            if self.is_dense
            else Matrix.from_triplets(self.shape, *self.triplets()[:2], swept)
        )

    def transposed(self) -> Matrix:
        shape = self.shape[1], self.shape[0]
        if not isinstance(self._entries, Columns):
            return Matrix(shape, self._entries.T)
        row, column, value = self.triplets()
        return Matrix.from_triplets(shape, column, row, value)
