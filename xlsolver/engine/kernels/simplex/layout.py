"""Cuts the arrays of a solve from its workspace."""

from xlsolver.engine.kernels.lanes import LANES
from xlsolver.engine.kernels.memory import codes, ints, longs, reals
from xlsolver.engine.kernels.simplex.state import Buckets, Lines, Order, Simplex, Vector
from xlsolver.engine.kernels.simplex.tolerances import NEGLIGIBLE, NEGLIGIBLE_IN_ANSWER, SINGULAR

# A very large basis is so costly to factorise that it may have more updates.
_MOST_UPDATES, _ROWS_PER_UPDATE = 400, 100


def lay_out(s: Simplex, rows: int, columns: int, nonzeros: int, room: int) -> None:
    """`room` is the most entries that any part of the factorisation may hold."""
    size = rows + columns
    s.model.rows, s.model.columns, s.model.size = rows, columns, size
    s.factor.size, s.factor.least_pivot = rows, SINGULAR
    s.factor.most_updates = min(max(_MOST_UPDATES, rows // _ROWS_PER_UPDATE), 20 + 2 * rows)
    _lay_out_zeroed(s, rows, size)
    s.bytes_zeroed = s.bytes_used
    _lay_out_model(s, rows, size, nonzeros)
    _lay_out_iteration(s, rows, size)
    _lay_out_factor(s, rows, size, room)


def _lay_out_zeroed(s: Simplex, rows: int, size: int) -> None:
    for vector in (s.violation, s.inverse_row, s.column, s.flipped, s.edge, s.dense, s.factor.spike, s.factor.eta):
        _lay_out_vector(s, vector, rows)
    _lay_out_vector(s, s.pivot_row, size + LANES)
    s.dense.density, s.dense.negligible = 1.0, NEGLIGIBLE_IN_ANSWER
    s.factor.pending = longs(s, (rows + s.factor.most_updates) // 32 + 1)
    s.factor.work.multiplier = reals(s, rows)
    s.state, s.by_row.priced = codes(s, size), codes(s, size)
    # Some passes over the variables take eight at a time. The spare ones cannot move.
    s.value, s.reduced, s.move = reals(s, size), reals(s, size + LANES), reals(s, size + LANES)


def _lay_out_model(s: Simplex, rows: int, size: int, nonzeros: int) -> None:
    model, by_row = s.model, s.by_row
    model.start, model.row, model.value = ints(s, size + 1), ints(s, nonzeros + rows), reals(s, nonzeros + rows)
    model.lower, model.upper, model.cost = reals(s, size), reals(s, size), reals(s, size)
    model.scale, model.unit, model.free = reals(s, size), reals(s, size), ints(s, size)
    by_row.start, by_row.split = ints(s, rows + 1), ints(s, rows)
    by_row.column, by_row.value = ints(s, nonzeros), reals(s, nonzeros)
    by_row.origin, by_row.place = ints(s, nonzeros), ints(s, nonzeros)


def _lay_out_iteration(s: Simplex, rows: int, size: int) -> None:
    s.lower, s.upper, s.cost = reals(s, size), reals(s, size), reals(s, size)
    s.weight_of, s.devex, s.reference = reals(s, size), reals(s, size + LANES), codes(s, size)
    s.amount_noise, s.price_noise = reals(s, size), reals(s, size)
    s.excused_amount, s.excused_price = reals(s, size), reals(s, size)
    s.ray, s.home_state, s.home_weight = reals(s, size), codes(s, size), reals(s, size)
    s.position, s.basic, s.weight = ints(s, size), ints(s, size), reals(s, rows)
    s.basic_value, s.basic_lower, s.basic_upper = reals(s, rows), reals(s, rows), reals(s, rows)
    s.dual, s.carry, s.magnitude = reals(s, rows), reals(s, rows), reals(s, rows)
    points = s.breakpoints
    points.variable, points.group_end = ints(s, size + 1), ints(s, size + 1)
    points.pivot, points.slack = reals(s, size + 1), reals(s, size + 1)


def _lay_out_factor(s: Simplex, rows: int, size: int, room: int) -> None:
    factor, work = s.factor, s.factor.work
    factor.reciprocal, factor.ones, factor.eta_row = reals(s, rows), reals(s, rows), ints(s, factor.most_updates)
    _lay_out_order(s, factor.l_order, rows, rows)
    factor.l_busy_columns.row, factor.l_busy_rows.row = ints(s, rows + 1), ints(s, rows + 1)
    _lay_out_order(s, factor.u_order, rows, rows + factor.most_updates)
    work.variable, work.pivot_row, work.column_count = ints(s, size), ints(s, size), ints(s, size)
    work.row_count, work.seen, work.stack, work.largest = ints(s, rows), ints(s, rows), ints(s, size), reals(s, size)
    _lay_out_buckets(s, work.column_buckets, size)
    _lay_out_buckets(s, work.row_buckets, size)
    for lines in (factor.l_columns, factor.l_rows, factor.u_columns, factor.u_rows, work.rows):
        _lay_out_lines(s, lines, rows, room)
    _lay_out_lines(s, factor.etas, factor.most_updates, room)
    _lay_out_lines(s, work.columns, size, room)


def _lay_out_vector(s: Simplex, vector: Vector, length: int) -> None:
    # The spare place lets a loop write an index before it knows whether to count it.
    vector.index, vector.value, vector.negligible = ints(s, length + 1), reals(s, length + 1), NEGLIGIBLE


def _lay_out_order(s: Simplex, order: Order, rows: int, places: int) -> None:
    order.row, order.place = ints(s, places), ints(s, rows)


def _lay_out_buckets(s: Simplex, buckets: Buckets, size: int) -> None:
    buckets.first, buckets.following, buckets.preceding = ints(s, size + 1), ints(s, size), ints(s, size)


def _lay_out_lines(s: Simplex, lines: Lines, count: int, room: int) -> None:
    lines.start, lines.end, lines.limit = ints(s, count), ints(s, count), ints(s, count)
    lines.index, lines.value, lines.room = ints(s, room), reals(s, room), room
