"""The cash planner on its own models: python -m benchmarks.planners [--against CHECKOUT] [CASE...]

Each workbook goes from file to file in a process of its own, beside the same command in another checkout, such as the
last release. Its solve alone is timed beside HiGHS at its best setting. Times are CPU seconds, where the system counts
those of a child.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks import peer
from benchmarks.cash_books import cash_book
from benchmarks.timing import best_time, duration, print_heading, print_row
from xlsolver.headless import open_source
from xlsolver.modelling.sheet_model import Options

ROOT = Path(__file__).parents[1]

# Each one's arguments, and its targets against the other checkout and against HiGHS.
CASES = {
    "plain": ({}, 2, None),
    "instruments": ({"instruments": 100}, 5, 3),
    "years": ({"years": 10}, 5, 3),
}
MOST_FOR_BOTH, MOST_MEGABYTES, MOST_WORSE = 15, 2000, 100
# Each setting of HiGHS is stopped when it has taken this many times as long as we did.
PEERS_PATIENCE = 6


class Run(NamedTuple):
    seconds: float
    megabytes: float
    objective: float


def file_to_file(path: Path, checkout: Path, *flags: str) -> Run:
    command, began = [sys.executable, "-m", "xlsolver", "solve", str(path), *flags], time.perf_counter()
    # Both checkouts run from compiled bytecode, as installed packages do.
    environment = os.environ | {"PYTHONPATH": str(checkout), "PYTHONPYCACHEPREFIX": str(path.parent / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    with subprocess.Popen(
        command, cwd=checkout, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        assert process.stdout is not None
        found = re.search(r"(?:Objective \(.*\)|Closing cash): (\S+)", process.stdout.read())
        objective = float(found[1].replace(",", "")) if found else float("nan")
        if sys.platform != "linux":
            return Run(time.perf_counter() - began, float("nan"), objective)
        usage = os.wait4(process.pid, 0)[2]
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000, objective)


def beside_highs(path: Path, name: str, target: float | None) -> None:
    source = open_source(path, None)[1]
    ours, solution = best_time(lambda: source.solve(Options()))
    theirs, setting = peer.best_on(source.model.program, solution.objective, PEERS_PATIENCE * ours)
    print_row(f"{name}: the solve, against HiGHS ({setting})", ours, theirs, target)


def measure(folder: Path, names: list[str], other: Path | None) -> None:
    print_heading("Peer")
    runs = {}
    for checkout in filter(None, (ROOT, other)):
        file_to_file(cash_book(folder / "warm.xlsx"), checkout)
    for name in (name for name in CASES if name in names or (name == "years" and "both" in names)):
        arguments, against_other, against_highs = CASES[name]
        path, repeats = cash_book(folder / f"{name}.xlsx", **arguments), range(1 if arguments else 3)
        runs[name] = ours = min(file_to_file(path, ROOT) for _ in repeats)
        if other is not None:
            theirs = min(file_to_file(path, other) for _ in repeats)
            assert abs(theirs.objective - ours.objective) < 0.015
            print_row(f"{name}: file to file, against {other.name}", ours.seconds, theirs.seconds, against_other)
        if name in names:
            beside_highs(path, name, against_highs)
    if "both" in names:
        both = file_to_file(cash_book(folder / "both.xlsx", years=10, instruments=100), ROOT)
        print(
            f"both: {duration(both.seconds)}, {both.seconds / runs['years'].seconds:.1f}x years (target "
            f"{MOST_FOR_BOTH} at most), {both.megabytes:,.0f} MB (target {MOST_MEGABYTES:,} at most)"
        )
    if "tickets" in names:
        path = cash_book(folder / "tickets.xlsx", tickets=True)
        print(f"tickets: {file_to_file(path, ROOT, '--time-limit', '6').objective:,.2f} in 6 s")
        if other is not None:
            found = file_to_file(path, other, "--time-limit", "60").objective
            print(f"tickets: {found:,.2f} in 60 s by {other.name} (target: ours at most {MOST_WORSE} below)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"{', '.join(CASES)}, both or tickets; by default all")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="a folder with another version's source")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch), given.cases or [*CASES, "both", "tickets"], given.against and given.against.resolve())
