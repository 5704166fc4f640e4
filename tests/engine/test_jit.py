"""Each test starts Python afresh, because what is loaded is a matter of the process."""

import os
import subprocess
import sys

import pytest

from tests.support.data import ROOT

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


def test_it_works_without_numba():
    script = """
import sys
sys.modules["numba"] = None
import numpy, xlsolver
solution = xlsolver.solve(numpy.ones(70), numpy.eye(70), 2, ">=")
print(solution.objective, solution.engine)
"""
    output, notices = finish(start(script))
    assert output == "140.0 dual" and "numba" in notices


@pytest.mark.parametrize(("solves", "imports_numba"), [(1, False), (2000, True)])
def test_tiny_models_are_interpreted_until_there_are_many(solves, imports_numba):
    script = f"""
import sys, xlsolver
for _ in range({solves}):
    ranges = xlsolver.solve([13, 23], [[5, 15], [4, 4]], [480, 160], sense="max").ranges
print(round(ranges.rhs_increase[0]), "numba" in sys.modules)
"""
    assert finish(start(script))[0] == f"120 {imports_numba}"
