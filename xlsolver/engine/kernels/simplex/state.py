"""The state of a solve.

The model is: minimise cost·z subject to [A, -I]·z = 0 and lower <= z <= upper. The first `columns` variables are the
user's (structural); the others are the rows' activities (logical). Each factorisation orders the basis so that the
variable at position i has its pivot in row i, and so one index serves for rows and positions.
"""

from xlsolver.engine.kernels.memory import Codes, Ints, Longs, Reals, Struct, Workspace
from xlsolver.engine.kernels.simplex.given import Given

DUAL, PRIMAL, AUTO = 0, 1, 2
# As AUTO, for a basis that is nearly optimal. The dual method shifts its few wrong costs, where phase 1 would stray.
FINISH = 3

# The stages of a solve. It has ended from OPTIMAL on.
STARTING, DUAL_PHASE_1, DUAL_PHASE_2, PRIMAL_PHASE_1, PRIMAL_PHASE_2, REVIEWING = 0, 1, 2, 3, 4, 5
OPTIMAL, INFEASIBLE, UNBOUNDED, FAILED, OUT_OF_ROOM = 6, 7, 8, 9, 10

# How an iteration ends.
MOVED, NO_CANDIDATE, NO_LIMITER, UNSTABLE, SINGULAR_BASIS = 0, 1, 2, 3, 4


class Vector(Struct):
    """`value` is dense, and zero outside the first `count` of `index`."""

    count: int
    index: Ints
    value: Reals
    density: float
    """A running mean over the solves made with this vector. It picks the method of the next."""
    negligible: float


class Lines(Struct):
    """Sparse rows or columns in one pool. Line i lies from start[i] to end[i], and may grow up to limit[i]."""

    start: Ints
    end: Ints
    limit: Ints
    index: Ints
    value: Reals
    used: int
    room: int


class Order(Struct):
    """The rows in the order of elimination, and each row's place in it. An update leaves a gap, -1."""

    count: int
    row: Ints
    place: Ints


class Buckets(Struct):
    """Doubly linked lists of the lines that have each number of entries."""

    first: Ints
    following: Ints
    preceding: Ints


class Elimination(Struct):
    """Scratch space of a factorisation. A slot is a column's place in the list of candidates for the basis."""

    slots: int
    variable: Ints
    pivot_row: Ints
    """Of each slot; -1 until it has one."""
    column_count: Ints
    row_count: Ints
    stack: Ints
    columns: Lines
    rows: Lines
    column_buckets: Buckets
    row_buckets: Buckets
    largest: Reals
    multiplier: Reals
    seen: Ints
    entries: int
    columns_left: int


class Factor(Struct):
    """B = L·R⁻¹·U, where R holds one row transformation for each update. Lines are keyed by their pivot's row."""

    size: int
    l_columns: Lines
    l_rows: Lines
    l_order: Order
    l_busy_columns: Order
    l_busy_rows: Order
    """Only the lines of L that have entries, without places."""
    u_columns: Lines
    u_rows: Lines
    u_order: Order
    reciprocal: Reals
    """Of each pivot."""
    ones: Reals
    etas: Lines
    eta_row: Ints
    updates: int
    most_updates: int
    spike: Vector
    """The entering column before the solve with U. Packed: value[k] belongs to index[k]."""
    eta: Vector
    """The leaving row after the solve with U. Packed likewise."""
    pending: Longs
    """One bit for each place in an Order."""
    threshold: float
    least_pivot: float
    """A column with nothing larger left is taken to depend on the others."""
    effort: int
    """Of the last factorisation, counted like `drag` in entries visited."""
    growth: int
    drag: int
    """The work that the updates have added to solves so far."""
    work_done: int
    """Entries visited since the start, by the factors and by pricing. A clock that every run shares."""
    full: bool
    work: Elimination


class Model(Struct):
    """The scaled model. A variable in the user's units is `unit` times its scaled value."""

    rows: int
    columns: int
    size: int
    start: Ints
    row: Ints
    value: Reals
    lower: Reals
    upper: Reals
    cost: Reals
    scale: Reals
    """The part of `unit` that balances the matrix."""
    unit: Reals
    objective_unit: float
    """Negative for a maximum."""
    amount_dust: float
    price_dust: float
    """Both in the user's units."""
    far: float
    """A scaled bound beyond this dwarfs the other amounts."""
    free: Ints
    free_count: int


class RowCopy(Struct):
    """A by rows. In each, the variables that could enter the basis come first, up to `split`."""

    start: Ints
    split: Ints
    column: Ints
    value: Reals
    origin: Ints
    """Where each entry stands in the model's columns."""
    place: Ints
    """The inverse of `origin`."""
    priced: Codes


class Breakpoints(Struct):
    """The candidates of the dual ratio test. Those before `flips` change bound in this iteration."""

    variable: Ints
    pivot: Reals
    slack: Reals
    group_end: Ints
    flips: int


class Simplex(Workspace):
    given: Given
    """Only for a solve that is made in one call."""
    model: Model
    by_row: RowCopy
    factor: Factor

    # Phase 1, perturbation and shifting change these copies of the model's.
    lower: Reals
    upper: Reals
    cost: Reals

    # For each variable.
    state: Codes
    move: Reals
    """The way in which a nonbasic variable can leave its bound: 1, -1, or 0 if it is fixed or basic."""
    value: Reals
    reduced: Reals
    weight_of: Reals
    devex: Reals
    reference: Codes
    amount_noise: Reals
    price_noise: Reals
    excused_amount: Reals
    """A violation that no pivot can mend, and that is too small to prove the model infeasible."""
    excused_price: Reals
    ray: Reals
    position: Ints
    home_state: Codes
    home_weight: Reals

    # For each position in the basis.
    basic: Ints
    basic_count: int
    basic_value: Reals
    basic_lower: Reals
    basic_upper: Reals
    weight: Reals
    """The squared length of the row of B⁻¹."""
    violation: Vector
    """Squared. It leaves out those whose merit is under `least_merit`."""
    least_merit: float

    # For each row.
    dual: Reals
    carry: Reals
    magnitude: Reals

    inverse_row: Vector
    pivot_row: Vector
    row_is_listed: bool
    """If not, the pivot row is so full that it has no index, and counts every variable."""
    column: Vector
    flipped: Vector
    edge: Vector
    dense: Vector
    breakpoints: Breakpoints

    method: int
    stage: int
    iterations: int
    most_iterations: int
    since_refresh: int
    reviews: int
    setbacks: int
    stalled: int
    """Iterations in a row that have not moved the objective."""
    patience: int
    """When `stalled` reaches it, Bland's rule takes over."""
    perturbed: bool
    has_ray: bool
    prices_are_final: bool
    """They have passed a review, and nothing has changed since."""
    may_leave_ties: bool
    was_basis: bool
    leaving_position: int
    entering: int
    smallest_pivot: float
    primal_tolerance: float
    dual_tolerance: float
    seed: int
