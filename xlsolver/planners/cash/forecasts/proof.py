"""Checks a reading against the file's own balances."""

import math
from dataclasses import replace

from xlsolver.planners.cash.forecasts.panels import Panel
from xlsolver.planners.cash.forecasts.periods import Slot
from xlsolver.planners.cash.forecasts.recipe import Recipe
from xlsolver.tables.blocks import Faults
from xlsolver.workbook.address import Cell

Opening = tuple[float | None, Cell | None]


def opening_balance(
    recipe: Recipe, slots: list[Slot], nets: dict[int, float], brought_forward: int | None, faults: Faults
) -> Opening:
    """The balance before the first period, and its cell if it has one."""
    view, first = recipe.structure.spread.view, slots[0].place
    cell = recipe.opening_cell
    if cell is None and recipe.opening is not None:
        cell = view.cell(recipe.opening, first)
    if cell is None and recipe.closing is not None and brought_forward is not None:
        cell = view.cell(recipe.closing, brought_forward)
    if cell is not None:
        ((value,),) = view.book.values(cell.area())
        if value is not None or recipe.closing is None:
            return faults.number(cell, value, 0.0 if recipe.opening is not None else None, view.mark), cell
    so_far = 0.0
    for slot in slots if recipe.closing is not None else ():
        so_far += nets[slot.place]
        if (closing := view.number(recipe.closing or 0, slot.place)) is not None:
            # A running total that starts from nothing does not say what is in the bank.
            return (None if abs(closing - so_far) < 0.005 else round(closing - so_far, 6)), None
    return None, None


def prove_accounts(recipe: Recipe, slots: list[Slot], nets: dict[int, float], panel: Panel) -> tuple[float, str] | None:
    """The opening cash of them all, and the proof, if each series of a panel has a balance of its own."""
    accounts: dict[str, list[Slot]] = {}
    for slot in slots if recipe.closing is not None else ():
        accounts.setdefault(panel.names.get(slot.place, ""), []).append(slot)
    faults, total, alone = Faults(), 0.0, replace(recipe, opening_cell=None)
    for own in accounts.values():
        opening, _ = opening_balance(alone, own, nets, None, faults)
        if not prove(alone, own, nets, opening, faults):
            return None
        total += opening or 0.0
    spread = recipe.structure.spread
    where = f"{spread.area(recipe.closing or 0)}, for each of the {len(accounts)} in {spread.name(panel.line)}"
    return (total, f"Before any deal, the flows reproduce the balances in {where}.") if accounts else None


def prove(recipe: Recipe, slots: list[Slot], nets: dict[int, float], opening: float | None, faults: Faults) -> str:
    """Says what was reproduced, or nothing if the file has no balances. The first that fails is a fault."""
    spread, unit = recipe.structure.spread, recipe.structure.unit
    view, lines = spread.view, [line for line in (recipe.opening, recipe.closing) if line is not None]
    # Each period is checked from the file's balance before it, so that rounding does not pile up.
    balance, checked, size, last = opening or 0.0, 0, 0.0, 0.0
    if recipe.opening_cell and recipe.is_running_total and slots[0].place == spread.places[0]:
        balance = 0.0
    for slot in slots if lines else ():
        size = max(size, abs(balance), abs(nets[slot.place]))
        for line, flow in ((recipe.opening, 0.0), (recipe.closing, nets[slot.place])):
            balance += flow
            if line is None or (stated := view.number(line, slot.place)) is None:
                continue
            where = view.cell(line, slot.place)
            slack = min(max(unit, 0.01) * (len(recipe.flow) + 2) / 2, max(size / 100, 0.005)) + 1e-9 * size
            if math.isnan(stated):
                faults.number(where, view.value(line, slot.place), None, view.mark)
                return ""
            if abs(stated - balance) > slack:
                faults.add(
                    f"The balance in {where} is {stated:,.2f}, but the balance before it and the flows that were read "
                    f"give {balance:,.2f}. Mend the forecast there. To plan on the flows as they are, point at them "
                    "and at no closing balance."
                )
                return ""
            balance, last, checked = stated, stated, checked + (line == lines[-1])
    if checked < 2:
        return ""
    area = view.area(lines[-1], range(min(slot.place for slot in slots), max(slot.place for slot in slots) + 1))
    if not recipe.flow:
        return f"The flows are the changes in the file's balances in {area}. No lines were found that add up to them."
    return f"Before any deal, the flows reproduce all {checked:,} balances in {area}. The last is {last:,.2f}."
