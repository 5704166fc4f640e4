"""Every other function, calculated by IronCalc one call at a time.

IronCalc never sees the workbook, only the arguments on a scratch sheet. So it cannot stumble over a data table or a
long chain of cells, and a function that it lacks cannot hide behind an IFERROR.
"""

import re
from collections.abc import Sequence
from functools import partial

from xlsolver.expressions.linear import Linear, weighted_sum
from xlsolver.formulas.context import Context
from xlsolver.formulas.functions.expected_errors import is_expected
from xlsolver.formulas.functions.followed import SELF_SUFFICIENT, defined, differenced
from xlsolver.formulas.functions.scratch_sheet import ask_ironcalc
from xlsolver.formulas.functions.spec import Function
from xlsolver.formulas.values import (
    NO_IRONCALC,
    ONLY_EXCEL,
    Areas,
    Array,
    Blocked,
    FormulaFailed,
    Scalar,
    Truth,
    Value,
    flat,
    known,
    number_of,
    rounded,
    shape_of,
    sound,
    text_of,
    untraceable,
)
from xlsolver.workbook.address import Area
from xlsolver.workbook.values import BAD_VALUE, NOT_AVAILABLE, CellError


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_OF_DATES = _names(
    "DATEDIF DATEVALUE ACCRINT ACCRINTM "
    "COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM COUPPCD DISC DURATION INTRATE MDURATION PRICE PRICEDISC PRICEMAT "
    "RECEIVED TBILLEQ TBILLPRICE TBILLYIELD YIELD YIELDDISC YIELDMAT TEXT"
)
_OF_WORKING_DAYS = _names("WORKDAY WORKDAY.INTL NETWORKDAYS NETWORKDAYS.INTL")
_OF_TEXT = _names("CLEAN EXACT FIND LEFT LEN LOWER MID PROPER REPLACE REPT RIGHT SEARCH SUBSTITUTE TRIM UPPER")
_OF_NUMBERS = _names(
    "ROUND ROUNDUP ROUNDDOWN MROUND INT TRUNC CEILING CEILING.MATH FLOOR FLOOR.MATH EVEN ODD MOD QUOTIENT SIGN LOG "
    "LOG10 ATAN2 FACT COMBIN ISEVEN ISODD LOGNORMDIST LOGNORM.DIST EFFECT NOMINAL RATE NPER SLN SYD DB DDB CUMIPMT "
    "CUMPRINC CHAR HOUR MINUTE SECOND TIME GAMMALN GAMMALN.PRECISE T.DIST GAMMADIST GAMMA.DIST WEIBULL WEIBULL.DIST "
    "EXPONDIST EXPON.DIST"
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
# They fill the gaps in their arrays with #N/A.
_PADDED = _names("LINEST LOGEST VSTACK HSTACK WRAPCOLS WRAPROWS EXPAND TEXTSPLIT")
_UNKNOWN = ("#NAME?", "#N/IMPL!", "#ERROR!")
_DAY_OR_MONTH_FIRST = re.compile(r"\s*(0?[1-9]|1[0-2])[-/.](0?[1-9]|1[0-2])(?![0-9])[-/.]")
_FIRST_TRUE_DAY = 61
_ENGLISH_FORMAT = re.compile(
    r'(?i)(?:"[^"]*"|\\.|AM/PM|[dmyhse0]|(?<=#),(?=[#0]{3}(?![#0]))|, |\.(?![#0]*,[#0])|[^\w,.\[])*'
)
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
    varying = {place for place, value in enumerate(arguments) if isinstance(value, Linear)}
    if not varying or not varying <= amounts.keys():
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
    if name in _FOR_EXCEL_ALONE or not re.fullmatch(r"[A-Z][A-Z0-9.]*", name):
        raise Blocked("is a data table, which only Excel can calculate" if name == "TABLE" else ONLY_EXCEL)
    if name in _OF_DATES or name in _OF_WORKING_DAYS:
        _check_dates(name, at, arrays)
    if Linear in map(type, given):
        return _with_variables(name, arrays)
    values = list(map(known, given))
    if name == "TEXT" and not _ENGLISH_FORMAT.fullmatch(text_of(values[-1])):
        raise Blocked("has a format whose meaning depends on regional settings")
    try:
        result = ask_ironcalc(name, _mended(name, arrays), keeps_blanks=name in _OF_SINGLE_VALUES)
    except Blocked as blocked:
        if blocked.reason != NO_IRONCALC or name not in SELF_SUFFICIENT or (number := defined(name, arrays)) is None:
            raise
        return number
    is_array = len(result) > 1 or len(result[0]) > 1
    if is_array and name not in _GIVING_ARRAYS:
        raise Blocked(ONLY_EXCEL)
    takes_numbers = name in _OF_SINGLE_VALUES and name not in _OF_TEXT and name != "TEXT"
    for error in {value for value in flat(result) if isinstance(value, CellError)}:
        is_padding = is_array and error == NOT_AVAILABLE and name in _PADDED
        if not is_padding and not is_expected(error, name, arrays, takes_numbers):
            raise Blocked(ONLY_EXCEL if error.code in _UNKNOWN else f"gives {error.code} here, but may not in Excel")
    return result if is_array else result[0][0]


def _with_variables(name: str, arguments: list[Scalar | Array]) -> Value:
    if (number := defined(name, arguments)) is not None:
        return number
    has_tests = any(Truth in map(type, flat(each) if isinstance(each, list) else [each]) for each in arguments)
    if has_tests or name in _OF_TEXT or name in _GIVING_ARRAYS or name == "TEXT":
        raise untraceable()

    def call(plain: Sequence[Scalar | Array]) -> Value:
        result = ask_ironcalc(name, plain, keeps_blanks=name in _OF_SINGLE_VALUES)
        if isinstance(first := result[0][0], CellError) and first.code in _UNKNOWN:
            raise Blocked(ONLY_EXCEL)
        return first if shape_of(result) == (1, 1) else result

    return differenced(name, arguments, call)


def _argument(at: Context, value: Value) -> Scalar | Array:
    if isinstance(value, Areas):
        return [[entry] for area in value.members for entry in flat(at.array(area))]
    return at.array(value) if isinstance(value, Area) else value


def _check_dates(name: str, at: Context, arguments: Sequence[Scalar | Array]) -> None:
    if at.source.counts_from_1904:
        raise Blocked("counts dates from 1904, which only Excel can do")
    for text in arguments[: 1 if name == "TEXT" else None]:
        if isinstance(text, str) and (found := _DAY_OR_MONTH_FIRST.match(text)) and int(found[1]) != int(found[2]):
            raise Blocked(f'takes the text "{text}" for a date, which depends on regional settings')


def _mended(name: str, arguments: list[Scalar | Array]) -> list[Scalar | Array]:
    """Arguments on which IronCalc gives what Excel gives on the real ones."""
    if name in _OF_TEXT or name == "INT":
        return [rounded(each) if isinstance(each, float) else each for each in arguments]
    day = arguments[0] or 0.0 if name == "TEXT" and arguments[0] != "" else None
    if isinstance(day, float) and 0 <= day < _FIRST_TRUE_DAY:
        # The calendars differ here, as for a blank, but only in the day of the month.
        codes = re.sub(r'"[^"]*"|\\.', "", str(arguments[1])).lower()
        if "d" in codes:
            raise Blocked("shows a day before March 1900, which only Excel can do")
        if "y" in codes or ("m" in codes and "h" not in codes and "s" not in codes):
            return [day % 1 + (15 if day < 32 else 45), arguments[1]]
    return arguments
