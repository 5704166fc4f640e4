"""The ways in which people type a relation, a sense and a kind of variable."""

import unicodedata
from enum import Enum

from xlsolver.program import AT_LEAST, AT_MOST, EQUAL


class VariableKind(Enum):
    CONTINUOUS = "continuous"
    INTEGER = "int"
    BINARY = "bin"


# "<" means "<=", as it does in the LP file format: a linear program has no strict inequality.
_RELATIONS = {
    **dict.fromkeys(["<=", "=<", "<", "≤", "≦", "⩽", "le", "leq", "l", "atmost"], AT_MOST),
    **dict.fromkeys([">=", "=>", ">", "≥", "≧", "⩾", "ge", "geq", "g", "atleast"], AT_LEAST),
    **dict.fromkeys(["=", "==", "eq", "e", "equal", "equals", "equalto", "exactly"], EQUAL),
}
_MAXIMISES = {
    **dict.fromkeys(["max", "maximise", "maximize", "maximum", "maximisation", "maximization"], True),
    **dict.fromkeys(["min", "minimise", "minimize", "minimum", "minimisation", "minimization"], False),
}
_KINDS = {
    **dict.fromkeys(["", "false", "no", "n", "0", "continuous", "cont", "real"], VariableKind.CONTINUOUS),
    **dict.fromkeys(["true", "yes", "y", "1", "int", "integer", "whole"], VariableKind.INTEGER),
    **dict.fromkeys(["bin", "binary", "0/1"], VariableKind.BINARY),
}


def squeeze(text: str) -> str:
    """The text in lower case, without spaces or invisible marks, and with wide characters made plain."""
    if text.isascii():
        return "".join(text.lower().split())
    plain = unicodedata.normalize("NFKC", text).casefold()
    return "".join(letter for letter in plain if not letter.isspace() and unicodedata.category(letter) != "Cf")


def _word(text: str) -> str:
    return squeeze(text).strip("'\"").rstrip(".:")


def relation(text: str) -> int | None:
    known = _RELATIONS.get(text)
    return known if known is not None else _RELATIONS.get(_word(text))


def maximises(text: str) -> bool | None:
    known = _MAXIMISES.get(text)
    return known if known is not None else _MAXIMISES.get(_word(text))


def variable_kind(value: object) -> VariableKind | None:
    if value is None:
        return VariableKind.CONTINUOUS
    return _KINDS.get(_word(f"{value:g}" if isinstance(value, float) else str(value)))
