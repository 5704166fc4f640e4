"""Cuts long work into slices, because compiled code sees neither the clock nor Ctrl-C."""

import time

from xlsolver.engine.progress import Progress

_SLICE_SECONDS = 0.05
_FIRST_SLICE_ENTRIES = 3_000_000
_MOST_STEPS = 1_000_000


class Pace:
    """`steps` is how many steps to take next. Slicing never changes what the steps do."""

    def __init__(self, entries_per_step: int, compiled: bool) -> None:
        self.steps = 3 + (_FIRST_SLICE_ENTRIES // (entries_per_step + 100) if compiled else 0)
        self._last = time.monotonic()
        self._progress: Progress | None = None

    def slice_done(self, news: str) -> None:
        now = time.monotonic()
        self.steps = min(2 * self.steps, _MOST_STEPS) if now - self._last < _SLICE_SECONDS else max(3, self.steps // 2)
        self._last, self._progress = now, self._progress or Progress()
        self._progress.report(news)
