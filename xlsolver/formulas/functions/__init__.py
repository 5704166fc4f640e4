"""Excel's functions. Those that carry a variable, choose cells or count days are here. IronCalc does the rest."""

from xlsolver.formulas.functions import (
    criteria,
    dates,
    elementary,
    general,
    logic,
    lookups,
    ours,
    places,
    regression,
    sums,
)
from xlsolver.formulas.functions.spec import Function

_OWN = {
    name: function
    for family in (sums, criteria, logic, lookups, places, dates, regression, elementary)
    for name, function in family.FUNCTIONS.items()
}


def find_function(name: str) -> Function:
    return _OWN.get(name) or ours.function(name) or general.function(name)
