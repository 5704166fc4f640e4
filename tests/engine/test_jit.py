"""Each test starts Python afresh, because what is loaded is a matter of the process."""

import os
import subprocess
import sys

import numpy as np
import pytest

from tests.support.data import ROOT
from xlsolver.engine import jit
from xlsolver.engine.kernels.simplex.given import Given

GROUP = """
from xlsolver.engine.kernels.memory import Reals, Workspace, reals

__all__ = ["lay_out", "total"]


class Sums(Workspace):
    seen: Reals


def lay_out(sums: Sums, count: int) -> None:
    sums.seen = reals(sums, count)


def total(sums: Sums, i: int) -> float:
    sums.seen[i] += 1.5
    return sums.seen[i]
"""
USE_GROUP = """
import sys
from xlsolver.engine import jit, kernels
kernels.__path__.append(sys.argv[1])
from xlsolver.engine.kernels.trial import Sums
group = jit.load("trial")
sums = group.workspace(Sums, group.lay_out, 3)
group.total(sums, 2)
print(group.compiled, group.total(sums, 2))
"""


def start(script, *arguments, **environment):
    command = [sys.executable, "-B", "-c", script, *map(str, arguments)]
    variables = {**os.environ, **{name: str(value) for name, value in environment.items()}}
    return subprocess.Popen(command, cwd=ROOT, env=variables, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def finish(process):
    output, notices = process.communicate(timeout=600)
    assert process.returncode == 0, notices
    return output.strip(), notices


def install(folder, source=GROUP):
    (folder / "trial").mkdir(parents=True)
    (folder / "trial" / "__init__.py").write_text(source, encoding="utf-8")
    return folder


def test_the_cache_follows_the_source_wherever_it_lies_and_survives_damage(tmp_path):
    cache, first = tmp_path / "cache", install(tmp_path / "first")
    together = [finish(process) for process in [start(USE_GROUP, first, XLSOLVER_CACHE=cache) for _ in range(2)]]
    assert [output for output, _ in together] == ["True 3.0"] * 2
    assert any("Compiling" in notices for _, notices in together)
    assert finish(start(USE_GROUP, install(tmp_path / "copy"), XLSOLVER_CACHE=cache)) == ("True 3.0", "")

    (stored,) = cache.glob("*.bin")
    stored.write_bytes(stored.read_bytes()[:-99])
    output, notices = finish(start(USE_GROUP, first, XLSOLVER_CACHE=cache))
    assert output == "True 3.0" and "Compiling" in notices

    edited = install(tmp_path / "edited", GROUP.replace("1.5", "2.5"))
    assert finish(start(USE_GROUP, edited, XLSOLVER_CACHE=cache))[0] == "True 5.0"


def test_it_works_with_no_folder_to_write_to(tmp_path):
    (tmp_path / "file").touch()
    output, notices = finish(start(USE_GROUP, install(tmp_path), XLSOLVER_CACHE=tmp_path / "file" / "cache"))
    assert output == "True 3.0" and "XLSOLVER_CACHE" in notices


BREAKAGES = {
    "not installed": 'sys.modules["numba"] = None',
    "cannot be loaded": 'sys.modules["llvmlite.binding"] = None',
    "does not work as expected": "import numba.core.compiler; del numba.core.compiler.compile_extra",
}


@pytest.mark.parametrize("cause", BREAKAGES)
def test_without_a_working_numba_large_models_go_to_highs_with_a_note(cause, tmp_path):
    script = f"""
import sys
{BREAKAGES[cause]}
import numpy, xlsolver
tiny, large = (xlsolver.solve(numpy.ones(size), numpy.eye(size), 2, ">=") for size in (7, 70))
print(tiny.engine, tiny.notes, large.objective, large.engine, large.ranges.rhs_decrease[0], *large.notes)
"""
    output, _ = finish(start(script, XLSOLVER_CACHE=tmp_path))
    assert output.startswith("dual [] 140.0 highs 2.0 HiGHS solved") and cause in output


@pytest.mark.parametrize(("solves", "is_loaded"), [(1, False), (2000, True)])
def test_tiny_models_are_interpreted_until_there_are_many_and_loading_needs_no_numba(solves, is_loaded):
    jit.load("simplex")
    script = f"""
import sys, xlsolver
for _ in range({solves}):
    ranges = xlsolver.solve([13, 23], [[5, 15], [4, 4]], [480, 160], sense="max").ranges
print(round(ranges.rhs_increase[0]), "llvmlite" in sys.modules, "numba" in sys.modules)
"""
    assert finish(start(script))[0] == f"120 {is_loaded} False"


@pytest.mark.parametrize(
    "unfit", [np.zeros(2), np.zeros(2, np.int64), np.zeros(4, np.int32)[::2], np.zeros((1, 2), np.int32), [0, 0], None]
)
def test_compiled_code_refuses_an_array_of_the_wrong_kind(unfit):
    kernels = jit.load("simplex")
    given, fit = kernels.record(Given), np.zeros(2, np.int32)
    assert kernels.give_matrix(given, 1, np.int32(1), fit, fit, np.zeros(2)) is None
    with pytest.raises((TypeError, ValueError)):
        kernels.give_matrix(given, 1, 1, unfit, fit, np.zeros(2))
    with pytest.raises(TypeError):
        kernels.give_matrix(given, 1, 1)
