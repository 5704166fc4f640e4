"""Loads a group's machine code with llvmlite alone, which takes a small part of the time that importing numba does."""

import ctypes
import functools
import platform
import sys
from collections.abc import Callable, Iterable
from typing import Any

import llvmlite
from llvmlite import binding as llvm

# All that the machine code calls. On Windows several C libraries are loaded at once, so LLVM is not left to choose.
_FROM_PYTHON = (
    *("PyObject_GetBuffer", "PyBuffer_Release", "PyObject_IsTrue", "PyFloat_AsDouble", "PyLong_AsLongLong"),
    *("PyBool_FromLong", "PyFloat_FromDouble", "PyLong_FromLongLong", "PyTuple_New", "PyTuple_SetItem"),
    *("Py_BuildValue", "PyErr_Occurred", "PyErr_BadArgument", "PyEval_SaveThread", "PyEval_RestoreThread"),
)
_FROM_C = ("log", "exp", "sqrt", "memset", "memcpy", "memmove")
_METH_FASTCALL = 0x80

# The functions that are handed out point into these, for as long as the process lives.
_KEPT: list[object] = []


class _MethodDefinition(ctypes.Structure):
    _fields_ = ("name", ctypes.c_char_p), ("code", ctypes.c_void_p), ("flags", ctypes.c_int), ("doc", ctypes.c_char_p)


def machine() -> tuple[str, ...]:
    """What machine code depends on, besides its source."""
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvmlite.__version__, llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def door_name(entry_point: str) -> str:
    return f"xlsolver_{entry_point}"


@functools.cache
def bind_symbols() -> None:
    c_library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    for library, names in (ctypes.pythonapi, _FROM_PYTHON), (c_library, _FROM_C):
        for name in names:
            llvm.add_symbol(name, ctypes.cast(library[name], ctypes.c_void_p).value)


def load(code: bytes, entry_points: Iterable[str]) -> dict[str, Callable[..., Any]]:
    """The entry points of an object file from `compiler`, as built-in functions."""
    bind_symbols()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    # On ARM the sections must lie near each other, which only llvmlite's own memory manager sees to.
    is_arm = platform.machine().lower() in ("arm64", "aarch64")
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target, use_lmm=is_arm)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _KEPT.extend((code, engine))
    return {name: _built_in(name, engine.get_function_address(door_name(name))) for name in entry_points}


def _built_in(name: str, address: int) -> Any:
    if not address:
        raise RuntimeError(f"the machine code lacks {name}")
    definition = _MethodDefinition(name.encode(), address, _METH_FASTCALL, None)
    _KEPT.append(definition)
    form = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
    return form(("PyCFunction_NewEx", ctypes.pythonapi))(ctypes.addressof(definition), None, None)
