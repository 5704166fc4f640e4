"""Runs a test on the interpreted and on the compiled simplex kernels."""

import pytest

from xlsolver.engine import jit


def use_kernels(monkeypatch, compiled):
    kernels = jit.load("simplex") if compiled else jit._group("simplex").interpreted
    monkeypatch.setattr(jit._group("simplex"), "fastest", kernels)


@pytest.fixture(params=["interpreted", "compiled"])
def either_kernels(request, monkeypatch):
    use_kernels(monkeypatch, request.param == "compiled")
