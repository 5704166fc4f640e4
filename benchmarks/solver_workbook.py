"""Reading a Solver workbook and deriving its model, beside openpyxl's full load of the same file."""

import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import openpyxl

import xlsolver
from benchmarks.timing import best_time, duration
from workbooks.financing_solver import Terms, solver_book

MOST_TIMES_OPENPYXL = 2.0


def daily_book(path: Path, days: int) -> Path:
    rng, day = np.random.default_rng(1), np.arange(days)
    flows = rng.normal(3, 40, days) + np.where(day % 30 == 24, -300, 10)
    dates = [date(2027, 1, 1) + timedelta(days=number) for number in range(days)]
    terms = Terms("day", 400.0, 0.06 / 360, 30, 0.045 / 12, 0.02 / 360)
    solver_book(dates, flows.round(2).tolist(), terms).save(path)
    return path


def without_results(path: Path) -> Path:
    """As openpyxl saves it, so that every formula must be calculated as well."""
    copy = path.with_suffix(".bare.xlsx")
    openpyxl.load_workbook(path).save(copy)
    return copy


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(path: Path, days: int, results: str) -> bool:
    ours = theirs = float("inf")
    for _ in range(3):
        ours = min(ours, best_time(lambda: xlsolver.read(path))[0])
        theirs = min(theirs, best_time(lambda: openpyxl.load_workbook(path))[0])
    memory = peak_megabytes(lambda: xlsolver.read(path)), peak_megabytes(lambda: openpyxl.load_workbook(path))
    met = ours <= MOST_TIMES_OPENPYXL * theirs
    print(
        f"| {days:,} | {results} | {duration(ours)} | {duration(theirs)} | {ours / theirs:.2f} "
        f"| {'met' if met else 'MISSED'} "
        f"| {memory[0]:.1f} MB | {memory[1]:.1f} MB | {len(xlsolver.read(path).program.matrix.columns.value):,} |",
        flush=True,
    )
    return met


def main() -> int:
    print(
        f"| Days | Stored results | Read and derive | openpyxl's load | Ratio | At most {MOST_TIMES_OPENPYXL:g} "
        "| Peak memory | openpyxl's | Coefficients |\n|---:|---|---:|---:|---:|---|---:|---:|---:|"
    )
    with tempfile.TemporaryDirectory() as folder:
        books = {days: daily_book(Path(folder, f"{days}.xlsx"), days) for days in (365, 3650)}
        verdicts = [measure(path, days, "all") for days, path in books.items()]
        verdicts += [measure(without_results(path), days, "none") for days, path in books.items()]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
