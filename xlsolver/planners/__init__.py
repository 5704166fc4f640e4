"""The cash plan and dedication on DataFrames. Their tables are read by the same rules as on a sheet."""

from typing import TYPE_CHECKING

from xlsolver.late import late_names

if TYPE_CHECKING:
    from xlsolver.planners.cash.api import CashPlan, plan_cash
    from xlsolver.planners.dedication.api import Dedication, dedicate

__all__ = ["CashPlan", "Dedication", "dedicate", "plan_cash"]
__getattr__ = late_names(
    __name__,
    {"CashPlan": "cash.api", "plan_cash": "cash.api", "Dedication": "dedication.api", "dedicate": "dedication.api"},
)
