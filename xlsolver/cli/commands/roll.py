"""xlsolver roll"""

import argparse
import math
from pathlib import Path

from xlsolver.cli import ALL_OPTIMAL
from xlsolver.errors import ModelError, one_of
from xlsolver.headless import open_book, save_book
from xlsolver.planners import cash
from xlsolver.planners.cash.rolling.roll import roll_forward, type_settings
from xlsolver.workbook.protocol import find_sheet
from xlsolver.workbook.values import CellValue


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a solved workbook, with deals marked on its Plan sheet"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("-o", "--output", type=Path, metavar="OUT", help="the file to write (default: NAME.rolled.xlsx)")
    where.add_argument("--in-place", action="store_true", help="write into the workbook itself")
    parser.add_argument("--sheet", metavar="NAME", help="the sheet of the cash plan, if there are several")
    parser.add_argument("--start", metavar="DATE", help="the new Start date, such as 2027-01-11")
    parser.add_argument("--opening-cash", type=_amount, metavar="AMOUNT", help="the bank balance before that day")


def run(arguments: argparse.Namespace) -> int:
    file, book = arguments.file, open_book(arguments.file)
    sheets = cash.find(book) or cash.instruments_alone(book)
    if not sheets:
        raise ModelError(f"{file} holds no cash plan. Give a workbook with a forecast, its Instruments and its Plan.")
    sheet = sheets[0] if len(sheets) == 1 and not arguments.sheet else find_sheet(book, arguments.sheet or "")
    if sheet not in sheets:
        raise ModelError(f"Name the sheet of a cash plan with --sheet: {one_of(sheets)}.")
    given: dict[str, CellValue] = {"Start date": arguments.start, "Opening cash": arguments.opening_cash}
    type_settings(book, sheet, {name: value for name, value in given.items() if value is not None})
    told = roll_forward(book, sheet, is_opening_given=arguments.opening_cash is not None)
    stem = file.stem.removesuffix(".solved").removesuffix(".rolled")
    out = file if arguments.in_place else arguments.output or file.with_name(f"{stem}.rolled{file.suffix}")
    if out == file and not arguments.in_place and arguments.output is None:
        raise ModelError(f"The result would replace {file}. Add --in-place, or name another file after -o.")
    save_book(book, out)
    print(*told, f"Wrote {out}", sep="\n")
    return ALL_OPTIMAL


def _amount(text: str) -> float:
    try:
        if math.isfinite(amount := float(text)):
            return amount
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text} is no amount. Type it as 1250000.50, with no commas.")
