"""xlsolver solve"""

import argparse
import json
import sys
from pathlib import Path

from xlsolver.atomic import is_file, is_folder
from xlsolver.cli import exit_status
from xlsolver.cli.options import add_solve_options, solve_options
from xlsolver.errors import ModelError
from xlsolver.headless import FileRun, default_output, solve_file
from xlsolver.program import Status
from xlsolver.solving.record import record
from xlsolver.solving.run import Failed, Solved
from xlsolver.solving.short_report import summary


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a workbook (.xlsx, .xlsm), an LP file or an MPS file")
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="the file or folder to write (default: NAME.solved.xlsx)"
    )
    where.add_argument("--in-place", action="store_true", help="write into the workbook itself")
    where.add_argument("--no-write", action="store_true", help="only print the result")
    parser.add_argument("--sheet", metavar="NAME", help="solve the model on this sheet alone")
    parser.add_argument("--json", action="store_true", help="print one JSON object a line for each model")
    add_solve_options(parser)


def run(arguments: argparse.Namespace) -> int:
    statuses: set[Status] = set()
    for file, out in _outputs(arguments).items():
        outcome = solve_file(Path(file), out, arguments.sheet, solve_options(arguments))
        _show(file, outcome, arguments)
        if out is not None and outcome.written is None and out != Path(file) and is_file(out):
            print(f"{out} is from an earlier run, and was not updated.", file=sys.stderr)
        statuses |= {result.status for result in outcome.results}
        if any(isinstance(result, Solved) and result.answer.solution.outcome.interrupted for result in outcome.results):
            break
    return exit_status(statuses)


def _outputs(arguments: argparse.Namespace) -> dict[str, Path | None]:
    files = [found for given in arguments.files for found in _expand(given)]
    if arguments.no_write or arguments.in_place:
        return {file: Path(file) if arguments.in_place else None for file in files}
    outputs = {file: default_output(Path(file)) for file in files}
    if arguments.output is not None:
        into_folder = is_folder(arguments.output)
        outputs = {
            file: arguments.output / out.name if into_folder else arguments.output for file, out in outputs.items()
        }
    if len(set(outputs.values())) < len(outputs):
        raise ModelError("Two results would go to one file. Name an existing folder after -o, or use `xlsolver batch`.")
    return dict(outputs)


def _expand(given: str) -> list[str]:
    """Windows shells leave *.xlsx for the program to expand."""
    path = Path(given)
    matches = sorted(map(str, path.parent.glob(path.name))) if "*" in path.name and "**" not in path.name else []
    return matches or [given]


def _show(file: str, outcome: FileRun, arguments: argparse.Namespace) -> None:
    for result in outcome.results:
        if isinstance(result, Failed):
            print(result.message if file in result.message else f"{file}:\n{result.message}", file=sys.stderr)
        if arguments.json:
            print(json.dumps(record(file, result), allow_nan=False), flush=True)
        elif isinstance(result, Solved):
            print(f"{file}, " + "\n".join(summary(result)))
    if outcome.written is not None and not arguments.json:
        print(f"Wrote {outcome.written}")
