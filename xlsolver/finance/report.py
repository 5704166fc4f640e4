"""What each risk and pricing model has found, as facts and tables. Its sheet, JSON and cell formula all show these."""

import math
from typing import Any

from xlsolver.finance.arbitrage import CurrencyArbitrage
from xlsolver.finance.bounds import PriceBounds
from xlsolver.finance.cover import Cover
from xlsolver.finance.portfolio import Portfolio
from xlsolver.finance.portfolio_report import portfolio_report
from xlsolver.finance.replication import Replication
from xlsolver.finance.report_parts import ASSET, CHARTED, RiskReport, Section, section
from xlsolver.finance.state_pricing import StatePrices
from xlsolver.modelling.result_table import Field, ResultTable
from xlsolver.modelling.sensitivity import NO_OPTIMUM
from xlsolver.program import Status
from xlsolver.workbook.number_formats import without_noise
from xlsolver.workbook.style import PERCENT

RiskResult = Cover | Portfolio | CurrencyArbitrage | StatePrices | PriceBounds | Replication

_SCENARIO = Field("scenario", "Scenario")
_HOLDINGS, _HOLDING, _OUTCOMES = (
    Field("holdings", "Holdings"),
    Field("holding", "Holding"),
    Field("outcomes", "Outcomes"),
)
_STATE_PRICES = Field("state_prices", "State prices")
_LOWEST, _HIGHEST = Field("at_the_lowest", "At the lowest"), Field("at_the_highest", "At the highest")
_COST, _ARBITRAGE = Field("cost", "Cost"), Field("arbitrage", "Arbitrage")
_ARBITRAGES = {"A": "money now, and no loss later", "B": "no cost now, no loss later, and a gain in some scenario"}


def risk_report(result: RiskResult) -> RiskReport:
    """With no optimum it has only the verdict, and a frontier if there is one."""
    match result:
        case Cover():
            report, cure = (
                _cover(result),
                "No long portfolio meets the requirement. Add an asset that pays where it is short.",
            )
        case Portfolio():
            report, cure = (
                portfolio_report(result),
                "No portfolio keeps to all the limits. Lower the least mean, or loosen a limit.",
            )
        case Replication():
            report, cure = (
                _replication(result),
                "No portfolio of these instruments matches the target. Add instruments.",
            )
        case PriceBounds():
            report, cure = (
                _bounds(result),
                "No portfolio bounds this payoff from either side. Add an asset that always pays.",
            )
        case StatePrices():
            report, cure = _state_prices(result), ""
        case CurrencyArbitrage():
            report, cure = _currencies(result), ""
    if result.status is Status.OPTIMAL:
        return report
    kept = {heading: part for heading, part in report.sections.items() if heading in CHARTED}
    verdict = cure if result.status is Status.INFEASIBLE else NO_OPTIMUM[result.status]
    return report._replace(verdict=verdict if result.solution.is_linear else "", facts={}, sections=kept)


def _cover(cover: Cover) -> RiskReport:
    holdings = {_HOLDING: cover.holdings, Field("implied_price", "Implied price"): cover.implied_prices}
    surplus = without_noise(cover.surplus, cover.solution.rhs)
    scenarios = {Field("surplus", "Surplus"): surplus, Field("marginal_cost", "Marginal cost"): cover.marginal_costs}
    sections = {
        _HOLDINGS: section(
            "An asset is not bought while it costs more than its implied price.", ASSET, cover.assets, holdings
        ),
        _OUTCOMES: section(
            "A unit more of the requirement costs at least the marginal cost.", _SCENARIO, cover.scenarios, scenarios
        ),
    }
    shortfall = cover.expected_shortfall if (surplus < 0).any() else 0.0
    return RiskReport(
        "Scenario cover",
        cover.solution,
        "",
        {_COST: cover.cost, Field("expected_shortfall", "Expected shortfall"): shortfall},
        sections,
    )


def _currencies(found: CurrencyArbitrage) -> RiskReport:
    sections = {}
    verdict = "There is no arbitrage above the threshold, among any of the currencies."
    if found.found:
        verdict = f"Arbitrage: {' to '.join(str(trade.sell) for trade in (*found.trades, found.trades[0]))}."
        columns = [
            Field("sell", "Sell"),
            Field("amount", "Amount", "#,##0.000000"),
            Field("rate", "Rate", "#,##0.000000"),
            Field("buy", "Buy"),
            Field("proceeds", "Proceeds", "#,##0.000000"),
        ]
        rows = [trade._replace(sell=str(trade.sell), buy=str(trade.buy)) for trade in found.trades]
        sections[Field("trades", "Trades")] = Section(
            "The round trip that gains most for each trade, starting with 1.", ResultTable(columns, rows)
        )
    elif math.isnan(found.values[0]):
        verdict += " A blank is no trade, and some currencies have no quoted way there and back."
    else:
        note = f"Values in {found.currencies[0]} that no quote beats by more than the threshold, which proves it."
        sections[Field("values", "Values")] = section(
            note,
            Field("currency", "Currency"),
            found.currencies,
            {Field("value", "Value", "#,##0.000000"): found.values},
        )
    facts = {_ARBITRAGE: found.found, Field("gain", "Gain"): found.gain}
    return RiskReport("Currency arbitrage", found.solution, verdict, facts, sections, in_percent=True)


def _state_prices(found: StatePrices) -> RiskReport:
    facts: dict[Field, Any] = {_ARBITRAGE: found.arbitrage or "none", Field("complete", "Complete"): found.complete}
    if found.arbitrage:
        verdict = f"There is an arbitrage of type {found.arbitrage}: {_ARBITRAGES[found.arbitrage]}."
        sections = {
            _HOLDINGS: section("A negative holding is sold short.", ASSET, found.assets, {_HOLDING: found.holdings}),
            _OUTCOMES: section(
                "",
                _SCENARIO,
                found.scenarios,
                {Field("payoff", "Payoff"): without_noise(found.payoffs, found.holdings)},
            ),
        }
        return RiskReport("State prices", found.solution, verdict, facts | {_COST: found.cost}, sections)
    verdict = "There is no arbitrage. " + (
        "The market is complete, so these are the only state prices."
        if found.complete
        else "The market is incomplete. Of its many state prices, these have the largest smallest one."
    )
    columns = {
        Field("state_price", "State price"): found.state_prices,
        Field("probability", "Probability", PERCENT): found.probabilities,
    }
    note = (
        "A state price is today's price of 1 in that scenario alone. Probabilities are risk-neutral, for the numeraire."
    )
    facts[Field("numeraire", "Numeraire")] = "none" if found.numeraire is None else str(found.numeraire)
    return RiskReport(
        "State prices",
        found.solution,
        verdict,
        facts,
        {_STATE_PRICES: section(note, _SCENARIO, found.scenarios, columns)},
    )


def _bounds(found: PriceBounds) -> RiskReport:
    note = "Below the lowest price, buy the payoff and sell that hedge. Above the highest, sell it and buy that hedge."
    hedges = section(note, ASSET, found.assets, {_LOWEST: found.lowest_hedge, _HIGHEST: found.highest_hedge})
    duals = {
        _LOWEST: found.lowest_state_prices,
        _HIGHEST: found.highest_state_prices,
    }
    prices = section("Those that value the payoff at each bound.", _SCENARIO, found.scenarios, duals)
    meet = math.isclose(found.lowest, found.highest, rel_tol=1e-9, abs_tol=1e-12)
    verdict = "The bounds meet: the assets fix this payoff's price." if meet else ""
    facts = {
        Field("lowest_price", "Lowest price"): found.lowest,
        Field("highest_price", "Highest price"): found.highest,
    }
    return RiskReport(
        "Price bounds", found.solution, verdict, facts, {Field("hedges", "Hedges"): hedges, _STATE_PRICES: prices}
    )


def _replication(found: Replication) -> RiskReport:
    note = "A unit more of the target adds at least this to the total holding."
    sections = {
        _HOLDINGS: section("A negative holding is sold short.", ASSET, found.assets, {_HOLDING: found.holdings}),
        _OUTCOMES: section(
            note, _SCENARIO, found.scenarios, {Field("marginal_holding", "Marginal holding"): found.marginal_holdings}
        ),
    }
    facts = {
        Field("total_holding", "Total holding"): found.total_holding,
        Field("instruments_used", "Instruments used"): int((without_noise(found.holdings) != 0).sum()),
    }
    return RiskReport("Sparse replication", found.solution, "", facts, sections)
