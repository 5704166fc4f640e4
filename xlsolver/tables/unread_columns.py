"""Accounts for the columns of a model's tables that have no known header: each is explained, noted or refused."""

from collections.abc import Sequence

from xlsolver.errors import one_of
from xlsolver.notes import note
from xlsolver.tables.blocks import Faults
from xlsolver.tables.currencies import holds_currencies
from xlsolver.tables.links import Links
from xlsolver.tables.looks import any_figures, figures, scale_of
from xlsolver.tables.meanings import figure_among_words, is_other_matter, is_past, says_limit, switches_rows_off
from xlsolver.tables.remarks import IF_BESIDE_THE_POINT, MOST_OFFERED, is_remark
from xlsolver.tables.specs import Inputs, Scale, Table, UnreadColumn
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import SerialDate, as_text, is_blank

_THEN_A_NOTE = 'Then type "Note:" in front of this header.'


def check_unread_columns(inputs: Inputs, faults: Faults, links: Links | None = None) -> None:
    if not any(table.unread for table in inputs.tables.values()):
        return
    scale = scale_of(inputs)
    for table in inputs.tables.values():
        unused, heads = [], inputs.tables.get(table.spec.headed_from)
        named = {as_text(entry.value).casefold() for entry in heads.column(heads.spec.key)} if heads else ()
        for column in table.unread:
            if is_remark(column.header) or holds_currencies(column) or column.header.strip().casefold() in named:
                continue
            if switches_rows_off(column.header, column.values):
                cure = f"That column is not read, so every row counts. Delete those that should not. {_THEN_A_NOTE}"
                faults.bad_value(column.where, column.header, cure)
                continue
            meant = _may_mean(column, table, inputs, scale)
            if meant and not (links and any(map(links.explains, column.cells))):
                cure = f"If that means {one_of(meant)}, type it so. {IF_BESIDE_THE_POINT}"
                faults.bad_value(column.where, column.header, cure)
            else:
                unused.append(column)
        for columns in [unused] if table.spec.is_published and unused else ([column] for column in unused):
            _note_unused(columns, table)


def check_columns_beside(book: Cells, inputs: Inputs, read: Sequence[Area], links: Links, faults: Faults) -> None:
    """Figures level with a table's rows and with no others, under no header or past an empty column."""
    for table in inputs.tables.values():
        rows = [cell.row for row in table.rows if (cell := row[table.spec.key].cell)]
        if table.area is None or not rows or table.spec.is_by_period:
            continue
        strip = table.area._replace(left=table.area.right + 1, right=table.area.right + 2, bottom=table.area.bottom + 1)
        cells = book.values(strip)
        step = 1 if all(is_blank(values[0]) for values in cells) else 0
        where, values = strip.cell(0, step), [cells[row - strip.top][step] for row in rows]
        header = as_text(cells[0][step])
        if not figures(values) or figures([cells[-1][step]]) or is_remark(header) or any(map(strip.overlap, read)):
            continue
        meant = _may_mean(UnreadColumn(header, where, values, []), table, inputs, scale_of(inputs))
        if meant and not any(links.explains(where._replace(row=row)) for row in rows[:3]):
            faults.bad_value(
                where,
                cells[0][step],
                f"The figures below stand beside the {table.spec.name} table. If they are its {one_of(meant)}, head "
                f'them so. If they have no bearing on the model, type "Note:" at the start of this cell.',
            )


def _may_mean(column: UnreadColumn, table: Table, inputs: Inputs, scale: Scale) -> list[str]:
    """The fields that the table lacks, and that this column has the words or the values of."""
    known = table.spec.columns
    absent = [name for name in known.fields if name not in table.headers]
    if (meant := known.near(column.header)) in absent and not known.find(column.header):
        return [meant]
    if table.spec.is_dates_alone and any(isinstance(value, SerialDate) for value in column.values):
        return absent
    within = known.within(column.header)
    if is_other_matter(column.header, known) and not set(within) & set(absent) & known.looks.keys():
        return []
    if any(
        name in table.headers and figures(entry.value for entry in table.column(name)) for name in within
    ) and not set(within) & set(absent):
        # Last year's rate, beside the rate.
        return []
    # A publisher's sizes and amounts in issue are round too, but are none of the user's limits.
    looks = {} if _is_pasted(table) else known.looks
    named = [name for name in within if name in absent and name in looks]
    worded = [number for number in map(figure_among_words, column.values) if abs(number) > 0]
    if not named and says_limit(column.header) and not is_past(column.header):
        named = [name for name in absent if name in looks and says_limit(name)]
    if named and any_figures(worded, scale) and not table.spec.is_published:
        return named
    held = {as_text(value).casefold() for value in column.values if not is_blank(value)}
    keyed = {other.spec.key: other for other in inputs.tables.values() if other is not table}
    return [
        name
        for name in absent
        if (name in looks and looks[name](column.values, scale))
        or (name in keyed and held & {as_text(entry.value).casefold() for entry in keyed[name].column(name)})
    ]


def _is_pasted(table: Table) -> bool:
    return table.spec.is_published and table.spec.key not in table.headers


def _note_unused(columns: list[UnreadColumn], table: Table) -> None:
    named = ", ".join(f'"{column.header}" at {column.where}' for column in columns)
    subject = f"The columns {named} are" if columns[1:] else f"The column {named} is"
    known = table.spec.columns
    is_helpful = len(known.fields) <= MOST_OFFERED and not is_other_matter(columns[0].header, known)
    choices = f" {table.spec.name} can have the columns {one_of(known.fields)}."
    note(
        f"{subject} not used.{choices * is_helpful}",
        columns[0].where if isinstance(columns[0].where, Cell) else None,
    )
