"""What HiGHS's MPS reader would pass over in silence, and so read as another model."""

import re
from pathlib import Path

from xlsolver import spellings
from xlsolver.errors import ModelError

_ROWS = re.compile(r"^[ \t]*ROWS[ \t]*$", re.MULTILINE | re.IGNORECASE)
_SENSE = re.compile(r"^[ \t]*OBJSEN[SC]E?\b(?:\s|^\*.*)*(\S*)", re.MULTILINE | re.IGNORECASE)
# PuLP states the sense in a comment alone.
_SENSE_COMMENT = re.compile(r"^\*SENSE:(\w+)", re.MULTILINE)
_OBJECTIVE_NAME = re.compile(r"^[ \t]*OBJNAME\s+(\S+)", re.MULTILINE | re.IGNORECASE)
_FREE_ROW = re.compile(r"^[ \t]*N[ \t]+(\S+)", re.MULTILINE)
_ENTRIES = re.compile(r"^COLUMNS[ \t]*\n", re.MULTILINE | re.IGNORECASE)
_AFTER_ENTRIES = re.compile(r"^(?:BOUNDS|ENDATA)[ \t]*$", re.MULTILINE | re.IGNORECASE)
_BOUNDS = re.compile(r"^[ \t]*BOUNDS[ \t]*$", re.MULTILINE | re.IGNORECASE)
_NO_LAST_NUMBER = re.compile(
    r"^[ \t](?!.*(?:'MARKER'|[ \t]\$))[ \t]*\S.*[ \t](?![-+]?(?:[\d.]|inf))\S++[ \t]*$", re.MULTILINE | re.IGNORECASE
)


def stated_sense(text: str, path: Path) -> bool | None:
    """Whether the head of the file says to maximise. None if it does not say."""
    stated = _SENSE.search(head := _head(text, path)) or _SENSE_COMMENT.search(head)
    if stated is None:
        return None
    maximise = spellings.maximises(stated[1])
    if maximise is None:
        raise ModelError(f'{path} gives the sense as "{stated[1]}". Write MAX or MIN after OBJSENSE.')
    return maximise


def check(text: str, path: Path) -> None:
    head = _head(text, path)
    named, first = _OBJECTIVE_NAME.search(head), _FREE_ROW.search(text, len(head))
    if named and first and named[1] != first[1]:
        raise ModelError(f"{path} names {named[1]} as its objective. Move that row above {first[1]} under ROWS.")
    begin, end = _ENTRIES.search(text), _AFTER_ENTRIES.search(text)
    if begin and end and (line := _NO_LAST_NUMBER.search(text, begin.end(), end.start())):
        number = text.count("\n", 0, line.start()) + 1
        raise ModelError(f'{path}, line {number}: "{line[0].strip()[:80]}" does not end in a number. Add the number.')


def is_fixed_format(text: str) -> bool:
    """Whether the entries keep to the fixed columns, and so may have names with spaces in them."""
    begin, end = _ENTRIES.search(text), _AFTER_ENTRIES.search(text)
    lines = text[begin.end() : end.start()].splitlines() if begin and end else []
    return not any((line[:4] + line[12:14] + line[22:24]).strip() for line in lines if line.startswith(" "))


def bounded_names(text: str) -> set[str]:
    """The variables that have a line under BOUNDS, in the free or the fixed format."""
    section = _BOUNDS.search(text)
    lines = [line for line in text[section.end() :].splitlines() if not line.startswith("*")] if section else []
    return {name for line in lines for name in (*line.split()[1:3], line[14:22].strip())}


def _head(text: str, path: Path) -> str:
    rows = _ROWS.search(text)
    if rows is None:
        raise ModelError(f"{path} has no ROWS line, so it is no MPS file. If it is an LP file, end its name in .lp.")
    return text[: rows.start()]
