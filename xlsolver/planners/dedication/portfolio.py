"""The holdings, the cover that they give, and the prices of time that the duals imply."""

import math
from typing import NamedTuple

import numpy as np

from xlsolver.modelling.margins import Margins, Worth, root
from xlsolver.planners.dedication.formulation import DedicationFormulation
from xlsolver.planners.dedication.terms import FACE, Bond
from xlsolver.program import Status
from xlsolver.solution import Solution


class Holding(NamedTuple):
    bond: Bond
    face: float
    cost: float


class PeriodCover(NamedTuple):
    liability: float
    from_bonds: float
    from_cash: float
    carried: float


class CurvePoint(NamedTuple):
    discount: Worth
    spot_yield: float
    cash_pays: float
    """The yearly rate from which it pays to keep cash from the period before. NaN where cash is kept already."""


class BondPortfolio:
    """With whole lots, the curve and the prices come from the same problem without them: lots have no duals."""

    def __init__(
        self, formulation: DedicationFormulation, solution: Solution, thorough: bool, time_limit: float | None
    ) -> None:
        self._formulation, self.solution = formulation, solution
        self.problem = formulation.problem
        self.holdings: list[Holding] = []
        self.cover: list[PeriodCover] = []
        self._margins: Margins | None = None
        if solution.status in (Status.OPTIMAL, Status.STOPPED) and solution.outcome.x is not None:
            self._read_plan()
        if solution.status is Status.OPTIMAL:
            smooth = (
                solution
                if formulation.model is formulation.relaxed
                else formulation.relaxed.solve(time_limit=time_limit)
            )
            self._margins = Margins(smooth, formulation.periods, thorough) if smooth.status is Status.OPTIMAL else None

    def _read_plan(self) -> None:
        problem, x = self.problem, self.solution.x
        x = np.where(np.abs(x) > 1e-13 * np.abs(x).max(), x, 0.0)
        units, carried = x[self._formulation.bonds], x[self._formulation.carried].tolist()
        bought = zip(problem.bonds, units.tolist(), strict=True)
        self.holdings = [Holding(bond, FACE * held, bond.cost * held) for bond, held in bought if held]
        growth = map(problem.growth, problem.years, problem.years[1:])
        from_cash = [
            x[self._formulation.put_in].item(),
            *(cash * factor for cash, factor in zip(carried, growth, strict=False)),
        ]
        from_bonds = (units @ self._formulation.receipts).tolist()
        self.cover = [
            PeriodCover(*row) for row in zip(problem.liabilities, from_bonds, from_cash, carried, strict=True)
        ]

    def curve(self) -> list[CurvePoint]:
        """For each period after the purchase."""
        if (margins := self._margins) is None:
            return []
        years, carried = self.problem.years, margins.solution.x[self._formulation.carried]
        noise, points = 1e-12 * max(map(abs, self.problem.liabilities)), []
        for period in range(1, len(years)):
            discount = margins.worth[period]
            forward = math.nan if carried[period - 1] > noise else margins.exchange(period - 1, period)
            spot = _yearly(1 / discount.up, years[period]) if discount.up > 0 else math.nan
            points.append(CurvePoint(discount, spot, _yearly(forward, years[period] - years[period - 1])))
        return points

    def buying_prices(self) -> list[tuple[Bond, float]]:
        """Each bond that is not bought, with the clean price at which it would be. NaN where no price is low enough."""
        if (margins := self._margins) is None:
            return []
        held, x = {holding.bond.name for holding in self.holdings}, margins.solution.x[self._formulation.bonds]
        return [
            (bond, self._buying_price(margins, number, bond))
            for number, bond in enumerate(self.problem.bonds)
            if bond.name not in held and not x[number] > 0 and bond.available > 0
        ]

    def _buying_price(self, margins: Margins, number: int, bond: Bond) -> float:
        def extra_cost(cost: float) -> float:
            return cost + margins.rate(-self._formulation.column(number, cost))

        price = (
            root(
                extra_cost,
                bond.cost + min(0.0, -float(margins.solution.reduced_costs[self._formulation.bonds[number]])),
            )
            - bond.accrued
        )
        return price if price > 0 else math.nan


def _yearly(factor: float, years: float) -> float:
    """A factor over a few days can compound past any float."""
    return math.expm1(min(math.log(factor) / years, 700)) if factor > 0 else math.nan
