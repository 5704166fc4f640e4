"""The least total change to right-hand sides and bounds that lets an infeasible program have a plan."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.analysis.limits import Limit, Limits, split
from xlsolver.analysis.resolving import resolve
from xlsolver.analysis.slack_form import with_entries
from xlsolver.analysis.vertex import Vertex
from xlsolver.engine.integer import held_fixed
from xlsolver.matrix import Floats
from xlsolver.program import AT_LEAST, AT_MOST, Program, Status


class Change(NamedTuple):
    limit: Limit
    by: float

    @property
    def to(self) -> float:
        return self.limit.value + self.by


class Relaxation(NamedTuple):
    """The changes are needed together. A bound of 0 and the bounds of a yes-or-no variable are never changed."""

    changes: list[Change]
    total: float
    x: Floats
    """A plan that the changes allow."""


def least_relaxation(limits: Limits, deadline: float = math.inf) -> Relaxation | None:
    """None if only the limits that are never changed stand in the way."""
    numbers, rigid = _bounds_as_rows(limits)
    rows, columns = rigid.matrix.shape
    rises, falls = (np.flatnonzero((rigid.relations != held) & limits.own[numbers]) for held in (AT_LEAST, AT_MOST))
    moved, signs = np.concatenate([rises, falls]), np.repeat([1.0, -1.0], [len(rises), len(falls)])
    count = len(moved)
    elastic = rigid._replace(
        cost=np.repeat([0.0, 1.0], [columns, count]),
        matrix=with_entries(rigid.matrix, (rows, columns + count), moved, columns + np.arange(count), -signs),
        lower=np.append(rigid.lower, np.zeros(count)),
        upper=np.append(rigid.upper, np.full(count, np.inf)),
        integer=None if rigid.integer is None else np.append(rigid.integer, np.zeros(count, np.bool_)),
    )
    if (outcome := resolve(elastic, None, deadline)).status is not Status.OPTIMAL:
        return None
    assert outcome.x is not None
    vertex = Vertex(held_fixed(elastic, outcome.x), outcome)
    needed = np.flatnonzero(~vertex.touching.lower[columns : columns + count])
    changes = [
        Change(limits[int(numbers[moved[place]])], float(signs[place] * vertex.value[columns + place]))
        for place in needed[np.argsort(moved[needed])]
    ]
    return Relaxation(changes, math.fsum(abs(change.by) for change in changes), vertex.value[: len(limits.variables)])


def _bounds_as_rows(limits: Limits) -> tuple[NDArray[np.intp], Program]:
    """The number of the limit behind each row, and the program with a row for each bound that may change."""
    program, soft = limits.program, limits.own.copy()
    rows, columns = program.matrix.shape
    all_rows, lower, upper, whole = split(soft, program)
    lower &= program.lower != 0
    upper &= (program.upper != 0) & ~(whole & (program.lower == 0) & (program.upper == 1))
    all_rows[:], whole[:] = True, False
    bounded = np.concatenate([np.flatnonzero(lower), np.flatnonzero(upper)])
    added = rows + np.arange(len(bounded)), bounded, np.ones(len(bounded))
    signs = np.repeat(np.array([AT_LEAST, AT_MOST], np.int8), [lower.sum(), upper.sum()])
    return np.flatnonzero(soft), Program(
        program.cost,
        with_entries(program.matrix, (rows + len(bounded), columns), *added),
        np.concatenate([program.rhs, program.lower[lower], program.upper[upper]]),
        np.concatenate([program.relations, signs]),
        False,
        np.where(lower, -np.inf, program.lower),
        np.where(upper, np.inf, program.upper),
        program.integer,
    )
