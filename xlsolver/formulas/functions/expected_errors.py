"""The errors that Excel is known to give. Any other from IronCalc may be its own, and IFERROR must not hide it."""

import re
from collections.abc import Callable, Sequence

from xlsolver.formulas.values import Array, Scalar, flat
from xlsolver.workbook.values import CellError

Numbers = list[list[float]]
"""Those of each argument. A single blank is 0."""


def _too_few(least: int) -> Callable[[Numbers], bool]:
    return lambda given: sum(map(len, given)) < least


def _has_no_spread(given: Numbers) -> bool:
    return any(len(set(numbers)) < 2 for numbers in given[-2:])


_RULES: dict[tuple[str, str], Callable[[Numbers], bool]] = {
    ("#NUM!", "FACT"): lambda given: given[0][0] < 0,
    ("#NUM!", "LOG LOG10 GEOMEAN HARMEAN EFFECT NOMINAL"): lambda given: min(map(min, given)) <= 0,
    ("#NUM!", "LARGE SMALL"): lambda given: not 1 <= given[1][0] <= len(given[0]),
    ("#NUM!", "MEDIAN"): _too_few(1),
    ("#NUM!", "PERCENTILE PERCENTILE.INC QUARTILE QUARTILE.INC"): lambda given: not given[0],
    ("#NUM!", "PMT"): lambda given: given[1][0] == 0,
    ("#NUM!", "IPMT PPMT"): lambda given: not 1 <= given[1][0] <= given[2][0],
    ("#NUM!", "DATEDIF"): lambda given: given[0][0] > given[1][0],
    ("#NUM!", "COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM COUPPCD DISC DURATION INTRATE MDURATION PRICE PRICEDISC "
     "RECEIVED TBILLEQ TBILLPRICE TBILLYIELD YIELD YIELDDISC"): lambda given: given[0][0] >= given[1][0],
    ("#NUM!", "IRR"): lambda given: not min(given[0], default=0) < 0 < max(given[0], default=0),
    ("#DIV/0!", "MOD QUOTIENT FLOOR"): lambda given: given[1][0] == 0,
    ("#DIV/0!", "SLN"): lambda given: given[2][0] == 0,
    ("#DIV/0!", "STDEV STDEV.S VAR VAR.S"): _too_few(2),
    ("#DIV/0!", "STDEVP STDEV.P VARP VAR.P"): _too_few(1),
    ("#DIV/0!", "CORREL PEARSON RSQ SLOPE INTERCEPT FORECAST FORECAST.LINEAR"): _has_no_spread,
    ("#N/A", "RANK RANK.EQ RANK.AVG"): lambda given: given[0][0] not in given[1],
    ("#N/A", "MODE MODE.SNGL"): lambda given: len(set().union(*given)) == sum(map(len, given)),
    ("#VALUE!", "FIND SEARCH LEFT MID RIGHT REPLACE REPT SUBSTITUTE"): lambda given: True,
    ("#CALC!", "FILTER"): lambda given: not any(given[1]),
}  # fmt: skip
_BY_NAME = {(code, name): rule for (code, names), rule in _RULES.items() for name in names.split()}


def is_expected(error: CellError, name: str, arguments: Sequence[Scalar | Array], takes_numbers: bool) -> bool:
    """`takes_numbers` is whether each of the function's arguments is a single number."""
    if any(error in flat(each) if isinstance(each, list) else error == each for each in arguments):
        return True
    if takes_numbers and error.code == "#VALUE!":
        return any(isinstance(each, str) and not re.search(r"\d", each) for each in arguments)
    rule = _BY_NAME.get((error.code, name))
    try:
        return rule is not None and rule([_numbers(each, name == "FILTER") for each in arguments])
    except (IndexError, ValueError):
        return False


def _numbers(argument: Scalar | Array, with_truths: bool) -> list[float]:
    values = flat(argument) if isinstance(argument, list) else [0.0 if argument is None else argument]
    return [float(value) for value in values if isinstance(value, float) or (with_truths and isinstance(value, bool))]
