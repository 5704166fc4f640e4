"""Imports each library that xlsolver declares, and says what is lost without those that some systems lack."""

import ctypes
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from xlsolver.excel.advice import install_packages, is_bundled
from xlsolver.excel.doctor.finding import Finding
from xlsolver.excel.doctor.trials import run_trial

WITHOUT = {
    "numba": "Large models go to HiGHS, which is slower on cash, bond and scenario models.",
    "ironcalc": "Excel's general functions, such as ROUND and EXP, are left for Excel to calculate.",
    "clarabel": "Solver models of variance, risk limits and Sharpe ratios get a local optimum, not a proven one.",
}
"""The libraries that xlsolver can do without."""

# Where the compiled parts are not loaded by the library's own name.
_MODULES = {"lxml": "lxml.etree", "scipy": "scipy.linalg scipy.optimize scipy.sparse", "rich": "rich.progress"}
_IMPORTS = """
import importlib, sys
for modules in sys.argv[1:]:
    try:
        for module in modules.split():
            importlib.import_module(module)
    except Exception as error:
        say((str(error).strip().splitlines() or [repr(error)])[-1])
    else:
        say("")
"""
_CPP_RUNTIME = "msvcp140"


def requirements() -> list[Requirement]:
    """For every system: see each one's marker."""
    return [Requirement(line) for line in metadata.requires("xlsolver") or () if "extra ==" not in line]


def examine_libraries(python: Path) -> Iterator[Finding]:
    """`python` has the same packages as this one."""
    try:
        declared = requirements()
    except metadata.PackageNotFoundError:
        yield Finding("xlsolver", f"is not installed in {python}", "In its folder, run: pip install .")
        return
    faults = _import_faults(python, [library.name for library in declared])
    yield Finding("Libraries", f"that load: {', '.join(name for name, fault in faults.items() if not fault)}")
    for library in declared:
        if finding := _judged(python, library, faults[library.name]):
            yield finding


def _import_faults(python: Path, names: list[str]) -> Mapping[str, str]:
    """After a library that ends the process, the rest get a new one."""
    faults: list[str] = []
    while left := names[len(faults) :]:
        trial = run_trial(python, _IMPORTS, *(_MODULES.get(name, name.replace("-", "_")) for name in left))
        faults += [fault for (fault,) in trial.said]
        if len(trial.said) < len(left):
            faults.append(trial.failure or "it ended Python")
    return dict(zip(names, faults, strict=True))


def _judged(python: Path, library: Requirement, fault: str) -> Finding | None:
    name, wanted, lost = library.name, f"{library.name}{library.specifier}", WITHOUT.get(library.name, "")
    version = _version(name)
    if version is None and library.marker is not None and not library.marker.evaluate():
        return Finding(name, f"is not made for this system and Python. {lost}".strip(), is_limit=True)
    if version is None:
        return Finding(name, f"is not installed. {lost}".strip(), install_packages(python, wanted, again=False))
    if not library.specifier.contains(version, prereleases=True):
        return Finding(name, f"is {version}, and we need {wanted}", install_packages(python, wanted, again=False))
    if not fault:
        return None
    if name == "numba" and (cure := _cpp_runtime_cure(python)):
        return Finding(name, f"cannot be loaded, since Windows lacks {_CPP_RUNTIME}.dll. {lost}", cure)
    # pip installs again all that the library needs, and would choose a numpy too new for numba.
    kept = [f"numpy=={_version('numpy')}"] if any(need.startswith("numpy") for need in _needs(name)) else []
    return Finding(name, f"cannot be loaded ({fault}). {lost}".strip(), install_packages(python, wanted, *kept))


def _version(name: str) -> str | None:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(name)
    return None


def _needs(name: str) -> list[str]:
    return [need for need in metadata.requires(name) or () if "extra ==" not in need]


def _cpp_runtime_cure(python: Path) -> str:
    """numba needs Microsoft's C++ library. llvmlite brings a copy under another name, in a folder that is searched."""
    if sys.platform == "win32" and not is_bundled(python):
        try:
            ctypes.WinDLL(f"{_CPP_RUNTIME}.dll")
        except OSError:
            files = (metadata.files("llvmlite") if _version("llvmlite") else None) or ()
            for copy in (Path(str(file.locate())) for file in files if file.match(f"{_CPP_RUNTIME}-*.dll")):
                target = copy.with_name(f"{_CPP_RUNTIME}.dll")
                return "" if target.exists() else f'Run: copy "{copy}" "{target}"'
            return "Ask IT to install the Microsoft Visual C++ Redistributable."
    return ""
