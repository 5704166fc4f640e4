"""Choices, tests and joined text. A branch that is not taken is not calculated."""

from collections.abc import Callable, Sequence
from functools import partial

from xlsolver.expressions.linear import Linear
from xlsolver.expressions.operations.pieces import IS_ERROR, UNLESS_ERROR
from xlsolver.formulas.context import Context, Run
from xlsolver.formulas.functions.spec import Function
from xlsolver.formulas.functions.sums import members
from xlsolver.formulas.operators import OPERATORS, spread
from xlsolver.formulas.tracing import (
    all_hold,
    any_holds,
    branch_number,
    can_fail,
    chosen,
    compared,
    denied,
    entry,
    node,
)
from xlsolver.formulas.values import (
    Areas,
    Array,
    FormulaFailed,
    Scalar,
    Truth,
    Value,
    flat,
    number_of,
    shape_of,
    sound,
    text_of,
    truth_of,
    untraceable,
    whole_of,
)
from xlsolver.workbook.address import Area
from xlsolver.workbook.values import BAD_VALUE, NOT_AVAILABLE, CellError

_WHICH_ERROR = "asks which error a variable causes"


def _branch(
    at: Context, in_array: bool, key: Scalar | Array, pick: Callable[[Scalar], int], runs: Sequence[Run]
) -> Value:
    """The branch that `pick` numbers for the key; for an array of keys, place by place."""
    if not isinstance(key, list):
        value = runs[pick(key)](at)
        return 0.0 if value is None else value
    branches = [at.operand(run(at), in_array) for run in runs]
    return spread(lambda each, *values: values[pick(each)], [key, *(0.0 if one is None else one for one in branches)])


def _if(at: Context, in_array: bool, test: Run, then: Run, otherwise: Run = lambda at: False) -> Value:
    key = at.operand(test(at), in_array)
    if not _varies(key):
        return _branch(at, in_array, key, truth_of, (otherwise, then))

    def pick(each: Scalar, *branches: Scalar) -> Scalar:
        truth = _truth(each)
        return chosen(truth, *branches) if isinstance(truth, Truth) else branches[not truth]

    return spread(pick, [key, *_all_branches(at, in_array, (then, otherwise))])


def _varies(key: Scalar | Array) -> bool:
    return not {Linear, Truth}.isdisjoint(map(type, flat(key) if isinstance(key, list) else [key]))


def _truth(value: Scalar) -> bool | Truth:
    return (
        value
        if isinstance(value, Truth)
        else compared("<>", value, 0.0)
        if isinstance(value, Linear)
        else truth_of(value)
    )


def _all_branches(at: Context, in_array: bool, runs: Sequence[Run]) -> list[Scalar | Array]:
    values = [run(at) for run in runs]
    if not in_array and any(isinstance(value, Areas) or shape_of(value) != (1, 1) for value in values):
        raise untraceable("chooses its cells by a variable")
    return [0.0 if (each := at.operand(value, in_array)) is None else each for value in values]


def _choose(at: Context, in_array: bool, number: Run, *choices: Run) -> Value:
    def pick(value: Scalar) -> int:
        if not 1 <= whole_of(value) <= len(choices):
            raise FormulaFailed(BAD_VALUE)
        return whole_of(value) - 1

    if isinstance(key := at.operand(number(at), in_array), Linear):
        return spread(lambda *values: entry(key, values), _all_branches(at, in_array, choices))
    return _branch(at, in_array, key, pick, choices)


def _ifs(at: Context, in_array: bool, *runs: Run) -> Value:
    if len(runs) < 2:
        return runs[0](at) if runs else NOT_AVAILABLE
    return _if(at, in_array, runs[0], runs[1], lambda at: _ifs(at, in_array, *runs[2:]))


def _switch(at: Context, in_array: bool, subject: Run, *cases: Run) -> Value:
    key = at.operand(subject(at), in_array)

    def is_case(case: Run, at: Context) -> Value:
        return spread(OPERATORS["="], (key, at.operand(case(at), in_array)))

    runs = list(cases)
    runs[:-1:2] = [partial(is_case, case) for case in cases[:-1:2]]
    return _ifs(at, in_array, *runs)


def _unless(is_caught: Callable[[Scalar], bool], at: Context, in_array: bool, attempt: Run, instead: Run) -> Value:
    value = at.operand(attempt(at), in_array)
    if at.graph.operations and any(map(can_fail, flat(at.array(value)))):
        return spread(partial(_caught, is_caught), [value, *_all_branches(at, in_array, [instead])])
    if any(map(is_caught, flat(value))) if isinstance(value, list) else is_caught(value):
        at.errors_caught += 1
    elif isinstance(value, list):
        return value
    return _branch(at, in_array, value, is_caught, (lambda at: value, instead))


def _caught(is_caught: Callable[[Scalar], bool], value: Scalar, instead: Scalar) -> Scalar:
    if not can_fail(value):
        return instead if is_caught(value) else value
    if is_caught is not _is_error:
        raise untraceable(_WHICH_ERROR)
    return node(UNLESS_ERROR, branch_number(value), branch_number(instead))


def _truths(needs_all: bool, at: Context, *arguments: Value) -> Value:
    truths = []
    for each in members(arguments):
        if isinstance(each, Area | list):
            truths += [_truth(value) for value in flat(at.array(each)) if not isinstance(value, str | None)]
        else:
            truths.append(_truth(each))
    open_tests = [truth for truth in truths if isinstance(truth, Truth)]
    if (not needs_all) in truths:
        return not needs_all
    if open_tests:
        return all_hold(open_tests) if needs_all else any_holds(open_tests)
    return needs_all if truths else BAD_VALUE


def _not(at: Context, value: Scalar) -> Value:
    return denied(truth) if isinstance(truth := _truth(value), Truth) else not truth


def _texts(at: Context, arguments: Sequence[Value]) -> list[str]:
    return [text_of(value) for each in members(arguments) for value in flat(at.array(each))]


def _textjoin(at: Context, between: Value, skips_empty: Scalar, *arguments: Value) -> Value:
    gaps, texts = _texts(at, [between]), [text for text in _texts(at, arguments) if text or not truth_of(skips_empty)]
    return "".join((gaps[(place - 1) % len(gaps)] if place else "") + text for place, text in enumerate(texts))


def _test(holds: Callable[[Scalar], bool]) -> Function:
    def call(at: Context, value: Scalar) -> Value:
        if not can_fail(value) or holds(value) == holds(NOT_AVAILABLE) == holds(BAD_VALUE):
            return holds(value)
        if holds(NOT_AVAILABLE) != holds(BAD_VALUE):
            raise untraceable(_WHICH_ERROR)
        fails = Truth(node(IS_ERROR, number_of(value)))
        return denied(fails) if holds(value) else fails

    return Function(call, "v")


def _is_error(value: Scalar) -> bool:
    return isinstance(value, CellError)


def _is_not_available(value: Scalar) -> bool:
    return value == NOT_AVAILABLE


FUNCTIONS = {
    "IF": Function(_if, "uu", "u"),
    "IFS": Function(_ifs, "uu", repeated="uu"),
    "CHOOSE": Function(_choose, "uu", repeated="u"),
    "SWITCH": Function(_switch, "uuu", repeated="u"),
    "IFERROR": Function(partial(_unless, _is_error), "uu"),
    "IFNA": Function(partial(_unless, _is_not_available), "uu"),
    "AND": Function(partial(_truths, True), "r", repeated="r"),
    "OR": Function(partial(_truths, False), "r", repeated="r"),
    "NOT": Function(_not, "v"),
    "TRUE": Function(lambda at: True, ""),
    "FALSE": Function(lambda at: False, ""),
    "NA": Function(lambda at: NOT_AVAILABLE, ""),
    "ISERROR": _test(_is_error),
    "ISERR": _test(lambda value: _is_error(value) and not _is_not_available(value)),
    "ISNA": _test(_is_not_available),
    "ISBLANK": _test(lambda value: value is None),
    "ISNUMBER": _test(lambda value: isinstance(value, float | Linear)),
    "ISTEXT": _test(lambda value: isinstance(value, str)),
    "ISNONTEXT": _test(lambda value: not isinstance(value, str)),
    "ISLOGICAL": _test(lambda value: isinstance(value, bool | Truth)),
    "N": Function(lambda at, value: 0.0 if isinstance(sound(value), str) else number_of(value), "v"),
    "VALUE": Function(lambda at, value: BAD_VALUE if isinstance(value, bool | Truth) else number_of(value), "v"),
    "CONCATENATE": Function(lambda at, *values: "".join(map(text_of, values)), "v", repeated="v"),
    "CONCAT": Function(lambda at, *arguments: "".join(_texts(at, arguments)), "a", repeated="a"),
    "TEXTJOIN": Function(_textjoin, "ava", repeated="a"),
}
