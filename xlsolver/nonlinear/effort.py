"""How much a search may do. Work is counted, not timed, so that the same model gives the same plan on every run."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from xlsolver.engine.progress import Progress

# In nominal seconds. A model that is small and quick to calculate gets less than the most.
_LEAST_WORK, _MOST_WORK, _WORK_A_VARIABLE, _STEPS = 1.5, 10.0, 0.4, 1000
# One that is slow to calculate gets more, since a descent needs its steps whatever they cost.
_FEWEST_STEPS, _MOST_IF_SLOW = 300, 60.0
_THOROUGH_FACTOR = 10.0
# With no time limit, the processor's clock ends a search only where the count of work has proved far too low.
_SLOWEST = 8.0


class OutOfTime(Exception):
    pass


class Effort:
    def __init__(self, thorough: bool, variables: int, step: float) -> None:
        """`step` is the work of calculating one plan with its slopes."""
        usual = min(_LEAST_WORK + _WORK_A_VARIABLE * variables + _STEPS * step, _MOST_WORK)
        usual = max(usual, min(_FEWEST_STEPS * step, _MOST_IF_SLOW))
        self.allowed = usual * _THOROUGH_FACTOR if thorough else usual
        self.thorough = thorough
        self.spent = 0.0
        self.deadline = math.inf
        self.news = "looking for a proof"
        self._progress, self._may_stop = Progress(), True
        self._patience = time.process_time() + _SLOWEST * self.allowed

    def spend(self, work: float) -> None:
        """Raises OutOfTime, or KeyboardInterrupt if the user has asked to stop."""
        self.spent += work
        if self._may_stop:
            self._progress.report(self.news)
            if time.monotonic() >= self.deadline:
                raise OutOfTime

    @contextmanager
    def unbroken(self) -> Iterator[None]:
        """For the short work without which a stop would lose the plan."""
        could, self._may_stop = self._may_stop, False
        try:
            yield
        finally:
            self._may_stop = could

    def until(self, share: float) -> float:
        """The count at which a task that starts now has had that share of all the work."""
        return self.spent + share * self.allowed

    def lasts(self, until: float) -> bool:
        return self.spent < until and time.process_time() < self._patience
