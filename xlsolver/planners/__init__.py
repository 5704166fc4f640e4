"""The cash plan and dedication on DataFrames. Their tables are read by the same rules as on a sheet."""

from xlsolver.planners.cash import CashPlan, plan_cash
from xlsolver.planners.dedication import Dedication, dedicate

__all__ = ["CashPlan", "Dedication", "dedicate", "plan_cash"]
