"""The cash planner's Python face."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from xlsolver.inputs import require_type
from xlsolver.notes import Noting, note
from xlsolver.planners.cash import headers
from xlsolver.planners.cash.api_result import CashPlan
from xlsolver.planners.cash.forecasts.inputs import found_table, table_of_frame
from xlsolver.planners.cash.forecasts.result import CashForecast
from xlsolver.planners.cash.solved import solved
from xlsolver.tables.blocks import Faults
from xlsolver.tables.frames import frame_grid, gather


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
    opening_balances: Any = None,
    intercompany_loans: Any = None,
    pools: Any = None,
    exchange_rates: Any = None,
    reporting_currency: str | None = None,
    open_position_limit: float | None = None,
    net_the_entities: bool | None = None,
    scenarios: Any = None,
    past_errors: Any = None,
    review_date: Any = None,
    shortfall_limit: float | None = None,
    shortfall_confidence: float | None = None,
    shortfall_rate: float | None = None,
    scenarios_to_draw: int | None = None,
    seed: int | None = None,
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

    For a group, tables have the columns Entity and Currency. `opening_balances` lists its accounts, which are joined by
    `intercompany_loans`, `pools` and `exchange_rates`. It is reported in `reporting_currency`, and goes no more than
    `open_position_limit` beyond the forecast's own position in any other. `net_the_entities` plans them as one.

    `scenarios` gives probabilities, and any stresses. With `past_errors`, `scenarios_to_draw` are drawn from `seed`.
    Deals before `review_date` are the same in all. Each must be funded, unless `shortfall_limit` bounds the CVaR of the
    shortfall at `shortfall_confidence` instead. A shortfall then costs `shortfall_rate` a year.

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
        "opening_balances": (headers.OPENING_BALANCES, opening_balances),
        "intercompany_loans": (headers.LOANS, intercompany_loans),
        "pools": (headers.POOLS, pools),
        "exchange_rates": (headers.EXCHANGE_RATES, exchange_rates),
        "scenarios": (headers.SCENARIOS, scenarios),
        "past_errors": (headers.PAST_ERRORS, past_errors),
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
        "reporting_currency": reporting_currency,
        "open_position_limit": open_position_limit,
        "net_the_entities": net_the_entities,
        "review_date": review_date,
        "shortfall_limit": shortfall_limit,
        "shortfall_confidence": shortfall_confidence,
        "shortfall_rate": shortfall_rate,
        "scenarios_to_draw": scenarios_to_draw,
        "seed": seed,
    }
    with Noting() as notes:
        faults, tables = Faults(), {"forecast": (headers.FORECAST, _forecast_table(forecast))} | tables
        return CashPlan(solved(gather(tables, settings, faults), faults, time_limit, True), notes)


def _forecast_table(forecast: Any) -> Any:
    if isinstance(forecast, CashForecast):
        for made in forecast.notes:
            note(*made)
        return found_table(forecast)
    return {} if forecast is None else table_of_frame(frame_grid("forecast", headers.FORECAST, forecast)) or forecast
