"""What can be said of one outcome, worked out on first use and cut to the labelled variables and constraints."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xlsolver.analysis.duals import TrueDuals, true_duals
from xlsolver.analysis.limits import Limits
from xlsolver.analysis.resolving import size
from xlsolver.analysis.runaway import Runaway, find_runaway
from xlsolver.analysis.ties import Ties, find_ties
from xlsolver.analysis.vertex import Vertex
from xlsolver.engine.outcome import Outcome, Ranges
from xlsolver.program import Status

if TYPE_CHECKING:
    from xlsolver.analysis.conflict import Conflict
    from xlsolver.analysis.relaxation import Relaxation

# Size says little of how long a search for whole numbers takes, so one that nobody asked for is cut short.
_SECONDS_FOR_WHOLE_NUMBERS = 10.0
# Even a look at the basis takes a few passes over the matrix.
_LARGEST_UNASKED = 500_000


class Findings:
    """Each is None where it does not apply, or where it would be much work and `thorough` is false."""

    def __init__(
        self,
        limits: Limits,
        outcome: Outcome,
        classic_ranges: Callable[[], Ranges],
        thorough: bool = True,
        deadline: float = math.inf,
    ) -> None:
        self._program, self._outcome, self._classic_ranges = limits.program, outcome, classic_ranges
        self._limits, self._variables = limits, limits.variables
        self._thorough, self._deadline = thorough, deadline

    @cached_property
    def vertex(self) -> Vertex:
        return Vertex(self._program, self._outcome)

    @cached_property
    def ties(self) -> Ties | None:
        if not self._applies(Status.OPTIMAL):
            return None
        if self._program.integer is None:
            found = find_ties(self.vertex, self._thorough, self._deadline, len(self._variables))
        else:
            from xlsolver.analysis.whole_ties import whole_number_ties

            found = whole_number_ties(self._program, self._outcome, self._thorough, self._search_deadline())
        if found is None:
            return None
        own = slice(len(self._variables))
        alternative = None if found.alternative is None else found.alternative[own]
        if alternative is not None and np.array_equal(alternative, np.asarray(self._outcome.x)[own]):
            # Only a reader's aids differ, which says nothing of the user's plan.
            return None
        return Ties(found.unique, alternative, found.lowest[own], found.highest[own])

    @cached_property
    def true_duals(self) -> TrueDuals | None:
        return self.true_duals_in(range(len(self._limits.constraints)))

    def true_duals_in(self, rows: Sequence[int]) -> TrueDuals | None:
        if self._program.integer is not None or not self._applies(Status.OPTIMAL):
            return None
        return true_duals(self.vertex, self._classic_ranges(), rows, self._thorough, self._deadline)

    @cached_property
    def conflict(self) -> Conflict | None:
        if not self._applies(Status.INFEASIBLE):
            return None
        from xlsolver.analysis.conflict import find_conflict

        return find_conflict(self._limits, self._outcome, self._thorough, self._search_deadline())

    @cached_property
    def relaxation(self) -> Relaxation | None:
        if not self._applies(Status.INFEASIBLE):
            return None
        from xlsolver.analysis.relaxation import least_relaxation

        return least_relaxation(self._limits, self._search_deadline())

    @cached_property
    def runaway(self) -> Runaway | None:
        if self._outcome.status is not Status.UNBOUNDED:
            return None
        return find_runaway(self._program, self._outcome, self._variables, self._deadline)

    def _applies(self, status: Status) -> bool:
        return self._outcome.status is status and (self._thorough or size(self._program) <= _LARGEST_UNASKED)

    def _search_deadline(self) -> float:
        if self._thorough or self._program.integer is None:
            return self._deadline
        return min(self._deadline, time.monotonic() + _SECONDS_FOR_WHOLE_NUMBERS)
