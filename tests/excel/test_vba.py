"""The add-in as built: static checks of its VBA, and its ribbon."""

import re
import zipfile

import pytest
import pyvbaanalysis
from lxml import etree
from pyopenvba import ExcelFile
from pyopenvba.interpreter._parse import parse_module

from tests.support.books import cli
from tests.support.excel.windows import shipped_modules
from xlsolver.excel import sources
from xlsolver.excel.build import WINDOWS_PYTHON, settings_of, xlwings_file, xlwings_version
from xlsolver.excel.buttons import BUTTONS
from xlsolver.solving.templates import templates

SYSTEMS = {"64-bit": {}, "32-bit": {"Win64": 0}, "Mac": {"Mac": 1, "Win64": 0, "Win32": 0}}


def complaints(modules, constants):
    """Beyond 64-bit Windows, only modules with a directive can differ."""
    only = [name for name, source in modules.items() if "#If" in source] if constants else None
    if constants.get("Mac"):
        modules = modules | {"XlsolverOfTheMac": "Option Explicit\nSub AppleScriptTask(script, handler, text)\nEnd Sub"}
    kinds = pyvbaanalysis.ModuleSymbolKind
    given = [
        pyvbaanalysis.ModuleInput(name, kinds.STANDARD if name.startswith("Xlsolver") else kinds.DOCUMENT, source)
        for name, source in modules.items()
    ]
    system = pyvbaanalysis.ConditionalCompilationEnvironment({**pyvbaanalysis.DEFAULT_COMPILER_CONSTANTS, **constants})
    found = pyvbaanalysis.analyze_project(given, only=only, conditional_compilation=system, host="excel")
    return [f"{name}: {each.message}" for name, diagnostics in found.items() for each in diagnostics]


@pytest.fixture(scope="module")
def modules(addin):
    with ExcelFile(addin) as opened:
        assert opened.validate() == []
        return opened.vba_modules()


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_module_passes_the_static_checks(addin, modules, system):
    assert complaints(modules, SYSTEMS[system]) == []
    for name, source in shipped_modules(addin, mac=system == "Mac").items():
        parse_module(source, name=name)


def test_the_static_checks_can_fail(modules):
    broken = modules["XlsolverRibbon"].replace("RunButton button", "RunButon button")
    assert complaints({"XlsolverRibbon": broken, "XlsolverBridge": modules["XlsolverBridge"]}, {})


def test_the_source_suits_the_vba_editor(modules):
    for source in modules.values():
        assert source.isascii()
        assert max(map(len, source.split("\r\n"))) < 1024


def test_no_compiler_constant_is_negated(modules):
    """They are 1, not True, so Not leaves them true."""
    assert not re.search(r"(?im)^\s*#(Else)?If .*\bNot\b", "\n".join(modules.values()))


def test_the_files_in_vba_are_current():
    for name, text in sources.generated().items():
        assert (sources.folder() / name).read_text(encoding="utf-8") == text, "run: python -m xlsolver.excel.sources"


def test_the_ribbon_has_every_button_and_template(addin, modules):
    ribbon = etree.fromstring(zipfile.ZipFile(addin).read("customUI/customUI.xml"))
    tags, identifiers = ribbon.xpath("//@tag"), ribbon.xpath("//@id")
    assert {tag.partition(":")[0] for tag in tags} == set(BUTTONS)
    assert {f"new:{name}" for name in templates()} <= set(tags)
    assert len(set(identifiers)) == len(identifiers)
    for button in ribbon.iter("{*}button"):
        assert f"Public Sub {button.get('onAction')}(control As IRibbonControl)" in modules["XlsolverRibbon"]


def test_the_dll_is_declared_as_xlwings_declares_it(modules):
    def declarations(source):
        found = re.findall(r'Function XLPyDLLActivateAuto Lib "(.+?)" \((.*)\) As Long', source)
        return {(dll, *re.findall(r"(By\w+) \w+ As (\w+)", parameters)) for dll, parameters in found}

    ours = declarations(modules["XlsolverBridge"])
    assert len(ours) == 2
    assert ours == declarations(xlwings_file("xlwings_custom_addin.bas").read_text())
    assert xlwings_version() in modules["XlsolverBridge"]


def test_the_build_is_reproducible_and_names_no_path_of_its_own(tmp_path):
    for name in ("first.xlam", "second.xlam"):
        assert cli("addin", "build", "-o", tmp_path / name).status == 0
    built = (tmp_path / "first.xlam").read_bytes()
    assert built == (tmp_path / "second.xlam").read_bytes()
    assert settings_of(built) == {}
    with ExcelFile(tmp_path / "first.xlam") as opened:
        assert opened.vba_project().name == "xlsolver"


def test_a_build_can_name_its_python(tmp_path):
    python = r"%LOCALAPPDATA%\R&D <é>_x0041_\python.exe"
    assert cli("addin", "build", "-o", tmp_path, "--python", python).status == 0
    assert settings_of((tmp_path / "xlsolver.xlam").read_bytes()) == {WINDOWS_PYTHON: python}


@pytest.mark.parametrize("flags", [["-o", "plan.xlsx"], ["--python", "python.exe"], ["-o", "absent/a.xlam"]])
def test_a_bad_build_is_refused(tmp_path, monkeypatch, flags):
    monkeypatch.chdir(tmp_path)
    assert cli("addin", "build", *flags).status == 2
    assert list(tmp_path.iterdir()) == []
