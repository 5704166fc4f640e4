"""The rows under a header, told from the titles, settings and other tables that stand among them."""

import itertools
from collections.abc import Iterable, Sequence

from xlsolver.tables.blocks import Faults
from xlsolver.tables.dates import is_date
from xlsolver.tables.entries import NO_LIMIT_WORDS
from xlsolver.tables.remarks import is_set_aside
from xlsolver.tables.row_labels import label_style
from xlsolver.tables.specs import Header, TableSpec, header_key
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, Grid, as_text, is_blank

_SENTENCE_WORDS = 4
_ROWS_SAMPLED = 20


def read_body(
    book: Cells, header: Header, others: Sequence[Header], settings: Sequence[Cell], titles: Iterable[str] = ()
) -> tuple[Area, Grid]:
    """The cells down to the next header or the sheet's end. Titles, remarks and settings among them are made blank."""
    head = header.area
    below = [other.area.top for other in others if other.area.top > head.top and _shares_columns(other.area, head)]
    area = head._replace(top=head.top + 1, bottom=min(below, default=book.extent(head.sheet).bottom + 1) - 1)
    body = book.values(area) if area.height > 0 else []
    for cell in filter(area.holds, settings):
        body[cell.row - area.top] = _without_setting(body[cell.row - area.top], cell.column - area.left, header)
    if header.spec.required:
        # Remarks beside a table, in columns that are not read, do not make a caption a row.
        read = [place == 0 or bool(header.spec.columns.find(text)) for place, text in enumerate(header.texts)]
        core = [list(itertools.compress(values, read)) for values in body]
    else:
        # In a grid, only a row that lacks its first number can be a caption. A million cells are too many to look at.
        core = [values[:3] if isinstance(values[1], float) else values for values in body]
    for place in _captions(
        core,
        {*titles, *(header_key(other.spec.name) for other in others)},
        header.spec,
        bool(below),
        {cell.row - area.top for cell in settings if area.holds(cell)},
    ):
        body[place] = [None] * area.width
    return area, body


def _without_setting(values: list[CellValue], label: int, header: Header) -> list[CellValue]:
    """What is left beside a setting is a remark on it, unless it fills most of a row of the table."""
    rest = [None if label <= place <= label + 1 else value for place, value in enumerate(values)]
    read = [value for value, text in zip(rest, header.texts, strict=True) if header.spec.columns.find(text)]
    return rest if sum(not is_blank(value) for value in read) > 2 else [None] * len(values)


def refuse_other_table(area: Area, body: Grid, name: str, faults: Faults) -> None:
    """A table runs on to the next that we know, so one under other headers would be taken for more of its rows.

    It shows as a row of words, set apart, over figures or where the rows above have them. From there on,
    `body` is made blank.
    """
    has_figure = [False] * area.width
    for place, values in enumerate(body[:-1]):
        if place and type(values[-1]) is not float and sum(not is_blank(value) for value in body[place - 1]) <= 1:
            words = {at: value for at, value in enumerate(values) if not is_blank(value)}
            is_header = len(words) > 1 and all(map(_is_word, words.values()))
            below = body[place + 1]
            is_over_figures = (
                isinstance(below[at], float) or (has_figure[at] and not is_blank(below[at])) for at in list(words)[1:]
            )
            if is_header and any(is_over_figures):
                headers = ", ".join(map(as_text, words.values()))
                faults.add(
                    f"{area.cell(place, min(words))} starts a table headed {headers}, "
                    f"which is not known, under the {name} table. If it is part of the model, head it as the "
                    "template does. If not, move it to another sheet."
                )
                body[place:] = [[None] * area.width for _ in body[place:]]
                return
        if place < _ROWS_SAMPLED:
            has_figure = [had or isinstance(value, float) for had, value in zip(has_figure, values, strict=True)]


def _is_word(value: CellValue) -> bool:
    return isinstance(value, str) and not any(map(str.isdigit, value)) and header_key(value) not in NO_LIMIT_WORDS


def _shares_columns(one: Area, other: Area) -> bool:
    return one.left <= other.right and other.left <= one.right


def _lone_text(values: list[CellValue]) -> str | None:
    filled = [value for value in values if not is_blank(value)]
    return filled[0] if len(filled) == 1 and isinstance(filled[0], str) else None


def _captions(body: Grid, titles: set[str], spec: TableSpec, ends_at_header: bool, settings: set[int]) -> set[int]:
    """A lone text is a caption if it reads like one, or heads the next table. Otherwise it is a row with gaps."""
    filled = [place for place, values in enumerate(body) if not all(map(is_blank, values))]
    texts = {
        place: text
        for place in filled
        if type(body[place][-1]) is not float and (text := _lone_text(body[place])) is not None
    }
    found = {
        place
        for place, text in texts.items()
        if len(text.split()) >= _SENTENCE_WORDS
        or header_key(text) in titles | {"settings", "notes"}
        or spec.columns.find(text)
    }
    found |= {place for place in filled if is_set_aside(str(body[place][0])) and all(map(is_blank, body[place][2:]))}
    # A short title stands apart from the table, over a sentence or a setting.
    found |= {
        place
        for place, text in texts.items()
        if place - 1 not in filled
        and place
        and (place == filled[0] or label_style(text) != label_style(body[filled[0]][0]))
        and not is_date(text)
        and len(body[0]) > 1
        and (place + 1 in found or place + 1 in settings)
    }
    # A one-column table holds lone texts of its own.
    if ends_at_header and body and len(body[0]) > 1:
        tail = list(itertools.takewhile(texts.__contains__, reversed(filled)))
        set_apart = [place for place in tail if place > 0 and place - 1 not in filled]
        found |= {place for place in tail if set_apart and place >= max(set_apart)}
    return found
