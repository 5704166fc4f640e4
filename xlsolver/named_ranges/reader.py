"""Reads a model from its named ranges, and says where its answer goes."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlsolver.model import Model
from xlsolver.modelling.sheet_model import Answer, Options, SheetModel, Write, note_if_aimless
from xlsolver.named_ranges.labels import constraint_labels, variable_labels
from xlsolver.named_ranges.ranges import read_blocks
from xlsolver.named_ranges.scopes import INPUTS, OUTPUTS, REQUIRED, ROLES, models
from xlsolver.named_ranges.surroundings import Surroundings
from xlsolver.tables.blocks import Block, Faults
from xlsolver.tables.matrix_form import fits, read_program
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.number_formats import without_noise
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue


@dataclass(kw_only=True)
class NamedRangeModel(SheetModel):
    outputs: Mapping[str, Area]

    def answer(self, options: Options) -> Answer:
        solution = self.solve(options)
        values: dict[str, Sequence[CellValue]] = {
            "x": [_number(value) for value in without_noise(solution.x).tolist()],
            "objective": [_number(solution.objective)],
            "status": [str(solution.status)],
        }
        return Answer(solution, [_write(area, values[role]) for role, area in self.outputs.items()])


def read(book: Cells, sheet: str) -> SheetModel:
    faults = Faults()
    blocks = read_blocks(book, sheet, models(book)[sheet], faults)
    _check_outputs(book, blocks, faults)
    _check_circles(book, blocks, faults)
    constant = _constant(blocks.get("constant"), faults)
    if not all(role in blocks for role in REQUIRED):
        for role in blocks.keys() & REQUIRED:
            blocks[role].numbers(faults, 0.0)
        faults.raise_any()
    rows, columns = blocks["A"].shape
    for role, size in {"x": columns, "variables": columns, "constraints": rows}.items():
        if role in blocks:
            fits(blocks[role], size, blocks["A"], faults)
    Surroundings(book, {role: block.area for role, block in blocks.items()}).check(faults)
    program = read_program({role: blocks[role] for role in INPUTS if role in blocks}, faults)
    areas = {role: block.area for role in ROLES.values() if (block := blocks.get(role)) and block.area}
    note_if_aimless(program, f"The objective {blocks['c']}", "Its numbers are all 0 or blank.", areas.get("c"))
    cost_cells, rhs_cells = _cells(areas.get("c"), columns), _cells(areas.get("b"), rows)
    return NamedRangeModel(
        sheet=sheet,
        model=Model.from_program(
            program._replace(constant=constant), variable_labels(book, blocks), constraint_labels(book, blocks)
        ),
        kind="named ranges",
        sources=[(blocks[role].name, area) for role, area in areas.items()],
        variable_cells=_cells(areas.get("x"), columns) or cost_cells,
        constraint_cells=rhs_cells,
        cost_cells=cost_cells,
        rhs_cells=rhs_cells,
        outputs={role: areas[role] for role in OUTPUTS if role in areas},
    )


def _constant(block: Block | None, faults: Faults) -> float:
    return 0.0 if block is None or not _is_one_cell(block, faults) else float(block.numbers(faults, 0.0)[0, 0])


def _is_one_cell(block: Block, faults: Faults) -> bool:
    if block.size != 1:
        faults.add(f"{block} has {block.size} cells. In Formulas > Name Manager, make it one cell.")
    return block.size == 1


def _check_outputs(book: Cells, blocks: Mapping[str, Block], faults: Faults) -> None:
    """The answer may overwrite nothing but an earlier answer."""
    for role in OUTPUTS:
        if (block := blocks.get(role)) is None or (area := block.area) is None:
            continue
        if role != "x":
            _is_one_cell(block, faults)
        for other in blocks.values():
            if other is not block and other.area and (shared := area.overlap(other.area)):
                faults.add(
                    f"{shared} is in both {' and '.join(sorted((block.name, other.name)))}, and the answer "
                    "would overwrite it. Give each name cells of its own."
                )
        formulas = book.formulas(area.sheet)
        for cell in itertools.islice((cell for cell in area.cells() if cell in formulas), 10):
            faults.add(
                f"{cell} ({block.name}) holds the formula ={formulas[cell].text}, which the answer would overwrite. "
                f"Clear the cell, or point {block.name} at empty cells."
            )
        for merged in book.merged(area.sheet):
            if (hidden := merged.overlap(area)) and hidden != merged.cell(0, 0).area():
                faults.add(f"{merged} is merged, and would hide part of {block}. Unmerge it.")


def _check_circles(book: Cells, blocks: Mapping[str, Block], faults: Faults) -> None:
    """An input that follows the answer would change as soon as the answer is written."""
    inputs, outputs = (
        [area for role in roles if role in blocks and (area := blocks[role].area)] for roles in (INPUTS, OUTPUTS)
    )
    if outputs and any(book.formulas(area.sheet) for area in inputs):
        from xlsolver.formulas.queries import dependents

        for cell in dependents(book, inputs, outputs)[:10]:
            faults.add(
                f"{cell} is an input, but its formula depends on the answer. Put that term in lp_A, "
                "or set the model up in Excel's Solver, whose formulas may use the variables."
            )


def _cells(area: Area | None, count: int) -> list[Cell]:
    """Empty where one cell stands for all."""
    return list(area.cells()) if area is not None and area.size == count else []


def _number(value: float) -> float | None:
    return None if math.isnan(value) else value


def _write(area: Area, values: Sequence[CellValue]) -> Write:
    return Write(area, [list(values)] if area.height == 1 else [[value] for value in values])
