"""Looks through a huge sheet without reading its cells, and keeps the rows that could hold a title or a header.

A row's layout is its XML without digits and text: which columns it fills, and with what kind of value. The bulk of a
huge sheet has few layouts, and a header, a setting or a total has one of its own.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from xlsolver.xlsx.sheet_reader import starts_plainly

_TOP_ROWS = 500
_ROWS_OF_A_LAYOUT = 20
_DIGITS = b"0123456789.-"
_ROW, _ROW_END = b"<row ", b"</row>"
_TEXT = re.compile(rb"<t[ >][^<]+")
_TEXT_RESULT = re.compile(rb"(</f>|/>)<v>[^<]+")
_FORMULA = re.compile(rb"<f(?: [^>]*)?(?<!/)>([^<]+)")
_NO_RESULT = re.compile(rb"(?:</f>|<f [^>]*/>)(?!<v>[^<])")
_EMPTY_TEXT = re.compile(rb't="str"[^>]*><f[^<]*(?:</f>)?<v(?:/>|></v>)')
_UNUSUAL = re.compile(rb"<(?:[!?]|row[^ B])")


class Skim(NamedTuple):
    xml: bytes
    """The sheet, with only the rows kept."""
    formulas: set[str]
    """Each different one, without its digits."""
    has_results: bool
    """Whether every formula has a stored result."""


def without_digits(text: str) -> str:
    return text.encode(errors="replace").translate(None, _DIGITS).decode()


def skim(pieces: Iterable[bytes]) -> Skim | None:
    """None for a sheet that is spelt in an unusual way, or whose rows do not state their numbers."""
    kept: list[bytes] = []
    seen: Counter[bytes] = Counter()
    formulas: set[bytes] = set()
    common: set[bytes] = set()
    has_results = True
    for block in _whole_rows(pieces):
        if not kept and not (starts_plainly(block) and b"<sheetData>" in block):
            return None
        bare = block.translate(None, _DIGITS)
        before, *layouts = _without_text(bare).split(_ROW)
        if _UNUSUAL.search(before, 8):
            return None
        if kept and not before and common.issuperset(layouts):
            continue
        fresh = b"".join(set(layouts) - common)
        if _UNUSUAL.search(fresh) or not all(layout.startswith(b'r="') for layout in layouts):
            return None
        head, *rows = block.split(_ROW)
        if len(rows) != len(layouts):
            return None
        kept.append(head)
        for row, layout in zip(rows, layouts, strict=True):
            seen[layout] += 1
            if seen[layout] <= _ROWS_OF_A_LAYOUT or len(kept) <= _TOP_ROWS:
                kept.append(_ROW + row)
                formulas.update(_FORMULA.findall(layout))
                has_results &= len(_NO_RESULT.findall(row)) == len(_EMPTY_TEXT.findall(row))
            else:
                common.add(layout)
    return Skim(b"".join(kept), {formula.decode(errors="replace") for formula in formulas}, has_results)


def _without_text(xml: bytes) -> bytes:
    if b"<is>" in xml:
        xml = _TEXT.sub(b"<t>", xml)
    return _TEXT_RESULT.sub(rb"\1<v>", xml) if b't="str"' in xml else xml


def _whole_rows(pieces: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for piece in pieces:
        rows, end, after = piece.rpartition(_ROW_END)
        if end:
            yield b"".join((rest, rows, end))
            rest = b""
        rest += after
    yield rest
