"""The dedication planner's Python face."""

from typing import Any

import pandas as pd

from xlsolver.notes import Note, Noting
from xlsolver.planners.dedication import headers
from xlsolver.planners.dedication.formulation import DedicationFormulation
from xlsolver.planners.dedication.portfolio import BondPortfolio
from xlsolver.planners.dedication.reading.problem import read_problem
from xlsolver.planners.dedication.report import DedicationTables
from xlsolver.program import Status
from xlsolver.tables.blocks import Faults
from xlsolver.tables.frames import gather


class Dedication:
    """With no plan, `cost` is NaN and the tables are empty."""

    def __init__(self, tables: DedicationTables, notes: list[Note]) -> None:
        self.notes = notes
        self._tables, solution = tables, tables.portfolio.solution
        self.status: Status = solution.status
        self.cost: float = solution.objective
        self.message: str = solution.message

    def __repr__(self) -> str:
        return f"Dedication(status='{self.status}', cost={self.cost})"

    @property
    def holdings(self) -> pd.DataFrame:
        return self._tables.holdings.frame()

    @property
    def cover(self) -> pd.DataFrame:
        return self._tables.cover.frame()

    @property
    def curve(self) -> pd.DataFrame:
        return self._tables.curve.frame()

    @property
    def unused(self) -> pd.DataFrame:
        return self._tables.unused.frame()

    @property
    def left_out(self) -> pd.DataFrame:
        """The bonds that were not considered, each with the reason."""
        return self._tables.left_out.frame()

    @property
    def cash_pays_from(self) -> float:
        """The lowest yearly rate from which it pays to keep cash over a period in which the plan keeps none."""
        return self._tables.cash_pays_from


def dedicate(
    liabilities: Any,
    bonds: Any,
    *,
    reinvestment_rate: float = 0.0,
    class_limits: Any = None,
    settlement_date: Any = None,
    start_year: int | None = None,
    default_frequency: int | None = None,
    business_day_convention: str | None = None,
    time_limit: float | None = None,
) -> Dedication:
    """The cheapest bonds that cover the liabilities. Tables have the template's columns, or a publisher's.

    `liabilities` says what is due when, `bonds` what can be bought, and `class_limits` how much of each class. Spare
    cash earns `reinvestment_rate` a year. Dates need a `settlement_date`, and calendar years a `start_year`.
    `default_frequency` is the coupons a year of bonds that state none. With `business_day_convention="following"`, a
    payment due on a weekend or holiday arrives on the next business day. `time_limit` is in seconds. Returns the
    holdings, their cost, the curve, the bonds left out and notes. Bad input raises ModelError.
    """
    tables = {
        "liabilities": (headers.LIABILITIES, {} if liabilities is None else liabilities),
        "bonds": (headers.BONDS, {} if bonds is None else bonds),
        "class_limits": (headers.CLASS_LIMITS, class_limits),
    }
    settings = {
        "reinvestment_rate": reinvestment_rate,
        "settlement_date": settlement_date,
        "start_year": start_year,
        "default_frequency": default_frequency,
        "business_day_convention": business_day_convention,
    }
    with Noting() as notes:
        faults = Faults()
        formulation = DedicationFormulation(read_problem(gather(tables, settings, faults), faults)[0])
        solution = formulation.model.solve(time_limit=time_limit)
        return Dedication(DedicationTables(BondPortfolio(formulation, solution, True, time_limit)), notes)
