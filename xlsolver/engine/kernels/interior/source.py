"""Copies a matrix with its rows in a new order."""

from xlsolver.engine.kernels.interior.state import Source
from xlsolver.engine.kernels.memory import Ints, Reals, ints, reals


def lay_out_source(a: Source, rows: int, columns: int, entries: int) -> None:
    a.rows, a.columns, a.row_start = rows, columns, ints(a, rows + 2)
    a.bytes_zeroed = a.bytes_used
    a.start, a.row, a.value = ints(a, columns + 1), ints(a, entries), reals(a, entries)
    a.column, a.origin, a.filled = ints(a, entries), ints(a, entries), ints(a, columns)


def arrange(a: Source, start: Ints, row: Ints, value: Reals, place: Ints) -> None:
    """Row i goes to place[i]. Going by way of the rows leaves each column's entries in order."""
    for entry in range(start[a.columns]):
        a.row_start[place[row[entry]] + 2] += 1
    for i in range(a.rows):
        a.row_start[i + 2] += a.row_start[i + 1]
    for column in range(a.columns):
        a.start[column] = a.filled[column] = start[column]
        for entry in range(start[column], start[column + 1]):
            across = a.row_start[place[row[entry]] + 1]
            a.row_start[place[row[entry]] + 1] = across + 1
            a.column[across], a.origin[across] = column, entry
    a.start[a.columns] = start[a.columns]
    for i in range(a.rows):
        for across in range(a.row_start[i], a.row_start[i + 1]):
            entry = a.filled[a.column[across]]
            a.filled[a.column[across]] = entry + 1
            a.row[entry], a.value[entry], a.origin[across] = i, value[a.origin[across]], entry
