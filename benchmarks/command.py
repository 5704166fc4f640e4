"""Whole processes, by the wall clock: python -m benchmarks.command"""

import compileall
import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.timing import duration
from workbooks.generate import financing_model
from xlsolver import Model
from xlsolver.named_ranges.page import model_page
from xlsolver.solving.templates import insert_page
from xlsolver.xlsx.book import XlsxBook

EXAMPLE = Path(__file__).parents[1] / "workbooks" / "financing.xlsx"
OPEN_AND_SAVE = "import openpyxl, sys; openpyxl.load_workbook(sys.argv[1]).save(sys.argv[2])"


def compile_source() -> None:
    """As pip does when it installs, and as it has done for openpyxl."""
    compileall.compile_dir(EXAMPLE.parents[1] / "xlsolver", quiet=1)


def seconds_for(*words: object) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, *map(str, words)], check=True, capture_output=True)
    return time.perf_counter() - began


def one_workbook(folder: Path) -> None:
    out = folder / "out.xlsx"
    pairs = [
        (seconds_for("-m", "xlsolver", "solve", EXAMPLE, "-o", out), seconds_for("-c", OPEN_AND_SAVE, EXAMPLE, out))
        for _ in range(15)
    ]
    ours, theirs = np.min(pairs, axis=0)
    print(f"solve {duration(ours)}, openpyxl {duration(theirs)}: {ours / theirs:.2f}x (target 1.5x at most)")


@contextlib.contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Where the system allows, keeps the whole run on this many cores, and not only its workers."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(cores)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def batch(folder: Path, count: int = 200) -> None:
    model, random = financing_model(), np.random.default_rng(1)
    (folder / "in").mkdir()
    for number in range(count):
        program = model.program._replace(rhs=model.program.rhs + random.normal(0, 10, len(model.program.rhs)))
        book = XlsxBook.blank()
        insert_page(book, model_page(Model.from_program(program, model.variables, model.constraints), "Model"))
        book.save(folder / "in" / f"{number}.xlsx")

    def run(jobs: int) -> float:
        shutil.rmtree(folder / "out", ignore_errors=True)
        with on_cores(jobs):
            return seconds_for("-m", "xlsolver", "batch", folder / "in", "-o", folder / "out", "--jobs", jobs)

    one, two = np.min([(run(1), run(2)) for _ in range(3)], axis=0)
    print(f"batch of {count}: one core {duration(one)}, two cores {duration(two)}: {one / two:.2f}x (target 1.6x)")


if __name__ == "__main__":
    compile_source()
    with tempfile.TemporaryDirectory() as scratch:
        one_workbook(Path(scratch))
        batch(Path(scratch))
