"""Decides which lines of a table make its net cash flow, or says why that is not certain."""

import itertools
from dataclasses import replace

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.balances import find_balances
from xlsolver.planners.cash.forecasts.cash_balance import cash_balance
from xlsolver.planners.cash.forecasts.directions import sign_amounts
from xlsolver.planners.cash.forecasts.hints import Hints
from xlsolver.planners.cash.forecasts.labels import (
    amount_columns,
    are_sections,
    by_labels,
    is_aside,
    is_at_an_end,
    leave_out_actuals,
    listed,
    three_sections,
)
from xlsolver.planners.cash.forecasts.openings import is_cash_in_hand, opening_cell
from xlsolver.planners.cash.forecasts.recipe import Recipe
from xlsolver.planners.cash.forecasts.spread import Spread, Terms
from xlsolver.planners.cash.forecasts.structure import Structure, has_both_signs
from xlsolver.tables.numbers import figure
from xlsolver.workbook.protocol import value_at


def find_recipe(spread: Spread, hints: Hints) -> Recipe:
    """A balance that moves with the flow is the best proof, then a net line, and last the labels."""
    leave_out_actuals(spread)
    amounts = amount_columns(spread)
    is_marked = len(amounts) == 1 and sign_amounts(spread, amounts[0], hints.payment_marks)
    structure = Structure(spread)
    balances = find_balances(structure)
    tops = top_lines(structure, {line for each in balances for line in each.lines})
    nets = [line for line in tops if line in structure.parts and _is_net(structure, line)]
    if balance := cash_balance(structure, balances, nets):
        if balance.opening is None and not words.CASH.within(spread.label(balance.lines[0])):
            _check_is_no_wider(structure, balance.flow)
        recipe = _opening_apart(Recipe(structure, balance.flow, balance.opening, balance.closing))
        return _with_opening(_with_first_flows(recipe, tops))
    flow = {amounts[0]: 1} if is_marked else _net_line(structure, nets, tops) or by_labels(structure, tops, amounts)
    _check_no_other_net(spread, flow)
    _check_is_no_wider(structure, flow)
    _check_is_not_to_date(structure, flow)
    _check_is_not_reworked(structure, flow, tops)
    recipe = Recipe(structure, flow, opening_cell=opening_cell(spread, structure.within(flow)))
    account_for(recipe, tops)
    known = {*structure.within(flow), *(line for each in balances for line in each.lines)}
    for line in [each for each in spread.series if each not in known and words.says_closing_cash(spread.label(each))][
        :1
    ]:
        _reconcile(recipe, line)
    return recipe


def _with_opening(recipe: Recipe) -> Recipe:
    """A running total from nothing leaves the opening cash to be stated apart, unless the first flows hold it."""
    spread, used = recipe.structure.spread, recipe.structure.within(recipe.flow)
    if recipe.opening_cell or not recipe.starts_from_nothing or (cell := opening_cell(spread, used)) is None:
        return recipe
    amount = abs(figure(value_at(spread.view.book, cell)))
    if not amount > 0 or any(np.isclose(abs(spread.total({line: 1})[0]), amount) for line in used):
        return recipe
    if recipe.is_running_total:
        return replace(recipe, opening_cell=cell)
    note(f'The balances start from 0, and leave out {cell}. If that is cash, type it in "Opening cash".', cell)
    return recipe


def _with_first_flows(recipe: Recipe, tops: list[int]) -> Recipe:
    """Closing balances cannot tell a line with an amount in the first period alone from the opening cash."""
    structure, spread = recipe.structure, recipe.structure.spread
    if recipe.opening is not None or recipe.closing is None or recipe.opening_cell or not recipe.flow:
        return recipe
    series, label, used = structure.series, spread.label, structure.within(recipe.flow)
    start = series[recipe.closing][0] - spread.total(recipe.flow)[0]
    lines = [
        line
        for line in tops
        if not (series[line][1:].any() or structure.within({line: 1}) & used)
        and not (words.says_opening_cash(label(line)) or words.says_only_cash_held(label(line)))
    ]
    has_formulas = spread.view.cell(recipe.closing, spread.places[0]) in spread.view.book.formulas(spread.view.sheet)
    if not lines or has_formulas or spread.is_list or not abs(start) > structure.unit + 0.005:
        return recipe

    def way(line: int) -> int:
        """0 if the label does not say that it is a flow. Starting capital may be what is in the bank."""
        text = label(line)
        if words.MONEY_HELD.within(text) or (words.OPENING.within(text) and start > 0):
            return 0
        said = words.direction(text) or int(words.FUNDING.within(text))
        return said and (1 if series[line][0] < 0 else said)

    terms = {line: way(line) for line in lines}
    if all(terms.values()) and abs(spread.total(terms)[0] - start) < 0.011:
        return replace(recipe, flow=recipe.flow | terms)
    note(
        f"The opening cash is taken to be {start:,.2f}, the first balance less its flow. That may hold "
        f"{listed(spread, lines)}, which is not read as a flow. If it is one, point at it too.",
        spread.area(lines[0]),
    )
    return recipe


def _opening_apart(recipe: Recipe) -> Recipe:
    """The opening cash may be typed among the first period's receipts."""
    structure, series, flow = recipe.structure, recipe.structure.series, dict(recipe.flow)
    for line, sign in structure.leaves(flow).items() if recipe.opening is None else ():
        if sign > 0 and words.says_opening_cash(structure.spread.label(line)) and not series[line][1:].any():
            while outer := [each for each in flow if each != line and line in structure.within({each: 1})]:
                way = flow.pop(outer[0])
                flow |= {part: way * own for part, own in structure.parts[outer[0]].items()}
            del flow[line]
            cell = structure.spread.view.cell(line, structure.spread.places[0])
            is_from_nothing = np.isclose(series[recipe.closing or 0][0], structure.spread.total(recipe.flow)[0])
            return replace(recipe, flow=flow, opening_cell=cell) if is_from_nothing and flow else recipe
    return recipe


def _check_is_no_wider(structure: Structure, flow: Terms) -> None:
    """A total may add to the cash flow what is no cash, such as a gain in value."""
    label = structure.spread.label
    for net in flow if len(flow) == 1 else ():
        parts = structure.parts.get(net, {})
        named = [part for part in parts if words.says_net_cash(label(part)) and words.CASH.within(label(part))]
        knowns = words.NET, words.CASH, words.FINANCING, words.RECEIPTS, words.PAYMENTS, words.BORROWED
        are_flows = all(any(known.within(label(part)) for known in knowns) for part in parts)
        if len(named) == 1 and not (are_flows or words.NET.within(label(net)) or words.CASH.within(label(net))):
            raise ModelError(f"The net cash flow may be {listed(structure.spread, [*named, net])}.")


def _check_is_not_to_date(structure: Structure, flow: Terms) -> None:
    spread, leaves = structure.spread, structure.leaves(flow)
    if len(leaves) > 1 and all(words.CUMULATIVE.within(spread.label(line)) for line in leaves):
        raise ModelError(
            f"{spread.name(next(iter(flow)))} is made of amounts to date, so it is a balance and no flow. Point at it "
            "as lp_forecast_closing, and at the balance before it as lp_forecast_opening."
        )


def _check_no_other_net(spread: Spread, flow: Terms) -> None:
    """Where all that is left is paid out, the net line is 0 throughout, and the payout looks like one."""
    for line in spread.lines if len(flow) == 1 and not words.says_net_cash(spread.label(min(flow))) else ():
        is_zero = line not in spread.series and all(spread.view.number(line, place) == 0 for place in spread.places)
        if is_zero and words.says_net_cash(spread.label(line)):
            raise ModelError(f"The net cash flow may be {listed(spread, [*flow, line])}, which is 0 throughout.")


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


def top_lines(structure: Structure, balances: set[int]) -> list[int]:
    """The lines that are in no subtotal, leaving out balances and all that is worked out from them."""
    spread = structure.spread
    aside = balances | {line for line in structure.series if is_aside(spread, line)}
    aside -= {line for line in aside - balances if _is_a_periods_balance(structure, line)}
    aside |= {line for line in structure.series if structure.is_discounted(structure.series[line])}
    aside |= {line for line in structure.parts if _counts_a_net_twice(structure, line)}
    held = balances | {line for line in aside if words.OPENING.within(spread.label(line))}
    lines = [line for line in structure.series if line not in aside and not structure.within({line: 1}) & held]
    inside = {part for line in lines for part in structure.within(structure.parts.get(line, {}))}
    return [line for line in lines if line not in inside]


def _is_a_periods_balance(structure: Structure, line: int) -> bool:
    """Many call a month's receipts less its payments its Balance, or Saldo."""
    label = structure.spread.label
    ways = {(words.direction(label(part)), sign) for part, sign in structure.parts.get(line, {}).items()}
    is_net = (1, 1) in ways and any(way < 0 for way, _ in ways) and structure.goes_both_ways({line: 1})
    return is_net and not any(is_at_an_end(label(each)) for each in structure.within({line: 1}))


def _counts_a_net_twice(structure: Structure, line: int) -> bool:
    """As a Total under the whole table does, which adds up the net line and its own lines too."""
    parts = structure.parts[line]
    nets = (part for part in parts if part in structure.parts and structure.goes_both_ways({part: 1}))
    return any(parts.get(inner) == parts[net] for net in nets for inner in structure.parts[net])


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
    if are_sections(structure, tops):
        return dict.fromkeys(tops, 1)
    if sections := three_sections(structure, tops):
        return dict.fromkeys(sections, 1)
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
    for other in (line for line in tops if line not in nets and not (line < net and is_cash_in_hand(spread, line))):
        if structure.matches(structure.series[other], {net: 1}).all() or _is_compared(structure, net, other):
            continue
        text = spread.label(other)
        is_flow = words.direction(text) or words.direction(spread.heading(other)) or words.FINANCING.within(text)
        if (words.CASH.within(text) and (other > net or not of_cash or words.SECTION.within(text))) or (
            is_flow and other > net and not words.says_net_cash(label)
        ):
            raise ModelError(f"{spread.name(net)} looks like the net cash flow, but leaves out {spread.name(other)}.")
    return {net: 1}


def _is_compared(structure: Structure, net: int, other: int) -> bool:
    """A variance sets the two against each other, so the other is an earlier forecast or a budget."""
    return any(
        parts.keys() == {net, other}
        and not sum(parts.values())
        and words.COMPARISON.within(structure.spread.label(line))
        for line, parts in structure.parts.items()
    )


def _check_is_not_reworked(structure: Structure, flow: Terms, tops: list[int]) -> None:
    """A list's amount times a probability or a rate of exchange makes a second amount."""
    spread, series = structure.spread, structure.series
    if len(flow) == 1 and spread.is_list and not structure.within(flow) - flow.keys():
        amounts = np.abs(series[min(flow)])
        for factor, product in itertools.permutations([line for line in series if line not in flow][:12], 2):
            is_whole = product in tops and np.nanmean(series[factor]) > 0.3 and (series[factor] % 1).any()
            if is_whole and np.allclose(amounts * series[factor], np.abs(series[product]), atol=0.51):
                raise ModelError(f"The amounts to plan may be {listed(spread, [*flow, product])}.")


def account_for(recipe: Recipe, tops: list[int]) -> None:
    structure, flow = recipe.structure, recipe.flow
    spread, used = structure.spread, structure.within(flow)
    used |= {line for line in tops if spread.view.cell(line, spread.places[0]) == recipe.opening_cell}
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
