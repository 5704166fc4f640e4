"""The program as it shrinks, always a minimum, and the log of the steps taken."""

from xlsolver.engine.kernels.memory import Codes, Ints, Reals, Struct, Workspace

NONE = -1
FIXED_COLUMN, SINGLETON_ROW, FORCING_ROW, SLACK_COLUMN, SUBSTITUTION, DOUBLETON = 0, 1, 2, 3, 4, 5

# Two amounts that differ by this share of their terms are the same. A wrong call costs only a few simplex steps at the
# end, because the answer is always finished on the original program.
SAME = 1e-12
# A row is called infeasible only if it misses by this share. Nearer cases are left to the simplex method.
CLEARLY_MISSED = 1e-6


class Lists(Struct):
    """The entries of each row, or of each column, as doubly linked lists."""

    first: Ints
    count: Ints
    removed: Codes
    changed: Codes
    """Whether the rules should look at this line again."""
    owner: Ints
    following: Ints
    preceding: Ints


class Reach(Struct):
    """One end of each row's possible activity: the sum of the finite terms, and the number of infinite ones."""

    finite: Reals
    infinite: Ints


class Log(Struct):
    """Each step has a rule, a row, a column, two numbers, and the saved entries from `begin` to the next step's."""

    steps: int
    rule: Codes
    row: Ints
    column: Ints
    pivot: Reals
    cost: Reals
    sides: Codes
    """Which bounds of its column the step tightened: AT_LOWER, AT_UPPER or both added up."""
    begin: Ints
    saved: int
    index: Ints
    value: Reals


class Answer(Struct):
    """Duals and a basis for the rows and columns restored so far."""

    dual: Reals
    reduced: Reals
    column_state: Codes
    row_is_basic: Codes
    cost_weight: float
    """1 for an optimum, 0 for a proof of infeasibility."""


class Presolve(Workspace):
    height: int
    width: int
    rows: Lists
    columns: Lists
    value: Reals
    entries: int
    room: int
    """An entry's place is never used again. No substitution is made that could take `entries` past this."""
    cost: Reals
    lower: Reals
    upper: Reals
    rhs: Reals
    rhs_terms: Reals
    """The size of all that has been added up in each right-hand side."""
    relation: Codes
    least: Reach
    most: Reach
    place: Ints
    """Where each column's next entry goes, on the way out."""
    log: Log
    answer: Answer
    reductions: int
    effort_left: int
    missed_row: int
    """A row that cannot be met, or NONE. `missed_side` is 1 if it must fall short and -1 if it must overshoot."""
    missed_side: float
