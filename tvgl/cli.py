"""The `tvgl` command."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from tvgl import __version__
from tvgl.commands.common import printable
from tvgl.errors import InputError, OutOfMemory, WorkerError
from tvgl.parallel.interrupts import keeping_interrupts

COMMANDS = {
    "serve": "open the dashboard (the default)",
    "fit": "find the shifts in a file",
    "report": "write the analysis of a file as one HTML page, to send on",
    "check": "hold runs against good data, and list the incidents",
    "inspect": "show how a file is read, and what would be done to it",
    "yahoo": "download daily adjusted closes from Yahoo Finance, as CSV",
    "stream": "print a line of JSON for each slice of a file or a feed",
}
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """One line in place of the whole usage."""
        self.exit(BAD_INPUT, f"{self.prog}: {message}. See `{self.prog} --help`.\n")


def build_parser(chosen: str) -> Parser:
    """Only the `chosen` command is imported, so that none waits for another's libraries."""
    parser = Parser(
        prog="tvgl",
        description="See how the relationships in time series change. "
        "With no command, opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"tvgl {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        sentence = f"{summary[0].upper()}{summary[1:]}."
        subparser = subparsers.add_parser(name, help=summary, description=sentence)
        if name == chosen:
            command = import_module(f"tvgl.commands.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(carry_out=command.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A legacy code page has neither λ nor every signal's name.
            stream.reconfigure(errors="backslashreplace")
    try:
        args = build_parser(words[0]).parse_args(words)
        with warnings.catch_warnings(), keeping_interrupts():
            warnings.showwarning = _show_warning
            status: int = args.carry_out(args)
        sys.stdout.flush()
    except InputError as error:
        return _say(error, BAD_INPUT)
    except KeyboardInterrupt:
        return _say("interrupted", INTERRUPTED)
    except BrokenPipeError:
        # The reader, such as `head`, has enough. Python flushes once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except MemoryError:
        return _say(OutOfMemory(), FAILED)
    except (OSError, WorkerError) as error:
        return _say(error, FAILED)
    return status


def _show_warning(message: object, *_: object, **__: object) -> None:
    _say(f"warning: {message}")


def _say(message: object, status: int = 0) -> int:
    print(printable(f"tvgl: {message}"), file=sys.stderr)
    return status
