"""A left-looking Cholesky factorisation, in which whole supernodes update each column (Ng and Peyton, 1993)."""

import math

from xlsolver.engine.kernels.cholesky.state import NONE, Factor, Scratch, Source
from xlsolver.engine.kernels.memory import Reals

# A pivot that has shrunk to this share of its diagonal entry is all cancellation: its row depends on earlier ones.
_DEPENDENT = 1e-15


def factorise(
    a: Source, weight: Reals, added: Reals, factor: Factor, window: Reals, scratch: Scratch, first: int, end: int
) -> None:
    """Columns `first` to `end` of the factor of A·diag(weight)·Aᵀ + diag(added). The last ones go to `window`."""
    column, width = scratch.column, a.rows - factor.sparse
    if first == 0:
        for j in range(a.rows):
            scratch.waiting[j], column[j] = NONE, 0.0
    for j in range(first, end):
        _form_column(a, weight, j, column)
        column[j] += added[j]
        diagonal = column[j]
        _apply_waiting(factor, j, scratch)
        if j < factor.sparse:
            _finish_column(factor, j, _DEPENDENT * diagonal, scratch)
        else:
            offset = (j - factor.sparse) * width - factor.sparse
            for i in range(j, a.rows):
                window[offset + i], column[i] = column[i], 0.0


def _form_column(a: Source, weight: Reals, j: int, column: Reals) -> None:
    for entry in range(a.row_start[j], a.row_start[j + 1]):
        source, first = a.column[entry], a.origin[entry]
        times = weight[source] * a.value[first]
        for below in range(first, a.start[source + 1]):
            column[a.row[below]] += times * a.value[below]


def _apply_waiting(factor: Factor, j: int, scratch: Scratch) -> None:
    last = scratch.waiting[j]
    while last != NONE:
        following, cursor = scratch.following[last], scratch.cursor[last]
        _subtract(factor, last, factor.start[last + 1] - cursor, scratch)
        _queue(factor, last, cursor + 1, scratch)
        last = following


def _queue(factor: Factor, last: int, cursor: int, scratch: Scratch) -> None:
    if cursor < factor.start[last + 1]:
        row = factor.row[cursor]
        scratch.cursor[last], scratch.following[last] = cursor, scratch.waiting[row]
        scratch.waiting[row] = last


def _subtract(factor: Factor, last: int, length: int, scratch: Scratch) -> None:
    """Takes off the last `length` entries of each column of a supernode, times the first of them."""
    value, total, k, tail = factor.value, scratch.total, int(factor.leader[last]), factor.start[last + 1] - length
    if k == last:
        times = value[tail]
        for i in range(tail, tail + length):
            scratch.column[factor.row[i]] -= times * value[i]
        return
    for i in range(length):
        total[i] = 0.0
    # Four columns at a time keep the processor busy with arithmetic rather than with `total`.
    while k + 3 <= last:
        p, q = factor.start[k + 1] - length, factor.start[k + 2] - length
        r, s = factor.start[k + 3] - length, factor.start[k + 4] - length
        by_p, by_q, by_r, by_s = value[p], value[q], value[r], value[s]
        for i in range(length):
            total[i] += (by_p * value[p + i] + by_q * value[q + i]) + (by_r * value[r + i] + by_s * value[s + i])
        k += 4
    for rest in range(k, last + 1):
        p = factor.start[rest + 1] - length
        times = value[p]
        for i in range(length):
            total[i] += times * value[p + i]
    for i in range(length):
        scratch.column[factor.row[tail + i]] -= total[i]


def _finish_column(factor: Factor, j: int, least_pivot: float, scratch: Scratch) -> None:
    column = scratch.column
    if factor.leader[j] < j:
        _subtract(factor, j - 1, factor.start[j] - factor.start[j - 1], scratch)
    reciprocal = 1.0 / math.sqrt(column[j]) if column[j] > least_pivot else 0.0
    factor.reciprocal[j], column[j] = reciprocal, 0.0
    for entry in range(factor.start[j], factor.start[j + 1]):
        factor.value[entry], column[factor.row[entry]] = reciprocal * column[factor.row[entry]], 0.0
    if j + 1 == factor.sparse or factor.leader[j + 1] > j:
        _queue(factor, j, factor.start[j], scratch)


def solve_forward(factor: Factor, vector: Reals) -> None:
    for j in range(factor.sparse):
        known = vector[j] = vector[j] * factor.reciprocal[j]
        for entry in range(factor.start[j], factor.start[j + 1]):
            vector[factor.row[entry]] -= known * factor.value[entry]


def solve_backward(factor: Factor, vector: Reals) -> None:
    for j in range(factor.sparse - 1, -1, -1):
        rest = vector[j]
        for entry in range(factor.start[j], factor.start[j + 1]):
            rest -= factor.value[entry] * vector[factor.row[entry]]
        vector[j] = rest * factor.reciprocal[j]
