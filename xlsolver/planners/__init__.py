"""The cash plan and dedication on DataFrames. Their tables are read by the same rules as on a sheet."""

from typing import TYPE_CHECKING

from xlsolver.late import late_names

if TYPE_CHECKING:
    from xlsolver.headless.forecasts import read_forecast
    from xlsolver.planners.cash.api import plan_cash
    from xlsolver.planners.cash.api_result import CashPlan
    from xlsolver.planners.dedication.api import Dedication, dedicate

__all__ = ["CashPlan", "Dedication", "dedicate", "plan_cash", "read_forecast"]
__getattr__ = late_names(
    "xlsolver",
    {
        "plan_cash": "planners.cash.api",
        "CashPlan": "planners.cash.api_result",
        **dict.fromkeys(("Dedication", "dedicate"), "planners.dedication.api"),
        "read_forecast": "headless.forecasts",
    },
)
