"""Turns the tree of a formula into a function that calculates it, and notes what that may read."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import cast

from xlsolver.expressions.linear import Linear, weighted_sum
from xlsolver.formulas.context import Context, Run
from xlsolver.formulas.functions import find_function
from xlsolver.formulas.functions.spec import ARRAY, POSITION, SINGLE, UNEVALUATED, Function
from xlsolver.formulas.operators import OPERATORS, spread
from xlsolver.formulas.references import LINK_NOT_STORED, locator, sheets_of, table_area
from xlsolver.formulas.running_products import running_product
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import BAD_NAME, Array, Blocked, FormulaFailed, References, Scalar, Value
from xlsolver.workbook.formula_parser import Unreadable, parse
from xlsolver.workbook.formula_syntax import Call, Chain, Constant, Named, Node, Part, Reference, TableReference
from xlsolver.workbook.protocol import Formula, Name

Operand = Callable[[Context], Scalar | Array]

_FINDS_CELLS = frozenset((":", "OFFSET", "INDIRECT", "ANCHORARRAY"))
_TAKE_EACH_REFERENCE = frozenset(
    ("SUBTOTAL", "SUMIF", "SUMIFS", "COUNTIF", "COUNTIFS", "AVERAGEIF", "AVERAGEIFS", "MINIFS", "MAXIFS")
)
_SUMMANDS = frozenset((float, Linear, type(None)))
_MOST_NAME_USES = 2000
_UNREADABLE = "is written in a way that xlsolver cannot read"
# Anything else that passes for a name is syntax that we lack, where Excel need not give #NAME?.
_USERS_NAME = re.compile(r"(?!_xl)[^\W\d][\w.?\\]*(?<!\.)")


@dataclass
class Compiled:
    """It serves every copy of the formula on one sheet."""

    run: Run = field(init=False)
    cells: list[tuple[str, int, bool, int, bool]] = field(default_factory=list)
    """Single cells read: the sheet, then the row and the column, each with whether it is relative."""
    finders: list[Run] = field(default_factory=list)
    """Each gives areas that are read. Some must be calculated to know which, as OFFSET must."""
    calls_ours: bool = False
    """Whether it calls LPSOLVE or one of its family."""


def compile_formula(source: Source, sheet: str, formula: Formula, as_reference: bool = False) -> Compiled:
    compiler, is_array = _Compiler(source, sheet), formula.array is not None
    try:
        tree = parse(formula.text, formula.origin.row, formula.origin.column)
        compiler.made.run = compiler.value(tree, True) if as_reference else compiler.operand(tree, is_array)
    except (Unreadable, RecursionError):
        compiler.made.run = compiler.unknowable(_UNREADABLE)
    return compiler.made


def _blocked(reason: str, part: str | None = None) -> Run:
    def run(at: Context) -> Value:
        blocked = Blocked(reason)
        blocked.part = part
        raise blocked

    return run


def _blame(blocked: Blocked, part: Part, at: Context) -> None:
    if blocked.cell is None and blocked.part is None:
        blocked.part = part.at(at.row, at.column)


class _Compiler:
    def __init__(self, source: Source, sheet: str) -> None:
        self.made = Compiled()
        self._source, self._sheet = source, sheet
        self._open_names: list[Name] = []
        self._locals: frozenset[str] = frozenset()
        self._name_uses = 0

    def unknowable(self, reason: str, part: str | None = None) -> Run:
        """For what might read any cell at all."""
        self.made.finders.append(_blocked(reason, part))
        return self.made.finders[-1]

    def operand(self, node: Node, in_array: bool) -> Operand:
        if isinstance(node, Reference) and (cell := self._single_cell(node)):
            self.made.cells.append(cell)
            sheet, row, down, column, across = cell
            return lambda at: at.cell((sheet, row + down * at.row, column + across * at.column))
        run = self.value(node, in_array)
        if isinstance(node, Chain | Constant):
            return cast(Operand, run)
        return lambda at: at.operand(run(at), in_array)

    def _single_cell(self, node: Reference) -> tuple[str, int, bool, int, bool] | None:
        if node.top != node.bottom or node.left != node.right or node.place.book is not None or self._open_names:
            return None
        sheets = sheets_of(self._source, node.place, self._sheet)
        return (sheets[0], *node.top, *node.left) if len(sheets) == 1 else None

    def value(self, node: Node, in_array: bool, is_read: bool = True) -> Run:
        """`is_read` is False where only the position of a reference counts, as in ROW(B5)."""
        match node:
            case Constant(value):
                return lambda at: cast(Value, value)
            case Chain():
                return self._chain(node, in_array)
            case Call():
                return self._call(node, in_array)
            case Named():
                return self._named(node, is_read)
            case Reference():
                run = locator(self._source, node, self._sheet)
                is_read = is_read and node.place.book is None
            case TableReference():
                run = partial(table_area, reference=node)
        if is_read:
            self.made.finders.append(run)
        return run

    def _named(self, node: Named, is_read: bool) -> Run:
        key = _local_key(node.name)
        if key in self._locals and node.place.sheet is None:
            return lambda at: at.locals[key] if key in at.locals else _blocked("is not bound yet")(at)
        if node.place.book is not None:
            return _blocked(LINK_NOT_STORED, node.name)
        sheets = sheets_of(self._source, node.place, self._sheet)
        if name := self._source.name(node.name, sheets[0] if sheets else None):
            return self._inside(name, lambda tree: self.value(tree, True, is_read))
        if node.name.casefold() in self._source.tables:
            return self.value(TableReference(node.name, frozenset(), ()), True, is_read)
        if key.startswith("_xleta."):
            return _blocked("passes a function to another")
        if not _USERS_NAME.fullmatch(key):
            return self.unknowable(_UNREADABLE, node.name)
        return lambda at: BAD_NAME

    def _inside(self, name: Name, compile_tree: Callable[[Node], Run]) -> Run:
        self._name_uses += 1
        if name in self._open_names or self._name_uses > _MOST_NAME_USES:
            return self.unknowable("is a name that refers to itself, or to too many others", name.name)
        self._open_names.append(name)
        outer, self._locals = self._locals, frozenset()
        run = compile_tree(parse(name.refers_to or "#REF!", 1, 1))
        self._open_names.pop()
        self._locals = outer
        return run

    def _chain(self, node: Chain, in_array: bool) -> Run:
        operands = [self.operand(each, in_array) for each in (node.first, *(operand for _, operand in node.rest))]
        operators = [OPERATORS[sign] for sign, _ in node.rest]
        is_sum = node.rest[0][0] in "+-"
        signs = [1.0, *(-1.0 if sign == "-" else 1.0 for sign, _ in node.rest)]

        def run(at: Context) -> Value:
            try:
                values = [operand(at) for operand in operands]
                if is_sum and _SUMMANDS.issuperset(map(type, values)):
                    return weighted_sum(signs, cast("list[float]", [value or 0.0 for value in values]))
                result = values[0]
                for operator, value in zip(operators, values[1:], strict=False):
                    if isinstance(result, list) or isinstance(value, list):
                        result = spread(operator, (result, value))
                        continue
                    try:
                        result = operator(result, value)
                    except FormulaFailed as failure:
                        result = failure.error
                return result
            except Blocked as blocked:
                _blame(blocked, node.part, at)
                raise

        return run

    def _call(self, node: Call, in_array: bool) -> Run:
        if node.name == "LET" and len(node.arguments) % 2:
            return self._bind(node.arguments[:-1:2], node.arguments[1::2], node.arguments[-1])
        name = self._source.name(node.name, self._sheet)
        if name is not None and "LAMBDA(" in name.refers_to.upper():
            return self._lambda(name, node)
        function = find_function(node.name)
        self.made.calls_ours |= function.is_ours
        kinds = function.kinds_for(len(node.arguments))
        if kinds is None:
            return self.unknowable("has the wrong number of arguments", f"{node.name}()")
        arguments = [self._argument(each, kind, in_array) for each, kind in zip(node.arguments, kinds, strict=True)]
        run = _caller(function, arguments, kinds, node, in_array)
        if node.name == "SUMPRODUCT" and (shortcut := running_product(node, partial(self.value, in_array=True))):
            return _preferring(shortcut, run)
        if node.name in _FINDS_CELLS:
            self.made.finders.append(run)
        if (finder := function.also_reads) is not None:
            self.made.finders.append(lambda at: finder(at, *arguments))
        return run

    def _argument(self, node: Node, kind: str, in_array: bool) -> Run:
        if kind == SINGLE:
            return self.operand(node, in_array)
        return self.value(node, in_array or kind == ARRAY, is_read=kind != POSITION)

    def _lambda(self, name: Name, call: Call) -> Run:
        given = [self.value(argument, True) for argument in call.arguments]

        def body(tree: Node) -> Run:
            if not isinstance(tree, Call) or tree.name != "LAMBDA" or len(tree.arguments) != len(given) + 1:
                return self.unknowable("is a function of a form that xlsolver cannot read", name.name)
            return self._bind(tree.arguments[:-1], (), tree.arguments[-1], given)

        return self._inside(name, body)

    def _bind(
        self, names: tuple[Node, ...], values: tuple[Node, ...], result: Node, given: list[Run] | None = None
    ) -> Run:
        """LET's values each see the names before them. A LAMBDA's are `given`, and see only the caller's."""
        outer, keys, runs = self._locals, [], list(given or ())
        for place, name in enumerate(names):
            if not isinstance(name, Named):
                raise Unreadable
            runs += [self.value(value, True) for value in values[place : place + 1]]
            keys.append(_local_key(name.name))
            self._locals |= {keys[-1]}
        body, self._locals = self.value(result, True), outer

        def run(at: Context) -> Value:
            callers, bound = at.locals, dict(at.locals)
            try:
                for key, value in zip(keys, runs, strict=True):
                    at.locals = bound if given is None else callers
                    bound[key] = value(at)
                at.locals = bound
                return body(at)
            finally:
                at.locals = callers

        return run


def _local_key(name: str) -> str:
    return name.casefold().removeprefix("_xlpm.")


def _preferring(shortcut: Run, run: Run) -> Run:
    """Where the shortcut has no result, the long way finds one, or the part to blame."""

    def either(at: Context) -> Value:
        try:
            value = shortcut(at)
        except Blocked:
            value = None
        return run(at) if value is None else value

    return either


def _caller(function: Function, arguments: list[Run], kinds: str, node: Call, in_array: bool) -> Run:
    singles = [place for place, kind in enumerate(kinds) if kind == SINGLE]
    is_lazy, takes_each_reference = UNEVALUATED in kinds, node.name in _TAKE_EACH_REFERENCE

    def run(at: Context) -> Value:
        try:
            if is_lazy:
                return function.call(at, in_array, *arguments)
            values = [argument(at) for argument in arguments]
            arrays = {place: value for place in singles if isinstance(value := values[place], list)}
            if takes_each_reference:
                for place, value in enumerate(values):
                    if isinstance(value, References) and place not in singles:
                        arrays[place] = cast(Array, value.places)
            return _for_each(at, function, values, arrays, node.name) if arrays else function.call(at, *values)
        except FormulaFailed as failure:
            return failure.error
        except Blocked as blocked:
            _blame(blocked, node.part, at)
            raise

    return run


def _for_each(at: Context, function: Function, values: list[Value], arrays: dict[int, Array], name: str) -> Array:
    """Calls the function with each value of `arrays`, which stand for the arguments at their places."""

    def one(*scalars: Scalar) -> Scalar:
        chosen = dict(zip(arrays, scalars, strict=True))
        result = function.call(at, *(chosen.get(place, value) for place, value in enumerate(values)))
        return cast(Scalar, result) if name in _FINDS_CELLS else at.first(result)

    results = cast(Array, spread(one, list(arrays.values())))
    if name not in _FINDS_CELLS:
        return results
    references = References([at.first(place) for place in row] for row in results)
    references.places = [list(row) for row in results]
    return references
