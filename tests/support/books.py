"""Small workbooks written by openpyxl, and the command line run in this process."""

import contextlib
import io
import json
import zipfile
from typing import NamedTuple

import openpyxl
from openpyxl.workbook.defined_name import DefinedName

from xlsolver.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


def cli(*words):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
    return Run(status, out.getvalue(), err.getvalue())


def solve_json(path, *flags):
    """The record of the file's one model."""
    (found,) = cli("solve", path, "--json", "--no-write", *flags).records
    return found


def make_book(path, sheets, names=None):
    """`sheets` maps a title to its rows. A key of `names` is a name, or (sheet, name) for a sheet's own."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for key, refers_to in (names or {}).items():
        scope, name = (book[key[0]], key[1]) if isinstance(key, tuple) else (book, key)
        scope.defined_names[name] = DefinedName(name, attr_text=refers_to)
    book.save(path)
    return path


def edit_cells(path, sheet, **cells):
    book = openpyxl.load_workbook(path)
    for address, value in cells.items():
        book[sheet][address] = value
    book.save(path)
    return path


def stored_rows(path, sheet):
    """The values that a program which does not calculate would read."""
    return [list(row) for row in openpyxl.load_workbook(path, data_only=True)[sheet].iter_rows(values_only=True)]


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write_parts(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path
