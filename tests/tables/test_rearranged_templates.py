"""However a template is rearranged, it gives the same answer or a refusal that names the cause."""

import copy
from random import Random

import numpy as np
import pytest

from tests.support.books import cli
from tests.support.memory_book import MemoryBook
from tests.tables.rearranging import CHANGES, FOREIGN, Layout
from xlsolver import ModelError
from xlsolver.modelling.sheet_model import Options
from xlsolver.notes import Noting
from xlsolver.solving.finding import read_model
from xlsolver.solving.templates import insert_template, templates
from xlsolver.workbook.protocol import find_area
from xlsolver.xlsx.book import XlsxBook


def numbers_of(source):
    """The same for two models that differ only in order. That spares most of the solving."""
    program = source.model.program
    parts = program.cost, program.rhs, program.lower, program.upper, program.matrix.triplets()[2]
    return np.concatenate([np.sort(part) for part in parts])


def check(layout, original, changes, seed):
    layout, random = copy.deepcopy(layout), Random(seed)
    clues = [clue for change in changes for clue in change(layout, random) or ()]
    try:
        with Noting(private=True):
            source = read_model(MemoryBook(layout.sheets()))
    except ModelError as error:
        assert any(clue in str(error) for clue in clues), (seed, changes, clues, str(error))
        return
    numbers, expected = numbers_of(source), numbers_of(original)
    if numbers.shape != expected.shape or not np.allclose(numbers, expected, rtol=1e-12, atol=0):
        assert objective_of(source) == pytest.approx(objective_of(original), rel=1e-9), (seed, changes, clues)


def objective_of(source):
    return source.solve(Options()).objective


def rename_around_names(book, home, rows, original, seeds):
    """Named ranges move with their cells, so only what is around them can change."""
    named = [find_area(book, each.refers_to) for each in book.names()]
    for random in map(Random, seeds):
        changed = [[*row, None, random.random()] for row in rows]
        for cell in book.texts(home):
            if random.random() < 0.5 and not any(area and area.holds(cell) for area in named):
                changed[cell.row - 1][cell.column - 1] = random.choice(FOREIGN)
        source = read_model(MemoryBook({"Staff": [["Team", "People"], ["Sales", 12]], home: changed}, book.names()))
        assert objective_of(source) == pytest.approx(objective_of(original))


def rearrange(tmp_path, name, seeds):
    cli("new", name, tmp_path / "t.xlsx")
    book = XlsxBook.open(tmp_path / "t.xlsx")
    (home,) = book.sheet_names()
    rows, original = book.values(book.extent(home)), read_model(book)
    if any(each.name == "lp_c" for each in book.names()):
        rename_around_names(book, home, rows, original, seeds)
        return
    layout = Layout.of(home, rows)
    for seed in seeds:
        for change in CHANGES:
            check(layout, original, [change], f"{seed} {change.__name__}")
        check(layout, original, Random(seed).sample(CHANGES[:7], 3), seed)


@pytest.mark.parametrize("name", templates())
def test_each_change(tmp_path, name):
    rearrange(tmp_path, name, range(1))


@pytest.mark.slow
@pytest.mark.parametrize("name", templates())
def test_each_change_many_times(tmp_path, name):
    rearrange(tmp_path, name, range(1, 6))


def test_all_templates_share_a_workbook_without_a_note(tmp_path):
    book = XlsxBook.blank()
    sheets = [insert_template(book, name) for name in templates()]
    book.save(tmp_path / "all.xlsx")
    book = XlsxBook.open(tmp_path / "all.xlsx")
    with Noting(private=True) as notes:
        for sheet in sheets:
            read_model(book, sheet)
    assert [note for note in notes if "not used" in note.text] == []
