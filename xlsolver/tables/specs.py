"""Tables as people keep them, and the words by which their columns and settings are known."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import NamedTuple

from xlsolver.spellings import squeeze
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.values import CellValue, is_blank

_ASIDE = re.compile(r"[(\[][^)\]]*[)\]]|\s(?:in\s)?%$")


@lru_cache(maxsize=65_536)
def header_key(text: str) -> str:
    """The letters and digits of a header, without what stands in brackets."""
    if text.isascii() and (plain := text.replace(" ", "")).isalnum():
        return plain.lower()
    return "".join(filter(str.isalnum, squeeze(_ASIDE.sub("", text.strip()))))


def _words(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", _ASIDE.sub("", text).casefold()))


class Scale(NamedTuple):
    """What a model's own figures are like, for a `Look` to compare with."""

    typical: float = 0.0
    periods: Collection[str] = ()
    first_day: float = 0.0
    last_day: float = 0.0


Look = Callable[[Sequence[CellValue], Scale], bool]
"""Whether these values could be a certain field's. `tables.looks` has the usual ones."""


class Vocabulary:
    """Maps each spelling to its field. A field is named by its first spelling, and `|` parts the others.

    A field whose absence would change the answer in silence has one of `looks`. `akin` are words that suggest a field
    without being its name, as a fee suggests a threshold.
    """

    def __init__(
        self, *fields: str, looks: Mapping[str, Look] | None = None, akin: Mapping[str, str] | None = None
    ) -> None:
        self.fields = [spellings.split("|")[0] for spellings in fields]
        self.looks, self._akin = looks or {}, akin or {}
        self._spellings = fields
        self._by_key = {
            header_key(spelling): name
            for name, spellings in zip(self.fields, fields, strict=True)
            for spelling in spellings.split("|")
        }

    def extended(self, *fields: str) -> "Vocabulary":
        """With further fields, or further spellings of those that it has."""
        merged = dict(zip(self.fields, self._spellings, strict=True))
        for spellings in fields:
            name = spellings.split("|")[0]
            merged[name] = merged.get(name, name) + spellings.removeprefix(name)
        return Vocabulary(*merged.values(), looks=self.looks, akin=self._akin)

    def find(self, text: str) -> str | None:
        return self._by_key.get(header_key(text))

    def rank(self, text: str) -> int:
        """Where a known spelling stands in the list."""
        return list(self._by_key).index(header_key(text))

    def within(self, text: str) -> list[str]:
        """The fields that have a spelling among the words of this text, as Minimum cash is in Minimum cash level."""
        words = _words(text)
        return [name for name, spellings in self._spelt.items() if any(spelling <= words for spelling in spellings)]

    def touches(self, text: str) -> bool:
        """Whether the text shares a word with a field that has a look, as Max exposure does with Exposure limit."""
        return any(_words(text) & spelling for name in self.looks for spelling in self._spelt[name])

    def suggested_by(self, text: str) -> list[str]:
        return [name for name, words in self._akin.items() if _words(words) & _words(text)]

    def has_word(self, word: str) -> bool:
        return any(word in spelling for spellings in self._spelt.values() for spelling in spellings)

    @cached_property
    def _spelt(self) -> dict[str, list[frozenset[str]]]:
        return {
            name: list(map(_words, each.split("|"))) for name, each in zip(self.fields, self._spellings, strict=True)
        }

    def near(self, text: str) -> str | None:
        """The field that this is probably a misspelling of."""
        key = header_key(text)
        # Balance is not Min balance misspelt.
        matches = [match for match in get_close_matches(key, self._by_key, 1, 0.82) if not match[3:].endswith(key)]
        return self._by_key[matches[0]] if matches else None


@dataclass(frozen=True)
class TableSpec:
    name: str
    columns: Vocabulary
    required: Sequence[Sequence[str]]
    """A table has at least one column of each group."""
    is_published: bool = False
    """It is often pasted from a list with many columns. Of two that mean one field, the earlier spelling is read."""
    incidental: Collection[str] = ()
    """Fields that many kinds of table have, such as Currency. They do not tell which kind this is."""
    comes_with: str = ""
    """It is looked for only where another table has this field."""
    is_closed: bool = False
    """Tables of other kinds share its headers, so it is known only with no further columns of figures."""
    headed_from: str = ""
    """The table whose names may head further columns of this one."""
    also_keyed_by: Sequence[str] = ()
    """Fields of other tables whose entries may label its rows too."""

    @property
    def key(self) -> str:
        """The field that labels a row."""
        return self.columns.fields[0]

    @property
    def is_by_period(self) -> bool:
        return self.columns.find("Date") == self.key

    @property
    def is_dates_alone(self) -> bool:
        return self.columns.fields[1:] == ["Date"]

    def telling(self, texts: Iterable[str]) -> int:
        """How many of these headers speak for this kind of table."""
        return len(set(map(self.columns.find, texts)) - {None, *self.incidental})

    def lacking(self, fields: Sequence[str | None]) -> list[Sequence[str]]:
        return [group for group in self.required if not any(name in fields for name in group)]


class Header(NamedTuple):
    spec: TableSpec
    area: Area
    texts: list[str]


class Entry(NamedTuple):
    """One value, and how a message names its place."""

    value: CellValue
    where: str
    header: str = ""
    """As typed, since it may give a unit."""
    cell: Cell | None = None

    @property
    def is_blank(self) -> bool:
        return is_blank(self.value)


class UnreadColumn(NamedTuple):
    header: str
    where: str | Cell
    values: list[CellValue]
    """One for each row of its table."""
    cells: list[Cell]
    """The first few that are filled, if the table is on a sheet."""


@dataclass
class Table:
    spec: TableSpec
    place: str
    """Where its header is."""
    headers: Mapping[str, str]
    rows: list[dict[str, Entry]]
    """Each has an entry for every field of the spec. Those of absent columns are blank."""
    area: Area | None = None
    unread: list[UnreadColumn] = field(default_factory=list)

    def column(self, name: str) -> list[Entry]:
        return [row[name] for row in self.rows]


@dataclass
class Inputs:
    """All that a planner reads, from sheets or from DataFrames."""

    place: str
    tables: dict[str, Table] = field(default_factory=dict)
    settings: dict[str, Entry] = field(default_factory=dict)

    def rows(self, spec: TableSpec) -> list[dict[str, Entry]]:
        return self.tables[spec.name].rows if spec.name in self.tables else []

    def setting(self, name: str) -> Entry:
        return self.settings.get(name, Entry(None, f'The setting "{name}" of {self.place}'))

    @cached_property
    def values(self) -> list[CellValue]:
        entries = [entry for table in self.tables.values() for row in table.rows for entry in row.values()]
        return [entry.value for entry in (*entries, *self.settings.values())]

    def sources(self) -> list[tuple[str, Area]]:
        tables = [(name, table.area) for name, table in self.tables.items() if table.area]
        return tables + [(name, entry.cell.area()) for name, entry in self.settings.items() if entry.cell]
