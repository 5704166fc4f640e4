"""Stands in for Excel on Windows: calls the real DLL and COM server, with arguments laid out as VBA lays them out.

pywin32 cannot make an array that starts at 1 or holds an error, so the calls are made with ctypes.
"""

import ctypes
import os
import subprocess
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from xlsolver.excel.build import DLL_FOLDER, WINDOWS_PYTHON, settings_of
from xlsolver.excel.computer import Computer, dll_names
from xlsolver.excel.doctor import caller

_INTEGER, _DOUBLE, _TEXT, _ERROR, _TRUTH, _VARIANT, _ARRAY = 3, 5, 8, 10, 11, 12, 0x2000
_FIRST_ERROR = 0x800A0000
_INVOKE, _AS_METHOD_OR_PROPERTY = 6, 3
_POINTER = ctypes.c_void_p


class Error(NamedTuple):
    number: int


class Range(NamedTuple):
    address: str
    rows: list


class _Value2(NamedTuple):
    rows: list


class _Call(ctypes.Structure):
    _fields_ = (("arguments", _POINTER), ("names", _POINTER), ("count", ctypes.c_uint), ("named", ctypes.c_uint))


def _ole(name, *arguments):
    function = getattr(ctypes.windll.oleaut32, name)
    function.restype = _POINTER
    return function(*arguments)


def _payload(variant, kind):
    return kind.from_buffer(variant, caller.Variant.pointer.offset)


def _variant(value):
    variant = caller.Variant()
    if isinstance(value, _Value2):
        bounds = len(value.rows), 1, len(value.rows[0]), 1
        return _array(bounds, [cell for column in zip(*value.rows, strict=True) for cell in column])
    if isinstance(value, list):
        return _array((len(value), 0), value)
    if isinstance(value, Error):
        variant.kind, variant.pointer = _ERROR, _FIRST_ERROR + value.number
    elif isinstance(value, bool):
        variant.kind, variant.pointer = _TRUTH, 0xFFFF * value
    elif isinstance(value, str):
        variant.kind, variant.pointer = _TEXT, _ole("SysAllocString", value)
    elif value is not None:
        variant.kind, _payload(variant, ctypes.c_double).value = _DOUBLE, value
    return variant


def _array(bounds, items):
    array = _ole("SafeArrayCreate", _VARIANT, len(bounds) // 2, (ctypes.c_int * len(bounds))(*bounds))
    with _items(array) as data:
        for place, item in enumerate(items):
            data[place] = _variant(item)
    return caller.Variant(_ARRAY | _VARIANT, array)


@contextmanager
def _items(array):
    data = ctypes.POINTER(caller.Variant)()
    _ole("SafeArrayAccessData", _POINTER(array), ctypes.byref(data))
    yield data
    _ole("SafeArrayUnaccessData", _POINTER(array))


def _cell(variant):
    if variant.kind == _INTEGER:
        return Error(_payload(variant, ctypes.c_int).value)
    if variant.kind == _TEXT:
        return ctypes.wstring_at(variant.pointer) if variant.pointer else ""
    if variant.kind == _TRUTH:
        return bool(_payload(variant, ctypes.c_short).value)
    assert variant.kind == _DOUBLE, f"a cell cannot hold the kind {variant.kind}"
    return _payload(variant, ctypes.c_double).value


def _packed(argument):
    """As the VBA function Packed."""
    if not isinstance(argument, Range):
        return None if argument is None else ["", "", argument, ""]
    cells = [cell for row in argument.rows for cell in row]
    oddities = "".join(f"{place}e{cell.number} " for place, cell in enumerate(cells) if isinstance(cell, Error))
    return ["Modèle", argument.address, _Value2(argument.rows) if cells[1:] else cells[0], oddities]


def _unpacked(reply):
    """As the VBA function Unpacked, which needs a flat array from 0."""
    first = ctypes.c_int(-1)
    _ole("SafeArrayGetLBound", _POINTER(reply.pointer), 1, ctypes.byref(first))
    dimensions = ctypes.c_ushort.from_address(reply.pointer).value
    assert (reply.kind, dimensions, first.value) == (_ARRAY | _VARIANT, 1, 0)
    with _items(reply.pointer) as data:
        height, width = _cell(data[0]).number, _cell(data[1]).number
        grid = [[_cell(data[2 + row * width + column]) for column in range(width)] for row in range(height)]
    return grid[0][0] if height == width == 1 else grid


class _Bridge:
    """As XLPy in vba/XlsolverBridge.bas, with the settings of the installed add-in."""

    running, starts = None, 0

    @classmethod
    def server(cls):
        if not cls._is_alive():
            settings = settings_of(Computer.current().addin.read_bytes())
            activate = caller.load(str(Path(settings[DLL_FOLDER], dll_names()[0])))
            cls.starts += 1
            cls.running = caller.start(activate, settings[WINDOWS_PYTHON], cls.starts)
        return cls.running

    @classmethod
    def _is_alive(cls):
        import pythoncom

        try:
            return cls.running is not None and caller.call(cls.running, "Bool", True)
        except pythoncom.com_error:
            return False


def _formula(name, *arguments):
    import pythoncom

    server = _Bridge.server().pointer
    number = pythoncom.ObjectFromAddress(server, pythoncom.IID_IDispatch).GetIDsOfNames("CallUDF")
    given = "xlsolver.excel.entry", "cell", [name, list(map(_packed, arguments))]
    backwards = (caller.Variant * len(given))(*map(_variant, reversed(given)))
    types = ctypes.c_int, _POINTER, ctypes.c_uint, ctypes.c_ushort, *[_POINTER] * 4
    invoke = ctypes.WINFUNCTYPE(ctypes.HRESULT, *types)(_INVOKE, "Invoke")
    call, reply = _Call(ctypes.addressof(backwards), None, len(given), 0), caller.Variant()
    no_interface, fault, place = (ctypes.create_string_buffer(size) for size in (16, 64, 4))
    invoke(
        _POINTER(server),
        number,
        no_interface,
        0,
        _AS_METHOD_OR_PROPERTY,
        *map(ctypes.byref, (call, reply)),
        fault,
        place,
    )
    return _unpacked(reply)


def _evaluate(expression):
    server = _Bridge.server()
    return caller.call(server, "Str", caller.call(server, "Eval", expression))


class StandIn:
    """A process of its own, as Excel is. When it ends, the DLL is free and the server is gone."""

    def __enter__(self):
        self._process = ProcessPoolExecutor(1)
        return self

    def __exit__(self, *_):
        self._process.shutdown()

    def formula(self, name, *arguments):
        return self._process.submit(_formula, name, *arguments).result(300)

    def evaluate(self, expression):
        """Its value in the server, as text."""
        return self._process.submit(_evaluate, expression).result(300)


def run(*words, seconds=1800, **options):
    """A program's exit status, and all that it printed. One word is a whole command line."""
    environment = os.environ | options.pop("env", {})
    done = subprocess.run(
        words[0] if len(words) == 1 else list(map(str, words)),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=seconds,
        env=environment,
        **options,
    )
    return done.returncode, done.stdout.decode("mbcs", "replace")


TWO_PRODUCTS = (
    Range("$B$2:$C$2", [[13, 23]]),
    Range("$B$3:$C$5", [[5, 15], [4, 4], [35, 20]]),
    Range("$D$3:$D$5", [[480], [160], [1190]]),
    None,
    "max",
)
