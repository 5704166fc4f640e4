"""What the labels of a table say, where no balance or net line settles its flow."""

import itertools
import re

import numpy as np

from xlsolver.errors import ModelError, one_of
from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.directions import moves_a_balance, parts_of, unknown_marks
from xlsolver.planners.cash.forecasts.spread import Spread, Terms
from xlsolver.planners.cash.forecasts.structure import Structure, has_both_signs

_MOST_LISTED = 6


def listed(spread: Spread, lines: list[int]) -> str:
    more = [f"{len(lines) - _MOST_LISTED} more"] if len(lines) > _MOST_LISTED else []
    return one_of([*map(spread.name, lines[:_MOST_LISTED]), *more])


def is_aside(spread: Spread, line: int) -> bool:
    """By its label it is a balance, a ratio or a reference number."""
    label = spread.label(line)
    is_number = not spread.view.is_across and words.IDENTIFIER.within(label) and not words.AMOUNT.within(label)
    is_balance = words.BALANCE.within(label) and not (words.NET.within(label) and not is_at_an_end(label))
    is_moving = words.direction(label) or words.NET.within(label) or words.TOTAL.within(label)
    return (
        bool(re.search(r"(?<!\d)(?<!\d )%", label))
        or words.CASH_HELD.spell(label)
        or is_balance
        or words.MINIMUM.within(label)
        or (not words.direction(label) and words.COMPARISON.within(label))
        or (is_number and not is_moving)
    )


def is_at_an_end(label: str) -> bool:
    return words.OPENING.within(label) or words.CLOSING.within(label) or words.CUMULATIVE.within(label)


def leave_out_actuals(spread: Spread) -> None:
    """A line of actuals is no part of the flow if a line of the same name has the forecast for those periods."""
    series = spread.series
    twins: dict[str, list[int]] = {}
    for line in series:
        twins.setdefault(words.without_version(spread.label(line)), []).append(line)
    for lines in twins.values():
        actuals = [line for line in lines if words.ACTUAL.within(spread.label(line))]
        others = [line for line in lines if line not in actuals]
        for line in actuals if len(actuals) == len(others) else ():
            if any(np.nan_to_num(series[line] * series[other]).any() for other in others):
                note(f"{spread.name(line)} has actuals. The forecast beside it is read.", spread.area(line))
                del series[line]


def amount_columns(spread: Spread) -> list[int]:
    """The columns that may be a list's one amount: what a balance moves by, what is still open, or the gross."""
    if spread.view.is_across:
        return []
    series, label = spread.series, spread.label
    lines = [line for line in series if not is_aside(spread, line)]
    moving = [line for line in series if spread.remarks and moves_a_balance(spread, line)]
    still_open = [
        line
        for line in series
        if words.OUTSTANDING.within(label(line))
        and (words.AMOUNT.within(label(line)) or not words.IDENTIFIER.within(label(line)))
    ]
    gross = [line for line in lines[-1:] if spread.is_list and parts_of(spread, line)]
    named = [line for line in lines if words.AMOUNT.within(label(line))]
    return moving if len(moving) == 1 else still_open or gross or named or lines


def by_labels(structure: Structure, tops: list[int], amounts: list[int]) -> Terms:
    """With no net line to go by."""
    spread, series = structure.spread, structure.series
    if (
        len(amounts) == 1
        and (spread.is_list or not tops)
        and not any(words.direction(spread.label(line)) for line in tops)
    ):
        tops = amounts
    if not tops:
        raise ModelError(f"No line beside the periods in {spread.area(spread.axis.line)} holds cash flows.")
    if len(tops) == 1:
        (line,) = tops
        if fault := unknown_marks(spread, line):
            raise ModelError(fault)
        label, is_alone = spread.label(line), len(series) == 1 or line in amounts or line in structure.parts
        if not (is_alone or words.NET.within(label) or words.AMOUNT.within(label) or words.direction(label)):
            raise ModelError(f"{spread.name(line)} may be a flow or a balance: no other line adds it up.")
        is_paid = words.direction(spread.label(line)) < 0 and np.nansum(series[line]) > 0
        return {line: -1 if is_paid else 1}
    tops = _whole_sides(spread, tops) or tops
    signs = {line: _sign(structure, line) for line in tops}
    ways = sorted(np.sign(np.nansum(series[line])) * (not has_both_signs(series[line])) for line in tops)
    if ways == [-1, 1]:
        return dict.fromkeys(tops, 1)
    named = [
        line for line in tops if words.says_net_cash(spread.label(line)) and not words.direction(spread.label(line))
    ]
    if len(named) == 1 and not any(words.direction(spread.label(line)) for line in tops):
        return {named[0]: 1}
    for line in series.keys() - structure.within(signs):
        label = spread.label(line)
        is_balance = is_at_an_end(label) or words.says_closing_cash(label) or words.MINIMUM.within(label)
        if spread.heading(line) and is_aside(spread, line) and not is_balance and np.nanmax(np.abs(series[line])) > 100:
            signs[line] = 0
    if all(signs.values()) and not named and not _may_count_twice(spread, structure, tops):
        return signs
    raise ModelError(
        f"Beside the periods in {spread.area(spread.axis.line)}, no net line or balance adds up in every period, and "
        f"the labels do not tell receipts from payments. The flows may be in {listed(spread, named or sorted(signs))}."
    )


def _whole_sides(spread: Spread, tops: list[int]) -> list[int]:
    """Cash in and Cash out, where all else is from the accounts: revenue, expenses, receivables."""
    sides = [line for line in tops if words.says_whole_side(spread.label(line))]
    others = [line for line in tops if line not in sides]
    if sorted(words.direction(spread.label(line)) for line in sides) != [-1, 1]:
        return []
    return sides if all(words.ACCRUED.within(spread.label(line)) for line in others) else []


def are_sections(structure: Structure, lines: list[int]) -> bool:
    """The operating, investing and financing cash flows of a statement, with their signs."""
    labels = list(map(structure.spread.label, lines))
    kinds = {words.SECTION.first_in(label) for label in labels if words.NET.within(label)} - {""}
    return len(kinds) == len(lines) > 1 and all(
        (structure.series[line] < 0).any()
        for line, label in zip(lines, labels, strict=True)
        if "invest" in label.casefold()
    )


def three_sections(structure: Structure, tops: list[int]) -> list[int]:
    """Those of a statement with no net line, where a memo such as free cash flow stands among them."""
    label = structure.spread.label
    lines = [line for line in structure.series if words.SECTION.within(label(line)) and words.CASH.within(label(line))]
    kinds = {words.SECTION.first_in(label(line))[:5]: line for line in lines}
    if not len(kinds) == len(lines) == 3 or not (structure.series[kinds["inves"]] <= 0).all():
        return []
    inside = [structure.within({line: 1}) for line in lines]
    whole, leaves = set().union(*inside), [structure.leaves({line: 1}).keys() for line in tops]
    are_apart = sum(map(len, inside)) == len(whole)
    has_net = any(structure.within({line: 1}) > whole for line in tops)
    return lines if are_apart and not has_net and all(each <= whole for each in leaves) else []


def _may_count_twice(spread: Spread, structure: Structure, tops: list[int]) -> bool:
    """A total that does not add up stands beside its own lines, sales beside their receipts, or two versions."""
    bare = [spread.label(line) for line in tops if not spread.heading(line)]
    if any(map(words.SALES.spell, bare)) and any(map(words.COLLECTED.spell, bare)):
        return True
    labels = {spread.label(line) for line in tops}
    if len({words.without_version(label) for label in labels if not words.ACTUAL.within(label)}) < sum(
        not words.ACTUAL.within(label) for label in labels
    ):
        return True
    for line in tops:
        label = spread.label(line)
        if (words.TOTAL.within(label) or words.says_whole_side(label)) and line not in structure.parts:
            same = [other for other in tops if _sign(structure, other) == _sign(structure, line)]
            if len(same) > 1:
                return True
    return False


def _sign(structure: Structure, line: int) -> int:
    """What to multiply a line by, or 0 if its label does not tell. Payments may be typed with a minus or without."""
    spread, numbers = structure.spread, structure.series[line]
    label = spread.label(line)
    own, block = words.direction(label), words.direction(spread.heading(line))
    if words.PROFIT.within(label) or words.NO_FLOW.within(label):
        return 0
    if own and block and own != block and (words.marked_direction(label) or not _is_amid(spread, line, block)):
        return 0
    if (numbers <= 0).all():
        return 1
    way = block or own
    return 0 if way < 0 and np.nansum(numbers) < 0 else way


def _is_amid(spread: Spread, line: int, way: int) -> bool:
    """Its block goes on under it with a line that plainly goes the block's way, as Rent does under Sales staff."""
    below = itertools.takewhile(spread.series.__contains__, itertools.count(line + 1))
    ways = (words.direction(spread.label(each)) for each in below if spread.heading(each) == spread.heading(line))
    return (
        way < 0
        and not words.RECEIPTS.spell(words.plain(spread.label(line)).split()[-1])
        and next(filter(None, ways), 0) == way
    )
