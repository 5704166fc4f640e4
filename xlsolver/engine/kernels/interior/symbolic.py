"""Where L has entries. Those of row i lie on the paths up the elimination tree from the entries of row i of A·Aᵀ.

A column of A links all its rows, so the path from its first row passes through the rest (Liu, 1990).
"""

from xlsolver.engine.kernels.interior.state import NONE, WIDEST, Factor, Source
from xlsolver.engine.kernels.lanes import LANES
from xlsolver.engine.kernels.memory import Ints, Reals, ints, longs, reals


def count_entries(a: Source, parent: Ints, count: Ints, seen: Ints, most: int) -> bool:
    """Builds the tree, and counts each column's entries. False as soon as there are more than `most` in all."""
    for row in range(a.rows):
        parent[row], count[row], seen[row] = NONE, 0, row
        for entry in range(a.row_start[row], a.row_start[row + 1]):
            node = a.row[a.start[a.column[entry]]]
            while seen[node] != row:
                seen[node] = row
                count[node] += 1
                most -= 1
                if parent[node] == NONE:
                    parent[node] = row
                node = parent[node]
        if most < 0:
            return False
    return True


def postorder(rows: int, parent: Ints, count: Ints, size: Ints, heir: Ints, place: Ints) -> None:
    """A new place for each row, just after its descendants, with the same fill. The fullest child comes last."""
    for row in range(rows):
        size[row], heir[row] = 1, NONE
    for row in range(rows):
        above = parent[row]
        if above != NONE:
            size[above] += size[row]
            if heir[above] == NONE or count[row] >= count[heir[above]]:
                heir[above] = row
    free = rows
    # Once a row has its place, `size` tells where the room for its other children ends.
    for row in range(rows - 1, -1, -1):
        above = parent[row]
        if above == NONE:
            place[row], free = free - 1, free - size[row]
        elif heir[above] == row:
            place[row] = place[above] - 1
        else:
            place[row] = size[above] - 1
            size[above] -= size[row]
        size[row] = place[row] - (0 if heir[row] == NONE else size[heir[row]])


def amalgamate(
    rows: int, border: int, parent: Ints, count: Ints, top: Ints, width: Ints, waste: Reals, prices: Reals
) -> None:
    """Groups columns that are best stored with the same rows, and gives the last of each one's group in `top`.

    A group joins its parent's if the zeros cost less than its update of other groups (Ashcraft and Grimes, 1989).
    Chains are joined first. `prices` are those of a product, an entry, a scattered entry and a group.
    """
    for column in range(rows):
        top[column], width[column], waste[column] = column, 1, 0.0
    for column in range(rows - 1):
        if parent[column] == column + 1 != border:
            _join_if_cheaper(column, column + 1, count, top, width, waste, prices)
    _find_tops(rows, top)
    for column in range(border):
        if top[column] == column and NONE < parent[column] < border:
            _join_if_cheaper(column, top[parent[column]], count, top, width, waste, prices)
    _find_tops(rows, top)


def _join_if_cheaper(child: int, above: int, count: Ints, top: Ints, width: Ints, waste: Reals, prices: Reals) -> None:
    below, joined = float(count[child]), float(width[above] + count[above])
    zeros = width[child] * (joined - below)
    cost = waste[child] + zeros * (prices[0] * (joined + below + width[child]) / 2 + prices[1])
    if zeros == 0.0 or cost < prices[2] * below * below / 2 + prices[3]:
        top[child] = above
        width[above] += width[child]
        waste[above] += cost


def _find_tops(rows: int, top: Ints) -> None:
    for column in range(rows - 1, -1, -1):
        top[column] = top[top[column]]


def lay_out_factor(f: Factor, rows: int, border: int, supernodes: int, slabs: int, pattern: int, values: int) -> None:
    f.rows, f.border, f.supernodes, f.slabs, count = rows, border, supernodes, slabs, supernodes + slabs + 1
    f.first_column, f.first_row, f.height, f.first_value = (
        ints(f, count),
        ints(f, count),
        ints(f, count),
        longs(f, count),
    )
    f.bytes_zeroed = f.bytes_used
    f.waiting, f.following, f.cursor = ints(f, count), ints(f, count), ints(f, count)
    f.owner, f.place, f.target, f.reciprocal = ints(f, rows), ints(f, rows), ints(f, rows + LANES), reals(f, rows)
    f.diagonal, f.sums, f.row, f.value = reals(f, WIDEST), reals(f, LANES * WIDEST), ints(f, pattern), reals(f, values)


def find_pattern(a: Source, f: Factor, first_column: Ints, height: Ints, lead: Ints, above: Ints) -> None:
    """`first_column` and `height` go on past L's own supernodes, to give the slabs their sizes.

    A wide group is cut into several supernodes. `lead` has the first of each column's group, and `above` the one that
    follows each on the way up the tree.
    """
    for node in range(f.supernodes + f.slabs):
        room = (height[node] + LANES - 1) & -LANES
        f.first_column[node + 1], f.height[node], f.cursor[node] = first_column[node + 1], height[node], 0
        f.first_row[node + 1] = f.first_row[node] + room
        f.first_value[node + 1] = f.first_value[node] + int(room) * int(first_column[node + 1] - first_column[node])
        for column in range(first_column[node], min(first_column[node + 1], f.rows)):
            f.owner[column] = node
    seen = f.waiting
    for row in range(f.rows):
        _add_row(f, f.owner[row], row)
        for node in range(lead[row], f.owner[row]):
            _add_row(f, node, row)
        for entry in range(a.row_start[row], a.row_start[row + 1]):
            node = lead[a.row[a.start[a.column[entry]]]]
            while seen[node] != row:
                _add_row(f, node, row)
                node = above[node]
        for slab in range(f.supernodes, f.supernodes + f.slabs):
            _add_row(f, slab, row)
    for node in range(f.supernodes + f.slabs):
        for spare in range(f.first_row[node] + height[node], f.first_row[node + 1]):
            f.row[spare] = f.row[spare - 1]


def _add_row(f: Factor, node: int, row: int) -> None:
    f.row[f.first_row[node] + f.cursor[node]], f.waiting[node] = row, row
    f.cursor[node] += 1
