"""Gives each entry point a door: a function in CPython's own calling convention, written in LLVM's language.

A door checks and unpacks the arguments, lets other threads run while the kernel does, and packs the result. It uses
only CPython's stable interface, so the machine code needs nothing of numba's, and a call costs less than with ctypes.
"""

import ctypes
from typing import Any

from llvmlite import ir
from numba import types

from xlsolver.engine.compiling.native import Pointer, StructPointer

_BIT, _BYTE, _INT, _WORD, _REAL = ir.IntType(1), ir.IntType(8), ir.IntType(32), ir.IntType(64), ir.DoubleType()
_LONG, _ADDRESS, _NOTHING = ir.IntType(8 * ctypes.sizeof(ctypes.c_long)), _BYTE.as_pointer(), ir.VoidType()

# Py_buffer, the places of its fields, and the request for a contiguous one with its format.
_BUFFER = ir.LiteralStructType([_ADDRESS, _ADDRESS, _WORD, _WORD, _INT, _INT, *[_ADDRESS] * 5])
_DATA, _ITEM_BYTES, _DIMENSIONS, _FORMAT = 0, 3, 5, 6
_CONTIGUOUS_WITH_FORMAT = 0x3C


class Doors:
    def __init__(self, context: Any, module: Any) -> None:
        self._context, self.module = context, module
        self._builder: Any = None
        self._buffer: Any = None

    def add(self, name: str, kernel: Any) -> None:
        """`kernel` is numba's description of a translated function."""
        door = ir.Function(self.module, ir.FunctionType(_ADDRESS, [_ADDRESS, _ADDRESS.as_pointer(), _WORD]), name)
        _, given, count = door.args
        builder = self._builder = ir.IRBuilder(door.append_basic_block())
        self._buffer = builder.alloca(_BUFFER)
        self._refuse_if(builder.icmp_signed("!=", count, _WORD(len(kernel.argtypes))))
        arguments = [
            self._unpacked(builder.load(builder.gep(given, [_WORD(place)])), kind)
            for place, kind in enumerate(kernel.argtypes)
        ]
        thread = self._call("PyEval_SaveThread", _ADDRESS)
        function = self._context.declare_function(self.module, kernel)
        status, result = self._context.call_conv.call_function(
            builder, function, kernel.restype, kernel.argtypes, arguments
        )
        self._call("PyEval_RestoreThread", _NOTHING, thread)
        self._refuse_if(status.is_error)
        builder.ret(self._packed(result, kernel.restype))

    def _call(self, name: str, returns: Any, *arguments: Any) -> Any:
        form = ir.FunctionType(returns, [argument.type for argument in arguments])
        return self._builder.call(self.module.globals.get(name) or ir.Function(self.module, form, name), arguments)

    def _refuse_if(self, is_wrong: Any) -> None:
        with self._builder.if_then(is_wrong, likely=False):
            self._call("PyErr_BadArgument", _INT)
            self._builder.ret(_ADDRESS(None))

    def _leave_on_error(self) -> None:
        builder = self._builder
        with builder.if_then(builder.icmp_unsigned("!=", self._call("PyErr_Occurred", _ADDRESS), _ADDRESS(None))):
            builder.ret(_ADDRESS(None))

    def _unpacked(self, given: Any, kind: Any) -> Any:
        builder = self._builder
        if isinstance(kind, Pointer | StructPointer):
            address = self._address(given, kind.dtype if isinstance(kind, Pointer) else types.uint8)
            return builder.bitcast(address, self._context.get_value_type(kind))
        if kind == types.boolean:
            value = builder.trunc(self._call("PyObject_IsTrue", _INT, given), _BIT)
        elif kind == types.float64:
            value = self._call("PyFloat_AsDouble", _REAL, given)
        else:
            value = self._call("PyLong_AsLongLong", _WORD, given)
        self._leave_on_error()
        return value

    def _address(self, array: Any, item: Any) -> Any:
        """The caller keeps the array alive, so its buffer is given back at once."""
        builder, buffer = self._builder, self._buffer

        def field(place: int) -> Any:
            return builder.load(builder.gep(buffer, [_INT(0), _INT(place)]))

        self._call("PyObject_GetBuffer", _INT, array, buffer, _INT(_CONTIGUOUS_WITH_FORMAT))
        self._leave_on_error()
        address, is_real = field(_DATA), builder.icmp_signed("==", builder.load(field(_FORMAT)), _BYTE(ord("d")))
        is_unfit = builder.or_(
            builder.icmp_signed("!=", field(_ITEM_BYTES), _WORD(item.bitwidth // _BYTE.width)),
            builder.icmp_signed("!=", field(_DIMENSIONS), _INT(1)),
        )
        self._call("PyBuffer_Release", _NOTHING, buffer)
        self._refuse_if(builder.or_(is_unfit, builder.xor(is_real, _BIT(item == types.float64))))
        return address

    def _packed(self, value: Any, kind: Any) -> Any:
        builder, kind = self._builder, types.unliteral(kind)
        if isinstance(kind, types.BaseTuple):
            members = self._call("PyTuple_New", _ADDRESS, _WORD(len(kind)))
            self._leave_on_error()
            for place, member in enumerate(kind):
                packed = self._packed(builder.extract_value(value, place), member)
                self._call("PyTuple_SetItem", _INT, members, _WORD(place), packed)
            return members
        if kind == types.boolean:
            return self._call("PyBool_FromLong", _ADDRESS, builder.zext(value, _LONG))
        if kind == types.float64:
            return self._call("PyFloat_FromDouble", _ADDRESS, value)
        if kind == types.none:
            # Building from an empty format gives None.
            if (build := self.module.globals.get("Py_BuildValue")) is None:
                build = ir.Function(self.module, ir.FunctionType(_ADDRESS, [_ADDRESS], var_arg=True), "Py_BuildValue")
            return builder.call(build, [self._context.insert_const_string(self.module, "")])
        return self._call("PyLong_FromLongLong", _ADDRESS, self._context.cast(builder, value, kind, types.int64))
