"""The risk and pricing models as cell formulas. Each spills its facts, and then its tables."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from xlsolver.cell_functions.spec import TIME_LIMIT, Argument, CellFunction, NoAnswer
from xlsolver.tables.blocks import Block, Faults
from xlsolver.workbook.values import CellValue, Grid, as_text

if TYPE_CHECKING:
    from xlsolver.finance.given import Given

_PRICES = Argument("prices", "Today's price of each asset: a row or a column.")
_PAYOFFS = Argument("payoffs", "What each asset pays: a row for each scenario and a column for each asset.")
_RETURNS = Argument("returns", "Each asset's return: a row for each scenario and a column for each asset.")
_LEVEL = Argument("level", "The confidence level. Left out, 95%.", True)
_PROBABILITIES = Argument("probabilities", "One for each scenario, adding up to 1. Left out, all are equal.", True)
_LIMITS = (
    Argument("min_mean", "The least mean return.", True),
    Argument(
        "max_risk", "The greatest risk. If given, the mean is made greatest; if not, the risk is made least.", True
    ),
    _PROBABILITIES,
    Argument("lower", "The least weight of each asset, or one for all. Left out or blank, 0.", True),
    Argument("upper", "The greatest weight of each asset, or one for all. Left out or blank, no limit.", True),
    Argument("frontier", "How many points of the efficient frontier to add. Left out, none.", True),
)
_GOAL = Argument("goal", "Variance, mean, Sharpe, or a utility: quadratic, exponential, logarithmic or power.", True)
# What a blank cell stands for. Anywhere else it is a fault.
_BLANKS = {"lower": 0.0, "upper": math.inf, "rates": math.nan, "asks": math.nan, "covariance": math.nan}
_HISTORIES = ("returns", "losses", "prices")


def _function(name: str, summary: str, target: str, *arguments: Argument) -> CellFunction:
    """`target` names a function of `xlsolver.finance`, which is imported only when a formula needs it."""

    def call(*blocks: Block | None) -> Grid:
        from xlsolver import finance
        from xlsolver.finance.reading.grids import NO_HISTORY, as_given

        faults = Faults()
        given: dict[str, Given | str | None] = {
            argument.name: as_given(
                block._replace(if_missing=NO_HISTORY if argument.name in _HISTORIES else ""),
                faults,
                _BLANKS.get(argument.name),
            )
            for argument, block in zip(arguments, blocks, strict=True)
            if block is not None and argument is not _GOAL
        }
        if _GOAL in arguments and (goal := blocks[arguments.index(_GOAL)]) is not None:
            given[_GOAL.name] = " ".join(map(as_text, goal.flat())).strip() or None
        faults.raise_any()
        return _spill(getattr(finance, target), given)

    return CellFunction(name, summary, arguments, call)


def _spill(function: Callable[..., Any], given: dict[str, Any]) -> Grid:
    from xlsolver.finance import var_and_cvar
    from xlsolver.finance.given import scalar
    from xlsolver.finance.report import risk_report

    if function is var_and_cvar:
        return [[label, value] for label, value in zip(("VaR", "CVaR"), function(**given), strict=True)]
    if "covariance" in given:
        given["means"] = given.pop("returns")
    if "numeraire" in given:
        given["numeraire"] = f"Asset {scalar('numeraire', given['numeraire']):g}"
    report = risk_report(function(**given, time_limit=TIME_LIMIT))
    if not report.facts:
        raise NoAnswer(report.verdict or report.solution.message)
    grid: Grid = [[label.header, value] for label, value in report.facts.items()]
    for _, table in report.sections.values():
        grid += [
            [],
            [column.header for column in table.columns],
            *([_shown(value) for value in row] for row in table.rows),
        ]
    return grid


def _shown(value: CellValue) -> CellValue:
    """A figure that does not apply is left empty: #N/A would say that the formula has no answer."""
    return None if isinstance(value, float) and math.isnan(value) else value


FUNCTIONS = (
    _function(
        "LPCOVER",
        "The cheapest long portfolio that meets a requirement in every scenario.",
        "scenario_cover",
        _PRICES,
        _PAYOFFS,
        Argument("requirement", "What is needed in each scenario, or one amount for all."),
        Argument("shortfall_share", "The expected shortfall allowed, as a share of the expected requirement.", True),
        _PROBABILITIES,
    ),
    _function(
        "LPCVAR",
        "The value at risk and the conditional value at risk of a sample of losses.",
        "var_and_cvar",
        Argument("losses", "The loss in each scenario. A gain is negative."),
        _LEVEL,
        _PROBABILITIES,
    ),
    _function(
        "LPCVARPORTFOLIO",
        "The portfolio of least CVaR, or of greatest mean.",
        "cvar_portfolio",
        _RETURNS,
        _LEVEL,
        *_LIMITS,
    ),
    _function(
        "LPMADPORTFOLIO",
        "The portfolio of least mean absolute deviation, or of greatest mean.",
        "mad_portfolio",
        _RETURNS,
        *_LIMITS,
    ),
    _function(
        "LPMEANVARIANCE",
        "The portfolio of least variance, or of greatest mean, Sharpe ratio or utility.",
        "mean_variance_portfolio",
        Argument("returns", "A row for each scenario and a column for each asset. With covariance, the assets' means."),
        _GOAL,
        _LIMITS[0],
        Argument(
            "max_risk", "The greatest standard deviation. If given with no goal, the mean is made greatest.", True
        ),
        *_LIMITS[2:],
        Argument("riskless_rate", "For the Sharpe ratio, over the same period as the returns. Left out, 0.", True),
        Argument("risk_aversion", "For a utility: the higher, the more cautious. Such as 3.", True),
        Argument("covariance", "The assets' covariance matrix, in place of scenarios.", True),
    ),
    _function(
        "LPFX",
        "A profitable round trip among currencies, if there is one.",
        "currency_arbitrage",
        Argument("rates", "What selling 1 of the row's currency brings in the column's. A blank is no trade."),
        Argument("asks", "What buying 1 of the row's currency costs in the column's.", True),
        Argument("threshold", "The gain for each trade that is put down to rounding. Left out, 0.01%.", True),
    ),
    _function(
        "LPSTATEPRICES",
        "Positive state prices and risk-neutral probabilities, or else an arbitrage.",
        "state_prices",
        _PRICES,
        _PAYOFFS,
        Argument("numeraire", "The number of its column. Left out, the first asset that always pays.", True),
    ),
    _function(
        "LPPRICEBOUNDS",
        "The lowest and highest price of a new payoff that allow no arbitrage, with their hedges.",
        "price_bounds",
        _PRICES,
        _PAYOFFS,
        Argument("new_payoff", "What it pays in each scenario."),
    ),
    _function(
        "LPREPLICATE",
        "The smallest holdings that match a payoff exactly.",
        "replicate",
        _PAYOFFS,
        Argument("target", "The payoff to match, in each scenario."),
    ),
)
