"""Checks a proposed plan for feasibility, complementary slackness and optimality.

A feasible plan is optimal exactly when it is complementary to optimal duals, and any optimal duals will do. Each slack
times its dual, and each distance from a bound times its reduced cost, is a share of what the plan loses.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from xlsolver.errors import ModelError
from xlsolver.labels import in_order
from xlsolver.model import Model
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL, RELATION_SIGNS, Status
from xlsolver.teaching.exact import ZERO, ExactModel, Vector, exact, exact_model, fraction
from xlsolver.teaching.outline import Heading, OutlineTable, Paragraph, Part, as_text
from xlsolver.teaching.standard import size_fault
from xlsolver.teaching.wording import decimal, listed
from xlsolver.teaching.working import steps

MOST_NUMBERS = 100_000

# A plan that a solver wrote is right to about 13 digits, not exactly. A cent in a billion still counts.
_ROUNDING = Fraction(1, 10**12)
# Duals from the engine, which a model too large for fractions needs, are right to its tolerance only.
_ENGINE_ROUNDING = Fraction(1, 10**9)
_SOLVER_PRECISION = Fraction(1, 10**6)
_MOST_DUST = Fraction(1, 10**8)
_SHORT_DENOMINATOR = 10**4

Spell = Callable[[Fraction], str]


@dataclass(frozen=True)
class PlanCheck:
    """`print` it to read it."""

    feasible: bool
    complementary: bool | None
    """None where there are no duals: the model has no optimum, or has whole-number variables."""
    optimal: bool
    objective: Fraction
    best: Fraction | None
    """The model's optimum, if it has one."""
    duals: Vector | None
    faults: tuple[str, ...]
    """A sentence for each broken limit and each breach of complementary slackness."""
    message: str
    tables: tuple[OutlineTable, ...] = field(repr=False)

    def __str__(self) -> str:
        return as_text(check_parts(self))


class _Item(NamedTuple):
    """A constraint or a variable: both have a value, limits, and a price that says at which limit it belongs."""

    name: str
    value: Fraction
    lower: Fraction | None
    upper: Fraction | None
    allowance: Fraction
    price: Fraction = ZERO
    price_name: str = ""

    def breach(self, spell: Spell) -> str | None:
        for limit, side, word in ((self.lower, -1, "below"), (self.upper, 1, "above")):
            if limit is not None and (excess := side * (self.value - limit)) > self.allowance:
                return (
                    f"{self.name} is {spell(self.value)}, which is {spell(excess)} {word} its limit of {spell(limit)}."
                )
        return None

    def slackness(self, sense: int, spell: Spell, with_loss: bool = False) -> str | None:
        if not self.price:
            return None
        limit, side = (self.lower, "lower") if sense * self.price > 0 else (self.upper, "upper")
        priced = f"{self.name} has a {self.price_name} of {spell(self.price)}"
        if limit is None:
            return f"{priced}. That sign is wrong, since it has no {side} limit."
        if abs(self.value - limit) <= self.allowance:
            return None
        loss = sense * self.price * (self.value - limit)
        cost = f" That loses {spell(loss)} of the objective." if with_loss else ""
        return f"{priced}, so it should be at its limit of {spell(limit)}, but it is {spell(self.value)}.{cost}"


def check_plan(model: Model, plan: Any, duals: Any = None) -> PlanCheck:
    """Whether `plan` is optimal, by `duals` or else the model's own. Both are sequences, or mappings by label."""
    program = model.program
    if (size := len(program.matrix.columns.value) + sum(program.matrix.shape)) > MOST_NUMBERS:
        raise ModelError(
            f"The model holds {size:,} numbers, and a plan is checked in fractions for at most {MOST_NUMBERS:,}. "
            "Solve it, and compare the objectives."
        )
    given = exact_model(model)
    x = _vector("plan", plan, model.variables, "variable")
    proposed = None if duals is None else _vector("duals", duals, model.constraints, "constraint")
    status, best, own_duals, rounding = _optimum(model)
    prices = own_duals if proposed is None else proposed
    spell = _spell if size_fault(model) is None else decimal
    rows, variables = _items(given, x, prices, rounding)
    broken = [fault for item in (*rows, *variables) if (fault := item.breach(spell))]
    if program.integer is not None:
        whole = (item for item, is_whole in zip(variables, program.integer, strict=True) if is_whole)
        off = (item for item in whole if abs(item.value - round(item.value)) > item.allowance)
        broken += [f"{item.name} is {spell(item.value)}, but must be a whole number." for item in off]
    with_loss = proposed is None and not broken
    slack = [fault for item in (*rows, *variables) if (fault := item.slackness(given.sense, spell, with_loss))]
    objective = given.objective(x)
    optimal = not broken and best is not None and _is_best(given, x, best, own_duals, rounding)
    complementary = None if prices is None else not slack
    message = _verdict(not broken, optimal, status, objective, best, spell)
    message += f" {_on_slackness(complementary, proposed is not None, program.integer is not None)}"
    if (broken or slack) and program.integer is None and _is_near_miss(given, (*rows, *variables)):
        message += " Every miss is within one part in a million, as Excel's Solver often leaves a plan."
    tables = _tables(given, rows, variables, prices is not None, spell)
    return PlanCheck(not broken, complementary, optimal, objective, best, prices, (*broken, *slack), message, tables)


def _vector(name: str, given: Any, labels: Sequence[Hashable], each: str) -> Vector:
    keys = list(given.keys()) if hasattr(given, "keys") else None
    try:
        values = list(given.values() if isinstance(given, dict) else given)
    except TypeError:
        values = [given]
    if isinstance(given, str) or len(values) != len(labels):
        count = 1 if isinstance(given, str) else len(values)
        raise ModelError(
            f"The model calls for {len(labels)} values in the {name}, not {count}. Give one for each {each}"
            + (f": {listed(map(str, labels))}." if labels else ".")
        )
    if keys is not None and (set(keys) == set(labels) or keys != list(range(len(keys)))):
        values = [values[place] for place in in_order(name, keys, list(labels))]
    return tuple(fraction(f"{name}[{label}]", value) for label, value in zip(labels, values, strict=True))


def _optimum(model: Model) -> tuple[Status, Fraction | None, Vector | None, Fraction]:
    """The status, the optimum, its duals, and the share by which those may be off."""
    continuous = model.program.integer is None
    if continuous and size_fault(model) is None:
        # Its fractions may yet grow too long.
        with suppress(ModelError):
            working = steps(model, rule="lexicographic")
            if working.status is not Status.STOPPED and not working.warnings:
                return working.status, working.objective, working.duals, _ROUNDING
    solution = model.solve()
    if solution.status is not Status.OPTIMAL:
        return solution.status, None, None, _ENGINE_ROUNDING
    duals = tuple(map(exact, solution.duals.tolist())) if continuous else None
    return solution.status, exact(solution.objective), duals, _ENGINE_ROUNDING


def _is_best(model: ExactModel, x: Vector, best: Fraction, duals: Vector | None, rounding: Fraction) -> bool:
    """By the duals where there are any: in the objective alone, a large term would hide a small loss."""
    if duals is not None:
        rows, variables = _items(model, x, duals, rounding)
        return not any(item.slackness(model.sense, decimal) for item in (*rows, *variables))
    scale = sum((abs(cost * value) for cost, value in zip(model.cost, x, strict=True)), abs(best))
    return model.sense * (model.objective(x) - best) <= _ROUNDING * scale


def _is_near_miss(model: ExactModel, items: Sequence[_Item]) -> bool:
    lenient = (item._replace(allowance=_SOLVER_PRECISION * abs(item.value) + item.allowance) for item in items)
    return not any(item.breach(decimal) or item.slackness(model.sense, decimal) for item in lenient)


def _items(model: ExactModel, x: Vector, duals: Vector | None, rounding: Fraction) -> tuple[list[_Item], list[_Item]]:
    prices = duals or (ZERO,) * len(model.rows)
    dust, price_dust = _dust(x), _dust(prices)
    price_noise = [rounding * abs(cost) for cost in model.cost]
    rows = []
    for name, row, relation, rhs, price in zip(
        model.constraints, model.rows, model.relations, model.rhs, prices, strict=True
    ):
        value = sum((entry * x[j] for j, entry in row.items()), ZERO)
        allowance = sum((abs(entry) * (_ROUNDING * abs(x[j]) + dust) for j, entry in row.items()), ZERO)
        lower, upper = None if relation == AT_MOST else rhs, None if relation == AT_LEAST else rhs
        rows.append(_Item(name, value, lower, upper, allowance, price if abs(price) > price_dust else ZERO, "dual"))
        for j, entry in row.items():
            price_noise[j] += abs(entry) * (rounding * abs(price) + price_dust)
    costs = (ZERO,) * len(x) if duals is None else model.reduced_costs(duals)
    cleaned = (cost if abs(cost) > noise else ZERO for cost, noise in zip(costs, price_noise, strict=True))
    variables = [
        _Item(name, value, lower, upper, _ROUNDING * abs(value) + dust, cost, "reduced cost")
        for name, value, lower, upper, cost in zip(model.variables, x, model.lower, model.upper, cleaned, strict=True)
    ]
    return rows, variables


def _dust(values: Vector) -> Fraction:
    """Rounding in the largest value can show up in any other, as 1E-14 where 0 is meant."""
    return min(max(map(abs, values), default=ZERO) * _ROUNDING, _MOST_DUST)


def _spell(value: Fraction) -> str:
    """A plan in cells is in decimals, and a long fraction would hide its size."""
    return str(value) if value.denominator <= _SHORT_DENOMINATOR else decimal(value)


def _verdict(
    feasible: bool, optimal: bool, status: Status, objective: Fraction, best: Fraction | None, spell: Spell
) -> str:
    if not feasible:
        return "The plan is not feasible" + (", and no plan is." if status is Status.INFEASIBLE else ".")
    if optimal:
        return f"The plan is feasible and optimal, with Z = {spell(objective)}."
    if best is not None:
        gap = f"Z = {spell(objective)} is {spell(abs(objective - best))} away from the optimum of {spell(best)}"
        return f"The plan is feasible but not optimal: {gap}."
    if status is Status.UNBOUNDED:
        return f"The plan is feasible, with Z = {spell(objective)}, but not optimal: the model is unbounded."
    return f"The plan is feasible, with Z = {spell(objective)}. It is not shown to be optimal: the solve was {status}."


def _on_slackness(complementary: bool | None, proposed: bool, whole: bool) -> str:
    if complementary is None:
        return f"Complementary slackness does not apply {'to whole numbers' if whole else 'without an optimum'}."
    whose = "the duals given" if proposed else "the model's optimal duals"
    if complementary:
        return f"Complementary slackness holds with {whose}: whatever has a dual or a reduced cost is at its limit."
    return f"Complementary slackness fails with {whose}."


def _tables(
    model: ExactModel, rows: Sequence[_Item], variables: Sequence[_Item], priced: bool, spell: Spell
) -> tuple[OutlineTable, ...]:
    def line(item: _Item, *middle: Fraction | str | None) -> list[Fraction | str]:
        shown = ("no limit" if value is None else value for value in (item.value, *middle, *[item.price] * priced))
        cells = [value if isinstance(value, str) or value.denominator == 1 else spell(value) for value in shown]
        fails = item.slackness(model.sense, spell)
        return [item.name, *cells, "no" if item.breach(spell) else "yes", *["no" if fails else "yes"] * priced]

    def slack(item: _Item, relation: int, rhs: Fraction) -> Fraction:
        room = -abs(rhs - item.value) if relation == EQUAL else relation * (item.value - rhs)
        return room if abs(room) > item.allowance else ZERO

    def headers(*first: str, price: str) -> list[str]:
        return [*first, *[price] * priced, "Within limits", *["Complementary"] * priced]

    constraints = zip(rows, model.relations, model.rhs, strict=True)
    return (
        OutlineTable(
            headers("Constraint", "Value", "Relation", "Limit", "Slack", price="Dual"),
            [line(item, RELATION_SIGNS[sign], rhs, slack(item, sign, rhs)) for item, sign, rhs in constraints],
        ),
        OutlineTable(
            headers("Variable", "Value", "Lower", "Upper", price="Red. Cost"),
            [line(item, item.lower, item.upper) for item in variables],
        ),
    )


def check_parts(check: PlanCheck) -> Iterator[Part]:
    yield Heading("The check of the plan")
    yield Paragraph(check.message)
    yield from (Paragraph(fault, warning=True) for fault in check.faults)
    yield from (table for table in check.tables if table.rows)
