"""Sparse elimination of what the singletons leave, with Markowitz's rule and threshold pivoting.

The pivot is the entry, among those large enough in their column, with the least (row count - 1)·(column count - 1),
which bounds the fill. Active columns hold the values; active rows hold only their pattern.
"""

from xlsolver.engine.kernels.simplex.lu_dense import eliminate_dense
from xlsolver.engine.kernels.simplex.lu_singletons import SPARE_ENTRIES, record_pivot
from xlsolver.engine.kernels.simplex.sparse import append, find, make_room, open_line, remove
from xlsolver.engine.kernels.simplex.state import Buckets, Elimination, Factor, Lines
from xlsolver.engine.kernels.simplex.tolerances import NEGLIGIBLE

_LINES_SEARCHED = 4
_DENSE_SHARE = 0.4
_DENSE_ROWS = 10


def eliminate_nucleus(factor: Factor) -> None:
    work = factor.work
    _gather(factor)
    while factor.l_order.count < factor.size and not factor.full:
        rows_left = factor.size - factor.l_order.count
        cells = rows_left * work.columns_left
        if rows_left >= _DENSE_ROWS and _DENSE_SHARE * cells < work.entries and cells <= work.rows.room:
            eliminate_dense(factor)
            return
        row, slot = _choose_pivot(factor, max(rows_left, work.columns_left))
        if row < 0:
            return
        _eliminate(factor, row, slot)


def _link(buckets: Buckets, lines: Lines, line: int) -> None:
    count = lines.end[line] - lines.start[line]
    head = buckets.first[count]
    # The head of a list points back at its bucket.
    buckets.preceding[line], buckets.following[line], buckets.first[count] = -1 - count, head, line
    if head >= 0:
        buckets.preceding[head] = line


def _unlink(buckets: Buckets, line: int) -> None:
    before, after = buckets.preceding[line], buckets.following[line]
    if before >= 0:
        buckets.following[before] = after
    else:
        buckets.first[-1 - before] = after
    if after >= 0:
        buckets.preceding[after] = before


def _gather(factor: Factor) -> None:
    work, u_rows = factor.work, factor.u_rows
    work.columns.used = work.rows.used = work.entries = work.columns_left = 0
    for slot in range(work.slots):
        if work.pivot_row[slot] < 0:
            factor.full |= not open_line(work.columns, slot, work.column_count[slot] + 2 * SPARE_ENTRIES)
            work.largest[slot] = -1.0
            work.columns_left += 1
    for count in range(max(factor.size - factor.l_order.count, work.columns_left) + 1):
        work.column_buckets.first[count] = work.row_buckets.first[count] = -1
    for row in range(factor.size):
        if factor.l_order.place[row] >= 0:
            continue
        factor.full |= not open_line(work.rows, row, work.row_count[row] + 2 * SPARE_ENTRIES)
        if factor.full:
            return
        for entry in range(u_rows.start[row], u_rows.end[row]):
            slot = u_rows.index[entry]
            if work.pivot_row[slot] < 0:
                append(work.columns, slot, row, u_rows.value[entry])
                append(work.rows, row, slot, 0.0)
        u_rows.end[row] = u_rows.start[row]
        work.entries += work.row_count[row]
        work.seen[row] = -1
        _link(work.row_buckets, work.rows, row)
    for slot in range(work.slots):
        if work.pivot_row[slot] < 0:
            _link(work.column_buckets, work.columns, slot)


def _least_pivot(factor: Factor, slot: int) -> float:
    work = factor.work
    if work.largest[slot] < 0.0:
        largest = 0.0
        for entry in range(work.columns.start[slot], work.columns.end[slot]):
            largest = max(largest, abs(work.columns.value[entry]))
        work.largest[slot] = largest
    return max(factor.threshold * float(work.largest[slot]), factor.least_pivot)


def _choose_pivot(factor: Factor, longest: int) -> tuple[int, int]:
    work, columns, rows = factor.work, factor.work.columns, factor.work.rows
    best_row, best_slot, least_fill, searched = -1, -1, longest * longest, 0
    for count in range(1, longest + 1):
        slot = work.column_buckets.first[count]
        while slot >= 0:
            least_pivot = _least_pivot(factor, slot)
            for entry in range(columns.start[slot], columns.end[slot]):
                row = columns.index[entry]
                fill = (count - 1) * int(rows.end[row] - rows.start[row] - 1)
                if fill < least_fill and abs(columns.value[entry]) >= least_pivot:
                    best_row, best_slot, least_fill = row, slot, fill
            searched += 1
            if best_row >= 0 and (searched >= _LINES_SEARCHED or least_fill <= (count - 1) * (count - 1)):
                return best_row, best_slot
            slot = work.column_buckets.following[slot]
        row = work.row_buckets.first[count]
        while row >= 0:
            for entry in range(rows.start[row], rows.end[row]):
                slot = rows.index[entry]
                fill = (count - 1) * int(columns.end[slot] - columns.start[slot] - 1)
                if fill < least_fill and abs(columns.value[find(columns, slot, row)]) >= _least_pivot(factor, slot):
                    best_row, best_slot, least_fill = row, slot, fill
            searched += 1
            if best_row >= 0 and (searched >= _LINES_SEARCHED or least_fill <= (count - 1) * count):
                return best_row, best_slot
            row = work.row_buckets.following[row]
    return best_row, best_slot


def _eliminate(factor: Factor, row: int, slot: int) -> None:
    work, columns, rows, l_columns = factor.work, factor.work.columns, factor.work.rows, factor.l_columns
    _unlink(work.column_buckets, slot)
    _unlink(work.row_buckets, row)
    record_pivot(factor, row, slot, remove(columns, slot, find(columns, slot, row)))
    remove(rows, row, find(rows, row, slot))
    height, width = int(columns.end[slot] - columns.start[slot]), int(rows.end[row] - rows.start[row])
    work.entries -= height + width + 1
    work.columns_left -= 1
    factor.effort += 120 + 6 * height * width + 24 * (height + width)
    if not (open_line(l_columns, row, height) and make_room(factor.u_rows, row, width)):
        factor.full = True
        return
    for entry in range(columns.start[slot], columns.end[slot]):
        other = columns.index[entry]
        multiplier = columns.value[entry] * factor.reciprocal[row]
        work.multiplier[other] = multiplier
        append(l_columns, row, other, multiplier)
        _unlink(work.row_buckets, other)
        remove(rows, other, find(rows, other, slot))
        factor.full |= not make_room(rows, other, width)
    for entry in range(rows.start[row], rows.end[row]):
        other = rows.index[entry]
        value = remove(columns, other, find(columns, other, row))
        append(factor.u_rows, row, other, value)
        factor.full |= not make_room(columns, other, height)
        if factor.full:
            return
        _unlink(work.column_buckets, other)
        _update_column(work, l_columns, row, other, value)
        _link(work.column_buckets, columns, other)
    for entry in range(l_columns.start[row], l_columns.end[row]):
        other = l_columns.index[entry]
        work.multiplier[other], work.seen[other] = 0.0, -1
        _link(work.row_buckets, rows, other)


def _update_column(work: Elimination, l_columns: Lines, pivot_row: int, slot: int, times: float) -> None:
    """Subtracts `times` the multipliers from the column."""
    columns, rows, multiplier, seen = work.columns, work.rows, work.multiplier, work.seen
    index, value = columns.index, columns.value
    work.largest[slot] = -1.0
    missing = l_columns.end[pivot_row] - l_columns.start[pivot_row]
    if missing == 0:
        return
    for entry in range(columns.end[slot] - 1, columns.start[slot] - 1, -1):
        row = index[entry]
        hit = multiplier[row] != 0.0
        seen[row] = slot if hit else -1
        missing -= int(hit)
        old = value[entry]
        value[entry] = old - times * multiplier[row]
        if abs(value[entry]) <= NEGLIGIBLE * abs(old):
            remove(columns, slot, entry)
            remove(rows, row, find(rows, row, slot))
            work.entries -= 1
    if missing == 0:
        return
    for entry in range(l_columns.start[pivot_row], l_columns.end[pivot_row]):
        row = l_columns.index[entry]
        if seen[row] != slot and multiplier[row] != 0.0:
            append(columns, slot, row, -times * multiplier[row])
            append(rows, row, slot, 0.0)
            work.entries += 1
