"""Turns the text of a formula into its tree, with Excel's precedence: -2^2 is 4, and 2^3^2 is 64."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from xlsolver.workbook.address import LAST_ROW
from xlsolver.workbook.formula_syntax import (
    QUOTED_SHEET,
    TEXT,
    Call,
    Chain,
    Constant,
    Named,
    Node,
    Part,
    Place,
    Reference,
    RowOrColumn,
    TableReference,
    is_on_sheet,
)
from xlsolver.workbook.values import CellError, CellValue, Grid

_LETTER = r"[^\s!\"#$%&'()*+,/:;<=>@\[\]^{}-]"
_END = rf"(?!{_LETTER}|[(\[$])"
_CELL = r"\$?[A-Za-z]{1,3}\$?[0-9]{1,7}"
_TO = r"\.?:\.?"
_IN_BRACKETS = r"(?:'.|[^\[\]'])"
_TOKEN = re.compile(
    rf"(?P<space>\s*)(?P<place>(?:{QUOTED_SHEET}|#REF(?=!(?:[$\w]|#REF!))|(?:\[[^\]]*\])?(?:(?!{_CELL}:){_LETTER}+:)?{_LETTER}*)!)?(?:"
    rf"(?P<text>{TEXT})|(?P<error>#(?:N/A|GETTING_DATA|[A-Za-z/0]+[!?]))"
    rf"|(?P<cells>{_CELL}(?:{_TO}{_CELL}(?!!))?){_END}|(?P<columns>\$?[A-Za-z]{{1,3}}{_TO}\$?[A-Za-z]{{1,3}}(?!!)){_END}"
    rf"|(?P<rows>\$?[0-9]{{1,7}}{_TO}\$?[0-9]{{1,7}}){_END}|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<call>{_LETTER}+)\(|(?P<table>{_LETTER}*\[(?:{_IN_BRACKETS}|\[{_IN_BRACKETS}*\])*\])|(?P<name>{_LETTER}+)"
    r"|(?P<sign><>|<=|>=|[-+*/^&=<>%(){},;:@#]))"
)
_PREFIXES = re.compile(r"^(?:_XL(?:FN|WS|L|UDF)\.)+")
_LEVELS = (("=", "<>", "<", ">", "<=", ">="), ("&",), ("+", "-"), ("*", "/"), ("^",))
_REFERENCE_STARTS = ("cells", "columns", "rows", "call", "table", "name")
# A dot beside the colon trims the empty cells from that end of a range. Files spell it as these functions.
_TRIMS = {".:.": "_TRO_ALL", ".:": "_TRO_LEADING", ":.": "_TRO_TRAILING"}
_TRUTHS = {"TRUE": True, "FALSE": False}


class Unreadable(ValueError):
    """Not a formula that this parser knows."""


class _Token(NamedTuple):
    kind: str
    """The sign itself, for a sign."""
    text: str
    place: str
    start: int
    end: int


@lru_cache(maxsize=4096)
def parse(text: str, row: int, column: int) -> Node:
    """`row` and `column` are where the formula stands: 1 and 1 for a name's. A name may list areas with commas."""
    parser = _Parser(text, row, column)
    try:
        tree = parser.union()
    except RecursionError:
        raise Unreadable from None
    parser.expect("end")
    return tree


def _tokens(text: str) -> Iterator[_Token]:
    position, length = 0, len(text.rstrip())
    while position < length:
        match = _TOKEN.match(text, position)
        if match is None or match.lastgroup is None or (match["place"] and match["sign"]):
            raise Unreadable
        found, position = match[match.lastgroup], match.end()
        kind = found if match.lastgroup == "sign" else match.lastgroup
        yield _Token(kind, found, match["place"] or "", match.end("space"), position)
    yield _Token("end", "", "", length, length)


class _Parser:
    def __init__(self, text: str, row: int, column: int) -> None:
        self._text, self._row, self._column = text, row, column
        self._tokens = _tokens(text)
        self._next = next(self._tokens)
        self._end = 0

    def _take(self) -> _Token:
        token, self._next = self._next, next(self._tokens, self._next)
        self._end = token.end
        return token

    def _accept(self, kind: str) -> bool:
        return self._next.kind == kind and bool(self._take())

    def expect(self, kind: str) -> None:
        if not self._accept(kind):
            raise Unreadable

    def _part(self, start: int) -> Part:
        return Part(self._text[start : self._end], self._row, self._column)

    def union(self) -> Node:
        start, members = self._next.start, [self._chain()]
        while self._accept(","):
            members.append(self._chain())
        return members[0] if len(members) == 1 else Call(",", tuple(members), self._part(start))

    def _chain(self, lowest: int = 0) -> Node:
        start, node = self._next.start, self._signed()
        for level in reversed(range(lowest, len(_LEVELS))):
            rest = []
            while self._next.kind in _LEVELS[level]:
                rest.append((self._take().kind, self._chain(level + 1)))
            if rest:
                node = Chain(node, tuple(rest), self._part(start))
        return node

    def _signed(self) -> Node:
        start, minuses = self._next.start, 0
        while self._next.kind in ("+", "-"):
            minuses += self._take().kind == "-"
        node = Call("SINGLE", (self._intersection(),), self._part(start)) if self._accept("@") else self._intersection()
        if minuses:
            node = Chain(node, (("*", Constant((-1.0) ** minuses)),), self._part(start))
        while self._accept("%"):
            node = Chain(node, (("/", Constant(100.0)),), self._part(start))
        return node

    def _intersection(self) -> Node:
        start, node = self._next.start, self._range()
        while self._next.start > self._end and self._next.kind in (*_REFERENCE_STARTS, "("):
            node = Call(" ", (node, self._range()), self._part(start))
        return node

    def _range(self) -> Node:
        start, node = self._next.start, self._operand()
        if self._accept("#"):
            node = Call("ANCHORARRAY", (node,), self._part(start))
        while self._accept(":"):
            node = Call(":", (node, self._operand()), self._part(start))
        return node

    def _operand(self) -> Node:
        token = self._take()
        if token.place == "#REF!" or (token.kind == "error" and token.text == "#REF!"):
            if self._next.start == self._end and self._next.kind in ("cells", "columns", "rows"):
                self._take()
            return Constant(CellError("#REF!"))
        match token.kind:
            case "(":
                node = self.union()
                self.expect(")")
                return node
            case "{":
                return Constant(self._array())
            case "call":
                return Call(_PREFIXES.sub("", token.text.upper()), self._arguments(), self._part(token.start))
            case "cells" | "columns" | "rows":
                return self._reference(token)
            case "table":
                return Named(_place(token.place), token.text) if "[" in token.place else _table_reference(token.text)
            case "name" if token.text.upper() not in _TRUTHS:
                return Named(_place(token.place), token.text)
        return Constant(_literal(token))

    def _arguments(self) -> tuple[Node, ...]:
        arguments: list[Node] = []
        while not self._accept(")"):
            if arguments:
                self.expect(",")
            arguments.append(Constant(None) if self._next.kind in (",", ")") else self._chain())
        return tuple(arguments)

    def _array(self) -> Grid:
        rows: Grid = [[]]
        while True:
            is_negative, value = self._accept("-"), _literal(self._take())
            rows[-1].append(-value if is_negative and isinstance(value, float) else value)
            if self._accept(";"):
                rows.append([])
            elif not self._accept(","):
                break
        self.expect("}")
        if len(set(map(len, rows))) > 1:
            raise Unreadable
        return rows

    def _reference(self, token: _Token) -> Node:
        letters, digits = re.findall(r"\$?[A-Za-z]+", token.text), re.findall(r"\$?[0-9]+", token.text)
        letters, digits = letters or ["$A", "$XFD"], digits or ["$1", f"${LAST_ROW}"]
        place = _place(token.place)
        if not all(map(is_on_sheet, letters, digits)):
            first, _, last = token.text.partition(":")
            ends = Named(place, first), Named(place, last)
            return Call(":", ends, self._part(token.start)) if last else ends[0]
        top, bottom = (RowOrColumn.of_row(digits[end], self._row) for end in (0, -1))
        left, right = (RowOrColumn.of_column(letters[end], self._column) for end in (0, -1))
        reference = Reference(place, top, left, bottom, right)
        trim = next((name for sign, name in _TRIMS.items() if sign in token.text), None)
        return reference if trim is None else Call(trim, (reference,), self._part(token.start))


def _literal(token: _Token) -> CellValue:
    match token.kind:
        case "number":
            return float(token.text)
        case "text":
            return token.text[1:-1].replace('""', '"')
        case "error":
            return CellError(token.text.upper())
        case "name" if token.text.upper() in _TRUTHS:
            return _TRUTHS[token.text.upper()]
    raise Unreadable


def _place(prefix: str) -> Place:
    text = prefix[1:-2].replace("''", "'") if prefix.startswith("'") else prefix[:-1]
    book = None
    if linked := re.fullmatch(r".*\[(.*)\](.*)", text):
        # Excel numbers the workbook itself 0.
        book, text = None if linked[1] == "0" else linked[1], linked[2]
    first, _, last = text.partition(":")
    return Place(book, first or None, last or None)


def _table_reference(text: str) -> TableReference:
    table, _, inside = text[:-1].partition("[")
    items = {"#this row"} if inside.startswith("@") else set()
    inside = inside.removeprefix("@")
    pieces = re.findall(rf"\[({_IN_BRACKETS}*)\]", inside) if inside.lstrip().startswith("[") else [inside]
    items.update(piece.lower() for piece in pieces if piece.startswith("#"))
    columns = tuple(re.sub(r"'(.)", r"\1", piece) for piece in pieces if piece and not piece.startswith("#"))
    return TableReference(table, frozenset(items), columns)
