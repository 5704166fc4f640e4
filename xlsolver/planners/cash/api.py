"""The cash planner's Python face."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from xlsolver.errors import ModelError
from xlsolver.inputs import require_type
from xlsolver.notes import Note, Noting, note
from xlsolver.planners.cash import headers
from xlsolver.planners.cash.choice import best_plan
from xlsolver.planners.cash.forecasts.inputs import found_table, table_of_frame
from xlsolver.planners.cash.forecasts.result import CashForecast
from xlsolver.planners.cash.formulation import CashFormulation
from xlsolver.planners.cash.plan import make_plan
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.reading.problem import read_problem
from xlsolver.planners.cash.results import CashTables
from xlsolver.planners.cash.sentences import on_stopping, trouble
from xlsolver.program import Status
from xlsolver.tables.blocks import Faults
from xlsolver.tables.entries import Entries
from xlsolver.tables.frames import cell_value, frame_grid, gather
from xlsolver.tables.specs import Entry, Inputs


class CashPlan:
    """`objective` is the closing cash or, where the plan carries, the closing net position.

    With no plan both are NaN, the tables are empty, and `message` says why. If the forecast cannot be funded,
    `shortfall` says by how much, and `actions` has the plan that falls least short.
    """

    def __init__(self, tables: CashTables, notes: list[Note]) -> None:
        self.notes = notes
        self._tables, solution = tables, tables.plan.solution
        self.status: Status = solution.status
        self.objective: float = solution.objective
        self.closing_cash: float = float(tables.plan.ledger.closing[-1]) if tables.plan.ledger else math.nan
        self.message: str = " ".join(trouble(tables) or [solution.message, *on_stopping(tables)])
        self.shortfall: dict[str, Any] | None = tables.shortfall()

    def __repr__(self) -> str:
        return f"CashPlan(status='{self.status}', closing_cash={self.closing_cash})"

    @property
    def summary(self) -> dict[str, Any]:
        """The figures at the top of the Plan sheet."""
        return self._tables.summary()

    @property
    def actions(self) -> pd.DataFrame:
        """Only what someone must do."""
        return self._tables.actions.frame()

    @property
    def deals(self) -> pd.DataFrame:
        return self._tables.deals.frame()

    @property
    def balances(self) -> pd.DataFrame:
        return self._tables.balances.frame()

    @property
    def cash_values(self) -> pd.DataFrame:
        return self._tables.cash_values.frame()

    @property
    def limits(self) -> pd.DataFrame:
        return self._tables.limits.frame()

    @property
    def unused(self) -> pd.DataFrame:
        return self._tables.unused.frame()

    def deferral(self, due: Any, paid: Any) -> float:
        """The most interest, for the whole delay, at which it pays to put a small payment off. NaN with no plan."""
        plan, entries = self._tables.plan, Entries(Inputs("this call"), Faults())
        forecast = Forecast(plan.problem.timeline, [], [])
        earlier, later = (
            forecast.period(Entry(cell_value(when), name), entries) for name, when in (("due", due), ("paid", paid))
        )
        entries.faults.raise_any()
        if earlier is None or later is None or not 0 <= earlier < later < len(plan.problem.flows):
            raise ModelError(f"due is {due} and paid is {paid}. Give two periods of the plan, the earlier first.")
        return math.nan if plan.advice is None else plan.advice.deferral(earlier, later)


def plan_cash(
    forecast: Any,
    instruments: Any,
    *,
    opening_cash: float | None = None,
    minimum_balance: float = 0.0,
    rate_changes: Any = None,
    deals_done: Any = None,
    counterparties: Any = None,
    holidays: Iterable[Any] | None = None,
    weekend: str | None = None,
    start_date: Any = None,
    end_date: Any = None,
    periods_per_year: float | None = None,
    time_limit: float | None = None,
    at_the_end: str | None = None,
    minimum_liquidity: float | None = None,
    minimum_balances: Any = None,
    maximum_share: float | None = None,
    smallest_deal: float | None = None,
    calendar: str | None = None,
    weekend_payments: str | None = None,
) -> CashPlan:
    """The deals that meet every payment and leave the most cash. Tables have the template's columns.

    `forecast` has each period's cash flow, and `instruments` what can be borrowed or deposited. `rate_changes`,
    `deals_done` and `counterparties` are the template's other tables. The balance starts at `opening_cash` and never
    falls below `minimum_balance`. A forecast with dates runs from `start_date` to `end_date`, on the days that are not
    `holidays` or in the `weekend`; one with labels may need `periods_per_year`. `time_limit` is in seconds.

    `forecast` may also be the result of `read_forecast`. Its actuals are then passed over, its scale is applied, and
    without `opening_cash` the plan starts from its own balance. All other amounts are in units.

    The rest are the sheet's settings. `at_the_end` is "repay" or "carry", which lets lines and deals outlive the plan.
    Cash, funds and undrawn committed lines stay above `minimum_liquidity`, and the table `minimum_balances` changes
    either minimum over time. No counterparty holds more than `maximum_share` of all cash and deposits, and no deal is
    below `smallest_deal`. `calendar` names holidays, such as "London, TARGET", and `weekend_payments` may be
    "day before".

    Returns the plan, with its deals, balances, advice and notes. Bad input raises ModelError.
    """
    require_type("holidays", holidays, Iterable | None, "Give a list of dates.")
    if not isinstance(holidays, pd.DataFrame):
        holidays = {"Holiday": [] if holidays is None else list(holidays)}
    tables = {
        "instruments": (headers.INSTRUMENTS, {} if instruments is None else instruments),
        "rate_changes": (headers.RATE_CHANGES, rate_changes),
        "deals_done": (headers.DEALS_DONE, deals_done),
        "counterparties": (headers.COUNTERPARTIES, counterparties),
        "minimum_balances": (headers.MINIMUMS, minimum_balances),
        "holidays": (headers.HOLIDAYS, holidays),
    }
    settings = {
        "opening_cash": opening_cash,
        "minimum_balance": minimum_balance,
        "weekend": weekend,
        "start_date": start_date,
        "end_date": end_date,
        "periods_per_year": periods_per_year,
        "at_the_end": at_the_end,
        "minimum_liquidity": minimum_liquidity,
        "maximum_share": maximum_share,
        "smallest_deal": smallest_deal,
        "calendar": calendar,
        "weekend_payments": weekend_payments,
    }
    with Noting() as notes:
        faults, tables = Faults(), {"forecast": (headers.FORECAST, _forecast_table(forecast))} | tables
        formulation = CashFormulation(read_problem(gather(tables, settings, faults), faults)[0])
        solution = best_plan(formulation.model, [formulation.book], time_limit=time_limit)
        return CashPlan(CashTables(make_plan(formulation.book, solution, True, None)), notes)


def _forecast_table(forecast: Any) -> Any:
    if isinstance(forecast, CashForecast):
        for made in forecast.notes:
            note(*made)
        return found_table(forecast)
    return {} if forecast is None else table_of_frame(frame_grid("forecast", headers.FORECAST, forecast)) or forecast
