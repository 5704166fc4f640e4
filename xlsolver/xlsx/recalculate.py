"""Keeps a file's stored results true, for programs that read them and do not calculate."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING

from xlsolver.formulas.collector import collector_paused
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import NO_IRONCALC, Blocked
from xlsolver.notes import note
from xlsolver.workbook.address import Cell
from xlsolver.workbook.protocol import Formula
from xlsolver.workbook.values import UNCALCULATED, CellError, CellValue, Uncalculated
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.sheet_patch import storable

if TYPE_CHECKING:
    from xlsolver.formulas.dependence import Dependence
    from xlsolver.formulas.stored import Recheck

# Some exports store a number or an error as the text that it shows: "1.00" for 0.997506, or "-" for 0.
_AS_DISPLAYED = re.compile(r"[0-9]|^#|^\W*-\W*$|^(?:TRUE|FALSE)$")
_MOST_WARNINGS, _MOST_NAMED = 10, 5


@collector_paused()
def calculate_missing(book: XlsxBook) -> None:
    """Calculates the formulas that have no stored result, or only a script's placeholder or an export's text."""
    stored = Source(book).stored
    results = {cell: stored(cell) for cell, _ in _formulas(book)}
    missing = _missing(book, results)
    texts = {cell: value for cell, value in results.items() if isinstance(value, str) and _AS_DISPLAYED.search(value)}
    if not missing and not texts:
        return
    from xlsolver.formulas.stored import Recheck

    dependence = _dependence(book, ())
    recheck = Recheck(dependence)
    # If each gives its stored result from the other stored results, none is a placeholder.
    if all(results[cell] != UNCALCULATED and _is_same(recheck.result(cell), results[cell]) for cell in missing):
        book.own_results.update(missing)
        missing = []
    missing += _stored_as_displayed(texts, recheck)
    if missing:
        dependence.distrust(missing)
        for warning in _recalculate(book, dependence):
            if NO_IRONCALC in warning:
                note(warning)


def refresh(book: XlsxBook) -> list[str]:
    """Recalculates all that depends on the cells written, and our own cell functions. Returns warnings."""
    if not any(_formulas(book)):
        return []
    dependence = _dependence(book, {cell for area in book.changed for cell in area.cells()})
    dependence.distrust(_function_cells(book, dependence))
    return _recalculate(book, dependence)


def function_cells(book: XlsxBook) -> list[Cell]:
    """The cells that call LPSOLVE or one of its family."""
    return _function_cells(book, _dependence(book, ()))


def _formulas(book: XlsxBook) -> Iterator[tuple[Cell, Formula]]:
    for sheet in book.sheet_names():
        if not book.is_settled(sheet):
            yield from book.formulas(sheet).items()


def _dependence(book: XlsxBook, changed: Collection[Cell]) -> Dependence:
    from xlsolver.formulas.dependence import Dependence

    return Dependence(Source(book), changed)


def _function_cells(book: XlsxBook, dependence: Dependence) -> list[Cell]:
    return [cell for cell, formula in _formulas(book) if dependence.compilations.of(formula).calls_ours]


def _missing(book: XlsxBook, results: Mapping[Cell, CellValue]) -> list[Cell]:
    blanks = [cell for cell, value in results.items() if isinstance(value, Uncalculated)]
    zeros = [cell for cell, value in results.items() if not value]
    if not book.index.calculates_on_opening():
        return blanks
    is_scripted = book.index.is_scripted() or len(blanks) + len(zeros) == len(results)
    return blanks + zeros if is_scripted else blanks


def _stored_as_displayed(texts: Mapping[Cell, str], recheck: Recheck) -> list[Cell]:
    """The formulas whose stored text stands for another kind of value."""
    ours = {cell: recheck.result(cell) for cell in texts}
    found = [
        cell
        for cell, value in ours.items()
        if isinstance(value, float | bool) or (isinstance(value, CellError) and texts[cell].startswith("#"))
    ]
    # In a file that has some, a number that only Excel can calculate has been rounded too.
    unknown = [cell for cell, value in ours.items() if value == UNCALCULATED and not re.search("[A-Za-z]", texts[cell])]
    return found and found + unknown


def _recalculate(book: XlsxBook, dependence: Dependence) -> list[str]:
    from xlsolver.formulas.calculation import Calculation

    calculation, stored = Calculation(dependence, {}), dependence.source.stored
    results = {cell: calculation.plain_result(cell) for cell, _ in _formulas(book) if dependence.affects(cell)}
    left = {cell: blocked for cell in results if isinstance(blocked := calculation.result(cell), Blocked)}
    book.store_results({cell: value for cell, value in results.items() if not _is_same(value, stored(cell))})
    book.own_results.update(results)
    return [f"{cell} gives no answer. {reason}" for cell, reason in calculation.failures.items()] + _warnings(left)


def _is_same(one: object, other: object) -> bool:
    if isinstance(one, CellError):
        one = storable(one)
    return one == other and isinstance(one, bool) == isinstance(other, bool)


def _warnings(left: dict[Cell, Blocked]) -> list[str]:
    """One for each reason, however many cells share it."""
    groups: dict[tuple[str, str], list[Cell]] = {}
    for cell, blocked in left.items():
        groups.setdefault((blocked.reason, (blocked.part or "").partition("(")[0]), []).append(cell)
    warnings = [
        f"{_listed(cells)} could not be recalculated. {left[cells[0]]}. Excel calculates "
        f"{'them' if cells[1:] else 'it'} on opening; other programs find no value until Excel has saved the file."
        for cells in groups.values()
    ]
    if rest := [cell for cells in list(groups.values())[_MOST_WARNINGS:] for cell in cells]:
        return [*warnings[:_MOST_WARNINGS], f"{_listed(rest)} could not be recalculated either."]
    return warnings


def _listed(cells: list[Cell]) -> str:
    more = f" and {len(cells) - _MOST_NAMED:,} more cells" * (len(cells) > _MOST_NAMED)
    return ", ".join(map(str, cells[:_MOST_NAMED])) + more
