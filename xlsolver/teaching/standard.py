"""Standard form: minimise cost·z + constant, with matrix·z = rhs and z >= 0. And the way back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.model import Model
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL, RELATION_SIGNS
from xlsolver.teaching.exact import ONE, ZERO, ExactModel, Vector, exact_model
from xlsolver.teaching.outline import Formulas, Heading, Paragraph, Part, as_text
from xlsolver.teaching.wording import linear, listed, symbols

MOST_VARIABLES, MOST_ROWS = 40, 25


class Substitution(NamedTuple):
    """One of the user's variables: offset + the sum of sign times column."""

    offset: Fraction
    signs: dict[int, int]
    reason: str = ""


class Equation(NamedTuple):
    name: str
    entries: dict[int, Fraction]
    relation: int
    rhs: Fraction
    sign: int = 1
    """-1 if the user's row was multiplied by -1."""

    def negated(self) -> "Equation":
        entries = {column: -entry for column, entry in self.entries.items()}
        return Equation(self.name, entries, -self.relation, -self.rhs, -self.sign)


@dataclass(frozen=True, repr=False)
class StandardForm:
    """The columns are the user's variables, then the slack and surplus variables, then the artificial ones."""

    columns: tuple[str, ...]
    rows: tuple[str, ...]
    """The constraints, then a row for each variable that has both a lower and an upper bound."""
    cost: Vector
    constant: Fraction
    matrix: tuple[Vector, ...]
    rhs: Vector
    model: ExactModel
    substitutions: tuple[Substitution, ...]
    equations: tuple[Equation, ...]
    start: tuple[int, ...]
    """The starting basis: a slack or artificial column for each row."""
    real: int
    """How many columns come before the artificial ones."""

    def __repr__(self) -> str:
        return f"StandardForm({len(self.columns)} columns, {len(self.rows)} rows)"

    def __str__(self) -> str:
        return as_text(form_parts(self))

    def plan(self, values: Sequence[Fraction]) -> Vector:
        """The user's variables, from a value for each column."""
        return tuple(
            sum((sign * values[column] for column, sign in signs.items()), offset)
            for offset, signs, _ in self.substitutions
        )


def size_fault(model: Model) -> str | None:
    program = model.program
    rows, variables = program.matrix.shape
    bounded = int((np.isfinite(program.lower) & np.isfinite(program.upper)).sum())
    if variables <= MOST_VARIABLES and rows + bounded <= MOST_ROWS:
        return None
    counting = f", counting {bounded:,} for variables with two bounds" if bounded else ""
    return (
        f"The model has {variables:,} variables and {rows + bounded:,} constraints{counting}. Steps are shown for at "
        f"most {MOST_VARIABLES} variables and {MOST_ROWS} constraints, since a larger tableau is too big to read and "
        "its fractions too long. Cut the model down, or solve it and read the Sensitivity sheet."
    )


def standard_form(model: Model) -> StandardForm:
    """The form from which the primal, two-phase and big-M methods start: no right-hand side is negative."""
    return build_form(model, for_dual=False)


def build_form(model: Model, for_dual: bool) -> StandardForm:
    """The dual simplex prefers a slack variable in every inequality, even with a negative right-hand side."""
    if fault := size_fault(model):
        raise ModelError(fault)
    given = exact_model(model)
    columns: list[str] = []
    bounds = zip(symbols(given.variables), given.lower, given.upper, strict=True)
    substitutions = tuple(_substitute(*variable, columns) for variable in bounds)
    rows = [row.negated() if _is_turned(row, for_dual) else row for row in _rows(given, substitutions)]
    start = {}
    for place, row in enumerate(rows):
        if row.relation != EQUAL:
            start[place] = _add_column(row, f"s{place + 1}", ONE if row.relation == AT_MOST else -ONE, columns)
    real = len(columns)
    for place, row in enumerate(rows):
        if row.relation != AT_MOST:
            start[place] = _add_column(row, f"a{place + 1}", ONE, columns)
    cost, shift = _in_columns(dict(enumerate(given.cost)), substitutions)
    return StandardForm(
        tuple(columns),
        tuple(row.name for row in rows),
        tuple(given.sense * cost.get(column, ZERO) for column in range(len(columns))),
        given.sense * (given.constant + shift),
        tuple(tuple(row.entries.get(column, ZERO) for column in range(len(columns))) for row in rows),
        tuple(row.rhs for row in rows),
        given,
        substitutions,
        tuple(rows),
        tuple(start[place] for place in range(len(rows))),
        real,
    )


def _substitute(name: str, lower: Fraction | None, upper: Fraction | None, columns: list[str]) -> Substitution:
    first = len(columns)
    columns.append(name if lower == 0 else f"{name}'")
    if lower is not None:
        return Substitution(lower, {first: 1}, f"is at least {lower}, so it is shifted" if lower else "")
    if upper is not None:
        return Substitution(upper, {first: -1}, f"is at most {upper} and has no lower bound, so it is negated")
    columns.append(f"{name}''")
    return Substitution(ZERO, {first: 1, first + 1: -1}, "may have either sign, so it is split in two")


def _in_columns(
    entries: dict[int, Fraction], substitutions: Sequence[Substitution]
) -> tuple[dict[int, Fraction], Fraction]:
    """A sum over the user's variables, as one over the columns and a constant."""
    terms = {column: sign * entry for j, entry in entries.items() for column, sign in substitutions[j].signs.items()}
    return terms, sum((entry * substitutions[j].offset for j, entry in entries.items()), ZERO)


def _rows(model: ExactModel, substitutions: Sequence[Substitution]) -> Iterator[Equation]:
    given = list(zip(model.constraints, model.rows, model.relations, model.rhs, strict=True))
    for variable, (lower, upper) in enumerate(zip(model.lower, model.upper, strict=True)):
        if lower is not None and upper is not None:
            given.append((f"{model.variables[variable]} upper bound", {variable: ONE}, AT_MOST, upper))
    for name, entries, relation, rhs in given:
        terms, shift = _in_columns(entries, substitutions)
        yield Equation(name, terms, relation, rhs - shift)


def _is_turned(row: Equation, for_dual: bool) -> bool:
    return row.relation == AT_LEAST if for_dual or not row.rhs else row.rhs < 0


def _add_column(row: Equation, name: str, entry: Fraction, columns: list[str]) -> int:
    row.entries[len(columns)] = entry
    columns.append(name)
    return len(columns) - 1


def model_parts(model: ExactModel, names: tuple[str, ...]) -> Iterator[Part]:
    objective = linear([*zip(model.cost, names, strict=True), (model.constant, "")])
    lines = [("Maximise" if model.maximise else "Minimise", f"Z = {objective}")]
    for name, row, relation, rhs in zip(model.constraints, model.rows, model.relations, model.rhs, strict=True):
        lines.append(
            (name, f"{linear((entry, names[j]) for j, entry in row.items())} {RELATION_SIGNS[relation]} {rhs}")
        )
    lines.append(("Bounds", ", ".join(map(_bounds, names, model.lower, model.upper))))
    yield Formulas(lines)
    if names != model.variables:
        meanings = (f'{name} stands for "{label}"' for name, label in zip(names, model.variables, strict=True))
        yield Paragraph(f"Here {', '.join(meanings)}.")


def _bounds(name: str, lower: Fraction | None, upper: Fraction | None) -> str:
    if upper is None:
        return f"{name} free" if lower is None else f"{name} >= {lower}"
    return f"{name} <= {upper}" if lower is None else f"{lower} <= {name} <= {upper}"


def form_parts(form: StandardForm) -> Iterator[Part]:
    yield Heading("The model")
    yield from model_parts(form.model, symbols(form.model.variables))
    yield Heading("Standard form")
    yield Paragraph(" ".join(_changes(form)))
    objective = linear([*zip(form.cost, form.columns, strict=True), (form.constant, "")])
    lines = [("Minimise", f"{'-Z' if form.model.maximise else 'Z'} = {objective}")]
    for name, row, rhs in zip(form.rows, form.matrix, form.rhs, strict=True):
        lines.append((name, f"{linear(zip(row, form.columns, strict=True))} = {rhs}"))
    lines.append(("Bounds", f"{', '.join(form.columns)} >= 0"))
    if way_back := [formula for _, _, formula in _replacements(form)]:
        lines.append(("The way back", ", ".join(way_back)))
    yield Formulas(lines)


def _replacements(form: StandardForm) -> Iterator[tuple[str, str, str]]:
    for name, (offset, signs, reason) in zip(symbols(form.model.variables), form.substitutions, strict=True):
        if reason:
            terms = [(offset, ""), *((Fraction(sign), form.columns[column]) for column, sign in signs.items())]
            yield name, reason, f"{name} = {linear(terms)}"


def _changes(form: StandardForm) -> Iterator[str]:
    yield "In standard form we minimise, every row is an equation, and no variable is negative."
    if form.model.maximise:
        yield "Minimising -Z maximises Z."
    for name, reason, formula in _replacements(form):
        yield f"{name} {reason}: {formula}."
    if len(form.rows) > len(form.model.rows):
        yield "A variable with two bounds gets a row for the upper one."
    if turned := [row.name for row in form.equations if row.sign < 0]:
        yield f"We multiply {listed(turned)} by -1, so that the starting basis suits the method."
    for letter, relations, sentence in (
        ("s", {AT_MOST}, "A slack variable is added to each <= row, for what is left unused: {}."),
        ("s", {AT_LEAST}, "A surplus variable is taken from each >= row, for the excess: {}."),
        ("a", {AT_LEAST, EQUAL}, "A row with no slack starts from an artificial variable, which must end at 0: {}."),
    ):
        if added := [f"{letter}{place}" for place, row in enumerate(form.equations, 1) if row.relation in relations]:
            yield sentence.format(listed(added))
