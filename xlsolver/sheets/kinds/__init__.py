"""The kinds of model that a sheet can hold: one module or package a kind, each meeting `Kind`."""

import importlib
import pkgutil
from collections.abc import Sequence
from functools import cache
from typing import Protocol, cast

from xlsolver.sheets.sheet_model import SheetModel, Template
from xlsolver.sheets.workbook import Cells


class Kind(Protocol):
    TEMPLATES: Sequence[Template]

    def find(self, book: Cells) -> Sequence[str]:
        """The sheets that hold a model of this kind, sound or not. It runs on every workbook, so it must be cheap."""

    def read(self, book: Cells, sheet: str) -> SheetModel:
        """Raises ModelError, with all faults at once."""


@cache
def kinds() -> list[Kind]:
    """Where two kinds claim a sheet, the earlier one has it."""
    names = sorted(
        (module.name for module in pkgutil.iter_modules(__path__)),
        key=lambda name: (name != "named_ranges", name != "solver"),
    )
    return [cast(Kind, importlib.import_module(f"{__name__}.{name}")) for name in names]
