"""Numbers typed as text. What could mean two numbers is refused, never guessed."""

import math
import re
import unicodedata
from collections.abc import Iterable

from xlsolver.workbook.values import CellError, CellValue, SerialDate, Uncalculated

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‒‐‑﹣", "-") | dict.fromkeys("’‘`´", "'"))
CURRENCY_SIGN = (
    r"(?:(?:US|A|C|NZ|HK|S|R)?\$|[£€¥₹₽₩₪₺]|USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CNY|INR|kr\.?|zł)"
)
_TYPED = re.compile(
    rf"(?P<before>(?:[-+(]|{CURRENCY_SIGN}| ){{0,7}})(?P<digits>[0-9.,][0-9.,' ]*?)(?P<exponent>[eE][-+]?[0-9]+)?"
    rf" ?(?P<unit>%|bps?)?(?P<after>(?:[-)]|{CURRENCY_SIGN}| ){{0,7}})"
)
_WHOLE = r"[0-9]*|[1-9][0-9]{0,2}(?:@[0-9]{3})+|[1-9][0-9]?(?:@[0-9]{2})+@[0-9]{3}"
_DIGITS = {
    mark: re.compile(
        rf"({'|'.join(_WHOLE.replace('@', group) for group in (other, ' ', chr(39)))})(?:[{mark}]([0-9]*))?"
    )
    for mark, other in ((".", ","), (",", r"\."))
}
_EXPONENTS = {None: 0, "%": -2, "bp": -4, "bps": -4}
_LONGEST_NUMBER = 64
_WITH_CODE = re.compile(r"([A-Z]{3}) ?[-(]?[0-9][0-9.,' ]*\)?|[-(]?[0-9][0-9.,' ]*\)?([A-Z]{3})")

TYPE_A_NUMBER = "Type a number there."


class NotANumber(ValueError):
    """Its message is the cure."""


def _readings(text: str) -> dict[str, float]:
    """The number that the text means under each decimal mark that fits it."""
    if len(text := text.strip()) > _LONGEST_NUMBER or any(unicodedata.category(sign) == "No" for sign in text):
        return {}
    plain = unicodedata.normalize("NFKC", text.translate(_MINUS_SIGNS))
    match = _TYPED.fullmatch("".join(sign for sign in plain if unicodedata.category(sign) != "Cf").lstrip("'").strip())
    if match is None:
        return {}
    signs = re.sub(r"[^-+()]", "", match["before"]) + "n" + re.sub(r"[^-+()]", "", match["after"])
    if signs not in ("n", "+n", "-n", "n-", "(n)"):
        return {}
    exponent = int(match["exponent"][1:] if match["exponent"] else 0) + _EXPONENTS[match["unit"]]
    readings = {}
    for mark, pattern in _DIGITS.items():
        if (digits := pattern.fullmatch(match["digits"].strip())) and (digits[1] or digits[2]):
            number = float(f"{re.sub(r'[^0-9]', '', digits[1]) or 0}.{digits[2] or 0}e{exponent}")
            readings[mark] = number if signs in ("n", "+n") else -number
    if len(set(readings.values())) == 2:
        # Nobody groups the thousands of a percentage or a mantissa, and pounds are written with a decimal point.
        if match["unit"] == "%" or match["exponent"]:
            del readings["," if "." in match["digits"] else "."]
        elif "£" in text:
            del readings[","]
    return {mark: number for mark, number in readings.items() if math.isfinite(number)}


def decimal_mark(values: Iterable[CellValue]) -> str | None:
    """The decimal mark that these cells prove, if they prove just one. It settles what their 1,200 means."""
    readings = (_readings(text) for text in {value for value in values if isinstance(value, str)})
    proven = {mark for reading in readings if len(reading) == 1 for mark in reading}
    return proven.pop() if len(proven) == 1 else None


def to_number(value: CellValue, mark: str | None = None) -> float:
    """A blank is not a number either: what it stands for is the caller's to say."""
    if isinstance(value, float | int) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    if not isinstance(value, str) or not (readings := _readings(value)):
        if isinstance(value, str) and (coded := _WITH_CODE.fullmatch(value.strip())):
            code = coded[1] or coded[2]
            raise NotANumber(f"Type the number alone. If {code} is not the currency of the other amounts, convert it.")
        raise NotANumber(cure_for(value, TYPE_A_NUMBER))
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if mark is not None:
        return readings[mark]
    smaller, larger = sorted(readings.values(), key=abs)
    raise NotANumber(f"That could mean {larger:.15g} or {smaller:.15g}. Retype it as a number, not as text.")


def figure(value: CellValue) -> float:
    """For telling what a cell is, not for reading it. NaN for a date, and for all that is no number."""
    try:
        return math.nan if value is None or isinstance(value, SerialDate) else to_number(value, ".")
    except NotANumber:
        return math.nan


def cure_for(value: CellValue, otherwise: str) -> str:
    """What to do about an error or an uncalculated formula; for any other unfit value, `otherwise`."""
    if isinstance(value, Uncalculated):
        return "Open the workbook in Excel, let it calculate, and save it."
    return "Mend the formula, or type the value there." if isinstance(value, CellError) else otherwise
