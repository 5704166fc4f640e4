"""The report of a portfolio, by any measure of risk."""

import math
from typing import Any

from xlsolver.finance.mean_variance.goals import Aim
from xlsolver.finance.mean_variance.portfolio import MeanVariancePortfolio
from xlsolver.finance.portfolio import Frontier, Portfolio
from xlsolver.finance.report_parts import ASSET, CORNERS, FRONTIER, MEAN, RiskReport, Section, section
from xlsolver.modelling.result_table import Field, ResultTable
from xlsolver.workbook.style import PERCENT

_CVAR, _MAD = Field("cvar", "CVaR", PERCENT), Field("mad", "MAD", PERCENT)
_DEVIATION = Field("standard_deviation", "Standard deviation", PERCENT)
_EFFECT = Field("marginal_effect", "Marginal effect")
_MOST_FRONTIER_WEIGHTS = 30
_AIMS = {Aim.VARIANCE: "standard deviation", Aim.MEAN: "mean return", Aim.SHARPE: "Sharpe ratio"}


def portfolio_report(found: Portfolio) -> RiskReport:
    if isinstance(found, MeanVariancePortfolio):
        return _mean_variance(found)
    risk = _CVAR if "VaR" in found.solution.variables[len(found.assets) : len(found.assets) + 1] else _MAD
    goal = "mean return" if found.solution.program.maximise else risk.header
    facts = {MEAN: found.mean, risk: found.risk} | ({Field("var", "VaR"): found.var} if risk == _CVAR else {})
    sections = _weights(found, goal) | _frontier(found, risk, risk.header)
    return RiskReport(f"{risk.header} portfolio", found.solution, "", facts, sections, in_percent=True)


def _mean_variance(found: MeanVariancePortfolio) -> RiskReport:
    figures = {
        MEAN: found.mean,
        _DEVIATION: found.risk,
        Field("sharpe_ratio", "Sharpe ratio", "0.000"): found.sharpe_ratio,
        Field("certainty_equivalent", "Certainty equivalent"): found.certainty_equivalent,
    }
    facts: dict[Field, Any] = {Field("goal", "Goal", "General"): str(found.goal.aim)}
    facts |= {label: value for label, value in figures.items() if not math.isnan(value)}
    sections = _weights(found, _AIMS.get(found.goal.aim, "certainty equivalent"))
    if found.corners is not None:
        note = "At each, an asset or a group meets or leaves a limit. Between two, the frontier is a mix of them."
        sections[CORNERS] = _points(note, Field("corner", "Corner"), found, found.corners, _DEVIATION)
    sections |= _frontier(found, _DEVIATION, "standard deviation")
    return RiskReport("Mean-variance portfolio", found.solution, "", facts, sections, in_percent=True)


def _weights(found: Portfolio, goal: str) -> dict[Field, Section]:
    weights = {Field("weight", "Weight", PERCENT): found.weights, _EFFECT: found.weight_prices}
    note = f"Marginal effect is the change in the {goal}, at best, for each unit more of an asset at its limit."
    sections = {Field("weights", "Weights"): section(note, ASSET, found.assets, weights)}
    if found.limit_prices:
        table = ResultTable([Field("limit", "Limit"), _EFFECT], list(found.limit_prices.items()))
        note = f"The change in the {goal} for each unit that the limit rises, at best."
        sections[Field("limits", "Limits")] = Section(note, table)
    return sections


def _frontier(found: Portfolio, risk: Field, in_words: str) -> dict[Field, Section]:
    if found.frontier is None:
        return {}
    note = f"The least {in_words} for each mean, within the position and group limits."
    return {FRONTIER: _points(note, Field("point", "Point"), found, found.frontier, risk)}


def _points(note: str, kind: Field, found: Portfolio, points: Frontier, risk: Field) -> Section:
    columns = {MEAN: points.means, risk: points.risks}
    if len(found.assets) <= _MOST_FRONTIER_WEIGHTS:
        columns |= {
            Field("_".join([*str(asset).lower().split(), "weight"]), f"{asset} weight", "0.0%"): column
            for asset, column in zip(found.assets, points.weights.T, strict=True)
        }
    return section(note, kind, range(1, len(points.means) + 1), columns)
