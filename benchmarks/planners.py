"""The daily cash plan against the six-month one, file to file: python -m benchmarks.planners"""

import tempfile
from pathlib import Path

from benchmarks.command import compile_source, seconds_for
from benchmarks.timing import duration

LOAD_KERNELS = "import xlsolver; xlsolver.warm_up()"


def best_of(*words: object) -> float:
    return min(seconds_for(*words) for _ in range(5))


def solve_time(folder: str, template: str) -> float:
    seconds_for("-m", "xlsolver", "new", template, path := Path(folder, f"{template}.xlsx"))
    return best_of("-m", "xlsolver", "solve", path)


if __name__ == "__main__":
    compile_source()
    loading = best_of("-c", LOAD_KERNELS) - best_of("-c", "import xlsolver")
    with tempfile.TemporaryDirectory() as scratch:
        monthly, daily = solve_time(scratch, "cashflow"), solve_time(scratch, "cashflow-daily")
    print(f"six months {duration(monthly)}, loading the kernels {duration(loading)}")
    print(f"daily {duration(daily)} (target {duration(3 * monthly + loading)} at most)")
