"""Reads c, A, b and their companions from blocks of cells: for named ranges and cell functions alike."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from xlsolver import spellings
from xlsolver.matrix import Floats, Matrix
from xlsolver.program import AT_MOST, NO_LIMIT, Program
from xlsolver.spellings import VariableKind
from xlsolver.tables.blocks import Block, Faults
from xlsolver.tables.currencies import check_block
from xlsolver.tables.numbers import cure_for, decimal_mark
from xlsolver.workbook.values import CellValue, as_text, is_blank

_Meaning = TypeVar("_Meaning")

_UNLIMITED_WORDS = {"free", "nolimit", "unlimited", "unbounded", "unrestricted"}
_INFINITY_WORDS = {"inf", "infinity", "∞"}


def read_program(blocks: Mapping[str, Block], faults: Faults) -> Program:
    """`blocks` has c, A and b, and may have relations, sense, lower, upper and integer. Raises on any fault."""
    rows, columns = blocks["A"].shape
    numeric = [blocks[name] for name in ("c", "A", "b", "lower", "upper") if name in blocks]
    mark = decimal_mark(value for block in numeric for value in block.flat())
    sizes = {"c": columns, "b": rows, "relations": rows, "lower": columns, "upper": columns, "integer": columns}
    fitting = {
        name
        for name, size in sizes.items()
        if name in blocks and fits(blocks[name], size, blocks["A"], faults, name != "c")
    }
    blocks = _with_spacers_filled(blocks, fitting)

    matrix = blocks["A"].numbers(faults, 0.0, mark)
    cost, rhs = (blocks[name].numbers(faults, None, mark).ravel() for name in ("c", "b"))
    check_block(blocks["c"], faults)
    relations = _words(blocks.get("relations"), _relation, AT_MOST, "Type <=, >= or = there.", faults)
    senses = _words(blocks.get("sense"), _maximises, False, "Type min or max there.", faults)
    if len(senses) != 1:
        faults.add(f"{blocks['sense']} has {len(senses)} cells. Make it one cell that holds min or max.")
    cure = "Type TRUE, int or bin there, or leave it blank."
    kinds = _words(blocks.get("integer"), spellings.variable_kind, VariableKind.CONTINUOUS, cure, faults)
    lower = _bounds(blocks.get("lower"), 0.0, -math.inf, faults, mark)
    upper = _bounds(blocks.get("upper"), math.inf, math.inf, faults, mark)
    if all(name in fitting or name not in blocks for name in ("lower", "upper", "integer")):
        lower, upper, kinds = _each(lower, columns), _each(upper, columns), kinds * (columns // len(kinds))
        binary = np.array([kind is VariableKind.BINARY for kind in kinds])
        lower, upper = np.where(binary, lower.clip(min=0), lower), np.where(binary, upper.clip(max=1), upper)
        _check_order(blocks, lower, upper, faults)
    faults.raise_any()

    whole = np.array([kind is not VariableKind.CONTINUOUS for kind in kinds])
    signs = np.array(relations * (rows // len(relations)), np.int8)
    integer = whole if whole.any() else None
    coefficients = Matrix((rows, columns), matrix).without_dust()
    return Program(cost, coefficients, _each(rhs, rows), signs, senses[0], lower, upper, integer)


def fits(vector: Block, size: int, matrix: Block, faults: Faults, one_for_all: bool = False) -> bool:
    """Whether the block is a row or a column of `size` cells."""
    if (1 in vector.shape and vector.size == size) or (one_for_all and vector.size == 1):
        return True
    faults.add(
        f"{vector} is {vector.shape[0]} by {vector.shape[1]} cells, but {matrix} has {matrix.shape[0]} rows and "
        f"{matrix.shape[1]} columns. Make {vector.name} one row or one column of {size} cells, or mend {matrix.name}."
    )
    return False


def _each(values: Floats, size: int) -> Floats:
    return values if len(values) == size else np.full(size, values[0])


def _with_spacers_filled(blocks: Mapping[str, Block], fitting: set[str]) -> Mapping[str, Block]:
    """A row left wholly blank to space the table out reads as 0 <= 0."""
    if "b" not in fitting or blocks["b"].size == 1 or not any(map(is_blank, blocks["b"].flat())):
        return blocks
    pairs = zip(blocks["A"].values, blocks["b"].flat(), strict=True)
    spacers = [is_blank(side) and all(map(is_blank, row)) for row, side in pairs]
    filled = dict(blocks)
    fillers: dict[str, CellValue] = {"b": 0.0, "relations": "<="}
    for name, filler in fillers.items():
        if name in fitting and (block := blocks[name]).size > 1:
            flat = [filler if spacer and is_blank(v) else v for spacer, v in zip(spacers, block.flat(), strict=True)]
            filled[name] = block._replace(values=[flat] if block.shape[0] == 1 else [[value] for value in flat])
    return filled


def _relation(value: CellValue) -> int | None:
    return spellings.relation(as_text(value))


def _maximises(value: CellValue) -> bool | None:
    return spellings.maximises(as_text(value))


def _words(
    block: Block | None, meaning_of: Callable[[CellValue], _Meaning | None], absent: _Meaning, cure: str, faults: Faults
) -> list[_Meaning]:
    if block is None:
        return [absent]
    meanings = []
    for position, value in enumerate(block.flat()):
        if (meaning := meaning_of(value)) is None:
            faults.bad_value(block.where(position), value, cure_for(value, cure))
        meanings.append(absent if meaning is None else meaning)
    return meanings


def _bounds(block: Block | None, default: float, unlimited: float, faults: Faults, mark: str | None) -> Floats:
    if block is None:
        return np.array([default])
    bounds = []
    for position, value in enumerate(block.flat()):
        bound = _infinity(value, unlimited) if isinstance(value, str) else None
        if bound is None:
            bound = block.number(position, value, faults, default, mark)
        if abs(bound) >= NO_LIMIT:
            bound = math.copysign(math.inf, bound)
        if bound == -unlimited:
            faults.bad_value(block.where(position), value, f"Type a number there, or {unlimited} for no limit.")
            bound = math.nan
        bounds.append(bound)
    return np.array(bounds)


def _infinity(text: str, unlimited: float) -> float | None:
    word = spellings.squeeze(text).replace("−", "-").replace("–", "-")
    if word in _UNLIMITED_WORDS:
        return unlimited
    if word.removeprefix("+") in _INFINITY_WORDS:
        return math.inf
    return -math.inf if word.removeprefix("-") in _INFINITY_WORDS else None


def _check_order(blocks: Mapping[str, Block], lower: Floats, upper: Floats, faults: Faults) -> None:
    def source(names: Sequence[str], variable: int) -> str:
        block = next((blocks[name] for name in names if name in blocks), None)
        return "the default" if block is None else block.where(variable if block.size > 1 else 0)

    for variable in np.flatnonzero(lower > upper):
        faults.add(
            f"The lower bound {lower[variable]:.15g} from {source(['lower'], int(variable))} is above the upper bound "
            f"{upper[variable]:.15g} from {source(['upper', 'integer'], int(variable))}. Change one of the two."
        )
