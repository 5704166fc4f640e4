import math

import numpy as np
import pytest

from xlsolver.workbook.layout import lay_out
from xlsolver.workbook.number_formats import spell, without_noise
from xlsolver.workbook.page import Page


def column_of(values):
    page = Page("P")
    page.table(["Name", "Value"], [["x", value] for value in values])
    return page, [page.entries[row + 2, 2] for row in range(len(values))]


def test_a_column_hides_neither_a_small_nor_a_large_number():
    page, (small, large, tiny) = column_of([0.003, 123_456_789_012.5, 1.234e-5])
    assert (small.style.number_format, large.style.number_format) == ("#,##0.0000", "#,##0.0000")
    assert tiny.style.number_format == "#,##0.0000000"
    assert lay_out(page).widths[1] > len("123,456,789,012.5000")


def test_what_is_no_number_is_spelled_out():
    _, entries = column_of([math.inf, math.nan, -0.0, np.int64(3)])
    assert [repr(entry.value) for entry in entries] == ["'no limit'", "None", "0.0", "3.0"]


@pytest.mark.parametrize(
    ("value", "text"),
    [(800.0, "800"), (92.49694915, "92.4969"), (93944.503, "93,944.50"), (-0.0, "0"), (0.000012345, "0.0000123")],
)
def test_numbers_in_sentences(value, text):
    assert spell(value) == text


def test_noise_goes_and_small_amounts_stay():
    assert without_noise(np.array([1e-17, 1.0, -3e-14])).tolist() == [0, 1, 0]
    assert without_noise(np.array([0.003, 3e11, math.inf])).tolist() == [0.003, 3e11, math.inf]
    assert without_noise(np.array([1e-12, 2e-12])).tolist() == [1e-12, 2e-12]


def test_a_long_paragraph_gets_the_height_it_needs():
    page = Page("P")
    page.paragraph("word " * 100)
    assert lay_out(page).heights[1] > 5 * 15
