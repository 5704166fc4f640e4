"""The public nonlinear Solver models, from moved and from blank starting values, beside the answers that Excel saved.

python -m benchmarks.nonlinear [FILE ...]

Each model's status, gain over Excel and CPU time go to standard error.
"""

import json
import shutil
import statistics
import sys
import tempfile
import time
import zlib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.timing import duration
from tests.support.data import PUBLIC_DATA
from tests.support.office import recalculated
from xlsolver.formulas.source import Source
from xlsolver.headless.reading import open_book
from xlsolver.headless.solving import save_book
from xlsolver.modelling.sheet_model import Options
from xlsolver.notes import Noting
from xlsolver.program import Status
from xlsolver.solution import Solution
from xlsolver.solver_models.dialog import read_dialog
from xlsolver.solving.run import Solved, solve_workbook, write_results
from xlsolver.tables.blocks import Faults
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.recalculate import refresh

FOLDER = PUBLIC_DATA / "nonlinear-workbooks"
AS_GOOD = 1e-4
# Of 93 models, how many must be as good as Excel's from each kind of start.
TARGETS = {"moved": 88, "blank": 75, "moved again": 88}


class Case(NamedTuple):
    file: str
    sheet: str
    sense: str
    excels: float

    def gain(self, objective: float) -> float:
        """Over Excel's, as a share of it. Value Of can only be met or missed."""
        rise = (objective - self.excels) / (abs(self.excels) or 1.0)
        return {"max": rise, "min": -rise}.get(self.sense, -abs(rise))


class Trial(NamedTuple):
    case: Case
    solved: Solved | None
    seconds: float
    output: Path

    @property
    def solution(self) -> Solution | None:
        return self.solved.answer.solution if self.solved and self.solved.status.has_answer else None

    @property
    def gain(self) -> float:
        return -np.inf if self.solution is None else self.case.gain(self.solution.objective)


def cases() -> list[Case]:
    index: list[dict[str, Any]] = json.loads((FOLDER / "index.json").read_text(encoding="utf-8"))
    return [
        Case(entry["file"], model["sheet"], model["sense"], model["saved_objective"])
        for entry in index
        for model in entry["models"]
        if model.get("saved_objective") is not None and model["kind"] != "discontinuous"
    ]


def attempt(case: Case, start: str, folder: Path) -> Trial:
    """Solves from blank cells, or with each saved value moved by up to 40%, and saves the solved copy."""
    book, seed = open_book(FOLDER / case.file), zlib.crc32(f"{case.file} {case.sheet} {start}".encode())
    random = np.random.default_rng(seed)
    for area in read_dialog(Source(book), case.sheet, Faults()).variables:
        rows = [
            [it * random.uniform(0.6, 1.4) if isinstance(it, float) else None for it in row]
            for row in book.values(area)
        ]
        book.write(area, [[None] * area.width] * area.height if start == "blank" else rows)
    output = folder / f"{start}-{seed}{Path(case.file).suffix}"
    with Noting(private=True):
        refresh(book)
        began = time.process_time()
        (result,) = solve_workbook(book, case.sheet, Options())
        seconds = time.process_time() - began
        write_results(book, [result])
        save_book(book, output)
    trial = Trial(case, result if isinstance(result, Solved) else None, seconds, output)
    print(f"{start}: {case.file} {case.sheet}: {result.status}, {trial.gain:+.1e}, {seconds:.2f} s", file=sys.stderr)
    return trial


def unconfirmed(trials: Sequence[Trial], folder: Path) -> list[Trial]:
    """Those for which LibreOffice's recalculation gives another objective, or finds a constraint broken.

    It is no judge of a model that reads random numbers, which it draws again, or a macro, which it does not run.
    """
    trials = [it for it in trials if it.solved and it.solution and "random numbers" not in str(it.solved.notes)]
    copies = recalculated([trial.output for trial in trials], folder / "recalculated")
    return [trial for trial, copy in zip(trials, copies, strict=True) if not _is_confirmed(trial, XlsxBook.open(copy))]


def _is_confirmed(trial: Trial, theirs: XlsxBook) -> bool:
    assert trial.solved is not None
    source, solution, ours = trial.solved.source, trial.solved.answer.solution, XlsxBook.open(trial.output)
    twins = dict(zip(ours.sheet_names(), theirs.sheet_names(), strict=False))
    cells = [dict(source.sources)["Objective"].cell(0, 0), *filter(None, source.constraint_cells)]
    found = [theirs.values(cell._replace(sheet=twins[cell.sheet]).area())[0][0] or 0.0 for cell in cells]
    if not all(isinstance(value, float) for value in found):
        return trial.output.suffix == ".xlsm"
    numbers, expected = np.array(found, float), np.r_[solution.objective, solution.activity]
    relations, excess = solution.program.relations[: len(cells) - 1], numbers[1:] - solution.rhs
    is_met = np.where(relations, -relations * excess, np.abs(excess)) <= 1e-6 * np.maximum(np.abs(solution.rhs), 1)
    return bool(np.allclose(numbers, expected, rtol=1e-6, atol=1e-9) and is_met.all())


def beaten(trials: Sequence[Trial]) -> list[Trial]:
    """Those called optimal, though Excel's plan or another start did better."""
    best: dict[Case, float] = {}
    for trial in trials:
        best[trial.case] = max(best.get(trial.case, 0.0), trial.gain)
    proven = [trial for trial in trials if trial.solved and trial.solved.status is Status.OPTIMAL]
    return [trial for trial in proven if trial.gain < best[trial.case] - AS_GOOD]


def main(files: Sequence[str]) -> int:
    chosen = [case for case in cases() if not files or case.file in files]
    print(
        "| Start | Models | As good as Excel | Better | Optimal | Local | Median time | Longest |\n|---"
        + "|---:" * 7
        + "|"
    )
    every: list[Trial] = []
    doubted: list[Trial] = []
    is_met, has_office = True, shutil.which("soffice") is not None
    with tempfile.TemporaryDirectory() as folder:
        for start, target in TARGETS.items():
            every += (trials := [attempt(case, start, Path(folder)) for case in chosen])
            good, better = (sum(trial.gain > least for trial in trials) for least in (-AS_GOOD, AS_GOOD))
            counts = Counter(trial.solved and trial.solved.status for trial in trials)
            seconds = [trial.seconds for trial in trials]
            figures = len(trials), good, better, counts[Status.OPTIMAL], counts[Status.LOCAL]
            times = duration(statistics.median(seconds)), duration(max(seconds))
            print(f"| {start} | {' | '.join(map(str, (*figures, *times)))} |", flush=True)
            is_met &= bool(files) or good >= target
            for trial in unconfirmed(trials, Path(folder)) if has_office else ():
                print(f"Not confirmed: {trial.case.file} {trial.case.sheet}", file=sys.stderr)
                doubted.append(trial)
    wrong = {"Optimal but beaten": beaten(every)} | ({"Not confirmed by LibreOffice": doubted} if has_office else {})
    for heading, listed in (wrong | {"Short of Excel": [it for it in every if it.gain <= -AS_GOOD]}).items():
        names = [f"{trial.case.file} {trial.case.sheet} ({trial.output.name.split('-')[0]})" for trial in listed]
        print(f"{heading}: {', '.join(names) or 'none'}")
    return 0 if is_met and not any(wrong.values()) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
