"""Where L has entries. Those of row i lie on the paths up the elimination tree from the entries of row i of A·Aᵀ.

A column of A links all its rows, so the path from its first row passes through the rest (Liu, 1990).
"""

from xlsolver.engine.kernels.cholesky.state import NONE, Factor, Source
from xlsolver.engine.kernels.memory import Ints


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


def find_pattern(a: Source, parent: Ints, factor: Factor, seen: Ints, filled: Ints) -> None:
    for row in range(a.rows):
        seen[row] = row
        if row < factor.sparse:
            filled[row] = factor.start[row]
        for entry in range(a.row_start[row], a.row_start[row + 1]):
            node = a.row[a.start[a.column[entry]]]
            while node < factor.sparse and seen[node] != row:
                seen[node], factor.row[filled[node]] = row, row
                filled[node] += 1
                node = parent[node]
