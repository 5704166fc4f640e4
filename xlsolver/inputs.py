"""Checks the arguments of the Python API and copies them into a Program."""

import math
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlsolver import spellings
from xlsolver.errors import ModelError
from xlsolver.matrix import Columns, Floats, Matrix
from xlsolver.program import NO_LIMIT, Program
from xlsolver.spellings import VariableKind

_FLOAT = np.dtype(np.float64)
# Up to this many numbers, Python checks a list faster than NumPy checks an array.
_SHORT = 100


def make_program(
    c: Any, A: Any, b: Any, relations: Any, sense: Any, lower: Any, upper: Any, integer: Any, constant: Any = 0.0
) -> Program:
    cost = vector("c", c)
    if not len(cost):
        raise ModelError("c is empty. Give one cost for each variable.")
    matrix = _matrix(A, len(cost))
    rows, columns = matrix.shape
    if columns != len(cost):
        raise ModelError(f"A has {columns} columns but c has {len(cost)} entries. Give A one column for each variable.")
    low, high = _copy_flat("lower", lower, columns), _copy_flat("upper", upper, columns)
    if integer is False and _are_plainly_sound(low, high):
        whole = None
    else:
        _tidy_bounds("lower", low, -math.inf)
        _tidy_bounds("upper", high, math.inf)
        whole = _whole_numbers(integer, low, high)
        if (low > high).any():
            j = int(np.argmax(low > high))
            raise ModelError(f"lower[{j}] is {low[j]:g}, above upper[{j}], {high[j]:g}. Change one of the two.")
    offset = 0.0 if isinstance(constant, float) and not constant else float(vector("constant", constant, 1)[0])
    return Program(
        cost, matrix, vector("b", b, rows), _relations(relations, rows), _maximises(sense), low, high, whole, offset
    )


def numbers(name: str, given: Any) -> Floats:
    """A copy of `given` as floats, so that the caller's later edits cannot change an answer."""
    if type(given) is np.ndarray and given.dtype is _FLOAT:
        return given.copy("K")
    masked = sys.modules.get("numpy.ma")
    try:
        array = np.asarray(given)
        if array.dtype.kind in "cmM":
            raise TypeError(f"it holds {array.dtype} values")
        array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ModelError(f"{name} is not an array of real numbers ({error}). Give numbers only.") from None
    if masked is not None and isinstance(given, masked.MaskedArray):
        array[masked.getmaskarray(given)] = np.nan
    return array


def one_number(name: str, given: Any, absent: float) -> float:
    if given is None:
        return absent
    if (array := numbers(name, given)).size != 1:
        raise ModelError(f"{name} has {array.size} entries. Give one number.")
    return float(array.item())


def require_type(name: str, given: Any, kinds: Any, cure: str) -> None:
    if not isinstance(given, kinds):
        raise ModelError(f"{name} is of the type {type(given).__name__}. {cure}")


def require_finite(name: str, array: Floats) -> None:
    if array.size <= _SHORT and math.isfinite(sum(array.ravel().tolist())):
        return
    if not np.isfinite(array).all():
        place = np.argwhere(~np.isfinite(array))[0]
        raise ModelError(f"{name}[{', '.join(map(str, place))}] is {array[tuple(place)]}. Give a finite number.")


def vector(name: str, given: Any, length: int | None = None) -> Floats:
    """Finite numbers in a row or a column. If `length` is known, a lone number stands for all."""
    array = _copy_flat(name, given, length)
    require_finite(name, array)
    return array


def _copy_flat(name: str, given: Any, length: int | None) -> Floats:
    if type(given) is np.ndarray and given.dtype is _FLOAT and given.ndim == 1 and length in (None, len(given)):
        return given.copy()
    if type(given) is float and length is not None:
        return _repeated(given, length, _FLOAT)
    return _flat(name, numbers(name, given), length)


def _repeated(value: Any, length: int, dtype: Any) -> NDArray[Any]:
    array = np.empty(length, dtype)
    array.fill(value)
    return array


def _flat(name: str, array: NDArray[Any], length: int | None) -> NDArray[Any]:
    if array.ndim == 0:
        return _repeated(array.item(), 1 if length is None else length, array.dtype)
    if array.ndim > 1:
        if array.size and array.size != max(array.shape):
            raise ModelError(f"{name} has the shape {array.shape}. Give one row or one column.")
        array = array.ravel()
    if length is not None and len(array) != length:
        raise ModelError(f"{name} has {len(array)} entries but A calls for {length}. Give {length}, or one number.")
    return array


def _matrix(given: Any, width: int) -> Matrix:
    sparse = None if type(given) is np.ndarray else sys.modules.get("scipy.sparse")
    if sparse is not None and sparse.issparse(given):
        return sparse_matrix(given if given.ndim == 2 else given.reshape(1, -1))
    dense = numbers("A", given)
    if dense.ndim == 1:
        dense = dense.reshape((1, -1) if dense.size else (0, width))
    if dense.ndim != 2:
        raise ModelError(f"A has the shape {dense.shape}. Give a table with one row for each constraint.")
    require_finite("A", dense)
    return Matrix((len(dense), dense.shape[1]), dense)


def sparse_matrix(given: Any) -> Matrix:
    tidy = given.tocsc(copy=True)
    tidy.data = numbers("A", tidy.data)
    tidy.sum_duplicates()
    tidy.eliminate_zeros()
    matrix = Matrix(tidy.shape, Columns(tidy.indptr.astype(np.int32), tidy.indices.astype(np.int32), tidy.data))
    if not np.isfinite(tidy.data).all():
        row, column, value = (part[np.argmin(np.isfinite(tidy.data))] for part in matrix.triplets())
        raise ModelError(f"A[{row}, {column}] is {value}. Give a finite number.")
    return matrix


def _are_plainly_sound(lower: Floats, upper: Floats) -> bool:
    if len(lower) > _SHORT:
        return False
    for low, high in set(zip(lower.tolist(), upper.tolist(), strict=True)):
        if not (
            low <= high and (abs(low) < NO_LIMIT or low == -math.inf) and (abs(high) < NO_LIMIT or high == math.inf)
        ):
            return False
    return True


def _tidy_bounds(name: str, array: Floats, unlimited: float) -> None:
    outward = array if unlimited > 0 else -array
    if not (outward > -NO_LIMIT).all():
        j = int(np.argmin(outward > -NO_LIMIT))
        raise ModelError(f"{name}[{j}] is {array[j]}. Give a number, or {unlimited} for no limit.")
    array[outward >= NO_LIMIT] = unlimited


def _relations(given: Any, length: int) -> NDArray[np.int8]:
    if isinstance(given, str):
        return _repeated(_relation(given), length, np.int8)
    texts = _flat("relations", np.array(given, dtype=object), length).tolist()
    try:
        meanings = {text: _relation(text) for text in dict.fromkeys(texts)}
    except TypeError:
        raise ModelError('relations holds a list. Give one of "<=", ">=" or "=" for each row.') from None
    return np.fromiter(map(meanings.__getitem__, texts), np.int8, length)


def _relation(text: object) -> int:
    relation = spellings.relation(str(text))
    if relation is None:
        raise ModelError(f'relations holds {text!r}. Use "<=", ">=" or "=".')
    return relation


def _maximises(sense: object) -> bool:
    maximise = spellings.maximises(str(sense))
    if maximise is None:
        raise ModelError(f'sense is {sense!r}. Use "min" or "max".')
    return maximise


def _whole_numbers(given: Any, lower: Floats, upper: Floats) -> NDArray[np.bool_] | None:
    """Which variables are whole. Narrows the bounds of the binary ones."""
    if given is False:
        return None
    whole = np.zeros(len(lower), np.bool_)
    for j, entry in enumerate(_flat("integer", np.array(given, dtype=object), len(lower))):
        kind = spellings.variable_kind(entry)
        if kind is None:
            raise ModelError(f'integer[{j}] is {entry!r}. Use True, False, "int" or "bin".')
        whole[j] = kind is not VariableKind.CONTINUOUS
        if kind is VariableKind.BINARY:
            lower[j], upper[j] = max(lower[j], 0.0), min(upper[j], 1.0)
    return whole if whole.any() else None
