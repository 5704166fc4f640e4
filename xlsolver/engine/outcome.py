"""What goes into a solve besides the program, and what comes out."""

import math
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.errors import ModelError
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

ENGINES = ("auto", "dual", "primal", "interior", "highs")

BASIC, AT_LOWER, AT_UPPER, AT_ZERO = 0, 1, 2, 3

Basis = NDArray[np.int8]
"""The state of each variable, then of each row's activity (matrix·x). AT_ZERO is a free variable out of the basis."""


class Outcome(NamedTuple):
    """An answer, with the objective, the duals and the reduced costs in the program's own sense."""

    status: Status
    engine: str
    message: str = ""
    objective: float = math.nan
    x: Floats | None = None
    """The optimum, or the best whole-number plan found before a stop."""
    activity: Floats | None = None
    duals: Floats | None = None
    reduced_costs: Floats | None = None
    basis: Basis | None = None
    """With whole-number variables, this and the duals belong to the program with those variables held fixed."""
    ray: Floats | None = None
    """Infeasible: row weights y such that y·(matrix·x) is below y·rhs for every x within its bounds, with y >= 0 on
    ">=" rows and y <= 0 on "<=" rows. Unbounded: a direction of x that improves without end."""
    iterations: int = 0
    gap: float | None = None
    """For a stopped whole-number solve, how far the optimum may lie from `objective`, as a share of it."""
    interrupted: bool = False
    """The user pressed Ctrl-C, so whoever runs a series of solves should end it."""
    feasible_point: Floats | None = None
    """Unbounded: a plan from which the ray sets out."""


Solve = Callable[[Program, Basis | None], Outcome]
"""A way to solve a continuous program, from a starting basis if there is one."""


class Ranges(NamedTuple):
    """How far each cost and right-hand side can move, alone, before the basis changes."""

    cost_decrease: Floats
    cost_increase: Floats
    rhs_decrease: Floats
    rhs_increase: Floats


def resting_place(lower: Floats, upper: Floats) -> tuple[Basis, Floats]:
    """The state and value of variables that nothing has moved: at the lower bound, else the upper, else zero."""
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    state = np.where(has_lower, np.int8(AT_LOWER), np.where(has_upper, np.int8(AT_UPPER), np.int8(AT_ZERO)))
    return state, np.where(has_lower, lower, np.where(has_upper, upper, 0.0))


def held_fixed(program: Program, x: Floats) -> Program:
    """The continuous program to which a whole-number plan's basis and duals belong."""
    if program.integer is None:
        return program
    lower, upper = (np.where(program.integer, x.round() + 0.0, bound) for bound in (program.lower, program.upper))
    return program._replace(lower=lower, upper=upper, integer=None)


def deadline_after(seconds: float | None) -> float:
    """The `time.monotonic` reading at which a solve must stop."""
    if seconds is None:
        return math.inf
    if isinstance(seconds, bool) or not isinstance(seconds, int | float | np.integer | np.floating) or not seconds >= 0:
        raise ModelError(f"The time limit is {seconds!r}. Give a number of seconds, 0 or more.")
    return time.monotonic() + float(min(seconds, sys.float_info.max))


def stopped(engine: str, *, interrupted: bool = False, iterations: int = 0) -> Outcome:
    message = "Stopped at your request." if interrupted else "Stopped at the time limit. Allow more time to finish."
    return Outcome(Status.STOPPED, engine, message, iterations=iterations, interrupted=interrupted)
