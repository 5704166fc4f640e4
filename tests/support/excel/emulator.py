"""The built add-in in pyopenvba's model of Excel. All is real from the ribbon's callback to the cells, but for the
DLL, the AppleScript and COM itself."""

import re
import shlex
import sys
import types
from contextlib import ExitStack
from unittest.mock import patch

import xlwings
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, member, method

from tests.support.excel import missing_members
from tests.support.excel.windows import com_server, message_boxes, shipped_modules
from xlsolver.excel import platforms
from xlsolver.excel.book import LiveBook
from xlsolver.excel.host import Host

CANCEL = object()

_COM_ERRORS = -2_146_828_288
_MISSING_VALUE = object()
_SYSTEM = """
Public Outside As Object
Sub Connect(system As Object): Set Outside = system: End Sub
Function StrPtr(text): StrPtr = text: End Function
Function Environ$(name): Environ$ = "/" & name: End Function
Function LoadLibraryW(path): LoadLibraryW = Outside.LoadLibrary(path): End Function
Sub AppleScriptTask(script, handler, request): Outside.RunScript script, handler, request: End Sub
Function XLPyDLLActivateAuto(ByRef result As Variant, commandLine, mode) As Long
    If Outside.Starts(commandLine) Then Set result = Outside Else result = "Python exited": XLPyDLLActivateAuto = 1
End Function
"""


def to_python(value):
    """As pywin32 converts."""
    if isinstance(value, vba.VBAArray):
        if value.dimensions == 1:
            return tuple(map(to_python, value.elements()))
        rows, columns = (range(low, high + 1) for low, high in value.bounds)
        return tuple(tuple(to_python(value.get([row, column])) for column in columns) for row in rows)
    if isinstance(value, vba.VBAErrorValue):
        return _COM_ERRORS + value.number
    if isinstance(value, VBAObject):
        return Com(value)
    return None if value is vba.EMPTY else int(value) if isinstance(value, vba.VBAInt) else value


def to_vba(value):
    if isinstance(value, list) and isinstance(value[0], list):
        by_column = [to_vba(entry) for column in zip(*value, strict=True) for entry in column]
        return vba.VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)
    if isinstance(value, list):
        return vba.VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
    assert type(value) in (int, float, str, bool, Com), f"COM cannot carry {value!r}"
    return vba.VBAInt(value) if type(value) is int else value._object if isinstance(value, Com) else value


class Com:
    """One of Excel's objects, as pywin32 shows it."""

    def __init__(self, wrapped):
        vars(self)["_object"] = wrapped

    def __getattr__(self, name):
        if name == "Hwnd":
            return 1
        if name == "Run":
            return lambda macro, *given: self._get(name, [macro.removeprefix("'xlsolver.xlam'!"), *given])
        if name in ("run_VB_macro", "value2"):
            return getattr(_Appscript(self), name)
        if (found := self._object.vba_member(name)) is None:
            raise AttributeError(name)
        if found.kind == "method" or name in ("Range", "Item"):
            return lambda *given, **named: self._get(name, given, named)
        return self._get(name)

    def __setattr__(self, name, value):
        self._object.vba_set(name, to_vba(value))

    def __call__(self, key):
        return self.Item(key)

    def _get(self, name, given=(), named=None):
        named = {key: to_vba(value) for key, value in (named or {}).items()}
        return to_python(self._object.vba_get(name, list(map(to_vba, given)), named))


class _Appscript:
    """The two calls that differ on a Mac, with the worst that is said of them."""

    def __init__(self, com):
        self._com = com
        self.value2 = types.SimpleNamespace(get=lambda: self._spelled(com.Value2))

    def run_VB_macro(self, macro, **numbered):
        return self._com.Run(macro, *(numbered[f"arg{place + 1}"] for place in range(len(numbered))))[:255]

    def _spelled(self, value):
        if isinstance(value, tuple):
            return self._spelled(value[0]) if len(value) == 1 else list(map(self._spelled, value))
        return "" if value is None else _MISSING_VALUE if type(value) is int else value


class _System(VBAObject):
    """What lies outside VBA: the DLL, the AppleScript, and xlwings' server."""

    def __init__(self):
        self.libraries, self.commands, self.scripts = [], [], []
        self.dll_folder, self.starts, self.is_alive = "", True, False

    @method
    def LoadLibrary(self, path):
        self.libraries.append(path)
        return vba.VBAInt(path.startswith(self.dll_folder))

    @method
    def Starts(self, command):
        self.commands.append(command)
        self.is_alive = self.starts
        return self.starts

    @method
    def Bool(self, value):
        if not self.is_alive:
            raise VBARuntimeError(462, "The remote server machine does not exist or is unavailable")
        return com_server().Bool(value)

    @method
    def RunScript(self, script, handler, request):
        self.scripts.append((script, handler, request))

    @method
    def Module(self, name):
        return name

    @method
    def SetAttr(self, module, name, value):
        com_server().SetAttr(com_server().Module(module), name, to_python(value))

    @method
    def Exec(self, statement):
        com_server().Exec(statement, {})

    @method
    def CallUDF(self, module, name, arguments):
        return to_vba(com_server().CallUDF(module, name, to_python(arguments)))


class _Control(VBAObject):
    vba_type_name = "IRibbonControl"

    def __init__(self, tag):
        self._tag = tag

    @member
    def Tag(self):
        return self._tag


class Excel:
    def __init__(self, addin, path=None, mac=False):
        self.mac, self.system = mac, _System()
        self.vba = ExcelApplication.open(addin, with_vba=False)
        self.application = self.vba.application
        self.application._this_workbook = self.vba.workbook
        self.vba.activate_workbook(self.vba.open_workbook(path) if path else self.vba.add_workbook())
        self.app = Com(self.application)
        self.book = self.app.ActiveWorkbook
        self.extras = missing_members.attach(self.application)
        self.vba.add_module(_SYSTEM, name="System")
        for name, source in shipped_modules(addin, mac).items():
            if name.startswith("Xlsolver"):
                self.vba.add_module(re.sub(r"(?m)^\s*Private Declare .*$", "", source), name=name)
        self.vba.run("Connect", self.system)
        self.messages, self.warned = [], False

    def __getitem__(self, address):
        sheet, _, cells = address.rpartition("!")
        return (self.book.Worksheets(sheet) if sheet else self.book.ActiveSheet).Range(cells)

    def select(self, address):
        self[address].Worksheet.Activate()
        self[address].Select()

    def host(self):
        com_server()
        book = xlwings.Book(impl=xlwings._xlwindows.Book(self.book))
        return Host(book, platforms.Mac() if self.mac else platforms.Windows(), "xlsolver.xlam")

    def live(self):
        return LiveBook(self.host())

    def click(self, tag, *answers, callback="XlsolverButton", confirm=True):
        """Returns the text of the last message. An answer is a Com range, a number, text or CANCEL."""
        self.messages, self.warned = [], False
        self.extras.answers = [
            False if answer is CANCEL else to_vba(answer) for answer in answers if type(answer) is not str
        ]
        self.vba.answer_dialogs(*(answer for answer in answers if type(answer) is str))

        def on_message(text, is_question, is_warning):
            self.messages.append(text)
            self.warned = is_warning
            return confirm

        with message_boxes(on_message):
            self.vba.run(callback, _Control(tag))
            if self.mac:
                self._run_script()
        assert not self.extras.answers, "an answer was not asked for"
        return self.messages[-1] if self.messages else ""

    def _run_script(self):
        """In the words of the shell command that xlwings' AppleScript puts together."""
        _, python, command, *_ = self.system.scripts[-1][2].split("|")
        words = shlex.split(f'{python} -c "{command}"')
        books = {self.book.Name: self.host().book}
        self.appscript = types.SimpleNamespace(Command=type("Command", (), {"__call__": lambda _, timeout=60: timeout}))
        with ExitStack() as stack:
            sys.modules["appscript.reference"], kept = self.appscript, sys.modules.get("appscript.reference")
            stack.callback(sys.modules.__setitem__, "appscript.reference", kept)
            stack.enter_context(patch.object(platforms, "current", platforms.Mac))
            stack.enter_context(patch.object(xlwings, "_xlmac", types.SimpleNamespace(cleanup=print), create=True))
            stack.enter_context(
                patch.object(xlwings, "apps", types.SimpleNamespace(active=types.SimpleNamespace(books=books)))
            )
            exec(words[-1], {})
