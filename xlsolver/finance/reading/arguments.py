"""Reads a risk or pricing model from its settings, its matrix and its tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.finance.arbitrage import USUAL_THRESHOLD, ArbitrageModel
from xlsolver.finance.bounds import BoundsModel
from xlsolver.finance.cover import CoverModel
from xlsolver.finance.given import Given
from xlsolver.finance.mean_variance.reading import mean_variance_arguments, mean_variance_model
from xlsolver.finance.portfolio import PortfolioModel
from xlsolver.finance.reading.limits import weight_bounds, weight_groups
from xlsolver.finance.reading.sheet import RiskSheet
from xlsolver.finance.replication import ReplicationModel
from xlsolver.finance.report import RiskResult, risk_report
from xlsolver.finance.state_pricing import StatePriceModel
from xlsolver.model import Model
from xlsolver.modelling.sheet_model import Answer, Options, SheetModel
from xlsolver.program import Status
from xlsolver.solution import Solution
from xlsolver.workbook.address import quote_sheet
from xlsolver.workbook.protocol import Cells


class Problem(Protocol):
    model: Model

    def solve(self, engine: str, time_limit: float | None) -> RiskResult: ...


@dataclass(kw_only=True)
class RiskModel(SheetModel):
    problem: Problem

    def solve(self, options: Options) -> Solution:
        return self.problem.solve(options.engine, options.time_limit).solution

    def answer(self, options: Options) -> Answer:
        """The Result sheet has the duals in finance terms, so the Sensitivity sheet is seldom needed."""
        report = risk_report(self.problem.solve(options.engine, options.time_limit))
        is_wanted = report.solution.is_linear and (options.thorough or report.solution.status is not Status.OPTIMAL)
        return Answer(
            report.solution, [], [partial(report.page, self.sheet)], report.summary(), report.details(), is_wanted
        )


def read_risk_model(book: Cells, sheet: str) -> RiskModel:
    cells = RiskSheet(book, sheet)
    build, arguments = read_arguments(cells)
    problem = build(*arguments)
    return RiskModel(
        sheet=sheet,
        model=problem.model,
        kind="a risk or pricing model",
        sources=cells.sources(),
        problem=problem,
        is_linear=build is not mean_variance_model,
    )


def read_arguments(cells: RiskSheet) -> tuple[Callable[..., Problem], Sequence[Any]]:
    """The model's class, and what to make it of."""
    build: Callable[..., Problem]
    arguments: Sequence[Any]
    match cells.name:
        case "fx":
            build, arguments = (
                ArbitrageModel,
                (cells.quotes("Rates"), cells.quotes("Ask"), cells.setting("Threshold", USUAL_THRESHOLD)),
            )
        case "cover":
            build, arguments = (
                CoverModel,
                (
                    _prices(cells),
                    cells.scenarios(),
                    cells.column("Requirement"),
                    cells.setting("Shortfall share"),
                    cells.probabilities(),
                ),
            )
        case "state-prices":
            build, arguments = StatePriceModel, (_prices(cells), cells.scenarios(), cells.asset("Numeraire"))
        case "price-bounds":
            build, arguments = BoundsModel, (_prices(cells), cells.scenarios(), cells.column("New payoff"))
        case "replicate":
            build, arguments = ReplicationModel, (cells.scenarios(), cells.column("Target"))
        case "mean-variance":
            build, arguments = mean_variance_model, mean_variance_arguments(cells)
        case _:
            build, arguments = PortfolioModel, _portfolio(cells)
    cells.finish()
    return build, arguments


def _prices(cells: RiskSheet) -> Given:
    rows = cells.asset_rows("Price")
    if absent := [name for name in cells.asset_names if name not in rows]:
        raise ModelError(
            *cells.faults.messages,
            f"{absent[0]} on {quote_sheet(cells.sheet)} has no price. If it is an asset, list it in a table headed "
            'Asset and Price. If it holds probabilities, head it Probability; if neither, type "Note:" in front of it.',
        )
    entries = [rows[name]["Price"] for name in cells.asset_names]
    return Given(
        "The prices",
        np.array([cells.entries.number(entry, if_missing="Type today's price there.") for entry in entries]),
        lambda place: entries[place].where,
    )


def _portfolio(cells: RiskSheet) -> Sequence[Any]:
    weights = weight_bounds(cells)
    level = cells.setting("Level", 0.95) if cells.name == "cvar" else None
    limits = cells.setting("Least mean", is_rate=True), cells.setting("Greatest risk", is_rate=True)
    return (
        cells.returns(),
        level,
        *limits,
        cells.probabilities(),
        *weights,
        weight_groups(cells),
        cells.setting("Frontier points", 0),
    )
