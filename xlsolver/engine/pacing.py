"""Cuts long work into slices, because compiled code sees neither the clock nor Ctrl-C."""

import logging
import time

_SLICE_SECONDS = 0.05
_FIRST_SLICE_ENTRIES = 3_000_000
_QUIET_SECONDS = 2.0
_REPORT_SECONDS = 1.0


class Pace:
    """`steps` is how many steps to take next. Slicing never changes what the steps do."""

    def __init__(self, entries_per_step: int, compiled: bool) -> None:
        self.steps = 3 + (_FIRST_SLICE_ENTRIES // (entries_per_step + 100) if compiled else 0)
        self._last = time.monotonic()
        self._next_report = self._last + _QUIET_SECONDS

    def slice_done(self, progress: str, *figures: object) -> None:
        now = time.monotonic()
        self.steps = 2 * self.steps if now - self._last < _SLICE_SECONDS else max(3, self.steps // 2)
        self._last = now
        if now >= self._next_report:
            logging.getLogger("xlsolver").info(progress, *figures)
            self._next_report = now + _REPORT_SECONDS
