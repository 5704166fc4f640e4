"""The pivot row: a row of B⁻¹ times the columns that could enter the basis, computed by rows of A."""

from xlsolver.engine.kernels.lanes import LANES, lanes_at, put_lanes, spread
from xlsolver.engine.kernels.memory import Reals
from xlsolver.engine.kernels.simplex.lu_solves import solve_transposed
from xlsolver.engine.kernels.simplex.sparse import add, clear, reindex
from xlsolver.engine.kernels.simplex.state import RowCopy, Simplex
from xlsolver.engine.kernels.simplex.tolerances import PLACEHOLDER

# With this many entries for each variable, a pass over them all, eight at a time, is quicker than keeping a list.
_FULL_ROW, _FEW_VARIABLES = 0.12, 600


def set_priced(s: Simplex, variable: int, priced: bool) -> None:
    """Moves a variable's entries into or out of the priced part of their rows."""
    by_row, model = s.by_row, s.model
    if variable >= model.columns or by_row.priced[variable] == priced:
        return
    by_row.priced[variable] = priced
    for entry in range(model.start[variable], model.start[variable + 1]):
        row, here = model.row[entry], by_row.place[entry]
        there = by_row.split[row] if priced else by_row.split[row] - 1
        by_row.split[row] = there + 1 if priced else there
        displaced = by_row.origin[there]
        by_row.column[here], by_row.value[here] = by_row.column[there], by_row.value[there]
        by_row.origin[here], by_row.place[displaced] = displaced, here
        by_row.column[there], by_row.value[there] = variable, model.value[entry]
        by_row.origin[there], by_row.place[entry] = entry, there


def compute_inverse_row(s: Simplex, position: int) -> None:
    clear(s.inverse_row, s.model.rows)
    add(s.inverse_row, position, 1.0)
    solve_transposed(s.factor, s.inverse_row, True)


def compute_pivot_row(s: Simplex, needs_list: bool) -> None:
    """A caller that needs no list of the entries must heed `row_is_listed`."""
    inverse_row, pivot_row, columns, size = s.inverse_row, s.pivot_row, s.model.columns, s.model.size
    start, split, column, entries = s.by_row.start, s.by_row.split, s.by_row.column, s.by_row.value
    index, value = pivot_row.index, pivot_row.value
    clear(pivot_row, size)
    work = count = 0
    for k in range(inverse_row.count):
        work += int(split[inverse_row.index[k]] - start[inverse_row.index[k]])
    s.row_is_listed = needs_list or size < _FEW_VARIABLES or work + inverse_row.count < _FULL_ROW * size
    if work > 2 * columns or not s.row_is_listed:
        for k in range(inverse_row.count):
            row = inverse_row.index[k]
            _add_row(value, s.by_row, row, inverse_row.value[row])
        if s.row_is_listed:
            reindex(pivot_row, columns)
            count = pivot_row.count
    else:
        for k in range(inverse_row.count):
            row = inverse_row.index[k]
            times = inverse_row.value[row]
            for entry in range(start[row], split[row]):
                j = column[entry]
                old = value[j]
                index[count] = j
                count += int(old == 0.0)
                value[j] = old + times * entries[entry] + PLACEHOLDER
    move = s.move
    for k in range(inverse_row.count):
        j = columns + inverse_row.index[k]
        movable = move[j] != 0.0
        index[count], value[j] = j, -inverse_row.value[inverse_row.index[k]] if movable else 0.0
        count += int(movable)
    pivot_row.count = count if s.row_is_listed else size
    s.factor.work_done += 1000 + work + (10 * count if s.row_is_listed else size)


def _add_row(total: Reals, by_row: RowCopy, row: int, times: float) -> None:
    """Two entries at a time: a row's columns differ, so both can be read before either is written."""
    column, value, first, end = by_row.column, by_row.value, by_row.start[row], by_row.split[row]
    for pair in range((end - first) >> 1):
        entry = first + 2 * pair
        one, other = column[entry], column[entry + 1]
        total[one], total[other] = total[one] + times * value[entry], total[other] + times * value[entry + 1]
    if (end - first) & 1:
        total[column[end - 1]] += times * value[end - 1]


def update_reduced_costs(s: Simplex, step: float) -> None:
    index, value, reduced = s.pivot_row.index, s.pivot_row.value, s.reduced
    if s.row_is_listed:
        for k in range(s.pivot_row.count):
            reduced[index[k]] -= step * value[index[k]]
    else:
        for first in range(0, s.model.size, LANES):
            put_lanes(reduced, first, lanes_at(reduced, first) - spread(step) * lanes_at(value, first))
