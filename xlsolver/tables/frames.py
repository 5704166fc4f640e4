"""DataFrames to the planners' tables."""

import math
import numbers
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from xlsolver.errors import ModelError
from xlsolver.tables.blocks import Faults
from xlsolver.tables.currencies import check_currencies
from xlsolver.tables.headers import make_table
from xlsolver.tables.specs import Entry, Inputs, Table, TableSpec
from xlsolver.tables.unread_columns import check_unread_columns
from xlsolver.workbook.values import CellValue, Grid, SerialDate, serial


def gather(tables: Mapping[str, tuple[TableSpec, Any]], settings: Mapping[str, Any], faults: Faults) -> Inputs:
    """Both are keyed by the name of the argument. A table that is None is left out."""
    inputs = Inputs("this call")
    for argument, (spec, given) in tables.items():
        if given is not None:
            inputs.tables[spec.name] = given if isinstance(given, Table) else _table(argument, spec, given, faults)
    for argument, value in settings.items():
        inputs.settings[argument.replace("_", " ").capitalize()] = Entry(_setting(argument, value), argument)
    check_unread_columns(inputs, faults)
    check_currencies(inputs, faults)
    return inputs


def _frame(argument: str, spec: TableSpec, given: Any) -> pd.DataFrame:
    try:
        frame = pd.DataFrame(given)
    except (TypeError, ValueError) as error:
        raise ModelError(f"{argument} is not a table ({error}). Give a DataFrame.") from None
    if any(spec.columns.find(str(name)) for name in frame.index.names if name is not None):
        frame = frame.reset_index(allow_duplicates=True)
    return frame


def frame_grid(argument: str, spec: TableSpec, given: Any) -> Grid:
    """As on a sheet, with the headers in the first row."""
    frame = _frame(argument, spec, given)
    return [list(map(str, frame.columns)), *([cell_value(value) for value in row] for row in frame.to_numpy(object))]


def _table(argument: str, spec: TableSpec, given: Any, faults: Faults) -> Table:
    frame = _frame(argument, spec, given)
    _, *body = frame_grid(argument, spec, frame.reset_index(drop=True))

    def locate(row: int | None, column: int) -> str:
        return argument if row is None else f"Row {frame.index[row]} of {argument}"

    return make_table(spec, [str(header) for header in frame.columns], body, locate, faults)


def _setting(argument: str, value: Any) -> CellValue:
    """A NaN in a table is an empty cell. As an argument it is a calculation gone wrong, and no reason for a default."""
    if not (value is None or pd.api.types.is_scalar(value)) or isinstance(value, bytes | complex):
        raise ModelError(f"{argument} is of the type {type(value).__name__}. Give one number, date or text.")
    return "nan" if isinstance(value, float) and np.isnan(value) else cell_value(value)


def cell_value(value: Any) -> CellValue:
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if value is None or (pd.api.types.is_scalar(value) and pd.isna(value)):
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Real | Decimal):
        number = _as_float(value)
        return number if math.isfinite(number) else str(number)
    if isinstance(value, date):
        return SerialDate(serial(value.date() if isinstance(value, datetime) else value))
    return str(value)


def _as_float(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
