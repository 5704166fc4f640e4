"""solve_many beside warm re-solves in highspy: python -m benchmarks.scenarios"""

import sys
from typing import Any

import highspy
import numpy as np

import xlsolver
from benchmarks import families, peer
from benchmarks.timing import best_time, print_heading, print_row


def warm_resolves(problem: dict[str, Any], forecasts: np.ndarray) -> np.ndarray:
    """HiGHS keeps its basis and its factors from one forecast to the next. Only the objective is fetched."""
    highs = peer.loaded(peer.arrays(problem))
    highs.run()
    rows = np.arange(forecasts.shape[1], dtype=np.int32)
    objectives = np.full(len(forecasts), np.nan)
    for index, forecast in enumerate(forecasts):
        highs.changeRowsBounds(len(rows), rows, forecast, forecast)
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            objectives[index] = highs.getObjectiveValue()
    return objectives


def compare(name: str, problem: dict[str, Any], count: int, spread: float, target: float) -> bool:
    forecasts = families.forecasts(problem, count, spread)
    ours, found = best_time(lambda: xlsolver.Model(**problem).solve_many(b=forecasts))
    theirs, expected = best_time(lambda: warm_resolves(problem, forecasts))
    np.testing.assert_allclose(found.objective, expected, rtol=1e-7, atol=1e-6)
    return print_row(f"{count:,} {name} forecasts", ours, theirs, target)


def main() -> int:
    xlsolver.warm_up()
    print_heading("HiGHS, warm")
    met = [
        compare("financing", families.financing(), 10_000, 20, 20),
        compare("daily_cash(365)", families.daily_cash(365), 1_000, 5, 2),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
