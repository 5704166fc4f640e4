"""Finds the scale that a title or a header states, such as 000s."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from xlsolver.errors import ModelError
from xlsolver.workbook.address import Cell

NAMES = {
    1: "units",
    1000: "thousands",
    10**4: "tens of thousands",
    10**5: "lakhs",
    10**6: "millions",
    10**7: "crores",
    10**8: "hundreds of millions",
    10**9: "billions",
}

_CODES = "usd|eur|gbp|chf|jpy|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|ron|cny|rmb|inr|idr|krw|zar|rub|sgd|hkd|mxn|brl|aed"
_MONEY = rf"(?:[$£€¥₽₹]|\b(?:{_CODES}))"
_NO_NUMBER_BEFORE = r"(?<![\d.,])(?<!\d )(?<!\d['’])"
_ASIAN_MONEY = r" ?(?:[元円圓원]|[美港欧日][元币幣]|ドル|ユーロ|달러)"


def _pattern(words: str, letters: str = "(?!)", signs: str = "(?!)") -> str:
    """A letter is a scale only beside a currency, or alone in brackets. "Loan of $5 million" states none."""
    return (
        rf"{_NO_NUMBER_BEFORE}(?:{words}|{_MONEY}[ '’]?(?:{letters})\b|\b(?:{letters}) ?{_MONEY}(?![a-z\d])"
        rf"|\b(?:{letters})(?:{_CODES})\b|[(\[](?:in )?(?:{letters})[)\]]|\bin (?:{letters})\b"
        rf"|(?<![十百千])(?:{signs}){_ASIAN_MONEY})"
    )


_SCALES = {
    10**9: _pattern(
        r"\b(?:billions?|milliard\w*|miliar\w*|miljard\w*|mil(?:es de)? millones|mrd|mld|млрд|tỷ)\b",
        "bn|md|mds",
        "十[亿億]|십억",
    ),
    10**8: _pattern("(?!)", signs="[亿億억]"),
    10**7: _pattern(r"\bcrores?\b", "cr", "千[万萬]|천만"),
    10**6: _pattern(
        r"\b(?:mill(?:ions?|ionen|ioner|ones)|milh[oõ]es|milion\w*|milioane|millió|miljo\w+|milyon|mio|mln|mkr|mft|"
        r"juta(?:an)?|triệu|млн|миллион\w*|εκατ\w*)\b|000[, ]000s?\b|百[万萬]|ล้านบาท|مليون|ملايين",
        "m|mm|mn",
        "백만",
    ),
    10**5: _pattern(r"\b(?:lakhs?|lacs)\b", "lac"),
    10**4: _pattern("(?!)", signs="[万萬만]"),
    1000: _pattern(
        r"000['’]?s?(?![\d,.])\b|\b(?:in |[x×*] ?)1[,.' ]?000s?\b(?![,.' ]\d)|\bt(?:eur|€|chf|usd|kr|sek|nok|dkk)|"
        r"\b(?:thousands?|thous|ths|tausend\w*|tsd|(?:en|in) miles|miles de|milliers|milhares|migliaia|duizend\w*|"
        r"tus(?:en|ind)\w*|tys|tysiąc\w*|tis|tisíc\w*|ezer|eft|tuhat\w*|tūkst\w*|mii|bin (?:tl|usd|eur)|ribu(?:an)?|"
        r"nghìn|ngàn|тыс\w*|тис|хил|χιλ\w*)\b|(?:r\$|\bem) mil\b|พันบาท|بالآلاف|ألف|אלפי",
        "k",
        "[千仟천]",
    ),
}
# Mil is a thousand in Madrid and a million in New York.
_DOUBTFUL = _pattern(r"\b(?:mil|mila|miles|mill|hundreds)\b|(?:单位|単位|單位|단위).*[千万萬億亿천만억]", "mil")
# Thousand Oaks Dental, and Acme (M) Sdn Bhd.
_IN_A_NAME = (
    rf"(?<!in )(?:\b(?:thousand|million|billion)|\(m\)) (?!of\b|us\b|dollar|euro|pound|rup|yen|{_CODES})[a-z]"
    r"|\b(?:not|of) (?:in )?(?:thousand|million)s"
)
_LONGEST = 160
# Under a title in thousands, figures of this size may be whole amounts that a number format shortens.
_LIKE_UNITS = 100_000


class Stated(NamedTuple):
    scale: int = 1
    cell: Cell | None = None
    question: str = ""
    """Why the user must type the scale, if it is not certain."""


def scale_in(text: str) -> int | None:
    plain = " ".join(text.casefold().replace("_", " ").split())
    if len(plain) >= _LONGEST or re.search(_IN_A_NAME, plain):
        return None
    return next((scale for scale, known in _SCALES.items() if re.search(known, plain)), None)


def stated_scale(texts: Iterable[tuple[Cell, str]], largest: float = 0.0) -> Stated:
    """`largest` is the largest amount under the texts."""
    found: dict[int, tuple[Cell, str]] = {}
    question = ""
    for cell, text in texts:
        if scale := scale_in(text):
            found.setdefault(scale, (cell, text))
        elif len(text) < _LONGEST and re.search(f"{_DOUBTFUL}|{_NO_NUMBER_BEFORE}{_IN_A_NAME}", text.casefold()):
            question = (
                f'{cell} says "{text}", which may be a scale: 1000 for thousands, 1000000 for millions, or else 1.'
            )
    if len(found) > 1:
        said = " and ".join(f'{cell} says "{text}"' for cell, text in found.values())
        raise ModelError(f"{said}. Give all the forecast's amounts in one scale.")
    for scale, (cell, text) in found.items():
        if largest >= _LIKE_UNITS:
            return Stated(
                scale,
                cell,
                f'{cell} says "{text}", but the cells hold figures as large as {largest:,.0f}. The scale is {scale} if '
                f"those are {NAMES[scale]}, or 1 if they are whole amounts that a number format shortens.",
            )
        is_indian = NAMES[scale] in ("lakhs", "crores")
        return Stated(scale, cell, f'{cell} says "{text}". For {NAMES[scale]}, the scale is {scale}.' * is_indian)
    return Stated(question=question)
