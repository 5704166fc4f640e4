"""Cells as exact fractions: numbers, and text such as 3/2 or 1 1/2."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction

from xlsolver.tables.blocks import Faults
from xlsolver.tables.numbers import NotANumber, decimal_mark, to_number
from xlsolver.teaching.exact import ZERO, exact
from xlsolver.workbook.values import CellValue, SerialDate, is_blank

_RATIO = re.compile(r"'?([-+]?) *(?:([0-9]{1,99}) +)?([0-9]{1,1000}) */ *([0-9]{1,1000})")
_PLAIN_SIGNS = str.maketrans("−–⁄", "--/")


def to_fraction(value: CellValue, mark: str | None = None) -> Fraction:
    """A blank is 0. Raises NotANumber, whose message is the cure."""
    if is_blank(value):
        return ZERO
    if isinstance(value, SerialDate):
        raise NotANumber("Excel turns a typed 1/2 into a date. Give the cell a number format, and type =1/2.")
    if isinstance(value, str) and (ratio := _RATIO.fullmatch(_plain(value))):
        sign, whole, numerator, denominator = ratio.groups()
        if not int(denominator):
            raise NotANumber("A fraction cannot have 0 below the line. Type a number there.")
        size = int(whole or 0) + Fraction(int(numerator), int(denominator))
        return -size if sign == "-" else size
    return exact(to_number(value, mark))


def to_fractions(values: Mapping[str, CellValue]) -> list[Fraction]:
    """Each key says where its value stands. Raises ModelError, with all faults at once."""
    faults, mark, fractions = Faults(), decimal_mark(values.values()), []
    for where, value in values.items():
        try:
            fractions.append(to_fraction(value, mark))
        except NotANumber as cure:
            faults.bad_value(where, value, str(cure))
    faults.raise_any()
    return fractions


def _plain(text: str) -> str:
    """Unicode would spell 1½ as 11/2, so a space goes in first."""
    spaced = re.sub(r"([¼-¾⅐-⅞])", r" \1", text)
    if any(unicodedata.category(sign) == "No" for sign in re.sub(r"[¼-¾⅐-⅞]", "", text)):
        return text
    return unicodedata.normalize("NFKC", spaced).translate(_PLAIN_SIGNS).strip()
