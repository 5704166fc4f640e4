"""A result as the JSON object that `--json` prints."""

import math
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time
from typing import Any

import numpy as np

from xlsolver.analysis.limits import Limit
from xlsolver.notes import Note
from xlsolver.program import Status
from xlsolver.solving.run import Failed, Result, Solved


def record(file: str, result: Result) -> dict[str, Any]:
    head: dict[str, Any] = {"file": file, "sheet": result.sheet or None, "status": str(result.status)}
    head["notes"] = note_records(result.notes)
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
    scenarios = {} if result.scenarios is None else {"scenario_results": result.scenarios.record()}
    return plain(head | body | gap | _review(result) | scenarios | result.answer.details)


def note_records(notes: Iterable[Note]) -> list[dict[str, Any]]:
    return [{"text": each.text, "cell": each.cell} for each in notes]


def plain(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {key: _plain(value) for key, value in fields.items()}


def _review(result: Solved) -> dict[str, Any]:
    review, cells = result.review, (result.variable_cells(), result.constraint_cells())
    fields: dict[str, Any] = {"not_given": review.omissions} if review.omissions else {}
    if result.status is Status.OPTIMAL:
        fields["unique"] = None if review.ties is None else review.ties.unique
    if (conflict := review.conflict) is not None:
        fields["conflict"] = conflict.names
        fields["conflict_irreducible"] = conflict.irreducible
        fields["conflict_members"] = [_limit(member, *cells) for member in conflict.members]
    if (relaxation := review.relaxation) is not None:
        changes = [
            _limit(change.limit, *cells) | {"change": change.by, "to": change.to} for change in relaxation.changes
        ]
        fields["relaxation"] = {"total": relaxation.total, "changes": changes}
    if (runaway := review.runaway) is not None:
        steps = _rows(name=map(str, runaway.names), cell=(cells[0][j] for j in runaway.positions), step=runaway.steps)
        fields["runaway"] = {"objective_step": runaway.objective_step, "variables": steps}
    return fields


def _limit(limit: Limit, variable_cells: list[str | None], constraint_cells: list[str | None]) -> dict[str, Any]:
    cell = limit.among(variable_cells, constraint_cells)
    return {"name": limit.name, "kind": limit.kind, "cell": cell, "current": limit.value}


def _variables(result: Solved) -> list[dict[str, Any]]:
    solution, ties = result.answer.solution, result.review.ties
    tied = (
        {}
        if ties is None or ties.unique
        else dict(alternative=ties.alternative, lowest=ties.lowest, highest=ties.highest)
    )
    return _rows(
        name=map(str, solution.variables),
        cell=result.variable_cells(),
        value=solution.x,
        reduced_cost=solution.reduced_costs,
        allowable_decrease=solution.ranges.cost_decrease,
        current=solution.costs,
        allowable_increase=solution.ranges.cost_increase,
        **tied,
    )


def _constraints(result: Solved) -> list[dict[str, Any]]:
    solution, duals = result.answer.solution, result.review.duals
    sided = {} if duals is None else {f"dual_{name}": values for name, values in duals._asdict().items()}
    return _rows(
        name=map(str, solution.constraints),
        cell=result.constraint_cells(),
        value=solution.activity,
        dual=solution.duals,
        allowable_decrease=solution.ranges.rhs_decrease,
        current=solution.rhs,
        allowable_increase=solution.ranges.rhs_increase,
        **sided,
    )


def _rows(**columns: Any) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _plain(value: Any) -> Any:
    """JSON has no infinity, NaN or date."""
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None if math.isnan(value) else str(float(value))
    if callable(value):
        return _plain(value())
    if isinstance(value, Mapping):
        return {str(_plain(key)): _plain(entry) for key, entry in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) and value.time() == time() else value).isoformat()
    return value
