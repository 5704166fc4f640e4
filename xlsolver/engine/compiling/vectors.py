# mypy: allow-subclassing-any, allow-untyped-decorators
"""The compiled form of `kernels.lanes`."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from xlsolver.engine.kernels import lanes

_VECTOR, _INDEX = ir.VectorType(ir.DoubleType(), lanes.LANES), ir.IntType(32)
_ALIGNMENT = 8


class _LanesType(types.Type):
    pass


_LANES = _LanesType("lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _define(operation: Any, instruction: str) -> None:
    infer_global(operation)(type(instruction, (ConcreteTemplate,), {"cases": [_LANES(_LANES, _LANES)]}))

    @lower_builtin(operation, _LanesType, _LanesType)
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


def _made_of(builder: Any, values: list[Any]) -> Any:
    vector = _VECTOR(ir.Undefined)
    for lane, value in enumerate(values):
        vector = builder.insert_element(vector, value, _INDEX(lane))
    return vector


def _place(builder: Any, values: Any, first: Any) -> Any:
    return builder.bitcast(builder.gep(values, [first], inbounds=True), _VECTOR.as_pointer())


@intrinsic
def _spread(typingctx: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _made_of(builder, [arguments[0]] * lanes.LANES)

    return _LANES(types.float64), generate


@intrinsic
def _lanes_at(typingctx: Any, values: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_place(builder, *arguments), align=_ALIGNMENT)

    return _LANES(values, types.int64), generate


@intrinsic
def _put_lanes(typingctx: Any, values: Any, first: Any, given: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _place(builder, *arguments[:2]), align=_ALIGNMENT)
        return context.get_dummy_value()

    return types.none(values, types.int64, _LANES), generate


@intrinsic
def _gathered(typingctx: Any, values: Any, places: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = builder.gep(arguments[1], [arguments[2]])
        found = [builder.load(builder.gep(start, [_INDEX(lane)])) for lane in range(lanes.LANES)]
        return _made_of(builder, [builder.load(builder.gep(arguments[0], [place])) for place in found])

    return _LANES(values, places, types.int64), generate


@intrinsic
def _exceeding(typingctx: Any, left: Any, right: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", *arguments), ir.IntType(lanes.LANES))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(_LANES, _LANES), generate


REPLACEMENTS = {
    lanes.exceeding: _exceeding,
    lanes.spread: _spread,
    lanes.lanes_at: _lanes_at,
    lanes.put_lanes: _put_lanes,
    lanes.gathered: _gathered,
}
