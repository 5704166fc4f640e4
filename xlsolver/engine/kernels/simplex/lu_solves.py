"""Solves with the factors, in place.

A vector that is expected to stay sparse visits only its own entries: each sets a bit at its place in the order of
elimination, and the bits are taken in turn. That needs no search of the matrix's graph.
"""

from xlsolver.engine.kernels.memory import Longs, Reals, highest_bit, lowest_bit
from xlsolver.engine.kernels.simplex.sparse import add, reindex
from xlsolver.engine.kernels.simplex.state import Factor, Lines, Order, Vector

_SPARSE_DENSITY = 0.2
_DENSITY_MEMORY = 0.9
_FEW_ROWS = 200


def solve(factor: Factor, vector: Vector, for_update: bool) -> None:
    """B·z = vector."""
    _to_spike(factor, vector)
    if for_update:
        _pack(vector, factor.spike)
    _triangle(factor, factor.u_columns, factor.u_order, factor.reciprocal, vector, False)
    _account(factor, vector, factor.etas.used)


def solve_for_pivot(factor: Factor, vector: Vector) -> float:
    """Only the entry of z whose row of B⁻¹ was last found for an update. That spares the solve with U."""
    _to_spike(factor, vector)
    _pack(vector, factor.spike)
    _account(factor, vector, factor.etas.used)
    pivot = 0.0
    for k in range(factor.eta.count):
        pivot += factor.eta.value[k] * vector.value[factor.eta.index[k]]
    return pivot


def _to_spike(factor: Factor, vector: Vector) -> None:
    if factor.l_columns.used:
        _through_l(factor, factor.l_columns, factor.l_busy_columns, vector, True)
    etas, value = factor.etas, vector.value
    for update in range(factor.updates):
        total = 0.0
        for entry in range(etas.start[update], etas.end[update]):
            total += etas.value[entry] * value[etas.index[entry]]
        if total != 0.0:
            add(vector, factor.eta_row[update], -total)


def solve_transposed(factor: Factor, vector: Vector, for_update: bool) -> None:
    """y·B = vector."""
    _triangle(factor, factor.u_rows, factor.u_order, factor.reciprocal, vector, True)
    if for_update:
        _pack(vector, factor.eta)
    etas, visited = factor.etas, 0
    for update in range(factor.updates - 1, -1, -1):
        times = vector.value[factor.eta_row[update]]
        if abs(times) > vector.negligible:
            visited += int(etas.end[update] - etas.start[update])
            for entry in range(etas.start[update], etas.end[update]):
                add(vector, etas.index[entry], -times * etas.value[entry])
    if factor.l_columns.used:
        _through_l(factor, factor.l_rows, factor.l_busy_rows, vector, False)
    elif visited:
        _drop_negligible(vector)
    _account(factor, vector, 2 * visited)


def _account(factor: Factor, vector: Vector, eta_entries: int) -> None:
    share = vector.count / max(factor.size, 1)
    vector.density = _DENSITY_MEMORY * vector.density + (1.0 - _DENSITY_MEMORY) * share
    factor.work_done += eta_entries + 12 * vector.count + int(share * (factor.l_columns.used + factor.u_columns.used))
    factor.drag += eta_entries + 3 * factor.updates + int(min(1.0, 3.0 * share) * factor.growth)


def _pack(vector: Vector, packed: Vector) -> None:
    count = 0
    for k in range(vector.count):
        i = vector.index[k]
        packed.index[count], packed.value[count] = i, vector.value[i]
        count += int(abs(vector.value[i]) > vector.negligible)
    packed.count = count


def _drop_negligible(vector: Vector) -> None:
    index, value, count = vector.index, vector.value, 0
    for k in range(vector.count):
        i = index[k]
        kept = abs(value[i]) > vector.negligible
        index[count], value[i] = i, value[i] if kept else 0.0
        count += int(kept)
    vector.count = count


def _through_l(factor: Factor, lines: Lines, busy: Order, vector: Vector, forward: bool) -> None:
    """Most lines of L are empty. Unless the vector is very sparse, it is quicker to visit the others than its own."""
    if factor.size > _FEW_ROWS and 10 * max(vector.count, vector.density * factor.size) > busy.count + factor.size / 2:
        _sweep(lines, busy, factor.ones, vector, forward)
        reindex(vector, factor.size)
    else:
        _triangle(factor, lines, factor.l_order, factor.ones, vector, forward)


def _triangle(factor: Factor, lines: Lines, order: Order, reciprocal: Reals, vector: Vector, forward: bool) -> None:
    if vector.density < _SPARSE_DENSITY and vector.count < _SPARSE_DENSITY * factor.size:
        _visit_pending(factor.pending, lines, order, reciprocal, vector, forward)
    else:
        _sweep(lines, order, reciprocal, vector, forward)


def _sweep(lines: Lines, order: Order, reciprocal: Reals, vector: Vector, forward: bool) -> None:
    start, end, index, entries = lines.start, lines.end, lines.index, lines.value
    rows, found, value, negligible = order.row, vector.index, vector.value, vector.negligible
    place, step, count = (0 if forward else order.count - 1), (1 if forward else -1), 0
    for _ in range(order.count):
        row = rows[place]
        place += step
        if row < 0:
            continue
        if abs(value[row]) > negligible:
            solved = value[row] * reciprocal[row]
            value[row], found[count] = solved, row
            count += 1
            for entry in range(start[row], end[row]):
                value[index[entry]] -= solved * entries[entry]
        else:
            value[row] = 0.0
    vector.count = count


def _visit_pending(
    pending: Longs, lines: Lines, order: Order, reciprocal: Reals, vector: Vector, forward: bool
) -> None:
    start, end, index, entries = lines.start, lines.end, lines.index, lines.value
    rows, places, found, value, negligible = order.row, order.place, vector.index, vector.value, vector.negligible
    for k in range(vector.count):
        place = int(places[found[k]])
        pending[place >> 5] |= 1 << (place & 31)
    words, count = (order.count + 31) >> 5, 0
    turn = 0
    while turn < words:
        word = turn if forward else words - 1 - turn
        turn += 1
        if not pending[word]:
            turn = _past_empty(pending, turn, words, forward)
        while pending[word]:
            bit = lowest_bit(pending[word]) if forward else highest_bit(pending[word])
            pending[word] ^= 1 << bit
            row = rows[(word << 5) + bit]
            if abs(value[row]) > negligible:
                solved = value[row] * reciprocal[row]
                value[row], found[count] = solved, row
                count += 1
                for entry in range(start[row], end[row]):
                    other = index[entry]
                    value[other] -= solved * entries[entry]
                    place = int(places[other])
                    pending[place >> 5] |= 1 << (place & 31)
            else:
                value[row] = 0.0
    vector.count = count


def _past_empty(pending: Longs, turn: int, words: int, forward: bool) -> int:
    """In a large model nearly all words are empty, so they are passed eight at a time."""
    while turn + 8 <= words:
        at = turn if forward else words - 8 - turn
        low = pending[at] | pending[at + 1] | pending[at + 2] | pending[at + 3]
        if low | pending[at + 4] | pending[at + 5] | pending[at + 6] | pending[at + 7]:
            break
        turn += 8
    return turn


def solve_dense(factor: Factor, vector: Vector, transposed: bool) -> None:
    """For a vector whose values were written without its index."""
    reindex(vector, factor.size)
    if transposed:
        solve_transposed(factor, vector, False)
    else:
        solve(factor, vector, False)
