"""Lets the user stop a long solve. Excel waits for Python and hears no key, so a box of our own asks.

The box is a process, which can be ended when the work is. Its Yes reaches the solver as Ctrl-C does.
"""

import _thread
import signal
import subprocess
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

QUESTION = "xlsolver is solving. This box closes when it has finished.\n\nStop now, and keep the best plan so far?"

_SECONDS_BEFORE_ASKING, _SECONDS_AFTER_NO = 5.0, 30.0
_POLL_SECONDS = 0.1


@contextmanager
def stoppable(box: Sequence[str]) -> Iterator[None]:
    """KeyboardInterrupt is raised in the block, and never after it, if the command `box` prints Yes."""
    done = threading.Event()

    def interrupt(*_: object) -> None:
        if not done.is_set():
            raise KeyboardInterrupt

    # A Python that Excel for Mac has started inherits an order to ignore Ctrl-C.
    before = signal.signal(signal.SIGINT, interrupt)
    watcher = threading.Thread(target=_watch, args=(box, done), name="Stop box", daemon=True)
    try:
        watcher.start()
        yield
    finally:
        done.set()
        watcher.join()
        signal.signal(signal.SIGINT, before)


def _watch(box: Sequence[str], done: threading.Event) -> None:
    delay = _SECONDS_BEFORE_ASKING
    # Where no box can be shown, the time limit still ends the solve.
    with suppress(OSError):
        while not done.wait(delay):
            if _says_yes(box, done):
                _thread.interrupt_main()
                return
            delay = _SECONDS_AFTER_NO


def _says_yes(box: Sequence[str], done: threading.Event) -> bool:
    with subprocess.Popen(box, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as shown:
        while shown.poll() is None:
            if done.wait(_POLL_SECONDS):
                shown.kill()
                return False
        return b"Yes" in shown.communicate()[0]
