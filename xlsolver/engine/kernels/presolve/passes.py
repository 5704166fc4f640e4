"""Applies the rules until none has anything to do, and undoes them in the opposite order."""

from xlsolver.engine.kernels.memory import Codes, Reals
from xlsolver.engine.kernels.presolve.doubleton import try_doubleton, undo_doubleton
from xlsolver.engine.kernels.presolve.fixed_column import try_fixed_column, undo_fixed_column
from xlsolver.engine.kernels.presolve.forcing_row import try_forcing_row, undo_forcing_row
from xlsolver.engine.kernels.presolve.singleton_row import try_singleton_row, undo_singleton_row
from xlsolver.engine.kernels.presolve.slack_column import try_slack_column, undo_slack_column
from xlsolver.engine.kernels.presolve.state import (
    FIXED_COLUMN,
    FORCING_ROW,
    NONE,
    SINGLETON_ROW,
    SLACK_COLUMN,
    SUBSTITUTION,
    Answer,
    Log,
    Presolve,
)
from xlsolver.engine.kernels.presolve.substitution import try_substitution, undo_substitution
from xlsolver.engine.kernels.presolve.transfer import take_answer
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, BASIC
from xlsolver.program import EQUAL


def simplify(p: Presolve) -> tuple[int, int, int, bool]:
    """Returns the rows, columns and entries that are left, and whether a row cannot be met."""
    # Substitution can hide what the simpler rules would have found, so it waits for them.
    for may_substitute in (False, True):
        before = NONE
        while p.reductions != before and p.missed_row == NONE and p.effort_left > 0:
            before = p.reductions
            _pass_over_rows(p)
            _pass_over_columns(p, may_substitute)
            p.effort_left -= (p.height + p.width) // 4
        for column in range(p.width):
            p.columns.changed[column] = 1
    rows = columns = entries = 0
    for row in range(p.height):
        rows += 1 - int(p.rows.removed[row])
    for column in range(p.width):
        columns += 1 - int(p.columns.removed[column])
        entries += int(p.columns.count[column])
    return rows, columns, entries, p.missed_row != NONE


def _pass_over_rows(p: Presolve) -> None:
    rows = p.rows
    for row in range(p.height):
        if rows.changed[row] and not rows.removed[row] and p.missed_row == NONE and p.effort_left > 0:
            rows.changed[row] = 0
            if (rows.count[row] == 1 and try_singleton_row(p, row)) or try_forcing_row(p, row):
                continue
            if rows.count[row] == 2 and p.relation[row] == EQUAL:
                try_doubleton(p, row)


def _pass_over_columns(p: Presolve, may_substitute: bool) -> None:
    columns = p.columns
    for column in range(p.width):
        if columns.changed[column] and not columns.removed[column] and p.missed_row == NONE and p.effort_left > 0:
            columns.changed[column] = 0
            if try_fixed_column(p, column) or (columns.count[column] == 1 and try_slack_column(p, column)):
                continue
            if may_substitute:
                try_substitution(p, column)


def restore(p: Presolve, cost_weight: float, duals: Reals, states: Codes, all_duals: Reals, all_states: Codes) -> None:
    """From the duals and basis of what was left to those of the whole."""
    answer = p.answer
    answer.cost_weight = cost_weight
    take_answer(p, duals, states)
    for step in range(p.log.steps - 1, -1, -1):
        _undo(p.log, step, answer)
    for column in range(p.width):
        all_states[column] = answer.column_state[column]
    for row in range(p.height):
        all_duals[row] = answer.dual[row]
        all_states[p.width + row] = (
            BASIC if answer.row_is_basic[row] else AT_UPPER if answer.dual[row] < 0 else AT_LOWER
        )


def _undo(log: Log, step: int, answer: Answer) -> None:
    rule = log.rule[step]
    if rule == FIXED_COLUMN:
        undo_fixed_column(log, step, answer)
    elif rule == SINGLETON_ROW:
        undo_singleton_row(log, step, answer)
    elif rule == FORCING_ROW:
        undo_forcing_row(log, step, answer)
    elif rule == SLACK_COLUMN:
        undo_slack_column(log, step, answer)
    elif rule == SUBSTITUTION:
        undo_substitution(log, step, answer)
    else:
        undo_doubleton(log, step, answer)
