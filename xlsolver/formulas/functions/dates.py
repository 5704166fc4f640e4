"""Excel's calendar, in which a blank is 0 January 1900 and that year has a 29 February."""

import calendar
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from xlsolver.formulas.context import Context
from xlsolver.formulas.functions.spec import Function
from xlsolver.formulas.values import FormulaFailed, Scalar, Value, float_of, whole_of
from xlsolver.tables.dates import NotADate, to_date
from xlsolver.workbook.values import BAD_NUMBER, EPOCH_1900

_FIRST_OF_MARCH_1900, _LAST_DAY = 61, 2_958_465
_START_OF_1904 = 1462
# For each of WEEKDAY's and WEEKNUM's codes, the day on which a week starts, with Monday as 0.
_WEEK_STARTS = {1: 6, 2: 0} | {11 + day: day for day in range(7)}
_ISO_WEEKS = 21


class _Date(NamedTuple):
    year: int
    month: int
    day: int

    @classmethod
    def of(cls, serial: int) -> "_Date":
        if serial < _FIRST_OF_MARCH_1900:
            return cls(1900, 1, serial) if serial <= 31 else cls(1900, 2, serial - 31)
        return cls(*date.fromordinal(EPOCH_1900.toordinal() + serial).timetuple()[:3])

    @property
    def ends_february(self) -> bool:
        return self.month == 2 and self.day == _month_length(self.year, 2)


def _month_start(year: int, month: int) -> int:
    """The month may run over into other years."""
    years, month = divmod(month - 1, 12)
    if not 1 <= year + years <= 9999:
        raise FormulaFailed(BAD_NUMBER)
    serial = date(year + years, month + 1, 1).toordinal() - EPOCH_1900.toordinal()
    return serial if serial >= _FIRST_OF_MARCH_1900 else serial - 1


def _month_length(year: int, month: int) -> int:
    """As EDATE and EOMONTH count, which know that February 1900 had 28 days."""
    years, month = divmod(month - 1, 12)
    return 28 + calendar.isleap(year + years) if month == 1 else calendar.monthrange(1900, month + 1)[1]


def _origin(at: Context) -> int:
    return _START_OF_1904 if at.source.counts_from_1904 else 0


def _serial(at: Context, value: Scalar) -> int:
    """An argument, as a day counted from 1900."""
    if isinstance(value, str) and not value.strip().isdecimal():
        # Any other text is a number, or else is refused as one.
        with suppress(NotADate):
            return to_date(value).toordinal() - EPOCH_1900.toordinal()
    if not 0 <= float_of(value) < _LAST_DAY + 1 - _origin(at):
        raise FormulaFailed(BAD_NUMBER)
    return whole_of(value) + _origin(at)


def _result(at: Context, serial: int) -> float:
    if not _origin(at) <= serial <= _LAST_DAY:
        raise FormulaFailed(BAD_NUMBER)
    return float(serial - _origin(at))


def _date(at: Context, year: Scalar, month: Scalar, day: Scalar) -> Value:
    number = whole_of(year)
    if not 0 <= number <= 9999:
        return BAD_NUMBER
    start = _month_start(number + 1900 * (number < 1900), int(float_of(month) // 1))
    return _result(at, start + int(float_of(day) // 1) - 1)


def _months_on(at: Context, start: Scalar, months: Scalar, to_end: bool = False) -> Value:
    year, month, day = _Date.of(_serial(at, start))
    month += whole_of(months)
    length = _month_length(year, month)
    return _result(at, _month_start(year, month) - 1 + (length if to_end else min(day, length)))


def _days_into_week(serial: int, code: int) -> int:
    if code not in _WEEK_STARTS:
        raise FormulaFailed(BAD_NUMBER)
    return (serial - 2 - _WEEK_STARTS[code]) % 7


def _weekday(at: Context, day: Scalar, kind: Scalar = 1.0) -> Value:
    serial, code = _serial(at, day), whole_of(kind)
    return float(_days_into_week(serial, 2) if code == 3 else _days_into_week(serial, code) + 1)


def _week_number(at: Context, day: Scalar, kind: Scalar = 1.0) -> Value:
    serial, code = _serial(at, day), whole_of(kind)
    if code == _ISO_WEEKS:
        thursday = serial - _days_into_week(serial, 2) + 3
        year = _Date.of(thursday).year if thursday > 0 else 1899
        return float((thursday - _month_start(year, 1)) // 7 + 1)
    new_year = _month_start(_Date.of(serial).year, 1)
    return float((serial - new_year + _days_into_week(new_year, code)) // 7 + 1)


def _days_360(start: _Date, end: _Date, is_european: bool) -> int:
    first = 30 if start.day == 31 or (start.ends_february and not is_european) else start.day
    last = 30 if end.day == 31 and (is_european or first == 30) else end.day
    return 360 * (end.year - start.year) + 30 * (end.month - start.month) + last - first


def _days360(at: Context, start: Scalar, end: Scalar, is_european: Scalar = False) -> Value:
    return float(_days_360(_Date.of(_serial(at, start)), _Date.of(_serial(at, end)), bool(float_of(is_european))))


def _year_fraction(at: Context, one: Scalar, other: Scalar, basis: Scalar = None) -> Value:
    first, last = sorted((_serial(at, one), _serial(at, other)))
    start, end = _Date.of(first), _Date.of(last)
    match whole_of(basis):
        case 0 if start.ends_february:
            # Unlike DAYS360, it moves a second end of February to the 30th, and leaves a 31st where it is.
            return (_days_360(start, end._replace(day=30), False) + (0 if end.ends_february else end.day - 30)) / 360
        case 0 | 4 as code:
            return _days_360(start, end, code == 4) / 360
        case 1:
            return (last - first) / _actual_year(start, end)
        case 2 | 3 as code:
            return (last - first) / (360 if code == 2 else 365)
    return BAD_NUMBER


def _actual_year(start: _Date, end: _Date) -> float:
    years = range(start.year, end.year + 1)
    if len(years) == 1 or end > start._replace(year=start.year + 1):
        return 365 + sum(map(calendar.isleap, years)) / len(years)
    return 365 + any(calendar.isleap(year) and start <= (year, 2, 29) <= end for year in years)


def _part(pick: Callable[[_Date], int]) -> Function:
    return Function(lambda at, day: float(pick(_Date.of(_serial(at, day)))), "v")


FUNCTIONS = {
    "DATE": Function(_date, "vvv"),
    "TODAY": Function(lambda at: _result(at, (date.today() - EPOCH_1900.date()).days), ""),
    "YEAR": _part(lambda day: day.year),
    "MONTH": _part(lambda day: day.month),
    "DAY": _part(lambda day: day.day),
    "WEEKDAY": Function(_weekday, "v", "v"),
    "WEEKNUM": Function(_week_number, "v", "v"),
    "ISOWEEKNUM": Function(lambda at, day: _week_number(at, day, float(_ISO_WEEKS)), "v"),
    "EDATE": Function(_months_on, "vv"),
    "EOMONTH": Function(lambda at, start, months: _months_on(at, start, months, to_end=True), "vv"),
    "DAYS": Function(lambda at, end, start: float(_serial(at, end) - _serial(at, start)), "vv"),
    "DAYS360": Function(_days360, "vv", "v"),
    "YEARFRAC": Function(_year_fraction, "vv", "v"),
}
