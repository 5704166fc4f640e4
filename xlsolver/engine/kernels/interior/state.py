"""The records that the kernels share."""

from xlsolver.engine.kernels.memory import Ints, Longs, Reals, Struct, Workspace

NONE = -1
# A supernode has at most this many columns, so that a panel of it stays in the processor's nearest cache.
WIDEST = 96


class Source(Workspace):
    """A, with its rows in the order of elimination, by columns and by rows."""

    rows: int
    columns: int
    start: Ints
    row: Ints
    value: Reals
    row_start: Ints
    column: Ints
    origin: Ints
    """Where each entry of a row stands among the columns' entries."""
    filled: Ints


class Factor(Workspace):
    """L, in supernodes: runs of columns that are stored with the same rows.

    A supernode's rows are its own columns and then those below, made up to whole panels of eight by repeating the last.
    A panel holds its eight entries of the first column, then those of the second, and so on.

    The rows from `border` on stand for long columns B that are kept out of A. What is factorised is then the matrix
    [A·Θ·Aᵀ, B; Bᵀ, -1/Θ_B], whose last pivots are negative: it is L·diag(1, -1)·Lᵀ.

    After L's own supernodes come `slabs` more, which hold well-filled columns of A, with every row.
    """

    rows: int
    border: int
    supernodes: int
    slabs: int
    first_column: Ints
    first_row: Ints
    height: Ints
    first_value: Longs
    owner: Ints
    """The supernode of each column."""
    row: Ints
    value: Reals
    reciprocal: Reals
    """Of the diagonal; 0 for a row that depends on earlier ones."""

    done: int
    waiting: Ints
    """For each supernode, the first of those whose next row is among its columns."""
    following: Ints
    cursor: Ints
    place: Ints
    """Of each row, in the first column of the supernode that is being made."""
    target: Ints
    """The same for the rows of the supernode that updates it."""
    diagonal: Reals
    sums: Reals


class Point(Struct):
    """An iterate, or a step from one. Each finite bound has a gap and a price."""

    x: Reals
    y: Reals
    gap: Reals
    price: Reals


class Barrier(Workspace):
    """Minimise cost·x subject to A·x = rhs and side·(x[bounded] - limit) >= 0. Rows are in L's order."""

    rows: int
    columns: int
    bounds: int
    start: Ints
    row: Ints
    value: Reals
    cost: Reals
    rhs: Reals
    bounded: Ints
    side: Reals
    limit: Reals
    weight: Reals
    """Θ. It belongs to the caller, who factorises with it."""

    point: Point
    step: Point
    trial: Point
    row_residual: Reals
    gap_residual: Reals
    cost_residual: Reals
    per_gap: Reals
    wanted: Reals
    pull: Reals
    mean: float
    """Of the products of gaps and prices."""
    tolerance: float
    bearable: float
    """The most that a step may leave of the rows' residuals."""
    stiffness: float

    # For conjugate gradients.
    residual: Reals
    estimate: Reals
    direction: Reals
    change: Reals
    total: Reals
    correction: Reals
