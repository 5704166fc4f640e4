"""Convex programs in conic form, solved by Clarabel. It has no wheel for some systems, so ask `is_available` first."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from enum import Enum, auto
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.program import Status

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# What Clarabel aims for, and what it may settle for.
_AIM, _ENOUGH = 1e-11, 1e-8
_STATUSES = {
    "Solved": Status.OPTIMAL,
    "AlmostSolved": Status.OPTIMAL,
    "PrimalInfeasible": Status.INFEASIBLE,
    "DualInfeasible": Status.UNBOUNDED,
}


class ConeKind(Enum):
    ZERO = auto()
    NON_NEGATIVE = auto()
    SECOND_ORDER = auto()
    """The first member is at least the length of the rest."""
    EXPONENTIAL = auto()
    """Of (x, y, z): y·exp(x/y) <= z."""
    POWER = auto()
    """Of (x, y, z): x^exponent · y^(1 - exponent) >= |z|."""


class Block(NamedTuple):
    """Some rows that together lie in one cone."""

    kind: ConeKind
    size: int
    exponent: float = 0.0


class ConicOutcome(NamedTuple):
    status: Status
    """UNBOUNDED says that there is a ray, and not that there is a plan. STOPPED is any failure."""
    bound: float
    """No plan costs less."""
    x: Floats
    """The optimum, or the ray."""
    duals: Floats
    """The fall in cost for each unit added to a row's offset; or the weights of the rows that conflict."""


def is_available() -> bool:
    try:
        import_module("clarabel")
    except (ImportError, OSError):
        return False
    return True


def solve(
    cost: Floats, matrix: csr_array[np.float64], offset: Floats, blocks: Sequence[Block], deadline: float = math.inf
) -> ConicOutcome:
    """Minimises cost·x, with matrix·x + offset in the cones. The optimum's numbers should be near 1 in size."""
    from scipy.sparse import csc_matrix

    clarabel: Any = import_module("clarabel")
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.time_limit = max(deadline - time.monotonic(), 0.0)
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = _AIM
    settings.reduced_tol_gap_abs = settings.reduced_tol_gap_rel = settings.reduced_tol_feas = _ENOUGH
    cones = [_cone(clarabel, block) for block in blocks if block.size]
    no_squares = csc_matrix((len(cost), len(cost)))
    found = clarabel.DefaultSolver(no_squares, cost, csc_matrix(-matrix), offset, cones, settings).solve()
    status = _STATUSES.get(str(found.status), Status.STOPPED)
    bound = {Status.OPTIMAL: min(found.obj_val, found.obj_val_dual), Status.INFEASIBLE: math.inf}.get(status, -math.inf)
    return ConicOutcome(status, bound, np.array(found.x), np.array(found.z))


def _cone(clarabel: Any, block: Block) -> Any:
    match block.kind:
        case ConeKind.ZERO:
            return clarabel.ZeroConeT(block.size)
        case ConeKind.NON_NEGATIVE:
            return clarabel.NonnegativeConeT(block.size)
        case ConeKind.SECOND_ORDER:
            return clarabel.SecondOrderConeT(block.size)
        case ConeKind.EXPONENTIAL:
            return clarabel.ExponentialConeT()
        case ConeKind.POWER:
            return clarabel.PowerConeT(block.exponent)
