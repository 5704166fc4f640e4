"""What was entered in Solver's dialog, which Excel keeps in hidden names."""

import re
from enum import IntEnum
from typing import NamedTuple

from xlsolver.formulas.calculation import Calculation
from xlsolver.formulas.compiler import Compiled, compile_formula
from xlsolver.formulas.dependence import Dependence
from xlsolver.formulas.operators import LARGEST_ARRAY
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import Areas, Blocked, Value
from xlsolver.tables.blocks import Faults
from xlsolver.workbook.address import Area, Cell, quote_sheet
from xlsolver.workbook.protocol import Formula

OPEN_SOLVER = "Open Solver (on the Data tab)"


class Relation(IntEnum):
    AT_MOST = 1
    EQUAL = 2
    AT_LEAST = 3
    INTEGER = 4
    BINARY = 5
    ALL_DIFFERENT = 6


class Goal(IntEnum):
    MAXIMISE = 1
    MINIMISE = 2
    REACH = 3


class Constraint(NamedTuple):
    left: list[Area]
    relation: Relation
    right: Compiled | None
    """None for the relations that have no right-hand side."""
    text: str
    """As the dialog lists it."""


class Dialog(NamedTuple):
    sheet: str
    variables: list[Area]
    objective: Cell | None
    goal: Goal
    target: float
    constraints: list[Constraint]
    non_negative: bool
    ignores_integers: bool
    lost: list[str]
    """The left sides of constraints of which nothing else is stored, as some programs leave them on saving."""


_SIGNS = dict(zip(Relation, ("<=", "=", ">=", "= integer", "= binary", "= all different"), strict=True))


def read_dialog(source: Source, sheet: str, faults: Faults) -> Dialog:
    names = _Names(source, sheet, faults)
    variables = [
        area
        for suffix in names.numbered("adj")
        for area in names.areas(f"adj{suffix}", "The variable cells", "select them again")
    ]
    goal = Goal(names.choice("typ", "The choice of Max, Min or Value Of", range(1, 4), Goal.MAXIMISE))
    objective = names.objective()
    lefts = [suffix for suffix in names.numbered("lhs") if suffix not in ("", "0")]
    is_stripped = not (names.numbered("num") or names.numbered("rel"))
    listed = 0 if is_stripped else len(lefts)
    count = names.choice("num", "The number of constraints", range(listed + 1000), listed)
    return Dialog(
        sheet,
        variables,
        objective,
        goal,
        names.number("val", "The number after Value Of", 0.0) if goal is Goal.REACH else 0.0,
        [constraint for number in range(1, count + 1) if (constraint := names.constraint(number))],
        names.number("neg", "The choice of non-negative variables", 1.0) == 1,
        names.number("rlx", "The choice to ignore integer constraints", 2.0) == 1,
        [names.shown(f"lhs{suffix}") for suffix in lefts if is_stripped],
    )


class _Names:
    def __init__(self, source: Source, sheet: str, faults: Faults) -> None:
        self._sheet, self._faults, self._source = sheet, faults, source
        self._calculation = Calculation(Dependence(source, ()), {})
        names = source.book.names()
        scope = sheet if any(name.scope == sheet and name.name.lower() == "solver_adj" for name in names) else None
        self._texts = {
            name.name.lower().removeprefix("solver_"): name.refers_to
            for name in sorted(names, key=lambda name: name.scope == sheet)
            if name.scope in (sheet, scope) and name.name.lower().startswith("solver_")
        }

    def numbered(self, stem: str) -> list[str]:
        """What follows the stem in each name that has it: "", "1", "2"…"""
        found = (re.fullmatch(rf"{stem}([0-9]*)", key) for key in self._texts)
        return sorted((match[1] for match in found if match), key=lambda suffix: int(suffix or -1))

    def _compiled(self, key: str) -> Compiled:
        formula = Formula(self._texts.get(key) or "#REF!", Cell(self._sheet, 1, 1))
        return compile_formula(self._source, self._sheet, formula, as_reference=True)

    def _value(self, key: str) -> Value:
        try:
            return self._calculation.evaluate(self._compiled(key).run, (self._sheet, 1, 1))
        except Blocked:
            return None

    def shown(self, key: str) -> str:
        return self._texts.get(key, "nothing").replace(f"{quote_sheet(self._sheet)}!", "").replace("$", "")

    def _fault(self, key: str, what: str, cure: str) -> None:
        where = f"the Solver model of {quote_sheet(self._sheet)}"
        self._faults.add(f"{what} in {where} cannot be used: Solver has {self.shown(key)}. {OPEN_SOLVER} and {cure}.")

    def number(self, key: str, what: str, default: float) -> float:
        if key not in self._texts:
            return default
        value = self._value(key)
        if isinstance(value, Area) and value.size == 1:
            value = self._source.stored(value.cell(0, 0))
        if isinstance(value, float | bool):
            return float(value)
        self._fault(key, what, "enter it again")
        return default

    def choice(self, key: str, what: str, choices: range, default: int) -> int:
        number = self.number(key, what, default)
        if number == int(number) and int(number) in choices:
            return int(number)
        self._fault(key, what, "enter it again")
        return default

    def areas(self, key: str, what: str, cure: str) -> list[Area]:
        value = self._value(key)
        areas = value.members if isinstance(value, Areas) else [value] if isinstance(value, Area) else []
        clipped = [self._calculation.clipped(area) for area in areas]
        if sum(area.size for area in clipped) > LARGEST_ARRAY:
            self._fault(key, what, f"select no more than {LARGEST_ARRAY:,} cells")
            return []
        if not areas:
            self._fault(key, what, cure)
        return clipped

    def objective(self) -> Cell | None:
        if self._texts.get("opt", "") in ("", '""', "0"):
            return None
        areas = self.areas("opt", "The objective", "select its cell again")
        if not areas:
            return None
        if len(areas) > 1 or (areas[0].size > 1 and areas[0] not in self._source.book.merged(areas[0].sheet)):
            self._fault("opt", "The objective", "select a single cell")
        return areas[0].cell(0, 0)

    def constraint(self, number: int) -> Constraint | None:
        left = self.areas(f"lhs{number}", f"The left side of constraint {number}", "change or delete the constraint")
        if f"rel{number}" not in self._texts:
            self._fault(f"rel{number}", f"The relation of constraint {number}", "change or delete the constraint")
            return None
        relation = Relation(self.choice(f"rel{number}", f"The relation of constraint {number}", range(1, 7), 1))
        text = f"{self.shown(f'lhs{number}')} {_SIGNS[relation]}"
        if relation >= Relation.INTEGER:
            return Constraint(left, relation, None, text)
        right = self._compiled(f"rhs{number}")
        return Constraint(left, relation, right, f"{text} {self.shown(f'rhs{number}')}") if left else None
