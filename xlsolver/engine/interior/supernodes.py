"""Cuts the Cholesky factor into supernodes: runs of columns that are stored with the same rows, zeros and all."""

from typing import NamedTuple

import numpy as np

from xlsolver.engine import jit
from xlsolver.engine.interior.ordering import Elimination, inverse
from xlsolver.engine.kernels.interior.state import WIDEST
from xlsolver.matrix import Indices

# What an iteration of the barrier spends on each, in the simplex method's units of work.
PER_PRODUCT, _PER_ENTRY, _PER_SCATTERED, _PER_GROUP = 0.035, 4.0, 0.8, 150.0


class Supernodes(NamedTuple):
    """Row i of L is row `order[i]` of A. `kernels.interior.symbolic.find_pattern` explains the other arrays."""

    order: Indices
    first: Indices
    height: Indices
    lead: Indices
    above: Indices
    work: float


def supernodes_of(kernels: jit.Kernels, found: Elimination, border: int) -> Supernodes:
    """The rows from `border` on keep their places."""
    rows, prices = len(found.order), np.array([PER_PRODUCT, _PER_ENTRY, _PER_SCATTERED, _PER_GROUP])
    top, width = np.empty((2, rows), np.int32)
    kernels.amalgamate(rows, border, found.parent, found.below, top, width, np.empty(rows), prices)
    moved = np.argsort(top, kind="stable").astype(np.int32)
    place, top = inverse(moved), top[moved]
    left = place[top] + 1 - np.arange(rows)
    within = width[top] - left
    first = np.flatnonzero(within % WIDEST == 0)
    lead = np.searchsorted(first, np.arange(rows) - within).astype(np.int32)
    above = np.where(left[first] > WIDEST, np.arange(len(first)) + 1, lead[place[found.parent[top[first]]]])
    heights, scattered = (left + found.below[top]).astype(float), found.below[top[left == 1]].astype(float)
    work = prices @ [heights @ heights / 2, heights.sum(), scattered @ scattered / 2, len(scattered)]
    ends, height, above = (part.astype(np.int32) for part in (np.r_[first, rows], heights[first], above))
    return Supernodes(found.order[moved], ends, height, lead, above, float(work))
