"""Takes a template apart into its settings and tables, and changes it as users do.

Each change returns the words of which a refusal must name one. One that returns none must not be refused.
"""

from dataclasses import dataclass, field

from xlsolver.workbook.values import is_blank

FOREIGN = ("Spalte", "Colonne", "Valore", "Kolumna")
SQUARES = ("Bid", "Ask", "Covariance", "Correlation")


@dataclass
class Part:
    """A table with its captions, or with no `headers` a block of settings."""

    captions: list
    headers: list
    rows: list
    sheet: str

    def lines(self):
        return [*self.captions, *([self.headers] if self.headers else []), *self.rows]


@dataclass
class Layout:
    home: str
    parts: list
    margin: int = 0
    extra_sheets: dict = field(default_factory=dict)

    @classmethod
    def of(cls, home, rows):
        blocks = [[]]
        for row in rows:
            while row and is_blank(row[-1]):
                row = row[:-1]
            blocks[-1].append(row) if row else blocks.append([])
        parts = []
        for number, block in enumerate(filter(None, blocks)):
            if number == 1 and all(len(row) <= 2 for row in block):
                parts.append(Part([], [], [[*row, None][:2] for row in block], home))
                continue
            top = next((place for place, row in enumerate(block) if len(row) > 1), len(block))
            headers = block[top] if block[top:] else []
            rows = [[*row, *[None] * (len(headers) - len(row))] for row in block[top + 1 :]]
            parts.append(Part(block[:top], headers, rows, home))
        return cls(home, parts)

    @property
    def tables(self):
        return [part for part in self.parts if part.headers and part.rows]

    @property
    def settings(self):
        return next(part for part in self.parts if part.rows and not part.headers)

    def sheets(self):
        sheets = {self.home: []}
        for part in self.parts:
            sheets.setdefault(part.sheet, []).extend([*([None] * self.margin + row for row in part.lines()), [], []])
        return sheets | self.extra_sheets


def _insert_column(table, place, header, values):
    for row, value in zip([table.headers, *table.rows], [header, *values], strict=True):
        row.insert(place, value)


def _title(table):
    return table.captions[0][0] if table.captions else table.headers[0]


def reorder_columns(layout, random):
    """A grid keeps its labels on the left, and periods keep their order."""
    table = random.choice([table for table in layout.tables if isinstance(table.headers[-1], str)])
    first = int(table.headers[0] in ("Scenario", *SQUARES))
    order = [*range(first), *random.sample(range(first, len(table.headers)), len(table.headers) - first)]
    table.headers, *table.rows = ([row[place] for place in order] for row in (table.headers, *table.rows))


def reorder_parts(layout, random):
    random.shuffle(layout.parts)
    random.shuffle(layout.settings.rows)


def indent(layout, random):
    layout.margin = random.randint(1, 3)


def add_text_column(layout, random):
    table = random.choice([table for table in layout.tables if table.headers[0] not in SQUARES] or [None])
    if table:
        values = [random.choice(("Treasury", "Back office")) for _ in table.rows]
        _insert_column(table, random.randint(1, len(table.headers)), random.choice(("Owner", "Comment")), values)


def add_code_column(layout, random):
    table = random.choice(layout.tables)
    _insert_column(table, len(table.headers), "Ref", [random.randint(100_001, 999_999) for _ in table.rows])


def add_unrelated_sheet(layout, random):
    layout.extra_sheets["Staff"] = [["Team", "People", "Budget"], ["Sales", 12, 900_000], ["Legal", 3, 250_000]]


def add_remark_among_settings(layout, random):
    layout.settings.rows.append(random.choice((["Prepared by", "Treasury"], ["Note: turnover", 5_000_000])))


def add_column_of_figures(layout, random):
    table = random.choice(layout.tables)
    # With no prices to go by, any column of figures is an instrument.
    if "Target" not in table.headers:
        _insert_column(table, len(table.headers), "Volume", [random.randint(1_000, 9_000_000) for _ in table.rows])
    return ["Volume", "no other column of figures"]


def add_unrelated_table(layout, random):
    table = Part([], ["Team", "People"], [["Sales", 12], ["Legal", 3]], layout.home)
    layout.parts.insert(random.randint(0, len(layout.parts)), table)
    return ["Team"]


def add_total_row(layout, random):
    table = random.choice([table for table in layout.tables if len(table.rows) > 2] or [None])
    if table:
        columns = list(zip(*table.rows, strict=True))[1:]
        sums = [sum(column) if all(type(value) is float for value in column) else None for column in columns]
        if not any(sums):
            return None
        table.rows.append([label := random.choice(("Total", "Summe", "合計")), *sums])
        return [label]
    return None


def rename_column(layout, random):
    table = random.choice(layout.tables)
    place = random.randrange(len(table.headers))
    old, table.headers[place] = table.headers[place], random.choice(FOREIGN)
    return [str(old), table.headers[place], _title(table)]


def rename_all_columns(layout, random):
    table = random.choice(layout.tables)
    old, table.headers = (
        table.headers,
        [
            f"{random.choice(FOREIGN)} {letter}"
            for letter, _ in zip("abcdefghijklmnopqrstuvwxyz", table.headers, strict=False)
        ],
    )
    return [*map(str, old), *FOREIGN, _title(table), _title(table).lower()]


def rename_setting(layout, random):
    row = random.choice(layout.settings.rows)
    old, row[0] = row[0], "Vorgabe"
    return [old, "Vorgabe"]


def move_table(layout, random):
    table = random.choice(layout.tables)
    table.sheet = "Elsewhere"
    return ["Elsewhere", _title(table)]


def move_and_rename_table(layout, random):
    table = random.choice(layout.tables)
    table.sheet, old = "Elsewhere", table.headers[0]
    table.headers[0] = random.choice(FOREIGN)
    return ["Elsewhere", str(old)]


def move_setting(layout, random):
    rows = layout.settings.rows
    row = rows.pop(random.randrange(len(rows)))
    layout.parts.append(Part([], [], [row], random.choice(("Elsewhere", "Settings"))))
    return [row[0]]


CHANGES = (
    reorder_columns, reorder_parts, indent, add_text_column, add_code_column, add_unrelated_sheet,
    add_remark_among_settings, add_column_of_figures, add_unrelated_table, add_total_row, rename_column,
    rename_all_columns, rename_setting, move_table, move_and_rename_table, move_setting,
)  # fmt: skip
