"""Writes an LP or MPS file through HiGHS."""

import gzip
import re
from pathlib import Path

import numpy as np

from xlsolver.atomic import check_writable, write_atomically
from xlsolver.engine.highs_run import SMALLEST_COEFFICIENT, new_highs, pass_program
from xlsolver.errors import ModelError
from xlsolver.files.names import safe_names
from xlsolver.files.text import format_of, scratch_file
from xlsolver.model import Model
from xlsolver.notes import note

# An LP file lists variables as it first meets them, and HiGHS leaves out a cost of 0. So this cost stands in for 0
# while HiGHS writes: every variable is then in the objective, in the model's order.
_ZERO_COST = 1.5e-300
_WRITTEN_ZERO_COST = re.compile(rb"(?<=\s\+)1\.[45]\d*e-300(?=\s)")
_LAST_WORD = {"lp": b"end", "mps": b"ENDATA"}


def write_model(model: Model, path: Path) -> None:
    """In the format that the name ends in. The file is written completely or not at all."""
    file_format = format_of(path)
    check_writable(path)
    if (np.abs(model.program.matrix.columns.value) <= SMALLEST_COEFFICIENT).any():
        note(
            f"Coefficients no larger than {SMALLEST_COEFFICIENT:g} are left out of {path}. If they matter, change "
            "the model's units."
        )
    data = _written(model, file_format, path)
    write_atomically(path, gzip.compress(data, 6, mtime=0) if path.suffix.lower() == ".gz" else data)


def _written(model: Model, file_format: str, path: Path) -> bytes:
    highs, program = new_highs(), model.program
    if file_format == "lp":
        program = program._replace(cost=np.where(program.cost == 0, _ZERO_COST, program.cost))
    pass_program(highs, program)
    for column, name in enumerate(safe_names(model.variables, file_format, "x")):
        highs.passColName(column, name)
    for row, name in enumerate(safe_names(model.constraints, file_format, "row")):
        highs.passRowName(row, name)
    if highs.getNumCol() != len(program.cost) or not np.isfinite(highs.getLp().col_cost_).all():
        raise ModelError(f"{path} cannot hold this model: the format takes 1e20 for infinity. Use larger units.")
    with scratch_file(file_format) as (scratch, scratch_name):
        highs.writeModel(scratch_name)
        data = scratch.read_bytes().replace(b"\r\n", b"\n")
    if not data.rstrip().endswith(_LAST_WORD[file_format]):
        raise ModelError(f"{path} was not written: the temporary folder is full. Free some space in it.")
    return _WRITTEN_ZERO_COST.sub(b"0", data) if file_format == "lp" else data
