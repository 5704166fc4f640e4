"""How much a search may do. Work is counted, not timed, so that the same model gives the same plan on every run."""

import math
import time

from xlsolver.engine.progress import Progress

# In nominal seconds.
_USUAL_WORK, _THOROUGH_WORK = 10.0, 100.0
# With no time limit, the clock ends a search only where the count of work has proved far too low.
_SLOWEST = 12.0


class OutOfTime(Exception):
    pass


class Effort:
    def __init__(self, thorough: bool) -> None:
        self.allowed = _THOROUGH_WORK if thorough else _USUAL_WORK
        self.spent = 0.0
        self.deadline = math.inf
        self.news = "looking for a proof"
        self._progress = Progress()
        self._patience = time.monotonic() + _SLOWEST * self.allowed

    def spend(self, work: float) -> None:
        """Raises OutOfTime, or KeyboardInterrupt if the user has asked to stop."""
        self.spent += work
        self._progress.report(self.news)
        if time.monotonic() >= self.deadline:
            raise OutOfTime

    def until(self, share: float) -> float:
        """The count at which a task that starts now has had that share of all the work."""
        return self.spent + share * self.allowed

    def lasts(self, until: float) -> bool:
        return self.spent < until and time.monotonic() < self._patience
