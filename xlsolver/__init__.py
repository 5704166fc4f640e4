"""Linear programming for treasury staff, inside Excel."""

from __future__ import annotations

from os import PathLike

from xlsolver.engine.jit import warm_up
from xlsolver.errors import ModelError
from xlsolver.model import Model, solve
from xlsolver.program import Status
from xlsolver.solution import Solution

__version__ = "0.2.0"
__all__ = ["Model", "ModelError", "Solution", "Status", "read", "solve", "warm_up"]


def read(path: str | PathLike[str], sheet: str | None = None) -> Model:
    """The model in a workbook, an LP file or an MPS file. Name the `sheet` if a workbook holds several."""
    from xlsolver import headless
    from xlsolver.inputs import require_type

    require_type("path", path, str | PathLike, "Give the name of a file.")
    require_type("sheet", sheet, str | None, "Give the name of a sheet.")
    return headless.read(path, sheet)
