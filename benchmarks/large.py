"""Scenario models beside HiGHS, a million rows or columns, and the interior-point method on Netlib.

python -m benchmarks.large [--best-setting] [--only PART]
"""

import argparse
import csv
import tracemalloc
from typing import Any

import numpy as np

import xlsolver
from benchmarks import families, peer
from benchmarks.timing import best_time, duration, print_heading, print_row
from tests.support.data import PUBLIC_DATA

Problem = dict[str, Any]


def transposed(problem: Problem) -> Problem:
    """The dual of a covering problem, which has the same objective."""
    return {"c": problem["b"], "A": np.ascontiguousarray(problem["A"].T), "b": problem["c"], "sense": "max"}


def cvar_dual(problem: Problem) -> Problem:
    """As a modeller would write it: a weight for each scenario, whose limit is a bound."""
    count = len(problem["b"]) - 2
    rows = len(problem["c"]) - count
    return {
        "c": problem["b"],
        "A": problem["A"][:, :rows].T,
        "b": problem["c"][:rows],
        "relations": ["<="] * (rows - 1) + ["="],
        "sense": "max",
        "lower": np.r_[np.zeros(count), -np.inf, 0],
        "upper": np.r_[problem["c"][rows:], np.inf, np.inf],
    }


def ours(solution: xlsolver.Solution) -> xlsolver.Solution:
    if solution.status != "optimal" or solution.engine == "highs":
        raise SystemExit(f"Not solved by our own engine: {solution!r} {solution.message}")
    return solution


def scenario_models(best_setting: bool) -> bool:
    print_heading()
    met = True
    for name, problem in ("cvar, 100 × 10,000", families.cvar()), ("cover, 100 × 100,000", families.cover()):
        model = peer.arrays(problem)
        seconds, solution = best_time(lambda problem=problem: ours(xlsolver.solve(**problem)))
        theirs, answer = best_time(lambda model=model: peer.solve(model))
        if not np.isclose(solution.objective, answer.objective, rtol=1e-8, atol=0):
            raise SystemExit(f"{name}: {solution.objective} differs from HiGHS's {answer.objective}")
        met &= print_row(name, seconds, theirs, 50)
        if best_setting:
            dual = peer.arrays(cvar_dual(problem) if name.startswith("cvar") else transposed(problem))
            quickest, answer = best_time(lambda dual=dual: peer.solve(dual, presolve="off"))
            if not np.isclose(solution.objective, answer.objective, rtol=1e-7, atol=0):
                raise SystemExit(f"{name}: the dual gives {answer.objective}")
            least, setting = peer.best_setting(model, min(theirs, quickest))
            setting = "the dual form, no presolve" if least == quickest else setting
            print_row(f"the same, HiGHS at its best setting ({setting})", seconds, least)
    return met


def memory_multiple(problem: Problem) -> float:
    """The caller's matrix and the most that the solve allocates, as a multiple of that matrix."""
    tracemalloc.start()
    xlsolver.solve(**problem)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return 1 + peak / problem["A"].nbytes


def a_million() -> bool:
    print("| Work | 100,000 | 1,000,000 | Times as long (at most 12) | Memory ÷ matrix (at most 3) | |")
    print("|---|---:|---:|---:|---:|---|")
    met, objectives, covers = True, [], [families.cover(scenarios=count) for count in (100_000, 1_000_000)]
    for name, shape in ("cover", dict), ("its transpose", transposed):
        small, large = map(shape, covers)
        base = best_time(lambda small=small: ours(xlsolver.solve(**small)), 2)[0]
        seconds, objective = best_time(lambda large=large: ours(xlsolver.solve(**large)).objective, 5)
        memory = memory_multiple(large)
        fits = seconds <= 12 * base and memory <= 3
        cells = name, duration(base), duration(seconds), f"{seconds / base:.1f}", f"{memory:.2f}"
        print(f"| {' | '.join(cells)} | {'met' if fits else 'MISSED'} |", flush=True)
        met, objectives = met and fits, [*objectives, objective]
    if not np.isclose(*objectives, rtol=1e-8, atol=0):
        raise SystemExit(f"A program and its dual have different objectives: {objectives}")
    return met


def interior_point() -> bool:
    folder = PUBLIC_DATA / "netlib"
    if not folder.is_dir():
        print(f"Netlib is skipped: it is not in {PUBLIC_DATA}. Set XLSOLVER_TEST_DATA.")
        return True
    with (folder / "index.csv").open(encoding="utf-8") as index:
        cases = [case for case in csv.DictReader(index) if case["status"] == "optimal"]
    total, missed = 0.0, []
    for case in cases:
        model = xlsolver.Model(**peer.read(folder / case["file"])[0])
        seconds, solution = best_time(lambda model=model: model.solve("interior"), 0)
        total += seconds
        if solution.engine != "interior" or not np.isclose(solution.objective, float(case["objective"]), 1e-8, 0):
            missed.append(case["file"])
    solved = len(cases) - len(missed)
    print(f"Interior point on Netlib: {solved} of {len(cases)} on its own (target 60), in {duration(total)}.", *missed)
    return solved >= 60


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--best-setting", action="store_true", help="also time HiGHS at each of its other settings")
    parser.add_argument("--only", choices=("scenarios", "million", "interior"))
    arguments = parser.parse_args()
    parts = {
        "scenarios": lambda: scenario_models(arguments.best_setting),
        "million": a_million,
        "interior": interior_point,
    }
    xlsolver.warm_up()
    met = True
    for name, part in parts.items():
        if arguments.only in (None, name):
            met &= part()
            print()
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
