"""The add-in's text. Two files of vba/ are made from the tables: `python -m xlsolver.excel.sources` renews them."""

import itertools
import re
from pathlib import Path

from lxml import etree

from xlsolver.cell_functions.spec import Argument, CellFunction
from xlsolver.cell_functions.table import FUNCTIONS
from xlsolver.excel.buttons import BUTTONS, Button

RIBBON = "customUI.xml"

_MADE = "Made by `python -m xlsolver.excel.sources` from {}. Edit that, not this."
_CUSTOM_UI = "http://schemas.microsoft.com/office/2009/07/customui"
# Those of VBA's reserved words that could name an argument.
_RESERVED = {
    *("array", "boolean", "case", "currency", "date", "decimal", "double", "end", "fix", "input", "int", "integer"),
    *("len", "long", "new", "next", "option", "return", "scale", "single", "stop", "string", "to", "type"),
}


def folder() -> Path:
    """A wheel carries vba/ inside the package."""
    packaged = Path(__file__).with_name("vba")
    return packaged if packaged.is_dir() else Path(__file__).parents[2] / "vba"


def sources() -> dict[str, str]:
    """By file name."""
    kept = sorted(folder().glob("*.bas"))
    return {path.name: path.read_text(encoding="utf-8") for path in kept} | generated()


def generated() -> dict[str, str]:
    return {"XlsolverFunctions.bas": _functions(), RIBBON: _ribbon()}


def _functions() -> str:
    lines = [
        'Attribute VB_Name = "XlsolverFunctions"',
        "' " + _MADE.format("xlsolver/cell_functions/table.py"),
        "Option Explicit",
    ]
    for function in FUNCTIONS:
        lines += ["", *_wrapper(function)]
    # The argument keeps it out of the user's list of macros.
    lines += ["", "Public Sub DescribeFunctions(Optional ByVal unlisted As Boolean)", "    Dim help() As String"]
    for arguments, alike in itertools.groupby(FUNCTIONS, key=lambda function: function.arguments):
        lines += ["", f"    ReDim help(1 To {len(arguments)})"]
        lines += [f"    help({place}) = {_literal(each.help)}" for place, each in enumerate(arguments, 1)]
        lines += [f'    Describe "{function.name}", {_literal(function.help)}, help' for function in alike]
    return "\n".join([*lines, "End Sub", ""])


def _wrapper(function: CellFunction) -> list[str]:
    declared = ", ".join(f"{'Optional ' * each.optional}{_parameter(each)} As Variant" for each in function.arguments)
    packed = ", ".join(f"Packed({_parameter(each)})" for each in function.arguments)
    return [
        f"Public Function {function.name}({declared}) As Variant",
        f'    {function.name} = Answer("{function.name}", {function.explains}, Array({packed}))',
        "End Function",
    ]


def _parameter(argument: Argument) -> str:
    """The function wizard shows this name."""
    name = re.sub(r"\W+", "_", argument.name, flags=re.ASCII)
    return f"{name}_" if name.lower() in _RESERVED else name


def _literal(text: str) -> str:
    """VBA keeps its source in the computer's own code page, so only ASCII is safe in it."""
    quoted = '"' + text.replace('"', '""') + '"'
    return re.sub(r"[^ -~]", lambda found: f'" & ChrW({ord(found[0])}) & "', quoted)


def _ribbon() -> str:
    root = etree.Element(f"{{{_CUSTOM_UI}}}customUI", nsmap={None: _CUSTOM_UI})
    root.append(etree.Comment(f" {_MADE.format('xlsolver/excel/buttons.py')} "))
    tab = _child(_child(_child(root, "ribbon"), "tabs"), "tab", id="xlsolver", label="xlsolver")
    order = list(dict.fromkeys(button.group for button in BUTTONS.values()))
    ordered = sorted(BUTTONS, key=lambda key: order.index(BUTTONS[key].group))
    for label, keys in itertools.groupby(ordered, key=lambda key: BUTTONS[key].group):
        group = _child(tab, "group", id=_identifier(f"group {label}"), label=label)
        for key in keys:
            _control(group, key, BUTTONS[key])
    return etree.tostring(root, encoding="unicode", pretty_print=True)


def _control(group: etree._Element, key: str, button: Button) -> None:
    looks = {"id": _identifier(key), "label": button.label, "size": "large", "imageMso": button.icon}
    looks |= {"screentip": button.label, "supertip": button.tip}
    if button.menu is None:
        _child(group, "button", **looks, tag=key, onAction="XlsolverButton")
        return
    menu = _child(group, "menu", **looks)
    for item, label in button.menu().items():
        tag = f"{key}:{item}"
        # A lone & would mark a shortcut key.
        _child(menu, "button", id=_identifier(tag), label=label.replace("&", "&&"), tag=tag, onAction="XlsolverButton")


def _child(parent: etree._Element, kind: str, /, **attributes: str) -> etree._Element:
    return etree.SubElement(parent, f"{{{_CUSTOM_UI}}}{kind}", attributes)


def _identifier(words: str) -> str:
    return "xlsolver_" + re.sub(r"\W", "_", words)


if __name__ == "__main__":
    for name, text in generated().items():
        (folder() / name).write_text(text, encoding="utf-8", newline="\n")
