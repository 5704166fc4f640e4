"""A linear program as plain, checked arrays: what every layer above exchanges."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.matrix import Floats, Indices, Matrix

AT_MOST, EQUAL, AT_LEAST = -1, 0, 1
RELATION_SIGNS = {AT_MOST: "<=", EQUAL: "=", AT_LEAST: ">="}

# Excel Solver writes infinity as 1E+30, so people do too.
NO_LIMIT = 1e30


class Status(StrEnum):
    OPTIMAL = "optimal"
    LOCAL = "local"
    """Of a nonlinear model: no nearby plan is better, but one elsewhere may be."""
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    STOPPED = "stopped"
    ERROR = "error"

    @property
    def has_answer(self) -> bool:
        return self in (Status.OPTIMAL, Status.LOCAL)


class Program(NamedTuple):
    """Optimise cost·x + constant, with each row of matrix·x related to rhs, and lower <= x <= upper.

    Its arrays are never changed in place: `_replace` makes a variant.
    """

    cost: Floats
    matrix: Matrix
    rhs: Floats
    relations: NDArray[np.int8]
    maximise: bool
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_] | None = None
    """None when every variable is continuous."""
    constant: float = 0.0
    periods: Indices | None = None
    """The period in which each variable is decided, or -1. A hint that guides the search, and changes no optimum."""
    blocks: Indices | None = None
    """Likewise: each variable's block, from 1, where blocks share only the variables of block 0."""

    def row_bounds(self) -> tuple[Floats, Floats]:
        """A row that says at most NO_LIMIT, or at least its negative, limits nothing."""
        at_most, at_least = self.relations == AT_MOST, self.relations == AT_LEAST
        return (
            np.where(at_most | (at_least & (self.rhs <= -NO_LIMIT)), -np.inf, self.rhs),
            np.where(at_least | (at_most & (self.rhs >= NO_LIMIT)), np.inf, self.rhs),
        )
