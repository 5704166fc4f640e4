"""xlwings' real Windows engine and COM server, on any system, with pywin32 stubbed out."""

import ctypes
import datetime
import functools
import importlib
import sys
from unittest.mock import MagicMock, patch

import xlwings
from pyopenvba import ExcelFile
from pyopenvba.interpreter._preprocess import strip_directives

_PYWIN32 = (
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32gui", "win32process", "win32timezone", "win32event"),
    *("win32com", "win32com.client", "win32com.server", "win32com.server.util", "win32com.server.policy"),
    *("win32com.server.dispatcher", "xlwings._win32patch"),
)


@functools.cache
def com_server():
    """The object that xlwings' DLL hands to VBA."""
    stubs = {name: MagicMock(name=name) for name in _PYWIN32}
    stubs["pythoncom"].__file__ = ""
    stubs["pywintypes"].TimeType = datetime.datetime
    stubs["pywintypes"].com_error = type("com_error", (Exception,), {})
    stubs["win32con"].configure_mock(MB_OK=0, MB_OKCANCEL=1, MB_ICONWARNING=48, MB_ICONINFORMATION=64)
    stubs["win32com"].server.util.wrap = stubs["win32com"].server.util.unwrap = lambda wrapped: wrapped
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(stubs["win32com.client"], name, type(name, (), {}))
    displaced = {name: sys.modules[name] for name in stubs if name in sys.modules}
    sys.modules.update(stubs)
    try:
        with patch.multiple(ctypes, create=True, oledll=MagicMock(), windll=MagicMock(), PyDLL=MagicMock()):
            engine, udfs, server = (
                importlib.import_module(f"xlwings.{n}") for n in ("_xlwindows", "udfs", "com_server")
            )
    finally:
        for name in stubs:
            del sys.modules[name]
        sys.modules.update(displaced)
    xlwings.engines.add(xlwings.Engine(impl=engine.engine))
    xlwings.arg, xlwings.ret = udfs.xlarg, udfs.xlret
    importlib.reload(importlib.import_module("xlsolver.excel.entry"))
    return server.XLPython()


def message_boxes(on_message):
    """Sends App.alert to `on_message(text, is_question, is_warning)`, which returns whether the user clicks OK."""
    com_server()

    def show(window, text, title, style):
        return 1 if on_message(text, bool(style & 1), style & 48 == 48) else 2

    return patch.object(xlwings._xlwindows.win32api, "MessageBox", show)


@functools.cache
def shipped_modules(addin, mac=False):
    """The VBA as read back from the built file, with its #If directives resolved."""
    with ExcelFile(addin) as opened:
        sources = opened.vba_modules()
    return {
        name: strip_directives(text, constants={"Mac": int(mac), "Win64": int(not mac)})
        for name, text in sources.items()
    }
