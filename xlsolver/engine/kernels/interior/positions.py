"""Lays the rows out along a line, with those that share a column near each other. In a plan, that line is time."""

from xlsolver.engine.kernels.interior.state import Source
from xlsolver.engine.kernels.memory import Ints, Reals


def find_levels(a: Source, level: Reals, queue: Ints, first: int) -> int:
    """Searches breadth first from row `first`, and then from any row left over. Returns the furthest from `first`."""
    for row in range(a.rows):
        level[row] = -1.0
    for column in range(a.columns):
        a.filled[column] = 0
    found = _search(a, level, queue, first, 0)
    furthest = queue[found - 1]
    for row in range(a.rows):
        if level[row] < 0.0:
            found = _search(a, level, queue, row, found)
    return int(furthest)


def _search(a: Source, level: Reals, queue: Ints, first: int, done: int) -> int:
    level[first], queue[done], found = level[queue[done - 1]] + 1.0 if done else 0.0, first, done + 1
    while done < found:
        row = queue[done]
        done += 1
        for across in range(a.row_start[row], a.row_start[row + 1]):
            column = a.column[across]
            for entry in range(a.start[column], a.start[column if a.filled[column] else column + 1]):
                if level[a.row[entry]] < 0.0:
                    level[a.row[entry]], queue[found] = level[row] + 1.0, a.row[entry]
                    found += 1
            a.filled[column] = 1
    return found


def smooth(a: Source, position: Reals, middle: Reals, passes: int) -> None:
    """Moves each row to the mean of its neighbours, which tells apart the rows of one level."""
    for _ in range(passes):
        for column in range(a.columns):
            total = 0.0
            for entry in range(a.start[column], a.start[column + 1]):
                total += position[a.row[entry]]
            middle[column] = total / max(a.start[column + 1] - a.start[column], 1)
        for row in range(a.rows):
            total = 0.0
            for across in range(a.row_start[row], a.row_start[row + 1]):
                total += middle[a.column[across]]
            position[row] = total / max(a.row_start[row + 1] - a.row_start[row], 1)
