"""Derives the objective and both sides of each constraint, and explains what stands in the way."""

import math
from collections.abc import Iterator
from typing import NamedTuple, cast

from xlsolver.expressions.linear import Linear, Number
from xlsolver.expressions.problem import Row
from xlsolver.formulas.calculation import Calculation
from xlsolver.formulas.stored import disputed_error
from xlsolver.formulas.values import Areas, Blocked, Cause, Key, Scalar, Truth, flat, number_of
from xlsolver.notes import note
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL
from xlsolver.solver_models.dialog import OPEN_SOLVER, Constraint, Dialog, Goal, Relation
from xlsolver.tables.blocks import Faults
from xlsolver.tables.numbers import NotANumber, to_number
from xlsolver.workbook.address import Area, Cell, quote_sheet
from xlsolver.workbook.values import CellError, CellValue, describe, is_blank

_CURES = {
    Cause.CIRCULAR: "The model has a circular reference. Break the circle, or make that cell a variable and its "
    "formula a constraint.",
    Cause.UNSUPPORTED: "If that part does not depend on a variable, give it a cell of its own, let Excel calculate the "
    "workbook, and save it. Otherwise rewrite it.",
}
_MOST_NAMED = 5
RELATIONS = {Relation.AT_MOST: AT_MOST, Relation.EQUAL: EQUAL, Relation.AT_LEAST: AT_LEAST}


class Comparison(NamedTuple):
    cell: Cell
    left: Number
    relation: Relation
    right: Number
    right_cell: Cell | None = None

    def row(self) -> Row:
        return Row(self.left, RELATIONS[self.relation], self.right)


class Deriver:
    def __init__(self, calculation: Calculation, sheet: str, hidden: set[Cell], faults: Faults) -> None:
        """`hidden` has the cells that a merged cell covers."""
        self._calculation, self._sheet, self._hidden, self._faults = calculation, sheet, hidden, faults
        self._obstacles: dict[Cause, dict[str, None]] = {}
        self._error_origins: dict[Key, Key] = {}
        self._empty_limits: list[Cell] = []
        self.untraced: Blocked | None = None
        """The first formula that has no place in the graph. Each side that rests on one is given as NaN."""

    def model(self, dialog: Dialog) -> tuple[Number, list[Comparison]]:
        """The objective and the comparisons. Value Of is the last of those, and leaves a constant objective."""
        comparisons = [row for each in dialog.constraints if each.right is not None for row in self.comparisons(each)]
        objective = self.number(dialog.objective) if dialog.objective else 0.0
        if dialog.objective and dialog.goal is Goal.REACH:
            return dialog.target, [*comparisons, Comparison(dialog.objective, objective, Relation.EQUAL, dialog.target)]
        return objective, comparisons

    def number(self, cell: Cell) -> Number:
        """0 in place of a fault."""
        value = self._calculation.result(cell)
        return value if isinstance(value, float | Linear) else self._converted(value, cell)

    def comparisons(self, constraint: Constraint) -> Iterator[Comparison]:
        lefts = [cell for area in constraint.left for cell in area.cells()]
        rights = self._right_side(constraint)
        if len(rights) not in (1, len(lefts)):
            self._bad_constraint(constraint, f"has {len(lefts):,} cells on the left and {len(rights):,} on the right")
            return
        for cell, right in zip(lefts, rights * (len(lefts) // len(rights)), strict=True):
            if cell in self._hidden:
                continue
            if isinstance(right, Cell):
                left = self.number(cell)
                if isinstance(left, Linear) and isinstance(text := self._calculation.result(right), str):
                    self._empty_limits += [right] * is_blank(text)
                yield Comparison(cell, left, constraint.relation, self.number(right), right)
            else:
                yield Comparison(cell, self.number(cell), constraint.relation, right)

    def _right_side(self, constraint: Constraint) -> list[Cell | Number]:
        assert constraint.right is not None
        try:
            value = self._calculation.evaluate(constraint.right.run, (self._sheet, 1, 1))
        except Blocked as blocked:
            return [self._note(blocked, f"The constraint {constraint.text} on {quote_sheet(self._sheet)}")]
        if isinstance(value, Area | Areas):
            areas = value.members if isinstance(value, Areas) else [value]
            return [cell for area in areas for cell in self._calculation.clipped(area).cells()]
        try:
            entries = flat(self._calculation.array(value))
            return [number_of(entry) if isinstance(entry, Linear | Truth) else to_number(entry) for entry in entries]
        except NotANumber:
            self._bad_constraint(constraint, "has a right side that gives no number")
            return [0.0]

    def _bad_constraint(self, constraint: Constraint, fault: str) -> None:
        where = f"The constraint {constraint.text} on {quote_sheet(self._sheet)}"
        self._faults.add(f"{where} {fault}. {OPEN_SOLVER} and change or delete it.")

    def _converted(self, value: Scalar | Blocked, cell: Cell) -> Number:
        if isinstance(value, Blocked):
            return self._note(value, str(cell))
        if isinstance(value, Truth):
            return value.number
        plain = cast(CellValue, value)
        if isinstance(plain, bool) or is_blank(plain):
            return float(plain is True)
        try:
            return to_number(plain)
        except NotANumber as refusal:
            origin = self._origin(cell, plain) if isinstance(plain, CellError) else cell
            if isinstance(plain, CellError) and isinstance(stored := self._calculation.source.stored(origin), float):
                refused = disputed_error(origin, stored, f"gives {plain.code}")
            else:
                refused = f"{origin} {describe(plain)}. {refusal}"
            self._faults.add(*self._texts_read_by(origin) or [refused])
        return 0.0

    def _origin(self, cell: Key, error: CellError) -> Cell:
        """Follows an error back to the cell in which it first arises."""
        trail: dict[Key, None] = {}
        while cell not in trail and cell not in self._error_origins:
            trail[cell] = None
            cell = next((read for read in self._read_by(cell) if self._calculation.result(read) == error), cell)
        origin = self._error_origins.get(cell, cell)
        self._error_origins.update(dict.fromkeys(trail, origin))
        return Cell(*origin)

    def _read_by(self, cell: Key, areas_too: bool = True) -> Iterator[Key]:
        calculation = self._calculation
        has_formula = cell in calculation.source.formulas[cell[0]] and cell not in calculation.dependence.changed
        for read in (has_formula and calculation.dependence.precedents(cell)) or ():
            if not isinstance(read, Area):
                yield read
            elif areas_too and (used := read.overlap(calculation.source.extents[read.sheet])):
                yield from used.cells()

    def _texts_read_by(self, cell: Cell) -> list[str]:
        """Text in arithmetic is the usual cause of #VALUE!."""
        if self._calculation.result(cell) != CellError("#VALUE!"):
            return []
        values = {Cell(*read): self._calculation.result(read) for read in self._read_by(cell, areas_too=False)}
        return [
            f"{read} {describe(value) if value.strip() else 'holds blank text'}, so {cell.seen_from(read.sheet)} "
            "gives #VALUE!. Type a number there, or mend the formula."
            for read, value in values.items()
            if isinstance(value, str) and not _is_number(value)
        ]

    def _note(self, blocked: Blocked, otherwise: str) -> float:
        if blocked.cause is Cause.UNTRACEABLE:
            self.untraced = self.untraced or blocked
            return math.nan
        sentence = f"{blocked.cell or otherwise}: {blocked.part or 'its formula'} {blocked.reason}."
        self._obstacles.setdefault(blocked.cause, {})[sentence] = None
        return 0.0

    def report_obstacles(self, faults: Faults) -> None:
        """One fault of each kind: a formula that is filled down a column is one mistake, not a thousand."""
        for cause, sentences in self._obstacles.items():
            first, *others = sentences
            more = f" The same holds for {len(others) - _MOST_NAMED:,} more cells." * (len(others) > _MOST_NAMED)
            faults.add(f"{first} {_CURES[cause]}{more}", *others[:_MOST_NAMED])

    def warn_of_empty_limits(self) -> None:
        """A formula that gives "" often stands for no limit at all."""
        if cells := list(dict.fromkeys(self._empty_limits)):
            more = f" The same holds for {len(cells) - 1:,} more cells." if cells[1:] else ""
            note(
                f"{cells[0]} is the limit of a constraint and holds blank text, which counts as 0. Put a number "
                f"there, or 1E+30 for no upper limit.{more}",
                cells[0],
            )

    def warn_of_numbers_as_text(self) -> None:
        source = self._calculation.source
        cells = {
            cell: text
            for area in self._calculation.summed_text
            for cell in area.cells()
            if isinstance(text := source.stored(cell), str)
            and cell not in self._calculation.dependence.changed
            and _is_number(text)
        }
        if cells:
            cell, text = next(iter(cells.items()))
            more = f" The same holds for {len(cells) - 1:,} more cells." if len(cells) > 1 else ""
            note(
                f"{cell} {describe(text)}, which Excel's sums pass over, and so does the model. Retype it as a "
                f"number if it should count.{more}",
                cell,
            )


def _is_number(text: str) -> bool:
    try:
        to_number(text, ".")
    except NotANumber:
        return False
    return True
