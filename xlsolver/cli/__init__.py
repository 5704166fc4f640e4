"""The command line."""

import argparse
import importlib
import logging
import sys
from collections.abc import Collection, Sequence

from xlsolver import __version__
from xlsolver.cli.paths import without_stray_quote
from xlsolver.cli.terminal import guarded_output
from xlsolver.errors import ModelError
from xlsolver.program import Status

ALL_OPTIMAL, NO_OPTIMUM, BAD_INPUT = 0, 1, 2

COMMANDS = {
    "solve": "solve every model in a workbook, and write the plan and its sensitivity sheet",
    "new": "write a template workbook",
    "roll": "copy the deals marked as done on a cash plan into its Deals already done",
    "batch": "solve folders of workbooks on all cores",
    "sweep": "trace the objective as one input moves",
    "steps": "show each simplex step of a small model, in exact fractions",
    "convert": "turn a model into an LP file, an MPS file or a workbook",
    "addin": "build, install or remove the Excel add-in",
    "doctor": "check the Excel add-in, and say how to mend it",
}


def exit_status(statuses: Collection[str]) -> int:
    if Status.ERROR in statuses:
        return BAD_INPUT
    return ALL_OPTIMAL if all(Status(status).has_answer for status in statuses) else NO_OPTIMUM


def main(argv: Sequence[str] | None = None) -> int:
    with guarded_output() as out:
        status = _run(sys.argv[1:] if argv is None else argv)
    return max(status, NO_OPTIMUM) if out.is_cut_off else status


def _run(words: Sequence[str]) -> int:
    log, handler = logging.getLogger("xlsolver"), logging.StreamHandler(sys.stderr)
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        arguments = _parser(words[0] if words else "").parse_args([*map(without_stray_quote, words)] or ["--help"])
        return int(arguments.run(arguments))
    except ModelError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return NO_OPTIMUM
    finally:
        log.removeHandler(handler)


def _parser(chosen: str) -> argparse.ArgumentParser:
    """Imports the chosen command alone: start-up is most of the time that a small workbook takes."""
    parser = argparse.ArgumentParser(prog="xlsolver", description="Linear programming for treasury staff.")
    parser.add_argument("--version", action="version", version=f"xlsolver {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if name == chosen:
            module = importlib.import_module(f"xlsolver.cli.commands.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser
