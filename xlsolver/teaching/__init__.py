"""The working behind an answer, in exact fractions: standard form, tableaux, the dual, a check and the picture."""

from xlsolver.teaching.check import check_plan
from xlsolver.teaching.duality import dual
from xlsolver.teaching.geometry import picture
from xlsolver.teaching.standard import standard_form
from xlsolver.teaching.tableau import pivot
from xlsolver.teaching.working import steps

__all__ = ["check_plan", "dual", "picture", "pivot", "standard_form", "steps"]
