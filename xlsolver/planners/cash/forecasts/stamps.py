"""Knows the name of a period when it sees one, and how long such periods are."""

import itertools
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import cache, lru_cache
from typing import NamedTuple

from xlsolver.planners.cash.forecasts import words
from xlsolver.tables.dates import MONTHS, is_date, to_date
from xlsolver.workbook.values import CellValue, SerialDate

DATE, MONTH, NUMBER = "date", "month", "number"
PER_YEAR = {"week": 52.0, MONTH: 12.0, "quarter": 4.0, "year": 1.0}

_MONTH_NAMES = (
    " ".join(MONTHS),
    "januar februar märz april mai juni juli august september oktober november dezember",
    "jänner feber mrz april maj juni juli augusti september oktober november desember",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januari pebruari maret april mei juni juli agustus september oktober nopember desember",
    "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień",
    "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)
_UNITS = {
    "week": words.Words(
        "week*, wk, w, cw, kw, *woche, semana, semaine, sem, settimana, vecka, minggu, недел*, нед, *周, 週, 주, 주차"
    ),
    MONTH: words.Words("month*, mth, mo, m, monat*, mes, mois, mese, maand, bulan, thang, месяц*, мес, 月, 月份, 월"),
    "quarter": words.Words("quarter*, qtr, q, quartal, trimestre, trim, kwartaal, квартал, кв, 季度, 四半期, 분기"),
    "year": words.Words("year*, yr, y, fy, jahr, ano, annee, anno, jaar, tahun, год, 年, 年度, 년"),
    "day": words.Words("day, tag, dia, jour, день"),
    "period": words.Words("period*, период"),
}
_FULL_DATE = re.compile(
    r"\d{4}-\d\d?-\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)\b|\d\d?[- ][A-Za-z]{3,9}[- ]\d{4}|[A-Za-z]{3,9} \d\d?, \d{4}"
)
_YEAR_AND_MONTH = re.compile(r"((?:19|20)\d\d) ?(?:年 |m )?(\d\d?)(?: 月)?|(\d\d?) ((?:19|20)\d\d)")
# An ordinal's ending, and the letter after a year that marks it as an estimate, a projection or a budget.
_ENDING = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|o)\b|(?<=\d\d)[epb]\b")
_NUMERALS = {
    numeral: str(number)
    for numerals in (
        "i ii iii iv v vi vii viii ix x xi xii",
        "一 二 三 四 五 六 七 八 九 十 十一 十二",
        "first second third fourth",
    )
    for number, numeral in enumerate(numerals.split(), 1)
}
_NUMERAL = re.compile(r"\b(?:[ivx]+|first|second|third|fourth)\b|[一二三四五六七八九十]+(?!半)")
_LONGEST = 48


class Stamp(NamedTuple):
    style: str
    """The same for all periods of one forecast: DATE, NUMBER, a unit such as "week", or a label without its digits."""
    number: int | None = None
    """Its place in the count or in the year."""
    others: tuple[int, ...] = ()
    """The label's other numbers: a year, or a day of the month."""


def unit_in(caption: str) -> str | None:
    """The unit of time that a caption such as "Week no." names."""
    return next((unit for unit, known in _UNITS.items() if known.within(caption)), None)


def is_year(text: str) -> bool:
    found = _text_stamp(text)
    return found is not None and found.style in (NUMBER, "year")


def even_order(values: Sequence[CellValue], caption: str) -> str | None:
    """Whether 01/02/2027 has its "day" or its "month" first, if only one of them makes weeks or months."""
    found = {}
    for order in ("day", "month"):
        days = [to_date(value, order) for value in values]
        found[order] = {abs((later - earlier).days) for earlier, later in itertools.pairwise(days)}
    if len(values) < 3 or found["day"] == found["month"]:
        return None
    # Five firsts of a month are also five days in a row.
    units = {"day": {1}, "week": {7}, MONTH: {28, 29, 30, 31}}
    wanted = [units[unit]] if (unit := unit_in(caption) or "") in units else units.values()
    even = [order for order, gaps in found.items() if any(gaps <= allowed for allowed in wanted)]
    return even[0] if len(even) == 1 else None


def is_unit(style: str) -> bool:
    return style in _UNITS


def stamp(value: CellValue) -> Stamp | None:
    if isinstance(value, SerialDate):
        return Stamp(DATE) if is_date(value) else None
    return _text_stamp(value) if isinstance(value, str) and len(value) <= _LONGEST else None


def date_part(value: CellValue) -> CellValue:
    """The date in "W/E 08/01/2027". Of a span it is the last."""
    if isinstance(value, str) and not is_date(value) and (found := _FULL_DATE.findall(value)):
        return str(found[-1])
    return value


@cache
def _months() -> dict[str, int]:
    """By name, and by each start of a name that is one month's alone."""
    found: dict[str, set[int]] = {}
    for names in _MONTH_NAMES:
        for number, name in enumerate(words.plain(names).split(), 1):
            for length in range(3, len(name) + 1):
                found.setdefault(name[:length], set()).add(number)
    return {name: min(numbers) for name, numbers in found.items() if len(numbers) == 1}


@lru_cache(maxsize=8192)
def _text_stamp(text: str) -> Stamp | None:
    if words.TOTAL.within(text) or "$" in text:
        return None
    if not text.strip().isdecimal() and is_date(date_part(text)):
        return Stamp(DATE)
    plain = _ENDING.sub("", words.plain(text))
    if not re.search(r"\b\d\d?\b", plain):
        plain = _NUMERAL.sub(lambda found: f" {_NUMERALS.get(found[0], found[0])} ", plain)
    parts = re.findall(r"\d{1,9}|[^\W\d]+", plain)
    parts = [part for part in parts if not (words.ACTUAL.spell(part) or words.PLANNED.spell(part))]
    numbers = tuple(int(part) for part in parts if part.isdecimal())
    names = [part for part in parts if not part.isdecimal()]
    if len(joined := " ".join(parts)) > 5 and (match := _YEAR_AND_MONTH.fullmatch(joined)):
        year, month = int(match[1] or match[4]), int(match[2] or match[3])
        return Stamp(MONTH, month, (year,)) if 1 <= month <= 12 else None
    months = [_months()[name] for name in names if name in _months()]
    for unit, known in _UNITS.items():
        for place in (place for place, part in enumerate(parts) if known.spell(part)):
            beside = [part for part in (*parts[place + 1 : place + 2], *parts[:place][-1:]) if part.isdecimal()]
            # In 1Q26 the count stands before its letter.
            counts = [int(part) for part in beside if unit != "quarter" or int(part) <= 4] or list(map(int, beside))
            if counts and not (months and unit in ("year", MONTH)):
                return Stamp(unit, counts[0])
    if months and len(names) <= len(months) + 2:
        return Stamp(MONTH, months[0], numbers)
    if len(numbers) == 1:
        return Stamp(" ".join(names) + " #" if names else NUMBER, numbers[0])
    return Stamp(" ".join(names) + " #" * len(numbers), None, numbers) if numbers else None


def months_of(value: CellValue) -> range | None:
    """Those of a month, a calendar quarter or a year, counted from the year 0. None unless it names its year."""
    if isinstance(value, SerialDate):
        day = to_date(value)
        is_month = day.day == 1 or (day + timedelta(1)).day == 1
        return range(day.year * 12 + day.month - 1, day.year * 12 + day.month) if is_month else None
    seen = stamp(value)
    year = re.search(r"(?<!\d)20(\d\d)(?!\d)|(?<=[-' /])([2-9]\d)$", value) if isinstance(value, str) else None
    if seen is None or year is None or seen.number is None or seen.style not in (MONTH, "quarter", "year"):
        return None
    length = 12 // int(PER_YEAR[seen.style])
    start = (2000 + int(year[1] or year[2])) * 12 + (0 if length == 12 else (seen.number - 1) * length)
    return range(start, start + length)


def periods_per_year(stamps: Sequence[Stamp], caption: str) -> float | None:
    """None unless the labels, or the caption beside them, say how long a period is."""
    if len(stamps) < 2:
        return None
    style = stamps[0].style
    if _are_weeks(stamps):
        return PER_YEAR["week"]
    if style == NUMBER:
        style = unit_in(caption) or ("year" if 1990 < (stamps[0].number or 0) < 2200 else "")
    if style == "week" and any(
        (one.number or 0) in range(2, 52) and other.number == 1 for one, other in itertools.pairwise(stamps)
    ):
        return None  # Weeks 1 to 4 of each month are longer than weeks.
    step = usual_step(stamps)
    return PER_YEAR[style] / step if step and style in PER_YEAR else None


def steps(stamps: Sequence[Stamp]) -> list[int | None]:
    """From each to the next. None where a count starts again, and so tells nothing."""
    found: list[int | None] = []
    for earlier, later in itertools.pairwise(stamps):
        if earlier.number is None or later.number is None:
            found.append(None)
        elif (step := later.number - earlier.number) < 0 and later.style == MONTH and earlier.number <= 12:
            found.append(step % 12)
        elif step < 0 and later.number == 1:
            found.append((step % 4 or None) if later.style == "quarter" and earlier.number <= 4 else None)
        else:
            found.append(step)
    return found


def usual_step(stamps: Sequence[Stamp]) -> int | None:
    """None also for days such as 5 Jan and 12 Jan, whose month stays while the label moves on."""
    if any(one.number == other.number and one != other for one, other in itertools.pairwise(stamps)):
        return None
    return min((step for step in steps(stamps) if step and step > 0), default=None)


def _are_weeks(stamps: Sequence[Stamp]) -> bool:
    """Days with no year, as in 5 Jan or 05.01., that are seven apart."""
    pairs = [(each.number, *each.others)[:2] if each.style == MONTH else each.others[:2] for each in stamps]
    for order, year in itertools.product((1, -1), (2027, 2028)):
        with suppress(ValueError, TypeError):
            days = [date(year, *pair[::order]) for pair in pairs]  # type: ignore[arg-type]
            length = (date(year + 1, 1, 1) - date(year, 1, 1)).days
            if all((later - earlier).days % length == 7 for earlier, later in itertools.pairwise(days)):
                return True
    return False
