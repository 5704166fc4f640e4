# mypy: allow-subclassing-any, allow-untyped-decorators
"""Teaches numba the types of `kernels.memory`, and turns annotations into numba's types."""

import operator
from functools import cache
from typing import Annotated, Any, get_args, get_origin

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from xlsolver.engine.kernels import memory

_BYTE = ir.IntType(8)
_WORD = ir.IntType(64)
_EXPONENT_BITS = 0x7FF << 52


class Pointer(types.Type):
    """Whole numbers are read as 64-bit ones, which spares conversions in every loop that they bound."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.item = types.int64 if isinstance(dtype, types.Integer) else dtype
        super().__init__(f"pointer to {dtype}")


class StructPointer(types.Type):
    """From Python, it is passed as the array of bytes that holds it."""

    def __init__(self, struct: type) -> None:
        self.struct = struct
        super().__init__(f"{struct.__module__}.{struct.__name__}")


def numba_type(annotation: Any) -> Any:
    if annotation in (int, float, bool):
        return {int: types.int64, float: types.float64, bool: types.boolean}[annotation]
    if get_origin(annotation) is Annotated:
        scalar = get_args(get_args(annotation)[0])[-1]
        return Pointer(numba.from_dtype(np.dtype((get_args(scalar) or [scalar])[0])))
    return StructPointer(annotation)


@cache
def _layout(struct: type) -> dict[str, tuple[int, Any]]:
    """The offset and type of each field."""
    places, size = {}, 0
    for name, annotation in memory.fields(struct).items():
        places[name] = size, numba_type(annotation)
        size += memory.bytes_of(annotation)
    return places


register_model(Pointer)(models.PointerModel)
register_model(StructPointer)(models.OpaqueModel)


@infer_getattr
class _StructFields(AttributeTemplate):
    key = StructPointer

    def generic_resolve(self, owner: Any, name: str) -> Any:
        return _layout(owner.struct).get(name, (0, None))[1]


def _field(context: Any, builder: Any, owner: Any, address: Any, name: str) -> tuple[Any, Any]:
    offset, kind = _layout(owner.struct)[name]
    place = builder.gep(address, [_WORD(offset)], inbounds=True)
    if not isinstance(kind, StructPointer):
        place = builder.bitcast(place, context.get_data_type(kind).as_pointer())
    return place, kind


@lower_getattr_generic(StructPointer)
def _get_field(context: Any, builder: Any, owner: Any, address: Any, name: str) -> Any:
    place, kind = _field(context, builder, owner, address, name)
    if isinstance(kind, StructPointer):
        return place
    return context.data_model_manager[kind].from_data(builder, _tagged(builder.load(place), f"{owner}.{name}"))


@lower_setattr_generic(StructPointer)
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    place, kind = _field(context, builder, signature.args[0], arguments[0], name)
    value = context.data_model_manager[kind].as_data(
        builder, context.cast(builder, arguments[1], signature.args[1], kind)
    )
    _tagged(builder.store(value, place), f"{signature.args[0]}.{name}")


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        pointer = arguments[0]
        return pointer.item(pointer, types.int64) if isinstance(pointer, Pointer) else None


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        pointer = arguments[0]
        return types.void(pointer, types.int64, pointer.item) if isinstance(pointer, Pointer) else None


@lower_builtin(operator.getitem, Pointer, types.Integer)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = _tagged(builder.load(builder.gep(arguments[0], [arguments[1]], inbounds=True)), str(signature.args[0]))
    return context.cast(builder, value, signature.args[0].dtype, signature.return_type)


@lower_builtin(operator.setitem, Pointer, types.Integer, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    value = context.cast(builder, arguments[2], signature.args[2], signature.args[0].dtype)
    _tagged(builder.store(value, builder.gep(arguments[0], [arguments[1]], inbounds=True)), str(signature.args[0]))


def _tagged(access: Any, name: str) -> Any:
    """Tells LLVM that only accesses of the same name can touch this memory, so it may keep fields in registers."""
    module = access.module
    kind = module.add_metadata([name, module.add_metadata(["xlsolver"]), _WORD(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, _WORD(0)]))
    return access


def _allocator(dtype: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        owner, (address, count) = signature.args[0], arguments
        counter, _ = _field(context, builder, owner, address, "bytes_used")
        header = _WORD(memory.bytes_of(owner.struct))
        used = builder.load(counter)
        used = builder.select(cgutils.is_scalar_zero(builder, used), header, used)
        begin = builder.and_(builder.add(used, _WORD(memory.CACHE_LINE - 1)), _WORD(-memory.CACHE_LINE))
        builder.store(builder.add(begin, builder.mul(count, _WORD(dtype.bitwidth // _BYTE.width))), counter)
        return builder.bitcast(builder.gep(address, [begin]), context.get_value_type(signature.return_type))

    @intrinsic
    def allocate(typingctx: Any, workspace: Any, count: Any) -> Any:
        return Pointer(dtype)(workspace, types.int64), generate

    return allocate


@intrinsic
def _after(typingctx: Any, values: Any, skipped: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]])

    return values(values, types.int64), generate


@intrinsic
def _lowest_bit(typingctx: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return types.int64(types.int64), generate


@intrinsic
def _highest_bit(typingctx: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sub(_WORD(_WORD.width - 1), builder.ctlz(arguments[0], cgutils.true_bit))

    return types.int64(types.int64), generate


@intrinsic
def _power_of_two_below(typingctx: Any, positive: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        exponent = builder.and_(builder.bitcast(arguments[0], _WORD), _WORD(_EXPONENT_BITS))
        return builder.bitcast(exponent, ir.DoubleType())

    return types.float64(types.float64), generate


REPLACEMENTS = {
    memory.after: _after,
    memory.lowest_bit: _lowest_bit,
    memory.highest_bit: _highest_bit,
    memory.power_of_two_below: _power_of_two_below,
    memory.longs: _allocator(types.int64),
    memory.reals: _allocator(types.float64),
    memory.ints: _allocator(types.int32),
    memory.codes: _allocator(types.int8),
}
