"""Workbooks typed as rows, solved as a user would, with ways to follow a message's advice."""

import copy

import pytest

from tests.support.books import make_book, solve_json
from xlsolver.workbook.address import parse_area


def solved(tmp_path, sheets):
    return solve_json(make_book(tmp_path / "a.xlsx", sheets))


def notes_of(record):
    return " ".join(note["text"] for note in record["notes"])


def typed(sheets, cells):
    """With these values typed in. A key such as "M!A4" names a cell, and one such as "M!4:4" a row to delete."""
    sheets = copy.deepcopy(sheets)
    for address, value in cells.items():
        area = parse_area(address)
        rows = sheets.setdefault(area.sheet, [])
        if area.size > 1:
            del rows[area.top - 1 : area.bottom]
            continue
        rows += [[] for _ in range(area.top - len(rows))]
        rows[area.top - 1] = row = [*rows[area.top - 1], *[None] * (area.left - len(rows[area.top - 1]))]
        row[area.left - 1] = value
    return sheets


def follow(tmp_path, sheets, cause, cures):
    """The workbook is refused for `cause`. `cures` maps words of the message to the cells typed, and the objective."""
    message = solved(tmp_path, sheets)["message"]
    assert cause in message
    for words, (cells, objective) in cures.items():
        assert words in message
        found = solved(tmp_path, typed(sheets, cells))
        assert (found["message"], found["objective"]) == ("", pytest.approx(objective, rel=1e-9)), words
