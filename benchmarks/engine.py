"""The simplex engine beside highspy's default simplex: treasury models and Netlib, warm, with arrays in.

python -m benchmarks.engine [--best-setting] [--each] [--only PART]

The scenario models and the interior-point method are in `benchmarks.large`.
"""

import argparse
import csv
import math
import statistics
from collections.abc import Callable
from functools import partial
from typing import Any

import xlsolver
from benchmarks import families, peer
from benchmarks.timing import best_time, print_heading, print_row
from tests.support.data import PUBLIC_DATA
from xlsolver.engine import ranging

Problem = dict[str, Any]

FAMILIES: dict[str, tuple[str, Callable[[], Problem], float]] = {
    "financing": ("financing, with ranges", families.financing, 5),
    "year": ("daily_cash(365)", families.daily_cash, 2.5),
    "decade": ("daily_cash(3650)", partial(families.daily_cash, 3650), 3),
    "dedication": ("dedication", families.dedication, 4),
}
_ROUNDS = 3


def _solve(problem: Problem, with_ranges: bool = False) -> xlsolver.Solution:
    solution = xlsolver.Model(**problem).solve() if "constant" in problem else xlsolver.solve(**problem)
    if with_ranges:
        _ = solution.ranges
    return solution


def _require(name: str, solution: xlsolver.Solution, status: str, objective: float) -> None:
    agrees = status != "optimal" or math.isclose(solution.objective, objective, rel_tol=1e-8)
    if solution.engine == "highs" or solution.status != status or not agrees:
        raise SystemExit(f"{name}: {solution!r} {solution.message} should be {status}, {objective}, by our own engine")


def _race(ours: Callable[[], Any], theirs: Callable[[], Any], budget: float) -> tuple[float, float, Any, Any]:
    """The two take turns, so that a busy spell of the computer falls on both."""
    our_best = their_best = math.inf
    for _ in range(_ROUNDS):
        (our_time, solution), (their_time, answer) = best_time(ours, budget), best_time(theirs, budget)
        our_best, their_best = min(our_best, our_time), min(their_best, their_time)
        if their_time > 1:
            break
    return our_best, their_best, solution, answer


def family(key: str, best_setting: bool) -> bool:
    name, make, target = FAMILIES[key]
    problem, with_ranges = make(), key == "financing"
    model = peer.arrays(problem)
    ours, theirs, solution, answer = _race(
        partial(_solve, problem, with_ranges), partial(peer.solve, model, ranges=with_ranges), 1.0
    )
    _require(name, solution, answer.status, answer.objective)
    met = print_row(name, ours, theirs, target)
    if best_setting:
        least, setting = peer.best_setting(model, theirs, ranges=with_ranges)
        print_row(f"the same, HiGHS at its best setting ({setting})", ours, least)
    if key == "decade":
        seconds = best_time(partial(ranging.ranges, solution.program, solution.outcome))[0]
        met &= print_row(f"all ranges of {name}, beside our own solve", seconds, ours, 1)
    return met


def netlib(each: bool) -> bool:
    folder = PUBLIC_DATA / "netlib"
    if not folder.is_dir():
        print(f"Netlib is skipped: it is not in {PUBLIC_DATA}. Set XLSOLVER_TEST_DATA.")
        return True
    with (folder / "index.csv").open(encoding="utf-8") as index:
        cases = list(csv.DictReader(index))
    times = []
    for case in cases:
        problem, model = peer.read(folder / case["file"])
        ours, theirs, solution, _ = _race(partial(_solve, problem), partial(peer.solve, model), 0.0)
        _require(case["file"], solution, case["status"], float(case["objective"] or "nan"))
        times.append((ours, theirs))
        if each:
            print_row(f"{case['file']} ({solution.engine})", ours, theirs)
    our_times, their_times = zip(*times, strict=True)
    means = statistics.geometric_mean(our_times), statistics.geometric_mean(their_times)
    met = print_row(f"Netlib, all {len(cases)} right: geometric mean", *means, 1.3)
    return print_row("Netlib: total", sum(our_times), sum(their_times), 0.5) and met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--best-setting", action="store_true", help="also time HiGHS at each of its other settings")
    parser.add_argument("--each", action="store_true", help="print a row for each Netlib model")
    parser.add_argument("--only", choices=(*FAMILIES, "netlib"), action="append")
    arguments = parser.parse_args()
    xlsolver.warm_up()
    print_heading()
    results = [
        netlib(arguments.each) if part == "netlib" else family(part, arguments.best_setting)
        for part in arguments.only or (*FAMILIES, "netlib")
    ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    raise SystemExit(main())
