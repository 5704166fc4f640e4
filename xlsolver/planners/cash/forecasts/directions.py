"""Gives a list's unsigned amounts their signs, from the column that says which way each goes."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlsolver.errors import ModelError, one_of
from xlsolver.matrix import Floats
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.hints import HOW_TO_MARK
from xlsolver.planners.cash.forecasts.spread import Spread
from xlsolver.planners.cash.forecasts.structure import has_both_signs
from xlsolver.planners.cash.forecasts.sums import agrees
from xlsolver.workbook.values import describe

_MOST_MARKS = 24


def sign_amounts(spread: Spread, line: int, payment_marks: Sequence[str]) -> bool:
    """False if nothing beside the line gives a direction, or if it has its signs already."""
    amounts, columns = spread.series[line], mark_columns(spread, line)
    signs = _by_balance(spread, line, columns)
    for column, marks in columns.items():
        signs = signs or _by_words(spread, line, column, marks, payment_marks)
    if not signs or np.nansum(np.sign(amounts[np.array(signs) < 0])) < 0:
        return False
    for each in (line, *parts_of(spread, line)):
        spread.signs |= {(each, place): sign for place, sign in zip(spread.places, signs, strict=True)}
        spread.series[each] = spread.numbers(each)
    return True


def parts_of(spread: Spread, line: int) -> list[int]:
    """The net amount and the tax, if the two columns before this one add up to it."""
    series = spread.series
    parts = [other for other in series if other < line][-2:]
    total = sum((series[part] for part in parts), np.zeros(len(spread.places)))
    return parts if len(parts) == 2 and agrees(series[line], total, spread.unit, 2).all() else []


def mark_columns(spread: Spread, line: int) -> dict[int, list[str]]:
    """The columns with only a few different texts, and the text of each item that has an amount."""
    view, found = spread.view, {}
    for column in spread.remarks:
        pairs = zip(spread.places, spread.series[line], strict=True)
        marks = [view.text(column, place).casefold() if amount else "" for place, amount in pairs]
        if len(set(marks)) <= _MOST_MARKS:
            found[column] = marks
    return found


def unknown_marks(spread: Spread, line: int) -> str | None:
    """The fault, if a column looks like directions in words that tell nothing: a debit comes in, or goes out."""
    amounts = spread.series[line]
    for column, marks in mark_columns(spread, line).items():
        kinds, label = sorted(set(marks) - {""}), spread.label(column)
        is_other = any(known.spell(label) for known in (words.ENTITY, words.CURRENCY, words.STATUS))
        ways = {words.marked_direction(kind) for kind in kinds if (amounts[np.array(marks) == kind] >= 0).all()}
        may_be_marks = not (amounts < 0).any() and (len(kinds) == 2 or words.DIRECTION.within(label))
        if not is_other and 1 < len(kinds) < len(marks) and (may_be_marks or ways >= {1, -1}):
            listed = one_of(f'"{kind}"' for kind in kinds)
            return f"{spread.name(line)} has no signs, and {spread.name(column)} says {listed}. {HOW_TO_MARK}"
    return None


def _by_words(spread: Spread, line: int, column: int, marks: list[str], paid: Sequence[str]) -> list[int] | None:
    kinds, named = set(marks) - {""}, {mark.casefold() for mark in paid}
    if kinds & named:
        known = {kind: -1 if kind in named else 1 for kind in kinds}
    elif paid:
        return None
    else:
        known = {kind: words.marked_direction(kind) for kind in kinds}
        is_headed = words.DIRECTION.within(spread.label(column))
        if -1 not in known.values() or not (is_headed or all(known.values())):
            return None
    for place, mark, amount in zip(spread.places, marks, spread.series[line], strict=True):
        if amount and not known.get(mark) and not is_balance_item(spread, place):
            if (spread.series[line] < 0).any() and not paid:
                return None
            where, value = spread.view.cell(column, place), spread.view.value(column, place)
            raise ModelError(f"{where} {describe(value)}. Type Receipt or Payment there. Or else: {HOW_TO_MARK}")
    return [known.get(mark) or 1 for mark in marks]


def moves_a_balance(spread: Spread, line: int) -> bool:
    return any(has_both_signs(change) for change in _moves(spread, line))


def _moves(spread: Spread, line: int) -> Iterator[Floats]:
    """The changes of each column that moves by the line's amounts, one way or the other."""
    amounts, unit = np.abs(spread.series[line][1:]), spread.unit
    for change in (np.diff(balance) for other, balance in spread.series.items() if other != line):
        if len(change) > 1 and agrees(amounts, np.abs(change), unit, 2).all():
            yield change


def _by_balance(spread: Spread, line: int, columns: dict[int, list[str]]) -> list[int] | None:
    """A running balance shows what each mark means, in any language."""
    amounts = spread.series[line]
    for change in _moves(spread, line):
        signs = np.sign(np.nan_to_num(change * amounts[1:])).astype(int).tolist()
        for marks in columns.values():
            known = {mark: sign for mark, sign in zip(marks[1:], signs, strict=True) if sign}
            is_steady = all(known[mark] == sign for mark, sign in zip(marks[1:], signs, strict=True) if sign)
            if is_steady and -1 in signs and (marks[0] in known or not amounts[0] or len(known) == 1):
                return [known.get(mark, 1) for mark in marks]
    return None


def is_balance_item(spread: Spread, place: int) -> int:
    """1 for an opening balance that is listed like an item, -1 for a closing one, and 0 for any other item."""
    for column in (spread.axis.line, *spread.remarks):
        if kind := words.balance_wording(spread.view.text(column, place)):
            # A label with a figure of its own, in a column that has no header, only happens to be in this row.
            is_beside = (
                column + 1 in spread.series and not spread.label(column + 1) and any(map(spread.label, spread.series))
            )
            return 0 if is_beside else kind
    return 0
