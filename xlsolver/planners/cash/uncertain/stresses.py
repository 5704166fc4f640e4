"""Stresses in plain terms, such as "receipts two weeks late; sales 20% down"."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from xlsolver.errors import one_of
from xlsolver.notes import Noting, note
from xlsolver.planners.cash.forecasts.lines import FlowLine
from xlsolver.planners.cash.reading.calendars import place
from xlsolver.planners.cash.timeline import Dated, Timeline
from xlsolver.planners.day_counts import add_months
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, Vocabulary
from xlsolver.workbook.values import SerialDate, as_text, serial

_NUMBERS = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"]
_PER_YEAR = {"day": 364, "business day": 260, "working day": 260, "week": 52, "fortnight": 26, "month": 12}
_LENGTH = rf"(?P<count>\d{{1,3}}|an?|{'|'.join(_NUMBERS)})[ -]?(?P<unit>{'|'.join(_PER_YEAR)}|period)s?"
_SHARE = r"(?P<share>\d{1,4}(?:[.,]\d+)?) ?(?:%|per ?cent)"
_LATE, _EARLY = "later?|delay(?:ed)?|slips?", "early|earlier|sooner"
_DOWN, _UP = "down|lower|less|falls?|drops?|[-−]", r"up|higher|more|rises?|\+"
_SUBJECT = r"(?P<subject>.+?):?(?: (?:is|are|comes?|arrives?|paid|pays?))? ?"
_CLAUSES = [
    re.compile(_SUBJECT + ending)
    for size, ways in ((_LENGTH, f"(?:(?P<more>{_LATE})|{_EARLY})"), (_SHARE, f"(?:(?P<more>{_UP})|{_DOWN})"))
    for ending in (rf"(?<= )(?:by )?{size} {ways}", rf"(?<= ){ways} ?(?:by )?{size}")
]
# Other ways to say those.
_REWORDINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"(?:no|without) (.+)", r"\1 100% down"),
        (r"(.+) (?:halved?|halves)", r"\1 50% down"),
        (rf"(?:lose|loss of) {_SHARE} of (.+)", r"\2 \g<share>% down"),
        (rf"(?:an? )?{_SHARE} (?:lower|less|fewer|(?:drop|fall|cut|decrease) in) (.+)", r"\2 \g<share>% down"),
        (rf"(?:an? )?{_SHARE} (?:higher|more|(?:rise|increase) in) (.+)", r"\2 \g<share>% up"),
    )
]
_PART = re.compile(rf"(?:half|{_SHARE}) of (?:the |all )?")
_SIDES = Vocabulary("receipts|receipt|inflows|cash in", "payments|payment|outflows|cash out")
_LOOSE_SIDES = Vocabulary("receipts|sales|revenue|income|collections|customers", "payments|costs|expenses|spending")
_HOW = 'Type a stress such as "receipts two weeks late" or "sales 20% down", with semicolons between several.'


class Placed(NamedTuple):
    period: int
    line: FlowLine


class Stresser:
    def __init__(self, inputs: Inputs, timeline: Timeline, entries: Entries) -> None:
        self._inputs, self._timeline, self._entries = inputs, timeline, entries

    def applied(self, entry: Entry, lines: Sequence[Placed]) -> list[Placed]:
        """What is put off past the plan's end leaves it."""
        stressed, text = list(lines), _plain(as_text(entry.value))
        for clause in _clauses(text):
            if (match := _understood(clause)) is None:
                self._entries.refuse(entry, _HOW)
                continue
            part, subject = _part_of(match["subject"])
            if part > 1:
                self._entries.refuse(entry, "No more than 100% of the flows can change.")
            elif is_meant := self._subject(subject, [line for _, line in lines], entry):
                change = self._scaled if "share" in match.groupdict() else self._moved
                chosen = [each for each in stressed if is_meant(each.line)]
                stressed = [each for each in stressed if not is_meant(each.line)]
                stressed += _times(chosen, 1 - part) + change(_times(chosen, part), match, entry)
        count = len(self._timeline.periods)
        if lost := math.fsum(abs(line.amount) for period, line in stressed if period >= count):
            note(
                f"The stress at {entry.where} moves flows of {lost:,.2f} past the plan's end, and so out of it.",
                entry.cell,
            )
        return [each for each in stressed if each.period < count]

    def _subject(self, text: str, lines: Sequence[FlowLine], entry: Entry) -> Callable[[FlowLine], bool] | None:
        """Receipts, payments or a category, of all accounts or of an entity or a currency that it names."""
        categories, wanted = {line.category.casefold(): line.category for line in lines if line.category}, {}
        for tag in ("entity", "currency") if text not in categories else ():
            for name in sorted({getattr(line, tag) for line in lines} - {""}, key=len, reverse=True):
                rest = re.sub(rf"(?:\b(?:of|in|at) )?(?<!\w){re.escape(name.casefold())}(?:['’]s)?(?!\w)", "", text)
                if rest != text and tag not in wanted:
                    text, wanted[tag] = " ".join(rest.split()), name
        text = text.removeprefix("all ")
        side = _SIDES.find(text)
        named = {text} & categories.keys() or {each for each in categories if f" {text} " in f" {each} "}
        if not side and not named and all(map(_SIDES.find, categories)) and (side := _LOOSE_SIDES.find(text)):
            note(
                f'The forecast has no categories, so "{text}" at {entry.where} is taken as all its {side}.', entry.cell
            )
        if side and not categories:
            note(
                f"The forecast has only net amounts, so the stress at {entry.where} changes just those that are "
                f"{'above' if side == 'receipts' else 'below'} 0. For its full effect, list receipts and payments "
                "apart.",
                entry.cell,
            )
        if not side and len(named) > 1:
            note(
                f'"{text}" at {entry.where} is taken as {", ".join(sorted(categories[each] for each in named))}.',
                entry.cell,
            )

        def is_meant(line: FlowLine) -> bool:
            is_kind = line.amount * (1 if side == "receipts" else -1) > 0 if side else line.category.casefold() in named
            return is_kind and all(getattr(line, tag) == name for tag, name in wanted.items())

        if not any(map(is_meant, lines)):
            choices = [*_SIDES.fields, *(each for each in categories.values() if not _SIDES.find(each))][:12]
            self._entries.refuse(entry, f'The forecast has no flows that are "{text}". Name {one_of(choices)}.')
            return None
        return is_meant

    def _scaled(self, chosen: list[Placed], match: re.Match[str], entry: Entry) -> list[Placed]:
        factor = 1 + float(match["share"].replace(",", ".")) / (100 if match["more"] else -100)
        if factor < 0:
            self._entries.refuse(entry, "Nothing can fall by more than 100%.")
        return _times(chosen, factor)

    def _moved(self, chosen: list[Placed], match: re.Match[str], entry: Entry) -> list[Placed]:
        timeline, unit, word = self._timeline, match["unit"], match["count"]
        count = int(word) if word.isdecimal() else _NUMBERS.index(word) + 1 if word in _NUMBERS else 1
        count *= 1 if match["more"] else -1
        if unit == "period" or (isinstance(timeline, Dated) and _PER_YEAR[unit] == _PER_YEAR["business day"]):
            return list(_shifted(chosen, count))
        if isinstance(timeline, Dated):
            return self._redated(chosen, count, unit, timeline)
        if not timeline.per_year:
            self._entries.refuse(entry, 'Give the delay in periods, or add the setting "Periods per year".')
            return chosen
        if (steps := count * timeline.per_year / _PER_YEAR[unit]) % 1:
            note(
                f"The move at {entry.where} is {abs(steps):.2f} of the forecast's periods. Each amount is shared "
                "between the two nearest in proportion, as if it came evenly through its own.",
                entry.cell,
            )
        return list(_shifted(chosen, steps))

    def _redated(self, chosen: list[Placed], count: int, unit: str, timeline: Dated) -> list[Placed]:
        days = [self._entries.date(line.period) or timeline.days[0] for _, line in chosen]
        days = [
            add_months(day, count) if unit == "month" else day + timedelta(count * 364 // _PER_YEAR[unit])
            for day in days
        ]
        with Noting(private=True):
            periods = place(timeline, days, [line.amount for _, line in chosen], self._inputs, self._entries)
        return [
            Placed(
                period if (day - timeline.days[-1]).days <= 2 else len(timeline.days),
                line._replace(period=line.period._replace(value=SerialDate(serial(day)))),
            )
            for (_, line), day, period in zip(chosen, days, periods, strict=True)
        ]


def is_stress(text: str) -> bool:
    return all(map(_understood, _clauses(_plain(text))))


def _plain(text: str) -> str:
    return " ".join(text.casefold().rstrip(".").split())


def _understood(clause: str) -> re.Match[str] | None:
    reworded = (match.expand(plain) for pattern, plain in _REWORDINGS if (match := pattern.fullmatch(clause)))
    return next(filter(None, (each.fullmatch(text) for text in (clause, *reworded) for each in _CLAUSES)), None)


def _part_of(subject: str) -> tuple[float, str]:
    """As in "30% of receipts"."""
    if (match := _PART.match(subject)) is None:
        return 1.0, subject
    return float((match["share"] or "50").replace(",", ".")) / 100, subject[match.end() :]


def _times(chosen: list[Placed], factor: float) -> list[Placed]:
    return [Placed(period, line._replace(amount=line.amount * factor)) for period, line in chosen if factor]


def _shifted(chosen: list[Placed], steps: float) -> Iterator[Placed]:
    whole, part = math.floor(steps), steps % 1
    for period, line in chosen:
        for step, share in (whole, 1 - part), (whole + 1, part):
            if share:
                yield Placed(max(period + step, 0), line._replace(amount=line.amount * share))


def _clauses(text: str) -> Iterator[str]:
    """A comma or "and" parts two only after a whole stress, since a category may have either in its name."""
    for part in filter(None, map(str.strip, text.split(";"))):
        begun = ""
        for piece in re.split(r"(,? and |, )", part):
            if begun and re.fullmatch(r",? and |, ", piece) and _understood(begun):
                yield begun
                begun = ""
            else:
                begun += piece
        yield begun
