"""The parts of a new workbook that has no sheet yet."""

import io
import zipfile
from datetime import datetime

from xlsolver.xlsx import markup
from xlsolver.xlsx.container import unzip
from xlsolver.xlsx.package import Package

_WORKBOOK = "xl/workbook.xml"
_FONT_ORDER = ("sz", "color", "name", "family", "scheme")
# A fixed date makes a template the same file every time.
_MADE = datetime(2026, 1, 1)


def blank_package() -> Package:
    from openpyxl import Workbook
    from openpyxl.writer.excel import ExcelWriter

    book, buffer = Workbook(), io.BytesIO()
    book.properties.creator = "xlsolver"
    book.properties.created = book.properties.modified = _MADE
    ExcelWriter(book, zipfile.ZipFile(buffer, "w")).save()
    package = Package(unzip(buffer.getvalue(), "A new workbook"))
    package.unlink(_WORKBOOK, "worksheet")
    root = package.edit(_WORKBOOK)
    for sheets in root.iterfind("{*}sheets"):
        sheets.clear()
    for unused in [*root.iterfind("{*}definedNames"), *root.iterfind("{*}workbookProtection")]:
        root.remove(unused)
    # openpyxl writes a font's properties in an order that Microsoft's schema forbids.
    for font in package.edit("xl/styles.xml").iter("{*}font"):
        font[:] = sorted(font, key=lambda child: _FONT_ORDER.index(markup.local_name(child)))
    return package
