"""Python's end of a live cell function. The other end is vba/XlsolverFormulas.bas."""

from collections import deque
from collections.abc import Sequence
from typing import Any

from xlsolver.cell_functions import table
from xlsolver.errors import ModelError
from xlsolver.excel.faults import explain_fault, other_version
from xlsolver.excel.host import area_at
from xlsolver.excel.values import ERROR_NUMBERS, cell_values
from xlsolver.tables.blocks import Block
from xlsolver.workbook.values import BAD_VALUE, CellError, CellValue, Grid

# Before Microsoft 365, one longer text turns a whole array into #VALUE!.
_LONGEST_TEXT_IN_ARRAY = 255

failures: deque[str] = deque(maxlen=10)
"""Why the latest formulas failed."""


def reply(name: str, arguments: Sequence[Any]) -> list[Any]:
    """The height, the width, and the values row by row, with an int for each error."""
    grid = _answer(name, arguments)
    longest = None if len(grid) == len(grid[0]) == 1 else _LONGEST_TEXT_IN_ARRAY
    return [len(grid), len(grid[0]), *(_carried(value, longest) for row in grid for value in row)]


def _answer(name: str, arguments: Sequence[Any]) -> Grid:
    function = table.find(name)
    try:
        if function is None or len(arguments) > len(function.arguments):
            raise other_version()
        blocks = [_block(each.name, packed) for each, packed in zip(function.arguments, arguments, strict=False)]
        return table.call(function, blocks, failures.append)
    except Exception as error:
        failures.append(explain_fault(error))
        return [[failures[-1] if function and function.explains else BAD_VALUE]]


def _block(name: str, packed: Any) -> Block | None:
    if packed is None:
        return None
    sheet, address, values, oddities = packed
    block = Block(name, cell_values(values, oddities), area_at(sheet, address) if address else None)
    if block.area is not None and block.size != block.area.size:
        raise ModelError(f"{block} has {block.area.size:,} cells, too many for a formula. Select just the model's.")
    return block


def _carried(value: CellValue, longest: int | None) -> object:
    if isinstance(value, CellError):
        return ERROR_NUMBERS.get(value.code, ERROR_NUMBERS[BAD_VALUE.code])
    return value[:longest] if isinstance(value, str) else value
