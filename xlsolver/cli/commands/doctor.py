"""xlsolver doctor"""

import argparse
import itertools
import textwrap
from collections.abc import Iterable

from xlsolver import __version__
from xlsolver.cli import ALL_OPTIMAL, NO_OPTIMUM
from xlsolver.errors import ModelError
from xlsolver.excel.computer import Computer
from xlsolver.excel.doctor import Finding, examine, examine_kernels


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The exit status is 0 if all is well, and 1 if something needs mending."


def run(arguments: argparse.Namespace) -> int:
    try:
        computer = Computer.current()
    except ModelError as error:
        return _show([Finding("Excel", "does not run on this system", str(error)), examine_kernels()])
    return report(computer)


def report(computer: Computer) -> int:
    return _show(itertools.chain([examine_kernels()], examine(computer, __version__)))


def _show(findings: Iterable[Finding]) -> int:
    status = ALL_OPTIMAL
    for subject, detail, cure in findings:
        print(f"{'MEND' if cure else 'ok':6}{subject} {detail}", flush=True)
        if cure:
            print(textwrap.indent(cure, " " * 6))
            status = NO_OPTIMUM
    return status
