"""Makes xlsolver.xlam from the empty add-in that xlwings ships, on any system. The same inputs give the same bytes."""

import re
import tempfile
import zipfile
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

from xlsolver.errors import ModelError
from xlsolver.excel.sources import RIBBON, sources
from xlsolver.workbook.address import Area
from xlsolver.xlsx import markup
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.container import zip_up

ADDIN = "xlsolver.xlam"
WINDOWS_PYTHON, MAC_PYTHON, DLL_FOLDER = "INTERPRETER_WIN", "INTERPRETER_MAC", "DLL_FOLDER"

_KEYS = WINDOWS_PYTHON, MAC_PYTHON, DLL_FOLDER
_SETTINGS_SHEET = "xlsolver.conf"
_SETTINGS_PART, _PROJECT_PART = "xl/worksheets/sheet1.xml", "xl/vbaProject.bin"
_THEIR_MODULES = ("xlwings", "Dictionary", "RibbonMyAddin")
# The folder of xlwings' author, and a picture resolution that Microsoft's schema forbids.
_LEFTOVERS = re.compile(rb'<mc:AlternateContent\b.*?</mc:AlternateContent>| defaultImageDpi="32767"', re.DOTALL)
_ANY_VERSION = "-0.0.0."


def xlwings_version() -> str:
    return _xlwings().version


def _xlwings() -> metadata.Distribution:
    try:
        return metadata.distribution("xlwings")
    except metadata.PackageNotFoundError:
        raise ModelError("The add-in needs xlwings, which is not installed. Install xlsolver again.") from None


def xlwings_file(name: str) -> Path | None:
    """Wherever pip or conda put it. xlwings is not imported, which takes seconds."""
    listed = (Path(str(file.locate())) for file in _xlwings().files or () if file.name == name)
    unlisted = Path(str(_xlwings().locate_file("xlwings")), name)
    return next((path.resolve() for path in (*listed, unlisted) if path.is_file()), None)


def build(settings: Mapping[str, str]) -> bytes:
    """`settings` go on the add-in's own sheet, the only place where its VBA looks for them."""
    texts = sources()
    ribbon = texts.pop(RIBBON)
    parts = _with_modules(texts)
    parts[_PROJECT_PART] = _renamed(parts[_PROJECT_PART], b"MyAddin", b"xlsolver")
    parts["customUI/customUI.xml"] = ribbon.encode()
    rows = "".join(
        f'<row r="{row}">{_text_cell(f"A{row}", key)}{_text_cell(f"B{row}", settings.get(key, ""))}</row>'
        for row, key in enumerate(_KEYS, 1)
    )
    for part, pattern, replacement in (
        ("xl/workbook.xml", "_myaddin.conf", _SETTINGS_SHEET),
        (_SETTINGS_PART, "<cols>.*</sheetData>", f"<sheetData>{rows}</sheetData>"),
        (_SETTINGS_PART, '<dimension ref="[^"]*"', '<dimension ref="A1:B3"'),
        ("docProps/core.xml", "(?<=<dc:creator>)[^<]*", "xlsolver"),
        ("docProps/core.xml", "(?<=<cp:lastModifiedBy>)[^<]*", "xlsolver"),
    ):
        parts[part] = _replaced(parts[part], pattern.encode(), replacement.encode())
    parts["xl/workbook.xml"] = _LEFTOVERS.sub(b"", parts["xl/workbook.xml"])
    return zip_up(dict(sorted(parts.items())))


def settings_of(addin: bytes) -> dict[str, str]:
    """Also of an add-in that Excel has saved again, as it does when someone signs it."""
    book = XlsxBook.from_bytes(addin, ADDIN)
    rows = book.values(Area(_SETTINGS_SHEET, 1, 1, len(_KEYS), 2)) if _SETTINGS_SHEET in book.sheet_names() else []
    return {str(key): str(value) for key, value in rows if value}


def _with_modules(texts: Mapping[str, str]) -> dict[str, bytes]:
    if (template := xlwings_file("quickstart_addin_ribbon.xlam")) is None:
        raise ModelError("xlwings is incomplete. Run: pip install --force-reinstall --no-deps xlwings")
    with tempfile.TemporaryDirectory() as folder, ExcelFile(template) as addin:
        project = addin.vba_project()
        for module in _THEIR_MODULES:
            project.delete_module(module)
        for file, text in texts.items():
            source = text.replace(_ANY_VERSION, f"-{xlwings_version()}.")
            project.add_module(Path(file).stem, source.replace("\n", "\r\n"))
        # A Mac may lack this library, and one missing reference stops all of a project from compiling.
        addin.remove_reference("MSForms")
        addin.save(draft := Path(folder, ADDIN))
        with zipfile.ZipFile(draft) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


def _renamed(project: bytes, old: bytes, new: bytes) -> bytes:
    """pyopenvba cannot rename a project, and two add-ins of one name get in each other's way."""

    def record(name: bytes) -> bytes:
        return b"\x04\x00" + len(name).to_bytes(4, "little") + name

    container = CFB.from_bytes(project)
    directory = decompress(container.get_stream_in_storage("VBA", "dir"))
    container.write_stream_in_storage("VBA", "dir", compress(_replaced(directory, re.escape(record(old)), record(new))))
    container.write_stream(
        "PROJECT", _replaced(container.get_stream("PROJECT"), b'Name="%s"' % old, b'Name="%s"' % new)
    )
    return bytes(container.to_bytes())


def _replaced(data: bytes, pattern: bytes, replacement: bytes) -> bytes:
    changed, count = re.subn(pattern, lambda _: replacement, data, flags=re.DOTALL)
    if count != 1:
        raise ModelError(f"The add-in cannot be built from xlwings {xlwings_version()}. Install xlsolver again.")
    return changed


def _text_cell(address: str, text: str) -> str:
    return f'<c r="{address}" t="inlineStr"><is><t xml:space="preserve">{markup.escape(text)}</t></is></c>'
