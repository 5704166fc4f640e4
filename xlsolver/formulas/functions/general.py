"""Every other function, calculated by IronCalc one call at a time.

IronCalc never sees the workbook, only the arguments on a scratch sheet. So it cannot stumble over a data table or a
long chain of cells, and a function that it lacks cannot hide behind an IFERROR.
"""

import re
from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

from xlsolver.formulas.context import Context
from xlsolver.formulas.functions.spec import Function
from xlsolver.formulas.linear import Linear, weighted_sum
from xlsolver.formulas.values import (
    Areas,
    Array,
    Blocked,
    FormulaFailed,
    Scalar,
    Value,
    flat,
    known,
    number_of,
    rounded,
    sound,
    text_of,
)
from xlsolver.workbook.address import LAST_COLUMN, Area
from xlsolver.workbook.values import BAD_VALUE, EPOCH_1900, CellError


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_OF_DATES = _names(
    "DATE DATEDIF DATEVALUE DAY DAYS360 EDATE EOMONTH ISOWEEKNUM MONTH WEEKDAY WEEKNUM YEAR YEARFRAC ACCRINT ACCRINTM "
    "COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM COUPPCD DISC DURATION INTRATE MDURATION PRICE PRICEDISC PRICEMAT "
    "RECEIVED TBILLEQ TBILLPRICE TBILLYIELD YIELD YIELDDISC YIELDMAT TEXT"
)
_OF_WORKING_DAYS = _names("WORKDAY WORKDAY.INTL NETWORKDAYS NETWORKDAYS.INTL")
_OF_TEXT = _names("CLEAN EXACT FIND LEFT LEN LOWER MID PROPER REPLACE REPT RIGHT SEARCH SUBSTITUTE TRIM UPPER")
_OF_NUMBERS = _names(
    "ROUND ROUNDUP ROUNDDOWN MROUND INT TRUNC CEILING CEILING.MATH FLOOR FLOOR.MATH EVEN ODD MOD QUOTIENT SIGN SQRT "
    "EXP LN LOG LOG10 SIN COS TAN FACT COMBIN ISEVEN ISODD NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV NORMDIST NORMINV "
    "NORMSDIST NORMSINV EFFECT NOMINAL RATE NPER SLN SYD DB DDB CUMIPMT CUMPRINC CHAR DAYS HOUR MINUTE SECOND TIME"
)
# The arguments in which each is linear.
_ANNUITIES = {"PV": (2, 3), "FV": (2, 3), "PMT": (2, 3), "IPMT": (3, 4), "PPMT": (3, 4)}
_OF_SINGLE_VALUES = _OF_DATES | _OF_TEXT | _OF_NUMBERS | frozenset(_ANNUITIES)
# They only move the values of their first argument about; the stacks, of all.
_REARRANGING = _names("FILTER SORTBY TAKE DROP CHOOSECOLS CHOOSEROWS TOCOL TOROW WRAPCOLS WRAPROWS VSTACK HSTACK")
_GIVING_ARRAYS = _REARRANGING | _names(
    "SORT UNIQUE SEQUENCE EXPAND TEXTSPLIT MINVERSE MUNIT FREQUENCY LINEST LOGEST TREND GROWTH MODE.MULT"
)
# Their results rest on more than the values of their arguments.
_FOR_EXCEL_ALONE = _names("RAND RANDBETWEEN RANDARRAY NOW CELL INFO SHEET SHEETS AREAS LAMBDA TABLE GETPIVOTDATA")
# A model that passes a variable to one of these need not be nonlinear.
_MAY_BE_LINEAR = _names("AGGREGATE AVERAGEA DSUM DAVERAGE DGET FVSCHEDULE SERIESSUM SLN SYD CUMIPMT CUMPRINC EXPAND")
_SHORTCOMINGS = ("#NAME?", "#N/IMPL!", "#ERROR!", "#CIRC!", "#SPILL!")
_ENGLISH_FORMAT = re.compile(r'(?i)(?:"[^"]*"|\\.|AM/PM|[dmyhse0]|,(?=[#0]{3}(?![#0])| )|\.(?![#0]*,[#0])|[^\w,.\[])*')
_CANNOT = "is a function that only Excel can calculate"
_PLACEHOLDER = "\ue000"


def function(name: str) -> Function:
    if name in _ANNUITIES:
        return Function(partial(_annuity, name), "", repeated="v")
    if name in _REARRANGING:
        return Function(partial(_rearranged, name), "", repeated="a")
    if name in _OF_WORKING_DAYS:
        return Function(partial(_call, name), "vv", "va" if "INTL" in name else "a")
    if name == "TEXT":
        return Function(partial(_call, name), "vv")
    return Function(partial(_call, name), "", repeated="v" if name in _OF_SINGLE_VALUES else "a")


def _annuity(name: str, at: Context, *arguments: Scalar) -> Value:
    amounts = {place: number_of(arguments[place]) for place in _ANNUITIES[name] if place < len(arguments)}
    if Linear not in map(type, amounts.values()):
        return _call(name, at, *arguments)

    def per_unit(unit: int) -> float:
        trial = [float(place == unit) if place in amounts else value for place, value in enumerate(arguments)]
        result = sound(at.first(_call(name, at, *trial)))
        if not isinstance(result, float):
            raise FormulaFailed(BAD_VALUE)
        return result

    return weighted_sum(map(per_unit, amounts), amounts.values())


def _rearranged(name: str, at: Context, *arguments: Value) -> Value:
    """What depends on a variable goes through as a token of text."""
    held: dict[Scalar, Scalar] = {}

    def token(value: Scalar) -> Scalar:
        if not isinstance(value, Linear):
            return value
        key = f"{_PLACEHOLDER}{len(held)}"
        held[key] = value
        return key

    moved = len(arguments) if name.endswith("STACK") else 1
    tokens = [[list(map(token, row)) for row in at.array(argument)] for argument in arguments[:moved]]
    result = at.array(_call(name, at, *tokens, *arguments[moved:]))
    return [[held.get(value, value) for value in row] for row in result]


def _call(name: str, at: Context, *arguments: Value) -> Value:
    arrays = [_argument(at, argument) for argument in arguments]
    given = [value for array in arrays for value in (flat(array) if isinstance(array, list) else [array])]
    if name in _MAY_BE_LINEAR and Linear in map(type, given):
        raise Blocked("is a function through which xlsolver cannot follow a variable")
    values = list(map(known, given))
    if name in _FOR_EXCEL_ALONE or not re.fullmatch(r"[A-Z][A-Z0-9.]*", name):
        raise Blocked("is a data table, which only Excel can calculate" if name == "TABLE" else _CANNOT)
    if (name in _OF_DATES or name in _OF_WORKING_DAYS or name == "TODAY") and at.source.counts_from_1904:
        raise Blocked("counts dates from 1904, which only Excel can do")
    if name == "TEXT" and not _ENGLISH_FORMAT.fullmatch(text_of(values[-1])):
        raise Blocked("has a format whose meaning depends on regional settings")
    if name == "TODAY":
        return float((date.today() - EPOCH_1900.date()).days)
    if name in _OF_TEXT:
        arrays = [rounded(array) if isinstance(array, float) else array for array in arrays]
    try:
        result = _ask_ironcalc(name, arrays)
    except BaseException as error:
        # A Rust panic is not an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise Blocked(_CANNOT) from None
    if not _is_credible(name, values, result):
        raise Blocked(_CANNOT)
    return result if len(result) > 1 or len(result[0]) > 1 else result[0][0]


def _argument(at: Context, value: Value) -> Scalar | Array:
    if isinstance(value, Areas):
        return [[entry] for area in value.members for entry in flat(at.array(area))]
    return at.array(value) if isinstance(value, Area) else value


def _is_credible(name: str, arguments: Sequence[Scalar], result: Array) -> bool:
    """An error may be IronCalc's own: a function that it lacks, text that it cannot read, a search that it gave up."""
    if len(flat(result)) > 1 and name not in _GIVING_ARRAYS:
        return False
    errors = {value.code for value in flat(result) if isinstance(value, CellError) and value not in arguments}
    if errors.intersection(_SHORTCOMINGS) or (errors and name in ("TEXT", "IRR", "XIRR", "RATE", "YIELD")):
        return False
    is_plain_refusal = name in _OF_TEXT or (
        name in _OF_SINGLE_VALUES and any(isinstance(value, str) and not re.search(r"\d", value) for value in arguments)
    )
    return BAD_VALUE.code not in errors or is_plain_refusal


def _ask_ironcalc(name: str, arguments: Sequence[Scalar | Array]) -> Array:
    import ironcalc

    model = ironcalc.create("scratch")
    model.add_sheet("Given")
    spelled, left = [], 1
    for argument in arguments:
        array = argument if isinstance(argument, list) else [[argument]]
        area = Area("Given", 1, left, len(array), left + len(array[0]) - 1)
        if area.right > LAST_COLUMN:
            raise OverflowError
        for row, values in enumerate(array, 1):
            for column, value in enumerate(values, left):
                _put(model, row, column, value)
        if isinstance(argument, bool):
            # A truth that is typed counts in a statistic, and one in a cell does not.
            spelled.append(str(argument).upper())
        else:
            spelled.append("" if argument is None and name not in _OF_SINGLE_VALUES else str(area))
        left = area.right + 1
    model.update_cell_with_formula(0, 1, 1, f"={name}({','.join(spelled)})")
    model.evaluate()
    _, bottom, _, right = model.get_sheet_dimensions(0)

    def result(row: int, column: int) -> Scalar:
        value: float | str | bool | None = model.get_cell_value(0, row, column)
        is_error = isinstance(value, str) and model.get_cell_type(0, row, column) == ironcalc.CellType.ErrorValue
        return CellError(str(value)) if is_error else value

    return [[result(row, column) for column in range(1, right + 1)] for row in range(1, bottom + 1)]


def _put(model: Any, row: int, column: int, value: Scalar) -> None:
    if isinstance(value, bool):
        model.update_cell_with_bool(1, row, column, value)
    elif isinstance(value, float):
        model.update_cell_with_number(1, row, column, value)
    elif isinstance(value, str):
        model.update_cell_with_text(1, row, column, value)
    elif isinstance(value, CellError):
        model.set_user_input(1, row, column, value.code)
