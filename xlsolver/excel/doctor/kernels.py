"""Compiles the engine if need be, which is the cure for the usual fault."""

import importlib.util
import sys
from pathlib import Path

from xlsolver.engine import jit
from xlsolver.excel.advice import install_packages
from xlsolver.excel.doctor.finding import Finding
from xlsolver.excel.doctor.libraries import requirements
from xlsolver.notes import Noting


def examine_kernels() -> Finding:
    with Noting(private=True):
        jit.warm_up()
    if importlib.util.find_spec("numba") is None and not jit.load("simplex").compiled:
        return Finding("Fast solver", "needs numba, so large models go to HiGHS", is_limit=True)
    if not jit.load("simplex").compiled:
        wanted = [f"{each.name}{each.specifier}" for each in requirements() if each.name == "numba"]
        cure = install_packages(Path(sys.executable), *wanted)
        return Finding("Fast solver", f"cannot be prepared, because {jit.obstacle('simplex')}", cure)
    folder = jit.cache_folder()
    if not jit.is_cached("simplex"):
        cure = "Set the environment variable XLSOLVER_CACHE to a folder that you can write to."
        return Finding("Fast solver", f"cannot be kept in {folder}, so each start compiles it again", cure)
    return Finding("Fast solver", f"is compiled, in {folder}")
