"""Headings, sentences and tables: what the terminal and the Steps sheet both show."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from textwrap import fill
from typing import NamedTuple

_LINE = 100


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    warning: bool = False


class Formulas(NamedTuple):
    lines: Sequence[tuple[str, str]]
    """Each with its label."""


class OutlineTable(NamedTuple):
    headers: Sequence[str]
    rows: Sequence[Sequence[Fraction | str]]
    pivot: tuple[int, int] | None = None
    """The place in `rows` to mark."""
    words: int = 1
    """How many columns, from the left, hold words and not numbers."""


Part = Heading | Paragraph | Formulas | OutlineTable


def as_text(parts: Iterable[Part]) -> str:
    return "\n\n".join(map(_text, parts))


def _text(part: Part) -> str:
    match part:
        case Heading(text):
            return f"{text}\n{'-' * len(text)}"
        case Paragraph(text):
            return fill(text, _LINE, break_long_words=False, break_on_hyphens=False)
        case Formulas(lines):
            return _aligned(lines, 2)
    cells = [[f"{value} " for value in row] for row in (part.headers, *part.rows)]
    if part.pivot is not None:
        row, column = part.pivot
        cells[row + 1][column] = f"[{part.rows[row][column]}]"
    return _aligned(cells, part.words)


def _aligned(rows: Sequence[Sequence[str]], words: int) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.ljust if place < words else str.rjust for place in range(len(widths))]
    lines = ("  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)) for row in rows)
    return "\n".join(f"  {line}".rstrip() for line in lines)
