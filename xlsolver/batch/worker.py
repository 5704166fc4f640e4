"""The program that a worker process runs: jobs come in on standard input, and products go out on standard output."""

import contextlib
import logging
import math
import os
import pickle
import signal
import sys
import tempfile
from pathlib import Path

from xlsolver.batch.job import Job, ModelRow, Product, failure
from xlsolver.engine import jit
from xlsolver.headless import default_output, solve_file
from xlsolver.notes import Noting
from xlsolver.solving.run import Failed, Result


def solve_job(job: Job) -> Product:
    # Working inside the folder keeps its path out of messages.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), Noting(private=True):
        path = Path(job.name)
        path.write_bytes(job.data)
        run = solve_file(path, default_output(path), None, job.options)
        return Product(list(map(_line, run.results)), run.written.read_bytes() if run.written else None)


def _line(result: Result) -> ModelRow:
    notes = [each.text for each in result.notes]
    if isinstance(result, Failed):
        return ModelRow(result.sheet, result.status, None, "", " ".join([result.message, *notes]))
    solution = result.answer.solution
    objective = float(solution.objective) if math.isfinite(solution.objective) else None
    return ModelRow(
        result.sheet, result.status, objective, solution.engine, " ".join([solution.message, *notes]).strip()
    )


def serve(*, many: bool = False) -> None:
    """With `many` files to come, the compiled code pays for its loading even if all the models are tiny."""
    # Ctrl-C is the parent's to handle: a solve that it cut short must not be recorded as done.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A library that prints would garble the stream of products.
    products = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    logging.getLogger("xlsolver").addHandler(logging.StreamHandler())
    if many and jit.is_cached("simplex"):
        jit.load("simplex")
    with contextlib.suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            job = pickle.load(sys.stdin.buffer)
            try:
                product = solve_job(job)
            except Exception as error:
                product = failure(f"xlsolver failed on this file ({error!r}). Please report it, with the file.")
            pickle.dump(product, products)
            products.flush()


if __name__ == "__main__":
    serve(many="--many" in sys.argv)
