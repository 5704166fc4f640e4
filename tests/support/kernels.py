"""Runs a test on the interpreted and on the compiled simplex kernels."""

import pytest

from xlsolver.engine import jit


def use_kernels(monkeypatch, compiled):
    kernels = jit.load("simplex") if compiled else jit._group("simplex").interpreted
    monkeypatch.setattr(jit._group("simplex"), "fastest", kernels)


@pytest.fixture(params=["interpreted", "compiled"])
def either_kernels(request, monkeypatch):
    use_kernels(monkeypatch, request.param == "compiled")


def lose_fast_code(monkeypatch):
    for group in map(jit._group, ("simplex", "presolve", "interior")):
        monkeypatch.setattr(group, "fastest", group.interpreted)
        monkeypatch.setattr(group, "obstacle", "numba is not installed")
