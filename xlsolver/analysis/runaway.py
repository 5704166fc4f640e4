"""Why a program is unbounded: the variables that run away together."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.resolving import Unsettled, resolve
from xlsolver.analysis.vertex import NOISE
from xlsolver.engine.outcome import Outcome
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status


class Runaway(NamedTuple):
    """Any plan stays within every limit as these variables take one step after another."""

    names: list[Hashable]
    positions: list[int]
    steps: Floats
    """The largest is 1 or -1."""
    objective_step: float


def find_runaway(
    program: Program, outcome: Outcome, variables: Sequence[Hashable], deadline: float = math.inf
) -> Runaway:
    if outcome.ray is None:
        outcome = resolve(program._replace(integer=None), None, deadline)
    if outcome.status is not Status.UNBOUNDED or outcome.ray is None:
        raise Unsettled("No direction could be found in which the objective improves without end.")
    ray = without_dust(program, outcome.ray)
    positions = np.flatnonzero(ray[: len(variables)]).tolist()
    ray = ray / np.abs(ray[positions]).max()
    return Runaway([variables[index] for index in positions], positions, ray[positions], float(program.cost @ ray))


def without_dust(program: Program, ray: Floats) -> Floats:
    """Zero for an entry too small to count, both beside the others and by its effect on the rows."""
    _, column, value = program.matrix.triplets()
    sizes = np.abs(ray)
    effects = np.bincount(column, np.abs(value), len(ray)) * sizes
    return np.where((sizes > NOISE * sizes.max()) | (effects > NOISE * effects.max()), ray, 0.0)
