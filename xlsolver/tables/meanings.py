"""What the words of an unknown header or label tell.

Figures that look like a limit are refused whatever they are called, so no list here need be complete. A word only
moves the line: one kind makes odd figures count as limits, and the other lets plainly different figures be.
"""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from xlsolver.tables.numbers import figure
from xlsolver.tables.specs import Vocabulary
from xlsolver.workbook.values import CellValue, as_text

LONGEST_LABEL = 60

_LIMIT = re.compile(
    r"\b(?:max|min|caps?|capped|ceilings?|floors?|upper|lower|bounds?|permitted|allowed|least|greatest|at most|up to"
    r"|(?:no|not) (?:more|less) than|tope|techo|tetto|teto|plancher|tak|loft)\b"
    r"|m[aá]xim|m[ií]nim|maksim|massim|l[ií]mit(?!ed)|plafon|grenz|grens|gräns|höchst|mindest|[上下]限|限度|лимит|[<>≤≥]"
)
_NO_LIMIT = re.compile(r"(?:market|mkt|large|mid|small).cap|max\w*\.? (?:drawdown|gain)")
_AIM = re.compile(r"\b(?:target|required?|buffer|cushion|keep|hurdle|objectif|objetivo|cible)\b|r[eé]serv|ziel|puffer")
_PAST = re.compile(
    r"\b(?:last (?:year|month|week|quarter)|previous|prior|old|former|histor\w+|archived?|superseded|paid|yesterday"
    r"|vorjahr)\b"
)
_STATISTIC = re.compile(
    r"\b(?:mean|average|avg|median|count|std|st ?dev|sd|deviation|variance|vol|volatility|annuali[sz]ed|cagr|sharpe"
    r"|sortino|skew\w*|kurtosis|beta|correl\w*|percentile|drawdown)\b"
)
_OTHER_MATTER = re.compile(
    r"\b(?:(?:current|actual|existing|present|market|index|optimal) (?:weight|holding|allocation)|benchmark|expected"
    r"|return|yield|equivalent|aer|apr|duration|dividend|spread|cds|ratio|score|probability|pd|fee|cost|charge|expense"
    r"|ter|ocf|commission|tax|vat|inflation|growth|discount|risk.free|exchange|turnover|revenue|sale|profit|ebitda"
    r"|budget|salary|salarie|wage|payroll|rent|headcount|employee|staff|member|total asset|net asset|capitali[sz]ation"
    r"|issue size|in issue|outstanding|par|interest|coupon|market cap"
    r"|fund size|aum|version|number|code|phone|prepared|updated|printed|created|saved|approved|reviewed|meeting"
    r"|office|location|city|address|year.end)(?=s?\b)"
)
_CASH = re.compile(r"cash|balance|liquid|bestand|saldo|solde|tr[eé]sor|tesorer|caja|[ck]ass[ae]")
_PERFORMANCE = re.compile(r"return|rend|mean|risk|risi|risq|risch|riesgo|cvar")
_SWITCH = re.compile(r"(?:(include|eligible|use|active|enabled|approved|allowed)|exclude|ignore|skip)d?\W*")
_NO, _YES = {"no", "n", "false", "0"}, {"yes", "y", "true", "1", "x"}
_AMONG_WORDS = re.compile(r"(\d[\d.,]*) ?(%|k|mm?|mn|mio|bn)?(?![\w/])", re.IGNORECASE)
_FACTORS = {"%": 0.01, "k": 1e3, "m": 1e6, "mm": 1e6, "mn": 1e6, "mio": 1e6, "bn": 1e9}


@lru_cache(maxsize=65_536)
def says_limit(text: str) -> bool:
    return len(text) <= LONGEST_LABEL and bool(_LIMIT.search(_NO_LIMIT.sub("", text.casefold().replace("_", " "))))


def says_aim(text: str) -> bool:
    """Something that a plan must reach or keep to."""
    return says_limit(text) or (len(text) <= LONGEST_LABEL and bool(_AIM.search(text.casefold())))


def is_past(text: str) -> bool:
    """Last year's limits bind nobody."""
    return bool(_PAST.search(text.casefold()))


def is_statistic(text: str) -> bool:
    return bool(_STATISTIC.search(text.casefold()))


def is_of_cash_or_performance(text: str) -> bool:
    """What the settings of every model are about."""
    return bool(_CASH.search(text.casefold()) or _PERFORMANCE.search(text.casefold()))


def is_other_matter(text: str, *known: Vocabulary) -> bool:
    """Whether it plainly names what the model has no place for. A fee is that only to a model with no fees."""
    if _CASH.search(folded := text.casefold()):
        return False
    if is_past(text):
        return True
    words = [*_OTHER_MATTER.findall(folded), *_STATISTIC.findall(folded)]
    return not says_aim(text) and any(not any(each.has_word(word) for each in known) for word in words)


def switches_rows_off(header: str, values: Sequence[CellValue]) -> bool:
    """As a No does under Include, and a Yes under Exclude."""
    match, answers = _SWITCH.fullmatch(header.strip().casefold()), {as_text(value).casefold() for value in values}
    return match is not None and bool(answers & (_NO if match[1] else _YES))


def figure_among_words(value: CellValue) -> float:
    """Limits are also typed as max 35%, 0-35% or 50k. NaN if the cell gives no figure."""
    if not isinstance(value, str) or not math.isnan(figure(value)):
        return figure(value)
    found = _AMONG_WORDS.findall(value) if len(value.split()) <= 5 else []
    if not found or not (found[-1][1] or says_limit(value)):
        return math.nan
    return figure(found[-1][0]) * _FACTORS.get(found[-1][1].lower(), 1.0)
