"""Keeps a file's stored results true, for programs that read them and do not calculate."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from xlsolver.formulas.collector import collector_paused
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import Blocked
from xlsolver.workbook.address import Cell
from xlsolver.workbook.protocol import Formula
from xlsolver.workbook.values import Uncalculated
from xlsolver.xlsx import markup
from xlsolver.xlsx.book import XlsxBook

if TYPE_CHECKING:
    from xlsolver.formulas.dependence import Dependence

# XlsxWriter and openpyxl both claim this version of Excel's calculator. Excel puts its own when it saves.
_SCRIPTED = "124519"
_MOST_WARNINGS, _MOST_NAMED = 10, 5


@collector_paused()
def calculate_missing(book: XlsxBook) -> None:
    """Calculates the formulas that have no stored result, or only a script's placeholder."""
    if missing := _missing(book):
        dependence = _dependence(book, ())
        if not _results_hold(dependence, missing):
            dependence.distrust(missing)
            _recalculate(book, dependence)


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
        yield from book.formulas(sheet).items()


def _dependence(book: XlsxBook, changed: Collection[Cell]) -> Dependence:
    from xlsolver.formulas.dependence import Dependence

    return Dependence(Source(book), changed)


def _function_cells(book: XlsxBook, dependence: Dependence) -> list[Cell]:
    return [cell for cell, formula in _formulas(book) if dependence.compilations.of(formula).calls_ours]


def _missing(book: XlsxBook) -> list[Cell]:
    stored = Source(book).stored
    results = [(cell, stored(cell)) for cell, _ in _formulas(book)]
    blanks = [cell for cell, value in results if isinstance(value, Uncalculated)]
    zeros = [cell for cell, value in results if not value]
    settings = book.package.tree(book.index.part).find("{*}calcPr")
    if settings is None or not markup.is_true(settings.get("fullCalcOnLoad")):
        return blanks
    is_scripted = settings.get("calcId") == _SCRIPTED or len(blanks) + len(zeros) == len(results)
    return blanks + zeros if is_scripted else blanks


def _results_hold(dependence: Dependence, cells: list[Cell]) -> bool:
    """Whether each formula gives its stored result from the other stored results. Then none is a placeholder."""
    from xlsolver.formulas.context import Context

    source, at = dependence.source, Context(dependence.source)
    for cell in cells:
        formula, stored = source.formulas[cell.sheet][cell], source.stored(cell)
        if formula.array or isinstance(stored, Uncalculated):
            return False
        at.sheet, at.row, at.column = cell
        try:
            value = at.first(dependence.compilations.of(formula).run(at))
        except (Blocked, RecursionError):
            return False
        if not _is_same(0.0 if value is None else value, stored):
            return False
    return True


def _recalculate(book: XlsxBook, dependence: Dependence) -> list[str]:
    from xlsolver.formulas.calculation import Calculation

    calculation, stored = Calculation(dependence, {}), dependence.source.stored
    results = {cell: calculation.plain_result(cell) for cell, _ in _formulas(book) if dependence.affects(cell)}
    left = {cell: blocked for cell in results if isinstance(blocked := calculation.result(cell), Blocked)}
    book.store_results({cell: value for cell, value in results.items() if not _is_same(value, stored(cell))})
    return [f"{cell} gives no answer. {reason}" for cell, reason in calculation.failures.items()] + _warnings(left)


def _is_same(one: object, other: object) -> bool:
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
