"""The cash plan for a group and for many scenarios: python -m benchmarks.groups [CASE...]

Our time covers the optimum, its check and the choice among equal plans. HiGHS gets the same model, at each of its
settings, and its best time counts. A setting is cut short once it has used more CPU time than the best so far.
"""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import peer
from benchmarks.group_books import group_book, scenario_book
from benchmarks.planners import ROOT, file_to_file
from benchmarks.timing import best_time, duration, print_heading, print_row
from xlsolver.headless import open_source
from xlsolver.modelling.sheet_model import Options
from xlsolver.notes import Noting

CASES: dict[str, tuple[str, Callable[[Path], Path], float | None]] = {
    "group": ("20 entities, 3 currencies, 65 days", group_book, 2),
    "few": ("20 scenarios, 65 days", partial(scenario_book, scenarios=20), None),
    "many": ("200 scenarios, 65 days", scenario_book, 2),
    "cvar": ("200 scenarios with a shortfall limit", partial(scenario_book, shortfall_limit=2e5), None),
}
MOST_GROWTH = 15


def measure(folder: Path, names: list[str]) -> None:
    print_heading()
    solves, wholes = {}, {}
    for name in names:
        title, write, target = CASES[name]
        with Noting(private=True):
            source = open_source(path := write(folder / f"{name}.xlsx"), None)[1]
            solves[name], solution = best_time(partial(source.solve, Options()), 3.0)
        theirs, setting = peer.best_on(source.model.program, solution.objective)
        print_row(f"{title}, against HiGHS ({setting})", solves[name], theirs, target)
        wholes[title] = file_to_file(path, ROOT).seconds
    if {"few", "many"} <= solves.keys():
        print(f"From 20 scenarios to 200: {solves['many'] / solves['few']:.1f}x (target {MOST_GROWTH} at most)")
    for title, seconds in wholes.items():
        print(f"{title}, file to file: {duration(seconds)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"{', '.join(CASES)}; by default all")
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch), parser.parse_args().cases or list(CASES))
