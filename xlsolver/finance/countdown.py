"""One time limit for all the solves of a call."""

import math
import time

from xlsolver.engine.outcome import deadline_after


class Countdown:
    def __init__(self, seconds: float | None) -> None:
        self._deadline = deadline_after(seconds)

    @property
    def left(self) -> float | None:
        """The time limit of the next solve."""
        return None if self._deadline == math.inf else max(self._deadline - time.monotonic(), 0.0)
