"""Turns labels into names that a format allows, each different from the others."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

from xlsolver.files.text import LOOK_ALIKES

_AS_READ = str.maketrans(LOOK_ALIKES)
_LONGEST = 240
_FORBIDDEN = {"lp": re.compile(r"[^A-Za-z0-9!#$%&(),.;?@_{}~]+"), "mps": re.compile(r"[\s'\"]+")}
# What a reader would take for a number, a comment or a keyword.
_MISLEADING = {
    "lp": re.compile(
        r"[\d.;].*|e\d*|e\d.*|(min|max)(imi[sz]e|imum)?|s\.?t\.?|subject|such|bounds?|free|inf(inity)?|nan"
        r"|gen(erals?)?|int(egers?)?|bin(ary|aries)?|semis?|sos[12]?|end|obj",
        re.IGNORECASE,
    ),
    "mps": re.compile(
        r"[*$].*|name|obj(sense|name)|max|min|rows|columns|rhs(_v)?|ranges?|bounds?|[qc]section|qc?matrix|quadobj"
        r"|delayedrows|modelcuts|usercuts|indicators|sets|sos|gencons|pwl(obj|nam|con)|endata",
        re.IGNORECASE,
    ),
}


def safe_names(labels: Sequence[Hashable], file_format: str, prefix: str) -> list[str]:
    """A label that is already a good name keeps it. One with nothing usable is numbered after `prefix`."""
    wanted = [_safe(str(label), file_format) or f"{prefix}{number}" for number, label in enumerate(labels, 1)]
    owners: dict[str, int] = {}
    for place in sorted(range(len(wanted)), key=lambda place: wanted[place] != labels[place]):
        owners.setdefault(wanted[place], place)
    copies: dict[str, int] = {}
    for place, name in enumerate(wanted):
        while owners.setdefault(wanted[place], place) != place:
            copies[name] = copies.get(name, 1) + 1
            wanted[place] = f"{name}_{copies[name]}"
    return wanted


def _safe(label: str, file_format: str) -> str:
    if file_format == "lp":
        label = "".join(letter for letter in unicodedata.normalize("NFKD", label) if not unicodedata.combining(letter))
    label = label.translate(_AS_READ)
    printable = "".join(letter if letter.isprintable() else " " for letter in label)
    name = "_".join(filter(None, _FORBIDDEN[file_format].split(printable)))
    name = name.encode()[:_LONGEST].decode(errors="ignore")
    return f"_{name}" if _MISLEADING[file_format].fullmatch(name) else name
