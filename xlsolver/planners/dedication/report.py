"""A dedication's results: its tables, and its Plan sheet."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from xlsolver.modelling.result_table import FACTOR, Field, ResultTable, money, results_page
from xlsolver.notes import Note
from xlsolver.planners.dedication.portfolio import BondPortfolio
from xlsolver.planners.dedication.terms import FACE
from xlsolver.program import Status
from xlsolver.workbook import style
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.page import Page
from xlsolver.workbook.style import PERCENT

_CHART_HEIGHT = 225.0
_MOST_HOLDINGS_TOLD = 12
_CURVE_NOTE = (
    "The discount factor is what one more unit of that liability adds to the cost, for up to the amount shown. "
    "Yields compound once a year. Keeping cash from the period before pays from the rate in the last column, which is "
    "blank where the plan keeps cash already."
)


class DedicationTables:
    """A table is empty where the plan has no answer for it."""

    def __init__(self, portfolio: BondPortfolio) -> None:
        self.portfolio, self._periods = portfolio, portfolio.problem.periods

    @cached_property
    def holdings(self) -> ResultTable:
        columns = [
            Field("bond", "Bond"),
            Field("class", "Class"),
            *money(face_value="Face value"),
            Field("price", "Price"),
            Field("accrued", "Accrued"),
            *money(cost="Cost"),
            Field("coupon", "Coupon", "0.00#%"),
            Field("maturity", "Maturity", self.period_format),
        ]
        rows = [
            (bond.name, bond.bond_class, face, bond.price, bond.accrued, cost, bond.coupon / FACE, bond.maturity)
            for bond, face, cost in self.portfolio.holdings
        ]
        return ResultTable(columns, rows)

    @cached_property
    def cover(self) -> ResultTable:
        columns = [
            Field("due", "Due", self.period_format),
            *money(liability="Liability", from_bonds="From bonds", from_cash="From cash", cash_kept="Cash kept"),
        ]
        return ResultTable(
            columns, [(due, *cover) for due, cover in zip(self._periods, self.portfolio.cover, strict=False)]
        )

    @cached_property
    def curve(self) -> ResultTable:
        columns = [
            Field("due", "Due", self.period_format),
            Field("years", "Years"),
            Field("discount_factor", "Discount factor", FACTOR),
            *money(for_a_rise_of="For a rise of"),
        ]
        columns += [Field("yield", "Yield", PERCENT), Field("cash_pays_from", "Cash pays from", PERCENT)]
        points = zip(self._periods[1:], self.portfolio.problem.years[1:], self.portfolio.curve(), strict=False)
        rows = [
            (due, years, discount.up, discount.holds_up, spot, cash) for due, years, (discount, spot, cash) in points
        ]
        return ResultTable(columns, rows)

    @cached_property
    def unused(self) -> ResultTable:
        columns = [
            Field("bond", "Bond"),
            Field("price", "Price"),
            Field("bought_at", "Bought at", "0.0000"),
            Field("must_fall_by", "Must fall by", "0.0000"),
        ]
        return ResultTable(
            columns,
            [(bond.name, bond.price, price, bond.price - price) for bond, price in self.portfolio.buying_prices()],
        )

    @property
    def left_out(self) -> ResultTable:
        return ResultTable([Field("bond", "Bond"), Field("reason", "Reason")], self.portfolio.problem.left_out)

    @property
    def period_format(self) -> str:
        return "0" if isinstance(self._periods[0], int) else style.DATE

    @property
    def cash_pays_from(self) -> float:
        return min((row[-1] for row in self.curve.rows if not math.isnan(row[-1])), default=math.nan)

    def summary(self) -> list[str]:
        holdings = self.portfolio.holdings
        lines = [
            f"  {bond.name}: {face:,.2f} of face value, for {cost:,.2f}"
            for bond, face, cost in holdings[:_MOST_HOLDINGS_TOLD]
        ]
        more = [f"  and {len(holdings) - _MOST_HOLDINGS_TOLD:,} more"] * (len(holdings) > _MOST_HOLDINGS_TOLD)
        return (
            [
                f"The objective is the cost. The plan buys {len(holdings):,} bond{'s' * (len(holdings) != 1)}:",
                *lines,
                *more,
            ]
            if self.portfolio.cover
            else []
        )

    def details(self) -> dict[str, Any]:
        tables = {"holdings": self.holdings, "cover": self.cover, "curve": self.curve, "unused": self.unused}
        tables["left_out"] = self.left_out
        return {key: table.records() for key, table in tables.items()} | {"cash_pays_from": self.cash_pays_from}


def dedication_page(tables: DedicationTables, sheet: str, notes: Sequence[Note]) -> Page:
    portfolio, solution = tables.portfolio, tables.portfolio.solution
    page = results_page("Dedication plan", sheet, solution.status, notes)
    if solution.status is Status.INFEASIBLE:
        page.paragraph(
            "No holdings keep to all the class limits. The Sensitivity sheet names those in conflict.", style.WARNING
        )
    if not portfolio.cover:
        return page
    page.fact("Cost", solution.objective, style.MONEY, style.LABEL)
    page.fact("Of which cash", portfolio.cover[0].from_cash, style.MONEY)
    if not math.isnan(tables.cash_pays_from):
        keeps_cash = any(cover.carried for cover in portfolio.cover[:-1])
        page.fact(f"Holding {'more ' * keeps_cash}cash pays from", tables.cash_pays_from, PERCENT)
    if solution.program.integer is not None:
        page.paragraph(
            solution.message
            if solution.gap is not None
            else "The curve and the prices are those of the same plan without lots."
        )
    tables.holdings.draw(page, "Holdings")
    corner = page.reserve_chart(_CHART_HEIGHT)
    due, liability, bonds, cash, _ = tables.cover.draw(
        page, "Cover", "From bonds includes what their payments earn until the liability is due."
    )
    series = [
        Series("From bonds", due, bonds, "bar"),
        Series("From cash", due, cash, "bar"),
        Series("Liability", due, liability, "points"),
    ]
    chart = Chart("Cover in each period", series, stacked=True, y_format="#,##0", height=_CHART_HEIGHT)
    page.charts.append((corner, chart._replace(x_format=tables.period_format)))
    if tables.curve.rows:
        corner = page.reserve_chart(_CHART_HEIGHT)
        _, years, _, _, yields, _ = tables.curve.draw(page, "Discount factors and yields", _CURVE_NOTE)
        curve = [Series("Yield", years, yields, "line and points")]
        page.charts.append(
            (corner, Chart("Implied yield curve", curve, "Years", scatter=True, y_format="0.0%", height=_CHART_HEIGHT))
        )
    tables.unused.draw(
        page, "Bonds not bought", "The clean price below which each would be bought. Blank if no such price was found."
    )
    tables.left_out.draw(page, "Bonds left out", "The plan did not consider these. The notes at the top say why.")
    return page
