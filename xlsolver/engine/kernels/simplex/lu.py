"""Factorises a basis, and updates the factors when one column changes (Forrest and Tomlin, 1972)."""

from xlsolver.engine.kernels.memory import Ints
from xlsolver.engine.kernels.simplex.lu_markowitz import eliminate_nucleus
from xlsolver.engine.kernels.simplex.lu_singletons import copy_by_rows, take_column_singletons, take_row_singletons
from xlsolver.engine.kernels.simplex.sparse import append, find, make_room, open_line, remove, transpose
from xlsolver.engine.kernels.simplex.state import Factor, Lines, Model, Order


def factorise(factor: Factor, model: Model, basic: Ints, count: int) -> bool:
    """Reorders the `count` variables of `basic` by their pivot rows, and says whether they were a basis.

    If not, those that depend on others are left out, and rows without a pivot get their logical variable.
    """
    work = factor.work
    work.slots = count
    for slot in range(count):
        work.variable[slot] = basic[slot]
    factor.l_order.count = factor.l_columns.used = factor.u_rows.used = factor.etas.used = 0
    factor.updates = factor.growth = factor.drag = factor.effort = 0
    copy_by_rows(factor, model)
    if factor.full:
        return False
    take_column_singletons(factor, model)
    if factor.l_order.count < factor.size:
        take_row_singletons(factor, model)
    if factor.l_order.count < factor.size:
        eliminate_nucleus(factor)
    if factor.full:
        return False
    was_basis = factor.l_order.count == factor.size == count
    _assemble(factor, model, basic)
    factor.effort += 400 + 60 * factor.size + 20 * (factor.u_columns.used + factor.l_columns.used)
    factor.work_done += factor.effort // 2
    return was_basis


def _assemble(factor: Factor, model: Model, basic: Ints) -> None:
    work, order, u_rows = factor.work, factor.l_order, factor.u_rows
    for slot in range(work.slots):
        if work.pivot_row[slot] >= 0:
            basic[work.pivot_row[slot]] = work.variable[slot]
    for row in range(factor.size):
        if order.place[row] < 0:
            order.row[order.count], order.place[row] = row, order.count
            order.count += 1
            basic[row], factor.reciprocal[row] = model.columns + row, -1.0
        for entry in range(u_rows.end[row] - 1, u_rows.start[row] - 1, -1):
            u_rows.index[entry] = work.pivot_row[u_rows.index[entry]]
            if u_rows.index[entry] < 0:
                remove(u_rows, row, entry)
    for i in range(factor.size):
        factor.u_order.row[i], factor.u_order.place[i], factor.ones[i] = order.row[i], order.place[i], 1.0
    factor.u_order.count = factor.size
    transpose(u_rows, factor.u_columns, factor.size)
    if factor.l_columns.used:
        transpose(factor.l_columns, factor.l_rows, factor.size)
        _list_busy(factor.l_columns, order, factor.l_busy_columns)
        _list_busy(factor.l_rows, order, factor.l_busy_rows)


def _list_busy(lines: Lines, order: Order, busy: Order) -> None:
    busy.count = 0
    for place in range(order.count):
        row = busy.row[busy.count] = order.row[place]
        busy.count += int(lines.end[row] > lines.start[row])


def update(factor: Factor, row: int, pivot: float) -> bool:
    """Puts the spike in place of U's column `row`, and moves that row and column last.

    False if it is time to factorise instead: when the updates have slowed the solves by as much as that would cost.
    """
    u_columns, u_rows, spike, eta = factor.u_columns, factor.u_rows, factor.spike, factor.eta
    if factor.updates == factor.most_updates or factor.drag > factor.effort:
        return False
    for entry in range(u_columns.start[row], u_columns.end[row]):
        remove(u_rows, u_columns.index[entry], find(u_rows, u_columns.index[entry], row))
    for entry in range(u_rows.start[row], u_rows.end[row]):
        remove(u_columns, u_rows.index[entry], find(u_columns, u_rows.index[entry], row))
    u_rows.end[row] = u_rows.start[row]
    if not (open_line(u_columns, row, spike.count) and open_line(factor.etas, factor.updates, eta.count)):
        return False
    for k in range(spike.count):
        other = spike.index[k]
        if other != row:
            if not make_room(u_rows, other, 1):
                return False
            append(u_rows, other, row, spike.value[k])
            append(u_columns, row, other, spike.value[k])
    old_pivot = 1.0 / factor.reciprocal[row]
    for k in range(eta.count):
        if eta.index[k] != row:
            append(factor.etas, factor.updates, eta.index[k], -eta.value[k] * old_pivot)
    factor.eta_row[factor.updates] = row
    factor.updates += 1
    factor.growth += spike.count
    factor.reciprocal[row] /= pivot
    order = factor.u_order
    order.row[order.place[row]] = -1
    order.row[order.count], order.place[row] = row, order.count
    order.count += 1
    return True
