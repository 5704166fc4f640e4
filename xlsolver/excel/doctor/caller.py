"""Plays Excel's part on Windows: reaches Python through xlwings' DLL and COM, as vba/XlsolverBridge.bas does."""

import ctypes
import sys
from pathlib import Path
from typing import Any

_TEXT, _START_IF_NEED_BE = 8, 1


class Variant(ctypes.Structure):
    """COM's VARIANT, where it holds a pointer."""

    _fields_ = (("kind", ctypes.c_ushort), ("pointer", ctypes.c_void_p), ("rest", ctypes.c_void_p))


def load(dll: str) -> Any:
    """The DLL's one function that we use."""
    if sys.platform != "win32":
        raise OSError("Only Windows can load it.")
    return ctypes.WinDLL(dll).XLPyDLLActivateAuto


def start(activate: Any, python: str | Path, starts: int = 1) -> Variant:
    """The server, which ends with this process."""
    import pythoncom

    pythoncom.CoInitialize()
    command = f""""{python}" -E -P -c "import xlwings; xlwings.serve('$(CLSID)')" {starts}"""
    server = Variant()
    # VBA hands text to a DLL in the Windows code page.
    if activate(ctypes.byref(server), command.encode("mbcs", "replace"), _START_IF_NEED_BE):
        reason = ctypes.wstring_at(server.pointer) if server.kind == _TEXT else "The DLL gave no reason."
        raise OSError(" ".join(reason.partition("Command:")[0].split()))
    return server


def call(server: Variant, method: str, *arguments: object) -> Any:
    import pythoncom

    dispatch = pythoncom.ObjectFromAddress(server.pointer, pythoncom.IID_IDispatch)
    return dispatch.Invoke(dispatch.GetIDsOfNames(method), 0, pythoncom.DISPATCH_METHOD, True, *arguments)
