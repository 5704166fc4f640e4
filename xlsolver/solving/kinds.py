"""The kinds of model that a sheet can hold: each a module meeting `ModelKind`."""

from collections.abc import Sequence
from typing import Protocol

from xlsolver import named_ranges, solver_models
from xlsolver.finance import kind as risk
from xlsolver.modelling.sheet_model import SheetModel, Template
from xlsolver.planners import cash, dedication
from xlsolver.workbook.protocol import Cells


class ModelKind(Protocol):
    @property
    def TEMPLATES(self) -> Sequence[Template]: ...

    def find(self, book: Cells) -> Sequence[str]:
        """The sheets that hold a model of this kind, sound or not. It runs on every workbook, so it must be cheap."""

    def read(self, book: Cells, sheet: str) -> SheetModel:
        """Raises ModelError, with all faults at once."""


# Where two kinds claim a sheet, the earlier one has it.
KINDS: tuple[ModelKind, ...] = (named_ranges, solver_models, cash, dedication, risk)
