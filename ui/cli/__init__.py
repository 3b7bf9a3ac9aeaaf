"""The `shelfplanner` command. Each command's module is imported only when it is asked for."""

import argparse
import difflib
import gc
import logging
import multiprocessing
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from shelfplanner import __version__
from shelfplanner.errors import Cancelled, InputError, ShelfplannerError
from ui.cli.console import complain, json_even_on_error, prepare_streams, print_warnings
from ui.system.process_exit import end_at_once, shutdown_is_risky

# The module of each is ui.cli.<name>, with _ for -.
COMMANDS = {
    "example": "write the example store as a workbook",
    "template": "write an empty workbook with notes on every column",
    "check": "say what was understood, what is missing and what is wrong",
    "evaluate": "give the profit of the current facings",
    "optimize": "find the best plan",
    "adopt": "record that a plan, or a section of it, is now on the shelves",
    "update": "add new sales, prices, measures or positions to a saved project",
    "history": "list a saved project's sales reports, or remove or re-date one",
    "report": "write the printed pack of a saved plan as a PDF",
    "batch": "write a plan and a pack for each store in a folder",
    "self-test": "check this installation, from the example store to a PDF",
}
_OTHER_SPELLINGS = {"optimise": "optimize"}
_UNEXPECTED = 1
# At Python's own 700, a supermarket spends a tenth of its time looking for cycles among objects that all stay.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Bad usage takes the path of any other bad input, so that --json still prints an object."""
        self.print_usage(sys.stderr)
        raise InputError(message)


def main(arguments: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    prepare_streams()
    if arguments is None:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = _status_of(list(sys.argv[1:] if arguments is None else arguments))
    if arguments is None and shutdown_is_risky():
        end_at_once(status)
    return status


def _status_of(arguments: list[str]) -> int:
    try:
        with json_even_on_error("--json" in arguments):
            return _run(arguments)
    except SystemExit as usage:
        return int(usage.code or 0)
    except ShelfplannerError as error:
        if isinstance(error, InputError):
            # What the reading doubted often explains the error.
            print_warnings(problem for problem in error.problems if problem.severity == "warning")
        complain(f"Error: {error}")
        return error.exit_status
    except KeyboardInterrupt:
        complain("Interrupted.")
        return Cancelled.exit_status
    except BrokenPipeError:
        # The reader left early, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _UNEXPECTED
    except Exception as error:
        from ui.system.log import start_log

        log_file = start_log()
        logging.getLogger(__name__).exception("The command failed")
        details = f" The details are in {log_file}." if log_file else ""
        complain(f"Error: something unexpected went wrong ({type(error).__name__}: {error}).{details}")
        return _UNEXPECTED


def _run(arguments: list[str]) -> int:
    name = _OTHER_SPELLINGS.get(arguments[0], arguments[0]) if arguments else ""
    if name in COMMANDS:
        parser = _Parser(f"shelfplanner {name}", description=COMMANDS[name], allow_abbrev=False)
        arguments = arguments[1:]
    else:
        _refuse_mistyped_command(name)
        name, parser = "window", _main_parser()
    command = import_module(f"ui.cli.{name.replace('-', '_')}")
    command.add_arguments(parser)
    return int(command.run(parser.parse_intermixed_args(arguments)))


def _refuse_mistyped_command(word: str) -> None:
    if re.fullmatch(r"\w[\w-]*", word) and not os.path.exists(word):
        near = difflib.get_close_matches(word, COMMANDS, 1)
        remedy = f"Did you mean “{near[0]}”?" if near else "shelfplanner --help lists the commands."
        raise InputError(f"There is no command or file “{word}”. {remedy}")


def _main_parser() -> _Parser:
    listing = "\n".join(f"  {name:<12}{summary}" for name, summary in COMMANDS.items())
    parser = _Parser(
        "shelfplanner",
        usage="shelfplanner [FILE...]\n       shelfplanner COMMAND ...",
        description="Plans which items a shop stocks, with how many facings, and where.\n"
        "Without a command, opens the window.",
        epilog=f"commands (each has its own --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"Shelfplanner {__version__}")
    return parser
