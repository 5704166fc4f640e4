"""Decides whether a fresh copy of the program is fit to be put in place."""

import subprocess
from contextlib import suppress

from xlsolver.bundle.home import Home
from xlsolver.errors import ModelError
from xlsolver.excel.computer import Computer, as_the_dll_needs
from xlsolver.excel.doctor.libraries import WITHOUT, examine_libraries
from xlsolver.excel.doctor.links import COM_LINKS, examine_com, examine_solve

_SECONDS_FOR_DOCTOR = 900


def try_copy(new: Computer, earlier: Home) -> None:
    """Raises ModelError if it is not. A part that xlsolver can do without may fail, unless it works in `earlier`."""
    findings = [*examine_libraries(new.python), examine_solve(new, new.python)]
    if earlier.is_installed:
        findings += examine_com(new, as_the_dll_needs(new.python), new.python.parent)
    faults = {finding.subject: finding for finding in findings if finding.cure}
    spared = set(faults) & {*WITHOUT, *COM_LINKS}
    if spared and earlier.is_installed:
        spared = _failing_too(spared, earlier)
    if fatal := [f"{subject} {fault.detail}" for subject, fault in faults.items() if subject not in spared]:
        cure = f"Ask IT to let the programs and DLLs in {new.python.parents[1]} run, and show them these lines."
        raise ModelError(*fatal, cure)


def _failing_too(subjects: set[str], earlier: Home) -> set[str]:
    """By its own doctor, which knows its own versions. One that cannot run is no better than the copy."""
    with suppress(OSError, subprocess.TimeoutExpired):
        command = [str(earlier.python), "-I", "-m", "xlsolver", "doctor"]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS_FOR_DOCTOR)
        passed = [line for line in done.stdout.decode(errors="replace").splitlines() if line.startswith("ok")]
        return {subject for subject in subjects if not any(subject in line for line in passed)}
    return subjects
