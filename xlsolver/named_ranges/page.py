"""Lays a model out in named ranges: for the template, the examples and `convert`."""

import math
from collections.abc import Sequence
from typing import Any

from xlsolver.model import Model
from xlsolver.program import RELATION_SIGNS
from xlsolver.workbook import style
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.page import Calculated, Page
from xlsolver.workbook.style import Style

# Past this, shading every empty cell of the matrix would make the file many times larger.
_MOST_SHADED_CELLS = 20_000
_HEADER = style.HEADER._replace(align="right")
_INPUT = style.INPUT._replace(align="right")
_OUTPUT = style.OUTPUT._replace(align="right", number_format="#,##0.00##")
_HOW_TO = (
    "Change the yellow cells, then press Solve or run `xlsolver solve` on this file. The answer appears in the green "
    "cells. To add a variable or a constraint, insert a column or a row between two existing ones."
)


def two_products_page() -> Page:
    model = Model(
        [13, 23],
        [[5, 15], [4, 4]],
        [480, 160],
        sense="max",
        variables=["Ale", "Beer"],
        constraints=["Corn", "Hops"],
    )
    return model_page(model, "Model", "Two products from two ingredients")


def model_page(model: Model, name: str, title: str = "Linear program") -> Page:
    page, program = Page(name), model.program
    page.title(title)
    page.paragraph(_HOW_TO)
    page.skip()
    page.names["lp_sense"] = page.fact("Sense", "max" if program.maximise else "min", style=_INPUT)
    page.choices.append((page.names["lp_sense"], ("min", "max")))
    if program.constant:
        page.names["lp_constant"] = page.fact("Constant", program.constant, style=_INPUT)
    page.names["lp_status"] = page.fact("Status", None, style=_OUTPUT)
    page.names["lp_objective"] = page.fact("Objective", None, style=_OUTPUT)
    page.skip()
    _variables(page, model)
    page.skip()
    _constraints(page, model)
    for column in range(2, len(program.cost) + 2):
        page.widths[column] = 13
    return page


def _across(page: Page, label: str, values: Sequence[Any], look: Style) -> Area:
    row = page.put(page.next_row, 1, label, style.HEADER if look is _HEADER else style.BODY).top
    for column, value in enumerate(values, 2):
        page.put(row, column, value, look)
    return Area(page.name, row, 2, row, len(values) + 1)


def _variables(page: Page, model: Model) -> None:
    program, names = model.program, page.names
    names["lp_variables"] = _across(page, "Variable", list(map(str, model.variables)), _HEADER)
    names["lp_x"] = _across(page, "Plan", [None] * len(program.cost), _OUTPUT)
    names["lp_c"] = _across(page, "Objective per unit", program.cost.tolist(), _INPUT)
    names["lp_lower"] = _across(page, "At least", ["free" if math.isinf(low) else low for low in program.lower], _INPUT)
    names["lp_upper"] = _across(page, "At most", [None if math.isinf(high) else high for high in program.upper], _INPUT)
    whole = [False] * len(program.cost) if program.integer is None else program.integer.tolist()
    names["lp_integer"] = _across(page, "Whole number", ["int" if is_whole else None for is_whole in whole], _INPUT)
    page.choices.append((names["lp_integer"], ("int", "bin")))


def _constraints(page: Page, model: Model) -> None:
    program = model.program
    rows, columns = program.matrix.shape
    headers = [*map(str, model.variables), "Relation", "Right-hand side", "Plan gives"]
    top = _across(page, "Constraint", headers, _HEADER).top + 1
    # A range cannot be empty, so a model with no constraint gets one blank row.
    matrix = Cell(page.name, top, 2).area(max(rows, 1), columns)
    if matrix.size <= _MOST_SHADED_CELLS:
        for cell in matrix.cells():
            page.put(cell.row, cell.column, None, _INPUT)
    for row, column, value in zip(*(part.tolist() for part in program.matrix.triplets()), strict=True):
        page.put(top + row, 2 + column, value, _INPUT)
    plan = page.names["lp_x"].absolute.rpartition("!")[2]
    given = zip(model.constraints, program.relations.tolist(), program.rhs.tolist(), strict=True)
    for row, (label, relation, side) in enumerate(list(given) or [("None", 0, 0.0)], top):
        page.put(row, 1, str(label), style.BODY)
        page.put(row, columns + 2, RELATION_SIGNS[relation], _INPUT)
        page.put(row, columns + 3, side, _INPUT)
        total = Calculated(f"SUMPRODUCT({matrix._replace(top=row, bottom=row).a1},{plan})", 0.0)
        page.put(row, columns + 4, total, style.BODY._replace(number_format=_OUTPUT.number_format))
    page.widths[columns + 4] = 15
    page.names["lp_A"] = matrix
    for name, column in {"lp_constraints": 1, "lp_relations": columns + 2, "lp_b": columns + 3}.items():
        page.names[name] = matrix._replace(left=column, right=column)
    page.choices.append((page.names["lp_relations"], tuple(RELATION_SIGNS.values())))
