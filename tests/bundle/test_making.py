"""Making a bundle, from a made-up Python and made-up wheels. tests/windows installs a real one."""

import struct
import zipfile

import pytest
from packaging.requirements import Requirement

from tests.support.books import cli
from xlsolver.bundle import layout, making

X64, ARM = 0x8664, 0xAA64
NEEDS = ["top>=1", "base", "fast; python_version < '3.14'", "unix; sys_platform != 'win32'"]


def windows_program(machine=X64, linker=0):
    return b"MZ".ljust(0x3C) + struct.pack("<I4sH20xBB", 0x40, b"PE\0\0", machine, 14, linker)


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def python_files(machine=X64, minor=13, inside=""):
    names = (
        "python.exe",
        "python3.dll",
        "vcruntime140.dll",
        "LICENSE.txt",
        f"{inside}_ctypes.pyd",
        f"{inside}libffi-8.dll",
    )
    return dict.fromkeys(names, "") | {f"python3{minor}.dll": windows_program(machine)}


def wheel(folder, name, version, needs=(), files=None):
    about = f"{name}-{version}.dist-info"
    text = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n" + "".join(
        f"Requires-Dist: {n}\n" for n in needs
    )
    own = {f"{about}/METADATA": text, f"{about}/WHEEL": "Wheel-Version: 1.0\n", f"{name}/__init__.py": version}
    zipped(folder / f"{name}-{version}-py3-none-any.whl", own | (files or {f"{about}/licenses/LICENSE": name}))


@pytest.fixture
def make(tmp_path, monkeypatch):
    (wheels := tmp_path / "wheels").mkdir()
    needs = [
        "base<2",
        "win[more]; platform_system == 'Windows'",
        "mac; platform_system == 'Darwin'",
        "x; extra == 'all'",
    ]
    files = {
        "top/tests/test_a.py": "",
        "top/a.pyi": "",
        "top/licenses/__init__.py": "",
        "top/vendored/LICENSE.md": "theirs",
        "top-1.0.data/data/top.dll": "",
        "top-1.0.data/scripts/top": "",
        "top.libs/msvcp140-new.dll": windows_program(linker=44),
        "top.libs/msvcp140-old.dll": windows_program(linker=40),
    }
    wheel(wheels, "top", "1.0", needs, files)
    wheel(wheels, "win", "1.0", ["more; extra == 'more'"])
    wheel(wheels, "more", "1.0", files={"more/data.txt": ""})
    for name, version in ("base", "1.0"), ("base", "2.0"), ("fast", "1.0"):
        wheel(wheels, name, version)
    monkeypatch.setattr(making, "requirements", lambda: list(map(Requirement, NEEDS)))

    def run(out="out", files=None):
        python = zipped(tmp_path / "python.zip", python_files() if files is None else files)
        return cli("addin", "bundle", "-o", tmp_path / out, "--python", python, "--wheels", wheels)

    return run


def test_a_bundle_holds_what_windows_needs_and_says_what_that_is(make, tmp_path):
    assert "Python 3.13 for win_amd64" in make("a bundle é.zip").out
    zipfile.ZipFile(tmp_path / "a bundle é.zip").extractall(out := tmp_path / "unpacked")
    assert {path.name for path in out.iterdir()} == {"Install.cmd", "Uninstall.cmd", "Read me.txt", "program"}
    files = {name: path.read_bytes() for name, path in layout.files_in(out / "program")}
    hashes = {name: layout.digest(data) for name, data in files.items() if name != layout.HASHES}
    assert layout.read_hashes(out / "program") == hashes

    listed = [line.split() for line in files["versions.txt"].decode().splitlines() if not line.startswith("#")]
    assert [pin for pin, _ in listed] == ["base==1.0", "fast==1.0", "more==1.0", "top==1.0", "win==1.0"]
    assert listed[0][1].endswith(layout.digest((tmp_path / "wheels" / "base-1.0-py3-none-any.whl").read_bytes()))
    licensed = {name.split("/")[1] for name in files if name.startswith("licences/")}
    assert licensed == {"Python", "xlsolver", "base", "fast", "more", "top", "win"}

    own = {name.removeprefix("Lib/site-packages/top/") for name in files if "site-packages/top/" in name}
    assert own == {"__init__.py", "licenses/__init__.py", "vendored/LICENSE.md"}
    assert {"top.dll", "Lib/site-packages/xlsolver/excel/vba/XlsolverBridge.bas"} <= set(files)
    assert files["msvcp140.dll"] == windows_program(linker=44)
    assert b"import site" not in files["python313._pth"]
    script = (out / "Install.cmd").read_bytes()
    assert script.count(b"\n") == script.count(b"\r\n") > 0


def test_a_full_python_replaces_an_earlier_bundle(make, tmp_path):
    layout.put(earlier := tmp_path / "out" / "program" / "earlier", b"")
    layout.write_hashes(earlier.parent)
    unused = ["Lib/test/a.py", "Lib/site-packages/pip/a.py", "Lib/__pycache__/os.pyc", "DLLs/_tkinter.pyd", "Doc/a"]
    files = python_files(minor=14, inside="DLLs/") | dict.fromkeys(["Lib/os.py", "Lib/venv/python.exe", *unused], "")
    assert make(files={f"tools/{name}": data for name, data in files.items()}).status == 0
    names = set(dict(layout.files_in(earlier.parent)))
    assert {"Lib/os.py", "DLLs/_ctypes.pyd", "python.exe"} <= names
    assert not names & {*unused, "earlier", "Lib/site-packages/fast/__init__.py"}


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"bin/python": ""}, "holds no python.exe"),
        (python_files(ARM), "not for x64"),
        (python_files(minor=10), "needs 3.11"),
        ({"python.exe": ""}, "lacks vcruntime140.dll"),
        (python_files() | {"../up.dll": ""}, "outside the bundle"),
    ],
)
def test_an_unfit_python_is_refused(make, tmp_path, files, said):
    run = make(files=files)
    assert (run.status, said in run.err) == (2, True)
    assert {path.name for path in tmp_path.iterdir()} == {"wheels", "python.zip"}


def test_a_missing_wheel_is_named_and_the_earlier_zip_stays(make, tmp_path):
    (tmp_path / "out.zip").write_text("earlier")
    (tmp_path / "wheels" / "fast-1.0-py3-none-any.whl").unlink()
    run = make("out.zip")
    assert (run.status, "fast" in run.err, (tmp_path / "out.zip").read_text()) == (2, True, "earlier")


@pytest.mark.parametrize(("out", "said"), [("wheels", "other than a bundle"), ("absent/out", "does not exist")])
def test_an_unfit_place_is_refused(make, out, said):
    assert said in make(out).err
