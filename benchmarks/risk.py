"""A CVaR frontier on 100 assets and 10,000 scenarios, and reading that sheet: python -m benchmarks.risk"""

import tempfile
from pathlib import Path

import openpyxl

from benchmarks import families, peer
from benchmarks.timing import best_time, print_heading, print_row
from xlsolver import finance, warm_up
from xlsolver.finance.reading.arguments import read_arguments
from xlsolver.finance.reading.sheet import RiskSheet
from xlsolver.headless import open_book
from xlsolver.solving.finding import model_sheets

SAMPLE = families.returns(100, 10_000, seed=3)


def frontier() -> bool:
    warm_up()
    ours, found = best_time(lambda: finance.cvar_portfolio(SAMPLE, frontier=20))
    if found.frontier is None or found.solution.engine == "highs":
        raise SystemExit("Our own engine did not give the frontier.")
    model = peer.arrays(families.cvar())
    print_heading()
    return print_row("a frontier of 20 points, beside HiGHS on one", ours, best_time(lambda: peer.solve(model))[0], 1)


def reading(path: Path) -> bool:
    # Not write-only: that leaves out the sheet's size, and openpyxl would then read it twice.
    book = openpyxl.Workbook()
    sheet = book.active
    for row in ["Risk model", "cvar"], [], ["Scenario", *(f"Asset {number}" for number in range(100))]:
        sheet.append(row)
    for number, returns in enumerate(SAMPLE.tolist()):
        sheet.append([f"Month {number}", *returns])
    book.save(path)

    def ours() -> int:
        """From the file to checked numbers, with the search for models of every kind."""
        opened = open_book(path)
        (found,) = model_sheets(opened)
        return read_arguments(RiskSheet(opened, found))[1][0].values.size

    seconds, cells = best_time(ours, budget=4)
    if cells != SAMPLE.size:
        raise SystemExit(f"Only {cells} cells were read.")
    theirs, _ = best_time(
        lambda: list(openpyxl.load_workbook(path, read_only=True, data_only=True).active.values), budget=8
    )
    print_heading("openpyxl, read-only")
    return print_row("reading a million cells", seconds, theirs, 3)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        raise SystemExit(not all([frontier(), reading(Path(folder, "returns.xlsx"))]))
