"""Calculates a Solver model's objective and constraints from the workbook's formulas, at a plan."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.expressions.linear import constant_of
from xlsolver.formulas.calculation import Calculation
from xlsolver.formulas.dependence import Dependence
from xlsolver.formulas.values import Key, Scalar
from xlsolver.matrix import Floats
from xlsolver.notes import note
from xlsolver.solver_models.dialog import Dialog
from xlsolver.solver_models.sides import Deriver
from xlsolver.tables.blocks import Faults
from xlsolver.workbook.address import Cell

if TYPE_CHECKING:
    from xlsolver.nonlinear.formulas import Formulas

_SECONDS_A_FORMULA = 4e-5
_RANDOM = re.compile(r"(?i)\bRAND(?:BETWEEN|ARRAY)?\(")


class Recalculation:
    def __init__(
        self, dependence: Dependence, dialog: Dialog, variables: Sequence[Cell], hidden: set[Cell], kept: Sequence[int]
    ) -> None:
        """`kept` has the places of the comparisons that are rows."""
        self._kept = kept
        self._dependence, self._dialog, self._variables, self._hidden = dependence, dialog, variables, hidden

    def saved(self) -> Floats:
        """Anything but a number counts as 0."""
        stored = map(self._dependence.source.stored, self._variables)
        return np.array([value if isinstance(value, float) else 0.0 for value in stored])

    def formulas(self) -> Formulas:
        from xlsolver.nonlinear.formulas import Formulas

        return Formulas(self.sides, len(self._variables), self._seconds())

    @cached_property
    def _behind(self) -> list[Key]:
        dialog = self._dialog
        read = [area for constraint in dialog.constraints for area in constraint.left]
        return self._dependence.formulas_behind([*read, dialog.objective] if dialog.objective else read)

    def _seconds(self) -> float:
        return _SECONDS_A_FORMULA * (20 + len(self._variables) + sum(map(self._dependence.affects, self._behind)))

    def note_random_numbers(self) -> None:
        formulas = self._dependence.source.formulas
        if cells := sorted(Cell(*key) for key in self._behind if _RANDOM.search(formulas[key[0]][key].text)):
            note(
                f"The model reads random numbers, as in {cells[0]}. The plan is for the draw that the cells held, and "
                "Excel draws again when it recalculates. To keep a draw, paste those cells as values.",
                cells[0],
            )

    def _deriver(self, x: Floats, faults: Faults) -> Deriver:
        plan: dict[Key, Scalar] = dict(zip(self._variables, x.tolist(), strict=True))
        return Deriver(Calculation(self._dependence, plan), self._dialog.sheet, self._hidden, faults)

    def refuse_if_impossible(self) -> None:
        """Behind a formula that cannot be traced may lie one that cannot be calculated at all."""
        deriver = self._deriver(self.saved(), Faults())
        with suppress(ModelError):
            deriver.model(self._dialog)
        deriver.report_obstacles(faults := Faults())
        faults.raise_any()

    def sides(self, x: Floats) -> Floats:
        """As a Problem has them. All are NaN if any gives no number."""
        deriver, failed = self._deriver(x, faults := Faults()), np.full(1 + 2 * len(self._kept), np.nan)
        try:
            objective, comparisons = deriver.model(self._dialog)
            deriver.report_obstacles(faults)
        except ModelError:
            return failed
        if faults:
            return failed
        rows = [comparisons[place] for place in self._kept]
        return np.array(list(map(constant_of, [objective, *(row.left for row in rows), *(row.right for row in rows)])))
