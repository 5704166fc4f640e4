"""Lets formulas on the same inputs share one solve."""

import hashlib
import math
import time
from collections import OrderedDict
from typing import NamedTuple

from xlsolver.cell_functions.spec import TIME_LIMIT
from xlsolver.model import Model
from xlsolver.program import Program, Status
from xlsolver.solution import Solution

MOST_SOLUTIONS = 256
MOST_MATRIX_CELLS = 10_000_000

# A stop may be down to a busy machine, so it is kept only for the formulas of the same recalculation.
_SECONDS_TO_KEEP_A_STOP = 10.0


class _Kept(NamedTuple):
    solution: Solution
    cells: int
    expires: float


_kept: OrderedDict[bytes, _Kept] = OrderedDict()


def solved(program: Program) -> Solution:
    key = _fingerprint(program)
    if key not in _kept or _kept[key].expires < time.monotonic():
        solution = Model.from_program(program).solve(time_limit=TIME_LIMIT)
        lifetime = _SECONDS_TO_KEEP_A_STOP if solution.status is Status.STOPPED else math.inf
        _kept[key] = _Kept(solution, math.prod(program.matrix.shape), time.monotonic() + lifetime)
        _kept.move_to_end(key)
        _make_room()
    _kept.move_to_end(key)
    return _kept[key].solution


def clear() -> None:
    _kept.clear()


def _make_room() -> None:
    """The newest stays, however large."""
    cells = sum(kept.cells for kept in _kept.values())
    while len(_kept) > MOST_SOLUTIONS or (cells > MOST_MATRIX_CELLS and len(_kept) > 1):
        cells -= _kept.popitem(last=False)[1].cells


def _fingerprint(program: Program) -> bytes:
    digest = hashlib.blake2b(repr((program.matrix.shape, program.maximise, program.constant)).encode())
    for part in (program.cost, program.matrix.to_dense(), program.rhs, program.relations, program.lower, program.upper):
        digest.update(part.tobytes())
    if program.integer is not None:
        digest.update(program.integer.tobytes())
    return digest.digest()
