"""A Solver model, and how its plan goes back into the variable cells."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlsolver.formulas.ranges import halves
from xlsolver.modelling.sheet_model import Answer, Options, SheetModel, Write
from xlsolver.notes import note
from xlsolver.solution import Solution
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.values import CellValue


@dataclass(kw_only=True)
class SolverModel(SheetModel):
    variable_areas: Sequence[Area]
    formula_cells: Sequence[Cell]
    """The variable cells that hold formulas."""
    has_target: bool = False
    """Whether the goal is Value Of."""
    nonlinear_cell: Cell | None = None
    """The cell that keeps the model from being linear."""

    def answer(self, options: Options) -> Answer:
        solution = self.solve(options)
        return Answer(solution, self.writes(solution))

    def writes(self, solution: Solution) -> list[Write]:
        plan: dict[Cell | None, CellValue]
        if np.isnan(solution.x).any():
            plan = dict.fromkeys(set(self.variable_cells) - set(self.formula_cells))
        else:
            plan = dict(zip(self.variable_cells, (solution.x + 0.0).tolist(), strict=False))
            self._warn_of_formulas()
        return [write for area in self.variable_areas for write in _blocks(area, plan)]

    def nonlinear_address(self) -> str | None:
        return self.nonlinear_cell and self.nonlinear_cell.seen_from(self.sheet)

    def _warn_of_formulas(self) -> None:
        if cells := self.formula_cells:
            more = f", as do {len(cells) - 1:,} more" if cells[1:] else ""
            note(
                f"{cells[0]} is a variable cell and holds a formula{more}. The plan takes its place, as it does in "
                "Solver. To keep a formula, take its cell out of Solver's variable cells.",
                cells[0],
            )


def _blocks(area: Area, plan: Mapping[Cell | None, CellValue]) -> Iterator[Write]:
    """The area whole, or in pieces that leave out the cells that are not in the plan."""
    pending = [area]
    while pending:
        area = pending.pop()
        cells = list(area.cells())
        if all(cell in plan for cell in cells):
            rows = (cells[start : start + area.width] for start in range(0, area.size, area.width))
            yield Write(area, [[plan[cell] for cell in row] for row in rows])
        elif any(cell in plan for cell in cells):
            pending += reversed(halves(area))
