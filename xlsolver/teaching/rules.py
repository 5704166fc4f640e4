"""Chooses a pivot and says why, for the primal and the dual simplex under each rule.

The lexicographic rule breaks a tie as if the right-hand sides (primal) or the costs (dual) with which the phase began
were raised by e, e², e³… for a tiny e. Then no ratios tie, every pivot makes progress, and no basis can come back.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from xlsolver.teaching.exact import ONE, ZERO, Vector
from xlsolver.teaching.tableau import NOTHING, Tableau, WithM
from xlsolver.teaching.wording import listed

RULES = {
    "largest": "the largest coefficient rule",
    "bland": "Bland's rule",
    "lexicographic": "the lexicographic rule",
}


class Choice(NamedTuple):
    """Without a row, the column can rise for ever. Without a column, the row can never hold."""

    row: int | None
    column: int | None
    why: str
    ratios: Mapping[int, WithM]
    """By row for a primal pivot, by column for a dual one."""
    is_dual: bool = False

    @property
    def is_tied(self) -> bool:
        return len(_smallest(self.ratios)) > 1

    @property
    def is_degenerate(self) -> bool:
        return NOTHING in self.ratios.values()


def primal_choice(tableau: Tableau, allowed: Sequence[int], rule: str, first_basis: Sequence[int]) -> Choice | None:
    """None at an optimum."""
    costs = {column: cost for column in allowed if (cost := tableau.cost(column)) < NOTHING}
    if not costs:
        return None
    column, why = _entering(tableau, costs, rule)
    ratios = {i: WithM(ZERO, row[-1] / row[column]) for i, row in enumerate(tableau.rows) if row[column] > 0}
    if not ratios:
        return Choice(None, column, f"{why} No entry in its column is positive, so no row limits it.", ratios)
    row, *others = tied = _smallest(ratios)
    name = tableau.columns[column]
    if not others:
        why += f" {tableau.basic(row)} leaves: it has the smallest ratio, {ratios[row]}, so it is the first to reach 0"
        why += f" as {name} rises."
    else:
        why += f" {listed(map(tableau.basic, tied))} tie for the smallest ratio, {ratios[row]}."
        if rule == "largest":
            why += f" {tableau.basic(row)} leaves, as the topmost."
        elif rule == "bland":
            row = min(tied, key=lambda i: tableau.basis[i])
            why += f" {tableau.basic(row)} leaves, since Bland's rule takes the one whose column comes first."
        else:
            keys = {i: tuple(tableau.rows[i][j] / tableau.rows[i][column] for j in first_basis) for i in tied}
            row, comparison = _first_in_order(keys, tableau.basic)
            why += f" Divide each tied row by its entry under {name}, and read it under"
            why += f" {listed(tableau.columns[j] for j in first_basis)}, the first basis: {comparison}, so it leaves."
    if ratios[row] == NOTHING:
        why += " The pivot is degenerate: with a ratio of 0 the basis changes, but the plan does not."
    elif others:
        why += " What stays in the basis from the tie falls to 0, so the next corner is degenerate."
    return Choice(row, column, why, ratios)


def _entering(tableau: Tableau, costs: Mapping[int, WithM], rule: str) -> tuple[int, str]:
    if rule == "bland":
        # Terms in M go first. Otherwise a column with no limit could turn up before we know that any plan exists.
        urgent = [column for column, cost in costs.items() if cost.m]
        column, kind = min(urgent or costs), "multiple of M in its reduced cost" if urgent else "reduced cost"
        return column, f"{tableau.columns[column]} enters: it is the first with a negative {kind}, {costs[column]}."
    column, *others = _smallest(costs)
    tie = ", and is the leftmost of those that tie" if others else ""
    return column, f"{tableau.columns[column]} enters: it has the most negative reduced cost, {costs[column]}{tie}."


def dual_choice(tableau: Tableau, allowed: Sequence[int], rule: str, first_basis: Sequence[int]) -> Choice | None:
    """None when no basic variable is negative."""
    values = {i: WithM(ZERO, row[-1]) for i, row in enumerate(tableau.rows) if row[-1] < 0}
    if not values:
        return None
    if rule == "bland":
        row = min(values, key=lambda i: tableau.basis[i])
        why = f"{tableau.basic(row)} leaves: it is {values[row]}, and of the negative values its column comes first."
    else:
        row, *others = _smallest(values)
        tie = ", and is the topmost of those that tie" if others else ""
        why = f"{tableau.basic(row)} leaves: it has the most negative value, {values[row]}{tie}."
    ratios = _dual_ratios(tableau, row, [column for column in allowed if tableau.rows[row][column] < 0])
    if not ratios:
        return Choice(row, None, f"{why} No variable that may enter has a negative entry in its row.", ratios, True)
    column, *others = tied = _smallest(ratios)
    name = tableau.columns.__getitem__
    if not others:
        why += f" {name(column)} enters: of the negative entries in that row it has the smallest ratio,"
        why += f" {ratios[column]}, so no reduced cost turns negative."
    else:
        why += f" {listed(map(name, tied))} tie for the smallest ratio, {ratios[column]}."
        if rule == "lexicographic":
            raised = [j for j in allowed if j not in first_basis]
            keys = {j: tuple(_cost_shift(tableau, j, k) / -tableau.rows[row][j] for k in raised) for j in tied}
            column, comparison = _first_in_order(keys, name)
            why += f" Compare how each tied ratio would move if the cost of {listed(map(name, raised))} in turn rose a"
            why += f" little: {comparison}, so it enters."
        else:
            why += f" {name(column)} enters, as the leftmost."
    if ratios[column] == NOTHING:
        why += " The pivot is degenerate: with a ratio of 0 the objective does not move."
    return Choice(row, column, why, ratios, True)


def artificial_choice(tableau: Tableau, allowed: Sequence[int], row: int) -> Choice:
    """A dual pivot that takes this row's artificial variable out of the basis, and so to 0."""
    entries, value = tableau.rows[row], tableau.rows[row][-1]
    ratios = _dual_ratios(tableau, row, [j for j in allowed if entries[j] and entries[j] * value >= 0])
    kind = "nonzero" if not value else "positive" if value > 0 else "negative"
    why = f"{tableau.basic(row)} is artificial, so it must leave the basis; it stands at {value}."
    if not ratios:
        return Choice(row, None, f"{why} No variable that may enter has a {kind} entry in its row.", ratios, True)
    column, *others = _smallest(ratios)
    why += f" {tableau.columns[column]} enters: of the {kind} entries in that row it has the smallest ratio,"
    why += f" {ratios[column]}{', and is the leftmost of those that tie' if others else ''}."
    return Choice(row, column, why, ratios, True)


def _dual_ratios(tableau: Tableau, row: int, columns: Sequence[int]) -> dict[int, WithM]:
    return {column: tableau.cost(column).over(abs(tableau.rows[row][column])) for column in columns}


def _cost_shift(tableau: Tableau, column: int, raised: int) -> Fraction:
    """The change in a column's reduced cost per unit rise in the cost of another."""
    if raised in tableau.basis:
        return -tableau.rows[tableau.basis.index(raised)][column]
    return ONE if raised == column else ZERO


def _smallest(values: Mapping[int, WithM]) -> list[int]:
    least = min(values.values(), default=None)
    return [place for place, value in values.items() if value == least]


def _first_in_order(keys: Mapping[int, Vector], name: Callable[[int], str]) -> tuple[int, str]:
    """The lexicographically least, with the comparison spelled out as far as the entry that settles it."""
    winner, second = sorted(keys, key=keys.__getitem__)[:2]
    length = 1 + next(place for place, entry in enumerate(keys[winner]) if entry != keys[second][place])
    more = ", ..." if length < len(keys[winner]) else ""
    shown = (f"{name(place)} gives ({', '.join(map(str, key[:length]))}{more})" for place, key in keys.items())
    return winner, f"{listed(shown)}. {name(winner)} comes first in dictionary order"
