"""Solves every model in a file and writes the solved copy."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from xlsolver.atomic import check_writable
from xlsolver.errors import ModelError
from xlsolver.files import is_model_file
from xlsolver.headless.reading import open_book, open_source
from xlsolver.modelling.sheet_model import Options
from xlsolver.notes import Noting, note
from xlsolver.solving.run import Failed, Result, Solved, solve_model, solve_workbook, write_results
from xlsolver.workbook.protocol import find_sheet
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.recalculate import function_cells, refresh

SOLVED = ".solved"


class FileRun(NamedTuple):
    results: list[Result]
    written: Path | None = None


def default_output(path: Path) -> Path:
    suffix = path.suffix if path.suffix.lower() in (".xlsx", ".xlsm", ".xltx", ".xltm") else ".xlsx"
    return path.parent / f"{Path(path.name.removesuffix('.gz')).stem}{SOLVED}{suffix}"


def solve_file(path: Path, out: Path | None, sheet: str | None, options: Options) -> FileRun:
    """Bad input is a result, not an exception. Nothing is written where no model could be read."""
    try:
        with Noting() as opening:
            book, source = open_source(path, sheet) if is_model_file(path) else (open_book(path), None)
        if source is not None and out == path:
            raise ModelError(f"{path} is not a workbook, so it has no place for the answer. Leave out --in-place.")
        if out is not None:
            _check_output(book, out)
        results = _solve_book(book, sheet, options) if source is None else [solve_model(source, options)]
        for result in results:
            result.notes[:0] = opening
        if out is None or (results and not any(isinstance(result, Solved) for result in results)):
            return FileRun(list(results))
        with Noting() as saving:
            write_results(book, results)
            save_book(book, out)
        for result in results:
            result.notes += saving
    except ModelError as error:
        return FileRun([Failed("", str(error))])
    return FileRun(list(results), out)


def _solve_book(book: XlsxBook, sheet: str | None, options: Options) -> Sequence[Result]:
    try:
        return solve_workbook(book, sheet, options)
    except ModelError:
        cells = [cell for cell in function_cells(book) if sheet is None or cell.sheet == find_sheet(book, sheet)]
        if not cells:
            raise
    from xlsolver.headless.formula_models import solve_formulas

    return solve_formulas(book, cells, options)


def save_book(book: XlsxBook, out: Path) -> None:
    """With fresh stored results for the formulas that depend on what was written."""
    _check_output(book, out)
    warnings = refresh(book)
    book.save(out)
    for warning in warnings:
        note(warning)


def _check_output(book: XlsxBook, out: Path) -> None:
    suffix = book.index.file_suffix()
    if out.suffix.lower() != suffix:
        raise ModelError(f"Excel would not open this workbook as {out.name}. End the name in {suffix}.")
    check_writable(out)
