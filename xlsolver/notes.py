"""Notes: all that is passed over, assumed or doubted. They travel with the answer to wherever it is shown.

Code at any depth calls `note`. Whoever makes an answer does its work within `with Noting() as notes`.
"""

import logging
from contextvars import ContextVar
from typing import NamedTuple

_LOG = logging.getLogger("xlsolver")


class Note(NamedTuple):
    text: str
    cell: str | None = None
    """The cell or range that it is about, with its sheet."""

    def __str__(self) -> str:
        return self.text


class Noting:
    """Collects each note once, and passes it on to any collector around this one, and so in the end to the log.

    A `private` one passes nothing on. It is for reading again what the user has heard of already.
    """

    def __init__(self, private: bool = False) -> None:
        self._private, self.notes = private, list[Note]()

    def __enter__(self) -> list[Note]:
        self._outer, self._token = _current.get(), _current.set(self)
        return self.notes

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)

    def add(self, made: Note) -> None:
        if made not in self.notes:
            self.notes.append(made)
            if not self._private:
                _deliver(made, self._outer)


_current: ContextVar[Noting | None] = ContextVar("noting", default=None)


def note(text: str, cell: object = None) -> None:
    """`text` is whole sentences that name the cell and the cure. `cell` is a Cell or an Area, if there is one."""
    _deliver(Note(text, None if cell is None else str(cell)), _current.get())


def notes_so_far() -> list[Note]:
    """Those of the nearest collector, for a report that is drawn before the work ends."""
    return [] if (collector := _current.get()) is None else list(collector.notes)


def _deliver(made: Note, collector: Noting | None) -> None:
    if collector is None:
        _LOG.warning("%s", made.text)
    else:
        collector.add(made)
