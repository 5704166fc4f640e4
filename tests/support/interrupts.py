"""Presses Ctrl-C for a test."""

import _thread
import contextlib
import logging
import signal
import threading
from unittest import mock

from xlsolver.engine import progress


@contextlib.contextmanager
def _ctrl_c_heeded():
    # A process started in the background inherits an order to ignore Ctrl-C.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextlib.contextmanager
def ctrl_c_after(seconds):
    timer = threading.Timer(seconds, _thread.interrupt_main)
    with _ctrl_c_heeded():
        timer.start()
        try:
            yield
        finally:
            timer.cancel()


@contextlib.contextmanager
def ctrl_c_on_progress(words=""):
    """At the first progress line with these words, so that the computer's speed plays no part. Lists that line."""
    log, pressed = logging.getLogger("xlsolver"), []

    def press(record):
        if record.levelno == logging.INFO and words in record.getMessage() and not pressed:
            pressed.append(record.getMessage())
            _thread.interrupt_main()
        return True

    level = log.level
    log.setLevel(logging.INFO)
    with _ctrl_c_heeded(), mock.patch.object(progress, "_QUIET_SECONDS", 0), mock.patch.object(log, "filters", [press]):
        try:
            yield pressed
        finally:
            log.setLevel(level)
