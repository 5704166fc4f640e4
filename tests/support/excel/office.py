"""Headless LibreOffice behind the few members of Excel that xlwings needs, with stand-ins for our VBA jobs."""

import contextlib
import importlib
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import pytest
import xlwings

from tests.support.excel.windows import com_server, shipped_modules
from tests.support.office import require_office
from xlsolver.excel.host import Host
from xlsolver.excel.platforms import Windows
from xlsolver.workbook.address import Area, quote_sheet
from xlsolver.workbook.values import SerialDate

_DEBIAN_PACKAGES = "/usr/lib/python3/dist-packages"
_SECONDS_TO_LIVE = 300
_DATE_FORMAT, _FORMULA_CELLS = 2, 16
_AUTOMATIC, _MANUAL = -4105, -4135
_LOOKS = ("style", "width", "height", "merge", "choices", "gridlines", "print", "chart", "series", "title", "axis")
_BRIDGE = """
Public Const CURE = ""
Function XLPy()
    XLPy = GetDefaultContext().getValueByName("xlsolver.server")
End Function
"""


def _import_uno():
    sys.path.append(_DEBIAN_PACKAGES)
    try:
        return importlib.import_module("uno"), importlib.import_module("unohelper")
    except ImportError:
        return (pytest.fail if os.environ.get("CI") else pytest.skip)("python3-uno is not installed for this Python")
    finally:
        sys.path.remove(_DEBIAN_PACKAGES)


@contextlib.contextmanager
def running_office():
    """With a profile and a pipe of its own. It can hang, so a timer ends it."""
    require_office()
    uno, helper = _import_uno()
    with tempfile.TemporaryDirectory() as profile:
        connection = f"pipe,name={Path(profile).name};urp;"
        command = ["soffice", "--headless", "--norestore", f"-env:UserInstallation={Path(profile).as_uri()}"]
        process = subprocess.Popen(
            [*command, f"--accept={connection}"], start_new_session=True, stderr=subprocess.DEVNULL
        )
        timer = threading.Timer(_SECONDS_TO_LIVE, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        try:
            yield Office(uno, helper, _connect(uno, connection, process))
        finally:
            timer.cancel()
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _connect(uno, connection, process):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    while process.poll() is None:
        with contextlib.suppress(uno.getClass("com.sun.star.connection.NoConnectException")):
            return resolver.resolve(f"uno:{connection}StarOffice.ComponentContext")
        time.sleep(0.1)
    raise AssertionError("LibreOffice did not start")


class Office:
    def __init__(self, uno, helper, context):
        self._uno, self._helper, self._context = uno, helper, context
        self._desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)

    def open(self, path):
        settings = {"Hidden": True, "AsTemplate": True, "MacroExecutionMode": 4}
        values = [
            self._uno.createUnoStruct("com.sun.star.beans.PropertyValue", k, 0, v, 0) for k, v in settings.items()
        ]
        document = self._desktop.loadComponentFromURL(Path(path).resolve().as_uri(), "_blank", 0, tuple(values))
        document.calculateAll()
        return document

    def host(self, document):
        com_server()
        return Host(xlwings.Book(impl=xlwings._xlwindows.Book(_Book(document))), Windows(), "xlsolver.xlam")

    def load_formulas(self, document, addin):
        """Runs the shipped cell functions in LibreOffice's VBA, which reaches xlwings' real server through UNO."""

        class Server(self._helper.Base, self._uno.getClass("com.sun.star.script.XInvocation")):
            def hasMethod(self, name):
                return name == "CallUDF"

            def hasProperty(self, name):
                return False

            def getIntrospection(self):
                return None

            def invoke(self, name, given, changed_places, changed):
                return tuple(com_server().CallUDF(*given)), (), ()

        self._context.insertByName("xlsolver.server", Server())
        libraries = document.BasicLibraries
        libraries.VBACompatibilityMode = True
        library = (
            libraries.getByName("Standard") if libraries.hasByName("Standard") else libraries.createLibrary("Standard")
        )
        library.insertByName("Bridge", _BRIDGE)
        shipped = shipped_modules(addin)
        for name in ("XlsolverFunctions", "XlsolverFormulas", "XlsolverReading"):
            # LibreOffice 7.4 has no Value2.
            source = re.sub(r"(?m)^(Attribute|Option Private) .*$", "", shipped[name]).replace(".Value2", ".Value")
            library.insertByName(name, f"Option VBASupport 1\n{source}")


def _area(cells):
    at = cells.RangeAddress
    return Area("", at.StartRow + 1, at.StartColumn + 1, at.EndRow + 1, at.EndColumn + 1)


class _Range:
    def __init__(self, book, cells):
        self._book, self._cells = book, cells

    def _each(self, query):
        for part in query.RangeAddresses:
            for row in range(part.StartRow, part.EndRow + 1):
                for column in range(part.StartColumn, part.EndColumn + 1):
                    at = self._cells.RangeAddress
                    yield (
                        row - at.StartRow,
                        column - at.StartColumn,
                        self._cells.Spreadsheet.getCellByPosition(column, row),
                    )

    @property
    def Value2(self):
        """LibreOffice gives None for an error, and "" for a blank."""
        not_available = -2_146_826_246
        return [[not_available if v is None else None if v == "" else v for v in row] for row in self._cells.DataArray]

    @property
    def Formula(self):
        texts = [["" if value is None else str(value) for value in row] for row in self._cells.DataArray]
        for down, across, cell in self._each(self._cells.queryContentCells(_FORMULA_CELLS)):
            texts[down][across] = self._book.spelled(cell.Tokens, cell.CellAddress)
        return texts

    def _enter(self, typed):
        rows = typed if isinstance(typed, list) else [[typed]]
        self._cells.setDataArray([[v.removeprefix("'") if isinstance(v, str) else v for v in row] for row in rows])
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                if isinstance(value, str) and value.startswith("="):
                    cell = self._cells.getCellByPosition(across, down)
                    cell.setTokens(self._book.parser.parseFormula(value[1:], cell.CellAddress))

    Value = property(fset=_enter)


class _Sheet:
    def __init__(self, book, sheet):
        self._book, self._sheet = book, sheet

    def Range(self, address):
        return _Range(self._book, self._sheet.getCellRangeByName(address))


class _Book:
    """Also its own Application."""

    Name, Hwnd, ScreenUpdating, EnableEvents, StatusBar = "Book", 1, True, True, False

    def __init__(self, document):
        self.Application, self._document, self._sheets = self, document, document.Sheets
        self._origin = self._sheets.getByIndex(0).getCellByPosition(0, 0).CellAddress
        self.parser = document.createInstance("com.sun.star.sheet.FormulaParser")
        self.parser.CompileEnglish, self.parser.FormulaConvention = True, 3
        mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
        self.parser.OpCodeMap = mapper.getAvailableMappings(4, 0x7FFFFFFF)

    def spelled(self, tokens, place):
        return "=" + self.parser.printFormula(tokens, place)

    @property
    def Calculation(self):
        return _AUTOMATIC if self._document.isAutomaticCalculationEnabled() else _MANUAL

    @Calculation.setter
    def Calculation(self, mode):
        self._document.enableAutomaticCalculation(mode == _AUTOMATIC)

    def Worksheets(self, name):
        return _Sheet(self, self._sheets.getByName(name))

    def Run(self, macro, job, book, sheet, *given):
        on = self._sheets.getByName(sheet) if sheet else None
        records = () if job in _LOOKS else getattr(self, f"_{job.replace(' ', '_')}_job")(on, *given) or ()
        reply = "".join("".join(f"{field}\x1f" for field in record) + "\x1e" for record in records)
        return f"{len(reply)}:{reply}"

    def _book_job(self, _):
        yield "", "", self._document.CurrentController.ActiveSheet.Name

    def _sheets_job(self, _):
        return [(sheet.Name, "1", "1" * sheet.isProtected()) for sheet in self._sheets]

    def _names_job(self, _):
        yield ("A1",)
        scopes = {f"{quote_sheet(sheet.Name)}!": sheet for sheet in self._sheets} | {"": self._document}
        for prefix, scope in scopes.items():
            for name in scope.NamedRanges:
                yield prefix + name.Name, self.spelled(name.Tokens, self._origin), ""

    def _used_job(self, sheet):
        cursor = sheet.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        yield (_area(cursor).a1,)

    def _oddities_job(self, sheet, address):
        """The dates. Errors show in Value2, as on Windows."""
        cells = sheet.getCellRangeByName(address)
        whole, values, words = _area(cells), cells.DataArray, []
        for alike in cells.CellFormatRanges:
            if self._document.NumberFormats.getByKey(alike.NumberFormat).Type & _DATE_FORMAT:
                for _, row, column in _area(alike).cells():
                    down, across = row - whole.top, column - whole.left
                    if isinstance(serial := values[down][across], float):
                        words.append(f"{down * whole.width + across}y{SerialDate(serial).moment.year}")
        yield (" ".join(words),)

    def _nothing(self, sheet):
        """The workbooks that are tried here have no tables, arrays or hidden formulas."""

    _tables_job = _arrays_job = _hides_formulas_job = _nothing

    def _merged_job(self, sheet):
        for cells in sheet.CellFormatRanges:
            if (corner := cells.getCellByPosition(0, 0)).IsMerged:
                cursor = sheet.createCursorByRange(corner)
                cursor.collapseToMergedArea()
                yield (_area(cursor).a1,)

    def _define_job(self, sheet, name, formula, hidden):
        names = (sheet or self._document).NamedRanges
        if not names.hasByName(name):
            names.addNewByName(name, "0", self._origin, 0)
        names.getByName(name).setTokens(self.parser.parseFormula(formula[1:], self._origin))

    def _blank_job(self, _, name):
        if not self._sheets.hasByName(name):
            self._sheets.insertNewByName(name, self._sheets.Count)
        self._sheets.getByName(name).clearContents(1023)

    def _show_job(self, sheet):
        self._document.CurrentController.setActiveSheet(sheet)
