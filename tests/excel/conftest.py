from functools import partial

import platformdirs
import pytest

from tests.support.excel.emulator import Excel
from tests.support.two_products import two_products
from xlsolver.excel.build import DLL_FOLDER, MAC_PYTHON, WINDOWS_PYTHON, build

SETTINGS = {WINDOWS_PYTHON: r"C:\Tools\xl solver\Scripts\python.exe", MAC_PYTHON: "/Users/o'neil/xl solver/python"}


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlsolver.xlam"
    path.write_bytes(build(SETTINGS | {DLL_FOLDER: r"C:\Tools\dll"}))
    return path


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda *given, **named: tmp_path / "cache")


@pytest.fixture(params=["windows", "mac"])
def open_excel(request, addin):
    return partial(Excel, addin, mac=request.param == "mac")


@pytest.fixture
def brewery(addin, tmp_path):
    return Excel(addin, two_products(tmp_path / "brewery.xlsx"))
