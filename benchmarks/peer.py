"""HiGHS through highspy, as a user of it would call it: the peer that the benchmarks time us against."""

from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np
import scipy.sparse as sp

from benchmarks.timing import best_time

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


def best_setting(model: tuple[Any, ...], default_seconds: float, *, ranges: bool = False) -> tuple[float, str]:
    """The least seconds to an optimum, by default or under SETTINGS, and that setting. Slower ones are cut short."""
    best = default_seconds, "default"
    for name, options in SETTINGS.items():
        limited = {**options, "time_limit": max(1.2 * best[0], 1.0)}
        seconds, answer = best_time(lambda limited=limited: solve(model, ranges=ranges, **limited), 0.3)
        if answer.status == "optimal":
            best = min(best, (seconds, name))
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
