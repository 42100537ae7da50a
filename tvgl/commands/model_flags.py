"""A flag for each modelling option."""

import argparse
from typing import Any

from tvgl.analysis.option_types import Choice, Span, Switch
from tvgl.analysis.settings import OPENING, OPTIONS, Settings
from tvgl.commands.common import given


def add_model_flags(
    parser: argparse.ArgumentParser, title: str, stream: bool = False, afresh: bool = False
) -> None:
    defaults = vars(Settings()) | (OPENING | {"penalty": "the model's own"} if afresh else {})
    group = parser.add_argument_group(title)
    for name, option in OPTIONS.items():
        if stream and not option.stream:
            continue
        kind, default = option.type, option.type.text(defaults[name])
        how: dict[str, Any] = {"metavar": kind.metavar}
        if isinstance(kind, Span):
            how |= {"nargs": "?", "const": True}
        elif isinstance(kind, Switch):
            how = {"action": argparse.BooleanOptionalAction}
        accepted = f"One of {', '.join(kind.names)}." if isinstance(kind, Choice) else kind.usage
        line = "" if callable(option.help) else option.help
        words = f"{option.label}. {line} {accepted} {f'({default})' if default else ''}"
        group.add_argument(f"--{name.replace('_', '-')}", help=words.replace("%", "%%"), **how)


def model_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `Settings` that were given as flags."""
    texts = given(args, [name for name in OPTIONS if name in args])
    return {name: OPTIONS[name].parse(name, text) for name, text in texts.items()}
