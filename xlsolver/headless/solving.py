"""Solves every model in a file and writes the solved copy."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from xlsolver.atomic import check_writable
from xlsolver.errors import ModelError
from xlsolver.files import is_model_file
from xlsolver.formulas.collector import collector_paused
from xlsolver.headless.reading import open_book, open_source
from xlsolver.modelling.sheet_model import Options
from xlsolver.notes import Noting, note
from xlsolver.solving.run import Failed, Meanwhile, Result, Solved, solve_model, solve_workbook, write_results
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


def solve_file(
    path: Path, out: Path | None, sheet: str | None, options: Options, meanwhile: Meanwhile = lambda result: None
) -> FileRun:
    """Bad input is a result, not an exception. Nothing is written where no model could be read."""

    def completed(result: Result) -> Result:
        result.notes[:0] = [each for each in opening if each not in result.notes]
        return result

    try:
        with Noting() as opening:
            book, source = open_source(path, sheet) if is_model_file(path) else (open_book(path), None)
        if source is not None and out == path:
            raise ModelError(f"{path} is not a workbook, so it has no place for the answer. Leave out --in-place.")
        if out is not None:
            _check_output(book, out)
        if source is None:
            results = [*map(completed, _solve_book(book, sheet, options, lambda each: meanwhile(completed(each))))]
        else:
            results = [completed(solve_model(source, options))]
        if out is None or (results and not any(isinstance(result, Solved) for result in results)):
            return FileRun(results)
        _save_results(book, results, out)
    except ModelError as error:
        return FileRun([Failed("", str(error))])
    return FileRun(results, out)


def _solve_book(book: XlsxBook, sheet: str | None, options: Options, meanwhile: Meanwhile) -> Sequence[Result]:
    try:
        return solve_workbook(book, sheet, options, meanwhile)
    except ModelError:
        cells = [cell for cell in function_cells(book) if sheet is None or cell.sheet == find_sheet(book, sheet)]
        if not cells:
            raise
    from xlsolver.headless.formula_models import solve_formulas

    return solve_formulas(book, cells, options, meanwhile)


@collector_paused()
def _save_results(book: XlsxBook, results: Sequence[Result], out: Path) -> None:
    with Noting() as saving:
        write_results(book, results)
        _refresh(book)
    if saving:
        # Formulas may read the reports, so those had to be drawn first. Now they are drawn again, with the notes.
        for result in results:
            result.notes += saving
        with Noting(private=True):
            write_results(book, results)
            _refresh(book)
    book.save(out)


def save_book(book: XlsxBook, out: Path) -> None:
    """With fresh stored results for the formulas that depend on what was written."""
    _check_output(book, out)
    _refresh(book)
    book.save(out)


def _refresh(book: XlsxBook) -> None:
    for warning in refresh(book):
        note(warning)


def _check_output(book: XlsxBook, out: Path) -> None:
    suffix = book.index.file_suffix()
    if out.suffix.lower() != suffix:
        raise ModelError(f"Excel would not open this workbook as {out.name}. End the name in {suffix}.")
    check_writable(out)
