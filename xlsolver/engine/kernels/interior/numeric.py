"""A left-looking supernodal Cholesky factorisation (Ng and Peyton, 1993), in tiles of eight rows and four columns."""

import math

from xlsolver.engine.kernels.interior.state import NONE, WIDEST, Factor, Source
from xlsolver.engine.kernels.lanes import LANES, Lanes, lanes_at, put_lanes, spread
from xlsolver.engine.kernels.memory import Ints, Reals

# A pivot that has shrunk to this share of its diagonal entry is all cancellation: its row depends on earlier ones.
_DEPENDENT = 1e-15
_TILE = 4


def find_diagonal(
    start: Ints,
    row: Ints,
    value: Reals,
    columns: int,
    weight: Reals,
    place: Ints,
    rows: int,
    share: float,
    added: Reals,
) -> None:
    """That share of the diagonal of A·diag(weight)·Aᵀ, with row i at place[i]. An empty row gets 1."""
    for i in range(rows):
        added[i] = 0.0
    for column in range(columns):
        for entry in range(start[column], start[column + 1]):
            added[place[row[entry]]] += weight[column] * value[entry] * value[entry]
    for i in range(rows):
        added[i] = share * added[i] if added[i] > 0.0 else 1.0


def begin_factor(a: Source, f: Factor, weight: Reals, full: int) -> None:
    """The first `full` columns of A go into the slabs."""
    f.done = 0
    for node in range(f.supernodes):
        f.waiting[node] = NONE
    for slab in range(f.supernodes, f.supernodes + f.slabs):
        _clear(f, slab)
        _queue(f, slab, 0)
    for column in range(full):
        slab, root = f.supernodes + column // WIDEST, math.sqrt(weight[column])
        first, width = f.first_value[slab] + LANES * (column % WIDEST), width_of(f, slab)
        for entry in range(a.start[column], a.start[column + 1]):
            f.value[first + _offset(a.row[entry], width)] = root * a.value[entry]


def factorise_some(a: Source, f: Factor, weight: Reals, full: int, weighted: int, added: Reals, work: int) -> bool:
    """Goes on with A·diag(weight)·Aᵀ + diag(added) for about this many products. True when done.

    Each column of A from `weighted` on only links a row to one of the border, by its second entry.
    """
    while f.done < f.supernodes and work > 0:
        node = f.done
        _assemble(a, f, node, weight, full, weighted, added)
        other = f.waiting[node]
        while other != NONE:
            following = f.following[other]
            work -= _update(f, node, other)
            other = following
        _finish(f, node)
        _queue(f, node, width_of(f, node))
        f.done += 1
    return f.done == f.supernodes


def width_of(f: Factor, node: int) -> int:
    return int(f.first_column[node + 1] - f.first_column[node])


def _offset(position: int, width: int) -> int:
    return (position & -LANES) * width + (position & (LANES - 1))


def _clear(f: Factor, node: int) -> None:
    for place in range(f.first_value[node], f.first_value[node + 1]):
        f.value[place] = 0.0


def _queue(f: Factor, node: int, cursor: int) -> None:
    if cursor < f.height[node]:
        owner = f.owner[f.row[f.first_row[node] + cursor]]
        f.cursor[node], f.following[node], f.waiting[owner] = cursor, f.waiting[owner], node


def _assemble(a: Source, f: Factor, node: int, weight: Reals, full: int, weighted: int, added: Reals) -> None:
    value, place, width = f.value, f.place, width_of(f, node)
    _clear(f, node)
    for position in range(f.height[node]):
        place[f.row[f.first_row[node] + position]] = _offset(position, width)
    for own in range(width):
        j, first = f.first_column[node] + own, f.first_value[node] + LANES * own
        for across in range(a.row_start[j], a.row_start[j + 1]):
            column, entry = a.column[across], a.origin[across]
            if column >= full:
                times = weight[column] * a.value[entry] if column < weighted else 1.0
                for below in range(entry + int(column >= weighted), a.start[column + 1]):
                    value[first + place[a.row[below]]] += times * a.value[below]
        value[first + place[j]] += added[j]
        f.diagonal[own] = value[first + place[j]]


def products(value: Reals, panel: int, by: int, depth: int) -> Lanes:
    """A panel's first `depth` columns, times the entries of a row that starts at `by`."""
    total = spread(0.0)
    for k in range(depth):
        total = total + lanes_at(value, panel + LANES * k) * spread(value[by + LANES * k])
    return total


def _tile(f: Factor, panel: int, first: int, position: int, last: int, width: int, depth: int) -> None:
    """The same for four rows from `position` on, but none past `last`, into `sums`."""
    value = f.value
    p, q = first + _offset(position, width), first + _offset(min(position + 1, last), width)
    r, s = first + _offset(min(position + 2, last), width), first + _offset(min(position + 3, last), width)
    by_p = by_q = by_r = by_s = spread(0.0)
    for k in range(depth):
        column = lanes_at(value, panel + LANES * k)
        by_p = by_p + column * spread(value[p + LANES * k])
        by_q = by_q + column * spread(value[q + LANES * k])
        by_r = by_r + column * spread(value[r + LANES * k])
        by_s = by_s + column * spread(value[s + LANES * k])
    put_lanes(f.sums, 0, by_p)
    put_lanes(f.sums, LANES, by_q)
    put_lanes(f.sums, 2 * LANES, by_r)
    put_lanes(f.sums, 3 * LANES, by_s)


def _update(f: Factor, node: int, other: int) -> int:
    """Takes the other supernode's share off this one, and returns the products that took."""
    value, target, sums, rows = f.value, f.target, f.sums, f.first_row[other]
    first, width, height = f.first_value[other], width_of(f, other), f.height[other]
    begin = end = f.cursor[other]
    for position in range(begin, height):
        target[position] = f.place[f.row[rows + position]]
        end += int(f.row[rows + position] < f.first_column[node + 1])
    is_added = other >= f.supernodes or f.first_column[other] < f.border <= f.first_column[node]
    sign, origin = 1.0 if is_added else -1.0, f.first_value[node] - LANES * f.first_column[node]
    for panel in range(begin // LANES, (height + LANES - 1) // LANES):
        top, position = LANES * panel, begin
        low, high = max(top, begin), min(top + LANES, height)
        is_aligned = high - low == LANES and target[high - 1] - target[low] == LANES - 1 and target[low] % LANES == 0
        while position < min(end, high):
            count = min(_TILE, end - position)
            if count == 1:
                put_lanes(sums, 0, products(value, first + top * width, first + _offset(position, width), width))
            else:
                _tile(f, first + top * width, first, position, end - 1, width, width)
            for k in range(count):
                column = origin + LANES * f.row[rows + position + k]
                if is_aligned:
                    at = column + target[low]
                    put_lanes(value, at, lanes_at(value, at) + spread(sign) * lanes_at(sums, LANES * k))
                else:
                    _scatter(f, column, LANES * k - top, low, high, sign)
            position += count
    _queue(f, other, end)
    return int((end - begin) * (height - begin) * (width + 4))


def _scatter(f: Factor, column: int, shift: int, low: int, high: int, sign: float) -> None:
    value, target, sums = f.value, f.target, f.sums
    if high - low == LANES:
        _scatter_four(value, column, target, low, sums, shift, sign)
        _scatter_four(value, column, target, low + 4, sums, shift, sign)
    else:
        while low < high:
            value[column + target[low]] += sign * sums[shift + low]
            low += 1


def _scatter_four(value: Reals, column: int, target: Ints, low: int, sums: Reals, shift: int, sign: float) -> None:
    value[column + target[low]] += sign * sums[shift + low]
    value[column + target[low + 1]] += sign * sums[shift + low + 1]
    value[column + target[low + 2]] += sign * sums[shift + low + 2]
    value[column + target[low + 3]] += sign * sums[shift + low + 3]


def _finish(f: Factor, node: int) -> None:
    """Factorises the supernode itself. What lies above the diagonal is never used."""
    value, first, width = f.value, f.first_value[node], width_of(f, node)
    panels = (f.height[node] + LANES - 1) // LANES
    for own in range(width):
        done = own & -_TILE
        if 0 < own == done:
            for panel in range(own // LANES, panels):
                start = first + LANES * panel * width
                _tile(f, start, first, own, width - 1, width, own)
                for k in range(min(_TILE, width - own)):
                    at = start + LANES * (own + k)
                    put_lanes(value, at, lanes_at(value, at) - lanes_at(f.sums, LANES * k))
        row = first + _offset(own, width)
        pivot = value[row + LANES * own]
        for k in range(done, own):
            pivot -= value[row + LANES * k] * value[row + LANES * k]
        reciprocal = 1.0 / math.sqrt(pivot) if pivot > _DEPENDENT * f.diagonal[own] else 0.0
        f.reciprocal[f.first_column[node] + own] = reciprocal
        for panel in range(own // LANES, panels):
            start = first + LANES * panel * width
            rest = lanes_at(value, start + LANES * own) - products(
                value, start + LANES * done, row + LANES * done, own - done
            )
            put_lanes(value, start + LANES * own, rest * spread(reciprocal))
