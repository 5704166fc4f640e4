"""Excel's functions. Those that can carry a variable, or choose among cells, are here. IronCalc does the rest."""

from xlsolver.formulas.functions import criteria, general, logic, lookups, ours, places, sums
from xlsolver.formulas.functions.spec import Function

_OWN = sums.FUNCTIONS | criteria.FUNCTIONS | logic.FUNCTIONS | lookups.FUNCTIONS | places.FUNCTIONS


def find_function(name: str) -> Function:
    return _OWN.get(name) or ours.function(name) or general.function(name)
