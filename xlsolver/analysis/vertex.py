"""An optimal basis, with every zero told apart from what rounding left of it.

Vectors have an entry for each variable and then for each row's activity, as a basis has. No tolerance is absolute:
each entry is judged against the sums that it was computed from, which a solve with a scrambled vector of their sizes
carries through the basis (the statistical estimate of Kenney and Laub). So the model's units make no difference.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.engine.factor import BasisFactor
from xlsolver.engine.outcome import BASIC, Outcome
from xlsolver.matrix import Floats, Matrix
from xlsolver.program import Program

Mask = NDArray[np.bool_]

# Some thousands of roundings, and still less than one unit in hundreds of billions.
NOISE = 1e-12


class Sides(NamedTuple):
    """Picks out some lower and some upper bounds."""

    lower: Mask
    upper: Mask

    def first(self, count: int) -> "Sides":
        return Sides(self.lower[:count], self.upper[:count])


def magnitudes(matrix: Matrix) -> Matrix:
    if matrix.is_dense:
        return Matrix(matrix.shape, np.abs(matrix.to_dense()))
    return Matrix(matrix.shape, matrix.columns._replace(value=np.abs(matrix.columns.value)))


def unit(position: int, count: int) -> Floats:
    vector = np.zeros(count)
    vector[position] = 1.0
    return vector


def scrambled(count: int, seed: int = 1) -> Floats:
    """Weights of either sign and of size 1 to 2, the same on every run, that no model's numbers will cancel."""
    wave = np.sin((np.arange(count) + 1.0) ** 2 * seed)
    return np.asarray(wave + np.copysign(1.0, wave))


class Vertex:
    def __init__(self, program: Program, outcome: Outcome) -> None:
        assert outcome.basis is not None and outcome.x is not None and outcome.activity is not None
        self.program, self.outcome, self.basis = program, outcome, outcome.basis
        self.columns = len(program.cost)
        row_lower, row_upper = program.row_bounds()
        self.lower = np.concatenate([program.lower, row_lower])
        self.upper = np.concatenate([program.upper, row_upper])
        self.value = np.concatenate([outcome.x, outcome.activity])
        self._factor = BasisFactor(program, outcome.basis)
        self._sizes = magnitudes(program.matrix)

    @cached_property
    def noise(self) -> Floats:
        """How far rounding may have moved each value."""
        return self._noise_of(self.value)

    @cached_property
    def touching(self) -> Sides:
        """The bounds that the plan is on."""
        return Sides(self.value - self.lower <= self.noise, self.upper - self.value <= self.noise)

    @cached_property
    def price_noise(self) -> Floats:
        assert self.outcome.duals is not None
        duals, basic = self.outcome.duals, self._factor.basic
        sums = self._column_sums(np.abs(duals))
        sums[: self.columns] += np.abs(self.program.cost)
        residual = np.concatenate([self.program.cost - self.program.matrix.transposed_times(duals), duals])
        return NOISE * sums + self._column_sums(_carried(self._factor.solve_transposed, sums[basic], residual[basic]))

    @cached_property
    def priced(self) -> Sides:
        """The bounds that it would cost something to leave. The optimal plans are just those that stay on them."""
        assert self.outcome.duals is not None and self.outcome.reduced_costs is not None
        price = np.concatenate([self.outcome.reduced_costs, self.outcome.duals]) * (-1 if self.program.maximise else 1)
        outside = self.basis != BASIC
        return Sides(
            outside & (price > self.price_noise) & self.touching.lower,
            outside & (price < -self.price_noise) & self.touching.upper,
        )

    @cached_property
    def tied(self) -> Mask:
        """What can enter the basis at no cost."""
        return np.asarray((self.basis != BASIC) & (self.lower < self.upper) & ~self.priced.lower & ~self.priced.upper)

    @cached_property
    def along_ties(self) -> Floats:
        """A change that costs nothing, in which all that is tied takes part."""
        push = self.tied * scrambled(len(self.tied))
        return self.response(push) if push.any() else push

    @cached_property
    def loose(self) -> Mask:
        """All that may differ between optimal plans."""
        return np.asarray(self.along_ties != 0)

    @cached_property
    def is_degenerate(self) -> bool:
        return bool(((self.basis == BASIC) & (self.touching.lower | self.touching.upper)).any())

    def response(self, push: Floats) -> Floats:
        """The whole change when what is outside the basis changes by `push`."""
        change = push.copy()
        change[self._factor.basic] = -self._factor.solve(self._residual(push))
        return np.where(np.abs(change) > self._noise_of(change), change, 0.0)

    def _residual(self, vector: Floats) -> Floats:
        return self.program.matrix.times(vector[: self.columns]) - vector[self.columns :]

    def _column_sums(self, row_sizes: Floats) -> Floats:
        return np.concatenate([self._sizes.transposed_times(row_sizes), row_sizes])

    def _noise_of(self, vector: Floats) -> Floats:
        sums = self._sizes.times(np.abs(vector[: self.columns])) + np.abs(vector[self.columns :])
        noise = NOISE * np.abs(vector)
        noise[self._factor.basic] += _carried(self._factor.solve, sums, self._residual(vector))
        return noise


def _carried(solve: Callable[[Floats], Floats], sums: Floats, residual: Floats) -> Floats:
    """The error in a solve: what rounding in these sums could cause, and what the residual shows that it did."""

    def size_of(vector: Floats) -> Floats:
        largest = np.abs(vector).max(initial=0.0)
        return np.abs(solve(vector / largest)) * largest if largest else np.zeros(len(vector))

    possible = np.maximum(*(size_of(sums * scrambled(len(sums), seed)) for seed in (1, 2)))
    return np.asarray(NOISE * possible + 4 * size_of(residual))
