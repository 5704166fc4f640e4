"""Progress lines for a long solve."""

import logging
import time

_LOG = logging.getLogger("xlsolver")
_QUIET_SECONDS = 2.0
_SECONDS_BETWEEN = 1.0


class Progress:
    """Says nothing for the first two seconds, then at most a line a second."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._next = self._began + _QUIET_SECONDS

    def report(self, news: str) -> None:
        now = time.monotonic()
        if now >= self._next:
            self._next = now + _SECONDS_BETWEEN
            _LOG.info("%.0f s: %s", now - self._began, news)
