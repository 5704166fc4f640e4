"""The two-products model in cells, with a rate that reaches it through a formula."""

import openpyxl

from tests.support.books import make_book, stored_rows

NAMES = {
    "lp_c": "Model!$B$2:$C$2",
    "lp_A": "Model!$B$3:$C$4",
    "lp_b": "Model!$D$3:$D$4",
    "lp_sense": "Model!$B$5",
    "lp_x": "Model!$B$6:$C$6",
    "lp_upper": "Model!$B$7:$C$7",
}


def brewery(path, sheets=None, names=None, **cells):
    rows = [
        [None, "Ale", "Beer"],
        ["Profit", 13, 23],
        ["Corn", 5, 15, 480],
        ["Hops", 4, 4, 160],
        ["Sense", "max"],
        ["Plan"],
        ["At most"],
        ["Tax rate", 0.2],
        ["Unused", 7],
    ]
    make_book(path, {"Model": rows, **(sheets or {})}, NAMES | (names or {}))
    book = openpyxl.load_workbook(path)
    for address, value in cells.items():
        book["Model"][address] = value
    book.save(path)
    return path


def with_results(path, **results):
    """Stores results for the model sheet's formulas, as Excel would have."""
    from xlsolver.workbook.address import parse_a1
    from xlsolver.xlsx.book import XlsxBook

    book = XlsxBook.open(path)
    book.store_results({parse_a1("Model", address).cell(0, 0): float(value) for address, value in results.items()})
    book.save(path)
    return path


def taxed(path, sheets=None, names=None):
    return with_results(brewery(path, sheets, names, B2="=16.25*(1-B8)"), B2=13)


def table(path, sheet, first_header):
    """The rows under a header, each as a dict, by their first cell."""
    rows = stored_rows(path, sheet)
    top = next(place for place, row in enumerate(rows) if row[0] == first_header and row[1])
    found = {}
    for row in rows[top + 1 :]:
        if row[0] is None:
            break
        found[row[0]] = dict(zip(rows[top], row, strict=True))
    return found


def text_of(path, sheet):
    return " ".join(value for row in stored_rows(path, sheet) for value in row if isinstance(value, str))
