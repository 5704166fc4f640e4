"""What pyopenvba lacks of Excel. Each use of a member is recorded, and checked against Excel's type library."""

import shutil
import types

from pyopenvba.apps.excel._engine_book import model_value, scalar
from pyopenvba.apps.excel._model import Application, Range, Workbook, Worksheet
from pyopenvba.formula._calc import evaluator
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import MemberSpec, VBAObject
from pyvbaanalysis.host import resolve_host_member

from xlsolver.cell_functions.table import find
from xlsolver.excel.values import ERROR_NUMBERS
from xlsolver.workbook.address import Area

_UNSET = {"LeftFooter": "", "HasMajorGridlines": True}
_COLLECTING = ("Add", "NewSeries")


class Recorder(VBAObject):
    def __init__(self, kind):
        self.vba_type_name, self.set, self.parts, self.items = kind, {}, {}, []
        self.given = ()

    def vba_get(self, name, args=(), named=None):
        kind = _member(self.vba_type_name, name).get("returns", "").removeprefix("Excel.")
        if name == "Count":
            return vba.VBAInt(len(self.items))
        if name == "Delete":
            return self.items.clear()
        if name in _COLLECTING:
            self.items.append(Recorder(kind))
            self.items[-1].given = tuple(args)
            return self.items[-1]
        if name == "Axes":
            return self.parts.setdefault(int(args[0]), Recorder("Axis"))
        if kind:
            return self.parts.setdefault(name, Recorder(kind))
        return self.set.get(name, _UNSET.get(name))

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        assert _member(self.vba_type_name, name)["access"] == "read/write"
        self.set[name] = value


def _member(kind, name):
    found = resolve_host_member(f"Excel.{kind}", name)
    assert found, f"Excel has no {kind}.{name}"
    return found


def attach(application):
    application.extras = types.SimpleNamespace(
        answers=[], prompts=[], help={}, in_wizard=False, is_1904=False, caller=vba.VBAErrorValue(2023)
    )
    return application.extras


def recorded(sheet, kind):
    return vars(sheet).setdefault(f"recorded {kind}", Recorder(kind))


def _input_box(application, prompt, title, default, kind):
    assert len(prompt) <= 255
    application.extras.prompts.append(prompt)
    return application.extras.answers.pop(0)


def _macro_options(application, macro, description, category, arguments):
    application.extras.help[macro] = description, list(arguments.elements())


class _Toolbar(VBAObject):
    """Stands for its buttons too."""

    def __init__(self, application, name):
        self._members = {"Controls": self, "Enabled": not application.extras.in_wizard}

    def vba_get(self, name, args=(), named=None):
        return self._members[name]


def _save_copy(book, path):
    """The file as it was opened."""
    shutil.copyfile(book.vba_get("FullName"), path)


def _chart_objects(sheet, index):
    charts = recorded(sheet, "ChartObjects")
    return charts if index is vba.MISSING else charts.items[index - 1]


def _as_vba(value):
    return (
        vba.VBAErrorValue(ERROR_NUMBERS[value.code]) if isinstance(value, evaluator.CellError) else model_value(value)
    )


def _call_with_macros(context, node, built_in=evaluator.Context._call):
    """Lets a cell call a VBA function."""
    if find(node.function) is None:
        return built_in(context, node)
    book = context.book.book

    def argument(given):
        if isinstance(given, evaluator.Missing):
            return vba.MISSING
        if isinstance(value := context.evaluate(given), evaluator.Reference):
            areas = [Area(a.sheet, a.top, a.left, a.bottom, a.right) for a in value.areas]
            return book.vba_get("Worksheets", [areas[0].sheet]).vba_get("Range", [",".join(a.a1 for a in areas)])
        if not isinstance(value, evaluator.Array):
            return _as_vba(value)
        bounds = [(1, value.height), (1, value.width)][value.height == 1 :]
        return vba.VBAArray(bounds, items=[_as_vba(v) for column in zip(*value.rows, strict=True) for v in column])

    result = book.application.interpreter.run(node.function, list(map(argument, node.args)))
    if not isinstance(result, vba.VBAArray):
        return scalar(result)
    rows, columns = (range(low, high + 1) for low, high in result.bounds)
    return evaluator.Array([[scalar(result.get([row, column])) for column in columns] for row in rows])


def _unclipped(cells, clipped=Range.bounded):
    """pyopenvba cuts a range off where the sheet's cells end, which Excel does not."""
    return cells.first if cells.first.rows * cells.first.columns <= 100_000 else clipped(cells)


Range.bounded = _unclipped
evaluator.Context._call = _call_with_macros
for _owner, _name, _getter, _parameters in (
    (Application, "Caller", lambda application: application.extras.caller, ()),
    (Application, "CommandBars", _Toolbar, ("Index",)),
    (Application, "InputBox", _input_box, ("Prompt", "Title", "Default", "Type")),
    (Application, "MacroOptions", _macro_options, ("Macro", "Description", "Category", "ArgumentDescriptions")),
    (Workbook, "Date1904", lambda book: book.vba_get("Application").extras.is_1904, ()),
    (Workbook, "SaveCopyAs", _save_copy, ("Filename",)),
    (Worksheet, "PageSetup", lambda sheet: recorded(sheet, "PageSetup"), ()),
    (Worksheet, "ChartObjects", _chart_objects, ("Index",)),
    (Range, "SavedAsArray", lambda cells: cells.vba_get("HasArray"), ()),
):
    _member(_owner.__name__, _name)
    _owner.vba_add_member(MemberSpec(_name, "method", _getter, parameters=_parameters))
