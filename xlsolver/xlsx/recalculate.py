"""Keeps a file's stored results true, for programs that read them and do not calculate."""

from __future__ import annotations

from xlsolver.cells.address import Cell
from xlsolver.cells.values import Uncalculated
from xlsolver.sheets.formulas.source import Source
from xlsolver.sheets.formulas.values import Blocked
from xlsolver.xlsx import markup
from xlsolver.xlsx.book import XlsxBook

# XlsxWriter and openpyxl both claim this version of Excel's calculator. Excel puts its own when it saves.
_SCRIPTED = "124519"
_MOST_WARNINGS, _MOST_NAMED = 10, 5


def calculate_missing(book: XlsxBook) -> None:
    """Calculates the formulas that have no stored result, or only a script's placeholder."""
    if missing := _missing(book):
        _recalculate(book, set(), missing)


def refresh(book: XlsxBook) -> list[str]:
    """Recalculates all that depends on the cells written, and our own cell functions. Returns warnings."""
    if not any(book.formulas(sheet) for sheet in book.sheet_names()):
        return []
    changed = {cell for area in book.changed for cell in area.cells()}
    return _warnings(_recalculate(book, changed, None))


def _missing(book: XlsxBook) -> list[Cell]:
    stored = Source(book).stored
    results = {cell: stored(cell) for sheet in book.sheet_names() for cell in book.formulas(sheet)}
    blanks = [cell for cell, value in results.items() if isinstance(value, Uncalculated)]
    zeros = [cell for cell, value in results.items() if value in (0, "")]
    settings = book.package.tree(book.index.part).find("{*}calcPr")
    if settings is None or not markup.is_true(settings.get("fullCalcOnLoad")):
        return blanks
    is_scripted = settings.get("calcId") == _SCRIPTED or len(blanks) + len(zeros) == len(results)
    return blanks + zeros if is_scripted else blanks


def _recalculate(book: XlsxBook, changed: set[Cell], doubted: list[Cell] | None) -> dict[Cell, Blocked]:
    """`doubted` formulas are calculated whatever they read; None stands for our cell functions."""
    from xlsolver.sheets.formulas.calculation import Calculation
    from xlsolver.sheets.formulas.dependence import Dependence
    from xlsolver.sheets.formulas.overlay import fresh_value

    formulas = {cell: formula for sheet in book.sheet_names() for cell, formula in book.formulas(sheet).items()}
    dependence = Dependence(Source(book), changed)
    if doubted is None:
        doubted = [cell for cell, formula in formulas.items() if dependence.compilations.of(formula).calls_ours]
    dependence.distrust(doubted)
    calculation = Calculation(dependence, {})
    results = {cell: fresh_value(calculation, cell) for cell in formulas if dependence.affects(cell)}
    left = {cell: blocked for cell in results if isinstance(blocked := calculation.result(cell), Blocked)}
    stored = dependence.source.stored
    book.store_results({cell: value for cell, value in results.items() if not _is_same(value, stored(cell))})
    return left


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
