"""The Python side of =LPSOLVE() on the financing model, nested lists in and out: python -m benchmarks.formula"""

import math
import sys
from typing import Any

import highspy
import numpy as np

import xlsolver
from benchmarks import peer
from benchmarks.families import financing
from benchmarks.timing import best_time, duration, print_heading, print_row
from xlsolver.cell_functions import cache
from xlsolver.excel.formulas import reply

TARGET_SECONDS = 0.001


def as_cells(problem: dict[str, Any]) -> list[list[list[Any]]]:
    """The arguments of LPSOLVE as a sheet holds them, with blanks in the matrix and for no upper limit."""
    return [
        [problem["c"].tolist()],
        [[value or None for value in row] for row in problem["A"].tolist()],
        [[side] for side in problem["b"].tolist()],
        [["="] for _ in problem["b"]],
        [["max"]],
        [[low if math.isfinite(low) else -1e30 for low in problem["lower"].tolist()]],
        [[high if math.isfinite(high) else None for high in problem["upper"].tolist()]],
    ]


def by_highspy(cells: list[list[list[Any]]]) -> list[list[Any]]:
    """Checks none of its input."""
    c, matrix, b, lower, upper = (np.array(cells[place], float) for place in (0, 1, 2, 5, 6))
    column, row = np.nonzero(np.nan_to_num(matrix).T)
    start = np.searchsorted(column, np.arange(c.size + 1)).astype(np.int32)
    sizes = c.size, b.size, len(row), 1, int(highspy.ObjSense.kMaximize), 0.0
    bounds = lower[0], np.nan_to_num(upper[0], nan=np.inf), b.ravel(), b.ravel()
    entries = start, row.astype(np.int32), matrix[row, column], np.zeros(c.size, np.int32)
    highs = peer.loaded((*sizes, c[0], *bounds, *entries))
    highs.run()
    plan = [[f"x{place}", value] for place, value in enumerate(highs.getSolution().col_value, 1)]
    return [["Status", "optimal"], ["Objective", highs.getObjectiveValue()], *plan]


def main() -> int:
    xlsolver.warm_up()
    cells = as_cells(financing())
    packed = [("", "", grid, "") for grid in cells]

    def afresh() -> list[Any]:
        cache.clear()
        return reply("LPSOLVE", packed)

    (ours, answer), (theirs, expected) = best_time(afresh), best_time(lambda: by_highspy(cells))
    if not math.isclose(answer[5], expected[1][1]):
        raise SystemExit(f"LPSOLVE gives {answer[5]}, and HiGHS {expected[1][1]}.")
    print_heading("highspy")
    print_row("LPSOLVE on financing", ours, theirs)
    print_row("A second formula on the same inputs", best_time(lambda: reply("LPSOLVE", packed))[0], theirs)
    met = ours < max(TARGET_SECONDS, theirs)
    print(f"\nUnder {duration(TARGET_SECONDS)}, or faster than highspy: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
