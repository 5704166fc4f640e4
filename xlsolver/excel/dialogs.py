"""What an action can tell or ask the user."""

from collections.abc import Sequence

from xlsolver.errors import ModelError
from xlsolver.excel.host import Host, area_at
from xlsolver.workbook.address import Area

_TITLE = "xlsolver"
# A taller dialog pushes its OK button off the screen.
_MOST_LINES, _MOST_CHARACTERS = 28, 2400
_LONGEST_PROMPT = 255


class Cancelled(Exception):
    """The user backed out. Nothing is written, and nothing more is said."""


class Dialogs:
    """Each question raises Cancelled if the user cancels it."""

    def __init__(self, host: Host) -> None:
        self._host = host

    def tell(self, text: str, notes: Sequence[str] = (), is_fault: bool = False) -> None:
        self._host.app.alert(_with_notes(text, notes), _TITLE, "ok", "critical" if is_fault else "info")

    def confirm(self, question: str) -> None:
        if self._host.app.alert(_fitted(question), _TITLE, "ok_cancel", "critical") != "ok":
            raise Cancelled

    def selection(self) -> Area:
        if not (selected := self._host.job("selection")):
            raise ModelError("No cells are selected. Select them, and click again.")
        return _area(*selected[0])

    def ask_area(self, prompt: str, suggest_selection: bool = False) -> Area:
        selected = self._host.job("selection") if suggest_selection else []
        return _area(*self._ask("ask range", prompt[:_LONGEST_PROMPT], selected[0][1] if selected else ""))

    def ask_number(self, prompt: str, suggested: float) -> float:
        return float(*self._ask("ask number", prompt[:_LONGEST_PROMPT], suggested))

    def choose(self, prompt: str, choices: Sequence[str]) -> int:
        """The place of the choice, from 0. The user types its number or its words."""
        listed = "\n".join(f"{number}   {choice}" for number, choice in enumerate(choices, 1))
        while typed := self._ask("ask text", f"{prompt} Type its number.\n\n{listed}", "1")[0].strip():
            for spellings in ([str(place + 1) for place in range(len(choices))], list(map(str.casefold, choices))):
                if typed.casefold() in spellings:
                    return spellings.index(typed.casefold())
        raise Cancelled

    def _ask(self, job: str, prompt: str, suggested: str | float) -> list[str]:
        if not (answer := self._host.job(job, "", prompt, suggested)):
            raise Cancelled
        return answer[0]


def _area(sheet: str, address: str, is_in_this_book: str) -> Area:
    if not is_in_this_book:
        raise ModelError(f"{address} on the sheet {sheet} is in another workbook. Select cells in this one.")
    return area_at(sheet, address)


def _with_notes(text: str, notes: Sequence[str]) -> str:
    """Neither crowds the other out: each is sure of half the room."""
    noted = "\n".join(f"Note: {each}" for each in notes)
    parts = (_fitted(own, max(1 - _share(other), 0.5)) for own, other in ((text, noted), (noted, text)))
    return "\n\n".join(filter(None, parts))


def _share(text: str) -> float:
    """Of the room in a dialog."""
    return max(len(text.splitlines()) / _MOST_LINES, len(text) / _MOST_CHARACTERS)


def _fitted(text: str, share: float = 1.0) -> str:
    most_lines, most_characters = round(share * _MOST_LINES), round(share * _MOST_CHARACTERS)
    lines = text.splitlines()
    shown = "\n".join(lines[:most_lines])
    if len(shown) > most_characters:
        shown = shown[:most_characters].rpartition("\n")[0] or shown[:most_characters] + "…"
    left_out = len(lines) - len(shown.splitlines())
    return f"{shown}\n… and {left_out:,} more." if left_out > 0 else shown
