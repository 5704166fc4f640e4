"""Gaussian elimination with partial pivoting, for the last part of a basis once it has filled in."""

from xlsolver.engine.kernels.simplex.lu_singletons import record_pivot
from xlsolver.engine.kernels.simplex.sparse import append, make_room, open_line
from xlsolver.engine.kernels.simplex.state import Factor
from xlsolver.engine.kernels.simplex.tolerances import NEGLIGIBLE


def eliminate_dense(factor: Factor) -> None:
    """The table lies by columns in the pool of the active rows, with its rows in `row_count` and slots in `stack`."""
    work = factor.work
    table, row_at = work.rows.value, work.row_count
    height, width = _fill_table(factor)
    done = 0
    for column in range(width):
        if done == height:
            return
        top, best = column * height, done
        for i in range(done + 1, height):
            if abs(table[top + i]) > abs(table[top + best]):
                best = i
        if abs(table[top + best]) < factor.least_pivot:
            continue
        row_at[done], row_at[best] = row_at[best], row_at[done]
        for other in range(top, width * height, height):
            table[other + done], table[other + best] = table[other + best], table[other + done]
        _pivot(factor, height, width, done, column)
        if factor.full:
            return
        done += 1


def _fill_table(factor: Factor) -> tuple[int, int]:
    """The sparsest columns come first."""
    work, columns = factor.work, factor.work.columns
    height = width = 0
    for row in range(factor.size):
        if factor.l_order.place[row] < 0:
            work.row_count[height], work.seen[row] = row, height
            height += 1
    for count in range(1, height + 1):
        slot = work.column_buckets.first[count]
        while slot >= 0:
            for i in range(width * height, (width + 1) * height):
                work.rows.value[i] = 0.0
            for entry in range(columns.start[slot], columns.end[slot]):
                work.rows.value[width * height + int(work.seen[columns.index[entry]])] = columns.value[entry]
            work.stack[width] = slot
            width += 1
            slot = work.column_buckets.following[slot]
    return height, width


def _pivot(factor: Factor, height: int, width: int, done: int, column: int) -> None:
    work = factor.work
    table, multiplier, row, top = work.rows.value, work.largest, work.row_count[done], column * height
    record_pivot(factor, row, work.stack[column], table[top + done])
    if not (open_line(factor.l_columns, row, height - done) and make_room(factor.u_rows, row, width - column)):
        factor.full = True
        return
    for i in range(done + 1, height):
        multiplier[i] = table[top + i] * factor.reciprocal[row]
        if abs(multiplier[i]) > NEGLIGIBLE:
            append(factor.l_columns, row, work.row_count[i], multiplier[i])
    for other in range(column + 1, width):
        top = other * height
        times = table[top + done]
        if abs(times) > NEGLIGIBLE:
            append(factor.u_rows, row, work.stack[other], times)
            for i in range(done + 1, height):
                table[top + i] -= times * multiplier[i]
            factor.effort += 8 + (height - done) // 2
