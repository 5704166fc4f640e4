"""LPWHATIF: the effect of other costs and right-hand sides, and the price at which a new activity pays."""

import math

import numpy as np

from xlsolver.cell_functions import linear
from xlsolver.cell_functions.spec import TIME_LIMIT, Argument, CellFunction, NoAnswer
from xlsolver.errors import ModelError
from xlsolver.matrix import Floats
from xlsolver.program import Status
from xlsolver.solution import Solution, WhatIf
from xlsolver.tables.blocks import Block, Faults
from xlsolver.tables.matrix_form import fits
from xlsolver.tables.numbers import decimal_mark
from xlsolver.workbook.values import Grid

ARGUMENTS = (
    *linear.ARGUMENTS[:3],
    Argument("new_c", "Other objective coefficients, shaped like c. A blank cell, or leaving it out, keeps c.", True),
    Argument("new_b", "Other right-hand sides, shaped like b. A blank cell, or leaving it out, keeps b.", True),
    *linear.ARGUMENTS[3:],
    Argument("new_column", "What one unit of a new activity uses of each constraint. Gives its break-even.", True),
)


def lpwhatif(*given: Block | None) -> Grid:
    blocks = {argument.name: block for argument, block in zip(ARGUMENTS, given, strict=False) if block is not None}
    faults = Faults()
    rows, columns = blocks["A"].shape
    cost, rhs, uses = (
        _numbers(blocks, name, size, faults)
        for name, size in (("new_c", columns), ("new_b", rows), ("new_column", rows))
    )
    try:
        base = linear.solve_blocks(*(blocks.get(argument.name) for argument in linear.ARGUMENTS))
    except ModelError as error:
        faults.add(*error.faults)
    faults.raise_any()
    answer = base.what_if(
        np.where(np.isnan(rhs), base.rhs, rhs), np.where(np.isnan(cost), base.costs, cost), time_limit=TIME_LIMIT
    )
    grid = _outcome(base, answer)
    if "new_column" in blocks:
        side = "above" if base.program.maximise else "below"
        grid.append([f"New activity pays {side}", _break_even(answer.solution, np.nan_to_num(uses))])
    if answer.status is not Status.OPTIMAL:
        raise NoAnswer(linear.why_no_optimum(answer.solution), grid)
    return grid


def _numbers(blocks: dict[str, Block], name: str, size: int, faults: Faults) -> Floats:
    """NaN for a blank."""
    if (block := blocks.get(name)) is None or not fits(block, size, blocks["A"], faults):
        return np.full(size, np.nan)
    mark = decimal_mark(value for each in (block, blocks["c"], blocks["b"]) for value in each.flat())
    return block.numbers(faults, math.nan, mark).ravel()


def _outcome(base: Solution, answer: WhatIf) -> Grid:
    objective = answer.objective if answer.status is Status.OPTIMAL else math.nan
    change = objective - base.objective if base.status is Status.OPTIMAL else math.nan
    again = "solving again" if math.isnan(answer.predicted) else "a warm re-solve"
    return [
        ["Status", str(answer.status)],
        [f"Objective ({'maximum' if base.program.maximise else 'minimum'})", objective],
        ["Change", 0.0 if math.isclose(objective, base.objective, rel_tol=1e-13) else change],
        ["The duals predict", answer.predicted],
        ["Exactly", answer.exact],
        ["Found by", "the duals" if answer.exact else f"{again} ({answer.solution.engine})"],
    ]


def _break_even(solution: Solution, uses: Floats) -> float | str:
    from xlsolver.analysis.resolving import Unsettled

    if solution.program.integer is not None:
        return "not given with whole numbers"
    try:
        price = solution.break_even(uses)
    except Unsettled:
        return math.nan
    return "never" if math.isinf(price) else price


FUNCTIONS = (
    CellFunction(
        "LPWHATIF",
        "The best objective with other coefficients or right-hand sides, and whether the duals predicted it exactly.",
        ARGUMENTS,
        lpwhatif,
    ),
)
