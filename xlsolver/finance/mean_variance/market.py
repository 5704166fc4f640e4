"""The assets' means and covariances, from scenarios or as given."""

import bisect
import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.finance.given import Given, ScenarioMatrix, given, probabilities_of
from xlsolver.labels import in_order
from xlsolver.matrix import Floats

# As a correlation: far above the rounding of a calculated matrix, and below that of any typed one.
_ROUNDING = 1e-9
_MOST_NAMED, _MOST_SIFTED = 12, 100


class Market(NamedTuple):
    table: ScenarioMatrix
    """The returns, or else the covariances. Its columns name the assets."""
    means: Floats
    covariance: Floats
    chances: Floats | None = None
    """Of the scenarios, where there are any."""

    def risk(self, weights: Floats) -> float:
        """The standard deviation: 0 where it is only what rounding leaves of risks that cancel."""
        variance, spreads = float(weights @ self.covariance @ weights), np.sqrt(np.diag(self.covariance))
        noise = 1e-15 * (spreads @ np.abs(weights)) ** 2 + 1e-24 * spreads.max() ** 2
        return 0.0 if variance <= noise else math.sqrt(variance)


def market_of(returns: Any, probabilities: Any, means: Any, covariance: Any) -> Market:
    if returns is not None and means is None and covariance is None:
        table = ScenarioMatrix.of("returns", returns)
        refuse_square_returns(table.table)
        if len(table.names) < 2:
            raise ModelError(
                f"{table.table.name} has one scenario, and so no variance. Give a row for each of several."
            )
        chances = probabilities_of(probabilities, len(table.names), table.table.rows)
        # Measured from the first scenario, an asset that always pays the same has a variance of exactly 0.
        changes = table.values - table.values[0]
        deviations = (changes - chances @ changes) * np.sqrt(chances)[:, None]
        return Market(table, table.values[0] + chances @ changes, deviations.T @ deviations, chances)
    if returns is not None or means is None or covariance is None:
        raise ModelError("Give either returns, or both means and covariance.")
    if probabilities is not None:
        raise ModelError("Probabilities are for scenarios of returns. With means and a covariance, leave them out.")
    matrix, listed = symmetric(given("covariance", covariance)), given("means", means)
    if matrix.columns is None and listed.values.shape == matrix.values.shape[:1]:
        matrix = matrix._replace(columns=listed.rows)
    table = ScenarioMatrix.of("covariance", matrix)
    if listed.values.size != len(table.assets):
        raise ModelError(
            f"{listed.name} has {listed.values.size:,} values, for {len(table.assets):,} assets. Give one for each."
        )
    _check_semidefinite(matrix, table.assets)
    return Market(table, table.by_asset("means", listed).values, matrix.values)


def refuse_square_returns(table: Given) -> None:
    if table.rows and table.rows == table.columns:
        raise ModelError(
            f"{table.name} has the assets down its side too, so it holds no returns. Give it as the covariance, with "
            "means: on a sheet, type Covariance or Correlation in its top left cell."
        )


def symmetric(matrix: Given) -> Given:
    """With its rows in the order of its columns. One triangle is enough, as Excel's Analysis ToolPak gives it."""
    values = matrix.values
    if values.ndim != 2 or len(values) != values.shape[1] or not values.size:
        raise ModelError(f"{matrix.name} is not square. Give a row and a column for each asset.")
    count, labels = len(values), matrix.columns or matrix.rows
    order = in_order(matrix.name, list(matrix.rows or labels), list(labels)) if labels else list(range(count))

    def where(position: int) -> str:
        return matrix.where(order[position // count] * count + position % count)

    values = np.where(np.isnan(values[order]), values[order].T, values[order])
    whole = Given(matrix.name, values, where, labels, labels)
    whole.refuse(np.tril(~np.isfinite(values) | ~np.isfinite(values.T)), "Give a number for each pair of assets.")
    whole.refuse(np.diag(np.diag(values) < 0), "A variance cannot be negative.")
    spreads = np.sqrt(np.diag(values))
    for row, column in np.argwhere(np.abs(values - values.T) > _ROUNDING * np.outer(spreads, spreads))[:1].tolist():
        raise ModelError(
            f"{where(row * count + column)} holds {values[row, column]:.15g}, but {where(column * count + row)} holds "
            f"{values[column, row]:.15g}. They are for the same two assets: make them equal, or clear one."
        )
    return whole._replace(values=(values + values.T) / 2)


def _check_semidefinite(matrix: Given, assets: Sequence[Hashable]) -> None:
    spreads = np.sqrt(np.diag(matrix.values))
    spreads = np.where(spreads > 0, spreads, _ROUNDING * (spreads.max() or 1.0))
    correlations = matrix.values / np.outer(spreads, spreads)
    if not (places := _at_fault(correlations)):
        return
    *others, last = (str(assets[place]) for place in places[:_MOST_NAMED])
    more = f" (and {len(places) - _MOST_NAMED:,} more)" * (len(places) > _MOST_NAMED)
    cure = (
        f"Their correlation is outside -1 to 1: check {matrix.where(places[1] * len(assets) + places[0])}."
        if len(places) == 2
        else "Check their correlations. Work them all out from the same dates, and do not round them."
    )
    raise ModelError(
        f"{matrix.name} is not positive semidefinite: some mix of {', '.join(others)} and {last}{more} would have a "
        f"negative variance, which no returns can give. {cure}"
    )


def _at_fault(correlations: Floats) -> list[int]:
    """Assets whose correlations are impossible together, though possible without any one. Empty if all is well."""

    def is_impossible(places: list[int]) -> bool:
        return bool(np.linalg.eigvalsh(correlations[np.ix_(places, places)])[0] < -_ROUNDING)

    values, vectors = np.linalg.eigh(correlations)
    if values[0] >= -_ROUNDING:
        return []
    pair = [int(place) for place in np.unravel_index(np.argmax(np.abs(np.triu(correlations, 1))), correlations.shape)]
    if is_impossible(pair):
        return pair
    suspects: list[int] = np.argsort(-np.abs(vectors[:, 0])).tolist()
    places = suspects[: bisect.bisect_left(range(len(suspects)), True, 1, key=lambda n: is_impossible(suspects[:n]))]
    if len(places) > _MOST_SIFTED:
        return places
    for place in places[::-1]:
        if is_impossible(fewer := [other for other in places if other != place]):
            places = fewer
    return sorted(places)
