"""What stands beside a model's ranges and looks like part of it. A name does not grow when a row is typed under it."""

from collections.abc import Mapping

from xlsolver import spellings
from xlsolver.notes import note
from xlsolver.program import AT_MOST
from xlsolver.tables.blocks import Faults
from xlsolver.tables.links import formulas_on
from xlsolver.tables.meanings import says_limit
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Area, Cell
from xlsolver.workbook.protocol import Cells, find_area

_EXTEND = "extend {} to take it in, in Formulas > Name Manager."


class Surroundings:
    """`roles` has all that the model names, with None for a constant."""

    def __init__(self, book: Cells, roles: Mapping[str, Area | None]) -> None:
        self._book, self._roles = book, roles
        ours = (name for name in book.names() if name.name.casefold().startswith("lp_"))
        self._named = [*filter(None, (*roles.values(), *(find_area(book, name.refers_to) for name in ours)))]

    def check(self, faults: Faults) -> None:
        matrix, cost, rhs = (self._roles.get(role) for role in ("A", "c", "b"))
        if matrix is None or matrix.bottom == LAST_ROW or matrix.right == LAST_COLUMN:
            return
        texts = {cell: text for cell, text in self._book.texts(matrix.sheet).items() if self._is_free(cell)}
        if "relations" not in self._roles:
            self._check_relations(matrix, texts, faults)
        if "sense" not in self._roles:
            self._note_sense(texts)
        below = matrix._replace(top=matrix.bottom + 1, bottom=matrix.bottom + 1)
        if (
            rhs
            and (rhs.sheet, rhs.bottom) == (matrix.sheet, matrix.bottom)
            and self._has_numbers(below, rhs.cell(rhs.height, 0).area())
        ):
            note(f"{below} is not used. If it is a constraint, {_EXTEND.format('lp_A and lp_b')}", below)
        elif not {"lower", "upper"} <= self._roles.keys():
            self._note_bounds(matrix, texts)
        beside = matrix._replace(left=matrix.right + 1, right=matrix.right + 1)
        if (
            cost
            and (cost.sheet, cost.right) == (matrix.sheet, matrix.right)
            and self._has_numbers(beside, cost.cell(0, cost.width).area())
        ):
            note(f"{beside} is not used. If it is a variable, {_EXTEND.format('lp_A, lp_c and lp_x')}", beside)

    def _is_free(self, cell: Cell) -> bool:
        return not any(area.holds(cell) for area in self._named)

    def _has_numbers(self, *areas: Area) -> bool:
        """Typed ones, in each of the areas. A formula there is a total or a check."""
        formulas = formulas_on(self._book, areas[0].sheet)
        return all(
            any(
                type(value) is float and cell not in formulas and self._is_free(cell)
                for cell, value in zip(area.cells(), (v for row in self._book.values(area) for v in row), strict=True)
            )
            for area in areas
        )

    def _check_relations(self, matrix: Area, texts: Mapping[Cell, str], faults: Faults) -> None:
        """Signs beside the right-hand sides."""
        level = {cell: text for cell, text in texts.items() if matrix.top <= cell.row <= matrix.bottom}
        signs = {cell: sign for cell, text in level.items() if (sign := spellings.relation(text)) is not None}
        rhs = self._roles.get("b")
        for cell, sign in signs.items():
            column = matrix._replace(left=cell.column, right=cell.column)
            is_beside = rhs is not None and rhs.sheet == matrix.sheet and matrix.right < cell.column <= rhs.right + 1
            if sign != AT_MOST and is_beside:
                cure = f"With no lp_relations, every row is <=. Name {column} lp_relations, or clear the sign."
                faults.bad_value(cell, texts[cell], cure)
                return

    def _note_sense(self, texts: Mapping[Cell, str]) -> None:
        """Max and Maximum also head limits."""
        limits = [area for role in ("b", "upper") if (area := self._roles.get(role))]
        for cell in (cell for cell, text in texts.items() if spellings.maximises(text)):
            if not any(map(cell.area(2, 2).overlap, limits)) and not self._has_numbers(cell.area(1, 2)):
                cure = "To make it greatest, name a cell that holds max lp_sense."
                note(f'{cell} says "{texts[cell]}", but with no lp_sense the objective is made least. {cure}', cell)
                return

    def _note_bounds(self, matrix: Area, texts: Mapping[Cell, str]) -> None:
        for cell, text in texts.items():
            row = matrix._replace(top=cell.row, bottom=cell.row)
            if cell.column == matrix.left - 1 and says_limit(text) and self._has_numbers(row):
                note(f'"{text}" at {row} is not used. To bound the variables, name it lp_lower or lp_upper.', row)
