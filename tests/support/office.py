"""LibreOffice as an independent reader, calculator and printer of workbooks."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

_ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"""


def require_office():
    """Skips the test where LibreOffice is absent, but never on CI."""
    if shutil.which("soffice") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice (soffice) is not installed")


def convert(paths, suffix, folder):
    """Opens the files, recalculates every formula, and saves them into `folder`. Pass many: a start takes seconds."""
    require_office()
    paths = [Path(path) for path in paths]
    with tempfile.TemporaryDirectory() as profile:
        Path(profile, "user").mkdir()
        Path(profile, "user", "registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE)
        command = ["soffice", "--headless", "--norestore", f"-env:UserInstallation={Path(profile).as_uri()}"]
        command += ["--convert-to", suffix, "--outdir", str(folder), *map(str, paths)]
        subprocess.run(command, check=True, capture_output=True, timeout=180 + 10 * len(paths))
    converted = [Path(folder, f"{path.stem}.{suffix}") for path in paths]
    assert not [path.name for path in converted if not path.exists()], "LibreOffice could not open these"
    return converted


def recalculated(paths, folder):
    """Copies whose stored results are LibreOffice's own."""
    return convert(paths, "xlsx", folder)
