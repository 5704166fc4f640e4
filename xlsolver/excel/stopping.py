"""Lets the user stop a long solve. Excel waits for Python and hears no key, so a box of our own asks.

The box is a process, which can be ended when the work is.
"""

import subprocess
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from xlsolver.engine.progress import cancellable

QUESTION = "xlsolver is solving. This box closes when it has finished.\n\nStop now, and keep the best plan so far?"

_SECONDS_BEFORE_ASKING, _SECONDS_AFTER_NO = 5.0, 30.0
_POLL_SECONDS = 0.1


@contextmanager
def stoppable(box: Sequence[str]) -> Iterator[None]:
    """Long work in the block ends as on Ctrl-C if the command `box` prints Yes."""
    done, stop = threading.Event(), threading.Event()
    watcher = threading.Thread(target=_watch, args=(box, done, stop), name="Stop box", daemon=True)
    watcher.start()
    try:
        with cancellable(stop.is_set, how="click Yes in xlsolver's box"):
            yield
    finally:
        done.set()
        watcher.join()


def _watch(box: Sequence[str], done: threading.Event, stop: threading.Event) -> None:
    delay = _SECONDS_BEFORE_ASKING
    # Where no box can be shown, the time limit still ends the solve.
    with suppress(OSError):
        while not done.wait(delay):
            if _says_yes(box, done):
                stop.set()
                return
            delay = _SECONDS_AFTER_NO


def _says_yes(box: Sequence[str], done: threading.Event) -> bool:
    with subprocess.Popen(box, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as shown:
        while shown.poll() is None:
            if done.wait(_POLL_SECONDS):
                shown.kill()
                return False
        return b"Yes" in shown.communicate()[0]
