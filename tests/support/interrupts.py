"""Presses Ctrl-C for a test."""

import _thread
import contextlib
import signal
import threading


@contextlib.contextmanager
def ctrl_c_after(seconds):
    # A process started in the background inherits an order to ignore Ctrl-C.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(seconds, _thread.interrupt_main)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
