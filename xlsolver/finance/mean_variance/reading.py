"""Reads a mean-variance model from its sheet."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlsolver.errors import ModelError, one_of
from xlsolver.finance.given import Given
from xlsolver.finance.headers import SQUARES
from xlsolver.finance.mean_variance.goals import Aim, goal_of
from xlsolver.finance.mean_variance.market import refuse_square_returns, symmetric
from xlsolver.finance.mean_variance.portfolio import MeanVarianceModel
from xlsolver.finance.reading.limits import weight_bounds, weight_groups
from xlsolver.finance.reading.sheet import RiskSheet
from xlsolver.workbook.values import as_text

_USUAL_POINTS = 25
# Above these, a plain number more likely has lost its % sign, or is in percentage points squared.
_LIKELY_RATE, _LIKELY_VARIANCE = 0.9, 4.0
_ROUNDED = 0.02


def mean_variance_model(returns: Given | None, wanted: Sequence[Any], *others: Any) -> MeanVarianceModel:
    return MeanVarianceModel(returns, goal_of(*wanted), *others)


def mean_variance_arguments(cells: RiskSheet) -> Sequence[Any]:
    goal = cells.entry("Goal")
    aim = None if goal.is_blank else Aim.named(as_text(goal.value))
    if aim is None and not goal.is_blank:
        cells.entries.refuse(goal, f"Type {one_of(Aim)} there.")
    rates = [cells.setting(name, is_rate=True) for name in ("Least mean", "Greatest risk")]
    wanted = aim, *rates, cells.setting("Riskless rate", 0.0, is_rate=True), cells.setting("Risk aversion")
    if aim and aim.needs_aversion and wanted[-1] is None:
        cells.entries.refuse(
            cells.entry("Risk aversion"), "This goal needs one. Type a number such as 3: the higher, the more cautious."
        )
    limits = *weight_bounds(cells), weight_groups(cells), cells.setting("Frontier points", _USUAL_POINTS)
    if cells.main_corner in SQUARES:
        return None, wanted, _by_asset(cells, "Mean"), _covariance(cells), None, *limits
    refuse_square_returns(cells.scenarios())
    return cells.returns(), wanted, None, None, cells.probabilities(), *limits


def _by_asset(cells: RiskSheet, name: str) -> Given:
    rows = cells.asset_rows(name)
    if absent := [asset for asset in cells.asset_names if asset not in rows or not rows[asset][name].header]:
        raise ModelError(
            *cells.faults.messages,
            f"{absent[0]} is in the {cells.main_corner} table, but has no {name}. List it in a table headed Asset and "
            f"{name}.",
        )
    column = [rows[asset][name] for asset in cells.asset_names]
    values = [cells.entries.rate(entry, column, _LIKELY_RATE) for entry in column]
    return Given(f"The column {name}", np.array(values), lambda place: column[place].where)


def _covariance(cells: RiskSheet) -> Given:
    square = cells.square
    names = {name.casefold(): name for name in cells.asset_names}
    cells.faults.raise_any()
    matrix = symmetric(square._replace(rows=[names.get(str(row).casefold(), row) for row in square.rows or ()]))
    diagonal = np.diag(matrix.values)
    if cells.main_corner == "Correlation":
        matrix.refuse(
            np.diag(np.abs(diagonal - 1) > 1e-9),
            "An asset's correlation with itself is 1. If these are covariances, type Covariance in the top left cell.",
        )
        spreads = _by_asset(cells, "Volatility")
        spreads.refuse(spreads.values < 0, "A volatility cannot be negative.")
        return matrix._replace(values=matrix.values * np.outer(spreads.values, spreads.values))
    if np.allclose(diagonal, 1):
        raise ModelError(
            f"{matrix.name} has only 1 on its diagonal. If it holds correlations, type Correlation in that cell."
        )
    matrix.refuse(
        np.diag(diagonal > _LIKELY_VARIANCE),
        "Give covariances of fractions: a volatility of 20% is a variance of 0.04. Divide those of "
        "percentages by 10,000.",
    )
    if any(not row["Volatility"].is_blank for row in cells.asset_rows("Volatility").values()):
        spreads = _by_asset(cells, "Volatility")
        is_other = np.abs(spreads.values**2 - diagonal) > 2 * _ROUNDED * diagonal + 5e-5
        spreads.refuse(
            is_other,
            "That is not the square root of the asset's variance in the matrix. Mend one, or clear this column.",
        )
    return matrix
