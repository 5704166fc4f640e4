"""Chooses the order in which the Cholesky factor eliminates the rows, which decides its size and its cost."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.engine import jit
from xlsolver.engine.kernels.interior.ordering import Graph
from xlsolver.engine.kernels.interior.state import Source
from xlsolver.matrix import Columns, Indices

Pause = Callable[[], None]

MOST_ENTRIES = 200_000_000
_ROWS_AT_A_TIME = 1000
_FULLNESS = 0.8
# Such rows would end up last anyway, after slowing every step of the search.
_LONG_ROW, _LONGER_THAN_MEAN = 500, 10
# A band is worth a try if the rows lie this many links apart, and each has cost this many products so far.
_LEAST_LEVELS, _COSTLY_ROW = 12, 3000
_SMOOTHING_PASSES = 20
# Rows with fewer neighbours than this share of the band's width go first, as minimum degree chose them.
_BEFORE_THE_BAND = 0.07


class Elimination(NamedTuple):
    """Row i of L is row `order[i]` of A. Its column has `below[i]` entries under the diagonal, first in `parent[i]`."""

    order: Indices
    parent: Indices
    below: Indices

    @property
    def products(self) -> float:
        return float(np.square(self.below, dtype=float).sum()) / 2


def inverse(order: Indices) -> Indices:
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    return place


def arranged(kernels: jit.Kernels, columns: Columns, order: Indices) -> Any:
    source = kernels.workspace(Source, kernels.lay_out_source, len(order), len(columns.start) - 1, len(columns.row))
    kernels.arrange(source, *columns, inverse(order))
    return source


def eliminated(kernels: jit.Kernels, columns: Columns, order: Indices, most: int = MOST_ENTRIES) -> Elimination | None:
    """None if L would have more than `most` entries."""
    parent, count, seen = np.empty((3, len(order)), np.int32)
    fits = kernels.count_entries(arranged(kernels, columns, order), parent, count, seen, most)
    return Elimination(order, parent, count) if fits else None


def best_elimination(kernels: jit.Kernels, columns: Columns, rows: int, pause: Pause) -> Elimination | None:
    """By minimum degree or, where the rows form a long band as a plan's periods do, along that band."""
    counts = np.bincount(columns.row, minlength=rows)
    is_long = counts > max(_LONG_ROW, _LONGER_THAN_MEAN * len(columns.row) / max(rows, 1))
    is_kept = ~is_long[columns.row]
    kept = np.r_[0, np.cumsum(is_kept)].astype(np.int32)[columns.start], columns.row[is_kept], columns.value[is_kept]
    order = np.arange(rows, dtype=np.int32)
    source = arranged(kernels, Columns(*kept), order)
    graph = kernels.workspace(Graph, kernels.lay_out_graph, rows, len(columns.start) - 1, len(columns.row))
    kernels.load_graph(graph, source)
    while not kernels.order_some(graph, order, _ROWS_AT_A_TIME, _FULLNESS):
        pause()
    order = order[np.argsort(is_long[order], kind="stable")]
    best = eliminated(kernels, columns, order)
    if (
        best is not None
        and best.products > _COSTLY_ROW * rows
        and (band := _banded(kernels, columns, source, best, is_long))
    ):
        best = min(best, band, key=lambda each: each.products)
    return None if best is None else _in_postorder(kernels, best)


def _banded(
    kernels: jit.Kernels, columns: Columns, source: Any, sparse: Elimination, is_long: NDArray[np.bool_]
) -> Elimination | None:
    rows = len(sparse.order)
    position, queue = np.empty(rows), np.empty(rows, np.int32)
    end = kernels.find_levels(source, position, queue, sparse.order[rows - 1 - is_long.sum()])
    kernels.find_levels(source, position, queue, end)
    width = rows / (position.max() + 1)
    if position.max() < _LEAST_LEVELS or width > 4 * math.sqrt(sparse.products / rows):
        return None
    kernels.smooth(source, position, np.empty(len(columns.start)), _SMOOTHING_PASSES)
    position[is_long] = np.inf
    first, rest = np.split(sparse.order, [np.argmax(sparse.below > _BEFORE_THE_BAND * width / 2)])
    order = np.r_[first, rest[np.argsort(position[rest], kind="stable")]]
    return eliminated(kernels, columns, order, min(2 * int(sparse.below.sum()), MOST_ENTRIES))


def _in_postorder(kernels: jit.Kernels, found: Elimination) -> Elimination:
    size, heir, place = np.empty((3, len(found.order)), np.int32)
    kernels.postorder(len(place), found.parent, found.below, size, heir, place)
    moved = inverse(place)
    return Elimination(found.order[moved], np.r_[place, np.int32(-1)][found.parent[moved]], found.below[moved])
