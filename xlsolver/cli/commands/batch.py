"""xlsolver batch"""

import argparse
import sys
from pathlib import Path

from xlsolver.batch.listing import SUMMARY
from xlsolver.batch.run import Settings, run_batch
from xlsolver.batch.summary import tally, write_summary
from xlsolver.cli import NO_OPTIMUM, exit_status
from xlsolver.cli.options import add_solve_options, seconds, solve_options
from xlsolver.program import Status


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="a workbook, or a folder of them")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FOLDER", help="where the results go")
    parser.add_argument("--jobs", type=_count, metavar="N", help="files solved at once (default: one a core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="solve on this Dask cluster")
    parser.add_argument("--csv", action="store_true", help="write the summary as CSV, not as a workbook")
    parser.add_argument(
        "--file-timeout", type=seconds, default=900, metavar="SECONDS", help="give a file up after this (default: 900)"
    )
    add_solve_options(parser)


def run(arguments: argparse.Namespace) -> int:
    settings = Settings(
        arguments.output, solve_options(arguments), arguments.file_timeout, arguments.jobs, arguments.scheduler
    )
    try:
        rows = run_batch(arguments.paths, settings)
    except KeyboardInterrupt:
        print("Stopped. Run the same command again to finish the rest.", file=sys.stderr)
        return NO_OPTIMUM
    for row in rows:
        if row.line.status == Status.ERROR:
            print(f"{row.file}:\n  {row.line.message}", file=sys.stderr)
    summary = settings.folder / f"{SUMMARY}.{'csv' if arguments.csv else 'xlsx'}"
    write_summary(summary, rows)
    print(f"{tally(rows)}. Wrote {summary}")
    return exit_status({row.line.status for row in rows})


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)
