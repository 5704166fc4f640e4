"""Reads a model from a file of any kind."""

from os import PathLike
from pathlib import Path

from xlsolver.model import Model
from xlsolver.sheets.finding import read_model
from xlsolver.sheets.sheet_model import SheetModel
from xlsolver.xlsx.book import XlsxBook


def open_book(path: Path) -> XlsxBook:
    return XlsxBook.open(path)


def read_source(path: Path, sheet: str | None = None) -> SheetModel:
    return read_model(open_book(path), sheet)


def read(path: str | PathLike[str], sheet: str | None = None) -> Model:
    return read_source(Path(path), sheet).model
