"""Keeps BLAS on one thread while the barrier runs.

NumPy and SciPy each bring a BLAS, whose idle threads spin. Called in turn, they take the cores from each other and end
up slower than one thread. The rounding, and so the choice between tied plans, would also depend on the number of cores.
"""

import contextlib
import functools
import threading
from collections.abc import Iterator

import scipy.linalg  # noqa: F401  The controller sees only the libraries that are already loaded.
from threadpoolctl import ThreadpoolController

_controller = functools.cache(ThreadpoolController)


class _Limit:
    """The setting belongs to the process, so the last of several solves at once gives it back."""

    def __init__(self) -> None:
        self._lock, self._holders, self._undo = threading.Lock(), 0, contextlib.ExitStack()

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            if not self._holders:
                self._undo.enter_context(_controller().limit(limits=1, user_api="blas"))
            self._holders += 1
        try:
            yield
        finally:
            with self._lock:
                self._holders -= 1
                if not self._holders:
                    self._undo.close()


one_blas_thread = _Limit().held
