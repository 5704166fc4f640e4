"""Worker processes that can be killed one at a time, so that a hung or crashing file costs only itself.

The standard library's pools cannot: they have no time limit for a task, and one crash breaks the whole pool.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from xlsolver.batch.job import Job, Product, failure

# -P keeps the current folder, which may be full of mailed files, off the path that Python imports from.
WORKER = (sys.executable, "-P", "-m", "xlsolver.batch.worker")
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Pool:
    """Each thread that calls `solve` gets a process to itself."""

    def __init__(self, command: Sequence[str] = WORKER) -> None:
        self._command = command
        self._idle: list[subprocess.Popen[bytes]] = []
        self._all: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        self._closed = False

    def solve(self, job: Job) -> Product:
        process, expired = self._take(), threading.Event()
        assert process.stdin is not None and process.stdout is not None

        def expire() -> None:
            expired.set()
            process.kill()

        timer = threading.Timer(min(job.timeout, threading.TIMEOUT_MAX), expire)
        timer.start()
        product: Product | None = None
        try:
            with contextlib.suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
                pickle.dump(job, process.stdin)
                process.stdin.flush()
                product = pickle.load(process.stdout)
        finally:
            timer.cancel()
            timer.join()
        if product is not None and not expired.is_set():
            self._idle.append(process)
            return product
        self._discard(process)
        if expired.is_set():
            return failure(f"It was not done after {job.timeout:g} seconds. Raise --file-timeout, or solve it alone.")
        return failure("The process that was solving it crashed, perhaps out of memory. Solve it alone to see why.")

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for process in list(self._all):
            process.kill()
        while self._idle:
            self._discard(self._idle.pop())

    def _take(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise KeyboardInterrupt
            if self._idle:
                return self._idle.pop()
            # The worker must run this very copy of xlsolver, installed or not.
            path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
            environment = os.environ | _ONE_THREAD | {"PYTHONPATH": path}
            process = subprocess.Popen(self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
            self._all.add(process)
            return process

    def _discard(self, process: subprocess.Popen[bytes]) -> None:
        self._all.discard(process)
        with contextlib.suppress(OSError), process:
            process.kill()
