"""One file's work, and what comes of it. Both carry the file's bytes, so a worker needs no shared disk."""

from typing import NamedTuple

from xlsolver.modelling.sheet_model import Options
from xlsolver.program import Status


class Job(NamedTuple):
    name: str
    data: bytes
    options: Options
    timeout: float


class ModelRow(NamedTuple):
    """One model in the summary."""

    sheet: str
    status: str
    objective: float | None
    engine: str
    message: str


class Product(NamedTuple):
    lines: list[ModelRow]
    solved_copy: bytes | None = None


def failure(message: str) -> Product:
    return Product([ModelRow("", Status.ERROR, None, "", message)])
