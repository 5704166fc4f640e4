"""All the checks, in order."""

import sys
from collections.abc import Iterator
from pathlib import Path

from xlsolver.errors import ModelError
from xlsolver.excel.doctor.finding import Finding
from xlsolver.excel.doctor.kernels import examine_kernels
from xlsolver.excel.doctor.libraries import WITHOUT, examine_libraries


def examine() -> Iterator[Finding]:
    """The libraries come first, since the other checks import them."""
    broken = set()
    for finding in examine_libraries(Path(sys.executable)):
        broken |= {finding.subject} if finding.cure else set()
        yield finding
    if broken - set(WITHOUT):
        yield Finding("The rest", "cannot be checked until that is mended", is_limit=True)
        return
    if "numba" not in broken:
        yield examine_kernels()
    yield from _examine_excel()


def _examine_excel() -> Iterator[Finding]:
    from xlsolver.excel.computer import Computer
    from xlsolver.excel.doctor.addin import examine_addin
    from xlsolver.excel.doctor.office import examine_office

    try:
        computer = Computer.current()
    except ModelError as error:
        yield Finding("Excel", "does not run on this system", str(error))
        return
    yield from examine_office(computer)
    yield from examine_addin(computer)
