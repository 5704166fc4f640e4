"""Explain error and Self-test."""

import math
import sys
from collections.abc import Callable
from pathlib import Path

from xlsolver.errors import ModelError
from xlsolver.excel import formulas
from xlsolver.excel.actions.models import new_model
from xlsolver.excel.actions.restore import restore
from xlsolver.excel.actions.solve import solve
from xlsolver.excel.advice import run_doctor
from xlsolver.excel.faults import explain_fault
from xlsolver.excel.host import Host
from xlsolver.excel.session import Session
from xlsolver.named_ranges.scopes import models
from xlsolver.workbook.address import Cell
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.page import Calculated, Page
from xlsolver.workbook.protocol import find_area
from xlsolver.workbook.style import DATE, PLAIN
from xlsolver.workbook.values import NOT_AVAILABLE, CellError, CellValue, SerialDate, describe


def explain_error(session: Session) -> str:
    """Calculates the formula again and listens for its failure, so that the reason is never an old one."""
    if not session.host.platform.has_formulas:
        return "The formulas of xlsolver need Excel for Windows. On a Mac, use the Solve button."
    cell = session.dialogs.selection().cell(0, 0)
    if (formula := session.book.formulas(cell.sheet).get(cell)) is None:
        return f"{cell} holds no formula. Select a cell that shows an error, and click again."
    formulas.failures.clear()
    session.host.job("recalculate", cell.sheet, (formula.array or cell.area()).a1)
    if formulas.failures:
        return "\n".join([f"{cell}:", *dict.fromkeys(formulas.failures)])
    session.book.forget()
    [[value]] = session.book.values(cell.area())
    if not isinstance(value, CellError):
        return f"No function of xlsolver fails in {cell}."
    advice = "Clear the cells that it must spill into." if value.code == "#SPILL!" else "Try Formulas > Error Checking."
    return f"{cell} {describe(value)}, but not from a function of xlsolver in that cell. {advice}"


def self_test(session: Session) -> str:
    """Works in a workbook of its own, and closes it unsaved."""
    checks: dict[str, Callable[[Session], object]] = {
        "New model": lambda scratch: new_model(scratch, "lp"),
        "Solve": _check_solve,
        "Restore": _check_restore,
        "Formulas": _check_formula,
        "Text, dates, errors and charts": _check_page,
    }
    if not session.host.platform.has_formulas:
        del checks["Formulas"]
    lines, book = [], session.host.app.books.add()
    try:
        for name, check in checks.items():
            try:
                check(Session(Host(book, session.host.platform, session.host.addin)))
            except Exception as error:
                lines.append(f"FAILED  {name}: {explain_fault(error)}")
            else:
                lines.append(f"ok  {name}")
    finally:
        book.close()
    if any(line.startswith("FAILED") for line in lines):
        raise ModelError(f"xlsolver failed its self-test. {run_doctor(Path(sys.executable))}", *lines)
    return "\n".join(["xlsolver passed its self-test.", *lines])


def _expect(session: Session, cell: Cell, wanted: CellValue) -> None:
    [[value]] = session.book.values(cell.area())
    is_near = isinstance(wanted, float) and isinstance(value, float) and math.isclose(value, wanted)
    if type(value) is not type(wanted) or not (is_near or value == wanted):
        raise ModelError(f"{cell} {describe(value)}, which is wrong.")


def _objective_cell(session: Session) -> Cell:
    names = models(session.book).get(session.model_sheet(), {})
    if "objective" not in names or (area := find_area(session.book, names["objective"].refers_to)) is None:
        raise ModelError("The template's names were not found.")
    return area.cell(0, 0)


def _check_solve(session: Session) -> None:
    solve(session)
    _expect(session, _objective_cell(session), 800.0)


def _check_restore(session: Session) -> None:
    restore(session)
    _expect(session, _objective_cell(session), None)


def _check_formula(session: Session) -> None:
    cell = _objective_cell(session)
    session.book.write(cell.area(), [[Calculated("LPVALUE(lp_c,lp_A,lp_b,lp_relations,lp_sense)", 800.0)]])
    session.commit()
    _expect(session, cell, 800.0)


def _check_page(session: Session) -> None:
    page = Page("Self-test")
    samples: list[CellValue] = ["=1+1", "3/2", "é ≤ ∞", True, NOT_AVAILABLE, 0.1, SerialDate(47_000.0)]
    for row, sample in enumerate(samples, 1):
        if isinstance(sample, SerialDate):
            page.put(row, 1, float(sample), PLAIN._replace(number_format=DATE))
        else:
            page.put(row, 1, sample)
    x, y = page.table(["x", "y"], [(1, 1), (2, 4), (3, 9)])
    page.chart(Chart("Squares", [Series("y", x, y)], "x", "y", scatter=True))
    session.book.put_page(page)
    session.commit()
    for row, sample in enumerate(samples, 1):
        _expect(session, Cell(page.name, row, 1), sample)
