"""What each risk and pricing model has found, as facts and tables. Its sheet, JSON and cell formula all show these."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from xlsolver.finance.arbitrage import CurrencyArbitrage
from xlsolver.finance.bounds import PriceBounds
from xlsolver.finance.cover import Cover
from xlsolver.finance.portfolio import Portfolio
from xlsolver.finance.replication import Replication
from xlsolver.finance.state_pricing import StatePrices
from xlsolver.matrix import Floats
from xlsolver.modelling.result_table import NamedTable, json_key, results_page
from xlsolver.modelling.sensitivity import NO_OPTIMUM
from xlsolver.program import Status
from xlsolver.solution import Solution
from xlsolver.workbook import style
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.number_formats import spell, without_noise
from xlsolver.workbook.page import Column, Page
from xlsolver.workbook.style import PERCENT

RiskResult = Cover | Portfolio | CurrencyArbitrage | StatePrices | PriceBounds | Replication

FRONTIER = "Frontier"
_ARBITRAGES = {"A": "money now, and no loss later", "B": "no cost now, no loss later, and a gain in some scenario"}
_MOST_FRONTIER_WEIGHTS = 30


class Section(NamedTuple):
    note: str
    table: NamedTable


class RiskReport(NamedTuple):
    title: str
    solution: Solution
    verdict: str
    facts: Mapping[str, Any]
    sections: Mapping[str, Section]
    in_percent: bool = False

    def details(self) -> dict[str, Any]:
        tables = {json_key(heading): section.table.records() for heading, section in self.sections.items()}
        return {json_key(label): value for label, value in self.facts.items()} | tables

    def summary(self) -> list[str]:
        lines = [self.verdict] if self.verdict else []
        for label, value in self.facts.items():
            number = isinstance(value, float) and (f"{value:.3%}" if self.in_percent else spell(value))
            lines.append(f"{label}: {number or _in_words(value)}")
        return lines

    def page(self, sheet: str) -> Page:
        page = results_page(self.title, sheet, self.solution.status, "Result")
        for label, value in self.facts.items():
            page.fact(label, _in_words(value), PERCENT if self.in_percent else None, style.LABEL)
        for text in filter(None, (self.verdict, self.solution.message)):
            page.paragraph(text, style.PLAIN if self.facts else style.WARNING)
        corner = page.reserve_chart() if FRONTIER in self.sections else None
        for heading, (note, table) in self.sections.items():
            columns = table.draw(page, heading, note)
            if corner is not None and heading == FRONTIER:
                series = [Series(FRONTIER, columns[2], columns[1], "line and points")]
                chart = Chart("Efficient frontier", series, table.columns[2].header, "Mean return", scatter=True)
                page.charts.append((corner, chart._replace(x_format="0.0%", y_format="0.00%")))
        return page


def _in_words(value: Any) -> Any:
    return ("yes" if value else "no") if isinstance(value, bool) else value


def _section(note: str, kind: str, labels: Sequence[object], columns: Mapping[Any, Floats]) -> Section:
    """A key of `columns` is a Column, or just its header."""
    headers = [Column(kind), *(Column(header) if isinstance(header, str) else header for header in columns)]
    cleaned = (without_noise(values).tolist() for values in columns.values())
    return Section(note, NamedTable(headers, list(zip(map(str, labels), *cleaned, strict=True))))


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
                _portfolio(result),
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
    kept = {heading: section for heading, section in report.sections.items() if heading == FRONTIER}
    return report._replace(
        verdict=cure if result.status is Status.INFEASIBLE else NO_OPTIMUM[result.status], facts={}, sections=kept
    )


def _cover(cover: Cover) -> RiskReport:
    holdings = {"Holding": cover.holdings, "Implied price": cover.implied_prices}
    scenarios = {"Surplus": without_noise(cover.surplus, cover.solution.rhs), "Marginal cost": cover.marginal_costs}
    sections = {
        "Holdings": _section(
            "An asset is not bought while it costs more than its implied price.", "Asset", cover.assets, holdings
        ),
        "Outcomes": _section(
            "A unit more of the requirement costs at least the marginal cost.", "Scenario", cover.scenarios, scenarios
        ),
    }
    shortfall = cover.expected_shortfall if (scenarios["Surplus"] < 0).any() else 0.0
    return RiskReport(
        "Scenario cover", cover.solution, "", {"Cost": cover.cost, "Expected shortfall": shortfall}, sections
    )


def _portfolio(found: Portfolio) -> RiskReport:
    risk = "CVaR" if "VaR" in found.solution.variables[len(found.assets) : len(found.assets) + 1] else "MAD"
    goal = "mean return" if found.solution.program.maximise else risk
    facts = {"Mean return": found.mean, risk: found.risk} | ({"VaR": found.var} if risk == "CVaR" else {})
    weights: dict[Any, Floats] = {
        Column("Weight", PERCENT): found.weights,
        "Marginal effect": found.weight_prices,
    }
    note = f"Marginal effect is the change in the {goal}, at best, for each unit more of an asset at its limit."
    sections = {"Weights": _section(note, "Asset", found.assets, weights)}
    if found.limit_prices:
        table = NamedTable([Column("Limit"), Column("Marginal effect")], list(found.limit_prices.items()))
        sections["Limits"] = Section(f"The change in the {goal} for each unit that the limit rises, at best.", table)
    if (frontier := found.frontier) is not None:
        points: dict[Any, Floats] = {
            Column("Mean return", PERCENT): frontier.means,
            Column(risk, PERCENT): frontier.risks,
        }
        if len(found.assets) <= _MOST_FRONTIER_WEIGHTS:
            points |= {
                Column(f"{asset} weight", "0.0%"): column
                for asset, column in zip(found.assets, frontier.weights.T, strict=True)
            }
        numbers = range(1, len(frontier.means) + 1)
        sections[FRONTIER] = _section(
            f"The least {risk} for each mean, within the position and group limits.", "Point", numbers, points
        )
    return RiskReport(f"{risk} portfolio", found.solution, "", facts, sections, in_percent=True)


def _currencies(found: CurrencyArbitrage) -> RiskReport:
    sections = {}
    verdict = "There is no arbitrage above the threshold, among any of the currencies."
    if found.found:
        verdict = f"Arbitrage: {' to '.join(str(trade.sell) for trade in (*found.trades, found.trades[0]))}."
        columns = [
            Column("Sell"),
            *(Column(header, "#,##0.000000") for header in ("Amount", "Rate")),
            Column("Buy"),
            Column("Proceeds", "#,##0.000000"),
        ]
        rows = [trade._replace(sell=str(trade.sell), buy=str(trade.buy)) for trade in found.trades]
        sections["Trades"] = Section(
            "The round trip that gains most for each trade, starting with 1.", NamedTable(columns, rows)
        )
    elif math.isnan(found.values[0]):
        verdict += " A blank is no trade, and some currencies have no quoted way there and back."
    else:
        note = f"Values in {found.currencies[0]} that no quote beats by more than the threshold, which proves it."
        sections["Values"] = _section(
            note, "Currency", found.currencies, {Column("Value", "#,##0.000000"): found.values}
        )
    facts = {"Arbitrage": found.found, "Gain": found.gain}
    return RiskReport("Currency arbitrage", found.solution, verdict, facts, sections, in_percent=True)


def _state_prices(found: StatePrices) -> RiskReport:
    facts: dict[str, Any] = {"Arbitrage": found.arbitrage or "none", "Complete": found.complete}
    if found.arbitrage:
        verdict = f"There is an arbitrage of type {found.arbitrage}: {_ARBITRAGES[found.arbitrage]}."
        sections = {
            "Holdings": _section(
                "A negative holding is sold short.", "Asset", found.assets, {"Holding": found.holdings}
            ),
            "Outcomes": _section(
                "", "Scenario", found.scenarios, {"Payoff": without_noise(found.payoffs, found.holdings)}
            ),
        }
        return RiskReport("State prices", found.solution, verdict, facts | {"Cost": found.cost}, sections)
    verdict = "There is no arbitrage. " + (
        "The market is complete, so these are the only state prices."
        if found.complete
        else "The market is incomplete. Of its many state prices, these have the largest smallest one."
    )
    columns: dict[Any, Floats] = {
        "State price": found.state_prices,
        Column("Probability", PERCENT): found.probabilities,
    }
    note = (
        "A state price is today's price of 1 in that scenario alone. Probabilities are risk-neutral, for the numeraire."
    )
    facts["Numeraire"] = "none" if found.numeraire is None else str(found.numeraire)
    return RiskReport(
        "State prices",
        found.solution,
        verdict,
        facts,
        {"State prices": _section(note, "Scenario", found.scenarios, columns)},
    )


def _bounds(found: PriceBounds) -> RiskReport:
    note = "Below the lowest price, buy the payoff and sell that hedge. Above the highest, sell it and buy that hedge."
    hedges = _section(
        note, "Asset", found.assets, {"At the lowest": found.lowest_hedge, "At the highest": found.highest_hedge}
    )
    duals: dict[Any, Floats] = {
        "At the lowest": found.lowest_state_prices,
        "At the highest": found.highest_state_prices,
    }
    prices = _section("Those that value the payoff at each bound.", "Scenario", found.scenarios, duals)
    meet = math.isclose(found.lowest, found.highest, rel_tol=1e-9, abs_tol=1e-12)
    verdict = "The bounds meet: the assets fix this payoff's price." if meet else ""
    facts = {"Lowest price": found.lowest, "Highest price": found.highest}
    return RiskReport("Price bounds", found.solution, verdict, facts, {"Hedges": hedges, "State prices": prices})


def _replication(found: Replication) -> RiskReport:
    note = "A unit more of the target adds at least this to the total holding."
    sections = {
        "Holdings": _section("A negative holding is sold short.", "Asset", found.assets, {"Holding": found.holdings}),
        "Outcomes": _section(note, "Scenario", found.scenarios, {"Marginal holding": found.marginal_holdings}),
    }
    facts = {"Total holding": found.total_holding, "Instruments used": int((without_noise(found.holdings) != 0).sum())}
    return RiskReport("Sparse replication", found.solution, "", facts, sections)
