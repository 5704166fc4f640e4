"""Reads a model from a file of any kind."""

from os import PathLike
from pathlib import Path

from xlsolver import files
from xlsolver.errors import ModelError
from xlsolver.model import Model
from xlsolver.modelling.sheet_model import SheetModel, note_if_aimless
from xlsolver.notes import Noting
from xlsolver.solving.finding import read_model
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.recalculate import calculate_missing


def open_book(path: Path) -> XlsxBook:
    if path.suffix.lower() == ".csv":
        raise ModelError(
            f"{path} is not an Excel workbook. To plan a cash forecast, run "
            f"`xlsolver new cashflow PLAN.xlsx --from {path}`."
        )
    book = XlsxBook.open(path)
    calculate_missing(book)
    return book


def open_source(path: Path, sheet: str | None = None) -> tuple[XlsxBook, SheetModel]:
    """A model, and the workbook that its reports go in: a blank one for an LP or MPS file."""
    if files.is_model_file(path):
        return XlsxBook.blank(), read_model_file(path, sheet)
    book = open_book(path)
    return book, read_model(book, sheet)


def read_model_file(path: Path, sheet: str | None) -> SheetModel:
    if sheet is not None:
        raise ModelError(f"{path} is not a workbook, and has no sheet {sheet}. Name no sheet.")
    model = files.read_model(path)
    note_if_aimless(model.program, f"The objective of {path}", "Check its coefficients.")
    return SheetModel(sheet="", model=model, kind="an LP or MPS file")


def read(path: str | PathLike[str], sheet: str | None = None) -> Model:
    file = Path(path)
    with Noting() as notes:
        source = read_model_file(file, sheet) if files.is_model_file(file) else read_model(open_book(file), sheet)
    purpose = "Reading a workbook as a Model, or as an LP or MPS file,"
    model = source.model if source.model.nonlinearity else source.linear_model(purpose)
    model.notes = notes
    return model
