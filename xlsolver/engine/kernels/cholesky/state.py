"""The records that the kernels share. They only point at arrays, which the caller keeps alive."""

from xlsolver.engine.kernels.memory import Ints, Reals, Struct

NONE = -1


class Source(Struct):
    """A, with its rows in the order of elimination, by columns and by rows."""

    rows: int
    start: Ints
    row: Ints
    value: Reals
    row_start: Ints
    column: Ints
    origin: Ints
    """Where each entry of a row stands among the columns' entries."""


class Factor(Struct):
    """The first `sparse` columns of L, below the diagonal.

    A supernode is a run of columns that have the same rows below it. `leader` is the first column of each one's run.
    """

    sparse: int
    start: Ints
    row: Ints
    value: Reals
    reciprocal: Reals
    """Of the diagonal; 0 for a row that depends on earlier ones."""
    leader: Ints


class Scratch(Struct):
    column: Reals
    total: Reals
    waiting: Ints
    """For each row, the first supernode whose next entry is in that row. A supernode goes by its last column."""
    following: Ints
    cursor: Ints


def give_source(
    a: Source, rows: int, start: Ints, row: Ints, value: Reals, row_start: Ints, column: Ints, origin: Ints
) -> None:
    a.rows, a.start, a.row, a.value = rows, start, row, value
    a.row_start, a.column, a.origin = row_start, column, origin


def give_factor(
    factor: Factor, sparse: int, start: Ints, row: Ints, value: Reals, reciprocal: Reals, leader: Ints
) -> None:
    factor.sparse, factor.start, factor.row, factor.value = sparse, start, row, value
    factor.reciprocal, factor.leader = reciprocal, leader


def give_scratch(scratch: Scratch, column: Reals, total: Reals, waiting: Ints, following: Ints, cursor: Ints) -> None:
    scratch.column, scratch.total = column, total
    scratch.waiting, scratch.following, scratch.cursor = waiting, following, cursor
