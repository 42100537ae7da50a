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
from tvgl.errors import InputError, WorkerError

COMMANDS = ("serve", "fit", "inspect", "yahoo", "stream")
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """One line in place of the whole usage."""
        self.exit(BAD_INPUT, f"{self.prog}: {message}. See `{self.prog} --help`.\n")


def build_parser() -> Parser:
    parser = Parser(
        prog="tvgl",
        description="See how the relationships in time series change. "
        "With no command, opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"tvgl {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name in COMMANDS:
        command = import_module(f"tvgl.commands.{name}")
        command.add_parser(subparsers)
        subparsers.choices[name].set_defaults(run=command.run)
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
        args = build_parser().parse_args(words)
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status: int = args.run(args)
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
        return _say("Out of memory. Use fewer signals or a longer window.", FAILED)
    except (OSError, WorkerError) as error:
        return _say(error, FAILED)
    return status


def _show_warning(message: object, *_: object, **__: object) -> None:
    _say(f"warning: {message}")


def _say(message: object, status: int = 0) -> int:
    print(printable(f"tvgl: {message}"), file=sys.stderr)
    return status
