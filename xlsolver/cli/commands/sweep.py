"""xlsolver sweep"""

import argparse
import json
import re
from pathlib import Path

from xlsolver.atomic import is_folder
from xlsolver.cli import ALL_OPTIMAL, NO_OPTIMUM
from xlsolver.cli.options import seconds
from xlsolver.headless import default_output, open_source, save_book
from xlsolver.modelling.sheet_model import Options
from xlsolver.notes import Noting
from xlsolver.program import Status
from xlsolver.solving.record import note_records, plain
from xlsolver.solving.what_if.sweep import USUAL_POINTS, Span, put_sweep
from xlsolver.solving.what_if.sweep_report import Sweep
from xlsolver.tables.numbers import NotANumber, to_number
from xlsolver.workbook.number_formats import spell

_MOST_LINES = 40


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a workbook, an LP file or an MPS file")
    parser.add_argument(
        "inputs",
        nargs="+",
        metavar="INPUT",
        help="a cell's address, name or label, a constraint or a variable; or a direction, such as Corn=3 Hops=-1",
    )
    parser.add_argument("--from", dest="low", type=_number, metavar="VALUE", help="where the sweep starts")
    parser.add_argument("--to", dest="high", type=_number, metavar="VALUE", help="where it ends")
    parser.add_argument(
        "--points", type=int, metavar="N", help=f"solve on a grid of N values (default: exact, or else {USUAL_POINTS})"
    )
    parser.add_argument("--sheet", metavar="NAME", help="the model's sheet, if the workbook holds several models")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("-o", "--output", type=Path, metavar="OUT", help="the file to write (default: NAME.sweep.xlsx)")
    where.add_argument("--in-place", action="store_true", help="write into the workbook itself")
    where.add_argument("--no-write", action="store_true", help="only print the result")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="stop after this long")
    # argparse takes -0.5 for a value, but -1% and -1e6 for flags.
    parser._negative_number_matcher = re.compile(r"-[.,]?\d")


def run(arguments: argparse.Namespace) -> int:
    span, options = Span(arguments.low, arguments.high, arguments.points), Options(time_limit=arguments.time_limit)
    with Noting() as notes:
        book, source = open_source(arguments.file, arguments.sheet)
        swept = put_sweep(book, source, arguments.inputs, span, options).sweep
        if (out := _output(arguments)) is not None:
            save_book(book, out)
    if arguments.json:
        print(
            json.dumps(
                plain({"file": str(arguments.file), "notes": note_records(notes)} | swept.record()), allow_nan=False
            )
        )
    else:
        print("\n".join([*swept.summary(), *_table(swept), *([f"Wrote {out}"] if out else [])]))
    is_complete = all(point.status is not Status.STOPPED for point in swept.points)
    return ALL_OPTIMAL if swept.has_optimum and is_complete else NO_OPTIMUM


def _number(text: str) -> float:
    try:
        return to_number(text)
    except NotANumber:
        raise argparse.ArgumentTypeError(f"{text!r} is not a plain number, such as 1200.5 or 2%") from None


def _output(arguments: argparse.Namespace) -> Path | None:
    if arguments.no_write or arguments.in_place:
        return arguments.file if arguments.in_place else None
    solved = default_output(arguments.file)
    name = f"{Path(solved.stem).stem}.sweep{solved.suffix}"
    out: Path = arguments.output or solved.with_name(name)
    return out / name if is_folder(out) else out


def _table(swept: Sweep) -> list[str]:
    rows = [(swept.name, "Objective", "Slope" if swept.curve else "", "")]
    for point in swept.points[:_MOST_LINES]:
        objective = spell(point.objective) if point.status.has_answer else str(point.status)
        rows.append((spell(point.value), objective, spell(point.slope).replace("none", ""), point.note))
    widths = [max(len(row[column]) for row in rows) for column in range(3)]
    lines = ["  " + "  ".join([*map(str.rjust, row, widths), row[3]]).rstrip() for row in rows]
    hidden = len(swept.points) - _MOST_LINES
    return (lines if swept.points else []) + [f"  and {hidden:,} more"] * (hidden > 0)
