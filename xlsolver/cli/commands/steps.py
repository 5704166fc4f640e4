"""xlsolver steps"""

import argparse
import re
from fractions import Fraction
from pathlib import Path

from xlsolver.cli import ALL_OPTIMAL, NO_OPTIMUM, exit_status
from xlsolver.cli.commands.convert import refuse_same_file, write_model
from xlsolver.errors import ModelError
from xlsolver.headless import open_source, save_book
from xlsolver.model import Model
from xlsolver.modelling.sheet_model import SheetModel
from xlsolver.solving.steps import put_steps, typed_plan
from xlsolver.solving.steps_report import check_page
from xlsolver.tables.exact_numbers import to_fractions
from xlsolver.teaching import check_plan, dual, picture, steps
from xlsolver.teaching.duality import dual_parts
from xlsolver.teaching.geometry import picture_parts
from xlsolver.teaching.outline import as_text
from xlsolver.teaching.rules import RULES
from xlsolver.teaching.working import METHODS
from xlsolver.workbook.report_sheets import put_report
from xlsolver.xlsx.book import XlsxBook

_MOST_PRINTED_NUMBERS = 5000


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a workbook, an LP file or an MPS file")
    parser.add_argument("--method", choices=METHODS, default="primal", help="the simplex method (default: primal)")
    parser.add_argument("--rule", choices=RULES, default="largest", help="how pivots are chosen (default: largest)")
    parser.add_argument("--sheet", metavar="NAME", help="the model's sheet, if the workbook holds several models")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="write a copy of the workbook with the result on a new sheet; with --dual, a new workbook, LP or MPS file",
    )
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--dual", action="store_true", help="give the dual of the model, in place of the steps")
    instead.add_argument(
        "--check",
        nargs="*",
        metavar="VALUE",
        help="check a plan, in place of the steps: these values, or with none, those in the model's own cells",
    )
    parser.add_argument("--prices", nargs="+", metavar="VALUE", help="with --check: a dual for each constraint")
    # argparse takes -0.5 for a value, but -1/2 for a flag.
    parser._negative_number_matcher = re.compile(r"-[.,]?\d")


def run(arguments: argparse.Namespace) -> int:
    file, out = arguments.file, arguments.output
    if arguments.prices is not None and arguments.check is None:
        raise ModelError("--prices gives the duals with which a plan is checked. Add --check.")
    if out is not None:
        refuse_same_file(file, out)
    book, source = open_source(file, arguments.sheet)
    model = source.linear_model("The steps command")
    if arguments.dual:
        status = _dual(model, arguments)
    else:
        status = (_steps if arguments.check is None else _check)(book, source, arguments)
    if out is not None:
        print(f"Wrote {out}")
    return status


def _steps(book: XlsxBook, source: SheetModel, arguments: argparse.Namespace) -> int:
    if arguments.output is None:
        print(working := steps(source.model, arguments.method, arguments.rule))
        if len(source.model.variables) == 2:
            print(f"\n{as_text(picture_parts(working, picture(working)))}")
    else:
        _, message, working = put_steps(book, source, arguments.method, arguments.rule)
        save_book(book, arguments.output)
        print(message)
    return exit_status([working.status])


def _check(book: XlsxBook, source: SheetModel, arguments: argparse.Namespace) -> int:
    plan = _values("--check", arguments.check) if arguments.check else typed_plan(book, source)
    checked = check_plan(source.model, plan, arguments.prices and _values("--prices", arguments.prices))
    if arguments.output is not None:
        put_report(book, source.sheet, check_page(checked, source.sheet))
        save_book(book, arguments.output)
    print(checked if arguments.output is None else checked.message)
    return ALL_OPTIMAL if checked.optimal and checked.complementary is not False else NO_OPTIMUM


def _values(flag: str, words: list[str]) -> list[Fraction]:
    """Commas part the values only where nothing else does, since 1,5 and 1,200 are numbers too."""
    text = " ".join(words).strip("()[] ")
    parts = text.split(";") if ";" in text else re.split(r",?\s+" if " " in text else ",", text)
    if not all(map(str.strip, parts)):
        raise ModelError(f'{flag} has a gap in "{text}". Give every value, and 0 for none.')
    return to_fractions({f"Value {place} of {flag}": part for place, part in enumerate(parts, 1)})


def _dual(model: Model, arguments: argparse.Namespace) -> int:
    the_dual = dual(model)
    matrix = the_dual.program.matrix
    if arguments.output is not None:
        write_model(the_dual, arguments.output, f"The dual of {arguments.file.name}")
    elif len(matrix.columns.value) + sum(matrix.shape) > _MOST_PRINTED_NUMBERS:
        raise ModelError(
            f"The dual holds more than {_MOST_PRINTED_NUMBERS:,} numbers, too many to print. "
            "Write it to a file, as with -o dual.lp or -o dual.xlsx."
        )
    else:
        print(as_text(dual_parts(the_dual)))
    return ALL_OPTIMAL
