"""xlsolver doctor"""

import argparse

from xlsolver.cli import ALL_OPTIMAL, NO_OPTIMUM
from xlsolver.excel.doctor.checkup import examine
from xlsolver.excel.doctor.finding import show


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The exit status is 0 if all is well, and 1 if something needs mending."


def run(arguments: argparse.Namespace) -> int:
    return ALL_OPTIMAL if show(examine()) else NO_OPTIMUM
