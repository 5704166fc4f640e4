"""What a check found."""

import textwrap
from collections.abc import Iterable
from typing import NamedTuple


class Finding(NamedTuple):
    subject: str
    detail: str
    cure: str = ""
    """Empty if nothing needs mending."""
    is_limit: bool = False
    """Something is slower or missing on this kind of computer, and nothing can mend that."""


def show(findings: Iterable[Finding]) -> bool:
    """Prints each as it is found. True if none needs mending."""
    is_well = True
    for subject, detail, cure, is_limit in findings:
        print(f"{'MEND' if cure else 'note' if is_limit else 'ok':6}{subject} {detail}", flush=True)
        if cure:
            print(textwrap.indent(cure, " " * 6), flush=True)
            is_well = False
    return is_well
