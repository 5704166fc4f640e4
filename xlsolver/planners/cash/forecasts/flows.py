"""Decides which lines of a table make its net cash flow, or says why that is not certain."""

import itertools
import math

import numpy as np

from xlsolver.errors import ModelError, one_of
from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.balances import find_balances
from xlsolver.planners.cash.forecasts.cash_balance import cash_balance
from xlsolver.planners.cash.forecasts.directions import moves_a_balance, sign_amounts, unknown_marks
from xlsolver.planners.cash.forecasts.hints import Hints
from xlsolver.planners.cash.forecasts.recipe import Recipe
from xlsolver.planners.cash.forecasts.spread import Spread, Terms
from xlsolver.planners.cash.forecasts.structure import Structure, has_both_signs
from xlsolver.tables.numbers import figure
from xlsolver.workbook.address import Cell

_MOST_LISTED = 6


def find_recipe(spread: Spread, hints: Hints) -> Recipe:
    """A balance that moves with the flow is the best proof, then a net line, and last the labels."""
    amounts = _amount_lines(spread)
    moving = [line for line in spread.series if spread.remarks and moves_a_balance(spread, line)]
    amounts = moving if len(moving) == 1 else amounts
    is_marked = len(amounts) == 1 and bool(spread.remarks) and sign_amounts(spread, amounts[0], hints.payment_marks)
    structure = Structure(spread)
    balances = find_balances(structure)
    tops = top_lines(structure, {line for each in balances for line in each.lines})
    nets = [line for line in tops if line in structure.parts and _is_net(structure, line)]
    if balance := cash_balance(structure, balances, nets):
        return Recipe(structure, balance.flow, balance.opening, balance.closing)
    flow = {amounts[0]: 1} if is_marked else _net_line(structure, nets, tops) or _by_labels(structure, tops, amounts)
    account_for(structure, flow, tops)
    recipe = Recipe(structure, flow, opening_cell=_opening_cell(spread))
    known = {*structure.within(flow), *(line for each in balances for line in each.lines)}
    for line in [each for each in spread.series if each not in known and words.says_closing_cash(spread.label(each))][
        :1
    ]:
        _reconcile(recipe, line)
    return recipe


def _reconcile(recipe: Recipe, line: int) -> None:
    """With a line that is called the balance, but that no lines add up to throughout. It may have gaps."""
    spread = recipe.structure.spread
    given = np.array([spread.view.number(line, place) is not None for place in spread.places])
    starts = (spread.series[line] - np.cumsum(spread.total(recipe.flow)))[given]
    ties = np.abs(np.diff(starts)) <= max(recipe.structure.unit, 0.01) * 2
    if len(recipe.flow) > 1 or (ties.size and ties.mean() >= 0.5):
        recipe.closing = line
    else:
        note(
            f"The balances in {spread.name(line)} do not follow from {spread.name(next(iter(recipe.flow)))}. The plan "
            "goes by those flows. Check that nothing is missing from them.",
            spread.area(line),
        )


def listed(spread: Spread, lines: list[int]) -> str:
    more = [f"{len(lines) - _MOST_LISTED} more"] if len(lines) > _MOST_LISTED else []
    return one_of([*map(spread.name, lines[:_MOST_LISTED]), *more])


def _is_aside(spread: Spread, line: int) -> bool:
    """By its label it is a balance, a ratio or a reference number."""
    label = spread.label(line)
    is_number = not spread.view.is_across and words.IDENTIFIER.within(label) and not words.AMOUNT.within(label)
    is_balance = words.BALANCE.within(label) and not (words.NET.within(label) and not _is_at_an_end(label))
    is_moving = words.direction(label) or words.NET.within(label) or words.TOTAL.within(label)
    return (
        "%" in label
        or is_balance
        or words.MINIMUM.within(label)
        or (not words.direction(label) and words.COMPARISON.within(label))
        or (is_number and not is_moving)
    )


def _is_at_an_end(label: str) -> bool:
    return words.OPENING.within(label) or words.CLOSING.within(label) or words.CUMULATIVE.within(label)


def _amount_lines(spread: Spread) -> list[int]:
    """The columns that may be a list's one amount. What is still open on an invoice beats what was invoiced."""
    if spread.view.is_across:
        return []
    lines = [line for line in spread.series if not _is_aside(spread, line)]
    still_open = [
        line
        for line in spread.series
        if words.OUTSTANDING.within(spread.label(line)) and not words.IDENTIFIER.within(spread.label(line))
    ]
    named = [line for line in lines if words.AMOUNT.within(spread.label(line))]
    return still_open or named or lines


def top_lines(structure: Structure, balances: set[int]) -> list[int]:
    """The lines that are in no subtotal, leaving out balances and all that is worked out from them."""
    spread = structure.spread
    aside = balances | {line for line in structure.series if _is_aside(spread, line)}
    held = balances | {line for line in aside if words.OPENING.within(spread.label(line))}
    lines = [line for line in structure.series if line not in aside and not structure.within({line: 1}) & held]
    inside = {part for line in lines for part in structure.within(structure.parts.get(line, {}))}
    return [line for line in lines if line not in inside]


def _is_net(structure: Structure, line: int) -> bool:
    """Without formulas, a total above its two parts looks the same as receipts, payments and what is left."""
    if not structure.goes_both_ways({line: 1}):
        return False
    spread, parts = structure.spread, structure.parts[line]
    if line in structure.formulas or has_both_signs(structure.series[line]) or words.NET.within(spread.label(line)):
        return True
    is_signed = any((structure.series[part] <= 0).all() for part in parts if part in structure.series)
    is_worded = any(words.direction(spread.label(part)) == -1 for part, sign in parts.items() if sign < 0) and any(
        words.direction(spread.label(part)) == 1 for part, sign in parts.items() if sign > 0
    )
    return is_signed or is_worded or any(part in structure.parts for part in parts)


def _net_line(structure: Structure, nets: list[int], tops: list[int]) -> Terms | None:
    spread = structure.spread
    if _are_sections(structure, tops):
        return dict.fromkeys(tops, 1)
    distinct = [
        line
        for at, line in enumerate(nets)
        if not any(structure.matches(structure.series[line], {other: 1}).all() for other in nets[:at])
    ]
    of_cash = [line for line in distinct if words.CASH.within(spread.label(line))]
    if len(chosen := of_cash or distinct) > 1:
        raise ModelError(f"The net cash flow may be {listed(spread, chosen)}, and no balance shows which.")
    if not chosen:
        return None
    (net,) = chosen
    label = spread.label(net)
    for other in (line for line in tops if line not in nets):
        if structure.matches(structure.series[other], {net: 1}).all():
            continue
        text = spread.label(other)
        is_flow = words.direction(text) or words.direction(spread.heading(other)) or words.FINANCING.within(text)
        if (words.CASH.within(text) and (other > net or not of_cash)) or (
            is_flow and other > net and not words.says_net_cash(label)
        ):
            raise ModelError(f"{spread.name(net)} looks like the net cash flow, but leaves out {spread.name(other)}.")
    return {net: 1}


def _by_labels(structure: Structure, tops: list[int], amounts: list[int]) -> Terms:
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
        if not (series[line] < 0).any() and (fault := unknown_marks(spread, line)):
            raise ModelError(fault)
        label, is_alone = spread.label(line), len(series) == 1 or line in amounts or line in structure.parts
        if not (is_alone or words.NET.within(label) or words.AMOUNT.within(label) or words.direction(label)):
            raise ModelError(f"{spread.name(line)} may be a flow or a balance: no other line adds it up.")
        is_paid = words.direction(spread.label(line)) < 0 and np.nansum(series[line]) > 0
        return {line: -1 if is_paid else 1}
    signs = {line: _sign(structure, line) for line in tops}
    ways = sorted(np.sign(np.nansum(series[line])) * (not has_both_signs(series[line])) for line in tops)
    if ways == [-1, 1]:
        return dict.fromkeys(tops, 1)
    named = [
        line for line in tops if words.says_net_cash(spread.label(line)) and not words.direction(spread.label(line))
    ]
    if len(named) == 1 and not any(words.direction(spread.label(line)) for line in tops):
        return {named[0]: 1}
    if all(signs.values()) and not named and not _may_count_twice(spread, structure, tops):
        return signs
    raise ModelError(
        f"Beside the periods in {spread.area(spread.axis.line)}, no net line or balance adds up in every period, and "
        f"the labels do not tell receipts from payments. The flows may be in {listed(spread, named or tops)}."
    )


def _are_sections(structure: Structure, lines: list[int]) -> bool:
    """The operating, investing and financing cash flows of a statement, with their signs."""
    labels = list(map(structure.spread.label, lines))
    kinds = {words.SECTION.first_in(label) for label in labels if words.NET.within(label)} - {""}
    return len(kinds) == len(lines) > 1 and all(
        (structure.series[line] < 0).any()
        for line, label in zip(lines, labels, strict=True)
        if "invest" in label.casefold()
    )


def _may_count_twice(spread: Spread, structure: Structure, tops: list[int]) -> bool:
    """A total that does not add up stands beside its own lines."""
    for line in tops:
        label = spread.label(line)
        if words.TOTAL.within(label) and line not in structure.parts:
            same = [other for other in tops if _sign(structure, other) == _sign(structure, line)]
            if len(same) > 1:
                return True
    return False


def _sign(structure: Structure, line: int) -> int:
    """What to multiply a line by, or 0 if its label does not tell. Payments may be typed with a minus or without."""
    spread, numbers = structure.spread, structure.series[line]
    label = spread.label(line)
    own, block = words.direction(label), words.direction(spread.heading(line))
    if words.PROFIT.within(label) or (own and block and own != block):
        return 0
    if (numbers <= 0).all():
        return 1
    way = block or own
    return 0 if way < 0 and np.nansum(numbers) < 0 else way


def account_for(structure: Structure, flow: Terms, tops: list[int]) -> None:
    spread, used = structure.spread, structure.within(flow)
    total = spread.total(flow)
    if unused := [
        line
        for line in tops
        if not structure.within({line: 1}) & used and not structure.matches(total, {line: 1}).all()
    ]:
        note(
            f"The flow that was read leaves out {listed(spread, unused)}. If that is cash, add it to the net line, or "
            "point at it too.",
            spread.area(unused[0]),
        )


def _opening_cell(spread: Spread) -> Cell | None:
    """By its label: the first of a line, or a lone figure near the table."""
    view = spread.view
    for line in spread.series:
        if words.says_opening_cash(spread.label(line)):
            return view.cell(line, spread.places[0])
    found: list[Cell] = []
    for cell, text in view.book.texts(view.sheet).items():
        is_item = not view.is_across and view.locate(cell)[1] in spread.axis.stamps
        if not is_item and len(text) < 60 and words.says_opening_cash(text):
            beside = [cell._replace(column=cell.column + step) for step in range(1, 5)]
            figures = (each for each in beside if figure(view.value(*view.locate(each))) > -math.inf)
            found += itertools.islice(figures, 1)
    return found[0] if len(found) == 1 else None
