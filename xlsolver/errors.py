"""The one exception that bad input raises."""

from collections.abc import Iterable


class ModelError(ValueError):
    """Bad input. Each of `faults` is a sentence that says where, what and how to mend it."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


def one_of(choices: Iterable[str]) -> str:
    """Words a list for a message: 'a, b or c'."""
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last
