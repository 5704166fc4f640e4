"""Runs a trial in a process of its own, where a library or a DLL can crash or hang without taking us along."""

import json
import subprocess
from pathlib import Path
from typing import NamedTuple

# A first start beside a virus scanner can take minutes.
_SECONDS_TO_ANSWER = 300
_MARK = "xlsolver: "
# Libraries may print too, so the trial's own lines are marked.
_SAY = f"import json\ndef say(*words): print('\\n{_MARK}' + json.dumps(words), flush=True)\n"


class Trial(NamedTuple):
    said: list[list[str]]
    failure: str
    """Empty if it ran to its end."""


def run_trial(python: Path, code: str, *arguments: str) -> Trial:
    """Starts Python with the flags that Excel gives it. `code` reports by calling `say` with some texts."""
    command = [str(python), "-E", "-P", "-c", _SAY + code, *arguments]
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS_TO_ANSWER)
    except OSError as error:
        return Trial([], f"Python could not be started ({error.strerror})")
    except subprocess.TimeoutExpired as error:
        return Trial(_said(error.stdout or b""), f"there was no answer in {_SECONDS_TO_ANSWER} seconds")
    last_words = done.stderr.decode(errors="replace").strip().splitlines()[-1:]
    failure = (last_words or [f"Python ended with the status {done.returncode}"])[0] if done.returncode else ""
    return Trial(_said(done.stdout), failure)


def _said(output: bytes) -> list[list[str]]:
    lines = output.decode(errors="replace").splitlines()
    return [json.loads(line.removeprefix(_MARK)) for line in lines if line.startswith(_MARK)]
