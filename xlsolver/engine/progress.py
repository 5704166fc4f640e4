"""Progress lines for a long solve, and the way to cancel one from outside."""

import contextlib
import logging
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

_LOG = logging.getLogger("xlsolver")
_QUIET_SECONDS = 2.0
_SECONDS_BETWEEN = 1.0
_SECONDS_BETWEEN_ASKING = 0.1


class _Canceller:
    def __init__(self, is_wanted: Callable[[], bool], how: str) -> None:
        self._is_wanted, self.how = is_wanted, how
        self._next, self._has_fired = 0.0, False

    def poll(self, now: float) -> None:
        if now >= self._next and not self._has_fired:
            self._has_fired = self._is_wanted()
            self._next = time.monotonic() + _SECONDS_BETWEEN_ASKING
            if self._has_fired:
                raise KeyboardInterrupt


_canceller: ContextVar[_Canceller | None] = ContextVar("canceller", default=None)


@contextlib.contextmanager
def cancellable(is_wanted: Callable[[], bool], how: str = "cancel") -> Iterator[None]:
    """Long work within this block calls `is_wanted` up to ten times a second, on its own thread.

    The first True acts as one press of Ctrl-C: a solve ends as STOPPED and `interrupted`, with its best whole-number
    plan, and other work raises KeyboardInterrupt. It is not called again, so the report on that plan can be finished.
    `how`, such as "press Esc", tells the user in progress lines how to take the best plan so far.
    """
    token = _canceller.set(_Canceller(is_wanted, how))
    try:
        yield
    finally:
        _canceller.reset(token)


def how_to_stop() -> str:
    return "press Ctrl-C" if (canceller := _canceller.get()) is None else canceller.how


class Progress:
    """Says nothing for the first two seconds, then at most a line a second."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._next = self._began + _QUIET_SECONDS

    def report(self, news: str) -> None:
        """Raises KeyboardInterrupt if the work has been cancelled."""
        now = time.monotonic()
        if (canceller := _canceller.get()) is not None:
            canceller.poll(now)
        if now >= self._next:
            self._next = now + _SECONDS_BETWEEN
            _LOG.info("%.0f s: %s", now - self._began, news)
