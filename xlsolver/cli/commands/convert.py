"""xlsolver convert"""

import argparse
from pathlib import Path

from xlsolver import files
from xlsolver.atomic import exists
from xlsolver.cli import ALL_OPTIMAL
from xlsolver.errors import ModelError
from xlsolver.headless import read, save_book
from xlsolver.model import Model
from xlsolver.named_ranges.page import model_page
from xlsolver.solving.templates import insert_page
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.limits import MOST_CELLS

# The heading above the matrix, and the labels, relations, right-hand sides and totals beside it.
_OTHER_ROWS, _OTHER_COLUMNS = 20, 4


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", type=Path, metavar="IN", help="a workbook, an LP file or an MPS file")
    parser.add_argument("output", type=Path, metavar="OUT", help="ends in .lp, .mps, .lp.gz, .mps.gz or .xlsx")
    parser.add_argument("--sheet", metavar="NAME", help="the model's sheet, if the workbook holds several models")
    parser.add_argument("--overwrite", action="store_true", help="replace OUT if it exists")


def run(arguments: argparse.Namespace) -> int:
    source, out = arguments.source, arguments.output
    _check_format(out)
    refuse_same_file(source, out)
    if exists(out) and not arguments.overwrite:
        raise ModelError(f"{out} exists already, and is left as it is. Choose another name, or add --overwrite.")
    model = files.read_model(source) if files.is_model_file(source) else read(source, arguments.sheet)
    model.require_linear("Converting")
    write_model(model, out, f"Linear program from {source.name}")
    print(f"Wrote {out}: {len(model.variables):,} variables, {len(model.constraints):,} constraints")
    return ALL_OPTIMAL


def write_model(model: Model, out: Path, title: str) -> None:
    """As an LP or MPS file, or under `title` in a new workbook."""
    _check_format(out)
    if files.is_model_file(out):
        files.write_model(model, out)
        return
    _check_size(model)
    book = XlsxBook.blank()
    insert_page(book, model_page(model, "Model", title))
    save_book(book, out)


def _check_format(out: Path) -> None:
    if not files.is_model_file(out) and out.suffix.lower() != ".xlsx":
        raise ModelError(f"The name {out.name} gives no format. End it in .lp, .mps, .lp.gz, .mps.gz or .xlsx.")


def refuse_same_file(source: Path, out: Path) -> None:
    if exists(out) and exists(source) and out.samefile(source):
        raise ModelError(f"{out} is the file that is being read. Choose another name for the result.")


def _check_size(model: Model) -> None:
    rows, columns = model.program.matrix.shape
    most_rows, most_columns = LAST_ROW - _OTHER_ROWS, LAST_COLUMN - _OTHER_COLUMNS
    if rows > most_rows or columns > most_columns or (rows + _OTHER_ROWS) * (columns + _OTHER_COLUMNS) > MOST_CELLS:
        raise ModelError(
            f"The model has {columns:,} variables and {rows:,} constraints. A sheet holds at most {most_columns:,} "
            f"variables, {most_rows:,} constraints and {MOST_CELLS:,} cells. Keep it as an LP or MPS file."
        )
