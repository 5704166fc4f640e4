"""Flags that several commands share."""

import argparse

from xlsolver.engine.outcome import ENGINES
from xlsolver.modelling.sheet_model import Options


def seconds(text: str) -> float:
    try:
        if (value := float(text)) >= 0:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds, such as 30 or 0.5")


def add_solve_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--engine", choices=ENGINES, default="auto", help="the method (default: auto)")
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="stop each model's solve after this long")
    parser.add_argument(
        "--thorough", action="store_true", help="analyse ties on big models too; search nonlinear ones longer"
    )


def solve_options(arguments: argparse.Namespace) -> Options:
    return Options(arguments.engine, arguments.time_limit, arguments.thorough)
