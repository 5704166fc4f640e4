"""Orders the rows so that L stays sparse: approximate minimum degree (Amestoy, Davis and Duff, 1996).

The graph of A·Aᵀ is kept as a set of cliques, at first one for each column of A. Eliminating a row replaces all its
cliques by their union. Rows that are in the same cliques are merged, and go together.
"""

from xlsolver.engine.kernels.interior.state import NONE, Source
from xlsolver.engine.kernels.memory import Ints, Workspace, ints


class Graph(Workspace):
    rows: int
    ordered: int
    least_degree: int
    stamp: int

    # For each row. Its cliques lie in `clique` from `first_clique` on.
    first_clique: Ints
    clique_count: Ints
    clique: Ints
    weight: Ints
    """How many rows it stands for; 0 once it is eliminated or merged."""
    next_merged: Ints
    last_merged: Ints
    degree: Ints
    following: Ints
    preceding: Ints
    row_seen: Ints
    checksum: Ints
    next_alike: Ints
    first_of_degree: Ints
    first_of_checksum: Ints

    # For each clique. Its rows lie in `member` from `first_member` to the next clique's.
    cliques: int
    room: int
    first_member: Ints
    member: Ints
    size: Ints
    """The weight of its rows; 0 once it is absorbed."""
    outside: Ints
    """The weight of those of its rows that are not in the newest clique."""
    clique_seen: Ints


def lay_out_graph(g: Graph, rows: int, columns: int, entries: int) -> None:
    g.rows, g.cliques, g.room, most = rows, columns, 2 * entries + 2 * rows, columns + rows + 1
    g.first_clique, g.clique_count, g.clique, g.weight = ints(g, rows), ints(g, rows), ints(g, entries), ints(g, rows)
    g.next_merged, g.last_merged, g.degree, g.row_seen = ints(g, rows), ints(g, rows), ints(g, rows), ints(g, rows)
    g.following, g.preceding, g.first_of_degree = ints(g, rows), ints(g, rows), ints(g, rows + 1)
    g.checksum, g.next_alike, g.first_of_checksum = ints(g, rows), ints(g, rows), ints(g, rows)
    g.first_member, g.member, g.size = ints(g, most), ints(g, g.room), ints(g, most)
    g.outside, g.clique_seen = ints(g, most), ints(g, most)


def load_graph(g: Graph, a: Source) -> None:
    for column in range(g.cliques):
        g.first_member[column + 1], g.size[column] = a.start[column + 1], a.start[column + 1] - a.start[column]
    for entry in range(a.start[g.cliques]):
        g.member[entry], g.clique[entry] = a.row[entry], a.column[entry]
    for row in range(g.rows):
        g.first_clique[row], g.clique_count[row] = a.row_start[row], a.row_start[row + 1] - a.row_start[row]
        g.weight[row], g.last_merged[row] = 1, row
        g.next_merged[row] = g.first_of_degree[row] = g.first_of_checksum[row] = NONE
    for row in range(g.rows - 1, -1, -1):
        _file(g, row, _gather_neighbours(g, row, g.first_member[g.cliques])[1])


def order_some(g: Graph, order: Ints, steps: int, fullness: float) -> bool:
    """True when done. Once a row has that share of the rest for neighbours, the rest's order no longer matters."""
    for _ in range(steps):
        if g.ordered == g.rows:
            break
        while g.first_of_degree[g.least_degree] == NONE:
            g.least_degree += 1
        neighbours = _eliminate(g, g.first_of_degree[g.least_degree], order)
        if neighbours > fullness * (g.rows - g.ordered) > 50:
            for row in range(g.rows):
                if g.weight[row]:
                    _emit(g, row, order)
    return g.ordered == g.rows


def _file(g: Graph, row: int, degree: int) -> None:
    old = g.first_of_degree[degree]
    g.degree[row], g.following[row], g.preceding[row], g.first_of_degree[degree] = degree, old, NONE, row
    if old != NONE:
        g.preceding[old] = row
    g.least_degree = min(g.least_degree, degree)


def _unfile(g: Graph, row: int) -> None:
    before, after = g.preceding[row], g.following[row]
    if before == NONE:
        g.first_of_degree[g.degree[row]] = after
    else:
        g.following[before] = after
    if after != NONE:
        g.preceding[after] = before


def _emit(g: Graph, row: int, order: Ints) -> None:
    g.weight[row] = 0
    while row != NONE:
        order[g.ordered], row = row, g.next_merged[row]
        g.ordered += 1


def _gather_neighbours(g: Graph, row: int, end: int) -> tuple[int, int]:
    """Writes them into `member` from `end` on. Returns where they end, and their weight."""
    g.stamp += 1
    g.row_seen[row], total = g.stamp, 0
    for k in range(g.first_clique[row], g.first_clique[row] + g.clique_count[row]):
        if g.size[g.clique[k]]:
            for place in range(g.first_member[g.clique[k]], g.first_member[g.clique[k] + 1]):
                other = g.member[place]
                if g.row_seen[other] != g.stamp and g.weight[other]:
                    g.row_seen[other], g.member[end] = g.stamp, other
                    end, total = end + 1, total + g.weight[other]
    return end, total


def _eliminate(g: Graph, pivot: int, order: Ints) -> int:
    """Returns the size of the new clique."""
    if g.first_member[g.cliques] + g.rows > g.room:
        _compact(g)
    new, begin = g.cliques, g.first_member[g.cliques]
    end, size = _gather_neighbours(g, pivot, begin)
    for k in range(g.first_clique[pivot], g.first_clique[pivot] + g.clique_count[pivot]):
        g.size[g.clique[k]] = 0
    g.cliques, g.first_member[new + 1] = new + 1, end
    _unfile(g, pivot)
    _emit(g, pivot, order)
    for place in range(begin, end):
        _unfile(g, g.member[place])
        _count_as_inside(g, g.member[place])
    for place in range(begin, end):
        row = g.member[place]
        if _join(g, row, new) == 0:
            size -= g.weight[row]
            _emit(g, row, order)
    for place in range(begin, end):
        if g.weight[g.member[place]]:
            _merge_with_twin(g, g.member[place])
    for place in range(begin, end):
        row = g.member[place]
        g.first_of_checksum[g.checksum[row]] = NONE
        if g.weight[row]:
            _file(g, row, min(g.degree[row] + size, g.rows - g.ordered) - g.weight[row])
    g.size[new] = size
    return size


def _count_as_inside(g: Graph, row: int) -> None:
    for k in range(g.first_clique[row], g.first_clique[row] + g.clique_count[row]):
        clique = g.clique[k]
        if g.clique_seen[clique] != g.stamp:
            g.clique_seen[clique], g.outside[clique] = g.stamp, g.size[clique]
        g.outside[clique] -= g.weight[row]


def _join(g: Graph, row: int, new: int) -> int:
    """The new clique takes the place of those that lie within it. Returns a bound on the neighbours outside it."""
    first = kept = g.first_clique[row]
    outside = checksum = 0
    for k in range(first, first + g.clique_count[row]):
        clique = g.clique[k]
        if g.outside[clique] > 0:
            g.clique[kept] = clique
            kept, outside, checksum = kept + 1, outside + int(g.outside[clique]), checksum + int(clique)
        else:
            g.size[clique] = 0
    g.clique[kept], g.clique_count[row] = new, kept - first + 1
    g.degree[row], g.checksum[row] = min(g.degree[row], outside), checksum % g.rows
    return outside


def _merge_with_twin(g: Graph, row: int) -> None:
    twin = g.first_of_checksum[g.checksum[row]]
    while twin != NONE and not _have_same_cliques(g, row, twin):
        twin = g.next_alike[twin]
    if twin == NONE:
        g.next_alike[row], g.first_of_checksum[g.checksum[row]] = g.first_of_checksum[g.checksum[row]], row
    else:
        g.weight[twin], g.weight[row] = g.weight[twin] + g.weight[row], 0
        g.next_merged[g.last_merged[twin]] = row
        g.last_merged[twin] = g.last_merged[row]


def _have_same_cliques(g: Graph, row: int, other: int) -> bool:
    """A row's cliques are always in rising order."""
    count, k = g.clique_count[row], 0
    while (
        k < count == g.clique_count[other] and g.clique[g.first_clique[row] + k] == g.clique[g.first_clique[other] + k]
    ):
        k += 1
    return bool(k == count)


def _compact(g: Graph) -> None:
    used = 0
    for clique in range(g.cliques):
        begin, g.first_member[clique] = g.first_member[clique], used
        for place in range(begin, g.first_member[clique + 1] if g.size[clique] else begin):
            if g.weight[g.member[place]]:
                g.member[used] = g.member[place]
                used += 1
    g.first_member[g.cliques] = used
