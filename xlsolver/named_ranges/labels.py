"""Labels for the variables and the constraints: from their named range, else from neighbouring text."""

from collections.abc import Iterator, Mapping

from xlsolver import spellings
from xlsolver.named_ranges.scopes import LABELS
from xlsolver.tables.blocks import Block
from xlsolver.tables.numbers import NotANumber, to_number
from xlsolver.workbook.address import Area
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, SerialDate, as_text

_FARTHEST = 8


def variable_labels(book: Cells, blocks: Mapping[str, Block]) -> list[str]:
    return _labels(book, blocks, "variables", ("c", "A", "x"), "x")


def constraint_labels(book: Cells, blocks: Mapping[str, Block]) -> list[str]:
    return _labels(book, blocks, "constraints", ("A", "b"), "row")


def _labels(book: Cells, blocks: Mapping[str, Block], role: str, anchors: tuple[str, ...], prefix: str) -> list[str]:
    is_across = role == "variables"
    count = blocks["A"].shape[is_across]
    if role in blocks:
        texts = [as_text(value) for value in blocks[role].flat()]
    else:
        taken = [block.area for name, block in blocks.items() if block.area and name not in LABELS]
        lines = (
            [_label(value) for row in book.values(line) for value in row]
            for anchor in anchors
            if anchor in blocks and (area := blocks[anchor].area)
            for line in _lines_before(area, is_across if anchor == "A" or area.size == 1 else area.height == 1)
            if line.size == count and not any(line.overlap(other) for other in taken)
        )
        texts = next((line for line in lines if 2 * sum(map(bool, line)) > count), [""] * count)
    return [text or f"{prefix}{number}" for number, text in enumerate(texts, 1)]


def _lines_before(area: Area, above: bool) -> Iterator[Area]:
    """The rows above the area or the columns to its left, nearest first."""
    edge = area.top if above else area.left
    for line in range(edge - 1, max(edge - 1 - _FARTHEST, 0), -1):
        yield area._replace(top=line, bottom=line) if above else area._replace(left=line, right=line)


def _label(value: CellValue) -> str:
    if isinstance(value, SerialDate):
        return as_text(value)
    if not isinstance(value, str) or (
        len(value.strip()) <= 2 and not value.isalpha() and spellings.relation(value) is not None
    ):
        return ""
    try:
        to_number(value, ".")
    except NotANumber:
        return as_text(value)
    return ""
