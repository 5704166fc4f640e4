"""Small operations on sparse vectors and on pools of sparse lines."""

from xlsolver.engine.kernels.simplex.state import Lines, Model, Vector
from xlsolver.engine.kernels.simplex.tolerances import PLACEHOLDER


def clear(vector: Vector, length: int) -> None:
    index, value = vector.index, vector.value
    if 4 * vector.count > length:
        for i in range(length):
            value[i] = 0.0
    else:
        for k in range(vector.count):
            value[index[k]] = 0.0
    vector.count = 0


def add(vector: Vector, i: int, amount: float) -> None:
    old = vector.value[i]
    vector.index[vector.count] = i
    vector.count += int(old == 0.0)
    total = old + amount
    vector.value[i] = total if total != 0.0 else PLACEHOLDER


def add_column(vector: Vector, model: Model, variable: int, times: float) -> None:
    for entry in range(model.start[variable], model.start[variable + 1]):
        add(vector, model.row[entry], times * model.value[entry])


def reindex(vector: Vector, length: int) -> None:
    """Rebuilds the index from the values, and drops the negligible ones."""
    index, value, negligible = vector.index, vector.value, vector.negligible
    count = 0
    for i in range(length):
        kept = abs(value[i]) > negligible
        value[i] = value[i] if kept else 0.0
        index[count] = i
        count += int(kept)
    vector.count = count


def open_line(lines: Lines, line: int, capacity: int) -> bool:
    """Starts the line afresh at the end of the pool. False if the pool is full."""
    if lines.used + capacity > lines.room:
        return False
    lines.start[line] = lines.end[line] = lines.used
    lines.used += capacity
    lines.limit[line] = lines.used
    return True


def append(lines: Lines, line: int, index: int, value: float) -> None:
    end = lines.end[line]
    lines.index[end], lines.value[end] = index, value
    lines.end[line] = end + 1


def make_room(lines: Lines, line: int, extra: int) -> bool:
    """Moves the line to the end of the pool, if it cannot grow by `extra` where it is. False if the pool is full."""
    start, end = lines.start[line], lines.end[line]
    if end + extra <= lines.limit[line]:
        return True
    if not open_line(lines, line, 2 * (end - start) + extra + 2):
        return False
    for entry in range(start, end):
        append(lines, line, lines.index[entry], lines.value[entry])
    return True


def find(lines: Lines, line: int, index: int) -> int:
    """Where the entry lies, which must exist."""
    entry = int(lines.start[line])
    while lines.index[entry] != index:
        entry += 1
    return entry


def remove(lines: Lines, line: int, entry: int) -> float:
    value, last = lines.value[entry], lines.end[line] - 1
    lines.index[entry], lines.value[entry] = lines.index[last], lines.value[last]
    lines.end[line] = last
    return float(value)


def transpose(source: Lines, target: Lines, size: int) -> None:
    for i in range(size):
        target.end[i] = 0
    for line in range(size):
        for entry in range(source.start[line], source.end[line]):
            target.end[source.index[entry]] += 1
    used = 0
    for i in range(size):
        target.start[i] = used
        used += target.end[i]
        target.end[i], target.limit[i] = target.start[i], used
    target.used = used
    for line in range(size):
        for entry in range(source.start[line], source.end[line]):
            append(target, source.index[entry], line, source.value[entry])
