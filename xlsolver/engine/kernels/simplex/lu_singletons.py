"""The triangular part of a basis, which is most of it, and needs no arithmetic (Suhl and Suhl, 1990).

The basis is copied by rows straight into U, where the row of a column singleton can stay as it is.
"""

from xlsolver.engine.kernels.simplex.sparse import append, open_line, remove
from xlsolver.engine.kernels.simplex.state import Factor, Model

SPARE_ENTRIES = 2


def record_pivot(factor: Factor, row: int, slot: int, pivot: float) -> None:
    order = factor.l_order
    order.row[order.count], order.place[row] = row, order.count
    order.count += 1
    factor.work.pivot_row[slot] = row
    factor.reciprocal[row] = 1.0 / pivot


def copy_by_rows(factor: Factor, model: Model) -> None:
    """Also pivots on the logical variables, which are left out of the copy."""
    work, u_rows = factor.work, factor.u_rows
    for row in range(factor.size):
        work.row_count[row], factor.l_order.place[row] = 0, -1
        factor.l_columns.start[row] = factor.l_columns.end[row] = 0
    for slot in range(work.slots):
        variable = work.variable[slot]
        work.pivot_row[slot] = -1
        if variable >= model.columns:
            record_pivot(factor, variable - model.columns, slot, -1.0)
        else:
            for entry in range(model.start[variable], model.start[variable + 1]):
                work.row_count[model.row[entry]] += 1
    for row in range(factor.size):
        if not open_line(u_rows, row, work.row_count[row] + SPARE_ENTRIES):
            factor.full = True
            return
    for slot in range(work.slots):
        variable, count = work.variable[slot], 0
        if variable < model.columns:
            for entry in range(model.start[variable], model.start[variable + 1]):
                append(u_rows, model.row[entry], slot, model.value[entry])
                count += int(factor.l_order.place[model.row[entry]] < 0)
        work.column_count[slot] = count


def take_column_singletons(factor: Factor, model: Model) -> None:
    work, u_rows, place = factor.work, factor.u_rows, factor.l_order.place
    waiting = 0
    for slot in range(work.slots):
        work.stack[waiting] = slot
        waiting += int(work.column_count[slot] == 1)
    done = 0
    while done < waiting:
        slot = work.stack[done]
        done += 1
        if work.column_count[slot] != 1:
            continue
        entry = model.start[work.variable[slot]]
        while place[model.row[entry]] >= 0:
            entry += 1
        if abs(model.value[entry]) < factor.least_pivot:
            continue
        row, own = model.row[entry], 0
        record_pivot(factor, row, slot, model.value[entry])
        for other in range(u_rows.start[row], u_rows.end[row]):
            neighbour = u_rows.index[other]
            own = other if neighbour == slot else own
            work.column_count[neighbour] -= 1
            if work.column_count[neighbour] == 1:
                work.stack[waiting] = neighbour
                waiting += 1
        remove(u_rows, row, own)


def take_row_singletons(factor: Factor, model: Model) -> None:
    work, u_rows, place = factor.work, factor.u_rows, factor.l_order.place
    waiting = 0
    for row in range(factor.size):
        if place[row] < 0 and work.row_count[row] == 1:
            work.stack[waiting] = row
            waiting += 1
    done = 0
    while done < waiting:
        row = work.stack[done]
        done += 1
        if work.row_count[row] != 1:
            continue
        own = u_rows.start[row]
        while work.pivot_row[u_rows.index[own]] >= 0:
            own += 1
        slot, pivot = u_rows.index[own], u_rows.value[own]
        if abs(pivot) < factor.least_pivot:
            continue
        record_pivot(factor, row, slot, pivot)
        u_rows.end[row] = u_rows.start[row]
        # L has as much room as U, which holds all of these entries now.
        open_line(factor.l_columns, row, work.column_count[slot] - 1)
        variable = work.variable[slot]
        for entry in range(model.start[variable], model.start[variable + 1]):
            other = model.row[entry]
            if place[other] < 0:
                append(factor.l_columns, row, other, model.value[entry] * factor.reciprocal[row])
                work.row_count[other] -= 1
                if work.row_count[other] == 1:
                    work.stack[waiting] = other
                    waiting += 1
