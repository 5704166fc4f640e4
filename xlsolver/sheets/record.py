"""A result as the JSON object that `--json` prints."""

import math
from collections.abc import Mapping
from datetime import date, datetime, time
from typing import Any

import numpy as np

from xlsolver.sheets.solving import Failed, Result, Solved


def record(file: str, result: Result) -> dict[str, Any]:
    head = {"file": file, "sheet": result.sheet or None, "status": str(result.status)}
    if isinstance(result, Failed):
        return head | {"objective": None, "engine": None, "message": result.message, "variables": [], "constraints": []}
    solution = result.answer.solution
    body = {
        "objective": solution.objective,
        "engine": solution.engine,
        "message": solution.message,
        "variables": _variables(result),
        "constraints": _constraints(result),
    }
    gap = {} if solution.gap is None else {"gap": solution.gap}
    return {key: _plain(value) for key, value in (head | body | gap | result.answer.details).items()}


def _variables(result: Solved) -> list[dict[str, Any]]:
    solution = result.answer.solution
    return _rows(
        name=map(str, solution.variables),
        cell=result.variable_cells(),
        value=solution.x,
        reduced_cost=solution.reduced_costs,
        allowable_decrease=solution.ranges.cost_decrease,
        current=solution.program.cost,
        allowable_increase=solution.ranges.cost_increase,
    )


def _constraints(result: Solved) -> list[dict[str, Any]]:
    solution = result.answer.solution
    return _rows(
        name=map(str, solution.constraints),
        cell=result.constraint_cells(),
        value=solution.activity,
        dual=solution.duals,
        allowable_decrease=solution.ranges.rhs_decrease,
        current=solution.program.rhs,
        allowable_increase=solution.ranges.rhs_increase,
    )


def _rows(**columns: Any) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _plain(value: Any) -> Any:
    """JSON has no infinity, NaN or date."""
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None if math.isnan(value) else str(float(value))
    if isinstance(value, Mapping):
        return {str(_plain(key)): _plain(entry) for key, entry in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) and value.time() == time() else value).isoformat()
    return value
