"""Finds the scale that a title or a header states, such as 000s."""

import re
from collections.abc import Iterable

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.workbook.address import Cell

NAMES = {1: "units", 1000: "thousands", 10**5: "lakhs", 10**6: "millions", 10**7: "crores", 10**9: "billions"}

_MONEY = r"(?:[$£€¥₽₹]|\b(?:usd|eur|gbp|chf|jpy|cad|aud|nzd|sek|nok|dkk|pln|cny|inr|zar|rub|sgd|hkd|mxn|brl))"
_NO_NUMBER_BEFORE = r"(?<![\d.,])(?<!\d )(?<!\d['’])"


def _pattern(words: str, letters: str) -> str:
    """A letter is a scale only beside a currency, or alone in brackets. "Loan of $5 million" states none."""
    return (
        rf"{_NO_NUMBER_BEFORE}(?:{words}|{_MONEY}[ '’]?(?:{letters})\b|\b(?:{letters}) ?{_MONEY}(?![a-z\d])"
        rf"|\b(?:{letters})(?:usd|eur|gbp|chf|sek|nok|dkk)\b|[(\[](?:in )?(?:{letters})[)\]]|\bin (?:{letters})\b)"
    )


_SCALES = {
    10**9: _pattern(r"\b(?:billions?|mrd|mld|млрд)\b", "bn"),
    10**7: _pattern(r"\bcrores?\b", "cr"),
    10**6: _pattern(
        r"\b(?:mill(?:ions?|ionen|ones)|milh[oõ]es|milioni|miljoen(?:en)?|mio|mln|mkr|juta|млн)\b|百万|000[, ]000s?\b",
        "m|mm|mn",
    ),
    10**5: _pattern(r"\b(?:lakhs?|lacs)\b", "lac"),
    1000: _pattern(
        r"000['’]?s?(?![\d,.])\b|\b(?:in |x ?)1[,.' ]?000s?\b(?![,.' ]\d)|\bt(?:eur|€|chf|usd|kr|sek|nok|dkk)|千[元円]|"
        r"\b(?:thousands?|tausend|tsd|(?:en|in) miles|miles de|milliers|milhares|migliaia|duizend(?:en)?|tusen(?:tal)?|"
        r"tys|tis|ezer|ribu(?:an)?|тыс\w*|тис)\b|(?:r\$|\bem) mil\b",
        "k",
    ),
}
# Mil is a thousand in Madrid and a million in New York.
_DOUBTFUL = _pattern(r"\b(?:mil|mila|miles|mill)\b|[万萬億亿]", "mil")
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
        elif len(text) < _LONGEST and re.search(_DOUBTFUL, text.casefold()):
            note(f'{cell} says "{text}". If that is a scale, give it in the setting "Forecast scale".', cell)
    if len(found) > 1:
        said = " and ".join(f'{cell} says "{text}"' for cell, text in found.values())
        raise ModelError(f"{said}. Give all the forecast's amounts in one scale.")
    return next(((scale, cell) for scale, (cell, _) in found.items()), (1, None))
