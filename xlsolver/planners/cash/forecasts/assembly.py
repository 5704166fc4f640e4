"""Follows a recipe: takes each amount from its cell, and checks the result against the file's own balances."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.items import Listing
from xlsolver.planners.cash.forecasts.panels import check_adds_up, find_panel
from xlsolver.planners.cash.forecasts.periods import Slot, count_actuals, dated_slots, labelled_slots, mixed_slots
from xlsolver.planners.cash.forecasts.places import Places
from xlsolver.planners.cash.forecasts.proof import opening_balance, prove, prove_accounts
from xlsolver.planners.cash.forecasts.recipe import Recipe
from xlsolver.planners.cash.forecasts.result import CashForecast, FlowItem, Pointers, Workings, workings
from xlsolver.planners.cash.forecasts.scale import NAMES, Stated, scale_in, stated_scale
from xlsolver.planners.cash.forecasts.spread import Spread, Terms
from xlsolver.planners.cash.forecasts.stamps import DATE
from xlsolver.tables.blocks import Faults
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import value_at

_MOST_NAMED = 4


def assemble(recipe: Recipe) -> CashForecast:
    """Its notes go to the collector that is open."""
    spread, faults = recipe.structure.spread, Faults()
    places, listing, panel = Places(recipe), Listing(spread), find_panel(spread)
    if places.longer:
        slots, per_year = mixed_slots(spread, places), None
    elif spread.axis.style == DATE:
        slots, per_year = dated_slots(spread, places, faults), None
    else:
        slots, per_year = labelled_slots(spread, places, recipe.closing is not None, panel is not None, faults)
    listing.check_is_one_case(slots)
    if recipe.flow or recipe.opening is not None:
        amounts = {slot.place: _amounts(recipe, slot.place, faults) for slot in slots}
    else:
        amounts = _changes(recipe, slots, faults)
    faults.raise_any()
    nets = {place: math.fsum(amount for _, amount in each) for place, each in amounts.items()}
    slots, listed_opening, listed_proof = listing.without_balances(slots, nets, recipe)
    listing.check_is_not_recurring(slots)
    if panel:
        check_adds_up(recipe, panel, {slot.place: [each for _, each in amounts[slot.place]] for slot in slots})
    opening: float | None
    if panel and (accounts := prove_accounts(recipe, slots, nets, panel)):
        (opening, proof), opening_cell = accounts, None
    else:
        opening, opening_cell = listed_opening or opening_balance(recipe, slots, nets, places.brought_forward, faults)
        proof = prove(recipe, slots, nets, opening, faults) or listed_proof
    faults.raise_any()
    _note_blanks(recipe, slots)
    names = list(dict.fromkeys(slot.period for slot in slots))
    if isinstance(names[0], date):
        names.sort()
    index = {name: at for at, name in enumerate(names)}
    items = [
        listing.item(index[slot.period], amount, line, slot) for slot in slots for line, amount in amounts[slot.place]
    ]
    _note_depreciation(items)
    cells = {slot.period: spread.view.cell(spread.axis.line, slot.place) for slot in reversed(slots)}
    largest = max((abs(item.amount) for item in items), default=0.0)
    stated = _scale(spread, recipe.structure.within(recipe.flow), largest)
    if stated.scale > 1 and opening_cell and opening_cell.sheet != spread.view.sheet:
        note(f"The opening cash in {opening_cell} is taken to be in {NAMES[stated.scale]} too: check it.", opening_cell)
    actuals = count_actuals(spread, slots)
    pointers = _pointers(recipe, places.span, None if listed_opening else opening_cell)
    minimums = [line for line in spread.series if words.MINIMUM.spell(spread.label(line))][:1]
    account = [
        ("Periods", _periods_in_words(names, actuals, pointers.periods[0])),
        ("Flows", _sum_in_words(spread, recipe.flow, places.span) or "the change in the closing balance"),
        *([("Opening cash in the file", _opening_in_words(opening, opening_cell))] if opening is not None else []),
        *([("Scale", f"{NAMES[stated.scale]}, as {stated.cell} says")] if stated.cell and not stated.question else []),
        *(("Least balance to keep", f"{spread.name(line)}, in place of the setting") for line in minimums),
        *([] if spread.is_list else _timing(names)),
        ("Proof", proof or "None: the file has no closing balances to check the reading against."),
    ]
    details = Workings(
        items,
        [cells[name] for name in names],
        [pointers],
        [spread.extent],
        account,
        per_year,
        bool(proof),
        listing.holds_open_items and not proof,
        stated,
        frozenset(spread.label(line).casefold() for line in spread.lines if line not in spread.series),
        {index[slot.period]: spread.amount(line, slot.place) for line in minimums for slot in slots},
    )
    return CashForecast(names, _net_flows(items, len(names)), actuals, opening, stated.scale, [], details)


def combine(parts: Sequence[CashForecast]) -> CashForecast:
    """Adds up lists that are kept apart, such as receivables and payables."""
    first, all_details = parts[0], list(map(workings, parts))
    if len(parts) == 1:
        return first
    is_dated = all(isinstance(part.periods[0], date) for part in parts)
    where = " and ".join(str(each.pointers[0].periods[0]) for each in all_details)
    if not is_dated and any(part.periods != first.periods for part in parts):
        raise ModelError(f"{where} do not name the same periods. Give them dates, or the same labels.")
    if len({part.scale for part in parts}) > 1:
        raise ModelError(f"The amounts beside {where} are in different scales. Give them all in one.")
    cells = {
        period: cell
        for part, each in zip(parts, all_details, strict=True)
        for period, cell in zip(part.periods, each.period_cells, strict=True)
    }
    names = sorted(cells) if is_dated else first.periods
    index = {name: at for at, name in enumerate(names)}
    items = [item._replace(period=index[part.periods[item.period]]) for part in parts for item in workings(part).items]
    # Several lists may each have found the same cell.
    sources = {workings(part).pointers[0].opening or id(part): part.opening_cash for part in parts}
    openings = [opening for opening in sources.values() if opening is not None]
    details = replace(
        all_details[0],
        items=items,
        period_cells=[cells[name] for name in names],
        minimums={index[first.periods[at]]: least for at, least in all_details[0].minimums.items()},
        pointers=[pointers for each in all_details for pointers in each.pointers],
        areas=[area for each in all_details for area in each.areas],
        account=sorted(
            dict.fromkeys(row for each in all_details for row in each.account), key=lambda row: row[0] == "Proof"
        ),
        stated=max((each.stated for each in all_details), key=lambda each: each.question),
        is_proven=all(each.is_proven for each in all_details),
        holds_open_items=is_dated and not all(each.is_proven for each in all_details),
    )
    actuals = 0 if is_dated else min(part.actuals for part in parts)
    opening = math.fsum(openings) if openings else None
    return CashForecast(names, _net_flows(items, len(names)), actuals, opening, first.scale, [], details)


def _net_flows(items: list[FlowItem], count: int) -> list[float]:
    amounts: list[list[float]] = [[] for _ in range(count)]
    for item in items:
        amounts[item.period].append(item.amount)
    return [math.fsum(each) + 0.0 for each in amounts]


def _amounts(recipe: Recipe, place: int, faults: Faults) -> list[tuple[int, float]]:
    """The finest lines that give the period's flow, each with its signed amount."""
    if not recipe.flow:
        assert recipe.closing is not None and recipe.opening is not None
        view = recipe.structure.spread.view
        for line in (line for line in (recipe.opening, recipe.closing) if view.number(line, place) is None):
            faults.bad_value(view.cell(line, place), None, "The flow is the change in the balance. Type that there.")
        return list(_opened(recipe, {recipe.closing: 1, recipe.opening: -1}, place, faults, net_as=recipe.closing))
    return list(_opened(recipe, recipe.flow, place, faults))


def _changes(recipe: Recipe, slots: list[Slot], faults: Faults) -> dict[int, list[tuple[int, float]]]:
    """Where there are only closing balances, and a cell with the balance before them."""
    view, line, cell = recipe.structure.spread.view, recipe.closing, recipe.opening_cell
    assert line is not None and cell is not None
    if len({slot.period for slot in slots}) < len(slots):
        raise ModelError(f"{recipe.structure.spread.name(line)} has several balances for one period. Give it one.")
    balances = [faults.number(cell, value_at(view.book, cell), None, view.mark)]
    for place in (slot.place for slot in slots):
        number = view.number(line, place)
        is_number = number is not None and not math.isnan(number)
        where, value = view.cell(line, place), view.value(line, place)
        balances.append(number or 0.0 if is_number else faults.number(where, value, None, view.mark))
    pairs = zip(slots, itertools.pairwise(balances), strict=True)
    return {slot.place: [(line, round(after - before, 9))] for slot, (before, after) in pairs}


def _note_blanks(recipe: Recipe, slots: list[Slot]) -> None:
    spread = recipe.structure.spread
    places = (slot.place for slot in slots if spread.is_list and recipe.flow)
    if blank := [at for at in places if all(spread.view.number(line, at) is None for line in recipe.flow)]:
        where, more = spread.view.cell(min(recipe.flow), blank[0]), len(blank) - 1
        note(f"{where} has no amount, and counts as 0." + f" So do {more:,} more items." * (more > 0), where)


def _note_depreciation(items: list[FlowItem]) -> None:
    names = set(filter(words.DEPRECIATION.within, {item.category for item in items}))
    charged = [item for item in items if item.category in names]
    if charged and all(item.amount < 0 for item in charged) and len(names) == 1:
        label, cell = charged[0].category, charged[0].cell
        note(f'The flow takes off "{label}" ({cell}). If that is not paid in cash, type it in "Leave out".', cell)


def _opened(
    recipe: Recipe, terms: Terms, place: int, faults: Faults, net_as: int | None = None
) -> Iterator[tuple[int, float]]:
    spread, parts = recipe.structure.spread, recipe.structure.parts
    view = spread.view
    for line in terms:
        if math.isnan(spread.amount(line, place)):
            faults.number(view.cell(line, place), view.value(line, place), None, view.mark)
    if net_as is not None:
        yield net_as, sum(sign * spread.amount(line, place) for line, sign in terms.items())
        return
    for line, sign in terms.items():
        amount = spread.amount(line, place)
        if line in parts and not math.isnan(amount):
            inner = list(_opened(recipe, parts[line], place, faults))
            gap = amount - math.fsum(each for _, each in inner)
            yield from ((part, sign * each) for part, each in inner)
            if abs(gap) > recipe.structure.unit * len(parts[line]) + 1e-6 + 1e-9 * abs(amount):
                where = view.cell(line, place)
                note(f"{where} is {gap:,.2f} off the sum of its lines. It is read as it stands: check it.", where)
            amount = gap if abs(gap) > 1e-9 * max(abs(amount), 1) else 0.0
        if amount:
            yield line, sign * amount


def _scale(spread: Spread, lines: set[int], largest: float) -> Stated:
    """From the text above and just under the table, and the labels of the lines that are read."""
    view, area = spread.view, spread.extent
    first = view.cell(spread.axis.line, spread.axis.span.start)
    texts = []
    for cell, text in view.book.texts(view.sheet).items():
        line, place = view.locate(cell)
        is_label = line in lines and place < spread.axis.span.start
        is_title = (
            cell.row <= area.top if view.is_across else cell.row < area.top or cell == first._replace(row=area.top)
        )
        is_heading = (
            view.is_across and line in spread.lines and line not in spread.series and line < min(lines, default=0)
        )
        is_footnote = area.bottom < cell.row <= area.bottom + 3
        if is_label or ((is_title or is_heading or is_footnote) and not words.NOT_MONEY.within(text)):
            texts.append((cell, text))
    scale, where, question = stated = stated_scale(texts, largest)
    stating = [each for each, text in texts if scale_in(text)]
    if len(stating) == 1 and len(lines) > 1 and area.holds(stating[0]) and view.locate(stating[0])[0] in lines:
        note(f"Only {where} states a scale. All of the forecast is taken to be in {NAMES[scale]}: check that.", where)
    if question:
        note(f'{question} It goes in the setting "Forecast scale".', where)
    return stated


def _pointers(recipe: Recipe, span: range, opening: Cell | None) -> Pointers:
    spread = recipe.structure.spread
    view = spread.view

    def blocks(sign: int) -> Iterator[Area]:
        lines = sorted(line for line in recipe.flow if recipe.flow[line] == sign)
        for _, run in itertools.groupby(enumerate(lines), lambda pair: pair[1] - pair[0]):
            first, *others = (line for _, line in run)
            if first < view.own_lines:
                yield view.area(first, span, max(others, default=first))

    added, taken = tuple(blocks(1)), tuple(blocks(-1))
    return Pointers(
        (view.area(spread.axis.line, span),),
        () if taken else added,
        added if taken else (),
        taken,
        (opening.area(),) if opening else (),
        () if recipe.closing is None else (view.area(recipe.closing, span),),
    )


def _sum_in_words(spread: Spread, flow: Terms, span: range) -> str:
    def names(wanted: int) -> str:
        lines = [
            line for line, sign in flow.items() if sign == wanted and (line in spread.series or spread.label(line))
        ]
        more = f" and {len(lines) - _MOST_NAMED} more" if len(lines) > _MOST_NAMED else ""
        return ", ".join(spread.name(line, span) for line in lines[:_MOST_NAMED]) + more

    text = ", less ".join(filter(None, (names(1), names(-1)))) if names(1) else names(-1) and f"{names(-1)}, paid out"
    return f"{text}, each in the direction given beside it" if spread.signs else text


def _periods_in_words(names: Sequence[str | date], actuals: int, area: Area) -> str:
    text = f"{names[0]} to {names[-1]}, in {area}."
    if not actuals:
        return f"{text} There are {len(names):,}."
    if actuals == len(names):
        return f"{text} All are marked as actuals."
    return (
        f"{text} Actuals, which are passed over: {actuals:,}, up to {names[actuals - 1]}. "
        f"Forecast: {len(names) - actuals:,}, from {names[actuals]}."
    )


def _timing(names: Sequence[str | date]) -> list[tuple[str, str]]:
    """What a forecast by weeks or months cannot tell."""
    days = [name for name in names if isinstance(name, date)]
    if not days or min(((later - earlier).days for earlier, later in itertools.pairwise(days)), default=0) < 7:
        return []
    text = (
        "Each period's whole flow is taken to move on its date, so the plan cannot see a low point between two dates. "
        "Set a Minimum balance that covers it, or forecast by day."
    )
    return [("Timing", text)]


def _opening_in_words(opening: float, cell: Cell | None) -> str:
    return f"{opening:,.2f}, " + (f"from {cell}" if cell else "which is the first closing balance less its flow")
