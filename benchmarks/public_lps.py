"""Large public LPs beside CLP and HiGHS, each by default: python -m benchmarks.public_lps [NAME...]

It needs `pip install cylp`. Each model counts against the faster of the two, so HiGHS is stopped once it has taken as
long as CLP. CLP's loading of the model is not timed, which favours it.
"""

import argparse
import csv
import gzip
import math
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

from cylp.cy import CyClpSimplex

import xlsolver
from benchmarks import peer
from benchmarks.timing import best_time, print_heading, print_row
from tests.support.data import PUBLIC_DATA

FOLDER = PUBLIC_DATA / "large-lp"
TARGET, MOST_SLOWER = 1.6, 3
_BUDGET = 0.5


def by_clp(path: Path) -> float:
    """The least CPU seconds of a few solves, infinite if it finds no optimum."""
    times: list[float] = []
    with tempfile.TemporaryDirectory() as scratch:
        (plain := Path(scratch) / "model.mps").write_bytes(gzip.decompress(path.read_bytes()))
        while sum(times) < _BUDGET and len(times) < 5:
            clp = CyClpSimplex()
            clp.logLevel = 0
            clp.readMps(str(plain))
            began = time.process_time()
            times.append(time.process_time() - began if clp.initialSolve() == "optimal" else math.inf)
    return min(times)


def by_us(problem: dict) -> xlsolver.Solution:
    return xlsolver.Model(**problem).solve()


def measure(name: str, objective: float) -> tuple[float, float]:
    problem, model = peer.read(path := FOLDER / f"{name}.mps.gz")
    ours, solution = best_time(partial(by_us, problem), _BUDGET)
    is_right = solution.status == "optimal" and math.isclose(solution.objective, objective, rel_tol=1e-8, abs_tol=1e-9)
    if solution.engine == "highs" or not is_right:
        raise SystemExit(f"{name}: {solution!r} {solution.message} should be {objective}, by our own engine")
    clp = by_clp(path)
    theirs, faster = min((clp, "CLP"), (peer.within(model, clp)[0], "HiGHS"))
    print_row(f"{name} ({solution.engine}), against {faster}", ours, theirs)
    return ours, theirs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a part of a model's name; by default all")
    parts = parser.parse_args().names or [""]
    if not FOLDER.is_dir():
        print(f"Skipped: large-lp is not in {PUBLIC_DATA}. Set XLSOLVER_TEST_DATA.")
        return 0
    with (FOLDER / "index.csv").open(encoding="utf-8") as index:
        cases = [case for case in csv.DictReader(index) if any(part in case["name"] for part in parts)]
    xlsolver.warm_up()
    print_heading("The faster peer")
    times = {case["name"]: measure(case["name"], float(case["objective"])) for case in cases}
    means = map(statistics.geometric_mean, zip(*times.values(), strict=True))
    met = print_row(f"All {len(times)} right: geometric mean", *means, TARGET)
    worst = max(times, key=lambda name: times[name][0] / times[name][1])
    return 0 if print_row(f"Our worst: {worst}", *times[worst], 1 / MOST_SLOWER) and met else 1


if __name__ == "__main__":
    raise SystemExit(main())
