"""Reads an LP or MPS file through HiGHS, and refuses whatever HiGHS would leave out of the model."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from xlsolver.engine.highs_run import SMALLEST_COEFFICIENT, new_highs
from xlsolver.errors import ModelError
from xlsolver.files import mps
from xlsolver.files.text import format_of, read_text, scratch_file
from xlsolver.matrix import Matrix
from xlsolver.model import Model
from xlsolver.notes import note
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL, Program

_MOST_FAULTS = 20
_LEFT_OUT = re.compile(r"\bignored\b|have the same name", re.IGNORECASE)
_TOO_SMALL = re.compile(r"contains \d+ \|value\|")
_BOUND_TWICE = re.compile(r'"(.*)" in BOUNDS section has duplicate')
_SAYS_NOTHING_NEW = re.compile(r"Parser error reading|section: ignored \d")
_PLACE = re.compile(r"-->.*:(\d+):\d+\n.*\n *\d+ \| (.*)")
_NAME_WITH_SPACES = re.compile(r'Line "(.*)" of COLUMNS section .* with spaces')
_UNNAMED_ROW = re.compile(r"HiGHS_R\d+")


def read_model(path: Path) -> Model:
    file_format, text = format_of(path), read_text(path)
    maximise = None
    if file_format == "mps":
        mps.check(text, path)
        maximise = mps.stated_sense(text, path)
    lp = _parse(text, file_format, path)
    if not lp.num_col_:
        raise ModelError(f"{path} holds no model: it has no variables. Check that it is the right file.")
    model = _model(lp, lp.sense_.name == "kMaximize" if maximise is None else maximise)
    _check_variables(model, [kind.name for kind in lp.integrality_], path)
    if file_format == "mps":
        _note_assumed_binaries(model, text, path)
    return model


def _note_assumed_binaries(model: Model, text: str, path: Path) -> None:
    """Solvers differ on this: some give them no upper bound."""
    program = model.program
    if program.integer is None:
        return
    names, bounded = model.variables, mps.bounded_names(text)
    binaries = np.flatnonzero(program.integer & (program.upper == 1)).tolist()
    if assumed := [names[j] for j in binaries if names[j] not in bounded]:
        more = f" The same holds for {len(assumed) - 1:,} more." * (len(assumed) > 1)
        note(
            f"{path}: the whole-number variable {assumed[0]} has no bounds, and is taken as 0 or 1.{more} To allow "
            f'larger values, add a line such as " PL BND {assumed[0]}" under BOUNDS.'
        )


def _parse(text: str, file_format: str, path: Path) -> Any:
    highs, log = new_highs(output_flag=True, log_to_console=False), []
    highs.cbLogging.subscribe(lambda event: log.append(_message(event)))
    with scratch_file(file_format) as (scratch, name):
        scratch.write_bytes(text.encode())
        failed = highs.readModel(name).name == "kError"
    if any(map(_TOO_SMALL.search, log)):
        note(f"{path} has coefficients no larger than {SMALLEST_COEFFICIENT:g}, which are read as 0.")
    if twice := next(filter(None, map(_BOUND_TWICE.search, log)), None):
        note(f"{path} gives a bound twice, as for {twice[1]}. The first is used: delete the one not meant.")
    faults = [_fault(entry, path) for entry in log if _is_fault(entry)]
    # HiGHS takes a line with an unknown row for one with spaces in its names, and reads on in the fixed format.
    spaced = next(filter(None, map(_NAME_WITH_SPACES.search, log)), None)
    if spaced and not mps.is_fixed_format(text):
        faults = [f'{path}, "{spaced[1][:80]}": no such row is listed under ROWS. Check its spelling.']
    if failed or faults:
        cure = f"{path} cannot be read as an {file_format.upper()} file. Mend it, or export the model again."
        raise ModelError(*faults[:_MOST_FAULTS], cure)
    if highs.getHessianNumNz():
        raise ModelError(f"{path} has a quadratic objective, and xlsolver solves linear models. Remove those terms.")
    return highs.getLp()


def _message(event: Any) -> str:
    return str(event.message) if event.data_out.log_type.name in ("kWarning", "kError") else ""


def _is_fault(entry: str) -> bool:
    if any(harmless.search(entry) for harmless in (_TOO_SMALL, _BOUND_TWICE, _SAYS_NOTHING_NEW)):
        return False
    return entry.startswith("ERROR") or bool(_LEFT_OUT.search(entry.partition("\n")[0]))


def _fault(entry: str, path: Path) -> str:
    """HiGHS's message as one line, which names the user's file."""
    what = entry.partition("\n")[0].partition(":")[2].strip().removesuffix(": ignored")
    what = what.replace(" is ignored", " is not allowed").replace(" by HiGHS", "")
    place, cure = _PLACE.search(entry), entry.partition("= help: ")[2].strip()
    where = f'{path}, line {place[1]}, "{place[2].strip()[:80]}"' if place else str(path)
    return f"{where}: {what[:200]}." + (f" {cure[0].upper()}{cure[1:]}." if cure else "")


def _model(lp: Any, maximise: bool) -> Model:
    """A row with two limits becomes two rows, side by side. A row with none is no constraint."""
    below, above = np.array(lp.row_lower_), np.array(lp.row_upper_)
    limited = np.column_stack([np.isfinite(below), np.isfinite(above) & (below != above)])
    source, is_upper = np.nonzero(limited)
    relations = np.where(is_upper, AT_MOST, np.where((below == above)[source], EQUAL, AT_LEAST)).astype(np.int8)
    whole = np.array([kind.name == "kInteger" for kind in lp.integrality_], np.bool_)
    program = Program(
        np.array(lp.col_cost_),
        _matrix(lp, limited),
        np.where(is_upper, above[source], below[source]),
        relations,
        maximise,
        np.array(lp.col_lower_),
        np.array(lp.col_upper_),
        whole if whole.any() else None,
        lp.offset_ + 0.0,
    )
    names = [f"row{i}" if _UNNAMED_ROW.fullmatch(name) else name for i, name in enumerate(lp.row_names_, 1)]
    ranged = (limited[:, 0] & limited[:, 1]).tolist()
    labels = [
        f"{names[row]} ({'upper' if upper else 'lower'})" if ranged[row] else names[row]
        for row, upper in zip(source.tolist(), is_upper.tolist(), strict=True)
    ]
    return Model.from_program(program, lp.col_names_, labels)


def _matrix(lp: Any, limited: Any) -> Matrix:
    stored = lp.a_matrix_
    row, value = np.array(stored.index_, np.int64), np.array(stored.value_)
    column = np.repeat(np.arange(lp.num_col_), np.diff(stored.start_))
    new_row = np.cumsum(limited).reshape(-1, 2) - 1
    entry, side = np.nonzero(limited[row])
    return Matrix.from_triplets(
        (int(limited.sum()), lp.num_col_), new_row[row[entry], side], column[entry], value[entry]
    )


def _check_variables(model: Model, kinds: list[str], path: Path) -> None:
    program, names = model.program, model.variables
    faults = [
        f"{path}: {names[j]} is semi-continuous, which xlsolver does not solve. Model it with a binary variable."
        for j, kind in enumerate(kinds)
        if kind not in ("kContinuous", "kInteger")
    ]
    faults += [
        f"{path}: {names[j]} has the lower bound {program.lower[j]:g}, above its upper bound, {program.upper[j]:g}. "
        "Change one of the two. A lower bound that is not given is 0."
        for j in np.flatnonzero(program.lower > program.upper).tolist()
    ]
    faults += [
        f"{path}: {names[j]} has an infinite cost. Give a number below 1e20."
        for j in np.flatnonzero(~np.isfinite(program.cost)).tolist()
    ]
    if not np.isfinite(program.constant) or not np.isfinite(program.matrix.columns.value).all():
        faults.append(f"{path} has an infinite coefficient or constant. Give a finite number.")
    if faults:
        raise ModelError(*faults[:_MOST_FAULTS])
    # Both formats make a new variable of a name that is misspelt among the bounds.
    unused = (np.diff(program.matrix.columns.start) == 0) & (program.cost == 0)
    if unused.any():
        first = names[int(unused.argmax())]
        note(f"{path}: {first} is in neither the objective nor a constraint. Check its spelling.")
