"""LPSOLVE and its family, called as Excel would call them."""

from functools import partial

from xlsolver.cell_functions.spec import CellFunction
from xlsolver.formulas.context import Context
from xlsolver.formulas.functions.spec import Function
from xlsolver.formulas.values import Value, known, like
from xlsolver.tables.blocks import Block
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.values import Grid


def function(name: str) -> Function | None:
    from xlsolver.cell_functions.table import find

    found = find(name)
    return found and Function(partial(_call, found), "", repeated="a", is_ours=True)


def _call(ours: CellFunction, at: Context, *arguments: Value) -> Value:
    from xlsolver.cell_functions.table import call

    names = [argument.name for argument in ours.arguments] + [""] * len(arguments)
    blocks = [None if value is None else _block(at, name, value) for name, value in zip(names, arguments, strict=False)]
    cell = Cell(at.sheet, at.row, at.column)
    return [list(row) for row in call(ours, blocks, partial(at.failures.__setitem__, cell))]


def _block(at: Context, name: str, value: Value) -> Block:
    values: Grid = [[known(entry) for entry in row] for row in at.array(value)]
    if not isinstance(value, Area):
        return Block(name, values)
    area = at.clipped(value)
    for cell in at.source.formula_index[area.sheet].within(area):
        row, column = cell[1] - area.top, cell[2] - area.left
        values[row][column] = like(at.source.stored(cell), values[row][column])
    return Block(name, values, area)
