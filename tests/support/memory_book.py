"""A workbook of constants that is never saved, for tests that read hundreds of them."""

from datetime import date

from xlsolver.workbook.rows import extent_of, texts_of, values_in
from xlsolver.workbook.values import SerialDate, serial


def _stored(value):
    if isinstance(value, date):
        return SerialDate(serial(value))
    return float(value) if type(value) is int else value


class MemoryBook:
    """Meets `Cells`. `sheets` maps a title to its rows."""

    def __init__(self, sheets, names=()):
        self._names = list(names)
        self._rows = {
            title: {number: list(map(_stored, row)) for number, row in enumerate(rows, 1) if row}
            for title, rows in sheets.items()
        }
        self._texts = {title: texts_of(title, rows) for title, rows in self._rows.items()}

    def sheet_names(self):
        return list(self._rows)

    def names(self):
        return self._names

    def tables(self):
        return []

    def extent(self, sheet):
        return extent_of(sheet, self._rows[sheet])

    def values(self, area):
        return values_in(area, self._rows[area.sheet], 10**7)

    def texts(self, sheet):
        return self._texts[sheet]

    def formulas(self, sheet):
        return {}

    def merged(self, sheet):
        return []

    def hidden_rows(self, sheet):
        return set()
