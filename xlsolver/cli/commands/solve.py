"""xlsolver solve"""

import argparse
import json
import sys
from pathlib import Path

from xlsolver.atomic import is_file, is_folder
from xlsolver.cli import exit_status
from xlsolver.cli.options import add_solve_options, solve_options
from xlsolver.cli.paths import matching_files
from xlsolver.errors import ModelError
from xlsolver.headless import FileRun, default_output, solve_file
from xlsolver.program import Status
from xlsolver.solving.record import record
from xlsolver.solving.run import Failed, Result, Solved
from xlsolver.solving.short_report import summary


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a workbook (.xlsx, .xlsm), an LP file or an MPS file")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("-o", "--output", metavar="OUT", help="the file or folder to write (default: NAME.solved.xlsx)")
    where.add_argument("--in-place", action="store_true", help="write into the workbook itself")
    where.add_argument("--no-write", action="store_true", help="only print the result")
    parser.add_argument("--sheet", metavar="NAME", help="solve the model on this sheet alone")
    parser.add_argument("--json", action="store_true", help="print one JSON object a line for each model")
    add_solve_options(parser)


def run(arguments: argparse.Namespace) -> int:
    statuses: set[Status] = set()
    for file, out in _outputs(arguments).items():
        outcome = _solve_and_show(file, out, arguments)
        if out is not None and outcome.written is None and out != Path(file) and is_file(out):
            print(f"{out} is from an earlier run, and was not updated.", file=sys.stderr)
        statuses |= {result.status for result in outcome.results}
        if any(isinstance(result, Solved) and result.answer.solution.outcome.interrupted for result in outcome.results):
            break
    return exit_status(statuses)


def _outputs(arguments: argparse.Namespace) -> dict[str, Path | None]:
    files = [found for given in arguments.files for found in matching_files(given)]
    if arguments.no_write or arguments.in_place:
        return {file: Path(file) if arguments.in_place else None for file in files}
    outputs = {file: default_output(Path(file)) for file in files}
    if arguments.output is not None:
        target, into_folder = Path(arguments.output), is_folder(arguments.output)
        if not into_folder and arguments.output.endswith(("/", "\\")):
            raise ModelError(f"The folder {target} does not exist. Create it, or choose another place with -o.")
        outputs = {file: target / out.name if into_folder else target for file, out in outputs.items()}
    if len(set(outputs.values())) < len(outputs):
        raise ModelError("Two results would go to one file. Name an existing folder after -o, or use `xlsolver batch`.")
    return dict(outputs)


def _solve_and_show(file: str, out: Path | None, arguments: argparse.Namespace) -> FileRun:
    shown: list[Result] = []

    def show(result: Result) -> None:
        if all(result is not each for each in shown):
            shown.append(result)
            _show(file, result, arguments.json)

    outcome = solve_file(Path(file), out, arguments.sheet, solve_options(arguments), show)
    for result in outcome.results:
        show(result)
    if outcome.written is not None and not arguments.json:
        print(f"Wrote {outcome.written}", flush=True)
    return outcome


def _show(file: str, result: Result, as_json: bool) -> None:
    if isinstance(result, Failed):
        print(result.message if file in result.message else f"{file}:\n{result.message}", file=sys.stderr)
    if as_json:
        print(json.dumps(record(file, result), allow_nan=False), flush=True)
    elif isinstance(result, Solved):
        print(f"{file}, " + "\n".join(summary(result)), flush=True)
