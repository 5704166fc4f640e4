"""A sheet of formulas that is set up for Excel's Solver or for OpenSolver."""

from collections.abc import Sequence

from xlsolver.modelling.sheet_model import SheetModel, Template
from xlsolver.workbook.protocol import Cells, find_area

__all__ = ["TEMPLATES", "find", "read"]

TEMPLATES: Sequence[Template] = ()


def find(book: Cells) -> list[str]:
    """Solver scopes its names to the sheet. A script may give them to the workbook."""
    sheets = []
    for name in book.names():
        if name.name.lower() == "solver_adj":
            area = None if name.scope else find_area(book, name.refers_to.split(",")[0])
            sheets.append(name.scope or (area and area.sheet))
    return [sheet for sheet in dict.fromkeys(sheets) if sheet]


def read(book: Cells, sheet: str) -> SheetModel:
    from xlsolver.solver_models.reader import read_solver_model

    return read_solver_model(book, sheet)
