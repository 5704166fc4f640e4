"""Finds the scale that a title or a header states, such as 000s."""

import re
from collections.abc import Iterable

from xlsolver.errors import ModelError
from xlsolver.workbook.address import Cell

NAMES = {1: "units", 1000: "thousands", 1_000_000: "millions", 1_000_000_000: "billions"}

_MONEY = r"(?:[$£€¥₽₹]|\b(?:usd|eur|gbp|chf|jpy|cad|aud|nzd|sek|nok|dkk|pln|cny|inr|zar|rub|sgd|hkd|mxn|brl))"
_NO_NUMBER_BEFORE = r"(?<![\d.,])(?<!\d )(?<!\d['’])"


def _pattern(words: str, letters: str) -> str:
    """A letter is a scale only beside a currency, or alone in brackets. "Loan of $5 million" states none."""
    return (
        rf"{_NO_NUMBER_BEFORE}(?:{words}|{_MONEY}[ '’]?(?:{letters})\b|\b(?:{letters}) ?{_MONEY}(?![a-z\d])"
        rf"|\b(?:{letters})(?:usd|eur|gbp|chf|sek|nok|dkk)\b|[(\[](?:in )?(?:{letters})[)\]]|\bin (?:{letters})\b)"
    )


_SCALES = {
    1_000_000_000: _pattern(r"\bbillions?\b|\bmrd\b|\bмлрд", "bn"),
    1_000_000: _pattern(
        r"\bmill(?:ions?|ionen|ones)\b|\bmilh[oõ]es|\bmilioni\b|\bmio\b|\bмлн|百万|000[, ]000s?\b", "m|mm|mn|mln"
    ),
    1000: _pattern(
        r"000['’]?s?(?![\d,.])\b|\bin 1[,.' ]?000s?\b|\bx ?1[,.]?000\b|\bthousands?\b|\btausend\b|\btsd\b|"
        r"\bt(?:eur|€|chf)|"
        r"\b(?:en|in) miles\b|\bmiles de\b|\bmilliers\b|\bmilhares\b|\bmigliaia\b|\bтыс|千[元円]",
        "k",
    ),
}
_LONGEST = 160


def scale_in(text: str) -> int | None:
    plain = " ".join(text.casefold().replace("_", " ").split())
    return next((scale for scale, known in _SCALES.items() if len(plain) < _LONGEST and re.search(known, plain)), None)


def stated_scale(texts: Iterable[tuple[Cell, str]]) -> tuple[int, Cell | None]:
    """The scale, and the cell that states it."""
    found: dict[int, tuple[Cell, str]] = {}
    for cell, text in texts:
        if scale := scale_in(text):
            found.setdefault(scale, (cell, text))
    if len(found) > 1:
        said = " and ".join(f'{cell} says "{text}"' for cell, text in found.values())
        raise ModelError(f"{said}. Give all the forecast's amounts in one scale.")
    return next(((scale, cell) for scale, (cell, _) in found.items()), (1, None))
