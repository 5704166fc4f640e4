"""HiGHS through highspy, as a user of it would call it: the peer that the benchmarks time us against."""

import math
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np
import scipy.sparse as sp

from benchmarks.timing import best_time
from xlsolver.program import RELATION_SIGNS, Program

SETTINGS: dict[str, dict[str, Any]] = {
    "no presolve": {"presolve": "off"},
    "primal simplex": {"simplex_strategy": 4},
    "interior point": {"solver": "ipm"},
}


class Answer(NamedTuple):
    status: str
    objective: float


def arrays(problem: dict[str, Any]) -> tuple[Any, ...]:
    """The arguments of `xlsolver.solve` as those of `passModel`. Not timed, which favours HiGHS."""
    matrix = sp.csc_array(problem["A"], dtype=float)
    rows, columns = matrix.shape
    relations = np.broadcast_to(np.array(problem.get("relations", "<=")), rows)
    return (
        *(columns, rows, matrix.nnz, 1, -1 if problem.get("sense") == "max" else 1, problem.get("constant", 0.0)),
        np.asarray(problem["c"], float),
        np.full(columns, problem.get("lower", 0.0), float),
        np.full(columns, problem.get("upper", np.inf), float),
        np.where(relations == "<=", -np.inf, problem["b"]),
        np.where(relations == ">=", np.inf, problem["b"]),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data, np.zeros(columns, np.int32)),
    )


def loaded(model: tuple[Any, ...], **options: Any) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    highs.passModel(*model)
    return highs


def solve(model: tuple[Any, ...], *, ranges: bool = False, **options: Any) -> Answer:
    highs = loaded(model, **options)
    highs.run()
    highs.getSolution()
    if ranges:
        highs.getRanging()
    return Answer(highs.getModelStatus().name.removeprefix("k").lower(), highs.getObjectiveValue())


def within(model: tuple[Any, ...], seconds: float, **options: Any) -> tuple[float, float]:
    """The CPU seconds to an optimum, infinite if that takes more than `seconds`, and the objective.

    HiGHS's limit is by the wall clock, so on a busy computer it is stretched until HiGHS has had its share.
    """
    limit = seconds + 0.05
    while True:
        spent, answer = best_time(partial(solve, model, **options, time_limit=limit), min(seconds, 0.3))
        if answer.status != "timelimit" or spent >= 0.9 * seconds:
            return spent if answer.status == "optimal" else math.inf, answer.objective
        limit *= 1.3 * seconds / spent


def best_setting(model: tuple[Any, ...], default_seconds: float, *, ranges: bool = False) -> tuple[float, str]:
    """The least seconds to an optimum, by default or under SETTINGS, and that setting. Slower ones are cut short."""
    best = default_seconds, "default"
    for name, options in SETTINGS.items():
        best = min(best, (within(model, best[0], ranges=ranges, **options)[0], name))
    return best


def best_on(program: Program, objective: float, most_seconds: float = math.inf) -> tuple[float, str]:
    """The same for a planner's program with that optimum. If no setting ends in `most_seconds`, it gives those."""
    problem = {"c": program.cost, "A": program.matrix.to_scipy(), "b": program.rhs, "constant": program.constant}
    problem |= {"relations": [RELATION_SIGNS[each] for each in program.relations.tolist()]}
    model = arrays(problem | {"lower": program.lower, "upper": program.upper, "sense": "max"})
    best, settings = (most_seconds, "unfinished at every setting"), {"default": {}} | SETTINGS
    for name in sorted(settings, key=lambda name: name != "interior point"):
        seconds, found = within(model, best[0], **settings[name])
        if seconds < best[0]:
            assert math.isclose(found, objective, rel_tol=1e-6), f"HiGHS ({name}) finds {found}, not {objective}"
            best = seconds, name
    return best


def read(path: Path) -> tuple[dict[str, Any], tuple[Any, ...]]:
    """An MPS file as the arguments of `xlsolver.Model`, with two rows for a ranged one, and as those of `passModel`."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    lp = highs.getLp()
    matrix = sp.csc_array((lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_), (lp.num_row_, lp.num_col_))
    below, above = np.array(lp.row_lower_), np.array(lp.row_upper_)
    ranged = np.isfinite(below) & np.isfinite(above) & (below < above)
    relations = np.where(below == above, "=", np.where(np.isfinite(below), ">=", "<="))
    problem = {
        "c": np.array(lp.col_cost_),
        "A": sp.vstack([matrix, matrix[ranged]], format="csc"),
        "b": np.r_[np.where(np.isfinite(below), below, np.minimum(above, 1e30)), above[ranged]],
        "relations": [*relations.tolist(), *["<="] * ranged.sum()],
        "sense": "max" if lp.sense_ == highspy.ObjSense.kMaximize else "min",
        "lower": np.array(lp.col_lower_),
        "upper": np.array(lp.col_upper_),
        "constant": lp.offset_,
    }
    as_read = arrays({**problem, "A": matrix, "b": below, "relations": "="})
    return problem, (*as_read[:9], below, above, *as_read[11:])
