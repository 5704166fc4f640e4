"""Seeded degenerate programs in whole numbers, and the same programs in awkward units."""

from typing import NamedTuple

import numpy as np
import pytest

from tests.support.data import TEXTBOOK
from tests.support.programs import random_program, reference
from xlsolver import Model, Status
from xlsolver.matrix import Matrix


class Units(NamedTuple):
    """A plain program's variables, right-hand sides and objective, times these, are the restated program's."""

    x: np.ndarray
    b: np.ndarray
    objective: float

    @property
    def c(self):
        return self.objective / self.x


def restated(program, seed):
    """One seed in three keeps the units, one counts in hundreds of billions, and one gives each its own unit."""
    rows, columns = program.matrix.shape
    rng, spread = np.random.default_rng(seed), 3.0 * (seed % 3 == 2)
    amount = 1.37e11 if seed % 3 == 1 else 1.0
    x, b = (amount * 10 ** rng.uniform(-spread, spread, count) for count in (columns, rows))
    units = Units(x, b, amount * 10 ** rng.uniform(-spread, spread))
    changed = program._replace(
        cost=program.cost * units.c,
        matrix=Matrix((rows, columns), program.matrix.to_dense() * (b[:, None] / x)),
        rhs=program.rhs * b,
        lower=program.lower * x,
        upper=program.upper * x,
        constant=program.constant * units.objective,
    )
    return Model.from_program(changed), units


def small_program(seed, solvable=True):
    return random_program(seed, 2 + seed % 5, 3 + seed % 7, 0.6, solvable=solvable)


def seeds_of(status, count):
    found = (seed for seed in range(100 * count) if reference(small_program(seed, False))[0] is status)
    return [next(found) for _ in range(count)]


def textbook(name):
    return Model(**TEXTBOOK[name]["problem"])


def best(program, **changes):
    """HiGHS's optimum, or NaN."""
    return reference(program._replace(**changes))[1]


def is_feasible(program):
    return reference(program._replace(cost=0 * program.cost))[0] is Status.OPTIMAL


def near(value, tolerance=1e-7):
    return pytest.approx(value, rel=tolerance, abs=tolerance, nan_ok=True)
